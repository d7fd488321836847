//! Compares two results up to the choice of locations. This is a test of graph isomorphism from given roots.
//!
//! Take `@0` in `{@0 ↦ 7}` and `@1` in `{@0 ↦ 3, @1 ↦ 7}`. The two results pair `@0` with `@1`, so their contents are
//! compared next, and both are 7. Nothing reaches the cell that holds 3, so it is never looked at.

use crate::language::Translation;
use crate::term::{Key, Kind, Term};

/// The worst comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Same,
    /// They differ only in functions, which may well behave alike.
    ButForFunctions,
    Different,
}

/// Compares each pair of `pending`. The first of a pair is of the language `from`, and has the first store.
pub fn likeness(
    languages: &Translation,
    stores: [Option<&Term>; 2],
    mut pending: Vec<(Term, Term)>,
) -> Likeness {
    // Locations and the unknowns of types may be renamed, but one to one.
    let mut paired: Vec<(Term, Term)> = Vec::new();
    let mut likeness = Likeness::Same;
    while let Some((ours, theirs)) = pending.pop() {
        let parts = match (ours.kind(), theirs.kind()) {
            (Kind::LOCATION, Kind::LOCATION) | (Kind::UNKNOWN, Kind::UNKNOWN) => {
                match paired
                    .iter()
                    .find(|(one, other)| *one == ours || *other == theirs)
                {
                    Some((one, other)) => (*one == ours && *other == theirs).then(Vec::new),
                    None => {
                        paired.push((ours.clone(), theirs.clone()));
                        contents(stores, &ours, &theirs)
                    }
                }
            }
            _ if may_both_be_functions(languages, &ours, &theirs) => {
                if !is_same_function(languages, &ours, &theirs) {
                    likeness = Likeness::ButForFunctions;
                }
                Some(vec![])
            }
            _ => paired_parts(languages, &ours, &theirs),
        };
        match parts {
            Some(parts) => pending.extend(parts),
            None => return Likeness::Different,
        }
    }
    likeness
}

/// What the two cells hold. It is `None` if only one of the stores has its cell.
pub fn contents(
    stores: [Option<&Term>; 2],
    ours: &Term,
    theirs: &Term,
) -> Option<Vec<(Term, Term)>> {
    let held = |store: Option<&Term>, key| store?.get(key).cloned();
    match (held(stores[0], ours), held(stores[1], theirs)) {
        (Some(one), Some(other)) => Some(vec![(one, other)]),
        (None, None) => Some(vec![]),
        _ => None,
    }
}

/// A function binds a name, and a closure holds an environment. Any compound value, such as `plus 1`, may do what
/// a function does.
fn may_both_be_functions(languages: &Translation, ours: &Term, theirs: &Term) -> bool {
    let is_closure = |term: &Term| term.kids().iter().any(|kid| kid.kind() == Kind::MAP);
    let is_ours = languages.from.signature().is_binder(ours) || is_closure(ours);
    let is_theirs = languages.to.signature().is_binder(theirs) || is_closure(theirs);
    (is_ours || is_theirs) && !ours.kids().is_empty() && !theirs.kids().is_empty()
}

fn is_same_function(languages: &Translation, ours: &Term, theirs: &Term) -> bool {
    let is_one_language = std::ptr::eq(languages.from, languages.to);
    let is_same_text = languages.is_same(ours, theirs)
        || (is_one_language && languages.from.signature().alpha_equal(ours, theirs));
    is_same_text
        && ours
            .distinct_subterms()
            .all(|part| part.as_location().is_none())
}

/// `None` if the two differ at their roots.
fn paired_parts(languages: &Translation, ours: &Term, theirs: &Term) -> Option<Vec<(Term, Term)>> {
    if !languages.has_same_root(ours, theirs) {
        return None;
    }
    if ours.kind() == Kind::MAP {
        let pair =
            |(key, held): (Key, &Term)| Some((held.clone(), theirs.get(&key.term())?.clone()));
        return ours.entries().map(pair).collect();
    }
    Some(ours.parts().cloned().zip(theirs.parts().cloned()).collect())
}
