//! The types found for large closed values, so that a part that they share is typed once.

use rustc_hash::FxHashMap;

use super::Unifier;
use super::outcome::{Outcome, Solution};
use crate::language::Places;
use crate::term::{Signature, Term};

/// A shallower term is small however it shares its parts.
const LEAST_DEPTH: u32 = 6;

/// Keyed by the term's address. The term is kept too, so that no other term can take that address.
#[derive(Clone, Default)]
pub struct KnownTypes(FxHashMap<usize, (Term, Term)>);

impl KnownTypes {
    #[inline(never)]
    pub fn recall(&self, term: &Term, unifier: &Unifier) -> Option<Outcome> {
        let (_, ty) = self.0.get(&term.identity()?)?;
        let solution = Solution {
            outputs: [ty.clone()].into_iter().collect(),
            unifier: unifier.clone(),
            derivation: None,
        };
        Some(Outcome {
            solutions: vec![solution],
            failure: None,
        })
    }

    /// Keeps the type if it is the only one, and owes nothing to the names around the term.
    #[inline(never)]
    pub fn learn(&mut self, signature: &Signature, term: &Term, outcome: &Outcome) {
        if let ([only], Some(identity)) = (&outcome.solutions[..], term.identity())
            && term.depth() >= LEAST_DEPTH
            && signature.is_closed(term)
            && let ty = only.unifier.resolve(signature, only.outputs.result())
            && !ty.is_open()
        {
            self.0.insert(identity, (term.clone(), ty));
        }
    }
}
