//! Alternatives that are nested patterns of other forms, as `v ::= cons v v` is where `e e` is the form.
//!
//! Each inner form of such a pattern gets a sort of its own, which leaves only plain alternatives:
//! `v ::= (cons v) v`, where the sort `(cons v)` has the one alternative `(cons) v`, and so on.

use super::declare::{Declarations, FormDeclaration, SortDeclaration, Word};
use super::lexer::Mode;
use super::{Grammar, Meaning, MetaForm, Part, Phrase, Reader};
use crate::base::Span;
use crate::term::Term;

/// An alternative, by the index of its sort's declaration and its own index there.
type Position = (usize, usize);

pub(super) fn flatten(declarations: &mut Declarations) {
    let suspects = suspects(declarations);
    if suspects.is_empty() {
        return;
    }
    // Only a parser can tell, so one is made from all the other alternatives.
    let mut others = declarations.clone();
    for &(sort, alternative) in suspects.iter().rev() {
        others.sorts[sort].alternatives.remove(alternative);
    }
    let Ok(reader) = Grammar::of_plain_forms(others, &mut vec![]).and_then(Reader::new) else {
        return;
    };
    for (sort, alternative) in suspects {
        let owner = declarations.sorts[sort].names[0].clone();
        let span = declarations.sorts[sort].alternatives[alternative].span;
        let mut flattener = Flattener {
            grammar: &reader.grammar,
            owner: &owner,
            span,
            sorts: vec![],
        };
        if let Some(words) =
            pattern(&reader, &owner, span).and_then(|pattern| flattener.words(&pattern))
        {
            declarations.sorts[sort].alternatives[alternative].words = words;
            flattener
                .sorts
                .into_iter()
                .for_each(|inner| declarations.add_inner_sort(inner));
        }
    }
}

/// The alternatives that no other sort has, and whose tokens all come from shorter forms of other sorts.
fn suspects(declarations: &Declarations) -> Vec<Position> {
    let mut all = Vec::new();
    for (index, sort) in declarations.sorts.iter().enumerate() {
        for (alternative, form) in sort.alternatives.iter().enumerate() {
            let is_token = |word: &&Word| !declarations.is_sort(word);
            let notation: Vec<Option<&str>> = form
                .words
                .iter()
                .map(|word| Some(word).filter(is_token).map(|word| word.text.as_str()))
                .collect();
            all.push(((index, alternative), &sort.names[0], notation));
        }
    }
    all.retain(|(_, owner, _)| !declarations.is_context(owner));
    let is_suspect = |(_, owner, notation): &&(Position, &Word, Vec<Option<&str>>)| {
        let others = || {
            all.iter()
                .filter(|(_, other, _)| other.text != owner.text)
                .map(|(.., notation)| notation)
        };
        let mut tokens = notation
            .iter()
            .flatten()
            .filter(|token| !["(", ")", "..."].contains(token))
            .peekable();
        let borrows = match tokens.peek() {
            None => notation.len() > 2 && others().any(|other| other == &[None, None]),
            Some(_) => tokens.all(|token| {
                others().any(|other| other.len() < notation.len() && other.contains(&Some(token)))
            }),
        };
        borrows && others().all(|other| other != notation)
    };
    all.iter()
        .filter(is_suspect)
        .map(|(position, ..)| *position)
        .collect()
}

/// The text as a term of some sort other than its owner, if it is one.
fn pattern(reader: &Reader, owner: &Word, span: Span) -> Option<Term> {
    let grammar = &reader.grammar;
    let owner = grammar.expect_sort(owner).ok()?;
    let source = span.source()?;
    let tokens = grammar.lex(&source.text, span.range(), Mode::Rule);
    let phrase = Phrase::new(&source, &tokens, Mode::Rule, span.start as usize);
    let term = reader
        .term(phrase, super::Want::any(grammar.sort(owner).family))
        .ok()?;
    grammar
        .category(term.kind())
        .is_some_and(|sort| sort != owner)
        .then_some(term)
}

struct Flattener<'a> {
    grammar: &'a Grammar,
    owner: &'a Word,
    span: Span,
    sorts: Vec<SortDeclaration>,
}

impl Flattener<'_> {
    /// The plain alternative for a form. It is `None` if the term holds anything but forms and metavariables.
    fn words(&mut self, term: &Term) -> Option<Vec<Word>> {
        let form = self.grammar.form(term.kind());
        if !form.is_object() && !matches!(form.meaning, Meaning::Element) {
            return None;
        }
        let mut kids = term.kids().iter();
        let mut words = Vec::new();
        for piece in &form.pieces {
            let first = words.len();
            match piece.part {
                Part::Token(token) => words.push(Word {
                    quoted: true,
                    ..self.word(self.grammar.vocabulary.text(token))
                }),
                Part::Slot { .. } => words.extend(self.operand(kids.next()?)?),
            }
            words[first].spaced = piece.spaced;
        }
        Some(words)
    }

    fn operand(&mut self, term: &Term) -> Option<Vec<Word>> {
        if let Some(name) = term.as_meta() {
            return Some(vec![self.word(&name.text())]);
        }
        if let [repeated] = term.items().collect::<Vec<_>>()[..]
            && self.grammar.meta_form(repeated) == Some(MetaForm::Repeat)
        {
            let element = &repeated.kids()[0];
            let mut words = match self.grammar.form(element.kind()).meaning {
                Meaning::Element => self.words(element)?,
                _ => self.operand(element)?,
            };
            words.extend([
                Word {
                    spaced: false,
                    ..self.word(",")
                },
                self.word("..."),
            ]);
            return Some(words);
        }
        let form = FormDeclaration {
            words: self.words(term)?,
            span: self.span,
            ..FormDeclaration::default()
        };
        let name = self.word(&format!("({})", form.text()));
        self.sorts
            .push(SortDeclaration::inner(name.clone(), self.owner, form));
        Some(vec![name])
    }

    fn word(&self, text: &str) -> Word {
        Word {
            text: text.to_owned(),
            span: self.span,
            spaced: true,
            quoted: false,
        }
    }
}
