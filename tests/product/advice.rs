//! Advice names the real cause, and the code that it offers works.

use smallstep::{Language, Session};

use crate::{Folder, read, repl, run};

/// The code at the end of the help, if that is whole and has no gap to fill.
fn mended(report: &str) -> Option<&str> {
    let (_, help) = report.rsplit_once("Help: ")?;
    let (_, code) = help.trim_end().strip_suffix('`')?.rsplit_once(": `")?;
    (!code.contains('…')).then_some(code)
}

#[test]
fn an_edit_is_named_when_it_gives_the_program_a_type() {
    let map =
        "let rec map f l = match l with nil => nil | x :: r => f x :: map f r\nlet add a b = a + b";
    for (program, advice) in [
        (
            "map [1, 2] (add 1)",
            "wrong order; in this one the program has a type: `map (add 1) [1, 2]`",
        ),
        (
            "hd (map [1])",
            "with one of type `int -> 'a` at the `…`: `hd (map … [1])`",
        ),
        ("add 1 2 3", "without `3`: `add 1 2`"),
        ("add 1 2 * add 3 * 4", "with one of type `int` at the `…`"),
        ("add 1 add 2 3", "`add 1 (add 2 3)`"),
        (
            "add (1 2)",
            "without them the program has a type: `add 1 2`",
        ),
        ("add (1, 2) + add (3, 4)", "`add 1 2 + add 3 4`"),
        (
            "fn l => if l = [] then 0 else hd l",
            "`fn l => if isempty l then 0 else hd l`",
        ),
        ("add 1 true", "if `true` gives way to a term of type `int`"),
        (
            "let rec soma l = match l with nil => nil | x :: r => x + soma r",
            "if `nil` gives way to a term of type `int`, or `x + soma r` to one of type `'a list`",
        ),
    ] {
        repl(&format!(":lang fun\n{map}\n{program}\n")).says(1, advice);
    }
}

#[test]
fn no_edit_is_named_when_none_is_enough() {
    let output = repl(":lang fun\nlet add a b = a + b\n(add [1] 2, add 3 true)\n");
    output.says(1, "one of them has to change");
}

#[test]
fn the_code_that_is_offered_for_a_one_line_program_has_a_type() {
    let mistakes = read("tests/mistakes/programs.txt");
    let blocks = mistakes
        .split("\n== ")
        .filter_map(|block| block.strip_prefix("fun\n"));
    let language = Language::load("fun").unwrap();
    let mut offered = 0;
    for program in blocks
        .flat_map(str::lines)
        .filter(|line| !line.is_empty() && !line.contains('⏎'))
    {
        let report = Session::new(&language)
            .enter(&format!(":type {program}"))
            .text;
        if let Some(code) = mended(&report).filter(|_| report.contains("has a type")) {
            let typed = Session::new(&language).enter(&format!(":type {code}")).text;
            assert!(!typed.contains("Error"), "{program}: {typed}");
            offered += 1;
        }
    }
    assert!(offered >= 6, "only {offered}");
}

#[test]
fn advice_is_checked_for_further_habits_and_keeps_the_students_names() {
    let advice = |language, program| run(&["run", "--lang", language, "-e", program]);
    advice("l2", "let v = array(3, 0) in v.(0) <- 5").says(1, "in v[0] := 5`");
    advice("imp", "x := 5; b := x <= 3").says(1, "if x <= 3 then b := 1 else b := 0");
    advice("l2", "let dobro x = 2 * x in dobro 4").says(1, "l2 has no functions");
    advice("lambda", r"(\x y. x) (\z. z)").gives("λy. λz. z");

    let rules = "language twice extends imp\nsyntax\n  C ::= ... | twice C\nrules\n  ---- TWICE\n  twice C, σ --> C; C, σ\n";
    let arguments = ["run", "--lang", "twice.rules", "-e", "twice x := 1"];
    Folder::new()
        .write("twice.rules", rules)
        .run(&arguments)
        .says(1, "`twice (x := 1)`");
}

#[test]
fn a_recursion_is_called_endless_only_if_it_repeats_a_call() {
    let ending = |body: &str| {
        let program = format!("let rec fat n = if n = 0 then 1 else {body} in fat 5000");
        run(&[
            "run",
            "--lang",
            "fun",
            "-e",
            &program,
            "--max-steps",
            "3000",
        ])
    };
    let same = ending("n * fat n - 1");
    same.says(4, "`fat` calls itself with the same argument");
    same.says(4, "The call is only `fat n`");
    let long = ending("n * fat (n - 1)");
    long.says(4, "`fat 5000`, `fat 4999`");
    assert!(!long.err.contains("never"), "{}", long.err);
}
