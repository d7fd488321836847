//! Tests some properties of one language, and reports on each as soon as it is done.

use super::search::{self, Cases, Progress, Verdict};
use super::{
    Counterexample, Property, Report, SAME_MEANING, TestVerdict, Theorem, against, built_in,
    claims, doubts, unsound,
};
use crate::base::{Explanation, Limit, Message};
use crate::engine::Engine;
use crate::language::Configuration;

/// When preservation fails, safety gets so many times its random cases again, among the programs that break it.
const UNSOUND_ROUNDS: usize = 20;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub seed: u64,
    /// `None` for the usual number.
    pub random_cases: Option<usize>,
}

pub enum CheckEvent {
    /// What is being tested, how many of its cases are done, and how many there are.
    Progress(&'static str, usize, usize),
    Report(Box<Report>),
}

pub fn check(
    engine: &Engine,
    properties: &[Property],
    options: Options,
    hear: &mut dyn FnMut(CheckEvent),
) -> Result<(), Limit> {
    let theorems = properties.iter().filter_map(|property| match property {
        Property::Theorem(theorem) => Some(*theorem),
        _ => None,
    });
    let mut checker = TheoremChecker::new(engine, &theorems.collect::<Vec<_>>(), options);
    for property in properties {
        let label = match property {
            Property::Theorem(theorem) => theorem.name(),
            Property::Claim(_) => "claim",
            Property::SameMeaning(_) => SAME_MEANING,
        };
        let progress = &mut |done, total| hear(CheckEvent::Progress(label, done, total));
        let report = match property {
            Property::Theorem(theorem) => checker.report(*theorem, progress),
            Property::Claim(claim) => claims::test(engine, claim, options, progress),
            Property::SameMeaning(reference) => {
                against::same_meaning(engine, reference, options, progress)
                    .map(|(report, _)| report)
            }
        };
        progress(1, 1);
        hear(CheckEvent::Report(Box::new(report?)));
    }
    Ok(())
}

/// Tests the `aimed` cases first, and then searches as `check` does.
pub fn counterexample(
    engine: &Engine,
    theorem: Theorem,
    aimed: &[Configuration],
    progress: Progress,
) -> Result<Option<Counterexample>, Limit> {
    if let Some(found) = search::among(engine, theorem, aimed)? {
        return Ok(Some(found));
    }
    if theorem.missing(engine).is_some() {
        return Ok(None);
    }
    let mut checker = TheoremChecker::new(engine, &[theorem], Options::default());
    Ok(checker.verdict(theorem, progress)?.1)
}

/// Keeps what the search for one theorem has found of the others that share its cases.
struct TheoremChecker<'a> {
    engine: &'a Engine,
    options: Options,
    /// Those that will be asked for, and so are worth testing along with another that has their cases.
    theorems: Vec<Theorem>,
    verdicts: Vec<(Theorem, Verdict)>,
}

impl<'a> TheoremChecker<'a> {
    fn new(engine: &'a Engine, theorems: &[Theorem], options: Options) -> Self {
        let is_needed = |theorem: &Theorem| {
            theorems.contains(theorem)
                || (*theorem == Theorem::Preservation && theorems.contains(&Theorem::Safety))
        };
        let theorems = Theorem::all()
            .filter(is_needed)
            .filter(|theorem| theorem.missing(engine).is_none())
            .filter(|theorem| theorem.is_about_one_program())
            .collect();
        TheoremChecker {
            engine,
            options,
            theorems,
            verdicts: vec![],
        }
    }

    fn verdict(&mut self, theorem: Theorem, progress: Progress) -> Verdict {
        if let Some((_, verdict)) = self.verdicts.iter().find(|(tested, _)| *tested == theorem) {
            return verdict.clone();
        }
        let cases = |theorem| Cases::of(self.engine, theorem, self.options);
        let others = self
            .theorems
            .iter()
            .copied()
            .filter(|&other| other != theorem && cases(other) == cases(theorem));
        let together: Vec<Theorem> = std::iter::once(theorem).chain(others).collect();
        let verdicts = search::search(self.engine, &together, cases(theorem), progress);
        self.verdicts.extend(together.into_iter().zip(verdicts));
        self.verdict(theorem, progress)
    }

    fn report(&mut self, theorem: Theorem, progress: Progress) -> Result<Report, Limit> {
        let engine = self.engine;
        let mut report = Report {
            name: theorem.name().to_owned(),
            verdict: TestVerdict::Untested,
            cases: 0,
            met: 0,
            hypothesis: theorem.hypothesis(),
            unused_rules: vec![],
            notes: vec![],
        };
        if let Some(part) = theorem.missing(engine) {
            report.notes.push(engine.lacks(part).message.clone());
            return Ok(report);
        }
        if !theorem.is_about_one_program()
            && let Some(claim) = theorem.as_claims(engine).first()
        {
            let mut tested = claims::test(engine, claim, self.options, progress)?;
            if let TestVerdict::Fails(found) = &mut tested.verdict {
                built_in::tell_same_representation(engine, found)?;
            }
            return Ok(Report {
                name: report.name,
                hypothesis: report.hypothesis,
                ..tested
            });
        }
        let (tally, mut counterexample) = self.verdict(theorem, progress)?;
        (report.cases, report.met) = (tally.cases, tally.met);
        if theorem == Theorem::Safety
            && counterexample.is_none()
            && let Ok((_, Some(unsound))) = self.verdict(Theorem::Preservation, progress)
        {
            let random = Cases::of(engine, theorem, self.options).random;
            let tries = UNSOUND_ROUNDS.saturating_mul(random);
            let seed = self.options.seed;
            match unsound::stuck_variation(engine, &unsound.configuration, tries, seed)? {
                Some((found, tried)) => {
                    (counterexample, report.cases) = (Some(found), report.cases + tried)
                }
                None => report.notes.push(Explanation::PreservationFails.into()),
            }
        }
        if let Some(found) = counterexample {
            report.verdict = TestVerdict::Fails(found.into());
            return Ok(report);
        }
        if tally.met > 0 {
            report.verdict = TestVerdict::Holds;
        }
        report.unused_rules = engine.rule_names(&theorem.unused_rules(engine, &tally.used));
        let exemptions = theorem.exemptions(engine).map(Message::from);
        let slow_rule = tally.slow_rule.as_ref().map(|(_, rule)| rule.as_str());
        let skipped = doubts::at_limit(tally.skipped, slow_rule);
        report.notes.extend(exemptions.into_iter().chain(skipped));
        Ok(report)
    }
}
