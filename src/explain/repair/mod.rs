//! Tries the repairs that the rule file's hints offer on a text that did not parse.

use std::ops::Range;

use super::hints::verbatim;
use crate::base::words::nearest;
use crate::base::{Note, Source};
use crate::grammar::lexer::{Mode, Tok, Token, outermost};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Expected, Fault};
use crate::language::Language;
use crate::language::hints::Repair;

/// Each guess parses the text again, which is only worth it for texts that people type.
const LARGEST_REPAIRED: usize = 256 << 10;

/// Ranges of the text in order, and what takes the place of each.
type Edit = Vec<(Range<usize>, String)>;

pub(super) struct Repairer<'a> {
    language: &'a Language,
    text: &'a str,
    pub tokens: Vec<Token>,
}

impl<'a> Repairer<'a> {
    pub fn new(language: &'a Language, source: &'a Source) -> Option<Self> {
        let text = &source.text;
        (text.len() <= LARGEST_REPAIRED).then(|| Repairer {
            language,
            text,
            tokens: language.grammar.scan(text, 0..text.len(), Mode::Program),
        })
    }

    fn before(&self, offset: usize) -> &[Token] {
        &self.tokens[..self
            .tokens
            .partition_point(|token| (token.start as usize) < offset)]
    }

    pub fn expected(&self, expected: &Expected) -> Option<Note> {
        let at = expected.at.range();
        let missing = || {
            self.language
                .hints()
                .repairs
                .iter()
                .find_map(|(repair, advice)| match repair {
                    Repair::Missing { token, write } if expected.tokens.contains(token) => self
                        .insertions(expected, write)
                        .into_iter()
                        .find_map(|edit| self.try_edit(&verbatim(advice), edit, at.start)),
                    _ => None,
                })
        };
        let previous = self.before(at.start).last().map(|token| token.range());
        self.stray_word(at.clone())
            .or_else(|| self.stray_word(previous?))
            .or_else(|| self.misspelt_keyword(at.clone()))
            .or_else(missing)
    }

    /// The word that is due may belong at the first `;` of the operand before it, or at the fault.
    fn insertions(&self, expected: &Expected, write: &str) -> Vec<Edit> {
        let before = self.before(expected.at.start as usize);
        let operand = &before[before.partition_point(|token| Some(token.start) < expected.after)..];
        let semicolon = outermost(operand)
            .map(|(_, token)| token)
            .find(|token| token.is(tokens::SEMICOLON));
        let at_semicolon = semicolon
            .into_iter()
            .flat_map(|token| [token.start as usize..token.start as usize, token.range()]);
        let end = before.last().map_or(0, |token| token.end as usize);
        let mut edits: Vec<Edit> = at_semicolon
            .chain(std::iter::once(end..end))
            .map(|range| vec![(range, format!(" {write}"))])
            .collect();
        // With nothing after it, the word still needs its operand: the defined name shows the shape.
        let name = before
            .iter()
            .skip_while(|token| Some(token.start) <= expected.opener.map(|span| span.start))
            .find(|token| matches!(token.tok, Tok::Name(_)));
        edits.extend(
            name.map(|name| vec![(end..end, format!(" {write} {}", &self.text[name.range()]))]),
        );
        edits
    }

    /// A word or symbol from another language at `range`.
    pub fn stray_word(&self, range: Range<usize>) -> Option<Note> {
        let found = self.text.get(range.clone())?;
        self.language
            .hints()
            .repairs
            .iter()
            .find_map(|(repair, advice)| match repair {
                Repair::Stray { word, write } if word == found => {
                    let spaces = self.text[range.end..].len()
                        - self.text[range.end..].trim_start_matches(' ').len();
                    let edits = [range.clone(), range.start..range.end + spaces]
                        .map(|range| vec![(range, write.clone())]);
                    edits
                        .into_iter()
                        .find_map(|edit| self.try_edit(&verbatim(advice), edit, range.start))
                }
                Repair::Closes { word, opener } if word == found || opener == found => self
                    .try_edit(
                        &verbatim(advice),
                        self.bracketing(word, opener)?,
                        range.start,
                    ),
                _ => None,
            })
    }

    /// Puts brackets round all that each `closer` closes. An opener that is no keyword goes too.
    fn bracketing(&self, closer: &str, opener: &str) -> Option<Edit> {
        let mut open = Vec::new();
        let mut edit = Edit::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let text = &self.text[token.range()];
            if text == opener {
                open.push(index);
            } else if text == closer {
                let at = open.pop().filter(|at| at + 1 < index)?;
                let start = if self.tokens[at].tok.word().is_some() {
                    self.tokens[at + 1].start
                } else {
                    self.tokens[at].start
                };
                let (open, close) = if self.is_one_piece(&self.tokens[at + 1..index]) {
                    ("", "")
                } else {
                    ("(", ")")
                };
                edit.push((
                    start as usize..self.tokens[at + 1].start as usize,
                    open.to_owned(),
                ));
                edit.push((
                    self.tokens[index - 1].end as usize..token.end as usize,
                    close.to_owned(),
                ));
            }
        }
        edit.sort_by_key(|(range, _)| range.start);
        (!edit.is_empty()).then_some(edit)
    }

    /// Whether it is one token, or lies whole between two brackets.
    fn is_one_piece(&self, tokens: &[Token]) -> bool {
        let mut depth = 0;
        tokens[..tokens.len() - 1].iter().all(|token| {
            depth += i32::from(token.is(tokens::OPEN)) - i32::from(token.is(tokens::CLOSE));
            depth > 0
        })
    }

    fn misspelt_keyword(&self, at: Range<usize>) -> Option<Note> {
        let recent = self.before(at.end.max(at.start + 1)).iter().rev().take(3);
        recent
            .filter(|token| matches!(token.tok, Tok::Name(_)) && token.range().len() > 1)
            .find_map(|token| {
                let keyword = nearest(
                    &self.text[token.range()],
                    self.language.grammar.vocabulary.keywords(),
                )?;
                let advice = Note::LooksLikeSlip {
                    word: self.text[token.range()].to_owned(),
                    keyword: keyword.to_owned(),
                };
                self.try_edit(&advice, vec![(token.range(), keyword.to_owned())], at.start)
            })
    }

    /// The advice with the repaired code, if the edit gets the parser to a later line than `fault`, or through.
    pub fn try_edit(&self, advice: &Note, edit: Edit, fault: usize) -> Option<Note> {
        let mut repaired = String::new();
        let mut copied = 0;
        let mut changed: Option<Range<usize>> = None;
        for (range, text) in &edit {
            repaired.push_str(self.text.get(copied..range.start)?);
            let start = changed.map_or(repaired.len(), |changed| changed.start);
            repaired.push_str(if repaired.ends_with(' ') {
                text.trim_start()
            } else {
                text
            });
            copied = range.end;
            changed = Some(start..repaired.len());
        }
        repaired.push_str(&self.text[copied..]);
        let fault =
            repaired.floor_char_boundary((fault + repaired.len()).saturating_sub(self.text.len()));
        let line_end = repaired[fault..]
            .find('\n')
            .map_or(repaired.len(), |at| fault + at);
        match self.language.parse_programs(&Source::new("", &repaired)) {
            Err(Fault::Expected(still)) if still.at.start as usize <= line_end => None,
            Err(Fault::Sort { .. } | Fault::Other(_)) if line_end == repaired.len() => None,
            _ => Some(Note::Repaired {
                advice: advice.clone().into(),
                code: excerpt(&repaired, changed?),
            }),
        }
    }
}

/// The lines of `range` as one, cut to what lies near it.
fn excerpt(text: &str, range: Range<usize>) -> String {
    let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[range.end..]
        .find('\n')
        .map_or(text.len(), |at| range.end + at);
    let start = text.floor_char_boundary(line_start.max(range.start.saturating_sub(40)));
    let end = text.floor_char_boundary(line_end.min(range.end.min(range.start + 120) + 40));
    let words: Vec<&str> = text[start..end].split_whitespace().collect();
    format!(
        "{}{}{}",
        if start > line_start { "…" } else { "" },
        words.join(" "),
        if end < line_end { "…" } else { "" }
    )
}
