//! The shapes of rule that nearly every language has, which the machine applies with no interpreting.
//! A shortcut that meets anything unusual, such as a large integer, leaves the step to the whole plan.

use super::eval::FIRST_KID;
use super::plan::{Edit, Plans, Reduction};
use crate::grammar::Comparison;
use crate::language::clause::{Condition, Expr, Pattern, Test};
use crate::term::{Arithmetic, SortId, Term};

/// Each `u8` is a kid of the subject, and each `part` a part of the state.
pub enum Shortcut {
    None,
    /// Go into this kid. `same_hole` are the plans that do too.
    Descend {
        hole: u8,
        same_hole: Plans,
        stable: bool,
    },
    Kid(u8),
    Constant(Term),
    Arithmetic(Arithmetic, u8, u8),
    /// The result if the comparison fails, then if it holds. With none, the rule does not apply.
    Compare {
        comparison: Comparison,
        left: u8,
        right: u8,
        results: [Option<Term>; 2],
    },
    Fetch {
        part: usize,
        key: u8,
        sort: SortId,
    },
    Overwrite {
        part: usize,
        key: u8,
        value: u8,
        result: Term,
    },
}

fn kid(expr: &Expr) -> Option<u8> {
    if let Expr::Var(slot) = expr { slot.checked_sub(FIRST_KID)?.try_into().ok() } else { None }
}

/// The part and the key of `σ(l)`.
fn cell(collection: &Expr, key: &Expr, parts: usize) -> Option<(usize, u8)> {
    if let Expr::Var(part) = *collection {
        (1..parts).contains(&part).then_some((part, kid(key)?))
    } else {
        None
    }
}

impl Shortcut {
    /// For a reduction in a configuration of so many `parts`.
    pub fn of(conditions: &[Condition], reduction: &Reduction, parts: usize) -> Option<Shortcut> {
        // Reading or overwriting a cell tests by itself that the cell is there.
        let (tested, conditions) = match conditions {
            [Condition::Holds(Test::InDomain { key, collection }), rest @ ..] => {
                (Some(cell(collection, key, parts)?), rest)
            }
            _ => (None, conditions),
        };
        let covers = |own: (usize, u8)| tested.is_none_or(|tested| tested == own).then_some(own);
        // `n = n1 + n2` above the bar and `n` below it is `n1 + n2` below it.
        let (conditions, result, sort) = match (conditions, &reduction.term) {
            ([rest @ .., Condition::Match(value, Pattern::Bind(slot, sort))], Expr::Var(used))
                if slot == used =>
            {
                (rest, value, Some(*sort))
            }
            (_, result) => (conditions, result, None),
        };
        reduction.replaced.is_empty().then_some(())?;
        Some(match (conditions, result, &reduction.in_place) {
            ([], Expr::Constant(result), Some((part, Edit::Set(key, value)))) if sort.is_none() => {
                let (part, key) = covers((*part, kid(key)?))?;
                Shortcut::Overwrite { part, key, value: kid(value)?, result: result.clone() }
            }
            (_, _, Some(_)) => return None,
            ([], Expr::Lookup(operands, due), _) => {
                let (part, key) = covers(cell(&operands[0], &operands[1], parts)?)?;
                Shortcut::Fetch { part, key, sort: sort.or(*due)? }
            }
            _ if tested.is_some() => return None,
            ([], Expr::Arithmetic(operation, operands), _) => {
                Shortcut::Arithmetic(*operation, kid(&operands[0])?, kid(&operands[1])?)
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
}

fn compare(test: &Test, results: [Option<Term>; 2]) -> Option<Shortcut> {
    let Test::Compare(comparison, left, right) = test else { return None };
    Some(Shortcut::Compare { comparison: *comparison, left: kid(left)?, right: kid(right)?, results })
}
