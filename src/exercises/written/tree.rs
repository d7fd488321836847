//! The layouts of a derivation: with bars, as on paper, or as a list.
//!
//! ```text
//! ------- T-INT   ------- T-INT          ⊢ 1 + 2 : int   (T-OP+)
//! ⊢ 1 : int       ⊢ 2 : int                ⊢ 1 : int     (T-INT)
//! ------------------------- T-OP+          ⊢ 2 : int     (T-INT)
//! ⊢ 1 + 2 : int
//! ```
//!
//! On the left a judgment is a premise of the bar below it. On the right it is one of the nearest line above it
//! that is indented less. Both give the same three nodes.

use std::ops::Range;

use super::Written;
use super::lexemes::{Lexeme, Sign, Spacing, outside_brackets};
use super::lines::WorkLine;
use super::notes::Notes;
use crate::grammar::vocabulary as tokens;

/// How far the layout says which judgment is a premise of which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Linking {
    /// By indentation, or by the numbers of lines.
    Stated,
    /// By columns, which another font may have shifted.
    Drawn,
    /// Not at all: the judgments are only listed.
    Unstated,
}

/// A judgment or a side condition, not yet parsed.
#[derive(Clone, Default)]
pub struct NodeDraft {
    pub lexemes: Vec<Lexeme>,
    /// What stands beside its bar, or on a line of its own.
    pub notes: Vec<Notes>,
    pub premises: Vec<usize>,
    pub has_bar: bool,
    /// Its number, or a name such as `D1`.
    pub name: Option<String>,
}

/// A line of a derivation, with the rules that are named on the lines under it.
pub type LineOfTree = (WorkLine, Vec<Notes>);

/// Nodes that are written together. One that is no premise of another is a root.
pub struct NodeGroup {
    pub nodes: Vec<NodeDraft>,
    pub linking: Linking,
}

/// Text or a bar, well apart from the next on its row.
struct GridCell {
    columns: Range<u32>,
    lexemes: Vec<Lexeme>,
    notes: Vec<Lexeme>,
}

impl GridCell {
    fn is_bar(&self) -> bool {
        self.lexemes[0].sign == Sign::Bar
    }

    /// How many columns the two share. It is negative when they are apart.
    fn overlap(&self, other: &GridCell) -> i64 {
        i64::from(self.columns.end.min(other.columns.end))
            - i64::from(self.columns.start.max(other.columns.start))
    }
}

impl Written<'_> {
    /// Whether the lexemes are one step, from a configuration to the next.
    pub(super) fn is_whole_step(&self, lexemes: &[Lexeme]) -> bool {
        match self.step_arrows(lexemes)[..] {
            [] => false,
            [at] if matches!(lexemes[at].sign, Sign::Arrow { own: None, .. }) => {
                at > 0 && at + 1 < lexemes.len()
            }
            _ => self.tried(lexemes).is_err() && self.tried_judgment(lexemes).is_some(),
        }
    }

    /// Whether the lexemes are a judgment that is no step, with or without its turnstile.
    pub(super) fn is_judgment(&self, lexemes: &[Lexeme]) -> bool {
        let has_colon = || outside_brackets(lexemes).any(|at| lexemes[at].is(tokens::COLON));
        self.has_judgment(lexemes)
            || (has_colon()
                && self
                    .tried_judgment(lexemes)
                    .is_some_and(|read| read.value.judgment != crate::language::JudgmentId::STEP))
    }

    /// `D1:` or `D1 =` before a judgment: the name, and how many lexemes it takes.
    pub(super) fn name_before(&self, lexemes: &[Lexeme]) -> Option<(String, usize)> {
        let [name, sign, ..] = lexemes else {
            return None;
        };
        let is_sign = sign.is(tokens::EQUAL)
            || (sign.is(tokens::COLON) && sign.touches())
            || self.text(*sign) == "::";
        (name.is_name() && is_sign).then_some((self.reference(&[*name])?, 2))
    }

    pub(super) fn listed(&self, lines: &[LineOfTree]) -> NodeGroup {
        // A table may have several premises to a row, with borders for bars that the text does not show.
        let has_several = |line: &WorkLine| {
            self.cells(&line.whole)
                .iter()
                .filter(|cell| {
                    self.has_judgment(&cell.lexemes) && self.tried_judgment(&cell.lexemes).is_some()
                })
                .count()
                > 1
        };
        if lines.iter().take(100).any(|(line, _)| has_several(line)) {
            return NodeGroup {
                linking: Linking::Unstated,
                ..self.barred(lines)
            };
        }
        let is_drawing = lines.iter().skip(1).any(|(line, _)| {
            line.has_bullet
                && ["└", "`"].iter().any(|branch| {
                    line.whole
                        .iter()
                        .any(|&lexeme| self.text(lexeme) == *branch)
                })
        });
        let mut nodes: Vec<NodeDraft> = Vec::new();
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (line, notes) in lines {
            let mut body = &line.body[..];
            // `by T-OP+ {` opens the premises, and `by T-INT {};` has none.
            while let [rest @ .., last] = body
                && (last.is(tokens::SEMICOLON)
                    || last.is(tokens::OPEN_BRACE)
                    || (last.is(tokens::CLOSE_BRACE) && self.has_empty_premises(rest)))
                && !is_drawing
            {
                body = rest;
            }
            let is_rest = |last: &NodeDraft| {
                let is_cut_short = || {
                    line.number.is_none()
                        && !line.has_bullet
                        && !self.has_judgment(body)
                        && self.tried_judgment(&last.lexemes).is_none()
                        && self
                            .tried_judgment(&[&last.lexemes[..], body].concat())
                            .is_some()
                };
                (is_drawing && !line.has_bullet) || (last.lexemes.len() < 1000 && is_cut_short())
            };
            if let Some(last) = nodes.last_mut().filter(|last| is_rest(last)) {
                last.lexemes.extend(body);
                last.notes.extend(notes.iter().cloned());
                continue;
            }
            let (name, length) = self
                .name_before(body)
                .map_or((line.number.clone(), 0), |(name, length)| {
                    (Some(name), length)
                });
            while open
                .pop_if(|(indent, _)| {
                    *indent >= line.indent + usize::from(line.has_bullet && is_drawing)
                })
                .is_some()
            {}
            let index = nodes.len();
            if let Some(&(_, parent)) = open.last() {
                nodes[parent].premises.push(index);
            }
            open.push((
                line.indent + usize::from(line.has_bullet && is_drawing),
                index,
            ));
            nodes.push(NodeDraft {
                lexemes: if body.len() > length {
                    body[length..].to_vec()
                } else {
                    line.whole.clone()
                },
                notes: line.lead_in.iter().chain(notes).cloned().collect(),
                name,
                ..NodeDraft::default()
            });
        }
        NodeGroup {
            nodes,
            linking: Linking::Stated,
        }
    }

    /// Whether the lexemes end in the name of a rule and a `{`.
    fn has_empty_premises(&self, lexemes: &[Lexeme]) -> bool {
        let Some((open, before)) = lexemes.split_last() else {
            return false;
        };
        let mut starts = before.len().saturating_sub(6)..before.len();
        open.is(tokens::OPEN_BRACE)
            && starts.any(|at| self.rule_length(&before[at..]) == Some(before.len() - at))
    }

    fn cells(&self, line: &[Lexeme]) -> Vec<GridCell> {
        let mut pieces: Vec<&[Lexeme]> = Vec::new();
        let mut start = 0;
        let outer: Vec<usize> = outside_brackets(line).collect();
        for at in 1..=line.len() {
            let is_apart = line.get(at).is_none_or(|&next| {
                let is_between_judgments = || {
                    next.spacing == Spacing::TwoSpaces
                        && outer.binary_search(&at).is_ok()
                        && !self.goes_on(next)
                        && !next.is_arrow()
                        && self.tried_judgment(&line[start..at]).is_some()
                };
                next.spacing >= Spacing::Wide
                    || next.sign == Sign::Bar
                    || line[at - 1].sign == Sign::Bar
                    || is_between_judgments()
            });
            if is_apart {
                pieces.push(&line[std::mem::replace(&mut start, at)..at]);
            }
        }
        let mut cells: Vec<GridCell> = Vec::new();
        let mut before_bar: Vec<Lexeme> = Vec::new();
        for (index, &piece) in pieces.iter().enumerate() {
            let is_bar = piece[0].sign == Sign::Bar;
            let notes = self.notes(piece);
            let is_rule = !is_bar && notes.rules.is_some() && notes.snippets.is_empty();
            let is_no_claim = !is_bar && !self.has_judgment(piece) && !self.is_whole_step(piece);
            let precedes_bar = pieces
                .get(index + 1)
                .is_some_and(|next| next[0].sign == Sign::Bar);
            let labels_left = pieces[0][0].sign != Sign::Bar
                && pieces.get(1).is_some_and(|second| {
                    second[0].sign == Sign::Bar && second[0].spacing < Spacing::Wide
                });
            match cells.last_mut() {
                _ if is_no_claim && precedes_bar && labels_left && (is_rule || index == 0) => {
                    before_bar.extend(piece)
                }
                Some(last)
                    if last.is_bar()
                        && is_no_claim
                        && (is_rule
                            || piece[0].spacing < Spacing::Wide
                            || !precedes_bar && self.has_relation(piece)) =>
                {
                    last.notes.extend(piece)
                }
                Some(last) if is_rule && !self.engine.is_machine() => last.notes.extend(piece),
                _ => {
                    let last = piece[piece.len() - 1];
                    cells.push(GridCell {
                        columns: piece[0].column
                            ..last.column + self.text(last).chars().count() as u32,
                        lexemes: piece.to_vec(),
                        notes: std::mem::take(&mut before_bar),
                    });
                }
            }
        }
        cells
    }

    pub(super) fn barred(&self, lines: &[LineOfTree]) -> NodeGroup {
        let mut rows: Vec<Vec<GridCell>> = lines
            .iter()
            .map(|(line, _)| self.cells(&line.whole))
            .collect();
        let mut nodes: Vec<NodeDraft> = Vec::new();
        // By row and cell: the node of a text, or that of the conclusion under a bar.
        let mut owners: Vec<Vec<Option<usize>>> = Vec::new();
        for (row, (line, notes)) in rows.iter_mut().zip(lines) {
            let mut add = |(at, cell): (usize, &mut GridCell)| {
                if cell.is_bar() {
                    return None;
                }
                let is_numbered = at == 0
                    && line.number.is_some()
                    && cell.lexemes.len() > 3
                    && !line.whole[1].is_arrow()
                    && line.whole[1].touches();
                let named = self
                    .name_before(&cell.lexemes)
                    .filter(|_| cell.lexemes.len() > 2);
                let skipped = if is_numbered {
                    (line.whole.len() - line.body.len()).min(3)
                } else {
                    named.as_ref().map_or(0, |(_, length)| *length)
                };
                nodes.push(NodeDraft {
                    lexemes: cell.lexemes[skipped..].to_vec(),
                    notes: Some(self.notes(&cell.notes))
                        .into_iter()
                        .chain(notes.iter().filter(|_| at == 0).cloned())
                        .collect(),
                    name: named
                        .map(|(name, _)| name)
                        .or(line.number.clone().filter(|_| is_numbered)),
                    ..NodeDraft::default()
                });
                Some(nodes.len() - 1)
            };
            owners.push(row.iter_mut().enumerate().map(&mut add).collect());
        }
        let of_kind = |row: &[GridCell], is_bar: bool| -> Vec<usize> {
            (0..row.len())
                .filter(|&at| row[at].is_bar() == is_bar)
                .collect()
        };
        for row in 0..rows.len() {
            let bars = of_kind(&rows[row], true);
            let below = rows
                .get(row + 1)
                .map_or(vec![], |below| of_kind(below, false));
            for (nth, &bar) in bars.iter().enumerate() {
                // With as many bars as texts, their order is surer than their columns.
                let nearest = below
                    .iter()
                    .max_by_key(|&&at| rows[row + 1][at].overlap(&rows[row][bar]));
                let under = if bars.len() == below.len() {
                    below.get(nth)
                } else {
                    nearest
                };
                let notes = self.notes(&rows[row][bar].notes);
                match under.and_then(|&at| owners[row + 1][at]) {
                    Some(node) => {
                        owners[row][bar] = Some(node);
                        nodes[node].has_bar = true;
                        match self.reference(&rows[row][bar].notes) {
                            Some(name) => nodes[node].name = Some(name),
                            None => nodes[node].notes.push(notes),
                        }
                    }
                    // What stands beside a bar with nothing under it is kept, to be reported.
                    None if !notes.range.is_empty() => nodes.push(NodeDraft {
                        lexemes: rows[row][bar].notes.clone(),
                        ..NodeDraft::default()
                    }),
                    None => {}
                }
            }
        }
        for row in 0..rows.len() {
            for at in of_kind(&rows[row], false) {
                let Some(node) = owners[row][at] else {
                    continue;
                };
                // Premises may be written one above the other, over one bar.
                let reach = if nodes[node].has_bar { 1 } else { 6 };
                let bar_below = (row + 1..rows.len()).take(reach).find_map(|lower| {
                    let bars = of_kind(&rows[lower], true).into_iter();
                    owners[lower]
                        [bars.max_by_key(|&bar| rows[lower][bar].overlap(&rows[row][at]))?]
                });
                if let Some(parent) = bar_below {
                    nodes[parent].premises.push(node);
                }
            }
        }
        NodeGroup {
            nodes,
            linking: Linking::Drawn,
        }
    }
}
