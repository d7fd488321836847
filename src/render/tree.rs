//! Trees as on paper, with bars; or indented, when paper would be too wide.

use super::Screen;
use crate::base::Note;
use crate::explain::sheet::Sheet;
use crate::explain::tree::{Inference, Tree};
use crate::explain::view;
use crate::grammar::{Doc, Role};

const GAP: usize = 4;
/// The width that decides between the two forms when the text goes to a file or a pipe.
const PAPER: usize = 100;

/// Where the parts of one node lie, from the left edge of all that stands on it.
#[derive(Clone, Copy, Default)]
struct Extent {
    width: usize,
    height: usize,
    text: usize,
    text_width: usize,
    bar: usize,
    bar_width: usize,
    premises: usize,
}

fn marked(node: &Inference) -> Doc {
    match &node.fault {
        Some(fault) => node
            .text
            .clone()
            .in_role(Role::Bad)
            .with(Role::Bad, &format!("  ✗ {fault}")),
        None => node.text.clone(),
    }
}

impl Screen {
    fn extents(&self, tree: &Tree) -> Vec<Extent> {
        let mut extents = vec![Extent::default(); tree.nodes.len()];
        for (index, node) in tree.nodes.iter().enumerate().rev() {
            let text_width = self.columns(&marked(node));
            let above: Vec<Extent> = node
                .premises
                .iter()
                .map(|&premise| extents[premise])
                .collect();
            let row =
                (above.iter().map(|extent| extent.width + GAP).sum::<usize>()).saturating_sub(GAP);
            // The bar spans the conclusions of the premises, not all that stands on them.
            let left = above.first().map_or(0, |first| first.text);
            let span = above
                .last()
                .map_or(0, |last| row - last.width + last.text + last.text_width)
                - left;
            let bar_width = span.max(text_width);
            let overhang = (bar_width - span) / 2;
            let premises = overhang.saturating_sub(left);
            let bar = left.saturating_sub(overhang);
            let name = node
                .rule
                .as_ref()
                .map_or(0, |rule| 1 + self.columns(&Doc::plain(rule)));
            let height = above.iter().map(|extent| extent.height).max().unwrap_or(0)
                + if node.rule.is_some() { 2 } else { 1 };
            let width = (premises + row).max(bar + bar_width + name);
            extents[index] = Extent {
                width,
                height,
                text: bar + (bar_width - text_width) / 2,
                text_width,
                bar,
                bar_width,
                premises,
            };
        }
        extents
    }

    /// The rows from the top, and their width; `None` if that is more than `room`.
    fn on_paper(&self, tree: &Tree, room: usize) -> Option<(Vec<Doc>, usize)> {
        let extents = self.extents(tree);
        let whole = extents.first().filter(|whole| whole.width <= room)?;
        let mut rows = vec![Doc::default(); whole.height];
        let mut lefts = vec![0; tree.nodes.len()];
        let mut put = |row: usize, column: usize, doc: &Doc| {
            let line = &mut rows[whole.height - 1 - row];
            line.pad(column.saturating_sub(self.columns(line)));
            line.append(doc);
        };
        for (index, (node, depth)) in tree.nodes.iter().zip(tree.depths()).enumerate() {
            let extent = extents[index];
            let left = lefts[index];
            put(2 * depth, left + extent.text, &marked(node));
            if let Some(rule) = &node.rule {
                put(
                    2 * depth + 1,
                    left + extent.bar,
                    &Doc::plain(&("─".repeat(extent.bar_width) + " ")).with(Role::Rule, rule),
                );
            }
            node.premises
                .iter()
                .fold(left + extent.premises, |at, &premise| {
                    lefts[premise] = at;
                    at + extents[premise].width + GAP
                });
        }
        Some((rows, whole.width))
    }

    /// The conclusion first, and each premise under the judgment that needs it.
    fn indented(&self, tree: &Tree) -> Vec<Doc> {
        let deepest = self.deepest_indent();
        let mut is_last = vec![true; tree.nodes.len()];
        for &premise in tree
            .nodes
            .iter()
            .flat_map(|node| node.premises.iter().rev().skip(1))
        {
            is_last[premise] = false;
        }
        let mut guides = Vec::<&str>::new();
        let mut lines = Vec::new();
        for ((node, depth), last) in tree.nodes.iter().zip(tree.depths()).zip(is_last) {
            guides.truncate(depth.saturating_sub(1));
            // Past a depth, a number says how deep, and the text keeps its room.
            let above: String = guides.iter().take(deepest).copied().collect();
            let number = if depth > deepest + 1 {
                format!("[{depth}] ")
            } else {
                String::new()
            };
            let (branch, under) = if depth == 0 {
                ("", "")
            } else if last {
                ("└─ ", "   ")
            } else {
                ("├─ ", "│  ")
            };
            guides.extend((depth > 0).then_some(under));
            let name = node.rule.as_ref().map_or(Doc::default(), |rule| {
                Doc::new(Role::Rule, rule).with(Role::Plain, "  ")
            });
            let lead = Doc::plain(&format!("{above}{branch}{number}")).then(&name);
            let Some(width) = self.width() else {
                lines.push(lead.then(&marked(node)));
                continue;
            };
            let mut further = Doc::plain(&format!(
                "{above}{under}{}",
                if node.premises.is_empty() || !number.is_empty() {
                    ""
                } else {
                    "│"
                }
            ));
            further.pad(self.columns(&lead).saturating_sub(self.columns(&further)));
            let text = marked(node).layout(width.saturating_sub(self.columns(&lead) + 1).max(20));
            lines.extend(
                text.iter().enumerate().map(|(index, line)| {
                    if index == 0 { &lead } else { &further }.clone().then(line)
                }),
            );
        }
        lines
    }

    fn legend(&self, tree: &Tree, indent: &str) -> String {
        let word = format!("{} ", Note::Where);
        let blank = " ".repeat(word.chars().count());
        let lead = |index| {
            Doc::new(
                Role::Quiet,
                &format!("{indent}{}", if index == 0 { &word } else { &blank }),
            )
        };
        tree.legend
            .iter()
            .enumerate()
            .map(|(index, line)| self.lines(&self.hanging(&lead(index), line)))
            .collect()
    }

    pub(super) fn tree(&self, tree: &Tree) -> String {
        let room = self.width().unwrap_or(PAPER).saturating_sub(3);
        let tower = view::chain(&tree.folded_rules, room.saturating_sub(3));
        let tower = (!tree.folded_rules.is_empty()).then(|| Doc::plain("⋮  ").then(&tower));
        let mut notes = Vec::new();
        let rows: Vec<Doc> = match self.on_paper(tree, room) {
            Some((mut rows, width)) => {
                rows.extend(tower.map(|tower| {
                    Doc::plain(&" ".repeat(width.saturating_sub(tower.width()) / 2)).then(&tower)
                }));
                rows.iter().map(|row| Doc::plain("  ").then(row)).collect()
            }
            None => {
                if tree
                    .depths()
                    .into_iter()
                    .any(|depth| depth > self.deepest_indent() + 1)
                {
                    notes.push(Note::DepthInBrackets);
                }
                tower.into_iter().chain(self.indented(tree)).collect()
            }
        };
        if !tree.folded_rules.is_empty() {
            notes.push(Note::FoldedRules {
                count: tree.folded_rules.len(),
            });
        }
        if tree
            .nodes
            .iter()
            .map(|node| &node.text)
            .chain(&tree.legend)
            .any(Doc::is_folded)
        {
            notes.push(Note::FoldedTerms);
        }
        if self.size.is_none() {
            notes.clear();
        }
        let notes: String = notes
            .iter()
            .map(|note| {
                self.lines(&self.hanging(&Doc::plain("  "), &Doc::prose(&note.to_string())))
            })
            .collect();
        format!(
            "\n{}\n{}{notes}",
            self.lines(&rows),
            self.legend(tree, "  ")
        )
    }

    fn deepest_indent(&self) -> usize {
        self.width().unwrap_or(PAPER) / 9
    }

    pub(super) fn sheet(&self, sheet: &Sheet) -> String {
        let mut blocks = Vec::new();
        if !sheet.grammar.is_empty() {
            blocks.push(self.table(&sheet.grammar));
        }
        for group in &sheet.groups {
            blocks.extend(
                group
                    .heading
                    .as_ref()
                    .map(|heading| self.line(&Doc::new(Role::Keyword, heading))),
            );
            blocks.push(self.rules(&group.rules));
        }
        blocks.join("\n")
    }

    /// As many rules to a row as fit, standing on one line.
    fn rules(&self, rules: &[Tree]) -> String {
        let room = self.width().unwrap_or(PAPER).saturating_sub(1);
        let mut blocks = Vec::new();
        let mut row = Vec::<Doc>::new();
        let mut used = 0;
        for rule in rules {
            let drawn = rule.nodes[0]
                .rule
                .is_some()
                .then(|| self.on_paper(rule, room))
                .flatten();
            if drawn.as_ref().is_none_or(|(_, width)| used + width > room) && !row.is_empty() {
                blocks.push(self.lines(&std::mem::take(&mut row)));
                used = 0;
            }
            let Some((lines, width)) = drawn else {
                blocks.push(self.stacked(rule, room));
                continue;
            };
            while row.len() < lines.len() {
                row.insert(0, Doc::default());
            }
            for (line, addition) in row.iter_mut().rev().zip(lines.iter().rev()) {
                line.pad(used - self.columns(line));
                line.append(addition);
            }
            used += width + 2 * GAP;
        }
        blocks.extend((!row.is_empty()).then(|| self.lines(&row)));
        blocks.join("\n")
    }

    /// An equation, or a rule too wide for one line: a premise to a line, and a long one broken.
    fn stacked(&self, rule: &Tree, room: usize) -> String {
        let broken = |node: &Inference| node.text.layout(room.max(20));
        let (premises, conclusion): (Vec<Doc>, _) = (
            rule.nodes[1..].iter().flat_map(broken).collect(),
            broken(&rule.nodes[0]),
        );
        let bar = rule.nodes[0].rule.as_ref().map(|name| {
            let widest = premises
                .iter()
                .chain(&conclusion)
                .map(|line| self.columns(line))
                .max()
                .unwrap_or(0);
            Doc::plain(&("─".repeat(widest.min(room.saturating_sub(name.len() + 1))) + " "))
                .with(Role::Rule, name)
        });
        self.lines(premises.iter().chain(&bar).chain(&conclusion)) + &self.legend(rule, "  ")
    }
}
