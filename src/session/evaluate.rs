//! Programs and definitions: checking them, starting them, and showing how they end.

use std::rc::Rc;

use super::bindings::Binding;
use super::workspace::Active;
use super::{Done, Host, Reply, Session};
use crate::base::words::count;
use crate::base::{Diagnostic, Refusal, Source};
use crate::engine::Status;
use crate::explain::summary::{self, Severity};
use crate::explain::{indentation, syntax, types};
use crate::grammar::lexer::Mode;
use crate::grammar::{Doc, Role};
use crate::language::{Configuration, Entry, Program};
use crate::term::{Symbol, Term};

impl Session {
    /// The one program of a command's argument.
    pub(super) fn program(&self, source: &Rc<Source>) -> Result<Program, Diagnostic> {
        match syntax::entry(self.engine(), source)? {
            Entry::Definition { program, .. } => Ok(program),
            Entry::Programs(programs) => {
                <[Program; 1]>::try_from(programs).map(|[program]| program).map_err(|_| {
                    Diagnostic::usage("this takes one program, and there are several")
                        .help("leave out the `;`")
                })
            }
        }
    }

    /// The program in the present state, with its names as they were written.
    pub(super) fn placed(&self, program: &Program) -> Configuration {
        self.current.state.with_parts(&program.parts)
    }

    pub(super) fn checked_type(&self, program: &Program) -> Result<Option<Term>, Diagnostic> {
        let (start, term) = (self.placed(program), &program.parts[0]);
        let check = |bindings: &[&Binding]| match self.current.typer(&start, bindings)? {
            Some(mut typer) => types::check(self.engine(), &mut typer, term).map(Some),
            None => Ok(None),
        };
        // Only an error needs the bindings that the term does not use: they are what it may have meant.
        check(&self.current.bindings_in(term)).or_else(|error| match error.kind {
            Refusal::Type if !self.current.bindings.is_empty() => check(&self.current.bindings.visible()),
            _ => Err(error),
        })
    }

    /// Checks a program and makes a run of it, changing nothing yet.
    pub(super) fn prepare(
        &mut self,
        program: &Program,
        name: Option<Symbol>,
        host: &mut dyn Host,
    ) -> Result<Active, Diagnostic> {
        let engine = self.engine().clone();
        for warning in indentation::warnings(&engine, program) {
            host.show(Reply::Report(Severity::Warning, warning));
        }
        let ty = match self.checked_type(program) {
            Err(error) if self.settings.types => {
                self.last_typed = Some(program.clone());
                return Err(error);
            }
            checked => checked.unwrap_or(None),
        };
        let term = self.current.closed(&program.parts[0])?;
        let start = self.placed(program).with_term(name.map_or(term.clone(), |_| engine.defined_term(&term)));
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
            Entry::Programs(programs) => programs.into_iter().map(|program| (program, None)).collect(),
        };
        // If one of several is refused, none may run.
        for (program, name) in programs.iter().filter(|_| programs.len() > 1) {
            self.prepare(program, *name, host)?;
        }
        Ok(programs)
    }

    pub(super) fn begin(&mut self, active: Active) -> Option<Active> {
        (self.shown, self.last_typed, self.repeat) = (None, None, Some(super::Repeat::Step(1)));
        self.current.replace_run(Some(active))
    }

    /// Leaves the program at step 0. Of several, those before the last are evaluated.
    pub(super) fn start(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let programs = self.prepare_entry(source, host)?;
        for (index, (program, name)) in programs.iter().enumerate() {
            let active = self.prepare(program, *name, host)?;
            self.begin(active);
            if index + 1 < programs.len() {
                self.run(false, false, host)?;
            }
        }
        Ok(())
    }

    pub(super) fn evaluate(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        if self.engine().grammar.lex(&source.text, source.whole().range(), Mode::Program).is_empty() {
            return Ok(());
        }
        for (program, name) in self.prepare_entry(source, host)? {
            let active = self.prepare(&program, name, host)?;
            let (state, repeat) = (self.current.state.clone(), self.repeat);
            let paused = self.begin(active).filter(|old| !old.status.is_final());
            if self.settings.trace {
                self.show_present(host)?;
            }
            self.run(self.settings.trace, false, host)?;
            let finished = self.current.active()?.status.is_final();
            self.repeat = self.repeat.filter(|_| !finished);
            match paused {
                Some(old) if finished && self.current.state == state => {
                    let trace = self.current.active.as_ref().map(|active| self.whole_trace(active));
                    self.current.replace_run(Some(old));
                    self.shown = trace;
                    self.repeat = repeat;
                }
                Some(old) => {
                    let why =
                        if finished { "this entry changed the state" } else { "this one takes its place" };
                    host.show(Reply::note(format!(
                        "The run that was paused at step {} has ended: {why}.",
                        old.run.step()
                    )));
                }
                None => {}
            }
        }
        Ok(())
    }

    /// `x : int = 3`, or `- : int = 3` for a result with no name.
    pub(super) fn binding_line(
        &self,
        name: Option<Symbol>,
        ty: Option<&Term>,
        value: &Term,
        host: &dyn Host,
    ) -> Doc {
        let (engine, style) = (self.engine(), self.style(host));
        let mut line = name.map_or(Doc::plain("-"), |name| Doc::new(Role::Name, &name.text()));
        if let Some(ty) = ty {
            line = line.with(Role::Symbol, " : ").then(&engine.printer(style).doc(ty));
        }
        line.with(Role::Symbol, " = ").then(&summary::value_doc(engine, value, style))
    }

    /// Shows how the run has ended, if it has, or that it waits for input.
    pub(super) fn show_ending(&self, count_steps: bool, host: &mut dyn Host) {
        let (engine, Some(active)) = (self.engine(), &self.current.active) else { return };
        let end = active.run.configuration();
        if let Status::Value(value) = &active.status {
            let mut line = self.binding_line(
                active.defines.as_ref().map(|(name, _)| *name),
                active.ty.as_ref(),
                value,
                host,
            );
            if let Some(store) = summary::store_of_variables(engine, &end, self.style(host)) {
                line = line.with(Role::Quiet, "    with ").then(&store);
            }
            let steps = if count_steps {
                format!("        {}", count(active.run.step(), "step"))
            } else {
                String::new()
            };
            host.show(Reply::Line(line.with(Role::Quiet, &steps)));
        } else if let Some((severity, report)) = summary::bad_ending(engine, &end, &active.status) {
            host.show(Reply::Report(severity, report));
        }
    }
}
