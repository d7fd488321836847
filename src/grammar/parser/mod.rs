//! The chumsky parser, assembled from the notations of a grammar.
//!
//! Every choice is made by the next token and is final, so the time is linear even on a faulty text.
//! The fault is kept in the parser's state, where chumsky's merging of errors cannot displace it.

mod collections;
mod notations;
mod repetitions;
mod state;
mod substitutions;

use std::rc::Rc;

use chumsky::input::{InputRef, Stream};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

pub(super) use state::State;

use super::lexer::{Tok, Token};
use super::trie::Notations;
use super::vocabulary::{self as tokens, TokenId};
use super::{Family, Fault, Grammar, Level};
use crate::base::{At, SyntaxError};
use crate::term::{SortId, Term};

/// What is due at a place in the text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Want {
    pub family: Family,
    pub sort: Option<SortId>,
    pub min: Level,
}

impl Want {
    pub fn any(family: Family) -> Want {
        Want {
            family,
            ..Want::default()
        }
    }

    fn at(self, min: Level) -> Want {
        Want { min, ..self }
    }
}

impl Grammar {
    pub fn want(&self, sort: SortId) -> Want {
        Want {
            family: self.sort(sort).family,
            sort: Some(sort),
            min: Level::ANY,
        }
    }
}

/// The parser outlives every text, so its input owns a share of the tokens instead of borrowing them.
pub(super) struct Shared(pub Rc<[Token]>, pub usize);

impl Iterator for Shared {
    type Item = Tok;

    fn next(&mut self) -> Option<Tok> {
        self.1 += 1;
        self.0.get(self.1 - 1).map(|token| token.tok)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len().saturating_sub(self.1), None)
    }
}

type Tokens = Stream<Shared>;
type Extra = extra::Full<EmptyErr, SimpleState<State>, Want>;
type Cursor<'a, 'b> = &'a mut InputRef<'static, 'b, Tokens, Extra>;
type Parsed<O> = Result<O, EmptyErr>;
pub(super) type TokenParser<O> = Boxed<'static, 'static, Tokens, O, Extra>;

fn position(input: Cursor) -> usize {
    *input.cursor().inner()
}

/// Reads what `want` says, with `parser` for the operands.
fn read(input: Cursor, parser: &TokenParser<Term>, want: Want) -> Parsed<Term> {
    input.parse(parser.with_ctx(want))
}

fn next_is(input: Cursor, token: TokenId) -> bool {
    input.peek().and_then(Tok::word) == Some(token)
}

fn skip_if(input: Cursor, token: TokenId) -> bool {
    next_is(input, token).then(|| input.skip()).is_some()
}

/// One of `choices`; the first is the one that a message names.
fn expect(choices: &[TokenId]) -> impl Parser<'static, Tokens, (), Extra> + Clone + use<> {
    let choices = choices.to_vec();
    custom(move |input: Cursor| {
        let at = position(input);
        if choices.iter().any(|&token| skip_if(input, token)) {
            Ok(())
        } else {
            Err(input.state().expected(at, choices[..1].to_vec(), None))
        }
    })
}

/// The parts that the state wants, between commas. Trailing parts may be left out.
pub(super) fn build(grammar: &Rc<Grammar>, notations: [Notations; 3]) -> TokenParser<Vec<Term>> {
    let part = recursive(|part| {
        let part: TokenParser<Term> = part.boxed();
        collections::or_collection(
            grammar,
            &part,
            notations::operand(grammar, &part, &notations),
        )
    })
    .boxed();
    custom(move |input: Cursor| {
        let wants = std::mem::take(&mut input.state().wants);
        let mut parts = Vec::new();
        for want in wants {
            if !parts.is_empty() && !skip_if(input, tokens::COMMA) {
                break;
            }
            let term = read(input, &part, want)?;
            parts.push(input.state().admit(term, want.sort)?);
        }
        let at = position(input);
        if input.peek().is_some() {
            Err(input.state().expected(at, vec![], None))
        } else if let Some(hole) = input.state().holes.pop() {
            Err(input
                .state()
                .fail(Fault::Other(SyntaxError::StrayHole.at(hole))))
        } else {
            Ok(parts)
        }
    })
    .boxed()
}
