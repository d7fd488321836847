//! Turns the premises of a rule into goals, in an order in which each has the values that it needs.

use super::scope::{Problem, Scope};
use crate::base::Diagnostic;
use crate::grammar::Comparison;
use crate::language::clause::{Condition, Goal, Slot, Test};
use crate::language::{Formula, Relation, Statement};
use crate::term::{Kind, Term};

impl Scope<'_> {
    /// Adds the premise that is written at this index.
    pub fn premise(&mut self, written: usize, formula: &Formula) -> Result<(), Problem> {
        let condition = match formula {
            Formula::Each(inner) => return self.repeated_premise(written, inner),
            Formula::Judgment(Statement {
                judgment,
                inputs,
                outputs,
                ..
            }) => {
                let inputs = inputs
                    .iter()
                    .map(|term| self.expr(term, None))
                    .collect::<Result<_, _>>()?;
                let outputs = self.patterns(
                    outputs,
                    &self.sorter.semantics.judgment(*judgment).outputs,
                    &[],
                )?;
                self.add_premise(
                    Some(written),
                    Goal::Judgment {
                        judgment: *judgment,
                        inputs,
                        outputs,
                    },
                );
                return Ok(());
            }
            Formula::Test(test) => Condition::Holds(self.test(test)?),
            Formula::Related(left, Relation::Unequal, right) => Condition::Holds(Test::Compare(
                Comparison::Unequal,
                self.expr(left, None)?,
                self.expr(right, None)?,
            )),
            Formula::Related(left, Relation::Equal, right) => {
                let give = |scope: &mut Self, known, wanted| {
                    scope.attempt(|scope| {
                        let place = scope.sorter.sort_of(known);
                        Ok(Condition::Match(
                            scope.expr(known, None)?,
                            scope.pattern(wanted, place, &[])?,
                        ))
                    })
                };
                let (first, second) = if left.as_meta().is_some() {
                    (right, left)
                } else {
                    (left, right)
                };
                give(self, first, second)
                    .or_else(|problem| give(self, second, first).map_err(|_| problem))?
            }
            Formula::Related(name, relation @ (Relation::Free | Relation::NotFree), term) => {
                let free = Test::Free {
                    name: self.expr(name, None)?,
                    term: self.expr(term, None)?,
                };
                Condition::Holds(if *relation == Relation::Free {
                    free
                } else {
                    Test::Not(Box::new(free))
                })
            }
            Formula::Related(key, relation, collection) => {
                let grammar = self.sorter.grammar;
                let collection = self.expr(collection, None)?;
                let of_locations = grammar
                    .sort_of_meta(key)
                    .filter(|&sort| grammar.signature.may_be(Kind::LOCATION, sort));
                match (self.expr(key, None), relation) {
                    (Err(Problem::Unbound(_)), Relation::NotInDomain) if of_locations.is_some() => {
                        Condition::Fresh(self.add_variable(key.as_meta()), collection)
                    }
                    (key, Relation::InDomain) => Condition::Holds(Test::InDomain {
                        key: key?,
                        collection,
                    }),
                    (key, _) => Condition::Holds(Test::Not(Box::new(Test::InDomain {
                        key: key?,
                        collection,
                    }))),
                }
            }
        };
        self.add_premise(Some(written), Goal::Condition(condition));
        Ok(())
    }

    /// The renaming that makes `x ∉ free(t)` hold, if the subject binds `x` and `t` lies outside its scope.
    fn renaming(&mut self, formula: &Formula, conclusion: &Statement) -> Option<Condition> {
        let Formula::Related(name, Relation::NotFree, avoided) = formula else {
            return None;
        };
        let signature = &self.sorter.grammar.signature;
        let uses = conclusion
            .inputs
            .iter()
            .flat_map(Term::subterms)
            .filter(|part| *part == name);
        let binder = conclusion
            .subject()
            .subterms()
            .find(|form| form.kids().contains(name))?;
        let bindings = signature
            .shape(binder.kind())
            .bindings
            .iter()
            .filter(|binding| binder.kids()[binding.name] == *name);
        let within = bindings.flat_map(|binding| binder.kids()[binding.scope].subterms());
        let scopes: Vec<Slot> = within
            .filter_map(|part| self.slot(part.as_meta()?))
            .collect();
        let is_outside = |name| self.slot(name).is_some_and(|slot| !scopes.contains(&slot));
        if uses.count() > 1
            || scopes.is_empty()
            || !avoided.subterms().filter_map(Term::as_meta).all(is_outside)
        {
            return None;
        }
        let avoided = self.attempt(|scope| scope.expr(avoided, None)).ok()?;
        self.needs_solver = true;
        Some(Condition::Rename {
            name: self.slot(name.as_meta()?)?,
            avoided,
            scopes,
        })
    }

    /// In the written order, except that a premise waits for those that give it its values.
    pub fn add_premises(
        &mut self,
        formulas: &[Formula],
        conclusion: &Statement,
    ) -> Result<(), Diagnostic> {
        // A renaming comes before all else, so that no premise sees the old name.
        let mut pending = Vec::new();
        for (index, formula) in formulas.iter().enumerate() {
            match self.renaming(formula, conclusion) {
                Some(renaming) => self.add_premise(Some(index), Goal::Condition(renaming)),
                None => pending.push(index),
            }
        }
        // The problems of the premises at the front of `pending`, which are not ready.
        let mut problems = Vec::new();
        while let Some(&index) = pending.get(problems.len()) {
            match self.attempt(|scope| scope.premise(index, &formulas[index])) {
                Ok(()) => {
                    pending.remove(problems.len());
                    problems.clear();
                }
                Err(problem) => problems.push(problem),
            }
        }
        problems
            .into_iter()
            .next()
            .map_or(Ok(()), |problem| Err(problem.into()))
    }
}
