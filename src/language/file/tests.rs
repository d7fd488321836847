use super::*;

fn parsed(text: &str) -> (RuleFile, Vec<(usize, usize, String)>) {
    let mut mistakes = Vec::new();
    let file = parse(&Source::new("test", text), &mut mistakes)
        .unwrap_or_else(|error| panic!("{}", error.title()));
    let found = mistakes.iter().map(|mistake| {
        let (line, column) = mistake.position().unwrap();
        (line, column, mistake.title())
    });
    (file, found.collect())
}

fn texts(spans: &[Span]) -> Vec<String> {
    spans.iter().map(|span| span.text()).collect()
}

#[test]
fn a_form_has_its_words_and_its_attributes() {
    let (file, mistakes) = parsed(
        "language a\nsyntax\n  e, f (a term) ::= ... | λx.e \"#\" like let  binds x in e # why\n    | |e| | e||e",
    );
    let sort = &file.declarations.sorts[0];
    let words = |form: usize| {
        sort.alternatives[form]
            .words
            .iter()
            .map(|word| &*word.text)
            .collect::<Vec<_>>()
    };
    assert_eq!(mistakes, []);
    assert_eq!(
        (
            sort.names.len(),
            sort.description.as_ref().map(|text| text.get().as_str()),
            sort.extends
        ),
        (2, Some("a term"), true)
    );
    assert_eq!(
        [words(0), words(1), words(2)],
        [
            vec!["λ", "x", ".", "e", "#"],
            vec!["|", "e", "|"],
            vec!["e", "||", "e"]
        ]
    );
    assert_eq!(
        sort.alternatives[0].placement.as_ref().unwrap().1.text,
        "let"
    );
    assert_eq!(sort.alternatives[0].binds[0].1.text, "e");
}

#[test]
fn a_rule_has_its_columns_and_its_lines() {
    let (file, mistakes) = parsed(
        "language a\nrules:\n  a  b   c\td\n  # a comment parts nothing\n  e\n  ─── (R-1)\n  f -->\n    g # h\nremove X, Y",
    );
    let [
        RuleItem::Rule(rule),
        RuleItem::Remove(_),
        RuleItem::Remove(last),
    ] = &file.rules[..]
    else {
        panic!("{:?}", file.rules)
    };
    assert_eq!(mistakes, []);
    assert_eq!(
        (&*rule.name.as_ref().unwrap().text, &*last.text),
        ("R-1", "Y")
    );
    assert_eq!(texts(&rule.premises), ["a  b", "c", "d", "e"]);
    assert_eq!(texts(&rule.conclusion), ["f -->", "g"]);
}

#[test]
fn a_hint_may_run_over_lines_and_quote_within_its_message() {
    let (file, mistakes) = parsed(
        "language a\nhints\n  term e1 = e2    wanted unit\n    \"say \"no\"   # twice\"\n  chain   write and \"two\"\n",
    );
    assert_eq!(mistakes, []);
    let values: Vec<Span> = file
        .hints
        .iter()
        .flat_map(|hint| &hint.fields)
        .map(|field| field.value)
        .collect();
    assert_eq!(texts(&values), ["e1 = e2", "unit", "", "and"]);
    assert_eq!(
        texts(&[file.hints[0].message.written, file.hints[1].message.written]),
        ["say \"no\"   # twice", "two"]
    );
}

#[test]
fn every_mistake_is_found_and_the_rest_is_kept() {
    let text = "language a\nstray\nsyntax\n  e = x\n  v ::= a |\n  T ::= b like\n  n ::= c\nprecedence\n  lft +\nsemantcs\n  \
                valeu v\n  compiler C\nrules\n  a --> b\n\n  ---\n  a --> b\n\n  --- OK\n  a --> b\nhints\n  term e\n\n  oops e \"m\"\n  term e \"open";
    let (file, mistakes) = parsed(text);
    let expected = [
        (2, 1, "this line is in no section"),
        (4, 3, "expected `::=` or `|`"),
        (5, 3, "no form follows this `|`"),
        (6, 3, "this `like` is not complete"),
        (9, 3, "expected `left`, `right` or `none`"),
        (10, 1, "there is no section `semantcs`"),
        (11, 3, "`semantics` has no entry `valeu`"),
        (12, 3, "this is not what `compiler` takes"),
        (14, 3, "this rule has no bar"),
        (16, 3, "this rule needs a name"),
        (22, 3, "this hint has no message"),
        (24, 3, "this hint cannot have `oops`"),
        (25, 3, "this quoted text does not end its line"),
    ];
    assert_eq!(
        mistakes,
        expected.map(|(line, column, title)| (line, column, title.to_owned()))
    );
    assert_eq!((file.declarations.sorts.len(), file.rules.len()), (1, 1));
}
