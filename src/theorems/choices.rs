//! The values that the generator has chosen for the metavariables of one rule.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::grammar::{Grammar, MetaForm};
use crate::term::{Kind, Symbol, Term};

/// A metavariable under `...` has a list.
/// A rule has few metavariables, so a list is quicker than a hash map.
#[derive(Clone, Default)]
pub struct Choices(Pairs);

type Pairs = SmallVec<[(Symbol, Term); 8]>;

impl Choices {
    pub fn get(&self, name: Symbol) -> Option<&Term> {
        self.iter()
            .find(|(other, _)| *other == name)
            .map(|(_, chosen)| chosen)
    }

    pub fn has(&self, name: Symbol) -> bool {
        self.get(name).is_some()
    }

    pub fn insert(&mut self, name: Symbol, chosen: Term) {
        match self.0.iter_mut().find(|(other, _)| *other == name) {
            Some((_, old)) => *old = chosen,
            None => self.0.push((name, chosen)),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Symbol, Term)> {
        self.0.iter()
    }
}

/// Matches a written type against a known one. `choices` changes only if it fits.
pub fn fits(grammar: &Grammar, written: &Term, ty: &Term, choices: &mut Choices) -> bool {
    if written.depth() == 0 && written.as_meta().is_none() {
        return written == ty;
    }
    let before = choices.0.len();
    let has_shape = take_apart(grammar, written, ty, &mut choices.0);
    // `get` finds the earliest pair of a name, so this compares each new pair with what was chosen first.
    let agrees = |(name, part): &(Symbol, Term)| {
        choices
            .get(*name)
            .is_some_and(|first| first.is_same(part) || first == part)
    };
    let fits = has_shape && choices.0[before..].iter().all(agrees);
    if !fits {
        choices.0.truncate(before);
    }
    fits
}

/// Pairs each metavariable of `written` with its part of `ty`, if the two have the same shape.
fn take_apart(grammar: &Grammar, written: &Term, ty: &Term, pairs: &mut Pairs) -> bool {
    if let Some(name) = written.as_meta() {
        pairs.push((name, ty.clone()));
        return ty.kind() != Kind::BLANK;
    }
    if written.length() == 1
        && let Some(repeated) = written
            .items()
            .find(|item| grammar.meta_form(item) == Some(MetaForm::Repeat))
    {
        let mut all = Pairs::new();
        let fit = ty
            .items()
            .all(|item| take_apart(grammar, &repeated.kids()[0], item, &mut all));
        for name in repeated.subterms().filter_map(Term::as_meta) {
            let sequence = all
                .iter()
                .filter(|(other, _)| *other == name)
                .map(|(_, part)| part.clone());
            pairs.push((name, Term::seq(sequence.collect())));
        }
        return fit;
    }
    written.kind() == ty.kind()
        && written.length() == ty.length()
        && written
            .parts()
            .zip(ty.parts())
            .all(|(written, part)| take_apart(grammar, written, part, pairs))
}

/// Whether `ty` is the scheme with some type in place of each variable.
pub fn instance_of(scheme: &Term, ty: &Term) -> bool {
    fn walk<'t>(scheme: &Term, ty: &'t Term, values: &mut FxHashMap<u32, &'t Term>) -> bool {
        match scheme.as_generic() {
            Some(variable) => *values.entry(variable).or_insert(ty) == ty,
            None if scheme.depth() == 0 => scheme == ty,
            None => {
                scheme.kind() == ty.kind()
                    && scheme.length() == ty.length()
                    && scheme
                        .parts()
                        .zip(ty.parts())
                        .all(|(scheme, part)| walk(scheme, part, values))
            }
        }
    }
    walk(scheme, ty, &mut FxHashMap::default())
}
