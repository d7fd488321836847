//! What a host with an editor beside its prompt asks of the session.

use std::rc::Rc;

use super::workspace::FileKind;
use super::{Done, Host, Session};
use crate::base::{Diagnostic, Source};
use crate::document::Subject;
use crate::engine::Run;
use crate::explain::listing::Listing;
use crate::explain::store::Memory;
use crate::explain::tree::Proof;
use crate::explain::view::Leap;
use crate::explain::{indentation, syntax};
use crate::grammar::{Doc, Glossary};
use crate::language::{Configuration, Entry};

/// All that is on show between two entries.
pub struct Scene<'a> {
    pub run: Option<&'a Run>,
    /// The file that was loaded last, whether or not the run is of it.
    pub file: Option<&'a Rc<Source>>,
    /// The same file, if the run is of it.
    pub listing: Option<Rc<Listing>>,
    pub configuration: Configuration,
    pub memory: Memory,
    /// The derivation that the last command has shown, if it has shown one.
    pub derivation: Option<&'a Proof>,
    /// What a quiz is asking about, if there is one.
    pub question: Option<Doc>,
    /// `None` if functions and cells are not shown by their names.
    pub glossary: Option<Glossary>,
    /// The steps that led to where the run is, if they are shown as one.
    pub leap: Option<Leap>,
}

impl Session {
    pub fn scene(&self) -> Scene<'_> {
        let current = &self.current;
        let shown = current.recent.shown.as_ref();
        let step = current.active.as_ref().map(|active| active.run.step());
        let leap = current
            .recent
            .leap
            .clone()
            .filter(|(_, to)| Some(*to) == step);
        Scene {
            leap: leap.map(|(leap, _)| leap),
            run: current.active.as_ref().map(|active| &active.run),
            file: current.file.as_ref().map(|file| &file.listing.source),
            listing: current.listing(),
            configuration: current.present(),
            memory: current.memory(),
            derivation: shown.and_then(|document| match &document.subject {
                Subject::Derivation(proof) => Some(proof),
                _ => None,
            }),
            question: self.quiz.as_ref().map(|quiz| quiz.question()),
            glossary: (self.settings.names != Some(false)).then(|| current.glossary()),
        }
    }

    /// Takes back what the run of the loaded file did, so that an edited program starts where the old one did.
    pub fn rewind_file(&mut self) {
        let is_of_file = self.current.listing().is_some();
        match (&mut self.current.active, &self.current.file) {
            (Some(active), _) if is_of_file => active.run.rewind(),
            (None, Some(file)) => self.current.state = file.state.clone(),
            _ => {}
        }
        self.current.follow_run();
    }

    /// Starts the program at step 0, in the present language. The text may be on no disk.
    pub fn start_edited(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        self.load_program(source, FileKind::Embedded, host)
    }

    /// The errors and warnings that starting the program would give. Nothing runs, and nothing changes.
    pub fn problems(&self, source: &Rc<Source>) -> Vec<Diagnostic> {
        let programs = match syntax::entry(self.engine(), source) {
            Ok(Entry::Programs(programs)) => programs,
            Ok(Entry::Definition { program, .. }) => vec![program],
            Err(error) => return vec![error],
        };
        let mut problems = Vec::new();
        for program in &programs {
            problems.extend(indentation::warnings(self.engine(), program));
            if self.settings.types {
                problems.extend(self.current.checked_type(program).err());
            }
        }
        problems
    }
}
