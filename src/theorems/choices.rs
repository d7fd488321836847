//! The values that the generator has chosen for the metavariables of one rule.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, MetaForm};
use crate::term::{Kind, Symbol, Term};

/// A metavariable under `...` has a list.
pub type Choices = FxHashMap<Symbol, Term>;

/// Matches a written type against a known one. `choices` changes only if it fits.
pub fn fits(grammar: &Grammar, written: &Term, ty: &Term, choices: &mut Choices) -> bool {
    if written.depth() == 0 && written.as_meta().is_none() {
        return written == ty;
    }
    let mut new = Vec::new();
    let agree = |new: &[(Symbol, Term)]| {
        let known = |name: &Symbol| {
            choices.get(name).or_else(|| {
                new.iter()
                    .find(|(other, _)| other == name)
                    .map(|(_, ty)| ty)
            })
        };
        new.iter().all(|(name, ty)| known(name) == Some(ty))
    };
    let fits = take_apart(grammar, written, ty, &mut new) && agree(&new);
    if fits {
        choices.extend(new);
    }
    fits
}

/// Pairs each metavariable of `written` with its part of `ty`, if the two have the same shape.
fn take_apart(
    grammar: &Grammar,
    written: &Term,
    ty: &Term,
    pairs: &mut Vec<(Symbol, Term)>,
) -> bool {
    if let Some(name) = written.as_meta() {
        pairs.push((name, ty.clone()));
        return ty.kind() != Kind::BLANK;
    }
    if written.length() == 1
        && let Some(repeated) = written
            .items()
            .find(|item| grammar.meta_form(item) == Some(MetaForm::Repeat))
    {
        let mut all = Vec::new();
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
