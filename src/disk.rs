//! Reads files, by their names as people type them.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::words::nearest;
use crate::base::{Diagnostic, Message, Note, Refusal, Source, UsageError, decode, limits};
use crate::language::Files;

/// How many entries of a folder are looked at, to complete or correct a name.
pub const MOST_NEIGHBOURS: usize = 10_000;

pub struct Disk;

/// A file's name as text. A name that is not UTF-8 comes from an old archive, and is read as its files are.
pub fn name_of(path: impl AsRef<OsStr>) -> String {
    let name = path.as_ref();
    match name.to_str() {
        Some(text) => text.to_owned(),
        None => {
            decode::decode(name.as_encoded_bytes()).unwrap_or_else(|_| name.display().to_string())
        }
    }
}

/// The one entry of `folder` whose name looks like `wanted`. Systems differ in how they store accents, and a
/// name that is dropped on a terminal comes with a backslash before each space.
fn lookalike(folder: &Path, wanted: &OsStr) -> Option<PathBuf> {
    let looks = |name: &OsStr| decode::tidy(&name_of(name)).replace('\\', "");
    let wanted = looks(wanted);
    let entries = fs::read_dir(folder.join("."))
        .ok()?
        .flatten()
        .take(MOST_NEIGHBOURS);
    let mut alike = entries
        .map(|entry| entry.file_name())
        .filter(|name| looks(name) == wanted);
    match (alike.next(), alike.next()) {
        (Some(only), None) => Some(folder.join(only)),
        _ => None,
    }
}

/// The file that a user means by `path`. A part that exists as written is taken as written.
pub fn resolved(path: &Path) -> PathBuf {
    let path = expanded(path);
    if path.exists() {
        return path;
    }
    let mut found = PathBuf::new();
    for part in &path {
        let exact = found.join(part);
        found = if exact.exists() {
            exact
        } else {
            lookalike(&found, part).unwrap_or(exact)
        };
    }
    found
}

/// The REPL has no shell to expand a leading `~`.
pub fn expanded(path: &Path) -> PathBuf {
    path.strip_prefix("~")
        .ok()
        .and_then(|rest| Some(std::env::home_dir()?.join(rest)))
        .unwrap_or_else(|| path.to_owned())
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

pub fn cause(error: &io::Error) -> Box<Message> {
    match error.kind() {
        ErrorKind::NotFound => Note::NoSuchFile.into(),
        ErrorKind::IsADirectory => Note::IsAFolder.into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Note::NoPermission.into(),
        ErrorKind::StorageFull => Note::DiskFull.into(),
        ErrorKind::NotADirectory => Note::NoSuchFile.into(),
        kind => Note::Verbatim {
            text: kind.to_string(),
        }
        .into(),
    }
}

/// Reads no more than the limit, so that an endless stream is refused as quickly as a large file.
pub fn read_source(name: &str, reader: impl Read) -> Result<Rc<Source>, Diagnostic> {
    let mut bytes = Vec::new();
    reader
        .take(limits::SOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| UsageError::Unreadable {
            file: name.to_owned(),
            reason: cause(&error),
        })?;
    if bytes.len() > limits::SOURCE_BYTES {
        let error = UsageError::FileTooLarge {
            file: name.to_owned(),
            mebibytes: limits::SOURCE_BYTES >> 20,
        };
        return Err(Diagnostic::new(error).refused_as(Refusal::Limit));
    }
    let text = decode::decode(&bytes).map_err(|_| UsageError::BinaryFile {
        file: name.to_owned(),
    })?;
    Ok(Source::new(name, &text))
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        let name = name_of(path);
        let path = resolved(path);
        let opened = if path.is_dir() {
            Err(ErrorKind::IsADirectory.into())
        } else {
            File::open(&path)
        };
        let file = opened.map_err(|error| {
            let refusal = Diagnostic::new(UsageError::Unreadable {
                file: name.clone(),
                reason: cause(&error),
            });
            let (ErrorKind::NotFound, Some(wanted)) = (error.kind(), path.file_name()) else {
                return refusal;
            };
            let neighbours = fs::read_dir(folder_of(&path))
                .into_iter()
                .flatten()
                .flatten()
                .take(MOST_NEIGHBOURS);
            let slip = nearest(
                &name_of(wanted),
                neighbours.map(|entry| name_of(entry.file_name())),
            );
            // The folder stays as the user wrote it, with either kind of slash.
            let folder = name.trim_end_matches(|c| !std::path::is_separator(c));
            refusal.maybe_help(slip.map(|slip| Note::DidYouMean {
                name: format!("{folder}{slip}"),
            }))
        })?;
        read_source(&name, file)
    }

    fn absolute(&self, path: &str) -> String {
        std::path::absolute(resolved(Path::new(path))).map_or(path.to_owned(), name_of)
    }
}
