//! Terms in which some leaves stand for whatever a register holds.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Kind, Memo, Origin, Signature, Term};

/// A set of registers.
pub type Registers = u64;

/// A leaf of the same kind as `sample`, so that it has the same sorts and picks the same rules.
pub fn stand_in(register: usize, sample: &Term) -> Term {
    let leaf = if sample.kind() == Kind::BIG_INT {
        Term::int(i64::MAX)
    } else {
        sample.clone()
    };
    leaf.with_origin(Origin::Register(register as u8))
}

pub fn register_of(term: &Term) -> Option<usize> {
    match term.origin() {
        Origin::Register(register) => Some(register.into()),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub struct Entry {
    /// Two terms get one number only if they are equal and have the same origins, since diagnostics point at those.
    pub number: u32,
    pub registers: Registers,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    StandIn(usize, Kind),
    Leaf(Term, Origin),
    Form(Kind, Origin, SmallVec<[u32; 4]>),
}

/// Gives each distinct term a number. Subterms that it has seen before cost nothing.
#[derive(Default)]
pub struct Catalogue {
    numbers: FxHashMap<Key, u32>,
    /// Keyed by the term's address. The term is kept too, so that no other term can take that address.
    met: FxHashMap<usize, (Term, Entry)>,
}

impl Catalogue {
    /// How many nodes it has met.
    pub fn len(&self) -> usize {
        self.met.len()
    }

    /// `None` if it would then have met more than `most` nodes, or if the term holds a collection.
    pub fn enter(&mut self, term: &Term, most: usize) -> Option<Entry> {
        if let Some(known) = self.known(term) {
            return Some(known);
        }
        let (key, registers) = match register_of(term) {
            Some(register) => (Key::StandIn(register, term.kind()), 1 << register),
            None if term.is_collection() => return None,
            None if term.depth() == 0 => (Key::Leaf(term.clone(), term.origin()), 0),
            None if self.len() >= most => return None,
            None => {
                let kids: SmallVec<[Entry; 4]> = term.descend(|| {
                    term.kids()
                        .iter()
                        .map(|kid| self.enter(kid, most - 1))
                        .collect::<Option<_>>()
                })?;
                let registers = kids.iter().fold(0, |all, kid| all | kid.registers);
                (
                    Key::Form(
                        term.kind(),
                        term.origin(),
                        kids.iter().map(|kid| kid.number).collect(),
                    ),
                    registers,
                )
            }
        };
        let next = self.numbers.len() as u32;
        let entry = Entry {
            number: *self.numbers.entry(key).or_insert(next),
            registers,
        };
        self.met.extend(
            term.identity()
                .map(|identity| (identity, (term.clone(), entry))),
        );
        Some(entry)
    }

    fn known(&self, term: &Term) -> Option<Entry> {
        self.met.get(&term.identity()?).map(|(_, entry)| *entry)
    }

    /// False only if no stand-in lies below its root.
    pub fn may_hide_registers(&self, term: &Term) -> bool {
        term.depth() > 0 && self.known(term).is_none_or(|entry| entry.registers != 0)
    }

    /// The term with the value of each register in place of its stand-in.
    pub fn filled(
        &self,
        signature: &Signature,
        term: &Term,
        values: &[Term],
        memo: &mut Memo<usize, Term>,
    ) -> Term {
        match register_of(term) {
            Some(register) => values[register].clone(),
            None if !self.may_hide_registers(term) => term.clone(),
            None => memo.recall(term.identity(), |memo| {
                let parts = term
                    .parts()
                    .map(|part| self.filled(signature, part, values, memo));
                term.descend(|| signature.rebuild(term, parts))
            }),
        }
    }
}
