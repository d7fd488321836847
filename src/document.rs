//! The things that can be written out in a format.

use std::rc::Rc;

use crate::base::Note;
use crate::engine::Engine;
use crate::engine::Graph;
use crate::explain::store::Memory;
use crate::explain::trace::Trace;
use crate::explain::tree::Proof;
use crate::grammar::Glossary;
use crate::language::RuleId;
use crate::proofs::Proofs;

#[derive(Clone)]
pub enum Subject {
    Trace(Box<Trace>),
    Derivation(Proof),
    Rules(Vec<RuleId>),
    Store(Memory),
    Graph(Rc<Graph>),
    Proofs(Proofs),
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
    /// `None` if functions and cells are not shown by their names.
    pub glossary: Option<Glossary>,
}

impl Document {
    pub fn new(engine: &Rc<Engine>, subject: Subject) -> Document {
        Document {
            engine: engine.clone(),
            subject,
            paper: Paper::A4,
            glossary: None,
        }
    }

    /// What it is, in a few words that tell it from the other things that were shown.
    pub fn description(&self) -> Note {
        let engine = &self.engine;
        match &self.subject {
            Subject::Trace(trace) => {
                let (first, last) = trace.steps().into_inner();
                Note::TheTrace {
                    first,
                    last,
                    term: engine.brief(&trace.program()),
                }
            }
            Subject::Derivation(proof) => Note::TheDerivation {
                term: engine.brief(proof.subject()),
            },
            Subject::Rules(rules) => Note::TheRules {
                count: rules.len(),
                language: engine.name.clone(),
            },
            Subject::Proofs(_) => Note::TheProofs {
                language: engine.name.clone(),
            },
            Subject::Store(_) => Note::TheStore,
            Subject::Graph(graph) => Note::TheGraph {
                term: engine.brief(graph.configurations[0].term()),
            },
        }
    }
}
