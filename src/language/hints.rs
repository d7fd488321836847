//! The `hints` section: the habits that students bring, and what to tell them.

use super::clause::{Expr, Pattern};
use crate::base::Localized;
use crate::grammar::vocabulary::TokenId;
use crate::term::SortId;

/// A change to a text that did not parse.
#[derive(Debug)]
pub enum Repair {
    Missing {
        token: TokenId,
        write: String,
    },
    Stray {
        word: String,
        write: String,
    },
    /// A phrase from another language. Its metavariables match operands, and stand for them in `write`.
    Written {
        pattern: Vec<PatternPiece>,
        write: Option<String>,
    },
    /// A closing word from another language; brackets go round what it closes.
    Closes {
        word: String,
        opener: String,
    },
    Chain {
        write: String,
    },
}

#[derive(Debug)]
pub enum PatternPiece {
    Text(String),
    Operand { name: String, sort: SortId },
}

/// The kind of mistake that a hint is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    WrongType,
    WrongSort(SortId),
    UnknownName,
    Stuck,
}

/// What a pattern of a hint is matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clue {
    Term,
    Parent,
    /// Any term around it, the nearest first.
    Inside,
    Found,
    Wanted,
}

#[derive(Debug)]
pub enum Fragment {
    Text(String),
    Term(Expr),
}

/// A term to put in place of the one that a hint matches. The hint is given only if the program then has a type.
#[derive(Debug)]
pub enum HintEdit {
    /// It is what the student should write.
    Advised(Expr),
    /// It only has the type of what the student meant, which the language has no short way to say.
    Probe(Expr),
}

#[derive(Debug)]
pub struct TermHint {
    pub occasion: Occasion,
    pub replacement: Option<HintEdit>,
    pub clues: Vec<(Clue, Pattern)>,
    pub message: Localized<Vec<Fragment>>,
    pub slots: usize,
}

#[derive(Debug, Default)]
pub struct Hints {
    /// Each with its message.
    pub repairs: Vec<(Repair, Localized<String>)>,
    pub terms: Vec<TermHint>,
}
