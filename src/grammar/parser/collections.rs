//! Lists and maps, and what rules write after or around them.

use std::rc::Rc;

use chumsky::prelude::*;

use super::{
    Cursor, Parsed, TokenParser, Want, expect, next_is, position, read, repetitions, skip_if,
};
use crate::base::{At, SyntaxError};
use crate::grammar::lexer::{Mode, Tok};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Builtin, Domain, Family, Fault, Grammar, Level, MetaForm};
use crate::term::{Key, Kind, Map, Seq, SortId, Symbol, Term};

const ARROWS: [tokens::TokenId; 3] = [tokens::MAPS_TO, tokens::ARROW, tokens::EQUAL];

/// Reads a list or a map where the sort that is due calls for one, and an operand elsewhere.
pub fn or_collection(
    grammar: &Rc<Grammar>,
    part: &TokenParser<Term>,
    operand: TokenParser<Term>,
) -> TokenParser<Term> {
    let reader = Collections {
        grammar: grammar.clone(),
        part: part.clone(),
        operand,
    };
    let held: Vec<_> = grammar
        .sort_ids()
        .map(|sort| [Kind::SEQ, Kind::MAP].map(|kind| grammar.collection_in(sort, kind)))
        .collect();
    custom(move |input: Cursor| {
        let sort = input.ctx().sort;
        if let Some(&Domain::Repetition { item, separator }) =
            sort.map(|sort| &reader.grammar.sort(sort).domain)
        {
            return repetitions::repetition(input, &reader.part, item, separator);
        }
        match sort.map_or([None, None], |sort| held[sort.index()]) {
            [Some(list), _] if Some(list) == sort || next_is(input, tokens::OPEN_SQUARE) => {
                reader.list(input, list)
            }
            [_, Some(map)] if Some(map) == sort => reader.map(input, map),
            _ => input.parse(&reader.operand),
        }
    })
    .boxed()
}

struct Collections {
    grammar: Rc<Grammar>,
    part: TokenParser<Term>,
    operand: TokenParser<Term>,
}

fn element(grammar: &Grammar, collection: SortId) -> Want {
    grammar
        .element_sort(collection)
        .map_or_else(Want::default, |sort| grammar.want(sort))
        .at(grammar.item_level)
}

impl Collections {
    /// Counts a collection as a level, since one may hold another with no operand between.
    fn nested(&self, input: Cursor, want: Want) -> Parsed<Term> {
        let at = position(input);
        input.state().enter_level(at)?;
        let term = read(input, &self.part, want)?;
        input.state().nesting -= 1;
        input.state().admit(term, want.sort)
    }

    /// `[a; b]` or `[a, b]`
    fn bracketed(&self, input: Cursor, item: Want) -> Parsed<Term> {
        let start = position(input);
        input.skip();
        let mut items = Seq::default();
        while !skip_if(input, tokens::CLOSE_SQUARE) {
            if !items.is_empty() && !self.on_new_line(input) {
                input.parse(expect(&[
                    tokens::CLOSE_SQUARE,
                    tokens::SEMICOLON,
                    tokens::COMMA,
                ]))?;
            }
            items.push_back(self.nested(input, item)?);
        }
        self.spanned(input, start, Term::seq(items))
    }

    fn spanned(&self, input: Cursor, start: usize, term: Term) -> Parsed<Term> {
        let end = position(input);
        let span = input.state().span(start, end);
        input
            .state()
            .within_limits(term.with_origin(span).within_depth_limit(0), span)
    }

    /// A new line parts two elements as `;` does.
    fn on_new_line(&self, input: Cursor) -> bool {
        let at = position(input);
        let state = input.state();
        let Some(&[last, next]) = at
            .checked_sub(1)
            .and_then(|before| state.tokens.get(before..=at))
        else {
            return false;
        };
        let begins =
            next.tok.nesting() >= 0 && !next.is(tokens::COMMA) && !next.is(tokens::SEMICOLON);
        state.mode == Mode::Program
            && begins
            && state.source.text[last.end as usize..next.start as usize].contains('\n')
    }

    /// Lists in brackets and lone elements, joined by `::`, `++`, `;` or new lines.
    #[inline(never)]
    fn list(&self, input: Cursor, sort: SortId) -> Parsed<Term> {
        let start = position(input);
        let item = element(&self.grammar, sort);
        let in_rule = input.state().mode == Mode::Rule;
        // An element that may itself be a list has no bare form: it would begin with itself.
        let bare = item
            .sort
            .is_none_or(|item| !self.grammar.signature.may_be(Kind::SEQ, item));
        let mut parts = Vec::new();
        loop {
            let at = position(input);
            let part = if next_is(input, tokens::OPEN_SQUARE) {
                self.bracketed(input, item)?
            } else if in_rule {
                read(input, &self.operand, item)?
            } else if bare {
                self.nested(input, item)?
            } else {
                return Err(input.state().expected(at, vec![tokens::OPEN_SQUARE], None));
            };
            let joined = in_rule && skip_if(input, tokens::JOIN);
            let more = joined
                || skip_if(input, tokens::CONS)
                || skip_if(input, tokens::SEMICOLON)
                || self.on_new_line(input);
            parts.push((part, joined));
            if !more {
                break;
            }
        }
        if !in_rule {
            let last = parts
                .pop_if(|(last, _)| last.kind() == Kind::SEQ)
                .map(|(last, _)| last)
                .unwrap_or_default();
            let mut items = Seq::default();
            for (part, _) in parts {
                items.push_back(input.state().admit(part, item.sort)?);
            }
            return self.spanned(
                input,
                start,
                Term::seq(last.as_seq().map_or(items.clone(), |rest| items.join(rest))),
            );
        }
        let mut list = parts.pop().map(|(last, _)| last).unwrap_or_default();
        for (part, joined) in parts.into_iter().rev() {
            let span = part.span().to(list.span());
            let (meta, part) = if joined {
                (MetaForm::Join, part)
            } else {
                (MetaForm::Cons, input.state().admit(part, item.sort)?)
            };
            list = input.state().meta(meta, [part, list], span)?;
        }
        Ok(list)
    }

    /// `{k ↦ v, …}` or `∅`. A text that is only a map needs no braces.
    #[inline(never)]
    fn map(&self, input: Cursor, sort: SortId) -> Parsed<Term> {
        let start = position(input);
        let in_rule = input.state().mode == Mode::Rule;
        if skip_if(input, tokens::EMPTY) {
            return self.spanned(input, start, Term::map(Map::default()));
        }
        let braced = skip_if(input, tokens::OPEN_BRACE);
        match (braced, in_rule) {
            (false, true) => return input.parse(&self.operand),
            (false, false) if start > 0 => input.parse(expect(&[tokens::OPEN_BRACE]))?,
            _ => {}
        }
        let Domain::Map { keys, .. } = &self.grammar.sort(sort).domain else {
            return input.parse(&self.operand);
        };
        let mut map = Term::map(Map::default());
        let mut more = input.peek().is_some() && !next_is(input, tokens::CLOSE_BRACE);
        while more {
            let key = read(
                input,
                &self.operand,
                self.grammar.want(keys[0]).at(Level::ATOM),
            )?;
            let fitting = keys
                .iter()
                .find(|&&sort| self.grammar.signature.is(&key, sort))
                .unwrap_or(&keys[0]);
            let key = input.state().admit(key, Some(*fitting))?;
            input.parse(expect(&ARROWS))?;
            let value = self.nested(input, element(&self.grammar, sort))?;
            map = self.with_entry(input, map, key, value)?;
            more = (skip_if(input, tokens::COMMA) || skip_if(input, tokens::SEMICOLON))
                && input.peek().is_some();
        }
        if braced {
            input.parse(expect(&[tokens::CLOSE_BRACE]))?;
        }
        self.spanned(input, start, map)
    }

    fn with_entry(&self, input: Cursor, mut map: Term, key: Term, value: Term) -> Parsed<Term> {
        let state = input.state();
        let span = key.span();
        if state.mode == Mode::Rule {
            return state.meta(MetaForm::Update, [map, key, value], span);
        }
        if Key::of(&key).is_none() || map.get(&key).is_some() {
            return Err(state.fail(Fault::Other(SyntaxError::RepeatedKey.at(span))));
        }
        state.within_limits(map.set(&key, value), span)?;
        Ok(map)
    }
}

/// Reads the `[` or the `+ {` that begins an update, and gives the bracket that will end it.
fn open_update(input: Cursor) -> Option<tokens::TokenId> {
    let at = position(input);
    let is_sum = matches!(input.state().tokens[at..], [plus, brace, ..] if plus.is(tokens::PLUS) && brace.is(tokens::OPEN_BRACE));
    if is_sum {
        input.skip();
        input.skip();
        return Some(tokens::CLOSE_BRACE);
    }
    skip_if(input, tokens::OPEN_SQUARE).then_some(tokens::CLOSE_SQUARE)
}

/// What follows a metavariable for a collection: `σ[l ↦ v]`, `σ + {l ↦ v}`, `out.n`, `σ(l)`.
pub fn suffixes(
    input: Cursor,
    part: &TokenParser<Term>,
    mut term: Term,
    sort: SortId,
) -> Parsed<Term> {
    let grammar = input.state().grammar.clone();
    let start = position(input) - 1;
    let key = match grammar.sort(sort).domain {
        Domain::List { .. } => Want::any(Family::Math),
        Domain::Map { .. } => Want::default().at(Level::ATOM),
        Domain::Contexts(_) => return plug(input, part, term),
        _ => return Ok(term),
    };
    let value = element(&grammar, sort);
    loop {
        let (meta, operands) = if let Some(closer) = open_update(input) {
            let entry = part
                .with_ctx(key)
                .then_ignore(expect(&ARROWS))
                .then(part.with_ctx(value));
            let (key, held) = input.parse(entry.then_ignore(expect(&[closer])))?;
            (
                MetaForm::Update,
                vec![key, input.state().admit(held, value.sort)?],
            )
        } else if skip_if(input, tokens::DOT) {
            (
                MetaForm::Snoc,
                vec![read(input, part, value.at(Level::ATOM))?],
            )
        } else if skip_if(input, tokens::OPEN) {
            (
                MetaForm::Lookup,
                vec![input.parse(part.with_ctx(key).then_ignore(expect(&[tokens::CLOSE])))?],
            )
        } else {
            return Ok(term);
        };
        let end = position(input);
        let span = input.state().span(start, end);
        term = input
            .state()
            .meta(meta, std::iter::once(term).chain(operands), span)?;
        if meta == MetaForm::Lookup {
            return Ok(term);
        }
    }
}

/// `E[e]`, if a bracket touches the context. With a space it is a form of the language, as in `E [T]`.
fn plug(input: Cursor, part: &TokenParser<Term>, context: Term) -> Parsed<Term> {
    let at = position(input);
    let touches =
        matches!(input.state().tokens[at - 1..], [name, bracket, ..] if name.end == bracket.start);
    if !touches || !skip_if(input, tokens::OPEN_SQUARE) {
        return Ok(context);
    }
    let inside = read(input, part, Want::default())?;
    input.parse(expect(&[tokens::CLOSE_SQUARE]))?;
    let end = position(input);
    let span = input.state().span(at - 1, end);
    input.state().meta(MetaForm::Plug, [context, inside], span)
}

/// The arguments of `distinct`: any number of terms, each perhaps followed by `, ...`.
fn any_arguments(input: Cursor, part: &TokenParser<Term>) -> Parsed<Seq> {
    let mut arguments = Vec::new();
    input.skip();
    while arguments.is_empty() || skip_if(input, tokens::COMMA) {
        if !arguments.is_empty() && skip_if(input, tokens::ELLIPSIS) {
            let element: Term = arguments.pop().unwrap_or_default();
            let span = element.span();
            arguments.push(input.state().meta(MetaForm::Repeat, [element], span)?);
        } else {
            arguments.push(read(input, part, Want::default())?);
        }
    }
    Ok(arguments.into_iter().collect())
}

/// `𝒞(e)` or `length(code)`, if one is next. Among terms a keyword comes before a function of its name.
pub fn call(input: Cursor, part: &TokenParser<Term>) -> Parsed<Option<Term>> {
    let start = position(input);
    let in_math = input.ctx().family == Family::Math;
    let state = input.state();
    let [name, open, ..] = state.tokens[start..] else {
        return Ok(None);
    };
    if !open.is(tokens::OPEN) || !(matches!(name.tok, Tok::Name(_)) || in_math) {
        return Ok(None);
    }
    let grammar = &state.grammar;
    // A keyword of the language stays its own.
    let is_keyword = name.tok.word().is_some();
    let name = state.text(start);
    let builtin = Builtin::named(name).filter(|builtin| builtin.is_on_lists() || !is_keyword);
    let (name, wants): (&str, Vec<Want>) = match (grammar.function_named(name), builtin) {
        (Some(index), _) => {
            let function = grammar.function(index);
            (
                &function.name,
                function
                    .parameters
                    .iter()
                    .map(|&sort| grammar.want(sort))
                    .collect(),
            )
        }
        (None, Some(builtin)) => (
            name,
            builtin
                .parameters()
                .iter()
                .map(|&family| Want::any(family))
                .collect(),
        ),
        (None, None) => return Ok(None),
    };
    let name = Term::name(Symbol::new(name));
    input.skip();
    let mut arguments = if wants.is_empty() {
        any_arguments(input, part)?
    } else {
        Seq::default()
    };
    for want in wants {
        input.parse(expect(&[if arguments.is_empty() {
            tokens::OPEN
        } else {
            tokens::COMMA
        }]))?;
        let argument = read(input, part, want)?;
        arguments.push_back(input.state().admit(argument, want.sort)?);
    }
    input.parse(expect(&[tokens::CLOSE]))?;
    let end = position(input);
    let span = input.state().span(start, end);
    input
        .state()
        .meta(MetaForm::Call, [name, Term::seq(arguments)], span)
        .map(Some)
}
