//! Grades a written trace. After a wrong line it goes on from what the student wrote.

use std::ops::Range;
use std::rc::Rc;

use super::alike::alike;
use super::judge::{Mistake, judge};
use super::verdict::{Credit, Demands, Fault, FaultKind, SKIPPED, Verdict};
use super::written::{Claim, Lead, Line, Scope, Written};
use crate::base::{At, Diagnostic, Grading, Limit, Message, limits, words};
use crate::engine::{Derivation, Engine, Graph, NoIo, Run, Stop, Stops};
use crate::explain::{endless, syntax};
use crate::grammar::Style;
use crate::language::Configuration;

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
    pub written: &'a Written<'a>,
    pub scope: &'a Scope,
    pub demands: Demands,
    pub skip_budget: &'a mut u64,
}

/// How far the grading of one trace has come.
#[derive(Default)]
struct Progress {
    verdict: Verdict,
    credit: Credit,
    /// The configurations so far, which a trace that loops must repeat.
    seen: Vec<Configuration>,
    single_steps: u64,
    /// Whether the line before could not be read, so that the present configuration is only a guess.
    is_guessing: bool,
}

impl Progress {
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
            Diagnostic::new(mistake)
                .label(self.written.source.span(range.clone()), Grading::Written),
        )
    }

    fn over_limit(&self, limit: Limit, range: &Range<usize>) -> Fault {
        Fault::new(
            FaultKind::Limit,
            Diagnostic::new(limit).label(
                self.written.source.span(range.clone()),
                Grading::WhileChecking,
            ),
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

    pub fn claim(&self, line: &Line) -> Result<Claim, Fault> {
        self.written.claim(line, self.scope).map_err(|fault| {
            Fault::new(
                FaultKind::Unreadable,
                syntax::diagnose_part(
                    self.engine,
                    &self.written.source,
                    line.range.clone(),
                    &fault,
                ),
            )
        })
    }

    fn length_of_run(&self, start: &Configuration) -> u64 {
        let mut run = Run::new(self.engine, start).without_checkpoints();
        run.advance(LONGEST_RUN, &mut NoIo, &Stops::default());
        run.step()
    }

    /// `lines` are those after the start, which stands at `place`.
    pub fn grade(&mut self, start: Configuration, place: &Range<usize>, lines: &[Line]) -> Verdict {
        let mut progress = Progress {
            seen: vec![start.clone()],
            ..Progress::default()
        };
        let mut current = start.clone();
        for line in lines {
            if progress.verdict.faults.len() < MOST_FAULTS {
                current = self.line(current, line, &mut progress);
            }
        }
        let last = lines.last().map_or(place, |line| &line.range);
        let loops = lines.last().is_some_and(|line| line.lead == Lead::Forever)
            && self.shows_loop(&progress.seen);
        if loops {
            let steps = lines.len() as u64;
            progress.verdict.score = if progress.verdict.is_correct() {
                1.0
            } else {
                progress.credit.score(steps).min(1.0 - 1.0 / steps as f64)
            };
            return progress.verdict;
        }
        self.ending(
            &current,
            last,
            lines.last().map(|line| line.lead),
            &mut progress,
        );
        let due = self.length_of_run(&start);
        if progress.single_steps == 0 && progress.verdict.is_correct() && due > 1 {
            return Verdict {
                steps_right: 0,
                ..Verdict::failing(self.fault(FaultKind::Skipped, Grading::OnlySkips, last))
            };
        }
        Verdict {
            score: progress.credit.score(due),
            ..progress.verdict
        }
    }

    /// Judges the line, and gives the configuration to go on from.
    fn line(
        &mut self,
        current: Configuration,
        line: &Line,
        progress: &mut Progress,
    ) -> Configuration {
        if matches!(line.lead, Lead::NoStep | Lead::Forever) {
            return current;
        }
        let mut claim = match self.claim(line) {
            Ok(claim) => claim,
            Err(fault) => {
                progress.wrong(fault, 1);
                progress.is_guessing = true;
                let steps = self.engine.steps(&current).unwrap_or_default();
                return steps.first().map_or(current, |step| step.result());
            }
        };
        if self.demands.rules && claim.rules.is_none() {
            claim.rules = self.written.label_in_comment(line.range.end);
        }
        let written = current.with_parts(&claim.parts);
        let was_guessing = std::mem::take(&mut progress.is_guessing);
        match line.lead {
            Lead::Same if alike(self.engine, &current, &current, &written, current.0.len()) => {
                return written;
            }
            Lead::Same => progress.wrong(
                self.fault(
                    FaultKind::WrongTerm,
                    Grading::NotTheSame {
                        due: self.text(&current),
                    },
                    &claim.range,
                ),
                1,
            ),
            Lead::Steps => match self.skip(&current, &written, &claim) {
                Ok(1) if !self.demands.every_step => {
                    progress.single_steps += 1;
                    progress.right(1, 1.0);
                }
                Ok(steps) if self.demands.every_step && steps > 0 => progress.wrong(
                    self.fault(FaultKind::Skipped, Grading::SkipsSteps, &claim.range),
                    steps,
                ),
                Ok(steps) => progress.right(steps, SKIPPED),
                Err(fault) => progress.wrong(fault, 1),
            },
            _ => {
                progress.single_steps += 1;
                match self.step(&current, &written, &claim) {
                    Ok(()) => progress.right(1, 1.0),
                    // The line before may have been anything, so this one cannot be called wrong.
                    Err((fault, _)) if was_guessing && fault.kind.credit() == 0.0 => {}
                    Err((fault, steps)) => progress.wrong(fault, steps),
                }
            }
        }
        progress.seen.push(written.clone());
        written
    }

    /// Whether the last configuration was written before, and the rules do come back to it.
    fn shows_loop(&self, seen: &[Configuration]) -> bool {
        let Some((last, earlier)) = seen.split_last() else {
            return false;
        };
        earlier.iter().any(|other| other.term() == last.term())
            && !endless::notes(&Run::new(self.engine, last)).is_empty()
    }

    fn ending(
        &self,
        current: &Configuration,
        last: &Range<usize>,
        lead: Option<Lead>,
        progress: &mut Progress,
    ) {
        let outcome = match self.engine.next_step(current) {
            Ok(outcome) => outcome,
            Err(limit) => return progress.wrong(self.over_limit(limit, last), 1),
        };
        match (outcome.derivation(), lead) {
            (Some(_), _) if progress.is_guessing => {
                progress.credit.add(self.length_of_run(current), 0.0)
            }
            (Some(next), _) => {
                let fault = Fault::new(
                    FaultKind::StoppedEarly,
                    Grading::StopsEarly.at(self.written.source.span(last.clone())),
                );
                progress.wrong(
                    self.with_due(fault, Some(next.clone())),
                    self.length_of_run(current).max(1),
                );
            }
            (None, Some(Lead::Forever)) => progress.wrong(
                self.fault(FaultKind::PastTheEnd, Grading::StepAfterEnd, last),
                1,
            ),
            (None, _) => {}
        }
    }

    /// A fault comes with the number of steps that it costs.
    fn step(
        &self,
        current: &Configuration,
        written: &Configuration,
        claim: &Claim,
    ) -> Result<(), (Fault, u64)> {
        let names = claim.rules.as_ref().map(|label| &label.names[..]);
        let ruling = judge(self.engine, current, Some(written), names)
            .map_err(|limit| (self.over_limit(limit, &claim.range), 1))?;
        let (fault, steps) = match (&ruling.mistake, &claim.rules) {
            (None, None) if self.demands.rules => (
                self.fault(FaultKind::NoRules, Grading::RulesNotNamed, &claim.range),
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
                    self.fault(mistake.kind(), mistake.message(self.engine), &claim.range),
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
        claim: &Claim,
    ) -> Result<u64, Fault> {
        let engine = self.engine;
        if let Some(label) = &claim.rules
            && label
                .names
                .iter()
                .any(|name| engine.rule_named(name).is_none())
        {
            return Err(self.fault(FaultKind::WrongRule, Grading::NotARuleName, &label.range));
        }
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
                Stop::Limit(limit) => return Err(self.over_limit(limit, &claim.range)),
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
        Err(self.fault(FaultKind::NotReached, mistake, &claim.range))
    }
}
