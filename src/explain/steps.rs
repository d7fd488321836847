//! Why no rule applies, why one rule does or does not, and where an exception came from.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::tree::{Proof, Searched};
use super::{hints, needs};
use crate::base::{At, Diagnostic, Explanation, Limit, Note, Severity};
use crate::engine::{Attempt, Cause, Derivation, Detail, Engine, Failure, Solver};
use crate::grammar::{Glossary, Style};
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
fn excuse(engine: &Engine, failure: &Failure) -> Option<Rc<str>> {
    let stuck = *stuck_trail(engine, failure).last()?;
    let mut excuses = engine.semantics.excused.iter();
    let (_, reason) =
        excuses.find(|(template, _)| engine.matching(template, &stuck.inputs).is_some())?;
    Some(reason.get().clone())
}

/// Whether the language lets the term be stuck, or some part of it that a rule wants to step.
pub fn is_excused(engine: &Engine, failure: &Failure) -> bool {
    let mut pending = vec![failure];
    // Rules that share a premise share its failure, which is looked at once.
    let mut seen = FxHashSet::default();
    while let Some(failure) = pending.pop() {
        let mut excuses = engine.semantics.excused.iter();
        if excuses.any(|(template, _)| engine.matching(template, &failure.inputs).is_some()) {
            return true;
        }
        for attempt in &failure.attempts {
            if let Cause::NoDerivation(inner) = &attempt.cause
                && inner.judgment == JudgmentId::STEP
                && seen.insert(Rc::as_ptr(inner))
            {
                pending.push(inner);
            }
        }
    }
    false
}

/// The attempts that are worth reporting, the most telling first.
fn closest_attempts<'a>(engine: &Engine, failure: &'a Failure) -> Vec<&'a Attempt> {
    let mut attempts: Vec<&Attempt> = failure
        .attempts
        .iter()
        .filter(|attempt| {
            needs::is_about_subject(attempt, failure) && engine.named_rule(attempt.clause).is_some()
        })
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
    glossary: Option<&Glossary>,
) -> Diagnostic {
    for attempt in attempts.into_iter().take(MOST_REASONS) {
        report = report.note(needs::explain(
            engine,
            engine.name_of(attempt.clause).to_string(),
            attempt,
            failure,
            glossary,
        ));
    }
    report
}

/// The subterm that is stuck, the rules that came closest, and what each lacked.
pub fn stuck(
    engine: &Engine,
    configuration: &Configuration,
    glossary: Option<&Glossary>,
) -> Diagnostic {
    let failure = match engine.next_step(configuration) {
        Ok(outcome) => outcome.failure,
        Err(limit) => return Diagnostic::new(limit).with_severity(Severity::Stuck),
    };
    let Some(failure) = failure else {
        return Explanation::CanStep.into();
    };
    let trail = stuck_trail(engine, &failure);
    let stuck = trail[trail.len() - 1];
    // Inside a context, the rules about the whole term were not tried, and one may be about this form.
    let as_whole = engine.has_frames().then(|| {
        engine
            .next_step(&Configuration(stuck.inputs.to_vec()))
            .ok()?
            .failure
    });
    let as_whole = as_whole.flatten();
    let stuck = as_whole.as_deref().unwrap_or(stuck);
    let redex = stuck.subject().items().next().unwrap_or(stuck.subject());
    let attempts = closest_attempts(engine, stuck);

    let term = engine.brief_with(redex, glossary);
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
        hints::about(engine, Occasion::Stuck, redex).or_else(|| {
            attempts
                .iter()
                .find_map(|attempt| waiting_operand(engine, stuck, attempt))
        })
    };
    with_reasons(report, engine, stuck, attempts, glossary).maybe_help(help)
}

/// An operand that keeps a rule out, and that could step if some rule let it.
fn waiting_operand(engine: &Engine, stuck: &Failure, attempt: &Attempt) -> Option<Note> {
    let Cause::Conclusion { place: 0, mismatch } = &attempt.cause else {
        return None;
    };
    let operand = stuck
        .subject()
        .at(&mismatch.path)
        .filter(|operand| engine.signature().is(operand, engine.semantics.term_sort()))?;
    let steps = engine
        .steps(&Configuration(stuck.inputs.to_vec()).with_term(operand.clone()))
        .ok()?;
    (!steps.is_empty()).then(|| Note::NoRuleStepsOperand {
        term: engine.brief(operand),
    })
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

/// The innermost failure that is not the call of a function. A rule says better why it needed that.
fn cause_of<'a>(engine: &Engine, failure: &'a Failure) -> &'a Failure {
    let is_judgment = |inner: &&Failure| engine.judgment(inner.judgment).function_name().is_none();
    failure
        .trail()
        .into_iter()
        .take_while(is_judgment)
        .last()
        .unwrap_or(failure)
}

/// With the rules that fit the failed judgment, and what each lacked.
fn with_fitting_rules(message: Explanation, engine: &Engine, failure: &Failure) -> Diagnostic {
    let fitting = failure
        .attempts
        .iter()
        .filter(|attempt| attempt.progress() > 0);
    with_reasons(
        message.at(failure.subject().span()),
        engine,
        failure,
        fitting,
        None,
    )
}

pub fn no_result(engine: &Engine, failure: &Failure) -> Diagnostic {
    let cause = cause_of(engine, failure);
    with_fitting_rules(
        Explanation::NoResult {
            term: engine.brief(cause.subject()),
        },
        engine,
        cause,
    )
}

/// For a relation. It names the innermost judgment that no rule derives, and the premise that needed it.
pub fn no_derivation(engine: &Engine, failure: &Failure) -> Diagnostic {
    let cause = cause_of(engine, failure);
    let statement = Statement {
        judgment: cause.judgment,
        inputs: cause.inputs.to_vec(),
        outputs: vec![Term::meta(Symbol::new("?")); engine.judgment(cause.judgment).outputs.len()],
        brackets: Brackets::With,
    };
    let printer = engine.printer(Style::BRIEF);
    let judgment = statement.doc(engine, &printer).into_string();
    let report = with_fitting_rules(Explanation::NoDerivation { judgment }, engine, cause);
    let attempts = failure
        .trail()
        .into_iter()
        .rev()
        .filter_map(Failure::furthest);
    let mut premises = attempts
        .filter(|attempt| attempt.progress() > 0)
        .filter_map(|attempt| {
            let clause = engine.clause(attempt.clause);
            // A call of a function comes just before the premise that has it.
            let written = clause
                .premises
                .get(attempt.failed..)?
                .iter()
                .find_map(|premise| premise.written)?;
            let premise = clause.written_premises[written]
                .doc(engine, &printer)
                .into_string();
            Some(Explanation::PremiseThatFails {
                rule: engine.name_of(attempt.clause).to_string(),
                premise,
            })
        });
    match premises.next() {
        Some(premise) => report.note(premise),
        None => report,
    }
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
    glossary: Option<&Glossary>,
) -> Result<(Explanation, Option<Rc<Derivation>>), Limit> {
    let steps = engine.steps(configuration)?;
    for (index, step) in steps.iter().enumerate() {
        if let Some(node) = step
            .nodes()
            .find(|node| engine.named_rule(node.clause) == Some(id))
        {
            let rule = engine.rule(id).name.to_string();
            let redex = node
                .in_context(engine)
                .and_then(|(path, _)| node.subject().at(&path));
            let term = engine.brief_with(redex.unwrap_or(node.subject()), glossary);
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

    let reason = why_not(engine, configuration, id, glossary)?;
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
    glossary: Option<&Glossary>,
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
        for &clause in candidates.filter(|&&clause| engine.named_rule(clause) == Some(id)) {
            let outcome = Solver::new(engine, Detail::FAILURES)
                .by_clause(clause, &configuration.with_term(subject.clone()).0)?;
            let rule = engine.rule(id).name.to_string();
            let Some((failure, attempt)) = outcome
                .failure
                .as_deref()
                .and_then(|failure| Some((failure, failure.attempts.first()?)))
            else {
                let term = engine.brief_with(subject, glossary);
                return Ok(if is_on_path {
                    Explanation::NotTakenAround { rule, term }
                } else {
                    Explanation::NotItsTurn { rule, term }
                });
            };
            if !needs::is_about_subject(attempt, failure) {
                continue;
            }
            let reason = needs::explain(
                engine,
                Explanation::It.to_string(),
                attempt,
                failure,
                glossary,
            )
            .into();
            let sentence = Explanation::DoesNotApply {
                rule,
                term: engine.brief_with(subject, glossary),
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
