//! Faults in rules that a search by chance alone would miss, and rule files in the style of textbooks.

use crate::{Folder, Output, read, run};

fn with(file: &str, arguments: &[&str]) -> Output {
    run(&[
        arguments,
        &["--lang", &format!("tests/cases/checking/{file}.rules")],
    ]
    .concat())
}

fn in_file(rules: &str, arguments: &[&str]) -> Output {
    Folder::new()
        .write("m.rules", rules)
        .run(&[arguments, &["--lang", "m.rules"]].concat())
}

#[test]
fn a_loop_whose_body_writes_its_count_is_found() {
    for seed in ["0", "1", "2"] {
        with(
            "counted-loop",
            &["check", "big-step-agreement", "--seed", seed],
        )
        .says(1, "fails on `⟨loop ");
    }
}

#[test]
fn cases_are_aimed_at_the_rules_that_chance_misses() {
    with("tail", &["check", "preservation"]).says(1, "fails on `tl[");
    with("no-unfold", &["check", "progress"]).says(1, "fails on `unfold");
}

#[test]
fn a_let_that_is_typed_by_substitution_is_unsafe_with_references() {
    let rules = "language m extends let-poly\nrules\n  Γ ⊢ e1 : T    Γ ⊢ {e1/x} e2 : T'\n  --- T-LET\n  \
        Γ ⊢ let x : T = e1 in e2 : T'\n";
    in_file(rules, &["check", "safety"]).says(1, "safety: fails on");
}

#[test]
fn each_case_has_a_budget() {
    with("value-restriction", &["check", "safety", "--cases", "500"])
        .says(0, "safety: no counterexample");
    let rarely = "language m extends l0\nrules\n  iszero (pred 0) --> e'\n  --- LOOP\n  iszero (pred 0) --> e'\n";
    let output = in_file(rarely, &["check", "determinism", "--cases", "100"]);
    output.says(0, "determinism: no counterexample");
    output.says(0, "cases met a limit, the first in rule");
}

#[test]
fn a_result_that_is_never_used_gets_a_warning() {
    with("output-dropped", &["run", "-e", "1"]).says(0, "rule NEG1 never uses `out'`");
    let meant =
        read("tests/cases/checking/output-dropped.rules").replace("in', out'", "in', out'_");
    in_file(&meant, &["run", "-e", "1"]).gives("1");
}

#[test]
fn with_no_location_entry_the_store_has_no_typing() {
    with("typed-imp", &["check", "preservation", "--cases", "500"]).says(0, "no counterexample");
}

#[test]
fn a_sort_that_programs_are_made_of_is_no_sort_of_types() {
    with("sort-named-term", &["run", "-e", "1 + 2"]).gives("3");
    with(
        "sort-named-term",
        &["check", "preservation", "--cases", "200"],
    )
    .says(0, "no counterexample");
}

#[test]
fn a_step_may_end_in_a_bare_state() {
    let trace = with("bare-state", &["trace", "-e", "x := 1; y := x + 1"]);
    snapshot!(trace.out);
    let rules = read("tests/cases/checking/bare-state.rules");
    let folder = Folder::new();
    folder.write("m.rules", &rules).write("t.txt", &trace.out);
    folder
        .run(&["grade", "t.txt", "--lang", "m.rules"])
        .says(0, "1 of 1 correct");
    with("bare-state", &["run", "-e", "x := 1; y := x + 1"]).says(0, "{x ↦ 1, y ↦ 2}");
    with("bare-state", &["check", "determinism"]).says(1, "determinism: fails on");
    with("bare-state", &["prove", "determinism"]).says(1, "determinism: fails on");
    in_file(&rules.replace("  value s\n", ""), &["run", "-e", "skip"]).says(1, "has `value s`");
}

#[test]
fn a_notation_from_a_book_is_told_what_to_write() {
    for (conclusion, advice) in [
        (
            "not not e, σ, in, out ↦ e, σ, in, out",
            "write `⟶` or `-->`",
        ),
        (
            "not not e, σ, in, out ⇒ e, σ, in, out",
            "write `⟶` or `-->`",
        ),
        (
            "let x : T = v in e, σ, in, out ⟶ [v/x]e, σ, in, out",
            "write `{v/x} e`",
        ),
        (
            "l := v, σ, in, out ⟶ (), [l ↦ v]σ, in, out",
            "write `σ[l ↦ v]`",
        ),
        (
            "not not e | σ, in, out ⟶ e | σ, in, out",
            "write `t, μ` for `t | μ`",
        ),
    ] {
        let rules = format!("language m extends l2-core\nrules\n  --- NEW-RULE\n  {conclusion}\n");
        in_file(&rules, &["run", "-e", "1"]).says(1, advice);
    }
}

#[test]
fn a_record_type_may_not_repeat_a_label() {
    let type_of = |program| run(&["type", "--lang", "records", "-e", program]);
    type_of("λr : {a : Nat, b : Top}. r.a").gives("{a : Nat, b : Top} → Nat");
    type_of("λr : {a : Nat, a : Top}. r.a").says(1, "wellformed");
    type_of("λr : Nat → {b : {a : Nat, a : Nat}}. 0").says(1, "wellformed");
}
