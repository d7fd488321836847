//! Random terms and states.

use fastrand::Rng;
use smallvec::SmallVec;

use super::enumerate::{names, store_keys};
use super::shrink::places;
use super::typed::TypingRule;
use crate::engine::Typer;
use crate::grammar::{Domain, Family};
use crate::language::{Configuration, JudgmentRole, Language};
use crate::term::{Kind, Map, Origin, Seq, SortId, Term};

const INTEGERS: [i64; 12] = [-1, 0, 0, 0, 1, 1, 1, 2, 2, 3, 4, 5];
/// How far below zero a size may fall while a term is finished off.
pub(super) const SMALLEST_SIZE: isize = -5;
pub(super) const TRIES_A_TERM: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terms {
    /// Meant to be well typed. The caller checks that they are.
    Typed,
    Any,
}

/// Which cells a random store has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cells {
    OnlyNamed,
    LocationsToo,
}

pub struct Generator<'a> {
    pub(super) language: &'a Language,
    pub rng: Rng,
    /// Forms to be chosen more often than the others.
    pub favoured: Vec<Kind>,
    /// Integers to be written besides the usual few.
    pub(super) numbers: Vec<Term>,
    /// Whether exceptions are written where they are not favoured.
    pub exceptions: bool,
    /// Small terms with their schemes, once some are needed.
    pub(super) polymorphic: Option<Vec<super::schemes::Polymorphic>>,
    pub(super) typing_rules: Vec<TypingRule<'a>>,
    /// By sort: whether its forms are all as likely as each other, as the instructions of a list are.
    is_uniform: Vec<bool>,
    is_atomic: Vec<bool>,
    /// By kind.
    is_exception: Vec<bool>,
    /// Room for the weights of one choice, kept to spare an allocation at each.
    pub(super) weights: Vec<u32>,
    pub(super) has_branching_types: bool,
    /// By sort: each form or primitive, with the sorts of its kids.
    pub(super) productions: Vec<Vec<(Kind, &'a [SortId])>>,
    /// By sort.
    names: Vec<[Term; 3]>,
    pub(super) locations: Vec<Term>,
    pub(super) tries_left: usize,
    /// How many typing rules it has tried in all, which is a measure of its work.
    pub(super) tries_made: usize,
}

impl<'a> Generator<'a> {
    pub fn new(language: &'a Language, seed: u64) -> Self {
        let signature = language.signature();
        let of_sort = |sort| {
            let kinds = signature.kinds().filter(|&kind| {
                !matches!(
                    kind,
                    Kind::BIG_INT | Kind::UNKNOWN | Kind::BLANK | Kind::GENERIC
                )
            });
            kinds
                .flat_map(move |kind| {
                    signature
                        .productions(kind, sort)
                        .map(move |kids| (kind, kids))
                })
                .collect()
        };
        let typing_clauses = language
            .clauses
            .iter()
            .filter(|clause| language.role_of(clause.rule) == JudgmentRole::Typing);
        let mut generator = Generator {
            language,
            rng: Rng::with_seed(seed),
            favoured: vec![],
            numbers: vec![],
            exceptions: true,
            polymorphic: None,
            typing_rules: typing_clauses
                .map(|clause| TypingRule::new(language, clause))
                .collect(),
            is_uniform: vec![],
            is_exception: signature
                .kinds()
                .map(|kind| language.semantics.exception_kinds.contains(&kind))
                .collect(),
            weights: vec![],
            has_branching_types: false,
            is_atomic: language
                .grammar
                .sort_ids()
                .map(|sort| language.grammar.is_atomic(sort))
                .collect(),
            productions: language.grammar.sort_ids().map(of_sort).collect(),
            names: language
                .grammar
                .sort_ids()
                .map(|sort| names(language, sort))
                .collect(),
            locations: vec![],
            tries_left: 0,
            tries_made: 0,
        };
        let grammar = &language.grammar;
        let is_element = |sort| {
            grammar
                .sort_ids()
                .any(|list| grammar.element_sort(list) == Some(sort))
        };
        generator.is_uniform = grammar
            .sort_ids()
            .map(|sort| is_element(sort) && !generator.branches(sort))
            .collect();
        generator.has_branching_types = language
            .semantics
            .typing
            .is_some_and(|typing| generator.branches(typing.types));
        generator
    }

    /// Whether a term of the sort may have several others of that sort inside, side by side.
    fn branches(&self, sort: SortId) -> bool {
        let grammar = &self.language.grammar;
        let repeats = |&kid: &SortId| matches!(grammar.sort(kid).domain, Domain::Repetition { .. });
        self.productions[sort.index()].iter().any(|(_, kids)| {
            kids.iter().filter(|&&kid| kid == sort).count() > 1 || kids.iter().any(repeats)
        })
    }

    /// An index, each as likely as its weight says.
    pub(super) fn pick(&mut self, weights: &[u32]) -> Option<usize> {
        let mut left = self.rng.u32(..weights.iter().sum::<u32>().max(1));
        for (index, &weight) in weights.iter().enumerate() {
            if left < weight {
                return Some(index);
            }
            left -= weight;
        }
        None
    }

    /// Leaves are likely when the size has run out, and forms with operands before that.
    #[inline]
    pub(super) fn weight(&self, kind: Kind, operands: usize, size: isize) -> u32 {
        let is_leaf = operands == 0;
        let base = match (is_leaf, size > 1) {
            (true, true) | (false, false) => 2,
            (false, true) => 24,
            (true, false) => 400,
        };
        match kind {
            _ if !self.favoured.is_empty() && self.favoured.contains(&kind) => {
                base * if is_leaf { 2 } else { 8 }
            }
            _ if self.is_exception[kind.index()] => {
                u32::from(self.exceptions) * (base / 8 + u32::from(size > 1))
            }
            Kind::INT | Kind::NAME => base * 3,
            _ => base,
        }
    }

    /// A share of `size` for one of `among` operands.
    pub(super) fn share(&mut self, size: isize, among: usize) -> isize {
        if size <= 1 {
            size - 1
        } else {
            1 + self
                .rng
                .isize(0..=2 * (size - 2) / among.max(1) as isize)
                .min(size - 2)
        }
    }

    /// Any term of the sort, of about this many nodes.
    pub fn term(&mut self, sort: SortId, size: isize) -> Option<Term> {
        let grammar = &self.language.grammar;
        let operands = |kids: &[SortId]| {
            kids.iter()
                .filter(|kid| !self.is_atomic[kid.index()])
                .count()
        };
        let weights: SmallVec<[u32; 32]> = self.productions[sort.index()]
            .iter()
            .map(|&(kind, kids)| match kind {
                Kind::LOCATION if self.locations.is_empty() => 0,
                _ if self.is_uniform[sort.index()] => self.weight(kind, 1, 2),
                _ => self.weight(kind, operands(kids), size),
            })
            .collect();
        let index = self.pick(&weights)?;
        let (kind, kids) = self.productions[sort.index()][index];
        if size <= SMALLEST_SIZE {
            return None;
        }
        Some(match kind {
            Kind::INT if !self.numbers.is_empty() && self.rng.u8(..4) == 0 => {
                self.numbers[self.rng.usize(..self.numbers.len())].clone()
            }
            Kind::INT => Term::int(INTEGERS[self.rng.usize(..INTEGERS.len())]),
            Kind::NAME => self.names[sort.index()][self.rng.usize(..5) / 2].clone(),
            Kind::LOCATION => self.locations[self.rng.usize(..self.locations.len())].clone(),
            Kind::MAP => Term::map(Map::default()),
            Kind::SEQ if let Domain::Repetition { item, .. } = grammar.sort(sort).domain => {
                let mut items: Vec<Term> = Vec::new();
                for _ in 0..self.rng.isize(0..=size.clamp(0, 2) + 1) {
                    // Where the elements begin with labels, a language wants those to differ.
                    let label = |element: &Term| element.kids().first().and_then(Term::as_name);
                    let element = self.term(item, size)?;
                    if label(&element).is_none()
                        || items.iter().all(|other| label(other) != label(&element))
                    {
                        items.push(element);
                    }
                }
                Term::seq(items.into_iter().collect())
            }
            Kind::SEQ => {
                let item = grammar.element_sort(grammar.collection_in(sort, kind)?)?;
                let length = self.rng.isize(size.clamp(0, 1)..=size.max(0));
                Term::seq(
                    (0..length)
                        .filter_map(|_| self.term(item, size / 2))
                        .collect::<Seq>(),
                )
            }
            _ => {
                let mut kid = |&sort: &SortId| {
                    let share = self.share(size, kids.len());
                    self.term(
                        sort,
                        if grammar.sort(sort).family == Family::Types {
                            share.min(2)
                        } else {
                            share
                        },
                    )
                };
                grammar.signature.build(
                    kind,
                    kids.iter().map(&mut kid).collect::<Option<_>>()?,
                    Origin::default(),
                )
            }
        })
    }

    /// Some input, and a few cells.
    pub fn state(&mut self, cells: Cells) -> Configuration {
        let language = self.language;
        let mut state = self.language.empty_configuration();
        self.locations.clear();
        if let Some(part) = language.semantics.input {
            let length = self.rng.usize(..4);
            state.0[part] = Term::seq(
                (0..length)
                    .map(|_| Term::int(self.rng.i64(-1..6)))
                    .collect(),
            );
        }
        let Some(part) = language.semantics.store else {
            return state;
        };
        let keys = store_keys(language).into_iter().map(|key| key.term());
        for key in keys
            .filter(|key| cells == Cells::LocationsToo || key.as_name().is_some())
            .take(self.rng.usize(2..=3))
        {
            let value = language
                .grammar
                .element_sort(language.semantics.parts[part])
                .and_then(|sort| self.term(sort, 2));
            let mut larger = state.clone();
            let added = value.is_some_and(|value| larger.0[part].set(&key, value) == Ok(true));
            if added
                && Typer::on_budget(language)
                    .is_none_or(|mut typer| typer.add_whole_store(&larger) == Ok(None))
            {
                state = larger;
                self.locations.extend(key.as_location().map(|_| key));
            }
        }
        state
    }

    /// A term for this state.
    pub fn program(&mut self, state: &Configuration, terms: Terms, size: isize) -> Option<Term> {
        let language = self.language;
        let (Some(typing), Some(mut typer), Terms::Typed) =
            (language.semantics.typing, Typer::on_budget(language), terms)
        else {
            return self.term(language.semantics.term_sort(), size);
        };
        typer.add_whole_store(state).ok()?;
        let context = typer.resolve(&typer.context);
        let type_size = if self.has_branching_types {
            self.rng.isize(1..=3)
        } else {
            1
        };
        let ty = self.term(typing.types, type_size)?;
        self.tries_left = TRIES_A_TERM;
        self.typed(&context, &ty, size)
    }

    /// A case for a theorem: new, or a variation on one of `corpus`.
    pub fn case(&mut self, terms: Terms, corpus: &[Configuration]) -> Configuration {
        for _ in 0..20 {
            // The smallest of a few, or the cases would only ever grow.
            let parent = (0..3)
                .filter_map(|_| self.rng.choice(corpus))
                .min_by_key(|case| case.term().subterms().count());
            if let Some(parent) = parent
                && self.rng.u8(..8) > 0
                && let Some(term) = self.vary(parent, Terms::Any)
            {
                return parent.with_term(term);
            }
            let cells = if self.rng.bool() {
                Cells::LocationsToo
            } else {
                Cells::OnlyNamed
            };
            let size = self.rng.isize(2..24);
            let state = self.state(cells);
            let terms = if terms == Terms::Typed || self.rng.bool() {
                Terms::Typed
            } else {
                Terms::Any
            };
            if let Some(term) = self.program(&state, terms, size) {
                return state.with_term(term);
            }
        }
        self.language.empty_configuration()
    }

    /// The term with one part replaced or wrapped in a new term, or with elements of a list added or dropped.
    pub fn vary(&mut self, configuration: &Configuration, terms: Terms) -> Option<Term> {
        let language = self.language;
        let root = configuration.term();
        let programs = self.language.semantics.term_sort();
        let all = places(language, root, programs);
        let lists: Vec<_> = all
            .iter()
            .filter(|(.., part)| part.kind() == Kind::SEQ)
            .collect();
        // A list is varied more often than its share of the places would give.
        let list = self.rng.choice(&lists).copied();
        let prefers_list = list.is_some() && self.rng.u8(..4) > 0;
        let anywhere = self.rng.choice(&all);
        let (path, sort, part) = if prefers_list { list? } else { anywhere? };
        let size = self.rng.isize(1..6);
        let mut replacement = match part.kind() {
            Kind::SEQ => {
                let other = lists[self.rng.usize(..lists.len())];
                self.vary_list(part, *sort, other)?
            }
            _ if *sort == programs => self.program(configuration, terms, size)?,
            _ => self.term(*sort, size)?,
        };
        if part.kind() != Kind::SEQ && self.rng.bool() {
            let mut holes = places(language, &replacement, *sort);
            holes
                .retain(|(inner, due, _)| !inner.is_empty() && language.signature().is(part, *due));
            if let Some((inner, ..)) = self.rng.choice(&holes) {
                replacement = language.signature().replace_at(&replacement, inner, part);
            }
        }
        Some(language.signature().replace_at(root, path, &replacement))
    }

    /// Elements come two at a time as well, since one alone often upsets what follows it.
    fn vary_list(
        &mut self,
        list: &Term,
        sort: SortId,
        (_, other_sort, other): &(Vec<usize>, SortId, Term),
    ) -> Option<Term> {
        let mut items: Vec<Term> = list.items().cloned().collect();
        let at = self.rng.usize(..=items.len());
        let count = self.rng.usize(1..=2);
        let item = self.language.grammar.part_sort(list, sort, 0)?;
        let added: Vec<Term> = match self.rng.u8(..5) {
            0 if items.len() > count => {
                items.drain(at..items.len().min(at + count));
                vec![]
            }
            1 | 2 if *other_sort == sort => other
                .items()
                .skip(self.rng.usize(..=other.items().count()))
                .take(count)
                .cloned()
                .collect(),
            _ => (0..count)
                .map(|_| self.term(item, 2))
                .collect::<Option<_>>()?,
        };
        items.splice(at..at, added);
        Some(Term::seq(items.into_iter().collect()))
    }
}
