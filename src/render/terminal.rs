//! Replies as the text of a terminal, a file or a pipe.

use super::Screen;
use crate::explain::summary::Table;
use crate::grammar::Doc;
use crate::session::Reply;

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
            Reply::WholeStep(step) => self.whole_step(step),
            Reply::Legend(legend) => self.glosses(&Doc::plain("  "), legend),
            Reply::Store(store) => {
                self.store(store) + &self.glosses(&Doc::default(), &store.legend)
            }
            Reply::Tree(tree) => self.tree(tree),
            Reply::Rules(sheet) => self.sheet(sheet),
            Reply::Proofs(_, reports) => self.proofs(reports),
            Reply::Report(diagnostic) | Reply::Explanation(diagnostic) => self.report(diagnostic),
            Reply::Progress(..) | Reply::Reached(_) | Reply::Ascii(_) => String::new(),
        }
    }

    pub(super) fn table(&self, table: &Table) -> String {
        // A cell too wide for its share does not push the other rows out.
        let widest = self.width().map_or(60, |width| width / 2);
        let column = |index: usize| {
            table
                .iter()
                .filter_map(|row| row.get(index))
                .map(|cell| self.columns(cell))
                .filter(|&width| width <= widest)
                .max()
        };
        let widths: Vec<usize> = (0..table.first().map_or(0, Vec::len))
            .map(|index| column(index).unwrap_or(0))
            .collect();
        let row = |row: &Vec<Doc>| {
            let Some((last, leading)) = row.split_last() else {
                return String::new();
            };
            let mut lead = Doc::default();
            for (cell, width) in leading.iter().zip(&widths) {
                lead.append(cell);
                lead.pad(width.saturating_sub(self.columns(cell)) + GAP);
            }
            if self.width().is_some() && self.columns(&lead) > widest + GAP + 4 {
                return self.lines(&self.hanging(&Doc::default(), &lead.then(last)));
            }
            self.lines(&self.hanging(&lead, last))
        };
        table.iter().map(row).collect()
    }
}
