//! What a session says, and what it needs of the world.

use std::path::Path;
use std::rc::Rc;

use crate::base::{Diagnostic, Note, Severity, Source};
use crate::document::Document;
use crate::engine::Engine;
use crate::explain::Size;
use crate::explain::equations::Inference;
use crate::explain::sheet::Sheet;
use crate::explain::store::StoreView;
use crate::explain::summary::Table;
use crate::explain::tree::Tree;
use crate::explain::view::StepView;
use crate::grammar::{Doc, Gloss};
use crate::language::Files;
use crate::proofs::Report;

pub enum Reply {
    Line(Doc),
    Table(Table),
    /// Folded to fit, if there is a display.
    Step(StepView),
    WholeStep(StepView),
    /// What the names in the reply before it stand for.
    Legend(Vec<Gloss>),
    Store(StoreView),
    Tree(Tree),
    Rules(Sheet),
    Proofs(Rc<Engine>, Rc<[Report]>),
    /// Something went wrong, or ended badly.
    Report(Diagnostic),
    /// The same, as the answer to a question.
    Explanation(Diagnostic),
    /// How many of how many cases are done; it is over when the two are equal.
    Progress(&'static str, usize, usize),
    /// A run whose steps are not shown has reached this one, and goes on.
    Reached(u64),
    Ascii(bool),
}

impl Reply {
    pub fn note(text: impl ToString) -> Reply {
        Reply::Line(Doc::plain(&text.to_string()))
    }
}

/// All that a session needs of the world.
pub trait Host: Files {
    fn show(&mut self, reply: Reply);

    fn say(&mut self, note: Note) {
        self.show(Reply::note(note));
    }
    /// A line of numbers for a program that reads; `None` if there is none to be had.
    fn ask_numbers(&mut self) -> Option<String>;
    /// Writes the document in the format that the path's extension names.
    fn export(&mut self, path: &Path, document: &Document) -> Result<(), Diagnostic>;
    fn write(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic>;
    /// The size of the display. A file or a pipe has none, and gets everything whole.
    fn size(&self) -> Option<Size>;
}

/// Shows only errors, for a script whose steps are of no interest.
pub(super) struct Muted<'a>(pub &'a mut dyn Host);

impl Files for Muted<'_> {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        self.0.read(path)
    }

    fn absolute(&self, path: &str) -> String {
        self.0.absolute(path)
    }
}

impl Host for Muted<'_> {
    fn show(&mut self, reply: Reply) {
        match &reply {
            Reply::Report(report) if matches!(report.severity, Severity::Error(_)) => {
                self.0.show(reply)
            }
            Reply::Ascii(_) | Reply::Reached(_) => self.0.show(reply),
            _ => {}
        }
    }

    fn ask_numbers(&mut self) -> Option<String> {
        self.0.ask_numbers()
    }

    fn export(&mut self, path: &Path, document: &Document) -> Result<(), Diagnostic> {
        self.0.export(path, document)
    }

    fn write(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        self.0.write(path, text)
    }

    fn size(&self) -> Option<Size> {
        self.0.size()
    }
}

impl Reply {
    /// The equations of an inference, and the steps that solve them.
    pub fn of_inference(inference: Option<&Inference>) -> Vec<Reply> {
        let sections = inference.into_iter().flat_map(Inference::sections);
        sections
            .flat_map(|(sentence, table)| [Reply::note(sentence), Reply::Table(table)])
            .collect()
    }
}
