//! Decides where a run stops by itself. It lasts for one command, which may take its steps one at a time.

use rustc_hash::FxHashSet;

use super::run::{Run, Stop};
use crate::base::Span;
use crate::engine::fast::{Alert, Stops, Watch};
use crate::term::{Kind, Term};

/// The default has no stops.
#[derive(Default)]
pub struct Lookout {
    pub(super) watch: Option<Watch>,
    /// The line of the last redex, if it has a breakpoint, and the redexes that the run has met since it came there.
    line: Option<usize>,
    seen: FxHashSet<(Span, Kind)>,
}

impl Lookout {
    pub fn new(run: &Run, stops: &Stops) -> Lookout {
        if stops.is_empty() {
            return Lookout::default();
        }
        let configuration = run.configuration();
        let store = configuration.part(run.engine.semantics.store);
        let mut lookout = Lookout {
            watch: Some(Watch::new(stops.clone(), store)),
            ..Lookout::default()
        };
        // The line that the run stands on does not stop it again at once.
        lookout.look_ahead(run);
        lookout
    }

    /// Whether the machine has paused for the sake of a stop.
    pub(super) fn is_alerted(&self) -> bool {
        let watch = self.watch.as_ref();
        watch.is_some_and(|watch| watch.alert.is_some())
    }

    /// Whether the run must stop where it is, having just taken so many steps.
    pub(super) fn stop_after(&mut self, taken: u64, run: &Run) -> Option<Stop> {
        match self.watch.as_mut()?.alert.take() {
            Some(Alert::RuleUsed(rule)) => return Some(Stop::Breakpoint(rule)),
            Some(Alert::CellChanged(key)) => return Some(Stop::Changed(key)),
            Some(Alert::Suspicion) | None => {}
        }
        // The machine pauses before each step on such a line, so after several steps it has been elsewhere.
        if taken > 1 {
            self.line = None;
        }
        self.look_ahead(run)
    }

    /// The stop that the next redex calls for.
    fn look_ahead(&mut self, run: &Run) -> Option<Stop> {
        let stops = &self.watch.as_ref()?.stops;
        if !stops.look_ahead() {
            return None;
        }
        let path = run.next_redex()?;
        let configuration = run.configuration();
        let redex = configuration.term().at(&path)?;
        let language = &run.engine;
        let callee = language.callee_of(redex.kind());
        let called = language.called_by(redex);

        let has_left = |within: &Vec<usize>| !path.starts_with(within);
        let other = if let Some(name) = called.filter(|name| stops.calls.contains(name)) {
            Some(Stop::Call(name))
        } else if stops.is_bound_by(language, redex, callee.map(|index| &redex.kids()[index])) {
            Some(Stop::Binding)
        } else {
            stops
                .within
                .as_ref()
                .filter(|within| has_left(within))
                .map(|_| Stop::SubtermDone)
        };
        let line = stops.line_of(redex);
        self.stop_at_line(line, redex).or(other)
    }

    /// A line stops the run when it arrives there, and again at each turn of a loop within the line.
    fn stop_at_line(&mut self, line: Option<usize>, redex: &Term) -> Option<Stop> {
        let has_arrived = std::mem::replace(&mut self.line, line) != line;
        let line = line?;
        let place = (redex.span(), redex.kind());
        let stops = has_arrived || self.seen.contains(&place);
        if stops {
            self.seen.clear();
        }
        self.seen.insert(place);
        stops.then_some(Stop::Line(line))
    }
}
