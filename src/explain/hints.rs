//! Finds the hint of the rule file that fits a mistake.

use crate::base::Note;
use crate::engine::{Matcher, Unifier, Unknowns};
use crate::grammar::Glossary;
use crate::language::Language;
use crate::language::hints::{Clue, Fragment, HintEdit, Occasion, TermHint};
use crate::term::Term;

/// Only so many of the terms around a mistake are looked at.
const MOST_ANCESTORS: usize = 500;

/// A hint's own unknowns are numbered from here, above any that the typing has made.
const FIRST_UNKNOWN: u32 = 1 << 30;

/// What a hint's patterns are matched against.
#[derive(Default)]
pub struct Scene<'a> {
    /// The term at fault, then the terms around it.
    pub terms: Vec<&'a Term>,
    pub found: Option<&'a Term>,
    pub wanted: Option<&'a Term>,
}

/// A hint's text is the rule file's own, and goes to the user as it stands.
pub fn verbatim(text: &str) -> Note {
    Note::Verbatim {
        text: text.to_owned(),
    }
}

pub fn hint(language: &Language, occasion: Occasion, scene: &Scene) -> Option<Note> {
    let mut fitting = language
        .hints()
        .terms
        .iter()
        .filter(|hint| hint.occasion == occasion && hint.replacement.is_none());
    fitting.find_map(|hint| Some(apply(language, hint, scene)?.message))
}

pub fn about(language: &Language, occasion: Occasion, term: &Term) -> Option<Note> {
    hint(
        language,
        occasion,
        &Scene {
            terms: vec![term],
            ..Scene::default()
        },
    )
}

/// What a hint makes of a mistake that it fits.
pub struct AppliedHint {
    pub message: Note,
    pub replacement: Option<Term>,
}

pub fn apply(language: &Language, hint: &TermHint, scene: &Scene) -> Option<AppliedHint> {
    let mut slots = vec![Term::default(); hint.slots];
    let mut unifier = Unifier::default();
    let mut count = FIRST_UNKNOWN;
    for (clue, pattern) in &hint.clues {
        let candidates: Vec<&Term> = match clue {
            Clue::Term => scene.terms.iter().take(1).copied().collect(),
            Clue::Parent => scene.terms.iter().skip(1).take(1).copied().collect(),
            Clue::Inside => scene
                .terms
                .iter()
                .skip(1)
                .take(MOST_ANCESTORS)
                .copied()
                .collect(),
            Clue::Found => scene.found.into_iter().collect(),
            Clue::Wanted => scene.wanted.into_iter().collect(),
        };
        (slots, unifier) = candidates.into_iter().find_map(|term| {
            let mut slots = slots.clone();
            let mut unifier = unifier.clone();
            let mut matcher = Matcher::new(language.signature(), &mut slots);
            matcher.unknowns = Some(Unknowns {
                unifier: &mut unifier,
                count: &mut count,
            });
            matcher.matches(pattern, term).then_some((slots, unifier))
        })?;
    }
    // What is still unset was a blank in the program.
    slots
        .iter_mut()
        .filter(|slot| !slot.is_set())
        .for_each(|slot| *slot = Term::blank());
    let mut matcher = Matcher::new(language.signature(), &mut slots);
    // With a glossary, a list is quoted in its notation.
    let glossary = Glossary::default();
    let fragments = hint.message.get().iter().map(|fragment| match fragment {
        Fragment::Text(text) => Some(text.clone()),
        Fragment::Term(expr) => matcher.eval(expr).map(|term| {
            language.brief_with(
                &unifier.resolve(language.signature(), &term),
                Some(&glossary),
            )
        }),
    });
    let text = fragments.collect::<Option<String>>()?;
    let replacement = match &hint.replacement {
        Some(HintEdit::Advised(expr) | HintEdit::Probe(expr)) => Some(matcher.eval(expr)?),
        None => None,
    };
    Some(AppliedHint {
        message: Note::Verbatim { text },
        replacement,
    })
}
