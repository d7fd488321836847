//! What the session holds for one language: its state, its bindings and its run.

use std::rc::Rc;

use super::bindings::{Binding, Bindings};
use super::breakpoints::mentions;
use crate::base::{Diagnostic, Limit, Refusal, Source, UsageError};
use crate::document::Document;
use crate::engine::{Engine, Run, Status, Stops, Typer};
use crate::explain::equations::Inference;
use crate::explain::listing::Listing;
use crate::explain::store::Memory;
use crate::explain::types;
use crate::explain::view::Leap;
use crate::grammar::Glossary;
use crate::language::{Configuration, Places, Program, Statement};
use crate::term::{Symbol, Term};

#[derive(Clone, Copy)]
pub enum Repeat {
    Step(u64),
    Back(u64),
    Over,
}

/// What the last entries have left for the next. A new run clears it.
#[derive(Default)]
pub struct Recent {
    /// What Enter does.
    pub repeat: Option<Repeat>,
    /// What `:export` writes, when that is not the run.
    pub shown: Option<Document>,
    /// The last program that was only typed or was refused, for a bare `:derive`.
    pub last_typed: Option<Program>,
    /// The part of a `:derive` that did not fit on the display. It lasts for one entry.
    pub inference: Option<Inference>,
    /// The steps that `:over` has just taken, and the step that they led to.
    pub leap: Option<(Leap, u64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    OnDisk,
    /// It came inside a saved session, and may be on no disk here.
    Embedded,
}

#[derive(Clone)]
pub struct LoadedFile {
    pub listing: Rc<Listing>,
    pub kind: FileKind,
    /// The state in which it was loaded, and in which `:reload` starts it again.
    pub state: Configuration,
    pub break_lines: Vec<usize>,
}

pub struct Active {
    pub run: Run,
    pub status: Status,
    pub ty: Option<Term>,
    /// The name that the run defines, and the whole definition.
    pub defines: Option<(Symbol, Term)>,
    /// A counterexample has a state of its own, which must not replace the user's.
    pub detached: bool,
    pub source: Option<Rc<Source>>,
    /// The names by which its functions and cells have been shown.
    pub glossary: Glossary,
}

pub struct Workspace {
    pub engine: Rc<Engine>,
    /// Its term is unset.
    pub state: Configuration,
    pub bindings: Bindings,
    pub active: Option<Active>,
    pub stops: Stops,
    pub file: Option<LoadedFile>,
    pub recent: Recent,
}

impl Active {
    pub fn is_from(&self, file: &Listing) -> bool {
        self.source
            .as_ref()
            .is_some_and(|source| Rc::ptr_eq(source, &file.source))
    }

    pub fn new(engine: &Rc<Engine>, start: &Configuration) -> Active {
        Active {
            run: Run::new(engine, start),
            status: engine.status(start),
            ty: None,
            defines: None,
            detached: false,
            source: None,
            glossary: Glossary::new(start.part(engine.semantics.store)),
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
            recent: Recent::default(),
        }
    }

    /// The loaded file, if the run is of its program.
    pub fn listing(&self) -> Option<Rc<Listing>> {
        let listing = &self.file.as_ref()?.listing;
        self.active
            .as_ref()?
            .is_from(listing)
            .then(|| listing.clone())
    }

    pub fn break_lines(&self) -> &[usize] {
        self.file.as_ref().map_or(&[], |file| &file.break_lines)
    }

    /// All the stops of the present run, with those at the lines of its file.
    pub fn stops_of_run(&self) -> Stops {
        let lines = self
            .listing()
            .map(|listing| listing.places_on(self.break_lines(), &self.engine));
        Stops {
            lines: lines.unwrap_or_default(),
            ..self.stops.clone()
        }
    }

    /// The run has just been started from `source`. The lines of another file stop it no longer.
    pub fn set_file(&mut self, source: &Rc<Source>, kind: FileKind, state: Configuration) {
        let earlier = self
            .file
            .take()
            .filter(|file| file.listing.source.name == source.name);
        let break_lines = earlier.map(|file| file.break_lines).unwrap_or_default();
        if let Some(active) = &self.active {
            let listing = Listing::new(source, active.run.at(0).configuration().term());
            self.file = Some(LoadedFile {
                listing,
                kind,
                state,
                break_lines,
            });
        }
    }

    /// The location that a binding holds, or else the newest cell that a program has bound to this name.
    pub fn cell_named(&self, name: Symbol) -> Option<u32> {
        if let Some(binding) = self.bindings.get(name) {
            return binding.value.as_location();
        }
        self.present()
            .part(self.engine.semantics.store)?
            .as_map()?
            .newest_named(name)
    }

    pub fn active(&mut self) -> Result<&mut Active, Diagnostic> {
        self.active.as_mut().ok_or_else(|| UsageError::NoRun.into())
    }

    /// Whether a definition of the session, or the program of the run, has this name in it.
    pub fn knows(&self, name: Symbol) -> bool {
        let program = self
            .active
            .as_ref()
            .map(|active| active.run.at(0).configuration());
        let mut bindings = self.bindings.visible().into_iter();
        program.is_some_and(|program| mentions(program.term(), name))
            || bindings.any(|binding| binding.name == name || mentions(&binding.value, name))
    }

    /// The run, unless it has ended.
    pub fn paused(&self) -> Option<&Active> {
        self.active
            .as_ref()
            .filter(|active| !active.status.is_final())
    }

    /// Gives the run that it replaces.
    pub fn begin(&mut self, active: Active) -> Option<Active> {
        self.recent = Recent {
            repeat: Some(Repeat::Step(1)),
            ..Recent::default()
        };
        self.replace_run(Some(active))
    }

    /// Only the state, the bindings and the stops wait for the session to come back to this language.
    pub fn leave(&mut self) {
        self.replace_run(None);
        self.recent = Recent::default();
        self.file = None;
    }

    pub fn replace_run(&mut self, active: Option<Active>) -> Option<Active> {
        if let Some(made) = self.bindings.of_run.take() {
            self.bindings.keep(made);
        }
        let old = std::mem::replace(&mut self.active, active);
        self.follow_run();
        old
    }

    /// Brings the state and the bindings to where the run now is.
    pub fn follow_run(&mut self) {
        let Some(active) = &mut self.active else {
            return;
        };
        let now = active.run.configuration();
        active.status = self.engine.status(&now);
        if !active.detached {
            for part in self.engine.semantics.lasting_parts() {
                self.state.0[part] = now.0[part].clone();
            }
        }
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

    /// The names of functions and cells, as they are where the run now is.
    pub fn glossary(&self) -> Glossary {
        let present = self.present();
        let store = present.part(self.engine.semantics.store);
        match &self.active {
            Some(active) if active.detached => active.glossary.at(store),
            Some(active) => self.with_definitions(active.glossary.at(store)),
            None => self.with_definitions(Glossary::new(store)),
        }
    }

    pub fn with_definitions(&self, glossary: Glossary) -> Glossary {
        let bindings = self.bindings.visible().into_iter();
        glossary.with_definitions(bindings.map(|binding| (binding.name, binding.value.clone())))
    }

    /// The run's configuration, or else the state with no term.
    pub fn present(&self) -> Configuration {
        self.active
            .as_ref()
            .map_or_else(|| self.state.clone(), |active| active.run.configuration())
    }

    /// The store as it is now, with the bindings that point into it.
    pub fn memory(&self) -> Memory {
        let mut memory = Memory::of(&self.present());
        if let Some(active) = &self.active {
            // A result that no binding keeps is out of reach of every later entry.
            if matches!(active.status, Status::Value(_)) {
                memory.configuration = memory.configuration.with_term(Term::default());
            }
            memory.last_change = self
                .engine
                .semantics
                .store
                .and_then(|part| active.run.last_change(part));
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
        if self.bindings.is_empty() {
            return vec![];
        }
        let names = self.engine.signature().free_names(term);
        names
            .into_iter()
            .filter_map(|name| self.bindings.get(name))
            .collect()
    }

    /// The program in the present state, with its names as they were written.
    pub fn placed(&self, program: &Program) -> Configuration {
        self.state.with_parts(&program.parts)
    }

    /// `None` if the language has no types.
    pub fn checked_type(&self, program: &Program) -> Result<Option<Term>, Diagnostic> {
        let term = program.parts.subject();
        let check = |bindings: &[&Binding]| match self.typer(&self.placed(program), bindings)? {
            Some(mut typer) => types::check(&self.engine, &mut typer, term).map(Some),
            None => Ok(None),
        };
        match check(&self.bindings_in(term)) {
            // Only an error needs the bindings that the term does not use: they are what it may have meant.
            Err(error) if error.is(Refusal::Type) && !self.bindings.is_empty() => check(
                &self
                    .bindings
                    .visible()
                    .into_iter()
                    .chain(&self.bindings.lent)
                    .collect::<Vec<_>>(),
            ),
            checked => checked,
        }
    }

    /// A typer that knows the store and `bindings`; `None` if the language has no types.
    pub fn typer(
        &self,
        configuration: &Configuration,
        bindings: &[&Binding],
    ) -> Result<Option<Typer<'_>>, Limit> {
        let Some(mut typer) = Typer::new(&self.engine) else {
            return Ok(None);
        };
        typer.add_store(
            configuration,
            &bindings
                .iter()
                .map(|binding| binding.value.clone())
                .collect::<Vec<_>>(),
        )?;
        for binding in bindings {
            typer.bind(binding.name, &binding.value, binding.ty.as_ref())?;
        }
        Ok(Some(typer))
    }

    /// Puts the values of the bindings into a question, but for the names that its own context gives.
    pub fn close_question(&self, question: &mut Statement) -> Result<(), Limit> {
        let context = self
            .engine
            .judgment(question.judgment)
            .context
            .map(|place| question.inputs[place].clone());
        let mut subject = question.subject().clone();
        for binding in self.bindings_in(question.subject()) {
            if context
                .as_ref()
                .is_none_or(|context| context.get(&Term::name(binding.name)).is_none())
            {
                subject =
                    self.engine
                        .signature()
                        .substitute(&binding.value, binding.name, &subject);
            }
        }
        question.inputs[0] = subject.within_depth_limit(0)?;
        Ok(())
    }

    /// The term with the value of each binding in place of its name.
    pub fn closed(&self, term: &Term) -> Result<Term, Limit> {
        let substitute = |term: Term, binding: &Binding| {
            let signature = self.engine.signature();
            let mut value = binding.value.clone();
            if signature.is_binder(&value) && value.defined_name().is_none() {
                value.define_as(binding.name);
            }
            signature.substitute(&value, binding.name, &term)
        };
        self.bindings_in(term)
            .into_iter()
            .fold(term.clone(), substitute)
            .within_depth_limit(0)
    }
}
