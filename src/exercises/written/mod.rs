//! What a student wrote, cut into answers. An answer is a trace or a derivation, in any of the usual layouts.

mod arrows;
mod labels;
mod names;
pub mod prose;
mod reading;
mod trace;
mod tree;

use std::ops::Range;
use std::rc::Rc;

use crate::base::Source;
use crate::grammar::lexer::comment_at;
use crate::language::Language;
pub use labels::rule_names;
pub use names::Scope;
pub use reading::{Claim, TYPE_VARIABLES};
pub use trace::{Lead, Line};
pub use tree::Node;

/// A bracket is taken to be closed within so many lines.
const MOST_WRAPPED: usize = 20;

pub struct Written<'a> {
    language: &'a Language,
    pub source: Rc<Source>,
    /// The text with its comments blanked and a PDF's `7→` mended, offset for offset.
    bare: String,
}

pub enum Body {
    Trace(Vec<Line>),
    /// The root first, and each node before its premises.
    Tree(Vec<Node>),
}

pub struct Answer {
    /// The number in the heading above it.
    pub heading: Option<usize>,
    pub body: Body,
    pub scope: Rc<Scope>,
}

/// Lines with no blank line or heading among them.
#[derive(Default)]
struct Paragraph {
    heading: Option<usize>,
    lines: Vec<Range<usize>>,
    definitions: Vec<names::Definition>,
    /// Whether it opens with `where`, and so belongs to what is above it.
    looks_back: bool,
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start().len();
    start..start + text[start..range.end].trim_end().len()
}

/// Each character with its offset and the number of brackets around it.
fn with_depth(text: &str) -> impl Iterator<Item = (usize, char, isize)> + '_ {
    let mut depth = 0;
    text.char_indices().map(move |(at, c)| {
        depth -= isize::from(")]}⟩".contains(c));
        let around = depth;
        depth += isize::from("([{⟨".contains(c));
        (at, c, around)
    })
}

/// The pieces of a text between the commas that no bracket encloses.
fn between_commas(text: &str) -> Vec<&str> {
    let commas = with_depth(text)
        .filter(|&(_, c, depth)| c == ',' && depth == 0)
        .map(|(at, ..)| at);
    let mut start = 0;
    commas
        .chain([text.len()])
        .map(|end| &text[std::mem::replace(&mut start, end + 1)..end])
        .collect()
}

/// The length of a remark such as `(valor)` that stands apart, after `before`, at the end of its line.
fn remark_at(before: &str, rest: &str) -> Option<usize> {
    const REMARKS: [&str; 8] = [
        "valor",
        "value",
        "stuck",
        "erro",
        "erro de execução",
        "error",
        "forma normal",
        "normal form",
    ];
    let line = rest
        .strip_prefix('(')
        .filter(|_| before.ends_with("  ") || before.ends_with('\t'))?;
    let (remark, after) = REMARKS
        .iter()
        .find_map(|remark| Some((remark, line.strip_prefix(remark)?.strip_prefix(')')?)))?;
    after
        .lines()
        .next()
        .is_none_or(|end| end.trim().is_empty())
        .then_some(remark.len() + 2)
}

fn without_comments(text: &str) -> String {
    let mut bare = String::new();
    let mut rest = text;
    let mut in_map = 0;
    while let Some(c) = rest.chars().next() {
        let mut length = c.len_utf8();
        let remark = remark_at(&bare, rest).map(|length| (length, true));
        match remark.or_else(|| comment_at(rest)) {
            Some((end, true)) => {
                length = end;
                bare.extend(
                    rest[..end]
                        .bytes()
                        .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
                );
            }
            Some((_, false)) => return bare + rest,
            // A PDF's text gives `↦` as these two characters, which take as many bytes as it and a space.
            None if in_map > 0
                && (rest.starts_with("7→") && bare.ends_with(' ') || rest.starts_with("|→")) =>
            {
                length = "7→".len();
                bare.push_str("↦ ");
            }
            None => bare.push(c),
        }
        in_map = if c == '\n' {
            0
        } else {
            in_map + isize::from("[{".contains(c)) - isize::from("]}".contains(c))
        };
        rest = &rest[length..];
    }
    bare
}

impl<'a> Written<'a> {
    pub fn new(language: &'a Language, source: Rc<Source>) -> Written<'a> {
        Written {
            language,
            bare: without_comments(&source.text),
            source,
        }
    }

    pub fn text(&self, range: &Range<usize>) -> &str {
        &self.bare[range.clone()]
    }

    /// Whether a line such as `b) 1 + 2` begins another answer. It may also close a bracket, or number a step.
    fn opens_item(&self, above: &Paragraph, line: &Range<usize>, rest: &Range<usize>) -> bool {
        let is_lettered = self.text(line).trim_start().starts_with(char::is_lowercase);
        let has_open_bracket = || {
            above
                .lines
                .iter()
                .rev()
                .take(MOST_WRAPPED)
                .flat_map(|line| self.text(line).chars())
                .map(|c| i32::from(c == '(') - i32::from(c == ')'))
                .sum::<i32>()
                > 0
        };
        is_lettered && !self.opens_with_arrow(rest) && !has_open_bracket()
    }

    fn paragraphs(&self) -> Vec<Paragraph> {
        let mut paragraphs = Vec::new();
        let mut current = Paragraph::default();
        let mut start = 0;
        for text in self.source.text.split('\n') {
            let mut line = start..start + text.len();
            start = line.end + 1;
            let is_comment = self.text(&line).trim().is_empty();
            let heading = if is_comment {
                prose::heading(text.trim_start_matches([' ', '/']))
                    .filter(prose::Heading::is_titled)
            } else {
                prose::heading(self.text(&line))
            };
            let heading = heading.filter(|heading| {
                let rest = line.start + heading.length..line.end;
                heading.is_titled()
                    || self.text(&rest).trim().is_empty()
                    || self.opens_item(&current, &line, &rest)
            });
            let is_empty = current.lines.is_empty() && current.definitions.is_empty();
            if (heading.is_some() || text.trim().is_empty()) && !is_empty {
                paragraphs.push(std::mem::take(&mut current));
            }
            if let Some(heading) = heading {
                current.heading = heading.number;
                line.start += if is_comment { 0 } else { heading.length };
            }
            if self.text(&line).trim().is_empty()
                || text.trim_start().starts_with("```")
                || prose::is_prose(self.language, self.text(&line))
            {
                continue;
            }
            let (rest, definitions) = self.split_definitions(line.clone());
            if self.text(&rest).trim().is_empty() {
                current.looks_back |= current.lines.is_empty()
                    && current.definitions.is_empty()
                    && names::opens_with_where(self.text(&line));
            } else {
                current.lines.push(rest);
            }
            current.definitions.extend(definitions);
        }
        paragraphs.push(current);
        paragraphs
    }

    pub fn answers(&self) -> Vec<Answer> {
        let mut joined: Vec<Paragraph> = Vec::new();
        for paragraph in self.paragraphs() {
            match joined.last_mut() {
                Some(last) if self.continues(last, &paragraph) => {
                    last.lines.extend(paragraph.lines);
                    last.definitions.extend(paragraph.definitions);
                    last.heading = paragraph.heading.or(last.heading);
                }
                _ => joined.push(paragraph),
            }
        }
        let mut answers: Vec<Answer> = Vec::new();
        for paragraph in joined
            .into_iter()
            .filter(|paragraph| !paragraph.lines.is_empty())
        {
            let scope = Rc::new(self.scope(&paragraph.lines, paragraph.definitions));
            let number = |range: &Range<usize>| prose::heading(self.text(range))?.number;
            let mut heading = paragraph.heading.or_else(|| number(&paragraph.lines[0]));
            if let Some(nodes) = self.tree(&paragraph.lines) {
                answers.push(Answer {
                    heading,
                    body: Body::Tree(nodes),
                    scope,
                });
                continue;
            }
            for lines in self
                .trace(&paragraph.lines, &scope)
                .chunk_by(|_, next| next.lead != Lead::Start)
            {
                let heading = heading.take().or_else(|| number(&lines[0].range));
                answers.push(Answer {
                    heading,
                    body: Body::Trace(lines.to_vec()),
                    scope: scope.clone(),
                });
            }
        }
        answers
    }

    /// A blank line parts two answers, unless an arrow or a `where` reaches over it.
    fn continues(&self, last: &Paragraph, next: &Paragraph) -> bool {
        let Some(end) = last.lines.last() else {
            return true;
        };
        let goes_on = |line: &Range<usize>| {
            self.opens_with_arrow(line) || labels::opens_with_by(self.text(line))
        };
        next.heading.is_none()
            && (next.looks_back
                || self.ends_with_arrow(end)
                || next.lines.first().is_some_and(goes_on))
    }

    /// All of the text as the one line of a quiz's answer.
    pub fn as_step(&self) -> (Line, Scope) {
        let (rest, definitions) = self.split_definitions(0..self.bare.len());
        let lines = [rest];
        let scope = self.scope(&lines, definitions);
        let last = self.trace(&lines, &scope).pop();
        (
            Line {
                lead: Lead::Step,
                range: last.map_or(0..0, |line| line.range),
            },
            scope,
        )
    }
}
