use super::*;
use crate::grammar::Style;
use crate::language::{JudgmentId, JudgmentRole};

fn load(text: &str) -> Result<Language, Diagnostic> {
    Language::from_source(Source::new("test", text), "test", &NoFiles)
}

fn mistakes(text: &str) -> Vec<(usize, String)> {
    let first = load(text).err().expect("the file has a mistake");
    std::iter::once(&first)
        .chain(&first.others)
        .map(|mistake| (mistake.position().unwrap().0, mistake.title()))
        .collect()
}

#[test]
fn a_built_in_file_passes_the_checks_that_a_start_skips() {
    for builtin in BUILTIN {
        let copy = load(builtin.text)
            .unwrap_or_else(|error| panic!("{}: {}", builtin.name, error.title()));
        assert_eq!(copy.name, builtin.name);
        assert_eq!(
            copy.warnings()
                .iter()
                .map(Diagnostic::title)
                .collect::<Vec<_>>(),
            [""; 0]
        );
    }
}

#[test]
fn a_declared_judgment_has_its_shape_and_its_modes() {
    let text = "language a extends l2-core\nsemantics\n  judgment Γ ⊢ e : T | n    gives T n\n  judgment T1 <: T2\n  judgment e ok\n\
                rules\n  Γ ⊢ e : T   T <: int   e ok\n  --- SIZE\n  Γ ⊢ !e : T | 1";
    let language = load(text).unwrap_or_else(|error| panic!("{}", error.title()));
    let names = |sorts: &[_]| {
        sorts
            .iter()
            .map(|&sort| language.grammar.sort_name(sort))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let rule = language.rules.last().unwrap();
    let sized = language.judgment(rule.conclusion.judgment);
    assert_eq!(
        (sized.role, names(&sized.inputs), names(&sized.outputs)),
        (JudgmentRole::Relation, "e Γ".into(), "T n".into())
    );

    let printer = language.printer(Style::WHOLE);
    assert_eq!(
        rule.conclusion.doc(&language, &printer).as_str(),
        "Γ ⊢ !e : T | 1"
    );
    let premises: Vec<_> = rule
        .premises
        .iter()
        .map(|premise| premise.doc(&language, &printer).into_string())
        .collect();
    assert_eq!(premises, ["Γ ⊢ e : T", "T <: int", "e ok"]);
    assert_eq!(
        rule.premises[0].statement().unwrap().judgment,
        language.semantics.typing.unwrap().judgment
    );
}

#[test]
fn judgments_of_one_shape_are_told_apart_by_their_sorts() {
    let text = "language a extends imp\nsemantics\n  big step ⟨E, σ⟩ ⇓ n\n  big step ⟨B, σ⟩ ⇓ b\nrules\n  \
                --- B\n  ⟨b, σ⟩ ⇓ b\n\n  --- N\n  ⟨n, σ⟩ ⇓ n";
    let language = load(text).unwrap_or_else(|error| panic!("{}", error.title()));
    let judgment = |name| {
        language
            .rule(language.rule_named(name).unwrap())
            .conclusion
            .judgment
    };
    assert_eq!(language.semantics.big_steps, [judgment("N"), judgment("B")]);
    assert_eq!(judgment("SEQ1"), JudgmentId::STEP);
}

#[test]
fn one_load_reports_the_mistakes_of_every_section() {
    let text = "language a extends l0\nsyntax\n  e ::= ... | both e e    like whlie\nsemantics\n  numerals 0\nrules\n  \
                --- A\n  pred q --> 0\n\n  --- B\n  pred e --> e2\n\n  pred 0 --> 0\nremove E-PredZro";
    let expected = [
        (3, "no form has the token `whlie`"),
        (5, "this is not what `numerals` takes"),
        (8, "unknown metavariable `q`"),
        (11, "nothing gives `e2` a value"),
        (13, "this rule has no bar"),
        (14, "there is no rule `E-PredZro` to remove"),
    ];
    assert_eq!(
        mistakes(text),
        expected.map(|(line, title)| (line, title.to_owned()))
    );
}

#[test]
fn a_rule_is_not_blamed_for_a_form_that_could_not_be_declared() {
    let text = "language a extends l0\nsyntax\n  e ::= ... | twice k\nrules\n  --- A\n  twice 0 --> 0\n\n  --- B\n  twice k1 --> 0";
    assert_eq!(mistakes(text), [(3, "there is no sort `k`".to_owned())]);
}

#[test]
fn a_configuration_that_cannot_be_read_is_reported_once() {
    let text = "language a\nsyntax\n  e ::= \"a\"\nsemantics\n  configuration( e\n  value e";
    assert_eq!(
        mistakes(text),
        [(5, "`semantics` has no entry `configuration(`".to_owned())]
    );
}

#[test]
fn the_loose_spellings_of_version_1_still_load() {
    let language = load(
        "language a, extends l0\nsyntax\n  e ::= ... | twice e\n  |\nsemantics\n  big stepe ⇓ v",
    );
    assert_eq!(
        language
            .map(|language| language.name)
            .map_err(|error| error.title()),
        Ok("a,".to_owned())
    );
    let text = "language ,a\nsyntax\n  n ::=| integer\nsemantics\n  configuration n\n  value n";
    assert!(load(text).is_ok_and(|language| language.name == ",a"));
}
