//! The store as text: a cell to a row, and an array with the index under each element.

use super::Screen;
use crate::base::Note;
use crate::base::words::strings;
use crate::explain::store::{CellView, StoreView};
use crate::grammar::{Doc, Mark, Role};

const GAP: usize = 3;

/// The names of a cell, and whether it is in reach.
fn names(cell: &CellView) -> Doc {
    let names = strings(&cell.names);
    let unreachable = || Doc::new(Role::Bad, &Note::Unreachable.to_string());
    let is_shown_already = |name: &String| cell.location.as_str().starts_with(&format!("@{name} "));
    match (cell.reached, names.len()) {
        (true, _) if names.iter().all(is_shown_already) => Doc::default(),
        (true, count) => Doc::new(Role::Name, &Note::CellNames { names, count }.to_string()),
        (false, 0) => unreachable(),
        (false, _) => unreachable().with(Role::Name, &Note::FormerNames { names }.to_string()),
    }
}

/// `@0 : ref int`
pub(super) fn typed_location(cell: &CellView) -> Doc {
    cell.ty.iter().fold(cell.location.clone(), |line, ty| {
        line.with(Role::Symbol, " : ").then(ty)
    })
}

impl Screen {
    /// Rows of elements, each followed by a row of their indices.
    fn array_rows(&self, cell: &CellView, room: usize) -> Vec<Doc> {
        let mut rows = Vec::new();
        let mut values = Doc::plain("[");
        let mut indices = Doc::plain(" ");
        for (position, element) in cell.elements.iter().enumerate() {
            let (index, value) = match element {
                Some((index, value)) => (index.to_string(), value.clone()),
                None => (String::new(), Doc::new(Role::Folded, "…")),
            };
            let width = self.columns(&value).max(index.len());
            if position > 0 && self.columns(&values) + width + 2 > room {
                rows.push(std::mem::replace(&mut values, Doc::plain(" ")));
                rows.push(std::mem::replace(&mut indices, Doc::plain(" ")));
            }
            values.pad(width - self.columns(&value));
            values.append(&value);
            values.push(
                Role::Plain,
                if position + 1 == cell.elements.len() {
                    "]"
                } else {
                    ", "
                },
            );
            indices.push(Role::Meta, &format!("{index:>width$}  "));
        }
        rows.extend([values, indices]);
        rows
    }

    fn cell_rows(&self, cell: &CellView) -> Vec<Doc> {
        let lead = typed_location(cell).with(Role::Symbol, " ↦ ");
        // A file has each cell on one line, as a program would write it.
        let (Some(width), [_, ..]) = (self.width(), &cell.elements[..]) else {
            return self.hanging(&lead, &cell.content);
        };
        let mut rows = self.array_rows(cell, width.saturating_sub(self.columns(&lead) + 1).max(20));
        let margin = Doc::plain(&" ".repeat(self.columns(&lead)));
        for (index, row) in rows.iter_mut().enumerate() {
            *row = if index == 0 { &lead } else { &margin }.clone().then(row);
        }
        rows
    }

    pub(super) fn store(&self, view: &StoreView) -> String {
        if view.cells.is_empty() && view.omitted == 0 {
            return format!("{}\n", Note::EmptyStore);
        }
        let cells: Vec<Vec<Doc>> = view.cells.iter().map(|cell| self.cell_rows(cell)).collect();
        // A cell too wide for its share does not push the other remarks out.
        let widest = self.width().map_or(60, |width| width / 2);
        let widths = cells.iter().map(|rows| self.columns(&rows[0]));
        let column = widths.filter(|&width| width <= widest).max().unwrap_or(0);

        let mut text = String::new();
        for (cell, mut rows) in view.cells.iter().zip(cells) {
            let mut remark = names(cell);
            if let (Some(step), Some(_)) = (cell.changed_at, self.size) {
                remark.pad(if remark.as_str().is_empty() { 0 } else { GAP });
                remark.push(Role::Good, &Note::ChangedAt { step }.to_string());
            }
            let start = column.max(self.columns(&rows[0])) + GAP;
            if self
                .width()
                .is_none_or(|width| start + self.columns(&remark) < width)
            {
                let used = self.columns(&rows[0]);
                rows[0].pad(start - used);
                rows[0].append(&remark);
            } else if !remark.as_str().is_empty() {
                rows.extend(self.hanging(&Doc::plain("   "), &remark));
            }
            // Without colour a mark takes a row, which only an element of an array is worth.
            if self.palette == super::Palette::None && cell.elements.is_empty() {
                rows = rows
                    .into_iter()
                    .map(|row| row.with_marks(|_| Mark::default()))
                    .collect();
            }
            text += &self.lines(&rows);
        }
        if view.omitted > 0 {
            text += &self.line(&Doc::plain(
                &Note::MoreCells {
                    count: view.omitted,
                }
                .to_string(),
            ));
        }
        text
    }
}
