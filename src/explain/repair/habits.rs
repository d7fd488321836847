//! Fixes that serve any language: a misspelt keyword, and a word from elsewhere that `habits.txt` knows.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::draft::{Draft, Trouble};
use super::{Confidence, Edit, Fix};
use crate::base::words::{clipped, nearest};
use crate::base::{Note, SyntaxError};
use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::vocabulary::{self as tokens, starts_word};
use crate::language::Language;
use crate::term::Kind;

/// Each word of the lines that have this verb, with the choices that follow the verb.
fn table(verb: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("habits.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    let rows = lines.filter_map(move |line| line.split_once(verb));
    rows.flat_map(|(words, choices)| words.split_whitespace().map(move |word| (word, choices)))
}

fn choices(verb: &str, word: &str) -> Vec<&'static str> {
    let word = folded(word);
    let rows = table(verb).filter(|(known, _)| *known == word);
    rows.flat_map(|(_, choices)| choices.split(" | "))
        .map(str::trim)
        .collect()
}

/// Whether the word is a keyword of some other language, and so no slip.
pub fn is_known_word(word: &str) -> bool {
    let word = folded(word);
    word.len() > 1
        && table(" is absent")
            .chain(table(" means "))
            .any(|(known, _)| known == word)
}

/// Whether some other language ends a form with this word.
pub fn is_closing_word(word: &str) -> bool {
    !choices(" closes ", word).is_empty()
}

/// The keyword of the language that says what `word` says in another, if there is one.
pub fn keyword_for(language: &Language, word: &str) -> Option<String> {
    let mut meanings = choices(" means ", word)
        .into_iter()
        .map(str::to_owned)
        .chain([word.to_lowercase()]);
    meanings.find(|meaning| {
        language
            .grammar
            .vocabulary
            .keywords()
            .any(|keyword| keyword == meaning)
    })
}

/// In lower case and with no accents.
fn folded(word: &str) -> String {
    word.nfd()
        .filter(|&c| !is_combining_mark(c))
        .collect::<String>()
        .to_lowercase()
}

impl Draft<'_> {
    pub fn habits(&self) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for index in self.suspects() {
            let token = self.tokens[index];
            fixes.extend(self.location_fix(token));
            match token.tok {
                Tok::Name(_) if self.is_variable(index) => {}
                Tok::Name(_) => fixes.extend(self.word_fixes(token)),
                Tok::Word(_) if self.text(token).starts_with(starts_word) => {
                    let is_at_fault =
                        token.range() == self.place() && matches!(self.trouble, Trouble::Syntax(_));
                    if is_at_fault {
                        fixes.extend(self.translating(token));
                    }
                }
                Tok::Word(_) | Tok::Stray => fixes.extend(self.symbol_fixes(index)),
                _ => {}
            }
        }
        fixes
    }

    /// Whether a free name is rather a keyword of another language. A short word may well be a name.
    pub fn is_foreign_word(&self, word: &str) -> bool {
        word.len() > 3 && !self.translations(word).is_empty()
    }

    /// What the word or symbol may mean, as this language writes it.
    fn translations(&self, word: &str) -> Vec<String> {
        let grammar = &self.language.grammar;
        let as_written = |choice: &str| {
            let scanned = grammar.scan(choice, 0..choice.len(), Mode::Program);
            let is_own = |token: &Token| {
                token.tok == Tok::Int
                    || token.tok.word().is_some_and(|word| {
                        grammar.vocabulary.is_declared(word) || word == tokens::COMMA
                    })
            };
            match scanned[..] {
                _ if !scanned.iter().all(is_own) => None,
                [
                    Token {
                        tok: Tok::Word(only),
                        ..
                    },
                ] => Some(grammar.vocabulary.text(only).to_owned()),
                _ => (choice == "()" || choice.starts_with(char::is_alphanumeric))
                    .then(|| choice.to_owned()),
            }
        };
        choices(" means ", word)
            .into_iter()
            .filter_map(as_written)
            .collect()
    }

    /// Whether the text anywhere defines, assigns or reads the name, which is then no slip for a keyword.
    fn is_variable(&self, index: usize) -> bool {
        let name = self.tokens[index].tok;
        // In `let x : Int = 5`, what stands before the `=` is a type.
        if index > 0 && self.tokens[index - 1].is(tokens::COLON) {
            return false;
        }
        self.tokens.windows(2).any(|pair| {
            (pair[0].tok == name && ["=", ":="].contains(&self.text(pair[1])))
                || (pair[1].tok == name && self.text(pair[0]) == "!")
        })
    }

    fn word_fixes(&self, token: Token) -> Vec<Fix> {
        let word = self.text(token);
        let no_keyword = SyntaxError::NoKeyword {
            word: clipped(word),
            language: self.language.name.clone(),
        };
        let fix = |advice, edit| {
            Fix::new(Confidence::Known, advice, edit).blaming(token.range(), no_keyword.clone())
        };
        let mut fixes = Vec::new();
        if let Some(edit) = self.closing(word) {
            let word = word.to_owned();
            let has_sequences = self
                .language
                .grammar
                .infix_form(tokens::SEMICOLON)
                .is_some();
            if has_sequences {
                fixes.push(fix(Note::BracketTheBody { word }, edit));
            } else {
                let advice = Note::NoClosingWord { word };
                fixes.push(fix(advice.clone(), vec![(token.range(), String::new())]));
                fixes.push(fix(advice, edit));
            }
        }
        // In `begin … end` it is the first word that shows.
        for (closer, _) in table(" closes ").filter(|(_, openers)| {
            openers
                .split_whitespace()
                .any(|opener| opener == folded(word))
        }) {
            fixes.extend(
                self.bracketing(closer, &[&folded(word)])
                    .map(|edit| fix(Note::BracketsGroup, edit)),
            );
        }
        fixes.extend(
            self.translating(token)
                .into_iter()
                .map(|known| fix(known.advice, known.edit)),
        );
        let keywords = || self.language.grammar.vocabulary.keywords();
        if let Some(keyword) = nearest(word, keywords())
            .filter(|keyword| !is_known_word(word) || keyword.eq_ignore_ascii_case(word))
        {
            let edit = vec![(token.range(), keyword.to_owned())];
            fixes.push(fix(
                Note::LooksLikeSlip {
                    word: word.to_owned(),
                    keyword: keyword.to_owned(),
                },
                edit,
            ));
        }
        // A keyword may touch the name or the number after it, as in `then1`.
        for keyword in
            keywords().filter(|keyword| word.len() > keyword.len() && word.starts_with(keyword))
        {
            let at = token.start as usize + keyword.len();
            let advice = Note::MissingSpace {
                keyword: keyword.to_owned(),
            };
            fixes.push(Fix {
                confidence: Confidence::Guessed,
                ..fix(advice, vec![(at..at, " ".to_owned())])
            });
        }
        fixes
    }

    fn translating(&self, token: Token) -> Vec<Fix> {
        let word = self.text(token);
        let fix = |keyword: String| {
            let edit = vec![(token.range(), keyword.clone())];
            let advice = Note::WrittenAs {
                word: word.to_owned(),
                keyword,
                language: self.language.name.clone(),
            };
            Fix::new(Confidence::Known, advice, edit)
        };
        self.translations(word).into_iter().map(fix).collect()
    }

    /// The handouts name a location by its metavariable, as in `l1`.
    fn location_fix(&self, token: Token) -> Option<Fix> {
        let grammar = &self.language.grammar;
        let number_of = |token: &Token| {
            let word = self.text(*token);
            let (sort, _) = grammar.metavariable(word)?;
            let number = word
                .trim_start_matches(char::is_alphabetic)
                .parse::<u32>()
                .ok()?;
            grammar
                .kinds_of(sort)
                .eq([Kind::LOCATION])
                .then_some(number)
        };
        let advice = Note::LocationsAreWritten {
            location: format!("@{}", number_of(&token)?),
        };
        let edit = self
            .tokens
            .iter()
            .filter_map(|token| Some((token.range(), format!("@{}", number_of(token)?))));
        Some(Fix::new(Confidence::Known, advice, edit.collect()))
    }

    /// A symbol is suspected only where the trouble shows, since most have another use in the language.
    fn symbol_fixes(&self, index: usize) -> Vec<Fix> {
        let place = self.place();
        let mut fixes = Vec::new();
        for (symbol, _) in table(" means ").filter(|(word, _)| !word.starts_with(starts_word)) {
            let Some(end) = self.spells(index, symbol) else {
                continue;
            };
            let range = self.range_of(index..end);
            let is_one_token = end == index + 1
                && self.tokens[index]
                    .tok
                    .word()
                    .is_some_and(|word| self.language.grammar.vocabulary.is_declared(word));
            let is_due =
                matches!(self.trouble, Trouble::Syntax(_)) || (!is_one_token && end > index + 1);
            if !is_due
                || range.end <= place.start
                || range.start > place.end + 1
                || self.source.text[range.clone()] != *symbol
            {
                continue;
            }
            for keyword in self.translations(symbol) {
                let language = self.language.name.clone();
                let advice = Note::WrittenAs {
                    word: symbol.to_owned(),
                    keyword: keyword.clone(),
                    language,
                };
                let spaced = if keyword.starts_with(starts_word) {
                    format!(" {keyword} ")
                } else {
                    keyword
                };
                let edit = vec![(range.clone(), spaced)];
                fixes.push(match is_one_token {
                    true => Fix::new(Confidence::Guessed, advice, edit),
                    false => self.foreign(Fix::new(Confidence::Known, advice, edit), range.clone()),
                });
            }
        }
        fixes
    }

    /// A symbol of another language that this one reads as two, such as `<-` with a space after it.
    pub fn foreign_symbol(&self) -> Option<Range<usize>> {
        let symbols = table(" means ").filter(|(word, _)| !word.starts_with(starts_word));
        let mut foreign = symbols.filter(|(symbol, _)| !self.translations(symbol).is_empty());
        foreign.find_map(|(symbol, _)| {
            (0..self.tokens.len()).find_map(|index| {
                let end = self.spells(index, symbol).filter(|&end| end > index + 1)?;
                let range = self.range_of(index..end);
                self.source.text[range.end..]
                    .starts_with(' ')
                    .then_some(range)
            })
        })
    }

    /// Blames the text at `range` for being no part of the language.
    pub fn foreign(&self, fix: Fix, range: Range<usize>) -> Fix {
        let words: Vec<&str> = self.source.text[range.clone()].split_whitespace().collect();
        let text = clipped(&words.join(" "));
        fix.blaming(
            range,
            SyntaxError::Foreign {
                text,
                language: self.language.name.clone(),
            },
        )
    }

    /// Brackets in place of a closing word. Openers that are as many as the closers are the likeliest.
    fn closing(&self, closer: &str) -> Option<Edit> {
        let count = |words: &[&str]| {
            self.tokens
                .iter()
                .filter(|token| words.contains(&folded(self.text(**token)).as_str()))
                .count()
        };
        let closer = folded(closer);
        let mut openers: Vec<Vec<&str>> = choices(" closes ", &closer)
            .iter()
            .map(|words| words.split_whitespace().collect())
            .collect();
        openers.sort_by_key(|words| count(words) != count(&[&closer]));
        openers
            .iter()
            .find_map(|words| self.bracketing(&closer, words))
    }

    /// Puts brackets round all that each `closer` closes. An opener that is no keyword goes too.
    pub fn bracketing(&self, closer: &str, openers: &[&str]) -> Option<Edit> {
        let mut open = Vec::new();
        let mut edit = Edit::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let text = folded(self.text(*token));
            if openers.iter().any(|opener| folded(opener) == text) {
                open.push(index);
            } else if text == folded(closer) {
                let at = open.pop().filter(|at| at + 1 < index)?;
                let body = &self.tokens[at + 1..index];
                let stays = self.tokens[at].tok.word().is_some()
                    || self.is_foreign_word(self.text(self.tokens[at]));
                let start = if stays {
                    body[0].start
                } else {
                    self.tokens[at].start
                };
                let (open, close) = if is_one_piece(body) {
                    ("", "")
                } else {
                    ("(", ")")
                };
                edit.push((start as usize..body[0].start as usize, open.to_owned()));
                edit.push((
                    body[body.len() - 1].end as usize..token.end as usize,
                    close.to_owned(),
                ));
            }
        }
        edit.sort_by_key(|(range, _)| range.start);
        (!edit.is_empty()).then_some(edit)
    }
}

/// Whether it is one token, or lies whole between two brackets.
pub fn is_one_piece(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens[..tokens.len() - 1].iter().all(|token| {
        depth += token.tok.nesting();
        depth > 0
    })
}
