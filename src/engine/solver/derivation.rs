//! What the solver finds: a derivation, or how far each rule got.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Mismatch, Unifier};
use crate::base::deeper;
use crate::language::clause::{ClauseId, Goal};
use crate::language::{Configuration, JudgmentId, Language, Places};
use crate::term::{RuleId, Term};

pub type Terms = SmallVec<[Term; 2]>;

#[derive(Debug)]
pub struct Derivation {
    pub clause: ClauseId,
    pub inputs: Terms,
    pub outputs: Terms,
    pub slots: Vec<Term>,
    pub premises: Vec<Held>,
}

/// A premise that has been met. One under `...` is met once for each element.
#[derive(Clone, Debug)]
pub struct Held {
    /// Its index among those of the clause.
    pub premise: usize,
    /// A side condition has none.
    pub derivation: Option<Rc<Derivation>>,
}

#[derive(Debug)]
pub struct Failure {
    pub judgment: JudgmentId,
    pub inputs: Terms,
    /// One for each clause with the subject's head, in file order.
    pub attempts: Vec<Attempt>,
}

#[derive(Debug)]
pub struct Attempt {
    pub clause: ClauseId,
    pub slots: Vec<Term>,
    pub unifier: Unifier,
    pub premises: Vec<Held>,
    /// The index of the premise that failed.
    pub failed: usize,
    pub cause: Cause,
}

#[derive(Debug)]
pub enum Cause {
    /// The conclusion does not match, in the input at this place.
    Conclusion {
        place: usize,
        mismatch: Mismatch,
    },
    /// It would match, with more in the input buffer.
    Input,
    /// A side condition is false, or something is undefined.
    Condition,
    NoDerivation(Rc<Failure>),
    /// The premise has a derivation, with another result than the rule wants.
    OtherResult {
        found: Terms,
        derivation: Option<Rc<Derivation>>,
    },
}

/// One step of a run, by name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    /// From the root of the derivation to the axiom.
    pub rules: Vec<RuleId>,
    /// The way down to the subterm that was rewritten.
    pub path: Vec<usize>,
}

impl Step {
    /// The way down to what `term` has for its redex: of a machine's code, only the first instruction.
    pub fn redex(&self, term: &Term) -> Vec<usize> {
        let is_code = term
            .at(&self.path)
            .is_some_and(|subject| subject.items().next().is_some());
        self.path
            .iter()
            .copied()
            .chain(is_code.then_some(0))
            .collect()
    }
}

impl Drop for Derivation {
    fn drop(&mut self) {
        if !self.premises.is_empty() {
            deeper(|| self.premises.clear());
        }
    }
}

impl Drop for Failure {
    fn drop(&mut self) {
        deeper(|| self.attempts.clear());
    }
}

impl Derivation {
    pub fn subject(&self) -> &Term {
        self.inputs.subject()
    }
    pub fn result(&self) -> Configuration {
        Configuration(self.outputs.to_vec())
    }

    /// This derivation and all within it, each before its premises.
    pub fn nodes(&self) -> impl Iterator<Item = &Derivation> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(
                node.premises
                    .iter()
                    .rev()
                    .filter_map(|held| held.derivation.as_deref()),
            );
            Some(node)
        })
    }

    /// The one premise that is a step, and where its subject lies in this one's.
    fn inner_step(&self, language: &Language) -> Option<(Vec<usize>, &Derivation)> {
        let clause = language.clause(self.clause);
        let mut inner =
            self.premises
                .iter()
                .filter_map(|held| match &clause.premises[held.premise].goal {
                    Goal::Judgment {
                        judgment: JudgmentId::STEP,
                        inputs,
                        ..
                    } => Some((
                        clause.path_to_subject(inputs, &self.slots),
                        held.derivation.as_deref(),
                    )),
                    _ => None,
                });
        let (path, derivation) = inner.next()?;
        if inner.next().is_some() {
            return None;
        }
        Some((path?, derivation?))
    }

    /// The congruences from the root down, and last the node that rewrites the redex. Each comes with the
    /// way from its subject down to that of the next, or to the redex.
    pub fn tower(&self, language: &Language) -> Vec<(Vec<usize>, &Derivation)> {
        let mut tower = Vec::new();
        let mut node = self;
        while let Some((path, inner)) = node.inner_step(language) {
            tower.push((path, node));
            node = inner;
        }
        let context = language.clause(node.clause).context();
        let path = context.and_then(|slot| language.signature().path_to_hole(&node.slots[slot]));
        tower.push((path.unwrap_or_default(), node));
        tower
    }

    /// For a step in an evaluation context that is not empty: the way down to the hole, and the node of the rule.
    pub fn in_context(&self, language: &Language) -> Option<(Vec<usize>, &Derivation)> {
        let mut path = Vec::new();
        let mut node = self;
        while language.named_rule(node.clause).is_none() {
            let (down, inner) = node.inner_step(language)?;
            path.extend(down);
            node = inner;
        }
        if let Some(slot) = language.clause(node.clause).context() {
            path.extend(language.signature().path_to_hole(&node.slots[slot])?);
        }
        (!path.is_empty()).then_some((path, node))
    }

    pub fn step(&self, language: &Language) -> Step {
        let steps = self
            .nodes()
            .filter(|node| language.clause(node.clause).judgment == JudgmentId::STEP);
        let rules = steps.filter_map(|node| language.named_rule(node.clause));
        Step {
            rules: rules.collect(),
            path: self
                .tower(language)
                .into_iter()
                .flat_map(|(path, _)| path)
                .collect(),
        }
    }
}

impl Attempt {
    /// How far it got; the furthest attempt is the one to report.
    pub fn progress(&self) -> usize {
        match self.cause {
            Cause::Conclusion { .. } => 0,
            Cause::Input | Cause::Condition | Cause::NoDerivation(_) => 2 * self.premises.len() + 1,
            Cause::OtherResult { .. } => 2 * self.premises.len() + 2,
        }
    }
}

impl Failure {
    pub fn subject(&self) -> &Term {
        self.inputs.subject()
    }
    pub fn furthest(&self) -> Option<&Attempt> {
        self.attempts
            .iter()
            .rev()
            .max_by_key(|attempt| attempt.progress())
    }

    /// From this failure down to the one that caused it, by the furthest attempt at each.
    pub fn trail(&self) -> Vec<&Failure> {
        let mut trail = vec![self];
        while let Some(Attempt {
            cause: Cause::NoDerivation(inner),
            ..
        }) = trail[trail.len() - 1].furthest()
        {
            trail.push(inner);
        }
        trail
    }
}
