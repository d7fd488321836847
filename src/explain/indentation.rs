//! Warns of lines that are indented as a body, but that a `;` has put outside it.

use crate::base::Diagnostic;
use crate::grammar::lexer::{Mode, Token};
use crate::grammar::vocabulary as tokens;
use crate::language::{Language, Program};
use crate::term::Term;

const MOST_WARNINGS: usize = 5;
const TAB_WIDTH: usize = 8;

struct Lines<'a> {
    text: &'a str,
    /// For each line: where it starts, where its first mark is, and in which column.
    lines: Vec<(usize, usize, usize)>,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        let mut next = 0;
        let lines = text.split('\n').map(|line| {
            let start = std::mem::replace(&mut next, 0);
            next = start + line.len() + 1;
            let blank = &line[..line.len() - line.trim_start().len()];
            let column = blank
                .chars()
                .fold(0, |at, c| if c == '\t' { (at / TAB_WIDTH + 1) * TAB_WIDTH } else { at + 1 });
            (start, start + blank.len(), column)
        });
        Lines { text, lines: lines.collect() }
    }

    fn line_of(&self, offset: u32) -> (usize, usize, usize) {
        self.lines[self.lines.partition_point(|(start, ..)| *start <= offset as usize) - 1]
    }

    /// The column of `offset`, if only spaces and brackets come before it on its line.
    fn leading_column(&self, offset: u32) -> Option<usize> {
        let (_, first, column) = self.line_of(offset);
        self.text.get(first..offset as usize)?.chars().all(|c| "({ ".contains(c)).then_some(column)
    }
}

pub fn warnings(language: &Language, program: &Program) -> Vec<Diagnostic> {
    let (grammar, text) = (&language.grammar, &program.source.text);
    let Some(sequence) =
        grammar.infix_form(tokens::SEMICOLON).filter(|_| text.contains("\n ") || text.contains("\n\t"))
    else {
        return vec![];
    };
    let (lines, scanned) = (Lines::new(text), grammar.scan(text, 0..text.len(), Mode::Program));
    let before =
        |offset: u32| scanned[..scanned.partition_point(|token| token.start < offset)].last().copied();
    let misread = |term: &Term| {
        let [first, next] = term.kids() else { return None };
        let column = lines.leading_column(next.span().start)?;
        let mut open = first;
        loop {
            // A bracket before a body, or after it, shows that its extent was meant.
            let (form, body) = (grammar.form(open.kind()), open.kids().last()?);
            let keyword: Token =
                before(body.span().start).filter(|_| form.opens_right() && form.pieces.len() > 2)?;
            let closed = scanned
                .get(scanned.partition_point(|token| token.start < open.span().end))
                .is_some_and(|token| token.tok.nesting() < 0);
            (keyword.tok.nesting() == 0 && !closed).then_some(())?;
            let body_column = lines.leading_column(body.span().start);
            let (line, _, own) = lines.line_of(keyword.start);
            let head = lines.line_of(open.span().start).2.max(own);
            let same_line = text.get(line..body.span().start as usize).map(|before| before.chars().count());
            if !form.opens_left() && column > head && body_column.or(same_line) == Some(column) {
                return Some((open.clone(), keyword, next.clone()));
            }
            open = body;
        }
    };
    let sequences = program.parts[0].subterms().filter(|term| term.kind() == sequence);
    let warn = |(open, keyword, next): (Term, Token, Term)| {
        let word = |token| grammar.vocabulary.text(token);
        let form = grammar.form(open.kind()).tokens().next().map_or("", word);
        let first = if next.kind() == sequence { &next.kids()[0] } else { &next };
        Diagnostic::syntax(format!("this line is indented as part of the `{form}`, but comes after it"))
            .label(first.span(), format!("the `;` before this ends the `{form}`"))
            .label(program.source.span(keyword.range()), "only the first part after this is the body")
            .help(format!(
                "put the whole body in brackets, as in `{} (…; …)`, or indent this line less",
                &text[keyword.range()]
            ))
    };
    sequences.filter_map(misread).take(MOST_WARNINGS).map(warn).collect()
}
