//! The things that can be written out in a format.

use std::rc::Rc;

use super::store::Memory;
use super::trace::Trace;
use super::tree::Proof;
use crate::base::words::{count, grouped};
use crate::engine::Engine;
use crate::engine::graph::Graph;
use crate::language::RuleId;

#[derive(Clone)]
pub enum Subject {
    Trace(Box<Trace>),
    Derivation(Proof),
    Rules(Vec<RuleId>),
    Store(Memory),
    Graph(Rc<Graph>),
}

/// The page of a LaTeX document.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Paper {
    #[default]
    A4,
    /// No larger than what is on it, for a slide.
    Cropped,
}

#[derive(Clone)]
pub struct Document {
    pub engine: Rc<Engine>,
    pub subject: Subject,
    pub paper: Paper,
}

impl Document {
    pub fn new(engine: &Rc<Engine>, subject: Subject) -> Document {
        Document { engine: engine.clone(), subject, paper: Paper::A4 }
    }

    /// What it is, in a few words that tell it from the other things that were shown.
    pub fn description(&self) -> String {
        let engine = &self.engine;
        match &self.subject {
            Subject::Trace(trace) => {
                let (first, last) = trace.steps().into_inner();
                format!(
                    "steps {} to {} of the trace of `{}`",
                    grouped(first),
                    grouped(last),
                    engine.brief(&trace.program())
                )
            }
            Subject::Derivation(proof) => format!("the derivation for `{}`", engine.brief(proof.subject())),
            Subject::Rules(rules) => format!("{} of {}", count(rules.len(), "rule"), engine.name),
            Subject::Store(_) => "the store".to_owned(),
            Subject::Graph(graph) => {
                format!("the graph of `{}`", engine.brief(graph.configurations[0].term()))
            }
        }
    }
}
