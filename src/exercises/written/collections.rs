//! Reads stores, contexts and buffers, which students write in more ways than the language does.
//!
//! A map is read as layers, each laid over those before it. `σ[l ↦ 2]` is the store named `σ` under one cell, and
//! `Γ, x : int` is the context named `Γ` under one entry.

use super::scope::{AnswerScope, DefinedValue, MetName, plain_name};
use super::terms::{closer, split, tokens_of};
use crate::base::{Grading, SyntaxError};
use crate::grammar::lexer::{Token, outermost};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Domain, Fault};
use crate::term::{Key, Kind, Seq, SortId, Term};

impl AnswerScope<'_> {
    /// What a map of this sort holds: a value, a type, or a scheme such as `∀a. a -> a`.
    pub(super) fn held(&self, tokens: &[Token], map: SortId) -> Result<Term, Fault> {
        let language = self.language();
        let sort = language
            .grammar
            .element_sort(map)
            .ok_or_else(|| self.fault(Grading::UnreadableContext, tokens))?;
        let mut bound = Vec::new();
        let mut body = tokens;
        while let [quantifier, rest @ ..] = body
            && ["∀", "forall"].contains(&self.text(*quantifier))
            && quantifier.tok.word().is_none()
            && let Some(dot) = rest.iter().position(|token| token.is(tokens::DOT))
        {
            let variables = rest[..dot].iter().filter(|token| !token.is(tokens::COMMA));
            bound.extend(variables.map(|&variable| self.type_variable(self.text(variable))));
            body = &rest[dot + 1..];
        }
        if bound.is_empty() {
            return self.value(tokens, sort);
        }
        self.parsed(
            &self.with_type_variables(body, &bound),
            language.grammar.want(sort),
        )
    }

    /// The key of a map of this sort.
    pub(super) fn key(&self, tokens: &[Token], map: SortId) -> Result<Term, Fault> {
        let grammar = &self.language().grammar;
        let unreadable = || self.fault(Grading::UnreadableContext, tokens);
        let Domain::Map { keys, .. } = &grammar.sort(map).domain else {
            return Err(unreadable());
        };
        let mut keys = keys
            .iter()
            .filter_map(|&sort| self.term(tokens, grammar.want(sort)).ok());
        keys.find(|key| Key::of(key).is_some())
            .ok_or_else(unreadable)
    }

    /// A map or a list. It may be given a name on the way, as in `σ1 = σ[l ↦ 2] = {l ↦ 2}`.
    pub(super) fn collection(&self, tokens: &[Token], sort: SortId) -> Result<Term, Fault> {
        let (name, tokens) = match tokens {
            [name, sign, rest @ ..]
                if (sign.is(tokens::EQUAL) || sign.is(tokens::COLON))
                    && self.is_label(*name, rest) =>
            {
                (Some(*name), rest)
            }
            _ => (None, tokens),
        };
        let is_map = self.language().signature().may_be(Kind::MAP, sort);
        let sides = split(tokens, |token| token.is(tokens::EQUAL));
        let is_chain =
            sides.len() > 1 && sides[0].last().is_some_and(|last| last.tok.nesting() < 0);
        let read = |tokens| {
            self.deeper(tokens, || {
                if is_map {
                    self.map(tokens, sort)
                } else {
                    self.list(tokens, sort)
                }
            })
        };
        let value = read(if is_chain { sides[0] } else { tokens })?;
        for side in sides.iter().skip(1).filter(|_| is_chain) {
            if !self
                .language()
                .signature()
                .alpha_equal(&read(side)?, &value)
            {
                return Err(self.fault(Grading::SidesDiffer, tokens));
            }
        }
        if let Some(name) = name {
            let name = plain_name(self.text(name));
            self.met.borrow_mut().push(MetName {
                name,
                sort,
                value: value.clone(),
                is_given: false,
            });
        }
        Ok(value)
    }

    /// Whether the word before a `=` or a `:` names the collection after it, and is not its first key.
    fn is_label(&self, name: Token, rest: &[Token]) -> bool {
        let is_word = self.text(name).starts_with(char::is_alphabetic);
        is_word
            && rest.first().is_some_and(|&first| {
                let is_braced = first.is(tokens::OPEN_BRACE)
                    || first.is(tokens::OPEN_SQUARE)
                    || first.is(tokens::EMPTY);
                let is_own = self.written.sort_named(self.text(name)).is_some()
                    || super::words::is_everyday(self.text(name)) && self.text(name).len() > 2;
                is_own && (is_braced || self.written.sort_named(self.text(first)).is_some())
            })
    }

    fn list(&self, tokens: &[Token], sort: SortId) -> Result<Term, Fault> {
        match tokens {
            [only] if ["ε", "ϵ", "∅", "·"].contains(&self.text(*only)) => {
                Ok(Term::seq(Seq::default()))
            }
            [only] if self.names_collection(*only, sort) => self.named(*only, sort),
            _ => self.term(tokens, self.language().grammar.want(sort)),
        }
    }

    fn names_collection(&self, token: Token, sort: SortId) -> bool {
        let name = self.text(token);
        self.written.sort_named(name) == Some(sort)
            || (self.definition(name, token.start as usize).is_some()
                && self.language().grammar.metavariable(name).is_none())
            || self
                .met
                .borrow()
                .iter()
                .any(|met| met.sort == sort && met.name == plain_name(name))
    }

    /// Entries, names of maps and maps in brackets, each laid over those before it: `Γ, x : int` or `σ[l ↦ 2]`.
    fn map(&self, tokens: &[Token], sort: SortId) -> Result<Term, Fault> {
        let mut map = Term::map(Default::default());
        let mut own_keys = Vec::new();
        let has_commas = outermost(tokens).any(|(_, token)| token.is(tokens::COMMA));
        for mut piece in split(tokens, |token| {
            token.is(if has_commas {
                tokens::COMMA
            } else {
                tokens::SEMICOLON
            })
        }) {
            if let Some((key, value)) = self.entry(piece, sort)? {
                // A context may hide a name with a later entry, but a store has each cell once.
                let is_store = self.language().semantics.parts.contains(&sort);
                if is_store && own_keys.contains(&key) {
                    return Err(self.fault(SyntaxError::RepeatedKey, piece));
                }
                map.set(&key, value)
                    .map_err(|limit| self.fault(limit, piece))?;
                own_keys.extend(is_store.then_some(key));
                continue;
            }
            while let Some(&first) = piece.first() {
                let (layer, length) = match closer(piece, 0) {
                    Some(close) => (
                        self.deeper(piece, || self.map(&piece[1..close], sort))?,
                        close + 1,
                    ),
                    None if ["∅", "Ø", "ø", "·", ".", "ε", "+", "∪", "⊕"]
                        .contains(&self.text(first)) =>
                    {
                        (Term::map(Default::default()), 1)
                    }
                    None if self.names_collection(first, sort) => (self.named(first, sort)?, 1),
                    None => return Err(self.fault(Grading::UnreadableContext, piece)),
                };
                for (key, value) in layer.entries() {
                    map.set(&key.term(), value.clone())
                        .map_err(|limit| self.fault(limit, piece))?;
                }
                piece = &piece[length..];
            }
        }
        Ok(map)
    }

    /// `x ↦ 2`, `x : int`, or Winskel's `2/x`.
    fn entry(&self, tokens: &[Token], sort: SortId) -> Result<Option<(Term, Term)>, Fault> {
        let is_sign = |sign: Token| {
            ["↦", "|->", "->", "→", "=", ":", ":=", "=>"].contains(&self.text(sign))
                || sign.is(tokens::MAPS_TO)
        };
        let (key, value) = match tokens {
            [key, sign, value @ ..] if is_sign(*sign) && key.tok.nesting() == 0 => (key, value),
            [value @ .., slash, key] if slash.is(tokens::DIVIDE) => (key, value),
            _ => return Ok(None),
        };
        Ok(Some((self.key(&[*key], sort)?, self.held(value, sort)?)))
    }

    /// What the name of a collection stands for.
    pub(super) fn named(&self, token: Token, sort: SortId) -> Result<Term, Fault> {
        let name = plain_name(self.text(token));
        let undefined = || self.fault(Grading::NameOfNothing { name: name.clone() }, &[token]);
        if let Some(index) = self.definition(&name, token.start as usize) {
            return self
                .defined(index, sort)
                .unwrap_or_else(|| Err(undefined()));
        }
        if let Some(met) = self
            .met
            .borrow()
            .iter()
            .rfind(|met| met.name == name && met.sort == sort)
        {
            return Ok(met.value.clone());
        }
        let is_later =
            self.is_past_start.get() && name.ends_with(|c: char| matches!(c, '1'..='9' | '\''));
        let has_first = self
            .met
            .borrow()
            .iter()
            .any(|met| met.is_given && met.sort == sort);
        let value = self
            .given(sort)
            .filter(|_| self.is_trial || !(is_later || has_first))
            .ok_or_else(undefined)?;
        self.met.borrow_mut().push(MetName {
            name,
            sort,
            value: value.clone(),
            is_given: true,
        });
        Ok(value)
    }

    /// The value of a definition, or `None` if it is defined by itself.
    pub(super) fn defined(&self, index: usize, sort: SortId) -> Option<Result<Term, Fault>> {
        match &self.values.borrow()[index] {
            DefinedValue::BeingRead => return None,
            DefinedValue::Read(own, value) if *own == sort => return Some(value.clone()),
            _ => {}
        }
        self.values.borrow_mut()[index] = DefinedValue::BeingRead;
        let value = self.collection(&tokens_of(&self.definitions[index].value), sort);
        self.values.borrow_mut()[index] = DefinedValue::Read(sort, value.clone());
        Some(value)
    }
}
