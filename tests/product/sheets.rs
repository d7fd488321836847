//! How a sheet is understood, and the sheets that `exercise` makes.

use serde_json::{Value, json};

use crate::{Folder, run};

/// The language, the kind, the rule names and the steps of each problem.
fn understood(sheet: &str) -> Vec<String> {
    let output = Folder::new().write("sheet.txt", sheet).run(&[
        "grade",
        "--sheet",
        "sheet.txt",
        "--format",
        "json",
    ]);
    assert_eq!(output.code, 0, "{sheet}\n{output:?}");
    let fields = |problem: &Value| {
        ["language", "kind", "rule_names", "steps"]
            .map(|field| problem[field].as_str().unwrap())
            .join(" ")
    };
    output.json().iter().map(fields).collect()
}

fn marked(sheet: &str, answer: &str) -> Vec<(f64, bool)> {
    let folder = Folder::new();
    let marks = folder
        .write("sheet.txt", sheet)
        .write("t.txt", answer)
        .run(&["grade", "--sheet", "sheet.txt", "t.txt", "--format", "json"])
        .last_json();
    let cell = |problem: &Value| {
        (
            problem["score"].as_f64().unwrap(),
            problem["review"] == true,
        )
    };
    marks["problems"]
        .as_array()
        .unwrap()
        .iter()
        .map(cell)
        .collect()
}

#[test]
fn a_sentence_gives_a_default_and_a_setting_wins() {
    let sheets = [
        ("Do not name the rules.", "l2 trace optional any"),
        (
            "Show each step without skipping, and name the rules.",
            "l2 trace required each",
        ),
        (
            "Não precisa citar as regras, mas não pule passos.",
            "l2 trace optional each",
        ),
        ("Sheet 3: flow of control", "l2 trace optional any"),
        (
            "Avalie até que nenhuma regra se aplique.",
            "l2 trace optional any",
        ),
        ("Evaluate according to the rules.", "l2 trace optional any"),
        (
            "Name the rules, and go on until no rule applies.",
            "l2 trace required any",
        ),
        ("Say which rule applies.", "l2 trace required any"),
        ("Have fun with these.", "l2 trace optional any"),
        ("The language is fun.", "fun trace optional any"),
        (
            "Write the first two steps, with the rules of each step.",
            "l2 trace required first 2",
        ),
        (
            "rule names: optional\nsteps: any\nName the rules of each step.",
            "l2 trace optional any",
        ),
        (
            "linguagem: l1\nnomes das regras: obrigatórios\npassos: primeiros 3\nUse imp.",
            "l1 trace required first 3",
        ),
    ];
    for (sentence, meaning) in sheets {
        assert_eq!(
            understood(&format!("{sentence}\n1. 1 + 2\n")),
            [meaning],
            "{sentence}"
        );
    }
    Folder::new()
        .write("s", "steps: some\n1. 1 + 2")
        .run(&["grade", "--sheet", "s"])
        .says(2, "steps: each");
}

const MIXED: &str = "These are in l1.\n1. <!k, {k ↦ 1}>\nNow in imp, give the first two steps.\n2. x := 1 + 2 + 3 + 4\n\
    language: l2\n3. (2 points) Give the type of `1 + 2`, with its derivation.\n4. Why is evaluation deterministic?\n\
    5. Add a `for` loop.\nreference: l2\n";

#[test]
fn a_sheet_mixes_kinds_and_languages_and_leaves_some_to_the_teacher() {
    let kinds = [
        "l1 trace optional any",
        "imp trace optional first 2",
        "l2 derivation optional first 2",
        "l2 teacher optional first 2",
        "l2 reference optional first 2",
    ];
    assert_eq!(understood(MIXED), kinds);
    let answer = "<!k, {k ↦ 1}> --> <1, {k ↦ 1}>\n\nx := 1 + 2 + 3 + 4\n--> x := 3 + 3 + 4\n--> x := 6 + 4\n\n\
        |- 1 + 2 : int\n  |- 1 : int\n  |- 2 : int\n\n4) At most one rule applies, so e --> e' fixes e'.\n";
    assert_eq!(
        marked(MIXED, answer),
        [
            (1.0, false),
            (1.0, false),
            (2.0, false),
            (0.0, true),
            (0.0, true)
        ]
    );
    snapshot!(
        Folder::new()
            .write("s", MIXED)
            .run(&["grade", "--sheet", "s"])
            .out
    );
}

#[test]
fn work_that_no_problem_takes_is_never_dropped() {
    let sheet = "1. 1 + 2\n2. 5 - 4\n";
    assert_eq!(marked(sheet, "1 + 2 --> 3"), [(1.0, false), (0.0, false)]);
    assert_eq!(
        marked(sheet, "1 + 2 --> 3\n\n5 - 3 --> 2"),
        [(1.0, false), (0.0, true)]
    );
    assert_eq!(
        marked(sheet, "1 + 2 --> 3\n\n0 = 1\n\n5 - 4 --> 1"),
        [(0.99, true), (1.0, false)]
    );
    assert_eq!(
        marked(sheet, "Problem 2\nIt gives 1 at once."),
        [(0.0, false), (0.0, true)]
    );
    assert_eq!(
        marked(sheet, "1 + 2 --> 4\n\n1 + 2 --> 3"),
        [(1.0, true), (0.0, false)]
    );
}

#[test]
fn a_sheet_of_several_kinds_is_read_back_from_text_and_from_latex() {
    for (format, sheet, key) in [
        ("text", "sheet.txt", "key.txt"),
        ("latex", "sheet.tex", "key.tex"),
    ] {
        let folder = Folder::new();
        let made = folder.run(&[
            "exercise",
            "--kind",
            "trace,typing,stuck",
            "--count",
            "6",
            "--format",
            format,
            "--key",
            key,
        ]);
        let marks = folder
            .write(sheet, made.out)
            .run(&["grade", "--sheet", sheet, key, "--format", "json"]);
        assert_eq!(
            (&marks.last_json()["score"], marks.err.as_str()),
            (&json!(6), ""),
            "{marks:?}"
        );
    }
}

#[test]
fn a_key_is_written_as_its_extension_says() {
    let folder = Folder::new();
    folder.run(&["exercise", "--count", "1", "--key", "k.json"]);
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("k.json")).unwrap()["problem"],
        1
    );
    let help = run(&["help", "exercise"]).out;
    assert!(
        help.contains("--lang") && !help.contains("--crop") && !help.contains("--store"),
        "{help}"
    );
}

#[test]
fn problems_for_chosen_rules_are_as_sensible_as_others() {
    for (language, rules) in [
        ("l1", "WHILE"),
        ("l2", "FOR-STEP"),
        ("l2", "TRY-CATCH,INDEX-OUT"),
    ] {
        let problems = run(&[
            "exercise", "--lang", language, "--rules", rules, "--count", "3", "--format", "json",
        ])
        .json();
        assert_eq!(problems.len(), 3);
        for program in problems
            .iter()
            .map(|problem| problem["program"].as_str().unwrap())
        {
            assert!(
                !["false", "raise", "do ()", "do skip"]
                    .iter()
                    .any(|part| program.contains(part)),
                "{program}"
            );
        }
    }
}

#[test]
fn a_sheet_has_room_for_each_step_and_its_prose_as_it_was_typed() {
    let sheet = run(&[
        "exercise",
        "--steps",
        "36",
        "--count",
        "1",
        "--format",
        "latex",
        "--title",
        "Ana's 2° «§3²»",
    ])
    .out;
    assert_eq!(sheet.matches(r"\rule{0pt}{2em}").count(), 37);
    assert!(
        sheet.contains(r"Ana's 2\textdegree{}") && !sheet.contains("[U+"),
        "{sheet}"
    );
}
