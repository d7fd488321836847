//! The names that a session's definitions have given to values.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Source;
use crate::term::{Symbol, Term};

#[derive(Clone)]
pub struct Binding {
    pub name: Symbol,
    pub value: Term,
    pub ty: Option<Term>,
    /// The definition that made it, for a language in which no form can give a name a value directly.
    pub definition: Term,
    /// Kept for the sake of the spans in the value.
    pub _source: Option<Rc<Source>>,
}

#[derive(Clone, Default)]
pub struct Bindings {
    /// The latest last; an earlier one of the same name is hidden.
    kept: Vec<Binding>,
    latest: FxHashMap<Symbol, usize>,
    /// The one that the present run has made, which going back takes away.
    pub of_run: Option<Binding>,
    /// Names of a paused run that the present entry uses.
    pub lent: Vec<Binding>,
}

impl Bindings {
    pub fn keep(&mut self, binding: Binding) {
        self.latest.insert(binding.name, self.kept.len());
        self.kept.push(binding);
    }

    /// Those that the present run has no hand in.
    pub fn kept(&self) -> &[Binding] {
        &self.kept
    }

    pub fn is_empty(&self) -> bool {
        self.kept.is_empty() && self.of_run.is_none() && self.lent.is_empty()
    }

    pub fn get(&self, name: Symbol) -> Option<&Binding> {
        self.of_run
            .as_ref()
            .filter(|binding| binding.name == name)
            .or_else(|| Some(&self.kept[*self.latest.get(&name)?]))
            .or_else(|| self.lent.iter().find(|binding| binding.name == name))
    }

    /// Those that are not hidden, the latest last.
    pub fn visible(&self) -> Vec<&Binding> {
        let is_visible = |binding: &&Binding| {
            self.get(binding.name)
                .is_some_and(|latest| std::ptr::eq(latest, *binding))
        };
        self.kept
            .iter()
            .chain(&self.of_run)
            .filter(is_visible)
            .collect()
    }
}
