//! Writes files, and completes their names.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::base::{Diagnostic, UsageError, decode};
use crate::disk::{MOST_NEIGHBOURS, cause, expanded, folder_of, name_of, resolved};

/// The paths that begin with `typed`, as the REPL's commands take them: with no quotes or escapes.
pub fn completions(typed: &str) -> Vec<String> {
    let (folder, start) =
        typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let start = decode::tidy(start);
    let mut paths = Vec::new();
    let entries = fs::read_dir(resolved(Path::new(folder)).join("."));
    for entry in entries
        .into_iter()
        .flatten()
        .flatten()
        .take(MOST_NEIGHBOURS)
    {
        let name = name_of(entry.file_name());
        let is_hidden = name.starts_with('.') && start.is_empty();
        if decode::tidy(&name).starts_with(&start) && !is_hidden && !name.contains(char::is_control)
        {
            let slash = if entry.path().is_dir() {
                std::path::MAIN_SEPARATOR_STR
            } else {
                ""
            };
            paths.push(format!("{folder}{name}{slash}"));
        }
    }
    paths.sort();
    paths
}

/// Writes beside the file and then renames, so that a failure leaves what was there whole.
pub fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let attempt = || {
        // Only the folder may be a lookalike, so that no file of another name is overwritten.
        let path = match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => resolved(folder).join(name),
            _ => expanded(path),
        };
        let path = fs::canonicalize(&path).unwrap_or(path);
        let old = fs::metadata(&path).ok();
        match &old {
            Some(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Some(old) if !old.is_file() => return fs::write(&path, text),
            Some(old) if old.permissions().readonly() => {
                return Err(ErrorKind::PermissionDenied.into());
            }
            _ => {}
        }
        let mut draft =
            tempfile::Builder::new().make_in(folder_of(&path), |name| File::create_new(name))?;
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        old.map_or(Ok(()), |old| {
            draft.as_file().set_permissions(old.permissions())
        })?;
        draft
            .persist(&path)
            .map(drop)
            .map_err(|failure| failure.error)
    };
    attempt().map_err(|error: io::Error| {
        UsageError::Unwritable {
            file: name_of(path),
            reason: cause(&error),
        }
        .into()
    })
}
