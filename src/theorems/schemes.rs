//! Polymorphic terms for a rule that generalises, and instances of their schemes.

use super::choices::{Choices, instance_of};
use super::random::Generator;
use crate::engine::{Typer, Unifier};
use crate::term::{Map, Term};

/// So many small terms are searched for those that are polymorphic.
const POLYMORPHIC_TRIES: usize = 4000;

impl Generator<'_> {
    /// A small closed term whose type has unknowns, and its scheme. No rule read backwards gives one, since
    /// that starts from a type that is known.
    pub(super) fn polymorphic_term(&mut self) -> Option<(Term, Term)> {
        if self.polymorphic.is_none() {
            let signature = self.language.signature();
            let locations = std::mem::take(&mut self.locations);
            let mut found: Vec<(Term, Term)> = Vec::new();
            for _ in 0..POLYMORPHIC_TRIES {
                let size = self.rng.isize(2..=4);
                let Some(term) = self.term(self.language.semantics.term_sort(), size) else {
                    continue;
                };
                let Ok(Some(ty)) = Typer::new(self.language)?.infer(&term, None) else {
                    continue;
                };
                let scheme =
                    Unifier::default().generalise(signature, &Term::map(Map::default()), &ty);
                let is_new = found
                    .iter()
                    .all(|(_, known)| !instance_of(known, &scheme) || !instance_of(&scheme, known));
                found.extend((ty.is_open() && is_new).then_some((term, scheme)));
            }
            found.sort_by_key(|(term, _)| term.subterms().count());
            self.locations = locations;
            self.polymorphic = Some(found);
        }
        // The smaller, the likelier.
        let found = self
            .polymorphic
            .as_ref()
            .filter(|found| !found.is_empty())?;
        found
            .get(
                self.rng
                    .usize(..found.len())
                    .min(self.rng.usize(..found.len())),
            )
            .cloned()
    }

    /// Each variable of the scheme mostly becomes a type that the rule has already.
    pub(super) fn instance(&mut self, known: &Term, choices: &Choices) -> Option<Term> {
        let signature = self.language.signature();
        let types = self.language.semantics.typing?.types;
        let mut instance = known.clone();
        while let Some(variable) = {
            instance
                .subterms()
                .find(|part| part.as_generic().is_some())
                .cloned()
        } {
            let chosen = choices
                .iter()
                .filter(|(_, ty)| signature.is_type(ty.kind()) && !ty.is_open());
            let ty = match chosen.min_by_key(|(name, ty)| (ty.depth(), name.text())) {
                Some((_, ty)) if self.rng.u8(..4) > 0 => ty.clone(),
                _ => self.term(types, 1)?,
            };
            instance = signature.rewrite(&instance, &mut |part| {
                (*part == variable).then(|| ty.clone())
            });
        }
        Some(instance)
    }
}
