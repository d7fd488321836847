use super::*;
use crate::base::Source;
use crate::grammar::Want;
use crate::language::{JudgmentId, Language, NoFiles, Places};
use crate::term::Term;

fn language(text: &str) -> Language {
    Language::from_source(Source::new("test", text), "test", &NoFiles)
        .unwrap_or_else(|error| panic!("{}", error.title()))
}

fn configuration(language: &Language, text: &str) -> Vec<Term> {
    let source = Source::new("test", text);
    let parts = language
        .parse_parts(&source, source.whole().range())
        .ok()
        .unwrap();
    language.empty_configuration().with_parts(&parts).0
}

fn judgment_of(language: &Language, rule: &str) -> JudgmentId {
    language
        .rule(language.rule_named(rule).unwrap())
        .conclusion
        .judgment
}

fn results(language: &Language, outcome: &Outcome) -> Vec<String> {
    let text = |solution: &super::outcome::Solution| {
        language.brief(
            &solution
                .unifier
                .resolve(language.signature(), solution.outputs.result()),
        )
    };
    outcome.solutions.iter().map(text).collect()
}

#[test]
fn every_derivation_is_found_in_the_order_of_the_file() {
    let language = language(
        "language a extends l2\nrules\n  --- SWAP\n  e1 + e2, σ, in, out --> e2 + e1, σ, in, out",
    );
    let start = configuration(&language, "(1 + 2) + 4");
    let mut solver = Solver::new(&language, Detail::DERIVATIONS);
    let outcome = solver.all(JudgmentId::STEP, &start).unwrap();
    assert_eq!(
        results(&language, &outcome),
        ["3 + 4", "2 + 1 + 4", "4 + (1 + 2)"]
    );

    let steps = outcome
        .derivations()
        .into_iter()
        .map(|derivation| derivation.step(&language));
    let steps: Vec<_> = steps
        .map(|step| (language.rule_names(&step.rules).join(" "), step.path))
        .collect();
    assert_eq!(
        steps,
        [
            ("OP1 OP+".into(), vec![0]),
            ("OP1 SWAP".into(), vec![0]),
            ("SWAP".into(), vec![])
        ]
    );
}

#[test]
fn a_failure_records_where_each_rule_gave_up() {
    let language = language("language a extends l2");
    let outcome = Solver::new(&language, Detail::FAILURES)
        .all(JudgmentId::STEP, &configuration(&language, "1 + true"));
    let failure = outcome.unwrap().failure.unwrap();
    let cause = |rule: &str| {
        &failure
            .attempts
            .iter()
            .find(|attempt| **language.name_of(attempt.clause) == *rule)
            .unwrap()
            .cause
    };

    let Cause::Conclusion {
        place: 0,
        mismatch: Mismatch {
            path,
            misfit: Misfit::Sort(sort),
        },
    } = cause("OP+")
    else {
        panic!("{:?}", cause("OP+"))
    };
    assert_eq!(
        (&path[..], language.grammar.sort_name(*sort)),
        (&[1][..], "n")
    );
    let Cause::NoDerivation(premise) = cause("OP2") else {
        panic!("{:?}", cause("OP2"))
    };
    assert_eq!(language.brief(premise.subject()), "true");
}

#[test]
fn a_declared_judgment_gives_its_outputs() {
    let language = language(
        "language a extends l0\nsemantics\n  judgment e has v    gives v\nrules\n  --- HERE\n  v has v\n\n  \
         e2 has v\n  --- THEN\n  if e1 then e2 else e3 has v\n\n  e3 has v\n  --- ELSE\n  if e1 then e2 else e3 has v",
    );
    let start = configuration(&language, "if true then 0 else if true then false else 0");
    let outcome = Solver::new(&language, Detail::RESULTS)
        .all(judgment_of(&language, "HERE"), &start[..1])
        .unwrap();
    assert_eq!(results(&language, &outcome), ["0", "false"]);
}

#[test]
fn a_declared_judgment_about_types_finds_its_unknowns_by_unification() {
    let language = language(
        "language a extends l2\nsemantics\n  judgment T1 fits T2 as T3    gives T3\nrules\n  --- SAME\n  T fits T as T",
    );
    let want: Want = language
        .grammar
        .want(language.semantics.typing.unwrap().types);
    let ty = |text| {
        language
            .parse_term(&Source::new("test", text), want)
            .ok()
            .unwrap()
    };
    let mut solver = Solver::new(&language, Detail::RESULTS);
    let reference = ty("ref int");
    let open = language.signature().rebuild(&reference, [solver.fresh()]);
    let mut fits = |other| {
        results(
            &language,
            &solver
                .all(judgment_of(&language, "SAME"), &[open.clone(), ty(other)])
                .unwrap(),
        )
    };
    assert_eq!(fits("ref bool"), ["ref bool"]);
    assert_eq!(fits("int"), [""; 0]);
}

#[test]
fn a_rule_that_loops_is_named() {
    let language =
        language("language a extends l0\nrules\n  pred true --> e\n  --- LOOP\n  pred true --> e");
    let outcome = Solver::new(&language, Detail::RESULTS)
        .all(JudgmentId::STEP, &configuration(&language, "pred true"));
    assert_eq!(
        outcome.err(),
        Some(crate::base::Limit::Search("LOOP".into()))
    );
}
