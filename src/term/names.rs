//! Which names a form binds, and which are free in a term.

use std::rc::Rc;

use rpds::RedBlackTreeSet;

use super::{Signature, Symbol, Term};

/// The names free in a node, cached on first use. A parent shares most of its largest kid's set.
pub(super) type Names = Rc<RedBlackTreeSet<Symbol>>;

fn union(a: Names, b: Names) -> Names {
    let (mut large, small) = if a.size() < b.size() { (b, a) } else { (a, b) };
    if !small.is_empty() && !Rc::ptr_eq(&large, &small) {
        for name in small.iter() {
            if !large.contains(name) {
                Rc::make_mut(&mut large).insert_mut(*name);
            }
        }
    }
    large
}

impl Term {
    /// Its free names, if something has already needed them.
    pub(super) fn known_names(&self) -> Option<&Names> {
        self.node.as_ref()?.free.get()
    }
}

impl Signature {
    /// The names that `term` binds in its part `index`.
    pub fn bound_in<'a>(
        &'a self,
        term: &'a Term,
        index: usize,
    ) -> impl Iterator<Item = Symbol> + 'a {
        let bindings = self.shape(term.kind()).bindings.iter();
        bindings
            .filter(move |b| b.scope == index)
            .filter_map(|b| term.kids().get(b.name)?.as_name())
    }

    /// The parts in which names are used, not declared.
    pub fn uses<'t>(&self, term: &'t Term) -> impl Iterator<Item = (usize, &'t Term)> {
        let shape = self.shape(term.kind());
        term.parts()
            .enumerate()
            .filter(|(index, _)| !shape.binds(*index))
    }

    pub(super) fn names(&self, term: &Term) -> Option<Names> {
        if let Some(name) = term.as_name() {
            return Some(Rc::new(RedBlackTreeSet::new().insert(name)));
        }
        if term.depth() == 0 {
            return None;
        }
        let node = term.node.as_ref()?;
        let compute = || {
            let per_part = self.uses(term).filter_map(|(index, part)| {
                let mut names = self.names(part)?;
                for bound in self.bound_in(term, index) {
                    if names.contains(&bound) {
                        Rc::make_mut(&mut names).remove_mut(&bound);
                    }
                }
                Some(names)
            });
            per_part.reduce(union).unwrap_or_default()
        };
        Some(node.free.get_or_init(|| term.descend(compute)).clone())
    }

    pub fn is_free(&self, name: Symbol, term: &Term) -> bool {
        self.names(term).is_some_and(|names| names.contains(&name))
    }

    pub fn is_closed(&self, term: &Term) -> bool {
        self.names(term).is_none_or(|names| names.is_empty())
    }

    pub fn free_names(&self, term: &Term) -> Vec<Symbol> {
        self.names(term)
            .map_or_else(Vec::new, |names| names.iter().copied().collect())
    }
}
