//! The built-in theorems that the notation of claims can say, each written with the language's own metavariables.
//!
//! | Theorem | In L0 |
//! |---|---|
//! | `determinism` | `e ⟶ e1   e ⟶ e2   implies   e1 = e2` |
//! | `values-are-normal` | `e ∈ v   implies   e ↛` |
//! | `unique-representation` | `ρ(v1) = ρ(v2)   implies   v1 = v2` |
//!
//! They are built from terms, and not read from text, since a student's grammar may give any symbol another meaning.

use super::{Cache, Finding, Tester, fails};
use crate::base::{Explanation, Limit, Span};
use crate::engine::Engine;
use crate::grammar::MetaForm;
use crate::language::claim::{Claim, ClaimPart, WrittenClaim};
use crate::language::{
    Brackets, Configuration, Formula, JudgmentId, Language, Places, Relation, Statement,
};
use crate::term::{SortId, Symbol, Term};
use crate::theorems::claims::{CaseRuling, Evidence, Instance};
use crate::theorems::doubts::Doubt;
use crate::theorems::{Refutation, Theorem};

fn metavariable(language: &Language, sort: SortId, marks: &str) -> Term {
    Term::meta(Symbol::new(&format!(
        "{}{marks}",
        language.grammar.sort_name(sort)
    )))
}

/// A metavariable for each part. Two parts of one sort are told apart by primes.
fn configuration(language: &Language, number: &str) -> Vec<Term> {
    let sorts = &language.semantics.parts;
    let part = |(index, &sort): (usize, &SortId)| {
        let earlier = sorts[..index].iter().filter(|&&other| other == sort);
        metavariable(
            language,
            sort,
            &format!("{number}{}", "'".repeat(earlier.count())),
        )
    };
    sorts.iter().enumerate().map(part).collect()
}

fn equations(left: &[Term], right: &[Term]) -> Vec<ClaimPart> {
    let equation = |(left, right): (&Term, &Term)| {
        ClaimPart::Formula(Formula::Related(
            left.clone(),
            Relation::Equal,
            right.clone(),
        ))
    };
    left.iter().zip(right).map(equation).collect()
}

/// A claim, and the metavariables whose values the tester gives.
type StatedClaim = (WrittenClaim, Vec<Term>);

fn implication(premises: Vec<ClaimPart>, conclusion: Vec<ClaimPart>) -> WrittenClaim {
    WrittenClaim {
        premises,
        alternatives: vec![conclusion],
    }
}

/// Where a step may end in a bare state, there is a claim for each pair of ways in which two steps may end.
fn determinism(language: &Language) -> Vec<StatedClaim> {
    let [start, one, other] = ["", "1", "2"].map(|number| configuration(language, number));
    let step_to = |end: &[Term]| {
        ClaimPart::Formula(Formula::Judgment(Statement {
            judgment: JudgmentId::STEP,
            inputs: start.clone(),
            outputs: end.to_vec(),
            brackets: Brackets::With,
        }))
    };
    let claim = |one: &[Term], other: &[Term], conclusion| {
        (
            implication(vec![step_to(one), step_to(other)], conclusion),
            start.clone(),
        )
    };
    let mut claims = vec![claim(&one, &other, equations(&one, &other))];
    if language.semantics.has_bare_states {
        let bare = |end: &[Term]| [&[Term::default()], &end[1..]].concat();
        claims.push(claim(
            &bare(&one),
            &bare(&other),
            equations(&one[1..], &other[1..]),
        ));
        claims.push(claim(&bare(&one), &other, vec![ClaimPart::Absurd]));
    }
    claims
}

/// The sort of values, if this pattern for them is only a metavariable.
fn lone_sort(language: &Language, pattern: &[Term]) -> Option<SortId> {
    let [only] = pattern else { return None };
    language.grammar.sort_of_meta(only)
}

fn value_is_normal(language: &Language, pattern: &[Term]) -> StatedClaim {
    let sort = lone_sort(language, pattern);
    // The pattern may have the plain metavariables for its own.
    let value = configuration(language, if sort.is_some() { "" } else { "0" });
    let premises = match sort {
        Some(sort) => vec![ClaimPart::Member(value[0].clone(), sort)],
        None => equations(&value, pattern),
    };
    (
        implication(premises, vec![ClaimPart::Halts(value.clone())]),
        value,
    )
}

fn unique_representation(language: &Language) -> Option<StatedClaim> {
    let function = language.judgment(language.semantics.representation?);
    let name = Term::name(Symbol::new(function.function_name()?));
    let (grammar, parameter) = (&language.grammar, *function.inputs.subject());
    let mut patterns = language.semantics.written_values.iter();
    let sort = patterns
        .find_map(|pattern| lone_sort(language, pattern))
        .filter(|&values| grammar.is_subsort(values, parameter))
        .unwrap_or(parameter);
    let values = ["1", "2"].map(|number| metavariable(language, sort, number));
    let calls = values.clone().map(|value| {
        let arguments = Term::seq([value].into_iter().collect());
        grammar.meta_term(MetaForm::Call, [name.clone(), arguments], Span::default())
    });
    let claim = implication(
        equations(&calls[..1], &calls[1..]),
        equations(&values[..1], &values[1..]),
    );
    // The second is chosen first, and so is the smaller. The first is the counterexample.
    Some((claim, values.into_iter().rev().collect()))
}

/// Tells a counterexample to `unique-representation` in one sentence, in place of the story of its claim.
pub fn tell_same_representation(engine: &Engine, found: &mut Refutation) -> Result<(), Limit> {
    let (Some(function), Some(start)) = (engine.semantics.representation, found.start()) else {
        return Ok(());
    };
    let shared = engine.call(function, start.term())?;
    if let (Some([(_, one), (_, other)]), Some(shared)) = (found.witness.as_deref(), shared) {
        let (one, other, representation) = (one.clone(), other.clone(), engine.brief(&shared));
        found.story = vec![
            Explanation::SameRepresentation {
                one,
                other,
                representation,
            }
            .to_string(),
        ];
        found.witness = None;
    }
    Ok(())
}

impl Theorem {
    /// Claims that together say just what it does. There are none if the notation cannot say it.
    pub fn as_claims(self, language: &Language) -> Vec<Claim> {
        // No rule can have a bare state on its left.
        let patterns = language.semantics.written_values.iter();
        let patterns = patterns.filter(|pattern| pattern.subject().is_set());
        let stated: Vec<StatedClaim> = match self {
            Theorem::Determinism => determinism(language),
            Theorem::ValuesAreNormal => patterns
                .map(|pattern| value_is_normal(language, pattern))
                .collect(),
            Theorem::UniqueRepresentation => unique_representation(language).into_iter().collect(),
            _ => vec![],
        };
        let planned = |(claim, given): StatedClaim| language.claim_of(claim, &given).ok();
        stated.into_iter().filter_map(planned).collect()
    }

    /// Whether a case for it is one configuration. Any other is tested as a user's claim is.
    pub(in crate::theorems) fn is_about_one_program(self) -> bool {
        self != Theorem::UniqueRepresentation
    }
}

impl<'a> Tester<'a> {
    pub(super) fn test_stated(
        &mut self,
        configuration: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let instance = Instance {
            state: configuration,
            values: &configuration.0,
        };
        let mut finding = Finding::Vacuous;
        for plan in self.claims.iter().flat_map(|claim| &claim.plans) {
            let failure = match self.solver.judge(plan, instance, &mut cache.steps) {
                CaseRuling::Holds => {
                    finding = Finding::Holds;
                    continue;
                }
                CaseRuling::Undecided(Doubt::Limit(limit)) => return Err(limit),
                CaseRuling::Fails(failure) => failure,
                _ => continue,
            };
            let story = match (
                &failure.valuation.steps[..],
                &failure.shortfalls[0].evidence,
            ) {
                ([(_, one), (_, other)], _) => {
                    let (result, rules) = self.describe(other);
                    vec![
                        self.steps_to(one),
                        Explanation::AlsoStepsTo { result, rules },
                    ]
                }
                (_, Evidence::Step(step)) => {
                    let (result, rules) = self.describe(step);
                    vec![Explanation::ValueSteps { result, rules }]
                }
                _ => vec![],
            };
            return Ok(fails(configuration, story));
        }
        Ok(finding)
    }
}
