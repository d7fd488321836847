//! The command line, the REPL, files and signals: all the input and output.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

mod args;
mod checking;
mod class;
mod console;
mod derive;
mod editor;
mod exercise;
mod files;
mod grading;
mod isolation;
mod plain;
mod programs;
mod repl;
mod script;
mod spinner;
mod traces;
mod usage;

use std::process::ExitCode;
use std::rc::Rc;

use crate::base::{Diagnostic, Note, Refusal, Source, UsageError};
use crate::disk::Disk;
use crate::document::{Document, Paper, Subject};
use crate::engine::{Engine, Evaluator};
use crate::explain::syntax;
use crate::grammar::Glossary;
use crate::language::{self, Builtin, Configuration, Language, parse_integers};
use crate::proofs::{Proofs, Request};
use crate::render::{self, Format, json};
use crate::session::Reply;
use crate::term::Term;
use args::{Arguments, Flags, Subcommand};

use console::Console;

/// The exit codes. Of several results, the greatest is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success = 0,
    Refused = 1,
    Usage = 2,
    Stuck = 3,
    Limit = 4,
}

type Finished = Result<Exit, Diagnostic>;

pub fn main() -> ExitCode {
    if let Some(exit) = isolation::serve() {
        return exit;
    }
    usage::chosen_locale().make_current();
    let Arguments {
        file,
        flags,
        command,
    } = match usage::parse(console::color_of_help()) {
        Ok(arguments) => arguments,
        Err(error) => {
            console::report_early(error);
            return ExitCode::from(Exit::Usage as u8);
        }
    };
    let mut console = Console::new(&flags);
    let finished = match (command, file) {
        (command, _)
            if flags.crop
                && (flags.format != Format::Latex
                    || matches!(command, Some(Subcommand::Exercise(_)))) =>
        {
            Err(UsageError::CropNeedsLatex.into())
        }
        (None, file) => repl::run(file.as_deref(), &flags, &mut console),
        (Some(command), None) => carry_out(command, &flags, &mut console),
        (Some(_), Some(file)) => Err(UsageError::FileBeforeCommand { file }.into()),
    };
    let exit = finished.unwrap_or_else(|error| refuse(error, &flags, &mut console));
    console.flush();
    ExitCode::from(exit as u8)
}

fn refuse(error: Diagnostic, flags: &Flags, console: &mut Console) -> Exit {
    if flags.format == Format::Json
        && let Some(refusal) = json::refusal(&error)
    {
        console.write(&json::line(&refusal));
    }
    let exit = if error.is(Refusal::Usage) {
        Exit::Usage
    } else {
        Exit::Refused
    };
    console.show(&Reply::Report(error));
    exit
}

fn carry_out(command: Subcommand, flags: &Flags, console: &mut Console) -> Finished {
    match command {
        Subcommand::Run(program) => programs::each(&program, flags, console, programs::run),
        Subcommand::Trace { program, steps, at } => {
            programs::each(&program, flags, console, |job| match &at {
                Some(name) => traces::at_stops(job, name),
                None => traces::step_by_step(job, steps.clone()),
            })
        }
        Subcommand::Type { program, derive } => programs::each(
            &program,
            flags,
            console,
            if derive {
                programs::derive
            } else {
                programs::type_of
            },
        ),
        Subcommand::Derive(judgment) => derive::derive(&judgment, flags, console),
        Subcommand::Bigstep(program) => {
            programs::each(&program, flags, console, programs::big_step)
        }
        Subcommand::Compile(program) => programs::each(&program, flags, console, programs::compile),
        Subcommand::Graph(program) => programs::each(&program, flags, console, programs::graph),
        Subcommand::Rules { rules, source } => {
            let engine = engine(flags, None, console)?;
            if source {
                console.write_source(engine.source_text());
            } else {
                write_document(
                    &engine,
                    Subject::Rules(engine.select_rules(&rules)?),
                    flags,
                    console,
                )?;
            }
            Ok(Exit::Success)
        }
        Subcommand::Check(request) => checking::check(&request, flags, console),
        Subcommand::Prove { theorems, case } => prove(&theorems, case.as_deref(), flags, console),
        Subcommand::Grade(mut request) => {
            let given = request.files.iter();
            request.files = given
                .flat_map(|path| class::without_wildcards(path))
                .collect();
            grading::grade(&request, flags, console)
        }
        Subcommand::Exercise(request) => exercise::exercise(&request, flags, console),
        Subcommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut usage::described(), "smallstep", &mut script);
            console.write(&String::from_utf8_lossy(&script));
            Ok(Exit::Success)
        }
    }
}

/// The language of `--lang`, or else of the file's extension, or else the default.
fn engine(
    flags: &Flags,
    file: Option<&str>,
    console: &mut Console,
) -> Result<Rc<Engine>, Diagnostic> {
    let by_extension = file.and_then(|file| Some(Builtin::for_file(file.as_ref())?.name));
    let name = flags.lang.as_deref().or(by_extension);
    load_engine(name.unwrap_or(language::DEFAULT), console)
}

fn load_engine(name: &str, console: &mut Console) -> Result<Rc<Engine>, Diagnostic> {
    let language = Language::load(name, &Disk)?;
    if !language.is_builtin() {
        for warning in language.warnings() {
            console.show(&Reply::Report(warning));
        }
    }
    Ok(Engine::with_evaluator(language.into(), evaluator()))
}

/// The benchmark turns the faster evaluators off, to measure what each earns.
fn evaluator() -> Evaluator {
    match std::env::var("SMALLSTEP_EVALUATOR").as_deref() {
        Ok("solver") => Evaluator::Solver,
        Ok("machine") => Evaluator::Machine,
        Ok("shortcuts") => Evaluator::Shortcuts,
        _ => Evaluator::Automaton,
    }
}

/// `state` with what `--store` and `--input` say.
fn with_flags(
    language: &Language,
    state: &Configuration,
    flags: &Flags,
) -> Result<Configuration, Diagnostic> {
    let as_usage = |error: Diagnostic| {
        if error.is(Refusal::Limit) {
            error
        } else {
            error.refused_as(Refusal::Usage)
        }
    };
    let mut state = match &flags.store {
        Some(cells) => {
            syntax::with_cells(language, state, &Source::new("--store", cells), &|_| None)
                .map_err(as_usage)?
        }
        None => state.clone(),
    };
    if let Some(numbers) = &flags.input {
        let part = language
            .semantics
            .input
            .ok_or_else(|| language.lacks(Note::InputBuffer).help(Note::LeaveOutInput))?;
        state.0[part] = Term::seq(
            parse_integers(&Source::new("--input", numbers))?
                .into_iter()
                .collect(),
        );
    }
    Ok(state)
}

fn wrong_format(flags: &Flags) -> Diagnostic {
    UsageError::WrongFormat {
        format: flags.format.name().to_owned(),
    }
    .into()
}

fn require_format(flags: &Flags, others: &[Format]) -> Result<(), Diagnostic> {
    let fits =
        matches!(flags.format, Format::Text | Format::Json) || others.contains(&flags.format);
    if fits {
        Ok(())
    } else {
        Err(wrong_format(flags))
    }
}

/// The names of a run's functions and cells, if they are to be shown. `store` is the one that it has reached.
fn glossary(flags: &Flags, console: &Console, store: Option<&Term>) -> Option<Glossary> {
    let is_on_display = flags.format == Format::Text && console.screen.size.is_some();
    let is_wanted = flags.names.unwrap_or(is_on_display);
    is_wanted.then(|| Glossary::default().at(store))
}

fn write_document(
    engine: &Rc<Engine>,
    subject: Subject,
    flags: &Flags,
    console: &mut Console,
) -> Result<(), Diagnostic> {
    let paper = if flags.crop {
        Paper::Cropped
    } else {
        Paper::A4
    };
    let store = match &subject {
        Subject::Store(memory) => memory.configuration.part(engine.semantics.store),
        _ => None,
    };
    let glossary = glossary(flags, console, store);
    let text = render::document(
        &Document {
            paper,
            glossary,
            ..Document::new(engine, subject)
        },
        flags.format,
        &console.screen,
    )?;
    console.write(&text.ok_or_else(|| wrong_format(flags))?);
    Ok(())
}

fn prove(names: &[String], case: Option<&str>, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Latex, Format::Html, Format::Coq])?;
    let engine = engine(flags, None, console)?;
    let request = Request::new(&engine, names, case)?;
    let proofs = Proofs::find(&engine, request, &mut |theorem, done, total| {
        console.show(&Reply::Progress(theorem.name(), done, total))
    })?;
    let exit = if proofs.are_all_proved() {
        Exit::Success
    } else {
        Exit::Refused
    };
    write_document(&engine, Subject::Proofs(proofs), flags, console)?;
    Ok(exit)
}
