//! A grammar as a file declares it, before any of it is checked.

use super::Grouping;
use crate::base::{Source, Span};

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
    /// Whether a space comes before it.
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
    /// All the words in the shapes of judgments. Those that are no sorts become tokens.
    pub judgment_words: Vec<Word>,
    /// Sorts such as `in`, whose name in a form is a keyword.
    pub buffers: Vec<Word>,
}

impl Word {
    /// `text` must be a slice of the source's text.
    pub fn plain(source: &Source, text: &str) -> Word {
        let span = source.span_of(text);
        let before = &source.text[..span.start as usize];
        Word {
            text: text.to_owned(),
            span,
            spaced: before.ends_with(char::is_whitespace),
            quoted: false,
        }
    }
    pub fn is(&self, text: &str) -> bool {
        !self.quoted && self.text == text
    }
}

impl FormDeclaration {
    pub fn text(&self) -> String {
        let spaced = |word: &Word| format!("{}{}", if word.spaced { " " } else { "" }, word.text);
        self.words
            .iter()
            .map(spaced)
            .collect::<String>()
            .trim_start()
            .to_owned()
    }
}
