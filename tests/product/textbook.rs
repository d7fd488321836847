//! The languages from textbooks, each by its name and with the results that its book gives.

use serde_json::{Value, json};

use crate::{Folder, Output, repl, run};

fn on(language: &str, command: &str, program: &str) -> Output {
    // An empty folder shows that no file of the checkout is needed.
    Folder::new().run(&[command, "--lang", language, "-e", program])
}

fn json_of(language: &str, command: &str, program: &str) -> Vec<Value> {
    run(&[
        command, "--lang", language, "-e", program, "--format", "json",
    ])
    .json()
}

/// The verdict of each theorem, in an extension of `base` that has these rules.
fn verdicts(base: &str, rules: &str, arguments: &[&str]) -> Vec<Value> {
    let folder = Folder::new();
    folder.write(
        "own.rules",
        format!("language own extends {base}\nrules\n{rules}"),
    );
    let reports = folder.run(
        &[
            &["check", "--lang", "own.rules", "--format", "json"],
            arguments,
        ]
        .concat(),
    );
    reports
        .json()
        .iter()
        .map(|report| report["verdict"].clone())
        .collect()
}

#[test]
fn a_step_under_a_context_is_named_by_its_rule_alone() {
    let trace = json_of("lambda", "trace", "(λx. x x) (λy. y) (λz. z)");
    let rules: Vec<&Value> = trace[1..4].iter().map(|step| &step["rules"]).collect();
    assert_eq!(rules, [&json!(["BETA"]); 3]);
    assert_eq!(trace[4]["term"], "λz. z");
    on("lambda", "run", "(λx. λy. x) (λz. y)").gives("λy'. λz. y");
    repl(":lang lambda\n:step (λx. x) (λy. y) (λz. z)\n:why").says(0, "where E = [] (λz. z)");
}

#[test]
fn a_context_may_be_dropped_stored_and_used() {
    on("control", "run", "1 + abort (2 + 3)").gives("5");
    on("control", "run", "1 + letcc k in 10 + throw(k, 5)").gives("6");
    on(
        "control",
        "run",
        "1 + letcc k in throw(k, letcc j in 10 + throw(j, 5))",
    )
    .gives("6");
}

#[test]
fn a_graph_joins_terms_that_differ_in_bound_names_and_stops_at_growth() {
    let outcomes = |program| {
        let graph = json_of("full-beta", "graph", program).remove(0);
        (
            graph["finals"].as_array().unwrap().len(),
            graph["cycle"] == true,
        )
    };
    assert_eq!(outcomes("(λx. λy. y) ((λx. x x) (λx. x x))"), (1, true));
    assert_eq!(outcomes("(λx. λy. x) ((λz. w) y)"), (1, false));
    on("full-beta", "graph", "(λx. x x x) (λx. x x x)").says(4, "limit on the size of their terms");
    run(&["check", "termination", "--lang", "full-beta"]).says(1, "termination: fails on");
}

#[test]
fn records_have_any_width_and_subtypes() {
    for language in [
        "records",
        &format!("{}/tests/cases/textbook/records.rules", crate::ROOT),
    ] {
        on(
            language,
            "run",
            "(λr : {a : Nat}. r.a) {b = {}, a = (λx : Nat. x) 7}",
        )
        .gives("7");
        on(language, "derive", "{a : Nat, b : Nat} <: {b : Top}").says(0, "S-Rcd");
        on(language, "derive", "{b : Top} <: {a : Nat, b : Nat}").says(
            1,
            "the premise of S-Rcd that fails is `field(S, f) <: T ...`",
        );
    }
    on("records", "type", "{a = 1, a = 2}").says(1, "distinct(");
}

#[test]
fn types_bind_names() {
    on("system-f", "type", "ΛX. λf : X → X. λx : X. f (f x)").gives("∀X. (X → X) → X → X");
    on(
        "system-f",
        "run",
        "(λf : ∀X. X → X. f [Nat] 3) (ΛY. λy : Y. y)",
    )
    .gives("3");
    on("system-f", "type", "ΛX. λx : X. ΛX. x").gives("∀X. X → ∀X'. X");
}

#[test]
fn only_let_is_polymorphic() {
    on(
        "let-poly",
        "type",
        "let id = fn x => x in if id true then id 1 else 0",
    )
    .gives("int");
    on("let-poly", "type", "fn f => if f true then f 1 else 0")
        .says(1, "T-APP wants `bool` here, but this has type `int`");
}

#[test]
fn the_sound_languages_pass_their_theorems() {
    assert_eq!(
        verdicts("lambda", "", &["determinism", "--cases", "500"]),
        ["holds"]
    );
    for language in ["records", "system-f"] {
        assert_eq!(
            verdicts(
                language,
                "",
                &["progress", "preservation", "--cases", "500"]
            ),
            ["holds", "holds"]
        );
    }
}

#[test]
fn check_finds_a_covariant_argument() {
    let rule = "  S1 <: T1    S2 <: T2\n  --- S-Arrow\n  S1 → S2 <: T1 → T2";
    assert_eq!(verdicts("records", rule, &["safety"]), ["fails"]);
}

#[test]
fn check_finds_a_captured_type_name() {
    let rule = "  Γ ⊢ t : T\n  --- T-Tabs\n  Γ ⊢ ΛX. t : ∀X. T";
    assert_eq!(verdicts("system-f", rule, &["preservation"]), ["fails"]);
}

#[test]
fn check_finds_the_polymorphic_reference_and_shrinks_it() {
    let reports = run(&[
        "check",
        "preservation",
        "safety",
        "--lang",
        "let-poly",
        "--format",
        "json",
    ])
    .json();
    assert_eq!(reports.len(), 2);
    for report in reports {
        let program = report["counterexample"].as_str().unwrap();
        assert!(
            program.contains("let") && program.contains("new") && program.len() < 100,
            "{program}"
        );
    }
}

#[test]
fn check_finds_a_loop_that_turns_only_once() {
    let rule = "  B, σ ⇓ True    C, σ ⇓ σ'\n  --- B-WHILE-TRUE\n  while B do C, σ ⇓ σ'";
    assert_eq!(verdicts("imp", rule, &["big-step-agreement"]), ["fails"]);
}

#[test]
fn an_extension_of_imp_needs_no_big_steps() {
    run(&[
        "check",
        "--lang",
        "tests/cases/rules/imp-repeat.rules",
        "--cases",
        "300",
    ])
    .says(0, "without");
    let changed = "  --- AND3\n  False ∧ B, σ ⟶ True, σ";
    assert_eq!(
        verdicts("imp", changed, &["--cases", "300"]),
        ["holds", "holds"]
    );
    let own = "language own extends imp\nsemantics\n  big step P, σ ⇓ v, σ\nrules\n  --- B-VALUE\n  v, σ ⇓ v, σ";
    Folder::new()
        .write("own.rules", own)
        .run(&["bigstep", "--lang", "own.rules", "-e", "1"])
        .says(0, "B-VALUE");
}

#[test]
fn a_big_step_too_long_to_print_is_folded() {
    let factorial = "while 1 ≤ n do (f := f * n; n := n - 1)";
    let output = run(&[
        "bigstep",
        "--lang",
        "while-big",
        "--store",
        "n=5000, f=1",
        "-e",
        factorial,
    ]);
    output.says(0, " more rules");
    assert!(output.out.lines().count() < 300);
}

#[test]
fn a_repeated_field_is_printed_as_a_rule_file_writes_it() {
    crate::run(&["rules", "--lang", "records"]).says(0, "Γ ⊢ {f = t, ...} : {f : T, ...}");
}
