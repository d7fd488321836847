//! The text of a rule file as a tree, with a span on every part.
//!
//! The terms in rules stay as spans here: they can only be read once the file's own grammar is known.

mod parser;
mod rules;
mod semantics;
mod syntax;
#[cfg(test)]
mod tests;
mod words;

use std::rc::Rc;

pub use parser::{SECTIONS, parse, parse_header};

use super::hints::Clue;
use crate::base::{Localized, Source, Span};
use crate::grammar::declare::{Declarations, Word};

/// Whether it is meant for a rule file, by its name or by how it begins. It may still have mistakes.
pub fn is_rule_file(source: &Source) -> bool {
    let mut lines = source.text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
    let has_header = first.is_some_and(|line| line.starts_with("language "));
    source.name.to_lowercase().ends_with(".rules")
        || (has_header && lines.any(|line| SECTIONS.contains(&line)))
}

pub struct RuleFile {
    pub source: Rc<Source>,
    pub header: Header,
    pub declarations: Declarations,
    pub semantics: Vec<Entry>,
    pub rules: Vec<RuleItem>,
    pub claims: Vec<RuleText>,
    pub hints: Vec<HintText>,
}

/// The lines before the first section.
#[derive(Clone, Debug)]
pub struct Header {
    pub name: Word,
    pub base: Option<Word>,
    pub about: Localized<String>,
    /// The extension of its programs' files.
    pub extension: Option<String>,
    pub handout: Option<Handout>,
}

/// Which of a file's rules its course's handout has.
#[derive(Clone, Debug)]
pub enum Handout {
    Only(Vec<Word>),
    AllBut(Vec<Word>),
}

/// A line of `semantics`.
#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Key,
    pub value: Value,
    pub span: Span,
}

/// The keys are in the order in which their entries are read, since each may need those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Configuration,
    Store,
    Input,
    Output,
    Numerals,
    Booleans,
    Context,
    Typing,
    Subtyping,
    OptionalBigSteps,
    BigStep,
    Judgment,
    Value,
    Exception,
    Excused,
    Location,
    Definition,
    Compiler,
    Representation,
    Theorems,
}

/// Each key with its spelling, and an example of what follows it.
pub const KEYS: &[(Key, &str, &str)] = &[
    (Key::Configuration, "configuration", "e, σ"),
    (Key::Store, "store", "SORT"),
    (Key::Input, "input", "SORT"),
    (Key::Output, "output", "SORT"),
    (Key::Numerals, "numerals", "0, succ nv"),
    (Key::Booleans, "booleans", "true, false"),
    (Key::Context, "context", "E"),
    (Key::Typing, "typing", "Γ ⊢ e : T"),
    (Key::Subtyping, "subtyping", "S <: T"),
    (Key::OptionalBigSteps, "optional big steps", ""),
    (Key::BigStep, "big step", "e ⇓ v"),
    (Key::Judgment, "judgment", "Γ ⊢ e : T | C    gives T C"),
    (Key::Value, "value", "v"),
    (Key::Exception, "exception", "raise"),
    (Key::Excused, "excused", "n / 0    \"division by zero\""),
    (Key::Location, "location", "ref T holds T"),
    (Key::Definition, "definition", "let"),
    (Key::Compiler, "compiler", "𝒞 to ssm"),
    (Key::Representation, "representation", "ρ"),
    (Key::Theorems, "theorems", "termination"),
];

impl Key {
    /// Its spelling, and an example of what follows it.
    pub fn usage(self) -> (String, String) {
        let (_, key, example) = KEYS[self as usize];
        (key.to_owned(), example.to_owned())
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    Words(Vec<Word>),
    /// A judgment's shape, and the places that it `gives`.
    Shape(Vec<Word>, Vec<Word>),
    /// Terms, and the quoted text after them.
    Terms(Span, Option<Localized<Span>>),
    /// `excused nothing`, or a key that takes no value.
    Nothing,
    Location {
        location: Span,
        content: Span,
        is_list: bool,
    },
    Compiler {
        function: Word,
        target: Word,
    },
}

#[derive(Clone, Debug)]
pub enum RuleItem {
    Rule(RuleText),
    Remove(Word),
}

#[derive(Clone, Debug)]
pub struct RuleText {
    /// An equation has none, and is named by its left side once that is read.
    pub name: Option<Word>,
    pub premises: Vec<Span>,
    /// One span for each of its lines.
    pub conclusion: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKey {
    Missing,
    Stray,
    Written,
    Chain,
    Write,
    Probe,
    Closes,
    Needs,
    Stuck,
    Unknown,
    Clue(Clue),
}

#[derive(Clone, Debug)]
pub struct HintField {
    pub key: HintKey,
    pub key_span: Span,
    pub value: Span,
}

#[derive(Clone, Debug)]
pub struct HintText {
    pub fields: Vec<HintField>,
    /// Without its quotes.
    pub message: Localized<Span>,
}
