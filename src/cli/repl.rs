//! The REPL, at a terminal or over a script.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::rc::Rc;

use clap::{ColorChoice, CommandFactory};

use super::args::{Arguments, Flags};
use super::console::Console;
use super::editor::Editor;
use super::script::Script;
use super::{Exit, Finished, files};
use crate::base::words::did_you_mean;
use crate::base::{Diagnostic, Note, Refusal, Source, UsageError, limits};
use crate::disk::Disk;
use crate::document::Document;
use crate::explain::Size;
use crate::language::Files;
use crate::render::{self, Format};
use crate::session::entries::gather;
use crate::session::{Host, Outcome, ReadAs, Reply, Session, Settings};

enum Input {
    Terminal(Box<Editor>),
    Script(Script),
}

struct Repl<'a> {
    console: &'a mut Console,
    input: Input,
}

impl Files for Repl<'_> {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        Disk.read(path)
    }

    fn absolute(&self, path: &str) -> String {
        Disk.absolute(path)
    }
}

impl Host for Repl<'_> {
    fn show(&mut self, reply: Reply) {
        self.console.show(&reply);
    }

    fn ask_numbers(&mut self) -> Option<String> {
        self.console.flush();
        match &mut self.input {
            Input::Terminal(editor) => {
                let line = editor.ask("read> ");
                if line.is_none() && editor.cancelled {
                    limits::interrupt();
                } else {
                    limits::take_interrupt();
                }
                line
            }
            Input::Script(script) => script.numbers(),
        }
    }

    fn export(&mut self, path: &Path, document: &Document) -> Result<(), Diagnostic> {
        let text = render::export(document, path, self.console.screen.ascii)?;
        files::write(path, &text)
    }

    fn write(&mut self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        files::write(path, text)
    }

    fn size(&self) -> Option<Size> {
        self.console.screen.size
    }
}

pub fn run(file: Option<&str>, flags: &Flags, console: &mut Console) -> Finished {
    if flags.format != Format::Text {
        return Err(UsageError::ReplWritesText.into());
    }
    let engine = super::engine(flags, file, console)?;
    let state = super::with_flags(&engine, &engine.empty_configuration(), flags)?;
    let mut session = Session::new(
        engine,
        Settings {
            types: !flags.untyped,
            trace: false,
            ascii: flags.ascii,
            names: flags.names,
            limit: flags.max_steps,
        },
    );
    session.set_state(state);
    let input = if io::stdin().is_terminal() {
        Input::Terminal(Box::new(Editor::new()?))
    } else {
        Input::Script(Script::new())
    };
    let mut repl = Repl { console, input };
    match repl.input {
        Input::Script(_) if flags.color == ColorChoice::Auto => repl.console.without_color(),
        Input::Script(_) => {}
        Input::Terminal(_) => {
            let _ = ctrlc::set_handler(|| {
                // The terminal has echoed `^C`, and what follows needs a line of its own.
                let _ = writeln!(io::stderr());
                limits::interrupt();
            });
            repl.say(Note::Welcome {
                version: env!("CARGO_PKG_VERSION").to_owned(),
            });
        }
    }
    let mut refused = false;
    let read_as = if flags.lang.is_some() {
        ReadAs::CurrentLanguage
    } else {
        ReadAs::ItsExtensionSays
    };
    if let Some(file) = file
        && let Err(error) = session.load(file, read_as, &mut repl)
    {
        if error.is(Refusal::Usage) && !Path::new(file).is_file() {
            let arguments = Arguments::command();
            return Err(error.maybe_help(did_you_mean(
                file,
                arguments
                    .get_subcommands()
                    .map(|command| command.get_name()),
            )));
        }
        refused = true;
        repl.show(Reply::Report(error));
    }
    while let Some(entry) = repl.next_entry(&mut session) {
        repl.console.measure();
        if matches!(repl.input, Input::Terminal(_)) {
            repl.console.start_working();
        }
        match session.enter(&entry, &mut repl) {
            Outcome::Quit => break,
            outcome => refused |= outcome == Outcome::Refused,
        }
    }
    session.end_quiz(&mut repl);
    // Freeing a large store only delays the exit.
    std::mem::forget(session);
    match repl.input {
        Input::Script(Script {
            error: Some(error), ..
        }) => Err(error),
        Input::Script(_) if refused => Ok(Exit::Refused),
        _ => Ok(Exit::Success),
    }
}

impl Repl<'_> {
    fn next_entry(&mut self, session: &mut Session) -> Option<String> {
        loop {
            self.console.flush();
            let editor = match &mut self.input {
                Input::Script(script) => return gather(session, script),
                Input::Terminal(editor) => editor,
            };
            editor.prepare(session, self.console.screen.palette);
            match gather(session, editor.as_mut()) {
                Some(entry) if !editor.cancelled => {
                    editor.remember(&entry);
                    return Some(entry);
                }
                None if !editor.cancelled && !session.in_quiz() => return None,
                _ => session.end_quiz(self),
            }
        }
    }
}
