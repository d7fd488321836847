//! A step as text: whole for a file, and folded to its share of the rows for a display.

use std::cell::LazyCell;

use super::Screen;
use crate::base::Note;
use crate::explain::Size;
use crate::explain::listing::SourceLine;
use crate::explain::view::{Choice, StepView};
use crate::grammar::doc::Break;
use crate::grammar::{Coverage, Doc, Fold, Gloss, Mark, Printer, Role, Style};

/// The chain starts in this column when the configuration leaves room, so that chains line up.
const CHAIN_COLUMN: usize = 48;
const GAP: usize = 3;
/// The columns for a part of the state that the step has nothing to do with, once the state is too wide.
const IDLE_COLUMNS: usize = 16;
/// A mark that runs over more rows than this is drawn on its first only, or it would drown the others.
const LONGEST_MARK: usize = 2;

/// What a step gives up, in this order, when folding alone does not make it fit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Density {
    Roomy,
    /// The source line has no marks under it.
    Compact,
    /// The names of cells are left out too, and the parts of a machine share their rows.
    Cramped,
}

/// Ten rows of 24, so that the step before stays on the screen.
fn rows_for_step(size: Size) -> usize {
    (size.rows * 10 / 24).max(6)
}

impl Screen {
    /// The step's number and arrow.
    fn lead(&self, step: &StepView) -> Doc {
        let arrow = self.clean("⟶", Role::Symbol);
        let arrow = match step.leapt {
            Some(_) => format!("{arrow}*"),
            None if step.rules.is_empty() => " ".repeat(arrow.chars().count()),
            None => arrow.into_owned(),
        };
        Doc::plain(&format!("{:>5} {arrow} ", step.number))
    }

    /// The columns that are left after the lead.
    fn room(&self, step: &StepView, size: Size) -> usize {
        size.columns
            .saturating_sub(self.columns(&self.lead(step)) + 1)
            .max(20)
    }

    /// A line of a written trace, for a file or a pipe. All else about the step is in comments under it.
    fn written_step(&self, step: &StepView) -> String {
        let configuration = step.whole(self.whole());
        let mut line = self.lead(step).then(&configuration);
        let gap = CHAIN_COLUMN.saturating_sub(self.columns(&line)).max(GAP);
        if let Some(steps) = step.leapt {
            line.pad(gap);
            line.push(Role::Quiet, &format!("// {}", Note::InSteps { steps }));
        } else if !step.rules.is_empty() {
            line.pad(gap);
            line.push(Role::Quiet, &format!("{} ", Note::By));
            line.push(Role::Rule, &step.rules.join(", "));
        }
        let margin = Doc::plain("        ");
        let mut lines = vec![line];

        let printer = step.printer(self.whole());
        let legend = printer.legend([&configuration], Coverage::NewNames);
        printer.set_explained(&legend);
        let label = margin
            .clone()
            .with(Role::Quiet, &format!("// {} ", Note::Where));
        lines.extend(legend.iter().map(|gloss| label.clone().then(&gloss.doc())));

        if let Some(source) = &step.source_line {
            let line = source.number.to_string();
            let comment = format!(
                "// {}: {}",
                Note::Line { line },
                source.text.as_str().trim()
            );
            lines.push(margin.clone().with(Role::Name, &comment));
        }
        if let Some(Choice { taken, possible }) = step.choice {
            lines.push(margin.with(
                Role::Plain,
                &Note::ChoiceTaken { taken, possible }.to_string(),
            ));
        }
        self.lines(&lines)
    }

    /// With nothing folded, and with the meaning of every name.
    pub(super) fn whole_step(&self, step: &StepView) -> String {
        let Some(size) = self.size else {
            return self.written_step(step);
        };
        let printer = step.printer(self.whole());
        let parts = step.parts(&printer);
        let legend = printer.legend(&parts, Coverage::EveryName);
        printer.set_explained(&legend);
        self.lines(&self.rows(step, &parts, size, Density::Roomy))
            + &self.glosses(&self.margin(step), &legend)
            + &self.source_text(step, size, Density::Roomy)
    }

    /// With as much of the term as fits.
    pub(super) fn step(&self, step: &StepView) -> String {
        let Some(size) = self.size else {
            return self.written_step(step);
        };
        let room = self.room(step, size);
        let most = rows_for_step(size);
        let printer = step.printer(Style {
            budget: 4 * room * most,
            ..self.whole()
        });
        let roomy = Fold::loose().chain(Fold::tight().filter(|fold| fold.context >= 3));
        let attempts: [(Density, Vec<Fold>); 3] = [
            (Density::Roomy, roomy.collect()),
            (
                Density::Compact,
                Fold::tight().filter(|fold| fold.context >= 1).collect(),
            ),
            (Density::Cramped, Fold::tight().collect()),
        ];
        // A short term that is deeply indented is better packed into fewer rows than folded.
        let short = step
            .folded_term(&printer, Fold::NOTHING)
            .filter(|term| 2 * term.width() <= room * most);
        let whole = short.into_iter().flat_map(|term| {
            [
                (Density::Roomy, term.clone()),
                (Density::Roomy, term.clone().filled()),
                (Density::Compact, term.wrapped()),
            ]
        });
        let printer = &printer;
        let folded = attempts.into_iter().flat_map(|(density, folds)| {
            let terms = folds
                .into_iter()
                .filter_map(|fold| step.folded_term(printer, fold));
            terms.map(move |term| (density, term))
        });
        let states = [Density::Roomy, Density::Compact, Density::Cramped]
            .map(|density| LazyCell::new(move || state(step, printer, room, density)));
        let mut text = String::new();
        for (density, term) in whole.chain(folded) {
            let parts: Vec<Doc> = std::iter::once(term)
                .chain(states[density as usize].iter().cloned())
                .collect();
            let rows = self.lines(&self.rows(step, &parts, size, density));
            let source = self.source_text(step, size, density);
            if let Some(spare) = most.checked_sub(rows.lines().count() + source.lines().count()) {
                return rows + &self.new_names(step, printer, &parts, spare) + &source;
            }
            text = rows + &source;
        }
        text
    }

    /// What the names that are seen for the first time stand for. If that is too long, where to find it.
    fn new_names(&self, step: &StepView, printer: &Printer, parts: &[Doc], rows: usize) -> String {
        let margin = self.margin(step);
        let legend = printer.legend(parts, Coverage::NewFunctions);
        let Some(first) = legend.first() else {
            return String::new();
        };
        let pointer = Note::ConfigWritesOut {
            name: first.name.to_string(),
        };
        let pointer = self.hanging(&margin, &Doc::new(Role::Quiet, &pointer.to_string()));
        let texts = [self.glosses(&margin, &legend), self.lines(&pointer)];
        let Some(text) = texts.into_iter().find(|text| text.lines().count() <= rows) else {
            return String::new();
        };
        printer.set_explained(&legend);
        text
    }

    /// `where double = fn n => 2 * n`, and each further name under the first.
    pub(super) fn glosses(&self, margin: &Doc, legend: &[Gloss]) -> String {
        let mut lead = margin
            .clone()
            .with(Role::Quiet, &format!("{} ", Note::Where));
        let mut text = String::new();
        // A cell takes only a few columns, so they all share one entry.
        let (cells, functions): (Vec<&Gloss>, Vec<&Gloss>) =
            legend.iter().partition(|gloss| gloss.is_of_cell());
        let mut entries: Vec<Doc> = functions.into_iter().map(Gloss::doc).collect();
        let join = |mut all: Doc, cell: Doc| {
            all.push(Role::Plain, ",");
            all.space(Break::AsNeeded, Mark::default());
            all.then(&cell)
        };
        entries.extend(cells.into_iter().map(Gloss::doc).reduce(join));
        for entry in entries {
            text += &self.lines(&self.hanging(&lead, &entry));
            lead = Doc::plain(&" ".repeat(self.columns(&lead)));
        }
        text
    }

    fn margin(&self, step: &StepView) -> Doc {
        Doc::plain(&" ".repeat(self.columns(&self.lead(step))))
    }

    fn rows(&self, step: &StepView, parts: &[Doc], size: Size, density: Density) -> Vec<Doc> {
        let lead = self.lead(step);
        let room = self.room(step, size);
        let margin = self.margin(step);
        let mut rows = if step.engine.is_machine() && density < Density::Cramped {
            machine_rows(step, parts, room)
        } else {
            step.engine
                .join_parts(&step.engine.printer(self.whole()), parts)
                .cut_to(room)
        };
        shorten_marks(&mut rows);
        for (index, row) in rows.iter_mut().enumerate() {
            *row = if index == 0 { &lead } else { &margin }.clone().then(row);
        }

        let label = Doc::new(Role::Quiet, &format!("{} ", Note::Where));
        let names = step.names_of_cells(
            parts,
            room.saturating_sub(label.width() + self.columns(&Doc::plain("…"))),
        );
        if !names.as_str().is_empty() && density < Density::Cramped {
            self.add_remark(&mut rows, &label.then(&names), margin.width() + 1, &margin);
        }
        if let Some(chain) = step.justification(room) {
            let chain = clipped(&chain, room, self);
            // Each row of a machine is complete, so the chain may follow any that leaves it room.
            let has_room =
                |row: &Doc| self.columns(row) + GAP + self.columns(&chain) < size.columns;
            let may_go_beside = step.engine.is_machine() && density < Density::Cramped;
            let beside = if may_go_beside {
                rows.iter().rposition(has_room)
            } else {
                None
            };
            let below = beside.map_or(vec![], |row| rows.split_off(row + 1));
            self.add_remark(&mut rows, &chain, CHAIN_COLUMN, &margin);
            rows.extend(below);
        }
        if let Some(Choice { taken, possible }) = step.choice {
            let note = match density {
                Density::Roomy => Note::ChoiceTaken { taken, possible },
                _ => Note::ChoiceTakenBriefly { taken, possible },
            };
            rows.extend(self.hanging(&margin, &Doc::plain(&note.to_string())));
        }
        rows
    }

    /// The row under all the others, if the program came from a file.
    fn source_text(&self, step: &StepView, size: Size, density: Density) -> String {
        let Some(line) = &step.source_line else {
            return String::new();
        };
        let row = self.source_row(line, size);
        if self.palette == super::Palette::None && density > Density::Roomy {
            // Without colour, its marks would cost a row.
            return self.line(&row.with_marks(|_| Mark::default()));
        }
        self.line(&row)
    }

    /// Puts a remark at the end of the last row, or on a row of its own; from `column` on if there is room.
    fn add_remark(&self, rows: &mut Vec<Doc>, remark: &Doc, column: usize, margin: &Doc) {
        let latest = self
            .width()
            .unwrap_or(usize::MAX)
            .saturating_sub(self.columns(remark) + 1);
        let used = rows.last().map_or(0, |last| self.columns(last));
        let (mut row, gap) = match rows.pop_if(|_| used + GAP <= latest) {
            Some(last) => (last, GAP),
            None => (margin.clone(), 0),
        };
        row.pad(
            column
                .min(latest)
                .saturating_sub(self.columns(&row))
                .max(gap),
        );
        rows.push(row.then(remark));
    }

    /// The line of the file, cut to what lies near the redex.
    fn source_row(&self, line: &SourceLine, size: Size) -> Doc {
        let lead = Doc::new(
            Role::Quiet,
            &format!(
                "{:>7} │ ",
                Note::Line {
                    line: line.number.to_string()
                }
                .to_string()
            ),
        );
        let room = size.columns.saturating_sub(self.columns(&lead) + 1).max(20);
        let mut text = Doc::default();
        let mut rest = line.text.pieces().peekable();
        let before = rest
            .next_if(|(_, _, mark)| !mark.redex)
            .map_or("", |(text, ..)| text.trim_start());
        let kept: Vec<usize> = before
            .char_indices()
            .rev()
            .take(room / 2)
            .map(|(at, _)| at)
            .collect();
        match kept.last() {
            Some(&start) if start > 0 && line.text.as_str().trim_start().chars().count() > room => {
                text = text
                    .with(Role::Folded, "…")
                    .with(Role::Name, &before[start..]);
            }
            _ => text.push(Role::Name, before),
        }
        for (piece, role, mark) in rest {
            text.push_marked(role, mark, piece);
        }
        lead.then(&clipped(&text, room, self))
    }
}

/// The start of the text, in at most so many columns.
fn clipped(doc: &Doc, columns: usize, screen: &Screen) -> Doc {
    if screen.columns(doc) <= columns {
        return doc.clone();
    }
    let mut start = Doc::default();
    let mut left = columns.saturating_sub(screen.columns(&Doc::plain("…")));
    for (text, role, mark) in doc.pieces() {
        for c in text.chars() {
            let Some(fewer) =
                left.checked_sub(screen.columns(&Doc::new(role, c.encode_utf8(&mut [0; 4]))))
            else {
                return start.with(Role::Folded, "…");
            };
            left = fewer;
            start.push_marked(role, mark, c.encode_utf8(&mut [0; 4]));
        }
    }
    start
}

/// The parts after the term. They are whole if together they fit one row, and otherwise folded to about that.
fn state(step: &StepView, printer: &Printer, room: usize, density: Density) -> Vec<Doc> {
    let parts = 1..step.configuration.0.len();
    if step.engine.is_machine() && density < Density::Cramped {
        let room = room.saturating_sub(widest_name(step) + 2);
        return parts
            .map(|part| step.fitted_part(printer, part, room))
            .collect();
    }
    let commas = 2 * parts.len();
    let mut docs: Vec<Doc> = parts
        .clone()
        .map(|part| step.fitted_part(printer, part, room))
        .collect();
    let width = |docs: &[Doc]| docs.iter().map(Doc::width).sum::<usize>() + commas;
    if width(&docs) <= room && !docs.iter().any(Doc::is_folded) {
        return docs;
    }
    for part in parts.clone().filter(|&part| !step.touches(part)) {
        docs[part - 1] = step.fitted_part(printer, part, IDLE_COLUMNS);
    }
    // The store is the first part, and is fitted last, so that it has all the room that is left.
    for part in parts.rev().filter(|&part| step.touches(part)) {
        let others = width(&docs) - docs[part - 1].width();
        docs[part - 1] =
            step.fitted_part(printer, part, room.saturating_sub(others).max(IDLE_COLUMNS));
    }
    docs
}

fn widest_name(step: &StepView) -> usize {
    (0..step.configuration.0.len())
        .map(|part| step.engine.part_name(part).chars().count())
        .max()
        .unwrap_or(0)
}

/// Each part after its name.
fn machine_rows(step: &StepView, parts: &[Doc], room: usize) -> Vec<Doc> {
    let widest = widest_name(step);
    let mut rows = Vec::new();
    for (part, doc) in parts.iter().enumerate() {
        for (index, row) in doc
            .cut_to(room.saturating_sub(widest + 2).max(12))
            .iter()
            .enumerate()
        {
            let name = if index == 0 {
                step.engine.part_name(part)
            } else {
                ""
            };
            rows.push(Doc::new(Role::Quiet, &format!("{name:widest$}  ")).then(row));
        }
    }
    rows
}

/// Takes a long mark off all its rows but the first.
pub(super) fn shorten_marks(rows: &mut [Doc]) {
    let is_long = |has: fn(Mark) -> bool| {
        let runs_on = |row: &&Doc| row.pieces().last().is_some_and(|(.., mark)| has(mark));
        rows.iter().filter(runs_on).count() >= LONGEST_MARK
    };
    let long = Mark {
        redex: is_long(|mark| mark.redex),
        changed: is_long(|mark| mark.changed),
    };
    // The marks that have run on from the row above.
    let mut running = Mark::default();
    for row in rows {
        let mut shortened = Doc::default();
        let mut last = Mark::default();
        for (text, role, mark) in row.pieces() {
            // A redex inside a new term interrupts that term's mark, and does not end it.
            if !text.trim().is_empty() {
                running.redex &= mark.redex;
                running.changed &= mark.changed || mark.redex;
                last = Mark {
                    redex: mark.redex,
                    changed: mark.changed || (mark.redex && (last.changed || running.changed)),
                };
            }
            let kept = Mark {
                redex: mark.redex && !running.redex,
                changed: mark.changed && !running.changed,
            };
            shortened.push_marked(role, kept, text);
        }
        running = Mark {
            redex: long.redex && last.redex,
            changed: long.changed && last.changed,
        };
        *row = shortened;
    }
}
