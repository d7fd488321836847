//! A grammar as a file declares it, before any of it is checked.

use super::Grouping;
use super::vocabulary::{continues_word, has_greek_prefix, starts_word};
use crate::base::{Source, Span};

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
    pub spaced: bool,
    /// A quoted word is always a token.
    pub quoted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Like,
    Tighter,
    Looser,
}

#[derive(Clone, Debug, Default)]
pub struct FormDeclaration {
    pub words: Vec<Word>,
    pub placement: Option<(Placement, Word)>,
    pub grouping: Option<Grouping>,
    /// Each bound name, with one operand in which it is bound.
    pub binds: Vec<(Word, Word)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SortDeclaration {
    pub names: Vec<Word>,
    pub description: Option<String>,
    /// Whether it begins with `...`, and so adds to a sort that exists.
    pub extends: bool,
    pub alternatives: Vec<FormDeclaration>,
}

#[derive(Clone, Debug)]
pub struct FunctionDeclaration {
    pub name: Word,
    pub parameters: Vec<Word>,
    pub result: Word,
}

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// The whole of each file, a base before what extends it.
    pub files: Vec<Span>,
    pub sorts: Vec<SortDeclaration>,
    /// Loosest first.
    pub precedence: Vec<(Grouping, Vec<Word>)>,
    /// A notation, and the text of what it means.
    pub notations: Vec<(FormDeclaration, Span)>,
    /// A token, then its other spellings.
    pub spellings: Vec<Vec<Word>>,
    pub optional: Vec<Word>,
    pub any_case: bool,
    pub functions: Vec<FunctionDeclaration>,
    pub type_sort: Option<Word>,
    /// Sorts such as `in`, whose name in a form is a keyword.
    pub buffers: Vec<Word>,
}

impl Word {
    pub fn is(&self, text: &str) -> bool {
        !self.quoted && self.text == text
    }
}

impl FormDeclaration {
    pub fn text(&self) -> String {
        let spaced = |word: &Word| format!("{}{}", if word.spaced { " " } else { "" }, word.text);
        self.words.iter().map(spaced).collect::<String>().trim_start().to_owned()
    }
}

/// Splits `text`, a slice of `source`, into names, numbers, quoted text, brackets and runs of symbols.
pub fn words(source: &Source, text: &str) -> Vec<Word> {
    let alone = |c: char| "()[]{}⟨⟩,".contains(c);
    let symbolic = |c: char| !(c.is_whitespace() || continues_word(c) || alone(c) || c == '"');
    let mut found = Vec::new();
    let mut rest = text;
    loop {
        let trimmed = rest.trim_start();
        let Some(first) = trimmed.chars().next() else { return found };
        let after = &trimmed[first.len_utf8()..];
        let closing = after.find('"').filter(|_| first == '"');
        let remainder = match closing {
            Some(end) => &after[end + 1..],
            None if has_greek_prefix(trimmed) => after,
            None if starts_word(first) || first.is_ascii_digit() => after.trim_start_matches(continues_word),
            None if symbolic(first) => after.trim_start_matches(symbolic),
            None => after,
        };
        let whole = &trimmed[..trimmed.len() - remainder.len()];
        found.push(Word {
            text: closing.map_or(whole, |end| &after[..end]).to_owned(),
            span: source.span_of(whole),
            spaced: found.is_empty() || trimmed.len() < rest.len(),
            quoted: closing.is_some(),
        });
        rest = remainder;
    }
}
