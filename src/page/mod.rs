//! The browser page's side of the program: a second host for the session. Requests and answers are JSON, and
//! `web/protocol.ts` gives their types.

mod analysis;
mod examples;
#[cfg(feature = "page")]
mod exports;
mod files;
mod host;
mod markup;
mod stage;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::messages::attributes;
use crate::base::{Diagnostic, Limit, Locale, Note, Source, limits};
use crate::disk::read_source;
use crate::engine::Engine;
use crate::explain::Size;
use crate::language::{self, Files, Language, NoFiles};
use crate::session::entries::{LineSource, Pasted, Prompt, gather};
use crate::session::{Host, Outcome, Reply, Session, Settings};
use analysis::Field;
use files::Folder;
use host::{Access, PageHost};

/// Sends a message to the page while a request is still being worked on.
pub type Post<'a> = &'a mut dyn FnMut(Value);

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    action: Action,
    #[serde(default)]
    files: Folder,
    /// The lines that have been typed for `read ()` so far. `None` is a prompt that was cancelled.
    #[serde(default)]
    answers: Vec<Option<String>>,
    #[serde(default)]
    columns: Columns,
}

/// How many characters fit across each panel.
#[derive(Clone, Copy, Deserialize)]
struct Columns {
    console: usize,
    stage: usize,
}

impl Default for Columns {
    fn default() -> Self {
        Columns {
            console: Size::USUAL.columns,
            stage: Size::USUAL.columns,
        }
    }
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Action {
    /// Sets the locale, and gives the page's own words and its menus.
    Greet {
        locale: String,
    },
    /// Text from the prompt.
    Enter {
        text: String,
    },
    /// Starts the editor's program, after taking up the rule file if one is named.
    Start {
        program: String,
        rules: Option<String>,
    },
    /// Rebuilds a session from the script that `Save` gave.
    Restore {
        script: String,
    },
    Save,
    /// Gives the scene again, for another width.
    Look,
    /// Reports that the last request overflowed the stack.
    Overflow,
    Analyse {
        field: Field,
        name: String,
        text: String,
    },
    Complete {
        before: String,
    },
    /// Reads a file that was opened. Each character of `bytes` is one byte.
    Decode {
        name: String,
        bytes: String,
    },
}

/// The lines that were typed at the prompt. It notes when an entry wants a line that is not there yet.
struct Typed {
    lines: Pasted,
    ran_out: bool,
}

impl LineSource for Typed {
    fn next(&mut self, prompt: Prompt) -> Option<String> {
        let line = self.lines.next(prompt);
        self.ran_out = line.is_none() && prompt == Prompt::Continuation;
        line
    }

    fn peek(&mut self) -> Option<&str> {
        self.lines.peek()
    }
}

pub struct Page {
    session: Session,
}

impl Page {
    pub fn new() -> Page {
        let language = Language::load(language::DEFAULT, &NoFiles)
            .expect("the tests load every built-in language");
        Page {
            session: Session::new(Engine::new(language), Settings::default()),
        }
    }

    pub fn handle(&mut self, request: &[u8], post: Post) -> Value {
        let request: Request = match serde_json::from_slice(request) {
            Ok(request) => request,
            Err(error) => return json!({ "fault": error.to_string() }),
        };
        let mut host = PageHost::new(&request.files, request.answers, post);
        host.fit(request.columns.console, self.session.settings.ascii);
        let mut answer = match request.action {
            Action::Greet { locale } => greet(&locale),
            Action::Enter { text } => self.enter(&text, &mut host),
            Action::Start { program, rules } => {
                let started = self.start(&program, rules.as_deref(), &mut host);
                json!({ "refused": host.is_refusal(started) })
            }
            Action::Restore { script } => {
                // A link is a stranger's text, and must not start a download.
                host.access = Access::ReadOnly;
                let script = Source::new(&Note::TheLink.to_string(), &script);
                let restored = self.session.rebuild(&script, &mut host);
                json!({ "refused": host.is_refusal(restored) })
            }
            Action::Look => json!({}),
            Action::Overflow => json!({ "refused": host.is_refusal(Err(Limit::Stack.into())) }),
            Action::Save => return json!({ "script": self.session.script().ok() }),
            Action::Analyse { field, name, text } => {
                return analysis::analyse(&self.session, field, &Source::new(&name, &text), &host);
            }
            Action::Complete { before } => {
                return analysis::complete(&self.session, &before, &request.files);
            }
            Action::Decode { name, bytes } => return decode(&name, &bytes, &mut host),
        };
        limits::take_interrupt();
        answer["scene"] = stage::scene(&self.session, request.columns.stage);
        answer
    }

    /// Carries out the entries of `text`. If the last one needs more lines, it is handed back as `unfinished`.
    fn enter(&mut self, text: &str, host: &mut PageHost) -> Value {
        let mut typed = Typed {
            lines: Pasted::new(text),
            ran_out: false,
        };
        // A blank line ends an entry, as it does in the terminal.
        let is_ended = text.trim_end_matches([' ', '\t']).ends_with('\n');
        let mut next = Some(gather(&self.session, &mut typed).unwrap_or_default());
        let mut refused = false;
        while let Some(entry) = next {
            if typed.ran_out && !is_ended {
                return json!({ "refused": refused, "unfinished": entry });
            }
            host.echo(&self.session, &entry);
            match self.session.enter(&entry, host) {
                Outcome::Quit => host.say(Note::NothingToQuit),
                outcome => refused |= outcome == Outcome::Refused,
            }
            next = gather(&self.session, &mut typed);
        }
        json!({ "refused": refused })
    }

    fn start(
        &mut self,
        program: &str,
        rules: Option<&str>,
        host: &mut PageHost,
    ) -> Result<(), Diagnostic> {
        self.session.end_quiz(host);
        self.session.rewind_file();
        if let Some(rules) = rules {
            self.session.lang(rules, host)?;
        }
        let source: Rc<Source> = host.read(Path::new(program))?;
        // Rules may be tried from the prompt, with nothing in the other editor.
        if rules.is_some() && source.text.trim().is_empty() {
            return Ok(());
        }
        self.session.start_edited(&source, host)
    }
}

fn greet(locale: &str) -> Value {
    Locale::named(locale).unwrap_or_default().make_current();
    let words: serde_json::Map<String, Value> = attributes("app")
        .into_iter()
        .map(|(name, text)| (name, text.into()))
        .collect();
    let welcome = Note::Welcome {
        version: env!("CARGO_PKG_VERSION").to_owned(),
    };
    json!({ "words": words, "languages": examples::menu(), "welcome": welcome.to_string() })
}

fn decode(name: &str, bytes: &str, host: &mut PageHost) -> Value {
    let bytes: Vec<u8> = bytes.chars().map(|byte| byte as u8).collect();
    match read_source(name, &bytes[..]) {
        Ok(source) => json!({ "text": source.written() }),
        Err(error) => {
            host.show(Reply::Report(error));
            json!({ "text": null })
        }
    }
}
