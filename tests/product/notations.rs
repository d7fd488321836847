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
    with_rules(rules, "run", "let a = 1 in with a = 2 in a + a").gives("4");
}

#[test]
fn terms_that_differ_in_bound_names_are_equal() {
    let same = |program| run(&["run", "--lang", "examples/functions.rules", "-e", program]);
    same("(fn a : int => fn b : int => a) = (fn b : int => fn a : int => b)").gives("true");
    same("(fn a : int => fn b : int => a) = (fn b : int => fn a : int => a)").gives("false");
}

const SUMS: &str = "language a\nsyntax\n  t ::= x | t t | t as T | inl t as T | fix t    like application\n      \
                    | t.f    tighter than application\n  T ::= Nat\n  x ::= name\n  f ::= name\n\
                    semantics\n  configuration t\n  value x\n  typing ⊢ t : T\nrules\n  --- T\n  ⊢ t : Nat\n\n  --- FIX\n  (fix t1) t2 ⟶ t2\n\n  \
                    --- INL\n  inl t as T ⟶ t\n\n  --- AS\n  t as T ⟶ t\n\n  --- PROJ\n  (t1.f1) (t2.f2) ⟶ t2";

#[test]
fn two_forms_share_a_keyword() {
    with_rules(SUMS, "run", "inl (a as Nat) as Nat as Nat").gives("a");
}

#[test]
fn a_form_stands_at_or_above_application() {
    with_rules(SUMS, "run", "fix g a").gives("a");
    with_rules(SUMS, "run", "p.y q.x").gives("q");
}

#[test]
fn two_operators_on_types_with_no_precedence_get_a_warning() {
    let rules =
        |place| format!("language a extends l0\nsyntax\n  T ::= ... | T → T | T × T    {place}");
    with_rules(&rules(""), "run", "0").says(0, "which of `→` and `×` binds more tightly");
    with_rules(&rules("tighter than →"), "run", "0").gives("0");
}

#[test]
fn ascii_has_spellings_for_the_symbols_of_textbooks() {
    let rules = "language a\nsyntax\n  t ::= x | λx. t | fn x ⇒ t | ∀x. t\n  x ::= name\nsemantics\n  configuration t\n  value t";
    let folder = Folder::new();
    folder.write("a.rules", rules);
    let ascii = "\\a. fn b => forall c. a";
    for program in ["λa. fn b ⇒ ∀c. a", ascii] {
        folder
            .run(&["run", "--ascii", "--lang", "a.rules", "-e", program])
            .gives(ascii);
    }
}

#[test]
fn a_rule_may_write_a_declared_hash() {
    fault("run", "hash", "#3").gives("3");
    let rules = "language a extends l0\nsyntax\n  e ::= ... | e \"#\" e\nrules\n  --- A\n  e1 \"#\" e2 ⟶ e2    # the right one\n\n  --- B\n  ⊢ e1 \"#\" e2 : bool";
    with_rules(rules, "run", "0 # true").gives("true");
}

#[test]
fn other_books_spell_substitution_lookup_and_update_their_own_way() {
    let rules = "language a\nsyntax\n  t ::= n | x | let x = t1 in t2    binds x in t2\n      | def x = t1 in t2    binds x in t2\n      \
                 | set l n | get l\n  T ::= Nat\n  n ::= integer\n  x ::= name\n  l ::= name\n  s ::= map from l to n\n  \
                 Γ ::= map from x to T\nsemantics\n  configuration t, s\n  store s\n  value n\n  typing Γ ⊢ t : T\nrules\n  \
                 --- LET\n  let x = n in t, s ⟶ [x ↦ n] t, s\n\n  --- DEF\n  def x = n in t, s ⟶ t[n/x], s\n\n  \
                 --- SET\n  set l n, s ⟶ get l, s + {l ↦ n}\n\n  l ↦ n ∈ s\n  --- GET\n  get l, s ⟶ n, s\n\n  \
                 x : T ∈ Γ\n  --- T-VAR\n  Γ ⊢ x : T\n\n  --- T-SET\n  Γ ⊢ set l n : Nat\n\n  \
                 Γ, x : Nat ⊢ t : T\n  --- T-LET\n  Γ ⊢ let x = n in t : T\n\n  Γ, x : Nat ⊢ t : T\n  --- T-DEF\n  Γ ⊢ def x = n in t : T";
    with_rules(rules, "run", "let a = 1 in def b = 2 in a").gives("1");
    with_rules(rules, "run", "let a = 1 in def b = 2 in b").gives("2");
    with_rules(rules, "run", "set a 3").gives("3\n{a ↦ 3}");
}

#[test]
fn a_subset_may_be_a_nested_pattern() {
    let rules = "language a\nsyntax\n  e ::= n | cons | car | e e\n  v ::= n | cons | car | cons v | cons v v\n  n ::= integer\n  \
        E ::= [] | E e | v E\nsemantics\n  configuration e\n  value v\n  context E\nrules\n  --- CAR\n  E[car (cons v1 v2)] ⟶ E[v1]";
    with_rules(rules, "run", "cons 3 (car (cons 4 5))").gives("cons 3 4");
    with_rules(rules, "run", "cons 1 2 3").says(3, "Stuck");
}

#[test]
fn a_part_of_the_state_may_be_a_term_with_a_start() {
    let rules = "language a\nsyntax\n  e ::= n | e + e\n  n ::= integer\n  k ::= halt | left(e, k) | right(n, k)\n\
        semantics\n  configuration e, k = halt\n  value n, halt\nrules\n  --- PUSH\n  e1 + e2, k ⟶ e1, left(e2, k)\n\n  \
        --- SWAP\n  n, left(e, k) ⟶ e, right(n, k)\n\n  n = n1 + n2\n  --- ADD\n  n2, right(n1, k) ⟶ n, k";
    with_rules(rules, "run", "1 + (2 + 3)").gives("6");
    let trace = Folder::new().write("a.rules", rules).run(&[
        "trace", "--lang", "a.rules", "-e", "1 + 2", "--format", "json",
    ]);
    assert_eq!(trace.json()[1]["state"]["k"], "left(2, halt)");
}

#[test]
fn a_rule_that_no_search_can_use_gets_a_warning() {
    let with = |rule| {
        with_rules(
            &format!("language a extends records\nrules\n{rule}"),
            "run",
            "1",
        )
    };
    with("  Γ ⊢ t : S    S <: T\n  --- T-Sub\n  Γ ⊢ t : T").says(0, "no search can use rule T-Sub");
    with("  S <: T1    T1 <: T\n  --- S-Trans\n  S <: T").says(0, "it would have to guess `T1`");
}

#[test]
fn a_rule_whose_result_rules_itself_out_does_not_call_itself() {
    fault("type", "thread", "skip").gives("unit");
}

#[test]
fn a_congruence_that_lacks_its_prime_gets_a_warning() {
    with_rules(
        "language a extends l0\nrules\n  e ⟶ e'\n  --- E-Pred\n  pred e ⟶ pred e",
        "run",
        "0",
    )
    .says(0, "E-Pred leaves its term as it was");
}
