//! Evaluation contexts: terms with one hole.

use rustc_hash::FxHashSet;

use super::{Kind, Signature, Term};

impl Term {
    pub fn hole() -> Term {
        Term::leaf(Kind::HOLE, 0)
    }
}

impl Signature {
    /// The way down to the hole of a context. The hole of another context that it stores is not its own.
    pub fn path_to_hole(&self, context: &Term) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        self.find_hole(context, &mut path, &mut FxHashSet::default())
            .then(|| path.into_iter().rev().collect())
    }

    /// `path` is gathered from the hole upwards.
    fn find_hole(&self, term: &Term, path: &mut Vec<usize>, seen: &mut FxHashSet<usize>) -> bool {
        if term.identity().is_none_or(|node| !seen.insert(node)) {
            return term.kind() == Kind::HOLE;
        }
        let sorts = &self.shape(term.kind()).kids;
        let is_stored = |index: usize| {
            sorts
                .get(index)
                .is_some_and(|&sort| self.contexts.contains(sort))
        };
        let mut parts = term
            .parts()
            .enumerate()
            .filter(|(index, _)| !is_stored(*index));
        let found = term.descend(|| parts.find(|(_, part)| self.find_hole(part, path, seen)));
        found.map(|(index, _)| path.push(index)).is_some()
    }

    /// `E[term]`. A binder of the context may capture names of the term, as it does on paper.
    pub fn plug(&self, context: &Term, term: &Term) -> Option<Term> {
        Some(self.replace_at(context, &self.path_to_hole(context)?, term))
    }

    /// Whether each context that the term stores has a hole, and no hole stands outside one.
    pub fn has_holes_in_place(&self, term: &Term) -> bool {
        let stores_whole_contexts = |part: &Term| {
            let mut kids = part.kids().iter().zip(&self.shape(part.kind()).kids);
            kids.all(|(kid, &sort)| {
                !self.contexts.contains(sort) || self.path_to_hole(kid).is_some()
            })
        };
        self.path_to_hole(term).is_none() && term.distinct_subterms().all(stores_whole_contexts)
    }
}
