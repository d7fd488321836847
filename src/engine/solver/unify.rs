//! What is known of the unknown types.

use rpds::RedBlackTreeMap;

use crate::base::deeper;
use crate::term::{Kind, Memo, Signature, Term};

/// The cache keeps both types alive, so that no other can take their addresses.
type Unified = Memo<(usize, usize), (bool, [Term; 2])>;

/// Persistent, so that each branch of a search keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Unifier(RedBlackTreeMap<u32, Term>);

/// A unifier, and the means to make new unknowns.
pub struct Unknowns<'a> {
    pub unifier: &'a mut Unifier,
    /// How many there are. All the branches of a search share it, so that no two take the same number.
    pub count: &'a mut u32,
}

impl Unknowns<'_> {
    pub fn fresh(&mut self) -> Term {
        *self.count += 1;
        Term::unknown(*self.count)
    }

    pub fn in_place_of_blanks(&mut self, signature: &Signature, ty: &Term) -> Term {
        // A type that a rule has built has no blanks, and may be exponentially large.
        if ty.origin().rule().is_some() {
            return ty.clone();
        }
        signature.rewrite(ty, &mut |part| match part.kind() {
            Kind::BLANK => Some(self.fresh()),
            _ if part.is_open() => None,
            _ => Some(part.clone()),
        })
    }
}

impl Unifier {
    pub fn is_same(&self, other: &Unifier) -> bool {
        (self.0.is_empty() && other.0.is_empty()) || self.0.ptr_eq(&other.0)
    }

    /// Follows the unknown at the root, and no other.
    pub fn head<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Some(known) = term.as_unknown().and_then(|number| self.0.get(&number)) {
            term = known;
        }
        term
    }

    /// With every known unknown replaced, in a type or in the types of a context.
    pub fn resolve(&self, signature: &Signature, term: &Term) -> Term {
        self.resolve_once(signature, term, &mut Memo::default())
    }

    fn resolve_once(
        &self,
        signature: &Signature,
        term: &Term,
        memo: &mut Memo<usize, Term>,
    ) -> Term {
        let term = self.head(term);
        if self.0.is_empty() || !term.is_open() {
            return term.clone();
        }
        memo.recall(term.identity(), |memo| {
            deeper(|| {
                signature.rebuild(
                    term,
                    term.parts()
                        .map(|part| self.resolve_once(signature, part, memo)),
                )
            })
        })
    }

    fn occurs(&self, unknown: u32, term: &Term, memo: &mut Memo<usize, bool>) -> bool {
        let term = self.head(term);
        let below =
            |memo: &mut _| deeper(|| term.parts().any(|kid| self.occurs(unknown, kid, memo)));
        term.as_unknown() == Some(unknown)
            || (term.is_open() && memo.recall(term.identity(), below))
    }

    /// On failure some unknowns may have been given values; callers drop the unifier.
    pub fn unify(&mut self, signature: &Signature, a: &Term, b: &Term) -> bool {
        self.unify_once(signature, a, b, &mut Memo::default())
    }

    fn unify_once(
        &mut self,
        signature: &Signature,
        a: &Term,
        b: &Term,
        memo: &mut Unified,
    ) -> bool {
        let a = self.head(a).clone();
        let b = self.head(b).clone();
        // The newer of two unknowns takes the older, which keeps their chains short.
        let (a, b) = if a.as_unknown() < b.as_unknown() {
            (b, a)
        } else {
            (a, b)
        };
        if a.is_same(&b) || a.kind() == Kind::BLANK || b.kind() == Kind::BLANK {
            return true;
        }
        match a.as_unknown() {
            Some(unknown) if self.occurs(unknown, &b, &mut Memo::default()) => false,
            Some(unknown) => {
                self.0.insert_mut(unknown, b);
                true
            }
            None if !a.is_open() && !b.is_open() => signature.alpha_equal(&a, &b),
            None if a.kind() != b.kind() => false,
            None => {
                let by_parts = |memo: &mut Unified| {
                    let unified =
                        signature
                            .parts_named_alike(&a, &b)
                            .is_some_and(|[ours, theirs]| {
                                let mut pairs = ours.iter().zip(&theirs);
                                deeper(|| {
                                    pairs.all(|(a, b)| self.unify_once(signature, a, b, memo))
                                })
                            });
                    (unified, [a.clone(), b.clone()])
                };
                memo.recall(a.identity().zip(b.identity()), by_parts).0
            }
        }
    }
}
