//! What every layer shares: source text, diagnostics, limits and wording.

pub mod decode;
pub mod diagnostic;
pub mod limits;
pub mod source;
pub mod words;

pub use diagnostic::{Diagnostic, Refusal};
pub use limits::{Limit, deeper};
pub use source::{Source, Span};
