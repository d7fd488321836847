//! Polymorphic terms for a rule that generalises, and instances of their schemes.

use super::choices::{Choices, instance_of};
use super::enumerate;
use super::random::Generator;
use crate::engine::{Typer, Unifier};
use crate::language::JudgmentId;
use crate::term::{Map, Term};

/// So many small terms are searched for those that are polymorphic.
const POLYMORPHIC_TRIES: usize = 10_000;

pub(super) struct Polymorphic {
    term: Term,
    scheme: Term,
    has_effect: bool,
}

impl Generator<'_> {
    /// A small closed term whose type has unknowns, and its scheme. No rule read backwards gives one, since
    /// that starts from a type that is known.
    pub(super) fn polymorphic_term(&mut self) -> Option<(Term, Term)> {
        if self.polymorphic.is_none() {
            let signature = self.language.signature();

            let mut found: Vec<Polymorphic> = Vec::new();
            let small = enumerate::terms(self.language, &self.language.empty_configuration());
            for term in small.into_iter().take(POLYMORPHIC_TRIES) {
                let term = self.without_annotation(term);
                let Ok(Some(ty)) = Typer::on_budget(self.language)?.infer(&term, None) else {
                    continue;
                };
                let scheme =
                    Unifier::default().generalise(signature, &Term::map(Map::default()), &ty);
                let has_effect = self.has_effect(&term);
                let is_like = |known: &Polymorphic| {
                    known.has_effect == has_effect
                        && instance_of(&known.scheme, &scheme)
                        && instance_of(&scheme, &known.scheme)
                };
                if ty.is_open() && !found.iter().any(is_like) {
                    found.push(Polymorphic {
                        term,
                        scheme,
                        has_effect,
                    });
                }
            }

            self.polymorphic = Some(found);
        }
        let all = self.polymorphic.as_ref()?;
        // It is a term with an effect that makes generalising unsound, and few terms have one.
        let with_effect: Vec<&Polymorphic> = all.iter().filter(|found| found.has_effect).collect();
        let among = if !with_effect.is_empty() && self.rng.bool() {
            with_effect
        } else {
            all.iter().collect()
        };
        // The smaller, the likelier.
        let index = self
            .rng
            .choice(0..among.len())?
            .min(self.rng.usize(..among.len()));
        Some((among[index].term.clone(), among[index].scheme.clone()))
    }

    /// Whether the term's first step changes the state.
    fn has_effect(&self, term: &Term) -> bool {
        let start = self.language.empty_configuration().with_term(term.clone());
        self.solve(JudgmentId::STEP, &start.0)
            .is_some_and(|next| next[1..] != start.0[1..])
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
