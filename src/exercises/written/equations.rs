//! The equations that `derive` prints under an inferred type, in an answer that was copied from it.
//!
//! They are no part of the tree and earn nothing. They are accepted only if they are just what smallstep gives for a
//! judgment above them, so a false line among them is still reported.

use std::ops::Range;

use super::Written;
use super::lines::WrittenLine;
use crate::base::{Locale, Source};
use crate::explain::equations::Inference;
use crate::explain::{answer, syntax};
use crate::grammar::Style;

/// The judgment is looked for among so many lines above the equations.
const MOST_LINES_ABOVE: usize = 200;
/// The name of the first phase of inference, with which the equations begin in every locale.
const OPENING: &str = "collect ";

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

fn text_of(inference: &Inference) -> String {
    let mut text = String::new();
    for (sentence, table) in inference.sections() {
        text += &sentence.to_string();
        text.extend(table.iter().flatten().map(|cell| cell.as_str()));
    }
    without_spaces(&text)
}

impl Written<'_> {
    fn inference_for(&self, judgment: &str) -> Option<Inference> {
        let state = self.engine.empty_configuration();
        let question = syntax::question(self.engine, &Source::new("", judgment), &state).ok()??;
        answer::inference(self.engine, &question, &state, Style::WHOLE).ok()?
    }

    pub(super) fn is_own_inference(&self, paragraph: Range<usize>, above: &[WrittenLine]) -> bool {
        let text = &self.source.text;
        if !text[paragraph.clone()].starts_with(OPENING) {
            return false;
        }
        let written = without_spaces(&text[paragraph]);
        let is_its_own = |judgment: &str| {
            self.inference_for(judgment).is_some_and(|inference| {
                let mut locales = Locale::ALL.into_iter();
                locales.any(|locale| locale.during(|| text_of(&inference)) == written)
            })
        };
        above.iter().rev().take(MOST_LINES_ABOVE).any(|line| {
            // In an indented tree, the name of the rule stands before its judgment.
            let line = &text[line.range.clone()];
            is_its_own(line)
                || line
                    .split_once("  ")
                    .is_some_and(|(_, rest)| is_its_own(rest))
        })
    }
}
