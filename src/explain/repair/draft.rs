//! A text on its way to being mended, and what is still wrong with it.

use std::ops::Range;
use std::rc::Rc;

use super::{Confidence, Edit, Fix, MOST_READ};
use crate::base::Source;
use crate::engine::{Detail, Typer};
use crate::grammar::Fault;
use crate::grammar::lexer::{Mode, Token};
use crate::language::{Entry, Language, Places, Program};
use crate::term::Term;

/// A mistake is looked for among so many tokens before the place where it shows.
const REACH: usize = 24;
/// The unknown types of free names are numbered from here, above any that the typing makes.
const FIRST_UNKNOWN: u32 = 1 << 29;

pub enum Trouble {
    Syntax(Fault),
    /// It parses, and has no type because of what is here.
    Types(Range<usize>),
    None,
}

pub struct Draft<'a> {
    pub language: &'a Language,
    pub source: Rc<Source>,
    pub tokens: Vec<Token>,
    pub trouble: Trouble,
    pub applied: Vec<Fix>,
    /// The part of the text that the fixes have changed.
    changed: Option<Range<usize>>,
}

impl<'a> Draft<'a> {
    /// `None` for a text too long to have been typed, or a fault that is a limit.
    pub fn new(language: &'a Language, source: &Rc<Source>, trouble: Trouble) -> Option<Self> {
        if source.text.len() > MOST_READ / 8 || matches!(trouble, Trouble::Syntax(Fault::Other(_)))
        {
            return None;
        }
        let tokens = language
            .grammar
            .scan(&source.text, source.whole().range(), Mode::Program);
        Some(Draft {
            language,
            source: source.clone(),
            tokens,
            trouble,
            applied: vec![],
            changed: None,
        })
    }

    pub fn text(&self, token: Token) -> &str {
        &self.source.text[token.range()]
    }

    pub fn place(&self) -> Range<usize> {
        match &self.trouble {
            Trouble::Syntax(Fault::Expected(expected)) => expected.at.range(),
            Trouble::Syntax(Fault::Sort { term, .. }) => term.span().range(),
            Trouble::Syntax(Fault::Chain { operator, .. }) => operator.range(),
            Trouble::Types(place) => place.clone(),
            Trouble::Syntax(Fault::Other(_)) | Trouble::None => 0..0,
        }
    }

    /// The index of the first token that starts at `offset` or later.
    pub fn index_at(&self, offset: usize) -> usize {
        self.tokens
            .partition_point(|token| (token.start as usize) < offset)
    }

    /// The tokens at which the mistake may begin: some before the trouble, and up to one past it.
    pub fn suspects(&self) -> Range<usize> {
        let place = self.place();
        let first = self.index_at(place.start);
        first.saturating_sub(REACH)
            ..(self.index_at(place.end).min(first + REACH) + 1).min(self.tokens.len())
    }

    /// The index after the tokens from `start` on that spell `text`, if they do.
    pub fn spells(&self, start: usize, text: &str) -> Option<usize> {
        let first = self.tokens.get(start)?;
        if self
            .language
            .grammar
            .vocabulary
            .find(text)
            .is_some_and(|token| first.is(token))
        {
            return Some(start + 1);
        }
        let end = first.start as usize + text.len();
        let next = self.index_at(end);
        (self.source.text[first.start as usize..].starts_with(text)
            && self.tokens[next - 1].end as usize == end)
            .then_some(next)
    }

    /// The text from one token up to another.
    pub fn range_of(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].start as usize..self.tokens[tokens.end - 1].end as usize
    }

    pub fn fixes(&self) -> Vec<Fix> {
        [
            self.hinted_phrases(),
            self.habits(),
            self.hinted_insertions(),
            self.punctuation(),
            self.missing_first_word(),
            self.brackets_round_operand(),
        ]
        .concat()
    }

    pub fn guesses(&self) -> usize {
        self.applied
            .iter()
            .filter(|fix| fix.confidence == Confidence::Guessed)
            .count()
    }

    pub fn edited(&self, edit: &Edit) -> Option<String> {
        let mut text = String::new();
        let mut copied = 0;
        for (range, new) in edit {
            text += self.source.text.get(copied..range.start)?;
            text += new;
            copied = range.end;
        }
        Some(text + self.source.text.get(copied..)?)
    }

    /// `text` is this draft's, with the fix made.
    pub fn after(&self, fix: Fix, text: &str) -> Draft<'a> {
        let source = Source::new("", text);
        let first = fix.edit[0].0.start;
        let last = fix.edit[fix.edit.len() - 1].0.end;
        let before = self.changed.clone().unwrap_or(first..last);
        let unchanged_tail =
            self.source.text.len() - last.max(before.end).min(self.source.text.len());
        let mut next = Draft {
            language: self.language,
            tokens: self
                .language
                .grammar
                .scan(&source.text, source.whole().range(), Mode::Program),
            trouble: Trouble::None,
            applied: self.applied.iter().cloned().chain([fix]).collect(),
            changed: Some(
                first.min(before.start)..source.text.len().saturating_sub(unchanged_tail),
            ),
            source,
        };
        next.trouble = match self.language.parse_entry(&next.source) {
            Err(fault) => Trouble::Syntax(fault),
            Ok(Entry::Definition { program, .. }) => next.type_trouble(&[program]),
            Ok(Entry::Programs(programs)) => next.type_trouble(&programs),
        };
        // `v[0] <- 5` reads as `v[0] < -5`, and has a type.
        if let (Trouble::None, Some(habit)) = (&next.trouble, next.foreign_symbol()) {
            next.trouble = Trouble::Types(habit);
        }
        next
    }

    /// A free name or a location may have any type, since the session may have defined it.
    fn type_trouble(&self, programs: &[Program]) -> Trouble {
        for term in programs.iter().map(|program| program.parts.subject()) {
            let free = self.language.signature().free_names(term);
            let is_free = |part: &&Term| part.as_name().is_some_and(|name| free.contains(&name));
            if let Some(foreign) = term
                .distinct_subterms()
                .filter(is_free)
                .find(|name| self.is_foreign_word(&name.span().text()))
            {
                return Trouble::Types(foreign.span().range());
            }
            let Some(mut typer) = Typer::new(self.language) else {
                continue;
            };
            let keys = term
                .distinct_subterms()
                .filter(|part| is_free(part) || part.as_location().is_some());
            for (key, number) in keys.zip(FIRST_UNKNOWN..) {
                let _ = typer.context.set(key, Term::unknown(number));
            }
            match typer
                .solve(term, Detail::FAILURES)
                .map(|outcome| outcome.failure)
            {
                Ok(None) => {}
                Ok(Some(failure)) => {
                    return Trouble::Types(
                        failure
                            .trail()
                            .last()
                            .map_or(0..0, |last| last.subject().span().range()),
                    );
                }
                Err(_) => return Trouble::Types(0..0),
            }
        }
        Trouble::None
    }

    /// Whether its trouble comes later in the reading than that of `other`.
    pub fn is_ahead_of(&self, other: &Draft) -> bool {
        let left = |draft: &Draft| draft.tokens.len() - draft.index_at(draft.place().start);
        match (&self.trouble, &other.trouble) {
            (Trouble::Syntax(Fault::Other(_)), _) | (Trouble::Syntax(_), Trouble::Types(_)) => {
                false
            }
            (Trouble::Types(_), Trouble::Syntax(_)) => true,
            // A term of the wrong sort shows only once it has been read whole.
            (Trouble::Syntax(Fault::Sort { .. }), Trouble::Syntax(Fault::Expected(_))) => {
                self.place().end >= other.place().start
            }
            _ => left(self) < left(other),
        }
    }

    pub fn excerpt(&self) -> String {
        excerpt(&self.source.text, self.changed.clone().unwrap_or(0..0))
    }
}

/// The changed lines as one, cut to the whole words that lie near the changes.
pub fn excerpt(text: &str, changed: Range<usize>) -> String {
    let first = text.floor_char_boundary(changed.start);
    let last = text.floor_char_boundary(changed.end.max(changed.start));
    let line_start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let line_end = text[last..].find('\n').map_or(text.len(), |at| last + at);
    let mut start = text.floor_char_boundary(line_start.max(first.saturating_sub(40)));
    let mut end = text.floor_char_boundary(line_end.min(last.min(first + 120) + 40));
    if start > line_start && !text[..start].ends_with(' ') {
        start += text[start..first].find(' ').unwrap_or(0);
    }
    if end < line_end && !text[end..].starts_with(' ') {
        end = text[first..end].rfind(' ').map_or(end, |at| first + at);
    }
    let words: Vec<&str> = text[start..end].split_whitespace().collect();
    let dots = |is_cut| if is_cut { "…" } else { "" };
    format!(
        "{}{}{}",
        dots(start > line_start),
        words.join(" "),
        dots(end < line_end)
    )
}
