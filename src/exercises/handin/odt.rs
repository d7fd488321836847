//! The text of an OpenDocument file, as LibreOffice saves it. Each of its equations is MathML in a part of its own.

use std::io::{Read, Seek};

use super::archive::Archive;
use super::flow::Flow;
use super::markup::{MarkupElement, indentation, item_mark, mathml};
use super::{Obstacle, PICTURE};

struct OpenDocument<'a, R> {
    archive: &'a mut Archive<R>,
    /// The styles of paragraphs, of text and of lists.
    styles: Vec<&'a MarkupElement>,
    /// What the next paragraph begins with, since it is the first of an item.
    mark: Option<String>,
    /// The lists that are open, each with its style.
    lists: Vec<Option<&'a MarkupElement>>,
    /// The number of the last item of an outermost list, from which a later list may go on.
    last_number: usize,
}

pub fn text(archive: &mut Archive<impl Read + Seek>) -> Result<String, Obstacle> {
    let content = archive.xml("content.xml")?.ok_or(Obstacle::Damaged)?;
    let named = archive.xml("styles.xml")?.unwrap_or_default();
    let body = content.at(&["body", "text"]).ok_or(Obstacle::OtherFormat)?;
    let styles = content
        .all("automatic-styles")
        .chain(named.all("styles"))
        .flat_map(MarkupElement::elements);
    let mut document = OpenDocument {
        archive,
        styles: styles.collect(),
        mark: None,
        lists: vec![],
        last_number: 0,
    };
    Ok(document.inside(body, false)?.into_text())
}

impl<'a, R: Read + Seek> OpenDocument<'a, R> {
    fn style(&self, element: &MarkupElement) -> Option<&'a MarkupElement> {
        let name = element.attribute("style-name")?;
        self.styles
            .iter()
            .copied()
            .find(|style| style.attribute("name") == Some(name))
    }

    fn property(&self, element: &MarkupElement, group: &str, name: &str) -> Option<&'a str> {
        self.style(element)?
            .at(&[group])?
            .attribute(name)
            .filter(|value| *value != "none")
    }

    fn inside(&mut self, element: &MarkupElement, is_in_paragraph: bool) -> Result<Flow, Obstacle> {
        let mut flow = Flow::default();
        for child in &element.children {
            match child.name.as_str() {
                "" if is_in_paragraph => flow.text(&child.text.replace(['\n', '\t'], " ")),
                _ if self
                    .property(child, "text-properties", "text-line-through-style")
                    .is_some() => {}
                "p" | "h" => self.paragraph(child, &mut flow)?,
                "s" => flow.text(
                    &" ".repeat(
                        child
                            .attribute("c")
                            .and_then(|count| count.parse().ok())
                            .unwrap_or(1)
                            .min(500),
                    ),
                ),
                "tab" => flow.text("\t"),
                "line-break" => flow.line_break(),
                "list" => self.list(child, &mut flow)?,
                "table-row" => flow.row(
                    child
                        .all("table-cell")
                        .map(|cell| self.inside(cell, false))
                        .collect::<Result<_, _>>()?,
                ),
                "frame" => flow.append(self.frame(child)?),
                "line" | "path" | "polyline" | "connector" => flow.text(&PICTURE.to_string()),
                "annotation" | "tracked-changes" | "note-citation" => {}
                _ => flow.append(self.inside(child, is_in_paragraph)?),
            }
        }
        Ok(flow)
    }

    fn paragraph(&mut self, paragraph: &MarkupElement, flow: &mut Flow) -> Result<(), Obstacle> {
        let length = |name| {
            self.property(paragraph, "paragraph-properties", name)
                .map_or(String::new(), indentation)
        };
        let indent = match self.lists.len() {
            0 => length("margin-left") + &length("text-indent"),
            depth => "    ".repeat(depth - 1) + &self.mark.take().unwrap_or("   ".to_owned()),
        };
        flow.text(&indent);
        flow.append(self.inside(paragraph, true)?);
        flow.line_break();
        // A line of dashes is turned into a border under the paragraph above it.
        if self
            .property(paragraph, "paragraph-properties", "border-bottom")
            .is_some()
        {
            flow.text(&format!("{}\n", "-".repeat(80)));
        }
        Ok(())
    }

    fn list(&mut self, list: &MarkupElement, flow: &mut Flow) -> Result<(), Obstacle> {
        let style = self.style(list).or(self.lists.last().copied().flatten());
        self.lists.push(style);
        let depth = self.lists.len();
        let level = style.and_then(|style| {
            style
                .elements()
                .find(|level| level.attribute("level") == Some(&depth.to_string()))
        });
        let start_of = |element: &MarkupElement| {
            element
                .attribute("start-value")?
                .parse::<u16>()
                .ok()
                .map(usize::from)
        };
        let goes_on = depth == 1
            && (list.attribute("continue-numbering") == Some("true")
                || list.attribute("continue-list").is_some());
        let mut number = if goes_on {
            self.last_number + 1
        } else {
            level.and_then(start_of).unwrap_or(1)
        };
        let format = level.and_then(|level| level.attribute("num-format"));
        for item in list.elements() {
            number = start_of(item).unwrap_or(number);
            self.mark = (item.name == "list-item").then(|| item_mark(format.unwrap_or(""), number));
            flow.append(self.inside(item, false)?);
            if depth == 1 && format.is_some() {
                self.last_number = number;
            }
            number += 1;
        }
        self.lists.pop();
        Ok(())
    }

    fn frame(&mut self, frame: &MarkupElement) -> Result<Flow, Obstacle> {
        if let Some(content) = frame.at(&["text-box"]) {
            return self.inside(content, false);
        }
        let folder = frame
            .at(&["object"])
            .and_then(|object| object.attribute("href"));
        let part = folder.map(|folder| {
            self.archive.xml(&format!(
                "{}/content.xml",
                folder.trim_start_matches("./").trim_end_matches('/')
            ))
        });
        let part = part.transpose()?.flatten();
        let equation = part
            .as_ref()
            .filter(|part| part.name == "math")
            .or(frame.descendant("math"));
        Ok(equation.map_or_else(|| Flow::of(&PICTURE.to_string()), mathml))
    }
}
