//! Guesses for any grammar: one token missing, spare, or in the place of another.

use super::draft::{Draft, Trouble};
use super::{Confidence, Fix};
use crate::base::Note;
use crate::base::words::clipped;
use crate::grammar::Fault;
use crate::grammar::lexer::{Tok, Token};
use crate::grammar::vocabulary::{self as tokens, TokenId};

/// Whether it is punctuation, and so may give way to another token with no operator lost.
fn is_mark(token: Token) -> bool {
    let marks = [
        tokens::SEMICOLON,
        tokens::COLON,
        tokens::COMMA,
        tokens::EQUAL,
        tokens::ARROW,
    ];
    token
        .tok
        .word()
        .is_some_and(|word| marks.contains(&word) || tokens::closes(word))
}

/// Whether it is written with no space before it.
fn hugs(token: TokenId) -> bool {
    tokens::closes(token) || token == tokens::COMMA || token == tokens::DOT
}

impl Draft<'_> {
    pub fn punctuation(&self) -> Vec<Fix> {
        let Trouble::Syntax(Fault::Expected(expected)) = &self.trouble else {
            return vec![];
        };
        let grammar = &self.language.grammar;
        let guess = |advice, edit| Fix::new(Confidence::Guessed, advice, edit);
        let at = self.index_at(expected.at.start as usize);
        let mut fixes = Vec::new();
        for index in [Some(at), at.checked_sub(1)]
            .into_iter()
            .flatten()
            .filter(|&index| self.may_be_spare(index))
        {
            let token = self.tokens[index];
            let word = clipped(self.text(token));
            let mut fix = guess(
                Note::SpareToken { word },
                vec![(token.range(), String::new())],
            );
            // A `:` after a keyword is a habit from Python.
            if token.is(tokens::COLON)
                && index > 0
                && self.tokens[index - 1].tok.word().is_some()
                && expected.tokens.is_empty()
            {
                fix.confidence = Confidence::Known;
            }
            fixes.push(fix);
        }
        for &due in &expected.tokens {
            let token = grammar.vocabulary.text(due).to_owned();
            if let Some(&found) = self.tokens.get(at)
                && is_mark(found)
            {
                let advice = Note::InPlaceOf {
                    token: token.clone(),
                    word: self.text(found).to_owned(),
                };
                let text = if hugs(due) {
                    token.clone()
                } else {
                    format!(" {token} ")
                };
                let confidence = if found.is(tokens::COLON) {
                    Confidence::Known
                } else {
                    Confidence::Guessed
                };
                fixes.push(Fix::new(confidence, advice, vec![(found.range(), text)]));
            }
            let advice = Note::MissingToken {
                token: token.clone(),
            };
            match at.checked_sub(1).filter(|_| hugs(due)) {
                Some(last) => fixes.push(guess(
                    advice,
                    vec![(
                        self.tokens[last].end as usize..self.tokens[last].end as usize,
                        token,
                    )],
                )),
                None => fixes.extend(
                    self.insertions(expected, &token)
                        .into_iter()
                        .map(|edit| guess(advice.clone(), edit)),
                ),
            }
        }
        if grammar.infix_form(tokens::SEMICOLON).is_some() || self.language.is_machine() {
            let separator = match (at.checked_sub(1), expected.found) {
                (_, Some(Tok::Word(tokens::COMMA))) => Some(expected.at.range()),
                (Some(last), _) if self.tokens[last].is(tokens::COMMA) => {
                    Some(self.tokens[last].range())
                }
                (Some(last), Some(_)) if expected.operand.is_none() => {
                    Some(self.tokens[last].end as usize..self.tokens[last].end as usize)
                }
                _ => None,
            };
            fixes.extend(
                separator.map(|range| guess(Note::MissingSemicolon, vec![(range, ";".to_owned())])),
            );
        }
        fixes
    }

    /// A word is never dropped unless it is typed twice, since that could change what the program does.
    fn may_be_spare(&self, index: usize) -> bool {
        let Some(token) = self.tokens.get(index) else {
            return false;
        };
        let Some(word) = token.tok.word() else {
            return false;
        };
        let is_doubled = index > 0 && self.tokens[index - 1].tok == token.tok;
        let marks = [tokens::SEMICOLON, tokens::COLON, tokens::COMMA];
        let ends_text = index + 1 == self.tokens.len();
        is_doubled
            || tokens::closes(word)
            || marks.contains(&word)
            || (word == tokens::DOT && ends_text)
    }
}
