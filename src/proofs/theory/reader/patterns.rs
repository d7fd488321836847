//! The terms that a pattern matches.

use super::{Read, Reader, list_of};
use crate::base::Proving;
use crate::grammar::{Family, Grammar};
use crate::language::clause::{Pattern, Slot};
use crate::proofs::logic::{Head, Schema};
use crate::term::{Kind, SortId};

/// Whether a form of types has a part that is no type, as `vec n` has. An unknown cannot stand for such a part.
fn has_index(grammar: &Grammar, kind: Kind) -> bool {
    let mut kids = grammar.signature.shape(kind).kids.iter();
    grammar.form(kind).family == Family::Types
        && kids.any(|&kid| grammar.sort(kid).family != Family::Types)
}

impl Reader<'_> {
    pub fn patterns(&mut self, patterns: &[Pattern], places: &[SortId]) -> Read<Vec<Schema>> {
        let pairs = patterns.iter().zip(places);
        pairs
            .map(|(pattern, &place)| self.pattern(pattern, Some(place)))
            .collect()
    }

    /// The terms that a pattern matches.
    pub(super) fn pattern(&mut self, pattern: &Pattern, place: Option<SortId>) -> Read<Schema> {
        let grammar = &self.language.grammar;
        let list = place.and_then(|place| grammar.collection_in(place, Kind::SEQ));
        let item = list.and_then(|list| grammar.element_sort(list));
        Ok(match pattern {
            Pattern::Bind(slot, sort) | Pattern::Same(slot, sort) => {
                self.bind(*slot, *sort, place)?
            }
            Pattern::Keep(slot, inner) if let Pattern::Wholly(sort) = **inner => {
                self.bind(*slot, sort, place)?
            }
            Pattern::Keep(slot, inner) => {
                let term = self.pattern(inner, place)?;
                self.slots.push((*slot, term.clone()));
                term
            }
            Pattern::Wholly(sort) => self.variable(None, *sort, place)?,
            Pattern::Constant(term) if term.kind() == Kind::BLANK => {
                return Err(Proving::UsesAnnotations);
            }
            Pattern::Node(kind, _) if self.has_unknowns && has_index(grammar, *kind) => {
                return Err(Proving::UsesIndexedTypes);
            }
            Pattern::Constant(term) => self.constant(term)?,
            Pattern::Node(kind, kids) => {
                let kids = self.patterns(kids, &grammar.signature.shape(*kind).kids)?;
                Schema::Node(Head::Form(*kind), kids.into())
            }
            Pattern::List(items) => {
                let items: Read<Vec<_>> = items
                    .iter()
                    .map(|inner| self.pattern(inner, item))
                    .collect();
                list_of(&items?)
            }
            Pattern::Cons(parts) => Head::Cons.of(&[
                &self.pattern(&parts[0], item)?,
                &self.pattern(&parts[1], list)?,
            ]),
            Pattern::Equal(expr) => {
                let known = self.expr(expr)?;
                self.copy(known)?
            }
            Pattern::Any | Pattern::Split(_) => return Err(Proving::UsesContext),
            Pattern::Segments(_) => return Err(Proving::UsesRepetition),
        })
    }

    pub(super) fn bind(&mut self, slot: Slot, sort: SortId, place: Option<SortId>) -> Read<Schema> {
        if let Some(known) = self.slot(slot) {
            return self.copy(known);
        }
        let variable = self.variable(self.name_of(slot), sort, place)?;
        self.slots.push((slot, variable.clone()));
        Ok(variable)
    }
}
