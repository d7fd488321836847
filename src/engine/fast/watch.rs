//! Breakpoints and watchpoints, checked while the machine runs so that it need not pause after every step.
//!
//! A stop that depends on what a step did, such as a rule or a cell, is decided here. A stop that depends on
//! the next step, such as a line or a call, is only suspected here: with `:break fact`, the machine pauses
//! before it tries a rule on `fact 2`, and the `Lookout` of the run then looks at the real next redex. The first
//! step after a pause is never suspected, so the run always gets on.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::Span;
use crate::language::{Language, RuleId};
use crate::term::{Key, Symbol, Term};

/// Where a run is to stop by itself.
#[derive(Clone, Debug, Default)]
pub struct Stops {
    /// After a step that uses one of these.
    pub rules: Vec<RuleId>,
    /// After a step that changes one of these. In a store of locations, a name stands for the newest cell that
    /// the program has given it to.
    pub cells: Vec<Key>,
    /// Before a call of a function that has one of these names.
    pub calls: Vec<Symbol>,
    /// Before a redex that was read from one of these places. Each comes with the number of its line.
    pub lines: Rc<FxHashMap<Span, usize>>,
    /// Before a step that may give this name a value.
    pub binding: Option<Symbol>,
    /// As soon as the next redex is no longer inside the subterm at this path.
    pub within: Option<Vec<usize>>,
}

impl Stops {
    /// Whether one of them depends on the step that comes next.
    pub fn look_ahead(&self) -> bool {
        !self.calls.is_empty()
            || !self.lines.is_empty()
            || self.binding.is_some()
            || self.within.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.cells.is_empty() && !self.look_ahead()
    }

    #[inline]
    pub fn line_of(&self, redex: &Term) -> Option<usize> {
        if self.lines.is_empty() {
            return None;
        }
        self.lines.get(&redex.span()).copied()
    }

    /// Whether the redex, or the function that it calls, binds the name in `binding`.
    #[inline]
    pub fn is_bound_by(&self, language: &Language, redex: &Term, callee: Option<&Term>) -> bool {
        let binds = |name: Symbol, term: &Term| {
            let mut bindings = language.signature().shape(term.kind()).bindings.iter();
            bindings.any(|binding| term.kids()[binding.name].as_name() == Some(name))
        };
        self.binding.is_some_and(|name| {
            binds(name, redex) || callee.is_some_and(|callee| binds(name, callee))
        })
    }
}

/// Why the machine has paused before its steps were used up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alert {
    RuleUsed(RuleId),
    CellChanged(Key),
    /// The run may have to stop before its next step.
    Suspicion,
}

struct WatchedCell {
    /// As it is in [`Stops::cells`].
    asked: Key,
    /// The cell that this stands for at present.
    key: Key,
    content: Option<Term>,
}

pub struct Watch {
    pub stops: Stops,
    pub alert: Option<Alert>,
    cells: Vec<WatchedCell>,
    /// Whether the machine has taken a step since it was last started.
    has_stepped: bool,
    /// The outermost congruence with a breakpoint that the machine is inside.
    pub(super) congruence: Option<RuleId>,
}

impl Watch {
    pub fn new(stops: Stops, store: Option<&Term>) -> Watch {
        let cell = |&asked: &Key| {
            let key = cell_meant_by(asked, store);
            WatchedCell {
                asked,
                key,
                content: content_of(key, store).cloned(),
            }
        };
        Watch {
            cells: stops.cells.iter().map(cell).collect(),
            stops,
            alert: None,
            has_stepped: false,
            congruence: None,
        }
    }

    pub(super) fn start(&mut self) {
        self.alert = None;
        self.has_stepped = false;
    }

    #[inline]
    pub(super) fn breaks_at(&self, rule: RuleId) -> Option<RuleId> {
        self.stops.rules.contains(&rule).then_some(rule)
    }

    pub(super) fn has_cells(&self) -> bool {
        !self.cells.is_empty()
    }

    /// Whether a step of this redex is one that the run may have to stop before.
    #[inline]
    pub(super) fn suspects(
        &self,
        language: &Language,
        redex: &Term,
        callee: Option<&Term>,
    ) -> bool {
        let stops = &self.stops;
        let is_called = |term: &Term| {
            term.defined_name()
                .is_some_and(|name| stops.calls.contains(&name))
        };
        stops.line_of(redex).is_some()
            || (!stops.calls.is_empty() && (is_called(redex) || callee.is_some_and(is_called)))
            || stops.is_bound_by(language, redex, callee)
    }

    /// The kid that leads on to the subterm which the run is to stay within, from a term at this depth on the
    /// way there. It is `None` inside that subterm.
    #[inline]
    pub(super) fn way_on_from(&self, depth: usize) -> Option<usize> {
        self.stops.within.as_ref()?.get(depth).copied()
    }

    /// Asks the machine to pause, unless it has yet to take its first step. Says whether it has asked.
    pub(super) fn raise_suspicion(&mut self) -> bool {
        if self.has_stepped {
            self.alert = self.alert.or(Some(Alert::Suspicion));
        }
        self.has_stepped
    }

    /// A watched name moves on to a newer cell that has been given that name.
    pub(super) fn follow_name(&mut self, location: u32, name: Symbol, store: &Term) {
        let named = Key::Location(location);
        for cell in self.cells.iter_mut() {
            let is_newer = cell.key == cell.asked || cell.key < named;
            if cell.asked == Key::Name(name)
                && is_newer
                && store
                    .as_map()
                    .is_some_and(|map| map.names_of(named).contains(&name))
            {
                cell.key = named;
            }
        }
    }

    /// Takes note of a step. `rule` is the breakpoint that it has met, and `store` is given if the step may have
    /// changed it. Says whether the run must stop.
    #[inline]
    pub(super) fn after_step(&mut self, rule: Option<RuleId>, store: Option<&Term>) -> bool {
        self.has_stepped = true;
        let changed = store.and_then(|store| self.changed_cell(store));
        let rule = self.congruence.or(rule);
        self.alert = rule
            .map(Alert::RuleUsed)
            .or(changed.map(Alert::CellChanged));
        self.alert.is_some()
    }

    /// The same for a step that the solver has found, of which only the chain of rules is known.
    pub fn after_chain(&mut self, rules: &[RuleId], store: Option<&Term>) -> bool {
        for cell in self.cells.iter_mut() {
            cell.key = cell_meant_by(cell.asked, store);
        }
        let rule = rules.iter().find_map(|&rule| self.breaks_at(rule));
        self.after_step(rule, store)
    }

    #[inline]
    fn changed_cell(&mut self, store: &Term) -> Option<Key> {
        let mut first = None;
        for cell in self.cells.iter_mut() {
            let content = content_of(cell.key, Some(store));
            if content != cell.content.as_ref() {
                cell.content = content.cloned();
                first = first.or(Some(cell.asked));
            }
        }
        first
    }
}

fn cell_meant_by(asked: Key, store: Option<&Term>) -> Key {
    let (Key::Name(name), Some(map)) = (asked, store.and_then(Term::as_map)) else {
        return asked;
    };
    match map.get(asked) {
        Some(_) => asked,
        None => map.newest_named(name).map_or(asked, Key::Location),
    }
}

#[inline]
fn content_of(key: Key, store: Option<&Term>) -> Option<&Term> {
    store?.as_map()?.get(key)
}
