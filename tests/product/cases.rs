//! The expected traces of an independent stepper, and every example.

use serde_json::Value;
use smallstep::Language;

use crate::{files_in, read, run};

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn check(language: &Language, case: &Value) {
    let store = case["state"]["store"].as_object().map(|cells| {
        cells
            .iter()
            .map(|(key, value)| format!("{key}={}", text(value)))
            .collect::<Vec<_>>()
            .join(", ")
    });
    let input = case["state"]["in"]
        .as_array()
        .map(|numbers| numbers.iter().map(text).collect::<Vec<_>>().join(" "));
    let mut flags = vec![
        "--lang",
        text(&case["lang"]),
        "--format",
        "json",
        "-e",
        text(&case["program"]),
    ];
    flags.extend(store.iter().flat_map(|cells| ["--store", cells]));
    flags.extend(input.iter().flat_map(|numbers| ["--input", numbers]));
    let command = |words: &[&str]| run(&[words, &flags].concat());
    let context = text(&case["program"]);

    let traced = command(&[
        "trace",
        "--untyped",
        "--max-steps",
        &case["max_steps"].to_string(),
    ]);
    let lines = traced.json();
    let steps = case["steps"].as_array().unwrap();
    assert_eq!(
        (lines.len(), &lines[0]["state"]),
        (steps.len() + 2, &case["state"]),
        "{context}"
    );
    for (line, step) in lines[1..].iter().zip(steps) {
        assert_eq!(
            (&line["rules"], &line["state"]),
            (&step["rules"], &step["state"]),
            "{context}"
        );
        assert_eq!(
            language.parse(text(&line["term"])).unwrap(),
            language.parse(text(&step["term"])).unwrap(),
            "{context}"
        );
    }
    let code = match text(&case["status"]) {
        "value" => 0,
        "limit" => 4,
        _ => 3,
    };
    assert_eq!(
        (&traced.last_json()["status"], traced.code),
        (&case["status"], code),
        "{context}"
    );
    if let Some(expected) = case.get("type") {
        let typed = command(&["type"]).last_json();
        assert_eq!(
            (&typed["type"], typed["kind"] == "type"),
            (expected, expected.is_null()),
            "{context}"
        );
    }
    if let Some(expected) = case.get("code") {
        assert_eq!(
            &command(&["compile", "--untyped"]).last_json()["code"],
            expected,
            "{context}"
        );
    }
}

#[test]
fn every_case_agrees() {
    let mut count = 0;
    for file in files_in("tests/cases") {
        let cases: Vec<Value> = read(&file)
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect();
        let language = Language::load(text(&cases[0]["lang"])).unwrap();
        for case in cases.iter() {
            check(&language, case);
        }
        count += cases.len();
    }
    assert_eq!(count, 382);
}

#[test]
fn every_example_runs() {
    let examples: [(&str, &[&str], &str); 28] = [
        ("adder.closures", &["--lang", "closures"], "3\n"),
        ("aliasing.l2", &[], "9\n"),
        ("bubble.l2", &[], "1\n3\n7\n9\n()\n"),
        ("church.lambda", &["--lang", "lambda"], "λy. y\n"),
        ("closure.fun", &[], "11\n"),
        ("closure.ssm2", &[], "42\n"),
        ("countdown.ssm", &[], "1\n"),
        ("escape.control", &["--lang", "control"], "6\n"),
        ("exception.fun", &[], "(just 2, nothing)\n"),
        ("factorial.l2", &["--input", "5"], "120\n"),
        ("fibonacci.ssm2", &[], "5\n"),
        ("fold.fun", &[], "(10, 4 :: 3 :: 2 :: 1 :: nil)\n"),
        ("gcd.imp", &[], "Skip\n{a ↦ 6, b ↦ 6}\n"),
        ("identity.let-poly", &["--lang", "let-poly"], "1\n"),
        (
            "lost-update.par",
            &["--lang", "examples/parallel.rules"],
            "Skip\n{x ↦ 2}\n",
        ),
        (
            "map.fun",
            &[],
            "(1 :: 4 :: 9 :: nil, false :: true :: false :: nil)\n",
        ),
        (
            "numbers.l0",
            &[],
            "succ (succ 0)    (* 2 *)\ntrue\nsucc (succ 0)    (* 2 *)\n",
        ),
        ("order.l2", &[], "1\n2\n3\nfalse\n"),
        ("point.records", &["--lang", "records"], "3\n"),
        ("power.while", &["--lang", "while-big"], "{k ↦ 4, p ↦ 8}\n"),
        (
            "primes.imp",
            &[],
            "Skip\n{candidate ↦ 8, count ↦ 4, divisor ↦ 3, largest ↦ 7, limit ↦ 7, prime ↦ 1, remainder ↦ 1}\n",
        ),
        ("recover.l2", &[], "-12\n-1\n12\n()\n"),
        ("shadowing.l2", &[], "5\ntrue\n"),
        (
            "sort.l2",
            &["--input", "5 30 -1 40 20 30"],
            "-1\n20\n30\n30\n40\n()\n",
        ),
        ("sum.l1", &[], "skip\n{k ↦ 0, s ↦ 10}\n"),
        ("sum.ssm2", &[], "55\n"),
        (
            "twice.fun",
            &["--lang", "examples/functions.rules"],
            "720\n",
        ),
        ("twice.system-f", &["--lang", "system-f"], "7\n"),
    ];
    let paths = examples.map(|(name, ..)| format!("examples/{name}"));
    assert_eq!(
        files_in("examples")
            .into_iter()
            .filter(|file| !file.ends_with(".rules"))
            .collect::<Vec<_>>(),
        paths
    );
    for (path, (_, flags, expected)) in paths.iter().zip(examples) {
        let output = run(&[&["run", path], flags].concat());
        assert_eq!(
            (output.code, &*output.out, &*output.err),
            (0, expected, ""),
            "{path}"
        );
    }
}

/// The cases have no file for ssm2, so each of its rules has a line here.
#[test]
fn every_rule_of_ssm2_does_what_its_page_says() {
    let programs = [
        ("[INT 1; PUSH 2; POP; COPY; ADD; INC; INC; DEC; INV]", "-3"),
        (
            "[INT 0; JMPIFZERO 1; POP; INT 1; JMPIFZERO 9; JUMP 1; POP; INT 7]",
            "7",
        ),
        (
            "[BOOL true; JMPIFTRUE 1; POP; bool false; JMPIFTRUE 9; INT 7]",
            "7",
        ),
        ("[INT 1; INT 2; GT]", "true"),
        ("[INT 2; INT 1; GT]", "false"),
        (
            "[INT 2; INT 2; EQ; BOOL false; EQ; NOT; BOOL true; AND]",
            "true",
        ),
        ("[INT 1; CLOS({y ↦ 5}, x, [VAR x; VAR y; ADD]); APPLY]", "6"),
        (
            "[INT 3; FUN(x, [FUN(y, [VAR x])]); APPLY]",
            "CLOS({x ↦ 3}, y, [VAR x])",
        ),
        (
            "[INT 3; RFUN(f, x, [VAR f]); APPLY]",
            "RCLOS({}, f, x, [VAR f])",
        ),
    ];
    let language = Language::load("ssm2").unwrap();
    let mut used = Vec::new();
    for (program, result) in programs {
        assert_eq!(
            run(&["run", "--lang", "ssm2", "-e", program]).out.trim(),
            result,
            "{program}"
        );
        let mut steps = language.parse(program).unwrap().start();
        used.extend(std::iter::from_fn(|| steps.step().unwrap()).flatten());
    }
    for rule in run(&["rules", "--lang", "ssm2", "--format", "json"]).json() {
        assert!(
            used.iter().any(|name| *name == rule["rule"])
                || text(&rule["rule"]).starts_with("equal("),
            "{rule}"
        );
    }
    run(&["run", "--lang", "ssm2", "-e", "[INT 1; BOOL true; EQ]"])
        .says(3, "`equal(true, 1)`, which no equation defines");
}

#[test]
fn other_spellings_and_whole_configurations_read_alike() {
    let alike = [
        ("l2", "while (!@0 > 0) {skip;}", "while !@0 > 0 do ()"),
        (
            "l2",
            "let a : int ref array = x in -a",
            "let a : array (ref int) = x in 0 - a",
        ),
        ("l2", "!a[i] := 1 div 2 /* c */ // d", "(!a)[i] := (1 / 2)"),
        ("l2", "print x + 1 ≠ ℓ0", "((print x) + 1) <> @0"),
        (
            "l2",
            "<1 > 2, {@0 -> [1, 2]}, [3]>",
            "⟨1 > 2, {@0 ↦ [1, 2]}, [3], []⟩",
        ),
        ("l1", "(l := !l + 1, {l = 3})", "l := !l + 1, {l |-> 3}"),
        (
            "imp",
            "if ~x <= 1 && TRUE then skip else x := -x",
            "if (¬(x ≤ 1)) ∧ True then Skip else x := 0 - x",
        ),
        ("l0", "if (True, 2, 0)", "if true then succ succ 0 else 0"),
        ("ssm", "int 1 :: inc :: []", "PUSH 1\nINC"),
    ];
    for (name, one, other) in alike {
        let language = Language::load(name).unwrap();
        assert_eq!(language.parse(one).unwrap(), language.parse(other).unwrap());
    }
    let l2 = Language::load("l2").unwrap();
    assert_ne!(
        l2.parse("(a[0]) := 1").unwrap(),
        l2.parse("a[0] := 1").unwrap()
    );
}
