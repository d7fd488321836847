//! Following a real program on a small screen.

use crate::terminal::{Terminal, started};
use crate::{Folder, read, run};

const YELLOW: &str = "48;5;228";
const GREEN: &str = "48;5;157";

/// A REPL on a screen of this size, with a file of `examples` loaded.
fn loaded(
    home: &Folder,
    example: &str,
    (columns, rows): (u16, u16),
    variables: &[(&str, &str)],
) -> Terminal {
    let mut terminal = started(
        home.write(example, read(&format!("examples/{example}"))),
        variables,
    );
    terminal.resize(columns, rows);
    terminal.enter(&format!(":load {example}"), " 0> ");
    terminal
}

/// The rows between an entry and the next prompt, with their colours.
fn answer(terminal: &mut Terminal, entry: &str) -> Vec<String> {
    let shown = terminal.enter(entry, "> ");
    let (_, rows) = shown.split_once("\r\n").unwrap();
    rows[..rows.rfind("\r\n").unwrap()]
        .split("\r\n")
        .map(str::to_owned)
        .collect()
}

fn plain(rows: &[String]) -> String {
    anstream::adapter::strip_str(&rows.join("\n")).to_string()
}

#[track_caller]
fn assert_fits(rows: &[String], columns: u16, most: u16) {
    let text = plain(rows);
    assert!(
        rows.len() <= most.into()
            && text
                .lines()
                .all(|row| row.chars().count() <= columns.into()),
        "{text}"
    );
}

/// Steps to the end, and holds each step to what the JSON of the same run says.
fn follow(example: &str, size: (u16, u16), variables: &[(&str, &str)]) {
    let home = Folder::new();
    let source = read(&format!("examples/{example}"));
    let steps = run(&["trace", &format!("examples/{example}"), "--format", "json"]).json();
    assert!(steps.len() > 150);
    let mut terminal = loaded(&home, example, size, variables);
    for (step, next) in steps[1..steps.len() - 2].iter().zip(&steps[2..]) {
        let rows = answer(&mut terminal, "");
        let text = plain(&rows);
        assert_fits(&rows, size.0, size.1 * 10 / 24);
        assert!(
            text.starts_with(&format!("{:>5} ⟶ ", step["step"].as_u64().unwrap())),
            "{text}"
        );
        let axiom = step["rules"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()
            .as_str()
            .unwrap();
        assert!(
            text.lines()
                .any(|row| row.contains("by ") && row.ends_with(axiom)),
            "{text}"
        );

        // RETURN is about no instruction, and so has no line.
        let at_source = text.lines().position(|row| row.contains(" │ "));
        assert_eq!(at_source.is_none(), next["rules"][0] == "RETURN", "{text}");
        if let Some((lead, line)) = text.lines().find_map(|row| row.split_once(" │ ")) {
            let number: usize = lead.trim().strip_prefix("line ").unwrap().parse().unwrap();
            assert!(
                source
                    .lines()
                    .nth(number - 1)
                    .unwrap()
                    .contains(line.trim_matches('…')),
                "{text}"
            );
        }
        let configuration = rows[..at_source.unwrap_or(rows.len())].join("\n");
        if variables.is_empty() {
            let is_underlined = configuration.contains(";4m") || configuration.contains(YELLOW);
            assert!(is_underlined && configuration.contains(GREEN), "{text}");
        } else {
            assert!(configuration.contains('^'), "{text}");
        }
        if step["step"].as_u64().unwrap() % 7 == 0 {
            let why = answer(&mut terminal, ":why");
            assert_fits(&why, size.0, size.1 - 2);
            assert!(plain(&why).contains(axiom), "{}", plain(&why));
        }
    }
}

#[test]
fn every_step_of_a_long_program_fits_and_shows_its_marks() {
    for example in ["bubble.l2", "primes.imp", "fibonacci.ssm2"] {
        for size in [(80, 24), (60, 20)] {
            follow(example, size, &[]);
            follow(example, size, &[("NO_COLOR", "1")]);
        }
    }
}

#[test]
fn the_screens_of_a_lesson() {
    let home = Folder::new();
    let mut terminal = loaded(&home, "bubble.l2", (80, 24), &[("NO_COLOR", "1")]);
    let entries = [
        ":step",
        ":goto 30",
        ":step",
        ":why",
        ":break 10",
        ":run",
        ":finish",
        ":store",
        ":config",
        ":help",
        ":help check",
    ];
    snapshot!(
        entries
            .map(|entry| format!("> {entry}\n{}\n", plain(&answer(&mut terminal, entry))))
            .concat()
    );
}

#[test]
fn help_fits_the_screen() {
    let home = Folder::new();
    for size in [(80, 24), (60, 20)] {
        let mut terminal = loaded(&home, "bubble.l2", size, &[]);
        assert_fits(&answer(&mut terminal, ":help"), size.0, size.1 - 2);
        assert_fits(&answer(&mut terminal, ":help check"), size.0, size.1 - 2);
    }
}

#[test]
fn state_that_earlier_entries_left_is_folded_and_config_is_whole() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    terminal.resize(80, 24);
    terminal.enter("let big = array(500, 7)", "@0");
    terminal.enter("for i = 1 to 30 do (print i; new i := 0)", "30");
    terminal.enter(":config 1 + 2 * 3", "0> ");
    let step = plain(&answer(&mut terminal, ":step"));
    assert_eq!(
        step,
        "    1 ⟶ ⟨1 + 6, {…}, [], [1, 2, 3, …, 30]⟩      by OP2, OP*"
    );
    let whole = plain(&answer(&mut terminal, ":config"));
    assert_eq!(
        (whole.matches('7').count(), whole.contains('…')),
        (500 + 6, false)
    );
    assert_fits(&answer(&mut terminal, ":store"), 80, 22);
}

#[test]
fn a_let_step_marks_the_places_substituted() {
    let home = Folder::new();
    let mut terminal = started(&home, &[("NO_COLOR", "1")]);
    terminal.enter(":config let x = 5 in 1 + 2 + x + (let x = x in x)", "0> ");
    assert_eq!(
        plain(&answer(&mut terminal, ":step"))
            .lines()
            .collect::<Vec<_>>(),
        [
            "    1 ⟶ ⟨1 + 2 + 5 + (let x = 5 in x), {}, [], []⟩   by E-LET2",
            "         ^^^^^   ~            ~"
        ]
    );
}

/// The lines of a script's output that say where it stopped.
fn stops(script: &str) -> Vec<String> {
    let output = crate::repl(script);
    assert_eq!(output.code, 0, "{output:?}");
    output
        .out
        .lines()
        .filter(|line| line.starts_with("Stopped"))
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_line_stops_a_run_each_time_that_it_comes_there() {
    let bubble = ":load examples/bubble.l2\n";
    let swaps = stops(&format!("{bubble}:break 10\n{}", ":run\n".repeat(5)));
    assert_eq!(swaps.len(), 4, "{swaps:?}");
    assert_eq!(
        swaps[..2],
        [
            "Stopped at step 37, on line 10.",
            "Stopped at step 87, on line 10."
        ]
    );
    // The loop is all on its line, and still stops at each of its four turns and at its end.
    assert_eq!(
        stops(&format!("{bubble}:break 15\n{}", ":run\n".repeat(6))).len(),
        5
    );
    assert_eq!(
        stops(":load examples/primes.imp\n:break 15\n:run\n:unbreak\n:run\n").len(),
        1
    );
    assert_eq!(
        stops(":load examples/fibonacci.ssm2\n:break 11\n:run\n"),
        ["Stopped at step 10, on line 11."]
    );
    assert_eq!(
        stops(&format!(
            "{bubble}:break 10\n:load examples/sort.l2\n:input 2 2 1\n:run\n"
        )),
        [""; 0]
    );

    crate::repl(":break 3").says(1, "a line number needs a loaded file");
    crate::repl(":load examples/primes.imp\n:break 1")
        .says(1, "the next line with one is 2: `:break 2`");
    crate::repl(&format!("{bubble}:break 99")).says(1, "no step comes from line 99");
}

#[test]
fn finish_goes_to_the_end_of_the_innermost_statement() {
    let output =
        crate::repl(":config (print (1 + 2 + 3); print 7); print 8\n:finish\n:finish\n:finish\n");
    assert_eq!(
        output.out.lines().skip(1).collect::<Vec<_>>(),
        [
            "6",
            "    3 ⟶ ⟨((); print 7); print 8, {}, [], [6]⟩   by SEQ, SEQ, PRINT-N",
            "7",
            "    5 ⟶ ⟨(); print 8, {}, [], [6, 7]⟩           by SEQ, PRINT-N",
            "8",
            "- : unit = ()        7 steps"
        ]
    );
}

#[test]
fn a_cell_keeps_its_name_through_a_fast_run_and_going_back() {
    let script = "let r = new 0\nlet r = new 1\n:config for i = 1 to 2000 do let k = new i in let same = k in r := !same\n";
    let store = |rest: &str| crate::repl(&format!("{script}{rest}\n:store")).out;
    let end = store(":run");
    assert_eq!(end.matches("unreachable, was k and same\n").count(), 2000);
    assert!(
        end.contains("@0 : ref int ↦ 0         unreachable, was r\n"),
        "{}",
        &end[..600]
    );
    assert!(store(":run\n:goto 3").ends_with("@2 : ref int ↦ 1   ← k\n"));
    crate::repl(":load examples/bubble.l2\n:goto 30\n:watch j\n:run")
        .says(0, "Stopped at step 50, which changed j.");
}

#[test]
fn a_saved_session_keeps_its_source_and_its_breakpoints() {
    let folder = Folder::new();
    folder
        .write("bubble.l2", read("examples/bubble.l2"))
        .repl(":load bubble.l2\n:break 10\n:goto 30\n:save s\n")
        .says(0, "Saved.");
    assert_eq!(folder.read("s"), read("tests/formats/2.session"));
    let output = crate::repl(":load tests/formats/2.session\n:run\n");
    output.says(0, "// line 8: if a[!j + 1] < a[!j] then (\n");
    output.says(0, "Stopped at step 37, on line 10.");
}

#[test]
fn a_counted_rule_is_read_back() {
    let folder = Folder::new();
    folder.write(
        "trace",
        "1 + 2 + 3 + 4\n--> 3 + 3 + 4 by OP1 ×2, OP+\n--> 6 + 4\n--> 10",
    );
    folder.run(&["grade", "trace"]).says(0, "1 of 1 correct");
}

#[test]
fn reloading_keeps_the_source_and_the_stops() {
    let folder = Folder::new();
    // The session's program is in no file here.
    folder.write("s", read("tests/formats/2.session"));
    folder.repl(":load s\n:reload\n:run").says(0, "on line 10.");

    folder
        .write("mine.rules", "language mine extends l2\n")
        .write("p.l2", read("examples/bubble.l2"));
    let stops =
        ":lang mine.rules\n:load p.l2\n:goto 30\n:watch j\n:break ATR1\n:break 10\n:reload\n:break";
    let shown = folder.repl(stops).out;
    assert!(
        shown.ends_with("A run stops when it comes to line 10, ATR1 is used or j changes.\n"),
        "{shown}"
    );
}

#[test]
fn what_is_exported_after_a_type_is_its_derivation() {
    let wrote = Folder::new().repl(":rules OP1\n:type new 1\n:export t.txt");
    wrote.says(0, "Wrote t.txt: the derivation for `new 1`.");
}

#[test]
fn a_long_value_does_not_break_its_type() {
    let folder = crate::Folder::new();
    let mut terminal =
        crate::terminal::Terminal::open(folder.path(), &["--lang", "fun"], &[("TERM", "dumb")]);
    terminal.expect("fun> ");
    terminal.send(
        "let rec size l = if isempty l then 0 else 1 + size (tl l) + 0 + 0 + 0 + 0 + 0 + 0 + 0\n",
    );
    let shown = terminal.expect("fun> ");
    assert!(shown.contains("size : 'a list -> int ="), "{shown}");
}

#[test]
fn no_step_of_map_or_fold_is_folded_at_80_by_24() {
    let no_colour = [("NO_COLOR", "1")];
    for (example, variables) in [
        ("map.fun", &[][..]),
        ("fold.fun", &[]),
        ("map.fun", &no_colour),
        ("fold.fun", &no_colour),
    ] {
        let home = Folder::new();
        let steps = run(&["run", &format!("examples/{example}"), "--format", "json"]).last_json();
        let mut terminal = loaded(&home, example, (80, 24), variables);
        for _ in 1..steps["steps"].as_u64().unwrap() {
            let rows = answer(&mut terminal, "");
            assert_fits(&rows, 80, 10);
            assert!(!plain(&rows).contains('…'), "{}", plain(&rows));
        }
    }
}

#[test]
fn the_equations_of_a_derivation_wait_for_enter_if_they_would_not_fit() {
    let home = Folder::new();
    let mut terminal = loaded(&home, "map.fun", (80, 24), &[]);
    let derivation = answer(&mut terminal, ":derive fn f => fn x => f (f x)");
    assert_fits(&derivation, 80, 22);
    let equations = answer(&mut terminal, "");
    assert_fits(&equations, 80, 22);
    assert!(plain(&equations).ends_with("So the type is `(X5 -> X5) -> X5 -> X5`."));
    assert!(plain(&answer(&mut terminal, "")).contains("1 ⟶ (map"));
}

#[test]
fn a_run_that_lasts_shows_the_step_that_it_has_reached() {
    let home = Folder::new();
    let mut terminal = started(&home, &[]);
    terminal.enter(":set limit none", "none");
    terminal
        .send("while true do ()\r")
        .expect("running, at step ");
    terminal.send("\u{3}").expect("Paused at step");
}
