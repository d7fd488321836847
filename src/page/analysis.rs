//! What the page's editors ask while someone types: highlights, mistakes and completions.

use std::rc::Rc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::files::Folder;
use super::markup::class_of;
use crate::base::{Diagnostic, Severity, Source};
use crate::explain::highlight;
use crate::language::{Files, Language};
use crate::session::Session;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Field {
    Prompt,
    Program,
    Rules,
}

/// Turns offsets in bytes into JavaScript's, which count units of UTF-16.
pub struct Offsets {
    /// For each character outside ASCII: where it ends, and how far the two counts differ from there on.
    gaps: Vec<(usize, usize)>,
}

impl Offsets {
    pub fn of(text: &str) -> Offsets {
        let mut gaps = Vec::new();
        let mut gap = 0;
        for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
            gap += c.len_utf8() - c.len_utf16();
            gaps.push((at + c.len_utf8(), gap));
        }
        Offsets { gaps }
    }

    pub fn utf16(&self, byte: usize) -> usize {
        let passed = &self.gaps[..self.gaps.partition_point(|&(end, _)| end <= byte)];
        byte - passed.last().map_or(0, |&(_, gap)| gap)
    }
}

/// A mistake that lies in another file, or in no place, is put at the start of this one.
fn problem(diagnostic: &Diagnostic, source: &Rc<Source>, offsets: &Offsets) -> Value {
    let mut labels = diagnostic.labels.iter();
    let place = labels.find(|label| Rc::ptr_eq(&label.source, source));
    let range = place.map_or(0..0, |label| source.written_range(label.range.clone()));
    let mut lines = vec![diagnostic.title()];
    lines.extend(diagnostic.notes());
    lines.extend(diagnostic.help_text());
    let severity = match diagnostic.severity {
        Severity::Warning => "warning",
        _ => "error",
    };
    json!({
        "from": offsets.utf16(range.start),
        "to": offsets.utf16(range.end),
        "severity": severity,
        "message": lines.join("\n"),
    })
}

pub fn analyse(session: &Session, field: Field, source: &Rc<Source>, files: &dyn Files) -> Value {
    let text = source.written();
    let grammar = &session.engine().grammar;
    let (highlights, problems) = match field {
        Field::Prompt => (session.completer().highlight(text), vec![]),
        _ if text.trim().is_empty() => (vec![], vec![]),
        Field::Program => (
            highlight::program(grammar, text, 0),
            session.problems(source),
        ),
        Field::Rules => match Language::from_source(source.clone(), &source.name, files) {
            Ok(language) => (
                highlight::rule_file(&language.grammar, text),
                language.warnings(),
            ),
            Err(first) => {
                let all = [vec![first.clone()], first.others.clone()].concat();
                (highlight::rule_file(grammar, text), all)
            }
        },
    };
    let offsets = Offsets::of(text);
    let spans: Vec<Value> = highlights
        .into_iter()
        .map(|(range, role)| {
            json!([
                offsets.utf16(range.start),
                offsets.utf16(range.end),
                class_of(role)
            ])
        })
        .collect();
    let problems: Vec<Value> = problems
        .iter()
        .map(|diagnostic| problem(diagnostic, source, &offsets))
        .collect();
    json!({ "spans": spans, "problems": problems })
}

pub fn complete(session: &Session, before: &str, folder: &Folder) -> Value {
    let completer = session.completer();
    let found = completer.complete(before, &|typed| folder.completions(typed));
    json!({ "start": Offsets::of(before).utf16(found.start), "candidates": found.candidates })
}
