//! Finds the hint of the rule file that fits a mistake.

use crate::engine::{Detail, Env, Solver, Unifier};
use crate::language::Language;
use crate::language::hints::{Clue, Fragment, Occasion, TermHint};
use crate::term::Term;

/// Only so many of the terms around a mistake are looked at.
const MOST_ANCESTORS: usize = 500;

#[derive(Default)]
pub struct Scene<'a> {
    /// The term at fault, then the terms around it.
    pub terms: Vec<&'a Term>,
    pub found: Option<&'a Term>,
    pub wanted: Option<&'a Term>,
}

pub fn hint(language: &Language, occasion: Occasion, scene: &Scene) -> Option<String> {
    let fitting = language.hints().terms.iter().filter(|hint| hint.occasion == occasion);
    fitting.into_iter().find_map(|hint| message(language, hint, scene))
}

pub fn about(language: &Language, occasion: Occasion, term: &Term) -> Option<String> {
    hint(language, occasion, &Scene { terms: vec![term], ..Scene::default() })
}

fn message(language: &Language, hint: &TermHint, scene: &Scene) -> Option<String> {
    let mut solver = Solver::new(language, Detail::RESULTS).with_other_unknowns();
    let (mut slots, mut unifier) = (vec![Term::default(); hint.variables.len()], Unifier::default());
    for (clue, pattern) in &hint.clues {
        let candidates: Vec<&Term> = match clue {
            Clue::Term => scene.terms.iter().take(1).copied().collect(),
            Clue::Parent => scene.terms.iter().skip(1).take(1).copied().collect(),
            Clue::Inside => scene.terms.iter().skip(1).take(MOST_ANCESTORS).copied().collect(),
            Clue::Found => scene.found.into_iter().collect(),
            Clue::Wanted => scene.wanted.into_iter().collect(),
        };
        (slots, unifier) = candidates.into_iter().find_map(|term| {
            let (mut slots, mut unifier) = (slots.clone(), unifier.clone());
            solver
                .unifies(&hint.variables, pattern, term, &mut slots, &mut unifier)
                .then_some((slots, unifier))
        })?;
    }
    // What is still unset was a blank in the program.
    slots.iter_mut().filter(|slot| !slot.is_set()).for_each(|slot| *slot = Term::blank());
    let mut env = Env::new(language.signature(), &mut slots);
    let fragments = hint.message.iter().map(|fragment| match fragment {
        Fragment::Text(text) => Some(text.clone()),
        Fragment::Term(expr) => {
            env.eval(expr).map(|term| language.brief(&unifier.resolve(language.signature(), &term)))
        }
    });
    fragments.collect()
}
