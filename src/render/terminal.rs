//! Replies as the text of a terminal, a file or a pipe.

use super::Screen;
use crate::base::words;
use crate::explain::summary::Table;
use crate::explain::trace::StepView;
use crate::grammar::{Doc, Role};
use crate::session::Reply;

/// On a display, the middle of a longer chain is left out.
const LONGEST_CHAIN: usize = 16;
/// The chain starts in this column when the configuration leaves room, so that chains line up.
const CHAIN_COLUMN: usize = 48;
const GAP: usize = 3;

impl Screen {
    pub fn reply(&self, reply: &Reply) -> String {
        match reply {
            Reply::Line(line) => {
                let (indent, body) = line.unindented();
                self.lines(&self.hanging(&Doc::plain(&" ".repeat(indent)), &body))
            }
            Reply::Table(table) => self.table(table),
            Reply::Step(step) => self.step(step),
            Reply::Tree(tree) => self.tree(tree),
            Reply::Rules(rules) => self.rules(rules),
            Reply::Report(severity, diagnostic) | Reply::Explanation(severity, diagnostic) => {
                self.report(*severity, diagnostic)
            }
            Reply::Progress(..) | Reply::Ascii(_) => String::new(),
        }
    }

    fn table(&self, table: &Table) -> String {
        // A cell too wide for its share does not push the other rows out.
        let widest = self.width().map_or(60, |width| width / 2);
        let column = |index: usize| {
            table
                .iter()
                .filter_map(|row| row.get(index))
                .map(|cell| self.columns(cell))
                .filter(|&own| own <= widest)
                .max()
        };
        let widths: Vec<usize> =
            (0..table.first().map_or(0, Vec::len)).map(|index| column(index).unwrap_or(0)).collect();
        let row = |row: &Vec<Doc>| {
            let Some((last, leading)) = row.split_last() else { return String::new() };
            let mut lead = Doc::default();
            for (cell, width) in leading.iter().zip(&widths) {
                lead.append(cell);
                lead.pad(width.saturating_sub(self.columns(cell)) + GAP);
            }
            match self.width().is_some() && self.columns(&lead) > widest + GAP + 4 {
                true => self.lines(&self.hanging(&Doc::default(), &lead.then(last))),
                false => self.lines(&self.hanging(&lead, last)),
            }
        };
        table.iter().map(row).collect()
    }

    fn chain(&self, step: &StepView) -> Doc {
        let mut chain = Doc::new(Role::Quiet, "by ");
        let (count, half) = (step.rules.len(), LONGEST_CHAIN / 2);
        for (index, rule) in step.rules.iter().enumerate() {
            match self.width().is_some() && count > LONGEST_CHAIN && (half..count - half).contains(&index) {
                true if index == half => {
                    chain.push(Role::Quiet, &format!(", … {} more …", words::grouped(count - 2 * half)))
                }
                true => {}
                false => {
                    chain = chain.with(Role::Quiet, if index > 0 { ", " } else { "" }).with(Role::Rule, rule)
                }
            }
        }
        chain
    }

    /// Into a file or a pipe this is a line of a written trace.
    fn step(&self, step: &StepView) -> String {
        let arrow = self.clean("⟶", Role::Symbol);
        let arrow =
            if step.rules.is_empty() { " ".repeat(arrow.chars().count()) } else { arrow.into_owned() };
        let lead = Doc::plain(&format!("{:>5} {arrow} ", step.number));
        let mut lines = match step.is_machine && self.width().is_some() {
            true => {
                let names = step.parts.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
                let blank = Doc::plain(&" ".repeat(self.columns(&lead)));
                let part = |(index, (name, part)): (usize, &(String, Doc))| {
                    self.hanging(
                        &if index == 0 { &lead } else { &blank }
                            .clone()
                            .with(Role::Quiet, &format!("{name:names$}  ")),
                        part,
                    )
                };
                step.parts.iter().enumerate().flat_map(part).collect()
            }
            false => self.hanging(&lead, &step.configuration),
        };
        if let Some(last) = lines.last_mut().filter(|_| !step.rules.is_empty()) {
            let (chain, used) = (self.chain(step), self.columns(last));
            let latest =
                self.width().map_or(usize::MAX, |width| width.saturating_sub(self.columns(&chain) + 1));
            if used + GAP <= latest {
                last.pad(CHAIN_COLUMN.min(latest).saturating_sub(used).max(GAP));
                last.append(&chain);
            } else {
                lines.extend(self.hanging(
                    &Doc::plain(&" ".repeat(CHAIN_COLUMN.min(latest).max(self.columns(&lead) + 2))),
                    &chain,
                ));
            }
        }
        self.lines(&lines)
    }
}
