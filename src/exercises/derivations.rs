//! Grades a written derivation, node by node. A node earns its share only if it has no fault.

use std::ops::Range;

use super::conditions;
use super::inference::{NodeChecker, Wrong, holds, solver};
use super::linking::linked_by_rules;
use super::verdict::{Credit, Demands, Fault, FaultKind, Verdict};
use super::written::{Linking, NodeContent, SideCondition, WrittenNode, WrittenTree};
use crate::base::{Diagnostic, Grading, Message, Source};
use crate::engine::{Detail, Engine};
use crate::explain::tree::Proof;
use crate::grammar::Style;
use crate::language::{JudgmentRole, Statement};

pub struct TreeGrader<'a> {
    pub engine: &'a Engine,
    pub source: &'a Source,
    pub demands: Demands,
}

fn is_about_structure(fault: &Fault) -> bool {
    matches!(
        fault.kind,
        FaultKind::MissingPremise | FaultKind::SparePremise
    )
}

impl TreeGrader<'_> {
    /// The verdict on the reading of the tree that is most nearly right.
    pub fn grade(&self, readings: &[WrittenTree]) -> Verdict {
        let mut verdicts = Vec::new();
        for tree in readings {
            let verdict = self.grade_layout(tree);
            if verdict.is_correct() {
                return verdict;
            }
            verdicts.push(verdict);
        }
        let unreadable = |verdict: &Verdict| {
            verdict
                .faults
                .iter()
                .filter(|fault| !fault.kind.is_mistake())
                .count()
        };
        let best = verdicts
            .into_iter()
            .min_by_key(|verdict| (unreadable(verdict), verdict.faults.len()));
        best.unwrap_or_default()
    }

    /// The layout says which judgment is a premise of which. Where it may mislead, the rules are asked too.
    fn grade_layout(&self, tree: &WrittenTree) -> Verdict {
        let mut as_written = self.grade_tree(tree);
        if as_written.is_correct() {
            return as_written;
        }
        let Some(mut by_rules) =
            linked_by_rules(self.engine, tree).map(|tree| self.grade_tree(&tree))
        else {
            return as_written;
        };
        let doubt = || self.at(Grading::UnclearTree.into(), &tree.nodes[0].range);
        match tree.linking {
            Linking::Unstated | Linking::Drawn if by_rules.is_correct() => by_rules,
            Linking::Unstated => {
                by_rules
                    .doubts
                    .extend(by_rules.faults.iter().any(is_about_structure).then(doubt));
                by_rules
            }
            Linking::Drawn if by_rules.faults.len() < as_written.faults.len() => {
                by_rules.doubts.push(doubt());
                by_rules
            }
            Linking::Drawn | Linking::Stated => {
                as_written
                    .doubts
                    .extend((by_rules.faults.len() < as_written.faults.len()).then(doubt));
                as_written
            }
        }
    }

    fn at(&self, message: Message, range: &Range<usize>) -> Diagnostic {
        Diagnostic::new(message).label(self.source.span(range.clone()), Grading::Written)
    }

    fn fault(&self, node: &WrittenNode, kind: FaultKind, message: Message) -> Fault {
        let label = node.rule.as_ref().filter(|_| kind == FaultKind::WrongRule);
        Fault::new(
            kind,
            self.at(message, label.map_or(&node.range, |label| &label.range)),
        )
    }

    fn grade_tree(&self, tree: &WrittenTree) -> Verdict {
        let mut verdict = Verdict::default();
        let mut credit = Credit::default();
        let mut is_premise = vec![false; tree.nodes.len()];
        tree.nodes
            .iter()
            .flat_map(|node| &node.premises)
            .for_each(|&premise| is_premise[premise] = true);
        // A premise with the wrong context is blamed from its conclusion, and not again for what follows from that.
        let mut blamed = Vec::new();
        for (index, node) in tree.nodes.iter().enumerate() {
            if index > 0 && !is_premise[index] {
                verdict.faults.push(self.fault(
                    node,
                    FaultKind::Unreadable,
                    Grading::UnderNoBar.into(),
                ));
                continue;
            }
            let statement = match &node.content {
                NodeContent::Conditions => continue,
                NodeContent::Judgment(statement) => statement,
                NodeContent::Unreadable(fault) => {
                    let mut diagnostic = fault.diagnose(&self.engine.grammar);
                    if diagnostic
                        .position()
                        .is_none_or(|(line, _)| line != self.source.position(node.range.start).0)
                    {
                        diagnostic = self.at(diagnostic.message.clone(), &node.range);
                    }
                    verdict
                        .faults
                        .push(Fault::new(FaultKind::Unreadable, diagnostic));
                    credit.add(1, 0.0);
                    continue;
                }
            };
            let mut earned = self.check_conditions(tree, node, &mut verdict);
            match self.check_node(tree, node, statement) {
                _ if blamed.contains(&index) => earned = 0.0,
                None => {}
                Some((kind, message, Some(premise))) => {
                    blamed.push(premise);
                    verdict
                        .faults
                        .push(self.fault(&tree.nodes[premise], kind, message));
                }
                Some((kind, message, None)) => {
                    earned = earned.min(kind.credit());
                    verdict.faults.push(self.fault(node, kind, message));
                    verdict.doubt_unknown_rule(self.engine, self.source, node.rule.as_ref());
                }
            }
            credit.add(1, earned);
            verdict.steps_right += u64::from(earned == 1.0);
        }
        for range in &tree.broken_references {
            verdict.faults.push(Fault::new(
                FaultKind::Unreadable,
                self.at(Grading::BrokenReference.into(), range),
            ));
        }
        verdict.faults.sort_by_key(|fault| {
            fault
                .diagnostic
                .labels
                .first()
                .map(|label| label.range.start)
        });
        // A line that is referred to twice has been checked twice.
        verdict.faults.dedup_by(|one, other| {
            one.diagnostic.message == other.diagnostic.message
                && one.diagnostic.position() == other.diagnostic.position()
        });
        let written = tree
            .nodes
            .iter()
            .filter(|node| !matches!(node.content, NodeContent::Conditions))
            .count() as u64;
        let NodeContent::Judgment(root) = &tree.nodes[0].content else {
            return verdict.scored(credit.score(written));
        };
        let score = credit.score(size_of_derivation(self.engine, root).unwrap_or(written));
        if !verdict.is_correct() && holds(self.engine, root, usize::MAX) == Some(false) {
            return verdict.scored(score).with_wrong_ending();
        }
        verdict.scored(score)
    }

    /// What the conditions above the node and beside it let it earn.
    fn check_conditions(
        &self,
        tree: &WrittenTree,
        node: &WrittenNode,
        verdict: &mut Verdict,
    ) -> f64 {
        let above = node
            .premises
            .iter()
            .map(|&premise| &tree.nodes[premise])
            .filter(|premise| matches!(premise.content, NodeContent::Conditions));
        let mut earned = 1.0;
        for (place, is_above) in above.map(|premise| (premise, true)).chain([(node, false)]) {
            for condition in &place.conditions {
                let unread = self.at(Grading::UnreadableCondition.into(), &condition.range);
                let truth = conditions::truth(self.engine, condition);
                match truth.or_else(|| self.is_as_printed(node, condition).then_some(true)) {
                    Some(true) => continue,
                    Some(false) => verdict
                        .faults
                        .push(Fault::false_condition(self.source, condition)),
                    None if is_above => verdict
                        .faults
                        .push(Fault::new(FaultKind::Unreadable, unread)),
                    None => {
                        verdict.doubts.push(unread);
                        continue;
                    }
                }
                earned = 0.0;
            }
        }
        earned
    }

    /// Whether the condition is, sign for sign, one that smallstep writes above this judgment. That settles those
    /// that cannot be worked out alone, such as one over a repetition.
    fn is_as_printed(&self, node: &WrittenNode, condition: &SideCondition) -> bool {
        let NodeContent::Judgment(statement) = &node.content else {
            return false;
        };
        let outcome =
            solver(self.engine, Detail::DERIVATIONS).first(statement.judgment, &statement.inputs);
        let Some(proof) = outcome.ok().and_then(Proof::of) else {
            return false;
        };
        let squeezed = |text: &str| text.replace(char::is_whitespace, "");
        let written = squeezed(&self.source.text[condition.range.clone()]);
        [false, true].into_iter().any(|ascii| {
            let Ok(tree) = proof.tree(
                self.engine,
                Style {
                    ascii,
                    ..Style::WHOLE
                },
            ) else {
                return false;
            };
            let mut premises = tree.nodes[0]
                .premises
                .iter()
                .map(|&premise| &tree.nodes[premise]);
            premises
                .any(|premise| premise.rule.is_none() && squeezed(premise.text.as_str()) == written)
        })
    }

    fn check_node(
        &self,
        tree: &WrittenTree,
        node: &WrittenNode,
        statement: &Statement,
    ) -> Option<Wrong> {
        let mut premises = Vec::new();
        for &index in &node.premises {
            match &tree.nodes[index].content {
                NodeContent::Judgment(premise) => premises.push((index, premise.clone())),
                NodeContent::Conditions => {}
                // What cannot be read may have been the premise that is due, unless there is no such premise.
                NodeContent::Unreadable(_)
                    if holds(self.engine, statement, usize::MAX) == Some(true) =>
                {
                    return None;
                }
                NodeContent::Unreadable(_) => {
                    return Some((FaultKind::Unreadable, Grading::RestsOnUnread.into(), None));
                }
            }
        }
        let names = node.rule.as_ref().map_or(&[][..], |label| &label.names);
        let checker = NodeChecker {
            engine: self.engine,
        };
        let checked = checker.check(statement, &premises, names, self.demands.rules);
        match checked {
            Ok(ruling) => ruling.err(),
            Err(limit) => Some((FaultKind::Limit, limit.into(), None)),
        }
    }
}

/// The judgments in the derivation of what `question` asks, if it has one.
fn size_of_derivation(engine: &Engine, question: &Statement) -> Option<u64> {
    let outcome = solver(engine, Detail::DERIVATIONS)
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
