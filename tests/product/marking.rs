//! Answers as students write them, their credit, and the marks of a class.

use serde_json::{Value, json};

use crate::{Folder, LANGUAGES};

fn graded(language: &str, answer: &str, flags: &[&str]) -> Value {
    Folder::new()
        .write("t.txt", answer)
        .run(
            &[
                &["grade", "t.txt", "--lang", language, "--format", "json"],
                flags,
            ]
            .concat(),
        )
        .last_json()
}

#[test]
fn right_answers_are_right_in_the_layouts_that_people_use() {
    let answers = [
        ("l2", "2 * 3 + 1 -> 6 + 1 -> 7"),
        ("l2", "2 + 2\n−→ 4"),
        ("l2", "2 + 2\n⇒ 4"),
        ("l2", "2 + 2 => 4"),
        ("l1", "<!k, {k 7→ 4}>\n−→ <4, {k 7→ 4}>"),
        ("l2", "(1 + 2) * 4\n3 * 4\n12"),
        ("l2", "1. 2 * 3 + 1\n2. 6 + 1\n3. 7"),
        ("l2", "2 + 2 + 1\n--> 4 + 1 (OP1, OP+)\n--> 5 por OP+"),
        ("l2", "2 + 2 + 1 -->[OP1, OP+] 4 + 1 -->(OP+) 5"),
        (
            "l2",
            "1 + 2 + 3\n--> 3 + 3    regra OP1 com OP+\n--> 6 pela regra OP+",
        ),
        ("l1", "<!k, {k=4}>\n--> <4, {k=4}> (DEREF)"),
        ("l2", "2 + 2\n--> 4\n-/->"),
        ("l2", "2 + true ↛"),
        ("l2", "1) 1 + 2\n--> 3\n2) 2 + 2\n--> 4 # OP+"),
        ("l2", "```\n1 + 2 --> 3\n2 + 2 --> 4\n```"),
        ("l2", "Passo 0: 1 + 2 + 3\nPasso 1: 3 + 3\nPasso 2: 6"),
        ("l2", "Step 1: 1 + 2 + 3 -> 3 + 3\nStep 2: 3 + 3 -> 6"),
        ("imp", "⟨x := 2, [x ↦ 0]⟩ → ⟨Skip, [x ↦ 2]⟩"),
        ("imp", "⟨x := 2, σ⟩ → ⟨Skip, σ[2/x]⟩"),
        ("l0", "succ 0 : nat   (T-Succ)\n  0 : nat  (T-Zero)"),
        (
            "l2",
            "Exercício 1:\na) 1 + 1\n   → 2   (valor)\nb) (let a = 1 in\n    a) + 2\n   → 1 + 2\n   → 3\nLogo, o resultado é 3.",
        ),
        (
            "records",
            "(λx : Top. λy : Top. y) {} {}\n--> (λy : Top. y) {} [E-App1, E-AppAbs]\n--> {} [E-AppAbs]",
        ),
        ("l2", "while true do ()\n-->* while true do ()\n--> ..."),
        (
            "l2",
            "let k = 4 in k * 2\n--> {4/k} (k * 2)\n= 4 * 2\n--> 8",
        ),
        (
            "l1",
            "<k := 1 + 1, σ>\n--> <k := 2, σ>\n--> <skip, σ[k ↦ 2]>",
        ),
        (
            "imp",
            "<k := 1 + 1, σ>\n--> <k := 2, σ>\n--> <Skip, σ[k ↦ 2]>",
        ),
        (
            "l1",
            "<k := 2, σ0>\n--> <skip, σ1>\nonde σ0 = {k ↦ 0} e σ1 = {k ↦ 2}",
        ),
        ("l2", "new 4\n--> l0, {l0 ↦ 4}"),
        (
            "l2",
            "let a = 1 in let b = 2 in b\n--> let c = 2 in c\n--> 2",
        ),
        ("l2", "Nome: Ana\nQuestão 2\n\n1 + 2\n--> 3"),
        (
            "l2",
            "------- T-INT   ------- T-INT\n⊢ 1 : int       ⊢ 2 : int\n-------------------------- T-OP+\n⊢ 1 + 2 : int",
        ),
        (
            "l2",
            "Γ ⊢ let x = 1 in x : int  (T-LET)\n  Γ ⊢ 1 : int  (T-INT)\n  Γ, x : int ⊢ x : int  (T-VAR)",
        ),
        (
            "l2",
            "───────── OP+\n1 + 2 ⟶ 3\n───────────────── OP1\n1 + 2 + 3 ⟶ 3 + 3",
        ),
    ];
    for (language, answer) in answers {
        let grade = graded(language, answer, &[]);
        assert_eq!(
            (&grade["correct"], &grade["score"]),
            (&json!(true), &json!(1)),
            "{answer}\n{grade}"
        );
    }
}

#[test]
fn a_mistake_is_named_at_its_line_and_costs_only_itself() {
    let answers = [
        ("1 + 2 + 3\n-->* 6", "skipped", 2, 0.0),
        ("1 + 2 + 3\n--> 4 + 3\n--> 7", "wrong-term", 2, 0.5),
        (
            "1 + 2 + 3\n--> 3 + 3 (OP2, OP+)\n--> 6",
            "wrong-rule",
            2,
            0.875,
        ),
        ("1 + 2 + 3 --> 3 + 3\n4 + 3 --> 7", "stopped-early", 1, 0.75),
        ("1 + 2\n-/->", "stopped-early", 2, 0.0),
        ("1 + 2\n--> ...", "stopped-early", 2, 0.0),
        ("1 + 2 + 3\n--> 3 + + 3\n--> 6", "unreadable", 2, 0.5),
        (
            "let k = 4 in k * 2\n--> {5/k} (k * 2)\n= 4 * 2\n--> 8",
            "wrong-term",
            2,
            0.0,
        ),
        (
            "|- let x = 1 in x : int  by T-LET\n  |- 1 : int  by T-INT\n  |- x : int by T-VAR",
            "wrong-context",
            3,
            0.667,
        ),
        (
            "|- 1 + 1 : int  by T-OP+\n  |- 1 : int  by T-INT",
            "missing-premise",
            1,
            0.333,
        ),
        (
            "|- let x = 1 in x : int  by T-LET\n  |- 1 : int  by T-INT",
            "missing-premise",
            1,
            0.333,
        ),
        (
            "|- let x = 1 in x : int  by T-IF\n  |- 1 : int  by T-INT\n  x : int |- x : int by T-VAR",
            "wrong-rule",
            1,
            0.917,
        ),
        ("x : bool |- x : int by T-VAR", "wrong-result", 1, 0.0),
        ("|- x : int by T-VAR", "false-condition", 1, 0.0),
    ];
    for (answer, mistake, line, score) in answers {
        let grade = graded("l2", answer, &[]);
        assert_eq!(
            (&grade["mistake"], &grade["line"], grade["score"].as_f64()),
            (&json!(mistake), &json!(line), Some(score)),
            "{answer}"
        );
    }
}

#[test]
fn strict_marking_wants_every_step_with_its_rules() {
    let score = |answer, flags| graded("l2", answer, flags)["score"].as_f64().unwrap();
    let bare = "1 + 2\n--> 3";
    assert_eq!((score(bare, &[]), score(bare, &["--strict"])), (1.0, 0.75));
    let skipping = "1 + 2 + 3 + 4\n--> 3 + 3 + 4 by OP1, OP1, OP+\n-->* 10";
    assert_eq!(
        (score(skipping, &[]), score(skipping, &["--strict"])),
        (0.667, 0.333)
    );
}

#[test]
fn a_key_earns_all_on_its_own_sheet_and_nothing_on_another() {
    let traces = LANGUAGES
        .into_iter()
        .flat_map(|language| [(language, "trace"), (language, "stuck")]);
    let others = [
        ("fun", "trace"),
        ("l2", "typing"),
        ("l1", "typing"),
        ("fun", "typing"),
        ("l0", "bigstep"),
        ("imp", "bigstep"),
        ("fun", "bigstep"),
        ("closures", "bigstep"),
        ("lambda", "trace"),
    ];
    for (language, kind) in traces.chain(others) {
        let folder = Folder::new();
        let make = |seed, key| {
            folder
                .run(&[
                    "exercise", "--lang", language, "--kind", kind, "--count", "4", "--seed", seed,
                    "--key", key,
                ])
                .out
        };
        let (sheet, other) = (make("1", "own.txt"), make("2", "other.txt"));
        let problems = |sheet: &str| {
            sheet
                .lines()
                .filter_map(|line| Some(line.split_once(".  ")?.1.to_owned()))
                .collect::<Vec<_>>()
        };
        let shared = problems(&other)
            .iter()
            .filter(|problem| problems(&sheet).contains(problem))
            .count();
        let marks = folder
            .write("sheet.txt", sheet)
            .run(&[
                "grade",
                "--sheet",
                "sheet.txt",
                "own.txt",
                "other.txt",
                "--format",
                "json",
            ])
            .json();
        assert_eq!(marks[0]["score"], 4, "{language} {kind}");
        let problems = marks[1]["problems"].as_array().unwrap();
        let earning: Vec<_> = problems.iter().filter(|mark| mark["score"] != 0).collect();
        assert_eq!(earning.len(), shared, "{language} {kind}");
        for mark in earning {
            // Work for another problem may stand under its number. That is not read, and a teacher is told.
            let is_held_back = mark["score"] == 0.99 && mark["review"] == true;
            assert!(
                mark["score"] == 1 || is_held_back,
                "{language} {kind}: {mark}"
            );
        }
    }
}

fn class() -> Folder {
    let folder = Folder::new();
    folder
        .write(
            "sheet.txt",
            "Lista 1\n1. 1 + 2 + 3\n2. (2 points) if 1 < 2 then 3 else 4\n",
        )
        .write(
            "class/João Conceição_17_assignsubmission_file_/b.txt",
            "if 1 < 2 then 3 else 4 -> if true then 3 else 4 -> 3",
        )
        .write(
            "class/João Conceição_17_assignsubmission_file_/a.txt",
            "1 + 2 + 3 -> 3 + 3 -> 6",
        )
        .write("class/=cmd().txt", "Questão 1\n--> 3 + 3\n--> 7\n")
        .write(
            "class/bia.txt",
            "1 + 2 + 3\n--> 3 + + 3\n--> 6\n\nif 1 < 2 then 3 else 4\n--> 3\n",
        );
    folder
}

#[test]
fn a_class_gets_a_table_and_each_student_a_report() {
    let folder = class();
    let output = folder.run(&[
        "grade",
        "--sheet",
        "sheet.txt",
        "class",
        "--feedback",
        "reports",
    ]);
    assert_eq!(output.code, 1);
    snapshot!(output.out + &folder.read("reports/bia.feedback.txt"));
}

#[test]
fn a_spreadsheet_keeps_accents_and_has_no_formula() {
    let csv = class()
        .run(&["grade", "--sheet", "sheet.txt", "class", "--format", "csv"])
        .out;
    assert_eq!(
        csv,
        "\u{feff}student,1,2,total,review\r\n'=cmd(),0.5,0,0.5,\r\nbia,0.5,0,0.5,1\r\nJoão Conceição,1,2,3,\r\n"
    );
}

#[test]
fn a_quiz_gives_a_second_try_and_forgives_a_mistyped_rule() {
    snapshot!(crate::repl(":quiz 1 + 2 + 3\nOP1, OP++\n6\n3 + 3 (OP1, OP+)\n7\n8").out);
}

#[test]
fn a_quiz_asks_for_a_derivation_node_by_node() {
    snapshot!(crate::repl(":quiz |- let x = 1 in x : ?\nT-IF\nT-LET\nT-INT\n?\nT-VAR").out);
}

#[test]
fn a_sheet_tells_a_number_or_a_name_from_the_term_after_it() {
    let folder = Folder::new();
    folder
        .write("sheet.txt", "1. 1 + 2\n2. 5 - 4\n")
        .write("t.txt", "e = 1 + 2\n--> 3\n\n2 - 5 - 4\n--> 1\n");
    let marks = folder
        .run(&["grade", "--sheet", "sheet.txt", "t.txt", "--format", "json"])
        .last_json();
    assert_eq!(marks["score"], 2, "{marks}");
}

#[test]
fn each_layout_gets_what_it_is_due() {
    for case in crate::read("tests/handins/layouts.txt")
        .split("\n== ")
        .skip(1)
    {
        let (header, answer) = case.split_once('\n').unwrap();
        let header: Vec<&str> = header.split(' ').collect();
        let mark = graded(header[0], answer, &[]);
        let (score, needs_review) = (mark["score"].as_f64().unwrap(), mark["review"] == true);
        let is_as_due = match header[1..] {
            ["right"] => score == 1.0 && !needs_review,
            ["review"] => score < 1.0 && needs_review,
            [mistake, due] => {
                mark["mistake"] == mistake && score == due.parse::<f64>().unwrap() && !needs_review
            }
            _ => false,
        };
        assert!(is_as_due, "{case}\n{mark}");
    }
}

#[test]
fn answers_as_students_write_them_get_their_marks() {
    for file in crate::files_in("tests/cases/marking") {
        let mark = crate::run(&["grade", &file, "--format", "json"]).last_json();
        let due = i32::from(!file.ends_with("false-condition.l2"));
        assert_eq!(
            (&mark["score"], &mark["review"]),
            (&json!(due), &json!(false)),
            "{mark}"
        );
    }
}

#[test]
fn a_missing_quantifier_is_named() {
    let answer = crate::read("tests/cases/marking/scheme.fun").replace("∀a. a -> a", "'a -> 'a");
    let output = Folder::new()
        .write("t.fun", answer)
        .run(&["grade", "t.fun"]);
    output.says(1, "a `∀` is missing");
}

#[test]
fn a_students_names_for_locations_last_through_the_quiz() {
    for name in ["l0", "l"] {
        let script = format!(
            ":quiz let x = new 1 in x := !x + 2\nlet x = {name} in x := !x + 2, {{{name} -> 1}}\n{name} := !{name} + 2"
        );
        let out = crate::repl(&script).out;
        assert_eq!(out.matches("Right.").count(), 2, "{out}");
        assert!(
            out.contains(&format!("⟨{name} := !{name} + 2, {{{name} ↦ 1}}")),
            "{out}"
        );
    }
}
