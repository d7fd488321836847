//! Makes problems: small well-typed programs whose runs have a given length and use given rules.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{Diagnostic, Note, Refusal, UsageError, limits};
use crate::engine::{Engine, NoIo, Run, Status, Stops, Typer, reachable};
use crate::language::{Configuration, JudgmentRole, RuleId};
use crate::term::{Key, Term};
use crate::theorems::random::{Cells, Generator, Terms};

pub const MOST_STEPS: u64 = 200;
/// The steps that the search for one problem may try in all, and how often a draw is varied for each step asked.
const EFFORT: usize = 1_500_000;
const VARIATIONS_A_STEP: usize = 60;

pub struct Request {
    pub count: usize,
    pub steps: RangeInclusive<u64>,
    pub rules: Vec<RuleId>,
    pub seed: u64,
}

struct Search<'a> {
    engine: &'a Rc<Engine>,
    request: &'a Request,
    generator: Generator<'a>,
    made: FxHashSet<Term>,
}

pub fn generate(engine: &Rc<Engine>, request: &Request) -> Result<Vec<Configuration>, Diagnostic> {
    engine.require_steps()?;
    if let Some(&rule) = request
        .rules
        .iter()
        .find(|&&rule| engine.role_of(rule) != JudgmentRole::Step)
    {
        return Err(UsageError::ProblemOfOtherRule {
            rule: engine.rule(rule).name.to_string(),
        }
        .into());
    }
    let mut search = Search {
        engine,
        request,
        generator: Generator::new(engine, request.seed),
        made: FxHashSet::default(),
    };
    let wanted = engine
        .clauses
        .iter()
        .filter(|clause| request.rules.contains(&clause.rule));
    search.generator.favoured = wanted
        .flat_map(|clause| clause.conclusion.subject().subterms())
        .map(Term::kind)
        .collect();
    search.generator.exceptions = false;
    let mut problems = Vec::new();
    while problems.len() < request.count {
        let Some(problem) = search.find()? else {
            return Err(not_found(engine, request, problems.len()));
        };
        search.made.insert(problem.term().clone());
        problems.push(problem);
    }
    Ok(problems)
}

fn not_found(engine: &Engine, request: &Request, made: usize) -> Diagnostic {
    let (first, last) = request.steps.clone().into_inner();
    let what = if first == last {
        Note::Steps { steps: last }
    } else {
        Note::StepsBetween { first, last }
    }
    .into();
    let error = match engine.rule_names(&request.rules) {
        rules if rules.is_empty() => UsageError::NoProblem { what, count: made },
        rules => UsageError::NoProblemWithRules {
            what,
            rules,
            count: made,
        },
    };
    Diagnostic::new(error).refused_as(Refusal::Limit)
}

impl Search<'_> {
    fn find(&mut self) -> Result<Option<Configuration>, Diagnostic> {
        let steps = *self.request.steps.end() as isize;
        let typed = self.engine.semantics.typing.is_some();
        // A typed draw is often right as it is, while code for a machine must be worked towards its goal.
        let variations = VARIATIONS_A_STEP * (steps as usize).max(4);
        let plain_draws = if typed { 30 } else { 0 };
        for draw in 0..plain_draws + (EFFORT / variations / (steps as usize).max(16)).max(10) {
            limits::check_interrupt()?;
            // A draw that will be varied starts small, and grows.
            let sizes = if draw < plain_draws {
                steps.min(12)..=2 * steps.min(12) + 2
            } else {
                1..=steps.min(12) + 2
            };
            let state = self.generator.state(Cells::OnlyNamed);
            let size = self.generator.rng.isize(sizes);
            let Some(term) = self.generator.program(&state, Terms::Typed, size) else {
                continue;
            };
            let mut best = (
                self.distance(&state.with_term(term.clone())),
                state.with_term(term),
            );
            for _ in 0..if draw < plain_draws { 0 } else { variations } {
                if best.0 == 0 || best.0 == u64::MAX {
                    break;
                }
                limits::check_interrupt()?;
                let Some(varied) = self
                    .generator
                    .vary(&best.1, if typed { Terms::Typed } else { Terms::Any })
                    .map(|term| best.1.with_term(term))
                else {
                    continue;
                };
                best = std::cmp::min_by_key(
                    (self.distance(&varied), varied),
                    best,
                    |(distance, _)| *distance,
                );
            }
            if best.0 == 0 {
                return Ok(Some(self.trimmed(best.1)));
            }
        }
        Ok(None)
    }

    /// How far the program is from what was asked; zero if it will do.
    fn distance(&self, start: &Configuration) -> u64 {
        let has_type = |mut typer: Typer| {
            typer.add_store(start, &[]) == Ok(None)
                && matches!(typer.infer(start.term(), None), Ok(Some(_)))
        };
        if !Typer::new(self.engine).is_none_or(has_type) {
            return u64::MAX;
        }
        let request = self.request;
        let most = *self.request.steps.end();
        let mut run = Run::new(self.engine, start).without_checkpoints();
        let mut used = FxHashSet::default();
        while run.step() <= 2 * most + 8
            && let (Some(step), _) = run.advance_named(&mut NoIo, &Stops::default())
        {
            used.extend(step.rules);
        }
        let ending = match run.status() {
            Status::Value(_) => 0,
            Status::Exception if !request.rules.is_empty() => 0,
            _ => 3 + most / 2,
        };
        let off =
            request.steps.start().saturating_sub(run.step()) + run.step().saturating_sub(most);
        let missing = request
            .rules
            .iter()
            .filter(|rule| !used.contains(rule))
            .count() as u64;
        // Code that never runs, and a run of one rule over and over, teach little.
        let operations = start
            .term()
            .subterms()
            .filter(|part| !part.kids().is_empty())
            .count() as u64;
        let idle = (start.term().subterms().count() as u64).saturating_sub(2 * most + 6)
            + 2 * operations.saturating_sub(run.step() * 5 / 4 + 2);
        let monotony = run.step().min(3).saturating_sub(used.len() as u64);
        ending
            + off
            + 6 * missing
            + idle.div_ceil(2)
            + monotony
            + u64::from(self.made.contains(start.term()))
    }

    /// Without the cells and the input that the program never touches.
    fn trimmed(&self, mut problem: Configuration) -> Configuration {
        let semantics = &self.engine.semantics;
        let end = Run::new(self.engine, &problem)
            .at(MOST_STEPS)
            .configuration();
        if let Some(part) = semantics.input {
            let read = problem.0[part]
                .items()
                .count()
                .saturating_sub(end.0[part].items().count());
            problem.0[part] = Term::seq(problem.0[part].items().take(read).cloned().collect());
        }
        if let Some(part) = semantics.store {
            let store = problem.0[part].clone();
            let cell = |key: Key| Some((key, store.get(&key.term())?.clone()));
            problem.0[part] = Term::map(
                reachable(&store, [problem.term()])
                    .into_iter()
                    .filter_map(cell)
                    .collect(),
            );
        }
        problem
    }
}
