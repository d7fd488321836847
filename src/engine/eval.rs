//! Matches patterns, builds terms and tests side conditions, for the solver and the machine alike.

use std::cmp::Ordering;

use crate::base::{Limit, limits};
use crate::grammar::{Builtin, Comparison};
use crate::language::clause::{Condition, Expr, Pattern, Slot, Test};
use crate::term::{Kids, Origin, Seq, Signature, Symbol, Term};

/// Slots from here on are the kids of the term in focus, which the machine reads where they lie.
pub const FIRST_KID: Slot = 1 << 20;

pub struct Env<'a> {
    signature: &'a Signature,
    pub slots: &'a mut [Term],
    pub kids: &'a [&'a Term],
    /// Given to each term that is built.
    pub origin: Origin,
    /// Set when something was undefined because it would have passed a limit.
    pub limit: Option<Limit>,
    /// The locations that were substituted, each with the name that it replaced.
    pub bound_cells: Vec<(Term, Symbol)>,
}

impl<'a> Env<'a> {
    #[inline]
    pub fn new(signature: &'a Signature, slots: &'a mut [Term]) -> Self {
        Env { signature, slots, kids: &[], origin: Origin::default(), limit: None, bound_cells: vec![] }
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
    fn with_both<R>(&mut self, a: &Expr, b: &Expr, use_both: impl FnOnce(&Term, &Term) -> R) -> Option<R> {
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
            Expr::Node(kind, exprs) => {
                let mut kids = Kids::new();
                for expr in exprs {
                    kids.push(self.eval(expr)?);
                }
                Some(self.signature.build(*kind, kids, self.origin))
            }
            Expr::Arithmetic(operation, operands) => {
                let [a, b] = &**operands;
                if let Some(small) = self.with_both(a, b, |a, b| operation.apply_small(a, b))? {
                    return Some(small);
                }
                let result = self.with_both(a, b, |a, b| operation.apply(a, b))?;
                self.within_limits(result)?
            }
            Expr::Lookup(operands, sort) => {
                let found = self.with_both(&operands[0], &operands[1], |collection, key| {
                    collection.get(key).cloned()
                })??;
                sort.is_none_or(|sort| self.signature.is_wholly(&found, sort)).then_some(found)
            }
            Expr::Truth(test, booleans) => Some(booleans[usize::from(self.test(test)?)].clone()),
            _ => self.compute_rest(expr),
        }
    }

    #[inline(never)]
    fn compute_rest(&mut self, expr: &Expr) -> Option<Term> {
        match expr {
            Expr::Substitute(operands) => {
                let [value, name, body] = &**operands;
                let (name, signature) = (self.eval(name)?.as_name()?, self.signature);
                let value = self.eval(value)?;
                let result = signature.substitute(&value, name, &self.eval(body)?);
                if value.as_location().is_some() {
                    self.bound_cells.push((value, name));
                }
                Some(result)
            }
            Expr::Update(operands) => {
                let (mut collection, key, value) =
                    (self.eval(&operands[0])?, self.eval(&operands[1])?, self.eval(&operands[2])?);
                self.within_limits(collection.set(&key, value))?.then_some(collection)
            }
            Expr::Snoc(operands) => {
                let (mut list, item) = (self.eval(&operands[0])?, self.eval(&operands[1])?);
                self.within_limits(list.push(item))?.then_some(list)
            }
            Expr::Cons(operands) => {
                let (item, mut list) = (self.eval(&operands[0])?, self.eval(&operands[1])?.as_seq()?.clone());
                let most = if item.depth() > 0 { limits::STACKED_TERMS } else { limits::CELLS };
                self.within_limits(if list.len() < most { Ok(()) } else { Err(Limit::Sequence(most)) })?;
                list.push_front(item);
                Some(Term::seq(list))
            }
            Expr::Join(operands) => {
                let (first, second) = (self.eval(&operands[0])?, self.eval(&operands[1])?);
                let (first, second) = (first.as_seq()?, second.as_seq()?);
                self.within_limits(Seq::check_length(first.len() + second.len()))?;
                Some(Term::seq(first.join(second)))
            }
            Expr::List(items) => {
                items.iter().map(|item| self.eval(item)).collect::<Option<Seq>>().map(Term::seq)
            }
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            _ => self.eval(expr),
        }
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[Expr]) -> Option<Term> {
        let first = self.eval(&arguments[0])?;
        match builtin {
            Builtin::Length => {
                Some(Term::int(first.as_seq().map(Seq::len).or(first.as_map().map(|map| map.len()))? as i64))
            }
            Builtin::Drop => self.eval(&arguments[1])?.as_seq()?.skip(first.as_index()?).map(Term::seq),
            Builtin::Copies => {
                first.compare_ints(&Term::int(0)).filter(|order| order.is_ge())?;
                let count = first.as_index().unwrap_or(usize::MAX);
                self.within_limits(Seq::check_length(count).map_err(|_| Limit::Cells))?;
                Some(Term::seq(std::iter::repeat_n(self.eval(&arguments[1])?, count).collect()))
            }
        }
    }

    #[inline]
    pub fn test(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::Compare(comparison, a, b) => self.with_both(a, b, |a, b| compare(*comparison, a, b))?,
            Test::InDomain { key, collection } => {
                self.with_both(collection, key, |own, key| own.get(key).is_some())
            }
            _ => self.test_connective(test),
        }
    }

    fn test_connective(&mut self, test: &Test) -> Option<bool> {
        match test {
            Test::And(both) => Some(self.test(&both[0])? && self.test(&both[1])?),
            Test::Or(both) => Some(self.test(&both[0])? || self.test(&both[1])?),
            Test::Not(inner) => Some(!self.test(inner)?),
            _ => self.test(test),
        }
    }

    #[inline]
    pub fn holds(&mut self, condition: &Condition) -> bool {
        match condition {
            Condition::Holds(test) => self.test(test) == Some(true),
            Condition::Match(expr, Pattern::Bind(slot, sort)) => match self.eval(expr) {
                Some(term) if self.signature.is(&term, *sort) => {
                    self.slots[*slot] = term;
                    true
                }
                _ => false,
            },
            Condition::Match(expr, pattern) => {
                self.eval(expr).is_some_and(|term| self.matches(pattern, &term))
            }
            Condition::Fresh(slot, store) => {
                let free = self.eval(store).and_then(|store| Some(store.as_map()?.lowest_free_location()));
                free.map(|number| self.slots[*slot] = Term::location(number)).is_some()
            }
        }
    }

    pub fn matches(&mut self, pattern: &Pattern, term: &Term) -> bool {
        let mut keep = |slot: Slot| {
            self.slots[slot] = term.clone();
            true
        };
        match pattern {
            Pattern::Bind(slot, sort) => self.signature.is(term, *sort) && keep(*slot),
            Pattern::Wholly(sort) => self.signature.is_wholly(term, *sort),
            Pattern::Keep(slot, inner) => keep(*slot) && self.matches(inner, term),
            Pattern::Same(slot) => self.slot(*slot) == term,
            Pattern::Constant(constant) => constant == term,
            Pattern::Node(kind, kids) => {
                term.kind() == *kind
                    && kids.iter().zip(term.kids()).all(|(pattern, kid)| self.matches(pattern, kid))
            }
            Pattern::List(items) => {
                term.as_seq().is_some_and(|seq| seq.len() == items.len())
                    && items.iter().zip(term.items()).all(|(pattern, item)| self.matches(pattern, item))
            }
            Pattern::Cons(parts) => term.as_seq().is_some_and(|seq| {
                seq.get(0).is_some_and(|head| self.matches(&parts[0], head))
                    && seq.skip(1).is_some_and(|tail| self.matches(&parts[1], &Term::seq(tail)))
            }),
            Pattern::Equal(expr) => self.eval(expr).is_some_and(|value| value == *term),
        }
    }
}

/// Whether two integers in this order compare so.
#[inline]
pub fn orders(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    }
}

fn compare(comparison: Comparison, a: &Term, b: &Term) -> Option<bool> {
    match comparison {
        Comparison::Equal | Comparison::Unequal => Some((a == b) == (comparison == Comparison::Equal)),
        _ => Some(orders(comparison, a.compare_ints(b)?)),
    }
}
