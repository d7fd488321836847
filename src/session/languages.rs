//! Listing the languages, and switching between them.

use std::rc::Rc;

use super::workspace::Workspace;
use super::{Done, Host, Reply, Session, carry};
use crate::base::Note;
use crate::engine::Engine;
use crate::grammar::{Doc, Role};
use crate::language::{BUILTIN, Builtin, Language, Shelf};

impl Session {
    /// Takes up the language's own workspace. A language that was read anew gets the old one's contents.
    pub(super) fn switch_to(&mut self, engine: Rc<Engine>, host: &mut dyn Host) -> Done {
        let is_its_workspace = |workspace: &Workspace| workspace.engine.locator == engine.locator;
        let outdated = self.workspaces().find(|old| {
            is_its_workspace(old) && !engine.is_builtin() && !Rc::ptr_eq(&old.engine, &engine)
        });
        let carried = outdated
            .map(|old| carry::workspace(old, &engine, host))
            .transpose()?;
        self.current.leave();
        let left = std::mem::replace(&mut self.current, Workspace::new(engine.clone()));
        self.others.push(left);
        if let Some(index) = self.others.iter().position(is_its_workspace) {
            let old = self.others.remove(index);
            self.current = carried.unwrap_or(old);
        }
        Ok(())
    }

    /// The current one last.
    pub(super) fn workspaces(&self) -> impl Iterator<Item = &Workspace> {
        self.others.iter().chain([&self.current])
    }

    pub(super) fn announce_language(&self, host: &mut dyn Host) {
        let engine = self.engine();
        for warning in engine.warnings() {
            host.show(Reply::Report(warning));
        }
        host.say(Note::NowIn {
            language: engine.name.clone(),
            count: engine.rules.len(),
        });
    }

    pub fn lang(&mut self, locator: &str, host: &mut dyn Host) -> Done {
        if !locator.is_empty() {
            self.switch_to(Engine::new(Language::load(locator, host)?), host)?;
            self.announce_language(host);
            return Ok(());
        }
        let row = |name: &str, locator: &str, about: &str| {
            let marker = if locator == self.engine().locator {
                "* "
            } else {
                "  "
            };
            vec![
                Doc::plain(marker).with(Role::Keyword, name),
                Doc::plain(about),
            ]
        };
        let (textbooks, courses): (Vec<&Builtin>, Vec<&Builtin>) = BUILTIN
            .iter()
            .partition(|builtin| builtin.shelf == Shelf::Textbooks);
        let row_of = |builtin: &Builtin| row(builtin.name, builtin.name, &builtin.about());
        let loaded = self
            .workspaces()
            .map(|workspace| &workspace.engine)
            .filter(|engine| !engine.is_builtin());
        let loaded = loaded.map(|engine| row(&engine.name, &engine.locator, &engine.locator));
        host.show(Reply::Table(
            courses.into_iter().map(row_of).chain(loaded).collect(),
        ));
        host.say(Note::FromTextbooks);
        host.show(Reply::Table(textbooks.into_iter().map(row_of).collect()));
        Ok(())
    }
}
