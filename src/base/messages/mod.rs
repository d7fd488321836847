//! All that the program says, as data. Each variant has an entry of the same name in the catalogue, which
//! is the only place where sentences are made. Terms and names come as fields, already printed.

/// Declares an enum of messages, and gives the catalogue each variant's name and fields.
macro_rules! messages {
    (pub enum $name:ident { $($variant:ident $({ $($field:ident: $type:ty),+ })?,)+ }) => {
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum $name {
            $($variant $({ $($field: $type),+ })?,)+
        }

        impl $name {
            /// Each variant with the names of its fields.
            #[cfg(test)]
            pub const ALL: &[(&str, &[&str])] = &[$((stringify!($variant), &[$($(stringify!($field)),+)?])),+];

            pub(super) fn entry(&self) -> super::Entry {
                match self {
                    $($name::$variant $({ $($field),+ })? => {
                        (stringify!($variant), vec![$($((stringify!($field), super::Argument::value($field))),+)?])
                    })+
                }
            }
        }
    };
}

mod catalogue;
mod checking;
mod explanations;
mod grading;
mod notes;
mod proofs;
mod rules;
mod syntax;
#[cfg(test)]
mod tests;
mod types;
mod usage;
mod warnings;

use std::fmt;

use catalogue::{Argument, Entry};
pub use catalogue::{Attribute, attributes, fixed, placeholders};
pub use checking::Checking;
pub use explanations::Explanation;
pub use grading::Grading;
pub use notes::Note;
pub use proofs::Proving;
pub use rules::RuleError;
pub use syntax::SyntaxError;
pub use types::TypeError;
pub use usage::UsageError;
pub use warnings::Warning;

use super::{Diagnostic, Limit, Span};

macro_rules! families {
    ($($family:ident($type:ident),)+) => {
        /// A message of any family. `Display` gives its sentence.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Message {
            $($family($type),)+
        }

        impl Message {
            fn entry(&self) -> Entry {
                match self {
                    $(Message::$family(message) => message.entry(),)+
                }
            }
        }

        $(
            impl From<$type> for Message {
                fn from(message: $type) -> Message {
                    Message::$family(message)
                }
            }

            impl From<$type> for Box<Message> {
                fn from(message: $type) -> Box<Message> {
                    Box::new(message.into())
                }
            }

            impl From<$type> for Diagnostic {
                fn from(message: $type) -> Diagnostic {
                    Diagnostic::new(message)
                }
            }

            impl At for $type {}

            impl fmt::Display for $type {
                fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                    f.write_str(&catalogue::sentence(self.entry()))
                }
            }
        )+
    };
}

families! {
    Syntax(SyntaxError),
    Type(TypeError),
    Rules(RuleError),
    Usage(UsageError),
    Limit(Limit),
    Warning(Warning),
    Explanation(Explanation),
    Grading(Grading),
    Note(Note),
    Proving(Proving),
    Checking(Checking),
}

pub trait At: Into<Diagnostic> {
    /// A diagnostic that points at this place.
    fn at(self, span: Span) -> Diagnostic {
        self.into().at(span)
    }
}

impl Message {
    /// The label, note or help that the catalogue gives this message, if it gives one.
    pub fn attribute(&self, attribute: Attribute) -> Option<String> {
        catalogue::attribute(self.entry(), attribute)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&catalogue::sentence(self.entry()))
    }
}

impl Limit {
    fn entry(&self) -> Entry {
        let most = |name, most: usize| (name, vec![("most", most.value())]);
        match self {
            Limit::Steps(steps) => ("StepLimit", vec![("most", steps.value())]),
            Limit::Configurations(count) => most("ConfigurationLimit", *count),
            Limit::GraphSize(count) => most("GraphSizeLimit", *count),
            Limit::SourceSize => most("SourceLimit", super::limits::SOURCE_BYTES >> 20),
            Limit::Depth => most("DepthLimit", super::limits::DEPTH),
            Limit::Stack => ("StackLimit", vec![]),
            Limit::Digits => most("DigitLimit", super::limits::DIGITS),
            Limit::Cells => most("CellLimit", super::limits::CELLS),
            Limit::Sequence(elements) => most("SequenceLimit", *elements),
            Limit::Printed(bytes) => most("TextLimit", bytes >> 20),
            Limit::Cropped(lines) => most("CropLimit", *lines),
            Limit::Search(rule) => ("SearchLimit", vec![("rule", rule.to_string().value())]),
            Limit::Tries(tries, rule) => (
                "TryLimit",
                vec![("most", tries.value()), ("rule", rule.to_string().value())],
            ),
            Limit::Ways => most("WayLimit", super::limits::WAYS),
            Limit::Unknowns => most("UnknownLimit", super::limits::UNKNOWNS),
            Limit::Interrupted => ("Interrupted", vec![]),
        }
    }
}
