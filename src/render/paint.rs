//! One line of text for a terminal: its colours, its character set, and no control characters.

use std::borrow::Cow;
use std::fmt::Write;

use owo_colors::{OwoColorize, Style as Ink, XtermColors};
use unicode_width::UnicodeWidthStr;

use crate::base::words::SPELLED_LETTERS;
use crate::grammar::{Doc, Mark, Role, Style};

#[derive(Clone, Copy, Debug, Default)]
pub struct Screen {
    /// `None` for a file or a pipe, whose lines are neither broken nor elided.
    pub width: Option<usize>,
    pub color: bool,
    pub ascii: bool,
}

/// A term that takes more lines than this is elided.
const LINES_A_TERM: usize = 12;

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
fn ink(role: Role, mark: Mark) -> Ink {
    let text = match role {
        Role::Keyword => Ink::new().bold(),
        Role::Location => Ink::new().color(XtermColors::from(31)),
        Role::Meta => Ink::new().italic(),
        Role::Rule => Ink::new().color(XtermColors::from(133)).bold(),
        Role::Good => Ink::new().color(XtermColors::from(28)).bold(),
        Role::Bad => Ink::new().color(XtermColors::from(160)).bold(),
        _ => Ink::new(),
    };
    let on = |background: u8| text.color(XtermColors::from(16)).on_color(XtermColors::from(background));
    match (mark.redex, mark.changed) {
        (true, true) => on(157).underline(),
        (true, false) => on(228).underline(),
        (false, true) => on(157),
        (false, false) => text,
    }
}

impl Screen {
    pub fn budget(&self) -> Option<usize> {
        self.width.map(|width| width.max(40) * LINES_A_TERM)
    }

    pub fn style(&self) -> Style {
        Style { ascii: self.ascii, budget: self.budget().unwrap_or(Style::WHOLE.budget) }
    }

    /// For a result, which is never elided.
    pub fn whole(&self) -> Style {
        Style { ascii: self.ascii, ..Style::WHOLE }
    }

    pub(super) fn shows_marks(&self) -> bool {
        self.color || self.width.is_some()
    }

    /// A user's names keep their letters, whatever the character set.
    pub fn clean<'a>(&self, text: &'a str, role: Role) -> Cow<'a, str> {
        let respell = self.ascii && role != Role::Name;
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
            match ASCII.iter().chain(SPELLED_LETTERS).find(|(symbol, _)| respell && *symbol == c) {
                Some((_, spelled)) => cleaned.push_str(spelled),
                None => cleaned.push(c),
            }
        }
        Cow::Owned(cleaned)
    }

    pub(super) fn columns(&self, doc: &Doc) -> usize {
        doc.pieces().map(|(text, role, _)| self.clean(text, role).width()).sum()
    }

    pub fn paint(&self, doc: &Doc) -> String {
        let mut painted = String::with_capacity(doc.as_str().len());
        for (text, role, mark) in doc.pieces() {
            let text = self.clean(text, role);
            match self.color {
                true => drop(write!(painted, "{}", text.style(ink(role, mark)))),
                false => painted.push_str(&text),
            }
        }
        painted
    }

    /// The line with its end, and under it the redex marked in carets where there is no colour.
    pub(super) fn line(&self, doc: &Doc) -> String {
        let line = format!("{}\n", self.paint(doc).trim_end());
        if self.color || self.width.is_none() || !doc.pieces().any(|(_, _, mark)| mark.redex) {
            return line;
        }
        let under = doc.pieces().map(|(text, role, mark)| {
            if mark.redex { "^" } else { " " }.repeat(self.clean(text, role).width())
        });
        format!("{line}{}\n", under.collect::<String>().trim_end())
    }

    /// `body` after `lead`, broken to the width, with its further lines under its first.
    pub(super) fn hanging(&self, lead: &Doc, body: &Doc) -> Vec<Doc> {
        let indent = self.columns(lead);
        let Some(width) = self.width else { return vec![lead.clone().then(body)] };
        let lines = body.layout(width.saturating_sub(indent + 1).max(20)).into_iter().enumerate();
        lines
            .map(|(index, line)| {
                if index == 0 { lead.clone() } else { Doc::plain(&" ".repeat(indent)) }.then(&line)
            })
            .collect()
    }

    pub(super) fn lines<'a>(&self, lines: impl IntoIterator<Item = &'a Doc>) -> String {
        lines.into_iter().map(|line| self.line(line)).collect()
    }
}
