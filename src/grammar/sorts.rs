//! Which terms belong to which sorts, and which sorts lie within which.

use std::collections::BTreeMap;

use super::{Domain, Grammar, Sort};
use crate::base::{At, Diagnostic, Note, RuleError, Span};
use crate::term::{Collection, Kind, Production, SortId, Sorts, Term};

/// What the declarations say of membership, gathered before any of it is known whole.
#[derive(Default)]
pub(super) struct Membership {
    productions: BTreeMap<Kind, Vec<(Production, Span)>>,
    /// A part, and the sort that lists it.
    inclusions: Vec<(SortId, SortId)>,
    binders: Vec<(Kind, usize, Span)>,
}

pub(super) fn clash(new: Span, old: Span, reason: Note) -> Diagnostic {
    RuleError::Clash {
        reason: reason.into(),
    }
    .at(new)
    .also_at(old)
}

impl Membership {
    pub fn add_primitives(&mut self, sort: SortId, kinds: &[Kind]) {
        for &kind in kinds {
            self.productions
                .entry(kind)
                .or_default()
                .push((Production { sort, kids: vec![] }, Span::default()));
        }
    }

    pub fn include(&mut self, part: SortId, whole: SortId) {
        self.inclusions.push((part, whole));
    }

    pub fn require_name(&mut self, kind: Kind, kid: usize, span: Span) {
        self.binders.push((kind, kid, span));
    }

    pub fn add_production(
        &mut self,
        grammar: &Grammar,
        kind: Kind,
        new: Production,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let known = self.productions.entry(kind).or_default();
        // A subset may have several patterns of one form, but the sort that has the form has it once.
        let owns_form = known
            .first()
            .is_some_and(|(first, _)| first.sort == new.sort);
        if let Some((_, old)) = known.iter().find(|(old, _)| owns_form || *old == new) {
            return Err(clash(
                span,
                *old,
                Note::SameFormInSort {
                    sort: grammar.sort_name(new.sort).to_owned(),
                },
            ));
        }
        known.push((new, span));
        Ok(())
    }

    /// Fills in the signature and the order of the sorts.
    pub fn settle(&mut self, grammar: &mut Grammar) -> Result<(), Diagnostic> {
        self.order_sorts(grammar);
        let mut widest = BTreeMap::new();
        for kind in self.productions.keys().copied().collect::<Vec<_>>() {
            let places = 0..self.productions[&kind][0].0.kids.len();
            let kids: Vec<SortId> = places
                .map(|kid| self.widest(grammar, kind, kid))
                .collect::<Result<_, _>>()?;
            widest.insert(kind, kids);
        }
        for (kind, widest) in widest {
            let (always, narrower): (Vec<_>, Vec<_>) = self.productions[&kind]
                .iter()
                .map(|(production, _)| production.clone())
                .partition(|production| grammar.all_subsorts(&widest, &production.kids));
            let shape = &mut grammar.signature.shapes_mut()[kind.index()];
            shape.kids = widest;
            for production in always.iter() {
                shape.sorts.insert(production.sort);
            }
            shape.refinements = narrower;
        }
        for &(kind, kid, span) in &self.binders {
            if !grammar
                .kinds_of(grammar.signature.shape(kind).kids[kid])
                .eq([Kind::NAME])
            {
                return Err(RuleError::BindsNoName.at(span));
            }
        }
        Ok(())
    }

    /// A sort that has all that may be this kid of the form. It is a new one if no declared sort is that wide,
    /// as when there are pairs of expressions and pairs of closures.
    fn widest(
        &mut self,
        grammar: &mut Grammar,
        kind: Kind,
        kid: usize,
    ) -> Result<SortId, Diagnostic> {
        let productions = &self.productions[&kind];
        let sorts: Vec<SortId> = productions
            .iter()
            .map(|(production, _)| production.kids[kid])
            .collect();
        let unions = grammar.sort_ids().filter(|&sort| {
            grammar.sort(sort).owner.is_some() && !grammar.sort(sort).includes.is_empty()
        });
        let has_all = |&wide: &SortId| sorts.iter().all(|&sort| grammar.is_subsort(sort, wide));
        if let Some(widest) = sorts.iter().copied().chain(unions).find(has_all) {
            return Ok(widest);
        }
        let first = grammar.sort(sorts[0]);
        let is_alike =
            |sort: &Sort| sort.family == first.family && matches!(sort.domain, Domain::Terms);
        if grammar.sorts.len() == Sorts::CAPACITY
            || !sorts.iter().all(|&sort| is_alike(grammar.sort(sort)))
        {
            let other = sorts
                .iter()
                .position(|&sort| !grammar.is_subsort(sort, sorts[0]))
                .unwrap_or(0);
            return Err(clash(
                productions[other].1,
                productions[0].1,
                Note::SameFormOtherSorts,
            ));
        }
        let union = SortId(grammar.sorts.len() as u8);
        grammar.sorts.push(Sort {
            owner: Some(sorts[0]),
            includes: sorts.clone(),
            ..first.clone()
        });
        sorts.into_iter().for_each(|part| self.include(part, union));
        self.order_sorts(grammar);
        Ok(union)
    }

    /// Each sort of lists or maps, once for itself and once for each sort that includes it.
    fn collections(&self, grammar: &Grammar) -> Vec<Collection> {
        let mut found = Vec::new();
        for declared in grammar.sort_ids() {
            let (kind, element) = match grammar.sort(declared).domain {
                Domain::List { item, .. } | Domain::Repetition { item, .. } => (Kind::SEQ, item),
                Domain::Map { value, .. } => (Kind::MAP, value),
                _ => continue,
            };
            let mut sorts = vec![declared];
            while let Some(&(_, whole)) = self
                .inclusions
                .iter()
                .find(|(part, whole)| sorts.contains(part) && !sorts.contains(whole))
            {
                sorts.push(whole);
            }
            found.extend(sorts.into_iter().map(|sort| Collection {
                sort,
                kind,
                element,
            }));
        }
        found
    }

    fn follow_inclusions(&mut self) {
        for productions in self.productions.values_mut() {
            let mut next = 0;
            while let Some((production, span)) = productions.get(next).cloned() {
                for &(_, whole) in self
                    .inclusions
                    .iter()
                    .filter(|(part, _)| *part == production.sort)
                {
                    let lifted = Production {
                        sort: whole,
                        ..production.clone()
                    };
                    if productions.iter().all(|(known, _)| *known != lifted) {
                        productions.push((lifted, span));
                    }
                }
                next += 1;
            }
        }
    }

    /// Assumes that every sort lies within every other, and strikes out the pairs that do not hold.
    fn order_sorts(&mut self, grammar: &mut Grammar) {
        self.follow_inclusions();
        grammar.signature.collections = self.collections(grammar).into();
        let sorts: Vec<SortId> = grammar.sort_ids().collect();
        let mut everything = Sorts::default();
        for &sort in sorts.iter() {
            everything.insert(sort);
        }
        for sort in grammar.sorts.iter_mut() {
            sort.supersorts = everything;
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &part in &sorts {
                let mut kept = Sorts::default();
                for &whole in sorts
                    .iter()
                    .filter(|&&whole| self.lies_within(grammar, part, whole))
                {
                    kept.insert(whole);
                }
                changed |=
                    kept != std::mem::replace(&mut grammar.sorts[part.index()].supersorts, kept);
            }
        }
    }

    fn lies_within(&self, grammar: &Grammar, part: SortId, whole: SortId) -> bool {
        let stands_alone = matches!(
            grammar.sort(part).domain,
            Domain::Operators(_) | Domain::Contexts(_)
        );
        (!stands_alone || part == whole)
            && grammar.elements_surely_fit(part, whole)
            && grammar.is_subsort(part, whole)
            && self.productions.values().all(|productions| {
                let of = |sort| {
                    productions
                        .iter()
                        .map(|(production, _)| production)
                        .filter(move |production| production.sort == sort)
                };
                of(part).all(|narrow| {
                    of(whole).any(|wide| grammar.all_subsorts(&narrow.kids, &wide.kids))
                })
            })
    }
}

impl Grammar {
    pub fn is_subsort(&self, part: SortId, whole: SortId) -> bool {
        self.sort(part).supersorts.contains(whole)
    }

    /// Whether a list or a map of sort `known` needs no look at its elements to tell if it is of `wanted`.
    pub fn elements_surely_fit(&self, known: SortId, wanted: SortId) -> bool {
        let ways = |sort| {
            self.signature
                .collections
                .iter()
                .filter(move |way| way.sort == sort)
        };
        ways(known).all(|narrow| {
            let same_kind = || ways(wanted).filter(|wide| wide.kind == narrow.kind);
            same_kind().count() == 0
                || same_kind().any(|wide| self.is_subsort(narrow.element, wide.element))
        })
    }

    fn all_subsorts(&self, parts: &[SortId], wholes: &[SortId]) -> bool {
        parts
            .iter()
            .zip(wholes)
            .all(|(&part, &whole)| self.is_subsort(part, whole))
    }

    /// The heads that a term of this sort may have.
    pub fn kinds_of(&self, sort: SortId) -> impl Iterator<Item = Kind> + '_ {
        self.signature
            .kinds()
            .filter(move |&kind| self.signature.may_be(kind, sort))
    }

    pub fn overlap(&self, a: SortId, b: SortId) -> bool {
        self.kinds_of(a).any(|kind| self.signature.may_be(kind, b))
    }

    /// Whether its terms are all single tokens, such as names.
    pub fn is_atomic(&self, sort: SortId) -> bool {
        !self.is_context(sort)
            && self
                .kinds_of(sort)
                .all(|kind| !kind.is_form() && kind != Kind::SEQ && kind != Kind::MAP)
    }

    /// The sort of lists or of maps, as `kind` says, that `sort` is or includes.
    pub fn collection_in(&self, sort: SortId, kind: Kind) -> Option<SortId> {
        let is_collection = |other: &SortId| match self.sort(*other).domain {
            Domain::List { .. } | Domain::Repetition { .. } => kind == Kind::SEQ,
            Domain::Map { .. } => kind == Kind::MAP,
            _ => false,
        };
        if is_collection(&sort) || !self.signature.may_be(kind, sort) {
            return Some(sort).filter(is_collection);
        }
        let within = self
            .sort_ids()
            .filter(is_collection)
            .filter(|&other| self.is_subsort(other, sort));
        within.reduce(|a, b| self.wider(a, b))
    }

    fn wider(&self, a: SortId, b: SortId) -> SortId {
        if self.is_subsort(a, b) && !self.is_subsort(b, a) {
            b
        } else {
            a
        }
    }

    /// The sort of what a list or a map holds.
    pub fn element_sort(&self, sort: SortId) -> Option<SortId> {
        match self.sort(sort).domain {
            Domain::List { item: element, .. }
            | Domain::Repetition { item: element, .. }
            | Domain::Map { value: element, .. } => Some(element),
            _ => None,
        }
    }

    /// The sorts of a form's kids when it is of `sort`. They are the widest, unless there is only one way.
    pub fn kid_sorts(&self, kind: Kind, sort: SortId) -> &[SortId] {
        match self.signature.productions(kind, sort).collect::<Vec<_>>()[..] {
            [only] => only,
            _ => &self.signature.shape(kind).kids,
        }
    }

    /// The sort of the names that are keys in a sort of maps, if names are.
    pub fn name_keys(&self, map: SortId) -> Option<SortId> {
        let Domain::Map { keys, .. } = &self.sort(map).domain else {
            return None;
        };
        keys.iter()
            .copied()
            .find(|&key| self.signature.may_be(Kind::NAME, key))
    }

    /// The sort of the part `index` of a term that stands where `sort` is due.
    pub fn part_sort(&self, term: &Term, sort: SortId, index: usize) -> Option<SortId> {
        if term.is_collection() {
            self.element_sort(self.collection_in(sort, term.kind())?)
        } else {
            self.signature.shape(term.kind()).kids.get(index).copied()
        }
    }

    /// The widest sort that forms take this kind of term in: `E`, `B` or `C` rather than "a program".
    pub fn category(&self, kind: Kind) -> Option<SortId> {
        let is_operand = |sort: &SortId| {
            self.signature
                .shapes
                .iter()
                .any(|shape| shape.kids.contains(sort))
        };
        let shape = self.signature.shape(kind);
        let mut sorts: Vec<SortId> = self
            .sort_ids()
            .filter(|&sort| shape.sorts.contains(sort))
            .collect();
        sorts.retain(|&sort| self.sort(sort).owner.is_none());
        if sorts.is_empty() {
            sorts.extend(shape.refinements.first().map(|first| first.sort));
        }
        sorts
            .iter()
            .copied()
            .filter(is_operand)
            .reduce(|a, b| self.wider(a, b))
            .or(sorts.first().copied())
    }
}
