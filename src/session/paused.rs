//! The names of a paused run, lent to one entry at the prompt.
//!
//! A run substitutes its names away, so a value has to be found again. With `let n = new 6 in let k = 2 in …`
//! paused, the store still knows which cell is `n`. For `k`, the run is replayed to the last step that bound it.

use std::rc::Rc;

use super::bindings::Binding;
use super::workspace::Active;
use super::{Host, Session};
use crate::base::{Diagnostic, Note, Source};
use crate::engine::{Derivation, NoIo, Run, Stop, Stops};
use crate::explain::{syntax, value_of};
use crate::grammar::MetaForm;
use crate::language::{Entry, Language, Places};
use crate::term::{Symbol, Term};

/// What the step puts in place of the name, if it is a part of the redex and not something that the rule builds.
fn substituted(language: &Language, step: &Derivation, name: Symbol) -> Option<Term> {
    step.nodes().find_map(|node| {
        let clause = language.clause(node.clause);
        let value = |written: &Term| value_of(clause, &node.slots, written);
        let mut written = clause.conclusion.outputs.iter().flat_map(Term::subterms);
        written.find_map(
            |part| match (language.grammar.meta_form(part), part.kids()) {
                (Some(MetaForm::Substitute), [new, old, _])
                    if value(old)?.as_name() == Some(name) =>
                {
                    value(new).cloned()
                }
                _ => None,
            },
        )
    })
}

/// The run before the last of its steps so far that may bind the name. This is a binary search, so that a
/// loop which binds it a million times is not stopped a million times.
fn before_last_binding(run: &Run, name: Symbol) -> Option<Run> {
    let stops = Stops {
        binding: Some(name),
        ..Stops::default()
    };
    let mut found = None;
    // A stop is only met after a step, so the search for one at step `low` starts at the step before.
    let (mut low, mut high) = (1, run.step());
    while low < high {
        let middle = low + (high - low) / 2;
        let mut replay = run.at(middle - 1);
        match replay.advance(high - middle, &mut NoIo, &stops) {
            Stop::Binding => {
                low = replay.step() + 1;
                found = Some(replay);
            }
            Stop::Arrived => high = middle,
            _ => return None,
        }
    }
    found.or_else(|| (run.step() > 0).then(|| run.at(0)))
}

impl Session {
    /// A name that is on the screen means what it means there.
    fn shown_as(&self, active: &Active, name: Symbol) -> Option<Term> {
        let shown = active.glossary.meaning(&name.text());
        shown.or_else(|| self.current.cell_named(name).map(Term::location))
    }

    fn bound_earlier(&self, active: &Active, name: Symbol, host: &mut dyn Host) -> Option<Term> {
        // Without types a free name is no mistake, and may be meant as it stands.
        self.engine().semantics.typing?;
        let present = active.run.configuration();
        let mut parts = present.0.iter().flat_map(Term::distinct_subterms);
        if let Some(function) = parts.find(|part| part.defined_name() == Some(name)) {
            return Some(function.clone());
        }
        if !self.current.knows(name) {
            return None;
        }
        let before = before_last_binding(&active.run, name)?;
        let value = substituted(self.engine(), &*before.next_derivation().ok()??, name)?;
        host.say(Note::BoundAtStep {
            name: name.to_string(),
            step: before.step() + 1,
        });
        Some(value)
    }

    /// Gives the free names of the entry the values that they have in the paused run, if there is one.
    pub(super) fn lend_names(&mut self, source: &Rc<Source>, host: &mut dyn Host) {
        let Some(active) = self.current.paused() else {
            return;
        };
        let programs = match self.engine().parse_entry(source) {
            Ok(Entry::Programs(programs)) => programs,
            Ok(Entry::Definition { program, .. }) => vec![program],
            Err(_) => return,
        };
        let signature = self.engine().signature();
        let mut lent = Vec::new();
        for name in programs
            .iter()
            .flat_map(|program| signature.free_names(program.parts.subject()))
        {
            if self.current.bindings.get(name).is_none()
                && let Some(value) = self
                    .shown_as(active, name)
                    .or_else(|| self.bound_earlier(active, name, host))
            {
                lent.push(Binding {
                    name,
                    definition: value.clone(),
                    value,
                    ty: None,
                    _source: active.source.clone(),
                });
            }
        }
        self.current.bindings.lent = lent;
    }

    /// What was typed, with the location in place of each cell's name, such as `@j`.
    pub(super) fn with_cell_numbers(&self, source: &Rc<Source>) -> Result<Rc<Source>, Diagnostic> {
        let location = |name| {
            let shown = self
                .current
                .active
                .as_ref()
                .and_then(|active| active.glossary.cell_called(name));
            shown.or_else(|| self.current.cell_named(name))
        };
        syntax::with_cell_numbers(self.engine(), source, &location)
    }
}
