//! The steps of a run, one at a time, with what to mark in each.

use std::cell::OnceCell;
use std::rc::Rc;

use super::summary;
use super::tree::Proof;
use crate::base::Limit;
use crate::engine::{Derivation, Engine, Io, NoIo, Run, Status, Step, Stop, Stops};
use crate::grammar::{Doc, Marks, Style};
use crate::language::Configuration;
use crate::term::Kind;

/// A configuration of a run, and the step that led to it.
#[derive(Clone)]
pub struct Moment {
    pub number: u64,
    pub configuration: Configuration,
    pub arrival: Option<(Configuration, Step)>,
}

/// A moment as text.
#[derive(Clone, Debug)]
pub struct StepView {
    pub number: u64,
    pub configuration: Doc,
    /// Each part by name, the term first.
    pub parts: Vec<(String, Doc)>,
    /// Whether the term is a machine's code, which reads best with its parts on lines of their own.
    pub is_machine: bool,
    pub rules: Vec<Rc<str>>,
}

impl Moment {
    /// Where the run is, with no word on how it got there.
    pub fn of(run: &Run) -> Moment {
        Moment { number: run.step(), configuration: run.configuration(), arrival: None }
    }

    /// Takes the step after this moment, which must be where the run is.
    pub fn next(&self, run: &mut Run, io: &mut dyn Io, stops: &Stops) -> (Option<Moment>, Stop) {
        let (step, stop) = run.advance_named(io, stops);
        (
            step.map(|step| Moment { arrival: Some((self.configuration.clone(), step)), ..Moment::of(run) }),
            stop,
        )
    }

    /// `next` is the derivation of the step to come, whose redex is then marked.
    pub fn view(&self, engine: &Engine, next: Option<&Derivation>, style: Style) -> StepView {
        let printer = engine.printer(style);
        let is_machine = self.configuration.term().kind() == Kind::SEQ;
        let redex = next.map(|derivation| derivation.redex(engine));
        let (before, step) = self.arrival.as_ref().map(|(before, step)| (before, step)).unzip();
        let marks = Marks {
            redex: redex.as_deref(),
            changed: step.filter(|_| !is_machine).map(|own| &own.path[..]),
            before: None,
        };
        let parts = engine.part_docs(&printer, &self.configuration, marks, before);
        StepView {
            number: self.number,
            configuration: engine.join_parts(&printer, &parts),
            parts: parts
                .into_iter()
                .enumerate()
                .map(|(part, doc)| (engine.part_name(part).to_owned(), doc))
                .collect(),
            is_machine,
            rules: step
                .iter()
                .flat_map(|step| &step.rules)
                .map(|&rule| engine.rule(rule).name.clone())
                .collect(),
        }
    }
}

/// A run from its start up to a step, to be gone through by a renderer.
#[derive(Clone)]
pub struct Trace {
    run: Run,
    until: u64,
}

impl Trace {
    pub fn new(run: &Run, until: u64) -> Trace {
        Trace { run: run.clone(), until }
    }

    pub fn engine(&self) -> &Rc<Engine> {
        &self.run.engine
    }

    /// Visits each moment in turn.
    pub fn each(&self, mut visit: impl FnMut(Stage) -> Result<(), Limit>) -> Result<Ending, Limit> {
        let mut run = self.run.at(0);
        let mut moment = Moment::of(&run);
        loop {
            visit(Stage { moment: &moment, run: &run, next: OnceCell::new() })?;
            if run.step() >= self.until {
                break;
            }
            match moment.next(&mut run, &mut NoIo, &Stops::default()) {
                (_, Stop::Limit(Limit::Interrupted)) => return Err(Limit::Interrupted),
                (Some(next), _) => moment = next,
                (None, _) => break,
            }
        }
        Ok(Ending { status: run.status(), run })
    }
}

/// A moment of a trace. The step after it is derived only if a format shows something of it.
pub struct Stage<'a> {
    pub moment: &'a Moment,
    run: &'a Run,
    next: OnceCell<Option<Rc<Derivation>>>,
}

impl Stage<'_> {
    fn next(&self) -> Option<&Rc<Derivation>> {
        self.next.get_or_init(|| self.run.next_derivation().unwrap_or(None)).as_ref()
    }

    pub fn view(&self, style: Style) -> StepView {
        self.moment.view(&self.run.engine, None, style)
    }

    /// With the next redex marked.
    pub fn marked_view(&self, style: Style) -> StepView {
        self.moment.view(&self.run.engine, self.next().map(Rc::as_ref), style)
    }

    /// The derivation of the step that leads on, or else how the run has ended.
    pub fn sequel(&self) -> Result<Proof, String> {
        let ending = || summary::ending_line(&self.run.engine, &self.run.status(), self.run.step());
        self.next().cloned().map(Proof::from).ok_or_else(ending)
    }
}

/// Where a trace stops.
pub struct Ending {
    pub run: Run,
    pub status: Status,
}

impl Ending {
    pub fn line(&self) -> String {
        summary::ending_line(&self.run.engine, &self.status, self.run.step())
    }
}
