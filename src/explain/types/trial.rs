//! Tries a change to an ill-typed program: whether the program then has a type, and how its text then reads.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use crate::base::{Source, limits};
use crate::engine::{Detail, Typer};
use crate::explain::repair::excerpt;
use crate::grammar::vocabulary::ARROW;
use crate::grammar::{Glossary, Style};
use crate::language::{Entry, Language, Places};
use crate::term::{Symbol, Term};

/// A larger program is not searched.
const MOST_NODES: usize = 2000;
const MOST_BYTES: usize = 32 << 10;
/// The work of all the trials together, counted in nodes typed and unknowns made.
const MOST_WORK: usize = 400_000;
/// It stands for a term that the student has yet to write. No program is likely to have this name.
const GAP: &str = "gap'0";
/// Above any unknown that the typing makes.
const TYPE_OF_GAP: u32 = 1 << 29;

/// A subterm of the program, with the way down to it.
#[derive(Clone)]
pub struct Site<'t> {
    pub path: Vec<usize>,
    pub term: &'t Term,
}

/// Sites that do not overlap, from the left, each with the term to put there.
pub type Rewrites<'t> = Vec<(Site<'t>, Term)>;

/// What counts as a program that is mended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// An edit that leaves a call short of an argument often gives a type by chance: that of a function.
    NoFunction,
    AnyType,
}

pub struct TypingTrial<'a> {
    aim: Aim,
    pub language: &'a Language,
    pub program: &'a Term,
    pub source: Rc<Source>,
    /// The types of the session's names and cells, and that of the gap.
    context: Term,
    work_left: Cell<usize>,
}

pub fn gap() -> Term {
    Term::name(Symbol::new(GAP))
}

pub fn type_of_gap() -> Term {
    Term::unknown(TYPE_OF_GAP)
}

impl<'a> TypingTrial<'a> {
    /// `None` unless the program is small, and is just what its text says, as one that has taken steps is not.
    pub fn new(
        language: &'a Language,
        program: &'a Term,
        context: &Term,
        aim: Aim,
    ) -> Option<TypingTrial<'a>> {
        let source = program.span().source()?;
        if program.is_longer_than(MOST_NODES) || source.text.len() > MOST_BYTES {
            return None;
        }
        let mut context = context.clone();
        context.set(&gap(), type_of_gap()).ok()?;
        let trial = TypingTrial {
            aim,
            language,
            program,
            source,
            context,
            work_left: Cell::new(MOST_WORK),
        };
        (trial.read(&trial.source)? == *program).then_some(trial)
    }

    /// The program in a text that is the source with some change. A source may hold several.
    pub fn read(&self, text: &Rc<Source>) -> Option<Term> {
        self.spend(text.text.len() / 4)?;
        let programs = match self.language.parse_entry(text).ok()? {
            Entry::Programs(programs) => programs,
            Entry::Definition { program, .. } => vec![program],
        };
        let mut terms = programs.iter().map(|program| program.parts.subject());
        terms
            .find(|term| term.span().end > self.program.span().start)
            .cloned()
    }

    fn spend(&self, work: usize) -> Option<()> {
        let left = self.work_left.get().saturating_sub(work);
        self.work_left.set(left);
        (left > 0 && limits::check_interrupt().is_ok()).then_some(())
    }

    /// The type that the gap must have, if the changed program has a type at all.
    pub fn typing(&self, changed: &Term) -> Option<Term> {
        self.spend(changed.size_up_to(MOST_NODES))?;
        let mut typer = Typer::new(self.language)?;
        typer.context = self.context.clone();
        let outcome = typer.solve(changed, Detail::RESULTS);
        let work = if outcome.is_ok() {
            typer.unknowns_made()
        } else {
            MOST_WORK
        };
        self.spend(work)?;
        let solution = outcome.ok()?.solutions.into_iter().next()?;
        let ty = solution
            .unifier
            .resolve(self.language.signature(), solution.outputs.result());
        let is_function = self.language.grammar.form(ty.kind()).tokens().eq([ARROW]);
        if self.aim == Aim::NoFunction && is_function {
            return None;
        }
        Some(
            solution
                .unifier
                .resolve(self.language.signature(), &type_of_gap()),
        )
    }

    pub fn with(&self, changes: &Rewrites) -> Term {
        let signature = self.language.signature();
        let replace = |program: Term, (site, new): &(Site, Term)| {
            signature.replace_at(&program, &site.path, new)
        };
        changes.iter().fold(self.program.clone(), replace)
    }

    /// The student's own text with the changes in it. `None` if no text reads as the changed program, as when a
    /// site lies inside a notation.
    pub fn mended_code(&self, changes: &Rewrites) -> Option<String> {
        let changed = self.with(changes);
        // With a glossary, a list is printed in its notation.
        let glossary = Glossary::default();
        let printer = self
            .language
            .printer(Style::WHOLE.with_glossary(Some(&glossary)));
        let spliced = |(open, close): (&str, &str)| {
            let new = |(site, new): &(Site, Term)| {
                (
                    site.term.span().range(),
                    format!("{open}{}{close}", printer.text(new)),
                )
            };
            let edits: Vec<_> = changes.iter().map(new).collect();
            let (text, range) = self.spliced(&edits)?;
            (self.read(&Source::new("", &text))? == changed)
                .then(|| excerpt(&text, range).replace(GAP, "…"))
        };
        let mut brackets = [("", ""), ("(", ")")];
        // `f hd x` can be read, but only `f (hd x)` is clear.
        let is_bare_argument = |(site, new): &(Site, Term)| {
            let Some((1, above)) = site.path.split_last() else {
                return false;
            };
            let grammar = &self.language.grammar;
            let is_in_call = self
                .program
                .at(above)
                .is_some_and(|call| grammar.form(call.kind()).tokens().next().is_none());
            let before = self.source.text.get(..site.term.span().start as usize);
            is_in_call
                && !before.is_some_and(|text| text.trim_end().ends_with('('))
                && !new.kids().is_empty()
                && printer.text(new).starts_with(char::is_alphabetic)
        };
        if changes.iter().all(is_bare_argument) {
            brackets.reverse();
        }
        brackets.into_iter().find_map(spliced)
    }

    /// The source with other text in these ranges, and the part of it that has changed.
    pub fn spliced(&self, edits: &[(Range<usize>, String)]) -> Option<(String, Range<usize>)> {
        let mut text = String::new();
        let mut copied = 0;
        for (range, new) in edits {
            text += self.source.text.get(copied..range.start)?;
            text += new;
            copied = range.end;
        }
        let changed = edits.first()?.0.start..text.len();
        Some((text + self.source.text.get(copied..)?, changed))
    }
}
