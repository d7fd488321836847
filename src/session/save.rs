//! Writing the session out: as a script that rebuilds it, or its last trace or derivation.

use std::fmt::Write;
use std::path::Path;

use super::workspace::{Active, Workspace};
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Limit, limits};
use crate::engine::{Engine, NoIo, Stops};
use crate::explain::document::{Document, Subject};
use crate::explain::trace::Trace;
use crate::grammar::{Marks, Printer, Style};
use crate::language::Configuration;

pub(super) const HEADER: &str = "// A smallstep session, format 1. `:load` this file to rebuild it.\n";

/// The commands that turn the state `from` into `to`, which only has more.
fn state_commands(engine: &Engine, printer: &Printer, from: &Configuration, to: &Configuration) -> String {
    let mut script = String::new();
    if let Some(part) = engine.semantics.store.filter(|&part| from.0[part] != to.0[part]) {
        script += &format!(":store {}\n", engine.part_doc(printer, to, part, Marks::default()).as_str());
    }
    for (command, part) in [("input", engine.semantics.input), ("output", engine.semantics.output)] {
        let added = part.into_iter().flat_map(|part| to.0[part].items().skip(from.0[part].items().count()));
        let added: Vec<String> = added.map(|number| printer.text(number)).collect();
        if !added.is_empty() {
            script += &format!(":{command} {}\n", added.join(" "));
        }
    }
    script
}

fn run_commands(engine: &Engine, printer: &Printer, active: &Active) -> Result<String, Limit> {
    let run = &active.run;
    let start = run.at(0).configuration();
    let program = match &active.defines {
        Some((_, definition)) => engine.definition_text(printer, definition),
        None => engine.program_text(printer, &start),
    };
    let mut script = format!(":config {program}\n");
    for landmark in run.landmarks() {
        if let Some(choice) = landmark.choice {
            script += &format!(":goto {}\n:next {}\n", landmark.step - 1, choice + 1);
        }
        if let (Some(edited), Some(derivation)) =
            (landmark.edited, run.at(landmark.step - 1).next_derivation()?)
        {
            script += &format!(
                ":goto {}\n{}",
                landmark.step,
                state_commands(engine, printer, &derivation.result(), &edited)
            );
        }
    }
    Ok(script + &format!(":goto {}\n", run.step()))
}

fn check_whole(printer: &Printer, script: &str) -> Result<(), Limit> {
    limits::check_interrupt()?;
    if printer.printed_all() && script.len() <= limits::SOURCE_BYTES {
        Ok(())
    } else {
        Err(Limit::SourceSize)
    }
}

fn not_saved(limit: Limit) -> Diagnostic {
    let reason = if limit == Limit::SourceSize {
        "a script of this session could not be loaded again, so "
    } else {
        ""
    };
    Diagnostic::from(limit).note(format!("{reason}no file is written"))
}

fn workspace_commands(workspace: &Workspace) -> Result<String, Limit> {
    let engine = &workspace.engine;
    let printer = &engine.printer(Style { budget: limits::SOURCE_BYTES, ..Style::WHOLE });
    let mut script = format!(":lang {}\n:reset\n", engine.locator);
    let start = workspace
        .active
        .as_ref()
        .filter(|active| !active.detached)
        .map(|active| active.run.at(0).configuration());
    script += &state_commands(
        engine,
        printer,
        &engine.empty_configuration(),
        start.as_ref().unwrap_or(&workspace.state),
    );
    for binding in workspace.bindings.kept() {
        let ty = binding.ty.as_ref().filter(|ty| !ty.is_open());
        let definition = engine.definition_of(binding.name, ty, &binding.value);
        let _ = writeln!(
            script,
            "{}",
            engine.definition_text(printer, definition.as_ref().unwrap_or(&binding.definition))
        );
        check_whole(printer, &script)?;
    }
    if let Some(active) = &workspace.active {
        script += &run_commands(engine, printer, active)?;
    }
    workspace.stops.rules.iter().for_each(|&rule| script += &format!(":break {}\n", engine.rule(rule).name));
    workspace.stops.cells.iter().for_each(|key| script += &format!(":watch {}\n", printer.text(&key.term())));
    check_whole(printer, &script).map(|()| script)
}

impl Session {
    /// The script holds the state itself and not the entries that made it, so it needs no other file
    /// but the rule files, and no typing at a prompt.
    pub(super) fn save(&mut self, path: &str, host: &mut dyn Host) -> Done {
        let mut script = format!("{HEADER}:set types off\n:set trace off\n:set limit none\n");
        for workspace in self.others.iter().chain([&self.current]) {
            script += &workspace_commands(workspace).map_err(not_saved)?;
        }
        let (settings, word) = (self.settings, |on| if on { "on" } else { "off" });
        let limit = settings.limit.map_or("default".to_owned(), |limit| limit.to_string());
        let _ = write!(
            script,
            ":set types {}\n:set trace {}\n:set ascii {}\n:set limit {limit}\n",
            word(settings.types),
            word(settings.trace),
            word(settings.ascii)
        );
        if script.len() > limits::SOURCE_BYTES {
            return Err(not_saved(Limit::SourceSize));
        }
        host.write(Path::new(path), &script)?;
        host.show(Reply::note(format!("Saved. `:load {path}` rebuilds this session.")));
        Ok(())
    }

    pub(super) fn export(&mut self, path: &str, host: &mut dyn Host) -> Done {
        let mut documents = Vec::from_iter(self.shown.clone());
        let mut cut = false;
        if let Some(active) = &self.current.active {
            // A run that has not moved is exported whole.
            let mut run = active.run.clone();
            if run.frontier() == 0 {
                run.advance(limits::TRACE_STEPS, &mut NoIo, &Stops::default());
            }
            let most = self.settings.limit.unwrap_or(limits::TRACE_STEPS);
            cut = run.frontier() > most && documents.is_empty();
            let trace = Trace::new(&run, run.frontier().min(most));
            documents
                .push(Document { engine: self.engine().clone(), subject: Subject::Trace(Box::new(trace)) });
        }
        if documents.is_empty() {
            return Err(Diagnostic::usage("there is nothing to export yet")
                .help("first `:step` or `:trace` a program, or draw a derivation"));
        }
        host.export(Path::new(path), &documents)?;
        let remark =
            if cut { " It has only as many steps as a trace may; `:set limit N` allows more." } else { "" };
        host.show(Reply::note(format!("Wrote {path}.{remark}")));
        Ok(())
    }
}
