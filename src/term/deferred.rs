//! A substitution into a large term waits at its root, and goes down a level when the kids are read.
//! Later ones join it there, so N definitions before one term cost N and not N².

use std::cell::{Cell, OnceCell};

use rpds::RedBlackTreeMap;

use super::names::{NameMask, Names};
use super::{Body, Kids, Measure, Memo, Signature, Symbol, Term};

/// The sizes, in nodes, of the terms in which a substitution may wait. A smaller term is quicker to do at once. A larger one is mostly shared subterms, and
/// waiting would make a copy for each place that shares one.
const SIZES: std::ops::Range<u32> = 64..1 << 23;

/// A term that is substituted into more often is the body of a loop, and is better done once and for all.
const MOST_JOINS: u8 = 8;

/// Values by the names that they replace.
#[derive(Clone)]
pub(super) struct Values {
    /// The newest value is kept outside the map, so that a substitution for one name needs no allocation.
    newest: Option<(Symbol, Term)>,
    older: RedBlackTreeMap<Symbol, Term>,
    /// The depth of the deepest value that it has held.
    depth: u32,
    open: bool,
    /// Of all the names that it has held.
    pub names: NameMask,
}

impl Values {
    /// `name` is a term that is a name.
    pub fn one(name: &Term, value: Term) -> Values {
        Values {
            depth: value.depth(),
            open: value.is_open(),
            names: name.name_mask(),
            newest: name.as_name().map(|name| (name, value)),
            older: RedBlackTreeMap::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.newest.is_none() && self.older.is_empty()
    }

    #[inline]
    pub fn get(&self, name: Symbol) -> Option<&Term> {
        match &self.newest {
            Some((newest, value)) if *newest == name => Some(value),
            _ => self.older.get(&name),
        }
    }

    fn only(&self) -> Option<&(Symbol, Term)> {
        if self.older.is_empty() {
            self.newest.as_ref()
        } else {
            None
        }
    }

    /// False only if it has none of the names.
    pub fn may_meet(&self, names: &Names) -> bool {
        self.only()
            .map_or(!names.is_empty(), |(name, _)| names.contains(name))
    }

    /// The substitution without these names, or `None` if it had none of them.
    #[inline]
    pub fn without(&self, names: impl Iterator<Item = Symbol>) -> Option<Values> {
        let mut fewer = None;
        for name in names.filter(|&name| self.get(name).is_some()) {
            let fewer = fewer.get_or_insert_with(|| self.clone());
            if fewer
                .newest
                .take_if(|(newest, _)| *newest == name)
                .is_none()
            {
                fewer.older.remove_mut(&name);
            }
        }
        fewer
    }

    /// These and then `later` as one substitution, if that is quick to make: `later` has one new name.
    fn then(&self, later: &Values) -> Option<Values> {
        let newest = later
            .only()
            .filter(|(name, _)| self.get(*name).is_none())?
            .clone();
        let mut older = self.older.clone();
        if let Some((name, value)) = self.newest.clone() {
            older.insert_mut(name, value);
        }
        let depth = self.depth.max(later.depth);
        let open = self.open || later.open;
        Some(Values {
            newest: Some(newest),
            older,
            names: self.names.with(later.names),
            depth,
            open,
        })
    }
}

#[derive(Clone)]
pub(super) struct Deferred {
    signature: Signature,
    values: Values,
    /// This term is never itself deferred, or the waiting substitutions could pile up without bound.
    term: Term,
    kids: OnceCell<Kids>,
    settled: OnceCell<Term>,
    /// How many later substitutions have joined it.
    joined: Cell<u8>,
}

impl Deferred {
    #[cold]
    pub fn kids(&self) -> &[Term] {
        self.kids
            .get_or_init(|| self.signature.substitute_in_kids(&self.values, &self.term))
    }
}

impl Signature {
    /// `term` with closed `values` put in, if that can wait. It cannot where the kids decide the sorts.
    pub(super) fn defer(&self, values: &Values, term: &Term) -> Option<Term> {
        if !SIZES.contains(&term.measure().size) || !self.shape(term.kind()).refinements.is_empty()
        {
            return None;
        }
        let (values, inner) = match term.body()? {
            Body::Deferred(earlier) if earlier.joined.get() == MOST_JOINS => {
                return self.defer(values, &term.clone().settled());
            }
            Body::Deferred(earlier) => {
                earlier.joined.update(|count| count + 1);
                (earlier.values.then(values)?, &earlier.term)
            }
            Body::Kids(_) => (values.clone(), term),
            _ => return None,
        };
        let body = inner.measure();
        let measure = Measure {
            depth: body.depth + values.depth,
            open: body.open || values.open,
            deferred: true,
            ..body
        };
        let deferred = Deferred {
            signature: self.clone(),
            values,
            term: inner.clone(),
            kids: OnceCell::new(),
            settled: OnceCell::new(),
            joined: Cell::new(0),
        };
        Some(
            term.head()
                .with_body(Body::Deferred(Box::new(deferred)), measure, term.origin()),
        )
    }
}

impl Term {
    /// Whether it is too small for a substitution to wait in it.
    #[inline]
    pub(super) fn is_small_form(&self) -> bool {
        self.kind().is_form() && self.measure().size < SIZES.start
    }
    /// The same term with every waiting substitution carried out. Its depth is exact, and unused values are freed.
    #[inline]
    pub(super) fn settled(self) -> Term {
        if self.measure().deferred {
            self.settle(&mut Memo::default())
        } else {
            self
        }
    }

    fn settle(&self, memo: &mut Memo<usize, Term>) -> Term {
        let by_kids = |memo: &mut _| {
            let kids = self.descend(|| self.kids().iter().map(|kid| kid.settle(memo)).collect());
            self.head().with_kids(kids, self.origin())
        };
        let Some(Body::Deferred(deferred)) = self.body() else {
            return if self.measure().deferred {
                memo.recall(self.identity(), by_kids)
            } else {
                self.clone()
            };
        };
        // A function in a loop is settled at each turn, and often has none of the names.
        let settled = deferred.settled.get_or_init(|| {
            if deferred
                .signature
                .names(&deferred.term)
                .is_some_and(|names| deferred.values.may_meet(&names))
            {
                by_kids(memo)
            } else {
                deferred.term.settle(memo)
            }
        });
        if settled.origin() == self.origin() {
            settled.clone()
        } else {
            settled.clone().with_origin(self.origin())
        }
    }
}
