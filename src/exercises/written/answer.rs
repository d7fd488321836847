//! Parses the draft of an answer, given what its problem leaves unwritten. The result is all that a grader sees.

use std::ops::Range;

use super::forest::{MOST_NODES, TreeDraft};
use super::judgments::{Situation, Surroundings};
use super::layout::{AnswerDraft, DraftBody};
use super::lexemes::{Lexeme, extent};
use super::notes::{Annotated, Notes, RuleLabel, Snippet};
use super::scope::{DefinedValue, Givens, LocationNames, Scope, plain_name};
use super::terms::{PartialConfiguration, tokens_of};
use super::trace::{Lead, StepDraft};
use super::tree::Linking;
use super::{Written, words};
use crate::base::Grading;
use crate::grammar::Fault;
use crate::grammar::vocabulary as tokens;
use crate::language::{Configuration, Formula, JudgmentId, Statement};
use crate::term::{Key, SortId, Term};

/// So many sentences of one answer are looked into.
const MOST_REMARKS: usize = 2000;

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
        let scope = Scope::new(self, &draft.definitions, givens, locations);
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
        let scope = Scope::new(self, &definitions, &givens, locations.clone());
        let read = self.annotated(line, false, |work| scope.configuration(work))?;
        Ok((
            read.value.over(before),
            read.notes.into_iter().find_map(|notes| notes.rules),
        ))
    }
}

/// Adds the names of one label to those of another.
fn joined(label: Option<RuleLabel>, more: &RuleLabel) -> Option<RuleLabel> {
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

impl Scope<'_> {
    fn situation(&self, configuration: &Configuration) -> Situation {
        let sorts = self.language().semantics.parts.iter().copied();
        sorts.zip(configuration.0.iter().cloned()).collect()
    }

    fn situation_of_node(&self, content: &NodeContent) -> Option<Situation> {
        let NodeContent::Judgment(statement) = content else {
            return None;
        };
        let judgment = self.language().judgment(statement.judgment);
        let sorts = judgment.inputs.iter().chain(&judgment.outputs).copied();
        Some(sorts.zip(statement.terms().cloned()).collect())
    }

    fn all_parts(&self) -> Vec<usize> {
        (0..self.language().semantics.parts.len()).collect()
    }

    fn conditions(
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
    fn store_in(&self, code: &[Lexeme]) -> Option<Term> {
        let semantics = &self.language().semantics;
        let is_literal = code.last()?.nesting() < 0
            && !code.last()?.is(tokens::CLOSE)
            && self.written.opens_state(code);
        let sort = semantics.parts[semantics.store.filter(|_| is_literal)?];
        self.collection(&tokens_of(code), sort).ok()
    }

    /// The first line of an answer. With a problem, it may begin `2 - ` or `e = `, which could be parts of a term.
    fn start(&self, lexemes: &[Lexeme]) -> Result<Annotated<PartialConfiguration>, Fault> {
        let read = |lexemes| {
            self.written
                .annotated(lexemes, false, |work| self.configuration(work))
        };
        let whole = read(lexemes);
        match lexemes {
            _ if whole
                .as_ref()
                .is_ok_and(|whole| self.written.is_start_of_problem(&whole.value)) =>
            {
                whole
            }
            [_, sign, rest @ ..] if sign.is(tokens::MINUS) || sign.is(tokens::EQUAL) => read(rest)
                .ok()
                .filter(|rest| self.written.is_start_of_problem(&rest.value))
                .map_or(whole, Ok),
            _ => whole,
        }
    }

    /// The words beside a step are added to `sentences`.
    fn trace(&self, drafts: &[StepDraft], sentences: &mut Vec<Notes>) -> Vec<WrittenStep> {
        let mut steps: Vec<WrittenStep> = Vec::new();
        let mut before = self.givens.start.clone();
        let mut beside = Vec::new();
        for (index, draft) in drafts.iter().enumerate() {
            let end = drafts
                .get(index + 1)
                .map_or(usize::MAX, |next| next.place.start as usize);
            let is_after =
                |notes: &&Notes| (draft.place.start as usize..end).contains(&notes.range.start);
            let below: Vec<&Notes> = sentences.iter().filter(is_after).collect();
            let (step, notes) = self.step_of_trace(draft, &before, &below, index == 0);
            if let Ok(configuration) = &step.configuration {
                before = configuration.clone();
            }
            self.is_past_start.set(true);
            if step.lead.has_configuration() {
                beside.extend(notes.into_iter().filter(Notes::has_prose));
            } else {
                sentences.extend(notes.into_iter().filter(|notes| !notes.range.is_empty()));
            }
            steps.push(step);
        }
        for notes in sentences
            .iter()
            .chain(beside.iter().filter(|notes| notes.is_aside))
            .filter(|notes| !notes.denies())
        {
            let next = steps.partition_point(|step| step.range.start < notes.range.start);
            for step in &mut steps[next.saturating_sub(1)..(next + 1).min(drafts.len())] {
                step.mentioned.extend(notes.rules.clone());
            }
        }
        // Their rules and conditions have been taken, and only their words are left to look at.
        sentences.extend(beside.into_iter().take(MOST_REMARKS).map(|mut notes| {
            notes
                .snippets
                .retain(|snippet| !self.written.has_relation(&snippet.lexemes));
            Notes {
                rules: notes.rules.filter(|_| notes.is_aside),
                ..notes
            }
        }));
        settle_rules(&mut steps);
        steps
    }

    fn step_of_trace(
        &self,
        draft: &StepDraft,
        before: &Configuration,
        below: &[&Notes],
        is_first: bool,
    ) -> (WrittenStep, Vec<Notes>) {
        let mut step = WrittenStep {
            lead: draft.lead,
            range: if draft.lexemes.is_empty() {
                draft.place.range()
            } else {
                extent(&draft.lexemes)
            },
            configuration: Ok(before.clone()),
            has_substitution: false,
            rules: None,
            mentioned: vec![],
            conditions: vec![],
        };
        let mut notes = draft.notes.clone();
        let read = match &draft.lexemes[..] {
            [] if !draft.lead.has_configuration() => return (step, notes),
            [] => Err(self.fault(Grading::NothingAfterArrow, &tokens_of(&[draft.place]))),
            lexemes if is_first => self.start(lexemes),
            lexemes => self
                .written
                .annotated(lexemes, false, |work| self.configuration(work)),
        };
        let mut read = match read {
            Ok(read) => read,
            Err(fault) => {
                return (
                    WrittenStep {
                        configuration: Err(fault),
                        ..step
                    },
                    notes,
                );
            }
        };
        notes.append(&mut read.notes);
        notes.sort_by_key(|notes| notes.range.start);
        // A store that is left out of the configuration may be given beside it, or on the next line.
        if let Some(part) = self.language().semantics.store {
            let snippets = notes
                .iter()
                .chain(below.iter().copied())
                .flat_map(|notes| &notes.snippets);
            let mut stores = draft
                .store_below
                .iter()
                .chain(snippets)
                .filter_map(|snippet| self.store_in(&snippet.lexemes));
            read.value.parts[part] = read.value.parts[part].take().or_else(|| stores.next());
        }
        let after = read.value.over(before);
        let situations = [self.situation(before), self.situation(&after)];
        for notes in &notes {
            step.conditions
                .extend(self.conditions(notes, &situations, before));
            match &notes.rules {
                Some(label) if notes.is_aside && !notes.is_only_rules() => {
                    step.mentioned.push(label.clone())
                }
                Some(label) if !notes.denies() => step.rules = joined(step.rules, label),
                _ => {}
            }
        }
        // The premises of a step may stand under it, each with its own rule.
        if let Some(chain) = step
            .rules
            .iter()
            .chain(&step.mentioned)
            .fold(None, joined)
            .filter(|_| step.rules.is_some())
        {
            step.mentioned.push(chain);
        }
        step.range = read.range;
        step.has_substitution = read.value.has_substitution;
        step.configuration = Ok(after);
        (step, notes)
    }

    /// With no problem, a `σ` that nothing defines stands for any store in which the program can run. One such has
    /// 0 in each of its cells.
    fn with_cells_of(&self, steps: &[WrittenStep]) -> Option<Givens> {
        let language = self.language();
        let start = &self.givens.start;
        let is_unknown = |&part: &usize| {
            language.has_named_cells()
                && !start.term().is_set()
                && start.0[part].is_empty_collection()
        };
        let part = language.semantics.store.filter(is_unknown)?;
        self.met
            .borrow()
            .iter()
            .find(|met| met.is_given && met.sort == language.semantics.parts[part])?;
        let program = steps.first()?.configuration.as_ref().ok()?.term();
        let cells = program
            .subterms()
            .filter(|part| !part.is_int())
            .filter_map(Key::of);
        let mut start = start.with_term(program.clone());
        start.0[part] = Term::map(cells.map(|cell| (cell, Term::int(0))).collect());
        Some(Givens {
            start,
            context: None,
        })
    }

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

    fn trees(&self, draft: &TreeDraft, sentences: &mut Vec<Notes>) -> Vec<WrittenTree> {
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

/// Moves each chain of rules to the step that it is about. Some write it beside the configuration that the step
/// leaves, and not beside the one that it reaches.
fn settle_rules(steps: &mut [WrittenStep]) {
    let is_arrival =
        |step: &WrittenStep| matches!(step.lead, Lead::Step | Lead::Steps | Lead::Guessed);
    let arrivals: Vec<usize> = (0..steps.len())
        .filter(|&at| is_arrival(&steps[at]))
        .collect();
    let Some(&last) = arrivals.last() else { return };
    if arrivals[0] > 0
        && steps[arrivals[0] - 1].rules.is_some()
        && steps[last].rules.is_none()
        && arrivals.windows(2).all(|pair| pair[0] + 1 == pair[1])
    {
        for &at in arrivals.iter().rev() {
            steps[at].rules = steps[at - 1].rules.take();
        }
    }
    for at in 0..steps.len() {
        let neighbours = match steps[at].lead {
            Lead::Start | Lead::Same => [Some(at + 1), at.checked_sub(1)],
            Lead::Equal if at > 0 && steps[at - 1].has_substitution => [Some(at - 1), None],
            _ => continue,
        };
        let is_unnamed = |&other: &usize| {
            steps
                .get(other)
                .is_some_and(|step| is_arrival(step) && step.rules.is_none())
        };
        if let Some(other) = neighbours
            .into_iter()
            .flatten()
            .find(is_unnamed)
            .filter(|_| steps[at].rules.is_some())
        {
            steps[other].rules = steps[at].rules.take();
        }
    }
}
