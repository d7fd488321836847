//! That small steps and big steps give the same results.

use super::{Cache, Finding, Tester, fails};
use crate::base::{Explanation, Limit};
use crate::engine::{Detail, Solver, Status};
use crate::language::{Configuration, Places};
use crate::term::{Kind, Term};

impl<'a> Tester<'a> {
    pub(super) fn big_step_agreement(
        &mut self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let engine = self.engine;
        let signature = engine.signature();
        if start
            .term()
            .subterms()
            .any(|part| self.without_big_step.contains(&part.kind()))
        {
            return Ok(Finding::Vacuous);
        }
        let (Some((judgment, inputs)), Some(ends)) =
            (engine.big_step_of(start), self.ends(start, cache)?)
        else {
            return Ok(Finding::Vacuous);
        };
        let sorts = &engine.judgment(judgment).outputs;
        // A result is the value, or the part of the state that has its sort.
        let part = |sort| {
            engine
                .semantics
                .parts
                .iter()
                .position(|part| part == sort)
                .unwrap_or(0)
        };
        let results = ends.iter().filter(|(end, status)| match status {
            Status::Value(_) => true,
            Status::Exception => signature.is(end.term(), *sorts.result()),
            _ => false,
        });
        let small: Vec<Vec<Term>> = results
            .map(|(end, _)| sorts.iter().map(|sort| end.0[part(sort)].clone()).collect())
            .collect();
        let derivations = match Solver::new(engine, Detail::DERIVATIONS)
            .on_budget()
            .all(judgment, &inputs)
        {
            Ok(outcome) => outcome.derivations(),
            // A program may get stuck in small steps and loop in big steps. Neither gives a result to compare.
            Err(limit) if small.is_empty() && limit != Limit::Interrupted => {
                return Ok(Finding::Vacuous);
            }
            Err(limit) => return Err(limit),
        };
        for derivation in derivations.iter() {
            self.note_rules(derivation);
        }
        let big: Vec<Vec<Term>> = derivations
            .iter()
            .map(|derivation| derivation.outputs.to_vec())
            .collect();
        let agree = |small: &Vec<Term>, big: &Vec<Term>| {
            small
                .iter()
                .zip(big)
                .all(|(small, big)| self.is_same_result(small, big))
        };
        if small
            .iter()
            .all(|small| big.iter().any(|big| agree(small, big)))
            && big
                .iter()
                .all(|big| small.iter().any(|small| agree(small, big)))
        {
            return Ok(if small.is_empty() {
                Finding::Vacuous
            } else {
                Finding::Holds
            });
        }
        let texts = |all: &[Vec<Term>]| {
            all.iter()
                .flatten()
                .map(|term| engine.brief(term))
                .collect()
        };
        let small = if small.is_empty() {
            Explanation::SmallStepsGiveNothing
        } else {
            Explanation::SmallStepsGive {
                results: texts(&small),
            }
        };
        let big = if big.is_empty() {
            Explanation::BigStepGivesNothing
        } else {
            Explanation::BigStepGives {
                results: texts(&big),
            }
        };
        Ok(fails(start, [small, big]))
    }

    /// A function, which binds a name, agrees with any closure, which holds an environment.
    fn is_same_result(&self, small: &Term, big: &Term) -> bool {
        let signature = self.engine.signature();
        let is_function = !signature.shape(small.kind()).bindings.is_empty();
        let is_closure =
            big.kind() != small.kind() && big.kids().iter().any(|kid| kid.kind() == Kind::MAP);
        let by_parts = || match signature.parts_named_alike(small, big) {
            Some([ours, theirs]) => small.descend(|| {
                ours.iter()
                    .zip(&theirs)
                    .all(|(small, big)| self.is_same_result(small, big))
            }),
            None => false,
        };
        small == big
            || (is_function && is_closure)
            || (small.kind() == big.kind() && small.depth() > 0 && by_parts())
    }
}
