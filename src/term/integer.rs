//! Unbounded integers. One that fits the term's word always lives there, so each has one representation.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Body, KIND_BITS, Kind, Measure, Origin, Term};
use crate::base::{Limit, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Rounds toward zero.
    Divide,
    /// Has the sign of the dividend.
    Remainder,
}

#[inline]
fn fits_word(value: i64) -> bool {
    value << KIND_BITS >> KIND_BITS == value
}

fn too_long(big: &IBig) -> bool {
    // log2(10) lies between 3.3219 and 3.3220, so only a narrow band needs the exact power.
    let bits = big.bit_len();
    bits > limits::DIGITS / 10_000 * 33_219
        && (bits > limits::DIGITS / 10_000 * 33_220
            || big.unsigned_abs() >= UBig::from(10u8).pow(limits::DIGITS))
}

impl Term {
    #[inline]
    pub fn int(value: i64) -> Term {
        if fits_word(value) {
            Term::leaf(Kind::INT, value as u64)
        } else {
            Term::big(value.into())
        }
    }

    #[cold]
    fn big(big: IBig) -> Term {
        match i64::try_from(&big) {
            Ok(value) if fits_word(value) => Term::leaf(Kind::INT, value as u64),
            _ => Term::leaf(Kind::BIG_INT, 0).with_body(
                Body::Big(big),
                Measure::default(),
                Origin::default(),
            ),
        }
    }

    /// Reads decimal digits with an optional sign.
    pub fn parse_int(text: &str) -> Result<Option<Term>, Limit> {
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(None);
        }
        if digits.trim_start_matches('0').len() > limits::DIGITS {
            return Err(Limit::Digits);
        }
        Ok(text
            .parse()
            .ok()
            .map(Term::int)
            .or_else(|| text.parse().ok().map(Term::big)))
    }

    #[inline]
    pub fn as_small_int(&self) -> Option<i64> {
        (self.kind() == Kind::INT).then_some(self.word as i64 >> KIND_BITS)
    }

    #[inline]
    pub fn as_index(&self) -> Option<usize> {
        self.as_small_int()?.try_into().ok()
    }

    pub fn is_int(&self) -> bool {
        matches!(self.kind(), Kind::INT | Kind::BIG_INT)
    }

    pub fn as_int(&self) -> Option<Cow<'_, IBig>> {
        match self.body() {
            Some(Body::Big(big)) => Some(Cow::Borrowed(big)),
            _ => self.as_small_int().map(|value| Cow::Owned(value.into())),
        }
    }

    #[inline]
    pub fn compare_ints(&self, other: &Term) -> Option<Ordering> {
        match (self.as_small_int(), other.as_small_int()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => Some(self.as_int()?.cmp(&other.as_int()?)),
        }
    }
}

impl Term {
    /// For an integer too long to write out quickly: how many digits it has, and the first and last `kept`.
    pub fn ends_of_long_int(&self, kept: usize) -> Option<(usize, String, String)> {
        let Some(Body::Big(big)) = self.body() else {
            return None;
        };
        let size = big.unsigned_abs();
        let ten = UBig::from(10u8);
        let shift = size.bit_len().checked_sub(2 * PRECISION)? + PRECISION;
        let (power, exponent) = rough_power_of_two(shift);
        let rough = ((&size >> shift) * power).to_string();
        // The estimate is a little low, which shows in the first digits only if a run of nines follows them.
        let (leading, dropped) = if rough[kept..2 * kept].bytes().all(|digit| digit == b'9') {
            (
                (&size / ten.pow(exponent + rough.len() - 2 * kept)).to_string(),
                exponent + rough.len() - 2 * kept,
            )
        } else {
            (rough, exponent)
        };
        let first = format!("{}{leading}", if *big < IBig::ZERO { "-" } else { "" });
        Some((
            leading.len() + dropped,
            first[..kept].to_owned(),
            format!("{:0>kept$}", (size % ten.pow(kept)).to_string()),
        ))
    }
}

/// In bits.
const PRECISION: usize = 256;

/// `(m, e)` with m × 10ᵉ just below 2ⁿ.
fn rough_power_of_two(n: usize) -> (UBig, usize) {
    if n <= PRECISION {
        return (UBig::ONE << n, 0);
    }
    let (root, exponent) = rough_power_of_two(n / 2);
    let square = root.sqr() << (n % 2);
    let dropped = square.bit_len().saturating_sub(PRECISION) * 3 / 10;
    (
        square / UBig::from(10u8).pow(dropped),
        2 * exponent + dropped,
    )
}

impl Arithmetic {
    /// The result when it and both operands are small.
    #[inline]
    pub fn apply_small(self, left: &Term, right: &Term) -> Option<Term> {
        let a = left.as_small_int()?;
        let b = right.as_small_int()?;
        let result = match self {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a.checked_mul(b)?,
            Arithmetic::Divide => a.checked_div(b)?,
            Arithmetic::Remainder => a.checked_rem(b)?,
        };
        fits_word(result).then(|| Term::leaf(Kind::INT, result as u64))
    }

    /// `None` where it is undefined: on a zero divisor, or on operands that are no integers.
    pub fn apply(self, left: &Term, right: &Term) -> Result<Option<Term>, Limit> {
        if let Some(result) = self.apply_small(left, right) {
            return Ok(Some(result));
        }
        let (Some(a), Some(b)) = (left.as_int(), right.as_int()) else {
            return Ok(None);
        };
        let a = a.as_ref();
        let b = b.as_ref();
        let result = match self {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide | Arithmetic::Remainder if b.is_zero() => return Ok(None),
            Arithmetic::Divide => a / b,
            Arithmetic::Remainder => a % b,
        };
        if too_long(&result) {
            Err(Limit::Digits)
        } else {
            Ok(Some(Term::big(result)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_i128_around_the_word_boundary() {
        let edges = [
            0,
            1,
            -1,
            7,
            -2,
            (1 << 47) - 1,
            1 << 47,
            -(1 << 47),
            i64::MAX,
            i64::MIN,
        ];
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
            let x = i128::from(a);
            let y = i128::from(b);
            for (operation, expected) in [
                (Arithmetic::Add, Some(x + y)),
                (Arithmetic::Subtract, Some(x - y)),
                (Arithmetic::Multiply, Some(x * y)),
                (Arithmetic::Divide, x.checked_div(y)),
                (Arithmetic::Remainder, x.checked_rem(y)),
            ] {
                let expected = expected.map(|value| Term::big(value.into()));
                assert_eq!(
                    operation.apply(&Term::int(a), &Term::int(b)),
                    Ok(expected),
                    "{a} {b}"
                );
            }
        }
    }

    #[test]
    fn the_ends_of_a_long_integer_are_those_of_its_text() {
        for (base, exponent) in [3, 7, 10, -10, -11]
            .into_iter()
            .flat_map(|base| [331, 1000, 20_001].map(|exponent| (base, exponent)))
        {
            for big in [-1, 0, 1].map(|near| IBig::from(base).pow(exponent) + IBig::from(near)) {
                let text = big.to_string();
                let ends = (
                    text.trim_start_matches('-').len(),
                    text[..16].to_owned(),
                    text[text.len() - 16..].to_owned(),
                );
                assert_eq!(
                    Term::big(big).ends_of_long_int(16),
                    Some(ends),
                    "{base} {exponent}"
                );
            }
        }
    }

    #[test]
    fn the_digit_limit_is_exact() {
        let first_too_long = IBig::from(10).pow(limits::DIGITS);
        assert!(too_long(&first_too_long));
        assert!(!too_long(&(first_too_long - 1)));
    }
}
