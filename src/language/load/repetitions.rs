//! Compiles `...` in the terms and the premises of a rule.

use super::scope::{Problem, Scope};
use crate::base::{At, RuleError, Span};
use crate::grammar::MetaForm;
use crate::language::Formula;
use crate::language::clause::{Expr, Goal, Pattern, Premise, Repetition, Segment, Slot};
use crate::term::{SortId, Term};

impl Scope<'_> {
    /// The element of `element, ...`.
    fn repeated<'t>(&self, item: &'t Term) -> Option<&'t Term> {
        (self.sorter.grammar.meta_form(item) == Some(MetaForm::Repeat)).then(|| &item.kids()[0])
    }

    pub fn has_repetition(&self, list: &Term) -> bool {
        list.items().any(|item| self.repeated(item).is_some())
    }

    /// Refuses a metavariable that stands for a sequence here.
    pub fn require_single(&self, meta: &Term) -> Result<(), Problem> {
        match meta.as_meta() {
            Some(name) if self.slot(name).is_some_and(|slot| self.depths[slot] > 0) => {
                Err(RuleError::StandsForSequence {
                    name: name.to_string(),
                }
                .at(meta.span())
                .into())
            }
            _ => Ok(()),
        }
    }

    /// Runs `compile` as for one element: each sequence among the `terms` is then a single term, and
    /// each metavariable that is new becomes a sequence afterwards.
    fn under_repetition<T>(
        &mut self,
        terms: &[&Term],
        compile: impl FnOnce(&mut Self) -> Result<T, Problem>,
    ) -> Result<(T, Repetition), Problem> {
        let names = terms
            .iter()
            .flat_map(|term| term.subterms())
            .filter_map(Term::as_meta);
        let mut given: Vec<Slot> = names
            .filter_map(|name| self.slot(name))
            .filter(|&slot| self.depths[slot] > 0)
            .collect();
        given.sort_unstable();
        given.dedup();
        let first_new = self.slots();
        given.iter().for_each(|&slot| self.depths[slot] -= 1);
        let compiled = compile(self);
        let found: Vec<Slot> = (first_new..self.slots()).collect();
        given
            .iter()
            .chain(&found)
            .for_each(|&slot| self.depths[slot] += 1);
        self.needs_solver = true;
        Ok((compiled?, Repetition { given, found }))
    }

    /// Makes the premises from `first` on hold of each element.
    fn repeat_premises(&mut self, first: usize, written: Option<usize>, repetition: Repetition) {
        let goal = Goal::Each(repetition, self.premises.len() - first);
        self.premises.insert(
            first,
            Premise {
                written,
                goal,
                open_types: vec![],
            },
        );
    }

    pub fn segments_to_match(
        &mut self,
        list: &Term,
        item_sort: Option<SortId>,
    ) -> Result<Pattern, Problem> {
        let mut segments = Vec::new();
        for item in list.items() {
            segments.push(match self.repeated(item) {
                Some(element) => {
                    let (pattern, repetition) = self.under_repetition(&[element], |scope| {
                        scope.pattern(element, item_sort, &[])
                    })?;
                    Segment::Many(pattern, repetition)
                }
                None => Segment::One(self.pattern(item, item_sort, &[])?),
            });
        }
        Ok(Pattern::Segments(segments))
    }

    pub fn segments_to_build(&mut self, list: &Term) -> Result<Expr, Problem> {
        let mut segments = Vec::new();
        for item in list.items() {
            let Some(element) = self.repeated(item) else {
                segments.push(Segment::One(self.expr(item, None)?));
                continue;
            };
            let first = self.premises.len();
            let read_before = std::mem::take(&mut self.open_types);
            let (expr, repetition) =
                self.under_repetition(&[element], |scope| scope.expr(element, None))?;
            require_length(&repetition, item.span())?;
            let given = [&repetition.given[..], &repetition.found].concat();
            // The element calls a function or has a type that is still unknown, so each turn has work to do.
            if !repetition.found.is_empty() {
                self.add_open_types();
                self.repeat_premises(first, None, repetition);
            }
            self.open_types.retain(|slot| !given.contains(slot));
            self.open_types.extend(read_before);
            segments.push(Segment::Many(
                expr,
                Repetition {
                    given,
                    found: vec![],
                },
            ));
        }
        Ok(Expr::Segments(segments))
    }

    pub fn repeated_premise(&mut self, written: usize, formula: &Formula) -> Result<(), Problem> {
        let first = self.premises.len();
        let terms = formula.terms();
        let ((), repetition) =
            self.under_repetition(&terms, |scope| scope.premise(written, formula))?;
        require_length(&repetition, terms[0].span())?;
        self.repeat_premises(first, Some(written), repetition);
        Ok(())
    }
}

/// Something under the `...` must be a sequence already, to say how many turns there are.
fn require_length(repetition: &Repetition, span: Span) -> Result<(), Problem> {
    if repetition.given.is_empty() {
        Err(RuleError::NothingToRepeat.at(span).into())
    } else {
        Ok(())
    }
}
