//! Reading and writing files.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::words::nearest;
use crate::base::{Diagnostic, Limit, Source, decode, limits};
use crate::language::Files;

pub struct Disk;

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
        let (name, path) = (path.display().to_string(), expanded(path));
        let opened = if path.is_dir() { Err(ErrorKind::IsADirectory.into()) } else { File::open(&path) };
        let file = opened.map_err(|error| {
            let neighbours = fs::read_dir(folder_of(&path)).into_iter().flatten().flatten().take(10_000);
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
}

/// Writes beside the file and then renames, so that a failure leaves what was there whole.
pub fn write(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let attempt = || {
        let path = fs::canonicalize(expanded(path)).unwrap_or_else(|_| expanded(path));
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

/// A path that names the same file from any folder.
pub fn absolute(path: &str) -> String {
    std::path::absolute(expanded(Path::new(path))).map_or(path.to_owned(), |own| own.display().to_string())
}
