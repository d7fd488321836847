//! A run that can go to any of its steps. It keeps thinned checkpoints and replays from the nearest,
//! so its memory does not grow with the steps.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::machine::{Machine, Pause};
use super::{Derivation, Engine, Status, Step};
use crate::base::Limit;
use crate::language::{Configuration, RuleId};
use crate::term::{Key, Term};

const MOST_CHECKPOINTS: usize = 256;
const FIRST_INTERVAL: u64 = 1024;

/// The world outside a run.
pub trait Io {
    /// More integers for the input buffer; none if there will be no more for now.
    fn read(&mut self) -> Vec<Term>;
    fn print(&mut self, item: &Term);
}

pub struct NoIo;

impl Io for NoIo {
    fn read(&mut self) -> Vec<Term> {
        vec![]
    }

    fn print(&mut self, _: &Term) {}
}

#[derive(Clone, Debug, Default)]
pub struct Stops {
    pub rules: Vec<RuleId>,
    pub cells: Vec<Key>,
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
    machine: Machine,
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

impl Run {
    pub fn new(engine: &Rc<Engine>, start: &Configuration) -> Run {
        Run {
            engine: engine.clone(),
            machine: Machine::new(engine, start),
            step: 0,
            frontier: 0,
            checkpoints: BTreeMap::from([(0, Checkpoint { configuration: start.clone(), typed: 0 })]),
            interval: Some(FIRST_INTERVAL),
            pins: BTreeMap::new(),
            typed: vec![],
        }
    }

    /// Going back then replays from the start.
    pub fn without_checkpoints(self) -> Run {
        Run { interval: None, ..self }
    }

    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn frontier(&self) -> u64 {
        self.frontier
    }

    pub fn configuration(&self) -> Configuration {
        self.machine.configuration(&self.engine)
    }

    pub fn status(&self) -> Status {
        self.engine.status(&self.configuration())
    }

    /// A copy at step `step`, or as near to it as the run goes.
    pub fn at(&self, step: u64) -> Run {
        let mut copy = self.clone();
        copy.go_to(step, &mut NoIo);
        copy
    }

    pub fn go_to(&mut self, step: u64, io: &mut dyn Io) -> Stop {
        let pinned = self.pins.range(..=step).next_back().map(|(at, _)| *at);
        let nearest = self.checkpoints.range(..=step).next_back().map(|(at, _)| *at).max(pinned).unwrap_or(0);
        if step < self.step || nearest > self.step {
            self.restore(nearest);
        }
        match self.advance(step.min(self.frontier).saturating_sub(self.step), &mut NoIo, &Stops::default()) {
            Stop::Arrived => self.advance(step - self.step, io, &Stops::default()),
            stop => stop,
        }
    }

    /// The configuration of a checkpoint, with what was typed after it and before the next edit.
    fn with_typed(&self, step: u64, checkpoint: &Checkpoint) -> Configuration {
        let mut configuration = checkpoint.configuration.clone();
        let next_edit = self.pins.range(step + 1..).find(|(_, pin)| pin.edited);
        let until = next_edit.map_or(self.typed.len(), |(_, pin)| pin.checkpoint.typed);
        if let Some(part) = self.engine.semantics.input {
            // It fitted the buffer once, as it was read.
            self.typed[checkpoint.typed.min(until)..until]
                .iter()
                .for_each(|item| drop(configuration.0[part].push(item.clone())));
        }
        configuration
    }

    fn restore(&mut self, step: u64) {
        let Some(checkpoint) =
            self.pins.get(&step).map(|pin| &pin.checkpoint).or(self.checkpoints.get(&step))
        else {
            return;
        };
        self.machine = Machine::new(&self.engine, &self.with_typed(step, checkpoint));
        self.step = step;
    }

    fn checkpoint(&self, configuration: Configuration) -> Checkpoint {
        let next_edit = self.pins.range(self.step + 1..).find(|(_, pin)| pin.edited);
        Checkpoint {
            configuration,
            typed: next_edit.map_or(self.typed.len(), |(_, pin)| pin.checkpoint.typed),
        }
    }

    fn keep_checkpoint(&mut self) {
        let (Some(interval), Some((&last, _))) = (self.interval, self.checkpoints.last_key_value()) else {
            return;
        };
        // A checkpoint costs as much as the context is deep, so a deep one waits for more steps.
        if self.step < last + interval.max(8 * self.machine.depth() as u64) {
            return;
        }
        self.checkpoints.insert(self.step, self.checkpoint(self.configuration()));
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            let mut keep = false;
            self.checkpoints.retain(|_, _| {
                keep = !keep;
                keep
            });
            self.interval = Some(interval * 2);
        }
    }

    fn output_length(&self) -> usize {
        self.engine
            .semantics
            .output
            .and_then(|part| self.machine.part(part).as_seq())
            .map_or(0, |seq| seq.len())
    }

    fn watched(&self, stops: &Stops) -> Vec<Option<Term>> {
        let store = self.engine.semantics.store.map(|part| self.machine.part(part));
        stops.cells.iter().map(|key| store?.get(&key.term()).cloned()).collect()
    }

    pub fn advance(&mut self, steps: u64, io: &mut dyn Io, stops: &Stops) -> Stop {
        let goal = self.step.saturating_add(steps);
        let singly = !stops.rules.is_empty() || !stops.cells.is_empty();
        let mut more_input = true;
        while self.step < goal {
            let (printed, watched) = (self.output_length(), self.watched(stops));
            let next_pin =
                self.pins.range(self.step + 1..).next().map(|(at, pin)| (*at, pin.choice.is_some()));
            let stride = if singly { 1 } else { self.interval.unwrap_or(u64::MAX).min(goal - self.step) };
            let (taken, pause) = match next_pin {
                Some((at, true)) if at == self.step + 1 => (1, Ok(Pause::Arrived)),
                Some((at, chosen)) => {
                    self.machine.run(&self.engine, stride.min(at - u64::from(chosen) - self.step), false)
                }
                None => self.machine.run(&self.engine, stride, more_input),
            };
            self.step += taken;
            self.frontier = self.frontier.max(self.step);
            let hit = (singly && taken > 0).then(|| self.breakpoint(stops)).flatten();
            if taken > 0 && self.pins.contains_key(&self.step) {
                self.restore(self.step);
            }
            if let Some(output) =
                self.engine.semantics.output.and_then(|part| self.machine.part(part).as_seq())
            {
                (printed..output.len()).filter_map(|index| output.get(index)).for_each(|item| io.print(item));
            }
            self.keep_checkpoint();
            match pause {
                Err(limit) => return Stop::Limit(limit),
                Ok(Pause::Halted) => return Stop::Halted,
                Ok(Pause::NeedsInput) => match self.take_in(io.read()) {
                    Ok(any) => more_input = any,
                    Err(limit) => return Stop::Limit(limit),
                },
                Ok(Pause::Arrived | Pause::Printed) => {}
            }
            let changed = || {
                stops.cells.iter().zip(watched).zip(self.watched(stops)).find(|((_, old), new)| old != new)
            };
            if let Some(stop) =
                hit.map(Stop::Breakpoint).or_else(|| changed().map(|((key, _), _)| Stop::Changed(*key)))
            {
                return stop;
            }
        }
        Stop::Arrived
    }

    fn breakpoint(&self, stops: &Stops) -> Option<RuleId> {
        let is_stop = |rule: &RuleId| stops.rules.contains(rule);
        match self.pins.get(&self.step).and_then(|pin| pin.choice.as_ref()) {
            Some((_, step)) => step.rules.iter().copied().find(is_stop),
            None if stops.rules.is_empty() => None,
            None => self.machine.last_rules().find(is_stop),
        }
    }

    fn take_in(&mut self, numbers: Vec<Term>) -> Result<bool, Limit> {
        let Some(part) = self.engine.semantics.input else { return Ok(false) };
        for number in &numbers {
            self.machine.part_mut(part).push(number.clone())?;
            self.typed.push(number.clone());
        }
        Ok(!numbers.is_empty())
    }

    /// Takes one step and names it. It is `None` if no step was taken.
    pub fn advance_named(&mut self, io: &mut dyn Io, stops: &Stops) -> (Option<Step>, Stop) {
        let next = self.step + 1;
        // An edit replaces the machine, and with it the memory of the step.
        let pinned = self.pins.get(&next).map(|pin| match &pin.choice {
            Some((_, step)) => step.clone(),
            None => {
                let mut machine = self.machine.clone();
                let _ = machine.run(&self.engine, 1, false);
                machine.last_step()
            }
        });
        let stop = self.advance(1, io, stops);
        ((self.step == next).then(|| pinned.unwrap_or_else(|| self.machine.last_step())), stop)
    }

    /// The index, among the possible steps, of the one that leads to `step`.
    pub fn choice_at(&self, step: u64) -> usize {
        self.pins.get(&step).and_then(|pin| pin.choice.as_ref()).map_or(0, |(index, _)| *index)
    }

    /// The derivation of the step that leads on from here.
    pub fn next_derivation(&self) -> Result<Option<Rc<Derivation>>, Limit> {
        match self.choice_at(self.step + 1) {
            0 => Ok(self.engine.next_step(&self.configuration())?.derivation().cloned()),
            index => Ok(self.engine.steps(&self.configuration())?.into_iter().nth(index)),
        }
    }

    fn drop_steps_ahead(&mut self) {
        // What was typed after a later edit never reached this step's buffer.
        self.typed.truncate(self.checkpoint(Configuration(vec![])).typed);
        self.pins.split_off(&(self.step + 1));
        self.checkpoints.split_off(&(self.step + 1));
        self.frontier = self.step;
    }

    /// Takes the possible step number `index`, which `derivation` derives.
    pub fn choose(&mut self, index: usize, derivation: &Derivation) {
        self.drop_steps_ahead();
        let choice = Some((index, derivation.step(&self.engine)));
        self.pins.insert(
            self.step + 1,
            Pin { checkpoint: self.checkpoint(derivation.result()), choice, edited: false },
        );
    }

    /// Puts another state in the present step.
    pub fn edit(&mut self, configuration: Configuration) {
        self.drop_steps_ahead();
        let choice = self.pins.remove(&self.step).and_then(|pin| pin.choice);
        self.pins.insert(self.step, Pin { checkpoint: self.checkpoint(configuration), choice, edited: true });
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
