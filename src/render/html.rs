//! A trace as one page that needs no network.

use super::{PAGE, append};
use crate::base::Limit;
use crate::explain::trace::{StepView, Trace};
use crate::explain::tree::{Node, Tree};
use crate::grammar::{Doc, Role, Style};

const TEMPLATE: &str = include_str!("page.html");
/// The columns of a term at the page's type size.
const LINE: usize = 56;
const TREE_LINE: usize = 90;
/// A deeper derivation is an indented list: browsers flatten deep nesting, and nobody could read it.
const DEEPEST: usize = 12;
const IN_TREE: Style = Style { budget: 160, ..PAGE };

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn code(doc: &Doc) -> String {
    let pieces: Vec<_> = doc.pieces().collect();
    let runs = pieces.chunk_by(|a, b| a.2 == b.2).map(|run| {
        let piece = |&(text, role, _): &(&str, Role, _)| match role {
            Role::Keyword => format!("<b>{}</b>", escape(text)),
            Role::Meta => format!("<i>{}</i>", escape(text)),
            _ => escape(text),
        };
        let text: String = run.iter().map(piece).collect();
        match (run[0].2.redex, run[0].2.changed) {
            (true, true) => format!("<mark class=\"redex changed\">{text}</mark>"),
            (true, false) => format!("<mark class=\"redex\">{text}</mark>"),
            (false, true) => format!("<span class=\"changed\">{text}</span>"),
            (false, false) => text,
        }
    });
    runs.collect()
}

fn block(doc: &Doc, width: usize) -> String {
    doc.layout(width).iter().map(code).collect::<Vec<_>>().join("\n")
}

fn subtree(tree: &Tree, index: usize) -> String {
    let node = &tree.nodes[index];
    let Some(rule) = &node.rule else { return format!("<div>{}</div>", code(&node.text)) };
    let premises: String = node.premises.iter().map(|&premise| subtree(tree, premise)).collect();
    format!(
        "<div class=\"rule\"><div class=\"premises\">{premises}</div><div class=\"conclusion\"><span>{}</span></div><div class=\"name\">{}</div></div>",
        block(&node.text, TREE_LINE),
        escape(rule)
    )
}

fn derivation(tree: &Tree) -> String {
    let depths = tree.depths();
    let row = |(node, depth): (&Node, &usize)| {
        let name = escape(node.rule.as_deref().unwrap_or(""));
        format!(
            "<div>{}<span class=\"name\">{name}</span> {}</div>",
            " ".repeat((*depth).min(DEEPEST)),
            code(&node.text)
        )
    };
    let drawn = if depths.iter().any(|&depth| depth > DEEPEST) {
        tree.nodes.iter().zip(&depths).map(row).collect()
    } else {
        subtree(tree, 0)
    };
    let legend: String = tree.legend.iter().map(|line| format!("<div>{}</div>", code(line))).collect();
    format!("<div class=\"tree\">{drawn}</div><div class=\"legend\">{legend}</div>")
}

fn section(view: &StepView, proof: &str, ending: &str) -> String {
    let state = view.parts[1..]
        .iter()
        .map(|(name, part)| format!("<h2>{}</h2><pre>{}</pre>", escape(name), block(part, LINE / 2)));
    let chain = if view.rules.is_empty() {
        "the start".to_owned()
    } else {
        format!("by <span class=\"name\">{}</span>", escape(&view.rules.join(", ")))
    };
    format!(
        "<section hidden><div class=\"term\"><h2>step {}, {chain}</h2><pre>{}</pre>{ending}</div><div class=\"state\">{}</div><div class=\"why\">{proof}</div></section>\n",
        view.number,
        block(&view.parts[0].1, LINE),
        state.collect::<String>()
    )
}

pub fn page(trace: &Trace) -> Result<String, Limit> {
    let (engine, mut sections, mut proof) = (trace.engine(), String::new(), String::new());
    trace.each(|stage| {
        let (next_proof, ending) = match stage.sequel() {
            Ok(next) => (derivation(&next.tree(engine, IN_TREE)?), String::new()),
            Err(ending) => (String::new(), format!("<p class=\"ending\">{}</p>", escape(&ending))),
        };
        let view = stage.marked_view(Style { budget: 4000, ..PAGE });
        append(&mut sections, &section(&view, &std::mem::replace(&mut proof, next_proof), &ending))
    })?;
    // The template is cut before any text goes in, so that no text can pass for a placeholder.
    let (head, tail) = TEMPLATE.split_once("{steps}").unwrap_or_default();
    Ok([&head.replace("{language}", &escape(&engine.name)), &sections, tail].concat())
}
