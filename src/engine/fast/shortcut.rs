//! The shapes of rule that nearly every language has, which the machine applies with no interpreting.
//! A shortcut that meets anything unusual, such as a large integer, leaves the step to the whole plan.

use super::plan::{Edit, Plans, Reduction, SUBJECT};
use super::reduce::State;
use crate::engine::solver::FIRST_KID;
use crate::grammar::Comparison;
use crate::language::clause::{Condition, Expr, Pattern, Test};
use crate::term::{Arithmetic, SortId, Term};

/// An operand, of type `At`, is a kid of the subject. Each `part` is a part of the state.
pub enum Shortcut<At = u8> {
    None,
    /// Go into this kid. `same_hole` are the plans that do too.
    Descend {
        hole: u8,
        same_hole: Plans,
        stable: bool,
    },
    Kid(At),
    Constant(Term),
    Arithmetic(Arithmetic, At, At),
    /// The result if the comparison fails, then if it holds. With none, the rule does not apply.
    Compare {
        comparison: Comparison,
        left: At,
        right: At,
        results: [Option<Term>; 2],
    },
    Fetch {
        part: usize,
        /// `None` for the subject itself.
        key: Option<At>,
        sort: SortId,
    },
    Overwrite {
        part: usize,
        key: At,
        value: At,
        result: Term,
    },
}

pub enum Quick {
    Gives(Term),
    Fails,
    /// Only the whole plan can tell.
    Unsure,
}

fn kid(expr: &Expr) -> Option<u8> {
    if let Expr::Var(slot) = expr {
        slot.checked_sub(FIRST_KID)?.try_into().ok()
    } else {
        None
    }
}

/// The part and the key of `σ(l)`.
fn cell(collection: &Expr, key: &Expr, parts: usize) -> Option<(usize, Option<u8>)> {
    let Expr::Var(part) = *collection else {
        return None;
    };
    let key = if *key == Expr::Var(SUBJECT) {
        None
    } else {
        Some(kid(key)?)
    };
    (1..parts).contains(&part).then_some((part, key))
}

impl Shortcut {
    /// For a reduction in a configuration of so many `parts`.
    pub fn of(conditions: &[Condition], reduction: &Reduction, parts: usize) -> Option<Shortcut> {
        // Reading or overwriting a cell tests by itself that the cell is there.
        let (tested, conditions) = match conditions {
            [
                Condition::Holds(Test::InDomain { key, collection }),
                rest @ ..,
            ] => (Some(cell(collection, key, parts)?), rest),
            _ => (None, conditions),
        };
        let covers =
            |cell: (usize, Option<u8>)| tested.is_none_or(|tested| tested == cell).then_some(cell);
        // `n = n1 + n2` above the bar and `n` below it is `n1 + n2` below it.
        let (conditions, result, sort) = match (conditions, &reduction.term) {
            (
                [
                    rest @ ..,
                    Condition::Match(value, Pattern::Bind(slot, sort)),
                ],
                Expr::Var(used),
            ) if slot == used => (rest, value, Some(*sort)),
            (_, result) => (conditions, result, None),
        };
        if !reduction.replaced.is_empty() {
            return None;
        }
        Some(match (conditions, result, &reduction.in_place) {
            ([], Expr::Constant(result), Some((part, Edit::Set(key, value)))) if sort.is_none() => {
                let (part, key) = covers((*part, kid(key)))?;
                Shortcut::Overwrite {
                    part,
                    key: key?,
                    value: kid(value)?,
                    result: result.clone(),
                }
            }
            (_, _, Some(_)) => return None,
            ([], Expr::Lookup(operands, due), _) => {
                let (part, key) = covers(cell(&operands[0], &operands[1], parts)?)?;
                Shortcut::Fetch {
                    part,
                    key,
                    sort: sort.or(*due)?,
                }
            }
            _ if tested.is_some() => return None,
            ([], Expr::Arithmetic(operation, operands), _) => {
                Shortcut::Arithmetic(*operation, kid(&operands[0])?, kid(&operands[1])?)
            }
            // A zero divisor is unusual, and so goes to the whole plan.
            (
                [
                    Condition::Holds(Test::Compare(
                        Comparison::Unequal,
                        divisor,
                        Expr::Constant(zero),
                    )),
                ],
                Expr::Arithmetic(
                    operation @ (Arithmetic::Divide | Arithmetic::Remainder),
                    operands,
                ),
                _,
            ) if *divisor == operands[1] && zero.as_small_int() == Some(0) => {
                Shortcut::Arithmetic(*operation, kid(&operands[0])?, kid(divisor)?)
            }
            ([], Expr::Truth(test, booleans), _) => compare(test, (**booleans).clone().map(Some))?,
            _ if sort.is_some() => return None,
            ([Condition::Holds(test)], Expr::Constant(result), _) => {
                compare(test, [None, Some(result.clone())])?
            }
            ([], Expr::Constant(result), _) => Shortcut::Constant(result.clone()),
            ([], result, _) => Shortcut::Kid(kid(result)?),
            _ => return None,
        })
    }

    /// The same with each operand where `place` says that it lies. A congruence is left out.
    pub fn placed<At>(&self, place: impl Fn(u8) -> At) -> Shortcut<At> {
        match self {
            Shortcut::None | Shortcut::Descend { .. } => Shortcut::None,
            Shortcut::Kid(index) => Shortcut::Kid(place(*index)),
            Shortcut::Constant(result) => Shortcut::Constant(result.clone()),
            Shortcut::Arithmetic(operation, a, b) => {
                Shortcut::Arithmetic(*operation, place(*a), place(*b))
            }
            &Shortcut::Compare {
                comparison,
                left,
                right,
                ref results,
            } => Shortcut::Compare {
                comparison,
                left: place(left),
                right: place(right),
                results: results.clone(),
            },
            &Shortcut::Fetch { part, key, sort } => Shortcut::Fetch {
                part,
                key: key.map(place),
                sort,
            },
            &Shortcut::Overwrite {
                part,
                key,
                value,
                ref result,
            } => Shortcut::Overwrite {
                part,
                key: place(key),
                value: place(value),
                result: result.clone(),
            },
        }
    }
}

impl<At: Copy> Shortcut<At> {
    pub fn may_change_state(&self) -> bool {
        matches!(self, Shortcut::None | Shortcut::Overwrite { .. })
    }

    #[inline(always)]
    pub fn apply<'t>(
        &self,
        subject: &'t Term,
        kid: impl Fn(At) -> &'t Term,
        state: &mut State,
    ) -> Quick {
        let result = match self {
            Shortcut::Kid(index) => Some(kid(*index).clone()),
            Shortcut::Constant(result) => Some(result.clone()),
            Shortcut::Arithmetic(operation, a, b) => operation.apply_small(kid(*a), kid(*b)),
            Shortcut::Compare {
                comparison,
                left,
                right,
                results,
            } => match (kid(*left).as_small_int(), kid(*right).as_small_int()) {
                (Some(a), Some(b)) => match &results[usize::from(comparison.holds(a.cmp(&b)))] {
                    None => return Quick::Fails,
                    result => result.clone(),
                },
                _ => None,
            },
            Shortcut::Fetch { part, key, sort } => {
                let held = state.slots[*part].get(key.map_or(subject, kid));
                held.filter(|held| held.depth() == 0 && state.signature.is(held, *sort))
                    .cloned()
            }
            Shortcut::Overwrite {
                part,
                key,
                value,
                result,
            } => state.slots[*part]
                .overwrite_leaf(kid(*key), kid(*value))
                .then(|| result.clone()),
            Shortcut::None | Shortcut::Descend { .. } => None,
        };
        result.map_or(Quick::Unsure, Quick::Gives)
    }
}

fn compare(test: &Test, results: [Option<Term>; 2]) -> Option<Shortcut> {
    let Test::Compare(comparison, left, right) = test else {
        return None;
    };
    Some(Shortcut::Compare {
        comparison: *comparison,
        left: kid(left)?,
        right: kid(right)?,
        results,
    })
}
