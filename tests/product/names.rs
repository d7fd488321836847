//! Functions and cells by their names, in each place where a run is shown.

use crate::{Folder, Output, repl, run};

const FACTORIAL: &str = "let rec fat n = if n = 0 then 1 else n * fat (n - 1) in fat 2";
const COUNTER: &str = "let x = new 1 in x := !x + 2";

fn with_names(language: &str, script: &str) -> Output {
    repl(&format!(":lang {language}\n:set names on\n{script}\n"))
}

#[test]
fn a_pipe_has_names_only_if_they_are_asked_for_and_json_never_has() {
    let trace =
        |flags: &[&str]| run(&[&["trace", "--lang", "fun", "-e", FACTORIAL], flags].concat()).out;
    assert!(trace(&["--names", "on"]).contains("⟶ 2 * fat 1 "));
    assert!(!trace(&[]).contains("* fat 1"));
    assert_eq!(trace(&["--names", "off"]), trace(&[]));
    assert_eq!(
        trace(&["--names", "on", "--format", "json"]),
        trace(&["--format", "json"])
    );
}

#[test]
fn each_format_marks_a_name_and_says_what_it_stands_for() {
    let trace = |format| {
        run(&[
            "trace", "--lang", "fun", "-e", FACTORIAL, "--names", "on", "--format", format,
        ])
    };
    trace("text").says(0, "// where fat = fn n => let rec fat n = if n = 0");
    trace("latex").says(0, r"where \textit{fat}");
    trace("html").says(
        0,
        "<summary><span class=\"abbreviation\">fat</span></summary>",
    );
    trace("dot").says(0, "[shape=note, label=\"fat =");
}

#[test]
fn the_store_and_why_use_the_names_of_the_step() {
    let output = with_names(
        "l2",
        &format!(":step {COUNTER}\n:step 2\n:store\n:why\n:why OP1"),
    );
    output.says(0, "⟨@x := 1 + 2, {@x ↦ 1}, [], []⟩");
    output.says(0, "@x = @0 : ref int ↦ 1\n");
    output.says(0, "σ(@x) = 1");
    let stuck = with_names("l2", ":set types off\nlet r = new 1 in r + 1");
    stuck.says(0, "`@r + 1`");
}

#[test]
fn a_result_explains_the_names_that_no_definition_has() {
    let script = "let double n = 2 * n\nlet f = fn x => x + 1 in fn y => double (f y)";
    let output = with_names("fun", script);
    output.says(0, "= fn y => double (f y)\n  where f = fn x => x + 1\n");
    assert_eq!(output.out.matches("where").count(), 1);
}

#[test]
fn a_name_of_the_session_is_not_given_to_the_function_that_it_has_hidden() {
    let script = "let f x = x\nlet g y = f y\nlet f x = 0\ng";
    with_names("fun", script).says(0, "= fn y => f_2 y\n  where f_2 = fn x => x\n");
}

#[test]
fn an_export_has_names_only_if_they_were_set() {
    let folder = Folder::new();
    folder.repl(&format!(
        "{COUNTER}\n:export plain.txt\n:set names on\n:export named.txt\n:save s\n"
    ));
    assert!(folder.read("plain.txt").contains("@0 := 3"));
    assert!(folder.read("named.txt").contains("@x := 3"));
    folder.repl(":load s\n:goto 4\n").says(0, "@x := 3");
}

#[test]
fn the_prompt_can_use_the_names_of_a_paused_run() {
    let collatz = ":load tests/cases/stepping/collatz.l2\n:input 6\n:step 12";
    repl(&format!("{collatz}\n!n\n")).says(0, "- : int = 6\n");
    with_names("l2", &format!("{collatz}\n:store @n = 8\n!@n + 1")).says(0, "- : int = 9\n");
    repl(&format!("{collatz}\n!@m\n")).says(1, "no cell goes by the name `@m`");
    // The report shows what was typed, and not the location that was read in its place.
    repl(&format!("{collatz}\n!@maior + tru\n")).says(1, "entry:1:11");

    let paused = with_names("fun", &format!(":step {FACTORIAL}\n:goto 9\nfat 4 + n"));
    paused.says(0, "the paused run gave it at step 7.\n- : int = 25\n");
    with_names("fun", &format!("{FACTORIAL}\nfat 4")).says(1, "`fat` is not defined");
}

#[test]
fn a_file_borrows_no_name_from_the_run_before_it() {
    let folder = Folder::new();
    folder.write("uses.l2", "!x");
    let script = format!(":step {COUNTER}\n:step\n:load uses.l2\n");
    folder.repl(&script).says(1, "`x` is not defined");
}

#[test]
fn a_quiz_reads_the_names_that_it_prints() {
    let answers =
        "let x = @0 in x := !x + 2, {@0 -> 1}\n@x := !@x + 2\n@x := 1 + 2\n@x := 3\n(), {@x -> 3}";
    with_names("l2", &format!(":quiz {COUNTER}\n{answers}")).says(0, "5 of 5");
    let quiz = ":quiz let double n = 2 * n in double (double 1)";
    let answers = "double (double 1)\ndouble (2 * 1)\ndouble 2\n2 * 2\n4";
    with_names("fun", &format!("{quiz}\n{answers}")).says(0, "5 of 5");
}

#[test]
fn names_need_no_construct_of_a_built_in_language() {
    let arguments = [
        "trace",
        "examples/twice.fun",
        "--lang",
        "examples/functions.rules",
        "--names",
        "on",
        "--at",
        "fact",
    ];
    run(&arguments).says(0, "⟶* ⟨fact (3 * fact 2), ");
}
