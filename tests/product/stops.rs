//! Passing over a call, stopping before one, and the other ways to a chosen step.

use smallstep::{Language, Session};

use crate::{Folder, Output, repl, run};

const FACTORIAL: &str = "let rec fat n = if n = 0 then 1 else n * fat (n - 1) in fat 2";

fn in_fun(script: &str) -> Output {
    repl(&format!(":lang fun\n:set names on\n{script}\n"))
}

/// The arrow and the term of each line that has a step.
fn steps(output: &Output) -> Vec<&str> {
    let lines = output
        .out
        .lines()
        .filter_map(|line| Some(&line[line.find('⟶')?..]));
    lines
        .map(|line| line.split("   ").next().unwrap())
        .collect()
}

#[test]
fn over_runs_a_call_with_all_its_arguments_and_otherwise_steps() {
    let output = in_fun(":config let add x y = x + y in add 1 (2 * 3) + add 4 5\n:over\n\n\n");
    let expected = [
        "⟶ add 1 (2 * 3) + add 4 5",
        "⟶* 7 + add 4 5",
        "⟶* 7 + 9",
        "⟶ 16",
    ];
    assert_eq!(steps(&output), expected);
    output.says(0, "// in 4 steps");
}

#[test]
fn over_passes_breakpoints_and_stops_at_an_exception_or_a_limit() {
    let output = in_fun(&format!(
        ":config {FACTORIAL}\n:break fat\n:run\n:run\n:over"
    ));
    output.says(0, "Stopped at step 6, before a call of `fat`.");
    assert_eq!(steps(&output).last(), Some(&"⟶* 2 * 1"));

    let raising = in_fun(":step let f x = 1 / x in try f 0 with 7\n:over");
    assert_eq!(steps(&raising).last(), Some(&"⟶* try raise with 7"));
    let endless = in_fun(":set limit 100\n:step let rec f x = f x in f 1\n:over");
    endless.says(0, "`f` calls itself with the same argument");
}

#[test]
fn the_prefixes_of_other_commands_still_name_them() {
    repl(":o 4\n:ou 5\n").says(0, "[4, 5]");
}

#[test]
fn a_breakpoint_may_come_before_its_function_and_is_saved() {
    let folder = Folder::new();
    let set = folder.repl(":lang fun\n:break fat\n:save s\n:break E-BTEA\n");
    set.says(1, "nothing defines it yet");
    set.says(1, "did you mean `E-BETA`?");
    let loaded = folder.repl(&format!(":load s\n{FACTORIAL}\n"));
    loaded.says(0, "Stopped at step 1, before a call of `fat`.");
    in_fun("let f x = x\n:break f\nf 1").says(0, "Stopped at step 0, before a call of `f`.");
    repl(":break fat\n").says(1, "no rule");
}

#[test]
fn a_trace_can_show_only_where_a_breakpoint_would_stop() {
    let trace =
        |flags: &[&str]| run(&[&["trace", "--lang", "fun", "-e", FACTORIAL], flags].concat());
    let at_calls = trace(&["--names", "on", "--at", "fat"]);
    assert_eq!(
        steps(&at_calls),
        ["⟶* fat 2", "⟶* 2 * fat 1", "⟶* 2 * (1 * fat 0)", "⟶* 2"]
    );
    assert_eq!(steps(&trace(&["--at", "E-OP*"])), ["⟶* 2 * 1", "⟶* 2"]);
    trace(&["--at", "fib"]).says(2, "no function of that name");
    trace(&["--at", "fat", "--max-steps", "8"]).says(4, "not finished after 8 steps");

    let all = trace(&["--format", "json"]).json();
    let chosen = [0, 1, 6, 11, 17, 18].map(|line| all[line].clone());
    assert_eq!(trace(&["--at", "fat", "--format", "json"]).json(), chosen);
    trace(&["--at", "fat", "--format", "latex"]).says(0, r"\longrightarrow^*");
    trace(&["--at", "fat", "--format", "dot"]).says(0, "n6 -> n11 [label=\" * in 5 steps\"]");
}

#[test]
fn a_line_of_the_branch_that_is_not_taken_stops_nothing() {
    let at = |line| {
        repl(&format!(
            ":load tests/cases/stepping/break-else.l2\n:break {line}\n:run\n"
        ))
        .out
    };
    assert!(!at(5).contains("Stopped"), "{}", at(5));
    assert!(at(3).contains("on line 3") && at(6).contains("on line 6"));
}

#[test]
fn a_number_is_read_as_it_is_printed() {
    let script = ":set locale pt-BR\n:config while true do ()\n:goto 1.200\n";
    repl(script).says(0, "\n 1200 ⟶");
    run(&["run", "-e", "1", "--max-steps", "1,5"]).says(2, "1,5");
}

#[test]
fn the_example_of_a_command_works_in_every_language() {
    let textbooks = [
        "fun",
        "lambda",
        "records",
        "system-f",
        "while-big",
        "closures",
    ];
    for language in crate::LANGUAGES.into_iter().chain(textbooks) {
        let mut session = Session::new(&Language::load(language).unwrap());
        for command in ["type", "bigstep", "compile"] {
            let refusal = session.enter(&format!(":{command}")).text;
            match refusal.split_once("for example, `") {
                Some((_, example)) => {
                    let tried = session.enter(example.trim_end().trim_end_matches('`')).text;
                    assert!(
                        !tried.contains("Error") && !tried.contains("Stuck"),
                        "{language}: {tried}"
                    );
                }
                None => assert!(refusal.contains(" has no "), "{language}: {refusal}"),
            }
        }
    }
}
