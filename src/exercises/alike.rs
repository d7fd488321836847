//! Whether two configurations differ only in their bound names and in the names of their fresh locations.

use rustc_hash::FxHashMap;

use crate::language::{Configuration, Language};
use crate::term::{Key, Signature, Term};

/// Cells that nothing reaches are paired by trial, which is only done for so many.
const MOST_UNREACHED: usize = 64;

#[derive(Clone)]
struct Pairing<'a> {
    signature: &'a Signature,
    /// The store before the step; its locations must keep their names.
    old: &'a Term,
    forward: FxHashMap<u32, u32>,
    backward: FxHashMap<u32, u32>,
    /// Pairs of locations whose cells are still to be compared.
    pending: Vec<(u32, u32)>,
}

impl Pairing<'_> {
    fn terms(&mut self, due: &Term, written: &Term) -> bool {
        match (due.as_location(), written.as_location()) {
            (Some(a), Some(b))
                if self.old.get(due).is_none() && self.old.get(written).is_none() =>
            {
                if !self.forward.contains_key(&a) && !self.backward.contains_key(&b) {
                    self.pending.push((a, b));
                }
                *self.forward.entry(a).or_insert(b) == b
                    && *self.backward.entry(b).or_insert(a) == a
            }
            _ if due.depth() == 0 || written.depth() == 0 => due == written,
            _ if due.kind() != written.kind() => false,
            _ => self
                .signature
                .parts_named_alike(due, written)
                .is_some_and(|[ours, theirs]| {
                    due.descend(|| ours.iter().zip(&theirs).all(|(a, b)| self.terms(a, b)))
                }),
        }
    }

    fn cells(&mut self, due: &Term, written: &Term) -> bool {
        while let Some((a, b)) = self.pending.pop() {
            let fits = match (due.get(&Term::location(a)), written.get(&Term::location(b))) {
                (Some(due), Some(written)) => self.terms(due, written),
                (due, written) => due.is_none() && written.is_none() && a == b,
            };
            if !fits {
                return false;
            }
        }
        true
    }

    fn stores(&mut self, due: &Term, written: &Term) -> bool {
        let is_fresh =
            |key: &Key| matches!(key, Key::Location(_)) && self.old.get(&key.term()).is_none();
        let fresh = |store: &Term| {
            store
                .entries()
                .map(|(key, _)| key)
                .filter(is_fresh)
                .map(Key::term)
                .collect::<Vec<_>>()
        };
        let ours = fresh(due);
        let theirs = fresh(written);
        let kept: Vec<_> = due.entries().filter(|(key, _)| !is_fresh(key)).collect();
        let same_size = due.as_map().map(|map| map.len()) == written.as_map().map(|map| map.len());
        let kept_fit = |this: &mut Self| {
            kept.iter().all(|(key, held)| {
                written
                    .get(&key.term())
                    .is_some_and(|other| this.terms(held, other))
            })
        };
        if !(same_size && kept_fit(self) && self.cells(due, written)) {
            return false;
        }
        let unpaired = |this: &Self, cell: &Term| {
            cell.as_location()
                .is_some_and(|number| !this.forward.contains_key(&number))
        };
        // The latest first, since a cell fixes the names of those that it points at.
        ours.iter().filter(|cell| unpaired(self, cell)).count() <= MOST_UNREACHED
            && ours.iter().rev().all(|cell| {
                let attempt = |other: &Term| {
                    Some(self.clone()).and_then(|mut trial| {
                        (trial.terms(cell, other) && trial.cells(due, written)).then_some(trial)
                    })
                };
                !unpaired(self, cell)
                    || theirs
                        .iter()
                        .rev()
                        .find_map(attempt)
                        .map(|paired| *self = paired)
                        .is_some()
            })
    }
}

/// Compares the first `parts` parts of what is due after `before` with what was written.
pub fn alike(
    language: &Language,
    before: &Configuration,
    due: &Configuration,
    written: &Configuration,
    parts: usize,
) -> bool {
    if language
        .signature()
        .all_alpha_equal(&due.0[..parts], &written.0[..parts])
    {
        return true;
    }
    let Some(store) = language.semantics.store else {
        return false;
    };
    let mut pairing = Pairing {
        signature: language.signature(),
        old: &before.0[store],
        forward: FxHashMap::default(),
        backward: FxHashMap::default(),
        pending: vec![],
    };
    (0..parts)
        .filter(|&part| part != store)
        .all(|part| pairing.terms(&due.0[part], &written.0[part]))
        && (store >= parts || pairing.stores(&due.0[store], &written.0[store]))
}
