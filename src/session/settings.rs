//! The settings of a session, and `:set`.

use super::arguments::{locale, number};
use super::command::Command;
use super::{Done, Host, Reply};
use crate::base::words::{clipped, did_you_mean, grouped};
use crate::base::{Diagnostic, Locale, UsageError, limits};
use crate::grammar::{Doc, Role};

#[derive(Clone, Copy)]
pub struct Settings {
    pub types: bool,
    pub trace: bool,
    pub ascii: bool,
    /// Whether functions and cells are shown by their names; `None` if they are on a display only.
    pub names: Option<bool>,
    /// Steps at a go; `None` for the usual limits.
    pub limit: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            types: true,
            trace: false,
            ascii: false,
            names: None,
            limit: None,
        }
    }
}

pub fn switch(word: &str) -> Result<bool, UsageError> {
    match word {
        "on" => Ok(true),
        "off" => Ok(false),
        _ => Err(UsageError::NeedsSwitch {
            found: clipped(word),
        }),
    }
}

impl Settings {
    pub const NAMES: [&str; 6] = ["types", "trace", "ascii", "names", "limit", "locale"];

    /// Each name with its value, but for the locale, which belongs to the reader and not to a saved session.
    /// `names` and `limit` are how those two are to be written.
    fn values(
        &self,
        names: Option<bool>,
        limit: String,
    ) -> impl Iterator<Item = (&'static str, String)> {
        let switches = [Some(self.types), Some(self.trace), Some(self.ascii), names];
        let word = |on: bool| if on { "on" } else { "off" }.to_owned();
        let values = switches.into_iter().map(move |switch| switch.map(word));
        let pairs = Settings::NAMES.into_iter().zip(values.chain([Some(limit)]));
        pairs.filter_map(|(name, value)| Some((name, value?)))
    }

    pub fn shows_names(&self, host: &dyn Host) -> bool {
        self.names.unwrap_or(host.size().is_some())
    }

    /// The commands that give a session these settings.
    pub(super) fn script(&self) -> String {
        let limit = self
            .limit
            .map_or("default".to_owned(), |limit| limit.to_string());
        self.values(self.names, limit)
            .map(|(name, value)| format!(":set {name} {value}\n"))
            .collect()
    }

    pub(super) fn set(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        match argument.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            ["types", word] => self.types = switch(word)?,
            ["trace", word] => self.trace = switch(word)?,
            ["ascii", word] => {
                self.ascii = switch(word)?;
                host.show(Reply::Ascii(self.ascii));
            }
            ["names", word] => self.names = Some(switch(word)?),
            ["limit", "default"] => self.limit = None,
            ["limit", "none"] => self.limit = Some(u64::MAX),
            ["limit", word] => self.limit = Some(number(word, Command::Set)?),
            ["locale", tag] => locale(tag)?.make_current(),
            [name, ..] => {
                let error = Diagnostic::new(UsageError::NoSuchSetting {
                    found: clipped(argument),
                });
                return Err(error.maybe_help(did_you_mean(name, Settings::NAMES)));
            }
        }
        let limit = match self.limit.unwrap_or(limits::REPL_STEPS) {
            u64::MAX => "none".to_owned(),
            limit => grouped(limit),
        };
        let shown = self
            .values(Some(self.shows_names(host)), limit)
            .chain([("locale", Locale::current().tag().to_owned())])
            .filter(|(name, _)| argument.is_empty() || argument.starts_with(name));
        host.show(Reply::Table(
            shown
                .map(|(name, value)| vec![Doc::new(Role::Keyword, name), Doc::plain(&value)])
                .collect(),
        ));
        Ok(())
    }
}
