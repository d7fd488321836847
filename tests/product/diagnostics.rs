//! Snapshots that pair each mistake with its message.

use smallstep::{Language, Session};

/// Each entry, and what a fresh session of the language answers.
fn answers(language: &str, entries: &[&str]) -> String {
    let language = Language::load(language).unwrap();
    entries
        .iter()
        .map(|entry| {
            format!(
                "> {}\n{}\n",
                entry.replace('\n', "\n> "),
                Session::new(&language).enter(entry).text
            )
        })
        .collect()
}

#[test]
fn syntax_errors() {
    snapshot!(answers(
        "l2",
        &[
            "1 +",
            "(1 + 2",
            "1 + 2)",
            "1 $ 2",
            "(* open",
            "let in = 1 in 2",
            "let x : integer = 1 in x",
            "array(1)",
            "1 2",
            "⟨1, {@0 ↦ 1 + 1}⟩",
        ]
    ));
}

#[test]
fn habits() {
    snapshot!(answers(
        "l2",
        &[
            "let r = new 1 in r + 1",
            "let x = 1 in x := 2",
            "let r = new 1 in r = 2; !r",
            "let r = new 1 in !r := 2",
            "if true then print 1",
            "if true then print 1; print 2",
            "let x = 1 x + 1",
            "let x = 1; x + 1",
            "while true do print 1; print 2 done",
            "while true do print 1; done",
            "while true do () done",
            "while true do (print 1); (print 2) done",
            "begin print 1; 2 end",
            "let total = 1 in totl",
            "whlie true do ()",
            "if true than 1 else 2",
            "1 < 2 < 3",
            "(let x = 1 in x) + x",
            "(let x = 1 in x); x",
            "try 1 catch 2",
            "let a = array(1, 0) in a[0] = 1; ()",
        ]
    ));
}

#[test]
fn type_errors() {
    snapshot!(answers(
        "l2",
        &[
            "if true then 1 else false",
            "let x : bool = 3 in x",
            "!@5",
            "let r = new raise in r := r",
            ":derive let x = 1 in x + true",
        ]
    ));
}

#[test]
fn other_languages() {
    snapshot!(
        [
            answers(
                "l1",
                &[
                    "l := 1",
                    ":store l = 0\nl + 1",
                    ":store l = 0\n!l - 1",
                    ":store l = 0\nl = 1",
                    ":store l = true"
                ]
            ),
            answers(
                "imp",
                &[
                    "x := True",
                    "x = 1; Skip",
                    "if x then Skip else Skip",
                    "while x < 3 do Skip",
                    "x + 1"
                ]
            ),
            answers(
                "l0",
                &["succ true", "pred x", ":compile if iszero 0 then 1 else 0"]
            ),
            answers(
                "ssm",
                &[
                    "[POP]",
                    "[JUMP 2; POP]",
                    "[PUSH 1; PUSH 2]",
                    "[PUSH]",
                    "[PSUH 1]"
                ]
            ),
            answers(
                "ssm2",
                &["[BOOL true; INC]", "[INT 1; INT 2; APPLY]", "[VAR x]"]
            ),
        ]
        .concat()
    );
}

#[test]
fn every_why() {
    snapshot!(answers(
        "l2-core",
        &[
            ":step (1 + 2) + (3 + 4)\n:back\n:why\n:why OP2\n:why op+\n:why OP≥TRUE\n:why T-IF\n:why OP3",
            ":config if true then 1 + 2 else 0\n:why OP+",
            ":set types off\nprint (1 + true)\n:why PRINT",
            "7 % 0",
            ":step new 1 := read ()\n:why",
            "let first = 1\nlet second = new true\n:derive let third = () in if !second then first else 0",
        ]
    ));
}

#[test]
fn a_body_that_a_semicolon_has_ended_gets_a_warning() {
    let warns = |language, program| answers(language, &[program]).contains("Warning");
    snapshot!(answers(
        "l2",
        &["let i = new 3 in\nwhile !i < 2 do\n  print !i;\n  i := !i + 1"]
    ));
    assert!(warns("l2", "for i = 1 to 2 do\n\tprint i;\n\tprint 0"));
    assert!(warns("l2", "if true then ()\nelse\n  print 1;\n  print 2"));
    assert!(warns(
        "imp",
        "while False do x := 1;\n               y := 2"
    ));
    assert!(!warns("l2", "while false do\n  print 1;\nprint 2"));
    assert!(!warns("l2", "while false do (\n  print 1;\n  print 2)"));
    assert!(!warns("l2", "let x = 1 in\n  print x;\n  print x"));
    assert!(!warns(
        "l2",
        "let x = 1 in\n  while false do ();\n  print x"
    ));
}

#[test]
fn a_stuck_term_names_the_input_and_the_output_in_whole_words() {
    let rules = "language buffers extends l2-core

syntax
  e ::= ... | last | quiet

rules
  ------ LAST
  last, sigma, in, n :: out --> n, sigma, in, out

  ------ QUIET
  quiet, sigma, [], out --> (), sigma, [], out
";
    let mut session = Session::new(&Language::from_rules(rules).unwrap());
    session.enter(":set types off");
    session.enter(":input 1");
    for (entry, place) in [("last", "first in the output"), ("quiet", "as the input")] {
        let answer = session.enter(entry).text;
        assert!(answer.contains(place), "{answer}");
    }
}
