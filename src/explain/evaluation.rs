//! The run of a program in a language that has big steps only.

use super::steps;
use super::tree::Proof;
use crate::base::{Diagnostic, Refusal, Severity};
use crate::engine::Engine;
use crate::language::Configuration;

/// Premises may share a derivation, which makes the tree exponentially larger than its memory.
const MOST_COUNTED: usize = 10_000_000;

pub struct Evaluation {
    pub proof: Option<Proof>,
    /// How many rules the derivation has.
    pub rules: usize,
    /// Where it ends. The term is unset if the result is a bare state.
    pub end: Result<Configuration, Diagnostic>,
}

pub fn evaluate(engine: &Engine, start: &Configuration) -> Evaluation {
    let (proof, results) = match steps::big_step(engine, start) {
        Ok(searched) => searched,
        Err(limit) if limit.is(Refusal::Limit) => (None, Err(limit.with_severity(Severity::Limit))),
        Err(error) => (None, Err(error)),
    };
    let Some(Proof::Found(derivation, _)) = &proof else {
        return Evaluation {
            proof,
            rules: 0,
            end: results.map(|_| start.clone()),
        };
    };

    let judgment = engine.clause(derivation.clause).judgment;
    let end = engine.after_big_step(start, judgment, &derivation.outputs);
    Evaluation {
        rules: derivation.nodes().take(MOST_COUNTED).count(),
        end: Ok(end),
        proof,
    }
}
