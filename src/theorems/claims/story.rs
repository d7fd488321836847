//! Tells why a claim fails on one case: the value of each metavariable, the premises, and each alternative.

use super::solver::{ClaimFailure, Evidence, Shortfall, values};
use crate::base::Checking;
use crate::base::words::strings;
use crate::engine::{Derivation, Engine};
use crate::grammar::{Marks, Style};
use crate::language::claim::{ClaimGoal, ClaimPart, ClaimPlan, Conjunction};
use crate::language::clause::Goal;
use crate::language::{Configuration, JudgmentId, JudgmentRole};
use crate::term::{Symbol, Term};
use crate::theorems::Refutation;
use crate::theorems::outcomes::QUOTED;
use crate::theorems::report::Culprit;

/// Each metavariable above the bar, with the text of its value.
fn witness(
    engine: &Engine,
    plan: &ClaimPlan,
    slots: &[Term],
    style: Style,
) -> Vec<(String, String)> {
    let grammar = &engine.grammar;
    let named = plan
        .premises
        .variables
        .iter()
        .zip(slots)
        .filter_map(|(name, value)| {
            let name = (*name)?.to_string();
            let sort = grammar.metavariable(&name).map(|(sort, _)| sort);
            Some((
                name,
                engine
                    .printer(style)
                    .marked(value, sort, Marks::default())
                    .into_string(),
            ))
        });
    let operators = plan.operators.iter().filter_map(|(name, kind)| {
        let token = grammar.form(*kind).tokens().next()?;
        Some((name.to_string(), grammar.vocabulary.text(token).to_owned()))
    });
    named.chain(operators).collect()
}

/// `e = succ 0` and so on, to be quoted in a sentence.
pub fn assignments(engine: &Engine, plan: &ClaimPlan, slots: &[Term]) -> Vec<String> {
    let pairs = witness(engine, plan, slots, Style::BRIEF).into_iter();
    pairs
        .map(|(name, value)| format!("{name} = {value}"))
        .collect()
}

/// The part, with the value of each metavariable that has one.
fn instantiated(engine: &Engine, conjunction: &Conjunction, part: usize, slots: &[Term]) -> String {
    let value = |name: Symbol| {
        let slot = conjunction
            .variables
            .iter()
            .position(|own| *own == Some(name))?;
        slots.get(slot).filter(|value| value.is_set()).cloned()
    };
    let filled = &mut |term: &Term| {
        engine
            .signature()
            .rewrite(term, &mut |part| value(part.as_meta()?))
    };
    let part = conjunction.parts[part].map(filled);
    part.doc(engine, &engine.printer(QUOTED)).into_string()
}

fn rules_of(engine: &Engine, step: &Derivation) -> Vec<String> {
    engine.rule_names(&step.step(engine).rules)
}

pub fn refutation(
    engine: &Engine,
    plan: &ClaimPlan,
    state: &Configuration,
    failure: &ClaimFailure,
) -> Refutation {
    let (premises, slots) = (&plan.premises, &failure.valuation.slots);
    let mut story = Vec::new();
    for index in 0..premises.parts.len() {
        let premise = instantiated(engine, premises, index, slots);
        let mut steps = failure.valuation.steps.iter();
        story.push(
            match steps.find(|(goal, _)| premises.goals[*goal].0 == index) {
                Some((_, step)) => Checking::PremiseHoldsBy {
                    premise,
                    rules: rules_of(engine, step),
                },
                None => Checking::PremiseHolds { premise },
            },
        );
    }
    let mut runs = vec![];
    for (alternative, shortfall) in plan.alternatives.iter().zip(&failure.shortfalls) {
        story.extend(why_not(engine, alternative, shortfall));
        if let Evidence::Runs(difference) = &shortfall.evidence {
            runs = difference.side_by_side();
        }
    }
    let as_text = || {
        let shortfall = &failure.shortfalls[0];
        let alternative = &plan.alternatives[0];
        let part = alternative.goals[shortfall.goal].0;
        Culprit::Text(match alternative.parts[part] {
            ClaimPart::Absurd => assignments(engine, plan, slots).join(", "),
            _ => instantiated(engine, alternative, part, &shortfall.slots),
        })
    };
    Refutation {
        culprit: start(engine, plan, state, failure).map_or_else(as_text, Culprit::Program),
        story: strings(story),
        witness: Some(witness(engine, plan, slots, Style::WHOLE)),
        runs,
    }
}

fn why_not(engine: &Engine, alternative: &Conjunction, shortfall: &Shortfall) -> Vec<Checking> {
    let (index, goal) = &alternative.goals[shortfall.goal];
    let part = instantiated(engine, alternative, *index, &shortfall.slots);
    let text =
        |configuration: &Configuration| engine.program_text(&engine.printer(QUOTED), configuration);
    vec![match (&shortfall.evidence, goal) {
        (_, ClaimGoal::Absurd) => Checking::ExampleFound,
        (Evidence::Runs(difference), _) => {
            let told = difference.sides.iter().map(|side| Checking::ProgramDoes {
                program: side.program(),
                phrases: side.phrases(),
            });
            return told.collect();
        }
        (Evidence::Step(step), _) => Checking::FalseSinceItSteps {
            part,
            result: text(&step.result()),
            rules: rules_of(engine, step),
        },
        (Evidence::Results(end), ClaimGoal::Reaches { .. }) => Checking::FalseSinceItEnds {
            part,
            end: text(&Configuration(end.clone())),
        },
        (Evidence::Results(results), _) => Checking::FalseSinceItGives {
            part,
            results: results.iter().map(|result| engine.brief(result)).collect(),
        },
        (_, ClaimGoal::AsInRule(Goal::Judgment { .. })) => Checking::FalseForWantOfRule { part },
        _ => Checking::PartIsFalse { part },
    }]
}

/// The configuration that is most worth stepping: one that the claim runs, or else a program that it speaks of.
fn start(
    engine: &Engine,
    plan: &ClaimPlan,
    state: &Configuration,
    failure: &ClaimFailure,
) -> Option<Configuration> {
    let above = plan
        .premises
        .goals
        .iter()
        .map(|(_, goal)| (goal, &failure.valuation.slots));
    let below =
        plan.alternatives
            .iter()
            .zip(&failure.shortfalls)
            .flat_map(|(alternative, shortfall)| {
                let reached = alternative.goals[..=shortfall.goal].iter();
                reached.map(move |(_, goal)| (goal, &shortfall.slots))
            });
    let mut spoken_of = None;
    for (goal, slots) in above.chain(below) {
        let terms = values(engine, goal.inputs(), slots)
            .ok()
            .flatten()
            .unwrap_or_default();
        let programs = engine.semantics.term_sort();
        let Some(subject) = terms
            .first()
            .filter(|term| engine.signature().is_wholly(term, programs))
        else {
            continue;
        };
        match goal {
            ClaimGoal::Equivalent(_) => return Some(state.with_term(subject.clone())),
            ClaimGoal::AsInRule(Goal::Judgment {
                judgment: JudgmentId::STEP,
                ..
            })
            | ClaimGoal::Reaches { .. }
            | ClaimGoal::Halts(_) => return Some(Configuration(terms)),
            ClaimGoal::AsInRule(Goal::Judgment { judgment, .. })
                if engine.role_of_judgment(*judgment) == JudgmentRole::BigStep =>
            {
                return Some(big_step_start(engine, *judgment, &terms));
            }
            _ => {
                spoken_of = spoken_of.or(Some(
                    engine.empty_configuration().with_term(subject.clone()),
                ))
            }
        }
    }
    spoken_of
}

/// Each input of the sort of a part of the state takes that part's place.
fn big_step_start(engine: &Engine, judgment: JudgmentId, inputs: &[Term]) -> Configuration {
    let mut start = engine.empty_configuration().with_term(inputs[0].clone());
    let sorts = &engine.judgment(judgment).inputs;
    for (part, sort) in engine.semantics.parts.iter().enumerate().skip(1) {
        if let Some(place) = (1..sorts.len()).find(|&place| sorts[place] == *sort) {
            start.0[part] = inputs[place].clone();
        }
    }
    start
}
