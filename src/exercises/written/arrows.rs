//! The arrows between configurations, as people and PDFs spell them.

use std::ops::Range;

use chumsky::prelude::*;

use super::{Lead, Written, trimmed, with_depth};

const NO_STEP: [&str; 8] = [
    "--/-->",
    "--/->",
    "-/->",
    "-/→",
    "-/>",
    "/->",
    "↛",
    "⟶\u{338}",
];
const LONG: [&str; 8] = ["--->", "-->", "--→", "-→", "—>", "⟶", "⟹", "↝"];
/// These also stand in stores, types and functions.
const SHORT: [&str; 6] = ["==>", "->", "→", "=>", "⇒", "~>"];

#[derive(Clone)]
pub struct Arrow {
    pub lead: Lead,
    /// With its step number, if it has one.
    pub range: Range<usize>,
    /// Whether it may as well be part of a term.
    pub is_doubtful: bool,
}

/// The length of a step number such as `3`, `3.`, `(3)` or `Passo 3:` at the start of `text`.
pub fn step_number(text: &str) -> Option<usize> {
    let digits = one_of::<_, _, extra::Default>('0'..='9')
        .repeated()
        .at_least(1);
    let number = choice(["(", "Passo ", "passo ", "Step ", "step "].map(just))
        .or_not()
        .then(digits)
        .then(one_of(".:)").or_not());
    number
        .to_slice()
        .map(str::len)
        .lazy()
        .parse(text)
        .into_output()
}

/// Every arrow of a line but those of `|->`: its shaft, what it claims, and its place.
fn arrows_in<'a>() -> impl Parser<'a, &'a str, Vec<(&'a str, Lead, Range<usize>)>> {
    let shaft = choice(LONG.map(just)).or(choice(SHORT.map(just)));
    let star = just("*")
        .or(just("^*"))
        .to(Lead::Steps)
        .or(empty().to(Lead::Step));
    let any_arrow = choice(NO_STEP.map(just))
        .map(|shaft| (shaft, Lead::NoStep))
        .or(shaft.then(star));
    let arrow = any_arrow
        .map_with(|(shaft, lead), extra| (shaft, lead, SimpleSpan::into_range(extra.span())));
    let others = just('|')
        .then(shaft)
        .ignored()
        .or(any().and_is(any_arrow.not()).ignored())
        .repeated();
    others.ignore_then(arrow.then_ignore(others).repeated().collect())
}

impl Written<'_> {
    pub(super) fn arrows(&self, line: &Range<usize>) -> Vec<Arrow> {
        let line = trimmed(&self.bare, line.clone());
        let text = self.text(&line);
        if !text.contains(['>', '→', '⟶', '⇒', '⟹', '↝', '↛']) {
            return vec![];
        }
        let first = text.len() - text[step_number(text).unwrap_or(0)..].trim_start().len();
        let vocabulary = &self.language.grammar.vocabulary;
        let mut depths = with_depth(text);
        let mut arrows = Vec::new();
        for (shaft, lead, Range { start, end }) in
            arrows_in().parse(text).into_output().unwrap_or_default()
        {
            let is_inside = depths
                .find(|(at, ..)| *at == start)
                .is_some_and(|(.., depth)| depth > 0);
            // A number with nothing after its arrow is a term, and that arrow ends its line.
            let opens =
                start == first && (start == 0 || (end < text.len() && lead != Lead::NoStep));
            let is_own = vocabulary
                .find(shaft)
                .is_some_and(|token| vocabulary.is_declared(token));
            if opens || end == text.len() || !is_inside || !(is_own || SHORT.contains(&shaft)) {
                let range = line.start + if opens { 0 } else { start }..line.start + end;
                arrows.push(Arrow {
                    lead,
                    range,
                    is_doubtful: is_own && !opens,
                });
            }
        }
        arrows
    }

    pub(super) fn opens_with_arrow(&self, line: &Range<usize>) -> bool {
        let start = trimmed(&self.bare, line.clone()).start;
        self.arrows(line)
            .first()
            .is_some_and(|arrow| arrow.range.start == start)
    }

    pub(super) fn ends_with_arrow(&self, line: &Range<usize>) -> bool {
        let end = trimmed(&self.bare, line.clone()).end;
        self.arrows(line)
            .last()
            .is_some_and(|arrow| arrow.range.end == end && arrow.lead != Lead::NoStep)
    }
}
