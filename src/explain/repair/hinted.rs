//! The fixes that a rule file's hints offer.

use std::ops::Range;

use super::draft::{Draft, Trouble};
use super::habits::is_one_piece;
use super::{Confidence, Edit, Fix};
use crate::explain::hints::verbatim;
use crate::grammar::lexer::{Mode, Tok, Token, outermost};
use crate::grammar::vocabulary::{self as tokens, continues_word};
use crate::grammar::{Expected, Fault, Grouping, Phrase};
use crate::language::hints::{PatternPiece, Repair};

/// An operand of a `written` hint may have so many tokens.
const LONGEST_OPERAND: usize = 40;
/// A missing word is tried at so many places inside the operand before it.
const MOST_GAPS: usize = 24;

/// The tokens that each metavariable of a pattern has matched.
type Operands<'a> = Vec<(&'a str, Range<usize>)>;

impl Draft<'_> {
    /// For words and phrases of other languages.
    pub fn hinted_phrases(&self) -> Vec<Fix> {
        let place = self.place();
        let previous = self.index_at(place.start).saturating_sub(1);
        let mut fixes = Vec::new();
        for (repair, advice) in &self.language.hints().repairs {
            let fix = |edit| Fix::new(Confidence::Known, verbatim(advice.get()), edit);
            // Of the matches that end alike, only the longest has its whole left operand.
            let mut taken = previous;
            for index in self.suspects() {
                let token = self.tokens[index];
                let is_name = matches!(token.tok, Tok::Name(_));
                let is_near =
                    index >= previous && (is_name || matches!(self.trouble, Trouble::Syntax(_)));
                match repair {
                    Repair::Stray { word, write } if is_near && word == self.text(token) => {
                        let next = self
                            .tokens
                            .get(index + 1)
                            .map_or(token.end, |next| next.start);
                        // A word in place of a symbol must not run into its neighbours.
                        let spaced = if write.starts_with(continues_word) && !is_name {
                            format!(" {write} ")
                        } else {
                            write.clone()
                        };
                        fixes.push(fix(vec![(token.range(), spaced)]));
                        fixes.push(fix(vec![(
                            token.start as usize..next as usize,
                            write.clone(),
                        )]));
                    }
                    Repair::Closes { word, opener }
                        if is_near
                            && is_name
                            && [word, opener].iter().any(|one| *one == self.text(token)) =>
                    {
                        fixes.extend(
                            self.bracketing(word, &[opener])
                                .map(|edit| self.foreign(fix(edit), token.range())),
                        );
                    }
                    Repair::Written { pattern, write } => {
                        let mut operands = Operands::new();
                        let Some(end) = self
                            .matches(pattern, index, &mut operands)
                            .filter(|&end| end > taken)
                        else {
                            continue;
                        };
                        taken = end;
                        let range = self.range_of(index..end);
                        let edit = write
                            .iter()
                            .map(|write| (range.clone(), self.filled(write, &operands)))
                            .collect();
                        fixes.push(self.foreign(fix(edit), range));
                    }
                    _ => {}
                }
            }
        }
        fixes
    }

    /// The index after the tokens from `start` on that match. Each operand is as long as it can be.
    fn matches<'p>(
        &self,
        pattern: &'p [PatternPiece],
        start: usize,
        operands: &mut Operands<'p>,
    ) -> Option<usize> {
        let (name, sort, rest) = match pattern {
            [] => return Some(start),
            [PatternPiece::Text(text), rest @ ..] => {
                return self.matches(rest, self.spells(start, text)?, operands);
            }
            [PatternPiece::Operand { name, sort }, rest @ ..] => (name, *sort, rest),
        };
        let window = &self.tokens[start..self.tokens.len().min(start + LONGEST_OPERAND)];
        let stop = outermost(window)
            .find(|(_, token)| token.is(tokens::SEMICOLON))
            .map_or(window.len(), |(index, _)| index);
        for end in (start + 1..=start + stop).rev() {
            if let Some(PatternPiece::Text(next)) = rest.first()
                && self.spells(end, next).is_none()
            {
                continue;
            }
            let text = |tokens: Range<usize>| &self.source.text[self.range_of(tokens)];
            let agrees = operands
                .iter()
                .all(|(other, earlier)| other != name || text(earlier.clone()) == text(start..end));
            let lexed = self.language.grammar.lex(
                &self.source.text,
                self.range_of(start..end),
                Mode::Program,
            );
            let phrase = Phrase::new(&self.source, &lexed, Mode::Program, 0);
            let Ok(term) = self
                .language
                .reader
                .term(phrase, self.language.grammar.want(sort))
            else {
                continue;
            };
            // In `let x = 1 in x ? a : b` the `let` would run over all of it, so the operand is only `x`.
            let form = self.language.grammar.form(term.kind());
            let runs_on = form.opens_right()
                && (form.grouping == Grouping::Right && form.opens_left() || form.pieces.len() > 3);
            let is_leading = operands.is_empty() && !rest.is_empty() && !is_one_piece(&lexed);
            if !agrees || (is_leading && runs_on) {
                continue;
            }
            operands.push((name, start..end));
            // The longest is the only one tried, which keeps a pattern of many operands quick.
            return self.matches(rest, end, operands);
        }
        None
    }

    /// `write` with the operands put in. Brackets round one that needs none are left out.
    fn filled(&self, write: &str, operands: &Operands) -> String {
        let mut text = String::new();
        let mut rest = write;
        while let Some(first) = rest.chars().next() {
            let length = rest
                .find(|c| !continues_word(c))
                .unwrap_or(rest.len())
                .max(first.len_utf8());
            let (word, after) = rest.split_at(length);
            rest = after;
            let Some((_, tokens)) = operands.iter().find(|(name, _)| *name == word) else {
                text += word;
                continue;
            };
            if text.ends_with(" (")
                && rest.starts_with(')')
                && is_one_piece(&self.tokens[tokens.clone()])
            {
                text.pop();
                rest = &rest[1..];
            }
            text += &self.source.text[self.range_of(tokens.clone())];
        }
        text
    }

    /// For a word that is missing, and for operators that do not chain.
    pub fn hinted_insertions(&self) -> Vec<Fix> {
        let mut fixes = Vec::new();
        for (repair, advice) in &self.language.hints().repairs {
            let edits = match (repair, &self.trouble) {
                (Repair::Missing { token, write }, Trouble::Syntax(Fault::Expected(expected)))
                    if expected.tokens.contains(token) =>
                {
                    self.insertions(expected, write)
                }
                (Repair::Chain { write }, Trouble::Syntax(Fault::Chain { operator, middle })) => {
                    let at = operator.start as usize;
                    vec![vec![(
                        at..at,
                        format!(" {write} {} ", self.source.slice(*middle)),
                    )]]
                }
                _ => vec![],
            };
            fixes.extend(
                edits
                    .into_iter()
                    .map(|edit| Fix::new(Confidence::Known, verbatim(advice.get()), edit)),
            );
        }
        fixes
    }

    /// The places in the operand before the fault at which it may have been meant to end: those of its lines, and
    /// those between two terms that it has taken for a call.
    pub fn gaps(&self, expected: &Expected) -> Vec<usize> {
        let before = &self.tokens[..self.index_at(expected.at.start as usize)];
        // The token before the operand is taken in too, for the gap in `λx x`.
        let first = before.partition_point(|token| Some(token.start) < expected.after);
        let operand = &before[first.saturating_sub(1)..];
        let ends_line = |pair: &&[Token]| {
            self.source.text[pair[0].end as usize..pair[1].start as usize].contains('\n')
        };
        let begins_term = |pair: &&[Token]| {
            pair[1]
                .tok
                .word()
                .is_none_or(|word| self.language.grammar.may_begin(word))
        };
        let pairs = operand
            .windows(2)
            .filter(ends_line)
            .chain(operand.windows(2).filter(begins_term));
        pairs
            .take(MOST_GAPS)
            .map(|pair| pair[0].end as usize)
            .collect()
    }

    /// The word that is due may belong at the first `;` of the operand before it, at the fault, or in a gap.
    pub fn insertions(&self, expected: &Expected, write: &str) -> Vec<Edit> {
        let before = &self.tokens[..self.index_at(expected.at.start as usize)];
        let operand = &before[before.partition_point(|token| Some(token.start) < expected.after)..];
        let mut places = Vec::new();
        if let Some((_, semicolon)) =
            outermost(operand).find(|(_, token)| token.is(tokens::SEMICOLON))
        {
            places.extend([
                semicolon.start as usize..semicolon.start as usize,
                semicolon.range(),
            ]);
        }
        let end = before.last().map_or(0, |token| token.end as usize);
        places.extend(
            [end]
                .into_iter()
                .chain(self.gaps(expected))
                .map(|at| at..at),
        );
        let mut edits: Vec<Edit> = places
            .into_iter()
            .map(|range| vec![(range, format!(" {write} "))])
            .collect();
        // With nothing after it, the word still needs its operand: the defined name shows the shape.
        let name = before
            .iter()
            .skip_while(|token| Some(token.start) <= expected.opener.map(|span| span.start))
            .find(|token| matches!(token.tok, Tok::Name(_)));
        if let (Some(name), None, Some(_)) =
            (name, expected.found, self.language.semantics.definition)
        {
            edits.push(vec![(end..end, format!(" {write} {}", self.text(*name)))]);
        }
        edits
    }
}
