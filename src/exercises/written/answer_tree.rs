//! Parses the draft of a derivation: each node as a judgment or as side conditions.

use super::answer::{MOST_REMARKS, NodeContent, SideCondition, WrittenNode, WrittenTree, joined};
use super::forest::{MOST_NODES, TreeDraft};
use super::judgments::{Situation, Surroundings};
use super::lexemes::{Lexeme, extent};
use super::notes::Notes;
use super::scope::AnswerScope;
use super::terms::tokens_of;
use super::tree::Linking;
use crate::base::Grading;
use crate::grammar::vocabulary as tokens;
use crate::language::{Configuration, JudgmentId, Statement};

impl AnswerScope<'_> {
    /// A step's tree may leave out any part of the state. The whole state comes first.
    fn choices_of_parts(&self, tree: &TreeDraft) -> Vec<Vec<usize>> {
        let count = self.language().semantics.parts.len().min(6);
        if self.written.has_judgment(&tree.nodes[0].lexemes) || count < 3 {
            return vec![self.all_parts()];
        }
        let choice = |mask: usize| {
            (0..count)
                .filter(|part| mask >> (count - 1 - part) & 1 == 1)
                .collect()
        };
        ((1 << (count - 1)) + 1..1 << count)
            .rev()
            .map(choice)
            .collect()
    }

    /// A step's tree leaves out a store that it only reads, and gives it as `where σ = …`.
    fn state_in_legend(&self) -> Configuration {
        let language = self.language();
        let mut state = self.givens.start.clone();
        for (part, &sort) in language.semantics.parts.iter().enumerate().skip(1) {
            let is_its_name = |name: &str| {
                self.written.sort_named(name) == Some(sort)
                    && !name.ends_with(|c: char| c.is_ascii_digit() || c == '\'')
            };
            let defined = self
                .definitions
                .iter()
                .position(|definition| is_its_name(&definition.name));
            if let Some(Ok(value)) = defined.and_then(|index| self.defined(index, sort)) {
                state.0[part] = value;
            }
        }
        state
    }

    pub(super) fn trees(&self, draft: &TreeDraft, sentences: &mut Vec<Notes>) -> Vec<WrittenTree> {
        let state = self.state_in_legend();
        let mut readings = Vec::new();
        for shown in self.choices_of_parts(draft) {
            let mut beside = Vec::new();
            readings.push(self.tree(
                draft,
                Surroundings {
                    state: &state,
                    shown: &shown,
                },
                &mut beside,
            ));
            if readings.len() == 1 {
                sentences.extend(beside.into_iter().take(MOST_REMARKS));
            }
        }
        readings
    }

    fn tree(
        &self,
        draft: &TreeDraft,
        around: Surroundings,
        sentences: &mut Vec<Notes>,
    ) -> WrittenTree {
        let written = self.written;
        let has_symbols = written.has_judgment(&draft.nodes[0].lexemes);
        // A step's premise has the state of its conclusion, unless it writes another.
        let mut states = vec![around.state.clone(); draft.nodes.len()];
        let mut conclusions: Vec<usize> = (0..draft.nodes.len()).collect();
        let mut nodes = Vec::new();
        let mut all_notes = Vec::new();
        for (index, node) in draft.nodes.iter().enumerate() {
            let around = Surroundings {
                state: &states[index],
                ..around
            };
            let is_stated = index == 0
                || node.has_bar
                || !node.premises.is_empty()
                || written.has_judgment(&node.lexemes)
                || written.is_whole_step(&node.lexemes);
            let mut notes = node.notes.clone();
            let mut range = extent(&node.lexemes);
            let content =
                match written.annotated(&node.lexemes, true, |work| self.statement(work, around)) {
                    _ if draft.nodes.len() > MOST_NODES => NodeContent::Unreadable(self.fault(
                        Grading::TooManyNodes { most: MOST_NODES },
                        &tokens_of(&node.lexemes),
                    )),
                    Ok(read)
                        if is_stated
                            || !has_symbols
                            || !read.notes.is_empty()
                            || !notes.iter().all(|notes| notes.range.is_empty())
                            || !self.is_entry_of_context(&node.lexemes) =>
                    {
                        notes.extend(read.notes);
                        range = read.range;
                        NodeContent::Judgment(read.value)
                    }
                    Err(fault)
                        if is_stated
                            && (index == 0
                                || written.has_judgment(&node.lexemes)
                                || !node.premises.is_empty()
                                || !node.lexemes.iter().any(|lexeme| lexeme.is(tokens::EQUAL))) =>
                    {
                        NodeContent::Unreadable(fault)
                    }
                    _ => NodeContent::Conditions,
                };
            for &premise in &node.premises {
                conclusions[premise] = index;
                if let NodeContent::Judgment(Statement {
                    judgment: JudgmentId::STEP,
                    inputs,
                    ..
                }) = &content
                {
                    states[premise] = Configuration(inputs.clone());
                }
            }
            let is_label = |notes: &&Notes| {
                !notes.denies() && (!notes.is_aside || notes.is_only_rules() || !notes.has_prose())
            };
            nodes.push(WrittenNode {
                rule: notes
                    .iter()
                    .filter(is_label)
                    .filter_map(|notes| notes.rules.as_ref())
                    .fold(None, joined),
                premises: node.premises.clone(),
                conditions: vec![],
                range,
                content,
            });
            all_notes.push(notes);
        }
        let everywhere: Vec<Situation> = nodes
            .iter()
            .take(200)
            .filter_map(|node| self.situation_of_node(&node.content))
            .collect();
        for (index, notes) in all_notes.into_iter().enumerate() {
            let is_condition = matches!(nodes[index].content, NodeContent::Conditions);
            let own = if is_condition {
                conclusions[index]
            } else {
                index
            };
            let situations = match self.situation_of_node(&nodes[own].content) {
                Some(situation) if draft.linking != Linking::Unstated => vec![situation],
                _ => everywhere.clone(),
            };
            if is_condition {
                nodes[index].conditions = self.conditions_of_line(
                    &draft.nodes[index].lexemes,
                    &situations,
                    &states[index],
                );
            }
            for mut notes in notes {
                nodes[index].conditions.extend(self.conditions(
                    &notes,
                    &situations,
                    &states[index],
                ));
                notes.snippets.retain(|snippet| {
                    !written.has_relation(&snippet.lexemes)
                        && written.reference(&snippet.lexemes).is_none()
                });
                if notes.has_prose() || !notes.snippets.is_empty() {
                    sentences.push(notes);
                }
            }
        }
        WrittenTree {
            nodes,
            linking: draft.linking,
            broken_references: draft.broken_references.clone(),
        }
    }

    /// `x : int` above the rule for a variable says what the context holds, and is no judgment.
    fn is_entry_of_context(&self, lexemes: &[Lexeme]) -> bool {
        matches!(lexemes, [name, colon, ..] if name.is_name() && colon.is(tokens::COLON))
    }

    /// A line that is all conditions. If a part of it is none, the whole is a condition that cannot be read.
    fn conditions_of_line(
        &self,
        lexemes: &[Lexeme],
        situations: &[Situation],
        state: &Configuration,
    ) -> Vec<SideCondition> {
        let around = Surroundings {
            state,
            shown: &self.all_parts(),
        };
        let whole = SideCondition {
            range: extent(lexemes),
            readings: self.condition(lexemes, situations, around),
        };
        let notes = self.written.notes(lexemes);
        let parts = self.conditions(&notes, situations, state);
        let is_all_conditions =
            !parts.is_empty() && parts.len() == notes.snippets.len() && notes.rules.is_none();
        if whole.readings.is_empty() && is_all_conditions {
            parts
        } else {
            vec![whole]
        }
    }
}
