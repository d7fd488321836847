//! Turns what the parser and the engine found into sentences, diagnostics and trees.

pub mod answer;
mod changes;
pub mod document;
pub mod evaluation;
mod hints;
pub mod indentation;
pub mod listing;
mod needs;
mod repair;
pub mod sheet;
pub mod steps;
pub mod store;
pub mod summary;
pub mod syntax;
pub mod trace;
pub mod tree;
pub mod types;
pub mod view;
pub mod why;

use crate::engine::Attempt;
use crate::language::clause::Clause;
use crate::language::{Formula, Language};
use crate::term::{Kind, Term};

/// The room on a display, in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

impl Size {
    /// What a terminal is taken to have when it does not say.
    pub const USUAL: Size = Size {
        columns: 80,
        rows: 24,
    };

    /// How many bytes of one term are shown: about twelve lines.
    pub fn budget(self) -> usize {
        self.columns.max(40) * 12
    }
}

/// The value that a rule's metavariable has taken, if it has one.
fn value_of<'a>(clause: &Clause, slots: &'a [Term], meta: &Term) -> Option<&'a Term> {
    let name = meta.as_meta()?;
    clause
        .variables
        .iter()
        .zip(slots)
        .find(|(variable, value)| **variable == Some(name) && value.is_set())
        .map(|(_, value)| value)
}

/// A term of a rule as it stood in an attempt. A store or a context keeps its name.
fn instance(language: &Language, attempt: &Attempt, written: &Term) -> Term {
    let clause = language.clause(attempt.clause);
    let signature = language.signature();
    signature.rewrite(written, &mut |part| {
        let value =
            value_of(clause, &attempt.slots, part).filter(|value| value.kind() != Kind::MAP)?;
        Some(attempt.unifier.resolve(signature, value))
    })
}

/// The written premise at which an attempt failed.
fn failed_premise<'a>(language: &'a Language, attempt: &Attempt) -> Option<&'a Formula> {
    let clause = language.clause(attempt.clause);
    clause
        .written_premises
        .get(clause.premises.get(attempt.premises.len())?.written?)
}
