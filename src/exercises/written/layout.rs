//! Gathers the lines of a hand-in into the drafts of its answers.
//!
//! Each line is taken in turn, and goes to one place: an answer, the words around an answer, or the loose lines
//! that belong to none. A heading ends a section. The trees of a section are joined only then, since one may
//! refer to another further down.

use std::ops::Range;

use super::Written;
use super::extents::{next_work, work_of};
use super::forest::TreeDraft;
use super::lexemes::extent;
use super::lines::{Purpose, WorkLine, WrittenLine};
use super::notes::Notes;
use super::scope::{DefinitionReach, NameDefinition};
use super::trace::{Continuation, Neighbours, StepDraft, TraceDraft};
use super::tree::{LineOfTree, NodeGroup};

/// A file is read no further than so many lines, since each takes time.
const MOST_LINES: usize = 200_000;
pub(super) enum DraftBody {
    Trace(Vec<StepDraft>),
    Tree(TreeDraft),
}

/// An answer whose layout is known, and whose terms are not yet parsed.
pub struct AnswerDraft {
    /// The number in the nearest heading above it, or before its first line.
    pub heading: Option<usize>,
    /// The answers under one heading have the same section.
    pub section: usize,
    pub range: Range<usize>,
    pub(super) body: DraftBody,
    pub(super) definitions: Vec<NameDefinition>,
    pub(super) sentences: Vec<Notes>,
    /// The first line of the next answer, if nothing separates it from this one.
    pub abutting: Option<Range<usize>>,
}

impl AnswerDraft {
    /// Whether it is one configuration or one judgment, and so may only be the problem, copied.
    pub fn is_one_line(&self) -> bool {
        match &self.body {
            DraftBody::Trace(steps) => steps.len() == 1,
            DraftBody::Tree(tree) => tree.nodes.len() == 1,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LooseKind {
    /// Only words, or a comment.
    Words,
    /// A sentence with code or numbers in it, or a definition.
    Formulas,
    Picture,
    /// The first line past the limit.
    Unread,
}

/// A line that no answer has taken.
pub struct LooseLine {
    pub heading: Option<usize>,
    pub range: Range<usize>,
    pub kind: LooseKind,
}

#[derive(Default)]
pub struct Manuscript {
    pub drafts: Vec<AnswerDraft>,
    pub loose: Vec<LooseLine>,
}

/// The work and the words of one section, before each sentence and definition is given to an answer.
#[derive(Default)]
struct SectionDraft {
    heading: Option<usize>,
    bodies: Vec<(DraftBody, Range<usize>, Option<usize>)>,
    groups: Vec<NodeGroup>,
    sentences: Vec<Notes>,
    definitions: Vec<NameDefinition>,
    /// The starts of the answers that follow another with nothing between.
    abutments: Vec<Range<usize>>,
}

struct Gatherer<'a> {
    written: &'a Written<'a>,
    manuscript: Manuscript,
    sections: usize,
    section: SectionDraft,
    /// The definitions above the first heading, which hold for all the answers.
    shared: Vec<NameDefinition>,
    /// The trace that is being written, with its range and the number before its first line.
    trace: Option<(TraceDraft, Range<usize>, Option<usize>)>,
    follows_blank: bool,
    /// The number of an item that may begin a section, if the next line begins an answer.
    item: Option<usize>,
    /// A name such as `D1:` on a line of its own, which is that of the next tree.
    tree_name: Option<String>,
}

impl Written<'_> {
    pub fn manuscript(&self) -> Manuscript {
        let lines = self.lines(MOST_LINES);
        let mut gatherer = Gatherer {
            written: self,
            manuscript: Manuscript::default(),
            sections: 0,
            section: SectionDraft::default(),
            shared: vec![],
            trace: None,
            follows_blank: true,
            item: None,
            tree_name: None,
        };
        let mut at = 0;
        while at < lines.len() {
            at += gatherer.take(&lines[at..]);
        }
        gatherer.end_section(None);
        gatherer.manuscript
    }
}

impl<'a> Gatherer<'a> {
    /// Takes one line or more from the start, and says how many.
    fn take(&mut self, lines: &[WrittenLine]) -> usize {
        let line = &lines[0];
        match &line.purpose {
            Purpose::Blank | Purpose::Heading(None) => self.follows_blank = true,
            Purpose::Heading(number) => self.end_section(*number),
            Purpose::Item(number) => {
                let goes_on = self.trace.as_ref().is_some_and(|(trace, ..)| {
                    trace.steps.len() > 1 && !self.written.has_ended(trace)
                });
                if goes_on {
                    self.item = Some(*number);
                } else {
                    self.end_section(Some(*number));
                }
                self.follows_blank = true;
            }
            Purpose::Work(work) => {
                let taken = self.take_work(work, lines);
                self.follows_blank = false;
                return taken;
            }
            _ => self.take_words(line),
        }
        1
    }

    fn set_loose(&mut self, range: Range<usize>, kind: LooseKind) {
        let heading = self.section.heading;
        self.manuscript.loose.push(LooseLine {
            heading,
            range,
            kind,
        });
    }

    /// Takes a line that is not work.
    fn take_words(&mut self, line: &WrittenLine) {
        let trace = self.trace.as_mut().map(|(trace, ..)| trace);
        match (&line.purpose, trace) {
            (Purpose::Sentence(notes) | Purpose::Comment(notes), Some(trace))
                if notes.is_only_rules() =>
            {
                trace.last().notes.push(notes.clone())
            }
            (Purpose::Sentence(notes), _) => self.section.sentences.push(notes.clone()),
            (Purpose::Comment(notes), _)
                if notes
                    .snippets
                    .iter()
                    .any(|snippet| !self.written.step_arrows(&snippet.lexemes).is_empty()) =>
            {
                self.set_loose(line.range.clone(), LooseKind::Formulas)
            }
            (Purpose::Comment(_), _) => self.set_loose(line.range.clone(), LooseKind::Words),
            (Purpose::Definitions(definitions), trace) => {
                // A store on a line of its own may be that of the configuration above it.
                if let Some(trace) = trace.filter(|_| !self.follows_blank) {
                    // A legend at the end of a trace defines several stores, and none of them is the last step's own.
                    let is_alone = |own: &&NameDefinition| {
                        definitions
                            .iter()
                            .filter(|other| {
                                self.written.sort_named(&other.name)
                                    == self.written.sort_named(&own.name)
                            })
                            .count()
                            == 1
                    };
                    let own = definitions
                        .iter()
                        .filter(is_alone)
                        .filter(|own| own.reach != DefinitionReach::Below);
                    trace.last().definitions_below.extend(own.cloned());
                }
                self.section.definitions.extend(definitions.iter().cloned());
            }
            (Purpose::Picture, _) => self.set_loose(line.range.clone(), LooseKind::Picture),
            (Purpose::PastLimit, _) => self.set_loose(line.range.clone(), LooseKind::Unread),
            _ => {}
        }
    }

    fn take_work(&mut self, work: &WorkLine, lines: &[WrittenLine]) -> usize {
        let written = self.written;
        let is_name_of_tree = work.whole.len() <= 4
            && work
                .whole
                .last()
                .is_some_and(|&last| [":", "=", ")"].contains(&written.text(last)))
            && !lines.get(1).and_then(work_of).is_some_and(|next| {
                next.has_bar() && written.text(work.whole[work.whole.len() - 1]) == ")"
            });
        let is_before_tree = || {
            next_work(&lines[1..]).is_some_and(|(at, next)| {
                written.is_judgment(&next.body)
                    || written.length_of_barred(&lines[1 + at..]).is_some()
            })
        };
        if is_name_of_tree
            && let Some(name) = written.reference(&work.whole)
            && is_before_tree()
        {
            self.tree_name = Some(name);
            return 1;
        }
        let around = Neighbours {
            follows_blank: self.follows_blank,
            precedes_arrow: next_work(&lines[1..]).is_some_and(|(_, next)| next.opens_with_arrow()),
        };
        let continuation = self
            .trace
            .as_ref()
            .map(|(trace, ..)| written.continuation(trace, work, around));
        let is_rest = matches!(continuation, Some(Continuation::Rest))
            && !written.has_judgment(&work.body)
            && !work.has_bar();
        if !is_rest && let Some(length) = written.length_of_barred(lines) {
            return self.take_tree(&lines[..length], Written::barred);
        }
        if work
            .whole
            .iter()
            .all(|lexeme| lexeme.sign == super::lexemes::Sign::Bar)
        {
            return 1;
        }
        let is_step = matches!(
            continuation,
            Some(Continuation::Next(_) | Continuation::Reason)
        ) && !written.has_judgment(&work.body);
        if !is_rest
            && !is_step
            && let Some(length) = written.length_of_listed(lines)
        {
            return self.take_tree(&lines[..length], Written::listed);
        }
        let range = lines[0].range.clone();
        match (&mut self.trace, continuation) {
            (Some((trace, whole, _)), Some(Continuation::Reason)) => {
                let mut notes = written.notes(&work.body);
                notes.is_aside = true;
                trace
                    .last()
                    .notes
                    .extend(work.lead_in.iter().cloned().chain([notes]));
                whole.end = range.end;
            }
            (
                Some((trace, whole, _)),
                Some(continuation @ (Continuation::Rest | Continuation::Next(_))),
            ) => {
                let lead = if let Continuation::Next(lead) = continuation {
                    Some(lead)
                } else {
                    None
                };
                written.add_to_trace(trace, work, lead);
                whole.end = range.end;
                self.item = None;
            }
            _ if written.is_only_words(work) && !around.precedes_arrow => {
                self.section.sentences.push(written.notes(&work.whole))
            }
            _ => {
                if self.trace.is_some() && !self.follows_blank {
                    self.section.abutments.push(range.clone());
                }
                self.begin_answer();
                let mut trace = TraceDraft::new(work);
                written.add_to_trace(&mut trace, work, None);
                self.trace = Some((trace, range, work.problem_number()));
            }
        }
        1
    }

    fn take_tree(
        &mut self,
        lines: &[WrittenLine],
        lay_out: fn(&Written<'a>, &[LineOfTree]) -> NodeGroup,
    ) -> usize {
        self.begin_answer();
        let mut work: Vec<LineOfTree> = Vec::new();
        for line in lines {
            match (&line.purpose, work.last_mut()) {
                (Purpose::Work(line), _) => work.push((line.clone(), vec![])),
                (Purpose::Sentence(notes) | Purpose::Comment(notes), Some((above, below)))
                    if notes.is_only_rules() && !above.has_bar() =>
                {
                    below.push(notes.clone())
                }
                _ => self.take_words(line),
            }
        }
        let mut group = lay_out(self.written, &work);
        let is_premise = |node: &usize| {
            group
                .nodes
                .iter()
                .any(|other| other.premises.contains(node))
        };
        if let Some(name) = self.tree_name.take()
            && let Some(root) = (0..group.nodes.len()).find(|node| !is_premise(node))
        {
            group.nodes[root].name = Some(name);
        }
        self.section.groups.push(group);
        lines.len()
    }

    fn begin_answer(&mut self) {
        self.end_trace();
        if let Some(number) = self.item.take() {
            self.end_section(Some(number));
        }
    }

    fn end_trace(&mut self) {
        if let Some((trace, range, number)) = self.trace.take() {
            let steps = self.written.finish_trace(trace);
            self.section
                .bodies
                .push((DraftBody::Trace(steps), range, number));
        }
    }

    /// Gives each sentence and each definition of the section to the answer that it stands by.
    fn end_section(&mut self, next_heading: Option<usize>) {
        self.end_trace();
        let mut section = std::mem::take(&mut self.section);
        for tree in self.written.trees(section.groups) {
            let ranges = tree.nodes.iter().map(|node| extent(&node.lexemes));
            let range = ranges
                .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
                .unwrap_or(0..0);
            let is_numbered_list = tree.nodes.iter().filter(|node| node.name.is_some()).count() > 1;
            let number = tree.nodes[0]
                .name
                .as_ref()
                .and_then(|name| name.parse().ok())
                .filter(|_| !is_numbered_list);
            section.bodies.push((DraftBody::Tree(tree), range, number));
        }
        section.bodies.sort_by_key(|(_, range, _)| range.start);
        let mut drafts: Vec<AnswerDraft> = Vec::new();
        let mut heading = section.heading;
        for (body, range, number) in section.bodies {
            if number.is_some() && (!drafts.is_empty() || heading.is_none()) {
                heading = number;
                self.sections += 1;
            }
            if let (Some(last), Ok(at)) = (
                drafts.last_mut(),
                section
                    .abutments
                    .binary_search_by_key(&range.start, |start| start.start),
            ) {
                last.abutting = Some(section.abutments[at].clone()).filter(|_| number.is_none());
            }
            drafts.push(AnswerDraft {
                heading,
                section: self.sections,
                range,
                body,
                definitions: self.shared.clone(),
                sentences: vec![],
                abutting: None,
            });
        }
        self.section.heading = section.heading;
        let starts: Vec<usize> = drafts.iter().map(|draft| draft.range.start).collect();
        let begun_before = |offset: usize| starts.partition_point(|&start| start <= offset);
        for sentence in section.sentences {
            let kind = if sentence.snippets.is_empty() && sentence.rules.is_none() {
                LooseKind::Words
            } else {
                LooseKind::Formulas
            };
            // What stands above all work and under no heading is the title and the student's name.
            let is_title = self.manuscript.drafts.is_empty()
                && section.heading.is_none()
                && begun_before(sentence.range.start) == 0
                && !sentence
                    .snippets
                    .iter()
                    .any(|snippet| self.written.has_relation(&snippet.lexemes));
            match drafts.get_mut(begun_before(sentence.range.start).saturating_sub(1)) {
                _ if is_title => self.set_loose(sentence.range, LooseKind::Words),
                Some(draft) => draft.sentences.push(sentence),
                None => self.set_loose(sentence.range, kind),
            }
        }
        for definition in section.definitions {
            let next = begun_before(definition.range.start);
            let between = next.checked_sub(1).map(|last| {
                self.written
                    .source
                    .text
                    .get(drafts[last].range.end..definition.range.start)
                    .unwrap_or("")
            });
            let is_for_above = between.is_some_and(|between| match definition.reach {
                _ if between.is_empty() || next == drafts.len() => true,
                DefinitionReach::Above => true,
                DefinitionReach::Below => false,
                DefinitionReach::Nearest => {
                    !between.contains("\n\n")
                        || drafts[next - 1].definitions.last().is_some_and(|last| {
                            !self
                                .written
                                .source
                                .text
                                .get(last.range.end..definition.range.start)
                                .unwrap_or("\n\n")
                                .contains("\n\n")
                                && last.range.start > drafts[next - 1].range.start
                        })
                }
            });
            if is_for_above {
                drafts[next - 1].definitions.push(definition);
            } else if drafts.is_empty() && section.heading.is_none() {
                self.shared.push(definition);
            } else if drafts.is_empty() {
                self.set_loose(definition.range, LooseKind::Formulas);
            } else {
                drafts[next..]
                    .iter_mut()
                    .take(100)
                    .for_each(|draft| draft.definitions.push(definition.clone()));
            }
        }
        self.manuscript.drafts.extend(drafts);
        self.sections += 1;
        self.section.heading = next_heading;
        self.follows_blank = true;
    }
}
