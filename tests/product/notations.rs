//! What a rule file may write beyond plain forms and rules.

use crate::{Folder, Output, run};

fn fault(command: &str, file: &str, program: &str) -> Output {
    let file = format!("tests/cases/faults/{file}.rules");
    run(&[command, "--lang", &file, "-e", program])
}

/// Runs a command on a program of the language that these rules define.
fn with_rules(rules: &str, command: &str, program: &str) -> Output {
    Folder::new()
        .write("own.rules", rules)
        .run(&[command, "--lang", "own.rules", "-e", program])
}

#[test]
fn a_binder_binds_only_names_of_its_own_sort() {
    fault("run", "labels", "(λy. λx. y (get x)) (get x)").gives("λx. (get x) (get x)");
    fault("run", "labels", "(λx. get x) (get z)").gives("get x");
    fault("run", "shadow", "(λa. Λa. a) true").gives("Λa. true");
}

#[test]
fn a_second_sort_of_names_binds_the_variables_that_its_rule_substitutes_for() {
    let rules = "language a extends l2-core\nsyntax\n  y ::= name\n  e ::= ... | with y = e1 in e2    binds y in e2\n\
                 rules\n  --- WITH\n  with y = v in e, σ, in, out ⟶ {v/y} e, σ, in, out\n\n  \
                 Γ ⊢ e1 : T1    Γ, y : T1 ⊢ e2 : T\n  --- T-WITH\n  Γ ⊢ with y = e1 in e2 : T";
    with_rules(rules, "run", "let a = 1 in with a = a + 1 in a").gives("2");
}

#[test]
fn terms_that_differ_in_bound_names_are_equal() {
    let same = |program| run(&["run", "--lang", "examples/functions.rules", "-e", program]);
    same("(fn a : int => fn b : int => a) = (fn b : int => fn a : int => b)").gives("true");
    same("(fn a : int => fn b : int => a) = (fn b : int => fn a : int => a)").gives("false");
}
