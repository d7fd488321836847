//! The things that can be written out in a format.

use std::rc::Rc;

use super::trace::Trace;
use super::tree::Proof;
use crate::engine::Engine;
use crate::engine::graph::Graph;
use crate::language::{Configuration, RuleId};
use crate::term::{Symbol, Term};

#[derive(Clone)]
pub enum Subject {
    Trace(Box<Trace>),
    Derivation(Proof),
    Rules(Vec<RuleId>),
    /// The store of a configuration, and the names that may point into it.
    Store(Configuration, Vec<(Symbol, Term)>),
    Graph(Rc<Graph>),
}

#[derive(Clone)]
pub struct Document {
    pub engine: Rc<Engine>,
    pub subject: Subject,
}
