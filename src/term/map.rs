//! Persistent maps from names and locations: stores, environments and typing contexts.

use std::rc::Rc;

use rpds::RedBlackTreeMap;

use super::vector::Vector;
use super::{Measure, Symbol, Term};
use crate::base::{Limit, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Location(u32),
    Name(Symbol),
}

impl Key {
    #[inline]
    pub fn of(term: &Term) -> Option<Key> {
        term.as_location()
            .map(Key::Location)
            .or_else(|| term.as_name().map(Key::Name))
    }

    pub fn term(self) -> Term {
        match self {
            Key::Location(number) => Term::location(number),
            Key::Name(symbol) => Term::name(symbol),
        }
    }
}

#[derive(Clone, Default)]
pub struct Map {
    /// The locations from zero up to the first gap, which is therefore the lowest free one.
    dense: Vector,
    sparse: RedBlackTreeMap<Key, Term>,
    /// The entries, with a sequence counted by its elements.
    cells: u32,
    measure: Measure,
    /// By location: the list of the names that it has been bound to. Like a term's origin, this is
    /// only for showing, and makes no difference to equality.
    names: Option<Rc<Vector>>,
}

/// A cell that is passed from function to function keeps only its first names.
const MOST_NAMES: usize = 3;

#[inline]
fn cells_in(value: &Term) -> usize {
    value.as_seq().map_or(1, |seq| seq.len().max(1))
}

impl Map {
    pub fn len(&self) -> usize {
        self.dense.len() + self.sparse.size()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn measure(&self) -> Measure {
        self.measure
    }

    /// The last cell to be made of those that have this name.
    pub fn newest_named(&self, name: Symbol) -> Option<u32> {
        (0..self.lowest_free_location())
            .rfind(|&location| self.names_of(Key::Location(location)).contains(&name))
    }

    pub fn lowest_free_location(&self) -> u32 {
        self.dense.len() as u32
    }

    #[inline]
    pub fn get(&self, key: Key) -> Option<&Term> {
        match key {
            Key::Location(number) if (number as usize) < self.dense.len() => {
                self.dense.get(number as usize)
            }
            _ => self.sparse.get(&key),
        }
    }

    /// The caller must write a value of the same size and depth, since the map's totals are not updated.
    #[inline]
    pub(super) fn get_mut(&mut self, key: Key) -> Option<&mut Term> {
        match key {
            Key::Location(number) if (number as usize) < self.dense.len() => {
                Some(self.dense.place(number as usize))
            }
            _ => self.sparse.get_mut(&key),
        }
    }

    #[inline]
    pub fn try_insert(&mut self, key: Key, value: Term) -> Result<(), Limit> {
        let cells = self.cells as usize + cells_in(&value) - self.get(key).map_or(0, cells_in);
        if cells > limits::CELLS {
            return Err(Limit::Cells);
        }
        self.cells = cells as u32;
        let value = self.measure.take_in(value);
        match key {
            Key::Location(number) if (number as usize) < self.dense.len() => {
                *self.dense.place(number as usize) = value;
            }
            _ => self.insert_past_dense(key, value),
        }
        Ok(())
    }

    fn insert_past_dense(&mut self, key: Key, value: Term) {
        if key != Key::Location(self.lowest_free_location()) {
            return self.sparse.insert_mut(key, value);
        }
        self.dense.push(value);
        while let next = Key::Location(self.lowest_free_location())
            && let Some(value) = self.sparse.get(&next).cloned()
        {
            self.sparse.remove_mut(&next);
            self.dense.push(value);
        }
    }

    /// The names that the cell has been bound to, the earliest first.
    pub fn names_of(&self, key: Key) -> Vec<Symbol> {
        let Key::Location(number) = key else {
            return vec![];
        };
        self.names(number).filter_map(Term::as_name).collect()
    }

    /// A single name is kept bare, since most cells have one and a list costs an allocation.
    fn names(&self, location: u32) -> impl Iterator<Item = &Term> {
        let kept = self
            .names
            .as_ref()
            .and_then(|names| names.get(location as usize));
        kept.into_iter()
            .flat_map(|kept| kept.items().chain(kept.as_name().map(|_| kept)))
    }

    pub(super) fn takes_name(&self, location: u32, name: Symbol) -> bool {
        (location as usize) < self.dense.len()
            && self.names(location).count() < MOST_NAMES
            && self
                .names(location)
                .all(|known| known.as_name() != Some(name))
    }

    pub(super) fn add_name(&mut self, location: u32, name: Symbol) {
        let all = match self.names(location).next() {
            None => Term::name(name),
            Some(_) => Term::seq(
                self.names(location)
                    .cloned()
                    .chain([Term::name(name)])
                    .collect(),
            ),
        };
        let names = Rc::make_mut(self.names.get_or_insert_default());
        while names.len() <= location as usize {
            names.push(Term::default());
        }
        *names.place(location as usize) = all;
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, &Term)> {
        let dense = (0..self.dense.len())
            .filter_map(|index| Some((Key::Location(index as u32), self.dense.get(index)?)));
        dense.chain(self.sparse.iter().map(|(key, value)| (*key, value)))
    }

    /// Locations by number, then names by spelling: an order that no earlier entry affects.
    pub fn sorted(&self) -> impl Iterator<Item = (Key, &Term)> {
        let is_name = |(key, _): &(Key, &Term)| matches!(key, Key::Name(_));
        let mut names: Vec<_> = self
            .sparse
            .iter()
            .map(|(key, value)| (*key, value))
            .filter(is_name)
            .collect();
        names.sort_by_cached_key(|(key, _)| key.term().as_name().map(Symbol::text));
        self.iter()
            .take_while(move |entry| !is_name(entry))
            .chain(names)
    }
}

/// For rebuilding a map that is known to be within the limit.
impl FromIterator<(Key, Term)> for Map {
    fn from_iter<I: IntoIterator<Item = (Key, Term)>>(entries: I) -> Map {
        let mut map = Map::default();
        for (key, value) in entries {
            let _ = map.try_insert(key, value);
        }
        map
    }
}
