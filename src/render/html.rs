//! Pages that need no network: a trace to click through, a derivation, a store and a rule sheet.

use super::step::shorten_marks;
use super::{PAGE, append};
use crate::base::messages::fixed;
use crate::base::{Limit, Note};
use crate::explain::listing::Listing;
use crate::explain::sheet::Sheet;
use crate::explain::store::{CellView, Extent, Memory, StoreView};
use crate::explain::trace::{Stage, Trace};
use crate::explain::tree::Tree;
use crate::explain::view::{self, StepView};
use crate::explain::{Size, why};
use crate::grammar::{Coverage, Doc, Gloss, Mark, Role, Style};

/// The room for a term at the page's type size, and for the derivation of a step.
const TERM: Size = Size {
    columns: 56,
    rows: 9,
};
const DERIVATION: Size = Size {
    columns: 88,
    rows: 24,
};
/// The most that is shown of a term that is unfolded.
const UNFOLDED: Style = Style {
    budget: 4000,
    ..PAGE
};
const STORE: Extent = Extent {
    cells: 8,
    elements: 24,
};
const STATE_COLUMNS: usize = 100;
/// A deeper derivation is an indented list: browsers flatten deep nesting, and nobody could read it.
const DEEPEST: usize = 12;
/// A longer file is left out of the page.
const MOST_SOURCE_BYTES: usize = 1 << 20;

/// One of the page's own words, from the catalogue.
fn word(name: &str) -> String {
    escape(&fixed("page", name))
}

fn navigation() -> String {
    let button = |id| format!("<button id=\"{id}\">{}</button>\n", word(id));
    format!(
        "<nav>\n{}<input id=\"slider\" type=\"range\" min=\"0\" value=\"0\" aria-label=\"{}\">\n<output id=\"position\"></output>\n\
         <button id=\"unfold\" data-other=\"{}\">{}</button>\n{}</nav>",
        ["first", "back", "next", "last"].map(button).concat(),
        word("step"),
        word("fold"),
        word("unfold"),
        button("theme")
    )
}

fn key() -> String {
    let [redex, changed, folded] = ["redex", "changed", "folded"].map(word);
    format!(
        "<footer><mark class=\"redex\">{redex}</mark> <span class=\"changed\">{changed}</span>\n<span class=\"fold\">…</span> {folded}</footer>"
    )
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(super) fn page(title: &str, body: &str) -> String {
    let locale = crate::base::Locale::current().tag();
    format!(
        "<!doctype html>\n<html lang=\"{locale}\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n",
        escape(title),
        concat!(include_str!("common.css"), include_str!("page.css"))
    )
}

fn piece(&(text, role, mark): &(&str, Role, Mark)) -> String {
    let text = match role {
        Role::Keyword => format!("<b>{}</b>", escape(text)),
        Role::Meta => format!("<i>{}</i>", escape(text)),
        Role::Abbreviation => format!("<span class=\"abbreviation\">{}</span>", escape(text)),
        Role::Rule => format!("<span class=\"name\">{}</span>", escape(text)),
        Role::Folded => format!("<span class=\"fold\">{}</span>", escape(text)),
        _ => escape(text),
    };
    if mark.changed {
        format!("<span class=\"changed\">{text}</span>")
    } else {
        text
    }
}

pub fn code(doc: &Doc) -> String {
    let pieces: Vec<_> = doc.pieces().collect();
    let runs = pieces.chunk_by(|a, b| a.2.redex == b.2.redex).map(|run| {
        let text: String = run.iter().map(piece).collect();
        if run[0].2.redex {
            format!("<mark class=\"redex\">{text}</mark>")
        } else {
            text
        }
    });
    runs.collect()
}

fn block(doc: &Doc, width: usize) -> String {
    let mut rows = doc.layout(width);
    shorten_marks(&mut rows);
    rows.iter().map(code).collect::<Vec<_>>().join("\n")
}

pub fn judgment(tree: &Tree, index: usize) -> String {
    let node = &tree.nodes[index];
    let text = block(&node.text, DERIVATION.columns);
    match &node.fault {
        Some(fault) => format!(
            "<span class=\"fault\">{text}  ✗ {}</span>",
            escape(&fault.to_string())
        ),
        None => text,
    }
}

fn subtree(tree: &Tree, index: usize) -> String {
    let node = &tree.nodes[index];
    let Some(rule) = &node.rule else {
        return format!("<div>{}</div>", judgment(tree, index));
    };
    let premises: String = node
        .premises
        .iter()
        .map(|&premise| subtree(tree, premise))
        .collect();
    format!(
        "<div class=\"rule\"><div class=\"premises\">{premises}</div><div class=\"conclusion\"><span>{}</span></div><div class=\"name\">{}</div></div>",
        judgment(tree, index),
        escape(rule)
    )
}

fn derivation(tree: &Tree) -> String {
    let depths = tree.depths();
    let row = |(index, depth): (usize, &usize)| {
        let name = escape(tree.nodes[index].rule.as_deref().unwrap_or(""));
        let indent = "  ".repeat((*depth).min(4 * DEEPEST));
        format!(
            "<div>{indent}<span class=\"name\">{name}</span> {}</div>",
            judgment(tree, index)
        )
    };
    let is_deep = depths.iter().any(|&depth| depth > DEEPEST);
    let drawn = if is_deep {
        depths.iter().enumerate().map(row).collect()
    } else {
        subtree(tree, 0)
    };
    format!(
        "<div class=\"tree\">{drawn}{}</div>{}",
        tower(tree),
        legend(tree)
    )
}

/// The congruences that are left out below the root, if there are any.
pub fn tower(tree: &Tree) -> String {
    if tree.folded_rules.is_empty() {
        return String::new();
    }
    let chain = code(&view::chain(&tree.folded_rules, DERIVATION.columns / 2));
    format!(
        "<div class=\"tower\">⋮ <span class=\"quiet\">{}</span> {chain}</div>",
        word("tower")
    )
}

pub fn legend(tree: &Tree) -> String {
    let lines: String = tree
        .legend
        .iter()
        .map(|line| format!("<div>{}</div>", code(line)))
        .collect();
    format!("<div class=\"legend\">{lines}</div>")
}

fn cell_row(cell: &CellView) -> String {
    let element = |element: &Option<(usize, Doc)>| match element {
        Some((index, value)) => format!("<span>{}<small>{index}</small></span>", code(value)),
        None => "<span>…</span>".to_owned(),
    };
    let content = if cell.elements.is_empty() {
        code(&cell.content)
    } else {
        format!(
            "<div class=\"array\">{}</div>",
            cell.elements.iter().map(element).collect::<String>()
        )
    };
    let names: Vec<String> = cell.names.iter().map(|name| escape(&name.text())).collect();
    format!(
        "<tr{}><td><b>{}</b></td><td>{}</td><td>{}</td><td>{content}</td></tr>",
        if cell.reached {
            ""
        } else {
            " class=\"unreachable\" title=\"unreachable\""
        },
        names.join(", "),
        code(&cell.location),
        cell.ty.as_ref().map(code).unwrap_or_default()
    )
}

fn store_table(view: &StoreView) -> String {
    if view.cells.is_empty() {
        return format!("<pre class=\"quiet\">{}</pre>", word("empty"));
    }
    let name = if view.cells.iter().any(|cell| !cell.names.is_empty()) {
        word("name")
    } else {
        String::new()
    };
    let ty = if view.cells.iter().any(|cell| cell.ty.is_some()) {
        word("type")
    } else {
        String::new()
    };
    let headings = [name, word("cell"), ty, word("holds")]
        .map(|heading| format!("<th>{heading}</th>"))
        .concat();
    let mut rows: String = view.cells.iter().map(cell_row).collect();
    if view.omitted > 0 {
        rows += &format!(
            "<tr class=\"quiet\"><td colspan=\"4\">{}</td></tr>",
            Note::AndMore {
                count: view.omitted
            }
        );
    }
    format!(
        "<table class=\"store\"><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table>"
    )
}

/// The term folded to its room, and after it the same unfolded if that is more.
pub fn term(step: &StepView, room: Size) -> String {
    let printer = step.printer(UNFOLDED);
    let whole = step.part(&printer, 0);
    match step.term_within(&printer, room) {
        Some(folded) if folded.is_folded() => format!(
            "<pre class=\"folded\">{}</pre><pre class=\"whole\">{}</pre>",
            block(&folded, room.columns),
            block(&whole, room.columns)
        ),
        _ => format!("<pre>{}</pre>", block(&whole, room.columns)),
    }
}

/// The names of the functions in a step. A click on one shows what it stands for.
pub fn abbreviations(step: &StepView, columns: usize) -> String {
    let printer = step.printer(UNFOLDED);
    let mut legend = printer.legend(&step.parts(&printer), Coverage::EveryName);
    legend.retain(|gloss| !gloss.is_of_cell());
    glosses(&legend, columns)
}

fn glosses(legend: &[Gloss], columns: usize) -> String {
    if legend.is_empty() {
        return String::new();
    }
    let entry = |gloss: &Gloss| {
        format!(
            "<details><summary>{}</summary><pre>{}</pre></details>",
            code(&gloss.name_doc()),
            block(&gloss.meaning, columns)
        )
    };
    let entries: String = legend.iter().map(entry).collect();
    format!(
        "<div class=\"glossary\"><span>{}</span>{entries}</div>",
        word("abbreviations")
    )
}

pub fn titled_store(name: &str, view: &StoreView) -> String {
    format!("<h2>{}</h2>{}", escape(name), store_table(view))
}

/// The parts of the state other than the store.
pub fn buffers(step: &StepView) -> String {
    let engine = &step.engine;
    let printer = step.printer(PAGE);
    let buffer = |part: usize| {
        let name = escape(engine.part_name(part));
        let content = code(&step.fitted_part(&printer, part, STATE_COLUMNS));
        format!("<div class=\"buffer\"><span>{name}</span><pre>{content}</pre></div>")
    };
    let parts = 1..step.configuration.0.len();
    parts
        .filter(|&part| engine.semantics.store != Some(part))
        .map(buffer)
        .collect()
}

fn state(stage: &Stage, step: &StepView) -> Result<String, Limit> {
    let engine = &step.engine;
    let Some(part) = engine.semantics.store else {
        return Ok(buffers(step));
    };
    let after = &step.configuration.0[part];
    let arrival = stage.moment.arrival.as_ref();
    let memory = Memory {
        last_change: arrival
            .map(|(before, _)| (step.number, before.0[part].clone(), after.clone())),
        ..Memory::of(&step.configuration)
    };
    let view = StoreView::new(engine, &memory, STORE, step.named(PAGE))?;
    Ok(titled_store(engine.part_name(part), &view) + &buffers(step))
}

fn section(stage: &Stage) -> Result<String, Limit> {
    let step = stage.marked_view();
    let chain = step.justification(DERIVATION.columns);
    let chain = chain.as_ref().map_or_else(|| word("start"), code);
    let ending = stage
        .ending()
        .map(|ending| format!("<p class=\"ending\">{}</p>", escape(&ending)));
    let source = step
        .source_line
        .as_ref()
        .filter(|line| line.text.as_str().len() <= UNFOLDED.budget);
    let source = source.map(|line| {
        format!(
            "<template data-line=\"{}\">{}</template>",
            line.number,
            code(&line.text)
        )
    });
    let why = match stage.derivation()? {
        Some(found) => derivation(&why::fitted(
            &step.engine,
            &found,
            DERIVATION,
            step.named(PAGE),
        )?),
        None => String::new(),
    };
    Ok(format!(
        "<section hidden data-step=\"{number}\"><div class=\"term\"><h2>{label} {number}, {chain}</h2>{}{}{}</div>\
         <div class=\"state\">{}</div><div class=\"why\">{why}</div>{}</section>\n",
        term(&step, TERM),
        abbreviations(&step, TERM.columns),
        ending.unwrap_or_default(),
        state(stage, &step)?,
        source.unwrap_or_default(),
        number = step.number,
        label = word("step"),
    ))
}

fn source(listing: &Listing) -> String {
    let lines: String = listing
        .source
        .written()
        .lines()
        .map(|line| format!("<li>{}</li>", escape(line)))
        .collect();
    let name = listing
        .source
        .name
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or_default();
    format!(
        "<div id=\"source\"><h2>{}</h2><ol>{lines}</ol></div>",
        escape(name)
    )
}

pub fn trace(trace: &Trace) -> Result<String, Limit> {
    let mut sections = String::new();
    trace.each(|stage| append(&mut sections, &section(&stage)?))?;
    let listing = trace
        .listing
        .as_deref()
        .filter(|listing| listing.source.text.len() <= MOST_SOURCE_BYTES);
    let body = format!(
        "{}\n<main aria-live=\"polite\">\n{sections}{}</main>\n{}\n<script>\n{}</script>",
        navigation(),
        listing.map(source).unwrap_or_default(),
        key(),
        include_str!("trace.js")
    );
    Ok(page(
        &Note::TraceIn {
            language: trace.engine().name.clone(),
        }
        .to_string(),
        &body,
    ))
}

pub fn derivation_page(language: &str, tree: &Tree) -> String {
    let title = Note::DerivationIn {
        language: language.to_owned(),
    }
    .to_string();
    page(
        &title,
        &format!(
            "<h1>{}</h1><div class=\"wide\">{}</div>",
            escape(&title),
            derivation(tree)
        ),
    )
}

pub fn store_page(view: &StoreView) -> String {
    page(
        &fixed("page", "store"),
        &format!(
            "<h1>{}</h1>{}{}",
            word("store"),
            store_table(view),
            glosses(&view.legend, TERM.columns)
        ),
    )
}

pub fn sheet(sheet: &Sheet) -> String {
    let body = format!("<h1>{}</h1>{}", escape(&sheet.title), rules(sheet));
    page(&sheet.title, &body)
}

/// The grammar and the rules of a sheet.
pub fn rules(sheet: &Sheet) -> String {
    let row = |row: &Vec<Doc>| {
        format!(
            "<tr>{}</tr>",
            row.iter()
                .map(|cell| format!("<td>{}</td>", code(cell)))
                .collect::<String>()
        )
    };
    let grammar: String = sheet.grammar.iter().map(row).collect();
    let mut body = format!("<table class=\"grammar\">{grammar}</table>");
    for group in &sheet.groups {
        let rules: String = group
            .rules
            .iter()
            .map(|rule| format!("<div class=\"wide\">{}</div>", derivation(rule)))
            .collect();
        let heading = escape(group.heading.as_deref().unwrap_or(""));
        body += &format!("<h2>{heading}</h2><div class=\"rules\">{rules}</div>");
    }
    body
}
