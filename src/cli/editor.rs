//! The line editor: history, completion and highlighting.

use std::borrow::Cow;
use std::fs::{self, OpenOptions};
use std::path::PathBuf;
use std::rc::Rc;

use etcetera::BaseStrategy;
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context};

use super::files;
use super::plain::PlainPrompt;
use crate::base::{Diagnostic, UsageError};
use crate::engine::Engine;
use crate::grammar::lexer::{Mode, Tok};
use crate::grammar::vocabulary::{continues_word, starts_word};
use crate::grammar::{Doc, Role};
use crate::language::BUILTIN;
use crate::render::{Palette, Screen};
use crate::session::command::{Argument, Command, SPECS};
use crate::session::entries::{LineSource, Pasted, Prompt};
use crate::session::{Session, Settings, arguments};
use crate::theorems::Theorem;

const HISTORY_ENTRIES: usize = 2000;
/// A longer entry is neither highlighted nor kept in the history.
const LONGEST_ENTRY: usize = 16 << 10;

struct Helper {
    engine: Rc<Engine>,
    names: Vec<String>,
    palette: Palette,
}

impl rustyline::Helper for Helper {}
impl rustyline::validate::Validator for Helper {}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

/// A path is all that follows its command, spaces included.
fn complete_path(before: &str) -> (usize, Vec<Pair>) {
    let typed = before
        .trim_start()
        .trim_start_matches(|c: char| !c.is_whitespace())
        .trim_start();
    let quote = if typed.starts_with(['"', '\'']) {
        &typed[..1]
    } else {
        ""
    };
    let typed = &typed[quote.len()..];
    let pair = |path: String| {
        let is_folder = path.ends_with(std::path::is_separator);
        Pair {
            replacement: format!("{path}{}", if is_folder { "" } else { quote }),
            display: path,
        }
    };
    (
        before.len() - typed.len(),
        files::completions(typed).into_iter().map(pair).collect(),
    )
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        let command = arguments::split(before);
        let word = before.trim_end_matches(|c: char| !c.is_whitespace()).len();
        let owned =
            |names: &mut dyn Iterator<Item = &str>| names.map(str::to_owned).collect::<Vec<_>>();
        let argument = command
            .and_then(|(word, _)| Command::named(word).ok())
            .map(|command| command.spec().argument());
        let (start, candidates) = match argument {
            _ if command.is_some() && before[word..].starts_with(':') => (
                word,
                SPECS
                    .iter()
                    .map(|spec| format!(":{} ", spec.name))
                    .collect(),
            ),
            Some(Argument::File) => return Ok(complete_path(before)),
            Some(Argument::Language)
                if BUILTIN
                    .iter()
                    .all(|builtin| !builtin.name.starts_with(&before[word..])) =>
            {
                return Ok(complete_path(before));
            }
            Some(Argument::Language) => {
                (word, owned(&mut BUILTIN.iter().map(|builtin| builtin.name)))
            }
            Some(Argument::Rule) => (
                word,
                owned(&mut self.engine.rules.iter().map(|rule| &*rule.name)),
            ),
            Some(Argument::Theorem) => (word, owned(&mut Theorem::names())),
            Some(Argument::Command) => (word, owned(&mut SPECS.iter().map(|spec| spec.name))),
            Some(Argument::Setting) if before[..word].split_whitespace().count() > 1 => {
                let values = if before.contains("locale") {
                    crate::base::Locale::ALL.map(crate::base::Locale::tag)
                } else {
                    ["on", "off"]
                };
                (word, owned(&mut values.into_iter()))
            }
            Some(Argument::Setting) => (word, owned(&mut Settings::NAMES.into_iter())),
            _ => {
                let start = before
                    .trim_end_matches(|c| continues_word(c) || c == '@')
                    .len();
                (
                    start,
                    owned(
                        &mut self
                            .names
                            .iter()
                            .map(String::as_str)
                            .chain(self.engine.grammar.vocabulary.keywords()),
                    ),
                )
            }
        };
        let typed = before[start..].to_lowercase();
        let mut fitting: Vec<String> = candidates
            .into_iter()
            .filter(|candidate| candidate.to_lowercase().starts_with(&typed))
            .collect();
        fitting.sort();
        fitting.dedup();
        Ok((
            start,
            fitting
                .into_iter()
                .map(|candidate| Pair {
                    display: candidate.clone(),
                    replacement: candidate,
                })
                .collect(),
        ))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if self.palette == Palette::None || line.len() > LONGEST_ENTRY {
            return Cow::Borrowed(line);
        }
        let mut spans = Vec::new();
        let mut start = 0;
        if let Some((word, _)) = arguments::split(line) {
            let known = Command::named(word)
                .ok()
                .map(|command| command.spec().argument());
            let end = line.find(':').unwrap_or(0) + 1 + word.len();
            spans.push((
                0..end,
                if known.is_some() {
                    Role::Rule
                } else {
                    Role::Plain
                },
            ));
            start = if known == Some(Argument::Program) {
                end
            } else {
                line.len()
            };
        }
        for token in self
            .engine
            .grammar
            .scan(line, start..line.len(), Mode::Program)
        {
            let role = match token.tok {
                Tok::Word(_) if line[token.range()].starts_with(starts_word) => Role::Keyword,
                Tok::Int | Tok::Location(_) => Role::Location,
                _ => continue,
            };
            spans.push((token.range(), role));
        }
        let screen = Screen {
            palette: self.palette,
            ..Screen::default()
        };
        let mut painted = String::new();
        let mut copied = 0;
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
            engine: session.engine().clone(),
            names: session.names(),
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
