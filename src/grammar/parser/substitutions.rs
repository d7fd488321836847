//! The ways in which books write a substitution: `{v/x} t`, `[x ↦ v] t` and `t[v/x]`.

use super::{Cursor, Parsed, TokenParser, Want, expect, position, read, skip_if};
use crate::grammar::lexer::{Tok, outermost};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Family, Level, MetaForm};
use crate::term::{Kind, Term};

/// A substitution that is written before its term, if one is next.
pub fn before(input: Cursor, part: &TokenParser<Term>) -> Parsed<Option<Term>> {
    let start = position(input);
    let (value, name) = if input.peek() == Some(Tok::OpenSubstitution) {
        value_for_name(input, part, tokens::CLOSE_BRACE)?
    } else if begins_mapping(input) {
        name_to_value(input, part)?
    } else {
        return Ok(None);
    };
    let family = input.ctx().family;
    let body = read(input, part, Want::any(family).at(Level::ATOM))?;
    let span = input.state().span(start, start + 1).to(body.span());
    input
        .state()
        .meta(MetaForm::Substitute, [value, name, body], span)
        .map(Some)
}

/// The `[v/x]` that follows `body`.
#[inline(never)]
pub fn after(input: Cursor, part: &TokenParser<Term>, body: Term) -> Parsed<Term> {
    let (value, name) = value_for_name(input, part, tokens::CLOSE_SQUARE)?;
    let end = position(input);
    let span = body.span().to(input.state().span(end - 1, end));
    input
        .state()
        .meta(MetaForm::Substitute, [value, name, body], span)
}

/// Whether `[x ↦` is next, in a language that has no `↦` of its own.
fn begins_mapping(input: Cursor) -> bool {
    let at = position(input);
    let state = input.state();
    let [open, name, arrow, ..] = state.tokens[at..] else {
        return false;
    };
    open.is(tokens::OPEN_SQUARE)
        && matches!(name.tok, Tok::Meta(sort, _) if state.grammar.kinds_of(sort).eq([Kind::NAME]))
        && arrow.is(tokens::MAPS_TO)
        && !state.grammar.vocabulary.is_declared(tokens::MAPS_TO)
}

/// What takes the place of the name that is the token `at`: a type for the name of a type, and else a term.
fn replacement_for(input: Cursor, at: usize) -> Want {
    let state = input.state();
    let grammar = &state.grammar;
    let is_type = match state.tokens.get(at).map(|token| token.tok) {
        Some(Tok::Meta(name, _)) => grammar
            .sorts
            .iter()
            .any(|sort| sort.family == Family::Types && sort.includes.contains(&name)),
        _ => false,
    };
    Want::any(if is_type {
        Family::Types
    } else {
        Family::Terms
    })
}

/// `{v/x}` or `[v/x]`
fn value_for_name(
    input: Cursor,
    part: &TokenParser<Term>,
    closer: TokenId,
) -> Parsed<(Term, Term)> {
    input.skip();
    let start = position(input);
    let inside = &input.state().tokens[start..];
    let slash = outermost(inside)
        .find(|(_, token)| token.tok == Tok::Replacing)
        .map_or(0, |(at, _)| at);
    let want = replacement_for(input, start + slash + 1);
    let value = read(input, part, want)?;
    let at = position(input);
    if input.peek() != Some(Tok::Replacing) {
        return Err(input.state().expected(at, vec![tokens::DIVIDE], None));
    }
    input.skip();
    let name = read(input, part, Want::default().at(Level::ATOM))?;
    input.parse(expect(&[closer]))?;
    Ok((value, name))
}

/// `[x ↦ v]`
fn name_to_value(input: Cursor, part: &TokenParser<Term>) -> Parsed<(Term, Term)> {
    input.skip();
    let at = position(input);
    let want = replacement_for(input, at);
    let name = read(input, part, Want::default().at(Level::ATOM))?;
    skip_if(input, tokens::MAPS_TO);
    let value = read(input, part, want)?;
    input.parse(expect(&[tokens::CLOSE_SQUARE]))?;
    Ok((value, name))
}
