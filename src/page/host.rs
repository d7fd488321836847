//! The session's host in a browser: replies go out as HTML, and files as downloads.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::files::Folder;
use super::{Post, markup};
use crate::base::{Diagnostic, Note, Source, UsageError, limits};
use crate::document::Document;
use crate::explain::Size;
use crate::language::Files;
use crate::render::{self, Palette, Screen};
use crate::session::{Host, Reply, Session};

/// A panel scrolls, so it is taken to be as tall as a large terminal.
const ROWS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    ReadOnly,
    ReadAndWrite,
}

pub struct PageHost<'a> {
    folder: &'a Folder,
    answers: VecDeque<Option<String>>,
    post: Post<'a>,
    screen: Screen,
    pub access: Access,
}

impl<'a> PageHost<'a> {
    pub fn new(folder: &'a Folder, answers: Vec<Option<String>>, post: Post<'a>) -> Self {
        PageHost {
            folder,
            answers: answers.into(),
            post,
            screen: Screen::default(),
            access: Access::ReadAndWrite,
        }
    }

    pub fn fit(&mut self, columns: usize, ascii: bool) {
        self.screen = Screen {
            size: Some(Size {
                columns: columns.clamp(30, 400),
                rows: ROWS,
            }),
            palette: Palette::Basic,
            ascii,
        };
    }

    /// Shows an entry after its prompt, as a terminal would have.
    pub fn echo(&mut self, session: &Session, entry: &str) {
        let html = markup::highlighted(entry, &session.completer().highlight(entry));
        (self.post)(json!({ "kind": "entry", "prompt": session.prompt(), "html": html }));
    }

    /// Shows the error, if there is one.
    pub fn is_refusal(&mut self, result: Result<(), Diagnostic>) -> bool {
        let error = result.err();
        let refused = error.is_some();
        if let Some(error) = error {
            self.show(Reply::Report(error));
        }
        refused
    }
}

impl Files for PageHost<'_> {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        self.folder.read(path)
    }

    fn absolute(&self, path: &str) -> String {
        let found = self.folder.read(Path::new(path));
        found.map_or(path.to_owned(), |source| source.name.clone())
    }
}

impl Host for PageHost<'_> {
    fn show(&mut self, reply: Reply) {
        let message = match &reply {
            Reply::Ascii(ascii) => return self.screen.ascii = *ascii,
            Reply::Progress(name, done, total) => {
                json!({ "kind": "progress", "name": name, "done": done, "total": total })
            }
            &Reply::Reached(step) => {
                let name = Note::WorkingAt { step }.to_string();
                json!({ "kind": "progress", "name": name, "done": step, "total": null })
            }
            Reply::Tree(tree) => json!({ "kind": "tree", "tree": markup::tree(tree) }),
            Reply::Rules(sheet) => json!({ "kind": "html", "html": render::html::rules(sheet) }),
            Reply::Proofs(engine, reports) => {
                let html = render::proof::html(engine, reports);
                (self.post)(json!({ "kind": "proof", "html": html }));
                json!({ "kind": "text", "html": markup::of_terminal(&self.screen.verdicts(reports)) })
            }
            _ => json!({ "kind": "text", "html": markup::of_terminal(&self.screen.reply(&reply)) }),
        };
        (self.post)(message);
    }

    /// A worker cannot wait for a person. So the page gives the request up when it hears `ask`, and makes it
    /// again from the same state, with one more answer.
    fn ask_numbers(&mut self) -> Option<String> {
        match self.answers.pop_front() {
            Some(Some(line)) => {
                let html = markup::highlighted(&line, &[]);
                (self.post)(json!({ "kind": "entry", "prompt": "read", "html": html }));
                return Some(line);
            }
            Some(None) => limits::interrupt(),
            None => (self.post)(json!({ "kind": "ask" })),
        }
        None
    }

    fn export(&mut self, path: &Path, document: &Document) -> Result<(), Diagnostic> {
        let text = render::export(document, path, self.screen.ascii)?;
        self.write(path, &text)
    }

    fn write(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        let file = path.display().to_string();
        if self.access == Access::ReadOnly {
            return Err(UsageError::NoFilesToWrite { file }.into());
        }
        (self.post)(json!({ "kind": "download", "name": file, "text": text }));
        Ok(())
    }

    fn size(&self) -> Option<Size> {
        self.screen.size
    }
}
