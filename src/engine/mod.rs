//! Runs the rules. Each part uses only those before it: `solver`, `fast`, `stepper`, `history`.

mod fast;
mod history;
mod solver;
mod stepper;

#[cfg(test)]
pub use fast::REPLAYED_STEPS;
pub use fast::{Evaluator, Stops};
pub use history::{Graph, Io, Lookout, NoIo, Run, Stop};
pub use solver::{
    Attempt, Cause, Derivation, Detail, Equation, Failure, Held, Matcher, Misfit, Mismatch,
    Outcome, Solver, Step, Typer, Unifier, Unknowns, reachable,
};
pub use stepper::{Compiled, Engine, Status};
