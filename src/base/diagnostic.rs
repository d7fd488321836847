//! A message with its places in the source, its notes and its help.

use std::ops::Range;
use std::rc::Rc;

use super::messages::{Attribute, Message, Note};
use super::{Source, Span};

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

/// What kind of news a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error(Refusal),
    Warning,
    /// A run has ended with no rule to apply.
    Stuck,
    Exception,
    /// A run that was accepted has met a limit.
    Limit,
    /// A judgment that was asked about does not hold.
    No,
    /// A student's answer is wrong.
    Wrong,
    /// A student's answer could not be read, which does not make it wrong.
    Unreadable,
    /// A part of a student's answer was read, but may have been meant in another way.
    Unsure,
}

/// A place in a source, and what is said beside it.
#[derive(Clone, Debug)]
pub struct Label {
    pub source: Rc<Source>,
    pub range: Range<usize>,
    message: Message,
    /// `None` for the message's own sentence.
    attribute: Option<Attribute>,
}

impl Label {
    pub fn text(&self) -> String {
        match self.attribute {
            Some(attribute) => self
                .message
                .attribute(attribute)
                .unwrap_or_else(|| Note::Here.to_string()),
            None => self.message.to_string(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Details {
    pub severity: Severity,
    pub message: Message,
    /// The first label is the place of the fault.
    pub labels: Vec<Label>,
    notes: Vec<Message>,
    help: Option<Message>,
    /// Further mistakes that were found in the same file.
    pub others: Vec<Diagnostic>,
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
    /// The family of the message gives the usual severity.
    pub fn new(message: impl Into<Message>) -> Self {
        let message = message.into();
        let severity = match message {
            Message::Syntax(_) => Severity::Error(Refusal::Syntax),
            Message::Type(_) => Severity::Error(Refusal::Type),
            Message::Rules(_) | Message::Checking(_) => Severity::Error(Refusal::Rules),
            Message::Limit(_) => Severity::Error(Refusal::Limit),
            Message::Usage(_) | Message::Note(_) | Message::Proving(_) => {
                Severity::Error(Refusal::Usage)
            }
            Message::Warning(_) => Severity::Warning,
            Message::Explanation(_) => Severity::Stuck,
            Message::Grading(_) => Severity::Wrong,
        };
        Self(Box::new(Details {
            severity,
            message,
            labels: vec![],
            notes: vec![],
            help: None,
            others: vec![],
        }))
    }

    /// A span with no source, as on a term that a rule built, adds no label.
    fn with_label(mut self, span: Span, message: Message, attribute: Option<Attribute>) -> Self {
        if let Some(source) = span.source() {
            self.0.labels.push(Label {
                source,
                range: span.range(),
                message,
                attribute,
            });
        }
        self
    }

    /// Points at the fault, with the message's `.label`.
    pub fn at(self, span: Span) -> Self {
        let message = self.message.clone();
        self.with_label(span, message, Some(Attribute::Label))
    }

    /// Points at a second place, with the message's `.other`.
    pub fn also_at(self, span: Span) -> Self {
        let message = self.message.clone();
        self.with_label(span, message, Some(Attribute::Other))
    }

    pub fn label(self, span: Span, message: impl Into<Message>) -> Self {
        self.with_label(span, message.into(), None)
    }

    pub fn note(mut self, note: impl Into<Message>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Takes the place of the message's own `.help`.
    pub fn help(self, help: impl Into<Message>) -> Self {
        self.maybe_help(Some(help))
    }

    /// Replaces the help only when there is a better one.
    pub fn maybe_help(mut self, help: Option<impl Into<Message>>) -> Self {
        if let Some(help) = help {
            self.0.help = Some(help.into());
        }
        self
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub fn refused_as(self, refusal: Refusal) -> Self {
        self.with_severity(Severity::Error(refusal))
    }

    pub fn with_others(mut self, others: Vec<Diagnostic>) -> Self {
        self.0.others = others;
        self
    }

    pub fn is(&self, refusal: Refusal) -> bool {
        self.severity == Severity::Error(refusal)
    }

    pub fn title(&self) -> String {
        self.message.to_string()
    }

    pub fn notes(&self) -> Vec<String> {
        let added = self.notes.iter().map(Message::to_string);
        self.message
            .attribute(Attribute::Note)
            .into_iter()
            .chain(added)
            .collect()
    }

    pub fn help_text(&self) -> Option<String> {
        self.help
            .as_ref()
            .map(Message::to_string)
            .or_else(|| self.message.attribute(Attribute::Help))
    }

    /// The line and column of the fault.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.labels
            .first()
            .map(|label| label.source.position(label.range.start))
    }
}
