//! Takes the steps that the solver would take, quickly. [`FastPath::run`] is the only way in.
//!
//! The machine goes on from each redex instead of searching from the root. Shortcuts apply the commonest
//! shapes of rule without interpreting them. The automaton replays the steps of a loop. The property tests
//! hold each of the three to the solver, and `docs/performance.md` says what each earns.

mod analysis;
mod automaton;
mod machine;
mod pacing;
mod plan;
mod planner;
mod reduce;
mod shortcut;
mod symbolic;
mod watch;

pub use machine::Progress;
use pacing::Pacing;
#[cfg(test)]
pub use pacing::REPLAYED_STEPS;
use plan::Tables;
pub use reduce::Feed;
pub use watch::{Alert, Stops, Watch};

use crate::language::{Configuration, Language};

/// The last evaluator to be used; each works on top of those before it. They all take the same steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evaluator {
    Solver,
    Machine,
    Shortcuts,
    #[default]
    Automaton,
    /// The automaton from the first step on, so that small programs reach it.
    #[cfg(test)]
    EagerAutomaton,
}

/// The step rules of one language, made ready to run.
pub struct FastPath {
    tables: Tables,
    pacing: Pacing,
}

impl FastPath {
    pub fn new(language: &Language, evaluator: Evaluator) -> FastPath {
        let pacing = match evaluator {
            Evaluator::Automaton => Pacing::USUAL,
            #[cfg(test)]
            Evaluator::EagerAutomaton => Pacing::EAGER,
            _ => Pacing::NEVER,
        };
        FastPath {
            tables: Tables::new(language, evaluator),
            pacing,
        }
    }

    /// Takes up to `most` steps. Fewer, with no limit and no alert from the watch, means that no rule applies.
    pub fn run(
        &self,
        language: &Language,
        configuration: &mut Configuration,
        most: u64,
        feed: Feed,
        watch: Option<&mut Watch>,
    ) -> Progress {
        machine::run(
            language,
            &self.tables,
            self.pacing,
            configuration,
            most,
            feed,
            watch,
        )
    }
}
