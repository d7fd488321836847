//! Splits a configuration, or one side of a judgment, into its parts, and finds the sort of each.

use super::scope::AnswerScope;
use super::terms::{closer, split};
use crate::base::Grading;
use crate::grammar::Fault;
use crate::grammar::lexer::{Tok, Token};
use crate::grammar::vocabulary as tokens;
use crate::term::{SortId, Term};

impl AnswerScope<'_> {
    /// The pieces of `⟨a, b⟩`, `<a, b>`, `(a, b)` or `a, b`. A store with no braces is one piece.
    pub(super) fn pieces<'t>(&self, tokens: &'t [Token]) -> Vec<&'t [Token]> {
        let inside = match tokens {
            [first, inside @ .., last] if first.is(tokens::LESS) && last.is(tokens::GREATER) => {
                inside
            }
            [first, inside @ .., _]
                if closer(tokens, 0) == Some(tokens.len() - 1)
                    && (first.is(tokens::OPEN_ANGLE) || first.is(tokens::OPEN)) =>
            {
                inside
            }
            _ => tokens,
        };
        let is_entry = |piece: &[Token]| {
            piece.get(1).is_some_and(|sign| sign.is(tokens::MAPS_TO)) && piece[0].tok.nesting() == 0
        };
        let mut pieces: Vec<&[Token]> = Vec::new();
        let (mut start, mut end) = (0, 0);
        for piece in split(inside, |token| {
            token.is(tokens::COMMA) || (token.tok == Tok::Stray && self.text(token) == "|")
        }) {
            if !(is_entry(piece) && pieces.pop_if(|last| is_entry(last)).is_some()) {
                start = end;
            }
            pieces.push(&inside[start..end + piece.len()]);
            end += piece.len() + 1;
        }
        pieces
    }

    /// Reads each piece as the next of `sorts` that it can be. The first must be of the first sort.
    pub(super) fn parts(
        &self,
        tokens: &[Token],
        sorts: &[SortId],
    ) -> Result<Vec<Option<Term>>, Fault> {
        let mut parts = vec![None; sorts.len()];
        let pieces = self.pieces(tokens);
        if sorts.len() == 1 || pieces.len() == 1 {
            let whole = self.value(tokens, sorts[0]);
            parts[0] = Some(match pieces[..] {
                [only] if only.len() < tokens.len() => {
                    whole.or_else(|_| self.value(only, sorts[0]))?
                }
                _ => whole?,
            });
            return Ok(parts);
        }
        parts[0] = Some(self.value(pieces[0], sorts[0])?);
        let mut next = 1;
        for piece in &pieces[1..] {
            // A table has no column for this part.
            if piece.is_empty() && next + 1 < sorts.len() {
                next += 1;
                continue;
            }
            let named = piece
                .first()
                .and_then(|&first| self.written.sort_named(self.text(first)));
            let first = (next..sorts.len())
                .find(|&at| Some(sorts[at]) == named)
                .unwrap_or(next);
            let mut readings = (first..sorts.len())
                .map(|at| self.value(piece, sorts[at]).map(|value| (at, value)));
            let likeliest = readings
                .next()
                .unwrap_or_else(|| Err(self.fault(Grading::SparePart, piece)));
            let (at, value) =
                likeliest.or_else(|fault| readings.find_map(Result::ok).ok_or(fault))?;
            parts[at] = Some(value);
            next = at + 1;
        }
        Ok(parts)
    }
}
