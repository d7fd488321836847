//! Gathers the mistakes of one load, and leaves out those that only follow from an earlier one.

use crate::base::{Diagnostic, Refusal};
use crate::grammar::Grammar;
use crate::grammar::vocabulary::continues_word;

/// More than this would only scroll the first off the screen.
const MOST_REPORTED: usize = 20;

#[derive(Default)]
pub struct Mistakes {
    pub found: Vec<Diagnostic>,
    /// The words of the declarations that had mistakes. A rule that trips on one is not itself wrong.
    lost_words: Vec<String>,
}

impl Mistakes {
    /// Call it once the grammar is built, when every mistake so far is in a declaration.
    pub fn note_lost_words(&mut self, grammar: &Grammar) {
        for label in self
            .found
            .iter()
            .filter_map(|mistake| mistake.labels.first())
        {
            let text = &label.source.text;
            let start = text[..label.range.start].rfind('\n').map_or(0, |at| at + 1);
            let line = text[start..].lines().next().unwrap_or("");
            let words = line
                .split(|c| !continues_word(c))
                .chain(line.split_whitespace());
            self.lost_words.extend(
                words
                    .filter(|word| grammar.metavariable(word).is_none())
                    .map(str::to_owned),
            );
        }
    }

    /// Whether a line with this word in it could not be read.
    pub fn has_lost(&self, word: &str) -> bool {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'');
        !stem.is_empty() && self.lost_words.iter().any(|lost| lost == stem)
    }

    pub fn add(&mut self, mistake: Diagnostic) {
        let blamed = mistake
            .labels
            .first()
            .and_then(|label| label.source.text.get(label.range.clone()));
        if !blamed.is_some_and(|word| self.has_lost(word)) {
            self.found.push(mistake);
        }
    }

    /// The value, or else `None` with the mistake noted.
    pub fn keep<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|mistake| self.add(mistake)).ok()
    }

    /// What was loaded if there is no mistake, and otherwise the first one with the others after it.
    pub fn conclude<T>(mut self, loaded: Result<T, Diagnostic>) -> Result<T, Diagnostic> {
        match loaded {
            Ok(value) if self.found.is_empty() => return Ok(value),
            Ok(_) => {}
            Err(mistake) => self.add(mistake),
        }
        self.found = self
            .found
            .into_iter()
            .map(super::causes::real_cause)
            .collect();
        let place = |mistake: &Diagnostic| {
            mistake
                .labels
                .first()
                .map(|label| (label.source.name.clone(), label.range.start))
        };
        self.found.sort_by_cached_key(place);
        self.found.dedup_by_key(|mistake| place(mistake));
        let mut all: Vec<_> = self
            .found
            .into_iter()
            .take(MOST_REPORTED)
            .map(|mistake| mistake.refused_as(Refusal::Rules))
            .collect();
        Err(all.remove(0).with_others(all))
    }
}
