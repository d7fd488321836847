//! A budget of work for one search, for callers that make thousands of them and can afford to give one up.
//!
//! A search on a budget also does a loop check, as tabled Prolog does. To derive `⟨while True do Skip, σ⟩ ⇓ ?`, the
//! rule for a true test asks that very question again. A smallest derivation never holds its own conclusion, so the
//! inner question gets no answer, and the search ends with none instead of running out of its budget.

use super::derivation::Terms;
use crate::language::{JudgmentId, Places};
use crate::term::{Kind, Term};

/// How many rules may be tried on any subject, and how many more for each of its nodes.
const TRIES: usize = 1000;
const TRIES_A_NODE: usize = 10;
const MOST_NODES: usize = 5000;
/// A loop that squares a number soon spends all its time on arithmetic, so numbers may have only so many words.
const LONGEST_NUMBER: usize = 64;

/// A judgment whose derivation is being searched for.
#[derive(Clone)]
struct OpenQuestion {
    judgment: JudgmentId,
    inputs: Terms,
    was_asked_again: bool,
}

#[derive(Clone, Default)]
pub(super) struct Budget {
    pub tries: usize,
    /// The outermost first.
    open: Vec<OpenQuestion>,
}

impl Budget {
    pub fn renew(&mut self, inputs: &[Term]) {
        self.tries = TRIES + TRIES_A_NODE * inputs.subject().size_up_to(MOST_NODES);
        self.open.clear();
    }

    /// Opens the question, unless it is open already.
    pub fn open(&mut self, judgment: JudgmentId, inputs: &[Term]) -> bool {
        let is_same =
            |other: &&mut OpenQuestion| other.judgment == judgment && other.inputs[..] == *inputs;
        if let Some(earlier) = self.open.iter_mut().find(is_same) {
            earlier.was_asked_again = true;
            return false;
        }
        self.open.push(OpenQuestion {
            judgment,
            inputs: inputs.into(),
            was_asked_again: false,
        });
        true
    }

    /// Closes the innermost question, and says whether it was asked again inside itself.
    pub fn close(&mut self) -> bool {
        self.open.pop().is_some_and(|last| last.was_asked_again)
    }
}

pub(super) fn is_too_long(term: &Term) -> bool {
    term.kind() == Kind::BIG_INT
        && term
            .as_int()
            .is_some_and(|number| number.as_sign_words().1.len() > LONGEST_NUMBER)
}
