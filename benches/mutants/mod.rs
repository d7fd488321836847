//! Broken versions of the built-in languages, each a rule file, for `check` to catch.

mod meaning;

use std::process::Command;

pub use meaning::of_meaning;
use serde_json::Value;

const THEOREMS: [&str; 6] = [
    "progress",
    "preservation",
    "safety",
    "unique-types",
    "determinism",
    "values-are-normal",
];
const OF_L0: [&str; 3] = ["termination", "big-step-agreement", "compiler-correctness"];

pub struct Mutant {
    pub name: String,
    language: &'static str,
    change: String,
    /// Those that it might break.
    theorems: &'static [&'static str],
}

fn json(arguments: &[&str]) -> Vec<Value> {
    let output = Command::new(env!("CARGO_BIN_EXE_smallstep"))
        .args(arguments)
        .args(["--format", "json"])
        .output()
        .unwrap();
    String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Each step rule removed, each big-step rule of `imp` and `fun` removed, and each typing premise loosened.
pub fn all() -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for language in ["l0", "l1", "l2", "imp", "fun", "records", "system-f"] {
        for rule in json(&["rules", "--lang", language]) {
            let name = rule["rule"].as_str().unwrap();
            let conclusion = rule["conclusion"].as_str().unwrap();
            let premises: Vec<&str> = rule["premises"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(Value::as_str)
                .collect();
            let is_big_step = conclusion.contains('⇓');
            if conclusion.contains('⟶') || (is_big_step && language != "l0") {
                mutants.push(Mutant {
                    name: format!("{language} without {name}"),
                    language,
                    change: format!("remove {name}"),
                    theorems: if is_big_step || language == "imp" {
                        &["big-step-agreement"]
                    } else {
                        &THEOREMS
                    },
                });
            }
            if is_big_step || !(conclusion.contains('⊢') || conclusion.contains("<:")) {
                continue;
            }
            for (index, premise) in premises.iter().enumerate() {
                let loose = loosened(premise);
                let mut changed = premises.clone();
                changed.splice(index..=index, loose.as_deref());
                mutants.push(Mutant {
                    name: format!("{language} {name} premise {}", index + 1),
                    language,
                    change: format!("rules\n{}\n--- {name}\n{conclusion}", changed.join("\n")),
                    theorems: &THEOREMS,
                });
            }
        }
    }
    mutants
}

/// The premise with a type that nothing else mentions. A premise that gives no type is dropped.
fn loosened(premise: &str) -> Option<String> {
    let dots = if premise.ends_with(" ...") {
        " ..."
    } else {
        ""
    };
    if premise.contains('⊢') {
        // A bound variable is kept, since the conclusion needs it.
        let (subject, ty) = premise.rsplit_once(" : ")?;
        let binder = ty
            .split_inclusive(". ")
            .next()
            .filter(|start| start.starts_with('∀'));
        return Some(format!("{subject} : {}T9{dots}", binder.unwrap_or("")));
    }
    let (left, _) = premise
        .split_once(" = ")
        .filter(|(left, _)| left.contains('('))?;
    Some(format!("{left} = T9"))
}

/// The mutants in the first column of the table of the docs that has this heading.
pub fn documented(heading: &str) -> Vec<String> {
    let page = include_str!("../../docs/theorems.md");
    let rows = page.lines().skip_while(|line| !line.starts_with(heading));
    let cells = rows
        .take_while(|row| !row.is_empty())
        .filter_map(|row| row.split('|').nth(1));
    cells
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .map(str::to_owned)
        .collect()
}

/// The mutants that the docs say break no theorem.
pub fn documented_survivors() -> Vec<String> {
    documented("| Survivor |")
}

impl Mutant {
    /// The reports of a command on it.
    pub fn reports(&self, command: &str, theorems: &[&str]) -> Vec<Value> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("mutant.rules");
        let text = format!(
            "language mutant extends {}\n{}\n",
            self.language, self.change
        );
        std::fs::write(&path, text).unwrap();
        json(&[&[command, "--lang", path.to_str().unwrap()], theorems].concat())
    }

    /// Whether the prover covers its language.
    pub fn is_provable(&self) -> bool {
        ["l0", "l1", "l2"].contains(&self.language)
    }

    /// Holds `prove` to `check`, and gives the verdicts of `prove`. It panics if `check` refutes what is proved.
    pub fn proofs(&self) -> Vec<String> {
        let word = |report: &Value, field: &str| report[field].as_str().unwrap().to_owned();
        let reports = self.reports("prove", &[]);
        let proved = reports
            .iter()
            .filter(|report| report["verdict"] == "proved");
        let proved: Vec<String> = proved.map(|report| word(report, "theorem")).collect();
        if !proved.is_empty() {
            let names: Vec<&str> = proved.iter().map(String::as_str).collect();
            for report in self.reports("check", &names) {
                assert_eq!(
                    report["verdict"], "holds",
                    "{} is proved: {report}",
                    self.name
                );
            }
        }
        reports
            .iter()
            .map(|report| word(report, "verdict"))
            .collect()
    }

    pub fn broken_theorem(&self) -> Option<&'static str> {
        let mut theorems = self
            .theorems
            .iter()
            .copied()
            .chain(OF_L0.into_iter().filter(|_| self.language == "l0"));
        theorems.find(|theorem| {
            let report = self.reports("check", &[theorem]).remove(0);
            // A loosened premise can make subtyping search for ever. That is no counterexample, so the next theorem is tried.
            assert!(
                report["verdict"].is_string() || report["kind"] == "limit",
                "{} does not load: {report}",
                self.name
            );
            report["verdict"] == "fails"
        })
    }
}
