//! One way through the premises of a rule.

use super::derivation::{Derivation, Held};
use super::outcome::Detail;
use super::sequences::Turns;
use super::unify::Unifier;
use crate::language::clause::{Clause, Goal};
use crate::term::Term;
use smallvec::SmallVec;
use std::rc::Rc;

/// One way through the premises of a clause, so far.
#[derive(Clone)]
pub(super) struct Branch {
    pub slots: Vec<Term>,
    pub unifier: Unifier,
    pub premises: Vec<Held>,
    /// The index of the premise to be met next.
    pub next: usize,
    /// How many have been met. They are kept only if a derivation or a failure is wanted.
    pub met: usize,
    /// The premises with `...` that are under way, the innermost last, each with the index of its `Goal::Each`.
    pub repeating: Vec<(usize, Turns)>,
}

impl Branch {
    pub(super) fn hold(&mut self, derivation: Option<Rc<Derivation>>, detail: Detail) {
        if detail.derivations || detail.failures {
            self.premises.push(Held {
                premise: self.next,
                derivation,
            });
        }
        self.met += 1;
        self.next += 1;
    }

    /// At the end of a turn of a premise with `...`, goes back for the next element if there is one.
    pub(super) fn end_turns(&mut self, clause: &Clause) {
        while let Some((start, turns)) = self.repeating.last_mut()
            && let Goal::Each(repetition, count) = &clause.premises[*start].goal
            && self.next > *start + count
        {
            turns.end(repetition, &self.slots);
            if turns.begin(repetition, &mut self.slots) {
                self.next = *start + 1;
            } else {
                self.repeating.pop();
            }
        }
    }
}

/// The branches of a clause that are still to be followed. There is seldom more than one.
pub(super) type Pending = SmallVec<[Branch; 1]>;
