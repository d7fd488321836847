//! Smaller versions of a configuration.

use super::enumerate::leaves;
use crate::language::{Configuration, Language};
use crate::term::{Kind, SortId, Term};

/// Each subterm with its path, and the sort that its place needs.
pub fn places(language: &Language, root: &Term, sort: SortId) -> Vec<(Vec<usize>, SortId, Term)> {
    let mut found = vec![(vec![], sort, root.clone())];
    let mut next = 0;
    while let Some((path, sort, term)) = found.get(next).cloned() {
        for (index, part) in term.parts().enumerate() {
            let due = language.grammar.part_sort(&term, sort, index);
            found.extend(due.map(|due| ([&path[..], &[index]].concat(), due, part.clone())));
        }
        next += 1;
    }
    found
}

/// The nodes, then how far the leaves are from the plainest. Every shrinking lowers it.
pub fn size(terms: &[Term]) -> (usize, u64) {
    let all = || terms.iter().flat_map(Term::subterms);
    let distance = |term: &Term| match term.kind() {
        Kind::BIG_INT | Kind::LOCATION => 1 << 48,
        _ => term.as_small_int().map_or(0, i64::unsigned_abs),
    };
    (
        all().count(),
        all().map(distance).fold(0, u64::saturating_add),
    )
}

fn without_each(term: &Term) -> Vec<Term> {
    let others = |index| move |(position, _): &(usize, _)| *position != index;
    let without = |index| match term.kind() {
        Kind::SEQ => Term::seq(
            term.items()
                .enumerate()
                .filter(others(index))
                .map(|(_, item)| item.clone())
                .collect(),
        ),
        _ => {
            let kept = term
                .entries()
                .enumerate()
                .filter(|(position, _)| *position != index);
            Term::map(kept.map(|(_, (key, value))| (key, value.clone())).collect())
        }
    };
    (0..if term.is_collection() {
        term.parts().count()
    } else {
        0
    })
        .map(without)
        .collect()
}

/// The terms, each of its sort, with one of them made smaller. The smallest come first.
pub fn smaller_terms(
    language: &Language,
    terms: &[Term],
    sorts: &[SortId],
    state: &Configuration,
) -> Vec<Vec<Term>> {
    let signature = language.signature();
    let mut found = Vec::new();
    for (index, (root, &sort)) in terms.iter().zip(sorts).enumerate() {
        let with = |path: &[usize], replacement: &Term| {
            let mut terms = terms.to_vec();
            terms[index] = signature.replace_at(root, path, replacement);
            terms
        };
        if language.grammar.is_context(sort) {
            found.push(with(&[], &Term::hole()));
            continue;
        }
        let is_program = sort == language.semantics.term_sort();
        for (path, sort, term) in places(language, root, sort) {
            let simplest = leaves(language, state, sort);
            let within = term
                .subterms()
                .skip(1)
                .chain(simplest.iter())
                .filter(|part| !part.is_collection() || term.is_collection() && is_program);
            let fitting = within.filter(|part| signature.is_wholly(part, sort));
            let replacements = fitting.cloned().chain(without_each(&term));
            found.extend(replacements.map(|replacement| with(&path, &replacement)));
        }
    }
    let original = size(terms);
    found.retain(|candidate| size(candidate) < original);
    found.sort_by_cached_key(|candidate| size(candidate));
    found
}

/// The smallest first. None mentions a location that its store lacks.
pub fn smaller(language: &Language, configuration: &Configuration) -> Vec<Configuration> {
    let is_whole = |candidate: &Configuration| {
        let store = candidate.part(language.semantics.store);
        let mut locations = candidate
            .0
            .iter()
            .flat_map(Term::subterms)
            .filter(|part| part.as_location().is_some());
        !candidate.term().is_empty_collection()
            && language.signature().has_holes_in_place(candidate.term())
            && locations.all(|location| store.is_some_and(|store| store.get(location).is_some()))
    };
    let sorts = &language.semantics.parts;
    let candidates = smaller_terms(language, &configuration.0, sorts, configuration);
    candidates
        .into_iter()
        .map(Configuration)
        .filter(is_whole)
        .collect()
}
