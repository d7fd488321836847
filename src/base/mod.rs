//! What every layer shares: source text, diagnostics, limits and wording.

pub mod decode;
pub mod diagnostic;
pub mod latex_symbols;
pub mod limits;
mod locale;
pub mod messages;
pub mod source;
pub mod words;

pub use diagnostic::{Diagnostic, Label, Refusal, Severity};
pub use limits::{Limit, deeper};
pub use locale::{Locale, Localized};
pub use messages::{
    At, Checking, Explanation, Grading, Message, Note, Proving, RuleError, SyntaxError, TypeError,
    UsageError, Warning,
};
pub use source::{Source, Span};
