//! Terms that differ only in the names that they bind are the same term.

use std::hash::{Hash, Hasher};

use super::{Kids, Memo, Signature, Term};

/// The cache keeps both terms alive. Otherwise a renamed term could be freed and its address reused.
type Compared = Memo<(usize, usize), (bool, [Term; 2])>;

impl Signature {
    pub fn has_binders(&self) -> bool {
        self.shapes.iter().any(|shape| !shape.bindings.is_empty())
    }

    /// Equality up to the renaming of bound names.
    #[inline]
    pub fn alpha_equal(&self, a: &Term, b: &Term) -> bool {
        a == b
            || (a.depth() > 0
                && a.kind() == b.kind()
                && self.has_binders()
                && self.same_when_renamed(a, b, &mut Memo::default()))
    }

    pub fn all_alpha_equal(&self, a: &[Term], b: &[Term]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.alpha_equal(a, b))
    }

    fn same_when_renamed(&self, a: &Term, b: &Term, memo: &mut Compared) -> bool {
        if a.is_same(b) || a.depth() == 0 || b.depth() == 0 || a.kind() != b.kind() {
            return a == b;
        }
        let compare = |memo: &mut Compared| {
            let same = a.descend(|| match self.parts_named_alike(a, b) {
                Some([ours, theirs]) => ours
                    .iter()
                    .zip(&theirs)
                    .all(|(a, b)| self.same_when_renamed(a, b, memo)),
                None => false,
            });
            (same, [a.clone(), b.clone()])
        };
        memo.recall(a.identity().zip(b.identity()), compare).0
    }

    /// The parts of two terms of one kind, with the names that the two bind made the same. It is `None` for
    /// collections whose lengths or keys differ.
    pub fn parts_named_alike(&self, a: &Term, b: &Term) -> Option<[Kids; 2]> {
        let keys = |term: &Term| term.entries().map(|(key, _)| key).collect::<Vec<_>>();
        if a.length() != b.length() || keys(a) != keys(b) {
            return None;
        }
        let mut both: [Kids; 2] = [a, b].map(|term| term.parts().cloned().collect());
        let shape = self.shape(a.kind());
        let binders = || (0..shape.kids.len()).filter(|&kid| shape.binds(kid));
        if binders().all(|kid| a.kids()[kid] == b.kids()[kid]) {
            return Some(both);
        }
        // Of two binders with one name and one scope, the later is the inner, and so takes the uses.
        for binder in binders().rev() {
            let mut fresh = both[0][binder].as_name()?;
            let is_taken = |name| both.iter().flatten().any(|part| self.is_free(name, part));
            while is_taken(fresh) {
                fresh = fresh.primed();
            }
            for parts in &mut both {
                let old = std::mem::replace(&mut parts[binder], Term::name(fresh)).as_name()?;
                for binding in shape
                    .bindings
                    .iter()
                    .filter(|binding| binding.name == binder)
                {
                    parts[binding.scope] =
                        self.substitute(&Term::name(fresh), old, &parts[binding.scope]);
                }
            }
        }
        Some(both)
    }
}

/// Terms as a key that takes no notice of their bound names.
pub struct UpToRenaming<'a>(pub &'a Signature, pub Vec<Term>);

impl PartialEq for UpToRenaming<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.all_alpha_equal(&self.1, &other.1)
    }
}

impl Eq for UpToRenaming<'_> {}

/// The hash of a term leaves out which names it has, and so is the same for all its renamings.
impl Hash for UpToRenaming<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.1.hash(state);
    }
}
