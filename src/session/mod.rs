//! The session: an entry in, structured replies out. It knows no terminal and opens no file.

pub mod arguments;
mod bindings;
mod breakpoints;
mod carry;
mod checking;
pub mod command;
mod completion;
mod editing;
pub mod entries;
mod evaluate;
mod examples;
mod export;
mod help;
mod host;
mod inspect;
mod languages;
mod loading;
mod paused;
mod practice;
mod proving;
mod save;
mod settings;
mod stepping;
mod task;
mod workspace;

use std::rc::Rc;

use arguments::number;
pub use checking::report_replies;
use command::{Argument, Command};
pub use completion::Completer;
pub use editing::Scene;
pub use host::{Host, Reply};
pub use loading::ReadAs;
pub use settings::{Settings, switch};
pub use task::Task;
use workspace::Workspace;

use crate::base::{Diagnostic, Note, Source, decode, limits};
use crate::engine::Engine;
use crate::explain::Size;
use crate::grammar::{Glossary, Style};
use crate::language::Configuration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Accepted,
    Refused,
    Quit,
}

fn entry_source(text: &str) -> Rc<Source> {
    Source::new(&Note::TheEntry.to_string(), text)
}

type Done = Result<(), Diagnostic>;

pub struct Session {
    pub settings: Settings,
    current: Workspace,
    /// The languages that were left, each with its own store, buffers and bindings.
    others: Vec<Workspace>,
    quiz: Option<practice::Practice>,
    scripts_open: usize,
}

impl Session {
    pub fn new(engine: Rc<Engine>, settings: Settings) -> Session {
        Session {
            settings,
            current: Workspace::new(engine),
            others: vec![],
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

    fn style(&self, host: &dyn Host) -> Style<'static> {
        Style {
            ascii: self.settings.ascii,
            budget: host.size().map_or(Style::WHOLE.budget, Size::budget),
            glossary: None,
        }
    }

    /// `None` if functions and cells are not to be shown by their names.
    fn glossary(&self, host: &dyn Host) -> Option<Glossary> {
        let is_wanted = self.settings.shows_names(host);
        is_wanted.then(|| self.current.glossary())
    }

    /// Whether Ctrl-C was pressed. In a script the request stays, and stops the script too.
    fn take_interrupt(&self) -> bool {
        self.scripts_open == 0 && limits::take_interrupt()
    }

    /// Carries out one entry, and shows its error if it is refused.
    pub fn enter(&mut self, text: &str, host: &mut dyn Host) -> Outcome {
        self.take_interrupt();
        let inference = self.current.recent.inference.take();
        let is_blank = decode::tidy(text).trim().is_empty();
        let result = match arguments::split(text) {
            _ if self.quiz.is_some() => self.quiz_entry(text.trim(), host),
            Some((word, argument)) => match Command::named(word) {
                Ok(Command::Quit) => return Outcome::Quit,
                found => found.and_then(|command| self.carry_out(command, argument, host)),
            },
            None if is_blank && inference.is_some() => {
                Reply::of_inference(inference.as_ref())
                    .into_iter()
                    .for_each(|reply| host.show(reply));
                Ok(())
            }
            None if is_blank => self.repeat_last(host),
            None => self
                .program_source(text, host)
                .and_then(|source| self.evaluate(&source, host))
                .map_err(|error| error.maybe_help(command::forgotten_colon(text))),
        };
        self.current.bindings.lent.clear();
        self.take_interrupt();
        let Err(error) = result else {
            return Outcome::Accepted;
        };
        host.show(Reply::Report(error));
        Outcome::Refused
    }

    /// A program that was typed, which may use the names of the run.
    fn program_source(
        &mut self,
        text: &str,
        host: &mut dyn Host,
    ) -> Result<Rc<Source>, Diagnostic> {
        let source = self.with_cell_numbers(&entry_source(text))?;
        self.lend_names(&source, host);
        Ok(source)
    }

    fn carry_out(&mut self, command: Command, argument: &str, host: &mut dyn Host) -> Done {
        let example = || examples::example(command, self.engine());
        examples::check_available(command, self.engine())?;
        command.spec().check_argument(argument, example)?;
        let source = match command {
            _ if command.spec().argument() == Argument::Program => {
                self.program_source(argument, host)?
            }
            Command::Store | Command::Watch => self.with_cell_numbers(&entry_source(argument))?,
            _ => entry_source(argument),
        };
        let given = (!argument.is_empty()).then_some(&source);
        // A path stays as it was written. Any other argument is read with its lookalike characters put right.
        let written = argument;
        let path = arguments::path(written);
        let argument = source.text.as_str();
        let count = || given.map(|_| number(argument, command)).transpose();
        match command {
            Command::Step => self.step(given, host),
            Command::Back => self.back(count()?.unwrap_or(1), host),
            Command::Goto => self.go_to(number(argument, command)?, host),
            Command::Run => self.run_command(given, host),
            Command::Trace => self.trace(given, host),
            Command::Break => self.add_breakpoints(argument, host),
            Command::Watch => self.watch(&source, host),
            Command::Unbreak => self.unbreak(host),
            Command::Config => self.config(given, host),
            Command::Store => self.store(given, host),
            Command::Input => self.buffer(
                self.engine().semantics.input,
                Note::InputBuffer,
                given,
                host,
            ),
            Command::Output => self.buffer(
                self.engine().semantics.output,
                Note::OutputBuffer,
                given,
                host,
            ),
            Command::Env => self.env(host),
            Command::Why => self.why(argument, host),
            Command::Type => self.type_of(&source, host),
            Command::Derive => self.derive(given, host),
            Command::Bigstep => self.big_step(&source, host),
            Command::Compile => self.compile(&source, host),
            Command::Next => self.next(count()?, host),
            Command::Graph => self.graph(given, host),
            Command::Rules => self.rules(argument, host),
            Command::Syntax => self.syntax(host),
            Command::Lang => self.lang(path, host),
            Command::Load => self.load(path, ReadAs::ItsExtensionSays, host),
            Command::Reload => self.reload(host),
            Command::Check => self.check(&source, written, host),
            Command::Prove => self.prove(argument, host),
            Command::Quiz => self.start_quiz(given, host),
            Command::Export => self.export(written, host),
            Command::Over => self.over(host),
            Command::Finish => self.finish(host),
            Command::Save => self.save(path, host),
            Command::Set => self.settings.set(argument, host),
            Command::Reset => self.reset(host),
            Command::Help => help::help(argument, self.engine(), host),
            Command::Quit => Ok(()),
        }
    }

    fn reset(&mut self, host: &mut dyn Host) -> Done {
        self.current = Workspace::new(self.engine().clone());
        host.say(Note::Cleared {
            language: self.engine().name.clone(),
        });
        Ok(())
    }
}
