//! The checker must refuse what does not follow, whatever the search may hand it.

use super::*;
use crate::grammar::Comparison;
use crate::language::{Language, NoFiles};
use crate::proofs::logic::{Function, Predicate, Variables};
use crate::proofs::search::lemmas::Development;
use crate::proofs::theory::statement_of;
use crate::term::Arithmetic;
use crate::theorems::Theorem;

fn language(text: &str) -> Language {
    let source = crate::base::Source::new("test", &format!("language test extends {text}\n"));
    Language::from_source(source, "test", &NoFiles).unwrap()
}

/// The statement of a theorem, and the proof that the search finds for it.
fn proved(language: &Language, theorem: Theorem) -> (Development<'_>, Statement, Vec<Proof>) {
    let mut development = Development::new(language);
    let statement = statement_of(language, &development.theory, theorem).unwrap();
    development.prove(theorem, statement.clone());
    let attempt = development.attempts.pop().unwrap();
    let (Method::Induction(proofs), Some(_)) = (attempt.method, attempt.lemma) else {
        panic!("{theorem:?} is not proved");
    };
    (development, statement, proofs)
}

fn is_accepted(development: &mut Development, statement: &Statement, method: Method) -> bool {
    let checked = development
        .library
        .submit(&development.theory, statement, &method);
    checked.is_ok_and(|checked| checked.lemma.is_some())
}

/// Every proof that differs from this one by the loss of a step or of a branch, by a bare claim, or by new
/// variables that are not new.
fn damaged(proof: &Proof) -> Vec<Proof> {
    let mut all = vec![Proof::Open];
    all.extend((!matches!(proof, Proof::Absurd)).then_some(Proof::Absurd));
    if let Proof::Cases {
        split,
        fresh,
        branches,
    } = proof
    {
        let with = |branches: Vec<Proof>, fresh| Proof::Cases {
            split: split.clone(),
            fresh,
            branches,
        };
        all.push(with(branches.clone(), 0));
        for (index, branch) in branches.iter().enumerate() {
            all.push(branch.clone());
            all.push(with(
                [&branches[..index], &branches[index + 1..]].concat(),
                *fresh,
            ));
            for inner in damaged(branch) {
                all.push(with(
                    [&branches[..index], &[inner], &branches[index + 1..]].concat(),
                    *fresh,
                ));
            }
        }
    }
    all
}

#[test]
fn no_step_or_branch_of_a_proof_can_be_left_out() {
    let l1 = language("l1");
    for theorem in [
        Theorem::Determinism,
        Theorem::Progress,
        Theorem::Preservation,
    ] {
        let (mut development, statement, proofs) = proved(&l1, theorem);
        assert!(is_accepted(
            &mut development,
            &statement,
            Method::Induction(proofs.clone())
        ));
        assert!(!is_accepted(
            &mut development,
            &statement,
            Method::Induction(proofs[1..].to_vec())
        ));
        let checker = development.checker(&statement);
        let cases = Sequent::cases_of_induction(&development.theory, &statement).unwrap();
        for (case, proof) in cases.iter().zip(&proofs) {
            for wrong in damaged(proof) {
                assert_ne!(
                    checker.proof(&case.sequent, &wrong),
                    Ok(Status::Closed),
                    "{wrong:?}"
                );
            }
        }
    }
}

#[test]
fn a_proof_for_one_language_is_refused_for_a_broken_one() {
    let l0 = language("l0");
    let (development, _, proofs) = proved(&l0, Theorem::Preservation);
    let broken = language("l0\nrules\n--- E-IsZeroZero\niszero 0 ⟶ 0");
    let mut other = Development::new(&broken);
    let statement = statement_of(&broken, &other.theory, Theorem::Preservation).unwrap();
    assert_eq!(other.theory.rules.len(), development.theory.rules.len());
    assert!(!is_accepted(
        &mut other,
        &statement,
        Method::Induction(proofs)
    ));
}

#[test]
fn the_induction_hypothesis_needs_a_smaller_derivation() {
    let l0 = language("l0");
    let mut development = Development::new(&l0);
    let statement = statement_of(&l0, &development.theory, Theorem::Preservation).unwrap();
    let itself = Application {
        source: Source::InductionHypothesis,
        instance: Sequent::of(&statement).values,
        premises: vec![Derivation::Hypothesis; 2],
    };
    let circular = Proof::Done {
        alternative: 0,
        witnesses: vec![],
        derivations: vec![Derivation::Applied(itself)],
    };
    assert!(!is_accepted(
        &mut development,
        &statement,
        Method::Direct(circular)
    ));
}

#[test]
fn a_rule_that_was_not_read_derives_nothing() {
    let control = Language::load("control", &NoFiles).unwrap();
    let development = Development::new(&control);
    let statement = statement_of(&control, &development.theory, Theorem::Determinism).unwrap();
    let usable = |name: &str| {
        let index = development
            .theory
            .rules
            .iter()
            .position(|rule| &*rule.name == name)
            .unwrap();
        development
            .checker(&statement)
            .statement_of(Source::Rule(index))
            .is_some()
    };
    assert_eq!(["ADD", "ABORT", "THROW"].map(usable), [true, false, false]);
}

/// Against trying every pair of small integers.
#[test]
fn arithmetic_never_invents_a_contradiction() {
    let [x, y] = Variables::default().all(Class::Integer, ["x", "y"]);
    let mut rng = fastrand::Rng::with_seed(0);
    let comparisons = [
        Comparison::Less,
        Comparison::AtMost,
        Comparison::Greater,
        Comparison::AtLeast,
        Comparison::Equal,
        Comparison::Unequal,
    ];
    let mut found = 0;
    for _ in 0..3000 {
        let tests: Vec<(Comparison, [i64; 3])> = (0..rng.usize(1..5))
            .map(|_| {
                (
                    rng.choice(comparisons).unwrap(),
                    [rng.i64(-2..3), rng.i64(-1..2), rng.i64(-3..4)],
                )
            })
            .collect();
        let atom = |&(comparison, [a, b, c]): &(Comparison, [i64; 3])| {
            let times = |factor, unknown| {
                Function::Arithmetic(Arithmetic::Multiply).of(&[&Schema::numeral(factor), unknown])
            };
            let left =
                Function::Arithmetic(Arithmetic::Subtract).of(&[&times(a, &x), &times(b, &y)]);
            let predicate = match comparison {
                Comparison::Equal => Predicate::Equal,
                Comparison::Unequal => Predicate::Unequal,
                _ => Predicate::Compare(comparison),
            };
            predicate.of(&[&left, &Schema::numeral(c)])
        };
        if arithmetic::contradict(&tests.iter().map(atom).collect::<Vec<_>>()) {
            let holds = |x: i64, y: i64| {
                tests
                    .iter()
                    .all(|(comparison, [a, b, c])| comparison.holds((a * x - b * y).cmp(c)))
            };
            assert!(
                !(-12..13).any(|x| (-12..13).any(|y| holds(x, y))),
                "{tests:?}"
            );
            found += 1;
        }
    }
    assert!(found > 500, "only {found} contradictions");
}
