//! Switching languages, and loading rule files, programs and scripts.

use std::path::Path;
use std::rc::Rc;

use super::entries::{Pasted, gather};
use super::host::Muted;
use super::workspace::{Active, Workspace};
use super::{Done, Host, Outcome, Reply, Session, carry, command, save};
use crate::base::words::count;
use crate::base::{Diagnostic, Source, limits};
use crate::engine::Engine;
use crate::explain::summary::Severity;
use crate::explain::syntax;
use crate::grammar::{Doc, Role, Style};
use crate::language::{self, Language, Translation};

const MOST_SCRIPTS_OPEN: usize = 8;

impl Session {
    /// Takes up the language's own workspace. A language that was read anew gets the old one's contents.
    pub(super) fn switch_to(&mut self, engine: Rc<Engine>, host: &mut dyn Host) -> Done {
        let is_its_own = |workspace: &Workspace| workspace.engine.locator == engine.locator;
        let outdated = (self.others.iter().chain([&self.current]))
            .find(|own| is_its_own(own) && !engine.is_builtin() && !Rc::ptr_eq(&own.engine, &engine));
        let carried = outdated.map(|old| carry::workspace(old, &engine, host)).transpose()?;
        self.current.replace_run(None);
        let left = std::mem::replace(&mut self.current, Workspace::new(engine.clone()));
        self.others.push(left);
        (self.repeat, self.shown, self.last_typed, self.loaded) = (None, None, None, None);
        if let Some(old) = self.others.iter().position(is_its_own).map(|index| self.others.remove(index)) {
            self.current = carried.unwrap_or(old);
        }
        Ok(())
    }

    fn read_language(locator: &str, host: &dyn Host) -> Result<Rc<Engine>, Diagnostic> {
        Ok(Engine::new(Language::load(locator, host)?))
    }

    fn announce_language(&self, host: &mut dyn Host) {
        self.engine()
            .warnings()
            .into_iter()
            .for_each(|warning| host.show(Reply::Report(Severity::Warning, warning)));
        host.show(Reply::note(format!(
            "Now in {}, with {}.",
            self.engine().name,
            count(self.engine().rules.len(), "rule")
        )));
    }

    pub(super) fn lang(&mut self, locator: &str, host: &mut dyn Host) -> Done {
        if !locator.is_empty() {
            self.switch_to(Self::read_language(locator, host)?, host)?;
            self.announce_language(host);
            return Ok(());
        }
        let builtin = language::builtin_summaries().map(|(name, about)| (name, name, about));
        let engines = self.others.iter().chain([&self.current]).map(|workspace| &workspace.engine);
        let loaded =
            engines.filter(|own| !own.is_builtin()).map(|own| (&*own.name, &*own.locator, &*own.locator));
        let row = |(name, locator, about): (&str, &str, &str)| {
            let marker = if locator == self.engine().locator { "* " } else { "  " };
            vec![Doc::plain(marker).with(Role::Keyword, name), Doc::plain(about)]
        };
        host.show(Reply::Table(builtin.map(row).chain(loaded.map(row)).collect()));
        Ok(())
    }

    /// With `keep_language`, the file's extension chooses nothing.
    pub fn load(&mut self, path: &str, keep_language: bool, host: &mut dyn Host) -> Done {
        if let Some(source) = save::embedded_program(path) {
            self.start(&source, host)?;
            self.current.set_file(&source);
            return self.show_present(host);
        }
        if path.ends_with(".rules") {
            return self.lang(path, host);
        }
        let source = host.read(Path::new(path))?;
        if source.text.lines().any(|line| command::split(line).is_some_and(|(word, _)| !word.is_empty())) {
            if !save::is_saved_session(&source.text) {
                return self.run_script(&source, host);
            }
            self.run_script(&source, &mut Muted(host))?;
            host.show(Reply::note(format!("The session is rebuilt, in {}.", self.engine().name)));
            return if self.current.active.is_some() { self.show_present(host) } else { Ok(()) };
        }
        // A variant of the file's language stays: that is how its rules get tried.
        let other = language::for_extension(Path::new(path))
            .filter(|name| !keep_language && language::builtin_family(name) != self.engine().family);
        let Some(name) = other else { return self.load_program(&source, host) };
        let engine = Self::read_language(name, host)?;
        // A program that is refused must not change the language, so it is tried on the side first.
        let mut trial = Session::new(engine.clone(), self.settings);
        if let Some(own) = self.others.iter().find(|own| own.engine.locator == name) {
            trial.current = Workspace {
                state: own.state.clone(),
                bindings: own.bindings.clone(),
                ..Workspace::new(own.engine.clone())
            };
        }
        for program in syntax::programs(&engine, &source)?.iter().filter(|_| self.settings.types) {
            trial.checked_type(program).map_err(|error| {
                error.note(format!("the file's extension makes it {name}; `:lang {name}` switches to that"))
            })?;
        }
        self.switch_to(engine, host)?;
        self.announce_language(host);
        self.load_program(&source, host)
    }

    fn load_program(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        syntax::require_program(self.engine(), source)?;
        let state = self.current.state.clone();
        self.start(source, host)?;
        self.current.set_file(source);
        self.loaded = Some((source.name.clone(), state));
        self.show_present(host)
    }

    fn run_script(&mut self, script: &Source, host: &mut dyn Host) -> Done {
        if self.scripts_open == MOST_SCRIPTS_OPEN {
            return Err(Diagnostic::usage(format!("`{}` loads itself", script.name))
                .help("remove the `:load` that leads back to it"));
        }
        self.scripts_open += 1;
        let (mut lines, mut outcome) = (Pasted::new(script.written()), Outcome::Accepted);
        while outcome == Outcome::Accepted && limits::check_interrupt().is_ok() {
            let Some(entry) = gather(self, &mut lines) else { break };
            outcome = self.enter(&entry, host);
        }
        self.scripts_open -= 1;
        match outcome {
            Outcome::Refused => {
                Err(Diagnostic::usage(format!("the script `{}` stopped at that entry", script.name)))
            }
            _ => Ok(limits::check_interrupt()?),
        }
    }

    pub(super) fn reload(&mut self, host: &mut dyn Host) -> Done {
        let old = self.engine().clone();
        let is_file = !old.is_builtin();
        if !is_file && self.loaded.is_none() {
            return Err(Diagnostic::usage("there is nothing to reload")
                .help("`:load FILE` reads a program, and `:lang FILE` a rule file"));
        }
        let mut loaded = self.loaded.clone();
        if is_file {
            let engine = Self::read_language(&old.locator, host)
                .map_err(|error| error.note(format!("{} stays as it was", old.name)))?;
            // A program that was typed after the last `:load` is the one being worked on.
            let typed =
                self.current.active.as_ref().filter(|active| active.defines.is_none()).filter(|active| {
                    loaded.as_ref().is_none_or(|(path, _)| {
                        active.source.as_ref().is_none_or(|source| source.name != *path)
                    })
                });
            let translation = Translation::new(&old, &engine);
            // The program goes over as text, to be read by the new grammar as if it were typed again.
            let typed = typed.map(|active| {
                let start = active.run.at(0).configuration();
                let source = Source::new("entry", &old.part_text(&start, 0, Style::WHOLE));
                (source, carry::state(&translation, &start).0, active.detached)
            });
            loaded = loaded.map(|(path, state)| (path, carry::state(&translation, &state).0));
            self.switch_to(engine.clone(), host)?;
            self.loaded = loaded.clone();
            self.announce_language(host);
            if let Some((source, state, detached)) = typed.filter(|_| loaded.is_none()) {
                let Ok(parts) = engine.parse_parts(&source, source.whole().range()) else {
                    host.show(Reply::note("The run has ended, since these rules cannot read its program."));
                    return Ok(());
                };
                let start = state.with_parts(&parts);
                self.begin(Active { source: Some(source), detached, ..Active::new(&engine, &start) });
                return self.show_present(host);
            }
        }
        let Some((path, state)) = loaded else { return Ok(()) };
        let source = host.read(Path::new(&path))?;
        let present = std::mem::replace(&mut self.current.state, state);
        self.load_program(&source, host).inspect_err(|_| self.current.state = present)
    }
}
