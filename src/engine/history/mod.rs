//! Runs: one that can go back to any of its steps, and the graph of all that a program may do.

mod graph;
mod run;

pub use graph::Graph;
pub use run::{Io, NoIo, Run, Stop, Stops};
