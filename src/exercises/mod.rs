//! Practice and grading: reads what students write, judges it, sets quizzes and makes problems.

mod alike;
mod conditions;
mod derivations;
pub mod grade;
mod judge;
pub mod marks;
pub mod problems;
pub mod quiz;
pub mod sheet;
mod traces;
pub mod tree_quiz;
pub mod verdict;
mod written;
