//! Spoils a good program in one place, as a slip would, so that its run may get stuck.

use fastrand::Rng;

use crate::engine::Engine;
use crate::language::Configuration;
use crate::term::{Kind, Term};
use crate::theorems::shrink::places;

/// The program with a literal of another kind in one place, or with a cell or an instruction left out.
pub fn spoiled(engine: &Engine, start: &Configuration, rng: &mut Rng) -> Option<Configuration> {
    let signature = engine.signature();
    let root = start.term();
    let mut spoiled = start.clone();
    if engine.is_machine() {
        let dropped = rng.choice(0..root.length())?;
        spoiled.0[0] = Term::seq(
            root.items()
                .enumerate()
                .filter(|(index, _)| *index != dropped)
                .map(|(_, item)| item.clone())
                .collect(),
        );
        return Some(spoiled);
    }
    if let Some(part) = engine
        .semantics
        .store
        .filter(|_| engine.has_named_cells() && rng.bool())
    {
        let (dropped, _) = rng.choice(start.0[part].elements().collect::<Vec<_>>())?;
        spoiled.0[part] = Term::map(
            start.0[part]
                .entries()
                .filter(|(key, _)| Some(*key) != dropped)
                .map(|(key, held)| (key, held.clone()))
                .collect(),
        );
        return Some(spoiled);
    }
    let is_value = |term: &Term| engine.value_of(&start.with_term(term.clone())).is_some();
    let mut leaves = places(engine, root, engine.semantics.term_sort());
    leaves.retain(|(_, _, part)| part.depth() == 0 && is_value(part));
    let (path, sort, old) = rng.choice(leaves)?;
    let constants = engine
        .grammar
        .object_forms()
        .filter(|&kind| signature.shape(kind).kids.is_empty())
        .map(|kind| signature.constant(kind));
    // Where there are integers, a constant for another would seldom get stuck.
    let is_unlike = |new: &Term| {
        if signature.may_be(Kind::INT, sort) {
            new.is_int() != old.is_int()
        } else {
            *new != old
        }
    };
    let others = constants
        .chain([Term::int(rng.i64(1..9))])
        .filter(|new| signature.is(new, sort) && is_value(new) && is_unlike(new));
    spoiled.0[0] = signature.replace_at(root, &path, &rng.choice(others.collect::<Vec<_>>())?);
    Some(spoiled)
}
