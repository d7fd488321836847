//! What one theorem has found out about the configurations of a case, kept for the others.

use std::rc::Rc;

use super::typing::Typings;
use crate::base::Limit;
use crate::engine::{Derivation, Engine};
use crate::language::Configuration;

#[derive(Default)]
pub struct Cache<'a> {
    entries: Vec<Entry<'a>>,
}

pub(super) struct Entry<'a> {
    configuration: Configuration,
    steps: Option<Vec<Rc<Derivation>>>,
    pub typings: Option<Rc<Typings<'a>>>,
}

impl<'a> Cache<'a> {
    /// The theorems follow the same derivations, so they meet the very same terms.
    pub(super) fn entry(&mut self, configuration: &Configuration) -> &mut Entry<'a> {
        let is_same = |entry: &Entry| {
            entry
                .configuration
                .0
                .iter()
                .zip(&configuration.0)
                .all(|(a, b)| a.is_same(b))
        };
        let at = self.entries.iter().rposition(is_same).unwrap_or_else(|| {
            self.entries.push(Entry {
                configuration: configuration.clone(),
                steps: None,
                typings: None,
            });
            self.entries.len() - 1
        });
        &mut self.entries[at]
    }

    pub(super) fn steps(
        &mut self,
        engine: &Engine,
        configuration: &Configuration,
    ) -> Result<Vec<Rc<Derivation>>, Limit> {
        let entry = self.entry(configuration);
        Ok(match &entry.steps {
            Some(steps) => steps.clone(),
            None => entry.steps.insert(engine.steps(configuration)?).clone(),
        })
    }
}
