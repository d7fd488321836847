//! Reads terms, stores and configurations from tokens, with the language's own parser.
//!
//! That parser knows nothing of a student's names and pending substitutions. Each of those is read first, and
//! one token stands in for it. So `{4/k} (k * 2) + 1` is parsed as `□ + 1`, and `4 * 2` then takes the place of
//! the `□`. All tokens point into the student's text, and so does any fault.

use std::ops::Range;

use super::Written;
use super::lexemes::{Lexeme, Spacing, outside_brackets};
use super::notes::{Annotated, implied};
use super::scope::{AnswerScope, DefinedValue, Givens, LocationNames};
use crate::base::{At, Limit};
use crate::grammar::lexer::{Mode, Tok, Token, outermost};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Domain, Family, Fault, Phrase, Want};
use crate::language::Configuration;
use crate::term::{Kind, SortId, Symbol, Term};

/// Definitions and substitutions may stand inside each other so deep.
const DEEPEST: usize = 120;
/// Abbreviations that use each other may grow a term to so many tokens.
const MOST_SPLICED: usize = 1 << 16;

/// The parts of a configuration that are written. One that is left out has not changed.
pub struct PartialConfiguration {
    pub parts: Vec<Option<Term>>,
    pub has_substitution: bool,
}

impl PartialConfiguration {
    pub fn over(&self, before: &Configuration) -> Configuration {
        let parts = self.parts.iter().zip(&before.0);
        Configuration(
            parts
                .map(|(new, old)| new.as_ref().unwrap_or(old).clone())
                .collect(),
        )
    }
}

/// Tokens for the parser, and the terms that some of them stand in for, each by the place of its token.
#[derive(Default)]
pub(super) struct Stencil {
    pub tokens: Vec<Token>,
    pub fillings: Vec<(Range<usize>, Term)>,
}

impl Stencil {
    fn stand_in(&mut self, replaced: &[Token], value: Term) {
        let (start, end) = (replaced[0].start, replaced[replaced.len() - 1].end);
        let toks = match value.kind() {
            Kind::MAP => vec![Tok::Word(tokens::EMPTY)],
            Kind::SEQ => vec![
                Tok::Word(tokens::OPEN_SQUARE),
                Tok::Word(tokens::CLOSE_SQUARE),
            ],
            Kind::UNKNOWN | Kind::GENERIC => vec![Tok::Blank],
            _ => vec![Tok::Name(Symbol::new("□"))],
        };
        self.tokens
            .extend(toks.into_iter().map(|tok| Token { tok, start, end }));
        self.fillings.push((start as usize..end as usize, value));
    }
}

/// The index of the bracket that closes the one at `open`.
pub(super) fn closer(tokens: &[Token], open: usize) -> Option<usize> {
    tokens.get(open).filter(|token| token.tok.nesting() > 0)?;
    let (at, _) = outermost(&tokens[open..]).nth(1)?;
    Some(open + at)
}

/// The pieces between the tokens that no bracket encloses and that pass the test.
pub(super) fn split(tokens: &[Token], is_separator: impl Fn(Token) -> bool) -> Vec<&[Token]> {
    let cuts = outermost(tokens).filter(|&(_, token)| is_separator(token));
    let mut start = 0;
    let ends = cuts.map(|(at, _)| at).chain([tokens.len()]);
    ends.map(|end| &tokens[std::mem::replace(&mut start, end + 1)..end])
        .collect()
}

impl Written<'_> {
    /// Reads with no definitions and no problem, to learn whether something can be read at all.
    pub(super) fn on_trial<T>(
        &self,
        lexemes: &[Lexeme],
        read: impl FnOnce(&AnswerScope) -> T,
    ) -> T {
        let givens = Givens {
            start: self.engine.empty_configuration(),
            context: None,
        };
        let mut locations = LocationNames::default();
        self.find_locations([lexemes].into_iter(), None, &mut locations);
        let mut scope = AnswerScope::new(self, &[], &givens, locations);
        scope.is_trial = true;
        read(&scope)
    }

    pub(super) fn tried(
        &self,
        lexemes: &[Lexeme],
    ) -> Result<Annotated<PartialConfiguration>, Fault> {
        self.on_trial(lexemes, |scope| {
            self.annotated(lexemes, false, |work| scope.configuration(work))
        })
    }

    pub(super) fn is_start_of_problem(&self, written: &PartialConfiguration) -> bool {
        written.parts[0]
            .as_ref()
            .is_some_and(|term| self.is_program_of_problem(term))
    }

    pub(super) fn is_program_of_problem(&self, term: &Term) -> bool {
        let signature = self.engine.signature();
        self.programs
            .iter()
            .any(|program| signature.alpha_equal(program, term))
    }

    /// Whether a part of the state begins here, such as `{l ↦ 1}` or `σ`.
    pub(super) fn opens_state(&self, lexemes: &[Lexeme]) -> bool {
        match lexemes {
            _ if self.engine.semantics.parts.len() == 1 => false,
            [open, rest @ ..] if open.is(tokens::OPEN_BRACE) => {
                let is_sign = |sign: &Lexeme| {
                    [tokens::MAPS_TO, tokens::ARROW, tokens::EQUAL, tokens::COLON]
                        .iter()
                        .any(|&token| sign.is(token))
                };
                rest.first()
                    .is_some_and(|next| next.is(tokens::CLOSE_BRACE))
                    || rest.get(1).is_some_and(is_sign)
            }
            [key, sign, ..] if sign.is(tokens::MAPS_TO) => key.nesting() == 0,
            [first, rest @ ..] => {
                let word = self.text(*first);
                let is_alone = rest.first().is_none_or(|next| {
                    next.spacing == Spacing::NewCell
                        || next.is(tokens::EQUAL)
                        || next.is(tokens::OPEN_SQUARE)
                });
                first.is(tokens::EMPTY)
                    || first.is(tokens::OPEN_SQUARE)
                    || word == "ε"
                    || (self.sort_named(word).is_some() && (is_alone || !word.is_ascii()))
            }
            [] => false,
        }
    }

    pub(super) fn is_state_or_rule(&self, lexemes: &[Lexeme]) -> bool {
        let inside =
            &lexemes[usize::from(lexemes.first().is_some_and(|first| first.is(tokens::OPEN)))..];
        let is_code = self.engine.is_machine()
            && lexemes
                .first()
                .is_some_and(|first| first.is(tokens::OPEN_SQUARE));
        let is_remark = || {
            let notes = self.notes(lexemes);
            notes.snippets.is_empty()
                && (notes.rules.is_some() || notes.says(super::words::is_everyday))
        };
        !is_code
            && (self.opens_state(lexemes)
                || (self.rule_length(inside).is_some() && !self.engine.is_machine())
                || is_remark())
    }

    /// The tokens of a configuration, with a comma wherever only room separates two of its parts.
    fn with_commas(&self, lexemes: &[Lexeme]) -> Vec<Token> {
        let is_apart = |&at: &usize| {
            let is_index =
                lexemes[at].is(tokens::OPEN_SQUARE) && lexemes[at].spacing < Spacing::TwoSpaces;
            let is_operand = lexemes[at].spacing < Spacing::TwoSpaces
                && (lexemes[at].is_name() || self.has_application);
            at > 0
                && !lexemes[at].touches()
                && !is_index
                && !is_operand
                && lexemes[at - 1]
                    .token()
                    .is_some_and(|token| self.engine.grammar.ends_operand(token.tok))
                && self.opens_state(&lexemes[at..])
        };
        let commas: Vec<usize> = outside_brackets(lexemes).filter(is_apart).collect();
        let mut found = Vec::new();
        for (at, lexeme) in lexemes.iter().enumerate() {
            if commas.binary_search(&at).is_ok() {
                found.push(implied(tokens::COMMA, lexeme.start));
            }
            found.extend(lexeme.token());
        }
        found
    }
}

pub(super) fn tokens_of(lexemes: &[Lexeme]) -> Vec<Token> {
    lexemes.iter().filter_map(|lexeme| lexeme.token()).collect()
}

impl AnswerScope<'_> {
    pub(super) fn text(&self, token: Token) -> &str {
        &self.written.source.text[token.range()]
    }

    pub(super) fn phrase<'t>(&'t self, tokens: &'t [Token], mode: Mode) -> Phrase<'t> {
        Phrase::new(&self.written.source, tokens, mode, 0)
    }

    pub(super) fn fault(&self, message: impl At, tokens: &[Token]) -> Fault {
        Fault::Other(message.at(self.phrase(tokens, Mode::Program).span()))
    }

    pub(super) fn deeper<T>(
        &self,
        tokens: &[Token],
        read: impl FnOnce() -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth.get() >= DEEPEST {
            return Err(self.fault(Limit::Depth, tokens));
        }
        self.depth.set(self.depth.get() + 1);
        let value = crate::base::deeper(read);
        self.depth.set(self.depth.get() - 1);
        value
    }

    pub(super) fn filled(&self, term: &Term, stencil: &Stencil) -> Term {
        if stencil.fillings.is_empty() {
            return term.clone();
        }
        self.language().signature().rewrite(term, &mut |part| {
            part.parts().next().is_none().then_some(())?;
            let place = part.span().range();
            let found = stencil.fillings.iter().find(|(range, _)| *range == place);
            found.map(|(_, value)| value.clone())
        })
    }

    pub(super) fn parsed(&self, stencil: &Stencil, want: Want) -> Result<Term, Fault> {
        let language = self.language();
        let tokens = language
            .grammar
            .prepare(stencil.tokens.clone(), Mode::Program);
        let term = language
            .reader
            .term(self.phrase(&tokens, Mode::Program), want)?;
        Ok(self.filled(&term, stencil))
    }

    /// A term, a type or a collection, as its sort says.
    pub(super) fn value(&self, tokens: &[Token], sort: SortId) -> Result<Term, Fault> {
        let grammar = &self.language().grammar;
        let is_program = sort == self.language().semantics.term_sort();
        match grammar.sort(sort).domain {
            Domain::Map { .. } | Domain::List { .. } if !is_program => {
                self.collection(tokens, sort)
            }
            _ if grammar.sort(sort).family == Family::Types => {
                self.parsed(&self.with_type_variables(tokens, &[]), grammar.want(sort))
            }
            _ => self.term(tokens, grammar.want(sort)),
        }
    }

    pub(super) fn term(&self, tokens: &[Token], want: Want) -> Result<Term, Fault> {
        let tokens = self.spliced(tokens)?;
        let mut stencil = self.stencil(&tokens)?;
        let unmarked = stencil.tokens.clone();
        self.mark_locations(&mut stencil.tokens);
        self.parsed(&stencil, want).or_else(|fault| {
            // A location may have the name of the variable that holds it. Only where that name is free is it the location.
            stencil.tokens = unmarked;
            let term = self.parsed(&stencil, want).map_err(|_| fault)?;
            let signature = self.language().signature();
            let put_in = |term: Term, name: Symbol| match self.locations.number_of(&name.text()) {
                Some(number) => signature.substitute(&Term::location(number), name, &term),
                None => term,
            };
            Ok(signature.free_names(&term).into_iter().fold(term, put_in))
        })
    }

    pub(super) fn mark_locations(&self, tokens: &mut [Token]) {
        if self.locations.0.is_empty() {
            return;
        }
        for token in tokens {
            if let (Tok::Name(_), Some(number)) =
                (token.tok, self.locations.number_of(self.text(*token)))
            {
                token.tok = Tok::Location(number);
            }
        }
    }

    /// The tokens with the definition of each abbreviation in its place, and with each `E[e]` filled in.
    fn spliced(&self, tokens: &[Token]) -> Result<Vec<Token>, Fault> {
        let grammar = &self.language().grammar;
        let mut result = Vec::new();
        let mut at = 0;
        while let Some(&token) = tokens.get(at) {
            at += 1;
            let name = self.text(token);
            let is_name = matches!(token.tok, Tok::Name(_)) && !self.definitions.is_empty();
            let defined = is_name
                .then(|| self.definition(name, token.start as usize))
                .flatten();
            let is_collection = || {
                self.written
                    .sort_named(name)
                    .is_some_and(|sort| !grammar.is_context(sort))
            };
            let Some(index) = defined.filter(|_| !is_collection()) else {
                result.push(token);
                continue;
            };
            self.values.borrow_mut()[index] = DefinedValue::Spliced;
            let mut meaning = self.deeper(&[token], || {
                self.spliced(&tokens_of(&self.definitions[index].value))
            })?;
            let in_brackets = |inside: Vec<Token>| {
                [
                    vec![implied(tokens::OPEN, token.start)],
                    inside,
                    vec![implied(tokens::CLOSE, token.end)],
                ]
                .concat()
            };
            let is_empty_brackets = |pair: &[Token]| {
                pair[0].is(tokens::OPEN_SQUARE) && pair[1].is(tokens::CLOSE_SQUARE)
            };
            let hole = match meaning.iter().position(|token| token.is(tokens::HOLE)) {
                Some(hole) => Some(hole..hole + 1),
                None => meaning
                    .windows(2)
                    .position(is_empty_brackets)
                    .map(|hole| hole..hole + 2),
            };
            if let (Some(hole), Some(close)) = (
                hole,
                closer(tokens, at).filter(|_| tokens[at].is(tokens::OPEN_SQUARE)),
            ) {
                meaning.splice(
                    hole,
                    in_brackets(self.deeper(&[token], || self.spliced(&tokens[at + 1..close]))?),
                );
                at = close + 1;
            }
            result.extend(in_brackets(meaning));
            if result.len() > MOST_SPLICED + tokens.len() {
                return Err(self.fault(Limit::SourceSize, &[token]));
            }
        }
        Ok(result)
    }

    /// Puts a stand-in for each substitution, and for each named store or environment inside the term.
    fn stencil(&self, tokens: &[Token]) -> Result<Stencil, Fault> {
        let mut stencil = Stencil::default();
        let may_substitute = tokens
            .iter()
            .any(|token| token.is(tokens::DIVIDE) || token.is(tokens::MAPS_TO));
        let mut at = 0;
        while let Some(&token) = tokens.get(at) {
            let follows_operand =
                at > 0 && self.language().grammar.ends_operand(tokens[at - 1].tok);
            let mut end = at + 1;
            if may_substitute
                && let Some((length, term)) = self.substitution(&tokens[at..], follows_operand)?
            {
                end = at + length;
                stencil.stand_in(&tokens[at..end], term);
            } else if let Some(sort) = self.sort_of_inner_name(token) {
                while let Some(close) =
                    closer(tokens, end).filter(|_| tokens[end].is(tokens::OPEN_SQUARE))
                {
                    end = close + 1;
                }
                stencil.stand_in(&tokens[at..end], self.collection(&tokens[at..end], sort)?);
            } else {
                stencil.tokens.push(token);
            }
            at = end;
        }
        Ok(stencil)
    }

    /// Inside a term, a word of plain letters is a variable unless it is defined.
    fn sort_of_inner_name(&self, token: Token) -> Option<SortId> {
        let name = self.text(token);
        let may_be_one = matches!(token.tok, Tok::Name(_))
            && (!name.is_ascii() || self.definition(name, token.start as usize).is_some());
        let (sort, _) = may_be_one.then(|| self.language().grammar.metavariable(name))??;
        self.language().grammar.element_sort(sort).map(|_| sort)
    }

    /// The `x` and the `v` of `{v/x}`, `[v/x]` or `[x ↦ v]` at the start, and how many tokens that takes.
    fn replacement<'t>(&self, tokens: &'t [Token]) -> Option<(Symbol, &'t [Token], usize)> {
        let is_square = tokens.first()?.is(tokens::OPEN_SQUARE);
        (is_square || tokens[0].is(tokens::OPEN_BRACE)).then_some(())?;
        let close = closer(&tokens[..tokens.len().min(2000)], 0)?;
        let (name, value) = match &tokens[1..close] {
            [value @ .., slash, name] if slash.is(tokens::DIVIDE) => (name, value),
            [name, arrow, value @ ..]
                if is_square && (arrow.is(tokens::MAPS_TO) || self.text(*arrow) == ":=") =>
            {
                (name, value)
            }
            _ => return None,
        };
        let Tok::Name(name) = name.tok else {
            return None;
        };
        (!value.is_empty()).then_some((name, value, close + 1))
    }

    /// Carries out the substitution that the tokens begin with, and says how many it takes. Its body is the bracket
    /// before it or after it, or else all that follows.
    fn substitution(
        &self,
        tokens: &[Token],
        follows_operand: bool,
    ) -> Result<Option<(usize, Term)>, Fault> {
        let language = self.language();
        let grammar = &language.grammar;
        let is_index = |open: Token| {
            open.is(tokens::OPEN_SQUARE) && grammar.vocabulary.is_declared(tokens::OPEN_SQUARE)
        };
        let (name, value, body, length) =
            if let Some((name, value, start)) = self.replacement(tokens) {
                let rest = &tokens[start..];
                let begins_term = rest.first().is_some_and(|first| {
                    first.tok.word().is_none_or(|word| {
                        grammar.may_begin(word) && word != tokens::LESS && word != tokens::MINUS
                    })
                });
                if !begins_term || (follows_operand && is_index(tokens[0])) {
                    return Ok(None);
                }
                let mut depth = 0;
                let ends_body = |token: &Token| {
                    depth += token.tok.nesting();
                    depth < 0 || (depth == 0 && token.is(tokens::COMMA))
                };
                let length = match closer(rest, 0) {
                    Some(close) if rest[0].is(tokens::OPEN) => close + 1,
                    _ => rest.iter().position(ends_body).unwrap_or(rest.len()),
                };
                (name, value, &rest[..length], start + length)
            } else if tokens[0].is(tokens::OPEN)
                && let Some(close) = closer(&tokens[..tokens.len().min(400)], 0)
                && let Some((name, value, length)) = self.replacement(&tokens[close + 1..])
                && !is_index(tokens[close + 1])
                && tokens
                    .get(close + 1 + length)
                    .is_none_or(|next| next.tok.word().is_some_and(|word| word != tokens::OPEN))
            {
                (name, value, &tokens[..=close], close + 1 + length)
            } else {
                return Ok(None);
            };
        let want = grammar.want(language.semantics.term_sort());
        let read = |tokens| self.deeper(tokens, || self.term(tokens, want));
        Ok(Some((
            length,
            language
                .signature()
                .substitute(&read(value)?, name, &read(body)?),
        )))
    }

    /// Gives each `'a` its number. One that is `bound` is a variable of a scheme.
    pub(super) fn with_type_variables(&self, tokens: &[Token], bound: &[u32]) -> Stencil {
        let language = self.language();
        let has_type_names = language
            .semantics
            .typing
            .is_none_or(|typing| language.signature().may_be(Kind::NAME, typing.types));
        let mut stencil = Stencil::default();
        for (at, &token) in tokens.iter().enumerate() {
            let text = self.text(token);
            let is_label = tokens
                .get(at + 1)
                .is_some_and(|next| next.is(tokens::COLON));
            let is_letter = !is_label
                && text
                    .trim_end_matches(|c: char| c.is_ascii_digit())
                    .chars()
                    .count()
                    == 1
                && text != "_";
            if token.tok == Tok::Blank
                || (matches!(token.tok, Tok::Name(_)) && is_letter && !has_type_names)
            {
                let number = self.type_variable(text);
                let variable = if bound.contains(&number) {
                    Term::generic(number)
                } else {
                    Term::unknown(number)
                };
                stencil.stand_in(&[token], variable);
            } else {
                stencil.tokens.push(token);
            }
        }
        stencil
    }

    pub(super) fn configuration(&self, lexemes: &[Lexeme]) -> Result<PartialConfiguration, Fault> {
        let language = self.language();
        let sorts = &language.semantics.parts;
        let tokens = self.written.with_commas(lexemes);
        let is_substituted = |tokens: &[Token]| {
            tokens
                .iter()
                .any(|token| token.is(tokens::DIVIDE) || token.is(tokens::MAPS_TO))
                && self.stencil(self.pieces(tokens)[0]).is_ok_and(|stencil| {
                    stencil
                        .tokens
                        .iter()
                        .any(|token| token.tok == Tok::Name(Symbol::new("□")))
                })
        };
        let has_substitution = is_substituted(&tokens);
        // `{4/k} (k * 2) = 4 * 2` says one thing twice.
        let signs =
            outermost(&tokens).filter(|(_, token)| has_substitution && token.is(tokens::EQUAL));
        for (at, _) in signs.take(4) {
            if let (Ok(left), Ok(right)) = (
                self.parts(&tokens[..at], sorts),
                self.parts(&tokens[at + 1..], sorts),
            ) && let (Some(one), Some(other)) = (&left[0], &right[0])
                && language.signature().alpha_equal(one, other)
            {
                let parts = right
                    .into_iter()
                    .zip(left)
                    .map(|(right, left)| right.or(left))
                    .collect();
                return Ok(PartialConfiguration {
                    parts,
                    has_substitution: false,
                });
            }
        }
        let parts = self.parts(&tokens, sorts).or_else(|fault| {
            if language.semantics.has_bare_states
                && let Ok(state) = self.parts(&tokens, &sorts[1..])
            {
                return Ok([Some(Term::default())].into_iter().chain(state).collect());
            }
            // A term may have commas of its own, which only the language's parser tells from those between parts.
            let wants: Vec<Want> = sorts
                .iter()
                .map(|&sort| language.grammar.want(sort))
                .collect();
            let tokens = language.grammar.prepare(tokens.clone(), Mode::Program);
            match language
                .reader
                .configuration(self.phrase(&tokens, Mode::Program), &wants)
            {
                Ok(parts) => Ok((0..sorts.len()).map(|at| parts.get(at).cloned()).collect()),
                // The parser knows best that a bracket is still open.
                Err(other) if other.is_unfinished() => Err(other),
                Err(_) => Err(fault),
            }
        })?;
        Ok(PartialConfiguration {
            parts,
            has_substitution,
        })
    }
}
