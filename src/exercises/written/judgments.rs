//! Reads judgments and side conditions, by the shapes that the language gives them.
//!
//! `Γ, k : int ⊢ k * 2 : int` is cut at `⊢` and `:`, and each of the three groups is read as its sort says. A
//! condition such as `σ(l) = 1` is read by the parser of rules, and the store is then put in place of `σ`.

use super::Written;
use super::lexemes::{ArrowClaim, Lexeme, Sign, outside_brackets};
use super::notes::{Annotated, implied};
use super::scope::AnswerScope;
use super::terms::{Stencil, closer, split, tokens_of};
use crate::base::Grading;
use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Builtin, Fault, MetaForm};
use crate::language::{
    Brackets, Configuration, Formula, JudgmentId, JudgmentRole, Place, Relation, Statement,
};
use crate::term::{Key, Kind, SortId, Symbol, Term};

/// What a step of a derivation may leave unwritten.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub state: &'a Configuration,
    /// The parts of a configuration that its steps show, the term first.
    pub shown: &'a [usize],
}

/// The terms that a condition may speak of, each with its sort.
pub type Situation = Vec<(SortId, Term)>;

impl Written<'_> {
    pub(super) fn tried_judgment(&self, lexemes: &[Lexeme]) -> Option<Annotated<Statement>> {
        let shown: Vec<usize> = (0..self.engine.semantics.parts.len()).collect();
        self.on_trial(lexemes, |scope| {
            let around = Surroundings {
                state: &scope.givens.start,
                shown: &shown,
            };
            self.annotated(lexemes, true, |work| scope.statement(work, around))
                .ok()
        })
    }

    /// The places of the arrows that may stand between two configurations.
    pub(super) fn step_arrows(&self, lexemes: &[Lexeme]) -> Vec<usize> {
        let is_step = |&at: &usize| {
            matches!(
                lexemes[at].sign,
                Sign::Arrow {
                    claim: ArrowClaim::Step,
                    ..
                }
            )
        };
        let (own, others): (Vec<usize>, Vec<usize>) = outside_brackets(lexemes)
            .filter(is_step)
            .partition(|&at| matches!(lexemes[at].sign, Sign::Arrow { own: Some(_), .. }));
        if others.is_empty() { own } else { others }
    }
}

impl AnswerScope<'_> {
    pub(super) fn statement(
        &self,
        lexemes: &[Lexeme],
        around: Surroundings,
    ) -> Result<Statement, Fault> {
        let mut faults = Vec::new();
        if !self.written.has_judgment(lexemes) {
            for at in self.written.step_arrows(lexemes).into_iter().take(4) {
                match self.step(&lexemes[..at], &lexemes[at + 1..], around) {
                    Ok(step) => return Ok(step),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        let language = self.language();
        let written = tokens_of(lexemes);
        // Where the context is empty, books leave the turnstile out.
        let start = written.first().map_or(0, |first| first.start);
        let with_turnstile = [&[implied(tokens::PROVES, start)], &written[..]].concat();
        let has_turnstile = written.iter().any(|token| token.is(tokens::PROVES));
        for tokens in [&written, &with_turnstile]
            .into_iter()
            .take(if has_turnstile { 1 } else { 2 })
        {
            for id in language
                .semantics
                .judgment_ids()
                .filter(|&id| id != JudgmentId::STEP)
            {
                for groups in language.cuts_for(id, self.phrase(tokens, Mode::Program)) {
                    let groups: Vec<&[Token]> = groups.iter().map(|group| group.tokens).collect();
                    match self.judgment(id, &groups, around.state) {
                        Ok(statement) => return Ok(statement),
                        Err(fault) => faults.push(fault),
                    }
                }
            }
        }
        let furthest = faults.into_iter().rev().max_by_key(Fault::progress);
        Err(furthest.unwrap_or_else(|| self.fault(Grading::UnreadableJudgment, &written)))
    }

    fn step(
        &self,
        left: &[Lexeme],
        right: &[Lexeme],
        around: Surroundings,
    ) -> Result<Statement, Fault> {
        let sorts: Vec<SortId> = around
            .shown
            .iter()
            .map(|&part| self.language().semantics.parts[part])
            .collect();
        let side = |lexemes: &[Lexeme], before: &Configuration| {
            let mut side = before.clone();
            for (&part, value) in around
                .shown
                .iter()
                .zip(self.parts(&tokens_of(lexemes), &sorts)?)
            {
                if let Some(value) = value {
                    side.0[part] = value;
                }
            }
            Ok(side)
        };
        let inputs = side(left, around.state)?;
        self.is_past_start.set(true);
        Ok(Statement {
            judgment: JudgmentId::STEP,
            outputs: side(right, &inputs)?.0,
            inputs: inputs.0,
            brackets: Brackets::With,
        })
    }

    fn judgment(
        &self,
        id: JudgmentId,
        groups: &[&[Token]],
        state: &Configuration,
    ) -> Result<Statement, Fault> {
        let language = self.language();
        let judgment = language.judgment(id);
        let mut statement = Statement {
            judgment: id,
            inputs: vec![Term::default(); judgment.inputs.len()],
            outputs: vec![Term::default(); judgment.outputs.len()],
            brackets: Brackets::With,
        };
        for ((places, brackets), &tokens) in judgment.groups().zip(groups) {
            let tokens = match (tokens, brackets) {
                ([first, inside @ .., _], Some((tokens::OPEN_SQUARE, _)))
                    if first.is(tokens::OPEN_SQUARE) =>
                {
                    inside
                }
                _ => tokens,
            };
            let sorts: Vec<SortId> = places
                .iter()
                .map(|&place| judgment.sort_at(place))
                .collect();
            let values = self.parts(tokens, &sorts).or_else(|fault| {
                self.result_in_configuration(tokens, &sorts, &statement)
                    .ok_or(fault)
            })?;
            for ((&place, value), sort) in places.iter().zip(values).zip(sorts) {
                let mut state = language.semantics.parts.iter().zip(&state.0).skip(1);
                let unwritten = state
                    .find(|(own, _)| **own == sort)
                    .map(|(_, part)| part.clone());
                let missing = || self.fault(Grading::ResultLeftOpen, tokens);
                match place {
                    Place::Input(index) => {
                        statement.inputs[index] = value.or(unwritten).ok_or_else(missing)?
                    }
                    Place::Output(index) => statement.outputs[index] = value.ok_or_else(missing)?,
                }
            }
            if places.contains(&Place::Input(0)) {
                self.is_past_start.set(true);
            }
        }
        Ok(statement)
    }

    /// Some books end a big step in a whole configuration: `⟨Skip, σ'⟩` for `σ'`, or `⟨3, σ⟩` for `3`.
    fn result_in_configuration(
        &self,
        tokens: &[Token],
        sorts: &[SortId],
        so_far: &Statement,
    ) -> Option<Vec<Option<Term>>> {
        let engine = self.written.engine;
        let judgment = engine.judgment(so_far.judgment);
        let ([sort], JudgmentRole::BigStep, [term, store]) =
            (sorts, judgment.role, &self.pieces(tokens)[..])
        else {
            return None;
        };
        let store_sort = engine.semantics.parts[engine.semantics.store?];
        let store = self.value(store, store_sort).ok()?;
        if *sort == store_sort {
            let command = self.value(term, judgment.inputs[0]).ok()?;
            engine.value_of(&engine.empty_configuration().with_term(command))?;
            return Some(vec![Some(store)]);
        }
        so_far
            .inputs
            .contains(&store)
            .then_some(vec![Some(self.value(term, *sort).ok()?)])
    }

    /// The ways to understand a condition, with no name left in them. There is none if it cannot be read.
    pub(super) fn condition(
        &self,
        lexemes: &[Lexeme],
        situations: &[Situation],
        around: Surroundings,
    ) -> Vec<Formula> {
        let is_claim =
            self.written.has_judgment(lexemes) || !self.written.step_arrows(lexemes).is_empty();
        if is_claim && let Ok(statement) = self.statement(lexemes, around) {
            return vec![Formula::Judgment(statement)];
        }
        let tokens = tokens_of(lexemes);
        let tokens = match &tokens[..] {
            [open, inside @ .., _]
                if open.is(tokens::OPEN) && closer(&tokens, 0) == Some(tokens.len() - 1) =>
            {
                inside
            }
            all => all,
        };
        let mut readings = self.lookups(tokens, situations);
        if readings.is_empty() {
            readings.extend(self.as_premise(tokens, situations));
            readings.extend(self.same_terms(tokens));
        }
        readings
    }

    /// The values that the name of a collection may have here. `Γ` may be the one that is defined, and may as
    /// well be the context of this very judgment.
    fn meanings(&self, name: Token, sort: SortId, situations: &[Situation]) -> Vec<Term> {
        let is_bare = !self
            .text(name)
            .ends_with(|c: char| c.is_ascii_digit() || c == '\'');
        let own = situations
            .iter()
            .flatten()
            .filter(|(own, _)| *own == sort && is_bare);
        let mut meanings: Vec<Term> = own.map(|(_, value)| value.clone()).collect();
        let is_defined = self
            .definition(self.text(name), name.start as usize)
            .is_some();
        if is_defined || meanings.is_empty() {
            meanings.extend(self.named(name, sort));
        }
        meanings
    }

    /// `Γ(x) = T` or `x : T ∈ Γ`. What a context holds may be a scheme, which no rule can write.
    fn lookups(&self, tokens: &[Token], situations: &[Situation]) -> Vec<Formula> {
        let (name, key, held) = match tokens {
            [name, open, key, close, sign, held @ ..]
                if open.is(tokens::OPEN) && close.is(tokens::CLOSE) && sign.is(tokens::EQUAL) =>
            {
                (name, key, held)
            }
            [key, colon, held @ .., sign, name] | [_, key, colon, held @ .., _, sign, name]
                if colon.is(tokens::COLON) && ["∈", "in"].contains(&self.text(*sign)) =>
            {
                (name, key, held)
            }
            _ => return vec![],
        };
        let grammar = &self.language().grammar;
        let Some(sort) = self.written.sort_named(self.text(*name)) else {
            return vec![];
        };
        let (Ok(key), Ok(held)) = (self.key(&[*key], sort), self.held(held, sort)) else {
            return vec![];
        };
        let reading = |map: Term| {
            let lookup =
                grammar.meta_term(MetaForm::Lookup, [map, key.clone()], Default::default());
            Formula::Related(lookup, Relation::Equal, held.clone())
        };
        let is_meant = is_mentioned(&key, situations);
        self.meanings(*name, sort, situations)
            .into_iter()
            .filter(|_| is_meant)
            .map(reading)
            .collect()
    }

    /// `{4/k} (k * 2) = 4 * 2`, in which neither side is arithmetic to be worked out.
    fn same_terms(&self, tokens: &[Token]) -> Option<Formula> {
        let language = self.language();
        let [left, right] = split(tokens, |token| token.is(tokens::EQUAL))[..] else {
            return None;
        };
        let side = |tokens| self.value(tokens, language.semantics.term_sort()).ok();
        let (left, right) = (side(left)?, side(right)?);
        language
            .signature()
            .alpha_equal(&left, &right)
            .then_some(Formula::Related(left, Relation::Equal, right))
    }

    /// Reads the tokens as a premise of a rule, in which each of the student's names is a metavariable.
    fn as_premise(&self, tokens: &[Token], situations: &[Situation]) -> Vec<Formula> {
        let language = self.language();
        let grammar = &language.grammar;
        let names = grammar
            .sort_ids()
            .find(|&sort| grammar.kinds_of(sort).eq([Kind::NAME]));
        let mut stencil = Stencil::default();
        let mut collections = Vec::new();
        let mut tokens = tokens.to_vec();
        self.mark_locations(&mut tokens);
        for (at, mut token) in tokens.iter().copied().enumerate() {
            let word = self.text(token);
            let is_call = tokens.get(at + 1).is_some_and(|next| next.is(tokens::OPEN));
            let is_function = ["dom", "free", "fv"].contains(&word.to_lowercase().as_str())
                || Builtin::named(word).is_some()
                || grammar.function_named(word).is_some();
            let is_variable = !is_call
                && word.is_ascii()
                && is_mentioned(&Term::name(Symbol::new(word)), situations);
            match token.tok {
                Tok::Blank => stencil
                    .fillings
                    .push((token.range(), Term::unknown(self.type_variable(word)))),
                // Among the signs of arithmetic, a rule can only have a boolean by a metavariable.
                Tok::Word(_) if let Some((sort, boolean)) = self.boolean(token) => {
                    token.tok = Tok::Meta(sort, Symbol::new(grammar.sort_name(sort)));
                    stencil.fillings.push((token.range(), boolean));
                }
                Tok::Name(_) if is_call && is_function || word == "in" => {}
                Tok::Name(_)
                    if let Some(keyword) = grammar.vocabulary.keyword(word, Mode::Rule) =>
                {
                    token.tok = Tok::Word(keyword)
                }
                Tok::Name(_)
                    if let Some(sort) = self.written.sort_named(word).filter(|_| !is_variable) =>
                {
                    token.tok = Tok::Meta(sort, Symbol::new(grammar.sort_name(sort)));
                    collections.push((token.range(), self.meanings(token, sort, situations)));
                }
                Tok::Name(name) => {
                    // A name that the work does not have is a metavariable copied from the rule, with no value.
                    let Some(sort) = names.filter(|_| is_variable) else {
                        return vec![];
                    };
                    token.tok = Tok::Meta(sort, Symbol::new(grammar.sort_name(sort)));
                    stencil.fillings.push((token.range(), Term::name(name)));
                }
                _ => {}
            }
            stencil.tokens.push(token);
        }
        let tokens = grammar.prepare(stencil.tokens.clone(), Mode::Rule);
        let Ok(formula) = language.parse_premise(self.phrase(&tokens, Mode::Rule)) else {
            return vec![];
        };
        let ways = collections
            .iter()
            .map(|(_, meanings)| meanings.len())
            .max()
            .unwrap_or(1);
        let known = stencil.fillings.len();
        let mut readings = Vec::new();
        for way in 0..ways {
            stencil.fillings.truncate(known);
            for (range, meanings) in &collections {
                stencil.fillings.extend(
                    meanings
                        .get(way)
                        .or(meanings.last())
                        .map(|value| (range.clone(), value.clone())),
                );
            }
            readings.push(formula.map(&mut |term| self.filled(term, &stencil)));
        }
        readings
            .iter()
            .flat_map(|reading| self.with_cell_read(reading, situations))
            .collect()
    }

    /// The boolean that the token is, with the narrowest sort that has it.
    fn boolean(&self, token: Token) -> Option<(SortId, Term)> {
        let language = self.language();
        let grammar = &language.grammar;
        let is_it = |boolean: &&Term| grammar.form(boolean.kind()).tokens().eq(token.tok.word());
        let boolean = language.semantics.booleans.as_ref()?.iter().find(is_it)?;
        let sorts = grammar
            .sort_ids()
            .filter(|&sort| language.signature().is(boolean, sort));
        Some((
            sorts.min_by_key(|&sort| grammar.kinds_of(sort).count())?,
            boolean.clone(),
        ))
    }

    /// In `x = 3` the name is short for what its cell holds.
    fn with_cell_read(&self, formula: &Formula, situations: &[Situation]) -> Vec<Formula> {
        let semantics = &self.language().semantics;
        match formula {
            Formula::Related(cell, Relation::Equal, value)
                if Key::of(cell).is_some() && !cell.is_int() && value.kind() != cell.kind() =>
            {
                let stores = situations.iter().flatten().filter(|(sort, _)| {
                    semantics
                        .store
                        .is_some_and(|part| semantics.parts[part] == *sort)
                });
                let held = stores.filter_map(|(_, store)| store.get(cell));
                held.map(|held| Formula::Related(held.clone(), Relation::Equal, value.clone()))
                    .collect()
            }
            other => vec![other.clone()],
        }
    }
}

/// Whether the name or the location is anywhere in the work that the condition stands beside.
fn is_mentioned(key: &Term, situations: &[Situation]) -> bool {
    let is_it = |other: &Term| match (key.as_name(), other.as_name()) {
        (Some(one), Some(other)) => one.text() == other.text(),
        _ => key == other,
    };
    let mut parts = situations
        .iter()
        .flatten()
        .flat_map(|(_, term)| term.distinct_subterms());
    parts.any(|part| is_it(part) || part.entries().any(|(own, _)| is_it(&own.term())))
}
