//! All the small terms of a language.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::grammar::lexer::Mode;
use crate::grammar::{Domain, Family};
use crate::language::{Configuration, Language};
use crate::term::{Key, Kind, Map, Origin, Seq, SortId, Symbol, Term};

/// Every term of this depth is tried, a leaf counting as one, if there are no more than `MOST_TERMS`.
const DEPTH: usize = 3;
const MOST_TERMS: usize = 60_000;
/// If there are no more than this of that depth, deeper ones are tried too, size by size.
const FEW_TERMS: usize = 6_000;
const LARGEST: usize = 12;

/// The names that generated terms use where `due` is: `x`, `y` and `z`, or `l1`, `l2` and `l3`.
pub fn names(language: &Language, due: SortId) -> [Term; 3] {
    let grammar = &language.grammar;
    let sort = grammar.sort_ids().find(|&sort| {
        grammar.kinds_of(sort).eq([Kind::NAME]) && grammar.namespace(sort) == grammar.namespace(due)
    });
    let stem = sort.map_or("x", |sort| grammar.sort_name(sort));
    let spellings = if stem == "x" {
        ["x", "y", "z"].map(str::to_owned)
    } else {
        [1, 2, 3].map(|number| format!("{stem}{number}"))
    };
    spellings.map(|mut name| {
        if grammar.vocabulary.keyword(&name, Mode::Program).is_some() {
            name.push('\'');
        }
        Term::name(Symbol::new(&name).within(grammar.namespace(due)))
    })
}

/// The keys of a generated store, in order.
pub fn store_keys(language: &Language) -> Vec<Key> {
    let semantics = &language.semantics;
    let keys = semantics
        .store
        .and_then(|part| language.grammar.name_keys(semantics.parts[part]));
    if let Some(keys) = keys
        && language.has_named_cells()
    {
        names(language, keys).iter().filter_map(Key::of).collect()
    } else {
        (0..3).map(Key::Location).collect()
    }
}

/// A cell of each shape, and a short input.
pub fn standard_state(language: &Language) -> Configuration {
    let mut state = language.empty_configuration();
    let grammar = &language.grammar;
    if let Some(part) = language.semantics.store
        && let Some(cell) = grammar.element_sort(language.semantics.parts[part])
        && let Some(value) = Enumerator::new(language, &state)
            .of_size(cell, 1)
            .iter()
            .find(|value| !value.is_collection())
            .cloned()
    {
        let list = grammar
            .collection_in(cell, Kind::SEQ)
            .map(|_| Term::seq([value.clone()].into_iter().collect()));
        state.0[part] = Term::map(
            store_keys(language)
                .into_iter()
                .zip(std::iter::once(value).chain(list))
                .collect(),
        );
    }
    if let Some(part) = language.semantics.input {
        state.0[part] = Term::seq([Term::int(1)].into_iter().collect());
    }
    state
}

/// The smallest first.
pub fn terms(language: &Language, state: &Configuration) -> Vec<Term> {
    let mut enumerator = Enumerator::new(language, state);
    let sort = language.semantics.term_sort();
    let mut terms = Vec::new();
    let mut least_depth = 0;
    if let Some(shallow) = enumerator.of_depth(sort, DEPTH) {
        terms = shallow;
        terms.sort_by_cached_key(|term| term.subterms().count());
        if terms.len() > FEW_TERMS {
            return terms;
        }
        least_depth = DEPTH as u32;
    }
    for size in 1..=LARGEST {
        let next = enumerator.of_size(sort, size);
        if enumerator.overflowed || terms.len() + next.len() > MOST_TERMS {
            break;
        }
        terms.extend(
            next.iter()
                .filter(|term| term.depth() >= least_depth)
                .cloned(),
        );
    }
    terms
}

/// Up to `most` terms of a sort, by size.
pub fn smallest(
    language: &Language,
    state: &Configuration,
    sort: SortId,
    most: usize,
) -> Vec<Term> {
    if language.grammar.is_context(sort) {
        return vec![Term::hole()];
    }
    let mut enumerator = Enumerator::new(language, state);
    let mut terms = Vec::new();
    for size in 1..=LARGEST {
        if terms.len() >= most || enumerator.overflowed {
            break;
        }
        terms.extend(enumerator.of_size(sort, size).iter().cloned());
    }
    terms.truncate(most);
    terms
}

/// The terms of a sort that have the least size.
pub fn leaves(language: &Language, state: &Configuration, sort: SortId) -> Choices {
    Enumerator::new(language, state).of_size(sort, 1)
}

/// The terms that may stand in one place.
type Choices = Rc<[Term]>;

struct Enumerator<'a> {
    language: &'a Language,
    locations: Vec<Term>,
    /// How many names of each sort it uses.
    names: usize,
    by_size: FxHashMap<(SortId, usize), Choices>,
    overflowed: bool,
}

/// Every way to take one of each, unless there are too many.
fn combinations(choices: &[Choices]) -> Option<Vec<Vec<Term>>> {
    choices
        .iter()
        .try_fold(1usize, |total, options| total.checked_mul(options.len()))
        .filter(|&total| total <= MOST_TERMS)?;
    Some(choices.iter().fold(vec![vec![]], |so_far, options| {
        so_far
            .iter()
            .flat_map(|start| {
                options
                    .iter()
                    .map(|term| start.iter().chain([term]).cloned().collect())
            })
            .collect()
    }))
}

impl<'a> Enumerator<'a> {
    fn new(language: &'a Language, state: &Configuration) -> Self {
        let keys = state
            .part(language.semantics.store)
            .into_iter()
            .flat_map(Term::entries)
            .map(|(key, _)| key.term());
        let (locations, stored): (Vec<Term>, Vec<Term>) =
            keys.partition(|key| key.as_location().is_some());
        // One name more than the store has, so that one is unset or free.
        let names = stored.len() + 1;
        Enumerator {
            language,
            locations,
            names,
            by_size: FxHashMap::default(),
            overflowed: false,
        }
    }

    fn primitives(&self, kind: Kind, sort: SortId) -> Vec<Term> {
        match kind {
            Kind::INT => vec![Term::int(0), Term::int(1)],
            Kind::NAME => names(self.language, sort)
                .into_iter()
                .take(self.names)
                .collect(),
            Kind::LOCATION => self.locations.clone(),
            Kind::MAP => vec![Term::map(Map::default())],
            _ => vec![],
        }
    }

    fn productions(&self, sort: SortId) -> Vec<(Kind, &'a [SortId])> {
        let signature = self.language.signature();
        signature
            .kinds()
            .flat_map(|kind| {
                signature
                    .productions(kind, sort)
                    .map(move |kids| (kind, kids))
            })
            .collect()
    }

    fn nodes(&self, kind: Kind, sort: SortId, choices: &[Choices]) -> Option<Vec<Term>> {
        let build = |kids: Vec<Term>| {
            self.language
                .signature()
                .build(kind, kids.into(), Origin::default())
        };
        Some(if kind.is_form() {
            combinations(choices)?.into_iter().map(build).collect()
        } else {
            self.primitives(kind, sort)
        })
    }

    fn of_depth(&self, sort: SortId, depth: usize) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for (kind, kids) in self
            .productions(sort)
            .into_iter()
            .filter(|(_, kids)| depth > 1 || kids.is_empty())
        {
            let choices: Option<Vec<Choices>> = kids
                .iter()
                .map(|&kid| self.of_depth(kid, depth - 1).map(Rc::from))
                .collect();
            terms.extend(self.nodes(kind, sort, &choices?)?);
            if kind == Kind::SEQ || terms.len() > MOST_TERMS {
                return None;
            }
        }
        Some(terms)
    }

    /// Names, numbers and types inside a form do not count towards its size.
    fn is_free(&self, sort: SortId) -> bool {
        let sort_is = self.language.grammar.sort(sort);
        self.language.grammar.is_atomic(sort)
            || sort_is.family == Family::Types
            || matches!(sort_is.domain, Domain::Map { .. })
    }

    fn of_size(&mut self, sort: SortId, size: usize) -> Choices {
        if let Some(known) = self.by_size.get(&(sort, size)) {
            return known.clone();
        }
        // A sort that holds itself at no cost finds itself empty here, instead of looping.
        self.by_size.insert((sort, size), Rc::from([]));
        let mut terms = Vec::new();
        for (kind, kids) in self.productions(sort) {
            match self
                .language
                .grammar
                .collection_in(sort, kind)
                .and_then(|list| self.language.grammar.element_sort(list))
            {
                Some(item) if kind == Kind::SEQ => {
                    for length in 1..=size {
                        self.spread(&vec![item; length], size, &mut vec![], &mut |_, choices| {
                            let lists = combinations(choices)?
                                .into_iter()
                                .map(|items| Term::seq(Seq::from_iter(items)));
                            terms.extend(lists);
                            (terms.len() <= MOST_TERMS).then_some(())
                        });
                    }
                }
                _ => self.spread(kids, size - 1, &mut vec![], &mut |this, choices| {
                    terms.extend(this.nodes(kind, sort, choices)?);
                    (terms.len() <= MOST_TERMS).then_some(())
                }),
            }
        }
        let terms: Choices = terms.into();
        self.by_size.insert((sort, size), terms.clone());
        terms
    }

    /// Calls `found` for each way to share `size` among `sorts`.
    fn spread(
        &mut self,
        sorts: &[SortId],
        size: usize,
        chosen: &mut Vec<Choices>,
        found: &mut dyn FnMut(&Self, &[Choices]) -> Option<()>,
    ) {
        let Some((&first, rest)) = sorts.split_first() else {
            self.overflowed |= size == 0 && found(self, chosen).is_none();
            return;
        };
        for share in if self.is_free(first) { 0..=0 } else { 1..=size } {
            let choices = self.of_size(first, share.max(1));
            if !choices.is_empty() && !self.overflowed {
                chosen.push(choices);
                self.spread(rest, size - share, chosen, found);
                chosen.pop();
            }
        }
    }
}
