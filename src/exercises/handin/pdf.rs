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
        (is_one_piece && is_centred && has_claim).then(|| Glyph {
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
        let mut rows: Vec<Vec<PdfCell>> = Vec::new();
        let mut above = None;
        for line in lines {
            let (height, size) = (line[0].height, line[0].size);
            if above
                .replace(height)
                .is_some_and(|above| above - height > 2.1 * size)
            {
                rows.push(vec![]);
            }
            let cells = in_cells(with_arrows_joined(line));
            match rows.last_mut().filter(|row| continues_row(row, &cells)) {
                Some(row) => {
                    for cell in cells {
                        if let Some(own) = row.iter_mut().find(|own| own.is_under(&cell)) {
                            own.text += &format!(" {}", cell.text);
                        }
                    }
                }
                None => rows.push(cells),
            }
        }
        rows.iter().map(|row| row_text(row, left)).collect()
    }
}

/// Text that is well apart from the next on its line.
struct PdfCell {
    start: f64,
    text: String,
}

impl PdfCell {
    fn is_under(&self, other: &PdfCell) -> bool {
        (self.start - other.start).abs() < 1.0
    }
}

/// Whether the cells are the rest of some that were too long for their columns, in a table that numbers its rows.
fn continues_row(row: &[PdfCell], cells: &[PdfCell]) -> bool {
    let is_numbered = row.len() > 2 && row[0].text.trim_end_matches('.').parse::<u32>().is_ok();
    is_numbered
        && cells
            .iter()
            .all(|cell| row[1..].iter().any(|own| own.is_under(cell)))
}

fn row_text(row: &[PdfCell], left: f64) -> String {
    let mut text = String::new();
    for cell in row {
        let column = (((cell.start - left) / COLUMN) as usize).min(400);
        let least = if text.is_empty() { 0 } else { 3 };
        text += &" ".repeat(column.saturating_sub(text.chars().count()).max(least));
        text += &cell.text;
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
        + "\n"
}

/// An arrow with rules on it is drawn as minus signs and a head, with small glyphs above. They become one glyph.
fn with_arrows_joined(mut line: Vec<Glyph>) -> Vec<Glyph> {
    let heads: Vec<(Range<f64>, f64)> = line
        .iter()
        .filter(|glyph| glyph.text == "→")
        .map(|head| (head.across.clone(), head.size))
        .collect();
    for (head, size) in heads {
        let mut start = head.start;
        for glyph in line
            .iter()
            .rev()
            .filter(|glyph| glyph.text == "−" && glyph.size == size)
        {
            if glyph.across.start < start && glyph.across.end > start {
                start = glyph.across.start;
            }
        }
        let is_on_arrow =
            |glyph: &Glyph| (start..head.end - 0.2 * size).contains(&glyph.across.start);
        let label: String = line
            .iter()
            .filter(|glyph| is_on_arrow(glyph) && glyph.size < 0.9 * size)
            .map(|glyph| &*glyph.text)
            .collect();
        if let Some(at) = line
            .iter()
            .position(is_on_arrow)
            .filter(|_| label.len() > 1 && start < head.start)
        {
            let height = line[at].height;
            line.retain(|glyph| !is_on_arrow(glyph));
            line.insert(
                at,
                Glyph {
                    across: start..head.end,
                    height,
                    size,
                    text: format!("→_{{{label}}}"),
                },
            );
        }
    }
    line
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

fn in_cells(line: Vec<Glyph>) -> Vec<PdfCell> {
    let mut cells: Vec<PdfCell> = Vec::new();
    let mut end = f64::MIN;
    let mut accent = None;
    for glyph in line {
        let room = (glyph.across.start - end) / glyph.size;
        if cells.is_empty() || room > 0.9 {
            cells.push(PdfCell {
                start: glyph.across.start,
                text: String::new(),
            });
        }
        let Some(PdfCell { text, .. }) = cells.last_mut() else {
            continue;
        };
        if room > 0.14 && !text.is_empty() {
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
    cells
}
