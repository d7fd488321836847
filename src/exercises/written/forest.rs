//! Joins the pieces of a derivation into trees, by following the references between them.
//!
//! A tree that is too wide is written in parts: a premise is `D1`, and `D1` is drawn elsewhere. A numbered list
//! does the same with `[T-IF, 1, 2, 2]`. Each reference is replaced by a copy of what it names. What is left
//! over beside a tree is kept with it, for the solver to place or for the teacher to see.

use std::ops::Range;

use super::Written;
use super::lexemes::{Lexeme, extent};
use super::notes::Notes;
use super::tree::{Linking, NodeDraft, NodeGroup};
use crate::term::Term;

/// A derivation with more nodes than this was not written by hand.
pub const MOST_NODES: usize = 5000;
/// Among more roots than this, none is compared with the others.
const MOST_COMPARED: usize = 300;

/// The nodes of one answer. The first is its conclusion.
pub struct TreeDraft {
    pub nodes: Vec<NodeDraft>,
    pub linking: Linking,
    /// The references that name nothing, or that go round in a circle.
    pub broken_references: Vec<Range<usize>>,
}

struct Forest<'a> {
    written: &'a Written<'a>,
    nodes: Vec<NodeDraft>,
    /// By node: the group that it was written in, and how that is linked.
    groups: Vec<(usize, Linking)>,
    /// By node: what it says, if it can be read.
    readings: Vec<Option<NodeSummary>>,
    /// The references that name nothing, each with its node.
    broken: Vec<(usize, Range<usize>)>,
}

struct NodeSummary {
    /// Its tokens, by which two writings of one judgment are known.
    text: String,
    subject: Term,
    has_rule: bool,
    references: Vec<(String, Range<usize>)>,
}

impl Written<'_> {
    fn summary(&self, node: &NodeDraft) -> Option<NodeSummary> {
        let read = self.tried_judgment(&node.lexemes)?;
        let notes: Vec<&Notes> = read.notes.iter().chain(&node.notes).collect();
        let is_work = |lexeme: &&Lexeme| read.range.contains(&(lexeme.start as usize));
        // In a sentence, a number refers to a line only if the sentence says little else.
        let refers =
            |notes: &&&Notes| !notes.has_prose() || notes.words.len() <= 4 && !notes.is_aside;
        let snippets = notes
            .iter()
            .filter(refers)
            .flat_map(|notes| &notes.snippets);
        let reference = |code: &[Lexeme]| Some((self.reference(code)?, extent(code)));
        Some(NodeSummary {
            text: node
                .lexemes
                .iter()
                .filter(is_work)
                .map(|&lexeme| self.text(lexeme))
                .collect(),
            subject: read.value.subject().clone(),
            has_rule: notes.iter().any(|notes| notes.rules.is_some()),
            references: snippets
                .filter_map(|snippet| reference(&snippet.lexemes))
                .collect(),
        })
    }

    pub(super) fn trees(&self, groups: Vec<NodeGroup>) -> Vec<TreeDraft> {
        let mut forest = Forest {
            written: self,
            nodes: vec![],
            groups: vec![],
            readings: vec![],
            broken: vec![],
        };
        for (index, group) in groups.into_iter().enumerate() {
            let offset = forest.nodes.len();
            for mut node in group.nodes {
                node.premises
                    .iter_mut()
                    .for_each(|premise| *premise += offset);
                forest.readings.push(self.summary(&node));
                forest.groups.push((index, group.linking));
                forest.nodes.push(node);
            }
        }
        let replaced = forest.follow_references();
        forest.answers(&replaced)
    }
}

impl Forest<'_> {
    /// Of several nodes with one name, the nearest is meant.
    fn named(&self, name: &str, from: usize) -> Option<usize> {
        let others = (0..self.nodes.len())
            .filter(|&at| at != from && self.nodes[at].name.as_deref() == Some(name));
        others.min_by_key(|&at| (self.groups[at].0 != self.groups[from].0, at.abs_diff(from)))
    }

    fn says_the_same(&self, one: usize, other: usize) -> bool {
        matches!((&self.readings[one], &self.readings[other]), (Some(one), Some(other)) if one.text == other.text)
    }

    /// Whether the node is only stated, with no rule or premise to justify it.
    fn is_bare(&self, node: usize) -> bool {
        self.nodes[node].premises.is_empty()
            && self.readings[node]
                .as_ref()
                .is_some_and(|reading| !reading.has_rule)
    }

    fn roots(&self) -> Vec<usize> {
        let mut is_premise = vec![false; self.nodes.len()];
        for &premise in self.nodes.iter().flat_map(|node| &node.premises) {
            is_premise[premise] = true;
        }
        (0..self.nodes.len())
            .filter(|&node| !is_premise[node])
            .collect()
    }

    /// Makes each node that is referred to a premise. Gives the nodes that only stood for another.
    fn follow_references(&mut self) -> Vec<usize> {
        let count = self.nodes.len();
        if count > MOST_NODES {
            return vec![];
        }
        let mut stands_for: Vec<usize> = (0..count).collect();
        for (node, other) in stands_for.iter_mut().enumerate() {
            let name = self.written.reference(&self.nodes[node].lexemes);
            *other = name
                .and_then(|name| self.named(&name, node))
                .unwrap_or(node);
        }
        for node in 0..count {
            let references = self.readings[node]
                .as_ref()
                .map_or(vec![], |reading| reading.references.clone());
            let drawn = self.nodes[node].premises.clone();
            for (name, range) in references {
                match self.named(&name, node) {
                    Some(premise) if drawn.contains(&premise) => {}
                    Some(premise) => self.nodes[node].premises.push(premise),
                    // A name that nothing else has is this node's own.
                    None if self.nodes[node].name.is_none()
                        && !name.starts_with(|c: char| c.is_ascii_digit()) =>
                    {
                        self.nodes[node].name = Some(name)
                    }
                    None => self.broken.push((node, range)),
                }
            }
        }
        let roots = self.roots();
        for node in 0..count {
            // A name over a judgment says that the judgment is derived elsewhere.
            if let [only] = self.nodes[node].premises[..]
                && self.says_the_same(node, stands_for[only])
                && stands_for[only] != node
                && (stands_for[only] != only || self.nodes[only].name.is_some())
            {
                stands_for[node] = stands_for[only];
            } else if self.is_bare(node) && roots.len() < MOST_COMPARED {
                let is_its_derivation = |&&root: &&usize| {
                    root != node && !self.is_bare(root) && self.says_the_same(node, root)
                };
                stands_for[node] = roots
                    .iter()
                    .find(is_its_derivation)
                    .copied()
                    .unwrap_or(node);
            }
        }
        for node in &mut self.nodes {
            node.premises
                .iter_mut()
                .for_each(|premise| *premise = stands_for[*premise]);
        }
        let replaced: Vec<usize> = (0..count)
            .filter(|&node| stands_for[node] != node)
            .collect();
        for &node in &replaced {
            self.nodes[node].premises.clear();
        }
        replaced
    }

    /// Whether the root `part` belongs to the same answer as the root `whole`.
    fn belongs_to(&self, part: usize, whole: usize) -> bool {
        let is_together = self.groups[part].0 == self.groups[whole].0;
        let (Some(inner), Some(outer)) = (&self.readings[part], &self.readings[whole]) else {
            return is_together;
        };
        let is_subterm = outer.subject.subterms().any(|term| *term == inner.subject);
        let is_problem =
            self.written.is_program_of_problem(&inner.subject) && !(is_subterm && is_together);
        let is_alone =
            |node: usize| self.nodes[node].premises.is_empty() && !self.nodes[node].has_bar;
        !is_problem
            && if is_together {
                is_subterm || is_alone(part)
            } else {
                is_subterm && is_alone(whole) && inner.subject != outer.subject
            }
    }

    fn answers(&self, replaced: &[usize]) -> Vec<TreeDraft> {
        let mut roots = self.roots();
        roots.retain(|root| replaced.binary_search(root).is_err());
        // Nodes that only refer to each other have no root, and the last of them is taken for one.
        let mut is_reached = vec![false; self.nodes.len()];
        let mut pending = roots.clone();
        for node in (0..self.nodes.len()).rev() {
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut is_reached[next], true) {
                    pending.extend(&self.nodes[next].premises);
                }
            }
            if !is_reached[node] && replaced.binary_search(&node).is_err() {
                roots.push(node);
                pending.push(node);
            }
        }
        // The conclusion is about the largest term. Of two such, the list says which: its first or its last.
        let size = |root: usize| {
            self.readings[root]
                .as_ref()
                .map_or(0, |reading| reading.subject.size_up_to(10_000))
        };
        let is_first = |root: usize| root == 0 || self.groups[root - 1].0 != self.groups[root].0;
        roots.sort_by_cached_key(|&root| std::cmp::Reverse((size(root), is_first(root), root)));
        let mut families: Vec<Vec<usize>> = Vec::new();
        for root in roots {
            let mut known = families.iter_mut().take(MOST_COMPARED);
            match known.find(|family| self.belongs_to(root, family[0])) {
                Some(family) => family.push(root),
                None => families.push(vec![root]),
            }
        }
        families.sort_by_key(|family| family.iter().min().copied());
        families.iter().map(|family| self.copied(family)).collect()
    }

    /// The nodes under these roots, with a copy of a node for each of its uses.
    fn copied(&self, roots: &[usize]) -> TreeDraft {
        let mut tree = TreeDraft {
            nodes: vec![],
            linking: self.groups[roots[0]].1,
            broken_references: vec![],
        };
        if roots.len() > 1 && tree.linking == Linking::Stated {
            let is_judgment = |&&root: &&usize| self.readings[root].is_some();
            tree.linking = if roots.iter().filter(is_judgment).count() > 1 {
                Linking::Unstated
            } else {
                Linking::Stated
            };
        }
        // By copy: the node that it is a copy of, and the copy of its conclusion.
        let mut origins: Vec<(usize, Option<usize>)> = Vec::new();
        let mut pending: Vec<(usize, Option<usize>)> =
            roots.iter().rev().map(|&root| (root, None)).collect();
        while let Some((node, parent)) = pending.pop().filter(|_| tree.nodes.len() <= MOST_NODES) {
            let mut ancestors = std::iter::successors(parent, |&copy| origins[copy].1);
            if ancestors.any(|copy| origins[copy].0 == node) {
                tree.broken_references
                    .push(extent(&self.nodes[node].lexemes));
                continue;
            }
            let copy = tree.nodes.len();
            origins.push((node, parent));
            tree.nodes.push(NodeDraft {
                premises: vec![],
                ..self.nodes[node].clone()
            });
            if let Some(parent) = parent {
                tree.nodes[parent].premises.push(copy);
            }
            let broken = self.broken.iter().filter(|(own, _)| *own == node);
            tree.broken_references
                .extend(broken.map(|(_, range)| range.clone()));
            pending.extend(
                self.nodes[node]
                    .premises
                    .iter()
                    .rev()
                    .map(|&premise| (premise, Some(copy))),
            );
        }
        tree
    }
}
