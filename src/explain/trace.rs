//! The steps of a run, one at a time.

use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use super::listing::Listing;
use super::summary;
use super::view::{Leap, StepView};
use crate::base::{Diagnostic, Limit, UsageError};
use crate::engine::{Derivation, Engine, Io, Lookout, NoIo, Run, Status, Step, Stop, Stops};
use crate::grammar::Glossary;
use crate::language::Configuration;
use crate::term::Term;

/// A configuration of a run, and the step that led to it.
#[derive(Clone)]
pub struct Moment {
    pub number: u64,
    pub configuration: Configuration,
    pub arrival: Option<(Configuration, Step)>,
}

impl Moment {
    /// Where the run is, with no word on how it got there.
    pub fn of(run: &Run) -> Moment {
        Moment {
            number: run.step(),
            configuration: run.configuration(),
            arrival: None,
        }
    }

    /// Where the run is, with the step that led there, which it finds by replay.
    pub fn with_arrival(run: &Run) -> Moment {
        let arrival = run.step().checked_sub(1).and_then(|before| {
            let mut earlier = run.at(before);
            Moment::of(&earlier)
                .next(&mut earlier, &mut NoIo, &mut Lookout::default())
                .0?
                .arrival
        });
        Moment {
            arrival,
            ..Moment::of(run)
        }
    }

    /// Takes the step after this moment, which must be where the run is.
    pub fn next(
        &self,
        run: &mut Run,
        io: &mut dyn Io,
        lookout: &mut Lookout,
    ) -> (Option<Moment>, Stop) {
        let (step, stop) = run.travel(1, io, lookout);
        (
            step.map(|step| Moment {
                arrival: Some((self.configuration.clone(), step)),
                ..Moment::of(run)
            }),
            stop,
        )
    }
}

/// Some steps of a run, to be gone through by a renderer.
#[derive(Clone)]
pub struct Trace {
    run: Run,
    steps: RangeInclusive<u64>,
    /// Whether the user chose the steps, so that stopping short of the end needs no remark.
    is_excerpt: bool,
    pub listing: Option<Rc<Listing>>,
    glossary: Option<Glossary>,
    /// With these, it has only its two ends and the places where they stop the run.
    stops: Option<Stops>,
}

impl Trace {
    /// From the start up to a step.
    pub fn new(run: &Run, until: u64) -> Trace {
        Trace {
            run: run.clone(),
            steps: 0..=until,
            is_excerpt: false,
            listing: None,
            glossary: None,
            stops: None,
        }
    }

    pub fn excerpt(run: &Run, steps: RangeInclusive<u64>) -> Trace {
        Trace {
            steps,
            is_excerpt: true,
            ..Trace::new(run, 0)
        }
    }

    pub fn starting_at(self, first: u64) -> Trace {
        Trace {
            steps: first..=*self.steps.end(),
            ..self
        }
    }

    pub fn with_listing(self, listing: Option<Rc<Listing>>) -> Trace {
        Trace { listing, ..self }
    }

    pub fn only_at(self, stops: Stops) -> Trace {
        Trace {
            stops: Some(stops),
            ..self
        }
    }

    pub fn with_glossary(self, glossary: Option<Glossary>) -> Trace {
        Trace { glossary, ..self }
    }

    pub fn engine(&self) -> &Rc<Engine> {
        &self.run.engine
    }

    /// The term at step 0.
    pub fn program(&self) -> Term {
        self.run.at(0).configuration().term().clone()
    }

    /// The run at the last of its steps.
    pub fn end(&self) -> Run {
        self.run.at(*self.steps.end())
    }

    pub fn steps(&self) -> RangeInclusive<u64> {
        self.steps.clone()
    }

    /// Visits each moment in turn.
    pub fn each(&self, mut visit: impl FnMut(Stage) -> Result<(), Limit>) -> Result<Ending, Limit> {
        let mut run = self.run.at(*self.steps.start());
        let mut moment = Moment::with_arrival(&run);
        let mut leap = None;
        let mut lookout = Lookout::new(&run, &self.stops.clone().unwrap_or_default());
        loop {
            let stage = Stage::new(
                &moment,
                &run,
                self.listing.as_deref(),
                self.glossary.as_ref(),
            );
            visit(stage.after(leap.take()))?;
            let steps_left = self.steps.end().saturating_sub(run.step());
            let (next, stop) = match self.stops {
                _ if steps_left == 0 => break,
                None => moment.next(&mut run, &mut NoIo, &mut lookout),
                Some(_) => {
                    let (_, stop) = run.travel(steps_left, &mut NoIo, &mut lookout);
                    let steps = run.step() - moment.number;
                    leap = Some(Leap {
                        steps,
                        within: None,
                    });
                    ((steps > 0).then(|| Moment::with_arrival(&run)), stop)
                }
            };
            match (next, stop) {
                (_, Stop::Limit(Limit::Interrupted)) => return Err(Limit::Interrupted),
                (Some(next), _) => moment = next,
                (None, _) => break,
            }
        }
        let status = run.status();
        Ok(Ending {
            is_worth_saying: !self.is_excerpt || status != Status::Running,
            status,
            run,
        })
    }
}

/// A moment of a trace. Its marks are found only if a format shows them.
pub struct Stage<'a> {
    pub moment: &'a Moment,
    run: &'a Run,
    listing: Option<&'a Listing>,
    glossary: Option<&'a Glossary>,
    leap: Option<Leap>,
}

impl<'a> Stage<'a> {
    /// The moment must be where the run is.
    pub fn new(
        moment: &'a Moment,
        run: &'a Run,
        listing: Option<&'a Listing>,
        glossary: Option<&'a Glossary>,
    ) -> Self {
        Stage {
            moment,
            run,
            listing,
            glossary,
            leap: None,
        }
    }

    /// The same, where the steps that led here may be shown as one.
    pub fn after(self, leap: Option<Leap>) -> Self {
        Stage { leap, ..self }
    }

    /// Where in the written text of the listing the next redex comes from.
    pub fn redex_in_source(&self) -> Option<Range<usize>> {
        let term = self.moment.configuration.term();
        let (_, range) = self.listing?.place(term, &self.run.next_redex()?)?;
        Some(range)
    }

    pub fn view(&self) -> StepView {
        self.view_by(|moment| StepView::plain(&self.run.engine, moment))
    }

    pub fn marked_view(&self) -> StepView {
        let redex = self.run.next_redex();
        self.view_by(|moment| {
            StepView::marked(&self.run.engine, moment, redex.as_deref(), self.listing)
        })
    }

    fn view_by(&self, make: impl Fn(&Moment) -> StepView) -> StepView {
        let view = match &self.leap {
            Some(leap) => make(&Moment::of(self.run)).after(leap),
            None => make(self.moment),
        };
        view.with_glossary(self.glossary)
    }

    /// The derivation of the step that led here, unless several did.
    pub fn derivation(&self) -> Result<Option<Rc<Derivation>>, Limit> {
        let (Some((before, _)), None) = (&self.moment.arrival, &self.leap) else {
            return Ok(None);
        };
        self.run.derivation_of(self.moment.number, before)
    }

    /// How the run has ended, if it ends here.
    pub fn ending(&self) -> Option<String> {
        let status = self.run.status();
        (status != Status::Running)
            .then(|| summary::ending_line(&self.run.engine, &status, self.run.step()))
    }
}

/// Where a trace stops.
pub struct Ending {
    pub run: Run,
    pub status: Status,
    /// False where chosen steps stop before the run does.
    pub is_worth_saying: bool,
}

impl Ending {
    pub fn line(&self) -> Option<String> {
        self.is_worth_saying
            .then(|| summary::ending_line(&self.run.engine, &self.status, self.run.step()))
    }
}

/// The error for a range that holds no step of a run which goes no further than step `reached`.
pub fn no_such_steps(steps: RangeInclusive<u64>, reached: u64) -> Diagnostic {
    let (first, last) = steps.into_inner();
    if last < first {
        return UsageError::EmptyRange {
            from: first.to_string(),
            to: last.to_string(),
        }
        .into();
    }
    UsageError::NoSuchStep {
        step: first,
        last: reached,
    }
    .into()
}
