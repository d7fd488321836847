//! Which theorems are to be proved, and which of their cases shown.

use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{Diagnostic, Note, UsageError};
use crate::engine::Engine;
use crate::theorems::Theorem;

const THEOREMS: [Theorem; 3] = [
    Theorem::Determinism,
    Theorem::Progress,
    Theorem::Preservation,
];

/// What a user has asked to have proved.
#[derive(Clone, Debug)]
pub struct Request {
    pub theorems: Vec<Theorem>,
    /// The names of the rules whose cases are to be shown. With none, all is shown.
    pub cases: Vec<String>,
}

impl Request {
    /// With no name, it asks for those of the three theorems that the language has the parts for.
    pub fn new(
        engine: &Engine,
        names: &[impl AsRef<str>],
        case: Option<&str>,
    ) -> Result<Request, Diagnostic> {
        let named = |name: &str| {
            let found = THEOREMS
                .into_iter()
                .find(|theorem| theorem.name().eq_ignore_ascii_case(name));
            found.ok_or_else(|| {
                let theorems = strings(THEOREMS.map(Theorem::name));
                let help = match engine.rules_called(name) {
                    Ok(_) => Some(Note::AskForCase {
                        rule: name.to_owned(),
                    }),
                    Err(_) => did_you_mean(name, &theorems),
                };
                Diagnostic::new(UsageError::NoSuchProof {
                    name: clipped(name),
                    theorems,
                })
                .maybe_help(help)
            })
        };
        let mut theorems: Vec<Theorem> = names
            .iter()
            .map(|name| named(name.as_ref()))
            .collect::<Result<_, _>>()?;
        if theorems.is_empty() {
            let applies = |theorem: &Theorem| {
                *theorem == Theorem::Determinism || theorem.missing(engine).is_none()
            };
            theorems.extend(THEOREMS.into_iter().filter(applies));
        }
        let rules = case.map(|name| engine.rules_called(name)).transpose()?;
        let cases = engine.rule_names(&rules.unwrap_or_default());
        Ok(Request { theorems, cases })
    }

    pub fn theorem_names() -> [&'static str; 3] {
        THEOREMS.map(Theorem::name)
    }
}
