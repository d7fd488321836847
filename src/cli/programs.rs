//! The commands that take a program: `run`, `type`, `bigstep`, `compile` and `graph`.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::args::{Flags, ProgramArgument};
use super::console::Console;
use super::script::LineReader;
use super::{Exit, Finished, require_format, with_flags, write_document};
use crate::base::{Diagnostic, Limit, Note, Severity, Source, limits};
use crate::disk::{Disk, read_source};
use crate::document::Subject;
use crate::engine::{Engine, Io, Run, Status, Stop};
use crate::explain::store::Memory;
use crate::explain::summary;
use crate::explain::tree::Proof;
use crate::explain::{endless, evaluation, indentation, steps, syntax};
use crate::grammar::{Coverage, Doc, Glossary, Style};
use crate::language::{Configuration, Files, Places, parse_integers};
use crate::render::{Format, json};
use crate::session::{Reply, Task};
use crate::term::Term;

/// So many lines are flushed as they are printed, in case the program then runs for long.
const PROMPT_LINES: usize = 1000;

pub struct Job<'a> {
    pub engine: &'a Rc<Engine>,
    pub start: &'a Configuration,
    pub source: &'a Rc<Source>,
    /// False if the program was given with `-e`.
    pub is_from_file: bool,
    pub flags: &'a Flags,
    pub console: &'a mut Console,
    /// `None` if functions and cells are not shown by their names.
    pub names: Option<Glossary>,
    /// Standard input, when the program may read from it.
    numbers: Option<&'a mut Numbers>,
}

#[derive(Default)]
struct Numbers {
    reader: Option<LineReader<io::StdinLock<'static>>>,
    waiting: VecDeque<Term>,
    error: Option<Diagnostic>,
}

/// What becomes of the numbers that a program prints.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Printing {
    AsTheyCome,
    OnlyInTheBuffer,
}

struct StandardIo<'a, 'b> {
    job: &'a mut Job<'b>,
    /// How many lines were printed; `None` if output is not to be written as it comes.
    printed: Option<usize>,
}

impl Io for StandardIo<'_, '_> {
    fn read(&mut self) -> Vec<Term> {
        let Job {
            numbers: Some(numbers),
            console,
            ..
        } = self.job
        else {
            return vec![];
        };
        while numbers.waiting.is_empty() && numbers.error.is_none() {
            let asking = io::stdin().is_terminal();
            console.write_error(if asking { "read> " } else { "" });
            let Some(line) = numbers
                .reader
                .get_or_insert_with(|| LineReader::new(io::stdin().lock()))
                .next()
            else {
                break;
            };
            match line.and_then(|line| {
                parse_integers(&Source::new(&Note::StandardInput.to_string(), &line))
            }) {
                Ok(read) => numbers.waiting.extend(read),
                Err(error) if asking => console.show(&Reply::Report(error)),
                Err(error) => numbers.error = Some(error),
            }
        }
        numbers.waiting.pop_front().into_iter().collect()
    }

    fn reached(&mut self, step: u64) {
        self.job.console.show(&Reply::Reached(step));
    }

    fn print(&mut self, item: &Term) {
        let Some(printed) = &mut self.printed else {
            return;
        };
        let text = self.job.engine.printer(Style::WHOLE).text(item);
        self.job.console.write(&(text + "\n"));
        *printed += 1;
        if *printed <= PROMPT_LINES {
            self.job.console.flush();
        }
    }
}

pub fn read_program(file: impl AsRef<Path>) -> Result<Rc<Source>, Diagnostic> {
    let file = file.as_ref();
    if file == Path::new("-") {
        read_source(&Note::StandardInput.to_string(), io::stdin().lock())
    } else {
        Disk.read(file)
    }
}

pub fn source_of(argument: &ProgramArgument) -> Result<Rc<Source>, Diagnostic> {
    match &argument.file {
        Some(file) => read_program(file),
        None => Ok(Source::new("-e", argument.text.as_deref().unwrap_or(""))),
    }
}

/// Does `work` for each program of the file. One that is refused does not stop the rest.
pub fn each(
    argument: &ProgramArgument,
    flags: &Flags,
    console: &mut Console,
    work: impl Fn(&mut Job) -> Finished,
) -> Finished {
    let engine = super::engine(flags, argument.file.as_deref(), console)?;
    let source = source_of(argument)?;
    let mut exit = Exit::Success;
    let mut numbers = Numbers::default();
    for program in syntax::programs(&engine, &source)? {
        for warning in indentation::warnings(&engine, &program) {
            console.show(&Reply::Report(warning));
        }
        let start = with_flags(
            &engine,
            &engine.empty_configuration().with_parts(&program.parts),
            flags,
        )?;
        let has_input = flags.input.is_some()
            || engine
                .semantics
                .input
                .is_some_and(|part| part < program.parts.len());
        let numbers = (!has_input && argument.file.as_deref() != Some("-")).then_some(&mut numbers);
        console.start_working();
        let finished = work(&mut Job {
            engine: &engine,
            start: &start,
            source: &source,
            is_from_file: argument.file.is_some(),
            flags,
            names: super::glossary(flags, console, None),
            console,
            numbers,
        });
        exit = exit.max(finished.unwrap_or_else(|error| super::refuse(error, flags, console)));
        // Freeing a large term only delays the exit.
        std::mem::forget(program);
    }
    Ok(exit)
}

impl<'a> Job<'a> {
    pub fn task(&self) -> Task<'a> {
        Task {
            engine: self.engine,
            start: self.start,
        }
    }

    pub fn check(&self, formats: &[Format]) -> Result<(), Diagnostic> {
        require_format(self.flags, formats)?;
        if self.flags.untyped || self.engine.semantics.typing.is_none() {
            return Ok(());
        }
        self.task().type_of().map(drop)
    }

    /// Does `work` with standard input and standard output.
    pub fn with_io<T>(
        &mut self,
        printing: Printing,
        work: impl FnOnce(Task, &mut dyn Io) -> T,
    ) -> Result<T, Diagnostic> {
        let done = work(
            self.task(),
            &mut StandardIo {
                job: self,
                printed: (printing == Printing::AsTheyCome).then_some(0),
            },
        );
        self.numbers
            .as_mut()
            .and_then(|numbers| numbers.error.take())
            .map_or(Ok(done), Err)
    }

    /// Reports a run that gave no value, and gives the exit code for how it ended.
    pub fn conclude(&mut self, run: &Run, status: &Status, stop: Stop) -> Exit {
        let end = run.configuration();
        let glossary = self.glossary(&end);
        if let Some(report) = summary::bad_ending(self.engine, &end, status, glossary.as_ref()) {
            self.console.show(&Reply::Report(report));
            return Exit::Stuck;
        }
        let report = match stop {
            _ if status.is_final() => return Exit::Success,
            Stop::Limit(limit) => {
                endless::at_limit(limit, run).note(Note::RunStoppedAt { step: run.step() })
            }
            _ => {
                let report = Diagnostic::from(Limit::Steps(run.step()));
                match endless::notes(run) {
                    notes if notes.is_empty() => report.help(Note::AllowMoreSteps),
                    notes => notes.into_iter().fold(report, Diagnostic::note),
                }
            }
        };
        self.console
            .show(&Reply::Report(report.with_severity(Severity::Limit)));
        Exit::Limit
    }

    /// At the limit, a run that could still read has not ended.
    fn status(&self, run: &Run, stop: &Stop) -> Status {
        match run.status() {
            Status::Waiting if *stop == Stop::Arrived && self.numbers.is_some() => Status::Running,
            status => status,
        }
    }

    /// The names at this configuration of the run, if they are to be shown.
    fn glossary(&self, configuration: &Configuration) -> Option<Glossary> {
        self.names
            .as_ref()
            .map(|names| names.at(configuration.part(self.engine.semantics.store)))
    }

    /// Writes the value that a run has ended with, if it has one, and its variables.
    fn show_result(&mut self, value: Option<&Term>, end: &Configuration) {
        let glossary = self.glossary(end);
        let style = self.console.screen.whole().with_glossary(glossary.as_ref());
        let value = value.map(|value| summary::value_doc(self.engine, value, style));
        let lines: Vec<Doc> = value
            .into_iter()
            .chain(summary::store_of_variables(self.engine, end, style))
            .collect();
        let legend = self
            .engine
            .printer(style)
            .legend(&lines, Coverage::EveryName);
        for line in lines {
            self.console.show(&Reply::Line(line));
        }
        self.console.show(&Reply::Legend(legend));
    }

    fn write_json(&mut self, value: &serde_json::Value) -> Finished {
        self.console.write(&json::line(value));
        Ok(Exit::Success)
    }

    /// `fields` lead the JSON.
    fn write_proof(
        &mut self,
        proof: Option<Proof>,
        fields: &[(&str, serde_json::Value)],
    ) -> Result<(), Diagnostic> {
        let Some(proof) = proof else { return Ok(()) };
        if self.flags.format != Format::Json {
            return write_document(
                self.engine,
                Subject::Derivation(proof),
                self.flags,
                self.console,
            );
        }
        if !fields.is_empty() {
            self.console.write(&json::derivation(
                fields,
                &proof.tree(self.engine, self.console.screen.whole())?,
            ));
        }
        Ok(())
    }

    fn text(&self, term: &Term) -> String {
        self.engine.printer(self.console.screen.whole()).text(term)
    }
}

fn run_by_big_step(job: &mut Job) -> Finished {
    job.check(&[])?;
    let style = job.console.screen.whole();
    let evaluation = evaluation::evaluate(job.engine, job.start);
    if job.flags.format == Format::Json {
        job.console
            .write(&json::evaluation(job.engine, job.start, &evaluation, style));
    }
    match evaluation.end {
        Ok(_) if job.flags.format == Format::Json => {}
        Ok(end) => job.show_result(Some(end.term()).filter(|value| value.is_set()), &end),
        Err(report) => {
            let exit = if report.severity == Severity::Limit {
                Exit::Limit
            } else {
                Exit::Stuck
            };
            job.console.show(&Reply::Report(report));
            return Ok(exit);
        }
    }
    Ok(Exit::Success)
}

pub fn run(job: &mut Job) -> Finished {
    if job.engine.has_only_big_steps() {
        return run_by_big_step(job);
    }
    job.check(&[Format::Dot])?;
    let engine = job.engine;
    let format = job.flags.format;
    let style = job.console.screen.whole();
    let most = job.flags.max_steps.unwrap_or(limits::RUN_STEPS);
    let printing = if format == Format::Text {
        Printing::AsTheyCome
    } else {
        Printing::OnlyInTheBuffer
    };
    let (run, stop) = job.with_io(printing, |task, io| task.run(most, io))?;
    let status = job.status(&run, &stop);
    let end = run.configuration();
    match (format, &status) {
        (Format::Json, _) => job
            .console
            .write(&json::ending(engine, &run, &status, style)),
        (Format::Dot, _) => write_document(
            engine,
            Subject::Store(Memory::of(&end)),
            job.flags,
            job.console,
        )?,
        (_, Status::Value(value)) => job.show_result(Some(value), &end),
        _ => {}
    }
    let exit = job.conclude(&run, &status, stop);
    std::mem::forget(run);
    Ok(exit)
}

pub fn type_of(job: &mut Job) -> Finished {
    if !matches!(job.flags.format, Format::Text | Format::Json) {
        return derive(job);
    }
    let ty = job.text(&job.task().type_of()?);
    if job.flags.format == Format::Json {
        return job.write_json(&json!({ "type": ty }));
    }
    job.console.show(&Reply::note(ty));
    Ok(Exit::Success)
}

pub fn derive(job: &mut Job) -> Finished {
    require_format(job.flags, &[Format::Latex, Format::Html, Format::Dot])?;
    let (proof, ty) = job.task().derive()?;
    job.write_proof(
        proof,
        &Vec::from_iter(ty.as_ref().ok().map(|ty| ("type", job.text(ty).into()))),
    )?;
    ty.map(|_| Exit::Success)
}

pub fn big_step(job: &mut Job) -> Finished {
    job.engine
        .semantics
        .big_steps
        .first()
        .ok_or_else(|| job.engine.lacks(Note::BigStepRules))?;
    job.check(&[Format::Latex, Format::Html, Format::Dot])?;
    let (proof, results) = steps::big_step(job.engine, job.start)?;
    job.write_proof(
        proof,
        &Vec::from_iter(
            results
                .as_ref()
                .ok()
                .map(|results| ("value", job.text(results.result()).into())),
        ),
    )?;
    match (results, job.flags.format) {
        (Ok(results), Format::Text) => job.console.show(&Reply::Line(summary::value_doc(
            job.engine,
            results.result(),
            job.console.screen.style().with_glossary(job.names.as_ref()),
        ))),
        (Ok(_), _) => {}
        (Err(report), format) => {
            if format == Format::Json {
                job.write_json(&json!({ "status": "stuck", "message": report.title() }))?;
            }
            job.console.show(&Reply::Report(report));
            return Ok(Exit::Stuck);
        }
    }
    Ok(Exit::Success)
}

pub fn compile(job: &mut Job) -> Finished {
    job.engine
        .semantics
        .compiler
        .ok_or_else(|| job.engine.lacks(Note::Compiler))?;
    job.check(&[])?;
    let compiled = summary::compile(job.engine, job.start.term())?;
    let style = job.console.screen.whole();
    let code = summary::code_text(job.engine, &compiled.code, style);
    match (job.flags.format, job.console.screen.size) {
        (Format::Json, _) => return job.write_json(&json!({ "code": code })),
        (_, Some(_)) => job.console.show(&Reply::Table(summary::listing(
            job.engine, &compiled, style,
        )?)),
        (_, None) => job.console.show(&Reply::note(code)),
    }
    Ok(Exit::Success)
}

pub fn graph(job: &mut Job) -> Finished {
    job.engine.require_steps()?;
    job.check(&[Format::Dot])?;
    let most = job.flags.max_steps.unwrap_or(limits::GRAPH_CONFIGURATIONS);
    let graph = Rc::new(job.with_io(Printing::OnlyInTheBuffer, |task, io| task.graph(most, io))?);
    write_document(
        job.engine,
        Subject::Graph(graph.clone()),
        job.flags,
        job.console,
    )?;
    if let Some(limit) = graph.limit.clone() {
        let advice =
            matches!(limit, Limit::Configurations(_)).then_some(Note::AllowMoreConfigurations);
        job.console.show(&Reply::Report(
            Diagnostic::new(limit)
                .with_severity(Severity::Limit)
                .maybe_help(advice),
        ));
        return Ok(Exit::Limit);
    }
    Ok(
        if graph
            .finals
            .iter()
            .all(|(_, status)| matches!(status, Status::Value(_)))
        {
            Exit::Success
        } else {
            Exit::Stuck
        },
    )
}
