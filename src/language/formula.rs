//! What a rule says above and below its bar, and how that is written.

use smallvec::{SmallVec, smallvec};

use super::judgment::{JudgmentId, JudgmentRole, Place, Places, ShapePart};
use super::{Judgment, Language};
use crate::grammar::doc::Break;
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Doc, Mark, Marks, MetaForm, Operator, Printer, Role};
use crate::term::{Key, Term};

/// A scheme with more uses of its variables than this is too long to read, and its `∀` may miss some.
const MOST_QUANTIFIED: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    InDomain,
    NotInDomain,
    Free,
    NotFree,
}

/// Whether the parts of a configuration stand in angle brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    With,
    Without,
}

/// A judgment with a term in each of its places.
#[derive(Clone, Debug)]
pub struct Statement {
    pub judgment: JudgmentId,
    pub inputs: Vec<Term>,
    pub outputs: Vec<Term>,
    pub brackets: Brackets,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Judgment(Statement),
    Related(Term, Relation, Term),
    Test(Term),
    /// A premise followed by `...`.
    Each(Box<Formula>),
}

impl Statement {
    pub fn subject(&self) -> &Term {
        self.inputs.subject()
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.inputs.iter().chain(&self.outputs)
    }

    pub fn at(&self, place: Place) -> &Term {
        match place {
            Place::Input(index) => &self.inputs[index],
            Place::Output(index) => &self.outputs[index],
        }
    }

    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Statement {
        let inputs = self.inputs.iter().map(&mut *change).collect();
        Statement {
            inputs,
            outputs: self.outputs.iter().map(change).collect(),
            ..*self
        }
    }

    /// The terms of one group of places. One that is unset is left out.
    fn group_doc(&self, judgment: &Judgment, places: &[Place], printer: &Printer) -> Vec<Doc> {
        let doc = |&place: &Place| match self.at(place) {
            term if !term.is_set() => None,
            context
                if judgment.role != JudgmentRole::BigStep
                    && judgment.context.map(Place::Input) == Some(place) =>
            {
                Some(context_doc(printer, context))
            }
            term => Some(printer.marked(term, Some(judgment.sort_at(place)), Marks::default())),
        };
        places.iter().filter_map(doc).collect()
    }

    pub fn doc(&self, language: &Language, printer: &Printer) -> Doc {
        let judgment = language.judgment(self.judgment);
        let mut doc = Doc::default();
        doc.open();
        for piece in &judgment.shape {
            let is_spaced = piece.spaced && !doc.as_str().is_empty();
            match piece.part {
                ShapePart::Symbol(token) if is_spaced && token != tokens::PROVES => {
                    doc.space(Break::Together, Mark::default())
                }
                _ if is_spaced => doc.push(Role::Plain, " "),
                _ => {}
            }
            match &piece.part {
                ShapePart::Symbol(token) => doc.push(Role::Symbol, printer.math_token(*token)),
                ShapePart::Name(name) => doc.push(Role::Meta, &printer.letters(name)),
                ShapePart::Group { places, brackets } => {
                    let terms = self.group_doc(judgment, places, printer);
                    match brackets {
                        Some((open, close)) if *open != tokens::OPEN_ANGLE => {
                            doc.push(Role::Plain, printer.math_token(*open));
                            doc.append(&between_commas(&terms));
                            doc.push(Role::Plain, printer.math_token(*close));
                        }
                        _ if self.brackets == Brackets::With => {
                            doc.append(&configuration_doc(printer, &terms))
                        }
                        _ => doc.append(&between_commas(&terms)),
                    }
                }
            }
        }
        doc.close();
        doc
    }
}

impl Formula {
    /// Without its `...`, if it has one.
    pub fn unrepeated(&self) -> &Formula {
        if let Formula::Each(inner) = self {
            inner.unrepeated()
        } else {
            self
        }
    }
    pub fn statement(&self) -> Option<&Statement> {
        if let Formula::Judgment(statement) = self {
            Some(statement)
        } else {
            None
        }
    }

    pub fn terms(&self) -> SmallVec<[&Term; 8]> {
        match self {
            Formula::Judgment(statement) => statement.terms().collect(),
            Formula::Related(left, _, right) => smallvec![left, right],
            Formula::Test(test) => smallvec![test],
            Formula::Each(inner) => inner.terms(),
        }
    }

    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> Formula {
        match self {
            Formula::Judgment(statement) => Formula::Judgment(statement.map(change)),
            Formula::Related(left, relation, right) => {
                Formula::Related(change(left), *relation, change(right))
            }
            Formula::Test(test) => Formula::Test(change(test)),
            Formula::Each(inner) => Formula::Each(Box::new(inner.map(change))),
        }
    }

    pub fn doc(&self, language: &Language, printer: &Printer) -> Doc {
        let (left, relation, right) = match self {
            Formula::Judgment(statement) => return statement.doc(language, printer),
            Formula::Test(test) => return printer.doc(test),
            Formula::Each(inner) => return inner.doc(language, printer).with(Role::Symbol, " ..."),
            Formula::Related(left, relation, right) => (left, relation, right),
        };
        let is_comparison = matches!(
            language.grammar.meta_form(right),
            Some(MetaForm::Operator(Operator::Compare(_)))
        );
        let (symbol, open, close) = match relation {
            Relation::InDomain => (printer.choose("∈", "in"), "Dom(", ")"),
            Relation::NotInDomain => (printer.choose("∉", "notin"), "Dom(", ")"),
            Relation::Free => (printer.choose("∈", "in"), "free(", ")"),
            Relation::NotFree => (printer.choose("∉", "notin"), "free(", ")"),
            Relation::Unequal => (printer.math_token(tokens::UNEQUAL), "", ""),
            Relation::Equal if is_comparison => ("=", "(", ")"),
            Relation::Equal => ("=", "", ""),
        };
        let mut doc = Doc::default();
        doc.open();
        doc.append(&printer.doc(left));
        doc.space(Break::Together, Mark::default());
        doc.push(Role::Symbol, &format!("{symbol} "));
        doc = doc
            .with(Role::Plain, open)
            .then(&printer.doc(right))
            .with(Role::Plain, close);
        doc.close();
        doc
    }
}

/// `x : int, y : bool`
pub fn context_doc(printer: &Printer, context: &Term) -> Doc {
    let Some(map) = context.as_map() else {
        return printer.doc(context);
    };
    let entry = |(key, ty): (Key, &Term)| {
        printer
            .doc(&key.term())
            .with(Role::Symbol, " : ")
            .then(&scheme_doc(printer, ty))
    };
    between_commas(&map.sorted().map(entry).collect::<Vec<_>>())
}

/// A type, after `∀'a 'b.` if it is a scheme.
fn scheme_doc(printer: &Printer, ty: &Term) -> Doc {
    let body = printer.doc(ty);
    let mut variables = Vec::new();
    for variable in ty
        .distinct_subterms()
        .filter(|part| part.as_generic().is_some())
        .take(MOST_QUANTIFIED)
    {
        if !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    if variables.is_empty() {
        return body;
    }
    let names: Vec<String> = variables
        .into_iter()
        .map(|variable| printer.text(variable))
        .collect();
    Doc::new(Role::Symbol, printer.choose("∀", "forall "))
        .with(Role::Meta, &names.join(" "))
        .with(Role::Symbol, ". ")
        .then(&body)
}

fn between_commas(parts: &[Doc]) -> Doc {
    let mut doc = Doc::default();
    doc.open();
    for (index, part) in parts.iter().enumerate() {
        if index > 0 {
            doc.push(Role::Quiet, ",");
            doc.space(
                if index == 1 {
                    Break::Together
                } else {
                    Break::AsNeeded
                },
                Mark::default(),
            );
        }
        doc.append(part);
    }
    doc.close();
    doc
}

/// The parts of a configuration between commas, in angle brackets if there are several.
pub(super) fn configuration_doc(printer: &Printer, parts: &[Doc]) -> Doc {
    // A bare state has no term.
    let parts = match parts {
        [term, state @ ..] if term.as_str().is_empty() && !state.is_empty() => state,
        _ => parts,
    };
    if parts.len() < 2 {
        return between_commas(parts);
    }
    Doc::new(Role::Quiet, printer.choose("⟨", "<"))
        .then(&between_commas(parts))
        .with(Role::Quiet, printer.choose("⟩", ">"))
}
