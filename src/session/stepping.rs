//! Moving through a run: forwards, backwards, to a breakpoint, or by a chosen step.

use std::rc::Rc;

use super::breakpoints::innermost_statement;
use super::workspace::Repeat;
use super::{Command, Done, Host, Reply, Session, number};
use crate::base::{Diagnostic, Limit, Message, Note, Severity, Source, UsageError, limits};
use crate::engine::{Derivation, Engine, Io, Lookout, NoIo, Run, Status, Stop, Stops};
use crate::explain::endless;
use crate::explain::trace::Moment;
use crate::explain::view::{Choice, Leap, StepView};
use crate::grammar::{Doc, Role, Style};
use crate::language::parse_integers;
use crate::term::Term;

/// A run that is not shown is searched for choices over so many steps, if its term is this shallow.
const STEPS_SEARCHED: u64 = 200;

/// Whether each step is shown as it is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    Shown,
    Unseen,
}

/// Whether the line with a run's value also says how many steps it took.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tally {
    Counted,
    Omitted,
}

struct HostIo<'a> {
    host: &'a mut dyn Host,
    engine: &'a Engine,
    /// `None` when the steps are shown, and the output with them.
    prints: Option<Style<'a>>,
}

impl Io for HostIo<'_> {
    fn read(&mut self) -> Vec<Term> {
        while let Some(line) = self.host.ask_numbers() {
            match parse_integers(&super::entry_source(&line)) {
                Ok(numbers) if numbers.is_empty() => {}
                Ok(numbers) => return numbers,
                Err(error) => self
                    .host
                    .show(Reply::Report(error.note(Note::ProgramIsReading))),
            }
        }
        vec![]
    }

    fn reached(&mut self, step: u64) {
        self.host.show(Reply::Reached(step));
    }

    fn print(&mut self, item: &Term) {
        if let Some(style) = self.prints {
            self.host
                .show(Reply::Line(self.engine.printer(style).doc(item)));
        }
    }
}

/// How many steps could be taken from here.
fn choices(run: &Run) -> usize {
    run.engine
        .steps(&run.configuration())
        .map_or(1, |steps| steps.len())
}

impl Session {
    fn step_limit(&self, steps: Steps) -> u64 {
        self.settings.limit.unwrap_or(if steps == Steps::Shown {
            limits::TRACE_STEPS
        } else {
            limits::REPL_STEPS
        })
    }

    /// The moment must be where the run is.
    fn view(&mut self, moment: &Moment, host: &dyn Host) -> Result<StepView, Diagnostic> {
        let engine = self.engine().clone();
        let listing = self.current.listing();
        let redex = self.current.active()?.run.next_redex();
        self.current.recent.shown = None;
        self.current.recent.leap = None;
        let view = StepView::marked(&engine, moment, redex.as_deref(), listing.as_deref());
        Ok(view.with_glossary(self.glossary(host).as_ref()))
    }

    /// Where the run is, with the rules of the step that led there.
    pub(super) fn present_view(&mut self, host: &dyn Host) -> Result<StepView, Diagnostic> {
        let moment = Moment::with_arrival(&self.current.active()?.run);
        self.view(&moment, host)
    }

    pub(super) fn show_present(&mut self, host: &mut dyn Host) -> Done {
        let view = self.present_view(host)?;
        host.show(Reply::Step(view));
        Ok(())
    }

    pub(super) fn finish(&mut self, host: &mut dyn Host) -> Done {
        if self.current.active()?.status.is_final() {
            return self.take_steps(1, host);
        }
        let stops = Stops {
            within: innermost_statement(&self.current.active()?.run),
            ..self.current.stops_of_run()
        };
        self.run_unseen(&stops, Tally::Counted, host)
    }

    /// Breakpoints do not stop it, or one on a recursive function would keep it from ever passing a call.
    pub(super) fn over(&mut self, host: &mut dyn Host) -> Done {
        let run = &self.current.active()?.run;
        let from = run.step();
        let term = run.configuration().term().clone();
        let call = run
            .next_redex()
            .and_then(|redex| Some(run.engine.whole_call(&term, &redex)?.to_vec()));
        if call.is_none() {
            self.take_steps(1, host)?;
            self.current.recent.repeat = Some(Repeat::Over);
            return Ok(());
        }
        self.current.recent.repeat = Some(Repeat::Over);
        let stops = Stops {
            within: call.clone(),
            ..Stops::default()
        };
        let stop = self.advance_unseen(&stops, host)?;
        if !matches!(stop, Stop::SubtermDone | Stop::Halted) {
            let limit = self.step_limit(Steps::Unseen);
            return self.report(stop, Some(limit), Steps::Unseen, Tally::Counted, host);
        }
        let moment = Moment::of(&self.current.active()?.run);
        let leap = Leap {
            steps: moment.number - from,
            within: call,
        };
        let view = self.view(&moment, host)?.after(&leap);
        host.show(Reply::Step(view));
        self.current.recent.leap = Some((leap, moment.number));
        // A call that has returned is no reason to say anything, but the end of the run is.
        let stop = if stop == Stop::Halted {
            stop
        } else {
            Stop::Arrived
        };
        self.report(stop, None, Steps::Shown, Tally::Counted, host)
    }

    pub(super) fn repeat_last(&mut self, host: &mut dyn Host) -> Done {
        match self.current.recent.repeat {
            Some(Repeat::Step(steps)) => self.take_steps(steps, host),
            Some(Repeat::Over) => self.over(host),
            Some(Repeat::Back(steps)) => self.back(steps, host),
            None => Ok(()),
        }
    }

    pub(super) fn step(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        let Some(source) = argument else {
            return self.take_steps(1, host);
        };
        // With no run, a number can only be a program.
        if let (Ok(steps), Some(_)) = (number(&source.text, Command::Step), &self.current.active) {
            return self.take_steps(steps, host);
        }
        self.start_to_follow(source, host)?;
        self.show_present(host)?;
        if self.current.active()?.status.is_final() {
            self.show_ending(Tally::Counted, host);
            return Ok(());
        }
        self.take_steps(1, host)
    }

    /// A student who asks for steps may want to see an ill-typed program get stuck.
    fn start_to_follow(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        self.start(source, host)
            .map_err(|error| match error.message {
                Message::Type(_) => error.note(Note::StepsAnyway),
                _ => error,
            })
    }

    fn take_steps(&mut self, steps: u64, host: &mut dyn Host) -> Done {
        self.engine().require_steps()?;
        let active = self.current.active()?;
        let at = active.run.step();
        let finished = active.status.is_final();
        self.current.recent.repeat = Some(Repeat::Step(steps));
        if finished {
            host.say(Note::NoStepToTake { step: at });
            return Ok(());
        }
        let most = steps.min(self.step_limit(Steps::Unseen));
        let stop = self.advance_shown(most, host)?;
        self.report(
            stop,
            (most < steps).then_some(most),
            Steps::Shown,
            Tally::Counted,
            host,
        )
    }

    fn advance_shown(&mut self, steps: u64, host: &mut dyn Host) -> Result<Stop, Diagnostic> {
        let engine = self.engine().clone();
        let stops = self.current.stops_of_run();
        let mut moment = Moment::of(&self.current.active()?.run);
        let mut lookout = Lookout::new(&self.current.active()?.run, &stops);
        for _ in 0..steps {
            let run = &mut self.current.active()?.run;
            let possible = choices(run);
            let taken = run.choice_at(run.step() + 1);
            let (next, stop) = moment.next(
                run,
                &mut HostIo {
                    host,
                    engine: &engine,
                    prints: None,
                },
                &mut lookout,
            );
            if let Some(next) = next {
                let choice = (possible > 1).then_some(Choice {
                    taken: taken + 1,
                    possible,
                });
                let mut view = self.view(&next, host)?;
                view.choice = choice;
                host.show(Reply::Step(view));
                moment = next;
            }
            if stop != Stop::Arrived {
                return Ok(stop);
            }
        }
        Ok(Stop::Arrived)
    }

    pub(super) fn trace(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        if let Some(source) = argument {
            self.start_to_follow(source, host)?;
        }
        // A finished run is traced again from its start.
        let active = self.current.active()?;
        if active.status.is_final() {
            active.run.go_to(0, &mut NoIo);
        }
        self.show_present(host)?;
        self.run(Steps::Shown, Tally::Counted, host)
    }

    pub(super) fn run_command(
        &mut self,
        argument: Option<&Rc<Source>>,
        host: &mut dyn Host,
    ) -> Done {
        let Some(source) = argument else {
            return self.run(Steps::Unseen, Tally::Counted, host);
        };
        self.start(source, host)?;
        self.run_from_start(Steps::Unseen, Tally::Counted, host)
    }

    /// A run goes on from the stop that it stands at. But a program that is itself a call has not stopped there yet.
    pub(super) fn run_from_start(
        &mut self,
        steps: Steps,
        tally: Tally,
        host: &mut dyn Host,
    ) -> Done {
        let calls = self.current.stops.calls.clone();
        let run = &self.current.active()?.run;
        let called = || {
            run.engine
                .called_by(run.configuration().term().at(&run.next_redex()?)?)
        };
        match (!calls.is_empty()).then(called).flatten() {
            Some(name) if calls.contains(&name) => {
                self.report(Stop::Call(name), None, steps, tally, host)
            }
            _ => self.run(steps, tally, host),
        }
    }

    pub(super) fn run(&mut self, steps: Steps, tally: Tally, host: &mut dyn Host) -> Done {
        if self.engine().has_only_big_steps() {
            return self.run_by_big_step(host);
        }
        if steps == Steps::Shown {
            let limit = self.step_limit(steps);
            let stop = self.advance_shown(limit, host)?;
            return self.report(stop, Some(limit), steps, tally, host);
        }
        self.run_unseen(&self.current.stops_of_run(), tally, host)
    }

    fn run_unseen(&mut self, stops: &Stops, tally: Tally, host: &mut dyn Host) -> Done {
        let stop = self.advance_unseen(stops, host)?;
        let limit = self.step_limit(Steps::Unseen);
        self.report(stop, Some(limit), Steps::Unseen, tally, host)
    }

    fn advance_unseen(&mut self, stops: &Stops, host: &mut dyn Host) -> Result<Stop, Diagnostic> {
        let limit = self.step_limit(Steps::Unseen);
        let engine = self.engine().clone();
        let style = self.style(host);
        let run = &mut self.current.active()?.run;
        let from = run.step();
        let stop = run.advance(
            limit,
            &mut HostIo {
                host,
                engine: &engine,
                prints: Some(style),
            },
            stops,
        );
        if stop != Stop::Limit(Limit::Interrupted)
            && let Some(step) = first_choice(run, from)
        {
            host.say(Note::ChoicePassed {
                step,
                number: step.to_string(),
            });
        }
        Ok(stop)
    }

    /// Says why the run stopped. `limit` is the limit that it met if it took all its steps.
    fn report(
        &mut self,
        stop: Stop,
        limit: Option<u64>,
        steps: Steps,
        tally: Tally,
        host: &mut dyn Host,
    ) -> Done {
        // Ctrl-C at the prompt for a number leaves the run with no input, but it is only a pause.
        let interrupted = self.take_interrupt();
        let stop = if interrupted && stop == Stop::Halted {
            Stop::Limit(Limit::Interrupted)
        } else {
            stop
        };
        self.current.recent.shown = None;
        self.current.follow_run();
        let engine = self.engine().clone();
        let glossary = self.glossary(host);
        let active = self.current.active()?;
        let step = active.run.step();
        let finished = active.status.is_final();
        let paused = match (stop, limit) {
            (Stop::Breakpoint(rule), _) => Note::StoppedByRule {
                step,
                rule: engine.rule(rule).name.to_string(),
            },
            (Stop::Changed(key), _) => Note::StoppedByCell {
                step,
                cell: engine.brief_with(&key.term(), glossary.as_ref()),
            },
            (Stop::Line(line), _) => Note::StoppedOnLine {
                step,
                line: line.to_string(),
            },
            (Stop::Call(name), _) => Note::StoppedAtCall {
                step,
                name: name.to_string(),
            },
            (Stop::SubtermDone, _) => return self.show_present(host),
            (stop, _) if finished || stop == Stop::Halted => {
                self.show_ending(tally, host);
                return Ok(());
            }
            (Stop::Limit(Limit::Interrupted), _) => Note::Paused { step },
            (Stop::Limit(limit), _) => {
                let report = endless::at_limit(limit, &self.current.active()?.run)
                    .note(Note::PausedBeforeLimit { step });
                host.show(Reply::Report(report.with_severity(Severity::Limit)));
                return Ok(());
            }
            (_, Some(limit)) => Note::PausedAtLimit {
                step,
                reason: Limit::Steps(limit).into(),
            },
            (_, None) => return Ok(()),
        };
        if steps == Steps::Unseen {
            self.show_present(host)?;
        }
        let may_be_endless = matches!(paused, Note::Paused { .. } | Note::PausedAtLimit { .. });
        host.say(paused);
        if may_be_endless {
            endless::notes(&self.current.active()?.run)
                .into_iter()
                .for_each(|note| host.say(note));
        }
        if finished {
            self.show_ending(tally, host);
        }
        Ok(())
    }

    pub(super) fn back(&mut self, steps: u64, host: &mut dyn Host) -> Done {
        let at = self.current.active()?.run.step();
        self.current.recent.repeat = Some(Repeat::Back(steps));
        if at == 0 {
            host.say(Note::NothingBefore);
            return Ok(());
        }
        self.go_to(at.saturating_sub(steps), host)
    }

    pub(super) fn go_to(&mut self, step: u64, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let limit = self.step_limit(Steps::Unseen);
        let run = &mut self.current.active()?.run;
        let from = run.step();
        let reach = step.min(run.frontier().saturating_add(limit));
        let stop = run.go_to(
            reach,
            &mut HostIo {
                host,
                engine: &engine,
                prints: None,
            },
        );
        let moved_on = run.step() > from;
        self.take_interrupt();
        self.show_present(host)?;
        if stop == Stop::Arrived && !moved_on {
            self.current.recent.shown = None;
            self.current.follow_run();
            return Ok(());
        }
        self.report(
            stop,
            (reach < step).then_some(limit),
            Steps::Shown,
            Tally::Counted,
            host,
        )
    }

    pub(super) fn next(&mut self, choice: Option<u64>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let style = self.style(host);
        let glossary = self.glossary(host);
        let active = self.current.active()?;
        let steps = engine.steps(&active.run.configuration())?;
        if steps.is_empty() {
            host.say(if active.status == Status::Waiting {
                Note::WaitsForInput
            } else {
                Note::NoRuleApplies
            });
            return Ok(());
        }
        let Some(choice) = choice else {
            let row = |(index, step): (usize, &Rc<Derivation>)| {
                let rules = Doc::new(
                    Role::Rule,
                    &engine.rule_names(&step.step(&engine).rules).join(", "),
                );
                let printer = engine.printer(style.with_glossary(glossary.as_ref()));
                let result = engine.configuration_doc(&printer, &step.result());
                vec![
                    Doc::plain(&(index + 1).to_string()),
                    result
                        .with(Role::Quiet, &format!("    {} ", Note::By))
                        .then(&rules),
                ]
            };
            host.show(Reply::Table(steps.iter().enumerate().map(row).collect()));
            return Ok(());
        };
        if !(1..=steps.len() as u64).contains(&choice) {
            return Err(UsageError::NoSuchChoice {
                choice,
                count: steps.len(),
            }
            .into());
        }
        let index = choice as usize - 1;
        let before = Moment::of(&active.run);
        active.run.choose(index, &steps[index]);
        let (moment, stop) = before.next(&mut active.run, &mut NoIo, &mut Lookout::default());
        if let Some(moment) = moment {
            let view = self.view(&moment, host)?;
            host.show(Reply::Step(view));
        }
        self.report(stop, None, Steps::Shown, Tally::Counted, host)
    }
}

/// The first step from `from` on at which several rules applied.
fn first_choice(run: &Run, from: u64) -> Option<u64> {
    let mut earlier = (run.step() > from).then(|| run.at(from))?;
    while earlier.step() < run.step().min(from + STEPS_SEARCHED)
        && u64::from(earlier.configuration().term().depth()) <= STEPS_SEARCHED
    {
        if choices(&earlier) > 1 && earlier.choice_at(earlier.step() + 1) == 0 {
            return Some(earlier.step());
        }
        if earlier.advance(1, &mut NoIo, &Stops::default()) != Stop::Arrived {
            break;
        }
    }
    None
}
