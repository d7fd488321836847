//! A grammar as a file declares it, before any of it is checked.

use super::Grouping;
use crate::base::{Localized, Source, Span};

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
    /// The words of the element that it repeats, once the repetition has become one operand.
    pub repeated: Vec<Word>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SortDeclaration {
    pub names: Vec<Word>,
    pub description: Option<Localized<String>>,
    /// Whether it begins with `...`, and so adds to a sort that exists.
    pub extends: bool,
    pub alternatives: Vec<FormDeclaration>,
    /// For a sort that stands for part of an alternative: the sort that has the alternative.
    pub owner: Option<Word>,
    pub shape: Shape,
}

/// What the alternatives of a sort describe.
#[derive(Clone, Debug, Default)]
pub enum Shape {
    #[default]
    Forms,
    /// The element of a repetition, if it has several words.
    Element,
    Repetition {
        item: Word,
        has_commas: bool,
    },
}

impl SortDeclaration {
    /// A sort that is named for its one alternative, which is part of one of `owner`.
    pub(super) fn inner(name: Word, owner: &Word, form: FormDeclaration) -> SortDeclaration {
        SortDeclaration {
            names: vec![name],
            description: Some(Localized::only(format!("`{}`", form.text()))),
            extends: false,
            alternatives: vec![form],
            owner: Some(owner.clone()),
            shape: Shape::Forms,
        }
    }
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
    /// The sort of programs, and any that a `value` entry names.
    pub program_sorts: Vec<Word>,
    /// All the words in the shapes of judgments. Those that are no sorts become tokens.
    pub judgment_words: Vec<Word>,
    /// Sorts such as `in`, whose name in a form is a keyword.
    pub buffers: Vec<Word>,
    /// The sorts of evaluation contexts.
    pub contexts: Vec<Word>,
}

impl Declarations {
    fn sort_of(&self, word: &Word) -> Option<usize> {
        let stem = word
            .text
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'' || c == '_');
        self.sorts
            .iter()
            .position(|sort| !word.quoted && sort.names.iter().any(|name| name.text == stem))
    }

    /// The words of every alternative of a sort, in all the files that add to it.
    fn words_of(&self, sort: usize) -> impl Iterator<Item = &Word> {
        let declared = self.sorts.iter();
        let own = declared.filter(move |other| self.sort_of(&other.names[0]) == Some(sort));
        own.flat_map(|own| &own.alternatives)
            .flat_map(|form| &form.words)
    }

    /// The sorts that can be reached from `roots` through the alternatives of those that pass the test.
    fn reached(&self, roots: Vec<usize>, is_entered: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut sorts = roots;
        let mut next = 0;
        while let Some(&sort) = sorts.get(next) {
            for inner in self.words_of(sort).filter_map(|word| self.sort_of(word)) {
                if !sorts.contains(&inner) && is_entered(inner) {
                    sorts.push(inner);
                }
            }
            next += 1;
        }
        sorts
    }

    /// The names of the sorts that programs are made of. Types stand in programs too, so the sorts that `types` is
    /// made of are left out, and so is one that only repeats some of their forms, as `Teq ::= int | bool` does.
    pub(super) fn sorts_of_programs(&self, types: &Word) -> Vec<&str> {
        let programs: Vec<usize> = self
            .program_sorts
            .iter()
            .filter_map(|word| self.sort_of(word))
            .collect();
        let of_types = self.reached(Vec::from_iter(self.sort_of(types)), |sort| {
            !programs.contains(&sort)
        });
        let is_token_of_types = |word: &Word| {
            let mut words = of_types.iter().flat_map(|&sort| self.words_of(sort));
            words.any(|other| other.text == word.text)
        };
        let is_of_types = |sort: usize| {
            let fits = |word: &Word| match self.sort_of(word) {
                Some(inner) => inner == sort || of_types.contains(&inner),
                None => is_token_of_types(word),
            };
            of_types.contains(&sort) || self.words_of(sort).all(fits)
        };
        let mut sorts = self.reached(programs.clone(), |sort| !is_of_types(sort));
        sorts.retain(|&sort| Some(sort) != self.sort_of(types));
        let name = |sort: usize| self.sorts[sort].names[0].text.as_str();
        sorts.into_iter().map(name).collect()
    }

    pub(super) fn is_sort(&self, word: &Word) -> bool {
        self.sort_of(word).is_some()
    }

    pub(super) fn is_context(&self, word: &Word) -> bool {
        self.contexts
            .iter()
            .any(|context| self.is_sort(context) && self.sort_of(context) == self.sort_of(word))
    }

    /// Two alternatives that have the same part share its sort.
    pub(super) fn add_inner_sort(&mut self, sort: SortDeclaration) {
        if !self.is_sort(&sort.names[0]) {
            self.sorts.push(sort);
        }
    }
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
