//! One line of text for a terminal: its colours, its character set, and no control characters.

use std::borrow::Cow;
use std::fmt::Write;

use owo_colors::{AnsiColors, DynColors, OwoColorize, Style as Ink, XtermColors};
use unicode_width::UnicodeWidthStr;

use crate::base::words::SPELLED_LETTERS;
use crate::explain::Size;
use crate::grammar::{Doc, Mark, Role, Style};

/// The colours that may be used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Palette {
    #[default]
    None,
    /// The 16 that every colour terminal has.
    Basic,
    /// The 256 of xterm.
    Full,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Screen {
    /// `None` for a file or a pipe, whose lines are neither broken nor elided.
    pub size: Option<Size>,
    pub palette: Palette,
    pub ascii: bool,
}

const ASCII: &[(char, &str)] = &[
    ('λ', "\\"),
    ('Λ', "/\\"),
    ('⋮', ":"),
    ('⟨', "<"),
    ('⟩', ">"),
    ('↦', "|->"),
    ('⟶', "-->"),
    ('→', "->"),
    ('←', "<-"),
    ('⇓', "==>"),
    ('⊢', "|-"),
    ('∈', "in"),
    ('∉', "notin"),
    ('≠', "<>"),
    ('≤', "<="),
    ('≥', ">="),
    ('∧', "&&"),
    ('∨', "||"),
    ('¬', "~"),
    ('…', "..."),
    ('─', "-"),
    ('│', "|"),
    ('├', "|"),
    ('└', "`"),
    ('✗', "X"),
    ('×', "*"),
    ('∅', "{}"),
    ('\u{fffd}', "?"),
    ('∥', "||"),
];

/// Characters that would move the cursor or reorder the line.
pub(super) fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Marks have a background of their own, and text only the colours that read on both light and dark.
fn ink(role: Role, mark: Mark, palette: Palette) -> Ink {
    let color = |basic, full: u8| match palette {
        Palette::Full => DynColors::Xterm(XtermColors::from(full)),
        _ => DynColors::Ansi(basic),
    };
    let text = match role {
        Role::Keyword => Ink::new().bold(),
        Role::Location => Ink::new().color(color(AnsiColors::Cyan, 31)),
        Role::Meta => Ink::new().italic(),
        Role::Abbreviation => Ink::new().color(color(AnsiColors::Blue, 33)).italic(),
        Role::Rule => Ink::new().color(color(AnsiColors::Magenta, 133)).bold(),
        Role::Good => Ink::new().color(color(AnsiColors::Green, 28)).bold(),
        Role::Bad => Ink::new().color(color(AnsiColors::Red, 160)).bold(),
        _ => Ink::new(),
    };
    let on = |background| {
        text.color(color(AnsiColors::Black, 16))
            .on_color(background)
    };
    let green = on(color(AnsiColors::Green, 157));
    match (mark.redex, mark.changed) {
        (true, true) => green.underline(),
        (true, false) => on(color(AnsiColors::Yellow, 228)).underline(),
        (false, true) => green,
        (false, false) => text,
    }
}

impl Screen {
    pub(super) fn width(&self) -> Option<usize> {
        self.size.map(|size| size.columns)
    }

    pub fn style(&self) -> Style<'static> {
        Style {
            budget: self.size.map_or(Style::WHOLE.budget, Size::budget),
            ..self.whole()
        }
    }

    /// For a result, which is never elided.
    pub fn whole(&self) -> Style<'static> {
        Style {
            ascii: self.ascii,
            ..Style::WHOLE
        }
    }

    pub(super) fn shows_marks(&self) -> bool {
        self.palette != Palette::None || self.size.is_some()
    }

    /// A user's names keep their letters, whatever the character set.
    pub fn clean<'a>(&self, text: &'a str, role: Role) -> Cow<'a, str> {
        let respell =
            self.ascii && !matches!(role, Role::Name | Role::Abbreviation | Role::Location);
        if !text.contains(|c: char| is_unsafe(c) || (respell && !c.is_ascii())) {
            return Cow::Borrowed(text);
        }
        let mut cleaned = String::new();
        for c in text.chars().map(|c| {
            if c == '\n' || c == '\t' {
                ' '
            } else if is_unsafe(c) {
                '\u{fffd}'
            } else {
                c
            }
        }) {
            match ASCII
                .iter()
                .chain(SPELLED_LETTERS)
                .find(|(symbol, _)| respell && *symbol == c)
            {
                Some((_, spelled)) => cleaned.push_str(spelled),
                None => cleaned.push(c),
            }
        }
        Cow::Owned(cleaned)
    }

    pub(super) fn columns(&self, doc: &Doc) -> usize {
        doc.pieces()
            .map(|(text, role, _)| self.clean(text, role).width())
            .sum()
    }

    pub fn paint(&self, doc: &Doc) -> String {
        let mut painted = String::with_capacity(doc.as_str().len());
        for (text, role, mark) in doc.pieces() {
            let text = self.clean(text, role);
            match self.palette {
                Palette::None => painted.push_str(&text),
                palette => drop(write!(painted, "{}", text.style(ink(role, mark, palette)))),
            }
        }
        painted
    }

    /// The line with its end, and under it a line of its marks where there is no colour.
    pub(super) fn line(&self, doc: &Doc) -> String {
        let line = format!("{}\n", self.paint(doc).trim_end());
        if self.palette != Palette::None || self.size.is_none() || !doc.is_marked() {
            return line;
        }
        // Where all of the redex is new, its own mark is the one to show.
        let is_all_new = !doc.pieces().any(|(_, _, mark)| mark == Mark::REDEX);
        let underline = |role: Role, mark: Mark| match (mark.redex, mark.changed) {
            (true, changed) if is_all_new || !changed => "^",
            (_, true) => "~",
            _ if role == Role::Abbreviation => ".",
            _ => " ",
        };
        let under = doc
            .pieces()
            .map(|(text, role, mark)| underline(role, mark).repeat(self.clean(text, role).width()));
        format!("{line}{}\n", under.collect::<String>().trim_end())
    }

    /// `body` after `lead`, broken to the width, with its further lines under its first.
    pub(super) fn hanging(&self, lead: &Doc, body: &Doc) -> Vec<Doc> {
        let indent = self.columns(lead);
        let Some(width) = self.width() else {
            return vec![lead.clone().then(body)];
        };
        let lines = body
            .layout(width.saturating_sub(indent + 1).max(20))
            .into_iter()
            .enumerate();
        lines
            .map(|(index, line)| {
                if index == 0 {
                    lead.clone()
                } else {
                    Doc::plain(&" ".repeat(indent))
                }
                .then(&line)
            })
            .collect()
    }

    pub(super) fn lines<'a>(&self, lines: impl IntoIterator<Item = &'a Doc>) -> String {
        lines.into_iter().map(|line| self.line(line)).collect()
    }
}
