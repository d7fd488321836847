//! Sequences and maps as terms: reading them, and changing in place one that nothing shares.

use std::rc::Rc;

use super::{Body, Key, Kind, Map, Node, Origin, Seq, Symbol, Term};
use crate::base::Limit;

impl Term {
    pub fn seq(seq: Seq) -> Term {
        let measure = seq.measure();
        Term::leaf(Kind::SEQ, 0).with_body(Body::Seq(seq), measure, Origin::default())
    }

    pub fn map(map: Map) -> Term {
        let measure = map.measure();
        Term::leaf(Kind::MAP, 0).with_body(Body::Map(map), measure, Origin::default())
    }

    #[inline]
    pub fn as_seq(&self) -> Option<&Seq> {
        match self.body() {
            Some(Body::Seq(seq)) => Some(seq),
            _ => None,
        }
    }

    #[inline]
    pub fn as_map(&self) -> Option<&Map> {
        match self.body() {
            Some(Body::Map(map)) => Some(map),
            _ => None,
        }
    }

    /// The elements of a sequence; any other term has none.
    pub fn items(&self) -> impl Iterator<Item = &Term> {
        self.as_seq().into_iter().flat_map(Seq::iter)
    }

    /// The entries of a map; any other term has none.
    pub fn entries(&self) -> impl Iterator<Item = (Key, &Term)> {
        self.as_map().into_iter().flat_map(Map::iter)
    }

    /// The elements of a sequence, or the entries of a map in the order in which they are printed.
    pub fn elements(&self) -> impl Iterator<Item = (Option<Key>, &Term)> {
        let entries = self.as_map().into_iter().flat_map(Map::sorted);
        entries
            .map(|(key, value)| (Some(key), value))
            .chain(self.items().map(|item| (None, item)))
    }

    /// How many elements or entries it has; any other term has none.
    pub fn length(&self) -> usize {
        self.as_seq().map_or(0, Seq::len) + self.as_map().map_or(0, Map::len)
    }

    pub fn is_collection(&self) -> bool {
        matches!(self.kind(), Kind::SEQ | Kind::MAP)
    }

    pub fn is_empty_collection(&self) -> bool {
        self.as_seq().is_some_and(Seq::is_empty) || self.as_map().is_some_and(Map::is_empty)
    }

    /// Looks up a key in a map, or an index in a sequence.
    #[inline(always)]
    pub fn get(&self, key: &Term) -> Option<&Term> {
        match self.body()? {
            Body::Map(map) => map.get(Key::of(key)?),
            Body::Seq(seq) => seq.get(key.as_index()?),
            _ => None,
        }
    }

    /// The node, ready to be changed: it is copied if it is shared, and its cache of free names is cleared.
    #[inline]
    fn node_to_change(&mut self) -> Option<&mut Node> {
        let node = Rc::make_mut(self.node.as_mut()?);
        node.free.take();
        Some(node)
    }

    /// Sets an entry of a map or an element of a sequence, in place when nothing shares it.
    /// `Ok(false)` and an error both leave it as it was.
    #[inline]
    pub fn set(&mut self, key: &Term, value: Term) -> Result<bool, Limit> {
        let Some(node) = self.node_to_change() else {
            return Ok(false);
        };
        let mut measure = node.measure;
        let value = measure.take_in(value);
        match (&mut node.body, Key::of(key), key.as_index()) {
            (Body::Map(map), Some(key), _) => map.try_insert(key, value)?,
            (Body::Seq(seq), _, Some(index)) if index < seq.len() => seq.set(index, value),
            _ => return Ok(false),
        }
        node.measure = measure;
        Ok(true)
    }

    /// As `set`, for the common case that can meet no limit: a leaf in place of a leaf that is in the map.
    #[inline(always)]
    pub fn overwrite_leaf(&mut self, key: &Term, value: &Term) -> bool {
        let (Some(key), 0) = (Key::of(key), value.depth()) else {
            return false;
        };
        let Some(Node {
            body: Body::Map(map),
            ..
        }) = self.node_to_change()
        else {
            return false;
        };
        map.get_mut(key)
            .filter(|held| held.depth() == 0)
            .map(|held| *held = value.clone())
            .is_some()
    }

    /// Notes in a store that `value` was bound to `name`, if it is the location of one of its cells.
    pub fn name_cell(&mut self, value: &Term, name: Symbol) {
        if let Some(location) = value.as_location()
            && self
                .as_map()
                .is_some_and(|map| map.takes_name(location, name))
            && let Some(Node {
                body: Body::Map(map),
                ..
            }) = self.node_to_change()
        {
            map.add_name(location, name);
        }
    }

    /// Adds to the end of a sequence, as `set` changes one.
    pub fn push(&mut self, item: Term) -> Result<bool, Limit> {
        let Some(node) = self.node_to_change() else {
            return Ok(false);
        };
        let Body::Seq(seq) = &mut node.body else {
            return Ok(false);
        };
        Seq::check_length(seq.len() + 1)?;
        seq.push_back(item);
        node.measure = seq.measure();
        Ok(true)
    }
}
