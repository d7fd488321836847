//! Free names, and substitution that avoids capture.

use std::rc::Rc;

use rpds::RedBlackTreeSet;

use super::{Kids, Signature, Symbol, Term};

/// A superset of the names free in a node, cached on first use. Substitution skips whatever lacks
/// its name, which keeps a long chain of definitions linear.
pub(super) type Names = Rc<RedBlackTreeSet<Symbol>>;

fn union(a: Names, b: Names) -> Names {
    let (mut large, small) = if a.size() < b.size() { (b, a) } else { (a, b) };
    if !Rc::ptr_eq(&large, &small) {
        for name in small.iter() {
            if !large.contains(name) {
                Rc::make_mut(&mut large).insert_mut(*name);
            }
        }
    }
    large
}

impl Signature {
    /// The names that `term` binds in its part `index`.
    pub fn bound_in<'a>(&'a self, term: &'a Term, index: usize) -> impl Iterator<Item = Symbol> + 'a {
        let bindings = self.shape(term.kind()).bindings.iter();
        bindings.filter(move |b| b.scope == index).filter_map(|b| term.kids().get(b.name)?.as_name())
    }

    /// The parts in which names are used, not declared.
    pub fn uses<'t>(&self, term: &'t Term) -> impl Iterator<Item = (usize, &'t Term)> {
        let shape = self.shape(term.kind());
        term.parts().enumerate().filter(|(index, _)| !shape.binds(*index))
    }

    fn cached_names(&self, term: &Term) -> Option<Names> {
        if let Some(name) = term.as_name() {
            return Some(Rc::new(RedBlackTreeSet::new().insert(name)));
        }
        let node = term.node.as_ref().filter(|node| node.depth > 0)?;
        let compute = || {
            let per_part = self.uses(term).filter_map(|(index, part)| {
                let mut names = self.cached_names(part)?;
                for bound in self.bound_in(term, index) {
                    if names.contains(&bound) {
                        Rc::make_mut(&mut names).remove_mut(&bound);
                    }
                }
                Some(names)
            });
            per_part.reduce(union).unwrap_or_default()
        };
        // A collection may change in place, which would outdate a cache.
        if term.is_collection() {
            return Some(term.descend(compute));
        }
        Some(node.free.get_or_init(|| term.descend(compute)).clone())
    }

    pub fn may_be_free(&self, name: Symbol, term: &Term) -> bool {
        match term.as_name() {
            Some(own) => own == name,
            None if let Some(names) = term.node.as_ref().and_then(|node| node.free.get()) => {
                names.contains(&name)
            }
            None => self.cached_names(term).is_some_and(|names| names.contains(&name)),
        }
    }

    pub fn is_free(&self, name: Symbol, term: &Term) -> bool {
        let in_part =
            |(index, part)| self.bound_in(term, index).all(|b| b != name) && self.is_free(name, part);
        self.may_be_free(name, term)
            && (term.as_name().is_some() || term.descend(|| self.uses(term).any(in_part)))
    }

    pub fn free_names(&self, term: &Term) -> Vec<Symbol> {
        self.cached_names(term).map_or_else(Vec::new, |names| names.iter().copied().collect())
    }

    /// `{value/name} term`
    pub fn substitute(&self, value: &Term, name: Symbol, term: &Term) -> Term {
        let closed = self.cached_names(value).is_none_or(|names| names.is_empty());
        Substitution { signature: self, value, name, closed }.apply(term).unwrap_or_else(|| term.clone())
    }
}

struct Substitution<'a> {
    signature: &'a Signature,
    value: &'a Term,
    name: Symbol,
    closed: bool,
}

impl Substitution<'_> {
    /// `None` when nothing changes, so that the term stays shared.
    fn apply(&self, term: &Term) -> Option<Term> {
        if !self.signature.may_be_free(self.name, term) {
            return None;
        }
        if term.as_name().is_some() {
            return Some(self.value.clone());
        }
        term.descend(|| self.apply_below(term))
    }

    fn apply_below(&self, term: &Term) -> Option<Term> {
        let signature = self.signature;
        let shape = signature.shape(term.kind());
        let mut parts: Kids =
            if term.is_collection() { term.parts().cloned().collect() } else { term.kids().into() };
        let mut changed = false;
        for index in 0..parts.len() {
            // The target of an assignment can only be a name, and so stays.
            let misfit = parts[index].as_name().is_some()
                && shape.kids.get(index).is_some_and(|&sort| !signature.is(self.value, sort));
            if misfit || shape.binds(index) || signature.bound_in(term, index).any(|b| b == self.name) {
                continue;
            }
            if !self.closed {
                self.rename_capturing_binders(term, &mut parts, index);
            }
            if let Some(part) = self.apply(&parts[index]) {
                parts[index] = part;
                changed = true;
            }
        }
        let result = changed.then(|| match term.is_collection() {
            true => signature.rebuild(term, parts),
            false => signature.build(term.kind(), parts, term.origin()),
        })?;
        if self.closed
            && let (Some(old), Some(new)) = (&term.node, &result.node)
            && let Some(names) = old.free.get()
        {
            let _ = new.free.set(names.clone());
        }
        Some(result)
    }

    fn rename_capturing_binders(&self, term: &Term, parts: &mut Kids, scope: usize) {
        let signature = self.signature;
        let bindings = &signature.shape(term.kind()).bindings;
        for binding in bindings.iter().filter(|binding| binding.scope == scope) {
            let Some(old) = parts[binding.name].as_name() else { continue };
            if !signature.is_free(old, self.value) || !signature.is_free(self.name, &parts[scope]) {
                continue;
            }
            let mut fresh = old;
            while fresh == self.name
                || parts.iter().chain([self.value]).any(|part| signature.is_free(fresh, part))
            {
                fresh = Symbol::new(&format!("{fresh}'"));
            }
            parts[binding.name] = Term::name(fresh);
            for other in bindings.iter().filter(|other| other.name == binding.name) {
                parts[other.scope] = signature.substitute(&Term::name(fresh), old, &parts[other.scope]);
            }
        }
    }
}
