//! Parses the draft of a trace: each configuration, with the rules and the conditions that go with it.

use super::answer::{MOST_REMARKS, WrittenStep, joined};
use super::lexemes::{Lexeme, extent};
use super::notes::{Annotated, Notes};
use super::scope::{AnswerScope, Givens};
use super::terms::{PartialConfiguration, tokens_of};
use super::trace::{Lead, StepDraft};
use crate::base::Grading;
use crate::grammar::Fault;
use crate::grammar::vocabulary as tokens;
use crate::language::Configuration;
use crate::term::{Key, Term};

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
impl AnswerScope<'_> {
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
    pub(super) fn trace(
        &self,
        drafts: &[StepDraft],
        sentences: &mut Vec<Notes>,
    ) -> Vec<WrittenStep> {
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
        for definition in &draft.definitions_below {
            let sort = self.written.sort_named(&definition.name);
            let part = self
                .language()
                .semantics
                .parts
                .iter()
                .position(|&own| Some(own) == sort);
            if let (Some(part), Some(sort)) =
                (part.filter(|&part| read.value.parts[part].is_none()), sort)
            {
                read.value.parts[part] = self.value(&tokens_of(&definition.value), sort).ok();
            }
        }
        // A store that is left out of the configuration may be given beside it, or on the next line.
        if let Some(part) = self.language().semantics.store {
            let snippets = notes
                .iter()
                .chain(below.iter().copied())
                .flat_map(|notes| &notes.snippets);
            let mut stores = snippets.filter_map(|snippet| self.store_in(&snippet.lexemes));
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
            .filter(|_| step.rules.is_some() && !step.mentioned.is_empty())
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
    pub(super) fn with_cells_of(&self, steps: &[WrittenStep]) -> Option<Givens> {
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
}
