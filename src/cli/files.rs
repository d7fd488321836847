//! Reading and writing files.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::words::nearest;
use crate::base::{Diagnostic, Limit, Source, decode, limits};
use crate::language::Files;

/// How many entries of a folder are looked at, to complete or correct a name.
const MOST_NEIGHBOURS: usize = 10_000;

pub struct Disk;

/// A file's name as text. A name that is not UTF-8 comes from an old archive, and is read as its files are.
pub fn name_of(path: impl AsRef<OsStr>) -> String {
    let name = path.as_ref();
    match name.to_str() {
        Some(text) => text.to_owned(),
        None => decode::decode(name.as_encoded_bytes()).unwrap_or_else(|_| name.display().to_string()),
    }
}

/// The one entry of `folder` whose name looks like `wanted`. Systems differ in how they store accents, and a
/// name that is dropped on a terminal comes with a backslash before each space.
fn lookalike(folder: &Path, wanted: &OsStr) -> Option<PathBuf> {
    let looks = |name: &OsStr| decode::tidy(&name_of(name)).replace('\\', "");
    let wanted = looks(wanted);
    let entries = fs::read_dir(folder.join(".")).ok()?.flatten().take(MOST_NEIGHBOURS);
    let mut alike = entries.map(|entry| entry.file_name()).filter(|name| looks(name) == wanted);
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
        found = if exact.exists() { exact } else { lookalike(&found, part).unwrap_or(exact) };
    }
    found
}

/// The paths that begin with `typed`, as the REPL's commands take them: with no quotes or escapes.
pub fn completions(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let start = decode::tidy(start);
    let mut paths = Vec::new();
    let entries = fs::read_dir(resolved(Path::new(folder)).join("."));
    for entry in entries.into_iter().flatten().flatten().take(MOST_NEIGHBOURS) {
        let name = name_of(entry.file_name());
        let is_hidden = name.starts_with('.') && start.is_empty();
        if decode::tidy(&name).starts_with(&start) && !is_hidden && !name.contains(char::is_control) {
            let slash = if entry.path().is_dir() { std::path::MAIN_SEPARATOR_STR } else { "" };
            paths.push(format!("{folder}{name}{slash}"));
        }
    }
    paths.sort();
    paths
}

/// The REPL has no shell to expand a leading `~`.
fn expanded(path: &Path) -> PathBuf {
    path.strip_prefix("~")
        .ok()
        .and_then(|rest| Some(etcetera::home_dir().ok()?.join(rest)))
        .unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::IsADirectory => "it is a folder, not a file".to_owned(),
        kind => kind.to_string(),
    }
}

/// Reads no more than the limit, so that an endless stream is refused as quickly as a large file.
pub fn read_source(name: &str, reader: impl Read) -> Result<Rc<Source>, Diagnostic> {
    let unreadable = |why: &str| Diagnostic::usage(format!("cannot read `{name}`: {why}"));
    let mut bytes = Vec::new();
    reader
        .take(limits::SOURCE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(&cause(&error)))?;
    if bytes.len() > limits::SOURCE_BYTES {
        return Err(Diagnostic::from(Limit::SourceSize)
            .with_title(format!("`{name}` is larger than the limit of {} MiB", limits::SOURCE_BYTES >> 20)));
    }
    let text = decode::decode(&bytes).map_err(|_| {
        unreadable("it is a binary file, not text")
            .help("save it as plain text, not as a PDF or a word-processor document")
    })?;
    Ok(Source::new(name, &text))
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        let (name, path) = (name_of(path), resolved(path));
        let opened = if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { File::open(&path) };
        let file = opened.map_err(|error| {
            let neighbours =
                fs::read_dir(folder_of(&path)).into_iter().flatten().flatten().take(MOST_NEIGHBOURS);
            let wanted = path
                .file_name()
                .map(|own| own.to_string_lossy())
                .filter(|_| error.kind() == ErrorKind::NotFound);
            let slip = wanted.and_then(|wanted| {
                nearest(&wanted, neighbours.map(|entry| entry.file_name().to_string_lossy().into_owned()))
            });
            Diagnostic::usage(format!("cannot read `{name}`: {}", cause(&error))).maybe_help(
                slip.map(|own| format!("did you mean `{}`?", Path::new(&name).with_file_name(own).display())),
            )
        })?;
        read_source(&name, file)
    }

    fn absolute(&self, path: &str) -> String {
        std::path::absolute(resolved(Path::new(path))).map_or(path.to_owned(), name_of)
    }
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
            Some(old) if old.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
            _ => {}
        }
        let mut draft = tempfile::Builder::new().make_in(folder_of(&path), |own| File::create_new(own))?;
        draft.write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|error: io::Error| {
        Diagnostic::usage(format!("cannot write `{}`: {}", path.display(), cause(&error)))
            .help("nothing was changed; choose another place")
    })
}
