//! Property-based testing of a language, as in QuickCheck and SmallCheck: small terms in turn, then larger ones at
//! random, and a counterexample is shrunk.
//!
//! | To test | The cases come from | They are judged in |
//! |---|---|---|
//! | a built-in theorem | `search` | `built_in` |
//! | a claim | `claims::instances` | `claims::solver` |
//! | `same-meaning` | `against` | `outcomes` |

mod against;
mod aim;
mod built_in;
mod checker;
mod choices;
mod claims;
mod conditions;
mod doubts;
pub mod enumerate;
mod loops;
mod outcomes;
mod pairing;
mod property;
pub mod random;
mod report;
mod schemes;
mod search;
pub mod shrink;
mod steps;
mod theorem;
mod typed;
mod unsound;

pub use against::{Divergence, SAME_MEANING, same_meaning};
pub use checker::{CheckEvent, Options, check, counterexample};
pub use property::Property;
pub use report::{Counterexample, Refutation, Report, TestVerdict};
pub use theorem::Theorem;
