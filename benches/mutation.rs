//! Runs `check` on every mutant, and fails unless the survivors are those that the docs explain. Then it runs
//! `prove`, and fails if a theorem that `check` refutes is proved, or if a survivor is not.

#![allow(clippy::disallowed_methods)]

mod mutants;

use std::collections::BTreeMap;

fn main() {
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
