//! Guesses for any grammar: one token missing, spare, or in the place of another.

use super::draft::{Draft, Trouble};
use super::{Confidence, Fix};
use crate::base::Note;
use crate::base::words::clipped;
use crate::grammar::lexer::{Tok, Token, outermost};
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Expected, Fault};

const LONGEST_BRACKETED: usize = 40;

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
        if self.is_in_decimal(at) || (at > 0 && self.is_in_decimal(at - 1)) {
            return vec![Fix::new(Confidence::Known, Note::OnlyIntegers, vec![])];
        }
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
                vec![(token.range(), " ".to_owned())],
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
        if expected.tokens.contains(&tokens::CLOSE) {
            let advice = || Note::MissingToken {
                token: ")".to_owned(),
            };
            fixes.extend(
                self.unbalanced_line_ends()
                    .into_iter()
                    .chain(self.gaps(expected))
                    .map(|at| guess(advice(), vec![(at..at, ")".to_owned())])),
            );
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
            if let Some(range) = separator {
                // One part to a line is a habit, and may be on many lines.
                let ends_line = self.source.text[range.end..]
                    .trim_start_matches(' ')
                    .starts_with('\n');
                let confidence =
                    if ends_line && expected.tokens.iter().all(|&due| tokens::closes(due)) {
                        Confidence::Known
                    } else {
                        Confidence::Guessed
                    };
                fixes.push(Fix::new(
                    confidence,
                    Note::MissingSemicolon,
                    vec![(range, ";".to_owned())],
                ));
            }
        }
        fixes
    }

    /// In `limit = 10 in …`, the `in` belongs to a form whose first word is missing.
    pub fn missing_first_word(&self) -> Vec<Fix> {
        let Trouble::Syntax(Fault::Expected(Expected {
            found: Some(Tok::Word(found)),
            at,
            ..
        })) = &self.trouble
        else {
            return vec![];
        };
        let grammar = &self.language.grammar;
        let forms = grammar
            .object_forms()
            .map(|kind| grammar.form(kind))
            .filter(|form| !form.opens_left());
        let has_later = forms.filter(|form| form.tokens().skip(1).any(|token| token == *found));
        let mut words: Vec<&str> = has_later
            .filter_map(|form| Some(grammar.vocabulary.text(form.tokens().next()?)))
            .collect();
        words.retain(|word| word.starts_with(tokens::starts_word));
        words.dedup();
        let starts = self
            .suspects()
            .map(|index| self.tokens[index].start as usize);
        let begins_line = |&start: &usize| {
            start < at.start as usize
                && self.source.text[..start]
                    .trim_end_matches(' ')
                    .chars()
                    .next_back()
                    .is_none_or(|c| c == '\n')
        };
        let fix = |start: usize, word: &str| {
            let advice = Note::MissingToken {
                token: word.to_owned(),
            };
            Fix::new(
                Confidence::Guessed,
                advice,
                vec![(start..start, format!("{word} "))],
            )
        };
        starts
            .filter(begins_line)
            .flat_map(|start| words.iter().map(move |word| fix(start, word)))
            .collect()
    }

    /// A form that takes one word, as `twice C` may, takes only `x` of `x := 1`. Brackets give it more.
    pub fn brackets_round_operand(&self) -> Vec<Fix> {
        let Trouble::Syntax(Fault::Sort { term, .. }) = &self.trouble else {
            return vec![];
        };
        let start = term.span().start as usize;
        let rest = &self.tokens[self.index_at(start)..];
        let inside = outermost(rest).take_while(|(_, token)| !token.is(tokens::SEMICOLON));
        let ends = inside
            .take(LONGEST_BRACKETED)
            .map(|(_, token)| token.end as usize);
        let mut ends: Vec<usize> = ends.filter(|&end| end > term.span().end as usize).collect();
        ends.reverse();
        let fix = |end: usize| {
            let advice = Note::OperandNeedsBrackets {
                term: clipped(&term.span().text()),
            };
            Fix::new(
                Confidence::Guessed,
                advice,
                vec![(start..start, "(".to_owned()), (end..end, ")".to_owned())],
            )
        };
        ends.into_iter().map(fix).collect()
    }

    /// Whether the token is the `.` or the `,` of a number such as `7,5`.
    fn is_in_decimal(&self, index: usize) -> bool {
        let Some([whole, mark, part]) = index
            .checked_sub(1)
            .and_then(|before| self.tokens.get(before..before + 3))
        else {
            return false;
        };
        let touch = whole.end == mark.start && mark.end == part.start;
        touch
            && whole.tok == Tok::Int
            && part.tok == Tok::Int
            && (mark.is(tokens::DOT) || mark.is(tokens::COMMA))
    }

    /// The place of each `;` that ends a line which opens more brackets than it closes.
    fn unbalanced_line_ends(&self) -> Vec<usize> {
        let on_one_line = |a: &Token, b: &Token| {
            !self.source.text[a.end as usize..b.start as usize].contains('\n')
        };
        let lines = self
            .tokens
            .chunk_by(on_one_line)
            .filter(|line| line.iter().map(|token| token.tok.nesting()).sum::<isize>() > 0);
        lines
            .filter_map(<[Token]>::last)
            .filter(|last| last.is(tokens::SEMICOLON))
            .map(|last| last.start as usize)
            .collect()
    }

    /// An operator is never dropped, nor a word unless it is typed twice or left over at the end: that could change what the program does.
    fn may_be_spare(&self, index: usize) -> bool {
        let Some(token) = self.tokens.get(index) else {
            return false;
        };
        let Some(word) = token.tok.word() else {
            return false;
        };
        let is_doubled = index > 0
            && self.tokens[index - 1].tok == token.tok
            && self.text(*token).starts_with(char::is_alphabetic);
        let marks = [tokens::SEMICOLON, tokens::COLON, tokens::COMMA];
        let is_joining_word =
            self.text(*token).starts_with(tokens::starts_word) && self.place() == token.range();
        let ends_text = index + 1 == self.tokens.len();
        is_doubled
            || tokens::closes(word)
            || marks.contains(&word)
            || (ends_text && (word == tokens::DOT || is_joining_word))
    }
}
