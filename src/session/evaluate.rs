//! Programs and definitions: checking them, starting them, and showing how they end.

use std::rc::Rc;

use super::bindings::Binding;
use super::stepping::{Steps, Tally};
use super::workspace::Active;
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Note, Source};
use crate::document::Subject;
use crate::engine::{Engine, Status};
use crate::explain::{evaluation, indentation, summary, syntax};
use crate::grammar::doc::Break;
use crate::grammar::lexer::Mode;
use crate::grammar::{Coverage, Doc, Glossary, Mark, Role, Style};
use crate::language::{Entry, Places, Program};
use crate::term::{Symbol, Term};

/// Shows a result, and then what the names in it stand for, unless the reader knows that already.
pub(super) fn show_result(
    engine: &Engine,
    line: Doc,
    glossary: Option<&Glossary>,
    host: &mut dyn Host,
) {
    let printer = engine.printer(Style::WHOLE.with_glossary(glossary));
    let mut legend = printer.legend([&line], Coverage::NewNames);
    legend.retain(|gloss| !glossary.is_some_and(|glossary| glossary.is_defined(&gloss.name)));
    printer.set_explained(&legend);
    host.show(Reply::Line(line));
    if !legend.is_empty() {
        host.show(Reply::Legend(legend));
    }
}

impl Session {
    /// Checks a program and makes a run of it, changing nothing yet.
    pub(super) fn prepare(
        &mut self,
        program: &Program,
        name: Option<Symbol>,
        host: &mut dyn Host,
    ) -> Result<Active, Diagnostic> {
        let engine = self.engine().clone();
        for warning in indentation::warnings(&engine, program) {
            host.show(Reply::Report(warning));
        }
        let ty = match self.current.checked_type(program) {
            Err(error) if self.settings.types => {
                self.current.recent.last_typed = Some(program.clone());
                return Err(error);
            }
            checked => checked.unwrap_or(None),
        };
        let term = self.current.closed(program.parts.subject())?;
        let start = self
            .current
            .placed(program)
            .with_term(name.map_or(term.clone(), |_| engine.defined_term(&term)));
        Ok(Active {
            ty,
            defines: name.map(|name| (name, term)),
            source: Some(program.source.clone()),
            ..Active::new(&engine, &start)
        })
    }

    fn prepare_entry(
        &mut self,
        source: &Rc<Source>,
        host: &mut dyn Host,
    ) -> Result<Vec<(Program, Option<Symbol>)>, Diagnostic> {
        let programs: Vec<_> = match syntax::entry(self.engine(), source)? {
            Entry::Definition { name, program } => vec![(program, Some(name))],
            Entry::Programs(programs) => programs
                .into_iter()
                .map(|program| (program, None))
                .collect(),
        };
        // If one of several is refused, none may run.
        if programs.len() > 1 {
            for (program, name) in &programs {
                self.prepare(program, *name, host)?;
            }
        }
        Ok(programs)
    }

    /// Leaves the program at step 0. Of several, those before the last are evaluated.
    pub(super) fn start(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let programs = self.prepare_entry(source, host)?;
        for (index, (program, name)) in programs.iter().enumerate() {
            let active = self.prepare(program, *name, host)?;
            self.current.begin(active);
            if index + 1 < programs.len() {
                self.run(Steps::Unseen, Tally::Omitted, host)?;
            }
        }
        Ok(())
    }

    pub(super) fn evaluate(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        if self
            .engine()
            .grammar
            .lex(&source.text, source.whole().range(), Mode::Program)
            .is_empty()
        {
            return Ok(());
        }
        for (program, name) in self.prepare_entry(source, host)? {
            let mut active = self.prepare(&program, name, host)?;
            // A calculation on the side uses the names that are on the screen.
            if let Some(paused) = self.current.paused() {
                active.glossary = paused.glossary.clone();
            }
            let state = self.current.state.clone();
            let repeat = self.current.recent.repeat;
            let paused = self
                .current
                .begin(active)
                .filter(|old| !old.status.is_final());
            let steps = if self.settings.trace {
                Steps::Shown
            } else {
                Steps::Unseen
            };
            if steps == Steps::Shown {
                self.show_present(host)?;
            }
            self.run_from_start(steps, Tally::Omitted, host)?;
            let finished = self
                .current
                .active
                .as_ref()
                .is_none_or(|active| active.status.is_final());
            if finished {
                self.current.recent.repeat = None;
            }
            match paused {
                // A calculation on the side leaves the paused run where it was.
                Some(old) if finished && self.current.state == state => {
                    let trace = self
                        .current
                        .active
                        .as_ref()
                        .map(|active| self.whole_trace(active));
                    self.current.replace_run(Some(old));
                    self.current.recent.shown = trace;
                    self.current.recent.repeat = repeat;
                }
                Some(old) if finished => host.say(Note::RunEndedByState {
                    step: old.run.step(),
                }),
                Some(old) => host.say(Note::RunEndedByRun {
                    step: old.run.step(),
                }),
                None => {}
            }
        }
        Ok(())
    }

    /// Takes the program of the run to its result. No run is left, since there are no steps to go back over.
    pub(super) fn run_by_big_step(&mut self, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let active = self.current.active()?;
        let start = active.run.configuration();
        let ty = active.ty.clone();
        let defines = active.defines.clone();
        // The run holds the text that a report on its term points into.
        let ended = self.current.replace_run(None);
        let evaluation = evaluation::evaluate(&engine, &start);
        if let Some(proof) = evaluation.proof {
            self.remember(Subject::Derivation(proof));
        }
        let end = match evaluation.end {
            Ok(end) => end,
            Err(report) => {
                host.show(Reply::Report(report));
                return Ok(());
            }
        };

        for part in engine.semantics.lasting_parts() {
            self.current.state.0[part] = end.0[part].clone();
        }
        let value = end.term();
        if value.is_set() {
            let name = defines.as_ref().map(|(name, _)| *name);
            let glossary = self.glossary(host);
            let line = self.binding_line(name, ty.as_ref(), value, glossary.as_ref(), host);
            show_result(&engine, line, glossary.as_ref(), host);
            if let Some((name, definition)) = defines {
                let _source = ended.and_then(|ended| ended.source);
                self.current.bindings.keep(Binding {
                    name,
                    value: value.clone(),
                    ty,
                    definition,
                    _source,
                });
            }
        }
        if let Some(store) = summary::store_of_variables(&engine, &end, self.style(host)) {
            host.show(Reply::Line(store));
        }
        Ok(())
    }

    /// `x : int = 3`, or `- : int = 3` for a result with no name.
    pub(super) fn binding_line(
        &self,
        name: Option<Symbol>,
        ty: Option<&Term>,
        value: &Term,
        glossary: Option<&Glossary>,
        host: &dyn Host,
    ) -> Doc {
        let engine = self.engine();
        let style = self.style(host);
        let mut line = name.map_or(Doc::plain("-"), |name| Doc::new(Role::Name, &name.text()));
        if let Some(ty) = ty {
            line = line
                .with(Role::Symbol, " : ")
                .then(&engine.printer(style).doc(ty));
        }
        // With a place to break here, a long value does not force a short type apart.
        line.push(Role::Symbol, " =");
        line.space(Break::AsNeeded, Mark::default());
        line.then(&summary::value_doc(
            engine,
            value,
            style.with_glossary(glossary),
        ))
    }

    /// Shows how the run has ended, if it has, or that it waits for input.
    pub(super) fn show_ending(&self, tally: Tally, host: &mut dyn Host) {
        let (engine, Some(active)) = (self.engine(), &self.current.active) else {
            return;
        };
        let end = active.run.configuration();
        let glossary = self.glossary(host);
        let glossary = glossary.as_ref();
        if let Status::Value(value) = &active.status {
            let mut line = self.binding_line(
                active.defines.as_ref().map(|(name, _)| *name),
                active.ty.as_ref(),
                value,
                glossary,
                host,
            );
            if let Some(store) = summary::store_of_variables(engine, &end, self.style(host)) {
                line = line
                    .with(Role::Quiet, &format!("    {} ", Note::With))
                    .then(&store);
            }
            if tally == Tally::Counted {
                line.push(
                    Role::Quiet,
                    &format!(
                        "        {}",
                        Note::Steps {
                            steps: active.run.step()
                        }
                    ),
                );
            }
            show_result(engine, line, glossary, host);
        } else if let Some(report) = summary::bad_ending(engine, &end, &active.status, glossary) {
            host.show(Reply::Report(report));
        }
    }
}
