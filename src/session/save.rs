//! `:save`: a script that rebuilds the session.

use std::fmt::Write;
use std::path::Path;
use std::rc::Rc;

use super::breakpoints::may_be_defined_later;
use super::workspace::{Active, Workspace};
use super::{Done, Host, Session};
use crate::base::{Diagnostic, Limit, Note, Source, limits};
use crate::engine::Engine;
use crate::explain::listing::Listing;
use crate::grammar::{Marks, Printer, Style};
use crate::language::Configuration;
use crate::term::Symbol;

const HEADER: &str = "// A smallstep session, format 2. `:load` this file to rebuild it.\n";

/// Format 1 is format 2 without embedded programs and breakpoints at lines.
pub(super) fn is_saved_session(text: &str) -> bool {
    text.starts_with(HEADER) || text.starts_with(&HEADER.replace("format 2", "format 1"))
}

/// A script gives `:load` the file itself, as `{"name": …, "text": …}`, so that its lines are there in class.
pub(super) fn embedded_program(argument: &str) -> Option<Rc<Source>> {
    let file: serde_json::Value = serde_json::from_str(argument).ok()?;
    Some(Source::new(file["name"].as_str()?, file["text"].as_str()?))
}

fn embedding(file: &Listing) -> String {
    let json =
        serde_json::json!({ "name": file.source.name, "text": file.source.written() }).to_string();
    // These would end the script's line, and JSON leaves them as they are.
    ['\u{85}', '\u{2028}', '\u{2029}']
        .iter()
        .fold(json, |json, &c| {
            json.replace(c, &format!("\\u{:04x}", u32::from(c)))
        })
}

/// Whether loading the file again, in the state that the run started with, would start the same run.
fn starts_again(workspace: &Workspace, file: &Listing, start: &Configuration) -> bool {
    let Ok([program]) = <[_; 1]>::try_from(
        workspace
            .engine
            .parse_programs(&file.source)
            .unwrap_or_default(),
    ) else {
        return false;
    };
    let has_lasting_state = (program.parts.len()..start.0.len()).all(|part| {
        workspace
            .engine
            .semantics
            .lasting_parts()
            .any(|lasting| lasting == part)
            || start.0[part].is_empty_collection()
    });
    has_lasting_state && program.parts[1..] == start.0[1..program.parts.len()]
}

/// The commands that turn the state `from` into `to`, which only has more.
fn state_commands(
    engine: &Engine,
    printer: &Printer,
    from: &Configuration,
    to: &Configuration,
) -> String {
    let mut script = String::new();
    if let Some(part) = engine
        .semantics
        .store
        .filter(|&part| from.0[part] != to.0[part])
    {
        script += &format!(
            ":store {}\n",
            engine
                .part_doc(printer, to, part, Marks::default())
                .as_str()
        );
    }
    for (command, part) in [
        ("input", engine.semantics.input),
        ("output", engine.semantics.output),
    ] {
        let added = part
            .into_iter()
            .flat_map(|part| to.0[part].items().skip(from.0[part].items().count()));
        let added: Vec<String> = added.map(|number| printer.text(number)).collect();
        if !added.is_empty() {
            script += &format!(":{command} {}\n", added.join(" "));
        }
    }
    script
}

fn run_commands(
    workspace: &Workspace,
    printer: &Printer,
    active: &Active,
) -> Result<String, Limit> {
    let engine = &workspace.engine;
    let run = &active.run;
    let start = run.at(0).configuration();
    let mut script = match (&active.defines, workspace.listing()) {
        (Some((_, definition)), _) => {
            format!(":config {}\n", engine.definition_text(printer, definition))
        }
        (None, Some(file)) if starts_again(workspace, &file, &start) => {
            let breaks = workspace
                .break_lines()
                .iter()
                .filter(|line| file.lines_with_code(engine).contains(line));
            format!(
                ":load {}\n{}",
                embedding(&file),
                breaks
                    .map(|line| format!(":break {line}\n"))
                    .collect::<String>()
            )
        }
        (None, _) => format!(":config {}\n", engine.program_text(printer, &start)),
    };
    for landmark in run.landmarks() {
        if let Some(choice) = landmark.choice {
            script += &format!(":goto {}\n:next {}\n", landmark.step - 1, choice + 1);
        }
        if let (Some(edited), Some(derivation)) = (
            landmark.edited,
            run.at(landmark.step - 1).next_derivation()?,
        ) {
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
    let note = if limit == Limit::SourceSize {
        Note::TooLargeToSave
    } else {
        Note::NotSaved
    };
    Diagnostic::new(limit).note(note)
}

fn workspace_commands(workspace: &Workspace) -> Result<String, Limit> {
    let engine = &workspace.engine;
    let printer = &engine.printer(Style {
        budget: limits::SOURCE_BYTES,
        ..Style::WHOLE
    });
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
        script += &run_commands(workspace, printer, active)?;
    }
    for &rule in workspace.stops.rules.iter() {
        script += &format!(":break {}\n", engine.rule(rule).name);
    }
    let can_be_set = |name: &&Symbol| may_be_defined_later(**name) || workspace.knows(**name);
    for name in workspace.stops.calls.iter().filter(can_be_set) {
        script += &format!(":break {name}\n");
    }
    for key in workspace.stops.cells.iter() {
        script += &format!(":watch {}\n", printer.text(&key.term()));
    }
    check_whole(printer, &script).map(|()| script)
}

impl Session {
    /// The script holds the state itself and not the entries that made it, so it needs no other file
    /// but the rule files, and no typing at a prompt.
    pub fn script(&self) -> Result<String, Diagnostic> {
        let mut script = format!("{HEADER}:set types off\n:set trace off\n:set limit none\n");
        for workspace in self.workspaces() {
            script += &workspace_commands(workspace).map_err(not_saved)?;
        }
        script += &self.settings.script();
        if script.len() > limits::SOURCE_BYTES {
            return Err(not_saved(Limit::SourceSize));
        }
        Ok(script)
    }

    pub(super) fn save(&mut self, path: &str, host: &mut dyn Host) -> Done {
        host.write(Path::new(path), &self.script()?)?;
        host.say(Note::Saved {
            file: path.to_owned(),
        });
        Ok(())
    }
}
