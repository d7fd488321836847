//! Lexical analysis of a hand-in: the language's own tokens, and the signs of layout among them.
//!
//! The line `2. --[OP+]--> 3 * 4   // easy` becomes `2`, `.`, an arrow, an aside that holds `OP+`, `3`, `*`,
//! `4`, and an aside that holds `easy`. Each lexeme knows its column and the room before it, since the layout
//! of a tree or a table is in those.

use std::ops::Range;

use chumsky::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::{Written, words};
use crate::exercises::handin::PICTURE;
use crate::grammar::lexer::{Mode, Tok, Token, comment_at};
use crate::grammar::vocabulary::{self as tokens, TokenId};

const TAB_WIDTH: usize = 8;
/// The names of rules inside an arrow take no more bytes than this.
const LONGEST_IN_ARROW: usize = 160;

const NO_STEP: [&str; 11] = [
    "--/-->",
    "--/->",
    "-/->",
    "-/→",
    "-/>",
    "/->",
    "-x->",
    "↛",
    "⇏",
    "⟶\u{338}",
    "-\u{338}→",
];
/// These also stand in stores, types and functions.
const SHORT: [&str; 6] = ["==>", "->", "→", "=>", "⇒", "~>"];
const SHAFTS: &str = "-—─=";
const HEADS: &str = ">→⟶⟹⇒↝⇝➔➜➝➞➡🡪🡺🡒";
const BARS: &str = "─-_—―=━═‾¯";

/// What an arrow claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrowClaim {
    Step,
    Steps,
    NoStep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Code(Tok),
    /// `own` is the token that the language spells in the same way, as a function type does `->`.
    Arrow {
        claim: ArrowClaim,
        own: Option<TokenId>,
    },
    /// The line of an inference, or one that is only an ornament.
    Bar,
    /// The inside of a comment, or what is written on an arrow.
    Aside,
    Picture,
}

/// The room before a lexeme.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spacing {
    Touching,
    Space,
    TwoSpaces,
    Wide,
    /// A tab, or the border between two cells of a table.
    NewCell,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub sign: Sign,
    pub spacing: Spacing,
    pub start: u32,
    pub end: u32,
    pub column: u32,
}

impl Lexeme {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is(self, word: TokenId) -> bool {
        matches!(self.sign, Sign::Code(tok) if tok.word() == Some(word))
    }

    pub fn is_name(self) -> bool {
        matches!(self.sign, Sign::Code(Tok::Name(_)))
    }

    pub fn is_int(self) -> bool {
        self.sign == Sign::Code(Tok::Int)
    }

    pub fn is_arrow(self) -> bool {
        matches!(self.sign, Sign::Arrow { .. })
    }

    pub fn touches(self) -> bool {
        self.spacing == Spacing::Touching
    }

    pub fn nesting(self) -> isize {
        match self.sign {
            Sign::Code(tok) => tok.nesting(),
            _ => 0,
        }
    }

    /// The token that the language's parser is to see, if any.
    pub fn token(self) -> Option<Token> {
        let tok = match self.sign {
            Sign::Code(tok) => tok,
            Sign::Arrow { own: Some(own), .. } => Tok::Word(own),
            Sign::Arrow {
                claim: ArrowClaim::Step,
                ..
            } => Tok::Word(tokens::STEPS),
            Sign::Aside => return None,
            _ => Tok::Stray,
        };
        Some(Token {
            tok,
            start: self.start,
            end: self.end,
        })
    }
}

/// From the first of the lexemes to the last.
pub fn extent(lexemes: &[Lexeme]) -> Range<usize> {
    match (lexemes.first(), lexemes.last()) {
        (Some(first), Some(last)) => first.start as usize..last.end.max(first.start) as usize,
        _ => 0..0,
    }
}

/// For each lexeme, the innermost bracket around it. A bracket that is never closed encloses nothing.
pub fn enclosures(lexemes: &[Lexeme]) -> Vec<Option<usize>> {
    let mut is_closed = vec![false; lexemes.len()];
    let mut open = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        match lexeme.nesting() {
            1 => open.push(index),
            -1 if let Some(opener) = open.pop() => is_closed[opener] = true,
            _ => {}
        }
    }
    open.clear();
    let mut around = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        if lexeme.nesting() < 0 {
            open.pop();
        }
        around.push(open.last().copied());
        if is_closed[index] {
            open.push(index);
        }
    }
    around
}

/// The indices of the lexemes that no bracket encloses.
pub fn outside_brackets(lexemes: &[Lexeme]) -> impl Iterator<Item = usize> + use<> {
    let around = enclosures(lexemes);
    (0..around.len()).filter(move |&index| around[index].is_none())
}

/// The claim of the arrow at the start of the text, and its length.
fn arrow_at(text: &str) -> Option<(ArrowClaim, usize)> {
    let shaft = one_of::<_, _, extra::Default>(SHAFTS)
        .repeated()
        .at_most(40);
    let drawn = shaft.at_least(1).then(one_of(HEADS)).ignored();
    let whole = one_of(&HEADS[1..]).ignored().or(just("~>").ignored());
    let star = choice(["*", "^*", "^{*}", "^(*)"].map(just)).to(ArrowClaim::Steps);
    // A reduction is often marked as one of the β rule, which says nothing more.
    let beta = choice(["β", "_β", "_{β}", "ᵦ"].map(just)).or_not();
    let arrow = choice(NO_STEP.map(just)).to(ArrowClaim::NoStep).or(drawn
        .or(whole)
        .ignore_then(beta)
        .ignore_then(star.or(empty().to(ArrowClaim::Step))));
    arrow
        .map_with(|claim, extra| (claim, SimpleSpan::into_range(extra.span()).end))
        .lazy()
        .parse(text)
        .into_output()
}

/// A sign of layout at the start of a text.
struct Sighting {
    sign: Option<Sign>,
    length: usize,
    aside: Option<Range<usize>>,
}

impl Sighting {
    fn of(sign: Sign, length: usize) -> Option<Sighting> {
        Some(Sighting {
            sign: Some(sign),
            length,
            aside: None,
        })
    }

    fn of_token(token: TokenId, length: usize) -> Option<Sighting> {
        Sighting::of(Sign::Code(Tok::Word(token)), length)
    }

    /// Marks of emphasis mean nothing.
    fn of_nothing(length: usize) -> Option<Sighting> {
        Some(Sighting {
            sign: None,
            length,
            aside: None,
        })
    }
}

impl Written<'_> {
    fn arrow(&self, claim: ArrowClaim, spelling: &str) -> Sign {
        let vocabulary = &self.engine.grammar.vocabulary;
        // A word processor turns `=>` and `->` into one character, whichever the language has.
        let twin = match spelling {
            "⇒" | "⟹" => "=>",
            "🡪" | "⟶" => "->",
            other => other,
        };
        let declared = [spelling, twin]
            .into_iter()
            .filter_map(|spelling| vocabulary.find(spelling))
            .find(|&token| vocabulary.is_declared(token));
        let is_big_step = spelling == "==>" && self.judgment_symbols.contains(&tokens::EVALUATES);
        Sign::Arrow {
            claim,
            own: declared.or(is_big_step.then_some(tokens::EVALUATES)),
        }
    }

    /// `--OP1,OP+-->` or `-[OP+]->`.
    fn arrow_around_rules(&self, text: &str) -> Option<Sighting> {
        let inside = text.trim_start_matches(|c| SHAFTS.contains(c));
        let opening = text.len() - inside.len();
        let is_bracketed = inside.starts_with(['(', '[', '{']);
        let is_drawn_out = text[..opening].chars().count() > 1 || !text.starts_with(['-', '=']);
        if opening == 0 || !(is_drawn_out || is_bracketed) {
            return None;
        }
        let names_rules = |names: &str| {
            let is_rule = |name: &String| self.rules_in(name).is_some();
            let names = words::rule_names(names);
            let is_like_rule = |name: &String| is_rule(name) || words::looks_like_rule(name);
            let are_known = names.iter().all(is_rule);
            (!names.is_empty() && names.iter().all(is_like_rule)).then_some(are_known)
        };
        // The name of a rule may end in a dash, so each place at which the arrow could go on is tried.
        let mut ways = Vec::new();
        let places = inside.char_indices();
        for (at, _) in places.take_while(|&(at, c)| c != '\n' && at < LONGEST_IN_ARROW) {
            let is_apart = inside[..at].ends_with(' ') && !inside.starts_with(' ');
            match arrow_at(&inside[at..]) {
                Some(_) if is_apart => break,
                Some((claim, length)) => ways.push((at, claim, at + length)),
                None if !ways.is_empty() => break,
                None => {}
            }
        }
        let known =
            |&&(at, ..): &&(usize, ArrowClaim, usize)| names_rules(&inside[..at]) == Some(true);
        let &(at, claim, end) = ways.iter().find(known).or(ways.first())?;
        names_rules(&inside[..at])?;
        Some(Sighting {
            sign: Some(Sign::Arrow { claim, own: None }),
            length: opening + end,
            aside: Some(opening..opening + at),
        })
    }

    /// An arrow, with the rules that are written below or above it, as in `→_{OP+}`.
    fn plain_arrow(&self, text: &str) -> Option<Sighting> {
        let (claim, length) = arrow_at(text)?;
        let sign = self.arrow(claim, &text[..length]);
        let script = text[length..].strip_prefix(['_', '^']).and_then(|rest| {
            let end = match rest.chars().next()? {
                '{' => rest.find(['}', '\n'])? + 1,
                '(' => rest.find([')', '\n'])? + 1,
                _ => rest.find(char::is_whitespace)?,
            };
            let is_on_line = !rest[..end].ends_with('\n');
            is_on_line.then_some(length + 1..length + 1 + end)
        });
        Some(Sighting {
            sign: Some(sign),
            length: script.as_ref().map_or(length, |script| script.end),
            aside: script,
        })
    }

    fn comment(&self, text: &str) -> Option<Sighting> {
        // `(*)` is a mark that refers to something, and would hide all up to the next `OP*)`.
        if text.starts_with("(*)") {
            return None;
        }
        let (length, true) = comment_at(text)? else {
            return None;
        };
        let closer = if text.starts_with("//") { 0 } else { 2 };
        Some(Sighting {
            sign: None,
            length,
            aside: Some(2..(length - closer).max(2)),
        })
    }

    fn sighting(&self, before: &str, text: &str) -> Option<Sighting> {
        let first = text.chars().next()?;
        let starts_word = before.is_empty() || before.ends_with([' ', '\t', '\n', ')', ']']);
        let spelled = |spellings: &[&str]| {
            let found = spellings
                .iter()
                .find(|&&spelling| text.starts_with(spelling));
            found.map(|spelling| spelling.len())
        };
        let is_own = |symbol: &str| self.engine.grammar.vocabulary.find(symbol).is_some();
        match first {
            PICTURE => return Sighting::of(Sign::Picture, first.len_utf8()),
            '(' if text.starts_with("(*") => {
                return self.comment(text).or(Sighting::of_token(tokens::OPEN, 1));
            }
            '/' if let Some(comment) = self.comment(text) => return Some(comment),
            '/' if text.starts_with("/*") => return Sighting::of_token(tokens::DIVIDE, 1),
            // With no Unicode, the last branch of a tree is drawn as "`- ".
            '`' if !text.starts_with("`- ") && !is_own("`") => return Sighting::of_nothing(1),
            '*' if text.starts_with("**") && !is_own("**") => {
                // The first star of `**OP***` ends the name of the rule.
                let is_in_name = text.starts_with("***") && before.ends_with(char::is_alphabetic);
                return if is_in_name {
                    None
                } else {
                    Sighting::of_nothing(2)
                };
            }
            // The text of a PDF gives `↦` as `7→`.
            '7' if text.starts_with("7→") && before.ends_with(' ') && is_in_map(before) => {
                return Sighting::of_token(tokens::MAPS_TO, "7→".len());
            }
            '|' if let Some(length) = spelled(&["|-->", "|->", "|→", "|—>", "|⟶", "|🡪"]) =>
            {
                return Sighting::of_token(tokens::MAPS_TO, length);
            }
            '|' | '⊦' | '├' if !text.starts_with("|---") && !text.starts_with("├─") => {
                let length = spelled(&["|-- ", "|—", "⊦", "├", "|-"])?;
                return Sighting::of_token(tokens::PROVES, text[..length].trim_end().len());
            }
            '·' | '⋅'
                if !is_own("·")
                    && before
                        .trim_end_matches(' ')
                        .ends_with(|c: char| c.is_ascii_alphanumeric() || c == ')')
                    && !text[first.len_utf8()..]
                        .trim_start()
                        .starts_with(['⊢', '|']) =>
            {
                return Sighting::of_token(tokens::TIMES, first.len_utf8());
            }
            '↓' if !is_own("↓") => {
                let line = before.rsplit('\n').next().unwrap_or("");
                return if line.trim().is_empty() {
                    Sighting::of(self.arrow(ArrowClaim::Step, "↓"), first.len_utf8())
                } else {
                    Sighting::of_token(tokens::EVALUATES, first.len_utf8())
                };
            }
            _ if first.is_alphanumeric() || " \t\n()[]{},;:+!".contains(first) => return None,
            // The `=>` of `<a, s>=>` is an arrow, and the `->` of `<->` is none.
            _ if before.ends_with('<') => return None,
            _ => {}
        }
        if let Some(arrow) = self.plain_arrow(text) {
            return Some(arrow);
        }
        if !starts_word {
            return None;
        }
        let bar = &text[..text.len() - text.trim_start_matches(|c| BARS.contains(c)).len()];
        self.arrow_around_rules(text)
            .or_else(|| Sighting::of(Sign::Bar, bar.len()).filter(|_| bar.chars().count() >= 3))
    }

    /// The lexemes of a range, by lines. A blank line has none.
    pub(super) fn lines_of(&self, range: Range<usize>) -> Vec<Vec<Lexeme>> {
        let text = &self.source.text;
        let mut lexer = LineLexer {
            text,
            lines: vec![vec![]],
            placed: range.start,
            column: 0,
            spacing: Spacing::Space,
        };
        let (mut code_start, mut at) = (range.start, range.start);
        let push_code = |lexer: &mut LineLexer, code: Range<usize>| {
            for token in self.engine.grammar.scan(text, code, Mode::Question) {
                lexer.push(Sign::Code(token.tok), token.range());
            }
        };
        while let Some(next) = text[at..range.end].chars().next() {
            let Some(sighting) = self.sighting(&text[range.start..at], &text[at..range.end]) else {
                at += next.len_utf8();
                continue;
            };
            push_code(&mut lexer, code_start..at);
            if let Some(sign) = sighting.sign {
                lexer.push(sign, at..at + sighting.length);
            }
            if let Some(aside) = sighting.aside {
                lexer.push(Sign::Aside, at + aside.start..at + aside.end);
            }
            at += sighting.length;
            code_start = at;
        }
        push_code(&mut lexer, code_start..range.end);
        for line in &mut lexer.lines {
            self.settle_arrows(line);
        }
        lexer.lines
    }

    /// An arrow in a store is its `↦`. A short one in any other brackets belongs to the term.
    fn settle_arrows(&self, line: &mut [Lexeme]) {
        if !line.iter().any(|lexeme| lexeme.is_arrow()) {
            return;
        }
        for (index, around) in enclosures(line).into_iter().enumerate() {
            let (Some(opener), Sign::Arrow { own, .. }) = (around, line[index].sign) else {
                continue;
            };
            let is_in_map =
                line[opener].is(tokens::OPEN_BRACE) || line[opener].is(tokens::OPEN_SQUARE);
            match own {
                Some(own) if SHORT.contains(&self.text(line[index])) || is_in_map => {
                    line[index].sign = Sign::Code(Tok::Word(own));
                }
                None if is_in_map && !self.follows_rule(&line[..index]) => {
                    line[index].sign = Sign::Code(Tok::Word(tokens::MAPS_TO));
                }
                _ => {}
            }
        }
    }

    fn follows_rule(&self, before: &[Lexeme]) -> bool {
        let last = before.last().map(|&last| self.text(last));
        last.is_some_and(|word| word.len() > 2 && words::looks_like_rule(word))
    }
}

/// Whether the nearest bracket before this place on its line opens a map.
fn is_in_map(before: &str) -> bool {
    let nearest = before
        .chars()
        .rev()
        .take(200)
        .find(|&c| "{}[]\n".contains(c));
    matches!(nearest, Some('{' | '['))
}

/// Gives each lexeme its line, its column and the room before it.
struct LineLexer<'t> {
    text: &'t str,
    lines: Vec<Vec<Lexeme>>,
    /// The offset that `column` is for.
    placed: usize,
    column: usize,
    spacing: Spacing,
}

impl LineLexer<'_> {
    fn push(&mut self, sign: Sign, range: Range<usize>) {
        // What is written inside an arrow starts before the arrow ends.
        let skipped = self.text.get(self.placed..range.start).unwrap_or("");
        for c in skipped.chars() {
            self.column += 1;
            self.spacing = match (c, self.spacing) {
                ('\n', _) => {
                    self.lines.push(vec![]);
                    self.column = 0;
                    Spacing::Space
                }
                ('\t', _) => {
                    self.column = self.column.next_multiple_of(TAB_WIDTH);
                    Spacing::NewCell
                }
                (' ', Spacing::Touching) => Spacing::Space,
                (' ', Spacing::Space) => Spacing::TwoSpaces,
                (' ', Spacing::TwoSpaces) => Spacing::Wide,
                (_, spacing) => spacing,
            };
        }
        // TeX leaves more room after a colon, which in a PDF's text would look like the gap between two premises.
        let last = self.lines.last().and_then(|line| line.last());
        if last.is_some_and(|last| last.is(tokens::COLON) && !last.touches())
            && matches!(self.spacing, Spacing::TwoSpaces | Spacing::Wide)
        {
            self.spacing = Spacing::Space;
        }
        let lexeme = Lexeme {
            sign,
            spacing: std::mem::replace(&mut self.spacing, Spacing::Touching),
            start: range.start as u32,
            end: range.end as u32,
            column: self.column as u32,
        };
        if let Some(line) = self.lines.last_mut() {
            line.push(lexeme);
        }
        if range.end > self.placed {
            self.column += self.text[range.start.max(self.placed)..range.end].width();
            self.placed = range.end;
        }
    }
}
