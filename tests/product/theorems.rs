//! `check`: what holds, what fails, and that it catches broken rules.

use crate::{Folder, LANGUAGES, mutants, repl, run};

#[test]
fn the_expected_theorems_hold_and_use_every_rule() {
    for (language, count) in LANGUAGES.into_iter().zip([6, 6, 6, 3, 9, 2, 2]) {
        let cases = if language == "ssm2" { "20000" } else { "1000" };
        let output = run(&[
            "check", "--lang", language, "--format", "json", "--cases", cases,
        ]);
        assert_eq!((output.code, output.json().len()), (0, count), "{output:?}");
        for report in output.json() {
            assert!(
                report["verdict"] == "holds"
                    && report["unused_rules"].as_array().unwrap().is_empty(),
                "{language}: {report}"
            );
            assert!(language != "l0" || report["cases"] == 59_439 + 1000);
        }
    }
}

#[test]
fn each_false_claim_gets_a_small_counterexample() {
    let claims = [
        ("normal-forms-are-values", &LANGUAGES[..]),
        ("unique-representation", &["l0"]),
        ("typing-is-complete", &["l2", "l2-core", "l1", "l0"]),
        ("termination", &["l2", "l2-core", "l1", "imp", "ssm2"]),
    ];
    let mut found = String::new();
    for (claim, languages) in claims {
        for language in languages {
            let output = run(&["check", claim, "--lang", language]);
            assert_eq!(output.code, 1, "{output:?}");
            found += &format!("{language}, {}", output.out);
        }
    }
    snapshot!(found);
}

#[test]
fn a_limit_is_not_passed_off_as_a_repeat() {
    let folder = Folder::new();
    folder.write(
        "grow.rules",
        "language grow extends l0\nrules\n  --- E-PredZero\n  pred 0 --> succ (pred 0)",
    );
    folder
        .run(&["check", "termination", "--lang", "grow.rules"])
        .says(1, "it only met the limit");
}

#[test]
fn with_no_case_a_theorem_is_untested() {
    assert_eq!(
        run(&["check", "progress", "--lang", "imp", "--format", "json"]).last_json()["verdict"],
        "untested"
    );
    let folder = Folder::new();
    folder.write(
        "none.rules",
        "language none extends l0\nremove T-True T-False T-Zero",
    );
    folder
        .run(&["check", "progress", "--lang", "none.rules", "--cases", "50"])
        .says(0, "progress: untested");
}

#[test]
fn the_other_theorems_can_fail() {
    let broken = [
        ("values-are-normal", "rules\n  --- A\n  true --> false"),
        ("unique-types", "rules\n  --- A\n  |- 0 : bool"),
        (
            "compiler-correctness",
            "functions\n  C(pred e1) = C(e1) ++ [DEC]",
        ),
        (
            "big-step-agreement",
            "rules\n  e ==> nv\n  --- B-PredSucc\n  pred e ==> nv",
        ),
    ];
    for (theorem, change) in broken {
        let folder = Folder::new();
        folder
            .write("b.rules", format!("language b extends l0\n{change}"))
            .run(&["check", theorem, "--lang", "b.rules"])
            .says(1, ": fails on");
    }
}

#[test]
fn a_counterexample_is_left_ready_to_step_without_touching_the_store() {
    let output = repl(
        ":lang tests/cases/rules/l1-any-order.rules\n:store mine = 7\n:check determinism\n:next\n!mine\n",
    );
    output.says(0, "by OP2, DEREF\n- : int = 7");
}

#[test]
fn a_seed_gives_the_same_report() {
    let with = |seed| {
        run(&[
            "check",
            "determinism",
            "--lang",
            "l1",
            "--cases",
            "300",
            "--seed",
            seed,
        ])
        .out
    };
    assert!(with("1") == with("1") && with("1") != with("2"));
}

#[test]
fn a_sample_of_the_mutants_is_caught() {
    let survivors = mutants::documented_survivors();
    let sample: Vec<_> = mutants::all()
        .into_iter()
        .filter(|mutant| !survivors.contains(&mutant.name))
        .step_by(12)
        .collect();
    assert!(sample.len() > 10);
    for mutant in sample {
        assert!(
            mutant.broken_theorem().is_some(),
            "{} survives",
            mutant.name
        );
    }
}

#[test]
fn a_loop_in_big_steps_does_not_end_the_search_for_a_disagreement() {
    crate::Folder::new()
        .write("m.rules", "language m extends imp\nremove IF2\n")
        .run(&["check", "big-step-agreement", "--lang", "m.rules"])
        .says(1, "big-step-agreement: fails on");
}
