//! The tree of an XML or HTML document, and the MathML that either may hold.

use super::flow::Flow;
use super::{DEEPEST_MARKUP, Obstacle};

/// A document of a real class has a small fraction of this.
pub const MOST_ELEMENTS: u32 = 2_000_000;

#[derive(Default)]
pub struct MarkupElement {
    /// With no prefix. It is empty for a piece of text.
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<MarkupElement>,
    pub text: String,
}

/// The XML parser calls itself for each level, so the depth is counted before it runs.
fn is_too_deep(xml: &str) -> bool {
    let mut depth = 0usize;
    xml.split('<').skip(1).any(|rest| {
        let mut quote = None;
        let mut is_end = |&c: &char| {
            quote = match quote {
                None if c == '"' || c == '\'' => Some(c),
                Some(open) if open == c => None,
                same => same,
            };
            c == '>' && quote.is_none()
        };
        let is_empty = rest
            .char_indices()
            .find(|(_, c)| is_end(c))
            .is_some_and(|(at, _)| rest[..at].ends_with('/'));
        match rest.chars().next() {
            Some('/') => depth = depth.saturating_sub(1),
            Some('?' | '!') => {}
            _ => depth += usize::from(!is_empty),
        }
        depth > DEEPEST_MARKUP
    })
}

impl MarkupElement {
    pub fn from_xml(xml: &str) -> Result<MarkupElement, Obstacle> {
        // An end tag in a comment would hide a level from the count. No word processor writes one.
        let has_hidden_tags = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")]
            .iter()
            .any(|(open, close)| {
                xml.split(open).skip(1).any(|rest| {
                    rest.split(close)
                        .next()
                        .is_some_and(|inside| inside.contains('<'))
                })
            });
        if is_too_deep(xml) || has_hidden_tags {
            return Err(Obstacle::TooDeep);
        }
        let options = roxmltree::ParsingOptions {
            nodes_limit: MOST_ELEMENTS,
            allow_dtd: !xml.contains("<!ENTITY"),
            ..Default::default()
        };
        match roxmltree::Document::parse_with_options(xml.trim_start_matches('\u{feff}'), options) {
            Ok(document) => Ok(MarkupElement::of_node(document.root_element())),
            Err(roxmltree::Error::NodesLimitReached) => Err(Obstacle::TooLarge),
            Err(_) => Err(Obstacle::Damaged),
        }
    }

    fn of_node(node: roxmltree::Node) -> MarkupElement {
        let attributes = node
            .attributes()
            .map(|attribute| (attribute.name().to_owned(), attribute.value().to_owned()));
        let children = node
            .children()
            .filter(|child| child.is_element() || child.is_text());
        MarkupElement {
            name: node.tag_name().name().to_owned(),
            attributes: attributes.collect(),
            children: children.map(MarkupElement::of_node).collect(),
            text: node
                .text()
                .filter(|_| node.is_text())
                .unwrap_or("")
                .to_owned(),
        }
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.as_str())
    }

    pub fn elements(&self) -> impl Iterator<Item = &MarkupElement> {
        self.children.iter().filter(|child| !child.name.is_empty())
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a MarkupElement> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first element at the end of a path of names.
    pub fn at(&self, path: &[&str]) -> Option<&MarkupElement> {
        path.iter().try_fold(self, |element, name| {
            element.children.iter().find(|child| child.name == *name)
        })
    }

    /// The first element of this name, however deep it lies.
    pub fn descendant(&self, name: &str) -> Option<&MarkupElement> {
        self.elements().find_map(|child| {
            if child.name == name {
                Some(child)
            } else {
                child.descendant(name)
            }
        })
    }

    pub fn inner_text(&self) -> String {
        self.text.clone()
            + &self
                .children
                .iter()
                .map(MarkupElement::inner_text)
                .collect::<String>()
    }
}

/// The mark of the item with this number, counted from one, in a list that is numbered in this style.
pub fn item_mark(style: &str, number: usize) -> String {
    match style {
        "1" | "decimal" | "decimalZero" => format!("{number}. "),
        "a" | "A" | "lowerLetter" | "upperLetter" if (1..=26).contains(&number) => {
            format!("{}) ", char::from(b'a' + number as u8 - 1))
        }
        _ => "• ".to_owned(),
    }
}

/// As many spaces as are about as wide as a length such as `1.25cm`.
pub fn indentation(length: &str) -> String {
    let unit = length
        .trim()
        .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let number: f64 = length.trim().trim_end_matches(unit).parse().unwrap_or(0.0);
    let points = match unit {
        "in" => 72.0,
        "cm" => 28.3,
        "mm" => 2.83,
        "em" | "rem" => 12.0,
        "px" => 0.75,
        _ => 1.0,
    };
    " ".repeat((number * points / 6.0).min(200.0) as usize)
}

pub fn mathml(element: &MarkupElement) -> Flow {
    let mut flow = Flow::default();
    let mut parts = element.elements().map(mathml);
    match element.name.as_str() {
        "annotation" | "annotation-xml" | "mphantom" => {}
        "mi" | "mn" | "mo" | "mtext" | "ms" => {
            let text = element.inner_text();
            // LibreOffice has an element for each word, and no element for the room between two.
            let is_word = text.chars().filter(|c| c.is_alphabetic()).count() > 1
                && text.chars().all(char::is_alphabetic);
            flow.text(&if is_word && element.name == "mi" {
                format!(" {text} ")
            } else {
                text.replace('\n', " ")
            });
        }
        "mspace" => {
            let is_wide = element
                .attribute("width")
                .is_some_and(|width| indentation(width).len() >= 2);
            if is_wide { flow.gap() } else { flow.text(" ") }
        }
        "mfrac" => flow.bar(
            parts.next().unwrap_or_default(),
            parts.next().unwrap_or_default(),
            String::new(),
        ),
        "msub" | "msup" | "msubsup" | "munder" | "mover" | "munderover" => {
            flow = parts.next().unwrap_or_default();
            parts.for_each(|script| flow.script(&script));
        }
        "mfenced" => {
            flow.text(element.attribute("open").unwrap_or("("));
            flow.text(
                &parts
                    .map(|part| part.on_one_line())
                    .collect::<Vec<_>>()
                    .join(", "),
            );
            flow.text(element.attribute("close").unwrap_or(")"));
        }
        name => {
            for part in parts {
                flow.append(part);
                match name {
                    "mtable" => flow.end_line(),
                    "mtr" => flow.gap(),
                    _ => {}
                }
            }
        }
    }
    flow
}
