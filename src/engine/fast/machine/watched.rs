//! The machine's moves in a run that has stops. Each does what the plain move does, and tells the watch.

use super::{Machine, Place};
use crate::engine::fast::plan::{Action, Plan, Plans};
use crate::engine::fast::shortcut::Quick;
use crate::engine::fast::watch::Watch;
use crate::engine::solver::Derivation;
use crate::language::clause::Reach;
use crate::term::Term;

impl Machine<'_> {
    #[inline]
    fn watch(&mut self) -> &mut Watch {
        let watch = self.state.watch.as_mut();
        watch.expect("only a run with stops makes these moves")
    }

    pub(super) fn is_alerted(&self) -> bool {
        let watch = self.state.watch.as_ref();
        watch.is_some_and(|watch| watch.alert.is_some())
    }

    /// Pauses so that the run can look at its next step, unless it has just done that. Says whether it has paused.
    fn pause_for_a_look(&mut self) -> bool {
        let pauses = self.watch().raise_suspicion();
        if pauses {
            self.keep_fuel_for(0);
        }
        pauses
    }

    /// As `descend`, into the kid number `hole` of the term `at`.
    #[inline(never)]
    pub(super) fn descend_watched(
        &mut self,
        plan: &Plan,
        at: &Place,
        (hole, kid): (u8, &Term),
        stable: bool,
    ) -> Term {
        let way_on = self.watch().way_on_from(at.depth);
        if way_on.is_some_and(|index| index != usize::from(hole)) && self.pause_for_a_look() {
            return kid.clone();
        }
        let watch = self.watch();
        let outer = watch.congruence;
        if plan.reach != Reach::Frame {
            watch.congruence = outer.or(watch.breaks_at(plan.rule));
        }
        let result = self.descend(kid, at.depth + 1, stable);
        self.watch().congruence = outer;
        result
    }

    /// Tries a plan that is no congruence. The caller spends the fuel for the step.
    #[inline(never)]
    pub(super) fn apply_watched(
        &mut self,
        plan: &Plan,
        at: &Place,
        kids: &[&Term],
        spent: Plans,
    ) -> Option<Term> {
        // The solver may find its redex further down, so `take_watched` looks after that step.
        if let Action::Solve(_) = plan.action {
            return self.apply(plan, at, kids, spent);
        }
        let language = self.language;
        // Of a machine's code, the redex is the first instruction.
        let redex = if at.term.is_collection() {
            kids[0]
        } else {
            at.term
        };
        let callee = language.callee_of(redex.kind());
        let callee = callee.and_then(|index| kids.get(index).copied());
        let watch = self.watch();
        let is_outside = watch.way_on_from(at.depth).is_some();
        if (is_outside || watch.suspects(language, redex, callee)) && self.pause_for_a_look() {
            return None;
        }
        let kid = |index: u8| kids[usize::from(index)];
        let result = match plan.shortcut.apply(at.term, kid, &mut self.state) {
            Quick::Gives(result) => result,
            Quick::Fails => return None,
            Quick::Unsure => self.apply(plan, at, kids, spent)?,
        };
        let breakpoint = self.watch().breaks_at(plan.rule);
        if self.state.report_step(plan, breakpoint) {
            self.keep_fuel_for(1);
        }
        Some(result)
    }

    /// Puts in place the state after a step that the solver has found, unless the machine must pause first.
    pub(super) fn take_watched(&mut self, found: &Derivation, depth: usize) -> bool {
        let language = self.language;
        let step = found.step(language);
        let subject = found.subject();
        let redex = subject.at(&step.redex(subject)).unwrap_or(subject);
        let callee = language.callee_of(redex.kind());
        let callee = callee.and_then(|index| redex.kids().get(index));
        let watch = self.watch();
        let may_be_outside = watch.way_on_from(depth).is_some();
        if (may_be_outside || watch.suspects(language, redex, callee)) && self.pause_for_a_look() {
            return false;
        }
        self.state.slots[..found.outputs.len()].clone_from_slice(&found.outputs);
        let store = self.state.store.map(|part| &found.outputs[part]);
        if self.watch().after_chain(&step.rules, store) {
            self.keep_fuel_for(1);
        }
        true
    }
}
