//! Why no rule applies, why one rule does or does not, and where an exception came from.

use std::rc::Rc;

use super::tree::{Proof, Searched};
use super::{hints, needs};
use crate::base::{At, Diagnostic, Explanation, Limit, Note, Severity};
use crate::engine::{Attempt, Cause, Derivation, Detail, Engine, Failure, Solver};
use crate::grammar::Style;
use crate::language::hints::Occasion;
use crate::language::{Brackets, Configuration, JudgmentId, RuleId, Statement};
use crate::term::{Symbol, Term};

const MOST_REASONS: usize = 4;
/// `:why RULE` looks for the rule's form among this many subterms.
const MOST_SUBTERMS: usize = 100_000;
/// Of a longer chain of rules, only the axiom is named.
const LONGEST_CHAIN: usize = 8;

fn is_finished(engine: &Engine, parts: &[Term]) -> bool {
    engine.value_of(&Configuration(parts.to_vec())).is_some() || engine.is_exception(parts)
}

/// The failures from the root down to the innermost term that should have stepped and did not.
fn stuck_trail<'a>(engine: &Engine, failure: &'a Failure) -> Vec<&'a Failure> {
    let inner = |attempt: &'a Attempt| match &attempt.cause {
        Cause::NoDerivation(inner)
            if inner.judgment == JudgmentId::STEP && !is_finished(engine, &inner.inputs) =>
        {
            Some(&**inner)
        }
        _ => None,
    };
    std::iter::successors(Some(failure), |failure| {
        failure.attempts.iter().find_map(inner)
    })
    .collect()
}

/// The reason that the language gives for allowing this failure to step, if it gives one.
pub fn excuse(engine: &Engine, failure: &Failure) -> Option<Rc<str>> {
    let stuck = *stuck_trail(engine, failure).last()?;
    let mut excuses = engine.semantics.excused.iter();
    let (_, reason) =
        excuses.find(|(template, _)| engine.matching(template, &stuck.inputs).is_some())?;
    Some(reason.clone())
}

/// The attempts that are worth reporting, the most telling first.
fn closest_attempts<'a>(engine: &Engine, failure: &'a Failure) -> Vec<&'a Attempt> {
    let mut attempts: Vec<&Attempt> = failure
        .attempts
        .iter()
        .filter(|attempt| needs::is_about_subject(attempt, failure))
        .collect();
    let is_about_exceptions = |attempt: &Attempt| {
        let mut written = engine
            .clause(attempt.clause)
            .conclusion
            .subject()
            .subterms();
        written.any(|part| engine.semantics.exception_kinds.contains(&part.kind()))
    };
    if !attempts.iter().all(|attempt| is_about_exceptions(attempt)) {
        attempts.retain(|attempt| !is_about_exceptions(attempt));
    }
    attempts.sort_by_key(|attempt| match attempt.cause {
        Cause::Input | Cause::Condition | Cause::OtherResult { .. } => 0,
        Cause::Conclusion { .. }
            if engine
                .clause(attempt.clause)
                .recursive_premises()
                .next()
                .is_none() =>
        {
            1
        }
        _ => 2,
    });
    attempts
}

fn with_reasons<'a>(
    mut report: Diagnostic,
    engine: &Engine,
    failure: &Failure,
    attempts: impl IntoIterator<Item = &'a Attempt>,
) -> Diagnostic {
    for attempt in attempts.into_iter().take(MOST_REASONS) {
        report = report.note(needs::explain(
            engine,
            engine.name_of(attempt.clause).to_string(),
            attempt,
            failure,
        ));
    }
    report
}

/// The subterm that is stuck, the rules that came closest, and what each lacked.
pub fn stuck(engine: &Engine, configuration: &Configuration) -> Diagnostic {
    let failure = match engine.next_step(configuration) {
        Ok(outcome) => outcome.failure,
        Err(limit) => return Diagnostic::new(limit).with_severity(Severity::Stuck),
    };
    let Some(failure) = failure else {
        return Explanation::CanStep.into();
    };
    let trail = stuck_trail(engine, &failure);
    let stuck = trail[trail.len() - 1];
    let redex = stuck.subject().items().next().unwrap_or(stuck.subject());
    let attempts = closest_attempts(engine, stuck);

    let term = engine.brief(redex);
    let waits = attempts
        .iter()
        .any(|attempt| matches!(attempt.cause, Cause::Input));
    let mut report = match excuse(engine, &failure) {
        Some(excuse) => Explanation::StuckWithExcuse {
            term,
            excuse: excuse.to_string(),
        }
        .at(redex.span()),
        None if waits => Explanation::StuckWithoutInput { term }.at(redex.span()),
        None => Explanation::Stuck { term }.at(redex.span()),
    };
    if attempts.is_empty() && stuck.subject().is_empty_collection() {
        report = report.note(Explanation::NothingLeftToRun {
            configuration: engine.configuration_text(configuration, Style::BRIEF),
        });
    } else if attempts.is_empty() {
        report = report.note(Explanation::NoRuleOfThatForm);
    }
    let help = if waits {
        Some(Note::GiveInput)
    } else {
        hints::about(engine, Occasion::Stuck, redex)
    };
    with_reasons(report, engine, stuck, attempts).maybe_help(help)
}

/// The big-step derivation as far as it goes, and the results or the reason for having none.
pub fn big_step(engine: &Engine, start: &Configuration) -> Result<Searched<Vec<Term>>, Diagnostic> {
    let (judgment, inputs) = engine
        .big_step_of(start)
        .ok_or_else(|| engine.lacks(Note::BigStepRules))?;
    let outcome = Solver::new(engine, Detail::EVERYTHING).first(judgment, &inputs)?;
    let result = match &outcome.failure {
        Some(failure) => Err(no_result(engine, failure)),
        None => Ok(outcome
            .solutions
            .iter()
            .take(1)
            .flat_map(|solution| solution.outputs.to_vec())
            .collect()),
    };
    Ok((Proof::of(outcome), result))
}

pub fn no_result(engine: &Engine, failure: &Failure) -> Diagnostic {
    let trail = failure.trail();
    let last = trail[trail.len() - 1];
    let report = Explanation::NoResult {
        term: engine.brief(last.subject()),
    }
    .at(last.subject().span());
    with_reasons(
        report,
        engine,
        last,
        last.attempts
            .iter()
            .filter(|attempt| attempt.progress() > 0),
    )
}

/// For a relation. It names the innermost premise that no rule derives.
pub fn no_derivation(engine: &Engine, failure: &Failure) -> Diagnostic {
    let trail = failure.trail();
    let last = trail[trail.len() - 1];
    let statement = Statement {
        judgment: last.judgment,
        inputs: last.inputs.to_vec(),
        outputs: vec![Term::meta(Symbol::new("?")); engine.judgment(last.judgment).outputs.len()],
        brackets: Brackets::With,
    };
    let judgment = statement
        .doc(engine, &engine.printer(Style::BRIEF))
        .into_string();
    let report = Explanation::NoDerivation { judgment }.at(last.subject().span());
    with_reasons(
        report,
        engine,
        last,
        last.attempts
            .iter()
            .filter(|attempt| attempt.progress() > 0),
    )
}

pub fn exception(engine: &Engine, exception: &Term) -> Diagnostic {
    let term = engine.brief(exception);
    let message = match exception.origin().rule() {
        Some(rule) => Explanation::RaisedByRule {
            term,
            rule: engine.rule(rule).name.to_string(),
        },
        None => Explanation::RaisedByProgram { term },
    };
    message
        .at(exception.span())
        .with_severity(Severity::Exception)
}

/// Why `rule` applies next or does not, and the derivation that uses it if there is one.
pub fn why_rule(
    engine: &Engine,
    configuration: &Configuration,
    id: RuleId,
) -> Result<(Explanation, Option<Rc<Derivation>>), Limit> {
    let steps = engine.steps(configuration)?;
    for (index, step) in steps.iter().enumerate() {
        if let Some(node) = step
            .nodes()
            .find(|node| engine.clause(node.clause).rule == id)
        {
            let rule = engine.rule(id).name.to_string();
            let term = engine.brief(node.subject());
            let sentence = match index {
                0 => Explanation::AppliesNext { rule, term },
                _ => Explanation::AppliesByChoice {
                    rule,
                    term,
                    index: index + 1,
                },
            };
            return Ok((sentence, Some(step.clone())));
        }
    }

    let reason = why_not(engine, configuration, id)?;
    let Some(next) = steps.first() else {
        return Ok((reason, None));
    };
    let mut rules = engine.rule_names(&next.step(engine).rules);
    if rules.len() > LONGEST_CHAIN {
        rules.drain(..rules.len() - 1);
    }
    Ok((
        Explanation::NextStepIsBy {
            reason: reason.into(),
            rules,
        },
        None,
    ))
}

/// Tries the rule on the terms that the next step passes through, innermost first, and then on all others.
fn why_not(
    engine: &Engine,
    configuration: &Configuration,
    id: RuleId,
) -> Result<Explanation, Limit> {
    let outcome = engine.next_step(configuration)?;
    let nodes = outcome
        .derivation()
        .into_iter()
        .flat_map(|derivation| derivation.nodes());
    let failures = outcome
        .failure
        .iter()
        .flat_map(|failure| stuck_trail(engine, failure));
    let on_path: Vec<&Term> = nodes
        .map(Derivation::subject)
        .chain(failures.map(Failure::subject))
        .collect();
    let subjects = on_path
        .iter()
        .rev()
        .copied()
        .chain(configuration.term().subterms().take(MOST_SUBTERMS));

    let mut fallback = None;
    for (index, subject) in subjects.enumerate() {
        let is_on_path = index < on_path.len();
        if !is_on_path && fallback.is_some() {
            break;
        }
        let candidates = engine.candidates(JudgmentId::STEP, subject.kind()).iter();
        for &clause in candidates.filter(|&&clause| engine.clause(clause).rule == id) {
            let outcome = Solver::new(engine, Detail::FAILURES)
                .by_clause(clause, &configuration.with_term(subject.clone()).0)?;
            let rule = engine.rule(id).name.to_string();
            let Some((failure, attempt)) = outcome
                .failure
                .as_deref()
                .and_then(|failure| Some((failure, failure.attempts.first()?)))
            else {
                let term = engine.brief(subject);
                return Ok(if is_on_path {
                    Explanation::NotTakenAround { rule, term }
                } else {
                    Explanation::NotItsTurn { rule, term }
                });
            };
            if !needs::is_about_subject(attempt, failure) {
                continue;
            }
            let reason =
                needs::explain(engine, Explanation::It.to_string(), attempt, failure).into();
            let sentence = Explanation::DoesNotApply {
                rule,
                term: engine.brief(subject),
                reason,
            };
            // That an operand is already a value says little, so a term further out is tried first.
            if !matches!(&attempt.cause, Cause::NoDerivation(inner) if is_finished(engine, &inner.inputs))
            {
                return Ok(sentence);
            }
            fallback.get_or_insert(sentence);
        }
    }
    let rule = engine.rule(id);
    Ok(fallback.unwrap_or_else(|| Explanation::NoSuchForm {
        rule: rule.name.to_string(),
        form: engine.brief(rule.conclusion.subject()),
    }))
}
