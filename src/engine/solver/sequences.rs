//! What `...` means: matching and building lists by segments, with one turn for each element.

use super::matcher::{Matcher, Misfit};
use crate::language::clause::{Expr, Pattern, Repetition, Segment};
use crate::term::{Seq, Term};

/// A repetition under way. During a turn, the slot of each of its metavariables holds one element.
#[derive(Clone)]
pub(super) struct Turns {
    given: Vec<Term>,
    found: Vec<Seq>,
    done: usize,
    length: usize,
}

impl Turns {
    /// `None` if the sequences that are given differ in length from each other or from `length`.
    pub fn new(repetition: &Repetition, slots: &[Term], length: Option<usize>) -> Option<Turns> {
        let given: Vec<Term> = repetition
            .given
            .iter()
            .map(|&slot| slots[slot].clone())
            .collect();
        let length = length.or(given.first().map(Term::length))?;
        let found = vec![Seq::default(); repetition.found.len()];
        given
            .iter()
            .all(|list| list.length() == length)
            .then_some(Turns {
                given,
                found,
                done: 0,
                length,
            })
    }

    /// Sets the slots for the next turn. If there is none, it leaves the whole sequences in them.
    pub fn begin(&self, repetition: &Repetition, slots: &mut [Term]) -> bool {
        let goes_on = self.done < self.length;
        for (&slot, list) in repetition.given.iter().zip(&self.given) {
            let element = list.as_seq().and_then(|list| list.get(self.done));
            slots[slot] = element.unwrap_or(list).clone();
        }
        for (&slot, list) in repetition.found.iter().zip(&self.found) {
            slots[slot] = if goes_on {
                Term::default()
            } else {
                Term::seq(list.clone())
            };
        }
        goes_on
    }

    /// Keeps what the turn has found.
    pub fn end(&mut self, repetition: &Repetition, slots: &[Term]) {
        for (&slot, list) in repetition.found.iter().zip(&mut self.found) {
            list.push_back(if slots[slot].is_set() {
                slots[slot].clone()
            } else {
                Term::blank()
            });
        }
        self.done += 1;
    }
}

impl Matcher<'_> {
    /// Does `turn` for each index, unless one fails.
    fn repeat(
        &mut self,
        repetition: &Repetition,
        length: Option<usize>,
        mut turn: impl FnMut(&mut Self, usize) -> bool,
    ) -> bool {
        let Some(mut turns) = Turns::new(repetition, self.slots, length) else {
            return false;
        };
        while turns.begin(repetition, self.slots) {
            if !turn(self, turns.done) {
                // The next way of matching needs the whole sequences again.
                turns.done = turns.length;
                turns.begin(repetition, self.slots);
                return false;
            }
            turns.end(repetition, self.slots);
        }
        true
    }

    pub(super) fn build_segments(&mut self, segments: &[Segment<Expr>]) -> Option<Term> {
        let mut items = Seq::default();
        for segment in segments {
            match segment {
                Segment::One(item) => items.push_back(self.eval(item)?),
                Segment::Many(item, repetition) => {
                    let add = |matcher: &mut Self, _| {
                        matcher
                            .eval(item)
                            .map(|item| items.push_back(item))
                            .is_some()
                    };
                    self.repeat(repetition, None, add).then_some(())?;
                }
            }
        }
        self.within_limits(Seq::check_length(items.len()))?;
        Some(Term::seq(items))
    }

    pub(super) fn matches_segments(&mut self, segments: &[Segment<Pattern>], list: &Term) -> bool {
        let Some(list) = list.as_seq() else {
            return false;
        };
        // A failure is reported for the list as a whole, since no one element is to blame.
        let failure = self.failure.take();
        let fits = self.in_some_way(|matcher| matcher.matches_in_one_way(segments, list).is_some());
        self.failure = failure;
        self.check(fits, Misfit::Form)
    }

    fn matches_in_one_way(&mut self, segments: &[Segment<Pattern>], list: &Seq) -> Option<()> {
        let is_many = |segment: &&Segment<Pattern>| matches!(segment, Segment::Many(..));
        let mut repetitions = segments.iter().filter(is_many).count();
        let mut spare = list.len().checked_sub(segments.len() - repetitions)?;
        let mut at = 0;
        for segment in segments {
            match segment {
                Segment::One(pattern) => {
                    self.matches(pattern, list.get(at)?).then_some(())?;
                    at += 1;
                }
                Segment::Many(pattern, repetition) => {
                    repetitions -= 1;
                    let length = if repetitions == 0 {
                        spare
                    } else {
                        self.choose(spare + 1)?
                    };
                    let fits = |matcher: &mut Self, index| {
                        list.get(at + index)
                            .is_some_and(|item| matcher.matches(pattern, item))
                    };
                    self.repeat(repetition, Some(length), fits).then_some(())?;
                    at += length;
                    spare -= length;
                }
            }
        }
        Some(())
    }
}
