//! The text of a PDF, put back into lines and columns.
//!
//! A PDF has only glyphs at places. Those at one height make a line, and the room between two becomes spaces. A
//! rule that has one piece of text right under it is the bar of an inference, and becomes dashes.
//!
//! The crate that reads the glyphs panics on some files, so the program runs this in a process of its own.

use std::ops::Range;

use pdf_extract::{
    ColorSpace, Document, MediaBox, Object, OutputDev, OutputError, Path, PathOp, Transform,
};

use super::flow::Flow;
use super::{Obstacle, PICTURE};

/// The width of a column of the text, in points.
const COLUMN: f64 = 4.5;
/// TeX sets an accent as a glyph of its own, before its letter. Each is followed by its combining form.
const ACCENTS: &str = "´\u{301}˜\u{303}ˆ\u{302}¸\u{327}¨\u{308}";

struct Glyph {
    across: Range<f64>,
    /// The height of its baseline above the foot of the page.
    height: f64,
    size: f64,
    text: String,
}

#[derive(Default)]
struct PdfPage {
    glyphs: Vec<Glyph>,
    /// The horizontal rules, each with its height.
    rules: Vec<(Range<f64>, f64)>,
}

impl PdfPage {
    fn add_path(&mut self, transform: &Transform, path: &Path) {
        let corners = path.ops.iter().flat_map(|op| match *op {
            PathOp::MoveTo(x, y) | PathOp::LineTo(x, y) => vec![(x, y)],
            PathOp::Rect(x, y, width, height) => vec![(x, y), (x + width, y + height)],
            _ => vec![],
        });
        let placed: Vec<(f64, f64)> = corners
            .map(|(x, y)| {
                (
                    x * transform.m11 + y * transform.m21 + transform.m31,
                    x * transform.m12 + y * transform.m22 + transform.m32,
                )
            })
            .collect();
        let span = |of: fn(&(f64, f64)) -> f64| {
            placed.iter().map(of).fold(f64::MAX, f64::min)
                ..placed.iter().map(of).fold(f64::MIN, f64::max)
        };
        let (across, up) = (span(|corner| corner.0), span(|corner| corner.1));
        if across.end - across.start > 15.0 && up.end - up.start < 2.0 && self.rules.len() < 2000 {
            self.rules.push((across, up.start));
        }
    }
}

impl OutputDev for PdfPage {
    fn begin_page(
        &mut self,
        _: u32,
        _: &MediaBox,
        _: Option<(f64, f64, f64, f64)>,
    ) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_page(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn output_character(
        &mut self,
        place: &Transform,
        width: f64,
        _: f64,
        size: f64,
        text: &str,
    ) -> Result<(), OutputError> {
        let size = (size * place.m11.hypot(place.m12)).abs().max(1.0);
        // A glyph that cannot be named must not vanish from its line.
        let is_named = !text.is_empty() && !text.contains(char::is_control);
        if text != " " {
            let text = if is_named { text } else { "\u{fffd}" };
            self.glyphs.push(Glyph {
                across: place.m31..place.m31 + width * size,
                height: place.m32,
                size,
                text: text.to_owned(),
            });
        }
        Ok(())
    }

    fn begin_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_word(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn end_line(&mut self) -> Result<(), OutputError> {
        Ok(())
    }

    fn stroke(
        &mut self,
        transform: &Transform,
        _: &ColorSpace,
        _: &[f64],
        path: &Path,
    ) -> Result<(), OutputError> {
        self.add_path(transform, path);
        Ok(())
    }

    fn fill(
        &mut self,
        transform: &Transform,
        _: &ColorSpace,
        _: &[f64],
        path: &Path,
    ) -> Result<(), OutputError> {
        self.add_path(transform, path);
        Ok(())
    }
}

pub fn text(bytes: &[u8]) -> Result<String, Obstacle> {
    let mut document = Document::load_mem(bytes).map_err(|_| Obstacle::Damaged)?;
    if document.is_encrypted() {
        return Err(Obstacle::Locked);
    }
    // The reader of glyphs would take the bytes of a picture for drawing commands.
    let mut has_pictures = false;
    for object in document.objects.values_mut() {
        if let Object::Stream(stream) = object
            && stream
                .dict
                .get(b"Subtype")
                .and_then(Object::as_name)
                .is_ok_and(|kind| kind == b"Image")
        {
            stream.set_plain_content(vec![]);
            has_pictures = true;
        }
    }
    let mut flow = Flow::default();
    let mut has_text = false;
    let pages = document.get_pages();
    for &number in pages.keys() {
        let mut page = PdfPage::default();
        pdf_extract::output_doc_page(&document, &mut page, number)
            .map_err(|_| Obstacle::Damaged)?;
        has_text |= !page.glyphs.is_empty();
        // A page with no text has handwriting, if anything.
        let text = if page.glyphs.is_empty() {
            format!("{PICTURE}\n")
        } else {
            page.text(number)
        };
        flow.text(&text);
    }
    match (has_text, pages.is_empty()) {
        (true, _) if has_pictures => Ok(format!("{PICTURE}\n{}", flow.into_text())),
        (true, _) => Ok(flow.into_text()),
        (false, false) => Err(Obstacle::Scan),
        (false, true) => Err(Obstacle::Damaged),
    }
}

impl PdfPage {
    /// The rule as a glyph, if it is the bar of an inference and no underline or border.
    fn bar(&self, (across, height): &(Range<f64>, f64)) -> Option<Glyph> {
        let is_under = |glyph: &&Glyph| {
            (0.5..1.45).contains(&((height - glyph.height) / glyph.size))
                && glyph.across.end > across.start
                && glyph.across.start < across.end
        };
        let mut under: Vec<&Glyph> = self.glyphs.iter().filter(is_under).collect();
        under.sort_by(|a, b| a.across.start.total_cmp(&b.across.start));
        let (first, last) = (under.first()?, under.last()?);
        let is_one_piece = under
            .windows(2)
            .all(|pair| pair[1].across.start - pair[0].across.end < 1.3 * first.size);
        let is_centred = ((first.across.start - across.start) - (across.end - last.across.end))
            .abs()
            < first.size;
        let has_claim = under
            .iter()
            .any(|glyph| glyph.text.contains(['⊢', '⇓', '→', '⟶', ':', '`']));
        let is_underline = self.glyphs.iter().any(|glyph| {
            (0.0..0.16).contains(&((glyph.height - height) / glyph.size))
                && across.contains(&glyph.across.start)
                && glyph.size >= first.size
        });
        (is_one_piece && is_centred && has_claim && !is_underline).then(|| Glyph {
            text: "─".repeat((((across.end - across.start) / COLUMN) as usize).clamp(4, 400) - 1),
            across: across.clone(),
            height: height - 0.25 * first.size,
            size: first.size,
        })
    }

    fn text(mut self, number: u32) -> String {
        let bars: Vec<Glyph> = self
            .rules
            .iter()
            .filter_map(|rule| self.bar(rule))
            .collect();
        self.glyphs.extend(bars);
        let left = self
            .glyphs
            .iter()
            .map(|glyph| glyph.across.start)
            .fold(f64::MAX, f64::min);
        let mut lines = in_lines(self.glyphs);
        lines.pop_if(|last| {
            last.iter().map(|glyph| &*glyph.text).collect::<String>() == number.to_string()
        });
        let mut text = String::new();
        let mut above = None;
        for line in &lines {
            if above
                .replace(line[0].height)
                .is_some_and(|above| above - line[0].height > 2.1 * line[0].size)
            {
                text.push('\n');
            }
            text += &line_text(line, left);
            text.push('\n');
        }
        text
    }
}

/// The lines from the top, each from the left. A small glyph, such as an index, joins the line of its neighbour.
fn in_lines(mut glyphs: Vec<Glyph>) -> Vec<Vec<Glyph>> {
    glyphs.sort_by(|a, b| b.size.total_cmp(&a.size));
    let mut lines: Vec<Vec<Glyph>> = Vec::new();
    for glyph in glyphs {
        let distance = |line: &Vec<Glyph>| (line[0].height - glyph.height).abs() / line[0].size;
        let reach = |line: &Vec<Glyph>| {
            if glyph.size < 0.9 * line[0].size {
                0.65
            } else {
                0.3
            }
        };
        let near = lines.iter_mut().filter(|line| distance(line) < reach(line));
        match near.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            Some(line) => line.push(glyph),
            None => lines.push(vec![glyph]),
        }
    }
    lines.sort_by(|a, b| b[0].height.total_cmp(&a[0].height));
    for line in &mut lines {
        line.sort_by(|a, b| a.across.start.total_cmp(&b.across.start));
    }
    lines
}

fn line_text(line: &[Glyph], left: f64) -> String {
    let mut text = String::new();
    let mut end = f64::MIN;
    let mut accent = None;
    for glyph in line {
        let room = (glyph.across.start - end) / glyph.size;
        let column = (((glyph.across.start - left) / COLUMN) as usize).min(400);
        if text.is_empty() {
            text += &" ".repeat(column);
        } else if room > 0.9 {
            text += &" ".repeat(column.saturating_sub(text.chars().count()).max(3));
        } else if room > 0.14 {
            text.push(' ');
        }
        end = end.max(glyph.across.end);
        let mut accents = ACCENTS.chars();
        match accents
            .position(|c| glyph.text.starts_with(c))
            .and_then(|_| accents.next())
        {
            Some('\u{327}') if text.ends_with('c') => text.push('\u{327}'),
            Some(combining) => accent = Some(combining),
            None => text.extend(glyph.text.replace('ı', "i").chars().chain(accent.take())),
        }
    }
    // TeX draws these signs with two glyphs each.
    let pairs = [
        ("↦→", "↦"),
        ("↦−→", "↦"),
        ("7−→", "↦"),
        ("\u{338}→", "↛"),
        ("\u{338}−→", "↛"),
        ("\u{338}=", "≠"),
        ("=⇒", "⇒"),
    ];
    pairs
        .iter()
        .fold(text, |text, (drawn, sign)| text.replace(drawn, sign))
}
