//! The text of a Word document: its paragraphs, lists, tables, symbols and equations (ECMA-376).

use std::io::{Read, Seek};

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::flow::Flow;
use super::markup::{MarkupElement, indentation, item_mark};
use super::{Obstacle, PICTURE};

struct WordDocument {
    numbering: MarkupElement,
    styles: MarkupElement,
    /// By list and level: how many items it has had.
    counts: FxHashMap<(String, usize), usize>,
}

pub fn text(archive: &mut Archive<impl Read + Seek>) -> Result<String, Obstacle> {
    let mut document = WordDocument {
        numbering: archive.xml("word/numbering.xml")?.unwrap_or_default(),
        styles: archive.xml("word/styles.xml")?.unwrap_or_default(),
        counts: FxHashMap::default(),
    };
    let body = archive.xml("word/document.xml")?.ok_or(Obstacle::Damaged)?;
    Ok(document.inside(&body).into_text())
}

fn value<'a>(element: &'a MarkupElement, path: &[&str]) -> Option<&'a str> {
    element.at(path)?.attribute("val")
}

/// Whether the run is struck out or hidden.
fn is_withdrawn(run: &MarkupElement) -> bool {
    let is_on = |name: &&str| {
        run.at(&["rPr", name])
            .is_some_and(|flag| !matches!(flag.attribute("val"), Some("0" | "false")))
    };
    ["strike", "dstrike", "vanish"].iter().any(is_on)
}

impl WordDocument {
    fn inside(&mut self, element: &MarkupElement) -> Flow {
        let mut flow = Flow::default();
        for child in element.elements() {
            self.add(child, &mut flow);
        }
        flow
    }

    fn part(&mut self, element: &MarkupElement, name: &str) -> Flow {
        element
            .at(&[name])
            .map(|part| self.inside(part))
            .unwrap_or_default()
    }

    fn add(&mut self, element: &MarkupElement, flow: &mut Flow) {
        match element.name.as_str() {
            "p" => self.paragraph(element, flow),
            "r" if is_withdrawn(element) => {}
            "t" => flow.text(&element.inner_text()),
            "tab" => flow.text("\t"),
            "br" | "cr" => flow.line_break(),
            "noBreakHyphen" => flow.text("-"),
            "sym" => {
                let code = element
                    .attribute("char")
                    .and_then(|code| u32::from_str_radix(code, 16).ok());
                flow.text(
                    &code
                        .and_then(|code| char::from_u32(code | 0xf000))
                        .unwrap_or('?')
                        .to_string(),
                );
            }
            "tr" => flow.row(element.all("tc").map(|cell| self.inside(cell)).collect()),
            "drawing" | "pict" | "object" => match element.descendant("txbxContent") {
                Some(content) => {
                    flow.end_line();
                    flow.append(self.inside(content));
                }
                // A line across the page is drawn too.
                None if element
                    .at(&["rect"])
                    .is_some_and(|line| line.attribute("hr").is_some()) => {}
                None => flow.text(&PICTURE.to_string()),
            },
            "altChunk" => flow.text(&PICTURE.to_string()),
            "del" | "moveFrom" | "Fallback" | "instrText" => {}
            name if name.ends_with("Pr") => {}
            _ => self.equation(element, flow),
        }
    }

    /// A property of a paragraph, which may come from its style.
    fn property<'a>(
        &'a self,
        paragraph: &'a MarkupElement,
        name: &str,
    ) -> Option<&'a MarkupElement> {
        paragraph.at(&["pPr", name]).or_else(|| {
            let style = value(paragraph, &["pPr", "pStyle"])?;
            self.styles
                .all("style")
                .find(|own| own.attribute("styleId") == Some(style))?
                .at(&["pPr", name])
        })
    }

    fn paragraph(&mut self, paragraph: &MarkupElement, flow: &mut Flow) {
        let item = self.property(paragraph, "numPr").and_then(|item| {
            let level = value(item, &["ilvl"])
                .and_then(|level| level.parse().ok())
                .unwrap_or(0);
            Some((
                value(item, &["numId"])
                    .filter(|list| *list != "0")?
                    .to_owned(),
                usize::min(level, 9),
            ))
        });
        let start = match item {
            Some((list, level)) => "    ".repeat(level) + &self.next_mark(list, level),
            None => {
                let twips = |names: &[&str]| -> Option<f64> {
                    names.iter().find_map(|name| {
                        self.property(paragraph, "ind")?
                            .attribute(name)?
                            .parse()
                            .ok()
                    })
                };
                let left =
                    twips(&["left", "start"]).unwrap_or(0.0) + twips(&["firstLine"]).unwrap_or(0.0);
                indentation(&format!("{}pt", left / 20.0))
            }
        };
        flow.text(&start);
        flow.append(self.inside(paragraph));
        flow.line_break();
        // Word turns a line of dashes into a border under the paragraph above it.
        if value(paragraph, &["pPr", "pBdr", "bottom"])
            .is_some_and(|border| !["nil", "none"].contains(&border))
        {
            flow.text(&format!("{}\n", "-".repeat(80)));
        }
    }

    fn next_mark(&mut self, list: String, level: usize) -> String {
        let instance = self
            .numbering
            .all("num")
            .find(|own| own.attribute("numId") == Some(&list));
        let is_level = |own: &&MarkupElement| own.attribute("ilvl") == Some(&level.to_string());
        let format = instance.and_then(|instance| {
            let id = value(instance, &["abstractNumId"]);
            self.numbering
                .all("abstractNum")
                .find(|own| own.attribute("abstractNumId") == id)?
                .all("lvl")
                .find(is_level)
        });
        let restart = instance.and_then(|instance| {
            value(
                instance.all("lvlOverride").find(is_level)?,
                &["startOverride"],
            )
        });
        let first: u16 = restart
            .or_else(|| value(format?, &["start"]))
            .and_then(|start| start.parse().ok())
            .unwrap_or(1);
        for deeper in level + 1..=9 {
            self.counts.remove(&(list.clone(), deeper));
        }
        let count = self.counts.entry((list, level)).or_default();
        *count += 1;
        // A further paragraph of an item is an item with an empty mark.
        if format
            .and_then(|format| value(format, &["lvlText"]))
            .is_some_and(|mark| mark.trim().is_empty())
        {
            return "   ".to_owned();
        }
        item_mark(
            format
                .and_then(|format| value(format, &["numFmt"]))
                .unwrap_or(""),
            usize::from(first) + *count - 1,
        )
    }

    fn equation(&mut self, element: &MarkupElement, flow: &mut Flow) {
        match element.name.as_str() {
            "f" => flow.bar(
                self.part(element, "num"),
                self.part(element, "den"),
                String::new(),
            ),
            "bar" if value(element, &["barPr", "pos"]) == Some("top") => {
                flow.bar(Flow::default(), self.part(element, "e"), String::new())
            }
            "d" => {
                flow.text(value(element, &["dPr", "begChr"]).unwrap_or("("));
                for (index, part) in element.all("e").enumerate() {
                    flow.text(if index == 0 {
                        ""
                    } else {
                        value(element, &["dPr", "sepChr"]).unwrap_or("|")
                    });
                    flow.append(self.inside(part));
                }
                flow.text(value(element, &["dPr", "endChr"]).unwrap_or(")"));
            }
            "sSub" | "sSup" | "sSubSup" | "limLow" | "limUpp" => {
                flow.append(self.part(element, "e"));
                for script in element
                    .elements()
                    .filter(|part| ["sub", "sup", "lim"].contains(&part.name.as_str()))
                {
                    flow.script(&self.inside(script));
                }
            }
            "groupChr" => {
                flow.text(value(element, &["groupChrPr", "chr"]).unwrap_or(""));
                flow.script(&self.part(element, "e"));
            }
            "eqArr" | "m" | "oMathPara" => {
                for row in element.elements().filter(|row| !row.name.ends_with("Pr")) {
                    flow.append(self.inside(row).without_marks_of_alignment());
                    flow.end_line();
                }
            }
            "e" => {
                flow.append(self.inside(element));
                flow.text(" ");
            }
            _ => flow.append(self.inside(element)),
        }
    }
}
