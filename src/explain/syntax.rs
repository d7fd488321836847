//! Syntax errors, with the mended code where a habit explains them.

use std::ops::Range;
use std::rc::Rc;

use super::hints;
use crate::base::words::nearest;
use crate::base::{Diagnostic, Source};
use crate::grammar::lexer::{Mode, Tok, Token, comment_at, outermost};
use crate::grammar::vocabulary as tokens;
use crate::grammar::{Expected, Fault};
use crate::language::hints::{Mend, Occasion};
use crate::language::{CellNames, Configuration, Entry, Language, Program};

/// Mending parses the text again for each guess, which is only worth it for texts that people type.
const LARGEST_MENDED: usize = 256 << 10;

/// Ranges of the text in order, and what takes the place of each.
type Edit = Vec<(Range<usize>, String)>;

pub fn require_program(language: &Language, source: &Source) -> Result<(), Diagnostic> {
    let mut rest = source.text.trim_start();
    while let Some((length, true)) = comment_at(rest) {
        rest = rest[length..].trim_start();
    }
    if !rest.is_empty() {
        return Ok(());
    }
    let why = if source.text.trim().is_empty() { "it is empty" } else { "it has only comments" };
    Err(Diagnostic::syntax(format!("there is no program in `{}`: {why}", source.name))
        .help(format!("write a program of {} in it", language.name)))
}

pub fn programs(language: &Language, source: &Rc<Source>) -> Result<Vec<Program>, Diagnostic> {
    require_program(language, source)?;
    language.parse_programs(source).map_err(|fault| diagnose(language, source, &fault))
}

pub fn entry(language: &Language, source: &Rc<Source>) -> Result<Entry, Diagnostic> {
    language.parse_entry(source).map_err(|fault| diagnose(language, source, &fault))
}

/// `state` with the cells that `source` sets, as in `l = 3, m = 0`.
pub fn with_cells(
    language: &Language,
    state: &Configuration,
    source: &Rc<Source>,
    names: CellNames,
) -> Result<Configuration, Diagnostic> {
    let part = language.semantics.store.ok_or_else(|| language.lacks("store"))?;
    let cells = language.parse_cells(source, part, names).map_err(|fault| {
        let key = if language.has_named_cells() { ["a", "b"] } else { ["@0", "@1"] };
        fault
            .diagnose(&language.grammar)
            .help(format!("cells are written as in `{} = 3, {} = 0`", key[0], key[1]))
    })?;
    let mut state = state.clone();
    for (key, value) in cells.entries() {
        state.0[part].set(&key.term(), value.clone())?;
    }
    Ok(state)
}

pub fn diagnose(language: &Language, source: &Rc<Source>, fault: &Fault) -> Diagnostic {
    let diagnostic = fault.diagnose(&language.grammar);
    let Some(mender) = Mender::new(language, source) else { return diagnostic };
    diagnostic.maybe_help(match fault {
        Fault::Sort { term, needed } => {
            let next = mender.tokens.iter().find(|token| token.start >= term.span().end);
            next.and_then(|token| mender.stray_word(token.range()))
                .or_else(|| hints::about(language, Occasion::WrongSort(*needed), term))
                .or_else(|| term.as_name().and_then(|_| mender.stray_word(term.span().range())))
        }
        Fault::Expected(expected) => mender.expected(expected),
        Fault::Chain { operator, middle } => language.hints().mends.iter().find_map(|(mend, message)| {
            let Mend::Chain { write } = mend else { return None };
            let at = operator.start as usize;
            mender.try_edit(message, vec![(at..at, format!(" {write} {} ", source.slice(*middle)))], at)
        }),
        Fault::Other(_) => None,
    })
}

pub(super) struct Mender<'a> {
    language: &'a Language,
    text: &'a str,
    tokens: Vec<Token>,
}

impl<'a> Mender<'a> {
    pub fn new(language: &'a Language, source: &'a Source) -> Option<Self> {
        let text = &source.text;
        (text.len() <= LARGEST_MENDED).then(|| Mender {
            language,
            text,
            tokens: language.grammar.scan(text, 0..text.len(), Mode::Program),
        })
    }

    fn before(&self, offset: usize) -> &[Token] {
        &self.tokens[..self.tokens.partition_point(|token| (token.start as usize) < offset)]
    }

    fn expected(&self, expected: &Expected) -> Option<String> {
        let at = expected.at.range();
        let missing = || {
            self.language.hints().mends.iter().find_map(|(mend, message)| match mend {
                Mend::Missing { token, write } if expected.tokens.contains(token) => self
                    .insertions(expected, write)
                    .into_iter()
                    .find_map(|edit| self.try_edit(message, edit, at.start)),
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
        let semicolon = outermost(operand).map(|(_, token)| token).find(|token| token.is(tokens::SEMICOLON));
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
        edits.extend(name.map(|name| vec![(end..end, format!(" {write} {}", &self.text[name.range()]))]));
        edits
    }

    /// A word or symbol from another language at `range`.
    pub fn stray_word(&self, range: Range<usize>) -> Option<String> {
        let found = self.text.get(range.clone())?;
        self.language.hints().mends.iter().find_map(|(mend, message)| match mend {
            Mend::Stray { word, write } if word == found => {
                let spaces =
                    self.text[range.end..].len() - self.text[range.end..].trim_start_matches(' ').len();
                let edits = [range.clone(), range.start..range.end + spaces]
                    .map(|range| vec![(range, write.clone())]);
                edits.into_iter().find_map(|edit| self.try_edit(message, edit, range.start))
            }
            Mend::Closes { word, opener } if word == found => {
                self.try_edit(message, self.bracketing(word, opener)?, range.start)
            }
            Mend::Closes { word, opener } if opener == found => {
                self.try_edit(message, self.bracketing(word, opener)?, range.start)
            }
            _ => None,
        })
    }

    /// Puts brackets round all that each `closer` closes. An opener that is no keyword goes too.
    fn bracketing(&self, closer: &str, opener: &str) -> Option<Edit> {
        let (mut open, mut edit) = (Vec::new(), Edit::new());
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
                let (open, close) =
                    if self.is_one_piece(&self.tokens[at + 1..index]) { ("", "") } else { ("(", ")") };
                edit.push((start as usize..self.tokens[at + 1].start as usize, open.to_owned()));
                edit.push((self.tokens[index - 1].end as usize..token.end as usize, close.to_owned()));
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

    fn misspelt_keyword(&self, at: Range<usize>) -> Option<String> {
        let recent = self.before(at.end.max(at.start + 1)).iter().rev().take(3);
        recent.filter(|token| matches!(token.tok, Tok::Name(_)) && token.range().len() > 1).find_map(
            |token| {
                let keyword =
                    nearest(&self.text[token.range()], self.language.grammar.vocabulary.keywords())?;
                let message = format!("`{}` looks like a slip for `{keyword}`", &self.text[token.range()]);
                self.try_edit(&message, vec![(token.range(), keyword.to_owned())], at.start)
            },
        )
    }

    /// The message with the mended code, if the edit gets the parser to a later line than `fault`, or through.
    pub fn try_edit(&self, message: &str, edit: Edit, fault: usize) -> Option<String> {
        let (mut mended, mut copied, mut changed) = (String::new(), 0, None::<Range<usize>>);
        for (range, text) in &edit {
            mended.push_str(self.text.get(copied..range.start)?);
            let start = changed.map_or(mended.len(), |changed| changed.start);
            mended.push_str(if mended.ends_with(' ') { text.trim_start() } else { text });
            (copied, changed) = (range.end, Some(start..mended.len()));
        }
        mended.push_str(&self.text[copied..]);
        let fault = mended.floor_char_boundary((fault + mended.len()).saturating_sub(self.text.len()));
        let line_end = mended[fault..].find('\n').map_or(mended.len(), |at| fault + at);
        match self.language.parse_programs(&Source::new("", &mended)) {
            Err(Fault::Expected(still)) if still.at.start as usize <= line_end => None,
            Err(Fault::Sort { .. } | Fault::Other(_)) if line_end == mended.len() => None,
            _ => Some(format!("{message}: `{}`", excerpt(&mended, changed?))),
        }
    }
}

/// The lines of `range` as one, cut to what lies near it.
fn excerpt(text: &str, range: Range<usize>) -> String {
    let line_start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[range.end..].find('\n').map_or(text.len(), |at| range.end + at);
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
