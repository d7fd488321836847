//! The text of a page, or of the fragment that a course site's text box gives. Its formulas may be MathML, or LaTeX
//! between `\(` and `\)`.

use html5gum::{DefaultEmitter, Token, Tokenizer};

use super::flow::Flow;
use super::markup::{MOST_ELEMENTS, MarkupElement, indentation, item_mark, mathml};
use super::{DEEPEST_MARKUP, Obstacle, PICTURE, latex};

const EMPTY: [&str; 9] = [
    "br", "hr", "img", "meta", "link", "input", "col", "wbr", "embed",
];
/// One of these ends where the next of its name begins.
const SELF_ENDING: [&str; 5] = ["p", "li", "tr", "td", "th"];
const BLOCKS: [&str; 16] = [
    "p",
    "div",
    "pre",
    "blockquote",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "li",
    "dt",
    "dd",
    "section",
    "table",
    "caption",
];

fn parsed(html: &str) -> Result<MarkupElement, Obstacle> {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut open = vec![MarkupElement::default()];
    let close_to = |open: &mut Vec<MarkupElement>, depth: usize| {
        while open.len() > depth.max(1)
            && let Some(element) = open.pop()
            && let Some(parent) = open.last_mut()
        {
            parent.children.push(element);
        }
    };
    let string = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    for (count, Ok(token)) in Tokenizer::new_with_emitter(html, emitter).enumerate() {
        let depth = open.len();
        match token {
            _ if count > MOST_ELEMENTS as usize => return Err(Obstacle::TooLarge),
            _ if depth > DEEPEST_MARKUP => return Err(Obstacle::TooDeep),
            Token::StartTag(tag) => {
                let name = string(&tag.name);
                if SELF_ENDING.contains(&name.as_str()) && open[depth - 1].name == name {
                    close_to(&mut open, depth - 1);
                }
                let is_empty = tag.self_closing || EMPTY.contains(&name.as_str());
                let attributes = tag
                    .attributes
                    .iter()
                    .map(|(name, value)| (string(name), string(value)))
                    .collect();
                let depth = open.len();
                open.push(MarkupElement {
                    name,
                    attributes,
                    ..Default::default()
                });
                close_to(&mut open, depth + usize::from(!is_empty));
            }
            Token::EndTag(tag) => {
                let name = string(&tag.name);
                let own = open.iter().rposition(|element| element.name == name);
                close_to(&mut open, own.unwrap_or(depth));
            }
            Token::String(text) => open[depth - 1].children.push(MarkupElement {
                text: string(&text),
                ..Default::default()
            }),
            _ => {}
        }
    }
    close_to(&mut open, 1);
    Ok(open.swap_remove(0))
}

pub fn text(html: &str) -> Result<String, Obstacle> {
    let mut flow = Flow::default();
    add_children(
        &parsed(html)?,
        Margin {
            indent: "",
            keeps_spaces: false,
        },
        &mut flow,
    );
    latex::with_formulas_read(&flow.into_text())
}

#[derive(Clone, Copy)]
struct Margin<'a> {
    indent: &'a str,
    keeps_spaces: bool,
}

/// The value of a property in the element's `style`.
fn styled<'a>(element: &'a MarkupElement, property: &str) -> Option<&'a str> {
    let mut declarations = element
        .attribute("style")?
        .split(';')
        .filter_map(|declaration| declaration.split_once(':'));
    declarations
        .find(|(name, _)| name.trim() == property)
        .map(|(_, value)| value.trim())
}

fn add_text(text: &str, margin: Margin, flow: &mut Flow) {
    for c in text.chars() {
        match c {
            '\n' if margin.keeps_spaces => flow.line_break(),
            ' ' | '\n' | '\t' if !margin.keeps_spaces => flow.space(),
            _ => {
                if flow.is_at_line_start() {
                    flow.text(margin.indent);
                }
                flow.text(&c.to_string());
            }
        }
    }
}

fn add_children(element: &MarkupElement, margin: Margin, flow: &mut Flow) {
    for child in &element.children {
        add(child, margin, flow);
    }
}

fn add(element: &MarkupElement, margin: Margin, flow: &mut Flow) {
    match element.name.as_str() {
        "" => add_text(&element.text, margin, flow),
        "head" | "script" | "style" | "title" | "del" | "s" | "strike" => {}
        _ if styled(element, "text-decoration") == Some("line-through") => {}
        "br" => flow.line_break(),
        "hr" => {
            flow.end_line();
            flow.text(&format!("{}\n", "-".repeat(80)));
        }
        "img" | "svg" | "object" | "embed" | "iframe" | "video" => {
            // A course site draws a formula as a picture, and keeps its LaTeX as the description.
            let is_formula = element
                .attribute("class")
                .is_some_and(|class| class.contains("texrender") || class.contains("equation"));
            let formula = element
                .attribute("data-equation-content")
                .or(element.attribute("alt"))
                .filter(|_| is_formula);
            add_text(
                &formula.map_or(PICTURE.to_string(), |formula| format!("\\({formula}\\)")),
                margin,
                flow,
            );
        }
        "math" => flow.append(mathml(element)),
        "sub" | "sup" => flow.script(&Flow::of(&element.inner_text())),
        "tr" => {
            let cell = |cell: &MarkupElement| {
                let mut inside = Flow::default();
                add_children(cell, margin, &mut inside);
                inside
            };
            flow.row(element.elements().map(cell).collect());
        }
        "ol" | "ul" => {
            let first: u16 = element
                .attribute("start")
                .and_then(|start| start.parse().ok())
                .unwrap_or(1);
            let style = if element.name == "ol" {
                element.attribute("type").unwrap_or("1")
            } else {
                ""
            };
            let indent = format!("{}    ", margin.indent);
            let mut number = usize::from(first);
            for item in &element.children {
                if item.name == "li" {
                    flow.end_line();
                    flow.text(&(margin.indent.to_owned() + &item_mark(style, number)));
                    number += 1;
                }
                let mut inside = Flow::default();
                add(
                    item,
                    Margin {
                        indent: &indent,
                        ..margin
                    },
                    &mut inside,
                );
                flow.append(if item.name == "li" {
                    inside.without_indent()
                } else {
                    inside
                });
            }
        }
        name if BLOCKS.contains(&name) => {
            let own = ["padding-left", "margin-left"]
                .iter()
                .find_map(|property| styled(element, property));
            let indent = margin.indent.to_owned()
                + &own
                    .or(["blockquote", "dd"].contains(&name).then_some("40px"))
                    .map_or(String::new(), indentation);
            let keeps_spaces = margin.keeps_spaces
                || name == "pre"
                || styled(element, "white-space").is_some_and(|value| value.starts_with("pre"));
            flow.end_line();
            add_children(
                element,
                Margin {
                    indent: &indent,
                    keeps_spaces,
                },
                flow,
            );
            flow.end_line();
        }
        _ => add_children(element, margin, flow),
    }
}
