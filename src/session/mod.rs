//! The session: an entry in, structured replies out. It knows no terminal and opens no file.

mod bindings;
mod breakpoints;
mod carry;
pub mod command;
pub mod entries;
mod evaluate;
mod export;
mod help;
mod host;
mod inspect;
mod languages;
mod practice;
mod save;
mod stepping;
mod task;
mod workspace;

use std::rc::Rc;

use command::Command;
pub use host::{Host, Reply};
pub use task::Task;
use workspace::Workspace;

use crate::base::words::{clipped, did_you_mean, grouped};
use crate::base::{Diagnostic, Source, decode, limits};
use crate::engine::Engine;
use crate::exercises::quiz::Quiz;
use crate::explain::Size;
use crate::explain::document::Document;
use crate::explain::summary::Severity;
use crate::grammar::{Doc, Role, Style};
use crate::language::{Configuration, Program};

/// The names to complete are gathered before each entry, so a long paste needs a bound on them.
const MOST_COMPLETED: usize = 1000;

#[derive(Clone, Copy)]
pub struct Settings {
    pub types: bool,
    pub trace: bool,
    pub ascii: bool,
    /// Steps at a go; `None` for the usual limits.
    pub limit: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { types: true, trace: false, ascii: false, limit: None }
    }
}

#[derive(Clone, Copy)]
enum Repeat {
    Step(u64),
    Back(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Accepted,
    Refused,
    Quit,
}

type Done = Result<(), Diagnostic>;

pub struct Session {
    pub settings: Settings,
    current: Workspace,
    /// The languages that were left, each with its own store, buffers and bindings.
    others: Vec<Workspace>,
    repeat: Option<Repeat>,
    /// What `:export` writes, when that is not the run.
    shown: Option<Document>,
    /// The last program that was only typed or was refused, for a bare `:derive`.
    last_typed: Option<Program>,
    /// The last program file, and the state that it started in.
    loaded: Option<(String, Configuration)>,
    quiz: Option<Quiz>,
    scripts_open: usize,
}

impl Session {
    pub fn new(engine: Rc<Engine>, settings: Settings) -> Session {
        let current = Workspace::new(engine);
        Session {
            settings,
            current,
            others: vec![],
            repeat: None,
            shown: None,
            last_typed: None,
            loaded: None,
            quiz: None,
            scripts_open: 0,
        }
    }

    pub fn engine(&self) -> &Rc<Engine> {
        &self.current.engine
    }

    pub fn set_state(&mut self, state: Configuration) {
        self.current.state = state;
    }

    /// The language, and the step of a run that is paused.
    pub fn prompt(&self) -> String {
        match &self.current.active {
            _ if self.quiz.is_some() => "quiz".to_owned(),
            Some(active) if !active.status.is_final() => {
                format!("{} {}", self.engine().name, active.run.step())
            }
            _ => self.engine().name.clone(),
        }
    }

    /// The names that a user may want completed.
    pub fn names(&self) -> Vec<String> {
        let cells = self
            .current
            .state
            .part(self.engine().semantics.store)
            .into_iter()
            .flat_map(|store| store.entries().take(MOST_COMPLETED));
        let cells = cells.map(|(key, _)| self.engine().brief(&key.term()));
        let bindings = &self.current.bindings;
        let latest = bindings.of_run.iter().chain(bindings.kept().iter().rev()).take(MOST_COMPLETED);
        latest.map(|binding| binding.name.to_string()).chain(cells).collect()
    }

    fn style(&self, host: &dyn Host) -> Style {
        Style { ascii: self.settings.ascii, budget: host.size().map_or(Style::WHOLE.budget, Size::budget) }
    }

    /// Whether Ctrl-C was pressed. In a script the request stays, and stops the script too.
    fn take_interrupt(&self) -> bool {
        self.scripts_open == 0 && limits::set_interrupted(false)
    }

    /// Carries out one entry, and shows its error if it is refused.
    pub fn enter(&mut self, text: &str, host: &mut dyn Host) -> Outcome {
        self.take_interrupt();
        let result = match command::split(text) {
            _ if self.quiz.is_some() => self.quiz_entry(text.trim(), host),
            Some((word, argument)) => match Command::named(word) {
                Ok(Command::Quit) => return Outcome::Quit,
                found => found.and_then(|command| self.carry_out(command, argument, host)),
            },
            None if decode::tidy(text).trim().is_empty() => self.repeat_last(host),
            None => self
                .evaluate(&Source::new("entry", text), host)
                .map_err(|error| error.maybe_help(command::forgotten_colon(text))),
        };
        self.take_interrupt();
        let Err(error) = result else { return Outcome::Accepted };
        host.show(Reply::Report(Severity::Error, error));
        Outcome::Refused
    }

    fn carry_out(&mut self, command: Command, argument: &str, host: &mut dyn Host) -> Done {
        let spec = command.spec();
        if (argument.is_empty() && spec.needs_argument()) || (!argument.is_empty() && spec.usage.is_empty()) {
            let problem = if argument.is_empty() { "needs more after it" } else { "takes nothing after it" };
            return Err(Diagnostic::usage(format!("`:{}` {problem}", spec.name))
                .help(format!("for example, `{}`", spec.example)));
        }
        let source = Source::new("entry", argument);
        let given = (!argument.is_empty()).then_some(&source);
        let (written, path) = (argument, unquoted(argument));
        let argument = source.text.as_str();
        match command {
            Command::Step => self.step(given, host),
            Command::Back => self.back(given.map_or(Ok(1), |own| number(&own.text, command))?, host),
            Command::Goto => self.go_to(number(argument, command)?, host),
            Command::Run => given
                .map_or_else(|| Ok(()), |own| self.start(own, host))
                .and_then(|()| self.run(false, true, host)),
            Command::Trace => self.trace(given, host),
            Command::Break => self.add_breakpoints(argument, host),
            Command::Watch => self.watch(&source, host),
            Command::Unbreak => self.unbreak(host),
            Command::Config => self.config(given, host),
            Command::Store => self.store(given, host),
            Command::Input => self.buffer(self.engine().semantics.input, "input buffer", given, host),
            Command::Output => self.buffer(self.engine().semantics.output, "output buffer", given, host),
            Command::Env => self.env(host),
            Command::Why => self.why(argument, host),
            Command::Type => self.type_of(&source, host),
            Command::Derive => self.derive(given, host),
            Command::Bigstep => self.big_step(&source, host),
            Command::Compile => self.compile(&source, host),
            Command::Next => self.next(given.map(|own| number(&own.text, command)).transpose()?, host),
            Command::Graph => self.graph(given, host),
            Command::Rules => self.rules(argument, host),
            Command::Syntax => self.syntax(host),
            Command::Lang => self.lang(path, host),
            Command::Load => self.load(path, false, host),
            Command::Reload => self.reload(host),
            Command::Check => self.check(argument, host),
            Command::Quiz => self.start_quiz(given, host),
            Command::Export => self.export(written, host),
            Command::Finish => self.finish(host),
            Command::Save => self.save(path, host),
            Command::Set => self.set(argument, host),
            Command::Reset => self.reset(host),
            Command::Help => {
                help::help(argument).map(|replies| replies.into_iter().for_each(|reply| host.show(reply)))
            }
            Command::Quit => Ok(()),
        }
    }

    fn reset(&mut self, host: &mut dyn Host) -> Done {
        *self = Session {
            others: std::mem::take(&mut self.others),
            scripts_open: self.scripts_open,
            ..Session::new(self.engine().clone(), self.settings)
        };
        host.show(Reply::note(format!(
            "The store, buffers, bindings and run of {} are cleared.",
            self.engine().name
        )));
        Ok(())
    }

    fn set(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        let settings = &mut self.settings;
        let switch = |word: &str| match word {
            "on" => Ok(true),
            "off" => Ok(false),
            _ => Err(Diagnostic::usage(format!("expected `on` or `off`, but found `{}`", clipped(word)))),
        };
        match argument.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            ["types", word] => settings.types = switch(word)?,
            ["trace", word] => settings.trace = switch(word)?,
            ["ascii", word] => {
                settings.ascii = switch(word)?;
                host.show(Reply::Ascii(settings.ascii));
            }
            ["limit", "default"] => settings.limit = None,
            ["limit", "none"] => settings.limit = Some(u64::MAX),
            ["limit", word] => settings.limit = Some(number(word, Command::Set)?),
            [name, ..] => {
                return Err(Diagnostic::usage(format!("`:set {}` is not a setting", clipped(argument)))
                    .help("write `:set types on`, `:set trace off`, `:set ascii on` or `:set limit 1000`")
                    .maybe_help(did_you_mean(name, command::SETTINGS)));
            }
        }
        let word = |on| if on { "on" } else { "off" }.to_owned();
        let limit = settings.limit.map_or(grouped(limits::REPL_STEPS), |own| {
            if own == u64::MAX { "none".to_owned() } else { grouped(own) }
        });
        let rows = command::SETTINGS.into_iter().zip([
            word(settings.types),
            word(settings.trace),
            word(settings.ascii),
            limit,
        ]);
        let shown = rows.filter(|(name, _)| argument.is_empty() || argument.starts_with(name));
        host.show(Reply::Table(
            shown.map(|(name, value)| vec![Doc::new(Role::Keyword, name), Doc::plain(&value)]).collect(),
        ));
        Ok(())
    }
}

fn number(text: &str, command: Command) -> Result<u64, Diagnostic> {
    let digits = text.trim().replace([',', '_'], "");
    match digits.parse() {
        Ok(number) => Ok(number),
        Err(_) if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => Ok(u64::MAX),
        Err(_) => Err(Diagnostic::usage(format!(
            "`:{}` needs a whole number, not `{}`",
            command.spec().name,
            clipped(text)
        ))
        .help(format!("for example, `{}`", command.spec().example))),
    }
}

fn unquoted(path: &str) -> &str {
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let inside = |(open, close)| path.strip_prefix(open)?.strip_suffix(close);
    quotes.into_iter().find_map(inside).unwrap_or(path)
}
