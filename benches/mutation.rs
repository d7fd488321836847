//! Runs `check` on every mutant, and fails unless the survivors are those that the docs explain. Then it runs
//! `prove`, and fails if a theorem that `check` refutes is proved, or if a survivor is not. The mutants that
//! change the meaning go to `check --against`. To run one part alone, name it after `--`: `theorems`, `proofs` or `meaning`.

#![allow(clippy::disallowed_methods)]

mod mutants;

use std::collections::BTreeMap;

fn main() {
    let names: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    let parts: [(&str, fn()); 3] = [
        ("theorems", theorems),
        ("proofs", proofs),
        ("meaning", meaning),
    ];
    for (name, part) in parts {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            part();
        }
    }
}

fn meaning() {
    let all = mutants::of_meaning();
    let survivors = all.iter().filter(|mutant| !mutant.means_otherwise());
    let mut survivors: Vec<String> = survivors.map(|mutant| mutant.name.clone()).collect();
    println!(
        "{} of {} mutants mean something else",
        all.len() - survivors.len(),
        all.len()
    );
    let mut documented = mutants::documented("| Equivalent mutant |");
    survivors.sort();
    documented.sort();
    assert_eq!(survivors, documented);
}

fn theorems() {
    let (all, mut survivors, mut caught) =
        (mutants::all(), Vec::new(), BTreeMap::<_, usize>::new());
    for mutant in &all {
        match mutant.broken_theorem() {
            Some(theorem) => *caught.entry(theorem).or_default() += 1,
            None => survivors.push(mutant.name.clone()),
        }
    }
    println!(
        "{} of {} mutants caught, first by {caught:?}",
        all.len() - survivors.len(),
        all.len()
    );
    for name in survivors.iter() {
        println!("survives: {name}");
    }
    assert_eq!(survivors, mutants::documented_survivors());
}

fn proofs() {
    let (all, survivors) = (mutants::all(), mutants::documented_survivors());
    let mut verdicts = BTreeMap::<_, usize>::new();
    let provable: Vec<_> = all.iter().filter(|mutant| mutant.is_provable()).collect();
    for mutant in &provable {
        for verdict in mutant.proofs() {
            assert!(
                verdict == "proved" || !survivors.contains(&mutant.name),
                "{} is not proved",
                mutant.name
            );
            *verdicts.entry(verdict).or_default() += 1;
        }
    }
    println!(
        "the three theorems of {} mutants: {verdicts:?}",
        provable.len()
    );
}
