//! Graphviz pictures of derivations, stores, traces and graphs.

use std::fmt::Write;

use super::{PAGE, append};
use crate::base::words::clipped;
use crate::base::{Limit, Note};
use crate::engine::Graph;
use crate::engine::{Engine, Status};
use crate::explain::store::StoreView;
use crate::explain::trace::Trace;
use crate::explain::tree::Tree;
use crate::grammar::{Coverage, Doc, Gloss};

const LINE: usize = 70;

fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(super::paint::is_unsafe, " ")
}

/// A quoted label, each of whose lines is set to the left.
fn label<'a>(docs: impl IntoIterator<Item = &'a Doc>) -> String {
    let lines = docs.into_iter().flat_map(|doc| doc.cut_to(LINE));
    format!(
        "\"{}\"",
        lines
            .map(|line| escape(line.as_str()) + "\\l")
            .collect::<String>()
    )
}

fn digraph(direction: &str, body: &str) -> String {
    let font = "fontname=\"DejaVu Sans Mono\"";
    format!(
        "digraph {{\n  rankdir={direction};\n  node [shape=box, {font}];\n  edge [{font}, fontsize=11];\n{body}}}\n"
    )
}

fn edge(from: usize, to: usize, rules: &str) -> String {
    format!(
        "  n{from} -> n{to} [label=\" {}\"];\n",
        escape(&clipped(rules))
    )
}

/// A node that says what names stand for, if there are any.
fn note(node: &str, legend: &[Gloss]) -> String {
    if legend.is_empty() {
        return String::new();
    }
    let lines: Vec<Doc> = legend.iter().map(Gloss::doc).collect();
    format!("  {node} [shape=note, label={}];\n", label(&lines))
}

pub fn derivation(tree: &Tree) -> String {
    let mut body = String::new();
    for (index, node) in tree.nodes.iter().enumerate() {
        let name = node.rule.as_deref().map(Doc::plain);
        let fault = node
            .fault
            .as_ref()
            .map(|fault| Doc::plain(&format!("✗ {fault}")));
        let shape = if node.rule.is_some() {
            ""
        } else {
            ", shape=plaintext"
        };
        let color = if node.fault.is_some() {
            ", color=red, fontcolor=red"
        } else {
            ""
        };
        let _ = writeln!(
            body,
            "  n{index} [label={}{shape}{color}];",
            label(name.iter().chain([&node.text]).chain(&fault))
        );
        for premise in node.premises.iter() {
            body += &format!("  n{index} -> n{premise} [dir=back];\n");
        }
    }
    for (index, lines) in tree.legend.chunks(8).enumerate() {
        body += &format!("  legend{index} [shape=note, label={}];\n", label(lines))
    }
    digraph("BT", &format!("  ordering=out;\n{body}"))
}

pub fn store(view: &StoreView) -> String {
    let mut body = String::new();
    for (index, cell) in view.cells.iter().enumerate() {
        let typed = super::store::typed_location(cell);
        let style = if cell.reached {
            ""
        } else {
            ", style=dashed, color=gray40, fontcolor=gray40"
        };
        let _ = writeln!(
            body,
            "  n{index} [label={}{style}];",
            label([&typed, &cell.content])
        );
        for other in cell.points_at.iter() {
            body += &format!("  n{index} -> n{other};\n");
        }
        for (at, name) in cell.names.iter().enumerate() {
            let _ = writeln!(
                body,
                "  name{index}_{at} [shape=plaintext, label={}];\n  name{index}_{at} -> n{index}{};",
                label([&Doc::plain(&clipped(&name.text()))]),
                if cell.reached {
                    ""
                } else {
                    " [style=dashed, color=gray40]"
                }
            );
        }
    }
    if view.omitted > 0 {
        let _ = writeln!(
            body,
            "  more [shape=plaintext, label=\"{}\"];",
            Note::AndMore {
                count: view.omitted
            }
        );
    }
    digraph("LR", &(body + &note("legend", &view.legend)))
}

pub fn trace(trace: &Trace) -> Result<String, Limit> {
    let mut body = String::new();
    let mut previous = None;
    trace.each(|stage| {
        let view = stage.view();
        let number = stage.moment.number as usize;
        let label_of_edge = match view.leapt {
            Some(steps) => format!("* {}", Note::InSteps { steps }),
            None => view.rules.join(", "),
        };
        let before = previous.replace(number);
        let arrival = before.map_or(String::new(), |before| edge(before, number, &label_of_edge));
        let printer = view.printer(PAGE);
        let configuration = view.whole(PAGE);
        let legend = printer.legend([&configuration], Coverage::NewNames);
        printer.set_explained(&legend);
        let node = format!(
            "  n{number} [label={}];\n{arrival}",
            label([&configuration])
        );
        append(
            &mut body,
            &(node + &note(&format!("legend{number}"), &legend)),
        )
    })?;
    Ok(digraph("TB", &body))
}

pub fn graph(engine: &Engine, graph: &Graph) -> Result<String, Limit> {
    let printer = engine.printer(PAGE);
    let mut body = String::new();
    for (index, configuration) in graph.configurations.iter().enumerate() {
        let style = match graph
            .finals
            .binary_search_by_key(&index, |(node, _)| *node)
            .map(|at| &graph.finals[at].1)
        {
            Ok(Status::Value(_)) => ", peripheries=2",
            Ok(_) => ", color=red",
            Err(_) => "",
        };
        append(
            &mut body,
            &format!(
                "  n{index} [label={}{style}];\n",
                label([&engine.configuration_doc(&printer, configuration)])
            ),
        )?;
    }
    for step in graph.edges.iter() {
        body += &edge(
            step.from,
            step.to,
            &engine.rule_names(&step.rules).join(", "),
        );
    }
    Ok(digraph("TB", &body))
}
