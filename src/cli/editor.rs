//! The line editor: history, completion and highlighting.

use etcetera::BaseStrategy;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};
use std::borrow::Cow;
use std::fs::{self, OpenOptions};
use std::path::PathBuf;

use super::files;
use super::plain::PlainPrompt;
use crate::base::{Diagnostic, UsageError};
use crate::grammar::{Doc, Role};
use crate::render::{Palette, Screen};
use crate::session::entries::{LineSource, Pasted, Prompt};
use crate::session::{Completer, Session};

const HISTORY_ENTRIES: usize = 2000;
/// A longer entry is neither highlighted nor kept in the history.
const LONGEST_ENTRY: usize = 16 << 10;

struct Helper {
    completer: Completer,
    palette: Palette,
}

impl rustyline::Helper for Helper {}
impl rustyline::validate::Validator for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::completion::Completer for Helper {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let found = self
            .completer
            .complete(&line[..cursor], &files::completions);
        Ok((found.start, found.candidates))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if self.palette == Palette::None || line.len() > LONGEST_ENTRY {
            return Cow::Borrowed(line);
        }
        let screen = Screen {
            palette: self.palette,
            ..Screen::default()
        };
        let mut painted = String::new();
        let mut copied = 0;
        let mut spans = self.completer.highlight(line);
        // A comment has no colour in a terminal, and painting one would join its lines.
        spans.retain(|(_, role)| *role != Role::Quiet);
        for (range, role) in spans {
            painted.extend([
                &line[copied..range.start],
                &screen.paint(&Doc::new(role, &line[range.clone()])),
            ]);
            copied = range.end;
        }
        Cow::Owned(painted + &line[copied..])
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.palette != Palette::None && kind != CmdKind::MoveCursor && line.len() <= LONGEST_ENTRY
    }
}

pub struct Editor {
    editor: rustyline::Editor<Helper, FileHistory>,
    /// Takes the editor's place where that cannot draw. The editor still keeps the history.
    plain: Option<PlainPrompt>,
    history: Option<PathBuf>,
    prompt: String,
    pasted: Pasted,
    /// Whether Ctrl-C cut the last line short.
    pub cancelled: bool,
}

/// The file, made if need be. With no place to keep it, the history lasts for this session.
fn history_file() -> Option<PathBuf> {
    let folder = etcetera::base_strategy::choose_native_strategy()
        .ok()?
        .data_dir()
        .join("smallstep");
    fs::create_dir_all(&folder).ok()?;
    let path = folder.join("history");
    OpenOptions::new()
        .create(true)
        .append(true)
        .open(&path)
        .ok()
        .map(|_| path)
}

impl Editor {
    pub fn new() -> Result<Editor, Diagnostic> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_ENTRIES);
        let editor = config.and_then(|config| rustyline::Editor::with_config(config.build()));
        let mut editor = editor.map_err(|error| UsageError::BadTerminal {
            cause: error.to_string(),
        })?;
        let history = history_file();
        for path in history.iter() {
            drop(editor.load_history(path));
        }
        Ok(Editor {
            editor,
            plain: PlainPrompt::if_needed(),
            history,
            prompt: String::new(),
            pasted: Pasted::default(),
            cancelled: false,
        })
    }

    pub fn prepare(&mut self, session: &Session, palette: Palette) {
        self.prompt = session.prompt();
        self.cancelled = false;
        self.editor.set_helper(Some(Helper {
            completer: session.completer(),
            palette,
        }));
    }

    pub fn remember(&mut self, entry: &str) {
        if entry.len() <= LONGEST_ENTRY
            && self
                .editor
                .add_history_entry(entry)
                .is_ok_and(|added| added)
            && let Some(path) = &self.history
        {
            drop(self.editor.append_history(path));
        }
    }

    pub fn ask(&mut self, prompt: &str) -> Option<String> {
        loop {
            let line = match &self.plain {
                Some(plain) => plain.read_line(prompt),
                None => self.editor.readline(prompt),
            };
            match line {
                Ok(line) => return Some(line),
                Err(ReadlineError::Signal(_)) => {}
                // A byte that is not UTF-8 spoils the line, not the session.
                Err(error) => {
                    let garbled = matches!(&error, ReadlineError::Io(cause) if cause.kind() == std::io::ErrorKind::InvalidData);
                    self.cancelled = garbled || matches!(error, ReadlineError::Interrupted);
                    return None;
                }
            }
        }
    }
}

impl LineSource for Editor {
    fn next(&mut self, prompt: Prompt) -> Option<String> {
        if self.pasted.peek().is_none() {
            let dots = ".".repeat(self.prompt.chars().count());
            let typed = self.ask(&format!(
                "{}> ",
                if prompt == Prompt::Continuation {
                    &dots
                } else {
                    &self.prompt
                }
            ))?;
            self.pasted = Pasted::new(&typed);
        }
        Some(self.pasted.next(prompt).unwrap_or_default())
    }

    fn peek(&mut self) -> Option<&str> {
        self.pasted.peek()
    }
}
