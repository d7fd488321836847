use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use super::{engine, parsed};
use crate::engine::Engine;
use crate::term::{Signature, Symbol, Term};

const NAMES: [&str; 5] = ["a", "b", "c", "d", "a'"];

/// Binders of one and of two names, a form whose kids decide its sort, and a place that takes only a name.
fn language() -> Rc<Engine> {
    let more = "| (e, e) | bump x like new\n  v ::= ... | (v, v) |";
    engine(
        &include_str!("../../examples/functions.rules")
            .replace("\n  v ::= ... |", &format!("\n  e ::= ... {more}")),
    )
}

fn text(rng: &mut Rng, size: usize) -> String {
    let x = NAMES[rng.usize(..NAMES.len())];
    let y = NAMES[rng.usize(..NAMES.len())];
    if size == 0 {
        return [x, x, "1", &format!("(bump {x})")][rng.usize(..4)].to_owned();
    }
    let share = rng.usize(..size);
    let left = text(rng, share);
    let right = text(rng, size - 1 - share);
    match rng.u8(..8) {
        0 => format!("(let {x} = {left} in {right})"),
        1 => format!("(let rec {x} : int = fn {y} : int => {left} in {right})"),
        2 => format!("((fn {x} : int => {left}), {right})"),
        3 => format!("({left}, {right})"),
        _ => format!("({left} + {right})"),
    }
}

/// The handout's definition, for a closed value.
fn plainly(signature: &Signature, value: &Term, name: Symbol, term: &Term) -> Term {
    let shape = signature.shape(term.kind());
    let kid = |(index, kid): (usize, &Term)| match kid.as_name() {
        _ if shape.binds(index) || signature.bound_in(term, index).any(|bound| bound == name) => {
            kid.clone()
        }
        Some(used) if used == name && signature.is(value, shape.kids[index]) => value.clone(),
        _ => plainly(signature, value, name, kid),
    };
    signature.rebuild(term, term.kids().iter().enumerate().map(kid))
}

#[test]
fn substitutions_that_wait_give_what_plain_ones_give() {
    let engine = language();
    let mut rng = Rng::with_seed(5);
    let signature = engine.signature();
    let term = |text: &str| parsed(&engine, text).term().clone();
    let values = ["2", "@0", "(3, true)", "fn a : int => a + (let b = a in b)"].map(term);
    for _ in 0..300 {
        let written = text(&mut rng, 200);
        let mut quick = term(&written);
        let mut plain = term(&written);
        for _ in 0..8 {
            let value = &values[rng.usize(..values.len())];
            let name = Symbol::new(NAMES[rng.usize(..NAMES.len())]);
            // The body of a loop is substituted into at each turn.
            (0..rng.u8(..2) * 9).for_each(|_| drop(signature.substitute(value, name, &quick)));
            quick = signature.substitute(value, name, &quick);
            plain = plainly(signature, value, name, &plain);
            // A run goes into a kid, and does not look at the rest.
            let kid = (0..plain.kids().len()).max_by_key(|&kid| plain.kids()[kid].depth());
            if let Some(kid) = kid.filter(|&kid| rng.bool() && plain.kids()[kid].depth() > 1) {
                quick = quick.kids()[kid].clone();
                plain = plain.kids()[kid].clone();
            }
        }
        assert!(
            quick == plain && signature.free_names(&quick) == signature.free_names(&plain),
            "{written}"
        );
        for (quick, plain) in quick.subterms().zip(plain.subterms()) {
            assert!(
                quick.depth() >= plain.depth() && quick.is_open() >= plain.is_open(),
                "{written}"
            );
            assert!(quick.form_sorts() == plain.form_sorts(), "{written}");
        }
    }
}

#[test]
fn no_binder_captures_a_name_of_the_value() {
    let engine = language();
    let mut rng = Rng::with_seed(6);
    let signature = engine.signature();
    let term = |text: &str| parsed(&engine, text).term().clone();
    let a = Symbol::new("a");
    let b = Symbol::new("b");
    let count = |term: &Term| {
        term.subterms()
            .filter(|part| part.as_small_int() == Some(7))
            .count()
    };
    let with_seven = |name, body: &Term| signature.substitute(&Term::int(7), name, body);
    for _ in 0..300 {
        let written = format!("{} + a + b", text(&mut rng, 200));
        let before = term(&written);
        let value = term("b + 0");
        let after = signature.substitute(&value, a, &before);
        assert_eq!(
            count(&with_seven(b, &after)),
            count(&with_seven(a, &before)) + count(&with_seven(b, &before)),
            "{written}"
        );
        let others = |term| {
            BTreeSet::from_iter(
                signature
                    .free_names(term)
                    .into_iter()
                    .filter(|&used| used != a),
            )
        };
        assert_eq!(others(&after), others(&before), "{written}");
    }
}
