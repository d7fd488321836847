//! Mutants that change what programs mean, for `check --against` to catch. Few of them break a theorem.

use serde_json::Value;

use super::{Mutant, json};

const OPPOSITES: [(&str, &str); 6] = [
    (" < ", " ≥ "),
    (" ≥ ", " < "),
    (" > ", " ≤ "),
    (" ≤ ", " > "),
    (" ≠ ", " = "),
    (" = ", " ≠ "),
];

/// The text in words and in the signs between them.
fn pieces(text: &str) -> Vec<String> {
    let is_letter = |c: &char| c.is_alphanumeric() || *c == '\'';
    let letters: Vec<char> = text.chars().collect();
    let runs = letters.chunk_by(|one, next| is_letter(one) && is_letter(next));
    runs.map(String::from_iter).collect()
}

/// The left side with its last two numbered metavariables of one sort changing places.
fn swapped(left: &str) -> Option<String> {
    let mut words = pieces(left);
    let stem = |word: &str| {
        Some(word.strip_suffix(['1', '2', '3'])?.to_owned()).filter(|stem| stem.len() == 1)
    };
    let numbered: Vec<usize> = (0..words.len())
        .filter(|&at| stem(&words[at]).is_some())
        .collect();
    let [.., one, other] = numbered[..] else {
        return None;
    };
    (stem(&words[one]) == stem(&words[other])).then(|| {
        words.swap(one, other);
        words.concat()
    })
}

/// The premise with its comparison turned round, if it has one that is a test and gives nothing a value.
fn negated(premise: &str) -> Option<String> {
    let (start, test) = premise
        .split_once(" = (")
        .map_or(("", premise), |(name, test)| (name, test));
    let is_test =
        ["n", "v"].iter().any(|sort| test.starts_with(sort)) && test.split(' ').count() == 3;
    let (symbol, opposite) = OPPOSITES
        .iter()
        .find(|(symbol, _)| is_test && test.contains(symbol))?;
    let gives_value = *symbol == " = " && !test[1..].starts_with('1');
    let test = test.replace(symbol, opposite);
    match start {
        _ if gives_value => None,
        "" => Some(test),
        name => Some(format!("{name} = ({test}")),
    }
}

/// In each step rule: two operands or branches swapped, each prime dropped from the state, and each test negated.
pub fn of_meaning() -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for language in ["l0", "l1", "l2", "imp", "fun"] {
        for rule in json(&["rules", "--lang", language]) {
            let name = rule["rule"].as_str().unwrap();
            let Some((left, right)) = rule["conclusion"].as_str().unwrap().split_once(" ⟶ ")
            else {
                continue;
            };
            let premises = rule["premises"].as_array().unwrap().iter();
            let premises: Vec<&str> = premises.filter_map(Value::as_str).collect();
            let mut add = |change: &str, premises: &[&str], left: &str, right: &str| {
                mutants.push(Mutant {
                    name: format!("{language} {name} {change}"),
                    language,
                    change: format!(
                        "rules\n{}\n--- {name}\n{left} ⟶ {right}",
                        premises.join("\n")
                    ),
                    theorems: &[],
                });
            };
            if let Some(left) = swapped(left) {
                add("swapped", &premises, &left, right);
            }
            for part in ["σ", "in", "out"] {
                let primed = format!(", {part}'");
                if right.contains(&primed) {
                    add(
                        &format!("keeps {part}"),
                        &premises,
                        left,
                        &right.replace(&primed, &format!(", {part}")),
                    );
                }
            }
            for (index, premise) in premises.iter().enumerate() {
                if let Some(opposite) = negated(premise) {
                    let mut changed = premises.clone();
                    changed[index] = &opposite;
                    add(&format!("negates {}", index + 1), &changed, left, right);
                }
            }
        }
    }
    mutants
}

impl Mutant {
    /// Whether `check --against` tells it from its base.
    pub fn means_otherwise(&self) -> bool {
        let report = self
            .reports("check", &["--against", self.language])
            .remove(0);
        assert!(
            report["verdict"].is_string(),
            "{} does not load: {report}",
            self.name
        );
        report["verdict"] == "fails"
    }
}
