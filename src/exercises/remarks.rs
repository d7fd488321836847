//! Looks into the sentences around an answer. They earn nothing, but they may contradict it or hold a part of it.
//!
//! After a trace that ends in `12`, "so the result is 12" changes nothing. "So the result is 4" is a wrong final
//! claim, and since a sentence is easily misread, the answer also needs review.

use super::conditions;
use super::verdict::{Fault, FaultKind, Verdict};
use super::written::{AnswerBody, NodeContent, Remark, WrittenAnswer};
use crate::base::{At, Grading, Source};
use crate::engine::{Engine, Status};
use crate::term::Term;

/// Where the work ends.
struct Conclusion<'a> {
    /// The last configuration of a trace, or the results of a judgment.
    parts: &'a [Term],
    /// A derivation has none.
    status: Option<Status>,
}

fn conclusion<'a>(engine: &Engine, answer: &'a WrittenAnswer) -> Option<Conclusion<'a>> {
    match &answer.body {
        AnswerBody::Trace(steps) => {
            let end = steps.last()?.configuration.as_ref().ok()?;
            Some(Conclusion {
                parts: &end.0,
                status: Some(engine.status(end)),
            })
        }
        AnswerBody::Tree(readings) => match &readings.first()?.nodes[0].content {
            NodeContent::Judgment(root) => Some(Conclusion {
                parts: &root.outputs,
                status: None,
            }),
            _ => None,
        },
    }
}

impl Conclusion<'_> {
    /// The results that the sentence gives, if none of them is that of the work.
    fn other_results(&self, engine: &Engine, remark: &Remark) -> usize {
        let signature = engine.signature();
        let is_result = |term: &Term| {
            let is_value = engine
                .value_of(&engine.empty_configuration().with_term(term.clone()))
                .is_some();
            let is_type = signature.is_type(term.kind()) || term.is_open();
            let is_about_type = self.parts.first().is_some_and(|result| {
                signature.is_type(result.kind()) || result.as_unknown().is_some()
            });
            if self.status.is_none() && is_about_type {
                is_type
            } else {
                is_value || term.as_map().is_some()
            }
        };
        let agrees = |term: &Term| {
            let mut in_state = self
                .parts
                .iter()
                .filter(|part| part.is_collection())
                .flat_map(Term::distinct_subterms);
            self.parts
                .iter()
                .any(|part| signature.alpha_equal(part, term))
                || in_state.any(|part| part == term)
        };
        if remark.results.iter().flatten().any(agrees)
            || (remark.says_stuck && self.status == Some(Status::Stuck))
        {
            return 0;
        }
        remark
            .results
            .iter()
            .filter(|terms| terms.iter().any(is_result))
            .count()
    }

    fn is_other_kind(&self, remark: &Remark) -> bool {
        match self.status {
            Some(Status::Value(_)) => remark.says_stuck,
            Some(Status::Stuck) => remark.says_value,
            _ => false,
        }
    }
}

pub fn with_remarks(
    engine: &Engine,
    source: &Source,
    answer: &WrittenAnswer,
    mut verdict: Verdict,
) -> Verdict {
    let conclusion =
        conclusion(engine, answer).filter(|end| end.status.as_ref().is_none_or(Status::is_final));
    let may_rise = verdict.score < 1.0;
    let lacks_rules = verdict
        .faults
        .iter()
        .any(|fault| matches!(fault.kind, FaultKind::NoRules | FaultKind::IncompleteChain));
    for remark in &answer.remarks {
        let here = source.span(remark.range.clone());
        let mut is_unexplained = remark.has_other_code;
        for condition in &remark.conditions {
            match conditions::truth(engine, condition) {
                Some(true) => {}
                Some(false) => {
                    verdict.add_fault(Fault::false_condition(source, condition));
                    verdict
                        .doubts
                        .push(Grading::SentenceMayDeny.at(source.span(condition.range.clone())));
                }
                None => is_unexplained = true,
            }
        }
        let end = conclusion.as_ref().filter(|_| remark.is_closing);
        let other_results = end.map_or(0, |end| end.other_results(engine, remark));
        if other_results == 1 && remark.results.len() == 1 {
            verdict.add_fault(Fault::new(
                FaultKind::WrongResult,
                Grading::OtherEnding.at(here),
            ));
            verdict = verdict.with_wrong_ending();
        }
        if other_results > 0 || end.is_some_and(|end| end.is_other_kind(remark)) {
            verdict.doubts.push(Grading::OtherEnding.at(here));
        } else if remark.has_unread_work
            || (may_rise && is_unexplained)
            || (lacks_rules && (remark.names_rules || !remark.is_closing))
        {
            verdict.doubts.push(Grading::UnusedSentence.at(here));
        }
    }
    for range in &answer.unused {
        verdict.add_fault(Fault::new(
            FaultKind::Unreadable,
            Grading::UnusedDefinition.at(source.span(range.clone())),
        ));
    }
    verdict
}
