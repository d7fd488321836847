//! Cases that chance seldom makes: those that use a given rule, and those whose parts share a variable.
//!
//! To aim at `tl[T] (cons[T] v1 v2) ⟶ v2`, each metavariable of its left side gets a small term. Most tries have no
//! type, and are dropped: this is rejection sampling. `tl[int] (cons[int] 0 nil[int])` is one that is kept.

use super::choices::Choices;
use super::enumerate;
use super::random::{Cells, Generator, Terms};
use crate::engine::{Detail, Engine, Solver, Typer};
use crate::grammar::{Family, MetaForm};
use crate::language::clause::{Clause, ClauseId, Reach};
use crate::language::{Configuration, JudgmentId, JudgmentRole, RuleId};
use crate::term::{Kind, Origin, SortId, Term};

/// The tries are shared among the rules, but one rule gets no more than its own most.
const TRIES: usize = 30_000;
const TRIES_A_RULE: usize = 5000;
/// So many of the smallest programs may stand for a metavariable.
const SMALL_OPERANDS: usize = 400;

/// Up to `most` cases for each rule.
pub fn at_rules(
    engine: &Engine,
    rules: &[RuleId],
    terms: Terms,
    most: usize,
    seed: u64,
) -> Vec<Configuration> {
    if rules.is_empty() {
        return vec![];
    }
    let mut generator = Generator::new(engine, seed);
    let standard = enumerate::standard_state(engine);
    let small = enumerate::smallest(
        engine,
        &standard,
        engine.semantics.term_sort(),
        SMALL_OPERANDS,
    );
    let mut cases = Vec::new();
    for &rule in rules {
        let is_own = |id: &ClauseId| {
            engine.clause(*id).rule == rule && engine.clause(*id).reach != Reach::Frame
        };
        let clauses: Vec<ClauseId> = engine.clause_ids().filter(is_own).collect();
        let tries = (0..TRIES_A_RULE.min(TRIES / rules.len())).filter_map(|_| {
            let id = *generator.rng.choice(&clauses)?;
            let case = generator.case_for(engine.clause(id), &small, terms)?;
            is_worth_testing(engine, id, &case, terms).then_some(case)
        });
        cases.extend(tries.take(most));
    }
    cases
}

fn is_worth_testing(engine: &Engine, clause: ClauseId, case: &Configuration, terms: Terms) -> bool {
    let has_type = |mut typer: Typer| {
        typer.add_whole_store(case) == Ok(None)
            && matches!(typer.infer(case.term(), None), Ok(Some(_)))
    };
    let applies = || {
        let mut solver = Solver::new(engine, Detail::RESULTS).on_budget();
        let outcome = solver.by_clause(clause, &case.0);
        outcome.is_ok_and(|outcome| !outcome.solutions.is_empty())
    };
    engine
        .signature()
        .is_wholly(case.term(), engine.semantics.term_sort())
        && (engine.clause(clause).judgment != JudgmentId::STEP || applies())
        && (terms == Terms::Any || Typer::on_budget(engine).is_none_or(has_type))
}

/// Random programs in which every variable is the same one, so that a loop's body writes what its test reads.
pub fn sharing_variables(
    engine: &Engine,
    terms: Terms,
    count: usize,
    seed: u64,
) -> Vec<Configuration> {
    let key = enumerate::store_keys(engine).first().map(|key| key.term());
    let Some(name) = key.and_then(|key| key.as_name()) else {
        return vec![];
    };
    let mut generator = Generator::new(engine, seed.wrapping_add(1));
    let shared = |case: Configuration| {
        let term = engine.signature().rewrite(case.term(), &mut |part| {
            let is_variable = part.as_name()?.namespace() == name.namespace();
            is_variable.then(|| Term::name(name))
        });
        case.with_term(term)
    };
    let cases = (0..count).map(|_| generator.case(terms, &[]));
    cases
        .filter(|case| case.term().is_set())
        .map(shared)
        .collect()
}

/// Gives a metavariable of this sort a value.
pub(super) type Chooser<'c, 'a> = &'c mut dyn FnMut(&mut Generator<'a>, SortId) -> Option<Term>;

impl<'a> Generator<'a> {
    fn case_for(&mut self, clause: &Clause, small: &[Term], terms: Terms) -> Option<Configuration> {
        let state = self.state(Cells::LocationsToo);
        let is_typing = self.language.role_of_judgment(clause.judgment) == JudgmentRole::Typing;
        let term = if is_typing && self.rng.bool() {
            self.by_typing_clause(clause, &state)?
        } else {
            let choose =
                &mut |generator: &mut Self, sort| generator.operand(sort, &state, small, terms);
            self.instantiate(clause.conclusion.subject(), &mut Choices::default(), choose)?
        };
        Some(state.with_term(term))
    }

    /// One of the smallest programs, a random one, or any term of a sort that is no program.
    fn operand(
        &mut self,
        sort: SortId,
        state: &Configuration,
        small: &[Term],
        terms: Terms,
    ) -> Option<Term> {
        let (grammar, signature) = (&self.language.grammar, self.language.signature());
        if grammar.sort(sort).family == Family::Types || grammar.is_atomic(sort) {
            let size = 1 + isize::from(self.rng.u8(..4) == 0);
            return self.term(sort, size);
        }
        let size = self.rng.isize(1..6);
        let program = if self.rng.bool() {
            let reach = small.len() >> self.rng.usize(..7);
            let fitting = small.iter().filter(|term| signature.is_wholly(term, sort));
            let fitting: Vec<&Term> = fitting.take(reach.max(8)).collect();
            self.rng.choice(fitting).cloned()
        } else {
            self.program(state, terms, size)
        };
        let fitting = program.filter(|term| signature.is_wholly(term, sort));
        fitting.or_else(|| self.term(sort, size))
    }

    /// A term that the pattern matches. Its context is empty, and so is what it repeats.
    pub(super) fn instantiate(
        &mut self,
        pattern: &Term,
        choices: &mut Choices,
        choose: Chooser<'_, 'a>,
    ) -> Option<Term> {
        let grammar = &self.language.grammar;
        if let (Some(name), Some(sort)) = (pattern.as_meta(), grammar.sort_of_meta(pattern)) {
            if !choices.has(name) {
                choices.insert(name, choose(self, sort)?);
            }
            return choices.get(name).cloned();
        }
        if let (Some(MetaForm::Plug), [_, inside]) = (grammar.meta_form(pattern), pattern.kids()) {
            return self.instantiate(inside, choices, choose);
        }
        let parts = pattern
            .parts()
            .filter(|part| grammar.meta_form(part) != Some(MetaForm::Repeat));
        let parts: Vec<Term> = parts
            .map(|part| self.instantiate(part, choices, choose))
            .collect::<Option<_>>()?;
        match (grammar.meta_form(pattern), &parts[..]) {
            (Some(MetaForm::Cons), [first, rest]) => Some(Term::seq(
                [first].into_iter().chain(rest.items()).cloned().collect(),
            )),
            (Some(_), _) => None,
            (None, _) if pattern.kind() == Kind::SEQ => {
                Some(Term::seq(parts.into_iter().collect()))
            }
            (None, _) => Some(
                grammar
                    .signature
                    .rebuild(pattern, parts)
                    .with_origin(Origin::default()),
            ),
        }
    }
}
