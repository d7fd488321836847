//! `check --against`, and the marking of rule files by it.

use serde_json::{Value, json};

use crate::{Folder, mutants, read, repl, run};

const REFERENCE: &str = "tests/cases/checking/repeat.rules";
const TESTS_FIRST: &str = "tests/cases/checking/repeat-tests-first.rules";

#[test]
fn a_repeat_that_tests_first_means_something_else() {
    let output = run(&["check", "--lang", TESTS_FIRST, "--against", REFERENCE]);
    assert_eq!(output.code, 1);
    snapshot!(output.out);
    repl(&format!(
        ":lang {TESTS_FIRST}\n:check --against {REFERENCE}\n:step\n"
    ))
    .says(0, "by REPEAT");
}

#[test]
fn steps_and_names_may_differ() {
    let folder = Folder::new();
    let by_while = read(REFERENCE)
        .replace(
            "e1; if e2 then () else repeat e1 until e2",
            "e1; while not e2 do e1",
        )
        .replace("REPEAT", "UNTIL");
    folder
        .write("mine.rules", by_while)
        .write("theirs.rules", read(REFERENCE));
    let output = folder.run(&[
        "check",
        "--lang",
        "mine.rules",
        "--against",
        "theirs.rules",
        "--cases",
        "300",
    ]);
    output.says(0, "same-meaning: no counterexample");
}

#[test]
fn each_kind_of_difference_is_named() {
    let against = |base: &str, change: &str| {
        let folder = Folder::new();
        folder.write("m.rules", format!("language m extends {base}\n{change}"));
        folder.run(&[
            "check",
            "--lang",
            "m.rules",
            "--against",
            base,
            "--cases",
            "200",
        ])
    };
    against("l0", "remove T-Pred").says(1, "here it has no type");
    against("l0", "rules\n  --- E-PredSucc\n  pred (succ v) --> v")
        .says(1, "it has no type in either language");
    against("l0", "rules\n  --- E-PredZero\n  pred 0 --> succ (pred 0)")
        .says(0, "only met the limit of steps");
    against("imp", "rules\n  --- EITHER\n  C1; C2, σ --> C2; C1, σ").says(1, " or ");
    run(&["check", "--lang", "l2-core", "--against", "l2"]).says(1, "lacks one of its forms");
    run(&["check", "same-meaning"]).says(2, "--against FILE");
}

#[test]
fn a_sample_of_the_mutants_that_mean_something_else_is_caught() {
    let equivalent = mutants::documented("| Equivalent mutant |");
    let mut all = mutants::of_meaning();
    all.retain(|mutant| !equivalent.contains(&mutant.name));
    assert!(all.len() > 100);
    for mutant in all.iter().step_by(15) {
        assert!(mutant.means_otherwise(), "{} survives", mutant.name);
    }
}

const SUMS: &str = "language sums\nsyntax\n  e ::= n | e + e\n  n ::= integer\n\
    semantics\n  configuration e\n  value n\n\
    rules\n  n = n1 + n2\n  --- ADD\n  n1 + n2 --> n\n\n  e1 --> e1'\n  --- LEFT\n  e1 + e2 --> e1' + e2\n\n  \
    e --> e'\n  --- RIGHT\n  n + e --> n + e'\n";
const NEW_FORM: &str = "syntax\n  e ::= ... | twice e\n";
const NEW_RULE: &str = "rules\n  --- TWICE\n  twice e --> e + e\n";

#[test]
fn rule_files_are_marked_against_the_reference_of_their_problem() {
    let folder = Folder::new();
    let extension =
        |rules: &str| format!("language mine extends \"sums.rules\"\n{NEW_FORM}{rules}");
    let overlapping = format!("{NEW_RULE}\n  --- SOON\n  twice 0 --> 0\n");
    for student in [".", "class/ana", "class/bia", "class/caio", "class/eva"] {
        folder.write(&format!("{student}/sums.rules"), SUMS);
    }
    folder
        .write(
            "sheet.txt",
            "1. Add `twice e` to the language.\nreference: twice.rules\n2. 1 + 2\n",
        )
        .write("twice.rules", extension(NEW_RULE))
        .write(
            "class/ana/mine.rules",
            extension(&NEW_RULE.replace("e + e", "0 + e + e")),
        )
        .write("class/ana/answers.txt", "1 + 2 --> 3")
        .write(
            "class/bia/mine.rules",
            extension(&NEW_RULE.replace("e + e", "e")),
        )
        .write("class/caio/mine.rules", extension(&overlapping))
        .write(
            "class/davi.rules",
            "language mine extends \"../twice.rules\"\n",
        )
        .write("class/eva/mine.rules", extension(""))
        .write("class/fabi.txt", "2. 1 + 2 --> 3");
    let output = folder.run(&[
        "grade",
        "--sheet",
        "sheet.txt",
        "class",
        "--format",
        "json",
        "--feedback",
        "out",
    ]);
    let first = |student: &Value| {
        let mark = &student["problems"][0];
        json!([
            student["student"],
            mark["score"],
            mark["mistake"],
            mark["review"]
        ])
    };
    assert_eq!(
        Value::from_iter(output.json().iter().map(first)),
        json!([
            ["ana", 1, null, false],
            ["bia", 0.5, "other-meaning", false],
            ["caio", 0.667, "broken-theorem", false],
            ["davi", 0, "unreadable", true],
            ["eva", 0, "other-meaning", false],
            ["fabi", 0, "for-teacher", true],
        ])
    );
    assert_eq!(output.json()[0]["score"], 2);
    assert!(
        folder
            .read("out/bia.feedback.txt")
            .contains("same-meaning: fails on `twice 1`")
    );
    assert!(
        folder
            .read("out/davi.feedback.txt")
            .contains("not among the files that were handed in")
    );
}
