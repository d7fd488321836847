//! Checks one node of a written derivation: whether a rule gives its judgment from the premises written above it.
//!
//! The solver takes those premises on trust. So if `⊢ true : int` stands above `⊢ true + 1 : int`, the sum is right
//! by T-OP+, and only the premise is wrong. A slip is blamed once, and not again at each node below it.

use super::alike::alike;
use super::traces::QUOTED;
use super::verdict::FaultKind;
use super::written::TYPE_VARIABLES;
use crate::base::{Grading, Limit, Message};
use crate::engine::{Attempt, Cause, Detail, Engine, Failure, Solver, Unifier};
use crate::explain::needs;
use crate::language::{
    Brackets, Configuration, JudgmentId, JudgmentRole, Places, RuleId, Statement, context_doc,
};
use crate::term::{Symbol, Term};

/// A mistake, and the premise that has it if it is not the node itself.
pub type Wrong = (FaultKind, Message, Option<usize>);

pub struct NodeChecker<'a> {
    pub engine: &'a Engine,
}

/// A solver whose unknowns are none of the student's.
pub fn solver(engine: &Engine, detail: Detail) -> Solver<'_> {
    let mut solver = Solver::new(engine, detail);
    for _ in 0..TYPE_VARIABLES {
        solver.fresh();
    }
    solver
}

/// Whether the judgment has a derivation, whatever the student gave for one. Of the result of a step, only so many
/// leading `parts` are compared. It is `None` if the search meets a limit.
pub fn holds(engine: &Engine, statement: &Statement, parts: usize) -> Option<bool> {
    let outcome = solver(engine, Detail::RESULTS)
        .all(statement.judgment, &statement.inputs)
        .ok()?;
    let mut solutions = outcome.solutions.iter();
    Some(solutions.any(|solution| {
        let mut claimed = statement.clone();
        if statement.judgment == JudgmentId::STEP && parts < claimed.outputs.len() {
            claimed.outputs[parts..].clone_from_slice(&solution.outputs[parts..]);
        }
        NodeChecker { engine }.has_outputs(&claimed, &solution.outputs, &solution.unifier)
    }))
}

impl NodeChecker<'_> {
    /// The rules whose conclusions have the form of the judgment.
    pub fn candidates(&self, statement: &Statement) -> Vec<RuleId> {
        let engine = self.engine;
        if statement.judgment == JudgmentId::STEP && engine.has_frames() {
            return engine.rules_of(JudgmentId::STEP).collect();
        }
        let clauses = engine.candidates(statement.judgment, statement.subject().kind());
        let mut rules: Vec<RuleId> = clauses
            .iter()
            .filter_map(|&clause| engine.named_rule(clause))
            .collect();
        rules.dedup();
        rules
    }

    /// `names` are the rules that the student gives for the node. Each premise comes with its index in the tree.
    pub fn check(
        &self,
        statement: &Statement,
        premises: &[(usize, Statement)],
        names: &[String],
        needs_name: bool,
    ) -> Result<Result<(), Wrong>, Limit> {
        let engine = self.engine;
        let mut tried = Vec::new();
        for rule in self.candidates(statement) {
            tried.push((rule, self.by_rule(rule, statement, premises)?));
        }
        let name = names.first();
        let named = name.and_then(|name| engine.rule_named(name));
        let mut fitting = tried
            .iter()
            .filter(|(_, outcome)| outcome.is_ok())
            .map(|(rule, _)| *rule);
        if names.len() == 1 && fitting.clone().any(|rule| Some(rule) == named) {
            return Ok(Ok(()));
        }
        Ok(match (fitting.next(), name) {
            (Some(_), None) if !needs_name => Ok(()),
            (Some(_), None) => Err((FaultKind::NoRules, Grading::RulesNotNamed.into(), None)),
            (Some(due), Some(_)) => Err((
                FaultKind::WrongRule,
                Grading::OtherRuleIsDue {
                    rule: engine.rule(due).name.to_string(),
                }
                .into(),
                None,
            )),
            (None, _) => {
                // The rule that was named tells the mistake best, and else the one that came nearest.
                let nearness = |(rule, outcome): &(RuleId, Result<(), Wrong>)| match outcome {
                    Err((FaultKind::WrongTerm, ..)) | Ok(()) => (false, false),
                    Err((kind, ..)) => (Some(*rule) == named, *kind != FaultKind::MissingPremise),
                };
                let no_rule = (FaultKind::WrongTerm, Grading::NoRuleConcludes.into(), None);
                match tried.into_iter().rev().max_by_key(nearness) {
                    Some((_, outcome)) => outcome,
                    None => Err(no_rule),
                }
            }
        })
    }

    pub fn by_rule(
        &self,
        rule: RuleId,
        statement: &Statement,
        premises: &[(usize, Statement)],
    ) -> Result<Result<(), Wrong>, Limit> {
        let engine = self.engine;
        let name = engine.rule(rule).name.to_string();
        let mut wrong = (FaultKind::WrongTerm, Grading::NoRuleConcludes.into(), None);
        let mut solver = solver(engine, Detail::EVERYTHING);
        let mut outcomes = Vec::new();
        if statement.judgment == JudgmentId::STEP && engine.has_frames() && premises.is_empty() {
            // A step under a context is written as one node, with none for the frames.
            let mut outcome = solver.all(JudgmentId::STEP, &statement.inputs)?;
            outcome.solutions.retain(|solution| {
                solution
                    .derivation
                    .as_ref()
                    .is_some_and(|step| step.step(engine).rules == [rule])
            });
            outcome.failure = None;
            outcomes.push(outcome);
        } else {
            solver.assume(
                premises
                    .iter()
                    .map(|(_, premise)| premise.clone())
                    .collect(),
            );
            for &clause in engine.candidates(statement.judgment, statement.subject().kind()) {
                if engine.named_rule(clause) == Some(rule) {
                    outcomes.push(solver.by_clause(clause, &statement.inputs)?);
                }
            }
        }
        for outcome in outcomes {
            for solution in &outcome.solutions {
                if let Some(lacking) = self.lacks_quantifier(&solution.unifier, premises, &name) {
                    wrong = lacking;
                    continue;
                }
                if !self.has_outputs(statement, &solution.outputs, &solution.unifier) {
                    let outputs = solution
                        .outputs
                        .iter()
                        .map(|output| solution.unifier.resolve(engine.signature(), output))
                        .collect();
                    let due = self.text(&Statement {
                        outputs,
                        ..statement.clone()
                    });
                    wrong = (
                        FaultKind::WrongResult,
                        Grading::RuleGives {
                            rule: name.clone(),
                            due,
                        }
                        .into(),
                        None,
                    );
                    continue;
                }
                let goals = solution
                    .derivation
                    .as_ref()
                    .map_or(0, |derivation| derivation.assumed_premises(engine));
                if goals > premises.len() {
                    return Ok(Err((
                        FaultKind::MissingPremise,
                        Grading::PremiseWrittenOnce { rule: name }.into(),
                        None,
                    )));
                }
                return Ok(match premises.get(goals) {
                    Some(_) => Err((
                        FaultKind::SparePremise,
                        Grading::SparePremise { rule: name }.into(),
                        None,
                    )),
                    None => Ok(()),
                });
            }
            if let Some(failure) = &outcome.failure
                && let Some(attempt) = failure.furthest().filter(|attempt| attempt.progress() > 0)
            {
                wrong = self.failed(name.clone(), attempt, failure, premises);
            }
        }
        Ok(Err(wrong))
    }

    /// A premise may have `f : 'a -> 'a` in its context where the rule puts a scheme. The solver has then taken
    /// the student's `'a` for the variable of that scheme.
    fn lacks_quantifier(
        &self,
        unifier: &Unifier,
        premises: &[(usize, Statement)],
        rule: &str,
    ) -> Option<Wrong> {
        let is_generalised =
            |part: &Term| part.as_unknown().is_some() && unifier.head(part).as_generic().is_some();
        premises.iter().find_map(|(index, premise)| {
            let context = &premise.inputs[self.engine.judgment(premise.judgment).context?];
            let (key, ty) = context
                .entries()
                .find(|(_, ty)| ty.subterms().any(is_generalised))?;
            let entry = Term::map(
                [(key, unifier.resolve(self.engine.signature(), ty))]
                    .into_iter()
                    .collect(),
            );
            let due = context_doc(&self.engine.printer(QUOTED), &entry).into_string();
            let message = Grading::MissingQuantifier {
                rule: rule.to_owned(),
                due,
            };
            Some((FaultKind::WrongContext, message.into(), Some(*index)))
        })
    }

    /// The written type variables must stay apart: a node may not take `'a` for `int`.
    fn has_outputs(&self, statement: &Statement, due: &[Term], unifier: &Unifier) -> bool {
        let engine = self.engine;
        if statement.judgment == JudgmentId::STEP {
            let [before, due, written] = [&statement.inputs, due, &statement.outputs]
                .map(|parts| Configuration(parts.to_vec()));
            return alike(engine, &before, &due, &written, before.0.len());
        }
        let mut unifier = unifier.clone();
        let fits = statement.outputs.iter().zip(due).all(|(written, due)| {
            engine.signature().alpha_equal(written, due)
                || unifier.unify(engine.signature(), written, due)
        });
        fits && (1..=TYPE_VARIABLES)
            .map(Term::unknown)
            .all(|variable| *unifier.head(&variable) == variable)
    }

    pub fn text(&self, statement: &Statement) -> String {
        statement
            .doc(self.engine, &self.engine.printer(QUOTED))
            .into_string()
            .trim()
            .to_owned()
    }

    fn failed(
        &self,
        rule: String,
        attempt: &Attempt,
        failure: &Failure,
        premises: &[(usize, Statement)],
    ) -> Wrong {
        let engine = self.engine;
        match &attempt.cause {
            Cause::NoDerivation(goal)
                if engine.role_of_judgment(goal.judgment) != JudgmentRole::Function =>
            {
                let due = self.text(&Statement {
                    judgment: goal.judgment,
                    inputs: goal
                        .inputs
                        .iter()
                        .map(|input| attempt.unifier.resolve(engine.signature(), input))
                        .collect(),
                    outputs: vec![
                        Term::meta(Symbol::new("?"));
                        engine.judgment(goal.judgment).outputs.len().min(1)
                    ]
                    .into_iter()
                    .chain(std::iter::repeat(Term::default()))
                    .take(engine.judgment(goal.judgment).outputs.len())
                    .collect(),
                    brackets: Brackets::With,
                });
                let is_about_it = |premise: &Statement| {
                    premise.judgment == goal.judgment
                        && goal.inputs.len() > 1
                        && premise.subject() == goal.inputs.subject()
                        && premise.inputs[..] != goal.inputs[..]
                };
                // With too few premises, one about the same term may well be right for another place.
                let are_enough = premises.len() >= attempt.due_premises(engine);
                match premises
                    .iter()
                    .rfind(|(_, premise)| are_enough && is_about_it(premise))
                {
                    Some((index, _))
                        if engine.role_of_judgment(goal.judgment) == JudgmentRole::Typing =>
                    {
                        (
                            FaultKind::WrongContext,
                            Grading::WrongContext { rule, due }.into(),
                            Some(*index),
                        )
                    }
                    Some((index, _)) => (
                        FaultKind::WrongContext,
                        Grading::WrongPremiseState { rule, due }.into(),
                        Some(*index),
                    ),
                    None => (
                        FaultKind::MissingPremise,
                        Grading::MissingPremise { rule, due }.into(),
                        None,
                    ),
                }
            }
            Cause::OtherResult { .. } => (
                FaultKind::WrongResult,
                needs::explain(engine, rule, attempt, failure, None).into(),
                None,
            ),
            _ => (
                FaultKind::FalseCondition,
                needs::explain(engine, rule, attempt, failure, None).into(),
                None,
            ),
        }
    }
}
