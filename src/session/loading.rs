//! `:load` and `:reload`: programs, scripts, and rule files that have changed.

use std::path::Path;
use std::rc::Rc;

use super::entries::{Pasted, gather};
use super::host::Muted;
use super::workspace::{Active, FileKind, Workspace};
use super::{Done, Host, Outcome, Session, carry, command, save};
use crate::base::{Note, Source, UsageError, limits};
use crate::engine::Engine;
use crate::explain::syntax;
use crate::grammar::Style;
use crate::language::{Builtin, Language, Shelf, Translation};

const MOST_SCRIPTS_OPEN: usize = 8;

/// The language in which a program file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReadAs {
    ItsExtensionSays,
    CurrentLanguage,
}

impl Session {
    pub fn load(&mut self, path: &str, read_as: ReadAs, host: &mut dyn Host) -> Done {
        if let Some(source) = save::embedded_program(path) {
            return self.load_program(&source, FileKind::Embedded, host);
        }
        if path.ends_with(".rules") {
            return self.lang(path, host);
        }
        let source = host.read(Path::new(path))?;
        if save::is_saved_session(&source.text) {
            return self.rebuild(&source, host);
        }
        if source.text.lines().any(command::is_command) {
            return self.run_script(&source, host);
        }
        // A variant of the file's language stays: that is how its rules get tried.
        if read_as == ReadAs::ItsExtensionSays
            && let Some(builtin) = Builtin::for_file(Path::new(path))
            && builtin.family() != self.engine().family
            // `.fun` was free for other languages' programs in version 1.
            && (builtin.shelf == Shelf::Handouts || self.engine().is_builtin() || self.engine().parse_programs(&source).is_err())
        {
            let engine = Engine::new(Language::load(builtin.name, host)?);
            self.try_aside(&engine, &source)?;
            self.switch_to(engine, host)?;
            self.announce_language(host);
        }
        self.load_program(&source, FileKind::OnDisk, host)
    }

    /// Runs a script that `:save` has written.
    pub fn rebuild(&mut self, script: &Source, host: &mut dyn Host) -> Done {
        self.run_script(script, &mut Muted(host))?;
        host.say(Note::Rebuilt {
            language: self.engine().name.clone(),
        });
        if self.current.active.is_some() {
            self.show_present(host)?;
        }
        Ok(())
    }

    /// A program that is refused must not change the language, so it is checked before the switch.
    fn try_aside(&self, engine: &Rc<Engine>, source: &Rc<Source>) -> Done {
        let programs = syntax::programs(engine, source)?;
        if !self.settings.types {
            return Ok(());
        }
        let fresh = Workspace::new(engine.clone());
        let workspace = self
            .others
            .iter()
            .find(|other| other.engine.locator == engine.locator)
            .unwrap_or(&fresh);
        for program in &programs {
            let why = Note::ExtensionChooses {
                language: engine.locator.clone(),
            };
            workspace
                .checked_type(program)
                .map_err(|error| error.note(why))?;
        }
        Ok(())
    }

    pub(super) fn load_program(
        &mut self,
        source: &Rc<Source>,
        kind: FileKind,
        host: &mut dyn Host,
    ) -> Done {
        syntax::require_program(self.engine(), source)?;
        let state = self.current.state.clone();
        self.start(source, host)?;
        self.current.set_file(source, kind, state);
        self.show_present(host)
    }

    fn run_script(&mut self, script: &Source, host: &mut dyn Host) -> Done {
        let file = script.name.clone();
        if self.scripts_open == MOST_SCRIPTS_OPEN {
            return Err(UsageError::ScriptLoadsItself { file }.into());
        }
        self.scripts_open += 1;
        let mut lines = Pasted::new(script.written());
        let mut outcome = Outcome::Accepted;
        while outcome == Outcome::Accepted && limits::check_interrupt().is_ok() {
            let Some(entry) = gather(self, &mut lines) else {
                break;
            };
            outcome = self.enter(&entry, host);
        }
        self.scripts_open -= 1;
        if outcome == Outcome::Refused {
            return Err(UsageError::ScriptStopped { file }.into());
        }
        Ok(limits::check_interrupt()?)
    }

    pub(super) fn reload(&mut self, host: &mut dyn Host) -> Done {
        if !self.engine().is_builtin() {
            self.reload_rules(host)?;
        } else if self.current.file.is_none() {
            return Err(UsageError::NothingToReload.into());
        }
        let Some(file) = self.current.file.clone() else {
            return Ok(());
        };
        let (source, kind) = match host.read(Path::new(&file.listing.source.name)) {
            Err(_) if file.kind == FileKind::Embedded => {
                (file.listing.source.clone(), FileKind::Embedded)
            }
            read => (read?, FileKind::OnDisk),
        };
        let present = std::mem::replace(&mut self.current.state, file.state);
        self.load_program(&source, kind, host)
            .inspect_err(|_| self.current.state = present)
    }

    /// If no file is loaded, the program that was typed starts again under the new rules.
    fn reload_rules(&mut self, host: &mut dyn Host) -> Done {
        let old = self.engine().clone();
        let language = Language::load(&old.locator, host).map_err(|error| {
            error.note(Note::StaysAsItWas {
                language: old.name.clone(),
            })
        })?;
        let engine = Engine::new(language);
        let translation = Translation::new(&old, &engine);
        let mut file = self.current.file.clone();
        let run = self
            .current
            .active
            .as_ref()
            .filter(|active| active.defines.is_none());
        let typed = run.map(|active| (active.run.at(0).configuration(), active.detached));

        self.switch_to(engine.clone(), host)?;
        self.announce_language(host);
        if let Some(file) = &mut file {
            file.state = carry::state(&translation, &file.state, &mut vec![]);
        } else if let Some((start, detached)) = typed {
            // The program goes over as text, to be read by the new grammar as if it were typed again.
            let source = super::entry_source(&old.part_text(&start, 0, Style::WHOLE));
            let Ok(parts) = engine.parse_parts(&source, source.whole().range()) else {
                host.say(Note::RunUnreadable);
                return Ok(());
            };
            let start = carry::state(&translation, &start, &mut vec![]).with_parts(&parts);
            self.current.begin(Active {
                source: Some(source),
                detached,
                ..Active::new(&engine, &start)
            });
            self.show_present(host)?;
        }
        self.current.file = file;
        Ok(())
    }
}
