//! What the parser carries along: the tokens' places, the fault, and the making of terms.

use std::rc::Rc;

use chumsky::error::EmptyErr;

use super::{Parsed, Want};
use crate::base::{Limit, Source, Span, limits};
use crate::grammar::lexer::{Mode, Token};
use crate::grammar::sugar::Expansion;
use crate::grammar::vocabulary::TokenId;
use crate::grammar::{Expected, Fault, Grammar, Meaning, MetaForm};
use crate::term::{Kids, Kind, SortId, Term};

/// Each level of a printed term may have a pair of brackets as well.
const MOST_NESTING: usize = 2 * limits::DEPTH + 8;

pub struct State {
    pub grammar: Rc<Grammar>,
    pub source: Rc<Source>,
    pub tokens: Rc<[Token]>,
    /// Where a fault at the end of the tokens is shown.
    pub end: usize,
    pub mode: Mode,
    pub generation: usize,
    pub wants: Vec<Want>,
    pub nesting: usize,
    /// The holes of a program that no context has taken yet.
    pub holes: Vec<Span>,
    pub fault: Option<Fault>,
}

impl State {
    /// The tokens from `first` up to `next`.
    pub(super) fn span(&self, first: usize, next: usize) -> Span {
        match self.tokens.get(first..next.min(self.tokens.len())) {
            Some(tokens @ [first, ..]) => self
                .source
                .span(first.start as usize..tokens[tokens.len() - 1].end as usize),
            _ => self.source.span(self.end..self.end),
        }
    }

    pub(super) fn text(&self, index: usize) -> &str {
        self.source.slice(self.span(index, index + 1))
    }

    pub(super) fn fail(&mut self, fault: Fault) -> EmptyErr {
        if self
            .fault
            .as_ref()
            .is_none_or(|known| known.progress() < fault.progress())
        {
            self.fault = Some(fault);
        }
        EmptyErr::default()
    }

    pub(super) fn expected(
        &mut self,
        at: usize,
        tokens: Vec<TokenId>,
        operand: Option<Want>,
    ) -> EmptyErr {
        let found = self.tokens.get(at).map(|token| token.tok);
        self.fail(Fault::Expected(Expected {
            at: self.span(at, at + 1),
            found,
            tokens,
            operand,
            ..Expected::default()
        }))
    }

    /// Tells a fault about a missing token what only an enclosing parser knows.
    pub(super) fn amend(&mut self, change: impl FnOnce(&mut Expected)) {
        if let Some(Fault::Expected(expected)) = &mut self.fault
            && !expected.tokens.is_empty()
        {
            change(expected);
        }
    }

    pub(super) fn within_limits<T>(&mut self, result: Result<T, Limit>, span: Span) -> Parsed<T> {
        result.map_err(|limit| self.fail(Fault::limit(limit, span)))
    }

    /// Goes one level in at the token `at`; the caller comes out again.
    pub(super) fn enter_level(&mut self, at: usize) -> Parsed<()> {
        self.nesting += 1;
        // Rules may be read in the middle of other work, which Ctrl-C must not make fail.
        let stop = if self.mode == Mode::Program {
            limits::check_interrupt().err()
        } else {
            None
        };
        match stop.or((self.nesting > MOST_NESTING).then_some(Limit::Depth)) {
            Some(limit) => Err(self.fail(Fault::limit(limit, self.span(at, at + 1)))),
            None => Ok(()),
        }
    }

    /// Checks that a program's term is of the sort that is due. Rules are checked once they are whole.
    pub(super) fn admit(&mut self, term: Term, sort: Option<SortId>) -> Parsed<Term> {
        let Some(sort) = sort else {
            return Ok(term);
        };
        if self.grammar.is_context(sort) && self.mode == Mode::Program {
            if self.grammar.signature.path_to_hole(&term).is_none() {
                return Err(self.fail(Fault::Sort { term, needed: sort }));
            }
            self.holes.pop();
            return Ok(term);
        }
        if self.grammar.signature.is(&term, sort) || term.kind() == Kind::HOLE {
            return Ok(self.grammar.in_namespace_of(sort, term));
        }
        let span = term.span();
        let term = self.within_limits(self.grammar.coerce(term, sort), span)?;
        if self.mode == Mode::Rule || self.grammar.signature.is(&term, sort) {
            return Ok(term);
        }
        Err(self.fail(Fault::Sort { term, needed: sort }))
    }

    pub(super) fn build(
        &mut self,
        kind: Kind,
        operands: impl Iterator<Item = Term>,
        span: Span,
    ) -> Parsed<Term> {
        let grammar = self.grammar.clone();
        let signature = &grammar.signature;
        let sorts = &grammar.signature.shape(kind).kids;
        let mut kids = Kids::new();
        for (index, operand) in operands.enumerate() {
            kids.push(self.admit(operand, sorts.get(index).copied())?);
        }
        let term = match &grammar.form(kind).meaning {
            Meaning::Brackets => kids.remove(0),
            Meaning::Sugar(sugar) if let Some(template) = sugar.template.get() => Expansion {
                grammar: &grammar,
                sugar,
                operands: &kids,
                span,
            }
            .of(template, None),
            _ => signature.build(kind, kids, span.into()),
        };
        self.within_limits(term.within_depth_limit(0), span)
    }

    pub(super) fn meta(
        &mut self,
        meta: MetaForm,
        kids: impl IntoIterator<Item = Term>,
        span: Span,
    ) -> Parsed<Term> {
        self.within_limits(
            self.grammar
                .meta_term(meta, kids, span)
                .within_depth_limit(0),
            span,
        )
    }
}
