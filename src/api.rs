//! The public API. Everything here is promised to later releases, so it is small and its types are opaque.

use std::fmt;
use std::path::Path;
use std::rc::Rc;

use crate::base::{Diagnostic, Locale, Refusal, Severity, Source, UsageError};
use crate::disk::Disk;
use crate::document::Document;
use crate::engine::{self, Engine, NoIo, Stop, Stops};
use crate::explain::Size;
use crate::explain::syntax;
use crate::grammar::Style;
use crate::language::{self, Configuration, Files, NoFiles};
use crate::render::Screen;
use crate::session::entries::{Pasted, gather};
use crate::session::{self, Host, Outcome, Reply, Settings, Task};

/// Why something was refused. `Display` gives the whole report, with the source and a hint.
/// For a rule file it reports every mistake, and the methods speak of the first.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
    report: String,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A program does not parse.
    Syntax,
    /// A program has no type.
    Type,
    /// A rule file has a mistake.
    Rules,
    /// A limit on size or on search was met.
    Limit,
    /// The request cannot be carried out, as when a language or a file does not exist.
    Usage,
}

impl Error {
    fn new(diagnostic: impl Into<Diagnostic>) -> Error {
        let diagnostic = diagnostic.into();
        let kind = match diagnostic.severity {
            Severity::Error(Refusal::Syntax) => ErrorKind::Syntax,
            Severity::Error(Refusal::Type) => ErrorKind::Type,
            Severity::Error(Refusal::Rules) => ErrorKind::Rules,
            Severity::Error(Refusal::Limit) => ErrorKind::Limit,
            _ => ErrorKind::Usage,
        };
        let report = Screen::default().report(&diagnostic);
        Error {
            kind,
            message: diagnostic.title(),
            position: diagnostic.position(),
            report,
        }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line and column of the fault, both from one.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report.trim_end())
    }
}

impl std::error::Error for Error {}

/// A language: a grammar and its rules. Clones share it, and it stays on the thread that loaded it.
#[derive(Clone)]
pub struct Language(Rc<Engine>);

impl Language {
    /// Loads a built-in language by its name, such as `"l2"`, or a rule file by its path.
    pub fn load(name_or_path: &str) -> Result<Language, Error> {
        language::Language::load(name_or_path, &Disk)
            .map(|language| Language(Engine::new(language)))
            .map_err(Error::new)
    }

    /// Reads the text of a rule file, which may extend a built-in language.
    pub fn from_rules(text: &str) -> Result<Language, Error> {
        let loaded = language::Language::from_source(Source::new("rules", text), "rules", &NoFiles);
        loaded
            .map(|language| Language(Engine::new(language)))
            .map_err(Error::new)
    }

    /// The name in the first line of its rule file.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Parses one term, or a whole configuration such as `⟨!l + 1, {l ↦ 3}⟩`.
    pub fn parse(&self, text: &str) -> Result<Program, Error> {
        let source = Source::new("program", text);
        let parts = self
            .0
            .parse_parts(&source, source.whole().range())
            .map_err(|fault| Error::new(syntax::diagnose(&self.0, &source, &fault)))?;
        Ok(Program {
            engine: self.0.clone(),
            configuration: self.0.empty_configuration().with_parts(&parts),
            source,
        })
    }
}

/// A term in a state. `Display` gives the whole configuration, in a form that parses again.
#[derive(Clone)]
pub struct Program {
    engine: Rc<Engine>,
    configuration: Configuration,
    source: Rc<Source>,
}

impl Program {
    /// The term alone.
    pub fn term(&self) -> String {
        self.engine.part_text(&self.configuration, 0, Style::WHOLE)
    }

    /// Its type, with the types of locations taken from the store.
    pub fn type_of(&self) -> Result<String, Error> {
        let ty = Task {
            engine: &self.engine,
            start: &self.configuration,
        }
        .type_of()
        .map_err(Error::new)?;
        Ok(self.engine.printer(Style::WHOLE).text(&ty))
    }

    /// A run of it, at step 0. Its type is not checked.
    pub fn start(&self) -> Run {
        Run {
            run: engine::Run::new(&self.engine, &self.configuration),
            source: self.source.clone(),
        }
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .engine
                .configuration_text(&self.configuration, Style::WHOLE),
        )
    }
}

/// Two programs of one [`Language`] value are equal when their terms and states are, however they were written.
impl PartialEq for Program {
    fn eq(&self, other: &Program) -> bool {
        Rc::ptr_eq(&self.engine, &other.engine) && self.configuration == other.configuration
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Where a [`Run`] stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A rule applies.
    Running,
    /// It has reached a value.
    Value,
    /// It has reached an uncaught exception.
    Exception,
    /// No rule applies, as when it reads from an empty input.
    Stuck,
}

/// A program being stepped. Where several rules apply, the first in the rule file is taken.
#[derive(Clone)]
pub struct Run {
    run: engine::Run,
    source: Rc<Source>,
}

impl Run {
    fn outcome(&self, stop: Stop) -> Result<Status, Error> {
        if let Stop::Limit(limit) = stop {
            Err(Error::new(limit))
        } else {
            Ok(self.status())
        }
    }

    /// Takes one step and gives its rules, root first; `None` if no rule applies.
    pub fn step(&mut self) -> Result<Option<Vec<String>>, Error> {
        match self.run.advance_named(&mut NoIo, &Stops::default()) {
            (_, Stop::Limit(limit)) => Err(Error::new(limit)),
            (step, _) => Ok(step.map(|step| self.run.engine.rule_names(&step.rules))),
        }
    }

    /// Takes at most `steps` steps.
    pub fn advance(&mut self, steps: u64) -> Result<Status, Error> {
        let stop = self.run.advance(steps, &mut NoIo, &Stops::default());
        self.outcome(stop)
    }

    /// Goes back or on to a step, or to the end if the run is shorter.
    pub fn go_to(&mut self, step: u64) -> Result<Status, Error> {
        let stop = self.run.go_to(step, &mut NoIo);
        self.outcome(stop)
    }

    /// The number of the present step.
    pub fn steps(&self) -> u64 {
        self.run.step()
    }

    /// Whether it has ended, and how.
    pub fn status(&self) -> Status {
        match self.run.status() {
            engine::Status::Running => Status::Running,
            engine::Status::Value(_) => Status::Value,
            engine::Status::Exception => Status::Exception,
            engine::Status::Stuck | engine::Status::Waiting => Status::Stuck,
        }
    }

    /// The present configuration.
    pub fn program(&self) -> Program {
        Program {
            engine: self.run.engine.clone(),
            configuration: self.run.configuration(),
            source: self.source.clone(),
        }
    }
}

/// The REPL without a terminal. It reads and writes no file, and never asks for input.
pub struct Session {
    session: session::Session,
    host: Transcript,
    locale: Locale,
}

/// What a [`Session`] answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// All that the REPL would show, errors included, as plain text. Its layout may change between releases.
    pub text: String,
    /// Whether an entry was refused.
    pub refused: bool,
}

impl Session {
    /// A session with an empty store, empty buffers and no bindings.
    pub fn new(language: &Language) -> Session {
        Session {
            session: session::Session::new(language.0.clone(), Settings::default()),
            host: Transcript::default(),
            locale: Locale::English,
        }
    }

    #[cfg(test)]
    pub(crate) fn with_screen(mut self, screen: Screen) -> Session {
        self.host.screen = screen;
        self
    }

    /// Carries out the programs and commands in `text`, as if it were pasted. An empty text is the Enter key.
    pub fn enter(&mut self, text: &str) -> Response {
        // `:set locale` holds for this session, and for no other.
        self.locale.during(|| {
            let response = self.enter_lines(text);
            self.locale = Locale::current();
            response
        })
    }

    fn enter_lines(&mut self, text: &str) -> Response {
        let mut lines = Pasted::new(text);
        let mut entry = Some(gather(&self.session, &mut lines).unwrap_or_default());
        let mut refused = false;
        while let Some(text) = entry {
            refused |= self.session.enter(&text, &mut self.host) == Outcome::Refused;
            entry = gather(&self.session, &mut lines);
        }
        Response {
            text: std::mem::take(&mut self.host.text),
            refused,
        }
    }
}

#[derive(Default)]
struct Transcript {
    screen: Screen,
    text: String,
}

impl Files for Transcript {
    fn read(&self, path: &Path) -> Result<Rc<Source>, Diagnostic> {
        NoFiles.read(path)
    }
}

impl Host for Transcript {
    fn show(&mut self, reply: Reply) {
        if let Reply::Ascii(ascii) = reply {
            self.screen.ascii = ascii;
        }
        self.text += &self.screen.reply(&reply);
    }

    fn ask_numbers(&mut self) -> Option<String> {
        None
    }

    fn export(&mut self, path: &Path, _: &Document) -> Result<(), Diagnostic> {
        self.write(path, "")
    }

    fn write(&mut self, path: &Path, _: &str) -> Result<(), Diagnostic> {
        Err(UsageError::NoFilesToWrite {
            file: path.display().to_string(),
        }
        .into())
    }

    fn size(&self) -> Option<Size> {
        self.screen.size
    }
}
