//! The texts of a language, from which another thread can load it again.

use std::path::{Component, Path};
use std::rc::Rc;

use super::{Files, Language, NoFiles};
use crate::base::{Diagnostic, Source, UsageError};

#[derive(Clone)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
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
    /// That of the last of these files, which can read none but the others.
    pub fn of_files(files: &[Rc<Source>]) -> Recipe {
        let file = |source: &Rc<Source>| (source.name.clone(), source.written().to_owned());
        Recipe {
            locator: files.last().map(|own| own.name.clone()).unwrap_or_default(),
            files: files.iter().map(file).collect(),
        }
    }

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
        let is_named = |(name, _): &&(String, String)| {
            without_detours(Path::new(name)) == without_detours(path)
        };
        match self.files.iter().find(is_named) {
            Some((name, text)) => Ok(Source::new(name, text)),
            None => Err(UsageError::NotAmongFiles {
                file: path.display().to_string(),
            }
            .into()),
        }
    }
}

/// `a/b/../c` as `a/c`, with no look at the disk.
fn without_detours(path: &Path) -> Vec<Component<'_>> {
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if matches!(parts.last(), Some(Component::Normal(_))) => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts
}
