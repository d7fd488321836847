//! Text with fractions in it, as every format of equations gives it, and its layout as plain text.
//!
//! A fraction is an inference. `\frac{a \quad b}{c} (R)` is a bar with `a`, a gap and `b` above it, and is
//! written out with its conclusion first:
//!
//! ```text
//! c   (R)
//! └─ a
//! └─ b
//! ```

use unicode_normalization::UnicodeNormalization;

use crate::exercises::written::names_subtree;

#[derive(Clone, Default)]
pub struct Flow(Vec<FlowItem>);

#[derive(Clone)]
enum FlowItem {
    Text(String),
    /// The room between two premises.
    Gap,
    Break,
    Bar(Box<Fraction>),
}

#[derive(Clone)]
struct Fraction {
    above: Flow,
    below: Flow,
    label: String,
}

/// Word's automatic arrows, and what is typed in the Symbol font, are characters of a font's own.
fn of_private_font(c: char) -> Option<char> {
    let pairs = "\u{f0e0}→\u{f0e8}⇒\u{f0ae}→\u{f0de}⇒\u{f0df}⇓\u{f073}σ\u{f047}Γ\u{f044}Δ\u{f06c}λ\u{f072}ρ\u{f0e1}⟨\u{f0f1}⟩\u{f0a3}≤\u{f0b3}≥\u{f0b9}≠\u{f0ce}∈\u{f0c6}∅\u{f0b7}•\u{f0b4}×";
    let mut pairs = pairs.chars();
    ('\u{f000}'..='\u{f0ff}')
        .contains(&c)
        .then(|| pairs.find(|&own| own == c))??;
    pairs.next()
}

/// The name of a rule at the start of the text, and the rest.
fn split_label(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let is_bracketed = text.starts_with(['(', '[']);
    let end = if is_bracketed {
        text.find([')', ']'])? + 1
    } else {
        text.trim_end().len()
    };
    let name = text[..end]
        .trim_matches(['(', ')', '[', ']', ' '])
        .replace(' ', "");
    let is_name = name.len() > 1 && name.starts_with(|c: char| c.is_ascii_uppercase());
    (is_name
        && !name.contains(['⊢', '⇓', '→', '⟶', ':', '(', '∈'])
        && !names_subtree(name.trim_end_matches('=')))
    .then(|| text.split_at(end))
}

impl Flow {
    pub fn of(text: &str) -> Flow {
        let mut flow = Flow::default();
        flow.text(text);
        flow
    }

    pub fn text(&mut self, text: &str) {
        for c in text.chars() {
            match c {
                '\n' => self.line_break(),
                '\u{2001}' | '\u{2003}' => self.gap(),
                // These fill the empty place above the bar of an axiom, or join the parts of an equation.
                '❑' | '\u{200b}' | '\u{2061}'..='\u{2064}' => {}
                // An equation sets its letters in italics, with characters of their own.
                '𝐀'..='𝟿' | 'ℎ' => c.nfkc().for_each(|c| self.push(c)),
                _ => self.push(of_private_font(c).unwrap_or(c)),
            }
        }
    }

    fn push(&mut self, c: char) {
        match self.0.last_mut() {
            Some(FlowItem::Text(text)) => text.push(c),
            _ => self.0.push(FlowItem::Text(c.to_string())),
        }
    }

    /// A space, unless the line is empty or ends in one.
    pub fn space(&mut self) {
        if self.last_char().is_some_and(|c| c != ' ' && c != '\t') {
            self.push(' ');
        }
    }

    pub fn last_char(&self) -> Option<char> {
        match self.0.last()? {
            FlowItem::Text(text) => text.chars().next_back(),
            _ => None,
        }
    }

    pub fn gap(&mut self) {
        self.0.push(FlowItem::Gap);
    }

    pub fn line_break(&mut self) {
        self.0.push(FlowItem::Break);
    }

    /// Goes to a new line, unless it is on one.
    pub fn end_line(&mut self) {
        if !self.is_at_line_start() {
            self.line_break();
        }
    }

    pub fn is_at_line_start(&self) -> bool {
        matches!(self.0.last(), None | Some(FlowItem::Break))
    }

    /// Leaves a blank line.
    pub fn end_paragraph(&mut self) {
        self.end_line();
        self.line_break();
    }

    pub fn without_indent(mut self) -> Flow {
        if let Some(FlowItem::Text(first)) = self.0.first_mut() {
            *first = first.trim_start_matches(' ').to_owned();
        }
        self
    }

    /// Word marks the places at which the rows of an equation line up with `&`.
    pub fn without_marks_of_alignment(mut self) -> Flow {
        for item in &mut self.0 {
            if let FlowItem::Text(text) = item {
                *text = text.replace('&', "  ");
            }
        }
        self
    }

    pub fn bar(&mut self, above: Flow, below: Flow, label: String) {
        self.0.push(FlowItem::Bar(Box::new(Fraction {
            above,
            below,
            label,
        })));
    }

    pub fn append(&mut self, other: Flow) {
        for item in other.0 {
            match (self.0.last_mut(), item) {
                (Some(FlowItem::Text(text)), FlowItem::Text(more)) => text.push_str(&more),
                (_, item) => self.0.push(item),
            }
        }
    }

    /// What is set above or below a sign. On an arrow it names rules, and elsewhere it is an index or a prime.
    pub fn script(&mut self, script: &Flow) {
        let script = script.on_one_line();
        if let Some(FlowItem::Text(text)) = self.0.last_mut() {
            text.truncate(text.trim_end().len());
        }
        let is_on_arrow = self.last_char().is_some_and(|c| "→⟶⇒⟹↝⇝>".contains(c));
        if is_on_arrow && script.contains(|c: char| c.is_ascii_alphabetic()) {
            self.text(&format!("_{{{script}}} "));
        } else {
            self.text(&script);
        }
    }

    /// The cells of one row of a table. One cell that is alone in its row is only a frame around its lines.
    pub fn row(&mut self, mut cells: Vec<Flow>) {
        self.end_line();
        if cells.len() == 1 || cells.iter().any(Flow::has_bar) {
            for cell in cells.drain(..) {
                self.append(cell);
                self.end_line();
            }
        }
        self.text(
            &cells
                .iter()
                .map(Flow::on_one_line)
                .collect::<Vec<_>>()
                .join("\t"),
        );
        self.end_line();
    }

    fn has_bar(&self) -> bool {
        self.0.iter().any(|item| matches!(item, FlowItem::Bar(_)))
    }

    pub fn on_one_line(&self) -> String {
        let piece = |item: &FlowItem| match item {
            FlowItem::Text(text) => text.clone(),
            FlowItem::Gap | FlowItem::Break => " ".to_owned(),
            FlowItem::Bar(bar) => {
                format!("{}/{}", bar.above.on_one_line(), bar.below.on_one_line())
            }
        };
        self.0
            .iter()
            .map(piece)
            .collect::<String>()
            .trim()
            .to_owned()
    }

    pub fn into_text(self) -> String {
        let mut text = String::new();
        for line in self.0.split(|item| matches!(item, FlowItem::Break)) {
            if line.iter().any(|item| matches!(item, FlowItem::Bar(_))) {
                for item in with_labels(line) {
                    write_tree(&item, 0, &mut text);
                    text.push('\n');
                }
                continue;
            }
            for item in line {
                text += if let FlowItem::Text(own) = item {
                    own
                } else {
                    "   "
                };
            }
            text.truncate(text.trim_end_matches([' ', '\t']).len());
            text.push('\n');
        }
        text
    }
}

/// The texts and the bars, with the name that stands beside a bar made its label.
fn with_labels(items: &[FlowItem]) -> Vec<FlowItem> {
    let mut found: Vec<FlowItem> = Vec::new();
    let mut label_ahead = None;
    let items: Vec<&FlowItem> = items
        .iter()
        .filter(|item| {
            matches!(item, FlowItem::Bar(_))
                || matches!(item, FlowItem::Text(text) if !text.trim().is_empty())
        })
        .collect();
    for (index, item) in items.iter().enumerate() {
        let mut rest = match item {
            FlowItem::Text(text) => text.as_str(),
            FlowItem::Bar(bar) => {
                let label = label_ahead.take().unwrap_or_else(|| bar.label.clone());
                found.push(FlowItem::Bar(Box::new(Fraction {
                    label,
                    ..(**bar).clone()
                })));
                continue;
            }
            _ => continue,
        };
        if let Some((label, after)) = split_label(rest) {
            let is_before_bar =
                matches!(items.get(index + 1), Some(FlowItem::Bar(next)) if next.label.is_empty());
            match found.last_mut() {
                Some(FlowItem::Bar(last)) if last.label.is_empty() => {
                    (last.label, rest) = (label.to_owned(), after)
                }
                _ if is_before_bar && after.trim().is_empty() => {
                    (label_ahead, rest) = (Some(label.to_owned()), "")
                }
                _ => {}
            }
        }
        let pieces = rest
            .split("   ")
            .map(|piece| piece.trim().trim_matches(','))
            .filter(|piece| !["", "."].contains(piece));
        found.extend(pieces.map(|piece| FlowItem::Text(piece.to_owned())));
    }
    found
}

fn write_tree(item: &FlowItem, depth: usize, text: &mut String) {
    if depth > 0 {
        *text += &format!("{}└─ ", "   ".repeat(depth - 1));
    }
    match item {
        FlowItem::Bar(bar) => {
            *text += &bar.below.on_one_line();
            let label = bar.label.trim();
            *text += &match label.chars().next() {
                None => "\n".to_owned(),
                Some('(' | '[') => format!("   {label}\n"),
                Some(_) => format!("   ({label})\n"),
            };
            for premise in with_labels(&bar.above.0) {
                write_tree(&premise, depth + 1, text);
            }
        }
        FlowItem::Text(own) => *text += &format!("{own}\n"),
        FlowItem::Gap | FlowItem::Break => {}
    }
}
