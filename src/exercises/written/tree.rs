//! The layouts of a derivation: with bars, as on paper; or indented, with the conclusion first.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::labels::{self, Label};
use super::{Written, trimmed};
use crate::grammar::lexer::Mode;
use crate::grammar::vocabulary as tokens;
use crate::language::JudgmentRole;

const TAB_WIDTH: usize = 8;

/// A judgment or a side condition.
#[derive(Clone, Default)]
pub struct Node {
    /// One range for each line that it takes.
    pub pieces: Vec<Range<usize>>,
    pub rule: Option<Label>,
    pub premises: Vec<usize>,
    /// Whether it stands above no bar, and so belongs to nothing.
    pub is_stray: bool,
}

impl Node {
    pub fn range(&self) -> Range<usize> {
        self.pieces[0].clone()
    }
}

/// Text or a bar, at least three spaces from the next on its row.
struct Cell {
    row: usize,
    columns: Range<usize>,
    range: Range<usize>,
    is_bar: bool,
    label: Option<Label>,
}

fn bar_length(text: &str) -> usize {
    let rest = text.trim_start_matches(['─', '-', '_', '—', '―', '=']);
    let length = text.len() - rest.len();
    if text[..length].chars().count() >= 3 && !rest.starts_with(['>', '→']) {
        length
    } else {
        0
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> usize {
    a.end.min(b.end).saturating_sub(a.start.max(b.start))
}

impl Written<'_> {
    /// `None` if the lines are a trace.
    pub(super) fn tree(&self, rows: &[Range<usize>]) -> Option<Vec<Node>> {
        let has_bar = |row: &Range<usize>| {
            self.text(row)
                .split_whitespace()
                .any(|word| bar_length(word) > 0)
        };
        // A lone rule under a trace or between two is no bar.
        let is_step_of_trace = |at: usize| {
            // Beside a bar, the `0` of `0 ==> 0` is a term and no step number.
            let is_beside_bar = rows[at.saturating_sub(1)..rows.len().min(at + 2)]
                .iter()
                .any(has_bar);
            self.opens_with_arrow(&rows[at]) && !(self.opens_with_digit(&rows[at]) && is_beside_bar)
        };
        if rows[..rows.len() - 1].iter().any(has_bar) && !(0..rows.len()).any(is_step_of_trace) {
            return self.barred(rows);
        }
        self.is_outline(rows).then(|| self.indented(rows))
    }

    fn opens_with_digit(&self, row: &Range<usize>) -> bool {
        self.text(row)
            .trim_start()
            .starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn node_text(&self, node: &Node) -> String {
        node.pieces
            .iter()
            .map(|piece| self.text(piece))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Whether the text has the symbol of a judgment that is no step.
    pub fn has_judgment(&self, text: &str) -> bool {
        let language = self.language;
        let judgments = language
            .semantics
            .judgment_ids()
            .map(|id| language.judgment(id));
        let others = judgments.filter(|judgment| {
            !matches!(judgment.role, JudgmentRole::Step | JudgmentRole::Function)
        });
        let symbols: Vec<_> = others
            .flat_map(|judgment| judgment.symbols())
            .filter(|&symbol| {
                symbol != tokens::COLON && !language.grammar.vocabulary.is_declared(symbol)
            })
            .collect();
        !symbols.is_empty()
            && language
                .grammar
                .scan(text, 0..text.len(), Mode::Question)
                .iter()
                .any(|token| symbols.iter().any(|&symbol| token.is(symbol)))
    }

    pub fn has_step(&self, range: &Range<usize>) -> bool {
        self.arrows(range)
            .iter()
            .any(|arrow| !arrow.is_doubtful || self.text(&arrow.range) == "-->")
    }

    fn is_outline(&self, rows: &[Range<usize>]) -> bool {
        let first = self.text(&rows[0]);
        let is_whole_step = |row: &Range<usize>| {
            self.has_step(row) && !self.opens_with_arrow(row) && !self.ends_with_arrow(row)
        };
        let indent = |row: &Range<usize>| self.column(trimmed(&self.bare, row.clone()).start);
        let is_premise = |row: &Range<usize>| {
            self.text(row).trim_start().starts_with(['├', '└', '`'])
                || self.text(row).starts_with("|- ")
                || indent(row) > indent(&rows[0])
        };
        let is_step_tree = is_whole_step(&rows[0])
            && rows.len() > 1
            && rows[1..]
                .iter()
                .all(|row| is_premise(row) || self.text(row).starts_with(['│', '|']))
            && !rows.iter().any(|row| self.opens_with_arrow(row))
            && self.leading_rule(&rows[0]).is_some() | is_whole_step(&rows[1]);
        let goes_on =
            |row: &Range<usize>| self.opens_with_arrow(row) && !self.opens_with_digit(row);
        let is_typing_rule = |name: &String| {
            self.language
                .rule_named(name)
                .is_some_and(|rule| self.language.role_of(rule) == JudgmentRole::Typing)
        };
        let is_typing = first.contains(" : ")
            && self
                .labelled(rows[0].clone())
                .rule
                .is_some_and(|label| label.names.iter().any(is_typing_rule));
        is_step_tree
            || ((is_typing || self.has_judgment(first)) && !rows.iter().take(2).any(goes_on))
    }

    fn column(&self, offset: usize) -> usize {
        let start = self.bare[..offset].rfind('\n').map_or(0, |at| at + 1);
        let advance = |column: usize, c: char| {
            if c == '\t' {
                (column / TAB_WIDTH + 1) * TAB_WIDTH
            } else {
                column + c.width().unwrap_or(0)
            }
        };
        self.source.text[start..offset].chars().fold(0, advance)
    }

    /// The rule's name before a judgment, as in `T-IF  ⊢ …` or `(T-IF) ⊢ …`.
    fn leading_rule(&self, row: &Range<usize>) -> Option<Label> {
        let row = trimmed(&self.bare, row.clone());
        let (word, rest) = self.text(&row).split_once(' ')?;
        let names = labels::rule_names(word);
        let is_set_apart =
            rest.starts_with(' ') || word.ends_with([')', ']', ':']) || !self.language.is_machine();
        let is_rule = names.len() == 1
            && word.contains(char::is_uppercase)
            && self.language.rule_named(&names[0]).is_some();
        (is_rule && is_set_apart).then(|| Label {
            names,
            range: row.start..row.start + word.len(),
        })
    }

    /// A node of one line, with the rule that is named before it or after it.
    fn labelled(&self, range: Range<usize>) -> Node {
        let mut range = trimmed(&self.bare, range);
        let mut rule = self.leading_rule(&range);
        if let Some(label) = &rule {
            range = trimmed(&self.bare, label.range.end..range.end);
        } else {
            let text = self.text(&range);
            let is_set_apart = |at: usize| {
                text[..at].ends_with("  ")
                    || text[..at].ends_with('\t')
                    || text[at..].starts_with(['(', '['])
                    || labels::opens_with_by(&text[at..])
            };
            let is_name = |at: usize| {
                !text[at..].contains(" : ")
                    && labels::rule_names(&text[at..]).iter().all(|name| {
                        name.contains(|c: char| c == '-' || c.is_ascii_digit())
                            || !name.contains(char::is_lowercase)
                    })
            };
            let starts = labels::starts(self.language, text);
            if let Some(&(at, _)) = starts.iter().find(|&&(at, certainty)| {
                certainty == labels::Certainty::Sure
                    || (is_set_apart(at) && is_name(at) && text[..at].ends_with(' '))
            }) {
                rule = Some(Label {
                    names: labels::rule_names(&text[at..]),
                    range: range.start + at..range.end,
                });
                range = trimmed(&self.bare, range.start..range.start + at);
            }
        }
        Node {
            pieces: vec![range],
            rule,
            ..Node::default()
        }
    }

    fn indented(&self, rows: &[Range<usize>]) -> Vec<Node> {
        // With no Unicode, a branch is drawn as a turnstile is.
        let is_ascii_drawing = rows.iter().any(|row| {
            self.text(row)
                .trim_start_matches(['|', ' '])
                .starts_with("`- ")
        });
        let is_drawing = is_ascii_drawing || rows.iter().any(|row| self.text(row).contains('└'));
        let branches: &[&str] = if is_ascii_drawing {
            &["|- ", "`- "]
        } else {
            &["├─ ", "└─ ", "* ", "• ", "- "]
        };
        let mut nodes: Vec<Node> = Vec::new();
        let mut open: Vec<(usize, usize)> = Vec::new();
        for row in rows {
            let mut text = self.text(row).trim_start_matches([' ', '\t', '│']);
            while is_ascii_drawing && let Some(rest) = text.strip_prefix("| ") {
                text = rest.trim_start();
            }
            let after_branch = branches.iter().find_map(|branch| text.strip_prefix(branch));
            if let (true, None, Some(last)) = (is_drawing, after_branch, nodes.last_mut()) {
                last.pieces
                    .push(trimmed(&self.bare, row.end - text.len()..row.end));
                continue;
            }
            text = after_branch.unwrap_or(text);
            let mut indent = self.column(row.end - text.len());
            // Past a depth, the drawing gives that as a number.
            if is_drawing
                && let Some((depth, rest)) = text
                    .strip_prefix('[')
                    .and_then(|text| text.split_once("] "))
                && let Ok(depth) = depth.parse::<u16>()
            {
                (indent, text) = (indent + usize::from(depth), rest);
            }
            while open.len() > 1 && open.pop_if(|(other, _)| *other >= indent).is_some() {}
            let index = nodes.len();
            nodes.push(self.labelled(row.end - text.len()..row.end));
            if let Some(&(_, parent)) = open.last() {
                nodes[parent].premises.push(index);
            }
            open.push((indent, index));
        }
        nodes
    }

    fn cells(&self, row: usize, line: &Range<usize>) -> Vec<Cell> {
        let mut cells: Vec<Cell> = Vec::new();
        let mut rest = trimmed(&self.bare, line.clone());
        while !rest.is_empty() {
            let text = self.text(&rest);
            let bar = bar_length(text);
            let gap = [text.find("   "), text.find('\t')]
                .into_iter()
                .flatten()
                .min()
                .unwrap_or(text.len());
            let next_bar = text[..gap]
                .match_indices(' ')
                .map(|(at, _)| at)
                .find(|&at| bar_length(&text[at + 1..]) > 0);
            let range = rest.start
                ..rest.start
                    + if bar > 0 {
                        bar
                    } else {
                        next_bar.unwrap_or(gap)
                    };
            rest = trimmed(&self.bare, range.end..rest.end);
            let columns = self.column(range.start)..self.column(range.end);
            let is_label = |last: &Cell| {
                labels::is_only_label(self.language, self.text(&range))
                    || (last.is_bar && columns.start <= last.columns.end + 2)
            };
            match cells.last_mut() {
                Some(last) if bar == 0 && last.label.is_none() && is_label(last) => {
                    last.label = Some(Label {
                        names: labels::rule_names(self.text(&range)),
                        range,
                    })
                }
                _ => cells.push(Cell {
                    row,
                    columns,
                    range,
                    is_bar: bar > 0,
                    label: None,
                }),
            }
        }
        cells
    }

    fn barred(&self, rows: &[Range<usize>]) -> Option<Vec<Node>> {
        let by_row: Vec<Vec<Cell>> = rows
            .iter()
            .enumerate()
            .map(|(row, line)| self.cells(row, line))
            .collect();
        let mut is_used: Vec<Vec<bool>> = by_row
            .iter()
            .map(|cells| vec![false; cells.len()])
            .collect();
        let above = |cell: &Cell| {
            cell.row
                .checked_sub(1)
                .into_iter()
                .flat_map(|row| by_row[row].iter().enumerate())
        };
        let mut nodes: Vec<Node> = Vec::new();
        let root = by_row.last()?.iter().position(|cell| !cell.is_bar)?;
        let mut pending = vec![(rows.len() - 1, root, None::<usize>)];
        while let Some((row, at, parent)) = pending.pop() {
            if std::mem::replace(&mut is_used[row][at], true) {
                continue;
            }
            let cell = &by_row[row][at];
            let index = nodes.len();
            let mut node = self.labelled(cell.range.clone());
            let bars = above(cell)
                .filter(|(_, bar)| bar.is_bar && overlap(&bar.columns, &cell.columns) > 0);
            let bar = bars
                .map(|(_, bar)| bar)
                .max_by_key(|bar| overlap(&bar.columns, &cell.columns));
            node.rule = bar
                .and_then(|bar| bar.label.clone())
                .or(cell.label.clone())
                .or(node.rule);
            nodes.push(node);
            if let Some(parent) = parent {
                nodes[parent].premises.push(index);
            }
            if let Some(bar) = bar {
                let is_nearest = |premise: &Cell| {
                    by_row[bar.row]
                        .iter()
                        .filter(|other| other.is_bar)
                        .all(|other| {
                            overlap(&other.columns, &premise.columns)
                                <= overlap(&bar.columns, &premise.columns)
                        })
                };
                let has_no_bar = |premise: &Cell| {
                    by_row[bar.row].iter().filter(|other| other.is_bar).count() == 1
                        && !premise.is_bar
                };
                let premises = above(bar).filter(|(_, premise)| {
                    !premise.is_bar
                        && (has_no_bar(premise)
                            || (overlap(&premise.columns, &bar.columns) > 0 && is_nearest(premise)))
                });
                let first = pending.len();
                pending.extend(premises.map(|(at, premise)| (premise.row, at, Some(index))));
                pending[first..].reverse();
            }
        }
        let unused = by_row
            .iter()
            .zip(&is_used)
            .flat_map(|(cells, used)| cells.iter().zip(used))
            .filter(|(cell, used)| !cell.is_bar && !**used);
        nodes.extend(unused.map(|(cell, _)| Node {
            pieces: vec![cell.range.clone()],
            is_stray: true,
            ..Node::default()
        }));
        Some(nodes)
    }
}
