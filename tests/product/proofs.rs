//! `prove`: what it proves, what it refuses to, and how it tells it.

use serde_json::{Value, json};

use crate::{Folder, Output, mutants, read, repl, run};

const THEOREMS: [&str; 3] = ["determinism", "progress", "preservation"];

fn verdicts(output: &Output) -> Vec<String> {
    let reports = output.json();
    reports
        .iter()
        .map(|report| report["verdict"].as_str().unwrap().to_owned())
        .collect()
}

/// Runs a command on a variant of a built-in language.
fn on_variant(change: &str, arguments: &[&str]) -> Output {
    let folder = Folder::new();
    folder.write(
        "variant.rules",
        format!("language variant extends {change}\n"),
    );
    folder.run(&[arguments, &["--lang", "variant.rules"]].concat())
}

fn report(change: &str, theorem: &str) -> Value {
    on_variant(change, &["prove", theorem, "--format", "json"]).last_json()
}

fn open_cases(report: &Value) -> Vec<&str> {
    let cases = report["cases"].as_array().unwrap().iter();
    cases
        .filter(|case| case["closed"] == false)
        .map(|case| case["name"].as_str().unwrap())
        .collect()
}

#[test]
fn the_courses_languages_are_proved() {
    for language in ["l0", "l1", "l2-core", "l2", "examples/functions.rules"] {
        let output = run(&["prove", "--lang", language, "--format", "json"]);
        assert_eq!(
            (output.code, verdicts(&output)),
            (0, vec!["proved".to_owned(); 3]),
            "{language}"
        );
    }
    for language in ["imp", "ssm", "ssm2", "lambda"] {
        let output = run(&["prove", "--lang", language, "--format", "json"]);
        assert_eq!(
            (output.code, verdicts(&output)),
            (0, vec!["proved".to_owned()]),
            "{language}"
        );
    }
}

#[test]
fn students_extensions_are_proved() {
    for file in crate::files_in("tests/rules/sound") {
        let output = run(&["prove", "--lang", &file, "--format", "json"]);
        assert_eq!(verdicts(&output), ["proved"; 3], "{file}: {}", output.out);
    }
}

#[test]
fn the_proofs_of_l0_read_in_both_languages() {
    snapshot!(run(&["prove", "--lang", "l0"]).out);
    snapshot!(run(&["prove", "progress", "--lang", "l0", "--locale", "pt-BR"]).out);
}

#[test]
fn one_case_is_shown_whole() {
    let cases = [
        ("progress", "T-INDEX"),
        ("preservation", "NEW1"),
        ("preservation", "E-LET2"),
        ("determinism", "OP2"),
    ];
    snapshot!(
        cases
            .map(|(theorem, rule)| run(&["prove", theorem, "--case", rule]).out)
            .concat()
    );
    let only = run(&["prove", "--case", "t-if", "--format", "json"]).json();
    assert_eq!((only.len(), &only[0]["theorem"]), (1, &json!("progress")));
    assert_eq!(
        only[0]["cases"],
        json!([{ "name": "T-IF", "closed": true }])
    );
    // Preservation goes by the step rules, so it shows those whose proofs use this one.
    let using = run(&[
        "prove",
        "preservation",
        "--lang",
        "l0",
        "--case",
        "T-If",
        "--format",
        "json",
    ])
    .last_json();
    let names: Vec<&Value> = using["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| &case["name"])
        .collect();
    assert_eq!(names, ["E-IfTrue", "E-IfFalse", "E-If"]);
}

#[test]
fn mistakes_in_the_request_are_named() {
    run(&["prove", "progres"]).says(2, "did you mean `progress`");
    run(&["prove", "termination"]).says(2, "`check` tests these and others");
    run(&["prove", "--case", "T-FI"]).says(2, "T-FI");
    run(&["prove", "--lang", "l0", "--case", "B-Succ"])
        .says(2, "no case of these proofs is about B-Succ");
    run(&["prove", "--format", "dot"]).says(2, "cannot write dot");
    run(&["prove", "progress", "--lang", "imp"]).says(1, "imp has no typing rules");
    repl(":prove progress --case").says(1, "needs the name of one rule");
    repl(":prove progress T-IF").says(1, "write `--case T-IF`");
    repl(":prove --format coq").says(1, "and then `:export`");
}

#[test]
fn a_case_that_does_not_close_says_what_is_missing() {
    let without_rule = read("tests/rules/sound/swap.rules")
        .split_once("extends ")
        .unwrap()
        .1
        .to_owned();
    let without_rule = without_rule
        .split_once("  # The second operand")
        .unwrap()
        .0
        .to_owned();
    let output = on_variant(&without_rule, &["prove", "--case", "T-SWAP"]);
    assert_eq!(output.code, 1);
    snapshot!(output.out);
}

/// Each is wrong for one large integer only.
const NEEDLES: [(&str, &str, &str, &str); 5] = [
    (
        "l1\nrules\nn1 ≠ 982451653    n = n1 + n2\n--- OP+\n⟨n1 + n2, σ⟩ ⟶ ⟨n, σ⟩",
        "progress",
        "T+",
        "982451653 + 0",
    ),
    (
        "l1\nrules\n--- LUCKY\n⟨77777777777777777777777 + n, σ⟩ ⟶ ⟨0, σ⟩",
        "determinism",
        "OP+",
        "77777777777777777777777 + 0",
    ),
    (
        "l2-core\nrules\nn1 ≥ n2 ∨ n1 = -31415926\n--- OP<FALSE\nn1 < n2, σ, in, out ⟶ false, σ, in, out",
        "determinism",
        "OP<TRUE",
        "-31415926 < 0",
    ),
    (
        "l2-core\nrules\nn > 1000000007    n < 1000000009\n--- SHOUT\nprint n, σ, in, out ⟶ n, σ, in, out",
        "preservation",
        "SHOUT",
        "print 1000000008",
    ),
    (
        "l1\nrules\nσ(l) = n    n ≠ 123456789\n--- DEREF\n⟨!l, σ⟩ ⟶ ⟨n, σ⟩",
        "progress",
        "TDEREF",
        "↦ 123456789",
    ),
];

#[test]
fn a_rule_that_is_wrong_on_one_integer_is_refuted() {
    for (change, theorem, case, program) in NEEDLES {
        let searched = on_variant(change, &["check", theorem, "--format", "json"]).last_json();
        let found = report(change, theorem);
        // `check` aims at the left side of an unused rule, so it finds an integer that is written there.
        let by_search = if change.contains("LUCKY") {
            "fails"
        } else {
            "holds"
        };
        assert_eq!(
            (&searched["verdict"], &found["verdict"]),
            (&json!(by_search), &json!("fails")),
            "{change}"
        );
        assert_eq!(open_cases(&found)[0], case);
        assert!(
            found["counterexample"].as_str().unwrap().contains(program),
            "{found}"
        );
    }
}

/// Each breaks its theorem in a way that a careless reading of the rules would miss.
const TRAPS: [(&str, &str); 11] = [
    // A run waits for input only where the conclusion takes it.
    (
        "l2-core\nrules\nin = n :: in'\n--- READ\nread (), σ, in, out ⟶ n, σ, in', out",
        "progress",
    ),
    // A new cell that holds something with no type, and that the term never mentions.
    (
        "l2\nrules\nl ∉ Dom(σ)\n--- SEQ1\n(); e, σ, in, out ⟶ e, σ[l ↦ [1, true]], in, out",
        "preservation",
    ),
    // A write that changes the type of a cell.
    (
        "l2-core\nrules\nl ∈ Dom(σ)\n--- ATR1\nl := v, σ, in, out ⟶ (), σ[l ↦ 0], in, out",
        "preservation",
    ),
    // The bound name escapes.
    (
        "l2-core\nrules\n--- E-LET2\nlet x : T = v in e, σ, in, out ⟶ e, σ, in, out",
        "preservation",
    ),
    // The quotient is undefined at zero, though no premise says so.
    (
        "l2-core\nsemantics\nexcused nothing\nrules\nn = n1 / n2\n--- OP/\nn1 / n2, σ, in, out ⟶ n, σ, in, out\n\n--- Z\nn % 0, σ, in, out ⟶ 0, σ, in, out",
        "progress",
    ),
    // The test is undefined at zero, so neither it nor its negation holds.
    (
        "l1\nrules\n1 / n2 = 0 ∨ ¬(1 / n2 = 0)    n = n1 + n2\n--- OP+\n⟨n1 + n2, σ⟩ ⟶ ⟨n, σ⟩",
        "progress",
    ),
    // The results agree, and the outputs do not.
    (
        "l2-core\nrules\n--- QUIET\nprint n, σ, in, out ⟶ (), σ, in, out",
        "determinism",
    ),
    // An index just past the end is caught by neither rule.
    (
        "l2\nrules\nσ(l) = vs    n < 0 ∨ n > length(vs)\n--- INDEX-OUT\nl[n], σ, in, out ⟶ raise, σ, in, out",
        "progress",
    ),
    // Only the first equation of a function counts, and it gives the wrong type.
    (
        "l0\nfunctions\nf : v -> v\nf(0) = 0\nf(v) = true\nrules\n--- E-IsZeroZero\niszero 0 ⟶ f(0)",
        "preservation",
    ),
    // A value that steps.
    ("l0\nrules\n--- WAKE\ntrue ⟶ false", "determinism"),
    // A rule that reads must not excuse a term that is stuck with input to spare.
    (
        "l2-core\nrules\nn > 1\n--- READ\nread (), σ, n :: in, out ⟶ n, σ, in, out",
        "progress",
    ),
];

#[test]
fn a_subtle_mistake_is_never_proved() {
    for (change, theorem) in TRAPS {
        let found = report(change, theorem);
        assert_eq!(found["verdict"], "fails", "{change}: {found}");
        assert!(!open_cases(&found).is_empty(), "{change}");
    }
}

const LOOP: &str = "--- LOOP\nloop, σ, in, out ⟶ loop, σ, in, out\n\n--- T-LOOP\nΓ ⊢ loop : T\n\n";

/// On paper these are sound. The engine infers types and lets a program leave them out, and that breaks them.
#[test]
fn what_only_inference_breaks_is_not_proved() {
    let by_type = "l2-core\nsyntax\ne ::= ... | zero(T)\nrules\n--- Z\nzero(int), σ, in, out ⟶ 0, σ, in, out\n\n\
                   --- T-Z\nΓ ⊢ zero(int) : int";
    on_variant(by_type, &["run", "-e", "zero(_)"]).says(3, "no rule applies");
    on_variant(by_type, &["prove", "progress"]).says(1, "which a program may leave out");

    let indexed = format!(
        "l2-core\nsyntax\ne ::= ... | loop | mk(n) | size(e)\nv ::= ... | mk(n)\nT ::= ... | vec(n)\nrules\n{LOOP}\
         --- T-MK\nΓ ⊢ mk(n) : vec(n)\n\nΓ ⊢ e : vec(n)\n--- T-SIZE\nΓ ⊢ size(e) : int\n\n\
         e, σ, in, out ⟶ e', σ', in', out'\n--- SIZE\nsize(e), σ, in, out ⟶ size(e'), σ', in', out'"
    );
    on_variant(
        &indexed,
        &["type", "-e", "size(if true then loop else mk(0))"],
    )
    .gives("int");
    assert_eq!(on_variant(&indexed, &["type", "-e", "size(loop)"]).code, 1);
    assert_ne!(report(&indexed, "preservation")["verdict"], "proved");
}

/// `check` must find nothing in what is proved.
#[test]
fn check_agrees_on_a_cell_with_two_possible_types_and_on_an_excused_form() {
    let overloaded = "l2-core\nsyntax\ne ::= ... | null\nv ::= ... | null\nT ::= ... | str | obj\nrules\n\
                      --- T-STR\nΓ ⊢ null : str\n\n--- T-OBJ\nΓ ⊢ null : obj";
    let excused = "l2-core\nsyntax\ne ::= ... | todo(e)\nsemantics\nexcused todo(e) \"unwritten\"\nrules\n\
                   e, σ, in, out ⟶ e', σ', in', out'\n--- TODO\ntodo(e), σ, in, out ⟶ todo(e'), σ', in', out'\n\n\
                   --- T-TODO\nΓ ⊢ todo(e) : T";
    for (change, theorem) in [(overloaded, "preservation"), (excused, "progress")] {
        assert_eq!(report(change, theorem)["verdict"], "proved");
        on_variant(change, &["check", theorem, "--cases", "2000"]).says(0, "no counterexample");
    }
}

#[test]
fn a_form_with_no_typing_rule_is_named_beside_the_verdict() {
    let untyped = "l0\nsyntax\ne ::= ... | neg e\nrules\n--- NEG\nneg 0 ⟶ true";
    let remark = "no typing rule is about `neg e`";
    on_variant(untyped, &["prove", "preservation"]).says(0, remark);
    assert!(
        !on_variant(untyped, &["prove", "determinism"])
            .out
            .contains(remark)
    );
    assert!(
        !run(&["prove", "--lang", "l2"])
            .out
            .contains("no typing rule")
    );
}

#[test]
fn a_step_that_loses_a_cell_in_use_breaks_preservation() {
    let wipes = "l2-core\nsyntax\ne ::= ... | wipe\nrules\n\
                 --- WIPE\nwipe, σ, in, out ⟶ (), {}, in, out\n\n--- T-WIPE\nΓ ⊢ wipe : unit";
    let forgets = "l2-core\nrules\ne, σ, in, out ⟶ e', σ', in', out'\n\
                   --- PRINT\nprint e, σ, in, out ⟶ print e', σ, in', out'";
    for change in [wipes, forgets] {
        for command in ["check", "prove"] {
            on_variant(change, &[command, "preservation"])
                .says(1, "and the store has no such cell");
        }
    }
}

#[test]
fn an_open_case_names_the_store_only_if_it_may_be_at_fault() {
    let print = |result: &str| {
        let change = format!(
            "l2-core\nrules\ne, σ, in, out ⟶ e', σ', in', out'\n\
             --- PRINT\nprint e, σ, in, out ⟶ {result}, in', out'"
        );
        on_variant(&change, &["prove", "preservation", "--case", "PRINT"])
    };
    print("print e', σ").says(1, "PRINT: nothing shows both that `print e'`");
    print("e', σ'").says(1, "PRINT: nothing gives `e'` the type `unit`");
}

#[test]
fn an_equation_that_fails_says_what_it_found() {
    let partial = |premise: &str| {
        format!(
            "l2-core\nsyntax\ne ::= ... | use e\nrules\n{premise}\n--- USE\nuse v, σ, in, out ⟶ n, σ, in, out\n\n\
             e, σ, in, out ⟶ e', σ', in', out'\n--- USE1\nuse e, σ, in, out ⟶ use e', σ', in', out'"
        )
    };
    for (premise, program, reason) in [
        (
            "v = l    σ(l) = n",
            "use (new ())",
            "USE needs `σ(l) = n`, but finds `()`",
        ),
        ("v = n", "use true", "USE needs `v = n`, but finds `true`"),
        ("v = n1    n = 1 / n1", "use 0", "`n = 1 / 0` is undefined"),
    ] {
        let output = on_variant(&partial(premise), &["run", "--untyped", "-e", program]);
        assert!(output.err.contains(reason), "{}", output.err);
    }
}

#[test]
fn the_sound_mutants_are_proved() {
    let survivors = mutants::documented_survivors();
    let mut sound = mutants::all();
    sound.retain(|mutant| mutant.is_provable() && survivors.contains(&mutant.name));
    assert_eq!(sound.len(), 6);
    for mutant in sound {
        let reports = mutant.reports("prove", &[]);
        let verdicts: Vec<&Value> = reports.iter().map(|report| &report["verdict"]).collect();
        assert_eq!(verdicts, ["proved"; 3], "{}", mutant.name);
    }
}

#[test]
fn a_sample_of_the_broken_mutants_is_proved_only_where_check_finds_nothing() {
    let survivors = mutants::documented_survivors();
    let mut broken = mutants::all();
    broken.retain(|mutant| mutant.is_provable() && !survivors.contains(&mutant.name));
    for mutant in broken.iter().step_by(20) {
        assert!(
            mutant.proofs().contains(&"fails".to_owned()),
            "{}",
            mutant.name
        );
    }
}

#[test]
fn a_rule_whose_equations_double_a_term_is_left_unread() {
    let doubling = |index: usize| format!("e{} = e{index} + e{index}\n", index + 1);
    let premises: String = (1..60).map(doubling).collect();
    let change = format!(
        "l1\nsyntax\ne ::= ... | grow(e)\nrules\n{premises}--- GROW\n⟨grow(e1), σ⟩ ⟶ ⟨e60, σ⟩"
    );
    on_variant(&change, &["prove", "preservation"]).says(0, "preservation: proved");
    let case = on_variant(&change, &["prove", "preservation", "--case", "GROW"]);
    case.says(
        0,
        "cannot read this rule, which uses so many parts or conditions",
    );
}

#[test]
fn what_the_prover_cannot_read_stays_open() {
    let output = run(&["prove", "--lang", "control"]);
    output.says(1, "determinism: open");
    output.says(1, "cannot read a context that is dropped or kept");
    run(&["prove", "--lang", "control", "--format", "coq"]).says(2, "cannot be written for Coq");
}

#[test]
fn the_repl_proves_offers_the_counterexample_and_exports() {
    let folder = Folder::new();
    folder.write(
        "broken.rules",
        "language broken extends l0\nremove E-PredZero\n",
    );
    let output = folder.repl(
        ":lang broken.rules\n:prove\n:export p.v\n:export p.tex\n:export p.html\n:why E-Pred\n",
    );
    output.says(0, "progress: fails on `pred 0`");
    output.says(0, "The counterexample to progress is ready");
    let coq = folder.read("p.v");
    assert_eq!(
        THEOREMS.map(|name| coq.contains(&format!("Theorem {name} :"))),
        [true, false, true]
    );
    assert!(coq.contains("(* Left out, since it was not proved: progress. *)"));
    assert!(folder.read("p.tex").contains("\\textbf{Case T-Pred.}"));
    assert!(folder.read("p.html").contains("<div class=\"case open\">"));
}
