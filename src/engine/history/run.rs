//! A run that can go to any of its steps. It keeps thinned checkpoints and replays from the nearest,
//! so its memory does not grow with the steps.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Lookout;
use crate::base::{Limit, limits};
use crate::engine::fast::{Progress, Stops};
use crate::engine::solver::{Derivation, Step};
use crate::engine::stepper::{Engine, Status};
use crate::language::{Configuration, RuleId};
use crate::term::{Key, Symbol, Term};

const MOST_CHECKPOINTS: usize = 256;
const FIRST_INTERVAL: u64 = 1024;
/// The machine pauses at least this often, for output and for Ctrl-C.
const LONGEST_STRIDE: u64 = 1 << 17;
/// A pause costs as much as the term is deep, so a deep one gets this many steps a level between two.
const STEPS_A_LEVEL: u64 = 8;
const STEPS_BETWEEN_REPORTS: u64 = 50_000;

/// The search for the last change replays steps that go down so many levels in all.
const REPLAYED_LEVELS: u64 = 400_000;
const WRITES_COMPARED: usize = 50;

/// The world outside a run.
pub trait Io {
    /// More integers for the input buffer; none if there will be no more for now.
    fn read(&mut self) -> Vec<Term>;
    fn print(&mut self, item: &Term);
    /// Is told of the step that a run has reached, every so often.
    fn reached(&mut self, _step: u64) {}
}

pub struct NoIo;

impl Io for NoIo {
    fn read(&mut self) -> Vec<Term> {
        vec![]
    }

    fn print(&mut self, _: &Term) {}
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It took all the steps that were asked for.
    Arrived,
    /// No rule applies.
    Halted,
    Limit(Limit),
    Breakpoint(RuleId),
    Changed(Key),
    /// The next redex comes from this line of the program's file.
    Line(usize),
    /// The next step calls the function of this name.
    Call(Symbol),
    /// The next step may give a value to the name that was asked about.
    Binding,
    /// The subterm that it was to stay within takes no more steps.
    SubtermDone,
}

/// A configuration, and how much of the typed input it has taken in.
#[derive(Clone)]
struct Checkpoint {
    configuration: Configuration,
    typed: usize,
}

/// A step that replay alone would not give: the user chose it, or edited the state after it.
#[derive(Clone)]
struct Pin {
    checkpoint: Checkpoint,
    /// The index among the possible steps, and that step.
    choice: Option<(usize, Step)>,
    edited: bool,
}

/// What a script must do at some step to make the same run.
pub struct Landmark {
    pub step: u64,
    pub choice: Option<usize>,
    pub edited: Option<Configuration>,
}

#[derive(Clone)]
pub struct Run {
    pub engine: Rc<Engine>,
    configuration: Configuration,
    step: u64,
    /// The furthest step that has been reached.
    frontier: u64,
    checkpoints: BTreeMap<u64, Checkpoint>,
    /// `None` in a run that will never go back.
    interval: Option<u64>,
    pins: BTreeMap<u64, Pin>,
    /// What was read on the way. Earlier steps get it in their buffer, as if it had always been there.
    typed: Vec<Term>,
}

/// Passes on what the output buffer gains.
struct Echo<'a> {
    io: &'a mut dyn Io,
    output: Option<usize>,
    printed: usize,
}

impl<'a> Echo<'a> {
    fn new(io: &'a mut dyn Io, output: Option<usize>, parts: &[Term]) -> Self {
        Echo {
            io,
            output,
            printed: output
                .and_then(|part| parts[part].as_seq())
                .map_or(0, |seq| seq.len()),
        }
    }

    fn catch_up(&mut self, parts: &[Term]) {
        let Some(output) = self.output.and_then(|part| parts[part].as_seq()) else {
            return;
        };
        let fresh = std::mem::replace(&mut self.printed, output.len())..output.len();
        for item in fresh.filter_map(|index| output.get(index)) {
            self.io.print(item);
        }
    }
}

impl Run {
    pub fn new(engine: &Rc<Engine>, start: &Configuration) -> Run {
        Run {
            engine: engine.clone(),
            configuration: start.clone(),
            step: 0,
            frontier: 0,
            checkpoints: BTreeMap::from([(
                0,
                Checkpoint {
                    configuration: start.clone(),
                    typed: 0,
                },
            )]),
            interval: Some(FIRST_INTERVAL),
            pins: BTreeMap::new(),
            typed: vec![],
        }
    }

    /// For a run that only goes forwards: it keeps nothing of its past.
    pub fn without_checkpoints(self) -> Run {
        Run {
            interval: None,
            ..self
        }
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn frontier(&self) -> u64 {
        self.frontier
    }

    pub fn configuration(&self) -> Configuration {
        self.configuration.clone()
    }

    pub fn status(&self) -> Status {
        self.engine.status(&self.configuration)
    }

    /// A copy at step `step`, or as near to it as the run goes.
    pub fn at(&self, step: u64) -> Run {
        let mut copy = self.clone();
        copy.go_to(step, &mut NoIo);
        copy
    }

    pub fn go_to(&mut self, step: u64, io: &mut dyn Io) -> Stop {
        let pinned = self.pins.range(..=step).next_back().map(|(at, _)| *at);
        let nearest = self
            .checkpoints
            .range(..=step)
            .next_back()
            .map(|(at, _)| *at)
            .max(pinned)
            .unwrap_or(0);
        if step < self.step || nearest > self.step {
            self.restore(nearest);
        }
        match self.advance(
            step.min(self.frontier).saturating_sub(self.step),
            &mut NoIo,
            &Stops::default(),
        ) {
            Stop::Arrived => self.advance(step - self.step, io, &Stops::default()),
            stop => stop,
        }
    }

    /// How much of the typed input reaches back to `step`: none that came after a later edit does.
    fn typed_by(&self, step: u64) -> usize {
        let next_edit = self.pins.range(step + 1..).find(|(_, pin)| pin.edited);
        next_edit.map_or(self.typed.len(), |(_, pin)| pin.checkpoint.typed)
    }

    fn with_typed(&self, step: u64, checkpoint: &Checkpoint) -> Configuration {
        let mut configuration = checkpoint.configuration.clone();
        let until = self.typed_by(step);
        if let Some(part) = self.engine.semantics.input {
            // The push cannot pass the limit, since these numbers were all in the buffer before.
            self.typed[checkpoint.typed.min(until)..until]
                .iter()
                .for_each(|item| drop(configuration.0[part].push(item.clone())));
        }
        configuration
    }

    fn restore(&mut self, step: u64) {
        if let Some(checkpoint) = self
            .pins
            .get(&step)
            .map(|pin| &pin.checkpoint)
            .or(self.checkpoints.get(&step))
        {
            self.configuration = self.with_typed(step, checkpoint);
            self.step = step;
        }
    }

    fn checkpoint(&self, configuration: Configuration) -> Checkpoint {
        Checkpoint {
            configuration,
            typed: self.typed_by(self.step),
        }
    }

    /// The steps between two pauses, if at least `usual` are wanted.
    fn stride(&self, usual: u64) -> u64 {
        usual.max(STEPS_A_LEVEL * u64::from(self.configuration.term().depth()))
    }

    fn keep_checkpoint(&mut self) {
        let (Some(interval), Some((&last, _))) = (self.interval, self.checkpoints.last_key_value())
        else {
            return;
        };
        if self.step < last + self.stride(interval) {
            return;
        }
        self.checkpoints
            .insert(self.step, self.checkpoint(self.configuration()));
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            let mut keep = false;
            self.checkpoints.retain(|_, _| {
                keep = !keep;
                keep
            });
            self.interval = Some(interval * 2);
        }
    }

    /// Takes up to `most` steps, and no step past a pin. Gives how many it meant to take.
    fn go_on(
        &mut self,
        most: u64,
        echo: &mut Echo,
        may_read: &mut bool,
        lookout: &mut Lookout,
    ) -> (u64, Progress) {
        let next_pin = self.pins.range(self.step + 1..).next();
        let (most, progress) = match next_pin.map(|(at, pin)| (at - self.step, &pin.choice)) {
            Some((1, Some((_, step)))) => (
                1,
                Progress {
                    taken: 1,
                    last: step.clone(),
                    limit: None,
                },
            ),
            ahead => {
                let most = ahead.map_or(most, |(distance, choice)| {
                    most.min(distance - u64::from(choice.is_some()))
                });
                let input = self.engine.semantics.input;
                let typed = &mut self.typed;
                let remembers = self.interval.is_some();
                let mut feed = |parts: &mut [Term]| {
                    let Some(part) = input else { return Ok(false) };
                    if !*may_read || ahead.is_some() {
                        return Ok(false);
                    }
                    echo.catch_up(parts);
                    let numbers = echo.io.read();
                    *may_read = !numbers.is_empty();
                    for number in numbers {
                        parts[part].push(number.clone())?;
                        typed.extend(remembers.then_some(number));
                    }
                    Ok(*may_read)
                };
                let watch = lookout.watch.as_mut();
                let configuration = &mut self.configuration;
                let progress = self
                    .engine
                    .run_watched(configuration, most, &mut feed, watch);
                (most, progress)
            }
        };
        self.step += progress.taken;
        self.frontier = self.frontier.max(self.step);
        if progress.taken > 0 && self.pins.contains_key(&self.step) {
            self.restore(self.step);
            // The machine has not seen a step that was chosen, nor a state that was edited.
            if let (false, Some(watch)) = (lookout.is_alerted(), &mut lookout.watch) {
                let store = self.configuration.part(self.engine.semantics.store);
                watch.after_chain(&progress.last.rules, store);
            }
        }
        echo.catch_up(&self.configuration.0);
        self.keep_checkpoint();
        (most, progress)
    }

    /// Takes up to so many steps. Also gives the last one, if it has taken them all.
    pub fn travel(
        &mut self,
        steps: u64,
        io: &mut dyn Io,
        lookout: &mut Lookout,
    ) -> (Option<Step>, Stop) {
        let goal = self.step.saturating_add(steps);
        let mut echo = Echo::new(io, self.engine.semantics.output, &self.configuration.0);
        let mut last = None;
        let mut may_read = true;
        let mut reported = self.step;
        while self.step < goal {
            if let Err(limit) = limits::check_interrupt() {
                return (None, Stop::Limit(limit));
            }
            if self.step >= reported + STEPS_BETWEEN_REPORTS {
                reported = self.step;
                echo.io.reached(self.step);
            }
            let stride = self.stride(self.interval.unwrap_or(u64::MAX).min(LONGEST_STRIDE));
            let most = stride.min(goal - self.step);
            let (meant, progress) = self.go_on(most, &mut echo, &mut may_read, lookout);
            if progress.taken < meant && !lookout.is_alerted() {
                return (None, progress.limit.map_or(Stop::Halted, Stop::Limit));
            }
            last = (self.step == goal).then_some(progress.last);
            if let Some(stop) = lookout.stop_after(progress.taken, self) {
                return (last, stop);
            }
        }
        (last, Stop::Arrived)
    }

    pub fn advance(&mut self, steps: u64, io: &mut dyn Io, stops: &Stops) -> Stop {
        self.travel(steps, io, &mut Lookout::new(self, stops)).1
    }

    /// Takes one step and names it. It is `None` if no step was taken.
    pub fn advance_named(&mut self, io: &mut dyn Io, stops: &Stops) -> (Option<Step>, Stop) {
        self.travel(1, io, &mut Lookout::new(self, stops))
    }

    /// The index, among the possible steps, of the one that leads to `step`.
    pub fn choice_at(&self, step: u64) -> usize {
        self.pins
            .get(&step)
            .and_then(|pin| pin.choice.as_ref())
            .map_or(0, |(index, _)| *index)
    }

    /// The way down to the next redex, if there is one. A step that lacks only input has its redex too.
    pub fn next_redex(&self) -> Option<Vec<usize>> {
        if let Some((_, chosen)) = self
            .pins
            .get(&(self.step + 1))
            .and_then(|pin| pin.choice.as_ref())
        {
            return Some(chosen.redex(self.configuration.term()));
        }
        let input = self.engine.semantics.input;
        let mut pretend =
            |parts: &mut [Term]| input.map_or(Ok(false), |part| parts[part].push(Term::int(0)));
        let progress = self.engine.run(&mut self.configuration(), 1, &mut pretend);
        (progress.taken == 1).then(|| progress.last.redex(self.configuration.term()))
    }

    /// The latest step that changed this part of the state, and the part before and after it, if that step
    /// is recent enough to be found by replay.
    pub fn last_change(&self, part: usize) -> Option<(u64, Term, Term)> {
        let affordable = REPLAYED_LEVELS / u64::from(self.configuration.term().depth().max(16));
        for reach in [16, affordable] {
            let mut replay = self.at(self.step.saturating_sub(reach));
            let mut writes = Vec::new();
            while replay.step < self.step {
                let before = replay.configuration.0[part].clone();
                if replay.advance(1, &mut NoIo, &Stops::default()) != Stop::Arrived {
                    return None;
                }
                if !before.is_same(&replay.configuration.0[part]) {
                    writes.push((replay.step, before, replay.configuration.0[part].clone()));
                }
            }
            // A cell that is given the value that it had has not changed.
            let mut recent = writes.into_iter().rev().take(WRITES_COMPARED);
            if let Some(change) = recent.find(|(_, before, after)| before != after) {
                return Some(change);
            }
        }
        None
    }

    /// The derivation of the step that leads on from here.
    pub fn next_derivation(&self) -> Result<Option<Rc<Derivation>>, Limit> {
        self.derivation_of(self.step + 1, &self.configuration)
    }

    /// The derivation of the step that has this number, and that leads on from `before`.
    pub fn derivation_of(
        &self,
        step: u64,
        before: &Configuration,
    ) -> Result<Option<Rc<Derivation>>, Limit> {
        match self.choice_at(step) {
            0 => Ok(self.engine.next_step(before)?.derivation().cloned()),
            index => Ok(self.engine.steps(before)?.into_iter().nth(index)),
        }
    }

    fn drop_steps_ahead(&mut self) {
        self.typed.truncate(self.typed_by(self.step));
        self.pins.split_off(&(self.step + 1));
        self.checkpoints.split_off(&(self.step + 1));
        self.frontier = self.step;
    }

    /// Goes back to step 0, and forgets the steps ahead and the numbers that were typed for them.
    pub fn rewind(&mut self) {
        self.restore(0);
        self.drop_steps_ahead();
        let start = self.pins.get(&0).map(|pin| &pin.checkpoint);
        self.typed.truncate(start.map_or(0, |start| start.typed));
        // The first time, the numbers that are now forgotten were put back in the input.
        self.restore(0);
    }

    /// Makes the possible step number `index`, which `derivation` derives, the next one.
    pub fn choose(&mut self, index: usize, derivation: &Derivation) {
        self.drop_steps_ahead();
        let choice = Some((index, derivation.step(&self.engine)));
        self.pins.insert(
            self.step + 1,
            Pin {
                checkpoint: self.checkpoint(derivation.result()),
                choice,
                edited: false,
            },
        );
    }

    /// Puts another state in the present step.
    pub fn edit(&mut self, configuration: Configuration) {
        self.drop_steps_ahead();
        let choice = self.pins.remove(&self.step).and_then(|pin| pin.choice);
        self.pins.insert(
            self.step,
            Pin {
                checkpoint: self.checkpoint(configuration),
                choice,
                edited: true,
            },
        );
        self.restore(self.step);
    }

    pub fn landmarks(&self) -> impl Iterator<Item = Landmark> + '_ {
        self.pins.range(1..).map(|(&step, pin)| Landmark {
            step,
            choice: pin.choice.as_ref().map(|(index, _)| *index),
            edited: pin.edited.then(|| self.with_typed(step, &pin.checkpoint)),
        })
    }
}
