//! Practice and grading: reads what students write, judges it, sets quizzes and makes problems.

mod alike;
mod conditions;
mod derivations;
pub mod grade;
pub mod handin;
mod inference;
mod judge;
mod linking;
pub mod marks;
pub mod placing;
pub mod problems;
pub mod quiz;
mod remarks;
pub mod rule_answers;
pub mod rule_checks;
pub mod sheet;
mod traces;
pub mod transcription;
pub mod tree_quiz;
pub mod verdict;
pub mod written;
