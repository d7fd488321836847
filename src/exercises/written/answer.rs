//! Parses the draft of an answer, given what its problem leaves unwritten. The result is all that a grader sees.

use std::ops::Range;

use super::judgments::{Situation, Surroundings};
use super::layout::{AnswerDraft, DraftBody};
use super::lexemes::{Lexeme, extent};
use super::notes::{Notes, RuleLabel, Snippet};
use super::scope::{AnswerScope, DefinedValue, Givens, LocationNames, plain_name};
use super::terms::tokens_of;
use super::trace::Lead;
use super::tree::Linking;
use super::{Written, words};
use crate::grammar::Fault;
use crate::grammar::vocabulary as tokens;
use crate::language::{Configuration, Formula, Statement};
use crate::term::{SortId, Term};

/// So many sentences of one answer are looked into.
pub(super) const MOST_REMARKS: usize = 2000;

pub struct WrittenAnswer {
    pub body: AnswerBody,
    pub remarks: Vec<Remark>,
    /// The definitions that nothing uses and that no state agrees with.
    pub unused: Vec<Range<usize>>,
}

pub enum AnswerBody {
    Trace(Vec<WrittenStep>),
    /// There are several readings where the steps of a tree show only some parts of the state.
    Tree(Vec<WrittenTree>),
}

pub struct WrittenStep {
    pub lead: Lead,
    pub range: Range<usize>,
    /// With the parts that are left out taken from the configuration before. A lead that has no configuration
    /// repeats that one.
    pub configuration: Result<Configuration, Fault>,
    pub has_substitution: bool,
    pub rules: Option<RuleLabel>,
    /// The rules that the sentences before and after it name. They may be about something else.
    pub mentioned: Vec<RuleLabel>,
    pub conditions: Vec<SideCondition>,
}

#[derive(Clone)]
pub struct WrittenTree {
    /// The conclusion first.
    pub nodes: Vec<WrittenNode>,
    pub linking: Linking,
    pub broken_references: Vec<Range<usize>>,
}

#[derive(Clone)]
pub struct WrittenNode {
    pub range: Range<usize>,
    pub content: NodeContent,
    pub rule: Option<RuleLabel>,
    pub premises: Vec<usize>,
    /// Those that stand beside it. One that stands above it is a premise.
    pub conditions: Vec<SideCondition>,
}

#[derive(Clone)]
pub enum NodeContent {
    Judgment(Statement),
    /// Only its conditions.
    Conditions,
    Unreadable(Fault),
}

#[derive(Clone)]
pub struct SideCondition {
    pub range: Range<usize>,
    /// The ways to understand it. It has none if it cannot be read.
    pub readings: Vec<Formula>,
}

/// A sentence in or around an answer, with what it may claim.
pub struct Remark {
    pub range: Range<usize>,
    /// Whether no work comes after it.
    pub is_closing: bool,
    pub conditions: Vec<SideCondition>,
    /// Whether it has code that is no condition, and no part of the work.
    pub has_other_code: bool,
    /// Whether it has a step or a judgment that cannot be read.
    pub has_unread_work: bool,
    /// Each piece of code that follows a word such as "result", with the terms that it may be.
    pub results: Vec<Vec<Term>>,
    pub names_rules: bool,
    pub says_stuck: bool,
    pub says_value: bool,
}

impl Written<'_> {
    pub fn answer(&self, draft: &AnswerDraft, givens: &Givens) -> WrittenAnswer {
        let mut lines: Vec<&[Lexeme]> = match &draft.body {
            DraftBody::Trace(steps) => steps.iter().map(|step| &step.lexemes[..]).collect(),
            DraftBody::Tree(tree) => tree.nodes.iter().map(|node| &node.lexemes[..]).collect(),
        };
        lines.extend(
            draft
                .definitions
                .iter()
                .map(|definition| &definition.value[..]),
        );
        lines.extend(
            draft
                .sentences
                .iter()
                .flat_map(|notes| &notes.snippets)
                .map(|snippet| &snippet.lexemes[..]),
        );
        let mut locations = LocationNames::default();
        // A cell of the starting store may go by any name, so that store takes no number away.
        self.find_locations(lines.into_iter(), None, &mut locations);
        let scope = AnswerScope::new(self, &draft.definitions, givens, locations);
        let mut sentences: Vec<Notes> =
            draft.sentences.iter().take(MOST_REMARKS).cloned().collect();
        let (body, situations) = match &draft.body {
            DraftBody::Trace(drafts) => {
                let steps = scope.trace(drafts, &mut sentences);
                if let Some(filled) = scope.with_cells_of(&steps) {
                    return self.answer(draft, &filled);
                }
                let configurations = steps
                    .iter()
                    .filter_map(|step| step.configuration.as_ref().ok());
                let situations = configurations
                    .map(|configuration| scope.situation(configuration))
                    .collect();
                (AnswerBody::Trace(steps), situations)
            }
            DraftBody::Tree(tree) => {
                let readings = scope.trees(tree, &mut sentences);
                let situations: Vec<Situation> = readings[0]
                    .nodes
                    .iter()
                    .filter_map(|node| scope.situation_of_node(&node.content))
                    .collect();
                (AnswerBody::Tree(readings), situations)
            }
        };
        // A sentence may speak of any point of the work, and most often of its end.
        let recent = &situations[situations.len().saturating_sub(60)..];
        let end_of_work = match &body {
            AnswerBody::Trace(steps) => steps
                .iter()
                .rfind(|step| step.lead.has_configuration())
                .map_or(0, |step| step.range.start),
            AnswerBody::Tree(_) => draft.range.end,
        };
        let remarks = sentences
            .iter()
            .map(|notes| scope.remark(notes, recent, &body, notes.range.start >= end_of_work))
            .collect();
        WrittenAnswer {
            unused: scope.unused_definitions(draft, &situations),
            remarks,
            body,
        }
    }

    /// All of the text as the one line of a quiz's answer. The names of locations last from one answer to the next.
    pub fn next_step(
        &self,
        before: &Configuration,
        locations: &mut LocationNames,
    ) -> Result<(Configuration, Option<RuleLabel>), Fault> {
        let mut line = self.lines_of(self.source.whole().range()).concat();
        let definitions = match self.start_of_definitions(&line).filter(|&start| start > 0) {
            Some(start) => self.definitions(&line.split_off(start)),
            None => vec![],
        };
        // The student may write the arrow, and the configuration before it.
        let is_after_arrow = |&at: &usize| at == 0 || self.tried(&line[..at]).is_ok();
        let line = &line[self
            .step_arrows(&line)
            .into_iter()
            .find(is_after_arrow)
            .map_or(0, |at| at + 1)..];
        let lines = definitions
            .iter()
            .map(|definition| &definition.value[..])
            .chain([line]);
        self.find_locations(lines, before.part(self.engine.semantics.store), locations);
        let givens = Givens {
            start: before.clone(),
            context: None,
        };
        let scope = AnswerScope::new(self, &definitions, &givens, locations.clone());
        let read = self.annotated(line, false, |work| scope.configuration(work))?;
        Ok((
            read.value.over(before),
            read.notes.into_iter().find_map(|notes| notes.rules),
        ))
    }
}

/// Adds the names of one label to those of another.
pub(super) fn joined(label: Option<RuleLabel>, more: &RuleLabel) -> Option<RuleLabel> {
    let Some(mut label) = label.filter(|label| label.names != more.names) else {
        return Some(more.clone());
    };
    label.names.extend(more.names.iter().cloned());
    Some(label)
}

fn occurs_in(term: &Term, situations: &[Situation]) -> bool {
    let mut wholes = situations
        .iter()
        .flatten()
        .filter(|(_, whole)| whole.is_set());
    wholes.any(|(_, whole)| whole.distinct_subterms().any(|part| part == term))
}

impl AnswerScope<'_> {
    pub(super) fn situation(&self, configuration: &Configuration) -> Situation {
        let sorts = self.language().semantics.parts.iter().copied();
        sorts.zip(configuration.0.iter().cloned()).collect()
    }

    pub(super) fn situation_of_node(&self, content: &NodeContent) -> Option<Situation> {
        let NodeContent::Judgment(statement) = content else {
            return None;
        };
        let judgment = self.language().judgment(statement.judgment);
        let sorts = judgment.inputs.iter().chain(&judgment.outputs).copied();
        Some(sorts.zip(statement.terms().cloned()).collect())
    }

    pub(super) fn all_parts(&self) -> Vec<usize> {
        (0..self.language().semantics.parts.len()).collect()
    }

    pub(super) fn conditions(
        &self,
        notes: &Notes,
        situations: &[Situation],
        state: &Configuration,
    ) -> Vec<SideCondition> {
        let around = Surroundings {
            state,
            shown: &self.all_parts(),
        };
        // In `since 5 < 3 is false` the comparison is quoted from the program, and is not claimed.
        let is_quoted = |snippet: &Snippet| {
            let is_subject = notes
                .words
                .get(snippet.after_words)
                .is_some_and(|word| ["é", "is", "eh"].contains(&word.as_str()));
            let term = || {
                self.value(
                    &tokens_of(&snippet.lexemes),
                    self.language().semantics.term_sort(),
                )
            };
            notes.denies()
                || is_subject
                || (notes.has_prose() && term().is_ok_and(|term| occurs_in(&term, situations)))
        };
        let is_claim = |snippet: &&Snippet| {
            self.written.has_relation(&snippet.lexemes)
                && self.store_in(&snippet.lexemes).is_none()
                && !is_quoted(snippet)
        };
        let snippets = notes.snippets.iter().filter(is_claim);
        let condition = |lexemes: &[Lexeme]| SideCondition {
            range: extent(lexemes),
            readings: self.condition(lexemes, situations, around),
        };
        snippets
            .map(|snippet| condition(&snippet.lexemes))
            .collect()
    }

    /// The store that the code is, as `{l ↦ 1}` or `σ = {l ↦ 1}`.
    pub(super) fn store_in(&self, code: &[Lexeme]) -> Option<Term> {
        let semantics = &self.language().semantics;
        let is_literal = code.last()?.nesting() < 0
            && !code.last()?.is(tokens::CLOSE)
            && self.written.opens_state(code);
        let sort = semantics.parts[semantics.store.filter(|_| is_literal)?];
        self.collection(&tokens_of(code), sort).ok()
    }

    fn remark(
        &self,
        notes: &Notes,
        situations: &[Situation],
        body: &AnswerBody,
        is_closing: bool,
    ) -> Remark {
        let language = self.language();
        let mut sorts: Vec<SortId> = language.semantics.parts.clone();
        let mut state = self.givens.start.clone();
        match body {
            AnswerBody::Trace(steps) => {
                let mut above = steps
                    .iter()
                    .filter(|step| step.range.start < notes.range.start);
                if let Some(Ok(last)) = above.next_back().map(|step| &step.configuration) {
                    state = last.clone();
                }
                sorts.extend(language.semantics.typing.map(|typing| typing.types));
            }
            AnswerBody::Tree(readings) => {
                if let NodeContent::Judgment(root) = &readings[0].nodes[0].content {
                    sorts.extend(&language.judgment(root.judgment).outputs);
                }
            }
        }
        let result_word = notes
            .words
            .iter()
            .position(|word| words::tells_result(word))
            .filter(|_| !notes.says(words::is_negation));
        let mut remark = Remark {
            range: notes.range.clone(),
            is_closing,
            conditions: self.conditions(notes, situations, &state),
            has_other_code: false,
            has_unread_work: false,
            results: vec![],
            names_rules: notes.rules.is_some(),
            says_stuck: notes.says(words::says_stuck) && !notes.denies_word(words::says_stuck),
            says_value: notes.says(words::says_value)
                && !notes.says(words::is_negation)
                && !notes.says(words::says_stuck),
        };
        for snippet in &notes.snippets {
            let counts_steps = notes
                .words
                .get(snippet.after_words)
                .is_some_and(|word| words::is_step(word.trim_end_matches('s')))
                || snippet
                    .after_words
                    .checked_sub(1)
                    .is_some_and(|before| words::is_step(&notes.words[before]));
            let range = extent(&snippet.lexemes);
            let condition = remark
                .conditions
                .iter()
                .find(|condition| condition.range == range);
            let is_claim = self.written.has_judgment(&snippet.lexemes)
                || self.written.is_whole_step(&snippet.lexemes);
            remark.has_unread_work |=
                is_claim && condition.is_some_and(|condition| condition.readings.is_empty());
            if counts_steps || condition.is_some_and(|condition| !condition.readings.is_empty()) {
                continue;
            }
            let code = tokens_of(&snippet.lexemes);
            let mut terms: Vec<Term> = sorts
                .iter()
                .filter_map(|&sort| self.value(&code, sort).ok())
                .collect();
            terms.extend(
                self.configuration(&snippet.lexemes)
                    .ok()
                    .and_then(|read| read.parts[0].clone()),
            );
            remark.has_other_code |= !terms.iter().any(|term| occurs_in(term, situations));
            if result_word.is_some_and(|at| at < snippet.after_words) {
                remark.results.push(terms);
            }
        }
        remark
    }

    fn unused_definitions(
        &self,
        draft: &AnswerDraft,
        situations: &[Situation],
    ) -> Vec<Range<usize>> {
        let language = self.language();
        let mut unused = Vec::new();
        for (index, definition) in self.definitions.iter().enumerate() {
            let is_used = !matches!(self.values.borrow()[index], DefinedValue::Unused);
            // One above the answer may be meant for another answer.
            let is_shared = definition.range.end < draft.range.start
                && self.written.source.text[definition.range.end..draft.range.start]
                    .contains("\n\n");
            if is_used || is_shared {
                continue;
            }
            let sort = self
                .written
                .sort_named(&plain_name(&definition.name))
                .unwrap_or(language.semantics.term_sort());
            let agrees = self
                .value(&tokens_of(&definition.value), sort)
                .is_ok_and(|value| {
                    let mut parts = situations
                        .iter()
                        .flatten()
                        .map(|(_, part)| part)
                        .chain(&self.givens.start.0);
                    value.is_empty_collection()
                        || parts.any(|part| {
                            part.is_set()
                                && part
                                    .distinct_subterms()
                                    .any(|part| language.signature().alpha_equal(part, &value))
                        })
                });
            if !agrees {
                unused.push(definition.range.clone());
            }
        }
        unused
    }
}
