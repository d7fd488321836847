//! The page's files: those that the user has opened or edited, and the examples.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use serde::Deserialize;

use super::examples;
use crate::base::words::did_you_mean;
use crate::base::{Diagnostic, Note, Source, UsageError, decode};
use crate::disk::read_source;

/// The user's files by name. One hides an example of the same name.
#[derive(Default, Deserialize)]
pub struct Folder(BTreeMap<String, String>);

impl Folder {
    fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        let own = self.0.iter().map(|(name, text)| (&**name, &**text));
        let examples: Vec<(&str, &str)> = examples::files();
        own.chain(examples)
    }

    pub fn completions(&self, typed: &str) -> Vec<String> {
        let names = self.all().map(|(name, _)| name.to_owned());
        let mut fitting: Vec<String> = names.filter(|name| name.starts_with(typed)).collect();
        fitting.sort();
        fitting.dedup();
        fitting
    }

    /// A browser does not say which folder a file came from. So a path that is not here, such as one in a
    /// session that was saved on a disk, stands for the file with its last name.
    pub fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        let wanted = path.display().to_string();
        let last_name = |path: &str| decode::tidy(path.rsplit(['/', '\\']).next().unwrap_or(path));
        let exact = self.all().find(|(name, _)| *name == wanted);
        let found = exact.or_else(|| {
            self.all()
                .find(|(name, _)| last_name(name) == last_name(&wanted))
        });
        if let Some((name, text)) = found {
            return read_source(name, text.as_bytes());
        }
        let slip = did_you_mean(&wanted, self.all().map(|(name, _)| name));
        let error = UsageError::Unreadable {
            file: wanted,
            reason: Note::NoSuchFile.into(),
        };
        Err(Diagnostic::new(error).help(slip.unwrap_or(Note::OpenItFirst)))
    }
}
