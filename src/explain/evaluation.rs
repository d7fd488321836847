//! The run of a program in a language that has big steps only.

use super::steps;
use super::tree::Proof;
use crate::base::{Diagnostic, Refusal, Severity};
use crate::engine::Engine;
use crate::language::Configuration;
use crate::term::Term;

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

    // A result of the sort of a part of the state takes that part's place. Any other is the value.
    let sorts = &engine
        .judgment(engine.clause(derivation.clause).judgment)
        .outputs;
    let mut end = start.with_term(Term::default());
    let mut unused: Vec<usize> = (1..end.0.len()).collect();
    for (result, &sort) in derivation.outputs.iter().zip(sorts) {
        match unused
            .iter()
            .position(|&part| engine.semantics.parts[part] == sort)
        {
            Some(at) => end.0[unused.remove(at)] = result.clone(),
            None if !end.term().is_set() => end = end.with_term(result.clone()),
            None => {}
        }
    }
    Evaluation {
        rules: derivation.nodes().take(MOST_COUNTED).count(),
        end: Ok(end),
        proof,
    }
}
