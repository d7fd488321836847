//! Persistent sequences: buffers, arrays, code and stacks. Both ends and any index are cheap.

use super::vector::Vector;
use super::{Measure, Term};
use crate::base::{Limit, limits};

#[derive(Clone, Default)]
pub struct Seq {
    /// The first elements, last first.
    front: Vector,
    back: Vector,
    /// How many elements of `back` have been dropped.
    skipped: u32,
    measure: Measure,
}

impl Seq {
    pub fn check_length(length: usize) -> Result<(), Limit> {
        if length > limits::CELLS {
            Err(Limit::Sequence(limits::CELLS))
        } else {
            Ok(())
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.front.len() + self.back.len() - self.skipped as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(super) fn measure(&self) -> Measure {
        self.measure
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&Term> {
        match index.checked_sub(self.front.len()) {
            Some(rest) => self.back.get(rest.checked_add(self.skipped as usize)?),
            None => self.front.get(self.front.len() - 1 - index),
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Term> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    pub(super) fn set(&mut self, index: usize, item: Term) {
        let item = self.measure.take_in(item);
        match index.checked_sub(self.front.len()) {
            Some(rest) => *self.back.place(rest + self.skipped as usize) = item,
            None => *self.front.place(self.front.len() - 1 - index) = item,
        }
    }

    pub fn push_front(&mut self, item: Term) {
        let item = self.measure.take_in(item);
        self.front.push(item);
    }

    pub fn push_back(&mut self, item: Term) {
        let item = self.measure.take_in(item);
        self.back.push(item);
    }

    /// All but the first `count` elements, if there are that many.
    pub fn skip(&self, count: usize) -> Option<Seq> {
        if self.len().checked_sub(count)? == 0 {
            return Some(Seq::default());
        }
        let mut rest = self.clone();
        rest.front.truncate(self.front.len().saturating_sub(count));
        rest.skipped += count.saturating_sub(self.front.len()) as u32;
        Some(rest)
    }

    /// Copies the shorter of the two, so that a chain of joins stays near linear.
    pub fn join(&self, other: &Seq) -> Seq {
        if self.len() < other.len() {
            let mut joined = other.clone();
            for item in self.iter().rev() {
                joined.push_front(item.clone());
            }
            joined
        } else {
            let mut joined = self.clone();
            for item in other.iter() {
                joined.push_back(item.clone());
            }
            joined
        }
    }
}

impl FromIterator<Term> for Seq {
    fn from_iter<I: IntoIterator<Item = Term>>(items: I) -> Seq {
        let mut seq = Seq::default();
        for item in items {
            seq.push_back(item);
        }
        seq
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    #[test]
    fn behaves_as_a_deque_and_leaves_older_versions_alone() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut seq = Seq::default();
        let mut model = VecDeque::new();
        let mut versions = Vec::new();
        for number in 0..20_000 {
            let item = Term::int(number);
            match rng.u8(..10) {
                0..=3 => (seq.push_back(item.clone()), model.push_back(item)).0,
                4..=7 => (seq.push_front(item.clone()), model.push_front(item)).0,
                8 if !model.is_empty() => {
                    let index = rng.usize(..model.len());
                    seq.set(index, item.clone());
                    model[index] = item;
                }
                _ => {
                    let count = rng.usize(..=model.len().min(9));
                    seq = seq.skip(count).unwrap();
                    model.drain(..count);
                }
            }
            if number % 500 == 0 {
                versions.push((seq.clone(), model.clone()));
            }
        }
        assert!(seq.len() > 2000 && seq.skip(seq.len() + 1).is_none());
        for (seq, model) in versions {
            assert!(seq.iter().eq(&model));
        }
    }
}
