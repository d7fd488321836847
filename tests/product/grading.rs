//! `grade` and `exercise`.

use serde_json::{Value, json};

use crate::{Folder, LANGUAGES, run};

fn graded(trace: &str, flags: &[&str]) -> Value {
    Folder::new()
        .write("t.txt", trace)
        .run(&[&["grade", "t.txt", "--format", "json"], flags].concat())
        .last_json()
}

#[test]
fn each_named_mistake() {
    let traces = [
        ("several-steps", "1 + 2 + 3\n--> 6"),
        ("wrong-order", "(1 + 2) * (3 + 4)\n--> (1 + 2) * 7"),
        ("not-updated", "@0 := 2, {@0 |-> 1}\n--> ()"),
        ("not-updated", "print 2\n--> (), {}, [], []"),
        ("wrong-state", "new 1\n--> @0, {@0 |-> 2}"),
        ("wrong-rule", "if true then 1 else 2\n--> 1 by IF2"),
        ("incomplete-chain", "1 + 2 + 3\n--> 3 + 3 by OP+"),
        ("stopped-early", "1 + 2 + 3\n--> 3 + 3"),
        ("past-the-end", "1 + 2\n--> 3\n--> 3"),
        ("wrong-term", "1 + 2\n--> 4"),
        ("not-reached", "1 + 2 + 3\n-->* 7"),
        ("unreadable", "1 + 2\n--> 3 +"),
    ];
    let report = |&(code, trace): &(&str, &str)| {
        assert_eq!(graded(trace, &[])["mistake"], code, "{trace}");
        let output = Folder::new().write("t.txt", trace).run(&["grade", "t.txt"]);
        assert_eq!(output.code, 1);
        output.out.split("file ").next().unwrap().to_owned()
    };
    snapshot!(traces.iter().map(report).collect::<String>());
}

#[test]
fn the_way_of_writing_makes_no_difference() {
    let traces = [
        "1. ((1)+2)×3\n2. -> {3*3} by op+, op1\n3. →9 by OP*",
        "0  <1 + 2,\n   {}>\n1 ⟶ 3\n     by OP+   // done",
        "1 + 2 + 3 -->\n3 + 3 -->\n6",
        "1 + 2 + 3 --> 3 + 3 --> 6",
        "!(new (new 1))\n--> !(new @7), {@7 -> 1}\n--> !@3, {@3 = @7, @7 = 1}\n--> @7",
        "if new 1 = new 2 then 2 else 3, {}\n-->* if false then 2 else 3, {@9 ↦ 1, @4 ↦ 2}\n--> 3",
        "let by = 1 in by + by\n--> 1 + 1 by E-LET2\n-->* 2",
        "read ()",
        &crate::read("tests/formats/1.trace"),
    ];
    for trace in traces {
        assert_eq!(graded(trace, &[])["correct"], true, "{trace}");
    }
    assert_eq!(
        graded(
            "new 1 = new 1\n--> @5 = new 1, {@5 ↦ 1}\n--> @5 = @5, {@5 ↦ 1}",
            &[]
        )["line"],
        3
    );
    assert_eq!(graded("!@0, {@0 ↦ 1}\n--> 1, {@1 ↦ 1}", &[])["line"], 2);
}

#[test]
fn where_rules_overlap_any_step_is_right() {
    let flags = [
        "--lang",
        &format!("{}/examples/parallel.rules", crate::ROOT),
    ];
    assert_eq!(
        graded(
            "x := 1 || x := 2\n--> x := 1 || Skip, {x ↦ 2} by PAR2, ATRIB2\n-->* Skip, {x ↦ 1}",
            &flags
        )["correct"],
        true
    );
    assert_eq!(
        graded(
            "x := 1 || x := 2\n-->* x := 1 || Skip, {x ↦ 2}\n-->* Skip, {x ↦ 1}",
            &flags
        )["steps_right"],
        3
    );
}

#[test]
fn one_bad_file_does_not_stop_a_class() {
    let folder = Folder::new();
    folder
        .write("p.imp", "x := 1 + 1")
        .write("good.txt", "x := 1 + 1\n--> x := 2\n--> Skip, {x ↦ 2}")
        .write("other.txt", "Skip")
        .write("empty.txt", "");
    folder
        .write("binary.txt", [0, 1, 2, 0, 0, 9])
        .write("huge.txt", vec![b' '; 17 << 20])
        .write("late.txt", "x := 1 + 1\n--> x := 2\n--> Skip");
    let files = [
        "other.txt",
        "binary.txt",
        "huge.txt",
        "none.txt",
        "empty.txt",
        "late.txt",
        "good.txt",
    ];
    let output = folder.run(
        &[
            &["grade", "--program", "p.imp", "--format", "json"],
            &files[..],
        ]
        .concat(),
    );
    let lines = output.json();
    assert_eq!(
        (
            output.code,
            lines.iter().filter(|line| line["correct"] == false).count()
        ),
        (2, 6)
    );
    assert_eq!(
        (
            &lines[0]["mistake"],
            &lines[5]["line"],
            &lines[5]["steps_right"]
        ),
        (&json!("other-start"), &json!(3), &json!(1))
    );
    assert_eq!(
        lines[6],
        json!({ "file": "good.txt", "correct": true, "steps_right": 2, "score": 1, "review": false })
    );
    folder
        .run(&["grade", "--program", "p.imp", "late.txt", "good.txt"])
        .says(1, "1 of 2 correct");
    assert_eq!(
        graded("while true do ()\n-->* ()", &[])["mistake"],
        "not-reached"
    );
}

#[test]
fn problems_are_distinct_and_their_keys_pass() {
    let own = [
        format!("{}/examples/parallel.rules", crate::ROOT),
        format!("{}/examples/functions.rules", crate::ROOT),
    ];
    for language in LANGUAGES.into_iter().chain(own.iter().map(String::as_str)) {
        let folder = Folder::new();
        let flags = [
            "exercise", "--lang", language, "--steps", "5", "--count", "8", "--seed", "3",
        ];
        let output = folder.run(&[&flags[..], &["--key", "key.txt", "--format", "json"]].concat());
        let mut programs: Vec<String> = output
            .json()
            .iter()
            .map(|problem| problem["program"].as_str().unwrap().to_owned())
            .collect();
        for program in &programs {
            assert_eq!(
                run(&["run", "--lang", language, "-e", program, "--format", "json"]).last_json()["steps"],
                5,
                "{program}"
            );
        }
        programs.sort();
        programs.dedup();
        assert_eq!(programs.len(), 8, "{language}: {output:?}");
        folder.write("all.txt", folder.run(&flags).out);
        for grade in folder
            .run(&[
                "grade", "key.txt", "all.txt", "--lang", language, "--format", "json",
            ])
            .json()
        {
            assert_eq!(
                (&grade["correct"], &grade["steps_right"]),
                (&json!(true), &json!(40)),
                "{language}"
            );
        }
    }
}

#[test]
fn long_problems_are_found_too() {
    for language in LANGUAGES {
        let problems = run(&[
            "exercise", "--lang", language, "--steps", "30", "--count", "2", "--format", "json",
        ])
        .json();
        assert!(
            problems.len() == 2 && problems.iter().all(|problem| problem["steps"] == 30),
            "{language}"
        );
    }
}

#[test]
fn problems_use_the_chosen_rules_or_say_that_none_does() {
    for (language, rules) in [
        ("l2", "E-WHILE,ATR1"),
        ("l2", "TRY-CATCH,INDEX-OUT"),
        ("imp", "AND3,SUB3"),
        ("ssm", "JMPIFZERO1"),
        ("ssm2", "RETURN,VAR"),
    ] {
        let problems = run(&[
            "exercise", "--lang", language, "--rules", rules, "--count", "3", "--format", "json",
        ])
        .json();
        assert_eq!(problems.len(), 3, "{rules}");
        assert!(problems.iter().all(|problem| {
            rules
                .split(',')
                .all(|rule| problem["answer"].as_str().unwrap().contains(rule))
        }));
    }
    run(&[
        "exercise",
        "--lang",
        "l0",
        "--rules",
        "E-IfTrue,E-PredZero",
        "--steps",
        "1",
    ])
    .says(
        1,
        "no problem of 1 step that uses E-IfTrue and E-PredZero could be found",
    );
}

#[test]
fn a_partial_chain_needs_review_only_where_no_names_were_asked_for() {
    let trace = "1 + 2 + 3\n--> 3 + 3 by OP+\n--> 6 by OP+";
    assert_eq!(graded(trace, &[])["review"], true);
    assert_eq!(graded(trace, &["--strict"])["review"], false);
}
