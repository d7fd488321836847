//! The elements of `X, ...`, which stand between the tokens of their form with no brackets of their own.

use super::{Cursor, Parsed, TokenParser, expect, next_is, position, read, skip_if};
use crate::grammar::lexer::{Mode, Tok};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Family, Grammar, Level, MetaForm, Part};
use crate::term::{Kind, Seq, SortId, Term};

#[inline(never)]
pub fn repetition(
    input: Cursor,
    part: &TokenParser<Term>,
    item: SortId,
    separator: Option<TokenId>,
) -> Parsed<Term> {
    let grammar = input.state().grammar.clone();
    let start = position(input);
    let mut items = Seq::default();
    let mut is_parted = true;
    while is_parted && begins_element(&grammar, input.peek(), item) {
        let first = position(input);
        let mut element = match grammar.element_form(item) {
            Some(kind) => element(input, part, kind)?,
            None => {
                let min = if separator.is_some() {
                    Level::ANY
                } else {
                    Level::ATOM
                };
                let operand = read(input, part, grammar.want(item).at(min))?;
                input.state().admit(operand, Some(item))?
            }
        };
        is_parted = separator.is_none_or(|separator| skip_if(input, separator));
        if is_parted && input.state().mode == Mode::Rule && skip_if(input, tokens::ELLIPSIS) {
            let end = position(input);
            let span = input.state().span(first, end);
            element = input.state().meta(MetaForm::Repeat, [element], span)?;
            is_parted = separator.is_none_or(|separator| skip_if(input, separator));
        }
        items.push_back(element);
    }
    // `(,)` has no elements, and is no pair of brackets.
    if let (true, Some(separator)) = (items.is_empty(), separator) {
        skip_if(input, separator);
    }
    let end = position(input);
    let span = input.state().span(start, end);
    input.state().within_limits(
        Term::seq(items).with_origin(span).within_depth_limit(0),
        span,
    )
}

fn begins_element(grammar: &Grammar, next: Option<Tok>, item: SortId) -> bool {
    let Some(next) = next else { return false };
    let Some(word) = next.word() else { return true };
    let first = grammar
        .element_form(item)
        .map(|kind| grammar.form(kind).pieces[0].part);
    match first.unwrap_or(Part::Slot {
        sort: Some(item),
        min: Level::ANY,
    }) {
        Part::Token(token) => word == token,
        Part::Slot { sort, .. } => grammar.begins_term(
            word,
            sort.map_or(Family::Terms, |sort| grammar.sort(sort).family),
        ),
    }
}

/// One element of several words. Of `(x : T)`, the name may stand alone, which leaves the type to be inferred.
fn element(input: Cursor, part: &TokenParser<Term>, kind: Kind) -> Parsed<Term> {
    let grammar = input.state().grammar.clone();
    let start = position(input);
    let pieces = &grammar.form(kind).pieces;
    let sorts = &grammar.signature.shape(kind).kids;
    let mut operands = Vec::new();
    if grammar.is_annotated_name(kind) && !next_is(input, tokens::OPEN) {
        operands = vec![
            read(input, part, grammar.want(sorts[0]).at(Level::ATOM))?,
            Term::blank(),
        ];
    } else {
        let mut sorts = sorts.iter();
        for piece in pieces {
            match (piece.part, sorts.clone().next()) {
                (Part::Slot { min, .. }, Some(&sort)) => {
                    sorts.next();
                    operands.push(read(input, part, grammar.want(sort).at(min))?);
                }
                (Part::Token(token), _) => input.parse(expect(&[token]))?,
                (Part::Slot { .. }, None) => {}
            }
        }
    }
    let end = position(input);
    let span = input.state().span(start, end);
    input.state().build(kind, operands.into_iter(), span)
}
