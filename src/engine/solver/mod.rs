//! The meaning of a rule file: a search for derivations of any judgment, which also says why there is none.

mod assumptions;
mod branch;
mod budget;
mod candidates;
mod choices;
mod contexts;
mod derivation;
mod known_types;
mod matcher;
mod outcome;
mod schemes;
mod search;
mod sequences;
#[cfg(test)]
mod tests;
mod typing;
mod unify;

pub use derivation::{Attempt, Cause, Derivation, Failure, Held, Step};
pub use matcher::{FIRST_KID, Matcher, Misfit, Mismatch};
pub use outcome::{Detail, Outcome};
pub use search::Solver;
pub use typing::{Typer, reachable};
pub use unify::{Equation, Unifier, Unknowns};
