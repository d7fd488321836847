//! Flags, JSON and exit codes: what programs written against the command line rely on.

use std::path::Path;

use serde_json::json;

use crate::{ROOT, run, run_in};

#[test]
fn json_has_the_promised_fields() {
    let line = |arguments: &[&str]| run(&[arguments, &["--format", "json"]].concat()).last_json();
    let state = json!({ "store": { "@0": "[7, 7]" }, "in": [], "out": ["4"] });
    assert_eq!(
        line(&["run", "-e", "print (read ()); array(2, 7)", "--input", "4"]),
        json!({ "status": "value", "steps": 4, "term": "@0", "state": state })
    );
    assert_eq!(line(&["type", "-e", "new 1"]), json!({ "type": "ref int" }));
    assert_eq!(
        line(&["compile", "--lang", "l0", "-e", "succ 0"]),
        json!({ "code": "[PUSH 0; INC]" })
    );
    let big = line(&["bigstep", "--lang", "l0", "-e", "pred 2"]);
    assert_eq!(
        (
            &big["value"],
            &big["derivation"]["rule"],
            &big["derivation"]["premises"][0]["rule"]
        ),
        (&json!("succ 0"), &json!("B-PredSucc"), &json!("B-Value"))
    );
    let graph = line(&[
        "graph",
        "--lang",
        "tests/cases/rules/l1-any-order.rules",
        "--store",
        "l=0",
        "-e",
        "(l := 1; 0) + (l := 2; 0)",
    ]);
    assert_eq!(graph["finals"].as_array().unwrap().len(), 2);
    assert_eq!(
        line(&["run", "--lang", "ssm2", "-e", "INT 1"])["state"],
        json!({ "stack": ["1"], "env": {}, "dump": [] })
    );
    let refusal = line(&["run", "-e", "1 +\n  é + true"]);
    assert_eq!(
        (
            &refusal["status"],
            &refusal["kind"],
            &refusal["line"],
            &refusal["column"]
        ),
        (&json!("refused"), &json!("type"), &json!(2), &json!(3))
    );
}

#[test]
fn exit_codes_name_the_outcome() {
    run(&["run", "-e", "1 +"]).says(1, "expected an expression");
    run(&["run", "-e", "1 + true"]).says(1, "T-OP+ wants `int` here, but this has type `bool`");
    run(&["run", "-e", "1 + true", "--untyped"])
        .says(3, "OP+ needs an integer on the right, and `true` is none");
    run(&["run", "-e", "1 / 0"]).says(3, "raised by rule OP/ZERO");
    run(&["run", "-e", "1 + raise"]).says(3, "raised by the program itself");
    run(&["run", "-e", "1 / 0", "--lang", "l2-core"]).says(3, "division by zero");
    run(&["run", "-e", "read ()"]).says(3, "there is no input");
    run(&["run", "examples/factorail.l2"]).says(2, "did you mean `examples/factorial.l2`");
    run(&["run", "-e", "1", "--lang", "imq"]).says(2, "did you mean `imp`");
    run(&["run", "-e", "1", "--format", "html"]).says(2, "cannot write html");
    run(&["type", "-e", "1", "--lang", "imp"]).says(2, "imp has no types");
    run(&["run"]).says(2, "this command needs a program");
    run(&["tarce"]).says(2, "did you mean `trace`");
    run(&["bigstep", "--lang", "l0", "--untyped", "-e", "succ true"]).says(3, "B-Succ needs");
}

#[test]
fn exactly_n_steps_fit_in_a_limit_of_n() {
    for command in ["run", "trace"] {
        assert_eq!(
            run(&[command, "-e", "1 + 2 + 3", "--max-steps", "2"]).code,
            0
        );
        run(&[command, "-e", "1 + 2 + 3", "--max-steps", "1"]).says(4, "limit of 1 step");
    }
    run(&["trace", "-e", "while true do ()"]).says(4, "10,000 steps");
}

#[test]
fn standard_input_is_read_as_it_is_needed() {
    let with = |arguments: &[&str], input: &str| run_in(Path::new(ROOT), arguments, input);
    assert_eq!(
        with(&["run", "-e", "read () - read ()"], "5\n\n-2 oops\n").code,
        2
    );
    assert_eq!(
        with(&["run", "-e", "read () - read ()"], "5 -2\noops\n").out,
        "7\n"
    );
    assert_eq!(
        with(&["trace", "-e", "read ()", "--format", "json"], "5 6").json()[0]["state"]["in"],
        json!(["5"])
    );
    with(&["trace", "-e", "(); read ()", "--max-steps", "1"], "5").says(4, "limit of 1 step");
    assert_eq!(with(&["run", "-"], "6 * 7").out, "42\n");
    with(&["run", "-e", "read ()", "--input", ""], "5").says(3, "no input");
}

#[test]
fn results_and_diagnostics_keep_to_their_streams() {
    let output = run(&["run", "-e", "print 1; raise"]);
    assert!(
        output.out == "1\n" && output.err.starts_with("Exception"),
        "{output:?}"
    );
}

#[test]
fn colour_marks_without_changing_the_text() {
    let trace = |color| run(&["trace", "-e", "(1 + 2) * !(new 3)", "--color", color]).out;
    let plain = trace("auto");
    let painted = trace("always");
    assert!(
        !plain.contains('\u{1b}') && painted.contains("48;5;228") && painted.contains("48;5;157")
    );
    assert_eq!(anstream::adapter::strip_str(&painted).to_string(), plain);
}

#[test]
fn ascii_is_ascii_for_every_language() {
    for language in crate::LANGUAGES {
        let script = ":rules\n:syntax\n:help\n:help config\n:quiz\n?\n:skip\n:quit\n1 + (\n";
        let output = run_in(Path::new(ROOT), &["--ascii", "--lang", language], script);
        assert!(
            output.out.len() > 1000 && output.out.is_ascii() && output.err.is_ascii(),
            "{output:?}"
        );
    }
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        run(&["completions", shell]).says(0, "bigstep");
    }
}

#[test]
fn a_deep_big_step_shares_its_premises() {
    let program = format!("{}300", "pred ".repeat(300));
    run(&["bigstep", "--lang", "l0", "-e", &program, "--format", "dot"]).says(0, "B-PredSucc");
}
