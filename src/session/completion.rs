//! What helps while an entry is being typed: completion and highlighting.

use std::ops::Range;
use std::rc::Rc;

use super::command::{Argument, Command, SPECS};
use super::{Session, Settings, arguments};
use crate::base::Locale;
use crate::base::words::strings;
use crate::engine::Engine;
use crate::explain::highlight;
use crate::grammar::Role;
use crate::grammar::vocabulary::continues_word;
use crate::language::BUILTIN;
use crate::proofs::Request;
use crate::theorems::Property;

/// The names to complete are gathered before each entry, so a long paste needs a bound on them.
const MOST_COMPLETED: usize = 1000;

/// What a session knows that is of use to a line editor. The editor keeps it while the session is at rest.
pub struct Completer {
    engine: Rc<Engine>,
    names: Vec<String>,
}

/// The words that may replace the text from `start` to the cursor.
#[derive(Debug, PartialEq, Eq)]
pub struct Completions {
    pub start: usize,
    pub candidates: Vec<String>,
}

/// Gives the paths that begin with a text. That of a folder ends with a separator.
pub type Paths<'a> = &'a dyn Fn(&str) -> Vec<String>;

impl Session {
    pub fn completer(&self) -> Completer {
        let engine = self.engine();
        let store = self.current.state.part(engine.semantics.store);
        let cells = store
            .into_iter()
            .flat_map(|store| store.entries().take(MOST_COMPLETED))
            .map(|(key, _)| engine.brief(&key.term()));
        let bindings = &self.current.bindings;
        let latest = bindings.of_run.iter().chain(bindings.kept().iter().rev());
        let names = latest
            .take(MOST_COMPLETED)
            .map(|binding| binding.name.to_string());
        Completer {
            engine: engine.clone(),
            names: names.chain(cells).collect(),
        }
    }
}

/// A path is all that follows its command, spaces included.
fn complete_path(before: &str, paths: Paths) -> Completions {
    let typed = before
        .trim_start()
        .trim_start_matches(|c: char| !c.is_whitespace())
        .trim_start();
    let quote = if typed.starts_with(['"', '\'']) {
        &typed[..1]
    } else {
        ""
    };
    let typed = &typed[quote.len()..];
    let closed = |path: String| {
        if path.ends_with(std::path::is_separator) {
            path
        } else {
            path + quote
        }
    };
    Completions {
        start: before.len() - typed.len(),
        candidates: paths(typed).into_iter().map(closed).collect(),
    }
}

fn argument_of(word: &str) -> Option<Argument> {
    Some(Command::named(word).ok()?.spec().argument())
}

impl Completer {
    /// `before` is the line up to the cursor.
    pub fn complete(&self, before: &str, paths: Paths) -> Completions {
        let command = arguments::split(before);
        let mut start = before.trim_end_matches(|c: char| !c.is_whitespace()).len();
        let languages = strings(BUILTIN.iter().map(|builtin| builtin.name));
        let may_be_built_in = languages
            .iter()
            .any(|name| name.starts_with(&before[start..]));
        let mut candidates = match command.and_then(|(word, _)| argument_of(word)) {
            _ if command.is_some() && before[start..].starts_with(':') => {
                strings(SPECS.iter().map(|spec| format!(":{} ", spec.name)))
            }
            Some(Argument::Language) if may_be_built_in => languages,
            Some(Argument::File | Argument::Language) => return complete_path(before, paths),
            Some(Argument::Proof) if !before[..start].trim_end().ends_with("--case") => {
                strings(Request::theorem_names().into_iter().chain(["--case"]))
            }
            Some(Argument::Rule | Argument::Proof) => {
                strings(self.engine.rules.iter().map(|rule| &rule.name))
            }
            Some(Argument::Theorem) => Property::names(&self.engine),
            Some(Argument::Command) => strings(SPECS.iter().map(|spec| spec.name)),
            Some(Argument::Setting) if before[..start].split_whitespace().count() == 1 => {
                strings(Settings::NAMES)
            }
            Some(Argument::Setting) if before.contains("locale") => {
                strings(Locale::ALL.map(Locale::tag))
            }
            Some(Argument::Setting) => strings(["on", "off"]),
            Some(Argument::Program | Argument::Other) | None => {
                start = before
                    .trim_end_matches(|c| continues_word(c) || c == '@')
                    .len();
                let names = self.names.iter().map(String::as_str);
                strings(names.chain(self.engine.grammar.vocabulary.keywords()))
            }
        };
        let typed = before[start..].to_lowercase();
        candidates.retain(|candidate| candidate.to_lowercase().starts_with(&typed));
        candidates.sort();
        candidates.dedup();
        Completions { start, candidates }
    }

    /// The parts of an entry that stand out, from the left.
    pub fn highlight(&self, entry: &str) -> Vec<(Range<usize>, Role)> {
        let grammar = &self.engine.grammar;
        let Some((word, _)) = arguments::split(entry) else {
            return highlight::program(grammar, entry, 0);
        };
        let Some(argument) = argument_of(word) else {
            return vec![];
        };
        let end = entry.find(':').unwrap_or(0) + 1 + word.len();
        let mut spans = vec![(0..end, Role::Rule)];
        if argument == Argument::Program {
            spans.extend(highlight::program(grammar, entry, end));
        }
        spans
    }
}
