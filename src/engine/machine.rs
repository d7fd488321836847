//! Takes steps quickly. The evaluation context is a stack, so each step goes on from the last redex,
//! and the stack is also the chain of rule names.

use smallvec::SmallVec;

use super::eval::Env;
use super::plan::{Action, Edit, Plan, Plans, Reduction, SUBJECT};
use super::{Detail, Engine, Solver, Step};
use crate::base::{Limit, limits};
use crate::language::clause::Judgment;
use crate::language::{Configuration, RuleId};
use crate::term::{Kids, Origin, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It took the steps that were asked for.
    Arrived,
    /// The last step changed the output buffer.
    Printed,
    NeedsInput,
    Halted,
}

/// A term whose kid is being stepped. Its present kids lie on the machine's stack from `base` on.
#[derive(Clone)]
struct Frame {
    node: Term,
    base: u32,
    hole: u16,
    rule: RuleId,
    /// The plans whose holes took no step in the state that `clock` names.
    spent: Plans,
    same_hole: Plans,
    clock: u64,
}

#[derive(Clone)]
pub struct Machine {
    focus: Term,
    frames: Vec<Frame>,
    kids: Vec<Term>,
    registers: Vec<Term>,
    /// Counts the changes to the configuration.
    clock: u64,
    /// The outermost frame whose rule must be chosen anew after each step, or `usize::MAX`.
    unstable: usize,
    last_rule: RuleId,
    /// The rest of the last step, if the solver found it.
    solved: Option<Step>,
}

/// What came of trying a plan.
enum Tried {
    No,
    Reduced { term: Term, prints: bool },
    NeedsInput,
    Passed(Box<Limit>),
}

impl Machine {
    pub fn new(engine: &Engine, configuration: &Configuration) -> Machine {
        let mut registers = configuration.0.clone();
        registers.resize(engine.tables.registers, Term::default());
        let focus = std::mem::take(&mut registers[SUBJECT]);
        Machine {
            focus,
            frames: vec![],
            kids: vec![],
            registers,
            clock: 0,
            unstable: usize::MAX,
            last_rule: RuleId(0),
            solved: None,
        }
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn part(&self, part: usize) -> &Term {
        &self.registers[part]
    }

    pub fn part_mut(&mut self, part: usize) -> &mut Term {
        self.clock += 1;
        &mut self.registers[part]
    }

    pub fn configuration(&self, engine: &Engine) -> Configuration {
        let mut parts = self.registers[..engine.semantics.parts.len()].to_vec();
        let mut end = self.kids.len();
        parts[0] = self.frames.iter().rev().fold(self.focus.clone(), |inner, frame| {
            let mut kids = Kids::from(&self.kids[frame.base as usize..end]);
            (kids[usize::from(frame.hole)], end) = (inner, frame.base as usize);
            engine.signature().build(frame.node.kind(), kids, frame.node.origin())
        });
        Configuration(parts)
    }

    /// The rules of the step just taken, from the root.
    pub fn last_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        let last = self.solved.as_ref().map_or(std::slice::from_ref(&self.last_rule), |step| &step.rules);
        self.frames.iter().map(|frame| frame.rule).chain(last.iter().copied())
    }

    pub fn last_step(&self) -> Step {
        let below = self.solved.iter().flat_map(|step| step.path.iter().copied());
        let path = self.frames.iter().map(|frame| usize::from(frame.hole)).chain(below);
        Step { rules: self.last_rules().collect(), path: path.collect() }
    }

    /// Takes up to `most` steps, and says how many. A step that would pass a limit is not taken.
    /// With `more_input`, a rule that lacks only input pauses the machine instead of failing.
    pub fn run(&mut self, engine: &Engine, most: u64, more_input: bool) -> (u64, Result<Pause, Limit>) {
        for taken in 0..most {
            match limits::check_interrupt().and_then(|()| self.step(engine, more_input)) {
                Ok(Pause::Arrived) => {}
                Ok(Pause::Printed) => return (taken + 1, Ok(Pause::Printed)),
                other => return (taken, other),
            }
        }
        (most, Ok(Pause::Arrived))
    }

    /// Pops the top frame, whose hole is already filled, and makes its term the focus.
    #[inline(never)]
    fn close_frame(&mut self, engine: &Engine) {
        if let Some(frame) = self.frames.pop() {
            let kids = self.kids.drain(frame.base as usize..).collect();
            self.focus = engine.signature().build(frame.node.kind(), kids, frame.node.origin());
        }
    }

    #[inline]
    fn fill_hole(&mut self) -> Option<&mut Frame> {
        let frame = self.frames.last_mut()?;
        std::mem::swap(&mut self.kids[frame.base as usize + usize::from(frame.hole)], &mut self.focus);
        Some(frame)
    }

    #[inline(always)]
    fn step(&mut self, engine: &Engine, more_input: bool) -> Result<Pause, Limit> {
        let (tables, signature) = (&engine.tables, engine.signature());
        while self.frames.len() > self.unstable {
            self.fill_hole();
            self.close_frame(engine);
        }
        self.unstable = usize::MAX;
        // Whether the term at hand is the top frame with its hole filled, and not the focus.
        let mut reopened = false;
        'search: loop {
            let (node, kids, spent) = match self.frames.last() {
                Some(frame) if reopened => (&frame.node, &self.kids[frame.base as usize..], frame.spent),
                _ => (&self.focus, self.focus.kids(), 0),
            };
            let dispatch = &tables.dispatch[node.kind().index()];
            let mut plans = dispatch.select(kids) & !spent;
            if plans != 0 && !reopened && signature.sorts(node).meets(tables.normal) {
                plans = 0;
            }
            while plans != 0 {
                let plan = &dispatch.plans[plans.trailing_zeros() as usize];
                plans &= plans - 1;
                if plan.needs_subject {
                    self.registers[SUBJECT] = if reopened {
                        signature.build(node.kind(), kids.into(), node.origin())
                    } else {
                        node.clone()
                    };
                }
                let mut env = Env::new(signature, &mut self.registers);
                env.kids = kids;
                let depth = self.frames.len() - usize::from(reopened);
                let tried = match (
                    plan.conditions.iter().position(|condition| !env.holds(condition)),
                    &plan.action,
                ) {
                    (Some(failed), _) => refusal(engine, plan, failed, more_input, &mut env),
                    (None, &Action::Descend { hole, same_hole, stable }) => {
                        self.descend(reopened, plan.rule, hole, same_hole);
                        if !stable {
                            self.unstable = self.unstable.min(depth);
                        }
                        reopened = false;
                        continue 'search;
                    }
                    (None, Action::Reduce(reduction)) => {
                        env.origin = Origin { span: node.span(), rule: Some(plan.rule.0) };
                        self.solved = None;
                        reduce(reduction, &mut env, depth)
                    }
                    (None, Action::Solve(clause)) => {
                        solve(engine, *clause, more_input, env.slots, depth, &mut self.solved)
                    }
                };
                let stopped = match tried {
                    Tried::No => continue,
                    Tried::Reduced { term, prints } => {
                        if reopened && let Some(frame) = self.frames.pop() {
                            self.kids.truncate(frame.base as usize);
                        }
                        (self.focus, self.last_rule) = (term, plan.rule);
                        self.clock += 1;
                        return Ok(if prints { Pause::Printed } else { Pause::Arrived });
                    }
                    Tried::NeedsInput => Ok(Pause::NeedsInput),
                    Tried::Passed(limit) => Err(*limit),
                };
                if reopened {
                    self.close_frame(engine);
                }
                return stopped;
            }
            // The term at hand takes no step, so the one around it must.
            if reopened {
                self.close_frame(engine);
            }
            let clock = self.clock;
            let Some(frame) = self.fill_hole() else { return Ok(Pause::Halted) };
            frame.spent = frame.same_hole | if frame.clock == clock { frame.spent } else { 0 };
            if self.unstable >= self.frames.len() - 1 {
                self.unstable = usize::MAX;
            }
            reopened = true;
        }
    }

    #[inline(always)]
    fn descend(&mut self, reopened: bool, rule: RuleId, hole: usize, same_hole: Plans) {
        let (clock, base) = (self.clock, self.kids.len() as u32);
        match self.frames.last_mut() {
            Some(frame) if reopened => {
                (frame.hole, frame.rule, frame.same_hole, frame.clock) = (hole as u16, rule, same_hole, clock)
            }
            _ => {
                let node = std::mem::take(&mut self.focus);
                self.kids.extend_from_slice(node.kids());
                self.frames.push(Frame { node, base, hole: hole as u16, rule, spent: 0, same_hole, clock });
            }
        }
        self.fill_hole();
    }
}

/// Why the condition at `failed` did not hold.
#[inline]
fn refusal(engine: &Engine, plan: &Plan, failed: usize, more_input: bool, env: &mut Env) -> Tried {
    let buffered =
        || engine.semantics.input.and_then(|part| env.slots[part].as_seq()).map_or(0, |seq| seq.len());
    match plan.reading {
        Some((condition, needed)) if more_input && condition == failed && buffered() < needed => {
            Tried::NeedsInput
        }
        _ => undefined(env),
    }
}

#[inline]
fn undefined(env: &mut Env) -> Tried {
    env.limit.take().map_or(Tried::No, |limit| Tried::Passed(Box::new(limit)))
}

/// Builds everything before it changes anything, so that a failure leaves the state as it was.
#[inline(always)]
fn reduce(reduction: &Reduction, env: &mut Env, depth: usize) -> Tried {
    let Some(term) = env.eval(&reduction.term) else { return undefined(env) };
    if depth + term.depth() as usize > limits::DEPTH {
        return Tried::Passed(Box::new(Limit::Depth));
    }
    let changed = match &reduction.in_place {
        _ if !reduction.replaced.is_empty() => replace_parts(reduction, env),
        Some((part, edit)) => edit_part(*part, edit, env),
        None => Some(()),
    };
    changed.map_or_else(|| undefined(env), |()| Tried::Reduced { term, prints: reduction.prints })
}

#[inline(never)]
fn replace_parts(reduction: &Reduction, env: &mut Env) -> Option<()> {
    let parts: SmallVec<[Term; 3]> =
        reduction.replaced.iter().map(|(_, expr)| env.eval(expr)).collect::<Option<_>>()?;
    if parts.iter().any(|part| part.depth() as usize > limits::DEPTH) {
        env.limit = Some(Limit::Depth);
        return None;
    }
    if let Some((part, edit)) = &reduction.in_place {
        edit_part(*part, edit, env)?;
    }
    reduction.replaced.iter().zip(parts).for_each(|((part, _), new)| env.slots[*part] = new);
    Some(())
}

#[inline]
fn edit_part(part: usize, edit: &Edit, env: &mut Env) -> Option<()> {
    let done = match edit {
        Edit::Set(key, value) => {
            let (key, value) = (env.eval(key)?, env.eval(value)?);
            env.slots[part].set(&key, value)
        }
        Edit::Push(item) => {
            let item = env.eval(item)?;
            env.slots[part].push(item)
        }
    };
    done.map_err(|limit| env.limit = Some(limit)).ok()?.then_some(())
}

#[inline(never)]
fn solve(
    engine: &Engine,
    clause: Option<usize>,
    more_input: bool,
    registers: &mut [Term],
    depth: usize,
    solved: &mut Option<Step>,
) -> Tried {
    let parts = &mut registers[..engine.semantics.parts.len()];
    let mut solver = Solver::new(engine, Detail::DERIVATIONS);
    let outcome = match clause {
        Some(clause) => solver.by_clause(clause, parts),
        None => solver.first(Judgment::Step, parts),
    };
    match outcome.map(|outcome| outcome.derivation().cloned()) {
        Err(limit) => Tried::Passed(Box::new(limit)),
        Ok(None) if more_input && solver.wanted_input => Tried::NeedsInput,
        Ok(None) => Tried::No,
        Ok(Some(found)) if depth + found.outputs[0].depth() as usize > limits::DEPTH => {
            Tried::Passed(Box::new(Limit::Depth))
        }
        Ok(Some(found)) => {
            let prints =
                engine.semantics.output.is_some_and(|part| !parts[part].is_same(&found.outputs[part]));
            parts.clone_from_slice(&found.outputs);
            *solved = Some(found.step(engine));
            Tried::Reduced { term: std::mem::take(&mut parts[SUBJECT]), prints }
        }
    }
}
