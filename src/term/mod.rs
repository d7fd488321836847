//! Shared immutable terms. Nothing here knows how a term is written.

mod collection;
mod context;
mod deferred;
mod integer;
mod map;
mod names;
mod origin;
mod renaming;
mod seq;
mod sharing;
mod signature;
mod subst;
mod symbol;
mod vector;

use std::cell::OnceCell;
use std::rc::Rc;

use dashu_int::IBig;
use smallvec::SmallVec;

pub use integer::Arithmetic;
pub use map::{Key, Map};
use names::NameMask;
pub use origin::{Origin, RuleId};
pub use renaming::UpToRenaming;
pub use seq::Seq;
pub use sharing::Memo;
pub use signature::{Binding, Collection, Production, Shape, Signature, SortId, Sorts};
pub use symbol::{Namespace, Symbol};

use crate::base::{Limit, Span, deeper, limits};

/// The head of a term: a primitive, or one form of a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Kind(pub u16);

impl Kind {
    /// A metavariable's slot before it has a value.
    pub const UNSET: Kind = Kind(0);
    pub const INT: Kind = Kind(1);
    pub const BIG_INT: Kind = Kind(2);
    pub const NAME: Kind = Kind(3);
    pub const LOCATION: Kind = Kind(4);
    pub const SEQ: Kind = Kind(5);
    pub const MAP: Kind = Kind(6);
    /// A type still to be found.
    pub const UNKNOWN: Kind = Kind(7);
    /// A type annotation that was left out.
    pub const BLANK: Kind = Kind(8);
    /// A metavariable, in the text of a rule.
    pub const META: Kind = Kind(9);
    /// The hole of an evaluation context.
    pub const HOLE: Kind = Kind(10);
    /// A variable of a type scheme, which each use of the scheme replaces with a new unknown.
    pub const GENERIC: Kind = Kind(11);
    pub const FIRST_FORM: Kind = Kind(12);

    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }

    pub fn is_form(self) -> bool {
        self >= Kind::FIRST_FORM
    }
}

pub type Kids = SmallVec<[Term; 3]>;

/// A term is two machine words, so that it can be passed in registers. `word` holds the kind, and then either
/// a leaf's value or the sorts that a form belongs to. A leaf has a `node` only to remember its origin.
#[derive(Clone, Default)]
pub struct Term {
    word: u64,
    node: Option<Rc<Node>>,
}

#[derive(Clone)]
struct Node {
    origin: Origin,
    measure: Measure,
    free: OnceCell<names::Names>,
    body: Body,
}

/// What a node knows of all that lies below it.
#[derive(Clone, Copy, Default)]
struct Measure {
    depth: u32,
    /// Roughly how many nodes it has below it, written out.
    size: u32,
    /// Whether an unknown, a blank or a variable of a scheme may occur.
    open: bool,
    /// Whether a substitution waits, which makes the depth an upper bound.
    deferred: bool,
    names: NameMask,
}

impl Measure {
    #[inline]
    fn with_part(self, part: &Term) -> Measure {
        let Some(node) = &part.node else {
            return Measure {
                depth: self.depth.max(1),
                size: self.size.saturating_add(1),
                open: self.open | part.is_open(),
                names: self.names.with(part.name_mask()),
                ..self
            };
        };
        let measure = &node.measure;
        Measure {
            depth: self.depth.max(measure.depth + 1),
            size: self.size.saturating_add(measure.size).saturating_add(1),
            open: self.open | part.is_open(),
            deferred: self.deferred | measure.deferred,
            names: self.names.with(part.name_mask()),
        }
    }

    /// Gives the element as a collection holds it: settled, since it may stay long. The depth and size
    /// are upper bounds, which do not fall when an element leaves.
    #[inline]
    fn take_in(&mut self, element: Term) -> Term {
        let element = element.settled();
        *self = self.with_part(&element);
        element
    }
}

#[derive(Clone)]
enum Body {
    Kids(Kids),
    Deferred(Box<deferred::Deferred>),
    Big(IBig),
    Seq(Seq),
    Map(Map),
}

const KIND_BITS: u32 = 16;
/// Recursion over a term no deeper than this needs no look at the stack.
const SHALLOW: u32 = 64;

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        fn drop_deep(body: &mut Body) {
            deeper(|| *body = Body::Kids(Kids::new()));
        }
        if self.measure.depth > SHALLOW {
            drop_deep(&mut self.body);
        }
    }
}

impl Term {
    #[inline]
    fn leaf(kind: Kind, value: u64) -> Term {
        Term {
            word: value << KIND_BITS | u64::from(kind.0),
            node: None,
        }
    }

    #[inline]
    fn with_body(mut self, body: Body, measure: Measure, origin: Origin) -> Term {
        self.node = Some(Rc::new(Node {
            origin,
            measure,
            free: OnceCell::new(),
            body,
        }));
        self
    }

    #[inline]
    fn with_kids(self, kids: Kids, origin: Origin) -> Term {
        let measure = kids.iter().fold(Measure::default(), Measure::with_part);
        self.with_body(Body::Kids(kids), measure, origin)
    }

    /// Makes the node first and lets `fill` write into it, which spares copying the kids there.
    #[inline(always)]
    fn with_kids_in_place(
        mut self,
        origin: Origin,
        fill: impl FnOnce(&mut Kids, &mut Measure),
    ) -> Term {
        self = self.with_body(Body::Kids(Kids::new()), Measure::default(), origin);
        if let Some(Node {
            body: Body::Kids(kids),
            measure,
            ..
        }) = self.node.as_mut().and_then(Rc::get_mut)
        {
            fill(kids, measure);
        }
        self
    }

    /// Its word, without its node.
    #[inline]
    fn head(&self) -> Term {
        Term {
            word: self.word,
            node: None,
        }
    }

    #[inline]
    fn value_if(&self, kind: Kind) -> Option<u32> {
        (self.kind() == kind).then_some((self.word >> KIND_BITS) as u32)
    }

    pub fn name(symbol: Symbol) -> Term {
        Term::leaf(
            Kind::NAME,
            u64::from(symbol.bit()) << u32::BITS | u64::from(symbol.0),
        )
    }

    pub fn meta(symbol: Symbol) -> Term {
        Term::leaf(Kind::META, symbol.0.into())
    }

    pub fn location(number: u32) -> Term {
        Term::leaf(Kind::LOCATION, number.into())
    }

    pub fn unknown(number: u32) -> Term {
        Term::leaf(Kind::UNKNOWN, number.into())
    }

    /// It has the number of the unknown that it was made from, and so prints with the same letter.
    pub fn generic(number: u32) -> Term {
        Term::leaf(Kind::GENERIC, number.into())
    }

    pub fn as_generic(&self) -> Option<u32> {
        self.value_if(Kind::GENERIC)
    }

    pub fn blank() -> Term {
        Term::leaf(Kind::BLANK, 0)
    }

    pub fn with_origin(mut self, origin: impl Into<Origin>) -> Term {
        let origin = origin.into();
        match &mut self.node {
            Some(node) => {
                Rc::make_mut(node).origin = origin;
                self
            }
            None => self.with_kids(Kids::new(), origin),
        }
    }

    /// Remembers that a definition has bound it to `name`. A term that has a name already keeps that one.
    #[inline]
    pub fn define_as(&mut self, name: Symbol) {
        if let Some(node) = &mut self.node
            && let Origin::Text(span) | Origin::Rule(_, span) = node.origin
        {
            Rc::make_mut(node).origin = Origin::Defined(name, span);
        }
    }

    /// The name that a definition has given to it, if it is a function.
    #[inline]
    pub fn defined_name(&self) -> Option<Symbol> {
        match self.origin() {
            Origin::Defined(name, _) => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        Kind(self.word as u16)
    }

    pub fn is_set(&self) -> bool {
        self.kind() != Kind::UNSET
    }

    #[inline]
    fn body(&self) -> Option<&Body> {
        self.node.as_ref().map(|node| &node.body)
    }

    #[inline]
    pub fn kids(&self) -> &[Term] {
        match self.body() {
            Some(Body::Kids(kids)) => kids,
            Some(Body::Deferred(deferred)) => deferred.kids(),
            _ => &[],
        }
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        self.node
            .as_ref()
            .map_or_else(Origin::default, |node| node.origin)
    }

    pub fn span(&self) -> Span {
        self.origin().span()
    }

    #[inline]
    fn measure(&self) -> Measure {
        self.node
            .as_ref()
            .map_or_else(Measure::default, |node| node.measure)
    }

    #[inline]
    fn name_mask(&self) -> NameMask {
        match self.kind() {
            Kind::NAME => NameMask::of_bit((self.word >> (KIND_BITS + u32::BITS)) as u8),
            _ => self.measure().names,
        }
    }

    /// How many levels lie below the root, or more if a substitution is deferred. A leaf has depth zero.
    #[inline]
    pub fn depth(&self) -> u32 {
        self.measure().depth
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        matches!(self.kind(), Kind::UNKNOWN | Kind::BLANK | Kind::GENERIC) || self.measure().open
    }

    /// Refuses it if it would pass the limit with so many levels `above` it.
    #[inline]
    pub fn within_depth_limit(self, above: usize) -> Result<Term, Limit> {
        let fits = |term: &Term| above + term.depth() as usize <= limits::DEPTH;
        if fits(&self) {
            Ok(self)
        } else {
            Some(self.settled()).filter(fits).ok_or(Limit::Depth)
        }
    }

    pub fn as_name(&self) -> Option<Symbol> {
        self.value_if(Kind::NAME).map(Symbol)
    }

    pub fn as_meta(&self) -> Option<Symbol> {
        self.value_if(Kind::META).map(Symbol)
    }

    #[inline]
    pub fn as_location(&self) -> Option<u32> {
        self.value_if(Kind::LOCATION)
    }

    pub fn as_unknown(&self) -> Option<u32> {
        self.value_if(Kind::UNKNOWN)
    }

    /// Whether the two are the same node or the same leaf. This takes constant time, and may miss equal terms.
    #[inline]
    pub fn is_same(&self, other: &Term) -> bool {
        self.word == other.word
            && (self.is_leaf()
                || matches!((&self.node, &other.node), (Some(a), Some(b)) if Rc::ptr_eq(a, b)))
    }

    #[inline]
    fn is_leaf(&self) -> bool {
        self.body()
            .is_none_or(|body| matches!(body, Body::Kids(kids) if kids.is_empty()))
    }

    /// The address of the node, for use as a key in a cache while the term lives. A leaf has none.
    pub fn identity(&self) -> Option<usize> {
        if self.is_leaf() {
            None
        } else {
            self.node.as_ref().map(|node| Rc::as_ptr(node).addr())
        }
    }

    /// What stands directly below: kids, elements, or the values of a map.
    pub fn parts(&self) -> impl Iterator<Item = &Term> {
        self.kids()
            .iter()
            .chain(self.items())
            .chain(self.entries().map(|(_, value)| value))
    }

    /// This term and all below it, each parent before its parts, from the left.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.walk(|_| true)
    }

    /// Leaves out each subterm that is not `wanted`, with all below it.
    fn walk(&self, mut wanted: impl FnMut(&Term) -> bool) -> impl Iterator<Item = &Term> {
        let mut pending: SmallVec<[&Term; 8]> = smallvec::smallvec![self];
        std::iter::from_fn(move || {
            let term = std::iter::from_fn(|| pending.pop()).find(|term| wanted(term))?;
            let start = pending.len();
            if term.is_collection() {
                pending.extend(term.parts())
            } else {
                pending.extend(term.kids())
            }
            pending[start..].reverse();
            Some(term)
        })
    }

    pub fn at(&self, path: &[usize]) -> Option<&Term> {
        path.iter()
            .try_fold(self, |term, &index| term.parts().nth(index))
    }

    /// Runs a recursive step over this term with room on the stack.
    #[inline]
    pub fn descend<R>(&self, work: impl FnOnce() -> R) -> R {
        if self.depth() > SHALLOW {
            deeper(work)
        } else {
            work()
        }
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.kind().0, self.word >> KIND_BITS)?;
        f.debug_list().entries(self.parts()).finish()
    }
}
