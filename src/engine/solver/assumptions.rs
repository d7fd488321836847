//! Premises that are taken on trust, so that one node of a written derivation can be checked alone.

use super::outcome::{Outcome, Solution};
use super::unify::Unifier;
use super::{Attempt, Derivation, Failure};
use crate::language::clause::Goal;
use crate::language::{JudgmentId, JudgmentRole, Language, Statement};
use crate::term::{Signature, Term};

/// The type with the variables of its scheme numbered in order, since their letters make no difference.
fn renumbered(signature: &Signature, ty: &Term) -> Term {
    let mut seen = Vec::new();
    signature.rewrite(ty, &mut |part| {
        let variable = part.as_generic()?;
        seen.extend((!seen.contains(&variable)).then_some(variable));
        Some(Term::generic(
            seen.iter().position(|&known| known == variable)? as u32,
        ))
    })
}

fn agree(signature: &Signature, unifier: &mut Unifier, asked: &Term, assumed: &Term) -> bool {
    if asked.as_map().is_none() || !(asked.is_open() || assumed.is_open()) {
        return if asked.is_open() && signature.is_type(asked.kind()) {
            unifier.unify(signature, asked, assumed)
        } else {
            signature.alpha_equal(asked, assumed)
        };
    }
    asked.length() == assumed.length()
        && asked.entries().all(|(key, ty)| {
            assumed.get(&key.term()).is_some_and(|other| {
                let ty = renumbered(signature, &unifier.resolve(signature, ty));
                unifier.unify(signature, &ty, &renumbered(signature, other))
            })
        })
}

/// What the assumptions say of a judgment. No rule is tried.
pub(super) fn outcome(
    signature: &Signature,
    assumed: &[Statement],
    judgment: JudgmentId,
    inputs: &[Term],
    unifier: &Unifier,
) -> Outcome {
    let solution = |statement: &Statement| {
        let mut unifier = unifier.clone();
        let fits = statement.judgment == judgment
            && inputs
                .iter()
                .zip(&statement.inputs)
                .all(|(asked, assumed)| agree(signature, &mut unifier, asked, assumed));
        fits.then(|| Solution {
            outputs: statement.outputs.iter().cloned().collect(),
            unifier,
            derivation: None,
        })
    };
    let solutions: Vec<Solution> = assumed.iter().filter_map(solution).collect();
    let failure = solutions.is_empty().then(|| {
        Failure {
            judgment,
            inputs: inputs.into(),
            attempts: vec![],
        }
        .into()
    });
    Outcome { solutions, failure }
}

/// Whether it is a judgment, and not a side condition or a call.
fn is_judgment(language: &Language, goal: &Goal) -> bool {
    matches!(goal, Goal::Judgment { judgment, .. } if language.role_of_judgment(*judgment) != JudgmentRole::Function)
}

impl Derivation {
    /// How many of its premises are judgments.
    pub fn assumed_premises(&self, language: &Language) -> usize {
        let premises = &language.clause(self.clause).premises;
        self.premises
            .iter()
            .filter(|held| is_judgment(language, &premises[held.premise].goal))
            .count()
    }
}

impl Attempt {
    /// How many premises of its rule are judgments.
    pub fn due_premises(&self, language: &Language) -> usize {
        let premises = &language.clause(self.clause).premises;
        premises
            .iter()
            .filter(|premise| is_judgment(language, &premise.goal))
            .count()
    }
}
