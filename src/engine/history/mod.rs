//! Runs: one that can go back to any of its steps, and the graph of all that a program may do.

mod graph;
mod lookout;
mod run;

pub use graph::Graph;
pub use lookout::Lookout;
pub use run::{Io, NoIo, Run, Stop};
