//! Matches patterns, builds terms and tests side conditions. Every evaluator, and every explanation, uses it.

use rustc_hash::FxHashSet;

use super::choices::Choices;
use super::unify::Unknowns;
use crate::base::{Limit, limits};
use crate::grammar::{Builtin, Comparison};
use crate::language::clause::{Condition, Expr, Naming, Pattern, Slot, Test};
use crate::term::{Kids, Kind, Origin, Seq, Signature, SortId, Symbol, Term, UpToRenaming};

/// Slots from here on are the kids of the term in focus, which the machine reads where they lie.
pub const FIRST_KID: Slot = 1 << 20;

/// How a term differs from the pattern that it failed to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// It is not of the metavariable's sort.
    Sort(SortId),
    /// It has another form, or is another constant.
    Form,
    /// It is not what the same metavariable matched before.
    Differs(Slot),
    /// The list has no element here.
    Missing,
}

/// The first place at which a term does not match a pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    /// The way down to the place, by kids and by elements.
    pub path: Vec<usize>,
    pub misfit: Misfit,
}

/// The values of one rule's metavariables, and what can be done with them.
pub struct Matcher<'a> {
    pub(super) signature: &'a Signature,
    pub slots: &'a mut [Term],
    pub kids: &'a [&'a Term],
    /// Given to each term that is built.
    pub origin: Origin,
    /// With these, matching is unification, and a type that was left out matches anything.
    pub unknowns: Option<Unknowns<'a>>,
    /// Set when something was undefined because it would have passed a limit.
    pub limit: Option<Limit>,
    /// The locations that were substituted, each with the name that it replaced.
    pub bound_cells: Vec<(Term, Symbol)>,
    /// Why the last match failed. It is kept only by [`Matcher::mismatch`].
    pub(super) failure: Option<Box<Mismatch>>,
    /// Which way to match, where there are several.
    pub(super) choices: Option<Box<Choices>>,
}

impl<'a> Matcher<'a> {
    #[inline]
    pub fn new(signature: &'a Signature, slots: &'a mut [Term]) -> Self {
        Matcher {
            signature,
            slots,
            kids: &[],
            origin: Origin::default(),
            unknowns: None,
            limit: None,
            bound_cells: vec![],
            failure: None,
            choices: None,
        }
    }

    #[inline]
    fn slot(&self, slot: Slot) -> &Term {
        match slot.checked_sub(FIRST_KID) {
            Some(kid) => self.kids[kid],
            None => &self.slots[slot],
        }
    }

    /// The value of an expression that needs no work, without a copy.
    #[inline]
    fn peek<'e>(&'e self, expr: &'e Expr) -> Option<&'e Term> {
        match expr {
            Expr::Var(slot) => Some(self.slot(*slot)),
            Expr::Constant(term) => Some(term),
            _ => None,
        }
    }

    /// Applies `use_both` to the values of two expressions, borrowing them where it can.
    #[inline]
    fn with_both<R>(
        &mut self,
        a: &Expr,
        b: &Expr,
        use_both: impl FnOnce(&Term, &Term) -> R,
    ) -> Option<R> {
        match (self.peek(a), self.peek(b)) {
            (Some(a), Some(b)) => Some(use_both(a, b)),
            _ => Some(use_both(&self.eval(a)?, &self.eval(b)?)),
        }
    }

    #[inline]
    pub fn within_limits<T>(&mut self, result: Result<T, Limit>) -> Option<T> {
        result.map_err(|limit| self.limit = Some(limit)).ok()
    }

    /// `None` where it is undefined.
    #[inline(always)]
    pub fn eval(&mut self, expr: &Expr) -> Option<Term> {
        match self.peek(expr) {
            Some(term) => Some(term.clone()),
            None => self.compute(expr),
        }
    }

    fn compute(&mut self, expr: &Expr) -> Option<Term> {
        match expr {
            Expr::Var(_) | Expr::Constant(_) => self.eval(expr),
            Expr::Node(kind, exprs) => {
                let mut kids = Kids::with_capacity(exprs.len());
                for expr in exprs {
                    kids.push(self.eval(expr)?);
                }
                Some(self.signature.build(*kind, kids, self.origin))
            }
            Expr::Arithmetic(operation, operands) => {
                let result =
                    self.with_both(&operands[0], &operands[1], |a, b| operation.apply(a, b))?;
                self.within_limits(result)?
            }
            Expr::Lookup(operands, sort) => {
                let found = self.with_both(&operands[0], &operands[1], |collection, key| {
                    collection.get(key).cloned()
                })??;
                sort.is_none_or(|sort| self.signature.is_wholly(&found, sort))
                    .then_some(found)
            }
            Expr::Truth(test, booleans) => Some(booleans[usize::from(self.test(test)?)].clone()),
            Expr::Substitute(operands, naming) => self.substitute(operands, *naming),
            Expr::Update(operands) => {
                let [collection, key, value] = &**operands;
                let mut collection = self.eval(collection)?;
                let changed = collection.set(&self.eval(key)?, self.eval(value)?);
                self.within_limits(changed)?.then_some(collection)
            }
            Expr::Snoc(operands) => {
                let mut list = self.eval(&operands[0])?;
                let changed = list.push(self.eval(&operands[1])?);
                self.within_limits(changed)?.then_some(list)
            }
            Expr::Cons(operands) => self.cons(&operands[0], &operands[1]),
            Expr::Join(operands) => self.join(&operands[0], &operands[1]),
            Expr::List(items) => items
                .iter()
                .map(|item| self.eval(item))
                .collect::<Option<Seq>>()
                .map(Term::seq),
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            Expr::Segments(segments) => self.build_segments(segments),
            Expr::Plug(operands) => {
                let signature = self.signature;
                self.with_both(&operands[0], &operands[1], |context, term| {
                    signature.plug(context, term)
                })?
            }
        }
    }

    fn substitute(&mut self, [value, name, body]: &[Expr; 3], naming: Naming) -> Option<Term> {
        // A value that the rule has just built is not shared yet, so it takes its name without being copied.
        if naming != Naming::Parameter
            && let Expr::Var(slot @ ..FIRST_KID) = *value
            && self.takes_name(&self.slots[slot], naming)
            && let Some(name) = self.peek(name).and_then(Term::as_name)
        {
            self.slots[slot].define_as(name);
        }
        // Most are of metavariables, which need not be copied.
        if let (Some(value), Some(name), Some(body), None) = (
            self.peek(value),
            self.peek(name),
            self.peek(body),
            &self.unknowns,
        ) && value.as_location().is_none()
            && !self.takes_name(value, naming)
        {
            return Some(self.signature.substitute_for(value, name, body));
        }
        let name = self.eval(name)?;
        let mut value = self.eval(value).map(|value| self.resolved(value))?;
        let body = self.eval(body).map(|body| self.resolved(body))?;
        if self.takes_name(&value, naming) {
            value.define_as(name.as_name()?);
        }
        let result = self.signature.substitute_for(&value, &name, &body);
        if value.as_location().is_some() {
            self.bound_cells.push((value, name.as_name()?));
        }
        Some(result)
    }

    /// Whether the value is a function that is given its first name here.
    #[inline]
    fn takes_name(&self, value: &Term, naming: Naming) -> bool {
        let is_function = match naming {
            Naming::Parameter => false,
            Naming::Definition => self.signature.is_binder(value),
            Naming::Recursion => true,
        };
        is_function && value.defined_name().is_none()
    }

    fn cons(&mut self, item: &Expr, list: &Expr) -> Option<Term> {
        let item = self.eval(item)?;
        let mut list = self.eval(list)?.as_seq()?.clone();
        let most = if item.depth() > 0 {
            limits::STACKED_TERMS
        } else {
            limits::CELLS
        };
        if list.len() >= most {
            return self.within_limits(Err(Limit::Sequence(most)));
        }
        list.push_front(item);
        Some(Term::seq(list))
    }

    fn join(&mut self, first: &Expr, second: &Expr) -> Option<Term> {
        let first = self.eval(first)?;
        let second = self.eval(second)?;
        self.within_limits(Seq::check_length(first.length() + second.length()))?;
        Some(Term::seq(first.as_seq()?.join(second.as_seq()?)))
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Option<Term> {
        let first = self.eval(&arguments[0])?;
        match builtin {
            Builtin::Length => first
                .is_collection()
                .then(|| Term::int(first.length() as i64)),
            Builtin::Drop => self
                .eval(&arguments[1])?
                .as_seq()?
                .skip(first.as_index()?)
                .map(Term::seq),
            Builtin::Generalise => {
                let ty = self.eval(&arguments[1])?;
                Some(self.unknowns.as_ref().map_or(ty.clone(), |unknowns| {
                    unknowns.unifier.generalise(self.signature, &first, &ty)
                }))
            }
            Builtin::Instantiate => {
                let Some(unknowns) = &mut self.unknowns else {
                    return Some(first);
                };
                let instance = unknowns.instantiate(self.signature, &first);
                self.within_limits(instance)
            }
            // It is a test, and has no value.
            Builtin::Distinct => None,
            Builtin::Copies if first.compare_ints(&Term::int(0))?.is_lt() => None,
            Builtin::Copies => {
                let count = first.as_index().unwrap_or(usize::MAX);
                self.within_limits(Seq::check_length(count).map_err(|_| Limit::Cells))?;
                Some(Term::seq(
                    std::iter::repeat_n(self.eval(&arguments[1])?, count).collect(),
                ))
            }
        }
    }

    /// The term with all that is known of its unknowns put in.
    fn resolved(&self, term: Term) -> Term {
        match &self.unknowns {
            Some(unknowns) if term.is_open() => unknowns.unifier.resolve(self.signature, &term),
            _ => term,
        }
    }

    /// `None` where an operand is undefined.
    pub fn test(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Compare(comparison @ (Comparison::Equal | Comparison::Unequal), a, b) => {
                let signature = self.signature;
                let are_equal = if self.unknowns.is_none() {
                    self.with_both(a, b, |a, b| signature.alpha_equal(a, b))?
                } else {
                    let (a, b) = (self.eval(a)?, self.eval(b)?);
                    signature.alpha_equal(&self.resolved(a), &self.resolved(b))
                };
                Some(are_equal == (*comparison == Comparison::Equal))
            }
            Test::Compare(comparison, a, b) => {
                Some(comparison.holds(self.with_both(a, b, Term::compare_ints)??))
            }
            Test::InDomain { key, collection } => {
                self.with_both(collection, key, |collection, key| {
                    collection.get(key).is_some()
                })
            }
            Test::Free { name, term } => {
                let term = self.eval(term).map(|term| self.resolved(term))?;
                Some(self.signature.is_free(self.eval(name)?.as_name()?, &term))
            }
            Test::Distinct(list) => {
                let list = self.eval(list).map(|list| self.resolved(list))?;
                let key = |item: &Term| {
                    (
                        item.as_name(),
                        UpToRenaming(self.signature, vec![item.clone()]),
                    )
                };
                Some(list.items().map(key).collect::<FxHashSet<_>>().len() == list.length())
            }
            Test::And(both) => Some(self.test(&both[0])? && self.test(&both[1])?),
            Test::Or(both) => Some(self.test(&both[0])? || self.test(&both[1])?),
            Test::Not(inner) => Some(!self.test(inner)?),
        }
    }

    #[inline]
    pub fn holds(&mut self, condition: &Condition) -> bool {
        match condition {
            Condition::Holds(test) => self.test(test) == Some(true),
            Condition::Match(expr, pattern) => self
                .eval(expr)
                .is_some_and(|term| self.matches(pattern, &term)),
            Condition::Rename {
                name,
                avoided,
                scopes,
            } => self.rename(*name, avoided, scopes).is_some(),
            Condition::Fresh(slot, store) => {
                let free = self
                    .eval(store)
                    .and_then(|store| Some(store.as_map()?.lowest_free_location()));
                free.map(|number| self.slots[*slot] = Term::location(number))
                    .is_some()
            }
        }
    }

    /// Gives a bound name primes until it is not free in `avoided`, and captures nothing in its scopes.
    fn rename(&mut self, slot: Slot, avoided: &Expr, scopes: &[Slot]) -> Option<()> {
        let signature = self.signature;
        let avoided = self.eval(avoided).map(|term| self.resolved(term))?;
        let old = self.slots[slot].as_name()?;
        let mut fresh = old;
        let captures = |name| {
            name != old
                && scopes
                    .iter()
                    .any(|&scope| signature.is_free(name, &self.slots[scope]))
        };
        while signature.is_free(fresh, &avoided) || captures(fresh) {
            fresh = fresh.primed();
        }
        if fresh != old {
            self.slots[slot] = Term::name(fresh);
            for &scope in scopes {
                self.slots[scope] =
                    signature.substitute(&Term::name(fresh), old, &self.slots[scope]);
            }
        }
        Some(())
    }

    /// As [`Matcher::matches`], but says where and how the match fails.
    pub fn mismatch(&mut self, pattern: &Pattern, term: &Term) -> Option<Mismatch> {
        self.failure = Some(Box::new(Mismatch {
            path: vec![],
            misfit: Misfit::Form,
        }));
        let matched = self.matches(pattern, term);
        let mut mismatch = *self.failure.take()?;
        mismatch.path.reverse();
        (!matched).then_some(mismatch)
    }

    /// Passes on the result of a comparison, and notes the reason if it is false.
    #[inline]
    pub(super) fn check(&mut self, fits: bool, misfit: Misfit) -> bool {
        if let (false, Some(failure)) = (fits, &mut self.failure) {
            failure.misfit = misfit;
        }
        fits
    }

    /// Matches a part of a term. The way down to a failure is gathered as the recursion unwinds.
    #[inline]
    fn matches_part(&mut self, index: usize, pattern: &Pattern, part: Option<&Term>) -> bool {
        let fits = match part {
            Some(part) => self.matches(pattern, part),
            None => self.check(false, Misfit::Missing),
        };
        if let (false, Some(failure)) = (fits, &mut self.failure) {
            failure.path.push(index);
        }
        fits
    }

    fn equal(&mut self, known: &Term, term: &Term) -> bool {
        match &mut self.unknowns {
            Some(unknowns) => unknowns.unifier.unify(self.signature, known, term),
            None => self.signature.alpha_equal(known, term),
        }
    }

    fn bind(&mut self, slot: Slot, sort: SortId, term: &Term) -> bool {
        self.slots[slot] = match &mut self.unknowns {
            // Each part that a written type leaves out is a type to be found.
            Some(unknowns) if term.is_open() && self.signature.may_be(Kind::UNKNOWN, sort) => {
                unknowns.in_place_of_blanks(self.signature, term)
            }
            _ => term.clone(),
        };
        self.check(self.signature.is(term, sort), Misfit::Sort(sort))
    }

    /// Gives the pattern's metavariables their values, if the term matches it.
    pub fn matches(&mut self, pattern: &Pattern, term: &Term) -> bool {
        let known;
        let term = match &self.unknowns {
            Some(_) if term.kind() == Kind::BLANK => return true,
            Some(unknowns) if term.kind() == Kind::UNKNOWN => {
                known = unknowns.unifier.head(term).clone();
                &known
            }
            _ => term,
        };
        match pattern {
            // The machine leaves old values in its slots, so only unification may ask whether one is set.
            Pattern::Bind(slot, sort) if self.unknowns.is_none() => self.bind(*slot, *sort, term),
            Pattern::Bind(slot, sort) | Pattern::Same(slot, sort) => {
                let earlier = self.slot(*slot).clone();
                if !earlier.is_set() {
                    return self.bind(*slot, *sort, term);
                }
                let is_equal = self.equal(&earlier, term);
                self.check(is_equal, Misfit::Differs(*slot))
            }
            Pattern::Any => true,
            Pattern::Segments(segments) => self.matches_segments(segments, term),
            Pattern::Split(split) => self.matches_split(split, term),
            Pattern::Wholly(sort) => {
                self.check(self.signature.is_wholly(term, *sort), Misfit::Sort(*sort))
            }
            Pattern::Keep(slot, inner) => {
                self.slots[*slot] = term.clone();
                self.matches(inner, term)
            }
            Pattern::Constant(constant) => self.equal(constant, term),
            Pattern::Equal(expr) => self
                .eval(expr)
                .is_some_and(|value| self.equal(&value, term)),
            Pattern::Node(kind, kids) => match &mut self.unknowns {
                Some(unknowns)
                    if term.kind() == Kind::UNKNOWN
                        || (unknowns.unifier.is_gathering()
                            && term.kind() != *kind
                            && self.signature.is_type(*kind)) =>
                {
                    let fresh = kids.iter().map(|_| unknowns.fresh()).collect();
                    let node = self.signature.build(*kind, fresh, Origin::default());
                    unknowns.unifier.unify(self.signature, &node, term)
                        && self.matches(pattern, &node)
                }
                _ => {
                    let mut pairs = kids.iter().zip(term.kids()).enumerate();
                    term.kind() == *kind
                        && pairs.all(|(index, (pattern, kid))| {
                            self.matches_part(index, pattern, Some(kid))
                        })
                }
            },
            Pattern::List(items) => term.as_seq().is_some_and(|list| {
                let mut items = items.iter().enumerate();
                list.len() == items.len()
                    && items
                        .all(|(index, pattern)| self.matches_part(index, pattern, list.get(index)))
            }),
            Pattern::Cons(_) => term.as_seq().is_some_and(|list| {
                let mut rest = pattern;
                let mut index = 0;
                while let Pattern::Cons(parts) = rest {
                    if !self.matches_part(index, &parts[0], list.get(index)) {
                        return false;
                    }
                    rest = &parts[1];
                    index += 1;
                }
                let fits = list
                    .skip(index)
                    .is_some_and(|tail| self.matches(rest, &Term::seq(tail)));
                // The tail counts its elements from its own start.
                if let (false, Some(element)) = (
                    fits,
                    self.failure
                        .as_mut()
                        .and_then(|failure| failure.path.last_mut()),
                ) {
                    *element += index;
                }
                fits
            }),
        }
    }
}
