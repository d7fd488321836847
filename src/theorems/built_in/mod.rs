//! What each built-in theorem says of one configuration. Those that a claim can say are in `stated`.

mod agreement;
mod stated;
mod typing;

use std::rc::Rc;

use fastrand::Rng;
pub use stated::tell_same_representation;

use super::claims::ClaimSolver;
use super::outcomes::QUOTED;
use super::steps::{ByConfiguration, StepCache};
use super::{Counterexample, Theorem, shrink};
use crate::base::words::strings;
use crate::base::{Explanation, Limit, Source};
use crate::engine::{Derivation, Engine, Graph, NoIo, Run, Status, Stops, Typer};
use crate::explain::{steps, summary};
use crate::grammar::Style;
use crate::language::claim::Claim;
use crate::language::{Configuration, RuleId, Translation};
use crate::term::{Kind, Term};

const STEPS_A_CASE: usize = 40;
const LARGEST_CASE: usize = 2_000;
const CONFIGURATIONS_A_CASE: u64 = 100;
/// A run that is still going after this many steps is reported as one that may not end.
const PATIENCE: u64 = 20_000;

/// What one theorem has found out about the configurations of a case, kept for the others.
#[derive(Default)]
pub struct Cache<'a> {
    steps: StepCache,
    typings: ByConfiguration<Option<Rc<typing::Typings<'a>>>>,
}

pub enum Finding {
    /// The hypothesis is not met.
    Vacuous,
    Holds,
    Fails(Counterexample),
    /// A limit was met where the theorem promises an end.
    Suspect(Counterexample),
    /// A search ran out of its budget.
    Skipped(Limit),
}

pub struct Tester<'a> {
    engine: &'a Engine,
    pub theorem: Theorem,
    rng: Rng,
    /// By rule.
    pub used: Vec<bool>,
    /// Whether some run has had several steps to choose from.
    pub had_choice: bool,
    without_big_step: Vec<Kind>,
    typing_rules: Vec<RuleId>,
    last_store: Option<(Term, Option<Typer<'a>>)>,
    /// The theorem in the notation of claims, if that can say it.
    claims: Vec<Claim>,
    solver: ClaimSolver<'a>,
}

fn fails(
    configuration: &Configuration,
    story: impl IntoIterator<Item = impl std::fmt::Display>,
) -> Finding {
    Finding::Fails(Counterexample {
        configuration: configuration.clone(),
        story: strings(story),
    })
}

/// A case that grows past a limit says nothing; any other limit is passed on, to be counted.
fn or_skip<T>(result: Result<T, Limit>, skipped: T) -> Result<T, Limit> {
    match result {
        Err(Limit::Depth | Limit::Digits | Limit::Cells | Limit::Sequence(_)) => Ok(skipped),
        other => other,
    }
}

impl<'a> Tester<'a> {
    pub fn new(engine: &'a Engine, theorem: Theorem, seed: u64) -> Self {
        Tester {
            engine,
            theorem,
            rng: Rng::with_seed(seed),
            used: vec![false; engine.rules.len()],
            had_choice: false,
            last_store: None,
            typing_rules: engine
                .semantics
                .typing
                .iter()
                .flat_map(|typing| engine.rules_of(typing.judgment))
                .collect(),
            without_big_step: engine.forms_without_big_step(),
            claims: theorem.as_claims(engine),
            solver: ClaimSolver::new(engine),
        }
    }

    fn note_rules(&mut self, derivation: &Derivation) {
        for rule in derivation
            .nodes()
            .filter_map(|node| self.engine.named_rule(node.clause))
        {
            self.used[usize::from(rule.0)] = true;
        }
    }

    /// Tests each configuration of a run, and gives the axioms that the run used.
    pub fn along_run(
        &mut self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<(Finding, Vec<RuleId>), Limit> {
        match self.follow(start, cache) {
            Err(limit) if limit != Limit::Interrupted => Ok((Finding::Skipped(limit), vec![])),
            tested => tested,
        }
    }

    fn follow(
        &mut self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<(Finding, Vec<RuleId>), Limit> {
        let mut configuration = start.clone();
        let mut best = Finding::Vacuous;
        let mut axioms = Vec::new();
        // These speak of the whole run at once.
        let whole_run = matches!(self.theorem, Theorem::Safety | Theorem::Termination);
        while axioms.len() < STEPS_A_CASE && start.term().is_set() {
            let steps = or_skip(cache.steps.of(self.engine, &configuration).map(Some), None)?;
            let Some(steps) = steps else { break };
            if axioms.is_empty() || !whole_run {
                match or_skip(self.test(&configuration, &steps, cache), Finding::Vacuous)? {
                    Finding::Vacuous if self.theorem.needs_types() => break,
                    Finding::Vacuous => {}
                    Finding::Holds => best = Finding::Holds,
                    found => return Ok((found, axioms)),
                }
            }
            for step in steps.iter() {
                self.note_rules(step);
            }
            self.had_choice |= steps.len() > 1;
            let Some(step) = self.rng.choice(&steps) else {
                break;
            };
            axioms.extend(
                step.nodes()
                    .last()
                    .map(|node| self.engine.clause(node.clause).rule),
            );
            configuration = step.result();
            if configuration.size_up_to(LARGEST_CASE) == LARGEST_CASE {
                break;
            }
        }
        Ok((best, axioms))
    }

    pub fn shrink(&mut self, mut found: Counterexample) -> Result<Counterexample, Limit> {
        // A sure counterexample never gives way to one that is only suspected.
        let is_suspect = self.theorem == Theorem::Termination
            && !self
                .explore(&found.configuration, &mut Cache::default())?
                .has_cycle();
        'smaller: loop {
            for candidate in shrink::smaller(self.engine, &found.configuration) {
                let cache = &mut Cache::default();
                let steps = cache.steps.of(self.engine, &candidate);
                found = match steps.and_then(|steps| self.test(&candidate, &steps, cache)) {
                    Err(Limit::Interrupted) => return Err(Limit::Interrupted),
                    Ok(Finding::Fails(smaller)) => smaller,
                    Ok(Finding::Suspect(smaller)) if is_suspect => smaller,
                    _ => continue,
                };
                continue 'smaller;
            }
            return Ok(found);
        }
    }

    fn text(&self, configuration: &Configuration) -> String {
        self.engine
            .program_text(&self.engine.printer(QUOTED), configuration)
    }

    /// The result of a step and its rules.
    fn describe(&self, step: &Derivation) -> (String, Vec<String>) {
        (
            self.text(&step.result()),
            self.engine.rule_names(&step.step(self.engine).rules),
        )
    }

    fn steps_to(&self, step: &Derivation) -> Explanation {
        let (result, rules) = self.describe(step);
        Explanation::StepsTo { result, rules }
    }

    fn test(
        &mut self,
        configuration: &Configuration,
        steps: &[Rc<Derivation>],
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let engine = self.engine;
        match self.theorem {
            Theorem::Determinism | Theorem::ValuesAreNormal | Theorem::UniqueRepresentation => {
                self.test_stated(configuration, cache)
            }
            Theorem::NormalFormsAreValues if !steps.is_empty() || self.is_open(configuration) => {
                Ok(Finding::Vacuous)
            }
            Theorem::NormalFormsAreValues => Ok(match engine.status(configuration) {
                Status::Stuck => fails(
                    configuration,
                    self.stuck_story(Explanation::StuckNonValue, configuration),
                ),
                Status::Value(_) => Finding::Holds,
                _ => Finding::Vacuous,
            }),
            Theorem::Progress | Theorem::Preservation | Theorem::Safety | Theorem::UniqueTypes => {
                self.test_typed(configuration, steps, cache)
            }
            Theorem::Termination => self.termination(configuration, cache),
            Theorem::BigStepAgreement => self.big_step_agreement(configuration, cache),
            Theorem::CompilerCorrectness => self.compiler_correctness(configuration, cache),
            Theorem::TypingIsComplete => self.typing_is_complete(configuration, cache),
        }
    }

    /// A free name makes a dull counterexample, where names are bound by forms.
    fn is_open(&self, configuration: &Configuration) -> bool {
        let signature = self.engine.signature();
        signature.has_binders() && !signature.is_closed(configuration.term())
    }

    fn stuck_story(&self, opening: Explanation, configuration: &Configuration) -> Vec<String> {
        let report = steps::stuck(self.engine, configuration, None);
        [opening.to_string(), report.title()]
            .into_iter()
            .chain(report.notes())
            .collect()
    }

    fn explore(&self, start: &Configuration, cache: &mut Cache<'a>) -> Result<Graph, Limit> {
        let graph = cache.steps.graph(self.engine, start, CONFIGURATIONS_A_CASE);
        match &graph.limit {
            Some(limit @ (Limit::Search(_) | Limit::Tries(..) | Limit::Interrupted)) => {
                Err(limit.clone())
            }
            _ => Ok(graph),
        }
    }

    /// Where the runs end, if every one of them does.
    fn ends(
        &self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Option<Vec<(Configuration, Status)>>, Limit> {
        let graph = self.explore(start, cache)?;
        let ends = graph
            .finals
            .iter()
            .map(|(node, status)| (graph.configurations[*node].clone(), status.clone()));
        Ok((graph.limit.is_none() && !graph.has_cycle()).then(|| ends.collect()))
    }

    fn termination(&self, start: &Configuration, cache: &mut Cache<'a>) -> Result<Finding, Limit> {
        let graph = self.explore(start, cache)?;
        if graph.has_cycle() {
            let again = graph
                .edges
                .iter()
                .rev()
                .find(|edge| edge.to <= edge.from)
                .map_or(start, |edge| &graph.configurations[edge.to]);
            return Ok(fails(
                start,
                [Explanation::Repeats {
                    configuration: self.text(again),
                }],
            ));
        }
        if graph.limit.is_none() || self.engine.halts_within(start, PATIENCE)? {
            return Ok(Finding::Holds);
        }
        let story = Explanation::MayNotEnd { steps: PATIENCE }.to_string();
        Ok(Finding::Suspect(Counterexample {
            configuration: start.clone(),
            story: vec![story],
        }))
    }

    fn compiler_correctness(
        &self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let engine = self.engine;
        let (Some(compiler), Some(representation), Some(target)) = (
            engine.semantics.compiler,
            engine.semantics.representation,
            &engine.target,
        ) else {
            return Ok(Finding::Vacuous);
        };
        let Some([(_, Status::Value(value))]) = self
            .ends(start, cache)?
            .and_then(|ends| <[_; 1]>::try_from(ends).ok())
        else {
            return Ok(Finding::Vacuous);
        };
        let (Some(code), Some(due)) = (
            engine.call(compiler, start.term())?,
            engine.call(representation, &value)?,
        ) else {
            return Ok(fails(
                start,
                [Explanation::HasNoCode {
                    value: engine.brief(&value),
                }],
            ));
        };
        let text = summary::code_text(engine, &code, Style::WHOLE);
        let program = target
            .parse_programs(&Source::new("", &text))
            .ok()
            .and_then(|mut programs| programs.pop());
        let status = program.map(|program| {
            let mut run = Run::new(
                target,
                &target.empty_configuration().with_parts(&program.parts),
            )
            .without_checkpoints();
            run.advance(PATIENCE, &mut NoIo, &Stops::default());
            run.status()
        });
        let outcome = match status {
            Some(Status::Value(result))
                if Translation::new(engine, target).is_same(&due, &result) =>
            {
                return Ok(Finding::Holds);
            }
            Some(Status::Value(result)) => Explanation::CodeGives {
                code: text,
                result: target.printer(QUOTED).text(&result),
            },
            _ => Explanation::CodeGivesNothing { code: text },
        };
        let expected = Explanation::IsRepresented {
            value: engine.brief(&value),
            representation: engine.printer(QUOTED).text(&due),
        };
        Ok(fails(start, [expected, outcome]))
    }
}
