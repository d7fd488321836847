//! Runs `check` on every mutant, and fails unless the survivors are those that the docs explain.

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
}
