//! Turns what the parser and the engine found into sentences, diagnostics and trees.

pub mod answer;
mod changes;
mod elsewhere;
pub mod endless;
pub mod equations;
pub mod evaluation;
mod folding;
pub mod highlight;
mod hints;
pub mod indentation;
pub mod listing;
pub mod needs;
mod recursion;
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
use crate::grammar::MetaForm;
use crate::language::clause::Clause;
use crate::language::{Formula, Language};
use crate::term::{Kind, Term};

/// A formula with more nodes than this would be elided anyway, so its sequences are left as they are.
const MOST_SPELLED_OUT: usize = 1000;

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
pub fn value_of<'a>(clause: &Clause, slots: &'a [Term], meta: &Term) -> Option<&'a Term> {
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
    let filled = signature.rewrite(written, &mut |part| {
        let value =
            value_of(clause, &attempt.slots, part).filter(|value| value.kind() != Kind::MAP)?;
        Some(attempt.unifier.resolve(signature, value))
    });
    spelled_out(language, &filled)
}

/// `distinct(a, b)` for `distinct(f, ...)`, once the sequence `a, b` has been put in place of `f`.
fn spelled_out(language: &Language, filled: &Term) -> Term {
    let signature = language.signature();
    let is_repeated = |item: &Term| language.grammar.meta_form(item) == Some(MetaForm::Repeat);
    let elements = |item: &Term| match item.subterms().find_map(Term::as_seq) {
        Some(sequence) if is_repeated(item) => {
            let element = |index| {
                signature.rewrite(&item.kids()[0], &mut |part| {
                    part.as_seq()?.get(index).cloned()
                })
            };
            (0..sequence.len()).map(element).collect()
        }
        _ => vec![item.clone()],
    };
    if filled.is_longer_than(MOST_SPELLED_OUT) {
        return filled.clone();
    }
    signature.rewrite(filled, &mut |part| {
        part.items()
            .any(is_repeated)
            .then(|| Term::seq(part.items().flat_map(elements).collect()))
    })
}

/// The written premise at which an attempt failed.
fn failed_premise<'a>(language: &'a Language, attempt: &Attempt) -> Option<&'a Formula> {
    let clause = language.clause(attempt.clause);
    let written = clause
        .written_premises
        .get(clause.premises.get(attempt.failed)?.written?)?;
    Some(written.unrepeated())
}
