//! Interned names.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::SortId;
use super::names::NameMask;

/// Names of different namespaces are different names, even if they are spelt alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Namespace(Option<SortId>);

impl Namespace {
    /// The only one, in most languages.
    pub const USUAL: Namespace = Namespace(None);

    pub fn of(sort: SortId) -> Namespace {
        Namespace(Some(sort))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(super) u32);

#[derive(Default)]
struct Interner {
    names: Vec<(Rc<str>, Namespace)>,
    /// The names that have a bit of their own in a [`NameMask`].
    bits: FxHashMap<Symbol, u8>,
    usual: FxHashMap<Rc<str>, Symbol>,
    others: FxHashMap<(Rc<str>, Namespace), Symbol>,
}

thread_local! {
    static INTERNER: RefCell<Interner> = RefCell::default();
}

impl Symbol {
    pub fn new(text: &str) -> Symbol {
        INTERNER.with_borrow_mut(|interner| {
            if let Some(&symbol) = interner.usual.get(text) {
                return symbol;
            }
            let symbol = Symbol(interner.names.len() as u32);
            let text: Rc<str> = text.into();
            interner.names.push((text.clone(), Namespace::USUAL));
            interner.usual.insert(text, symbol);
            symbol
        })
    }

    /// The name of this spelling in that namespace.
    pub fn within(self, namespace: Namespace) -> Symbol {
        if namespace == Namespace::USUAL {
            return Symbol::new(&self.text());
        }
        let name = (self.text(), namespace);
        INTERNER.with_borrow_mut(|Interner { names, others, .. }| {
            *others.entry(name.clone()).or_insert_with(|| {
                names.push(name);
                Symbol(names.len() as u32 - 1)
            })
        })
    }

    pub fn namespace(self) -> Namespace {
        INTERNER.with_borrow(|interner| interner.names[self.0 as usize].1)
    }

    /// The first names to be used get a bit each, and all the others share the last.
    pub(super) fn bit(self) -> u8 {
        INTERNER.with_borrow_mut(|Interner { bits, .. }| match bits.get(&self) {
            Some(&bit) => bit,
            None if bits.len() == usize::from(NameMask::SHARED_BIT) => NameMask::SHARED_BIT,
            None => {
                let bit = bits.len() as u8;
                bits.insert(self, bit);
                bit
            }
        })
    }

    /// `x'` for `x`.
    pub fn primed(self) -> Symbol {
        Symbol::new(&format!("{self}'")).within(self.namespace())
    }

    pub fn text(self) -> Rc<str> {
        INTERNER.with_borrow(|interner| interner.names[self.0 as usize].0.clone())
    }
}

impl std::fmt::Display for Symbol {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text())
    }
}
