//! Programs drawn from `templates.txt`, which that file describes.

use fastrand::Rng;

use crate::base::{Locale, Source};
use crate::grammar::lexer::{Mode, Tok};
use crate::language::{Configuration, Language};

/// A template may use others so deep.
const DEEPEST: usize = 12;

/// Each name with one of the texts that it may stand for.
pub struct Templates(Vec<(&'static str, &'static str)>);

/// What a problem calls a variable in the reader's language.
pub fn own_name(english: &str) -> &str {
    let lines = include_str!("templates.txt").lines();
    let mut pairs = lines.filter_map(|line| line.strip_prefix("PT ")?.trim().split_once(' '));
    match Locale::current() {
        Locale::English => english,
        Locale::Portuguese => pairs
            .find(|(name, _)| *name == english)
            .map_or(english, |(_, own)| own),
    }
}

fn with_own_names(text: &str, language: &Language) -> String {
    let mut renamed = String::new();
    let mut copied = 0;
    for token in language.grammar.scan(text, 0..text.len(), Mode::Program) {
        if matches!(token.tok, Tok::Name(_)) {
            renamed += &text[copied..token.range().start];
            renamed += own_name(&text[token.range()]);
            copied = token.range().end;
        }
    }
    renamed + &text[copied..]
}

impl Templates {
    /// Those of the language, or else of the one at the root of its `extends`.
    pub fn of(language: &Language) -> Option<Templates> {
        let sections = || {
            include_str!("templates.txt")
                .split("\n== ")
                .skip(1)
                .filter_map(|section| section.split_once('\n'))
        };
        let named =
            |name: &str| sections().find(|(names, _)| names.split(' ').any(|own| own == name));
        let (_, text) = named(&language.name)
            .filter(|_| language.is_builtin())
            .or_else(|| named(&language.family))?;
        let (_, shared) = named("all")?;
        let lines = text
            .lines()
            .chain(shared.lines())
            .filter_map(|line| line.split_once(' '));
        Some(Templates(
            lines.map(|(name, text)| (name, text.trim())).collect(),
        ))
    }

    /// A program, and the line that it is drawn from. `None` if the language lacks a form that the line has.
    pub fn draw(
        &self,
        start: &str,
        language: &Language,
        rng: &mut Rng,
    ) -> Option<(Configuration, &'static str)> {
        let names: Vec<&str> = self.choose("NAMES", rng)?.split(' ').collect();
        let pattern = self.choose(start, rng)?;
        let mut text = self.expanded(pattern, rng, 0)?;
        for (mark, name) in ["$a", "$b", "$c"].into_iter().zip(names) {
            text = text.replace(mark, name);
        }
        let source = Source::new("", &with_own_names(&text, language));
        let parts = language.parse_parts(&source, source.whole().range()).ok()?;
        Some((language.empty_configuration().with_parts(&parts), pattern))
    }

    fn choose(&self, name: &str, rng: &mut Rng) -> Option<&'static str> {
        rng.choice(
            self.0
                .iter()
                .filter(|(own, _)| *own == name)
                .map(|(_, text)| *text)
                .collect::<Vec<_>>(),
        )
    }

    fn expanded(&self, pattern: &str, rng: &mut Rng, depth: usize) -> Option<String> {
        let mut pieces = (depth < DEEPEST).then(|| pattern.split('@'))?;
        let mut text = pieces.next()?.to_owned();
        for piece in pieces {
            let length = piece
                .find(|c: char| !c.is_ascii_uppercase())
                .unwrap_or(piece.len());
            text += &match &piece[..length] {
                "N" => rng.u8(1..=9).to_string(),
                "BIG" => rng.u8(6..=15).to_string(),
                "FEW" => rng.u8(2..=3).to_string(),
                inner => self.expanded(self.choose(inner, rng)?, rng, depth + 1)?,
            };
            text += &piece[length..];
        }
        Some(text)
    }
}
