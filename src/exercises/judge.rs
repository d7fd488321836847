//! Whether a written step is right, and if not, which mistake it is.

use std::rc::Rc;

use super::alike::alike;
use super::verdict::FaultKind;
use crate::base::{Grading, Limit, limits};
use crate::engine::{Derivation, Engine, Status};
use crate::language::{Configuration, Places, RuleId};
use crate::term::Term;
use crate::theorems::shrink::places;

/// How many steps ahead, and among how many subterms, an explanation is looked for.
const MOST_SKIPPED: usize = 12;
const MOST_SUBTERMS: usize = 300;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mistake {
    SeveralSteps(usize),
    /// `early` was stepped while `due` had still to be.
    WrongOrder {
        early: Term,
        due: Term,
    },
    NotUpdated(usize),
    WrongState(usize),
    WrongRule,
    IncompleteChain,
    NoStep,
    /// A step from a configuration that has none.
    PastTheEnd(Status),
    WrongTerm,
}

/// The derivation that the student meant, or the one that was due.
pub struct Ruling {
    pub mistake: Option<Mistake>,
    pub derivation: Option<Rc<Derivation>>,
}

impl Mistake {
    pub fn kind(&self) -> FaultKind {
        match self {
            Mistake::SeveralSteps(_) => FaultKind::SeveralSteps,
            Mistake::WrongOrder { .. } => FaultKind::WrongOrder,
            Mistake::NotUpdated(_) => FaultKind::NotUpdated,
            Mistake::WrongState(_) => FaultKind::WrongState,
            Mistake::WrongRule => FaultKind::WrongRule,
            Mistake::IncompleteChain => FaultKind::IncompleteChain,
            Mistake::NoStep => FaultKind::NoStep,
            Mistake::PastTheEnd(_) => FaultKind::PastTheEnd,
            Mistake::WrongTerm => FaultKind::WrongTerm,
        }
    }

    pub fn message(&self, engine: &Engine) -> Grading {
        let name = |part: usize| engine.part_name(part).to_owned();
        match self {
            Mistake::SeveralSteps(count) => Grading::SeveralSteps { count: *count },
            Mistake::WrongOrder { early, due } => Grading::WrongOrder {
                early: engine.brief(early),
                due: engine.brief(due),
            },
            Mistake::NotUpdated(part) => Grading::NotUpdated { what: name(*part) },
            Mistake::WrongState(part) => Grading::WrongState { what: name(*part) },
            Mistake::WrongRule => Grading::WrongRuleName,
            Mistake::IncompleteChain => Grading::IncompleteChain,
            Mistake::NoStep => Grading::NothingChanged,
            Mistake::PastTheEnd(Status::Value(_)) => Grading::StepOfValue,
            Mistake::PastTheEnd(Status::Waiting) => Grading::StepWithoutInput,
            Mistake::PastTheEnd(_) => Grading::StepAfterEnd,
            Mistake::WrongTerm => Grading::WrongTerm,
        }
    }
}

/// Whether `names` are the chain in either order, or else the mistake that they are.
fn chain_mistake(engine: &Engine, derivation: &Derivation, names: &[String]) -> Option<Mistake> {
    let due = derivation.step(engine).rules;
    let Some(written) = names
        .iter()
        .map(|name| engine.rule_named(name))
        .collect::<Option<Vec<RuleId>>>()
    else {
        return Some(Mistake::WrongRule);
    };
    let reversed: Vec<RuleId> = written.iter().rev().copied().collect();
    let within = |chain: &[RuleId]| {
        let mut rest = due.iter();
        chain.iter().all(|rule| rest.any(|used| used == rule))
    };
    if written == due || reversed == due {
        None
    } else {
        Some(if within(&written) || within(&reversed) {
            Mistake::IncompleteChain
        } else {
            Mistake::WrongRule
        })
    }
}

/// Judges a step from `before`, given as its result, its rules, or both. Any valid step is right.
pub fn judge(
    engine: &Engine,
    before: &Configuration,
    written: Option<&Configuration>,
    names: Option<&[String]>,
) -> Result<Ruling, Limit> {
    let steps = engine.steps(before)?;
    let Some(first) = steps.first() else {
        return Ok(Ruling {
            mistake: Some(Mistake::PastTheEnd(engine.status(before))),
            derivation: None,
        });
    };
    let reaching = |parts| {
        steps.iter().filter(move |step| {
            written.is_none_or(|written| alike(engine, before, &step.result(), written, parts))
        })
    };
    let rulings = reaching(before.0.len()).map(|step| {
        (
            names.and_then(|names| chain_mistake(engine, step, names)),
            step,
        )
    });
    let best = rulings.min_by_key(|(mistake, _)| {
        (
            mistake.is_some(),
            *mistake != Some(Mistake::IncompleteChain),
        )
    });
    let (mistake, step) = match (best, written) {
        (Some(found), _) => found,
        (None, Some(written)) => {
            match (steps_ahead(engine, before, written)?, reaching(1).next()) {
                (None, Some(step)) => (
                    Some(state_mistake(engine, before, &step.result(), written)),
                    step,
                ),
                (Some(count), _) => (Some(Mistake::SeveralSteps(count)), first),
                (None, None) if written == before => (Some(Mistake::NoStep), first),
                (None, None) => (
                    Some(
                        out_of_order(engine, before, first, written)?.unwrap_or(Mistake::WrongTerm),
                    ),
                    first,
                ),
            }
        }
        (None, None) => (Some(Mistake::WrongRule), first),
    };
    Ok(Ruling {
        mistake,
        derivation: Some(step.clone()),
    })
}

fn state_mistake(
    engine: &Engine,
    before: &Configuration,
    due: &Configuration,
    written: &Configuration,
) -> Mistake {
    let part = (1..due.0.len())
        .find(|part| !alike(engine, before, due, written, part + 1))
        .unwrap_or(0);
    if written.0[part] == before.0[part] {
        Mistake::NotUpdated(part)
    } else {
        Mistake::WrongState(part)
    }
}

fn steps_ahead(
    engine: &Engine,
    before: &Configuration,
    written: &Configuration,
) -> Result<Option<usize>, Limit> {
    let mut configuration = before.clone();
    for count in 1..=MOST_SKIPPED {
        let Some(step) = engine
            .next_step(&configuration)
            .ok()
            .and_then(|outcome| outcome.derivation().cloned())
        else {
            break;
        };
        configuration = step.result();
        if written != before && alike(engine, before, &configuration, written, before.0.len()) {
            return Ok(Some(count));
        }
    }
    limits::check_interrupt().map(|()| None)
}

/// Looks for a subterm to the right of the redex whose step gives what was written.
fn out_of_order(
    engine: &Engine,
    before: &Configuration,
    due: &Derivation,
    written: &Configuration,
) -> Result<Option<Mistake>, Limit> {
    let root = before.term();
    let redex = due.step(engine).path;
    if root.subterms().nth(MOST_SUBTERMS).is_some() {
        return Ok(None);
    }
    let later = places(engine, root, engine.semantics.term_sort())
        .into_iter()
        .filter(|(path, ..)| *path > redex && !path.starts_with(&redex));
    for (path, _, early) in later {
        for step in engine.steps(&before.with_term(early.clone()))? {
            let result = step.result().with_term(engine.signature().replace_at(
                root,
                &path,
                step.outputs.result(),
            ));
            if alike(engine, before, &result, written, 1) {
                return Ok(root.at(&redex).map(|due| Mistake::WrongOrder {
                    early,
                    due: due.clone(),
                }));
            }
        }
    }
    Ok(None)
}
