//! Type schemes, for a polymorphic `let`: `gen(Γ, T)` makes one, and `inst(T)` uses one.
//!
//! A scheme is a type in which some unknowns have become variables. It needs no `∀`, since all its
//! variables are bound at its root.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unify::{Unifier, Unknowns};
use crate::base::{Limit, limits};
use crate::term::{Memo, Signature, Term};

impl Unifier {
    /// The scheme of `ty` over the unknowns that `context` does not hold.
    pub fn generalise(&self, signature: &Signature, context: &Term, ty: &Term) -> Term {
        let known = self.with_equations_solved(signature);
        let ty = known.resolve(signature, ty);
        if !ty.is_open() {
            return ty;
        }
        let mut held = FxHashSet::default();
        for entry in context.parts().filter(|entry| entry.is_open()) {
            known.gather_unknowns(entry, &mut held, &mut Memo::default());
        }
        let mut generalise = |leaf: &Term| {
            leaf.as_unknown()
                .filter(|number| !held.contains(number))
                .map(Term::generic)
        };
        with_leaves(signature, &ty, &mut generalise, &mut Memo::default())
    }

    fn gather_unknowns(&self, ty: &Term, found: &mut FxHashSet<u32>, memo: &mut Memo<usize, ()>) {
        let ty = self.head(ty);
        found.extend(ty.as_unknown());
        if ty.is_open() {
            memo.recall(ty.identity(), |memo| {
                limits::deeper(|| {
                    ty.parts()
                        .for_each(|part| self.gather_unknowns(part, found, memo))
                })
            });
        }
    }
}

impl Unknowns<'_> {
    /// The scheme with a new unknown for each of its variables.
    pub fn instantiate(&mut self, signature: &Signature, scheme: &Term) -> Result<Term, Limit> {
        let mut fresh = FxHashMap::default();
        let mut instantiate = |leaf: &Term| {
            Some(
                fresh
                    .entry(leaf.as_generic()?)
                    .or_insert_with(|| self.fresh())
                    .clone(),
            )
        };
        let instance = with_leaves(signature, scheme, &mut instantiate, &mut Memo::default());
        // Each `let` may double the size of a type.
        if *self.count as usize > limits::UNKNOWNS {
            return Err(Limit::Unknowns);
        }
        instance.within_depth_limit(0)
    }
}

/// The type with each open leaf replaced by what `change` gives for it, if anything.
fn with_leaves(
    signature: &Signature,
    ty: &Term,
    change: &mut impl FnMut(&Term) -> Option<Term>,
    memo: &mut Memo<usize, Term>,
) -> Term {
    if !ty.is_open() {
        return ty.clone();
    }
    change(ty).unwrap_or_else(|| {
        memo.recall(ty.identity(), |memo| {
            ty.descend(|| {
                signature.rebuild(
                    ty,
                    ty.parts()
                        .map(|part| with_leaves(signature, part, change, memo)),
                )
            })
        })
    })
}
