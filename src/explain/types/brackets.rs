//! The edits that put a pair of brackets in, or take one out. They are made in the text, since brackets decide
//! what the term is.

use std::ops::Range;

use super::edits::{EditSearch, distance, repaired};
use crate::base::words::clipped;
use crate::base::{Note, Source};
use crate::explain::repair::excerpt;
use crate::grammar::Want;
use crate::grammar::lexer::{Mode, Token};
use crate::grammar::vocabulary::{CLOSE, OPEN};

/// Brackets are tried round at most so many tokens.
const LONGEST_BRACKETED: usize = 24;

impl EditSearch<'_> {
    /// The first and the last token of each short run whose brackets match, the nearest to the fault first.
    fn runs(&self) -> Vec<(Token, Token)> {
        let grammar = &self.trial.language.grammar;
        let tokens = grammar.scan(
            &self.trial.source.text,
            self.trial.source.whole().range(),
            Mode::Program,
        );
        let mut runs = Vec::new();
        for (index, &first) in tokens.iter().enumerate() {
            let mut depth = first.tok.nesting();
            for &last in tokens[index + 1..].iter().take(LONGEST_BRACKETED) {
                if depth < 0 {
                    break;
                }
                depth += last.tok.nesting();
                if depth == 0 {
                    runs.push((first, last));
                }
            }
        }
        runs.sort_by_key(|&run| {
            (
                distance(range_of(run), self.fault.range()),
                range_of(run).len(),
            )
        });
        runs
    }

    /// The mended code, if the program has a type with this text in place of the run.
    fn code_with_text(&self, run: (Token, Token), new: String) -> Option<String> {
        let (text, changed) = self.trial.spliced(&[(range_of(run), new)])?;
        self.trial
            .typing(&self.trial.read(&Source::new("", &text))?)?;
        Some(excerpt(&text, changed))
    }

    /// `f n - 1` is `(f n) - 1`. Brackets are tried round each run of tokens that could be a term, and is none.
    pub(super) fn brackets_put_in(&self) -> Option<Note> {
        let spans = || self.sites.iter().map(|site| site.term.span());
        let is_worth_trying = |&(first, last): &(Token, Token)| {
            // A sign and its number have become an operator and an operand in `f -1`.
            let may_start = first.end == last.start
                || first.tok.nesting() > 0
                || spans().any(|span| span.start == first.start);
            let may_end = last.tok.nesting() < 0 || spans().any(|span| span.end == last.end);
            may_start && may_end && spans().all(|span| span.range() != range_of((first, last)))
        };
        self.runs()
            .into_iter()
            .filter(is_worth_trying)
            .find_map(|run| {
                let inside = &self.trial.source.text[range_of(run)];
                self.trial
                    .language
                    .parse_term(&Source::new("", inside), Want::default())
                    .ok()?;
                let code = self.code_with_text(run, format!("({inside})"))?;
                Some(repaired(
                    Note::TypedWithBrackets {
                        term: clipped(inside),
                    },
                    code,
                ))
            })
    }

    /// `f (x y)` gives `f` one argument, and `f x y` gives it two.
    pub(super) fn brackets_taken_out(&self) -> Option<Note> {
        let mut runs = self
            .runs()
            .into_iter()
            .filter(|(first, last)| first.is(OPEN) && last.is(CLOSE));
        runs.find_map(|(open, close)| {
            let inside = &self.trial.source.text[open.end as usize..close.start as usize];
            let term = self
                .trial
                .language
                .parse_term(&Source::new("", inside), Want::default());
            term.ok()
                .filter(|term| Some(term.kind()) == self.application)?;
            let code = self.code_with_text((open, close), format!(" {inside} "))?;
            Some(repaired(
                Note::TypedWithoutBrackets {
                    term: clipped(inside),
                },
                code,
            ))
        })
    }
}

fn range_of((first, last): (Token, Token)) -> Range<usize> {
    first.start as usize..last.end as usize
}
