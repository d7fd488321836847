//! The file that a program came from, and the line of it that a redex stands for.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Source, Span};
use crate::grammar::{Doc, Mark, Role};
use crate::language::{JudgmentId, Language};
use crate::term::Term;

pub struct Listing {
    pub source: Rc<Source>,
    program: Term,
    /// Where each line begins in the written text.
    line_starts: Vec<usize>,
    /// For each form that begins with an operand: a place on the line that it counts as being on. It is made at
    /// first use.
    operators: OnceCell<FxHashMap<Span, usize>>,
}

/// One line of a listing.
#[derive(Clone, Debug)]
pub struct SourceLine {
    /// From one.
    pub number: usize,
    /// The line as it was written, with the redex marked.
    pub text: Doc,
}

impl Listing {
    /// `program` is the term that was read from `source`.
    pub fn new(source: &Rc<Source>, program: &Term) -> Rc<Listing> {
        let line_ends = source.written().match_indices('\n').map(|(at, _)| at + 1);
        Rc::new(Listing {
            source: source.clone(),
            program: program.clone(),
            line_starts: std::iter::once(0).chain(line_ends).collect(),
            operators: OnceCell::new(),
        })
    }

    fn number_at(&self, offset: usize) -> usize {
        let written = self.source.written_offset(offset);
        self.line_starts.partition_point(|&start| start <= written)
    }

    fn range_of_line(&self, number: usize) -> Range<usize> {
        let end = self
            .line_starts
            .get(number)
            .map_or(self.source.written().len(), |next| next - 1);
        self.line_starts[number - 1]..end
    }

    fn has(&self, span: Span) -> bool {
        span.shares_source(self.source.whole())
    }

    /// A form is on the line of its first token, which for `e1; e2` is the `;`. But if `e1` takes several lines,
    /// the `;` may end a branch that was never taken, and so the form is on the line where `e2` begins.
    fn number_of(&self, span: Span) -> usize {
        let operators = self.operators.get_or_init(|| {
            let first_operand = |term: &Term| {
                let whole = term.span();
                let first = term.kids().first()?.span();
                let before = self
                    .source
                    .text
                    .get(whole.start as usize..first.start as usize)?;
                let is_first = before
                    .chars()
                    .all(|c| c.is_whitespace() || "({".contains(c));
                if !(self.has(whole) && is_first && first.end < whole.end) {
                    return None;
                }
                let is_on_one_line =
                    self.number_at(first.start as usize) == self.number_at(first.end as usize);
                let next = term
                    .kids()
                    .get(1)
                    .map(Term::span)
                    .filter(|&next| self.has(next) && !is_on_one_line);
                Some((whole, next.map_or(first.end, |next| next.start) as usize))
            };
            self.program
                .distinct_subterms()
                .filter_map(first_operand)
                .collect()
        });
        self.number_at(operators.get(&span).copied().unwrap_or(span.start as usize))
    }

    /// The text that a redex stands for. One that came from elsewhere takes that of the nearest term around it.
    fn span_of(&self, mut term: &Term, redex: &[usize]) -> Option<Span> {
        let mut found = self.has(term.span()).then(|| term.span());
        for &index in redex {
            term = term.at(&[index])?;
            if self.has(term.span()) {
                found = Some(term.span());
            }
        }
        found
    }

    /// The number of the redex's line, and the part of that line's written text which the redex covers.
    pub fn place(&self, term: &Term, redex: &[usize]) -> Option<(usize, Range<usize>)> {
        let span = self.span_of(term, redex)?;
        let number = self.number_of(span);
        let line = self.range_of_line(number);
        let marked = self.source.written_range(span.range());
        let first = line.end - self.source.written()[line.clone()].trim_start().len();
        let start = marked.start.clamp(first, line.end);
        Some((number, start..marked.end.clamp(start, line.end)))
    }

    pub fn line(&self, term: &Term, redex: &[usize]) -> Option<SourceLine> {
        let (number, Range { start, end }) = self.place(term, redex)?;
        let line = self.range_of_line(number);
        let written = self.source.written();
        let mut text = Doc::new(Role::Name, &written[line.start..start]);
        text.push_marked(Role::Name, Mark::REDEX, &written[start..end]);
        Some(SourceLine {
            number,
            text: text.with(Role::Name, written[end..line.end].trim_end()),
        })
    }

    /// The places that a redex could come from, each with its line: those of the forms that some rule steps.
    pub fn places_with_code(&self, language: &Language) -> Vec<(Span, usize)> {
        let mut redexes = Vec::new();
        for term in self.program.distinct_subterms() {
            let has_rule = !term.is_collection()
                && !language
                    .candidates(JudgmentId::STEP, term.kind())
                    .is_empty();
            redexes.extend(has_rule.then_some(term));
            if language.is_machine() {
                redexes.extend(term.items());
            }
        }
        let spans = redexes.into_iter().map(Term::span);
        spans
            .filter(|&span| self.has(span))
            .map(|span| (span, self.number_of(span)))
            .collect()
    }

    /// The lines at which a run could stop, in order.
    pub fn lines_with_code(&self, language: &Language) -> Vec<usize> {
        let places = self.places_with_code(language);
        let mut numbers: Vec<usize> = places.into_iter().map(|(_, line)| line).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }

    /// The places on these lines, as [`Stops::lines`](crate::engine::Stops::lines) has them.
    pub fn places_on(&self, lines: &[usize], language: &Language) -> Rc<FxHashMap<Span, usize>> {
        if lines.is_empty() {
            return Rc::default();
        }
        let places = self.places_with_code(language).into_iter();
        Rc::new(places.filter(|(_, line)| lines.contains(line)).collect())
    }
}
