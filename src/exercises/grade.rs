//! Grades a written trace, up to its first wrong line.

use std::ops::Range;
use std::rc::Rc;

use super::alike::alike;
use super::judge::{Mistake, judge};
use super::written::{Claim, Lead, Line, Written};
use crate::base::{At, Diagnostic, Grading, Limit, Message, Source, SyntaxError, limits, words};
use crate::engine::{Derivation, Engine, Graph, NoIo, Run, Stop, Stops};
use crate::explain::syntax;
use crate::grammar::Style;
use crate::language::Configuration;

/// The work that all the `-->*` of one file may cost, in steps weighted by the depth of their terms.
const SKIP_BUDGET: u64 = 5_000_000;
const QUOTED: Style = Style {
    budget: 400,
    ..Style::BRIEF
};

pub struct Fault {
    /// What JSON calls the mistake.
    pub code: &'static str,
    pub diagnostic: Diagnostic,
    /// That of the step that was due.
    pub derivation: Option<Rc<Derivation>>,
}

#[derive(Default)]
pub struct Grade {
    pub steps_right: u64,
    pub fault: Option<Fault>,
}

impl Fault {
    fn new(code: &'static str, diagnostic: Diagnostic) -> Fault {
        Fault {
            code,
            diagnostic,
            derivation: None,
        }
    }

    fn note(self, note: Grading) -> Fault {
        Fault {
            diagnostic: self.diagnostic.note(note),
            ..self
        }
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Fault::new("unreadable", diagnostic)
    }
}

struct Grader<'a> {
    engine: &'a Rc<Engine>,
    written: Written,
    steps_right: u64,
    skip_budget: u64,
}

/// `state` fills in what the first line leaves out. Each trace must begin at its `starts`, if there are any.
pub fn grade(
    engine: &Rc<Engine>,
    source: Rc<Source>,
    state: &Configuration,
    starts: &[Configuration],
) -> Grade {
    let mut grader = Grader {
        engine,
        written: Written::new(source),
        steps_right: 0,
        skip_budget: SKIP_BUDGET,
    };
    let fault = grader.file(state, starts).err();
    Grade {
        steps_right: grader.steps_right,
        fault,
    }
}

impl Grader<'_> {
    /// A mistake in what was written at `range`.
    fn fault(
        &self,
        code: &'static str,
        mistake: impl Into<Message>,
        range: &Range<usize>,
    ) -> Fault {
        Fault::new(
            code,
            Diagnostic::new(mistake)
                .label(self.written.source.span(range.clone()), Grading::Written),
        )
    }

    fn over_limit(&self, limit: &Limit, range: &Range<usize>) -> Fault {
        Fault::new(
            "limit",
            Diagnostic::new(limit.clone()).label(
                self.written.source.span(range.clone()),
                Grading::WhileChecking,
            ),
        )
    }

    fn stopped_early(&self, mistake: Grading, last: &Line) -> Fault {
        Fault::new(
            "stopped-early",
            mistake.at(self.written.source.span(last.range.clone())),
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
        let fault = fault.note(Grading::Due {
            configuration: self.text(&due.result()),
            rules,
        });
        Fault {
            derivation,
            ..fault
        }
    }

    fn claim(&self, line: &Line) -> Result<Claim, Fault> {
        Ok(self
            .written
            .claim(self.engine, line)
            .map_err(|fault| syntax::diagnose(self.engine, &self.written.source, &fault))?)
    }

    fn file(&mut self, state: &Configuration, starts: &[Configuration]) -> Result<(), Fault> {
        let lines = self.written.lines();
        let traces: Vec<&[Line]> = lines.chunk_by(|_, next| next.lead != Lead::Start).collect();
        let Some(last) = lines.last() else {
            return Err(Diagnostic::new(SyntaxError::NoTrace).into());
        };
        for (index, trace) in traces.iter().enumerate() {
            let due = starts.get(index).or(starts.last());
            let first = self.claim(&trace[0])?;
            let start = due.unwrap_or(state).with_parts(&first.parts);
            if let Some(due) = due.filter(|due| **due != start) {
                return Err(self.fault(
                    "other-start",
                    Grading::OtherStart {
                        due: self.text(due),
                    },
                    &first.range,
                ));
            }
            self.trace(start, trace)?;
        }
        if starts.len() > traces.len() {
            return Err(self.stopped_early(
                Grading::MissingTraces {
                    count: starts.len() - traces.len(),
                },
                last,
            ));
        }
        Ok(())
    }

    fn trace(&mut self, mut current: Configuration, lines: &[Line]) -> Result<(), Fault> {
        for line in &lines[1..] {
            let claim = self.claim(line)?;
            let written = current.with_parts(&claim.parts);
            self.steps_right += match line.lead {
                Lead::Steps => self.skip(&current, &written, &claim)?,
                _ => self.step(&current, &written, &claim).map(|()| 1)?,
            };
            current = written;
        }
        let last = &lines[lines.len() - 1];
        match self
            .engine
            .next_step(&current)
            .map_err(|limit| self.over_limit(&limit, &last.range))?
            .derivation()
        {
            Some(next) => Err(self.with_due(
                self.stopped_early(Grading::StopsEarly, last),
                Some(next.clone()),
            )),
            None => Ok(()),
        }
    }

    fn step(
        &self,
        current: &Configuration,
        written: &Configuration,
        claim: &Claim,
    ) -> Result<(), Fault> {
        let names = claim.rules.as_ref().map(|(names, _)| &names[..]);
        let ruling = judge(self.engine, current, Some(written), names)
            .map_err(|limit| self.over_limit(&limit, &claim.range))?;
        let Some(mistake) = ruling.mistake else {
            return Ok(());
        };
        let range = match (&mistake, &claim.rules) {
            (Mistake::WrongRule | Mistake::IncompleteChain, Some((_, range))) => range,
            _ => &claim.range,
        };
        let fault = self.fault(mistake.code(), mistake.message(self.engine), range);
        Err(self.with_due(
            fault.note(Grading::From {
                configuration: self.text(current),
            }),
            ruling.derivation,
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
        if let Some((names, range)) = &claim.rules
            && names.iter().any(|name| engine.rule_named(name).is_none())
        {
            return Err(self.fault(Mistake::WrongRule.code(), Grading::NotARuleName, range));
        }
        let reached = |other: &Configuration| alike(engine, current, other, written, other.0.len());
        let mut run = Run::new(engine, current).without_checkpoints();
        let ended = loop {
            let now = run.configuration();
            if reached(&now) {
                return Ok(run.step());
            }
            self.skip_budget = self
                .skip_budget
                .saturating_sub(1 + u64::from(now.term().depth()) / 2);
            match run.advance(1, &mut NoIo, &Stops::default()) {
                Stop::Arrived if self.skip_budget > 0 => {}
                Stop::Limit(limit) => return Err(self.over_limit(&limit, &claim.range)),
                stop => break stop == Stop::Halted,
            }
        };
        // Where rules overlap, another order of steps may get there.
        let graph = Graph::explore(engine, current, limits::GRAPH_CONFIGURATIONS);
        if let Some(node) = graph.configurations.iter().position(reached) {
            self.skip_budget = self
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
        Err(self.fault("not-reached", mistake, &claim.range))
    }
}
