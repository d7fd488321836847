//! Diagnostics, with their source drawn by ariadne.

use std::ops::Range;
use std::rc::Rc;

use ariadne::{CharSet, Color, Config, IndexType, Report, ReportKind};

use super::paint::is_unsafe;
use super::{Palette, Screen};
use crate::base::diagnostic::Label;
use crate::base::{Diagnostic, Note, Severity, Source};
use crate::grammar::{Doc, Role};

/// A label over more lines than this marks only its first.
const MOST_LINES: usize = 4;
/// The width to which a line is clipped when there is no display to measure.
const UNMEASURED: usize = 120;
const MARGIN: usize = 10;

/// The lines of a source that labels touch, cleaned and clipped; the others are left empty, to keep the numbers.
/// ariadne panics on a span that is
/// reversed or off a character, prints a long line whole, and echoes escape bytes.
struct Excerpt {
    text: String,
    /// Where each label lies in `text`.
    ranges: Vec<Range<usize>>,
}

fn line_around(text: &str, offset: usize) -> Range<usize> {
    text[..offset].rfind('\n').map_or(0, |at| at + 1)
        ..text[offset..]
            .find('\n')
            .map_or(text.len(), |at| offset + at)
}

/// The parts of `line` to show: all of it, or what lies near the `points` in it.
fn windows(text: &str, line: &Range<usize>, points: &[usize], room: usize) -> Vec<Range<usize>> {
    let near = |radius: usize| {
        let mut windows: Vec<Range<usize>> = Vec::new();
        for &point in points
            .iter()
            .filter(|point| (line.start..=line.end).contains(point))
        {
            let start = text.floor_char_boundary(point.saturating_sub(radius).max(line.start));
            let end = text.ceil_char_boundary((point + radius).min(line.end));
            match windows.last_mut() {
                Some(last) if start <= last.end + 3 => last.end = end,
                _ => windows.push(start..end),
            }
        }
        if windows.is_empty() {
            windows.push(line.start..text.floor_char_boundary((line.start + radius).min(line.end)));
        }
        windows
    };
    let fits = |windows: &Vec<Range<usize>>| {
        windows
            .iter()
            .map(|window| text[window.clone()].chars().count() + 2)
            .sum::<usize>()
            <= room + 2
    };
    [room * 4, room, room / 2, room / 3, room / 4, room / 6]
        .into_iter()
        .map(near)
        .find(fits)
        .unwrap_or_else(|| near(6))
}

impl Excerpt {
    fn new(source: &Source, labels: &[&Label], room: usize, dots: &str) -> Excerpt {
        let text = source.written();
        let within = |label: &&Label| {
            let Range { start, end } = source.written_range(label.range.clone());
            start..if text[start..end].matches('\n').nth(MOST_LINES - 1).is_some() {
                line_around(text, start).end
            } else {
                end
            }
        };
        let wanted: Vec<Range<usize>> = labels.iter().map(within).collect();
        let mut points: Vec<usize> = wanted
            .iter()
            .flat_map(|range| [range.start, range.end])
            .collect();
        points.sort_unstable();
        let first = line_around(text, points[0]).start;
        let mut shown = "\n".repeat(text[..first].matches('\n').count());
        let mut moved = Vec::new();
        let mut start = first;
        for line_text in text[first..line_around(text, points[points.len() - 1]).end].split('\n') {
            let line = start..start + line_text.len();
            start = line.end + 1;
            let touched = wanted
                .iter()
                .any(|range| range.start <= line.end && line.start <= range.end);
            let mut last_end = if touched { line.start } else { line.end };
            for window in if touched {
                windows(text, &line, &points, room)
            } else {
                vec![]
            } {
                shown.push_str(if window.start > last_end { dots } else { "" });
                for (at, c) in text[window.clone()]
                    .char_indices()
                    .chain([(window.len(), ' ')])
                {
                    moved.extend(
                        points
                            .contains(&(window.start + at))
                            .then_some((window.start + at, shown.len())),
                    );
                    shown.extend((at < window.len()).then_some(if c.is_whitespace() {
                        ' '
                    } else if is_unsafe(c) {
                        '?'
                    } else {
                        c
                    }));
                }
                last_end = window.end;
            }
            // The space gives a label at the end of the line something to point at.
            shown.extend([if last_end < line.end { dots } else { "" }, " \n"]);
        }
        let place = |offset| {
            moved
                .iter()
                .find(|(old, _)| *old == offset)
                .map_or(0, |(_, new)| *new)
        };
        let ranges = wanted
            .iter()
            .map(|range| {
                place(range.start)
                    ..place(range.end).max(shown.ceil_char_boundary(place(range.start) + 1))
            })
            .collect();
        Excerpt {
            text: shown,
            ranges,
        }
    }
}

impl Screen {
    /// The labels of one source. That of the `fault` itself is red.
    fn snippet(&self, labels: &[&Label], fault: &Label) -> String {
        let source = &labels[0].source;
        let room = self
            .width()
            .unwrap_or(UNMEASURED)
            .saturating_sub(MARGIN)
            .max(24);
        let excerpt = Excerpt::new(source, labels, room, &self.clean("…", Role::Quiet));
        // ariadne draws its margins in colours that only the full palette has.
        let characters = if self.ascii {
            CharSet::Ascii
        } else {
            CharSet::Unicode
        };
        let config = Config::new()
            .with_index_type(IndexType::Byte)
            .with_color(self.palette == Palette::Full)
            .with_char_set(characters);
        let mut report =
            Report::build(ReportKind::Error, excerpt.ranges[0].clone()).with_config(config);
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.sort_by_key(|&index| excerpt.ranges[index].start);
        for index in order {
            let color = Color::Fixed(if std::ptr::eq(labels[index], fault) {
                160
            } else {
                31
            });
            let label = ariadne::Label::new(excerpt.ranges[index].clone())
                .with_message(self.clean(&labels[index].text(), Role::Plain));
            report.add_label(label.with_color(color));
        }
        let mut bytes = Vec::new();
        let _ = report
            .finish()
            .write(ariadne::Source::from(&excerpt.text), &mut bytes);
        // Its pale grey for unmarked source cannot be read on a light background.
        let drawn = String::from_utf8_lossy(&bytes).replace("\x1b[38;5;249m", "");
        // Its title line is dropped, and its place, which counts columns of the excerpt, is put right.
        let (line, column) = source.position(labels[0].range.start);
        let place = format!("{}:{line}:{column}", self.clean(&source.name, Role::Name));
        let with_place = |row: &str| match row.split_once("<unknown>") {
            Some((before, after)) => format!(
                "{before}{place}{}\n",
                after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit())
            ),
            None => format!("{}\n", row.trim_end()),
        };
        drawn
            .lines()
            .skip(1)
            .enumerate()
            .map(|(index, row)| {
                if index == 0 {
                    with_place(row)
                } else {
                    format!("{}\n", row.trim_end())
                }
            })
            .collect()
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> String {
        let (heading, role) = match diagnostic.severity {
            Severity::Error(_) => (Note::Error, Role::Bad),
            Severity::Warning => (Note::WarningHeading, Role::Rule),
            Severity::Stuck => (Note::StuckHeading, Role::Bad),
            Severity::Exception => (Note::Exception, Role::Bad),
            Severity::Limit => (Note::LimitHeading, Role::Rule),
            Severity::No => (Note::No, Role::Bad),
            Severity::Wrong => (Note::Wrong, Role::Bad),
            Severity::Unreadable => (Note::NotRead, Role::Rule),
            Severity::Unsure => (Note::Unsure, Role::Rule),
        };
        let paragraph = |lead: Doc, text: &str| {
            self.lines(&self.hanging(&lead, &Doc::prose(&self.clean(text, Role::Plain))))
        };
        let mut text = paragraph(
            Doc::new(role, &heading.to_string()).with(Role::Plain, ": "),
            &diagnostic.title(),
        );
        let labels: Vec<&Label> = diagnostic.labels.iter().collect();
        for group in labels.chunk_by(|a, b| Rc::ptr_eq(&a.source, &b.source)) {
            text += &self.snippet(group, labels[0]);
        }
        for note in diagnostic.notes() {
            text += &paragraph(Doc::plain("  - "), &note);
        }
        if let Some(help) = diagnostic.help_text() {
            text += &paragraph(
                Doc::new(Role::Good, &format!("  {}", Note::Help)).with(Role::Plain, ": "),
                &help,
            );
        }
        for other in &diagnostic.others {
            text += &format!("\n{}", self.report(other));
        }
        text
    }
}
