//! Narrows down the rules that a search must try.

use super::branch::Branch;
use super::search::{Search, Solver, Subgoal};
use super::unify::Unifier;
use crate::language::clause::{ClauseId, Pattern, Reach};
use crate::language::{JudgmentId, Places};
use crate::term::Term;
use std::borrow::Cow;

impl<'a> Solver<'a> {
    pub(super) fn candidates(
        &self,
        judgment: JudgmentId,
        inputs: &[Term],
        unifier: &Unifier,
    ) -> &'a [ClauseId] {
        self.language
            .candidates(judgment, unifier.head(inputs.subject()).kind())
    }

    /// Whether a glance at the kids of a step's subject rules the clause out, as it does most.
    pub(super) fn has_other_heads(&self, clause: ClauseId, subject: &Term) -> bool {
        let clause = self.language.clause(clause);
        let (Pattern::Node(_, patterns), false) = (clause.inputs.subject(), clause.has_unknowns)
        else {
            return false;
        };
        patterns
            .iter()
            .zip(subject.kids())
            .any(|(pattern, kid)| match pattern {
                Pattern::Bind(_, sort) => !self.language.signature().is(kid, *sort),
                _ => pattern.head().is_some_and(|head| head != kid.kind()),
            })
    }

    /// The clauses that may prove a premise of `clause`.
    #[inline(never)]
    pub(super) fn clauses_for(
        &self,
        clause: ClauseId,
        subgoal: &Subgoal,
        branch: &Branch,
        search: &Search,
    ) -> Cow<'a, [ClauseId]> {
        let language = self.language;
        let clause = language.clause(clause);
        if clause.reach == Reach::Frame {
            return language
                .steps_in_context(subgoal.inputs.subject().kind())
                .into();
        }
        let all = self.candidates(subgoal.judgment, &subgoal.inputs, &branch.unifier);
        if subgoal.judgment != clause.judgment
            || !subgoal.inputs.subject().is_same(search.inputs.subject())
        {
            return all.into();
        }
        // A rule that asks about its own subject would call itself for ever, unless its result rules it out.
        let may_give = |&other: &ClauseId| {
            let mut results = subgoal.outputs.iter().zip(&language.clause(other).outputs);
            results.all(|(wanted, given)| {
                wanted
                    .head()
                    .zip(given.head())
                    .is_none_or(|(wanted, given)| wanted == given)
            })
        };
        all.iter().copied().filter(may_give).collect()
    }
}
