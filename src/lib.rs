//! Steps programs by the rules of an operational semantics, given as a rule file.
//!
//! ```
//! use smallstep::{Language, Session, Status};
//!
//! let l2 = Language::load("l2")?;
//! let program = l2.parse("(1 + 2) * 4")?;
//! assert_eq!(program.type_of()?, "int");
//!
//! let mut run = program.start();
//! assert_eq!(run.step()?.unwrap(), ["OP1", "OP+"]);
//! assert_eq!(run.program().to_string(), "⟨3 * 4, {}, [], []⟩");
//! assert_eq!(run.advance(100)?, Status::Value);
//! assert_eq!(run.program().term(), "12");
//!
//! let mut session = Session::new(&l2);
//! assert_eq!(session.enter("let r = new 1").text, "r : ref int = @0\n");
//! # Ok::<(), smallstep::Error>(())
//! ```

// Some parts are reached only by the terminal, and some only by the page. CI checks a build with both.
#![cfg_attr(
    not(any(test, all(feature = "cli", feature = "page"))),
    allow(dead_code, unused_imports)
)]
#![cfg_attr(not(feature = "page"), forbid(unsafe_code))]

mod api;
mod base;
#[cfg(feature = "cli")]
mod cli;
mod disk;
mod document;
mod engine;
mod exercises;
mod explain;
mod grammar;
mod language;
#[cfg(any(test, feature = "page"))]
mod page;
mod proofs;
#[cfg(test)]
mod properties;
mod render;
mod session;
mod term;
mod theorems;

pub use api::{Error, ErrorKind, Language, Program, Response, Run, Session, Status};

/// Runs the `smallstep` program with the arguments of this process.
#[cfg(feature = "cli")]
pub fn main() -> std::process::ExitCode {
    cli::main()
}
