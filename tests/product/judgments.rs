//! Asking a judgment, and rule files whose judgments are not the usual ones.

use serde_json::json;

use crate::{Folder, repl, run};

#[test]
fn a_judgment_that_holds_gives_its_outputs_and_its_derivation() {
    for (language, question, outputs, rule) in [
        ("l2", "x : int ⊢ x + 1 : ?", json!(["int"]), "T-OP+"),
        ("l2", "1 < 2 : bool", json!(["bool"]), "T-OP<"),
        ("l2", "new 1", json!(["ref int"]), "T-NEW"),
        ("l0", "iszero 0 --> true", json!(["true"]), "E-IsZeroZero"),
        ("l0", "pred 1 ⇓ ?", json!(["0"]), "B-PredSucc"),
        ("imp", "⟨x, {x ↦ 2}⟩ ⟶ ?", json!(["2", "{x ↦ 2}"]), "VAR"),
    ] {
        let output = run(&[
            "derive", "--lang", language, "-e", question, "--format", "json",
        ]);
        let line = output.last_json();
        assert_eq!(
            (
                output.code,
                &line["holds"],
                &line["outputs"],
                &line["derivation"]["rule"]
            ),
            (0, &json!(true), &outputs, &json!(rule)),
            "{question}"
        );
    }
}

#[test]
fn a_judgment_that_does_not_hold_gets_the_reason() {
    for (language, question, message) in [
        ("l0", "iszero 0 ⟶ false", "the rules give `iszero 0 ⟶ true`"),
        ("l0", "true ⟶ ?", "`true` is a value, and takes no step"),
        ("l0", "succ true ⟶ ?", "no rule applies to `succ true`"),
        ("l0", "succ true ⇓ ?", "no rule gives `succ true` a result"),
        ("l2", "⊢ x : ?", "`x` is not defined here"),
    ] {
        let output = run(&[
            "derive", "--lang", language, "-e", question, "--format", "json",
        ]);
        assert_eq!(
            (output.code, output.json()),
            (1, vec![json!({ "holds": false, "message": message })])
        );
    }
    run(&["derive", "-e", "? ⟶ 1"])
        .says(1, "a part of this judgment that must be given is missing");
    repl(":store @0 = 4\n:derive !@0 --> 5")
        .says(1, "No: the rules give `⟨!@0, {@0 ↦ 4}, [], []⟩ ⟶ ⟨4,");
}

#[test]
fn a_declared_relation_can_be_asked() {
    let rules = "language sub extends l2\nsemantics\n  judgment T1 <: T2\nrules\n  --- S-UNIT\n  T <: unit\n\n  \
                 T1 <: T2\n  --- S-ARRAY\n  array T1 <: array T2";
    let folder = Folder::new();
    folder.write("sub.rules", rules);
    let ask = |question| folder.run(&["derive", "--lang", "sub.rules", "-e", question]);
    ask("array int <: array unit").says(0, " S-ARRAY\n  array int <: array unit\n");
    ask("array unit <: array int").says(1, "No: no rule derives `unit <: int`");
}

fn with_fault_file(name: &str, arguments: &[&str]) -> crate::Output {
    run(&[
        arguments,
        &["--lang", &format!("tests/cases/faults/{name}.rules")],
    ]
    .concat())
}

#[test]
fn equations_that_differ_in_their_conditions_both_stand() {
    with_fault_file("guards", &["run", "-e", "abs -3"]).gives("3");
    with_fault_file("guards", &["run", "-e", "abs 4"]).gives("4");
}

#[test]
fn an_undefined_function_or_a_missing_entry_is_named_as_the_cause() {
    with_fault_file("partial", &["type", "-e", "only false"])
        .says(1, "T-Only fits `only false`, but `f(No)` is undefined");
    with_fault_file("no-location", &["check", "preservation"]).says(
        1,
        "since `semantics` has no entry such as `location ref T holds T`",
    );
}

#[test]
fn a_language_with_big_steps_only_has_no_theorem_about_steps() {
    with_fault_file("big-only", &["check"])
        .gives("determinism: untested\n  bigonly has no step rules");
}

#[test]
fn a_language_with_big_steps_only_runs_its_programs() {
    let closures = |program| run(&["run", "--lang", "examples/closures.rules", "-e", program]);
    closures("let x = 1 in let f = fn y => x + y in let x = 10 in f x").gives("11");
    closures("let x = 1 in fn y => x").gives("⟨y, x, {x ↦ 1}⟩");

    let commands =
        |arguments: &[&str]| run(&[arguments, &["--lang", "examples/while-big.rules"]].concat());
    let factorial = "while 1 ≤ n do (f := f * n; n := n - 1)";
    commands(&["run", "--store", "n=5, f=1", "-e", factorial]).gives("{f ↦ 120, n ↦ 0}");
    let long = commands(&[
        "run",
        "--store",
        "n=5000, f=1",
        "-e",
        factorial,
        "--format",
        "json",
    ])
    .last_json();
    assert_eq!(
        (&long["status"], &long["steps"], &long["term"]),
        (&json!("value"), &json!(13 * 5000 + 4), &json!(""))
    );
    commands(&["run", "-e", "x := y"]).says(3, "VAR needs `σ(x)`, and `σ(y)` is undefined");
    commands(&["run", "-e", "while true do skip"]).says(4, "50,000 levels deeper than its term");
    commands(&["trace", "-e", "skip"]).says(2, "while-big has no step rules");
    let asked = commands(&[
        "derive",
        "-e",
        "⟨2 * x ≤ 5, {x ↦ 3}⟩ ⇓ ?",
        "--format",
        "json",
    ]);
    assert_eq!(asked.last_json()["outputs"], json!(["false"]));
}

#[test]
fn the_repl_keeps_the_store_between_big_steps() {
    let session = repl(":lang examples/while-big.rules\nx := 2\ny := x * x\n:step skip");
    assert_eq!(
        session.out,
        "Now in while-big, with 16 rules.\n{x ↦ 2}\n{x ↦ 2, y ↦ 4}\n"
    );
    session.says(1, "while-big has no step rules");
}

#[test]
fn a_session_with_big_steps_only_can_be_saved_before_it_runs() {
    let folder = Folder::new();
    folder.write("big.rules", crate::read("examples/while-big.rules"));
    folder
        .repl(":lang big.rules\n:config x := 3\n:watch x\n:save s")
        .says(0, "rebuilds this session");
    let rebuilt = folder.repl(":load s\n:run");
    assert_eq!(
        (rebuilt.code, rebuilt.out.lines().last()),
        (0, Some("{x ↦ 3}"))
    );
}
