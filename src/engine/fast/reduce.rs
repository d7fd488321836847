//! The state of a running machine, and a whole plan carried out on it.

use smallvec::SmallVec;

use super::plan::{Edit, Plan, Reduction};
use super::watch::Watch;
use crate::base::{Limit, Span, limits};
use crate::engine::solver::Matcher;
use crate::language::clause::Expr;
use crate::term::{Origin, RuleId, Signature, Symbol, Term};

/// Called with the parts of the configuration when a rule lacks only input. Says whether it added any.
pub type Feed<'a> = &'a mut dyn FnMut(&mut [Term]) -> Result<bool, Limit>;

pub struct State<'a> {
    pub signature: &'a Signature,
    /// The parts of the configuration, and then scratch space.
    pub slots: Vec<Term>,
    /// The part that is the store, if there is one.
    pub store: Option<usize>,
    pub feed: Feed<'a>,
    /// `None` in a run with no stops.
    pub watch: Option<&'a mut Watch>,
}

/// The term that a rule is tried on.
pub struct Redex<'a> {
    pub kids: &'a [&'a Term],
    pub span: Span,
    /// How many terms lie around it.
    pub depth: usize,
}

impl State<'_> {
    /// Whether the conditions of a congruence hold.
    #[inline(never)]
    pub fn admits(&mut self, plan: &Plan, kids: &[&Term]) -> bool {
        let mut matcher = Matcher::new(self.signature, &mut self.slots);
        matcher.kids = kids;
        plan.conditions
            .iter()
            .all(|condition| matcher.holds(condition))
    }

    /// The value of `result`, if the rule applies. It builds everything before it changes anything, so
    /// that a failure leaves the state as it was.
    pub fn reduce(
        &mut self,
        plan: &Plan,
        reduction: &Reduction,
        result: &Expr,
        redex: Redex,
    ) -> Result<Option<Term>, Limit> {
        limits::check_interrupt()?;
        let mut matcher = Matcher::new(self.signature, &mut self.slots);
        matcher.kids = redex.kids;
        matcher.origin = Origin::Rule(plan.rule, redex.span);
        for (index, condition) in plan.conditions.iter().enumerate() {
            if let Some(reading) = plan.reading.filter(|reading| reading.condition == index) {
                let lacks = |parts: &[Term]| {
                    parts[reading.part]
                        .as_seq()
                        .is_some_and(|seq| seq.len() < reading.integers)
                };
                while lacks(matcher.slots) && (self.feed)(matcher.slots)? {}
            }
            if !matcher.holds(condition) {
                return matcher.limit.map_or(Ok(None), Err);
            }
        }
        let term = matcher
            .eval(result)
            .map(|term| term.within_depth_limit(redex.depth))
            .transpose()?;
        let term = match term {
            Some(term)
                if reduction.keeps_state() || change_state(reduction, &mut matcher).is_some() =>
            {
                Some(term)
            }
            _ => None,
        };
        let limit = matcher.limit.take();
        if term.is_some() && !matcher.bound_cells.is_empty() {
            let bound_cells = std::mem::take(&mut matcher.bound_cells);
            for (cell, name) in bound_cells {
                self.name_cell(&cell, name);
            }
        }
        limit.map_or(Ok(term), Err)
    }

    /// Records in the store that the location `cell` has been put in place of `name`.
    pub fn name_cell(&mut self, cell: &Term, name: Symbol) {
        let Some(store) = self.store else { return };
        self.slots[store].name_cell(cell, name);
        if let (Some(watch), Some(location)) = (&mut self.watch, cell.as_location()) {
            watch.follow_name(location, name, &self.slots[store]);
        }
    }

    /// Tells the watch of a step by this plan, and says whether the run must stop after it. `breakpoint` is
    /// the first rule of the step that has one.
    #[inline]
    pub fn report_step(&mut self, plan: &Plan, breakpoint: Option<RuleId>) -> bool {
        let store = self.store.filter(|_| plan.shortcut.may_change_state());
        let store = store.map(|part| &self.slots[part]);
        self.watch
            .as_mut()
            .is_some_and(|watch| watch.after_step(breakpoint, store))
    }
}

#[inline(never)]
fn change_state(reduction: &Reduction, matcher: &mut Matcher) -> Option<()> {
    let mut parts = SmallVec::<[Term; 3]>::new();
    for (_, expr) in &reduction.replaced {
        let part = matcher.eval(expr)?.within_depth_limit(0);
        parts.push(matcher.within_limits(part)?);
    }
    let done = match &reduction.in_place {
        Some((part, Edit::Set(key, value))) => {
            let key = matcher.eval(key)?;
            let value = matcher.eval(value)?;
            matcher.slots[*part].set(&key, value)
        }
        Some((part, Edit::Push(item))) => {
            let item = matcher.eval(item)?;
            matcher.slots[*part].push(item)
        }
        None => Ok(true),
    };
    if !matcher.within_limits(done)? {
        return None;
    }
    for ((part, _), new) in reduction.replaced.iter().zip(parts) {
        matcher.slots[*part] = new;
    }
    Some(())
}
