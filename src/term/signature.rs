//! The abstract side of a grammar: which sorts a term has, and which names a form binds.

use std::rc::Rc;

use super::{Body, KIND_BITS, Kids, Kind, Measure, Origin, Seq, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortId(pub u8);

/// A set of sorts. A form's set is cached in the term, which bounds how many there can be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sorts(u64);

impl SortId {
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

impl Sorts {
    pub const CAPACITY: usize = 64 - KIND_BITS as usize;

    #[inline]
    pub fn contains(self, sort: SortId) -> bool {
        self.0 >> sort.0 & 1 == 1
    }

    #[inline]
    pub fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }

    pub fn insert(&mut self, sort: SortId) {
        self.0 |= 1 << sort.0;
    }
}

/// A form is of `sort` when its kids are of the sorts `kids`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    pub sort: SortId,
    pub kids: Vec<SortId>,
}

/// The name that is kid `name` is bound in kid `scope`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: usize,
    pub scope: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Shape {
    /// The widest sort of each kid.
    pub kids: Vec<SortId>,
    /// The sorts that every term of this kind has.
    pub sorts: Sorts,
    /// Sorts that it has only with narrower kids, as `succ nv` is a value.
    pub refinements: Vec<Production>,
    pub bindings: Vec<Binding>,
}

/// The lists or the maps, as `kind` says, whose elements are all of sort `element` are of `sort`.
#[derive(Clone, Copy, Debug)]
pub struct Collection {
    pub sort: SortId,
    pub kind: Kind,
    pub element: SortId,
}

#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub shapes: Rc<Vec<Shape>>,
    pub collections: Rc<Vec<Collection>>,
    /// The sorts of evaluation contexts. No term is marked with one: it is the place that makes a context.
    pub contexts: Sorts,
}

impl Term {
    /// The sorts cached in a form; a primitive has its own in the signature.
    #[inline]
    pub fn form_sorts(&self) -> Sorts {
        Sorts(if self.kind().is_form() {
            self.word >> KIND_BITS
        } else {
            0
        })
    }
}

impl Shape {
    pub fn binds(&self, kid: usize) -> bool {
        self.bindings.iter().any(|binding| binding.name == kid)
    }
}

impl Signature {
    #[inline]
    pub fn shape(&self, kind: Kind) -> &Shape {
        &self.shapes[kind.index()]
    }

    pub fn shapes_mut(&mut self) -> &mut Vec<Shape> {
        Rc::make_mut(&mut self.shapes)
    }

    pub fn kinds(&self) -> impl Iterator<Item = Kind> + use<> {
        (0..self.shapes.len() as u16).map(Kind)
    }

    #[inline]
    pub fn sorts(&self, term: &Term) -> Sorts {
        if term.kind().is_form() {
            term.form_sorts()
        } else {
            self.shape(term.kind()).sorts
        }
    }

    /// Takes no look at the elements of a list or a map, so it is only right where those are known to fit.
    #[inline]
    pub fn is(&self, term: &Term, sort: SortId) -> bool {
        self.sorts(term).contains(sort)
    }

    /// As [`Signature::is`], but a list or a map is of a sort only if all its elements fit.
    #[inline]
    pub fn is_wholly(&self, term: &Term, sort: SortId) -> bool {
        self.is(term, sort) && (!term.is_collection() || self.elements_fit(term, sort))
    }

    fn elements_fit(&self, term: &Term, sort: SortId) -> bool {
        let mut ways = self
            .collections
            .iter()
            .filter(|way| way.sort == sort && way.kind == term.kind());
        ways.any(|way| term.descend(|| term.parts().all(|part| self.is_wholly(part, way.element))))
    }

    /// The ways in which a term of this kind can be of `sort`, each as the sorts of its kids.
    pub fn productions(&self, kind: Kind, sort: SortId) -> impl Iterator<Item = &[SortId]> {
        let shape = self.shape(kind);
        let refined = shape
            .refinements
            .iter()
            .filter(move |production| production.sort == sort);
        let always = shape.sorts.contains(sort).then_some(&shape.kids[..]);
        always
            .into_iter()
            .chain(refined.map(|production| &production.kids[..]))
    }

    #[inline]
    pub fn may_be(&self, kind: Kind, sort: SortId) -> bool {
        let shape = self.shape(kind);
        shape.sorts.contains(sort)
            || shape
                .refinements
                .iter()
                .any(|production| production.sort == sort)
    }

    /// Whether terms with this head are types, which is to say that an unknown may stand for one.
    pub fn is_type(&self, kind: Kind) -> bool {
        self.shape(kind)
            .sorts
            .meets(self.shape(Kind::UNKNOWN).sorts)
            && kind != Kind::NAME
    }

    /// A form with no kids and no origin; it needs no allocation.
    pub fn constant(&self, kind: Kind) -> Term {
        Term::leaf(kind, self.shape(kind).sorts.0)
    }

    /// The word of a form with these kids, which holds its kind and its sorts.
    #[inline]
    pub(super) fn head(&self, kind: Kind, kids: &[Term]) -> Term {
        let shape = self.shape(kind);
        let mut sorts = shape.sorts;
        for production in &shape.refinements {
            let mut places = kids.iter().zip(&production.kids).zip(&shape.kids);
            if places.all(|((kid, &sort), &widest)| sort == widest || self.is_wholly(kid, sort)) {
                sorts.insert(production.sort);
            }
        }
        Term::leaf(kind, sorts.0)
    }

    #[inline]
    pub fn build(&self, kind: Kind, kids: Kids, origin: Origin) -> Term {
        let shape = self.shape(kind);
        let mut measure = kids.iter().fold(Measure::default(), Measure::with_part);
        if !shape.bindings.is_empty() {
            measure.names = shape.name_mask(&kids);
        }
        self.head(kind, &kids)
            .with_body(Body::Kids(kids), measure, origin)
    }

    /// `term` with other parts, in the order of [`Term::parts`].
    pub fn rebuild(&self, term: &Term, parts: impl IntoIterator<Item = Term>) -> Term {
        match term.kind() {
            Kind::SEQ => Term::seq(Seq::from_iter(parts)).with_origin(term.origin()),
            Kind::MAP => Term::map(term.entries().map(|(key, _)| key).zip(parts).collect()),
            _ if term.kids().is_empty() => term.clone(),
            kind => self.build(kind, parts.into_iter().collect(), term.origin()),
        }
    }

    /// Replaces each outermost subterm for which `change` gives another.
    pub fn rewrite(&self, term: &Term, change: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        change(term).unwrap_or_else(|| {
            term.descend(|| self.rebuild(term, term.parts().map(|part| self.rewrite(part, change))))
        })
    }

    pub fn replace_at(&self, term: &Term, path: &[usize], replacement: &Term) -> Term {
        let Some((&first, rest)) = path.split_first() else {
            return replacement.clone();
        };
        let parts = term.parts().enumerate().map(|(index, part)| {
            if index == first {
                self.replace_at(part, rest, replacement)
            } else {
                part.clone()
            }
        });
        term.descend(|| self.rebuild(term, parts))
    }
}
