//! Replies and documents as terminal text, JSON, LaTeX, HTML and DOT. Nothing here computes a result.

pub mod csv;
mod dot;
pub mod html;
pub mod json;
pub mod latex;
mod latex_text;
pub mod marks;
mod paint;
pub mod proof;
pub mod reading;
mod report;
mod step;
mod store;
mod terminal;
mod tree;

use std::path::Path;

pub use paint::{Palette, Screen};

use crate::base::{Diagnostic, Limit, UsageError, limits};
use crate::document::{Document, Paper, Subject};
use crate::explain::sheet::Sheet;
use crate::explain::store::{Extent, StoreView};
use crate::explain::summary;
use crate::explain::trace::{Ending, Trace};
use crate::explain::tree::Tree;
use crate::grammar::{Glossary, Style};
use crate::proofs::coq;
use crate::session::Reply;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Text,
    Json,
    Latex,
    Html,
    Dot,
    Csv,
    Coq,
}

/// For a page or a picture, on which a term of any length cannot be read.
pub const PAGE: Style = Style {
    budget: 1200,
    ..Style::WHOLE
};
const DRAWN: Extent = Extent {
    cells: 2000,
    elements: 200,
};

impl Format {
    pub const ALL: [Format; 7] = [
        Format::Text,
        Format::Json,
        Format::Latex,
        Format::Html,
        Format::Dot,
        Format::Csv,
        Format::Coq,
    ];
    pub fn of_path(path: &Path) -> Result<Format, Diagnostic> {
        match path
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_lowercase)
            .as_deref()
        {
            Some("tex") => Ok(Format::Latex),
            Some("html" | "htm") => Ok(Format::Html),
            Some("dot" | "gv") => Ok(Format::Dot),
            Some("json" | "jsonl") => Ok(Format::Json),
            Some("v") => Ok(Format::Coq),
            Some("txt") => Ok(Format::Text),
            _ => Err(UsageError::UnknownExtension {
                file: path.display().to_string(),
            }
            .into()),
        }
    }

    pub fn name(self) -> &'static str {
        ["text", "json", "latex", "html", "dot", "csv", "coq"][self as usize]
    }
}

/// Adds to a document that must stay within the limit on text.
fn append(text: &mut String, more: &str) -> Result<(), Limit> {
    text.push_str(more);
    if text.len() > limits::PRINTED_BYTES {
        Err(Limit::Printed(limits::PRINTED_BYTES))
    } else {
        limits::check_interrupt()
    }
}

/// Writes a trace as text or JSON, a line at a time.
pub fn trace_lines(
    trace: &Trace,
    format: Format,
    screen: &Screen,
    write: &mut dyn FnMut(&str) -> Result<(), Limit>,
) -> Result<Ending, Limit> {
    let engine = trace.engine();
    let end = trace.each(|stage| match format {
        Format::Json => write(&json::step(engine, stage.moment, screen.whole())),
        _ if screen.shows_marks() => write(&screen.step(&stage.marked_view())),
        _ => write(&screen.step(&stage.view())),
    })?;
    match (format, end.line()) {
        (_, None) => {}
        (Format::Json, _) => write(&json::ending(engine, &end.run, &end.status, screen.whole()))?,
        (_, Some(line)) => write(&screen.reply(&Reply::note(format!("// {line}"))))?,
    }
    Ok(end)
}

/// The document in the format that the path's extension names.
pub fn export(exported: &Document, path: &Path, ascii: bool) -> Result<String, Diagnostic> {
    let format = Format::of_path(path)?;
    if exported.paper == Paper::Cropped && format != Format::Latex {
        return Err(UsageError::CropNeedsLatexFile.into());
    }
    let screen = Screen {
        ascii,
        ..Screen::default()
    };
    let text = document(exported, format, &screen)?.ok_or_else(|| UsageError::CannotExport {
        what: exported.description().into(),
        format: format.name().to_owned(),
    })?;
    // Ctrl-C may have cut a term short.
    limits::check_interrupt()?;
    Ok(text)
}

/// `None` if the format cannot hold this kind of document.
pub fn document(
    document: &Document,
    format: Format,
    screen: &Screen,
) -> Result<Option<String>, Diagnostic> {
    let engine = &document.engine;
    let paper = document.paper;
    let glossary = document.glossary.as_ref().map(Glossary::afresh);
    let named = |style: Style| style.with_glossary(glossary.as_ref());
    let with_names = |trace: &Trace| trace.clone().with_glossary(glossary.clone());
    Ok(Some(match (&document.subject, format) {
        (Subject::Trace(trace), Format::Text | Format::Json) => {
            let mut text = String::new();
            trace_lines(&with_names(trace), format, screen, &mut |line| {
                append(&mut text, line)
            })?;
            text
        }
        (Subject::Trace(trace), Format::Latex) => {
            latex::page(&latex::trace(&with_names(trace), paper)?, paper)?
        }
        (Subject::Trace(trace), Format::Html) => html::trace(&with_names(trace))?,
        (Subject::Trace(trace), Format::Dot) => dot::trace(&with_names(trace))?,
        (Subject::Derivation(proof), Format::Text) => screen.reply(&Reply::Tree(
            proof.tree_within(engine, named(screen.style()), screen.size)?,
        )),
        (Subject::Derivation(proof), Format::Json) => {
            json::derivation(&[], &proof.tree(engine, screen.whole())?)
        }
        (Subject::Derivation(proof), Format::Latex) => {
            latex::page(&latex::derivation(&proof.tree(engine, named(PAGE))?), paper)?
        }
        (Subject::Derivation(proof), Format::Html) => {
            html::derivation_page(&engine.name, &proof.tree(engine, named(PAGE))?)
        }
        (Subject::Derivation(proof), Format::Dot) => {
            dot::derivation(&proof.tree(engine, named(PAGE))?)
        }
        (Subject::Rules(ids), Format::Text) => {
            screen.sheet(&Sheet::new(engine, ids, screen.style()))
        }
        (Subject::Rules(ids), Format::Json) => ids
            .iter()
            .map(|&id| json::rule(engine.rule(id), &Tree::of_rule(engine, id, screen.style())))
            .collect(),
        (Subject::Rules(ids), Format::Latex) => {
            latex::page(&latex::sheet(&Sheet::new(engine, ids, PAGE), paper), paper)?
        }
        (Subject::Rules(ids), Format::Html) => html::sheet(&Sheet::new(engine, ids, PAGE)),
        (Subject::Store(memory), Format::Text) => screen.reply(&Reply::Store(StoreView::new(
            engine,
            memory,
            Extent::WHOLE,
            named(screen.whole()),
        )?)),
        (Subject::Store(memory), Format::Html) => {
            html::store_page(&StoreView::new(engine, memory, DRAWN, named(PAGE))?)
        }
        (Subject::Store(memory), Format::Dot) => {
            dot::store(&StoreView::new(engine, memory, DRAWN, named(PAGE))?)
        }
        (Subject::Graph(graph), Format::Dot) => dot::graph(engine, graph)?,
        (Subject::Graph(graph), Format::Json) => json::graph(engine, graph, screen.whole()),
        (Subject::Graph(graph), Format::Text) => {
            let (headline, outcomes) = summary::graph(engine, graph, screen.style());
            screen.reply(&Reply::Line(headline)) + &screen.reply(&Reply::Table(outcomes))
        }
        (Subject::Proofs(proofs), Format::Text) => screen.proofs(&proofs.reports),
        (Subject::Proofs(proofs), Format::Json) => {
            let reports = proofs.reports.iter();
            reports
                .map(|report| proof::json(engine, report, screen.whole()))
                .collect()
        }
        (Subject::Proofs(proofs), Format::Latex) if paper == Paper::A4 => {
            latex::page(&proof::latex(engine, &proofs.reports), paper)?
        }
        (Subject::Proofs(proofs), Format::Html) => {
            html::page(&engine.name, &proof::html(engine, &proofs.reports))
        }
        (Subject::Proofs(proofs), Format::Coq) => coq::export(engine, &proofs.request)?,
        _ => return Ok(None),
    }))
}
