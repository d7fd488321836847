//! Why no rule applies, why one rule does or does not, and where an exception came from.

use std::rc::Rc;

use super::tree::{Proof, Searched};
use super::{failed_premise, hints, instance, quoted};
use crate::base::words::listed;
use crate::base::{Diagnostic, Limit};
use crate::engine::{Attempt, Cause, Derivation, Detail, Engine, Failure, Solver};
use crate::grammar::{MetaForm, Part, Style};
use crate::language::clause::{Clause, Judgment};
use crate::language::hints::Occasion;
use crate::language::{Configuration, Formula, RuleId};
use crate::term::{Kind, Term};

const MOST_REASONS: usize = 4;
/// `:why RULE` looks for the rule's form among this many subterms.
const MOST_SUBTERMS: usize = 100_000;

fn is_finished(engine: &Engine, parts: &[Term]) -> bool {
    engine.value_of(&Configuration(parts.to_vec())).is_some() || engine.is_exception(parts)
}

/// The failures from the root down to the innermost term that should have stepped and did not.
fn stuck_trail<'a>(engine: &Engine, failure: &'a Failure) -> Vec<&'a Failure> {
    let inner = |attempt: &'a Attempt| match &attempt.cause {
        Cause::NoDerivation(inner)
            if inner.judgment == Judgment::Step && !is_finished(engine, &inner.inputs) =>
        {
            Some(&**inner)
        }
        _ => None,
    };
    std::iter::successors(Some(failure), |failure| failure.attempts.iter().find_map(inner)).collect()
}

/// The reason that the language gives for allowing this failure to step, if it gives one.
pub fn excuse(engine: &Engine, failure: &Failure) -> Option<Rc<str>> {
    let stuck = *stuck_trail(engine, failure).last()?;
    let fitting = engine
        .semantics
        .excused
        .iter()
        .find(|(template, _)| engine.matching(template, &stuck.inputs).is_some());
    fitting.map(|(_, reason)| reason.clone())
}

/// The subterm that is stuck, the rules that came closest, and what each lacked.
pub fn stuck(engine: &Engine, configuration: &Configuration) -> Diagnostic {
    let failure = match engine.next_step(configuration) {
        Ok(outcome) => outcome.failure,
        Err(limit) => return limit.into(),
    };
    let Some(failure) = failure else { return Diagnostic::usage("this configuration can step") };
    let trail = stuck_trail(engine, &failure);
    let stuck = trail[trail.len() - 1];
    let whole = &stuck.inputs[0];
    let term = whole.items().next().unwrap_or(whole);
    let mut attempts: Vec<&Attempt> =
        stuck.attempts.iter().filter(|own| concerns(engine, &engine.clauses[own.clause], whole)).collect();
    let about_exceptions = |attempt: &Attempt| {
        let mut written = engine.clauses[attempt.clause].conclusion.inputs()[0].subterms();
        written.any(|part| engine.semantics.exception_kinds.contains(&part.kind()))
    };
    if attempts.iter().any(|own| !about_exceptions(own)) {
        attempts.retain(|own| !about_exceptions(own));
    }
    attempts.sort_by_key(|own| match own.cause {
        Cause::Input | Cause::Condition | Cause::OtherResult { .. } => 0,
        Cause::Shape if engine.clauses[own.clause].recursive_premises().next().is_none() => 1,
        _ => 2,
    });
    let waits = attempts.iter().any(|own| matches!(own.cause, Cause::Input));
    let cause = excuse(engine, &failure)
        .or(waits.then(|| "there is no input".into()))
        .map_or(String::new(), |reason| format!(": {reason}"));
    let mut diagnostic = Diagnostic::usage(format!("no rule applies to `{}`{cause}", engine.brief(term)))
        .label(term.span(), "stuck here");
    for attempt in attempts.iter().take(MOST_REASONS) {
        diagnostic = diagnostic.note(format!(
            "{} {}",
            engine.rule(engine.clauses[attempt.clause].rule).name,
            lack(engine, attempt, stuck)
        ));
    }
    if attempts.is_empty() {
        diagnostic = diagnostic.note(match whole.is_empty_collection() {
            true => format!(
                "nothing is left to run, and `{}` is not a value",
                engine.configuration_text(configuration, Style::BRIEF)
            ),
            false => "it is not a value, and no step rule has its form".to_owned(),
        });
    }
    let input =
        waits.then(|| "give it some with `:input 5` and go on with `:run`, or pass `--input 5`".to_owned());
    diagnostic.maybe_help(input.or_else(|| hints::about(engine, Occasion::Stuck, term)))
}

/// The big-step derivation as far as it goes, and the results or the reason for having none.
pub fn big_step(engine: &Engine, start: &Configuration) -> Result<Searched<Vec<Term>>, Diagnostic> {
    let inputs = engine.big_step_inputs(start).ok_or_else(|| engine.lacks("big-step rules"))?;
    let outcome = Solver::new(engine, Detail::EVERYTHING).first(Judgment::BigStep, inputs)?;
    let result = match &outcome.failure {
        Some(failure) => Err(no_result(engine, failure)),
        None => Ok(outcome.solutions.iter().take(1).flat_map(|own| own.outputs.iter().cloned()).collect()),
    };
    Ok((Proof::of(outcome), result))
}

fn no_result(engine: &Engine, failure: &Failure) -> Diagnostic {
    let trail = failure.trail();
    let last = trail[trail.len() - 1];
    let start = Diagnostic::usage(format!("no rule gives `{}` a result", engine.brief(&last.inputs[0])))
        .label(last.inputs[0].span(), "here");
    last.attempts.iter().filter(|own| own.progress() > 0).take(MOST_REASONS).fold(
        start,
        |diagnostic, attempt| {
            diagnostic.note(format!(
                "{} {}",
                engine.rule(engine.clauses[attempt.clause].rule).name,
                lack(engine, attempt, last)
            ))
        },
    )
}

pub fn exception(engine: &Engine, term: &Term) -> Diagnostic {
    let (title, label) = match term.origin().rule.map(|rule| &engine.rule(RuleId(rule)).name) {
        Some(rule) => (format!("raised by rule {rule}"), format!("{rule} raised it here")),
        None => ("raised by the program itself".to_owned(), "raised here".to_owned()),
    };
    Diagnostic::usage(format!("uncaught `{}`, {title}", engine.brief(term))).label(term.span(), label)
}

/// Whether the clause is about this form at all; for code, about this instruction.
fn concerns(engine: &Engine, clause: &Clause, subject: &Term) -> bool {
    let head = |written: &Term, actual: &Term| match engine.grammar.sort_of_meta(written) {
        Some(sort) => engine.signature().may_be(actual.kind(), sort),
        None => written.kind() == actual.kind(),
    };
    let written = &clause.conclusion.inputs()[0];
    match (engine.grammar.meta_form(written), subject.items().next()) {
        (Some(MetaForm::Cons), first) => first.is_some_and(|first| head(&written.kids()[0], first)),
        _ if written.kind() == Kind::SEQ => written.is_empty_collection() == subject.is_empty_collection(),
        _ => head(written, subject),
    }
}

/// What the rule lacked, as the rest of a sentence that begins with its name.
fn lack(engine: &Engine, attempt: &Attempt, failure: &Failure) -> String {
    let (clause, printer) = (&engine.clauses[attempt.clause], engine.printer(Style::BRIEF));
    let quote = |formula: &Formula| quoted(engine, &printer, formula);
    let now = |term: &Term| instance(engine, attempt, term);
    match (&attempt.cause, failed_premise(engine, attempt)) {
        (Cause::Input, _) => "needs an integer in the input, and there is none".to_owned(),
        (Cause::Shape, _) => {
            let parts = clause.conclusion.inputs().iter().zip(&failure.inputs).enumerate();
            let place = |part| {
                if part == 0 { "here".to_owned() } else { format!("as the {}", engine.part_name(part)) }
            };
            let found = parts.into_iter().find_map(|(part, (written, actual))| {
                misfit(engine, written, actual, &place(part), engine.part_name(part))
            });
            found.unwrap_or_else(|| {
                "needs the parts that it names alike to be equal, and they differ".to_owned()
            })
        }
        (Cause::NoDerivation(inner), _) => {
            let subject = engine.brief(&inner.inputs[0]);
            match inner.judgment {
                Judgment::Step if engine.value_of(&Configuration(inner.inputs.to_vec())).is_some() => {
                    format!("needs `{subject}` to take a step, but it is already a value")
                }
                Judgment::Step => format!("needs `{subject}` to take a step, and no rule applies to it"),
                Judgment::Function(function) => {
                    let arguments: Vec<String> = inner.inputs.iter().map(|term| engine.brief(term)).collect();
                    format!(
                        "needs `{}({})`, which no equation defines",
                        engine.grammar.functions[function].name,
                        arguments.join(", ")
                    )
                }
                _ => format!("needs a result for `{subject}`, and there is none"),
            }
        }
        (Cause::OtherResult { found, .. }, Some(premise)) => {
            format!("needs {}, but the result is `{}`", quote(premise), engine.brief(&found[0]))
        }
        (_, Some(premise)) => {
            wanting(quote(premise), quote(&premise.map(&mut |term| now(term))), "does not hold")
        }
        (_, None) => {
            let mut written = clause.conclusion.terms().into_iter().flat_map(Term::subterms);
            let partial = written.find(|part| {
                matches!(
                    engine.grammar.meta_form(part),
                    Some(MetaForm::Lookup | MetaForm::Call | MetaForm::Operator(_))
                )
            });
            partial.map_or("has no result here".to_owned(), |part| {
                wanting(
                    format!("`{}`", printer.text(part)),
                    format!("`{}`", printer.text(&now(part))),
                    "is undefined",
                )
            })
        }
    }
}

fn wanting(written: String, instance: String, fault: &str) -> String {
    if written == instance {
        format!("needs {written}, which {fault}")
    } else {
        format!("needs {written}, and {instance} {fault}")
    }
}

/// The first place at which `actual` is not what the rule writes. `holder` names the list, if it is one.
fn misfit(engine: &Engine, written: &Term, actual: &Term, place: &str, holder: &str) -> Option<String> {
    let grammar = &engine.grammar;
    let (text, due) = (engine.brief(actual), grammar.sort_of_meta(written));
    if let Some(sort) = due {
        return (!engine.signature().is_wholly(actual, sort))
            .then(|| format!("needs {} {place}, and `{text}` is none", grammar.describe(sort)));
    }
    if grammar.meta_form(written) == Some(MetaForm::Cons) {
        let conses = std::iter::successors(Some(written), |list| list.kids().get(1))
            .take_while(|own| grammar.meta_form(own) == Some(MetaForm::Cons));
        let mut items = actual.items();
        return conses.enumerate().find_map(|(index, cons)| {
            let place =
                format!("{} in the {holder}", ["first", "second", "third"].get(index).unwrap_or(&"further"));
            let wanted = &cons.kids()[0];
            let due = grammar
                .sort_of_meta(wanted)
                .map_or(format!("`{}`", engine.brief(wanted)), |sort| grammar.describe(sort).to_owned());
            items.next().map_or(Some(format!("needs {due} {place}, which is `{text}`")), |item| {
                misfit(engine, wanted, item, &place, holder)
            })
        });
    }
    let same_shape = written.kind() == actual.kind() && written.parts().count() == actual.parts().count();
    if !same_shape || (written.is_int() && written != actual) {
        return Some(format!("needs `{}` {place}, and finds `{text}`", engine.brief(written)));
    }
    let mut parts = written.parts().zip(actual.parts()).enumerate();
    parts.find_map(|(index, (own, part))| {
        misfit(engine, own, part, &operand_place(engine, written, index).unwrap_or(place.to_owned()), holder)
    })
}

/// "on the left", or "after `if`".
fn operand_place(engine: &Engine, term: &Term, index: usize) -> Option<String> {
    let form = engine.grammar.form(term.kind());
    let at =
        (0..form.pieces.len()).filter(|&at| matches!(form.pieces[at].part, Part::Slot { .. })).nth(index)?;
    Some(match at.checked_sub(1).map(|before| form.pieces[before].part) {
        None => "on the left".to_owned(),
        Some(_) if form.is_infix() && at + 1 == form.pieces.len() => "on the right".to_owned(),
        Some(Part::Token(token)) => format!("after `{}`", engine.grammar.vocabulary.text(token)),
        Some(Part::Slot { .. }) => format!("as operand {}", index + 1),
    })
}

/// Why `rule` applies next or does not, and the derivation that uses it if there is one.
pub fn why_rule(
    engine: &Engine,
    configuration: &Configuration,
    rule: RuleId,
) -> Result<(String, Option<Rc<Derivation>>), Limit> {
    let name = &engine.rule(rule).name;
    let steps = engine.steps(configuration)?;
    let using = |derivation: &Rc<Derivation>| {
        derivation
            .nodes()
            .find(|node| engine.clauses[node.clause].rule == rule)
            .map(|node| engine.brief(&node.inputs[0]))
    };
    if let Some((index, subject)) =
        steps.iter().enumerate().find_map(|(index, step)| Some((index, using(step)?)))
    {
        let sentence = match index {
            0 => format!("{name} applies next, to `{subject}`:"),
            _ => format!(
                "{name} can apply to `{subject}`, but an earlier rule is taken first; `:next {}` takes this step:",
                index + 1
            ),
        };
        return Ok((sentence, Some(steps[index].clone())));
    }
    // The terms that the next step passes through, innermost first; then all others.
    let outcome = engine.next_step(configuration)?;
    let mut visited: Vec<&Term> =
        outcome.derivation().into_iter().flat_map(|own| own.nodes()).map(|node| &node.inputs[0]).collect();
    visited.extend(
        outcome.failure.iter().flat_map(|failure| stuck_trail(engine, failure)).map(|own| &own.inputs[0]),
    );
    let on_path = visited.len();
    let subjects = visited.into_iter().rev().chain(configuration.term().subterms().take(MOST_SUBTERMS));
    let mut fallback = None;
    for (index, subject) in subjects.enumerate() {
        if index >= on_path && fallback.is_some() {
            break;
        }
        let mut candidates = engine.candidates(Judgment::Step, subject.kind()).iter().copied();
        let Some(clause) = candidates
            .find(|&own| engine.clauses[own].rule == rule && concerns(engine, &engine.clauses[own], subject))
        else {
            continue;
        };
        let outcome = Solver::new(engine, Detail::FAILURES)
            .by_clause(clause, &configuration.with_term(subject.clone()).0)?;
        let text = engine.brief(subject);
        let sentence = match outcome
            .failure
            .as_ref()
            .and_then(|failure| Some((failure, failure.attempts.first()?)))
        {
            Some((failure, attempt)) => {
                format!("{name} does not apply to `{text}`: it {}", lack(engine, attempt, failure))
            }
            None if index < on_path => format!("{name} fits `{text}`, but no rule around it takes that step"),
            None => format!("{name} fits `{text}`, but its turn has not come: no rule steps that part now"),
        };
        // That an operand is already a value says least, so a term further out is tried first.
        let cause =
            outcome.failure.as_ref().and_then(|failure| failure.attempts.first()).map(|own| &own.cause);
        let says_little =
            matches!(cause, Some(Cause::NoDerivation(inner)) if is_finished(engine, &inner.inputs));
        if !says_little {
            return Ok((sentence + &instead(engine, &steps), None));
        }
        fallback.get_or_insert(sentence);
    }
    if let Some(sentence) = fallback {
        return Ok((sentence + &instead(engine, &steps), None));
    }
    let form = engine.brief(&engine.rule(rule).conclusion.inputs()[0]);
    Ok((
        format!(
            "{name} does not apply: it is about `{form}`, and nothing here has that form{}",
            instead(engine, &steps)
        ),
        None,
    ))
}

fn instead(engine: &Engine, steps: &[Rc<Derivation>]) -> String {
    let rules = steps.first().map(|first| first.step(engine).rules).unwrap_or_default();
    match rules.len() {
        0 => ".".to_owned(),
        1..=8 => format!(". The next step is by {}.", listed(engine.rule_names(&rules), "and")),
        count => format!(". The next step is by {}.", engine.rule(rules[count - 1]).name),
    }
}
