//! The side conditions that a student writes above a bar. They need not be written, but one that is must be true.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use crate::base::Source;
use crate::language::{Language, Statement};
use crate::term::Term;

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Number(i128),
    Truth(bool),
}

fn apply(operator: &str, left: Option<Value>, right: Option<Value>) -> Option<Value> {
    use Value::{Number, Truth};
    Some(match (operator, left?, right?) {
        ("+", Number(a), Number(b)) => Number(a.checked_add(b)?),
        ("-", Number(a), Number(b)) => Number(a.checked_sub(b)?),
        ("*" | "×", Number(a), Number(b)) => Number(a.checked_mul(b)?),
        ("/", Number(a), Number(b)) => Number(a.checked_div(b)?),
        ("%", Number(a), Number(b)) => Number(a.checked_rem(b)?),
        ("<", Number(a), Number(b)) => Truth(a < b),
        (">", Number(a), Number(b)) => Truth(a > b),
        ("<=" | "≤", Number(a), Number(b)) => Truth(a <= b),
        (">=" | "≥", Number(a), Number(b)) => Truth(a >= b),
        ("=", a @ Number(_), b @ Number(_)) | ("=", a @ Truth(_), b @ Truth(_)) => Truth(a == b),
        ("<>" | "≠", a, b) => Truth(a != b),
        _ => return None,
    })
}

/// Plain arithmetic, which is the same in every language.
fn arithmetic<'a>() -> impl Parser<'a, &'a str, Option<Value>> {
    recursive(|expression| {
        let number = text::digits(10)
            .to_slice()
            .map(|digits: &str| digits.parse().ok().map(Value::Number));
        let truth = choice((
            just("true").or(just("True")).to(true),
            just("false").or(just("False")).to(false),
        ));
        let atom = choice((
            number,
            truth.map(|truth| Some(Value::Truth(truth))),
            expression.delimited_by(just('('), just(')')),
        ))
        .padded();
        let level = |power, operators: &'static [&'static str]| {
            let operator = choice(
                operators
                    .iter()
                    .map(|&operator| just(operator))
                    .collect::<Vec<_>>(),
            );
            infix(left(power), operator, |a, operator, b, _| {
                apply(operator, a, b)
            })
        };
        atom.pratt((
            prefix(4, just('-').padded(), |_, operand, _| {
                apply("-", Some(Value::Number(0)), operand)
            }),
            level(3, &["*", "×", "/", "%"]),
            level(2, &["+", "-"]),
            level(1, &["<=", ">=", "<>", "≤", "≥", "≠", "<", ">", "="]),
        ))
    })
}

/// Whether the condition is plainly false: a sum that is wrong, or a lookup that the conclusion's maps deny.
pub fn is_false(language: &Language, text: &str, conclusion: &Statement) -> bool {
    if text.len() < 200
        && let Some(Some(Value::Truth(truth))) = arithmetic().parse(text).into_output()
    {
        return !truth;
    }
    lookup(language, text, conclusion) == Some(false)
}

/// `σ(l) = v` or `Γ(x) = T`.
fn lookup(language: &Language, text: &str, conclusion: &Statement) -> Option<bool> {
    let grammar = &language.grammar;
    let (call, written) = text.split_once('=')?;
    let (name, key) = call.trim().strip_suffix(')')?.split_once('(')?;
    let (sort, _) = grammar.metavariable(name)?;
    let place = language
        .judgment(conclusion.judgment)
        .inputs
        .iter()
        .position(|&own| own == sort)?;
    let read = |text, want| language.parse_term(&Source::new("", text), want).ok();
    let mut key = read(key, Default::default())?;
    if let Some(keys) = grammar.name_keys(sort) {
        key = grammar.in_namespace_of(keys, key);
    }
    let written: Term = read(written, grammar.want(grammar.element_sort(sort)?))
        .filter(|written| !written.is_open())?;
    Some(
        language
            .signature()
            .alpha_equal(conclusion.inputs[place].get(&key)?, &written),
    )
}
