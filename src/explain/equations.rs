//! How a type was inferred, in the course's two phases: `collect` gathers equations, and `unify` solves them.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::base::{Explanation, Limit};
use crate::engine::{Equation, Typer, Unifier};
use crate::grammar::{Doc, Printer, Role, Style};
use crate::language::Language;
use crate::term::{Symbol, Term};

use super::summary::Table;

/// Of a larger term, or with more steps, the equations would only scroll past.
const MOST_NODES: usize = 200;
const MOST_STEPS: usize = 400;

pub struct Inference {
    /// The type that `collect` gives, in terms of its unknowns.
    pub collected: Doc,
    /// Each with the rule that asks for it.
    pub equations: Vec<(Doc, Rc<str>)>,
    /// The equation that `unify` takes at each step, and what it does with it.
    pub steps: Vec<(Doc, Explanation)>,
    /// `None` if the equations have no solution.
    pub solved: Option<Doc>,
}

/// Prints unknowns as `X1`, `X2`, in the order in which they are met.
struct Namer<'a> {
    printer: Printer<'a>,
    unknowns: Vec<u32>,
}

impl Namer<'_> {
    fn doc(&mut self, ty: &Term) -> Doc {
        if ty.is_longer_than(MOST_NODES) {
            return Doc::new(Role::Folded, self.printer.choose("…", "..."));
        }
        let named = self.printer.grammar.signature.rewrite(ty, &mut |part| {
            let number = part.as_unknown()?;
            if !self.unknowns.contains(&number) {
                self.unknowns.push(number);
            }
            let index = self.unknowns.iter().position(|&known| known == number)?;
            Some(Term::meta(Symbol::new(&format!("X{}", index + 1))))
        });
        self.printer.doc(&named)
    }

    fn equation(&mut self, left: &Term, right: &Term) -> Doc {
        self.doc(left)
            .with(Role::Symbol, " = ")
            .then(&self.doc(right))
    }
}

impl Inference {
    /// `None` if nothing had to be inferred, or if the rules are not of the kind that `collect` can follow.
    pub fn of(
        language: &Language,
        typer: &mut Typer,
        term: &Term,
        style: Style,
    ) -> Result<Option<Inference>, Limit> {
        if term.is_longer_than(MOST_NODES) {
            return Ok(None);
        }
        let Some((ty, equations)) = typer.collect(term)? else {
            return Ok(None);
        };
        if !equations
            .iter()
            .any(|equation| equation.found.is_open() || equation.wanted.is_open())
        {
            return Ok(None);
        }
        let mut namer = Namer {
            printer: language.printer(style),
            unknowns: vec![],
        };
        let mut inference = Inference {
            collected: namer.doc(&ty),
            equations: vec![],
            steps: vec![],
            solved: None,
        };
        for Equation {
            found,
            wanted,
            rule,
        } in &equations
        {
            inference.equations.push((
                namer.equation(found, wanted),
                language.rule(*rule).name.clone(),
            ));
        }
        let solution = inference.unify(language, &equations, &mut namer);
        inference.solved =
            solution.map(|unifier| namer.doc(&unifier.resolve(language.signature(), &ty)));
        Ok((inference.steps.len() < MOST_STEPS).then_some(inference))
    }

    fn unify(
        &mut self,
        language: &Language,
        equations: &[Equation],
        namer: &mut Namer,
    ) -> Option<Unifier> {
        let signature = language.signature();
        let mut unifier = Unifier::default();
        let mut pending: VecDeque<(Term, Term)> = equations
            .iter()
            .map(|equation| (equation.found.clone(), equation.wanted.clone()))
            .collect();
        while let Some((left, right)) = pending
            .pop_front()
            .filter(|_| self.steps.len() < MOST_STEPS)
        {
            let [left, right] = [left, right].map(|side| unifier.resolve(signature, &side));
            let equation = namer.equation(&left, &right);
            let (first, second) = if left.as_unknown().is_some() {
                (&left, &right)
            } else {
                (&right, &left)
            };
            let (unknown, ty) = (
                namer.doc(first).into_string(),
                namer.doc(second).into_string(),
            );
            let parts = (left.kind() == right.kind() && left.depth() > 0)
                .then(|| signature.parts_named_alike(&left, &right));
            let (action, goes_on) = match (first.as_unknown(), parts.flatten()) {
                _ if signature.alpha_equal(&left, &right) => (Explanation::SidesAreEqual, true),
                (Some(_), _) if unifier.assign(first, second) => {
                    (Explanation::ReplaceUnknown { unknown, ty }, true)
                }
                (Some(_), _) => (Explanation::UnknownOccurs { unknown, ty }, false),
                (None, Some([ours, theirs])) => {
                    ours.into_iter()
                        .zip(theirs)
                        .rev()
                        .for_each(|pair| pending.push_front(pair));
                    (Explanation::CompareParts, true)
                }
                (None, None) => (Explanation::TypesClash, false),
            };
            self.steps.push((equation, action));
            if !goes_on {
                return None;
            }
        }
        Some(unifier)
    }

    /// Each table after the sentence that leads to it.
    pub fn sections(&self) -> Vec<(Explanation, Table)> {
        let row = |equation: &Doc, remark: Doc| vec![Doc::plain("  ").then(equation), remark];
        let equations = self
            .equations
            .iter()
            .map(|(equation, rule)| row(equation, Doc::new(Role::Rule, rule)));
        let steps = self
            .steps
            .iter()
            .map(|(equation, action)| row(equation, Doc::new(Role::Quiet, &action.to_string())));
        let conclusion = match &self.solved {
            Some(ty) => Explanation::SolvedType {
                ty: ty.as_str().to_owned(),
            },
            None => Explanation::NoSolution,
        };
        vec![
            (
                Explanation::CollectGives {
                    ty: self.collected.as_str().to_owned(),
                },
                equations.collect(),
            ),
            (Explanation::UnifySolves, steps.collect()),
            (conclusion, vec![]),
        ]
    }
}
