//! Warns of lines that are indented as a body, but that a `;` has put outside it.

use crate::base::{At, Diagnostic, Warning};
use crate::grammar::lexer::{Mode, Token};
use crate::grammar::vocabulary as tokens;
use crate::language::{Language, Places, Program};
use crate::term::Term;

const MOST_WARNINGS: usize = 5;
const TAB_WIDTH: usize = 8;

#[derive(Clone, Copy)]
struct Indent {
    line_start: usize,
    /// The offset of the line's first character that is no space, and its column.
    text_start: usize,
    column: usize,
}

/// How each line of a text is indented.
struct Indents<'a> {
    text: &'a str,
    lines: Vec<Indent>,
}

impl<'a> Indents<'a> {
    fn new(text: &'a str) -> Self {
        let mut lines = Vec::new();
        let mut line_start = 0;
        for line in text.split('\n') {
            let blank = &line[..line.len() - line.trim_start().len()];
            let column = blank.chars().fold(0, |at, c| {
                if c == '\t' {
                    (at / TAB_WIDTH + 1) * TAB_WIDTH
                } else {
                    at + 1
                }
            });
            lines.push(Indent {
                line_start,
                text_start: line_start + blank.len(),
                column,
            });
            line_start += line.len() + 1;
        }
        Indents { text, lines }
    }

    fn line_of(&self, offset: u32) -> Indent {
        self.lines[self
            .lines
            .partition_point(|line| line.line_start <= offset as usize)
            - 1]
    }

    /// The column of `offset`, if only spaces and brackets come before it on its line.
    fn leading_column(&self, offset: u32) -> Option<usize> {
        let line = self.line_of(offset);
        self.text
            .get(line.text_start..offset as usize)?
            .chars()
            .all(|c| "({ ".contains(c))
            .then_some(line.column)
    }
}

pub fn warnings(language: &Language, program: &Program) -> Vec<Diagnostic> {
    let grammar = &language.grammar;
    let text = &program.source.text;
    let Some(sequence) = grammar.infix_form(tokens::SEMICOLON) else {
        return vec![];
    };
    if !text.contains("\n ") && !text.contains("\n\t") {
        return vec![];
    }
    let lines = Indents::new(text);
    let scanned = grammar.scan(text, 0..text.len(), Mode::Program);
    let before = |offset: u32| {
        scanned[..scanned.partition_point(|token| token.start < offset)]
            .last()
            .copied()
    };
    let misread = |term: &Term| {
        let [first, next] = term.kids() else {
            return None;
        };
        let column = lines.leading_column(next.span().start)?;
        let mut open = first;
        loop {
            // A bracket before a body, or after it, shows that its extent was meant.
            let form = grammar.form(open.kind());
            let body = open.kids().last()?;
            if !form.opens_right() || form.pieces.len() <= 2 {
                return None;
            }
            let keyword = before(body.span().start)?;
            let closed = scanned
                .get(scanned.partition_point(|token| token.start < open.span().end))
                .is_some_and(|token| token.tok.nesting() < 0);
            if keyword.tok.nesting() != 0 || closed {
                return None;
            }
            let body_column = lines.leading_column(body.span().start);
            let line = lines.line_of(keyword.start);
            let head = lines.line_of(open.span().start).column.max(line.column);
            let same_line = text
                .get(line.line_start..body.span().start as usize)
                .map(|before| before.chars().count());
            if !form.opens_left() && column > head && body_column.or(same_line) == Some(column) {
                return Some((open.clone(), keyword, next.clone()));
            }
            open = body;
        }
    };
    let sequences = program
        .parts
        .subject()
        .subterms()
        .filter(|term| term.kind() == sequence);
    let warn = |(open, keyword, next): (Term, Token, Term)| {
        let word = |token| grammar.vocabulary.text(token);
        let form = grammar.form(open.kind()).tokens().next().map_or("", word);
        let first = if next.kind() == sequence {
            &next.kids()[0]
        } else {
            &next
        };
        Warning::MisleadingIndentation {
            form: form.to_owned(),
            keyword: text[keyword.range()].to_owned(),
        }
        .at(first.span())
        .also_at(program.source.span(keyword.range()))
    };
    sequences
        .filter_map(misread)
        .take(MOST_WARNINGS)
        .map(warn)
        .collect()
}
