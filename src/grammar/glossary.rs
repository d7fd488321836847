//! The abbreviations that stand for functions and cells while a run is shown.
//!
//! A function or a cell suggests a name: the one that the program bound it to. The glossary hands out names the
//! first time that they are printed, and never gives one to two different things. So in
//! `let f = fn x => x in let f = fn y => f y in f 1` the first function is `f` and the second is `f_2`, and the
//! cells that a `let j = new 0` makes in a loop are `@j`, `@j_2` and so on.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Key, Signature, Symbol, Term};

/// Its clones share the names that have been handed out.
#[derive(Clone, Debug, Default)]
pub struct Glossary {
    table: Rc<RefCell<AbbreviationTable>>,
    /// The cells before this one were made by earlier runs, and the names that those gave them have lapsed.
    first_cell: u32,
    session: Rc<SessionNames>,
    /// The store of the step that is shown, which knows what the program has called its cells.
    store: Option<Term>,
    /// The names that the reader has given to locations, as in a quiz. They come before any other.
    chosen_cells: Rc<[(String, u32)]>,
    names_only_chosen: bool,
}

/// What the definitions of the session have named. Nothing else is given one of these names.
#[derive(Debug, Default)]
struct SessionNames {
    values: FxHashMap<String, Term>,
    cells: FxHashMap<u32, Symbol>,
}

#[derive(Debug, Default)]
struct AbbreviationTable {
    /// By the name that was suggested and the term.
    names: FxHashMap<(Symbol, Term), Rc<str>>,
    meanings: FxHashMap<Rc<str>, Term>,
    /// The last number that was put after each name.
    suffixes: FxHashMap<String, usize>,
    /// The names whose meaning the reader has been shown.
    explained: FxHashSet<Rc<str>>,
}

impl Glossary {
    /// For a run that starts with this store.
    pub fn new(store: Option<&Term>) -> Glossary {
        let cells = store.and_then(Term::as_map);
        Glossary {
            first_cell: cells.map_or(0, |cells| cells.lowest_free_location()),
            ..Glossary::default()
        }
    }

    /// One that names nothing but the cells that the reader has named.
    pub fn of_chosen_cells() -> Glossary {
        Glossary {
            names_only_chosen: true,
            ..Glossary::default()
        }
    }

    pub fn with_chosen_cells(self, names: Vec<(String, u32)>) -> Glossary {
        Glossary {
            chosen_cells: names.into(),
            ..self
        }
    }

    /// For a step that has this store.
    pub fn at(&self, store: Option<&Term>) -> Glossary {
        Glossary {
            store: store.cloned(),
            ..self.clone()
        }
    }

    /// The same, in a session that has these definitions.
    pub fn with_definitions(self, definitions: impl IntoIterator<Item = (Symbol, Term)>) -> Self {
        let mut session = SessionNames::default();
        for (name, value) in definitions {
            if let Some(location) = value.as_location() {
                session.cells.entry(location).or_insert(name);
                session.values.insert(format!("@{name}"), value.clone());
            }
            session.values.insert(name.to_string(), value);
        }
        Glossary {
            session: Rc::new(session),
            ..self
        }
    }

    /// For a file, whose reader has seen none of the names yet.
    pub fn afresh(&self) -> Glossary {
        Glossary {
            table: Rc::default(),
            ..self.clone()
        }
    }

    /// `None` unless a definition has bound the function to a name.
    pub fn name_of_function(&self, function: &Term) -> Option<Rc<str>> {
        let suggested = function
            .defined_name()
            .filter(|_| !self.names_only_chosen)?;
        Some(self.name("", suggested, function))
    }

    /// `None` unless the cell has been bound to a name.
    pub fn name_of_cell(&self, location: u32) -> Option<Rc<str>> {
        if let Some((name, _)) = self.chosen_cells.iter().find(|(_, own)| *own == location) {
            return Some(name.as_str().into());
        }
        let suggested = self
            .suggested_by_cell(location)
            .filter(|_| !self.names_only_chosen)?;
        Some(self.name("@", suggested, &Term::location(location)))
    }

    fn suggested_by_cell(&self, location: u32) -> Option<Symbol> {
        let by_session = self.session.cells.get(&location).copied();
        if by_session.is_some() || location < self.first_cell {
            return by_session;
        }
        let store = self.store.as_ref()?.as_map()?;
        store.names_of(Key::Location(location)).first().copied()
    }

    fn name(&self, prefix: &str, suggested: Symbol, term: &Term) -> Rc<str> {
        let table = &mut *self.table.borrow_mut();
        let key = (suggested, term.clone());
        if let Some(known) = table.names.get(&key) {
            return known.clone();
        }
        let stem = format!("{prefix}{suggested}");
        let is_free = |candidate: &str| {
            let defined = self.session.values.get(candidate);
            !table.meanings.contains_key(candidate) && defined.is_none_or(|value| value == term)
        };
        let mut candidate = stem.clone();
        while !is_free(&candidate) {
            let suffix = table.suffixes.entry(stem.clone()).or_insert(1);
            *suffix += 1;
            candidate = format!("{stem}_{suffix}");
        }
        let name: Rc<str> = candidate.into();
        table.meanings.insert(name.clone(), term.clone());
        table.names.insert(key, name.clone());
        name
    }

    /// What a name that has been printed stands for.
    pub fn meaning(&self, name: &str) -> Option<Term> {
        self.table.borrow().meanings.get(name).cloned()
    }

    /// The location that has been printed as `@` and this name.
    pub fn cell_called(&self, name: Symbol) -> Option<u32> {
        self.meaning(&format!("@{name}"))?.as_location()
    }

    /// Whether the name means what a definition of the session says, so that it needs no legend.
    pub fn is_defined(&self, name: &str) -> bool {
        self.session.values.get(name) == self.meaning(name).as_ref()
    }

    /// The term with what each of its free names stands for in that name's place.
    pub fn expand(&self, signature: &Signature, term: &Term) -> Term {
        let put_back = |term: Term, name: Symbol| match self.meaning(&name.text()) {
            Some(function) => signature.substitute(&function, name, &term),
            None => term,
        };
        let names = signature.free_names(term);
        names.into_iter().fold(term.clone(), put_back)
    }

    pub fn is_explained(&self, name: &str) -> bool {
        self.table.borrow().explained.contains(name)
    }

    pub fn set_explained(&self, name: &str) {
        self.table.borrow_mut().explained.insert(name.into());
    }
}
