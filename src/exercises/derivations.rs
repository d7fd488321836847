//! Grades a written derivation. Each node is held to its rule and to the premises that are written above it,
//! so a slip is blamed once and not again at each node below.

use std::rc::Rc;

use super::alike::alike;
use super::conditions;
use super::traces::QUOTED;
use super::verdict::{Credit, Demands, Fault, FaultKind, Verdict};
use super::written::{Node, Scope, TYPE_VARIABLES, Written};
use crate::base::{Diagnostic, Grading, Limit, Message};
use crate::engine::{Attempt, Cause, Detail, Engine, Failure, Solver, Unifier};
use crate::explain::needs;
use crate::language::{
    Brackets, Configuration, JudgmentId, JudgmentRole, Places, RuleId, Statement,
};
use crate::term::{Symbol, Term};

/// A derivation with more nodes than this was not written by hand.
const MOST_NODES: usize = 5000;

pub struct TreeGrader<'a> {
    pub engine: &'a Rc<Engine>,
    pub written: &'a Written<'a>,
    pub scope: &'a Scope,
    pub nodes: &'a [Node],
    pub demands: Demands,
}

enum Reading {
    Judgment(Statement),
    Condition,
    Unreadable(Diagnostic),
}

/// A mistake, and the premise that has it if it is not the node itself.
type Wrong = (FaultKind, Message, Option<usize>);

impl TreeGrader<'_> {
    /// The conclusion, if it can be read.
    pub fn root(&self, state: &Configuration) -> Option<Statement> {
        self.choices_of_parts()
            .iter()
            .find_map(|shown| match self.reading(0, state, shown) {
                Reading::Judgment(root) => Some(root),
                _ => None,
            })
    }

    /// A step's tree may leave out any part of the state. The whole state comes first.
    fn choices_of_parts(&self) -> Vec<Vec<usize>> {
        let parts = self.engine.semantics.parts.len().min(6) - 1;
        let is_step = !self
            .written
            .has_judgment(&self.written.node_text(&self.nodes[0]));
        let masks = (1..1usize << parts)
            .rev()
            .take(if is_step { usize::MAX } else { 1 });
        let choices: Vec<Vec<usize>> = masks
            .map(|mask| {
                (1..=parts)
                    .filter(|part| mask >> (parts - part) & 1 == 1)
                    .collect()
            })
            .collect();
        if choices.is_empty() {
            vec![vec![]]
        } else {
            choices
        }
    }

    pub fn grade(&self, state: &Configuration) -> Verdict {
        if self.nodes.len() > MOST_NODES {
            return Verdict::failing(self.fault(
                0,
                FaultKind::Limit,
                Grading::TooManyNodes { most: MOST_NODES }.into(),
            ));
        }
        let state = self.written.state_in_legend(state, self.scope);
        let mut best: Option<Verdict> = None;
        for shown in self.choices_of_parts() {
            let verdict = self.grade_with(&state, &shown);
            let unreadable = |verdict: &Verdict| {
                verdict
                    .faults
                    .iter()
                    .filter(|fault| fault.kind == FaultKind::Unreadable)
                    .count()
            };
            if verdict.is_correct() {
                return verdict;
            }
            best = best
                .into_iter()
                .chain([verdict])
                .min_by_key(|verdict| (unreadable(verdict), verdict.faults.len()));
        }
        best.unwrap_or_default()
    }

    fn reading(&self, index: usize, state: &Configuration, shown: &[usize]) -> Reading {
        let node = &self.nodes[index];
        let text = self.written.node_text(node);
        if node.is_stray {
            return Reading::Unreadable(Grading::UnderNoBar.into());
        }
        let is_judgment = index == 0
            || node.rule.is_some()
            || !node.premises.is_empty()
            || self.written.has_judgment(&text)
            || (self.written.has_step(&node.range()) && !text.contains(" = "));
        match self.written.statement(&text, self.scope, state, shown) {
            Ok(statement)
                if statement.outputs.iter().all(Term::is_set)
                    && (is_judgment
                        || self.engine.role_of_judgment(statement.judgment)
                            != JudgmentRole::Step) =>
            {
                Reading::Judgment(statement)
            }
            Ok(_) if is_judgment => Reading::Unreadable(Grading::ResultLeftOpen.into()),
            Err(error) if is_judgment => Reading::Unreadable(error),
            _ => Reading::Condition,
        }
    }

    fn fault(&self, index: usize, kind: FaultKind, message: Message) -> Fault {
        let node = &self.nodes[index];
        let range = node
            .rule
            .as_ref()
            .filter(|_| kind == FaultKind::WrongRule)
            .map_or(node.range(), |label| label.range.clone());
        Fault::new(
            kind,
            Diagnostic::new(message).label(self.written.source.span(range), Grading::Written),
        )
    }

    fn grade_with(&self, state: &Configuration, shown: &[usize]) -> Verdict {
        // A step's premise has the state of its conclusion, unless it writes another.
        let mut states = vec![state.clone(); self.nodes.len()];
        let mut readings = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let reading = self.reading(index, &states[index], shown);
            if let Reading::Judgment(Statement {
                judgment: JudgmentId::STEP,
                inputs,
                ..
            }) = &reading
            {
                node.premises
                    .iter()
                    .for_each(|&premise| states[premise] = Configuration(inputs.clone()));
            }
            readings.push(reading);
        }

        let mut verdict = Verdict::default();
        let mut credit = Credit::default();
        // A premise with the wrong context is blamed from its conclusion, and not again for what follows from that.
        let mut blamed = Vec::new();
        for (index, reading) in readings.iter().enumerate() {
            let checked = match reading {
                Reading::Condition => continue,
                _ if blamed.contains(&index) => {
                    credit.add(1, 0.0);
                    continue;
                }
                Reading::Unreadable(error) => {
                    Err((FaultKind::Unreadable, error.message.clone(), None))
                }
                Reading::Judgment(statement) => {
                    match self.node(&self.nodes[index], statement, &readings) {
                        Ok(checked) => checked,
                        Err(limit) => Err((FaultKind::Limit, limit.into(), None)),
                    }
                }
            };
            match checked {
                Ok(()) => {
                    credit.add(1, 1.0);
                    verdict.steps_right += 1;
                }
                Err((kind, message, premise)) => {
                    credit.add(
                        1,
                        if premise.is_some() {
                            1.0
                        } else {
                            kind.credit()
                        },
                    );
                    blamed.extend(premise);
                    verdict
                        .faults
                        .push(self.fault(premise.unwrap_or(index), kind, message));
                }
            }
        }
        verdict
            .faults
            .sort_by_key(|fault| fault.diagnostic.position());
        let written = readings
            .iter()
            .filter(|reading| !matches!(reading, Reading::Condition))
            .count() as u64;
        let due = match &readings[0] {
            Reading::Judgment(root) => size_of_derivation(self.engine, root),
            _ => None,
        };
        Verdict {
            score: credit.score(due.unwrap_or(written)),
            ..verdict
        }
    }

    fn node(
        &self,
        node: &Node,
        statement: &Statement,
        readings: &[Reading],
    ) -> Result<Result<(), Wrong>, Limit> {
        let engine = self.engine;
        let mut premises = Vec::new();
        for &index in &node.premises {
            match &readings[index] {
                Reading::Judgment(premise) => premises.push((index, premise.clone())),
                // What cannot be read may have been the premise that is due.
                Reading::Unreadable(_) => return Ok(Ok(())),
                Reading::Condition => {
                    let text = self.written.node_text(&self.nodes[index]);
                    if conditions::is_false(engine, &text, statement) {
                        return Ok(Err((
                            FaultKind::FalseCondition,
                            Grading::ConditionIsFalse { condition: text }.into(),
                            Some(index),
                        )));
                    }
                }
            }
        }
        let mut candidates: Vec<RuleId> = engine
            .candidates(statement.judgment, statement.subject().kind())
            .iter()
            .filter_map(|&clause| engine.named_rule(clause))
            .collect();
        if statement.judgment == JudgmentId::STEP && engine.has_frames() {
            candidates = engine.rules_of(JudgmentId::STEP).collect();
        }
        candidates.dedup();
        let mut tried = Vec::new();
        for rule in candidates {
            tried.push((rule, self.by_rule(rule, statement, &premises)?));
        }
        let name = node.rule.as_ref().and_then(|label| label.names.first());
        let named = name.and_then(|name| engine.rule_named(name));
        let mut fitting = tried
            .iter()
            .filter(|(_, outcome)| outcome.is_ok())
            .map(|(rule, _)| *rule);
        if fitting.clone().any(|rule| Some(rule) == named) {
            return Ok(Ok(()));
        }
        Ok(match (fitting.next(), name) {
            (Some(_), None) if !self.demands.rules => Ok(()),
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

    fn by_rule(
        &self,
        rule: RuleId,
        statement: &Statement,
        premises: &[(usize, Statement)],
    ) -> Result<Result<(), Wrong>, Limit> {
        let engine = self.engine;
        let name = engine.rule(rule).name.to_string();
        let mut wrong = (FaultKind::WrongTerm, Grading::NoRuleConcludes.into(), None);
        let mut solver = Solver::new(engine, Detail::EVERYTHING);
        for _ in 0..TYPE_VARIABLES {
            solver.fresh();
        }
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

    /// The written type variables must stay apart: a node may not take `'a` for `int`.
    fn has_outputs(&self, statement: &Statement, due: &[Term], unifier: &Unifier) -> bool {
        let engine = self.engine;
        if statement.judgment == JudgmentId::STEP {
            let [before, due, written] = [&statement.inputs, due, &statement.outputs]
                .map(|parts| Configuration(parts.to_vec()));
            return alike(engine, &before, &due, &written, before.0.len());
        }
        let mut unifier = unifier.clone();
        let fits = statement
            .outputs
            .iter()
            .zip(due)
            .all(|(written, due)| unifier.unify(engine.signature(), written, due));
        fits && (1..=TYPE_VARIABLES)
            .map(Term::unknown)
            .all(|variable| *unifier.head(&variable) == variable)
    }

    fn text(&self, statement: &Statement) -> String {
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

/// The judgments in the derivation of what `question` asks, if it has one.
pub fn size_of_derivation(engine: &Engine, question: &Statement) -> Option<u64> {
    let outcome = Solver::new(engine, Detail::DERIVATIONS)
        .first(question.judgment, &question.inputs)
        .ok()?;
    let is_shown = |clause| {
        engine
            .named_rule(clause)
            .is_some_and(|rule| engine.role_of(rule) != JudgmentRole::Function)
    };
    Some(
        outcome
            .derivation()?
            .nodes()
            .filter(|node| is_shown(node.clause))
            .count() as u64,
    )
}
