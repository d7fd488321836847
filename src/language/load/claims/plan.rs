//! Finds which metavariables of a claim must be chosen, and an order in which the rules find the others.
//!
//! This is mode analysis, as in logic programming. In `⊢ e' : T   e ⟶ e'`, neither part can start, since each needs a
//! term. The second would find `e'`, and nothing would find `e`. So `e` is chosen, the step comes first, and then the
//! typing has its subject.

use crate::base::{At, Checking, Diagnostic, Span};
use crate::language::claim::{ClaimGoal, ClaimPart, ClaimPlan, Conjunction, WrittenClaim};
use crate::language::clause::{Expr, Goal};
use crate::language::load::compile::{first_operator, with_operator};
use crate::language::load::scope::{Problem, Scope};
use crate::language::load::sorting::Sorter;
use crate::language::{Formula, Relation};
use crate::term::{Kind, SortId, Symbol, Term};

const MOST_PARTS: usize = 64;
const MOST_PLANS: usize = 256;

/// One plan for each choice of the claim's operators. The `given` metavariables are chosen, whatever would
/// find them. A mistake that is in no one part is told at `whole`.
pub fn plans(
    sorter: Sorter,
    claim: &WrittenClaim,
    given: &[Term],
    whole: Span,
) -> Result<Vec<ClaimPlan>, Diagnostic> {
    let grammar = sorter.grammar;
    let mut pending = vec![(claim.clone(), vec![])];
    let mut plans = Vec::new();
    while let Some((claim, operators)) = pending.pop() {
        if claim.parts().count() > MOST_PARTS || plans.len() > MOST_PLANS {
            return Err(Checking::ClaimTooLarge.at(whole));
        }
        let terms = claim.parts().flat_map(ClaimPart::terms);
        let Some(variable) = first_operator(grammar, terms) else {
            plans.push(plan(sorter, &claim, given, operators)?);
            continue;
        };
        let is_above = |part: &ClaimPart| {
            part.terms()
                .into_iter()
                .flat_map(Term::subterms)
                .any(|meta| *meta == variable)
        };
        if !claim.premises.is_empty() && !claim.premises.iter().any(is_above) {
            return Err(Checking::OperatorOnlyBelow.at(variable.span()));
        }
        for kind in grammar.operator_forms(&variable).into_iter().rev() {
            let instance = claim.map(&mut |term| with_operator(grammar, term, &variable, kind));
            let mut operators = operators.clone();
            operators.extend(variable.as_meta().map(|name| (name, kind)));
            pending.push((instance, operators));
        }
    }
    Ok(plans)
}

fn plan(
    sorter: Sorter,
    claim: &WrittenClaim,
    given: &[Term],
    operators: Vec<(Symbol, Kind)>,
) -> Result<ClaimPlan, Diagnostic> {
    let mut scope = Scope::new(sorter);
    // A term splits in several ways, and only the solver goes through those.
    scope.may_split = false;
    // With nothing above the bar, the claim is about all values of every metavariable.
    let universal = claim.subterms().filter(|_| claim.premises.is_empty());
    let mut chosen = Vec::new();
    for meta in given.iter().chain(universal) {
        if let (Some(name), Some(sort)) = (meta.as_meta(), sorter.grammar.sort_of_meta(meta))
            && scope.slot(name).is_none()
        {
            chosen.push((scope.add_variable(Some(name)), sort));
        }
    }
    let mut premises = conjunction(&mut scope, &claim.premises)?;
    premises.chosen.splice(..0, chosen);
    let mut alternatives = Vec::new();
    for parts in &claim.alternatives {
        alternatives.push(conjunction(&mut scope, parts)?);
        scope.variables.truncate(premises.variables.len());
        scope.depths.truncate(premises.variables.len());
    }
    Ok(ClaimPlan {
        operators,
        premises,
        alternatives,
    })
}

fn conjunction(scope: &mut Scope, parts: &[ClaimPart]) -> Result<Conjunction, Diagnostic> {
    let mut pending: Vec<usize> = (0..parts.len()).collect();
    let (mut goals, mut chosen) = (Vec::new(), Vec::new());
    // What each of the parts at the front of `pending` lacks.
    let mut lacking: Vec<Term> = Vec::new();
    while !pending.is_empty() {
        let Some(&index) = pending.get(lacking.len()) else {
            let waiting: Vec<&ClaimPart> = pending.iter().map(|&index| &parts[index]).collect();
            let is_found = |meta: &&Term| waiting.iter().any(|part| finds(part, meta));
            let meta = lacking.iter().find(|meta| !is_found(meta));
            let meta = meta.unwrap_or(&lacking[0]);
            let sort = narrowest_sort(scope.sorter, meta, parts);
            chosen.push((scope.add_variable(meta.as_meta()), sort));
            lacking.clear();
            continue;
        };
        match scope.attempt(|scope| goals_of(scope, index, &parts[index])) {
            Ok(new) => {
                goals.extend(new.into_iter().map(|goal| (index, goal)));
                pending.remove(lacking.len());
                lacking.clear();
            }
            Err(Problem::Unbound(meta)) => lacking.push(meta),
            Err(Problem::Mistake(mistake)) => return Err(mistake),
        }
    }
    Ok(Conjunction {
        parts: parts.to_vec(),
        goals,
        chosen,
        variables: scope.variables.clone(),
    })
}

/// Whether the part would give the metavariable a value, once it had its other ones.
fn finds(part: &ClaimPart, meta: &Term) -> bool {
    let is_in = |terms: &[Term]| terms.iter().flat_map(Term::subterms).any(|own| own == meta);
    match part {
        ClaimPart::Formula(Formula::Judgment(statement)) | ClaimPart::Reaches(statement) => {
            is_in(&statement.outputs) && !is_in(&statement.inputs)
        }
        ClaimPart::Formula(Formula::Related(left, Relation::Equal, _)) => left == meta,
        _ => false,
    }
}

/// With a part `e ∈ v`, only values are worth choosing for `e`.
fn narrowest_sort(sorter: Sorter, meta: &Term, parts: &[ClaimPart]) -> SortId {
    let own = sorter.grammar.sort_of_meta(meta);
    let own = own.expect("only a metavariable lacks a value");
    parts.iter().fold(own, |sort, part| match part {
        ClaimPart::Member(term, other)
            if term == meta && sorter.grammar.is_subsort(*other, sort) =>
        {
            *other
        }
        _ => sort,
    })
}

/// The calls of functions that the part makes, and then its own goal.
fn goals_of(scope: &mut Scope, index: usize, part: &ClaimPart) -> Result<Vec<ClaimGoal>, Problem> {
    let exprs = |scope: &mut Scope| -> Result<Vec<Expr>, Problem> {
        let terms = part.terms().into_iter();
        terms.map(|term| scope.expr(term, None)).collect()
    };
    let own = match part {
        ClaimPart::Formula(formula) => {
            scope.premise(index, formula)?;
            None
        }
        ClaimPart::Reaches(step) => {
            scope.premise(index, &Formula::Judgment(step.clone()))?;
            match scope.premises.pop().map(|premise| premise.goal) {
                Some(Goal::Judgment {
                    inputs, outputs, ..
                }) => Some(ClaimGoal::Reaches { inputs, outputs }),
                _ => unreachable!("a judgment is compiled last, after the calls in it"),
            }
        }
        ClaimPart::Halts(_) => Some(ClaimGoal::Halts(exprs(scope)?)),
        ClaimPart::Member(term, sort) => Some(ClaimGoal::Member(scope.expr(term, None)?, *sort)),
        ClaimPart::Equivalent(..) => Some(ClaimGoal::Equivalent(exprs(scope)?)),
        ClaimPart::Absurd => Some(ClaimGoal::Absurd),
    };
    let as_in_rule = scope.premises.drain(..);
    let as_in_rule = as_in_rule.map(|premise| ClaimGoal::AsInRule(premise.goal));
    Ok(as_in_rule.chain(own).collect())
}
