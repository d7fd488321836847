//! Which names a form binds, and which are free in a term.

use std::rc::Rc;

use rpds::RedBlackTreeSet;

use super::{Kind, Shape, Signature, Symbol, Term};

/// The names free in a node, cached on first use. A parent shares most of its largest kid's set.
pub(super) type Names = Rc<RedBlackTreeSet<Symbol>>;

/// Has the bit of each name that is free in a term, and perhaps others. Every node has one, so most questions
/// about free names need no set. It is aligned to four bytes, so that a node wastes none on padding.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(super) struct NameMask(u64);

impl NameMask {
    pub const SHARED_BIT: u8 = 63;

    #[inline]
    pub fn of_bit(bit: u8) -> NameMask {
        NameMask(1 << (bit & 63))
    }

    #[inline]
    pub fn with(self, other: NameMask) -> NameMask {
        NameMask(self.0 | other.0)
    }

    /// The shared bit stays, since another name may need it.
    #[inline]
    pub fn without(self, bound: NameMask) -> NameMask {
        NameMask(self.0 & !(bound.0 & !(1 << Self::SHARED_BIT)))
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether each of its bits stands for one name only.
    #[inline]
    pub fn is_exact(self) -> bool {
        !self.meets(NameMask::of_bit(Self::SHARED_BIT))
    }

    #[inline]
    pub fn meets(self, other: NameMask) -> bool {
        self.0 & other.0 != 0
    }
}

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

impl Shape {
    /// For a form of this shape that has these kids.
    #[inline]
    pub(super) fn name_mask(&self, kids: &[Term]) -> NameMask {
        let mut mask = NameMask::default();
        // A kid that neither binds nor is bound in has the names that it shows.
        let mut is_plain = u32::MAX;
        for binding in &self.bindings {
            is_plain &= !(1 << binding.name | 1 << binding.scope);
            let in_scope = self.bindings.iter().filter(|other| {
                other.scope == binding.scope && kids[other.name].kind() == Kind::NAME
            });
            let free = in_scope.fold(kids[binding.scope].name_mask(), |free, other| {
                free.without(kids[other.name].name_mask())
            });
            mask = mask.with(free);
        }
        let plain = kids
            .iter()
            .enumerate()
            .filter(|(index, _)| is_plain >> index & 1 == 1);
        plain.fold(mask, |mask, (_, kid)| mask.with(kid.name_mask()))
    }
}

impl Signature {
    /// Whether its outermost form binds a name. A value that does is what we call a function.
    #[inline]
    pub fn is_binder(&self, term: &Term) -> bool {
        !self.shape(term.kind()).bindings.is_empty()
    }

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
        if term.name_mask().is_empty() {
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

    #[inline]
    pub fn is_closed(&self, term: &Term) -> bool {
        term.name_mask().is_empty() || self.names(term).is_none_or(|names| names.is_empty())
    }

    pub fn free_names(&self, term: &Term) -> Vec<Symbol> {
        self.names(term)
            .map_or_else(Vec::new, |names| names.iter().copied().collect())
    }
}
