//! Practice and grading: judges written steps, sets quizzes and makes problems.

mod alike;
pub mod grade;
mod judge;
pub mod problems;
pub mod quiz;
mod written;
