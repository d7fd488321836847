//! Grades a written trace. After a wrong line it goes on from what the student wrote.

use std::ops::Range;
use std::rc::Rc;

use super::alike::alike;
use super::conditions;
use super::judge::{Mistake, judge};
use super::verdict::{Credit, Demands, Fault, FaultKind, SKIPPED, StepsAsked, Verdict};
use super::written::{Lead, RuleLabel, WrittenStep};
use crate::base::{At, Diagnostic, Grading, Limit, Message, Source, limits, words};
use crate::engine::{Derivation, Engine, Graph, NoIo, Run, Status, Stop, Stops};
use crate::explain::{endless, syntax};
use crate::grammar::{self, Style};
use crate::language::{Configuration, RuleId};

/// The work that all the `-->*` of one file may cost, in steps weighted by the depth of their terms.
pub const SKIP_BUDGET: u64 = 5_000_000;
/// A run is measured for its score up to so many steps.
const LONGEST_RUN: u64 = 100_000;
/// An answer with more faults than this is not read to its end.
const MOST_FAULTS: usize = 100;
pub const QUOTED: Style = Style {
    budget: 400,
    ..Style::BRIEF
};

pub struct TraceGrader<'a> {
    pub engine: &'a Rc<Engine>,
    pub source: &'a Source,
    pub demands: Demands,
    pub skip_budget: &'a mut u64,
}

/// How far the grading of one trace has come.
#[derive(Default)]
struct TraceProgress {
    verdict: Verdict,
    credit: Credit,
    /// The configurations so far, which a trace that loops must repeat.
    seen: Vec<Configuration>,
    single_steps: u64,
    /// Whether the line before could not be read, so that the present configuration is only a guess.
    is_guessing: bool,
    /// Whether the line before left a substitution to be carried out.
    has_substitution: bool,
}

impl TraceProgress {
    fn right(&mut self, steps: u64, each: f64) {
        self.credit.add(steps, each);
        if self.verdict.is_correct() {
            self.verdict.steps_right += steps;
        }
    }

    fn wrong(&mut self, fault: Fault, steps: u64) {
        self.credit.add(steps, fault.kind.credit());
        self.verdict.faults.push(fault);
    }
}

impl TraceGrader<'_> {
    fn fault(&self, kind: FaultKind, mistake: impl Into<Message>, range: &Range<usize>) -> Fault {
        Fault::new(
            kind,
            Diagnostic::new(mistake).label(self.source.span(range.clone()), Grading::Written),
        )
    }

    fn over_limit(&self, limit: Limit, range: &Range<usize>) -> Fault {
        Fault::new(
            FaultKind::Limit,
            Diagnostic::new(limit).label(self.source.span(range.clone()), Grading::WhileChecking),
        )
    }

    fn text(&self, configuration: &Configuration) -> String {
        self.engine.configuration_text(configuration, QUOTED)
    }

    fn with_due(&self, fault: Fault, derivation: Option<Rc<Derivation>>) -> Fault {
        let Some(due) = &derivation else { return fault };
        let rules = words::clipped(
            &self
                .engine
                .rule_names(&due.step(self.engine).rules)
                .join(", "),
        );
        let diagnostic = fault.diagnostic.note(Grading::Due {
            configuration: self.text(&due.result()),
            rules,
        });
        Fault {
            derivation,
            diagnostic,
            ..fault
        }
    }

    pub fn unreadable(&self, fault: &grammar::Fault, range: &Range<usize>) -> Fault {
        let mut diagnostic = syntax::diagnose_part(self.engine, self.source, range.clone(), fault);
        // A fault in a definition, or in nothing at all, is told at the line that it spoils.
        if diagnostic
            .labels
            .first()
            .is_none_or(|label| label.range.start < range.start)
        {
            diagnostic = Diagnostic::new(diagnostic.message.clone())
                .label(self.source.span(range.clone()), Grading::Written);
        }
        Fault::new(FaultKind::Unreadable, diagnostic)
    }

    fn length_of_run(&self, start: &Configuration) -> u64 {
        let mut run = Run::new(self.engine, start).without_checkpoints();
        run.advance(LONGEST_RUN, &mut NoIo, &Stops::default());
        run.step()
    }

    /// The first of `steps` is the start, or else the first step after it.
    pub fn grade(&mut self, start: &Configuration, steps: &[WrittenStep]) -> Verdict {
        let mut progress = TraceProgress {
            seen: vec![start.clone()],
            ..TraceProgress::default()
        };
        let mut current = start.clone();
        for (index, step) in steps.iter().enumerate() {
            if progress.verdict.faults.len() < MOST_FAULTS {
                self.check_notes(steps, index, &mut progress);
                current = self.line(current, step, index + 1 == steps.len(), &mut progress);
            }
        }
        let Some(last) = steps.last() else {
            return Verdict::default();
        };
        self.doubt_mentioned_rules(steps, &mut progress);
        if last.lead == Lead::Forever && self.shows_loop(&progress.seen) {
            let count = steps.len() as u64 - 1;
            let score = progress.credit.score(count).min(1.0 - 1.0 / count as f64);
            let score = if progress.verdict.is_correct() {
                1.0
            } else {
                score
            };
            return progress.verdict.scored(score);
        }
        let whole_run = self.length_of_run(start);
        let due = match self.demands.steps {
            StepsAsked::First(count) => count.min(whole_run),
            _ => whole_run,
        };
        let still_due = if due < whole_run {
            due.saturating_sub(progress.credit.count())
        } else {
            u64::MAX
        };
        self.ending(&current, last, still_due, &mut progress);
        if progress.single_steps == 0 && progress.verdict.is_correct() && due > 1 {
            return Verdict::failing(self.fault(
                FaultKind::Skipped,
                Grading::OnlySkips,
                &last.range,
            ));
        }
        let ends_wrongly = !progress.verdict.is_correct()
            && !progress.is_guessing
            && self.is_wrong_ending(start, &current, last);
        let verdict = progress.verdict.scored(progress.credit.score(due));
        if ends_wrongly {
            verdict.with_wrong_ending()
        } else {
            verdict
        }
    }

    /// A sentence among the steps may name a rule that none of them has, and be meant for one of them.
    fn doubt_mentioned_rules(&self, steps: &[WrittenStep], progress: &mut TraceProgress) {
        let mut mentioned: Vec<&RuleLabel> =
            steps.iter().flat_map(|step| &step.mentioned).collect();
        mentioned.dedup_by_key(|label| label.range.start);
        if mentioned.is_empty() {
            return;
        }
        let engine = self.engine;
        let taken = progress
            .seen
            .iter()
            .flat_map(|from| engine.steps(from).unwrap_or_default());
        let used: Vec<RuleId> = taken.flat_map(|step| step.step(engine).rules).collect();
        // After a run that is stuck, a sentence names the rules that do not apply.
        let is_stuck = progress
            .seen
            .last()
            .is_some_and(|end| engine.status(end) == Status::Stuck);
        let end_of_work = steps
            .iter()
            .rfind(|step| step.lead.has_configuration())
            .map_or(0, |step| step.range.end);
        for label in mentioned {
            let is_used = |name: &String| {
                engine
                    .rule_named(name)
                    .is_none_or(|rule| used.contains(&rule))
            };
            if !(label.names.iter().all(is_used) || (is_stuck && label.range.start > end_of_work)) {
                let doubt = Grading::RuleOfNoStep.at(self.source.span(label.range.clone()));
                progress.verdict.doubts.push(doubt);
            }
        }
    }

    /// Whether the trace says that the run ends where it does not.
    fn is_wrong_ending(
        &mut self,
        start: &Configuration,
        end: &Configuration,
        last: &WrittenStep,
    ) -> bool {
        let status = self.engine.status(end);
        match last.lead {
            Lead::Stuck | Lead::NoStep if !status.is_final() => true,
            Lead::Stuck if matches!(status, Status::Value(_)) => true,
            _ => {
                status.is_final()
                    && self
                        .skip(start, end, &last.range)
                        .is_err_and(|fault| fault.kind == FaultKind::NotReached)
            }
        }
    }

    /// Checks the conditions beside a configuration, and that no rule is named where there is no step.
    fn check_notes(&self, steps: &[WrittenStep], index: usize, progress: &mut TraceProgress) {
        let step = &steps[index];
        for condition in &step.conditions {
            match conditions::truth(self.engine, condition) {
                Some(true) => {}
                Some(false) => {
                    progress.credit.lose(1.0);
                    progress
                        .verdict
                        .faults
                        .push(Fault::false_condition(self.source, condition));
                }
                None => progress.verdict.doubts.push(
                    Grading::UnreadableCondition.at(self.source.span(condition.range.clone())),
                ),
            }
        }
        let is_repeated = |label: &RuleLabel| {
            let neighbours = [index.checked_sub(1), Some(index + 1)]
                .into_iter()
                .filter_map(|at| steps.get(at?));
            neighbours
                .filter_map(|other| other.rules.as_ref())
                .any(|other| other.names == label.names)
        };
        if let (Lead::Start | Lead::Same, Some(label)) = (step.lead, &step.rules)
            && !is_repeated(label)
        {
            progress.verdict.faults.push(self.fault(
                FaultKind::Unreadable,
                Grading::RuleOfNoStep,
                &label.range,
            ));
        }
    }

    /// Judges the line, and gives the configuration to go on from.
    fn line(
        &mut self,
        current: Configuration,
        step: &WrittenStep,
        is_last: bool,
        progress: &mut TraceProgress,
    ) -> Configuration {
        let written = match &step.configuration {
            _ if step.lead == Lead::Start => return current,
            _ if !step.lead.has_configuration() => {
                if !is_last {
                    progress.wrong(
                        self.fault(FaultKind::Unreadable, Grading::EndInTheMiddle, &step.range),
                        0,
                    );
                }
                return current;
            }
            Ok(written) => written.clone(),
            Err(fault) => {
                progress.wrong(self.unreadable(fault, &step.range), 1);
                progress.is_guessing = true;
                let steps = self.engine.steps(&current).unwrap_or_default();
                return steps.first().map_or(current, |step| step.result());
            }
        };
        let was_guessing = std::mem::take(&mut progress.is_guessing);
        let follows_substitution =
            std::mem::replace(&mut progress.has_substitution, step.has_substitution);
        let is_same = alike(self.engine, &current, &current, &written, current.0.len());
        let faults = progress.verdict.faults.len();
        match step.lead {
            Lead::Same | Lead::Equal if is_same => return written,
            Lead::Same | Lead::Equal if step.lead == Lead::Same || follows_substitution => {
                let mistake = Grading::NotTheSame {
                    due: self.text(&current),
                };
                progress.wrong(self.fault(FaultKind::WrongTerm, mistake, &step.range), 1);
            }
            Lead::Steps => self.several_steps(&current, &written, step, progress),
            _ => self.single_step(&current, &written, step, was_guessing, progress),
        }
        if let Some(fault) = progress.verdict.faults.get(faults) {
            let is_about_rules = fault.kind.credit() > 0.0;
            progress
                .verdict
                .doubt_unknown_rule(self.engine, self.source, step.rules.as_ref());
            let doubt = self
                .reason_to_doubt(&current, &written, step)
                .filter(|_| !is_about_rules);
            progress
                .verdict
                .doubts
                .extend(doubt.map(|doubt| doubt.at(self.source.span(step.range.clone()))));
        }
        progress.seen.push(written.clone());
        written
    }

    /// Why a line that is wrong as it was read may have been read wrongly.
    fn reason_to_doubt(
        &self,
        current: &Configuration,
        written: &Configuration,
        step: &WrittenStep,
    ) -> Option<Grading> {
        if step.lead == Lead::Guessed || (step.lead == Lead::Equal && step.rules.is_none()) {
            return Some(Grading::TakenForStep);
        }
        let is_known = |name: &_| {
            current
                .term()
                .distinct_subterms()
                .any(|part| part.as_name().as_ref() == Some(name))
        };
        let new = self
            .engine
            .signature()
            .free_names(written.term())
            .into_iter()
            .find(|name| !is_known(name))?;
        Some(Grading::TakenForVariable {
            word: words::clipped(&new.text()),
        })
    }

    fn single_step(
        &self,
        current: &Configuration,
        written: &Configuration,
        step: &WrittenStep,
        was_guessing: bool,
        progress: &mut TraceProgress,
    ) {
        progress.single_steps += 1;
        let mut ruling = self.step(current, written, step.rules.as_ref(), &step.range);
        // A sentence nearby may name the rules. One that names others may be about something else.
        let lacks_rules = |(fault, _): &(Fault, u64)| {
            matches!(fault.kind, FaultKind::NoRules | FaultKind::IncompleteChain)
        };
        if ruling.as_ref().is_err_and(lacks_rules) || (ruling.is_ok() && step.rules.is_none()) {
            let mut mentioned = step.mentioned.iter();
            if mentioned.any(|label| {
                self.step(current, written, Some(label), &step.range)
                    .is_ok()
            }) {
                ruling = Ok(());
            }
        }
        match ruling {
            Ok(()) => progress.right(1, 1.0),
            // The line before may have been anything, so this one cannot be called wrong.
            Err((fault, _)) if was_guessing && fault.kind.credit() == 0.0 => {}
            Err((fault, steps)) => {
                // Some courses name only the axiom of a step, and that cannot be told from a slip.
                let is_first_doubt = progress
                    .verdict
                    .faults
                    .iter()
                    .all(|earlier| earlier.kind != fault.kind);
                if fault.kind == FaultKind::IncompleteChain && !self.demands.rules && is_first_doubt
                {
                    let doubt = self.fault(fault.kind, Grading::ChainWasNotAsked, &step.range);
                    progress.verdict.doubts.push(doubt.diagnostic);
                }
                progress.wrong(fault, steps)
            }
        }
    }

    fn several_steps(
        &mut self,
        current: &Configuration,
        written: &Configuration,
        step: &WrittenStep,
        progress: &mut TraceProgress,
    ) {
        let is_unknown = |label: &&RuleLabel| {
            label
                .names
                .iter()
                .any(|name| self.engine.rule_named(name).is_none())
        };
        if let Some(label) = step.rules.as_ref().filter(is_unknown) {
            return progress.wrong(
                self.fault(FaultKind::WrongRule, Grading::NotARuleName, &label.range),
                1,
            );
        }
        let may_skip = self.demands.steps == StepsAsked::Any;
        match self.skip(current, written, &step.range) {
            Ok(0) if step.rules.is_some() && !self.engine.status(current).is_final() => {
                // A loop comes back to where it was, and these may be the rules of its steps.
                progress.right(0, SKIPPED);
            }
            Ok(1) if may_skip && step.rules.is_none() => {
                progress.single_steps += 1;
                progress.right(1, 1.0);
            }
            Ok(0 | 1) if may_skip && step.rules.is_some() => {
                self.single_step(current, written, step, false, progress)
            }
            Ok(steps) if !may_skip && steps > 0 => progress.wrong(
                self.fault(FaultKind::Skipped, Grading::SkipsSteps, &step.range),
                steps,
            ),
            Ok(steps) => progress.right(steps, SKIPPED),
            Err(fault) => progress.wrong(fault, 1),
        }
    }

    /// Whether the last configuration was written before, and the rules do come back to it.
    fn shows_loop(&self, seen: &[Configuration]) -> bool {
        let Some((last, earlier)) = seen.split_last() else {
            return false;
        };
        earlier.iter().any(|other| other.term() == last.term())
            && !endless::notes(&Run::new(self.engine, last)).is_empty()
    }

    /// `still_due` is how many more steps were asked for, at most.
    fn ending(
        &self,
        current: &Configuration,
        last: &WrittenStep,
        still_due: u64,
        progress: &mut TraceProgress,
    ) {
        let outcome = match self.engine.next_step(current) {
            Ok(outcome) => outcome,
            Err(limit) => return progress.wrong(self.over_limit(limit, &last.range), 1),
        };
        let missing = || self.length_of_run(current).min(still_due);
        let claims_end = matches!(last.lead, Lead::NoStep | Lead::Stuck);
        match (outcome.derivation(), last.lead) {
            (Some(_), _) if still_due == 0 && !claims_end => {}
            (Some(_), _) if progress.is_guessing => progress.credit.add(missing(), 0.0),
            (Some(next), _) => {
                let fault = Fault::new(
                    FaultKind::StoppedEarly,
                    Grading::StopsEarly.at(self.source.span(last.range.clone())),
                );
                progress.wrong(self.with_due(fault, Some(next.clone())), missing().max(1));
            }
            (None, Lead::Forever) => progress.wrong(
                self.fault(FaultKind::PastTheEnd, Grading::StepAfterEnd, &last.range),
                1,
            ),
            (None, Lead::Stuck) if self.engine.value_of(current).is_some() => {
                progress.wrong(
                    self.fault(FaultKind::PastTheEnd, Grading::ValueIsNoError, &last.range),
                    1,
                );
            }
            (None, _) => {}
        }
    }

    /// A fault comes with the number of steps that it costs.
    fn step(
        &self,
        current: &Configuration,
        written: &Configuration,
        rules: Option<&RuleLabel>,
        range: &Range<usize>,
    ) -> Result<(), (Fault, u64)> {
        let names = rules.map(|label| &label.names[..]);
        let ruling = judge(self.engine, current, Some(written), names)
            .map_err(|limit| (self.over_limit(limit, range), 1))?;
        let (fault, steps) = match (&ruling.mistake, rules) {
            (None, None) if self.demands.rules => (
                self.fault(FaultKind::NoRules, Grading::RulesNotNamed, range),
                1,
            ),
            (None, _) => return Ok(()),
            (Some(mistake @ (Mistake::WrongRule | Mistake::IncompleteChain)), Some(label)) => (
                self.fault(mistake.kind(), mistake.message(self.engine), &label.range),
                1,
            ),
            (Some(mistake), _) => {
                let steps = if let Mistake::SeveralSteps(count) = mistake {
                    *count as u64
                } else {
                    1
                };
                (
                    self.fault(mistake.kind(), mistake.message(self.engine), range),
                    steps,
                )
            }
        };
        let diagnostic = fault.diagnostic.note(Grading::From {
            configuration: self.text(current),
        });
        Err((
            self.with_due(
                Fault {
                    diagnostic,
                    ..fault
                },
                ruling.derivation,
            ),
            steps,
        ))
    }

    /// How many steps lead from `current` to `written`.
    fn skip(
        &mut self,
        current: &Configuration,
        written: &Configuration,
        range: &Range<usize>,
    ) -> Result<u64, Fault> {
        let engine = self.engine;
        let reached = |other: &Configuration| alike(engine, current, other, written, other.0.len());
        let mut run = Run::new(engine, current).without_checkpoints();
        let ended = loop {
            let now = run.configuration();
            if reached(&now) {
                return Ok(run.step());
            }
            *self.skip_budget = self
                .skip_budget
                .saturating_sub(1 + u64::from(now.term().depth()) / 2);
            match run.advance(1, &mut NoIo, &Stops::default()) {
                Stop::Arrived if *self.skip_budget > 0 => {}
                Stop::Limit(limit) => return Err(self.over_limit(limit, range)),
                stop => break stop == Stop::Halted,
            }
        };
        // Where rules overlap, another order of steps may get there.
        let graph = Graph::explore(engine, current, limits::GRAPH_CONFIGURATIONS);
        if let Some(node) = graph.configurations.iter().position(reached) {
            *self.skip_budget = self
                .skip_budget
                .saturating_sub(20 * graph.configurations.len() as u64);
            let parent = |&node: &usize| {
                graph
                    .edges
                    .iter()
                    .find(|edge| edge.to == node && node > 0)
                    .map(|edge| edge.from)
            };
            return Ok(std::iter::successors(Some(node), parent).count() as u64 - 1);
        }
        let mistake = if ended {
            Grading::NeverReached {
                end: self.text(&run.configuration()),
            }
        } else {
            Grading::NotReachedIn { steps: run.step() }
        };
        Err(self.fault(FaultKind::NotReached, mistake, range))
    }
}
