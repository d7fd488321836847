//! The session: what lasts between entries, and moving through a run.

use smallstep::{Language, Session};

use crate::{Folder, repl};

fn session(language: &str, entries: &str) -> Session {
    let mut session = Session::new(&Language::load(language).unwrap());
    let response = session.enter(entries);
    assert!(!response.refused, "{}", response.text);
    session
}

const EVERYTHING: &str = ":config\n:store\n:input\n:output\n:env\n:break\n:set\n";

#[test]
fn a_refused_entry_changes_nothing() {
    let mut session = session("l2", "let r = new 1\n:input 4\n:step r := read () + 1");
    let before = session.enter(EVERYTHING);
    for entry in [
        "r := 2; print 1; 1 + true",
        "let r = (",
        ":step r := true",
        ":store @0 = 5, @1 =",
        ":input 1 two",
        ":lang l9",
        ":goto x",
        ":break OP+ OP9",
        ":load none.l1",
        ":next 2",
    ] {
        assert!(session.enter(entry).refused, "{entry}");
        assert_eq!(session.enter(EVERYTHING), before, "{entry}");
    }
}

#[test]
fn a_paused_run_stays_until_an_entry_changes_the_state() {
    let mut session = session("l2", "let r = new 1\n:step !r + !r");
    assert_eq!(session.enter("let x = !r * 5").text, "x : int = 5\n");
    assert!(session.enter("").text.contains("2 ⟶ ⟨1 + 1,"));
    assert!(
        session
            .enter("r := x")
            .text
            .contains("paused at step 2 has ended")
    );
    assert_eq!(session.enter(":store").text, "@0 : ref int ↦ 5   ← r\n");
}

#[test]
fn going_back_restores_everything_and_asks_for_nothing_twice() {
    let output =
        repl(":step print (read ()); new 7\n41\n:run\n:goto 0\n:output\n:store\n:run\n:step\n");
    output.says(0, "    0   ⟨print (read ()); new 7, {}, [41], []⟩\n[]\nThe store is empty.\n41\n- : ref int = @0        4 steps\nNo step to take");
}

#[test]
fn a_cell_is_set_by_its_location_or_by_a_binding_that_holds_it() {
    let mut session = session(
        "l2",
        "let r = new 1\nlet s = new 2\nlet t = new 3\nlet n = 4",
    );
    session.enter(":store t = 7, @1 = 8, r = 9");
    assert_eq!(
        session.enter("!r * 100 + !s * 10 + !t").text,
        "- : int = 987\n"
    );
    assert!(session.enter(":store n = 5").refused);
    assert!(session.enter(":store r = 1 +").text.contains("│ r = 1 +"));
}

#[test]
fn going_back_takes_a_definition_away() {
    let mut session = session("l2", "let r = 1\nlet r = new 2\n:back");
    assert_eq!(session.enter(":env").text, "r : int = 1\n");
    session.enter(":step");
    assert_eq!(session.enter(":env").text, "r : ref int = @0\n");
}

#[test]
fn an_edit_drops_the_steps_ahead_and_is_part_of_the_history() {
    let mut session = session("l1", ":store l = 1\n:trace !l + !l\n:goto 1");
    assert!(
        session
            .enter(":store l = 10")
            .text
            .contains("dropped the 2 steps ahead")
    );
    assert!(session.enter(":run").text.contains("= 11"));
    assert!(session.enter(":goto 0").text.contains("{l ↦ 1}"));
    assert!(session.enter(":run").text.contains("= 11"));
}

#[test]
fn breakpoints_and_watches_stop_a_run() {
    let mut session = session("l2", "let r = new 0\n:break print-n\n:watch r");
    assert!(
        session
            .enter("r := 0; print 1; r := 2; 3")
            .text
            .contains("Stopped at step 3, which used PRINT-N")
    );
    assert!(
        session
            .enter(":run")
            .text
            .contains("Stopped at step 5, which changed @0")
    );
    assert!(
        session
            .enter(":unbreak\n:goto 0\n:run")
            .text
            .ends_with("1\n- : int = 3        6 steps\n")
    );
}

#[test]
fn the_store_shows_aliases_and_garbage() {
    let text = session(
        "l2",
        "let a = new 1\nlet b = a\nnew 2\nlet c = array(2, new true)\nnew ()",
    )
    .enter(":store")
    .text;
    let lines: Vec<String> = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        lines,
        [
            "@0 : ref int ↦ 1 ← a and b (aliases)",
            "@1 : ref int ↦ 2 unreachable",
            "@2 : ref bool ↦ true",
            "@3 : array (ref bool) ↦ [@2, @2] ← c",
            "@4 : ref unit ↦ () unreachable"
        ]
    );
}

#[test]
fn each_language_keeps_its_own_state() {
    let mut session = session("l2", "let r = new 1\n:lang imp\nx := 2\n:lang l2");
    assert_eq!(session.enter("!r").text, "- : int = 1\n");
    assert!(session.enter(":lang imp\nx + 1").text.contains("- = 3"));
    let listed = session.enter(":lang").text;
    let (courses, textbooks) = listed.split_once("textbooks").unwrap();
    assert!(courses.contains("ssm2") && textbooks.contains("system-f"));
}

#[test]
fn the_limit_pauses_and_loses_nothing() {
    let mut session = session("l2", ":set limit 5");
    assert!(
        session
            .enter("for i = 1 to 3 do print i")
            .text
            .contains("Paused at step 5")
    );
    assert!(
        session
            .enter(":run")
            .text
            .ends_with("3\n- : unit = ()        10 steps\n")
    );
    assert!(
        session
            .enter("let r = new 1\nr := 2; array(10000001, 0)")
            .text
            .contains("paused at step 2")
    );
    assert!(session.enter(":store").text.contains("↦ 2"));
}

#[test]
fn overlapping_rules_are_offered_as_choices() {
    let mut session = session("examples/parallel.rules", "");
    assert!(
        session
            .enter(":step x := 1 || x := 2")
            .text
            .contains("There was a choice")
    );
    assert_eq!(session.enter(":back\n:next").text.lines().count(), 3);
    assert!(session.enter(":next 2\n:why").text.contains("─ PAR2"));
    assert!(
        session
            .enter(":run\n:goto 0\n:run")
            .text
            .ends_with("with {x ↦ 1}        3 steps\n")
    );
    assert!(
        session
            .enter("x := 1 || x := 2")
            .text
            .contains("There was a choice")
    );
}

#[test]
fn commands_go_by_any_unique_prefix() {
    repl(":s 1 + 2 + 3\n:b\n:r\n:t 1\n:sto\n:q\n1 +\n")
        .says(0, "- : int = 6        2 steps\nint\nThe store is empty.");
    repl(":e").says(1, "it could be `:env` or `:export`");
    repl(":stpe").says(1, "did you mean `:step`?");
}

#[test]
fn every_command_has_help_whose_example_works() {
    let listing = repl(":help").out;
    let mut commands: Vec<&str> = listing
        .split_whitespace()
        .filter_map(|word| word.strip_prefix(':'))
        .collect();
    commands.sort_unstable();
    assert_eq!(commands.len(), 36);
    let folder = Folder::new();
    std::fs::create_dir(folder.path().join("examples")).unwrap();
    folder.write(
        "examples/factorial.l2",
        crate::read("examples/factorial.l2"),
    );
    for command in commands {
        let help = repl(&format!(":help {command}")).out;
        let example = help
            .lines()
            .find_map(|line| line.strip_prefix("Example: "))
            .unwrap();
        let language = if help.contains("such as l0") || command == "check" {
            "l0"
        } else {
            "l2"
        };
        let output = folder.repl(&format!(
            ":load examples/factorial.l2\n:input 3\n:step 3\n{}{example}\n",
            if language == "l0" { ":lang l0\n" } else { "" }
        ));
        assert_eq!((output.code, &*output.err), (0, ""), "{example}");
    }
}

#[test]
fn a_script_is_gathered_into_entries() {
    assert_eq!(
        repl(
            "let x = 1\nin x + 1\nlet y = 2;;\n// a note\nlet z =\n  y in\nprint z;\nprint z\n:env"
        )
        .out,
        "- : int = 2\ny : int = 2\n2\n2\n- : unit = ()\ny : int = 2\n"
    );
    repl("1 +\n\n2\n").says(1, "- : int = 2");
    repl(":lang imp\nx := 1;\nx + 1\n").says(0, "- = 2");
    repl(":lang ssm\nPUSH 1\nINC\n").says(0, "- = 2");
    assert_eq!(
        repl(&crate::read("examples/sort.l2").replace("read ()", "2")).out,
        "2\n2\n- : unit = ()\n"
    );
}

#[test]
fn a_saved_script_rebuilds_the_session() {
    let sessions = [
        ":lang imp\nx := 5\n:lang l2\nlet a = array(0, 1)\nlet r = new (-3)\nprint 9\n:break OP*\n:set limit 77\n:step r := read () + !r; !r\n4\n:input 8\n:store @5 = true\n:step 2\n",
        ":step let x : int = 1 + 2 + 3\n",
        "let x = new 1\n:set types off\n",
        &format!(
            ":lang {}/examples/parallel.rules\n:config x := 1 || x := 2\n:next 2\n",
            crate::ROOT
        ),
        &format!(
            ":lang {}/examples/functions.rules\nlet rec f : int -> int = fn n : int => if n = 0 then 1 else f (n - 1)\n:step f 2\n",
            crate::ROOT
        ),
    ];
    for entries in sessions {
        let folder = Folder::new();
        let questions = format!(":help quit\n{EVERYTHING}:run\n:env\n:goto 0\n:lang imp\n:store\n");
        let answers =
            |output: crate::Output| output.out.split_once("Ctrl-D leaves").unwrap().1.to_owned();
        let original = answers(folder.repl(&format!("{entries}:save s.session\n{questions}")));
        assert_eq!(
            answers(folder.repl(&format!(":load s.session\n{questions}"))),
            original,
            "{}",
            folder.read("s.session")
        );
        assert_eq!(
            answers(folder.repl(&(folder.read("s.session") + &questions))),
            original
        );
    }
}

#[test]
fn a_script_of_format_1_still_loads() {
    repl(":load tests/formats/1.session\n:run\n:env")
        .says(0, "- : int = 42        6 steps\nr : ref int = @0\n");
}

#[test]
fn a_quiz_takes_rules_or_configurations_and_leaves_the_session_alone() {
    let mut session = session("l2", "let r = new 1\n:step 1 + 2 + 3");
    let before = session.enter(EVERYTHING);
    session.enter(":quiz r := !r + 1; !r");
    assert!(
        session
            .enter("deref1, op1, atr2, seq")
            .text
            .starts_with("Right.")
    );
    assert!(session.enter("OP9").refused);
    assert!(session.enter("?").text.contains("`1 + 1`"));
    assert!(
        session
            .enter("@0 := 2; !@0 by SEQ, ATR2, OP+")
            .text
            .starts_with("Right.")
    );
    assert!(
        session
            .enter("(); !@0")
            .text
            .contains("the store was not updated")
    );
    assert!(
        session
            .enter(":skip\n:skip\nSEQ1\nSEQ1")
            .text
            .ends_with("Score: 2 of 5 steps right, 1 with a hint or a second try.\n")
    );
    assert_eq!(session.enter(EVERYTHING), before);
}
