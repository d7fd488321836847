//! Tests a student's rule file against the teacher's.
//!
//! Its rules may search for a long time, so the request and the findings are plain data, and can be sent to a process
//! of its own. The request holds the text of every file, and so nothing is read from the disk.

use std::ops::Range;

use crate::base::{Diagnostic, Limit, Locale};
use crate::engine::Engine;
use crate::language::{JudgmentId, Language, Recipe, Translation};
use crate::theorems::{
    self, CheckEvent, Divergence, Options, Property, Report, TestVerdict, Theorem,
};

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct RuleTest {
    pub answer: Recipe,
    pub reference: Recipe,
    /// The names of the theorems that hold of the reference.
    pub theorems: Vec<String>,
    /// The tag of the locale in which the findings are worded.
    pub locale: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum CheckOutcome {
    Holds,
    Fails,
    /// Only on a program that has no type, which a course may not care about.
    FailsWithNoType,
    Untested,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct RuleCheck {
    pub name: String,
    pub outcome: CheckOutcome,
    /// The name and the verdict, with any counterexample.
    pub heading: String,
    pub details: Vec<String>,
}

#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub enum RuleFindings {
    NotLoaded {
        message: String,
        /// The name of a file, and the place of the mistake in it.
        place: Option<(String, Range<usize>)>,
        help: Option<String>,
    },
    /// It lacks a form of the reference, or has no rule at all for one. The theorems then say nothing of that form.
    Incomplete { same_meaning: RuleCheck },
    Checked {
        same_meaning: RuleCheck,
        theorems: Vec<RuleCheck>,
    },
}

impl RuleCheck {
    fn of(language: &Language, report: &Report) -> RuleCheck {
        RuleCheck {
            name: report.name.clone(),
            outcome: match report.verdict {
                TestVerdict::Holds => CheckOutcome::Holds,
                TestVerdict::Fails(_) => CheckOutcome::Fails,
                TestVerdict::Untested => CheckOutcome::Untested,
            },
            heading: report.heading(language).into_string(),
            details: report.details(),
        }
    }
}

/// The reports on these theorems, with the usual cases.
pub fn reports(
    engine: &Engine,
    theorems: impl Iterator<Item = Theorem>,
) -> Result<Vec<Report>, Limit> {
    let properties: Vec<Property> = theorems.map(Property::Theorem).collect();
    let mut reports = Vec::new();
    theorems::check(engine, &properties, Options::default(), &mut |event| {
        if let CheckEvent::Report(report) = event {
            reports.push(*report);
        }
    })?;
    Ok(reports)
}

/// Whether some form that the reference steps or types has no such rule here.
fn has_form_without_rules(language: &Language, reference: &Language) -> bool {
    let typings = reference.semantics.typing.zip(language.semantics.typing);
    let typings = typings.map(|(theirs, ours)| (theirs.judgment, ours.judgment));
    let judgments: Vec<_> = [(JudgmentId::STEP, JudgmentId::STEP)]
        .into_iter()
        .chain(typings)
        .collect();
    let translation = Translation::new(reference, language);
    reference.grammar.object_forms().any(|theirs| {
        let lacks_rules = |ours| {
            judgments.iter().any(|&(their_judgment, our_judgment)| {
                !reference.candidates(their_judgment, theirs).is_empty()
                    && language.candidates(our_judgment, ours).is_empty()
            })
        };
        translation.form(theirs).is_some_and(lacks_rules)
    })
}

impl RuleTest {
    pub fn run(&self) -> RuleFindings {
        let locale = Locale::named(&self.locale).unwrap_or_default();
        locale.during(|| {
            self.findings()
                .unwrap_or_else(|mistake| RuleFindings::NotLoaded {
                    message: mistake.title(),
                    place: mistake
                        .labels
                        .first()
                        .map(|label| (label.source.name.clone(), label.range.clone())),
                    help: mistake.help_text(),
                })
        })
    }

    fn findings(&self) -> Result<RuleFindings, Diagnostic> {
        let engine = Engine::new(self.answer.load()?);
        let reference = Engine::new(self.reference.load()?);
        let (report, divergence) =
            theorems::same_meaning(&engine, &reference, Options::default(), &mut |_, _| {})?;
        let mut same_meaning = RuleCheck::of(&engine, &report);
        match divergence {
            Some(Divergence::OutcomesWithNoType) => {
                same_meaning.outcome = CheckOutcome::FailsWithNoType
            }
            Some(divergence)
                if divergence == Divergence::Syntax
                    || has_form_without_rules(&engine, &reference) =>
            {
                return Ok(RuleFindings::Incomplete { same_meaning });
            }
            _ => {}
        }
        let reports = reports(
            &engine,
            self.theorems.iter().filter_map(|name| Theorem::named(name)),
        )?;
        let theorems = reports
            .iter()
            .map(|report| RuleCheck::of(&engine, report))
            .collect();
        Ok(RuleFindings::Checked {
            same_meaning,
            theorems,
        })
    }
}
