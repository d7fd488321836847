//! What a session keeps when its rule file is read anew.

use std::rc::Rc;

use super::Host;
use super::bindings::{Binding, Bindings};
use super::workspace::Workspace;
use crate::base::{Limit, Note, limits};
use crate::engine::{Engine, Stops, reachable};
use crate::language::{Configuration, Translation};
use crate::term::{SortId, Term};

const MOST_NAMED: usize = 8;

/// The cells of `store` that the new rules can read. The others are added to `lost`.
fn cells(
    translation: &Translation,
    store: &Term,
    sort: SortId,
    lost: &mut Vec<String>,
) -> Option<Term> {
    let cell = translation.to.grammar.element_sort(sort)?;
    if !translation.keys_fit(store, sort) {
        return None;
    }
    let carried = store
        .entries()
        .take_while(|_| limits::check_interrupt().is_ok())
        .filter_map(|(key, held)| {
            let held = translation.term(held, cell);
            lost.extend(
                held.is_none()
                    .then(|| format!("`{}`", translation.from.brief(&key.term()))),
            );
            Some((key, held?))
        });
    Some(Term::map(carried.collect()))
}

/// The state as far as the new rules can read it. What they cannot is added to `lost`.
pub fn state(
    translation: &Translation,
    old: &Configuration,
    lost: &mut Vec<String>,
) -> Configuration {
    let Translation { from, to, .. } = translation;
    let mut carried = to.empty_configuration();
    for (part, term) in old
        .0
        .iter()
        .enumerate()
        .skip(1)
        .filter(|(_, term)| !term.is_empty_collection())
    {
        let place =
            (1..carried.0.len()).find(|&new_part| to.part_name(new_part) == from.part_name(part));
        let read = place.and_then(|new_part| match term.as_map() {
            Some(_) => cells(translation, term, to.semantics.parts[new_part], lost),
            None => translation.term(term, to.semantics.parts[new_part]),
        });
        match place.zip(read) {
            Some((new_part, read)) => carried.0[new_part] = read,
            None => lost.push(format!("`{}`", from.part_name(part))),
        }
    }
    carried
}

/// The state and the bindings of `old` under the rules of `engine`. It names what it has to drop.
pub fn workspace(
    old: &Workspace,
    engine: &Rc<Engine>,
    host: &mut dyn Host,
) -> Result<Workspace, Limit> {
    let translation = Translation::new(&old.engine, engine);
    let mut lost = Vec::new();
    let state = state(&translation, &old.state, &mut lost);
    let mut bindings = Bindings::default();
    // A binding must not outlive a cell that it reaches, whose location the next `new` would take.
    let stores = old
        .state
        .part(old.engine.semantics.store)
        .zip(state.part(engine.semantics.store));
    let stores = if lost.is_empty() { None } else { stores };
    let keeps_its_cells = |value: &Term| {
        stores.is_none_or(|(before, after)| {
            reachable(before, [value])
                .iter()
                .all(|key| after.get(&key.term()).is_some())
        })
    };
    for binding in old.bindings.visible() {
        limits::check_interrupt()?;
        match translation.term(&binding.value, engine.semantics.term_sort()) {
            Some(value) if keeps_its_cells(&binding.value) => {
                let definition = translation
                    .term(&binding.definition, engine.semantics.term_sort())
                    .unwrap_or_default();
                bindings.keep(Binding {
                    value,
                    ty: None,
                    definition,
                    ..binding.clone()
                });
            }
            _ => lost.push(format!("`{}`", binding.name)),
        }
    }
    // Ctrl-C makes the translation give up, and nothing may be lost to that.
    limits::check_interrupt()?;
    if lost.len() > MOST_NAMED + 1 {
        let more = lost.drain(MOST_NAMED..).len();
        lost.push(Note::More { count: more }.to_string());
    }
    if !lost.is_empty() {
        host.say(Note::Dropped { lost });
    }
    let rules = old
        .stops
        .rules
        .iter()
        .filter_map(|&rule| engine.rule_named(&old.engine.rule(rule).name));
    let stops = Stops {
        rules: rules.collect(),
        ..old.stops.clone()
    };
    Ok(Workspace {
        state,
        bindings,
        stops,
        ..Workspace::new(engine.clone())
    })
}
