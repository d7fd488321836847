//! What is known of the unknown types.

use rpds::RedBlackTreeMap;

use crate::base::deeper;
use crate::term::{Kind, Signature, Term};

/// Persistent, so that each branch of a search keeps its own.
#[derive(Clone, Debug, Default)]
pub struct Unifier(RedBlackTreeMap<u32, Term>);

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
        let term = self.head(term);
        if self.0.is_empty() || !(term.is_open() || term.kind() == Kind::MAP) {
            return term.clone();
        }
        deeper(|| signature.rebuild(term, term.parts().map(|part| self.resolve(signature, part))))
    }

    fn occurs(&self, unknown: u32, term: &Term) -> bool {
        let term = self.head(term);
        term.as_unknown() == Some(unknown)
            || (term.is_open() && deeper(|| term.kids().iter().any(|kid| self.occurs(unknown, kid))))
    }

    /// On failure some unknowns may have been given values; callers drop the unifier.
    pub fn unify(&mut self, a: &Term, b: &Term) -> bool {
        let (a, b) = (self.head(a).clone(), self.head(b).clone());
        // The newer of two unknowns takes the older, which keeps their chains short.
        let (a, b) = if a.as_unknown() < b.as_unknown() { (b, a) } else { (a, b) };
        if a.is_same(&b) || a.kind() == Kind::BLANK || b.kind() == Kind::BLANK {
            return true;
        }
        match a.as_unknown() {
            Some(unknown) if self.occurs(unknown, &b) => false,
            Some(unknown) => {
                self.0.insert_mut(unknown, b);
                true
            }
            None if !a.is_open() && !b.is_open() => a == b,
            None => {
                a.kind() == b.kind()
                    && deeper(|| a.kids().iter().zip(b.kids()).all(|(a, b)| self.unify(a, b)))
            }
        }
    }
}
