//! Searches for the few small changes that make a program of a faulty text.
//!
//! Each change has a reason that a student can check. The mended code is offered only if it parses, and has a
//! type where there are types.

mod draft;
mod habits;
mod hinted;
mod punctuation;

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{Diagnostic, Message, Note, Source, SyntaxError};
use crate::grammar::Fault;
use crate::language::Language;
pub use draft::excerpt;
use draft::{Draft, Trouble};
pub use habits::{is_closing_word, is_known_word, keyword_for};

/// Each attempt reads the text again. So many bytes may be read in all, with a short text counted as a page.
const MOST_READ: usize = 2 << 20;
const PAGE: usize = 4 << 10;
const MOST_FIXES: usize = 12;
/// Of the fixes after the first, so many are named.
const MOST_NOTES: usize = 3;

/// Ranges of the text in order, and what takes the place of each.
pub type Edit = Vec<(Range<usize>, String)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confidence {
    /// It undoes a known habit or slip, and is worth telling even if the program has other mistakes.
    Known,
    /// It only makes the text fit the grammar. A repair may have one such fix.
    Guessed,
}

#[derive(Clone)]
pub struct Fix {
    /// Empty if there is only advice to give.
    edit: Edit,
    advice: Note,
    confidence: Confidence,
    /// The real mistake, if it is not what the parser or the typing stopped at.
    blame: Option<(Range<usize>, Message)>,
}

impl Fix {
    pub fn new(confidence: Confidence, advice: Note, edit: Edit) -> Fix {
        Fix {
            edit,
            advice,
            confidence,
            blame: None,
        }
    }

    fn blaming(self, range: Range<usize>, message: impl Into<Message>) -> Fix {
        Fix {
            blame: Some((range, message.into())),
            ..self
        }
    }

    fn mends_word(&self) -> bool {
        self.confidence == Confidence::Known
            && matches!(
                self.blame,
                Some((_, Message::Syntax(SyntaxError::NoKeyword { .. })))
            )
    }

    fn touches(&self, place: &Range<usize>) -> bool {
        let mut ranges = self
            .edit
            .iter()
            .map(|(range, _)| range)
            .chain(self.blame.iter().map(|(range, _)| range));
        ranges.any(|range| range.start < place.end && place.start < range.end)
    }
}

pub struct Repair {
    source: Rc<Source>,
    fixes: Vec<Fix>,
    /// The mended lines, if the fixes make a program.
    code: Option<String>,
}

impl Repair {
    pub fn of_fault(language: &Language, source: &Rc<Source>, fault: &Fault) -> Option<Repair> {
        let start = Draft::new(language, source, Trouble::Syntax(fault.clone()))?;
        let fixes = start.fixes();
        search(start, fixes)
    }

    /// For a term with no type. The first fix must be a known habit at `place`, or else one of `own`.
    pub fn of_term(
        language: &Language,
        source: &Rc<Source>,
        place: Range<usize>,
        own: Vec<Fix>,
    ) -> Option<Repair> {
        let start = Draft::new(language, source, Trouble::Types(place.clone()))?;
        let known = start.fixes().into_iter().filter(|fix| fix.touches(&place));
        let fixes = known.chain(own).collect();
        search(start, fixes)
    }

    pub fn has_code(&self) -> bool {
        self.code.is_some()
    }

    pub fn is_known(&self) -> bool {
        self.fixes[0].confidence == Confidence::Known
    }

    /// The diagnostic with this repair as its help, or a new one if the mistake is another than it says.
    pub fn explain(self, mut diagnostic: Diagnostic) -> Diagnostic {
        let first = &self.fixes[0];
        if let Some((range, message)) = &first.blame {
            diagnostic = Diagnostic::new(message.clone())
                .at(self.source.span(range.clone()))
                .with_severity(diagnostic.severity);
        }
        let mut told = vec![&first.advice];
        for fix in &self.fixes {
            if !told.contains(&&fix.advice) && told.len() <= MOST_NOTES {
                told.push(&fix.advice);
                diagnostic = diagnostic.note(fix.advice.clone());
            }
        }
        diagnostic.help(self.advice())
    }

    pub fn advice(self) -> Note {
        let advice = self.fixes[0].advice.clone();
        match self.code {
            Some(code) => Note::Repaired {
                advice: advice.into(),
                code,
            },
            None => advice,
        }
    }
}

/// Known fixes are followed as far as they lead before any guess is tried.
fn search(start: Draft, first_fixes: Vec<Fix>) -> Option<Repair> {
    let source = start.source.clone();
    let mut tries = MOST_READ / source.text.len().max(PAGE);
    let mut seen = FxHashSet::from_iter([source.text.clone()]);
    let mut advice_only = None;
    let mut pending = VecDeque::new();
    schedule(&mut pending, start, first_fixes);
    while tries > 0
        && let Some((draft, fix)) = pending.pop_front()
    {
        if fix.edit.is_empty() {
            advice_only = advice_only.or(draft.applied.is_empty().then(|| vec![fix]));
            continue;
        }
        let Some(text) = draft
            .edited(&fix.edit)
            .filter(|text| seen.insert(text.clone()))
        else {
            continue;
        };
        tries -= 1;
        let next = draft.after(fix, &text);
        if matches!(next.trouble, Trouble::None) {
            // Free names may have any type, so other fixes can make a program of what is a known habit.
            let start = next.applied[0].edit[0].0.start;
            let is_real_cause = |habit: &Fix| {
                habit.edit.is_empty() && (next.guesses() > 0 || habit.touches(&(0..start)))
            };
            if advice_only
                .as_ref()
                .is_some_and(|fixes: &Vec<Fix>| is_real_cause(&fixes[0]))
            {
                break;
            }
            return Some(Repair {
                source,
                code: Some(next.excerpt()),
                fixes: next.applied,
            });
        }
        let is_ahead = next.is_ahead_of(&draft);
        // That one mark could stand for another says little, unless all the rest then fits.
        let stands_alone = !matches!(next.applied[0].advice, Note::InPlaceOf { .. });
        if is_ahead
            && stands_alone
            && next.guesses() == 0
            && draft.applied.is_empty()
            && advice_only.is_none()
        {
            advice_only = Some(next.applied.clone());
        }
        // Where words are read as an application, a form parses no further until all its keywords are mended.
        let mends_word = next.applied.last().is_some_and(Fix::mends_word);
        if (is_ahead || mends_word) && next.applied.len() < MOST_FIXES {
            let fixes = next.fixes();
            schedule(&mut pending, next, fixes);
        }
    }
    advice_only.map(|fixes| Repair {
        source,
        fixes,
        code: None,
    })
}

fn schedule<'a>(pending: &mut VecDeque<(Rc<Draft<'a>>, Fix)>, draft: Draft<'a>, fixes: Vec<Fix>) {
    let draft = Rc::new(draft);
    let (known, guessed): (Vec<Fix>, Vec<Fix>) = fixes
        .into_iter()
        .partition(|fix| fix.confidence == Confidence::Known);
    for fix in known.into_iter().rev() {
        pending.push_front((draft.clone(), fix));
    }
    if draft.guesses() == 0 {
        pending.extend(guessed.into_iter().map(|fix| (draft.clone(), fix)));
    }
}
