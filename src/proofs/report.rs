//! The verdict on one theorem, with all that is shown of it.

use super::checker::Source;
use super::search::lemmas::{Development, Title};
use super::theory::Reading;
use super::{Section, aim, logic, theory};
use crate::base::words::strings;
use crate::base::{Limit, Message, Note, Proving, limits};
use crate::engine::Engine;
use crate::language::{Configuration, JudgmentRole};
use crate::theorems::{self, Counterexample, Theorem};

/// The verdict names so many of the open cases.
const MOST_GAPS: usize = 6;

#[derive(Clone, Debug)]
pub enum Verdict {
    /// The checker has accepted a proof of every case, and of every lemma that they use.
    Proved,
    Fails(Counterexample),
    Open,
}

/// What is shown of one theorem.
#[derive(Clone, Debug)]
pub struct Report {
    pub theorem: Theorem,
    pub verdict: Verdict,
    /// What the notations in the statement mean.
    pub notations: Vec<String>,
    pub lemmas: Vec<Section>,
    /// `None` if the theorem cannot be stated for this language.
    pub proof: Option<Section>,
    /// The verdict in words, and then its details, a sentence to a line.
    pub summary: Vec<String>,
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Fails(_) => "fails",
            Verdict::Open => "open",
        }
    }
}

impl Development<'_> {
    /// Tries a theorem and its lemmas. The theorem's own attempt is then the last.
    pub(super) fn add_theorem(&mut self, theorem: Theorem) -> Result<(), Message> {
        if let Some(part) = theorem.missing(self.language) {
            return Err(self.language.lacks(part).message.clone());
        }
        let statement = theory::statement_of(self.language, &self.theory, theorem)?;
        self.prove(theorem, statement);
        Ok(())
    }

    /// What the prover has not understood of the rules that a theorem is about.
    fn obstacles(&self, theorem: Theorem) -> Vec<String> {
        let is_involved = |role| {
            theorem.involves(role)
                || matches!(role, JudgmentRole::Function | JudgmentRole::Relation)
        };
        let mut unread: Vec<(&Proving, Vec<String>)> = Vec::new();
        for rule in &self.theory.rules {
            let logic::Predicate::Judgment(judgment) = rule.conclusion().predicate else {
                continue;
            };
            let (Reading::Unread(reason), true) = (
                &rule.reading,
                is_involved(self.language.role_of_judgment(judgment)),
            ) else {
                continue;
            };
            match unread.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, rules)) if rules.contains(&rule.name.to_string()) => {}
                Some((_, rules)) => rules.push(rule.name.to_string()),
                None => unread.push((reason, vec![rule.name.to_string()])),
            }
        }
        let sentence = |(reason, rules): (&Proving, Vec<String>)| {
            Proving::RulesAreUnread {
                rules,
                reason: Box::new(reason.clone().into()),
            }
            .to_string()
        };
        let mut obstacles: Vec<String> = unread.into_iter().map(sentence).collect();
        let shadowed = self
            .theory
            .rules
            .iter()
            .filter(|rule| rule.reading == Reading::Shadowed);
        let mut rules = strings(shadowed.map(|rule| &rule.name));
        rules.dedup();
        if !rules.is_empty() {
            obstacles.push(Proving::MayBeShadowed { rules }.to_string());
        }
        if theorem == Theorem::Preservation && self.uses_substitution() {
            obstacles.extend(
                self.theory
                    .substitution_obstacle
                    .iter()
                    .map(Proving::to_string),
            );
        }
        obstacles
    }

    /// The lemmas that the last attempt uses. If it is open, those that it may have lacked come too.
    fn lemmas(&self, first: usize) -> Vec<Section> {
        let Some((theorem, lemmas)) = self.attempts[first..].split_last() else {
            return vec![];
        };
        let sources = self.sources(&[theorem]);
        let mut sections = Vec::new();
        for attempt in lemmas {
            match (attempt.lemma, attempt.title) {
                (_, Title::Reflexivity) | (None, Title::NoStep(_)) => {}
                (Some(lemma), _) if sources.contains(&Source::Lemma(lemma)) => {
                    sections.push(self.section(attempt))
                }
                (None, _) if theorem.lemma.is_none() => {
                    let mut section = self.section(attempt);
                    section.cases.retain(|case| !case.gaps.is_empty());
                    sections.push(section);
                }
                _ => {}
            }
        }
        sections
    }
}

/// Hears how far the search for a counterexample has got.
pub type Progress<'a> = &'a mut dyn FnMut(Theorem, usize, usize);

fn counterexample(
    engine: &Engine,
    theorem: Theorem,
    aimed: Vec<Configuration>,
    progress: Progress,
) -> Result<Option<Counterexample>, Limit> {
    let found = theorems::counterexample(engine, theorem, &aimed, &mut |done, total| {
        progress(theorem, done, total)
    });
    progress(theorem, 1, 1);
    match found {
        Err(Limit::Interrupted) => Err(Limit::Interrupted),
        // A search that meets a limit has found nothing, and the theorem stays open.
        found => Ok(found.unwrap_or(None)),
    }
}

/// A forgotten typing rule makes progress and preservation easier, and not false, so the verdict points it out.
fn forms_without_type(engine: &Engine) -> Vec<String> {
    let Some(typing) = &engine.semantics.typing else {
        return vec![];
    };
    let is_program = |kind| {
        engine
            .signature()
            .may_be(kind, engine.semantics.term_sort())
    };
    let has_rule = |kind| !engine.candidates(typing.judgment, kind).is_empty();
    let forms = engine.grammar.object_forms();
    forms
        .filter(|&kind| is_program(kind) && !has_rule(kind))
        .map(|kind| engine.grammar.form_text(kind))
        .collect()
}

fn summary(engine: &Engine, report: &Report, obstacles: Vec<String>) -> Vec<String> {
    let cases = report.proof.iter().flat_map(|proof| &proof.cases);
    let sections = report.proof.iter().chain(&report.lemmas);
    let mut gaps = Vec::new();
    for (index, section) in sections.enumerate() {
        for case in &section.cases {
            let place = if index == 0 {
                case.name.clone()
            } else {
                format!("{} {}", section.heading, case.name)
            };
            gaps.extend(
                case.gaps
                    .first()
                    .map(|gap| format!("{}: {gap}", place.trim_end())),
            );
        }
    }
    if gaps.len() > MOST_GAPS {
        let count = gaps.split_off(MOST_GAPS).len();
        gaps.push(Note::AndMore { count }.to_string());
    }
    let total = cases.clone().count();
    match &report.verdict {
        Verdict::Proved => {
            let mut lines = vec![Proving::IsProved {
                total,
                count: report.lemmas.len(),
            }];
            let forms = forms_without_type(engine);
            if report.theorem != Theorem::Determinism && !forms.is_empty() {
                lines.push(Proving::SaysNothingOf { forms });
            }
            strings(lines)
        }
        Verdict::Fails(found) => [
            vec![found.headline(engine).to_string()],
            found.story.clone(),
            gaps,
        ]
        .concat(),
        Verdict::Open if report.proof.is_none() => {
            [vec![Proving::IsNotStated.to_string()], obstacles].concat()
        }
        Verdict::Open => {
            let count = cases.filter(|case| !case.gaps.is_empty()).count();
            [
                vec![Proving::StaysOpen { count, total }.to_string()],
                gaps,
                obstacles,
            ]
            .concat()
        }
    }
}

/// Tries a theorem, and looks for a counterexample if its proof does not close.
pub(super) fn report(
    engine: &Engine,
    development: &mut Development,
    theorem: Theorem,
    progress: Progress,
) -> Result<Report, Limit> {
    let first = development.attempts.len();
    let mut report = Report {
        theorem,
        verdict: Verdict::Open,
        notations: vec![],
        lemmas: vec![],
        proof: None,
        summary: vec![],
    };
    let added = development.add_theorem(theorem);
    limits::check_interrupt()?;
    let mut obstacles = strings(added.err());
    let mut aimed = Vec::new();
    if let Some(attempt) = development.attempts[first..].last() {
        report.notations = development.notations(attempt);
        report.lemmas = development.lemmas(first);
        report.proof = Some(development.section(attempt));
        match attempt.lemma {
            Some(_) => report.verdict = Verdict::Proved,
            None => {
                (aimed, obstacles) = (
                    aim::cases(development, attempt),
                    development.obstacles(theorem),
                )
            }
        }
    }
    if matches!(report.verdict, Verdict::Open)
        && let Some(found) = counterexample(engine, theorem, aimed, progress)?
    {
        report.verdict = Verdict::Fails(found);
    }
    report.summary = summary(engine, &report, obstacles);
    Ok(report)
}
