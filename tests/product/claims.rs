//! Claims: their verdicts, how a counterexample is told, and the mistakes that one can make in writing them.

use serde_json::{Value, json};

use crate::{Folder, Output, read, repl, run};

fn check(language: &str, claim: &str) -> Output {
    run(&["check", "--lang", language, "-e", claim, "--cases", "300"])
}

fn report(language: &str, claim: &str) -> Value {
    run(&[
        "check", "--lang", language, "-e", claim, "--cases", "300", "--format", "json",
    ])
    .last_json()
}

/// The benchmark does the same on ten seeds.
#[test]
fn each_case_gets_its_verdict() {
    for line in read("tests/cases/checking/claims.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [language, claim] = ["lang", "claim"].map(|field| case[field].as_str().unwrap());
        let output = run(&["check", "--lang", language, "-e", claim, "--format", "json"]);
        let (report, fails) = (output.last_json(), case["verdict"] == "fails");
        assert_eq!(
            (
                &report["theorem"],
                &report["verdict"],
                output.code,
                report["witness"].is_object()
            ),
            (&json!("claim"), &case["verdict"], i32::from(fails), fails),
            "{claim}: {report}"
        );
    }
}

#[test]
fn a_counterexample_is_small_and_told_part_by_part() {
    let claims = [
        ("l0", "e ↛   implies   e ∈ v"),
        ("l0", "e ⟶ e'   ⊢ e' : T   implies   ⊢ e : T"),
        ("l0", "⊢ e : T   implies   e ⟶* true   or   e ↛"),
        ("l1", "e1 op e2 ≃ e2 op e1"),
        ("imp", "x := E; x := E ≃ x := E"),
        ("imp", "⟨k := k * k, σ⟩ ⇓ σ'   σ'(k) = 49   implies   ⊥"),
        ("imp", "while k <= 3 do k := k + 1 ~= k := 4"),
        ("imp", "n1 - n2 = n2 - n1"),
        ("l2", "⊢ e : T   ⊢ e : T'   implies   T = T'"),
        ("while-big", "c1; c2 ≃ c2; c1"),
    ];
    let mut told = String::new();
    for (language, claim) in claims {
        let output = check(language, claim);
        assert_eq!((output.code, output.err.as_str()), (1, ""), "{claim}");
        told += &format!("{language}> {claim}\n{}\n", output.out);
    }
    snapshot!(told);
    assert_eq!(
        report("l0", "e ↛   implies   e ∈ v")["witness"],
        json!({ "e": "succ true" })
    );
}

#[test]
fn stores_are_compared_up_to_locations_and_without_garbage() {
    for (claim, verdict) in [
        ("new 1; new 2 ≃ new 2", "untested"),
        ("let a = new 1 in new 2 ≃ new 2", "holds"),
        ("let a = new 1 in new 2 ≃ new 1", "fails"),
        ("l := 1; l := 2 ≃ l := 2", "holds"),
        ("l := 1 ≃ l := 2", "fails"),
        ("print 1; print 2 ≃ print 2; print 1", "fails"),
        ("let a = read () in 0 ≃ 0", "fails"),
        ("while true do () ≃ while 1 < 2 do ()", "holds"),
        ("while true do () ≃ ()", "fails"),
    ] {
        assert_eq!(report("l2", claim)["verdict"], verdict, "{claim}");
    }
}

#[test]
fn what_no_case_shows_is_untested_and_says_why() {
    let claims = [
        (
            "l0",
            "e ∈ v   e ⟶ e'   implies   e' ∈ v",
            "`e ⟶ e'` was never met",
        ),
        ("l0", "0 ≃ true", "never closed programs, with one type"),
        (
            "l0",
            "e ⟶ e'   implies   succ e1 ⟶ e",
            "no value was found for `e1`",
        ),
        (
            "imp",
            "while True do k := k + 1 ≃ Skip",
            "only met the limit of steps",
        ),
        (
            "imp",
            "while True do k := k + 1 ≃ while True do k := k + 2",
            "met a limit",
        ),
        (
            "fun",
            "fn a => a + 1 ≃ fn a => a + 2",
            "functions, which are not compared",
        ),
        ("imp", "C1 ≃ C2   implies   C1 = C2", "in only some states"),
    ];
    for (language, claim, reason) in claims {
        let output = check(language, claim);
        output.says(0, "claim: untested");
        output.says(0, reason);
    }
}

#[test]
fn a_claim_may_range_over_contexts_and_guess_what_no_rule_finds() {
    for (language, claim, verdict) in [
        ("l0", "e ∈ v   implies   if e1 then e else e ⟶ e", "holds"),
        ("l0", "e ∈ v   implies   succ e1 = e", "fails"),
        ("lambda", "t ⟶ t'   E[t] ↛   implies   ⊥", "holds"),
        ("lambda", "t ↛   E[t] ⟶ t'   implies   ⊥", "fails"),
        ("imp", "C1 ≃ C2   implies   C1; C ≃ C2; C", "holds"),
        (
            "ssm",
            "code, stack ⟶ code1, stack1   implies   length(code1) < length(code)",
            "holds",
        ),
    ] {
        let report = report(language, claim);
        assert_eq!(report["verdict"], verdict, "{claim}: {report}");
    }
}

#[test]
fn a_metavariable_that_is_only_below_the_bar_is_pointed_out() {
    check("l0", "e ∈ v   implies   e1 ⟶ e")
        .says(0, "`e1` is only in the conclusion, so some value");
}

#[test]
fn fewer_spaces_do_where_there_is_one_reading() {
    check("l0", "e --> e1 e --> e2 implies e1 = e2")
        .says(0, "read as `e ⟶ e1   e ⟶ e2   implies   e1 = e2`");
    check("l0", "|- e : T implies e in v or e --> e'").says(0, "no counterexample");
    check("l0", "e --> e1, e --> e2 implies e1 = e2").says(0, "no counterexample");
}

#[test]
fn each_mistake_gets_its_cause_in_both_languages() {
    let mistakes = [
        ("l0", "t ⟶ t'   implies   t ∈ v"),
        ("l0", "e ⟶ e'   implies"),
        ("l0", "e ∈ v   implies   e ↛   implies   e ∈ v"),
        ("l0", "forall e. e ∈ v   implies   e ↛"),
        ("l0", "if e ∈ v then e ↛"),
        ("l0", "e ∈ v   or   e ↛   implies   ⊥"),
        ("l0", "e ∈ v   implies   e ↛ e'"),
        ("l2", "e ∈ value   implies   ⊥"),
        ("l2", "e ⟶* e'   implies   ⊥"),
        ("imp", "c1; c2 ≃ c2; c1"),
        ("imp", "⟨C, σ⟩ ≃ ⟨Skip, σ⟩"),
        ("records", "{f = v, ...} ↛"),
    ];
    let mut told = String::new();
    for (language, claim) in mistakes {
        let [english, portuguese] = ["en", "pt-BR"]
            .map(|locale| run(&["check", "--lang", language, "-e", claim, "--locale", locale]));
        assert_eq!((english.code, english.out.as_str()), (1, ""), "{claim}");
        assert_ne!(english.err.lines().next(), portuguese.err.lines().next());
        told += &format!("{}\n", english.err);
    }
    snapshot!(told);
}

const CLAIMS: &str = "language mine extends l0\nclaims\n  |- e : T\n  --- my-progress\n  e in v\n  or e --> e'\n\n  \
    e -/->\n  --- all-are-values\n  e in v\n";

#[test]
fn the_claims_of_a_file_are_tested_by_name_and_after_the_theorems() {
    let folder = Folder::new();
    folder
        .write("mine.rules", CLAIMS)
        .write("more.rules", "language more extends \"mine.rules\"\n");
    let names = |language: &str, names: &[&str]| {
        let arguments = [
            &[
                "check", "--lang", language, "--cases", "10", "--format", "json",
            ],
            names,
        ]
        .concat();
        let told = |report: &Value| {
            format!("{} {}", report["theorem"], report["verdict"]).replace('"', "")
        };
        folder
            .run(&arguments)
            .json()
            .iter()
            .map(told)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        names("mine.rules", &[])[9..],
        ["my-progress holds", "all-are-values fails"]
    );
    assert_eq!(names("more.rules", &["my-progress"]), ["my-progress holds"]);
    folder
        .run(&["run", "--lang", "mine.rules", "-e", "pred 0"])
        .gives("0");
    folder
        .run(&["check", "my-progres", "--lang", "mine.rules"])
        .says(2, "did you mean `my-progress`");
    folder.write("mine.rules", CLAIMS.replace("my-progress", "progress"));
    folder
        .run(&["check", "--lang", "mine.rules"])
        .says(1, "is the name of a built-in theorem");
}

#[test]
fn the_repl_leaves_a_counterexample_ready_to_step() {
    repl(":lang imp\n:check x := E; x := E ~= x := E\n:step\n").says(0, "by SEQ1");
    repl(":check progres\n").says(1, "did you mean `progress`");
}

#[test]
fn the_theorems_that_help_shows_as_claims_can_be_read_back() {
    let mut count = 0;
    for language in ["l0", "l1", "l2", "imp", "ssm", "fun"] {
        for line in repl(&format!(":lang {language}\n:help check\n"))
            .out
            .lines()
        {
            if let Some((theorem, claim)) = line.split_once(":   ") {
                let built_in = run(&[
                    "check", theorem, "--lang", language, "--cases", "100", "--format", "json",
                ]);
                assert_eq!(
                    report(language, claim)["verdict"],
                    built_in.last_json()["verdict"],
                    "{line}"
                );
                count += 1;
            }
        }
    }
    assert_eq!(count, 13);
}
