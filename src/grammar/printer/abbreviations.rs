//! Where a name from the glossary may stand for a function, and the lines that say what the names stand for.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::notations::Subterm;
use super::{Pass, Printer};
use crate::grammar::doc::Break;
use crate::grammar::{Doc, Mark, Role};
use crate::term::{Symbol, Term};

/// A function may be made of thousands of others, and nobody would read what they all stand for.
const LONGEST_LEGEND: usize = 100;

/// Which names a legend has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    EveryName,
    /// Those whose meaning the reader has not been shown yet.
    NewNames,
    /// The same without the cells, for a display that shows the store under their names.
    NewFunctions,
}

/// One line of a legend.
#[derive(Clone, Debug)]
pub struct Gloss {
    pub name: Rc<str>,
    pub meaning: Doc,
}

impl Gloss {
    pub fn is_of_cell(&self) -> bool {
        self.name.starts_with('@')
    }

    pub fn name_doc(&self) -> Doc {
        let role = if self.is_of_cell() {
            Role::Location
        } else {
            Role::Abbreviation
        };
        Doc::new(role, &self.name)
    }

    /// `double = fn n => 2 * n`
    pub fn doc(&self) -> Doc {
        let mut doc = self.name_doc().with(Role::Symbol, " =");
        doc.space(Break::AsNeeded, Mark::default());
        doc.then(&self.meaning)
    }
}

impl Pass<'_> {
    /// The name to print for the term, if it has one that would not mislead at this place.
    pub(super) fn abbreviation(&self, at: &Subterm) -> Option<Rc<str>> {
        let glossary = self.printer.style.glossary?;
        at.term.defined_name()?;
        let signature = &self.printer.grammar.signature;
        let is_bound = |name: &Symbol| at.bound.as_ref().is_some_and(|bound| bound.contains(name));
        // A name would hide a step inside the function, or its use of a variable that is bound around it.
        if at.marks.has_inner_marks() || signature.free_names(at.term).iter().any(is_bound) {
            return None;
        }
        let name = glossary.name_of_function(at.term)?;
        let symbol = Symbol::new(&name).within(at.term.defined_name()?.namespace());
        let is_a_variable_here = is_bound(&symbol) || signature.is_free(symbol, self.root);
        (!is_a_variable_here).then_some(name)
    }
}

impl Printer<'_> {
    /// The term itself and not its name. What is inside it may still be abbreviated.
    pub fn written_out(&self, term: &Term) -> Doc {
        match term.as_location() {
            Some(number) => Doc::new(Role::Location, &format!("@{number}")),
            None if term.defined_name().is_some() => {
                self.doc(&term.clone().with_origin(term.span()))
            }
            None => self.doc(term),
        }
    }

    /// What the names in `shown` stand for, and then the names in those meanings.
    pub fn legend<'d>(
        &self,
        shown: impl IntoIterator<Item = &'d Doc>,
        coverage: Coverage,
    ) -> Vec<Gloss> {
        let Some(glossary) = self.style.glossary else {
            return vec![];
        };
        let names_in = |doc: &Doc| -> Vec<Rc<str>> {
            let pieces = doc.pieces();
            let names =
                pieces.filter(|(_, role, _)| matches!(role, Role::Abbreviation | Role::Location));
            names.map(|(text, ..)| text.into()).collect()
        };
        let mut pending: VecDeque<Rc<str>> = shown.into_iter().flat_map(names_in).collect();
        let mut seen = FxHashSet::default();
        let mut legend = Vec::new();
        while legend.len() < LONGEST_LEGEND
            && let Some(name) = pending.pop_front()
        {
            let is_wanted = match coverage {
                Coverage::EveryName => true,
                Coverage::NewNames => !glossary.is_explained(&name),
                Coverage::NewFunctions => !glossary.is_explained(&name) && !name.starts_with('@'),
            };
            if let Some(term) = glossary.meaning(&name)
                && is_wanted
                && seen.insert(name.clone())
            {
                let meaning = self.written_out(&term);
                pending.extend(names_in(&meaning));
                legend.push(Gloss { name, meaning });
            }
        }
        legend
    }

    /// Notes that the reader has been shown this legend.
    pub fn set_explained(&self, legend: &[Gloss]) {
        if let Some(glossary) = self.style.glossary {
            legend
                .iter()
                .for_each(|gloss| glossary.set_explained(&gloss.name));
        }
    }
}
