//! Whether a judgment that a user has asked about holds, and if not, what is true instead.

use super::equations::Inference;
use super::tree::{Proof, Searched};
use super::{steps, types};
use crate::base::{At, Explanation, Limit, Severity};
use crate::engine::{Detail, Engine, Outcome, Solver, Typer};
use crate::grammar::Style;
use crate::language::{Configuration, JudgmentRole, Statement};
use crate::term::Term;

/// So many of the other results are quoted.
const MOST_QUOTED: usize = 4;

/// The derivation as far as it goes, and the outputs or the reason why the judgment does not hold.
pub fn answer(
    engine: &Engine,
    question: &Statement,
    state: &Configuration,
) -> Result<Searched<Vec<Term>>, Limit> {
    let outcome = search(engine, question, state)?;
    let mut instead = Vec::new();
    for solution in &outcome.solutions {
        let mut unifier = solution.unifier.clone();
        let mut asked = question.outputs.iter().zip(&solution.outputs);
        let fits = asked.all(|(asked, found)| {
            !asked.is_set() || unifier.unify(engine.signature(), asked, found)
        });
        let unifier = if fits {
            unifier
        } else {
            solution.unifier.clone()
        };
        let outputs = solution
            .outputs
            .iter()
            .map(|found| unifier.resolve(engine.signature(), found))
            .collect();
        if fits {
            let proof = solution
                .derivation
                .clone()
                .map(|derivation| Proof::Found(derivation, unifier));
            return Ok((proof, Ok(outputs)));
        }
        if instead.len() < MOST_QUOTED {
            let holding = Statement {
                outputs,
                ..question.clone()
            };
            instead.push(
                holding
                    .doc(engine, &engine.printer(Style::BRIEF))
                    .into_string()
                    .trim()
                    .to_owned(),
            );
        }
    }

    let role = engine.judgment(question.judgment).role;
    let start = || Configuration(question.inputs.clone());
    let place = question.subject().span();
    let reason = match (&outcome.failure, role) {
        (None, _) => {
            let asked = question.outputs.iter().find(|output| output.is_set());
            Explanation::HoldsInstead { instead }.at(asked.map_or(place, Term::span))
        }
        (Some(failure), JudgmentRole::Typing) => {
            types::diagnose(engine, failure, question.subject())
        }
        (Some(_), JudgmentRole::Step) if engine.value_of(&start()).is_some() => {
            Explanation::ValueTakesNoStep {
                term: engine.brief(question.subject()),
            }
            .at(place)
        }
        (Some(_), JudgmentRole::Step) => steps::stuck(engine, &start(), None),
        (Some(failure), JudgmentRole::Relation) => steps::no_derivation(engine, failure),
        (Some(failure), _) => steps::no_result(engine, failure),
    };
    Ok((Proof::of(outcome), Err(reason.with_severity(Severity::No))))
}

fn search(engine: &Engine, question: &Statement, state: &Configuration) -> Result<Outcome, Limit> {
    match typer_for(engine, question, state)? {
        Some(mut typer) => typer.solve(question.subject(), Detail::EVERYTHING),
        None => Solver::new(engine, Detail::EVERYTHING).all(question.judgment, &question.inputs),
    }
}

/// The equations behind the answer, if the question is about a type that had to be inferred.
pub fn inference(
    engine: &Engine,
    question: &Statement,
    state: &Configuration,
    style: Style,
) -> Result<Option<Inference>, Limit> {
    match typer_for(engine, question, state)? {
        Some(mut typer) => Inference::of(engine, &mut typer, question.subject(), style),
        None => Ok(None),
    }
}

/// `None` if the question is no typing.
fn typer_for<'a>(
    engine: &'a Engine,
    question: &Statement,
    state: &Configuration,
) -> Result<Option<Typer<'a>>, Limit> {
    let judgment = engine.judgment(question.judgment);
    let (JudgmentRole::Typing, Some(mut typer)) = (judgment.role, Typer::new(engine)) else {
        return Ok(None);
    };
    // The locations of the store have their types, unless the question gives them others.
    typer.add_store(&state.with_term(question.subject().clone()), &[])?;
    for (key, ty) in judgment
        .context
        .iter()
        .flat_map(|&place| question.inputs[place].entries())
    {
        typer.context.set(&key.term(), ty.clone())?;
    }
    Ok(Some(typer))
}
