//! Broken versions of the built-in languages, each a rule file, for `check` to catch.

use std::process::Command;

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

/// Each step rule removed, and each typing premise with its type replaced by one that nothing else mentions.
pub fn all() -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for language in ["l0", "l1", "l2"] {
        for rule in json(&["rules", "--lang", language]) {
            let name = rule["rule"].as_str().unwrap();
            let conclusion = rule["conclusion"].as_str().unwrap();
            let premises: Vec<&str> = rule["premises"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(Value::as_str)
                .collect();
            if conclusion.contains('⟶') {
                mutants.push(Mutant {
                    name: format!("{language} without {name}"),
                    language,
                    change: format!("remove {name}"),
                });
            }
            for (index, premise) in premises
                .iter()
                .enumerate()
                .filter(|_| conclusion.contains('⊢'))
            {
                let relation = if premise.contains('⊢') {
                    " : "
                } else {
                    " = "
                };
                let mut loosened = premises.clone();
                let loose = format!("{}{relation}T9", premise.rsplit_once(relation).unwrap().0);
                loosened[index] = &loose;
                let change = format!("rules\n{}\n--- {name}\n{conclusion}", loosened.join("\n"));
                mutants.push(Mutant {
                    name: format!("{language} {name} premise {}", index + 1),
                    language,
                    change,
                });
            }
        }
    }
    mutants
}

/// The mutants that the docs say break no theorem: the first column of the table there.
pub fn documented_survivors() -> Vec<String> {
    let page = include_str!("../../docs/theorems.md");
    let table = page
        .split_once("| Survivor |")
        .map_or("", |(_, table)| table);
    table
        .lines()
        .filter_map(|row| Some(row.strip_prefix("| `")?.split_once('`')?.0.to_owned()))
        .collect()
}

impl Mutant {
    pub fn broken_theorem(&self) -> Option<&'static str> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("mutant.rules");
        std::fs::write(
            &path,
            format!(
                "language mutant extends {}\n{}\n",
                self.language, self.change
            ),
        )
        .unwrap();
        let mut theorems = THEOREMS
            .into_iter()
            .chain(OF_L0.into_iter().filter(|_| self.language == "l0"));
        theorems.find(|theorem| {
            let report = json(&["check", theorem, "--lang", path.to_str().unwrap()]).remove(0);
            assert!(
                report["verdict"].is_string(),
                "{} does not load: {report}",
                self.name
            );
            report["verdict"] == "fails"
        })
    }
}
