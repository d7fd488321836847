//! Each limit, and the largest inputs under it, with memory and processor time capped.

use std::process::Command;

use crate::{BINARY, Folder, Output, finish};

const DEEPEST: usize = 100_000;

fn capped(name: &str, text: &str, arguments: &[&str]) -> Output {
    let folder = Folder::new();
    let mut command = Command::new("sh");
    // macOS has no cap on address space, and goes on without it.
    command
        .args([
            "-c",
            "ulimit -v 2000000 2>/dev/null; ulimit -t 120; exec \"$0\" \"$@\"",
            BINARY,
        ])
        .args(arguments);
    finish(
        command.current_dir(folder.write(name, text).path()),
        text.as_bytes(),
    )
}

fn run(text: &str) -> Output {
    capped("p.l2", text, &["run", "p.l2", "--max-steps", "none"])
}

#[test]
fn the_deepest_terms_parse_type_run_print_and_drop() {
    run(&format!("0{}", " + 1".repeat(DEEPEST))).gives("100000");
    run(&format!("let x = () in {}7", "x; ".repeat(DEEPEST - 1))).gives("7");
    run(&format!(
        "let x = 0 in {}x",
        "let x = x + 1 in ".repeat(DEEPEST - 2)
    ))
    .gives("99998");
    let nested = format!(
        "{}true{}",
        "true = (".repeat(DEEPEST - 1),
        ")".repeat(DEEPEST - 1)
    );
    let trace = capped("p.l2", &nested, &["trace", "p.l2", "--max-steps", "1"]);
    assert_eq!(trace.code, 4);
    capped("t.txt", &trace.out, &["grade", "t.txt"]).says(1, "stops early");
    capped(
        "p.l2",
        &format!("{}1", "new ".repeat(DEEPEST)),
        &["type", "p.l2"],
    )
    .says(0, "ref (ref (ref");
    capped(
        "s",
        &format!(":step {nested}\n:why OP1\n:back\n:run\n1 + 1\n"),
        &[],
    )
    .says(0, "- : int = 2");
}

#[test]
fn a_deeper_term_is_refused() {
    for text in [
        format!("0{}", " + 1".repeat(DEEPEST + 1)),
        "(); ".repeat(DEEPEST + 1) + "1",
        "(".repeat(1_000_000),
        "!".repeat(1_000_000),
    ] {
        run(&text).says(1, "limit of 100,000 levels");
    }
    capped("p.l0", "100001", &["run", "p.l0"]).says(1, "limit of 100,000 levels");
    capped("p.ssm2", &"[FUN(x,".repeat(300_000), &["run", "p.ssm2"])
        .says(1, "limit of 100,000 levels");
}

#[test]
fn a_run_that_grows_meets_a_limit() {
    let functions = format!("{}/examples/functions.rules", crate::ROOT);
    capped(
        "p",
        "let rec f : int -> int = fn x : int => 1 + f x in f 0",
        &["run", "p", "--lang", &functions],
    )
    .says(4, "100,000 levels");
    run("let r = new 2 in while true do r := !r * !r").says(4, "1,000,000 digits");
    run("array(99999999999999999999, 0)").says(4, "10,000,000 cells");
    run("print (length array(10000000, 0)); new 0")
        .says(4, "10000000\nLimit: the store would pass");
    capped(
        "p.ssm2",
        "[INT 1; RFUN(f, x, [VAR x; VAR f; APPLY]); APPLY]",
        &["run", "p.ssm2"],
    )
    .says(4, "1,000,000 elements");
}

#[test]
fn a_term_that_doubles_at_each_step_stops_a_search() {
    let rules = "language doubling extends l1\nrules\n  --- WHILE\n  while e1 do e2, sigma --> while e1 do (e2; e2), sigma";
    capped(
        "d.rules",
        rules,
        &["graph", "--lang", "d.rules", "-e", "while true do skip"],
    )
    .says(4, "the search stopped");
    capped(
        "d.rules",
        rules,
        &["check", "termination", "--lang", "d.rules"],
    )
    .says(1, "it only met the limit");
    capped(
        "d.rules",
        rules,
        &[
            "check",
            "preservation",
            "--lang",
            "d.rules",
            "--cases",
            "20",
        ],
    )
    .says(0, "no counterexample");
}

/// `f0`, and 60 more functions that each call the one before twice: 2⁶⁰ nodes written out.
fn doublings(name: &str, end: &str) -> String {
    let link = |i| {
        format!(
            "let {name}{} = fn x : int => {name}{i} ({name}{i} x){end}\n",
            i + 1
        )
    };
    format!("let {name}0 = fn x : int => x{end}\n") + &(0..60).map(link).collect::<String>()
}

#[test]
fn values_that_share_their_parts_cost_what_they_take_in_memory() {
    let functions = format!("{}/examples/functions.rules", crate::ROOT);
    let both = doublings("f", " in") + &doublings("g", " in");
    capped(
        "p",
        &format!("{both} f60 = g60 and not f60 = g59"),
        &["run", "p", "--lang", &functions],
    )
    .gives("true");

    let script = format!("let r = new ({} f60)\n!r = !r\n", doublings("f", " in"));
    capped("s", &script, &["--lang", &functions]).says(0, "- : bool = true");

    let pairs = format!("{}/tests/rules/pairs.rules", crate::ROOT);
    let tower = |name: &str| {
        let link = |i| format!("let {name}{} = ({name}{i}, {name}{i}) in ", i + 1);
        format!(
            "let {name}0 = raise in {}",
            (0..60).map(link).collect::<String>()
        )
    };
    let program = format!(
        "try {}{} (if true then p60 else q60) = (p59, q59) with true",
        tower("p"),
        tower("q")
    );
    capped("p", &program, &["run", "p", "--lang", &pairs]).gives("true");
    let program = format!("let y = 7 in {}y{}", "twice (".repeat(60), ")".repeat(60));
    capped(
        "p",
        &format!("(({program}) = ({program}))"),
        &["run", "p", "--lang", &pairs],
    )
    .gives("true");
}

#[test]
fn a_session_too_long_to_write_out_is_not_saved_in_part() {
    let functions = format!("{}/examples/functions.rules", crate::ROOT);
    let script = format!(
        "let r = new ({} f60)\n1\n:save out\n:load out\n",
        doublings("f", " in")
    );
    let output = capped("s", &script, &["--lang", &functions]);
    output.says(1, "no file is written");
    output.says(1, "cannot read");
}

#[test]
fn a_reload_keeps_what_is_too_long_to_write_out() {
    let huge = format!("{}1{}", "twice (".repeat(60), ")".repeat(60));
    let folder = Folder::new();
    folder.write("pairs.rules", crate::read("tests/rules/pairs.rules"));
    let script = "let z = new 3\nlet a = array(1000000, 10000000000000000)\n:reload\n!z + a[5] / 1000000000000000\n";
    crate::run_in(folder.path(), &["--lang", "pairs.rules"], script).says(0, "- : int = 13");
    let script = format!(":set types off\nlet r = new ({huge})\n1\n:reload\n!r = {huge}\n");
    crate::run_in(folder.path(), &["--lang", "pairs.rules"], script).says(0, "= true");
}

#[test]
fn a_large_function_costs_nothing_to_pass_around() {
    let functions = format!("{}/examples/functions.rules", crate::ROOT);
    let function = format!("fn x : int => x{}", " + k".repeat(20_000));
    let program = format!(
        "let k = 1 in let r = new ({function}) in let i = new 0 in
         (while !i < 100000 do (let g = !r in let h = {function} in r := h; i := !i + 1)); (!r) 5"
    );
    capped("p", &program, &["run", "p", "--lang", &functions]).gives("20005");
}

#[test]
fn the_longest_chain_of_definitions_can_all_be_used_at_its_end() {
    let chain = |count: usize, define: fn(usize) -> String, apply: &str| {
        let uses: String = (0..count).map(|i| format!(" + x{i}{apply}")).collect();
        (0..count).map(define).collect::<String>() + "0" + &uses
    };
    run(&chain(DEEPEST / 2, |i| format!("let x{i} = 1 + 1 in "), "")).gives("100000");
    // Functions deepen the term that they go into, but only where they are used.
    let functions = format!("{}/examples/functions.rules", crate::ROOT);
    let deep = format!("let deep = fn y : int => y{} in ", " + 1".repeat(60_000));
    let program = deep
        + "deep 0 + ("
        + &chain(25_000, |i| format!("let x{i} = fn y : int => y in "), " 1")
        + ")";
    capped("p", &program, &["run", "p", "--lang", &functions]).gives("85000");
}

#[test]
fn a_buffer_holds_ten_million_integers_and_no_more() {
    let output = run("while true do print 1");
    assert!(
        output.code == 4
            && output.out.len() == 20_000_000
            && output.err.contains("10,000,000 elements"),
        "{}",
        output.err
    );
}

#[test]
fn sources_and_literals_have_exact_limits() {
    run(&format!("1{}", " ".repeat((16 << 20) - 1))).gives("1");
    run(&format!("1{}", " ".repeat(16 << 20))).says(1, "limit of 16 MiB");
    run(&format!("{} > 0", "9".repeat(1_000_000))).gives("true");
    run(&"9".repeat(1_000_001)).says(1, "1,000,000 digits");
}

#[test]
fn a_fault_in_a_long_line_shows_only_what_is_around_it() {
    let output = run(&format!(
        "1{} + true{}",
        " + 1".repeat(20_000),
        " + 1".repeat(20_000)
    ));
    assert!(
        output.err.len() < 1000
            && output.err.contains("p.l2:1:80005")
            && output.err.contains("1 + true + 1"),
        "{}",
        output.err
    );
}

#[test]
fn a_fault_far_down_a_file_keeps_its_line_number() {
    run(&format!("{}1 + true", "\n".repeat(1233))).says(1, " 1234 │ 1 + true");
}

#[test]
fn a_faulty_text_takes_no_longer_than_a_sound_one() {
    run(&"1 + 2 * (if (".repeat(20_000)).says(1, "the text ends");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for command in [
        "run -e 'while true do print 1'",
        "trace --max-steps none -e 'while true do ()'",
    ] {
        let output = finish(
            Command::new("sh").args([
                "-c",
                &format!("(\"$0\" {command}; echo $? >&2) | head -1"),
                BINARY,
            ]),
            b"",
        );
        assert_eq!((output.out.lines().count(), &*output.err), (1, "0\n"));
    }
}
