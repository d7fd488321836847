//! Proves determinism, progress and preservation from the rules of a language.
//!
//! `theory` states the rules and the theorems in `logic`, `search` looks for proof objects, and `checker` accepts
//! them. Only then does `story` put them into words, or `coq` into Coq.

mod aim;
mod checker;
pub mod coq;
mod logic;
mod names;
mod search;
mod story;
mod theory;

use std::rc::Rc;

use checker::{Derivation, Method, Proof, Source, Split};
use search::lemmas::{Attempt, Development, Title};
pub use story::{Case, Paragraph, Section};
use theory::Reading;

use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{Diagnostic, Limit, Message, Note, Proving, UsageError, limits};
use crate::engine::Engine;
use crate::language::{Configuration, JudgmentRole};
use crate::theorems::{self, Counterexample, Theorem};

const THEOREMS: [Theorem; 3] = [
    Theorem::Determinism,
    Theorem::Progress,
    Theorem::Preservation,
];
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

/// What a user has asked to have proved.
#[derive(Clone, Debug)]
pub struct Request {
    pub theorems: Vec<Theorem>,
    /// The names of the rules whose cases are to be shown. With none, all is shown.
    pub cases: Vec<String>,
}

/// The answers to a request.
#[derive(Clone)]
pub struct Proofs {
    pub request: Request,
    pub reports: Rc<[Report]>,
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

impl Request {
    /// With no name, it asks for those of the three theorems that the language has the parts for.
    pub fn new(
        engine: &Engine,
        names: &[impl AsRef<str>],
        case: Option<&str>,
    ) -> Result<Request, Diagnostic> {
        let named = |name: &str| {
            let found = THEOREMS
                .into_iter()
                .find(|theorem| theorem.name().eq_ignore_ascii_case(name));
            found.ok_or_else(|| {
                let theorems = strings(THEOREMS.map(Theorem::name));
                let slip = did_you_mean(name, &theorems);
                Diagnostic::new(UsageError::NoSuchProof {
                    name: clipped(name),
                    theorems,
                })
                .maybe_help(slip)
            })
        };
        let mut theorems: Vec<Theorem> = names
            .iter()
            .map(|name| named(name.as_ref()))
            .collect::<Result<_, _>>()?;
        if theorems.is_empty() {
            let applies = |theorem: &Theorem| {
                *theorem == Theorem::Determinism || theorem.missing(engine).is_none()
            };
            theorems.extend(THEOREMS.into_iter().filter(applies));
        }
        let rules = case.map(|name| engine.rules_called(name)).transpose()?;
        let cases = engine.rule_names(&rules.unwrap_or_default());
        Ok(Request { theorems, cases })
    }

    pub fn theorem_names() -> [&'static str; 3] {
        THEOREMS.map(Theorem::name)
    }
}

fn sources_of_derivation(derivation: &Derivation, sources: &mut Vec<Source>) {
    match derivation {
        Derivation::Hypothesis | Derivation::Evident => {}
        Derivation::Defined { proofs, .. } => proofs
            .iter()
            .for_each(|proof| sources_of_proof(proof, sources)),
        Derivation::Applied(used) => {
            sources.push(used.source);
            used.premises
                .iter()
                .for_each(|premise| sources_of_derivation(premise, sources));
        }
    }
}

fn sources_of_proof(proof: &Proof, sources: &mut Vec<Source>) {
    match proof {
        Proof::Open | Proof::Abandoned | Proof::Absurd => {}
        Proof::Done { derivations, .. } => derivations
            .iter()
            .for_each(|derivation| sources_of_derivation(derivation, sources)),
        Proof::Cases {
            split, branches, ..
        } => {
            if let Split::Use(used) = split {
                sources_of_derivation(&Derivation::Applied(used.clone()), sources);
            }
            branches
                .iter()
                .for_each(|branch| sources_of_proof(branch, sources));
        }
    }
}

impl Development<'_> {
    /// All that these attempts use, by themselves or through lemmas.
    fn sources(&self, attempts: &[&Attempt]) -> Vec<Source> {
        let mut sources = Vec::new();
        // A lemma comes before what uses it, so one pass from the end finds them all.
        for attempt in self.attempts.iter().rev() {
            let is_asked = attempts.iter().any(|asked| std::ptr::eq(*asked, attempt));
            if is_asked
                || attempt
                    .lemma
                    .is_some_and(|lemma| sources.contains(&Source::Lemma(lemma)))
            {
                match &attempt.method {
                    Method::Direct(proof) => sources_of_proof(proof, &mut sources),
                    Method::Induction(proofs) => proofs
                        .iter()
                        .for_each(|proof| sources_of_proof(proof, &mut sources)),
                }
            }
        }
        sources
    }

    /// Tries a theorem and its lemmas. The theorem's own attempt is then the last.
    fn add_theorem(&mut self, theorem: Theorem) -> Result<(), Message> {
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
        Verdict::Proved => vec![
            Proving::IsProved {
                total,
                count: report.lemmas.len(),
            }
            .to_string(),
        ],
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

fn report(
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

/// Keeps only the cases of the rules that were asked about. A theorem that has no case of such a name is left out,
/// unless none has: then the cases that use those rules are kept.
fn narrow(reports: &mut Vec<Report>, names: &[String]) {
    let is_own = |case: &Case| names.contains(&case.name);
    let cases = reports
        .iter()
        .flat_map(|report| &report.proof)
        .flat_map(|proof| &proof.cases);
    let has_own = cases.into_iter().any(is_own);
    for report in reports.iter_mut() {
        report.lemmas.clear();
        for proof in report.proof.iter_mut() {
            proof.cases.retain(|case| {
                is_own(case) || (!has_own && case.rules.iter().any(|rule| names.contains(rule)))
            });
            proof.cases.iter_mut().for_each(|case| case.abridged = None);
        }
    }
    reports.retain(|report| {
        report
            .proof
            .as_ref()
            .is_some_and(|proof| !proof.cases.is_empty())
    });
}

impl Proofs {
    pub fn find(
        engine: &Engine,
        request: Request,
        progress: Progress,
    ) -> Result<Proofs, Diagnostic> {
        let mut development = Development::new(engine);
        let mut reports = Vec::new();
        for &theorem in &request.theorems {
            reports.push(report(engine, &mut development, theorem, progress)?);
        }
        if let Some(rule) = request.cases.first() {
            narrow(&mut reports, &request.cases);
            if reports.is_empty() {
                return Err(UsageError::NoSuchCase { rule: rule.clone() }.into());
            }
        }
        Ok(Proofs {
            request,
            reports: reports.into(),
        })
    }

    pub fn are_all_proved(&self) -> bool {
        self.reports
            .iter()
            .all(|report| matches!(report.verdict, Verdict::Proved))
    }
}
