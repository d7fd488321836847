//! Substitution that avoids capture.

use super::deferred::Values;
use super::{Kids, Kind, Memo, Signature, Symbol, Term};

/// `None` where nothing changes, so that the term stays shared.
type Changed = Option<Term>;
/// The cache keeps each original term alive. Otherwise a renamed term could be freed and its address reused.
type Done = Memo<usize, (Term, Changed)>;

impl Signature {
    /// `{value/name} term`
    pub fn substitute(&self, value: &Term, name: Symbol, term: &Term) -> Term {
        self.substitute_for(value, &Term::name(name), term)
    }

    /// The same, for a name that is a term already.
    pub fn substitute_for(&self, value: &Term, name: &Term, term: &Term) -> Term {
        if term.is_small_form()
            && name.name_mask().is_exact()
            && value.name_mask().is_empty()
            && !value.measure().deferred
        {
            return self.substitute_in_small(value, name, term);
        }
        let value = value.clone().settled();
        let capturable = name.as_name().filter(|_| !self.is_closed(&value));
        let substitution = Substitution {
            signature: self,
            values: &Values::one(name, value),
            capturable,
        };
        substitution
            .apply(term, &mut Memo::default())
            .unwrap_or_else(|| term.clone())
    }

    /// The commonest case, which is that of each call of a function: a closed value, and a term so small that
    /// nothing is gained by waiting or by looking for shared parts.
    fn substitute_in_small(&self, value: &Term, name: &Term, term: &Term) -> Term {
        let mask = name.name_mask();
        if !term.name_mask().meets(mask) {
            return term.clone();
        }
        let (shape, before) = (self.shape(term.kind()), term.kids());
        let hiding = shape
            .bindings
            .iter()
            .filter(|binding| before[binding.name].is_same(name));
        let untouched: u32 = hiding.fold(0, |kids, binding| {
            kids | 1 << binding.name | 1 << binding.scope
        });
        let mut names = term.name_mask().without(mask);
        let mut result = term
            .head()
            .with_kids_in_place(term.origin(), |kids, measure| {
                kids.reserve_exact(before.len());
                for (index, kid) in before.iter().enumerate() {
                    let is_touched = kid.name_mask().meets(mask) && untouched >> index & 1 == 0;
                    let new = match kid.kind() {
                        _ if !is_touched => kid.clone(),
                        kind if kind.is_form() => self.substitute_in_small(value, name, kid),
                        Kind::NAME if self.is(value, shape.kids[index]) => value.clone(),
                        Kind::NAME => kid.clone(),
                        _ => self.substitute_for(value, name, kid),
                    };
                    // The name stays where only a name may stand.
                    if is_touched && new.name_mask().meets(mask) {
                        names = term.name_mask();
                    }
                    *measure = measure.with_part(&new);
                    kids.push(new);
                }
                measure.names = names;
            });
        if !shape.refinements.is_empty() {
            result.word = self.head(term.kind(), result.kids()).word;
        }
        result
    }

    /// The kids of `term` with closed `values` in place of their names.
    pub(super) fn substitute_in_kids(&self, values: &Values, term: &Term) -> Kids {
        let substitution = Substitution {
            signature: self,
            values,
            capturable: None,
        };
        substitution
            .parts(term, &mut Memo::default())
            .unwrap_or_else(|| term.kids().into())
    }
}

struct Substitution<'a> {
    signature: &'a Signature,
    values: &'a Values,
    /// The only name, if its value has free names that a binder could capture.
    capturable: Option<Symbol>,
}

impl Substitution<'_> {
    #[inline]
    fn apply(&self, term: &Term, memo: &mut Done) -> Changed {
        match term.as_name() {
            Some(name) => self.values.get(name).cloned(),
            None if !term.name_mask().meets(self.values.names) => None,
            None => self.apply_below(term, memo),
        }
    }

    fn apply_below(&self, term: &Term, memo: &mut Done) -> Changed {
        let signature = self.signature;
        let untouched = match self.capturable {
            Some(name) => !signature.is_free(name, term),
            None => term
                .known_names()
                .is_some_and(|names| !self.values.may_meet(names)),
        };
        if untouched {
            return None;
        }
        if let Some(deferred) = self
            .capturable
            .is_none()
            .then(|| signature.defer(self.values, term))
            .flatten()
        {
            return Some(deferred);
        }
        let rebuild = |parts| {
            if term.is_collection() {
                signature.rebuild(term, parts)
            } else {
                signature.build(term.kind(), parts, term.origin())
            }
        };
        memo.recall(term.identity(), |memo| {
            (
                term.clone(),
                term.descend(|| self.parts(term, memo)).map(rebuild),
            )
        })
        .1
    }

    fn parts(&self, term: &Term, memo: &mut Done) -> Option<Kids> {
        let signature = self.signature;
        let shape = self.signature.shape(term.kind());
        let renamed: Option<Kids> = match self.capturable {
            _ if term.is_collection() => Some(term.parts().cloned().collect()),
            Some(name) => Some(self.without_capture(name, term)),
            None => None,
        };
        let before = renamed.as_deref().unwrap_or(term.kids());
        let mut after = None;
        for (index, part) in before
            .iter()
            .enumerate()
            .filter(|(index, _)| !shape.binds(*index))
        {
            let changed = match self.values.without(signature.bound_in(term, index)) {
                None => self.apply(part, memo),
                Some(fewer) if fewer.is_empty() => None,
                Some(fewer) => Substitution {
                    values: &fewer,
                    ..*self
                }
                .apply(part, &mut Memo::default()),
            };
            // The target of an assignment can only be a name, and so stays.
            let fits = |value: &Term| {
                part.as_name().is_none()
                    || shape
                        .kids
                        .get(index)
                        .is_none_or(|&sort| signature.is(value, sort))
            };
            if let Some(changed) = changed.filter(fits) {
                after.get_or_insert_with(|| before.iter().cloned().collect::<Kids>())[index] =
                    changed;
            }
        }
        after
    }

    /// The kids of `term`, with another name for each binder that would capture the value of `name`.
    fn without_capture(&self, name: Symbol, term: &Term) -> Kids {
        let signature = self.signature;
        let mut kids = Kids::from(term.kids());
        let (bindings, Some(value)) = (
            &signature.shape(term.kind()).bindings,
            self.values.get(name),
        ) else {
            return kids;
        };
        for binding in bindings {
            let Some(old) = kids[binding.name].as_name() else {
                continue;
            };
            let hidden = signature
                .bound_in(term, binding.scope)
                .any(|bound| bound == name);
            if hidden
                || !signature.is_free(old, value)
                || !signature.is_free(name, &kids[binding.scope])
            {
                continue;
            }
            let mut fresh = old;
            while fresh == name
                || kids
                    .iter()
                    .chain([value])
                    .any(|kid| signature.is_free(fresh, kid))
            {
                fresh = fresh.primed();
            }
            kids[binding.name] = Term::name(fresh);
            for other in bindings.iter().filter(|other| other.name == binding.name) {
                kids[other.scope] =
                    signature.substitute(&Term::name(fresh), old, &kids[other.scope]);
            }
        }
        kids
    }
}
