//! Inputs that once went wrong.

use smallstep::{Language, Session};

use crate::{Folder, repl, run};

fn extension(base: &str, forms: &str) -> Result<Language, smallstep::Error> {
    Language::from_rules(&format!(
        "language mine extends {base}\nsyntax\n  {forms}\n"
    ))
}

#[test]
fn a_new_form_does_not_change_how_the_base_is_read() {
    let language = extension(
        "l2",
        "e ::= ... | raise e | e e | e.1 | (e, e) | λx : T. e    binds x in e",
    )
    .unwrap();
    assert_eq!(
        language
            .parse("raise + 1")
            .unwrap()
            .start()
            .step()
            .unwrap()
            .unwrap(),
        ["OP1-RAISE"]
    );
    assert_eq!(
        language
            .parse("(λy : int. raise y) (1,2).1")
            .unwrap()
            .term(),
        "(λy : int. raise y) (1, 2).1"
    );
}

#[test]
fn cons_groups_to_the_right() {
    let language = extension("l2", "e ::= ... | nil | e :: e").unwrap();
    assert_eq!(
        language.parse("1 + 1 :: 2 :: nil").unwrap(),
        language.parse("(1 + 1) :: (2 :: nil)").unwrap()
    );
}

#[test]
fn forms_that_cannot_work_are_refused_at_their_own_line() {
    for (base, form) in [
        ("imp", "C ::= ... | x, x := E, E"),
        ("l2", "e ::= ... | #1 e"),
    ] {
        assert_eq!(
            extension(base, form).err().unwrap().position().unwrap().0,
            3
        );
    }
}

#[test]
fn symbols_with_no_ascii_spelling_still_read_back() {
    let folder = Folder::new();
    folder.write(
        "m.rules",
        "language m extends l2\nsyntax\n  e ::= ... | ⟨e, e⟩ | λ x. e",
    );
    let trace = folder
        .run(&[
            "trace",
            "--lang",
            "m.rules",
            "--ascii",
            "--untyped",
            "-e",
            "1 + 1 + ⟨1, λ x. x⟩",
        ])
        .out;
    folder
        .write("t.txt", trace)
        .run(&["grade", "t.txt", "--lang", "m.rules"])
        .says(0, "1 of 1 correct");
}

#[test]
fn a_forgotten_binder_gets_a_warning_and_no_built_in_language_does() {
    let folder = Folder::new();
    folder.write(
        "m.rules",
        crate::read("tests/cases/rules/l2-times.rules").replace("binds x in e2", ""),
    );
    folder
        .run(&["run", "--lang", "m.rules", "-e", "1"])
        .says(0, "treats `x` as bound in `e`");
    assert_eq!(
        repl(
            &crate::LANGUAGES
                .map(|name| format!(":lang {name}\n"))
                .concat()
        )
        .err,
        ""
    );
}

#[test]
fn functions_that_share_their_parts_stay_usable() {
    let doublings: String = (1..40)
        .map(|n| {
            format!(
                "let f{n} = fn x : int => if true then x else f{0} (f{0} x) in ",
                n - 1
            )
        })
        .collect();
    let mut session = Session::new(&Language::load("examples/functions.rules").unwrap());
    let response = session.enter(&format!("let f0 = fn x : int => x in {doublings}f39 7"));
    assert_eq!(response.text, "- : int = 7\n");
}

#[test]
fn a_rule_with_cases_is_found_by_its_stem() {
    assert_eq!(run(&["rules", "op≥", "--format", "json"]).json().len(), 2);
    repl(":break OP<\n1 < 2").says(0, "which used OP<TRUE");
}

#[test]
fn more_habits_get_their_own_hint() {
    let habits = [
        ("l2", "let x := 1 in x", "`let x = 1 in x`"),
        ("l2", "let r = ref 0 in !r", "`let r = new 0 in !r`"),
        ("l2", "let b = true in !b", "`not b`"),
        ("l2", "for i = 1 to 3 do i := i + 1", "counter of a `for`"),
        ("l2", "let 1 = 2", "a name is needed"),
        ("l2", "exit", "`:quit`"),
        ("l2", "step 1 + 2", "`:step`"),
        (
            "imp",
            "if x > 1 then Skip else Skip",
            "`if ¬(x ≤ 1) then Skip else Skip`",
        ),
        ("l0", "1 + 1", "a program of l2"),
    ];
    for (language, entry, hint) in habits {
        let text = Session::new(&Language::load(language).unwrap())
            .enter(entry)
            .text;
        assert!(text.contains(hint), "{text}");
    }
}

#[test]
fn chains_may_say_and_but_must_name_rules() {
    let folder = Folder::new();
    folder
        .write("a", "(1+2)*3\n--> 3*3 by OP1 and OP+\n--> 9")
        .run(&["grade", "a"])
        .says(0, "correct");
    folder
        .write("b", "1 + 2 + 3\n-->* 6 by FOO")
        .run(&["grade", "b"])
        .says(1, "not the name of a rule");
    folder
        .write("c", "read ()\n--> 5")
        .run(&["grade", "c"])
        .says(1, "the input is empty");
}
