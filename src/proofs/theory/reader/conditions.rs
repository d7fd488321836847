//! Side conditions, as the ways in which they can hold.

use super::{Collection, Read, Reader, Ways, both, compare};
use crate::base::Proving;
use crate::grammar::Comparison;
use crate::language::clause::{Condition, Pattern, Test};
use crate::proofs::logic::{Class, Function, Head, Predicate, Schema};
use crate::term::Symbol;

impl Reader<'_> {
    /// The ways in which a test has this outcome. Where an operand is undefined, it has neither.
    pub(super) fn ways_of(&mut self, test: &Test, outcome: bool) -> Read<Ways> {
        let outer = std::mem::replace(&mut self.ways, vec![vec![]]);
        self.require_outcome(test, outcome)?;
        Ok(std::mem::replace(&mut self.ways, outer))
    }

    pub(super) fn require_outcome(&mut self, test: &Test, outcome: bool) -> Read<()> {
        let (atom, holds) = match test {
            Test::Not(inner) => return self.require_outcome(inner, !outcome),
            Test::And(sides) | Test::Or(sides) => {
                // With this outcome the left side decides, and the right is not looked at.
                let deciding = matches!(test, Test::Or(_));
                let undecided = self.ways_of(&sides[0], !deciding)?;
                let mut ways = both(&undecided, &self.ways_of(&sides[1], outcome)?)?;
                if outcome == deciding {
                    ways.splice(0..0, self.ways_of(&sides[0], deciding)?);
                }
                return self.require_one_of(ways);
            }
            Test::InDomain { key, collection } => {
                let collection = self.expr(collection)?;
                if outcome {
                    return self.lookup(&collection, key).map(drop);
                }
                let ways = match self.key(&collection, key)? {
                    (Collection::Map, key) => {
                        vec![vec![Predicate::Absent.of(&[&collection, &key])]]
                    }
                    (Collection::List, index) => vec![
                        vec![compare(Comparison::Less, &index, &Schema::numeral(0))],
                        vec![compare(
                            Comparison::AtLeast,
                            &index,
                            &Function::Length.of(&[&collection]),
                        )],
                    ],
                };
                return self.require_one_of(ways);
            }
            Test::Compare(comparison @ (Comparison::Equal | Comparison::Unequal), a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                let atom = self.equality(&a, &b)?;
                if self.has_unknowns && atom.subject().class() == Class::Term {
                    return Err(Proving::UsesTestOnTypes);
                }
                (atom, outcome == (*comparison == Comparison::Equal))
            }
            Test::Compare(comparison, a, b) => {
                let (a, b) = (self.leaf(a, Class::Integer)?, self.leaf(b, Class::Integer)?);
                (compare(*comparison, &a, &b), outcome)
            }
            Test::Free { .. } => return Err(Proving::UsesFreeNames),
            Test::Distinct(_) => return Err(Proving::UsesRepetition),
        };
        let required = if holds { Some(atom) } else { atom.negation() };
        self.require(required.ok_or(Proving::UsesManyConditions)?);
        Ok(())
    }

    pub fn condition(&mut self, condition: &Condition) -> Read<()> {
        match condition {
            Condition::Holds(test) => self.require_outcome(test, true)?,
            Condition::Match(_, Pattern::Any) => {}
            Condition::Match(expr, Pattern::Same(slot, _))
                if let Some(known) = self.slot(*slot) =>
            {
                let value = self.expr(expr)?;
                self.require(self.equality(&known, &value)?);
            }
            Condition::Match(expr, pattern) => {
                let value = self.expr(expr)?;
                let matched = self.pattern(pattern, self.sort_of(&value))?;
                self.require(
                    match (value.leaf(Class::Integer), matched.leaf(Class::Integer)) {
                        (Some(computed @ Schema::Node(..)), Some(result @ Schema::Variable(_))) => {
                            Predicate::Computes.of(&[computed, result])
                        }
                        (Some(computed), Some(wanted)) => Predicate::Equal.of(&[computed, wanted]),
                        _ => Predicate::Equal.of(&[&matched, &value]),
                    },
                );
                self.prefer_name_of(&matched, &value);
            }
            Condition::Fresh(slot, store) => {
                let store = self.expr(store)?;
                let name = self.name_of(*slot).map_or("l".into(), Symbol::text);
                let location = self.variables.named(&name, Class::Location, None);
                self.require(Predicate::Fresh.of(&[&store, &location]));
                self.slots.push((*slot, location.as_term()));
            }
            Condition::Rename { .. } => return Err(Proving::UsesFreeNames),
        }
        Ok(())
    }

    /// In `σ(l) = v`, the value should go by the rule's name for it, and not by the one that was made up here.
    pub(super) fn prefer_name_of(&mut self, written: &Schema, value: &Schema) {
        let inside = |term: &Schema| match term.constructor() {
            Some(Head::Leaf(_)) => term.kids()[0].as_variable(),
            _ => term.as_variable(),
        };
        let (Some(written), Some(made_up)) = (inside(written), inside(value)) else {
            return;
        };
        let is_named = self
            .slots
            .iter()
            .any(|(_, term)| term.has(&|variable| variable == made_up));
        if is_named || written.class != made_up.class {
            return;
        }
        let rename = |variable| {
            Schema::Variable(if variable == made_up {
                written
            } else {
                variable
            })
        };
        for atom in self.ways.iter_mut().flatten() {
            *atom = atom.map(&rename);
        }
    }
}
