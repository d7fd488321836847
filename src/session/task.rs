//! One program on its own, with no session around it: what the command line and the API ask of it.

use std::rc::Rc;

use super::breakpoints::{Breakpoint, mentions};
use crate::base::{Diagnostic, Note, limits};
use crate::engine::{Engine, Graph, Io, Lookout, NoIo, Run, Stop, Stops, Typer};
use crate::explain::listing::Listing;
use crate::explain::trace::Trace;
use crate::explain::tree::Searched;
use crate::explain::types;
use crate::language::Configuration;
use crate::term::Term;

/// Input is gathered over at most so many steps before any is shown.
const MOST_RUN_AHEAD: u64 = 10_000_000;

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub engine: &'a Rc<Engine>,
    pub start: &'a Configuration,
}

impl<'a> Task<'a> {
    fn typer(self) -> Result<Typer<'a>, Diagnostic> {
        let mut typer = Typer::new(self.engine).ok_or_else(|| self.engine.lacks(Note::Types))?;
        typer.add_store(self.start, &[])?;
        Ok(typer)
    }

    pub fn type_of(self) -> Result<Term, Diagnostic> {
        types::check(self.engine, &mut self.typer()?, self.start.term())
    }

    pub fn derive(self) -> Result<Searched<Term>, Diagnostic> {
        Ok(types::derive(
            self.engine,
            &mut self.typer()?,
            self.start.term(),
        )?)
    }

    pub fn run(self, most: u64, io: &mut dyn Io) -> (Run, Stop) {
        let mut run = Run::new(self.engine, self.start).without_checkpoints();
        let stop = run.advance(most, io, &Stops::default());
        (run, stop)
    }

    /// Puts what the program reads into the buffer of its first step, as if it had been given with it.
    fn run_ahead(self, steps: u64, io: &mut dyn Io) -> (Run, Stop) {
        let mut run = Run::new(self.engine, self.start);
        let stop = run.advance(steps, io, &Stops::default());
        (run, stop)
    }

    /// A trace that `grade` accepts, and the run that was made ahead of it.
    pub fn trace(self, most: u64, io: &mut dyn Io) -> (Trace, Run, Stop) {
        // The one step more tells a run that is at its limit from one that has no input.
        let (run, stop) = self.run_ahead(most.min(MOST_RUN_AHEAD) + 1, io);
        (Trace::new(&run, most), run, stop)
    }

    /// Where `:break` with this word would stop the run. `listing` is the program's text.
    pub fn stops_at(self, word: &str, listing: &Listing) -> Result<Stops, Diagnostic> {
        let is_in_program = |name| mentions(self.start.term(), name);
        let mut stops = Stops::default();
        match Breakpoint::named(self.engine, word, Some(listing), is_in_program)? {
            Breakpoint::Line(line) => stops.lines = listing.places_on(&[line], self.engine),
            Breakpoint::Rules(rules) => stops.rules = rules,
            Breakpoint::Call(name) => stops.calls.push(name),
        }
        Ok(stops)
    }

    /// The step at which `run` meets these stops for the last time that a trace may show, if it gets so far.
    pub fn last_stop_shown(run: &Run, stops: &Stops) -> Option<u64> {
        let (mut run, end) = (run.at(0), run.step());
        let mut lookout = Lookout::new(&run, stops);
        for _ in 0..limits::TRACE_STEPS {
            let (_, stop) = run.travel(end - run.step(), &mut NoIo, &mut lookout);
            if matches!(stop, Stop::Arrived | Stop::Halted | Stop::Limit(_)) {
                return None;
            }
        }
        Some(run.step())
    }

    pub fn graph(self, most: u64, io: &mut dyn Io) -> Graph {
        if self.engine.semantics.input.is_none() {
            return Graph::explore(self.engine, self.start, most);
        }
        let (run, _) = self.run_ahead(most.min(MOST_RUN_AHEAD), io);
        Graph::explore(self.engine, &run.at(0).configuration(), most)
    }
}
