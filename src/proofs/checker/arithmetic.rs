//! Finds contradictions among comparisons of integers, by Fourier–Motzkin elimination. A product of unknowns, a
//! quotient or a length counts as an unknown of its own. It may miss a contradiction, but never invents one.

use dashu_int::IBig;

use crate::grammar::Comparison;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema};
use crate::term::Arithmetic;

/// Elimination can square the number of inequalities, and each `≠` doubles the work. Past these it gives up.
const MOST_INEQUALITIES: usize = 200;
const MOST_DISEQUATIONS: usize = 8;

/// A sum of multiples of unknowns, and a constant.
#[derive(Clone, Default)]
struct Sum {
    terms: Vec<(Schema, IBig)>,
    constant: IBig,
}

impl Sum {
    fn of(term: &Schema) -> Sum {
        let unknown = || Sum {
            terms: vec![(term.clone(), IBig::ONE)],
            constant: IBig::ZERO,
        };
        match term {
            Schema::Numeral(value) => Sum::default().plus_constant(value),
            Schema::Node(Head::Function(Function::Arithmetic(operation)), kids) => {
                let (left, right) = (Sum::of(&kids[0]), Sum::of(&kids[1]));
                match operation {
                    Arithmetic::Add => left.plus(&IBig::ONE, &right),
                    Arithmetic::Subtract => left.plus(&IBig::NEG_ONE, &right),
                    Arithmetic::Multiply if left.terms.is_empty() => right.times(&left.constant),
                    Arithmetic::Multiply if right.terms.is_empty() => left.times(&right.constant),
                    _ => unknown(),
                }
            }
            _ => unknown(),
        }
    }

    fn plus_constant(mut self, constant: &IBig) -> Sum {
        self.constant += constant;
        self
    }

    fn plus(mut self, factor: &IBig, other: &Sum) -> Sum {
        for (unknown, coefficient) in &other.terms {
            match self.terms.iter_mut().find(|(known, _)| known == unknown) {
                Some((_, sum)) => *sum += factor * coefficient,
                None => self.terms.push((unknown.clone(), factor * coefficient)),
            }
        }
        self.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        self.plus_constant(&(factor * &other.constant))
    }

    fn times(&self, factor: &IBig) -> Sum {
        Sum::default().plus(factor, self)
    }

    fn negated(&self) -> Sum {
        self.times(&IBig::NEG_ONE)
    }

    /// Among the integers, `s < 0` is `s + 1 ≤ 0`.
    fn strict(&self) -> Sum {
        self.clone().plus_constant(&IBig::ONE)
    }

    fn coefficient(&self, unknown: &Schema) -> IBig {
        let found = self.terms.iter().find(|(known, _)| known == unknown);
        found.map_or(IBig::ZERO, |(_, coefficient)| coefficient.clone())
    }
}

/// Whether the sums cannot all be at most zero.
fn are_infeasible(mut sums: Vec<Sum>) -> bool {
    while sums.len() <= MOST_INEQUALITIES {
        if sums
            .iter()
            .any(|sum| sum.terms.is_empty() && sum.constant > IBig::ZERO)
        {
            return true;
        }
        let Some((unknown, _)) = sums.iter().find_map(|sum| sum.terms.first()).cloned() else {
            return false;
        };
        let (bounds, mut rest): (Vec<Sum>, Vec<Sum>) = sums
            .into_iter()
            .partition(|sum| !sum.coefficient(&unknown).is_zero());
        let (upper, lower): (Vec<Sum>, Vec<Sum>) = bounds
            .into_iter()
            .partition(|sum| sum.coefficient(&unknown) > IBig::ZERO);
        for above in &upper {
            for below in &lower {
                let scaled = above.times(&-below.coefficient(&unknown));
                rest.push(scaled.plus(&above.coefficient(&unknown), below));
            }
        }
        sums = rest;
    }
    false
}

/// The same, where each sum of `nonzero` is either below zero or above it.
fn are_infeasible_with(sums: Vec<Sum>, nonzero: &[Sum]) -> bool {
    let Some((first, others)) = nonzero.split_first() else {
        return are_infeasible(sums);
    };
    [first.strict(), first.negated().strict()]
        .into_iter()
        .all(|side| are_infeasible_with([&sums[..], &[side]].concat(), others))
}

/// The left side of a comparison of integers, less the right.
fn difference(atom: &Atom) -> Option<Sum> {
    let integer = |term: &Schema| match term.class() {
        Class::Integer => Some(Sum::of(term)),
        _ => term.leaf(Class::Integer).map(Sum::of),
    };
    match &atom.arguments[..] {
        [left, right] => Some(integer(left)?.plus(&IBig::NEG_ONE, &integer(right)?)),
        _ => None,
    }
}

pub fn contradict(hypotheses: &[Atom]) -> bool {
    let mut sums = Vec::new();
    let mut nonzero = Vec::new();
    for atom in hypotheses {
        let Some(sum) = difference(atom) else {
            continue;
        };
        match atom.predicate {
            Predicate::Equal | Predicate::Computes => sums.extend([sum.negated(), sum]),
            Predicate::Unequal => nonzero.push(sum),
            Predicate::Compare(Comparison::Less) => sums.push(sum.strict()),
            Predicate::Compare(Comparison::AtMost) => sums.push(sum),
            Predicate::Compare(Comparison::Greater) => sums.push(sum.negated().strict()),
            Predicate::Compare(Comparison::AtLeast) => sums.push(sum.negated()),
            _ => {}
        }
    }
    nonzero.truncate(MOST_DISEQUATIONS);
    are_infeasible_with(sums, &nonzero)
}
