//! Notations: other ways to write a term, which are read as what they mean.

use std::cell::OnceCell;

use super::{Grammar, MetaForm};
use crate::base::Span;
use crate::term::{Symbol, Term};

/// Another notation for a term: `template` over the metavariables `parameters`.
#[derive(Clone, Debug)]
pub struct Sugar {
    pub parameters: Vec<Symbol>,
    /// The metavariables of one element, if an operand is a repetition.
    pub repeated: Vec<Symbol>,
    pub meaning: Span,
    pub template: OnceCell<Term>,
}

/// Whether this parameter of a notation is its `X, ...`.
pub(super) fn names_a_repetition(parameter: Symbol) -> bool {
    parameter.text().ends_with("...")
}

/// The operands of one use of a notation.
pub(super) struct Expansion<'a> {
    pub grammar: &'a Grammar,
    pub sugar: &'a Sugar,
    pub operands: &'a [Term],
    /// What the template adds to the operands stands where the notation does.
    pub span: Span,
}

impl Expansion<'_> {
    /// The elements of the repetition, which is the operand that no metavariable names.
    fn elements(&self) -> Vec<&Term> {
        let mut operands = self.sugar.parameters.iter().zip(self.operands);
        let repetition = operands.find(|(name, _)| names_a_repetition(**name));
        repetition
            .into_iter()
            .flat_map(|(_, list)| list.items())
            .collect()
    }

    fn operand<'t>(&'t self, name: Symbol, element: Option<&'t Term>) -> Option<&'t Term> {
        let place = |names: &[Symbol]| names.iter().position(|&other| other == name);
        match (place(&self.sugar.repeated), element) {
            (Some(at), Some(element))
                if matches!(
                    self.grammar.form(element.kind()).meaning,
                    super::Meaning::Element
                ) =>
            {
                element.kids().get(at)
            }
            (Some(_), Some(element)) => Some(element),
            _ => self.operands.get(place(&self.sugar.parameters)?),
        }
    }

    /// `element` gives the repeated metavariables their values.
    pub fn of(&self, template: &Term, element: Option<&Term>) -> Term {
        if let Some(operand) = template
            .as_meta()
            .and_then(|name| self.operand(name, element))
        {
            return operand.clone();
        }
        let is = |part: &Term, meta| self.grammar.meta_form(part) == Some(meta);
        let rebuild = |parts: Vec<Term>| {
            self.grammar
                .signature
                .rebuild(template, parts)
                .with_origin(self.span)
        };
        // In `e :: ... nil`, the form around the `...` is used once for each element, and the last holds `nil`.
        if let Some(onward) = template.kids().iter().find(|kid| is(kid, MetaForm::Onward)) {
            let mut inner = self.of(&onward.kids()[0], element);
            for element in self.elements().into_iter().rev() {
                let part = |kid: &Term| {
                    if is(kid, MetaForm::Onward) {
                        inner.clone()
                    } else {
                        self.of(kid, Some(element))
                    }
                };
                inner = rebuild(template.kids().iter().map(part).collect());
            }
            return inner;
        }
        let mut parts = Vec::new();
        for part in template.parts() {
            if is(part, MetaForm::Repeat) {
                parts.extend(
                    self.elements()
                        .into_iter()
                        .map(|element| self.of(&part.kids()[0], Some(element))),
                );
            } else {
                parts.push(self.of(part, element));
            }
        }
        rebuild(parts)
    }
}
