//! The steps of the configurations of one case, each found once and on a budget.

use std::rc::Rc;

use crate::base::Limit;
use crate::engine::{Derivation, Detail, Engine, Graph, Solver};
use crate::language::{Configuration, JudgmentId};

/// What has been found out about each configuration of one case.
pub struct ByConfiguration<T>(Vec<(Configuration, T)>);

impl<T> Default for ByConfiguration<T> {
    fn default() -> Self {
        ByConfiguration(vec![])
    }
}

impl<T: Default> ByConfiguration<T> {
    /// The tests of a case follow the same derivations, so they meet the very same terms.
    pub fn entry(&mut self, configuration: &Configuration) -> &mut T {
        let is_same = |(known, _): &(Configuration, T)| {
            let mut parts = known.0.iter().zip(&configuration.0);
            parts.all(|(known, part)| known.is_same(part))
        };
        let at = self.0.iter().rposition(is_same).unwrap_or_else(|| {
            self.0.push((configuration.clone(), T::default()));
            self.0.len() - 1
        });
        &mut self.0[at].1
    }
}

pub type StepCache = ByConfiguration<Option<Vec<Rc<Derivation>>>>;

/// Every derivation of a step, unless that takes too much work.
pub fn on_budget(engine: &Engine, from: &Configuration) -> Result<Vec<Rc<Derivation>>, Limit> {
    let mut solver = Solver::new(engine, Detail::DERIVATIONS).on_budget();
    Ok(solver.all(JudgmentId::STEP, &from.0)?.derivations())
}

impl StepCache {
    pub fn of(
        &mut self,
        engine: &Engine,
        from: &Configuration,
    ) -> Result<Vec<Rc<Derivation>>, Limit> {
        let entry = self.entry(from);
        Ok(match entry {
            Some(steps) => steps.clone(),
            None => entry.insert(on_budget(engine, from)?).clone(),
        })
    }

    /// Up to `most` configurations that can be reached.
    pub fn graph(&mut self, engine: &Engine, start: &Configuration, most: u64) -> Graph {
        Graph::by_steps(engine, start, most, |from| self.of(engine, from))
    }
}
