//! What the session holds for one language: its state, its bindings and its run.

use std::rc::Rc;

use super::bindings::{Binding, Bindings};
use crate::base::{Diagnostic, Limit, Source};
use crate::engine::{Engine, Run, Status, Stops, Typer};
use crate::explain::listing::Listing;
use crate::explain::store::Memory;
use crate::language::Configuration;
use crate::term::{Key, Symbol, Term};

pub struct Active {
    pub run: Run,
    pub status: Status,
    pub ty: Option<Term>,
    /// The name that the run defines, and the whole definition.
    pub defines: Option<(Symbol, Term)>,
    /// A counterexample has a state of its own, which must not replace the user's.
    pub detached: bool,
    pub source: Option<Rc<Source>>,
}

pub struct Workspace {
    pub engine: Rc<Engine>,
    /// Its term is unset.
    pub state: Configuration,
    pub bindings: Bindings,
    pub active: Option<Active>,
    pub stops: Stops,
    /// The program file that was loaded last, and the lines of it that stop a run.
    pub file: Option<Rc<Listing>>,
    pub break_lines: Vec<usize>,
}

impl Active {
    pub fn is_from(&self, file: &Listing) -> bool {
        self.source.as_ref().is_some_and(|source| Rc::ptr_eq(source, &file.source))
    }
    pub fn new(engine: &Rc<Engine>, start: &Configuration) -> Active {
        Active {
            run: Run::new(engine, start),
            status: engine.status(start),
            ty: None,
            defines: None,
            detached: false,
            source: None,
        }
    }
}

impl Workspace {
    pub fn new(engine: Rc<Engine>) -> Workspace {
        Workspace {
            state: engine.empty_configuration(),
            engine,
            bindings: Bindings::default(),
            active: None,
            stops: Stops::default(),
            file: None,
            break_lines: vec![],
        }
    }

    /// The loaded file, if the run is of its program.
    pub fn listing(&self) -> Option<Rc<Listing>> {
        self.file.clone().filter(|file| self.active.as_ref().is_some_and(|active| active.is_from(file)))
    }

    /// The run has just been started from `source`. The lines of another file stop it no longer.
    pub fn set_file(&mut self, source: &Rc<Source>) {
        if self.file.as_ref().is_none_or(|file| file.source.name != source.name) {
            self.break_lines.clear();
        }
        self.file =
            self.active.as_ref().map(|active| Listing::new(source, active.run.at(0).configuration().term()));
    }

    /// The location that a binding holds, or else the newest cell that a program has bound to this name.
    pub fn cell_named(&self, name: Symbol) -> Option<u32> {
        if let Some(binding) = self.bindings.get(name) {
            return binding.value.as_location();
        }
        let present = self.present();
        let store = present.part(self.engine.semantics.store)?.as_map()?;
        (0..store.lowest_free_location())
            .rfind(|&location| store.names_of(Key::Location(location)).contains(&name))
    }

    pub fn active(&mut self) -> Result<&mut Active, Diagnostic> {
        self.active.as_mut().ok_or_else(|| {
            Diagnostic::usage("there is no run")
                .help("start one with `:step` and a program, or with `:load FILE`")
        })
    }

    pub fn replace_run(&mut self, active: Option<Active>) -> Option<Active> {
        if let Some(made) = self.bindings.of_run.take() {
            self.bindings.keep(made);
        }
        let old = std::mem::replace(&mut self.active, active);
        self.follow_run();
        old
    }

    /// The parts that last from one entry to the next.
    pub fn lasting_parts(&self) -> impl Iterator<Item = usize> + use<> {
        let semantics = &self.engine.semantics;
        [semantics.store, semantics.input, semantics.output].into_iter().flatten()
    }

    /// Brings the state and the bindings to where the run now is.
    pub fn follow_run(&mut self) {
        let lasting = self.lasting_parts();
        let Some(active) = &mut self.active else { return };
        let now = active.run.configuration();
        active.status = self.engine.status(&now);
        lasting.filter(|_| !active.detached).for_each(|part| self.state.0[part] = now.0[part].clone());
        self.bindings.of_run = match (&active.defines, &active.status) {
            (Some((name, definition)), Status::Value(value)) => Some(Binding {
                definition: definition.clone(),
                name: *name,
                value: value.clone(),
                ty: active.ty.clone(),
                _source: active.source.clone(),
            }),
            _ => None,
        };
    }

    /// The run's configuration, or else the state with no term.
    pub fn present(&self) -> Configuration {
        self.active.as_ref().map_or_else(|| self.state.clone(), |active| active.run.configuration())
    }

    /// The store as it is now, with the bindings that point into it.
    pub fn memory(&self) -> Memory {
        let mut memory = Memory::of(&self.present());
        if let Some(active) = &self.active {
            // A result that no binding keeps is out of reach of every later entry.
            if matches!(active.status, Status::Value(_)) {
                memory.configuration.0[0] = Term::default();
            }
            memory.last_change = self.engine.semantics.store.and_then(|part| active.run.last_change(part));
            if active.detached {
                return memory;
            }
        }
        let pair = |binding: &Binding| (binding.name, binding.value.clone());
        memory.bindings = self.bindings.visible().into_iter().map(pair).collect();
        memory.past_bindings = self.bindings.kept().iter().map(pair).collect();
        memory
    }

    /// Puts another state in place. A run takes it on at its present step.
    pub fn edit(&mut self, edited: Configuration) {
        match &mut self.active {
            Some(active) => active.run.edit(edited),
            None => self.state = edited,
        }
        self.follow_run();
    }

    pub fn bindings_in(&self, term: &Term) -> Vec<&Binding> {
        match self.bindings.is_empty() {
            true => vec![],
            false => self
                .engine
                .signature()
                .free_names(term)
                .into_iter()
                .filter_map(|name| self.bindings.get(name))
                .collect(),
        }
    }

    /// A typer that knows the store and `bindings`; `None` if the language has no types.
    pub fn typer(
        &self,
        configuration: &Configuration,
        bindings: &[&Binding],
    ) -> Result<Option<Typer<'_>>, Limit> {
        let Some(mut typer) = Typer::new(&self.engine) else { return Ok(None) };
        typer.add_store(
            configuration,
            &bindings.iter().map(|binding| binding.value.clone()).collect::<Vec<_>>(),
        )?;
        for binding in bindings {
            typer.bind(binding.name, &binding.value, binding.ty.as_ref())?;
        }
        Ok(Some(typer))
    }

    /// The term with the value of each binding in place of its name.
    pub fn closed(&self, term: &Term) -> Result<Term, Limit> {
        let substitute = |term: Term, binding: &Binding| {
            self.engine.signature().substitute(&binding.value, binding.name, &term)
        };
        self.bindings_in(term).into_iter().fold(term.clone(), substitute).within_depth_limit(0)
    }
}
