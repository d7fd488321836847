//! Proves determinism, progress and preservation from the rules of a language.
//!
//! `theory` states the rules and the theorems in `logic`, `search` looks for proof objects, and `checker` accepts
//! them. Only then does `story` put them into words, or `coq` into Coq.

mod aim;
mod checker;
pub mod coq;
mod logic;
mod names;
mod report;
mod request;
mod search;
mod story;
mod theory;
mod uses;

use std::rc::Rc;

use report::{Progress, report};
pub use report::{Report, Verdict};
pub use request::Request;
use search::lemmas::Development;
pub use story::{Case, Paragraph, Section};

use crate::base::{Diagnostic, UsageError};
use crate::engine::Engine;

/// The answers to a request.
#[derive(Clone)]
pub struct Proofs {
    pub request: Request,
    pub reports: Rc<[Report]>,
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
