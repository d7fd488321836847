//! The texts of a language, from which another thread can load it again.

use std::path::Path;
use std::rc::Rc;

use super::{Files, Language, NoFiles};
use crate::base::{Diagnostic, Source};

pub struct Recipe {
    locator: String,
    /// Each file's name and text, with the language's own last. A built-in language needs none.
    files: Vec<(String, String)>,
}

impl Language {
    pub fn recipe(&self) -> Recipe {
        let languages: Vec<&Language> =
            std::iter::successors(Some(self), |language| language.target.as_deref()).collect();
        let sources = languages
            .into_iter()
            .rev()
            .flat_map(|language| &language.sources);
        let files = sources
            .filter(|source| !source.is_built_in)
            .map(|source| (source.name.clone(), source.written().to_owned()));
        Recipe {
            locator: self.locator.clone(),
            files: files.collect(),
        }
    }
}

impl Recipe {
    pub fn load(&self) -> Result<Language, Diagnostic> {
        match self.files.last() {
            Some((name, text)) => {
                Language::from_source(Source::new(name, text), &self.locator, self)
            }
            None => Language::load(&self.locator, &NoFiles),
        }
    }
}

impl Files for Recipe {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        match self.files.iter().find(|(name, _)| Path::new(name) == path) {
            Some((name, text)) => Ok(Source::new(name, text)),
            None => NoFiles.read(path),
        }
    }
}
