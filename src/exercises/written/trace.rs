//! Cuts the lines of a trace into its configurations.

use std::ops::Range;

use super::arrows::Arrow;
use super::{Scope, Written, labels, trimmed};
use crate::grammar::lexer::Mode;

/// A configuration is tried for being whole only while it is so short, which keeps a long paste linear.
const LONGEST_TRIED: usize = 4 << 10;

/// How a configuration is said to follow from the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    Start,
    Step,
    /// `-->*`, or `...` between two configurations.
    Steps,
    /// The one before, written again or with its substitution carried out.
    Same,
    /// `↛`, with no configuration.
    NoStep,
    /// `--> ...` at the end, with no configuration.
    Forever,
}

/// One configuration of a trace, not yet parsed.
#[derive(Clone, Debug)]
pub struct Line {
    pub lead: Lead,
    pub range: Range<usize>,
}

fn is_ellipsis(text: &str) -> bool {
    ["...", "…", "⋮", "⋯", "(...)"].contains(&text.trim())
}

impl Written<'_> {
    pub(super) fn trace(&self, rows: &[Range<usize>], scope: &Scope) -> Vec<Line> {
        let arrows: Vec<Vec<Arrow>> = rows.iter().map(|row| self.arrows(row)).collect();
        let has_arrows = arrows
            .iter()
            .flatten()
            .any(|arrow| !arrow.is_doubtful && arrow.lead != Lead::NoStep);
        let mut lines = Vec::new();
        let mut open = Line {
            lead: Lead::Start,
            range: rows[0].start..rows[0].start,
        };
        let mut begin = |open: &mut Line, lead, start| {
            lines.push(std::mem::replace(
                open,
                Line {
                    lead,
                    range: start..start,
                },
            ))
        };
        for (index, (row, arrows)) in rows.iter().zip(arrows).enumerate() {
            let row = trimmed(&self.bare, row.clone());
            let head = row.start
                ..arrows
                    .iter()
                    .find(|arrow| !arrow.is_doubtful)
                    .map_or(row.end, |arrow| arrow.range.start);
            if is_ellipsis(self.text(&row))
                || (is_ellipsis(self.text(&open.range)) && !head.is_empty())
            {
                begin(&mut open, Lead::Step, row.start);
            } else if let Some((lead, start)) =
                self.unmarked_lead(&open, head.clone(), has_arrows, scope)
            {
                begin(&mut open, lead, start);
            } else if (head.end < row.end
                || rows
                    .get(index + 1)
                    .is_some_and(|next| self.opens_with_arrow(next)))
                && self.starts_anew(&open, head, scope)
            {
                begin(&mut open, Lead::Start, row.start);
            }
            for arrow in arrows {
                let before = Line {
                    range: open.range.start..arrow.range.start,
                    ..open
                };
                if !arrow.is_doubtful || self.whole(&before, scope).is_some() {
                    open = before;
                    begin(&mut open, arrow.lead, arrow.range.end);
                }
            }
            open.range.end = row.end;
        }
        lines.push(open);
        self.tidied(lines)
    }

    fn whole(&self, line: &Line, scope: &Scope) -> Option<super::Claim> {
        let line = Line {
            range: trimmed(&self.bare, line.range.clone()),
            ..*line
        };
        let is_worth_trying = (1..LONGEST_TRIED).contains(&line.range.len())
            && !self.text(&line.range).ends_with(';');
        is_worth_trying.then(|| self.claim(&line, scope).ok())?
    }

    /// Whether a row that leads to an arrow begins another trace, with no blank line above it.
    fn starts_anew(&self, open: &Line, head: Range<usize>, scope: &Scope) -> bool {
        let joined = Line {
            lead: open.lead,
            range: open.range.start..head.end,
        };
        let own = Line {
            lead: Lead::Start,
            range: head,
        };
        let has_ended = open.lead == Lead::NoStep
            || (open.lead != Lead::Start && self.whole(open, scope).is_some());
        has_ended
            && self.whole(&own, scope).is_some()
            && (open.lead == Lead::NoStep || self.whole(&joined, scope).is_none())
    }

    /// Whether a row with no arrow before it begins a configuration, and where. `head` is its text up to any arrow.
    fn unmarked_lead(
        &self,
        open: &Line,
        head: Range<usize>,
        has_arrows: bool,
        scope: &Scope,
    ) -> Option<(Lead, usize)> {
        let text = self.text(&head);
        if text.is_empty()
            || labels::opens_with_by(text)
            || labels::is_only_label(self.language, text)
        {
            return None;
        }
        let sign = text.chars().next().filter(|&c| c == '=' || c == '≡');
        let start = head.start + sign.map_or(0, char::len_utf8);
        let before = self.whole(open, scope)?;
        let repeats = self
            .whole(
                &Line {
                    lead: Lead::Start,
                    range: start..head.end,
                },
                scope,
            )
            .is_some_and(|claim| {
                claim
                    .parts
                    .iter()
                    .zip(&before.parts)
                    .all(|(a, b)| self.language.signature().alpha_equal(a, b))
            });
        if (repeats && (has_arrows || sign.is_some()))
            || (sign.is_some() && before.has_substitution)
        {
            return Some((Lead::Same, start));
        }
        // With no arrows, each row is a configuration, unless it can only go on from the row above.
        let grammar = &self.language.grammar;
        let first = grammar
            .scan(&self.bare, start..head.end, Mode::Program)
            .first()?
            .tok;
        let is_listing = self.language.is_machine() && !text.contains(['[', '⟨', '<', '(']);
        let goes_on =
            first.word().is_some_and(|word| !grammar.may_begin(word)) || text.starts_with("- ");
        (!has_arrows && !is_listing && !goes_on).then_some((Lead::Step, start))
    }

    fn tidied(&self, lines: Vec<Line>) -> Vec<Line> {
        let mut tidy: Vec<Line> = Vec::new();
        for mut line in lines {
            line.range = trimmed(&self.bare, line.range);
            if is_ellipsis(self.text(&line.range)) {
                line.lead = Lead::Forever;
            }
            if tidy.pop_if(|last| last.lead == Lead::Forever).is_some()
                && line.lead != Lead::Forever
            {
                line.lead = Lead::Steps;
            }
            // Some write an arrow before the first configuration too.
            if !(line.lead == Lead::Start && line.range.is_empty()) {
                tidy.push(line);
            }
        }
        tidy
    }
}
