//! The other spellings of a language's tokens.

use crate::base::Diagnostic;

use super::builder::Builder;

/// For the symbols that only some languages have.
const ASCII_SPELLINGS: [(&str, &str); 5] = [
    ("λ", "\\"),
    ("Λ", "/\\"),
    ("⇒", "=>"),
    ("∀", "forall"),
    ("∃", "exists"),
];

impl Builder<'_> {
    pub(super) fn add_spellings(&mut self, mistakes: &mut Vec<Diagnostic>) {
        for (letter, ascii) in ASCII_SPELLINGS {
            if let Some(token) = self.grammar.vocabulary.find(letter) {
                self.grammar.vocabulary.add_spelling(token, ascii);
            }
        }
        for (first, others) in self
            .declarations
            .spellings
            .iter()
            .filter_map(|line| line.split_first())
        {
            match self.grammar.expect_token(first) {
                Ok(token) => others
                    .iter()
                    .for_each(|other| self.grammar.vocabulary.add_spelling(token, &other.text)),
                Err(mistake) => mistakes.push(mistake),
            }
        }
        for word in &self.declarations.optional {
            match self.grammar.expect_token(word) {
                Ok(token) => self.grammar.optional.push(token),
                Err(mistake) => mistakes.push(mistake),
            }
        }
        self.grammar.vocabulary.any_case = self.declarations.any_case;
    }
}
