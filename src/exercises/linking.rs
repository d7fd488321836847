//! Finds the premises of each judgment by what its rule needs, where the layout does not say. This is backward
//! chaining, over the judgments that the student wrote.
//!
//! Take the list `⊢ 1 : int`, `⊢ 2 : int`, `⊢ 1 + 2 : int`. With no premises, T-OP+ fails for want of a type for
//! `1`, so the judgment about `1` is taken. It then fails for want of one for `2`, and that is taken too.

use super::inference::{NodeChecker, solver};
use super::written::{Linking, NodeContent, WrittenTree};
use crate::engine::{Cause, Detail, Engine};
use crate::language::{JudgmentId, Places, RuleId, Statement};
use crate::term::Term;

/// A larger tree is taken as it is laid out, since each node is compared with all the others.
const MOST_LINKED: usize = 300;
const MOST_PREMISES: usize = 24;

struct Linker<'a> {
    engine: &'a Engine,
    /// The judgments, each with its index in the tree.
    pool: Vec<(usize, &'a Statement)>,
    /// By node: the conclusion that first took it.
    taken_by: Vec<Option<usize>>,
    /// In a list, one line may serve for two premises that are alike.
    may_share: bool,
}

/// The same nodes with other premises. Conditions stay where they are. A judgment that no rule needs is left a
/// premise of nothing.
pub fn linked_by_rules(engine: &Engine, tree: &WrittenTree) -> Option<WrittenTree> {
    let mut linker = Linker {
        engine,
        pool: vec![],
        taken_by: vec![None; tree.nodes.len()],
        may_share: tree.linking == Linking::Unstated,
    };
    for (index, node) in tree.nodes.iter().enumerate() {
        match &node.content {
            NodeContent::Judgment(statement) => linker.pool.push((index, statement)),
            NodeContent::Conditions => {}
            NodeContent::Unreadable(_) if index == 0 || tree.linking != Linking::Unstated => {
                return None;
            }
            NodeContent::Unreadable(_) => {}
        }
    }
    if !(2..=MOST_LINKED).contains(&linker.pool.len()) || linker.pool[0].0 != 0 {
        return None;
    }
    let mut linked = tree.clone();
    let is_condition = |&node: &usize| matches!(tree.nodes[node].content, NodeContent::Conditions);
    linked
        .nodes
        .iter_mut()
        .for_each(|node| node.premises.retain(is_condition));
    let mut pending = vec![0];
    while let Some(node) = pending.pop() {
        let NodeContent::Judgment(statement) = &tree.nodes[node].content else {
            continue;
        };
        let named = tree.nodes[node]
            .rule
            .as_ref()
            .and_then(|label| engine.rule_named(label.names.first()?));
        for premise in linker.premises(node, statement, named, &linked) {
            linked.nodes[node].premises.push(premise);
            if linker.taken_by[premise].is_none() {
                linker.taken_by[premise] = Some(node);
                pending.insert(0, premise);
            }
        }
    }
    // In a list, a condition stands by itself. It is true or false wherever it is put.
    let is_placed = |node: &usize| tree.nodes.iter().any(|other| other.premises.contains(node));
    let loose = (1..tree.nodes.len())
        .filter(is_condition)
        .filter(|node| !is_placed(node));
    linked.nodes[0]
        .premises
        .extend(loose.filter(|_| linker.may_share));
    Some(linked)
}

/// Whether `lower` rests on `upper`, or is it.
fn rests_on(tree: &WrittenTree, lower: usize, upper: usize) -> bool {
    let mut seen = vec![false; tree.nodes.len()];
    let mut pending = vec![lower];
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            pending.extend(&tree.nodes[node].premises);
        }
    }
    seen[upper]
}

impl Linker<'_> {
    /// Those of the rule that fits, or else of the one that is named, or else of the one that gets furthest.
    fn premises(
        &self,
        node: usize,
        statement: &Statement,
        named: Option<RuleId>,
        so_far: &WrittenTree,
    ) -> Vec<usize> {
        let checker = NodeChecker {
            engine: self.engine,
        };
        let attempts = checker.candidates(statement).into_iter().map(|rule| {
            let premises = self.premises_for(rule, node, statement, so_far);
            let fits = matches!(checker.by_rule(rule, statement, &premises), Ok(Ok(())));
            ((fits, Some(rule) == named, premises.len()), premises)
        });
        let best = attempts.max_by_key(|(merit, _)| *merit);
        best.into_iter()
            .flat_map(|(_, premises)| premises)
            .map(|(index, _)| index)
            .collect()
    }

    fn premises_for(
        &self,
        rule: RuleId,
        node: usize,
        statement: &Statement,
        so_far: &WrittenTree,
    ) -> Vec<(usize, Statement)> {
        let signature = self.engine.signature();
        let mut premises: Vec<(usize, Statement)> = Vec::new();
        while premises.len() < MOST_PREMISES {
            let (goal, due) = self.lacking(rule, statement, &premises);
            let is_about_goal = |other: &Statement| match &goal {
                Some((judgment, inputs)) => {
                    *judgment == other.judgment
                        && (inputs.subject().is_open()
                            && signature.is_type(inputs.subject().kind())
                            || signature.alpha_equal(inputs.subject(), other.subject()))
                }
                // The rule has all that it needs, but two of its premises may be alike, and each is written.
                None => {
                    due > premises.len()
                        && premises.iter().any(|(_, known)| {
                            signature.all_alpha_equal(&known.inputs, &other.inputs)
                        })
                }
            };
            let is_used = |index: usize| {
                self.taken_by[index].is_some() || premises.iter().any(|(own, _)| *own == index)
            };
            let candidates = self.pool.iter().filter(|(index, other)| {
                is_about_goal(other)
                    && (self.may_share || !is_used(*index))
                    && !rests_on(so_far, *index, node)
            });
            let meets_goal = |other: &Statement| {
                let with_it = [&premises[..], &[(0, other.clone())]].concat();
                goal.is_none() || self.lacking(rule, statement, &with_it).0 != goal
            };
            let nearest = candidates.min_by_key(|(index, other)| {
                (!meets_goal(other), is_used(*index), index.abs_diff(node))
            });
            let Some(&(index, premise)) = nearest else {
                break;
            };
            let is_progress = meets_goal(premise);
            premises.push((index, premise.clone()));
            if !is_progress {
                break;
            }
        }
        premises
    }

    /// The next premise that the rule wants, if any, and else how many it has in all.
    fn lacking(
        &self,
        rule: RuleId,
        statement: &Statement,
        premises: &[(usize, Statement)],
    ) -> (Option<(JudgmentId, Vec<Term>)>, usize) {
        let engine = self.engine;
        let mut solver = solver(engine, Detail::EVERYTHING);
        solver.assume(
            premises
                .iter()
                .map(|(_, premise)| premise.clone())
                .collect(),
        );
        let clauses = engine
            .candidates(statement.judgment, statement.subject().kind())
            .iter();
        for &clause in clauses.filter(|&&clause| engine.named_rule(clause) == Some(rule)) {
            let Ok(outcome) = solver.by_clause(clause, &statement.inputs) else {
                continue;
            };
            if let Some(derivation) = outcome.derivation() {
                return (None, derivation.assumed_premises(engine));
            }
            if let Some(Cause::NoDerivation(goal)) = outcome
                .failure
                .as_ref()
                .and_then(|failure| Some(&failure.furthest()?.cause))
            {
                let inputs = goal.inputs.iter().map(|input| {
                    if input.as_map().is_some() && input.is_open() {
                        Term::default()
                    } else {
                        input.clone()
                    }
                });
                return (Some((goal.judgment, inputs.collect())), 0);
            }
        }
        (None, 0)
    }
}
