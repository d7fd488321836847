//! A grammar with its parser: reads terms and configurations from tokens.

use std::ops::Range;
use std::rc::Rc;

use chumsky::Parser;
use chumsky::input::Stream;
use chumsky::inspector::SimpleState;

use super::lexer::{Mode, Tok, Token, outermost};
use super::parser::{self, State, TokenParser};
use super::trie::Notations;
use super::vocabulary as tokens;
use super::{Expected, Family, Fault, Form, Grammar, Want};
use crate::base::{Diagnostic, Source, Span};
use crate::term::Term;

pub struct Reader {
    pub grammar: Rc<Grammar>,
    parser: TokenParser<Vec<Term>>,
}

/// Tokens to be read, and where they stand.
#[derive(Clone, Copy)]
pub struct Phrase<'a> {
    pub source: &'a Rc<Source>,
    pub tokens: &'a [Token],
    pub mode: Mode,
    /// The offset just past the last token, or the place of an empty phrase.
    pub end: usize,
}

impl<'a> Phrase<'a> {
    pub fn new(source: &'a Rc<Source>, tokens: &'a [Token], mode: Mode, start: usize) -> Self {
        Phrase {
            source,
            tokens,
            mode,
            end: tokens.last().map_or(start, |last| last.end as usize),
        }
    }

    pub fn part(self, range: Range<usize>) -> Self {
        let start = self
            .tokens
            .get(range.start)
            .map_or(self.end, |token| token.start as usize);
        Phrase::new(self.source, &self.tokens[range], self.mode, start)
    }

    /// What comes before and after the token at `index`.
    pub fn around(self, index: usize) -> (Self, Self) {
        (self.part(0..index), self.part(index + 1..self.tokens.len()))
    }

    pub fn span(self) -> Span {
        self.source.span(
            self.tokens
                .first()
                .map_or(self.end, |first| first.start as usize)..self.end,
        )
    }

    /// The indices of `word` outside all brackets.
    pub fn find(self, word: tokens::TokenId) -> impl Iterator<Item = usize> + 'a {
        outermost(self.tokens)
            .filter(move |(_, token)| token.is(word))
            .map(|(index, _)| index)
    }

    /// The text of a token, or nothing past the last.
    pub fn text_at(self, index: usize) -> &'a str {
        self.tokens
            .get(index)
            .map_or("", |token| &self.source.text[token.range()])
    }

    pub fn split(self, word: tokens::TokenId) -> Vec<Self> {
        self.split_at_each(self.find(word))
    }

    /// The parts between the tokens at these indices.
    pub fn split_at_each(self, indices: impl Iterator<Item = usize>) -> Vec<Self> {
        let mut start = 0;
        let ends = indices.chain([self.tokens.len()]);
        ends.map(|end| self.part(std::mem::replace(&mut start, end + 1)..end))
            .collect()
    }

    /// The inside of `⟨…⟩`, `<…>` or `(…, …)`. A missing closer is for the parser to notice.
    pub fn inside_brackets(self) -> Option<Self> {
        let [first, .., last] = self.tokens else {
            return None;
        };
        let enclosed = match first.tok {
            Tok::Word(tokens::OPEN_ANGLE) => last.is(tokens::CLOSE_ANGLE),
            Tok::Word(tokens::LESS) => last.is(tokens::GREATER),
            Tok::OpenTuple => last.is(tokens::CLOSE) && outermost(self.tokens).count() == 2,
            _ => false,
        };
        enclosed.then(|| self.part(1..self.tokens.len() - 1))
    }
}

impl Grammar {
    /// Whether some operand begins with this token.
    pub fn may_begin(&self, token: tokens::TokenId) -> bool {
        tokens::opens(token) || token == tokens::LESS || self.begins_term(token, Family::Terms)
    }

    pub(super) fn begins_term(&self, token: tokens::TokenId, family: Family) -> bool {
        let begins_with_it = |form: &Form| {
            form.family == family && !form.opens_left() && form.tokens().next() == Some(token)
        };
        [tokens::MINUS, tokens::HOLE, tokens::OPEN_SQUARE].contains(&token)
            || self.forms.iter().any(begins_with_it)
    }
}

impl Reader {
    pub fn new(mut grammar: Grammar) -> Result<Reader, Diagnostic> {
        let notations = [
            Notations::build(&mut grammar, Family::Terms)?,
            Notations::build(&mut grammar, Family::Types)?,
            Notations::build(&mut grammar, Family::Math)?,
        ];
        let grammar = Rc::new(grammar);
        Ok(Reader {
            parser: parser::build(&grammar, notations),
            grammar,
        })
    }

    /// At least the first of `wants`, and as many more as there are commas.
    pub fn parts(&self, phrase: Phrase, wants: &[Want]) -> Result<Vec<Term>, Fault> {
        // Most parts in a rule are lone metavariables, and reading those here shortens every start.
        let lone = |token: &Token| match token.tok {
            Tok::Meta(_, name) => {
                Some(Term::meta(name).with_origin(phrase.source.span(token.range())))
            }
            _ => None,
        };
        let commas = if phrase.mode == Mode::Rule {
            phrase.find(tokens::COMMA).count()
        } else {
            0
        };
        let mut rest = phrase.tokens;
        let mut trailing = Vec::with_capacity(wants.len());
        while let [before @ .., comma, last] = rest
            && commas < wants.len()
            && comma.is(tokens::COMMA)
            && trailing.len() < commas
            && let Some(meta) = lone(last)
        {
            trailing.push(meta);
            rest = before;
        }
        match rest {
            [only] if let Some(meta) = lone(only) => trailing.push(meta),
            _ => trailing.extend(
                self.parse(phrase.part(0..rest.len()), wants)?
                    .into_iter()
                    .rev(),
            ),
        }
        trailing.reverse();
        Ok(trailing)
    }

    fn parse(&self, phrase: Phrase, wants: &[Want]) -> Result<Vec<Term>, Fault> {
        let parsed = self.parse_tokens(phrase, wants);
        if let Err(Fault::Expected(expected)) = &parsed
            && expected
                .tokens
                .iter()
                .any(|token| self.grammar.optional.contains(token))
            && let Some(tokens) = self.grammar.with_optional_keywords(phrase.tokens)
        {
            return self.parse_tokens(
                Phrase {
                    tokens: &tokens,
                    ..phrase
                },
                wants,
            );
        }
        parsed
    }

    fn parse_tokens(&self, phrase: Phrase, wants: &[Want]) -> Result<Vec<Term>, Fault> {
        let mut state = SimpleState(State {
            grammar: self.grammar.clone(),
            source: phrase.source.clone(),
            tokens: phrase.tokens.into(),
            end: phrase.end,
            mode: phrase.mode,
            generation: if phrase.mode == Mode::Rule && self.grammar.has_file(phrase.source.whole())
            {
                self.grammar.generation(phrase.source.whole())
            } else {
                usize::MAX
            },
            wants: wants.to_vec(),
            nesting: 0,
            holes: vec![],
            fault: None,
        });
        let stream = Stream::from_iter(parser::Shared(state.tokens.clone(), 0));
        let parts = self
            .parser
            .parse_with_state(stream, &mut state)
            .into_output();
        parts.ok_or_else(|| {
            state.0.fault.unwrap_or(Fault::Expected(Expected {
                at: phrase.span(),
                ..Expected::default()
            }))
        })
    }

    pub fn term(&self, phrase: Phrase, want: Want) -> Result<Term, Fault> {
        self.parts(phrase, &[want])
            .map(|mut parts| parts.swap_remove(0))
    }

    /// The leading parts of a configuration, bare or in brackets.
    pub fn configuration(&self, phrase: Phrase, wants: &[Want]) -> Result<Vec<Term>, Fault> {
        if let Some(inside) = phrase.inside_brackets() {
            // A language with pairs reads `(1, 2)` as a term.
            return self
                .parts(phrase, wants)
                .or_else(|_| self.parts(inside, wants));
        }
        self.parts(phrase, wants)
            .map_err(|fault| match phrase.tokens {
                [open, ..] if open.is(tokens::OPEN_ANGLE) && fault.progress() == open.start => {
                    let unclosed = Expected {
                        at: phrase.source.span(phrase.end..phrase.end),
                        tokens: vec![tokens::CLOSE_ANGLE],
                        opener: Some(phrase.source.span(open.range())),
                        ..Expected::default()
                    };
                    self.parts(phrase.around(0).1, wants)
                        .err()
                        .unwrap_or(Fault::Expected(unclosed))
                }
                _ => fault,
            })
    }
}
