//! Whether a side condition is true. A condition need not be written, but one that is must hold.
//!
//! The reader has parsed it as a premise of a rule, and has put values in place of its names. So `σ(l) = 1 + 2`
//! comes here as `{l ↦ 3}(l) = 1 + 2`, and both sides are worked out as the engine works out a rule's.

use super::inference::holds;
use super::written::{SideCondition, TYPE_VARIABLES};
use crate::engine::{Detail, Engine, Solver, Unifier};
use crate::grammar::{Builtin, Comparison, MetaForm, Operator, Style};
use crate::language::{Formula, JudgmentId, Relation};
use crate::term::{Kind, Term};

/// `None` if it cannot be told. A condition that can be understood in several ways is true if one of them is.
pub fn truth(engine: &Engine, condition: &SideCondition) -> Option<bool> {
    let truths = condition
        .readings
        .iter()
        .filter_map(|reading| truth_of(engine, reading));
    truths.max()
}

fn truth_of(engine: &Engine, formula: &Formula) -> Option<bool> {
    let signature = engine.signature();
    let (left, relation, right) = match formula {
        Formula::Judgment(statement) => return holds(engine, statement, 1),
        Formula::Test(test) => return passes(engine, test),
        Formula::Each(inner) => return truth_of(engine, inner),
        Formula::Related(left, relation, right) => (left, *relation, right),
    };
    if relation == Relation::Equal && left == right {
        return Some(true);
    }
    let is_in_domain = || Some(value(engine, right)?.get(&value(engine, left)?).is_some());
    let is_free = || Some(signature.is_free(left.as_name()?, &value(engine, right)?));
    match relation {
        Relation::Equal => are_equal(engine, left, right),
        Relation::Unequal => are_equal(engine, left, right).map(|are| !are),
        Relation::InDomain => is_in_domain(),
        Relation::NotInDomain => is_in_domain().map(|is| !is),
        Relation::Free => is_free(),
        Relation::NotFree => is_free().map(|is| !is),
    }
}

fn are_equal(engine: &Engine, left: &Term, right: &Term) -> Option<bool> {
    let (one, other) = (value(engine, left)?, value(engine, right)?);
    let signature = engine.signature();
    if signature.alpha_equal(&one, &other) {
        return Some(true);
    }
    // In `{} = field(T, f)` the type `{}` is read as the term that is written alike.
    let text = |term: &Term| engine.printer(Style::WHOLE).text(term);
    let are_constants =
        one.parts().all(Term::is_empty_collection) && other.parts().all(Term::is_empty_collection);
    if are_constants
        && signature.is_type(one.kind()) != signature.is_type(other.kind())
        && text(&one) == text(&other)
    {
        return Some(true);
    }
    // An instance of a scheme has new unknowns, which may stand for anything. The student's may not.
    let mut unifier = Unifier::default();
    let is_instance = [left, right]
        .iter()
        .any(|side| engine.builtin_call(side) == Some(Builtin::Instantiate));
    if is_instance && unifier.unify(signature, &one, &other) {
        let mut written = (1..=TYPE_VARIABLES).map(Term::unknown);
        return Some(written.all(|variable| *unifier.head(&variable) == variable));
    }
    // `!l = 3` may mean that one evaluates to the other, so only finished things can be said to differ.
    let is_finished = |term: &Term| {
        let is_value = || {
            engine
                .value_of(&engine.empty_configuration().with_term(term.clone()))
                .is_some()
        };
        term.is_int()
            || term.is_collection()
            || term.is_open()
            || signature.is_type(term.kind())
            || is_value()
    };
    let are_names = one.kind() == Kind::NAME && other.kind() == Kind::NAME;
    (are_names || (is_finished(&one) && is_finished(&other))).then_some(false)
}

fn passes(engine: &Engine, test: &Term) -> Option<bool> {
    let operands = test.kids();
    let Some(MetaForm::Operator(operator)) = engine.grammar.meta_form(test) else {
        if engine.builtin_call(test) == Some(Builtin::Distinct) {
            let items: Vec<&Term> = operands[1].items().collect();
            return Some((0..items.len()).all(|at| !items[..at].contains(&items[at])));
        }
        let result = value(engine, test)?;
        let truth = engine
            .semantics
            .booleans
            .as_ref()?
            .iter()
            .position(|boolean| *boolean == result)?;
        return Some(truth == 1);
    };
    let part = |at: usize| passes(engine, &operands[at]);
    match operator {
        Operator::And => Some(part(0)? && part(1)?),
        Operator::Or => Some(part(0)? || part(1)?),
        Operator::Not => Some(!part(0)?),
        Operator::Compare(Comparison::Equal) => are_equal(engine, &operands[0], &operands[1]),
        Operator::Compare(Comparison::Unequal) => {
            Some(!are_equal(engine, &operands[0], &operands[1])?)
        }
        Operator::Compare(comparison) => {
            let (left, right) = (value(engine, &operands[0])?, value(engine, &operands[1])?);
            Some(comparison.holds(left.compare_ints(&right)?))
        }
        Operator::Arithmetic(_) => None,
    }
}

/// `None` where something is undefined.
fn value(engine: &Engine, term: &Term) -> Option<Term> {
    let signature = engine.signature();
    let form = engine.grammar.meta_form(term);
    if let Some(MetaForm::Operator(
        Operator::Compare(_) | Operator::And | Operator::Or | Operator::Not,
    )) = form
    {
        let truth = passes(engine, term)?;
        return Some(engine.semantics.booleans.as_ref()?[usize::from(truth)].clone());
    }
    let parts: Vec<Term> = term.descend(|| {
        term.parts()
            .map(|part| value(engine, part))
            .collect::<Option<_>>()
    })?;
    match (form, &parts[..]) {
        (None, _) if term.kind() == Kind::META => None,
        (None, _) => Some(signature.rebuild(term, parts)),
        (Some(MetaForm::Operator(Operator::Arithmetic(operation))), [left, right]) => {
            operation.apply(left, right).ok()?
        }
        (Some(MetaForm::Lookup), [collection, key]) => collection.get(key).cloned(),
        (Some(MetaForm::Update), [collection, key, held]) => {
            let mut updated = collection.clone();
            updated.set(key, held.clone()).ok()?.then_some(updated)
        }
        (Some(MetaForm::Substitute), [replacement, name, body]) => {
            Some(signature.substitute(replacement, name.as_name()?, body))
        }
        (Some(MetaForm::Cons), [first, rest]) => Some(Term::seq(
            [first]
                .into_iter()
                .chain(rest.as_seq()?.iter())
                .cloned()
                .collect(),
        )),
        (Some(MetaForm::Join), [first, second]) => {
            Some(Term::seq(first.as_seq()?.join(second.as_seq()?)))
        }
        (Some(MetaForm::Call), [name, arguments]) => called(
            engine,
            &name.as_name()?.text(),
            &arguments.items().cloned().collect::<Vec<_>>(),
        ),
        _ => None,
    }
}

fn called(engine: &Engine, name: &str, arguments: &[Term]) -> Option<Term> {
    if let Some(function) = engine.grammar.function_named(name) {
        let outcome = Solver::new(engine, Detail::RESULTS)
            .first(JudgmentId::of_function(function), arguments)
            .ok()?;
        return outcome.solutions.first()?.outputs.first().cloned();
    }
    match (Builtin::named(name)?, arguments) {
        (Builtin::Length, [list]) => Some(Term::int(list.as_seq()?.len() as i64)),
        (Builtin::Drop, [count, list]) => Some(Term::seq(list.as_seq()?.skip(count.as_index()?)?)),
        (Builtin::Instantiate, [scheme]) => {
            let fresh = |variable: u32| Term::unknown(TYPE_VARIABLES + 1 + variable);
            Some(
                engine
                    .signature()
                    .rewrite(scheme, &mut |part| part.as_generic().map(fresh)),
            )
        }
        _ => None,
    }
}
