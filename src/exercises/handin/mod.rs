//! Hand-ins as they come. Each kind of file is turned into plain text, in a layout that `written` reads.
//!
//! A table becomes cells between tabs, a fraction becomes an indented tree, and a picture becomes one character
//! that stands for it. The kind is told by the bytes where it can be, since course sites rename files.

pub mod archive;
pub mod class;
mod docx;
mod flow;
mod html;
mod latex;
mod markdown;
mod markup;
mod odt;
#[cfg(feature = "cli")]
mod pdf;
mod tex_tokens;

use std::io::Cursor;
use std::rc::Rc;

use crate::base::{Diagnostic, Grading, Refusal, Source, decode, limits};
use archive::Archive;

/// Stands in the text for a picture, which cannot be read.
pub const PICTURE: char = '\u{fffc}';
/// The most that one file may hold, unpacked, and the most that all those of one student may.
pub const FILE_BYTES: usize = 64 << 20;
pub const STUDENT_BYTES: usize = 256 << 20;
/// The most files that one student may hand in.
pub const MOST_FILES: usize = 500;
/// How deep a student's archives may lie inside each other.
const DEEPEST_ARCHIVE: usize = 3;
/// How deep the elements of a document, or the groups of LaTeX, may lie inside each other.
const DEEPEST_MARKUP: usize = 150;

/// Why a file gave no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Damaged,
    Locked,
    TooLarge,
    TooManyFiles,
    TooDeep,
    Photo,
    /// A PDF that has pictures and no text.
    Scan,
    OtherFormat,
    /// Its reader crashed, or ran out of time or memory.
    Stopped,
}

impl Obstacle {
    pub const ALL: [Obstacle; 9] = [
        Obstacle::Damaged,
        Obstacle::Locked,
        Obstacle::TooLarge,
        Obstacle::TooManyFiles,
        Obstacle::TooDeep,
        Obstacle::Photo,
        Obstacle::Scan,
        Obstacle::OtherFormat,
        Obstacle::Stopped,
    ];

    pub fn diagnose(self, file: &str) -> Diagnostic {
        let file = file.to_owned();
        let (message, refusal) = match self {
            Obstacle::Damaged => (Grading::DamagedFile { file }, Refusal::Usage),
            Obstacle::Locked => (Grading::LockedFile { file }, Refusal::Usage),
            Obstacle::Photo => (Grading::PhotoFile { file }, Refusal::Usage),
            Obstacle::Scan => (Grading::ScannedFile { file }, Refusal::Usage),
            Obstacle::OtherFormat => (Grading::FileOfOtherFormat { file }, Refusal::Usage),
            Obstacle::TooLarge => (Grading::HandInTooLarge { file }, Refusal::Limit),
            Obstacle::TooManyFiles => (
                Grading::TooManyFiles {
                    file,
                    most: MOST_FILES,
                },
                Refusal::Limit,
            ),
            Obstacle::TooDeep => (Grading::NestedTooDeep { file }, Refusal::Limit),
            Obstacle::Stopped => (Grading::ReaderStopped { file }, Refusal::Limit),
        };
        Diagnostic::new(message).refused_as(refusal)
    }
}

/// One file of a hand-in, as text.
#[derive(Clone, Debug, PartialEq)]
pub struct OpenedFile {
    pub name: String,
    pub text: Result<String, Obstacle>,
}

impl OpenedFile {
    pub fn source(&self) -> Result<Rc<Source>, Diagnostic> {
        match &self.text {
            Ok(text) => Ok(Source::new(&self.name, text)),
            Err(obstacle) => Err(obstacle.diagnose(&self.name)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Plain,
    Markdown,
    Html,
    Latex,
    Pdf,
    /// A zip, which may be a docx or an odt.
    Zip,
    Photo,
    Other,
}

impl Container {
    pub fn of(name: &str, bytes: &[u8]) -> Container {
        let extension = name
            .rsplit_once('.')
            .map_or(String::new(), |(_, last)| last.to_lowercase());
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
        let start = start.trim_start_matches(['\u{feff}', ' ', '\r', '\n', '\t']);
        let photos: [&[u8]; 4] = [b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"RIFF"];
        match extension.as_str() {
            _ if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") => {
                Container::Zip
            }
            _ if start.starts_with("%pdf-") => Container::Pdf,
            _ if photos.iter().any(|magic| bytes.starts_with(magic)) => Container::Photo,
            _ if start.starts_with("{\\rtf") => Container::Other,
            "zip" | "docx" | "odt" => Container::Zip,
            "pdf" => Container::Pdf,
            "jpg" | "jpeg" | "png" | "heic" | "heif" | "tif" | "tiff" | "bmp" | "webp" | "svg" => {
                Container::Photo
            }
            "doc" | "rtf" | "pages" | "rar" | "7z" | "ipynb" => Container::Other,
            "html" | "htm" | "xhtml" => Container::Html,
            "tex" | "latex" => Container::Latex,
            "md" | "markdown" => Container::Markdown,
            _ if start.starts_with("<!doctype html")
                || start.starts_with("<html")
                || start.starts_with("<p>") =>
            {
                Container::Html
            }
            _ if start.lines().any(|line| {
                line.starts_with("\\documentclass") || line.starts_with("\\begin{")
            }) =>
            {
                Container::Latex
            }
            _ => Container::Plain,
        }
    }
}

/// The text of a file. An archive gives that of each file in it.
pub fn open(name: &str, bytes: &[u8]) -> Vec<OpenedFile> {
    let mut opener = Opener {
        opened: vec![],
        room: STUDENT_BYTES,
    };
    opener.open(name, bytes, 0);
    opener.opened
}

struct Opener {
    opened: Vec<OpenedFile>,
    /// How many more bytes may be unpacked.
    room: usize,
}

impl Opener {
    fn add(&mut self, name: &str, text: Result<String, Obstacle>) {
        let text = text.and_then(|text| {
            if text.len() > limits::SOURCE_BYTES {
                Err(Obstacle::TooLarge)
            } else {
                Ok(text)
            }
        });
        self.opened.push(OpenedFile {
            name: name.to_owned(),
            text,
        });
    }

    fn open(&mut self, name: &str, bytes: &[u8], depth: usize) {
        let decoded = || match bytes.len() {
            0..=limits::SOURCE_BYTES => decode::decode(bytes)
                .map(|text| decode::as_written(&text))
                .map_err(|_| Obstacle::OtherFormat),
            _ => Err(Obstacle::TooLarge),
        };
        let text = match Container::of(name, bytes) {
            _ if bytes.len() > FILE_BYTES => Err(Obstacle::TooLarge),
            Container::Plain => decoded(),
            Container::Markdown => decoded().and_then(|text| markdown::text(&text)),
            Container::Html => decoded().and_then(|text| html::text(&text)),
            Container::Latex => decoded().and_then(|text| latex::text(&text)),
            #[cfg(feature = "cli")]
            Container::Pdf => pdf::text(bytes),
            Container::Photo => Err(Obstacle::Photo),
            Container::Zip => match Archive::new(Cursor::new(bytes)) {
                Ok(mut archive) if archive.has("word/document.xml") => docx::text(&mut archive),
                Ok(mut archive) if archive.has("content.xml") => odt::text(&mut archive),
                Ok(archive) if archive.has("[Content_Types].xml") => Err(Obstacle::OtherFormat),
                Ok(archive) => return self.unpack(name, archive, depth),
                Err(obstacle) => Err(obstacle),
            },
            _ => Err(Obstacle::OtherFormat),
        };
        self.add(name, text);
    }

    fn unpack(&mut self, name: &str, mut archive: Archive<Cursor<&[u8]>>, depth: usize) {
        if depth >= DEEPEST_ARCHIVE {
            return self.add(name, Err(Obstacle::TooDeep));
        }
        for (index, path) in archive.files() {
            if self.opened.len() >= MOST_FILES {
                return self.add(name, Err(Obstacle::TooManyFiles));
            }
            let inner = format!("{name}/{path}");
            match archive.read(index, &mut self.room) {
                Ok(bytes) => self.open(&inner, &bytes, depth + 1),
                Err(obstacle) => self.add(&inner, Err(obstacle)),
            }
        }
    }
}
