//! What a search is asked to keep, and what it gives.

use std::rc::Rc;

use super::derivation::{Derivation, Failure, Terms};
use super::unify::Unifier;

/// How many rules one search may try. Derivations stay in memory, so fewer fit when they are kept.
const TRIES: usize = 50_000_000;
const TRIES_KEPT: usize = 2_000_000;

/// What a search keeps besides its results.
#[derive(Clone, Copy)]
pub struct Detail {
    pub(super) derivations: bool,
    pub(super) failures: bool,
}

impl Detail {
    pub const RESULTS: Detail = Detail {
        derivations: false,
        failures: false,
    };
    pub const DERIVATIONS: Detail = Detail {
        derivations: true,
        failures: false,
    };
    pub const FAILURES: Detail = Detail {
        derivations: false,
        failures: true,
    };
    pub const EVERYTHING: Detail = Detail {
        derivations: true,
        failures: true,
    };

    pub(super) fn tries(self) -> usize {
        if self.derivations { TRIES_KEPT } else { TRIES }
    }
}

#[derive(Clone)]
pub struct Solution {
    pub outputs: Terms,
    pub unifier: Unifier,
    pub derivation: Option<Rc<Derivation>>,
}

#[derive(Clone, Default)]
pub struct Outcome {
    pub solutions: Vec<Solution>,
    /// Only if there is no solution, and failures were asked for.
    pub failure: Option<Rc<Failure>>,
}

impl Outcome {
    pub fn derivations(self) -> Vec<Rc<Derivation>> {
        self.solutions
            .into_iter()
            .filter_map(|solution| solution.derivation)
            .collect()
    }

    pub fn derivation(&self) -> Option<&Rc<Derivation>> {
        self.solutions.first()?.derivation.as_ref()
    }
}
