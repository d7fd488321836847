//! The one shape of every error and warning.

use std::ops::Range;
use std::rc::Rc;

use super::{Limit, Source, Span};

/// Why something was refused. It decides the exit code and the JSON `kind`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    Syntax,
    Type,
    Rules,
    Limit,
    /// A command or flag that cannot be carried out as given, or a file that cannot be read.
    Usage,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub source: Rc<Source>,
    pub range: Range<usize>,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: Refusal,
    pub title: String,
    /// The first label is the place of the fault.
    pub labels: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

/// Boxed, because it travels through deep recursion as the error of a `Result`.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

impl std::ops::Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Diagnostic {
    pub fn new(kind: Refusal, title: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, title: title.into(), labels: vec![], notes: vec![], help: None }))
    }

    pub fn syntax(title: impl Into<String>) -> Self {
        Self::new(Refusal::Syntax, title)
    }

    pub fn rules(title: impl Into<String>) -> Self {
        Self::new(Refusal::Rules, title)
    }

    pub fn usage(title: impl Into<String>) -> Self {
        Self::new(Refusal::Usage, title)
    }

    /// A span with no source, as on a term that a rule built, adds no label.
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        if let Some(source) = span.source() {
            self.0.labels.push(Label { source, range: span.range(), message: message.into() });
        }
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    /// Replaces the help only when there is a better one.
    pub fn maybe_help(mut self, help: Option<String>) -> Self {
        self.0.help = help.or(self.0.help.take());
        self
    }

    pub fn with_kind(mut self, kind: Refusal) -> Self {
        self.0.kind = kind;
        self
    }

    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.0.title = title.into();
        self
    }

    /// The line and column of the fault.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.labels.first().map(|label| label.source.position(label.range.start))
    }
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Self {
        Diagnostic::new(Refusal::Limit, limit.to_string()).maybe_help(limit.advice().map(str::to_owned))
    }
}
