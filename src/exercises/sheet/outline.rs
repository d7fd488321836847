//! Cuts a sheet into its problems, each with the settings that hold for it. No program is parsed here.

use std::ops::Range;

use chumsky::prelude::*;

use super::points;
use super::settings::{SettingLine, SheetSettings};
use crate::base::{At, Diagnostic, Grading, Refusal, Source};
use crate::exercises::written::{is_everyday, is_title};

pub struct ProblemText {
    pub number: usize,
    pub lines: Vec<String>,
    /// Its first line.
    pub place: Range<usize>,
    pub points: f64,
    pub settings: SheetSettings,
    pub reference: Option<String>,
}

impl ProblemText {
    fn add_line(&mut self, line: &str) {
        let mut line = line.to_owned();
        let brackets: Vec<usize> = line.match_indices(['(', '[']).map(|(at, _)| at).collect();
        if let Some((at, (worth, length))) = brackets
            .into_iter()
            .find_map(|at| Some((at, points(&line[at..])?)))
        {
            self.points = worth;
            line.replace_range(at..at + length, "");
        }
        // The words of a problem speak of it alone.
        if is_sentence(&line) {
            self.settings.take_defaults_from(&outside_backticks(&line));
        }
        self.lines.push(line);
    }

    fn has_program(&self) -> bool {
        let is_code = |line: &String| !line.trim().is_empty() && !is_sentence(line);
        self.lines.iter().any(is_code) || !in_backticks(&self.lines.join("\n")).is_empty()
    }
}

/// The pieces of a text that stand in backticks, or in a fenced block.
pub fn in_backticks(text: &str) -> Vec<&str> {
    if text.contains("```") {
        let blocks = text.split("```").skip(1).step_by(2);
        return blocks
            .map(|block| block.split_once('\n').map_or(block, |(_, code)| code))
            .collect();
    }
    let pieces: Vec<&str> = text.split('`').collect();
    pieces[..pieces.len() - 1]
        .iter()
        .skip(1)
        .step_by(2)
        .copied()
        .collect()
}

pub fn outside_backticks(text: &str) -> String {
    let quotes = if text.contains("```") { "```" } else { "`" };
    // A name in backticks may be that of the language.
    let is_kept = |&(at, piece): &(usize, &str)| {
        at % 2 == 0 || piece.chars().all(|c| c.is_alphanumeric() || c == '-')
    };
    let kept = text.split(quotes).enumerate().filter(is_kept);
    kept.map(|(_, piece)| piece).collect::<Vec<_>>().join(" ")
}

/// Whether the line is words, perhaps around code in backticks.
pub fn is_sentence(line: &str) -> bool {
    let words = outside_backticks(line);
    let words = words.trim().trim_start_matches(['#', '*', ' ']);
    let first = words
        .split(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or("");
    let is_capitalised = first.starts_with(char::is_uppercase)
        && first.chars().skip(1).all(char::is_lowercase)
        && !first.starts_with(|c| matches!(c, 'Α'..='ω'));
    let everyday = words
        .split_whitespace()
        .filter(|word| word.len() > 1 && is_everyday(word))
        .count();
    let has_symbols = words.contains(|c: char| "=<>→⟶⇒⟹⊢⇓↦⟨|;".contains(c));
    let is_field = words[first.len()..].starts_with(':') && first.len() > 1;
    let has_words = words
        .split_whitespace()
        .filter(|word| word.starts_with(char::is_alphabetic))
        .count()
        > 1;
    let is_plain = !has_symbols && (is_field || has_words || (first == words && first.len() > 1));
    (is_capitalised && (is_plain || everyday > 2))
        || (line.contains('`') && !line.contains("```"))
        || (!has_symbols && everyday > 3 && words.ends_with(['.', '?']))
}

/// `Questão 2:`, `## Problem 2`, `2.`, `2)` or `b)` at the start of a line: the number, and its length.
fn heading(line: &str) -> Option<(usize, usize)> {
    let spaces = one_of::<_, _, extra::Default>(" \t").repeated();
    let number = text::digits(10)
        .at_most(4)
        .to_slice()
        .from_str::<usize>()
        .unwrapped();
    let word = any()
        .filter(|c: &char| c.is_alphabetic())
        .repeated()
        .at_least(1)
        .to_slice();
    let title = word
        .filter(|word: &&str| is_title(word))
        .then(just('.').or_not())
        .then(spaces);
    let closing = spaces
        .then(one_of(".:)*—").repeated())
        .then(just("- ").or_not());
    let titled = title.ignore_then(number).then_ignore(closing);
    let letter = one_of('a'..='z')
        .then_ignore(just(')'))
        .map(|c: char| usize::from(c as u8 - b'a') + 1);
    let bare = number
        .then_ignore(one_of(".):"))
        .then_ignore(just("**").or_not())
        .or(letter);
    one_of("#* \t")
        .repeated()
        .ignore_then(titled.or(bare))
        .map_with(|number, extra| (number, SimpleSpan::into_range(extra.span()).end))
        .lazy()
        .parse(line)
        .into_output()
}

pub fn problems(source: &Source) -> Result<Vec<ProblemText>, Diagnostic> {
    let is_key = |line: &&str| {
        ["answers", "respostas", "gabarito"]
            .contains(&line.trim_matches([' ', '#', ':']).to_lowercase().as_str())
    };
    // `exercise` writes the sheet in comments, so that a student can answer in the same file.
    let uncommented = source
        .text
        .split('\n')
        .map(|line| line.trim_start().strip_prefix("//").unwrap_or(line));
    let lines: Vec<&str> = uncommented.take_while(|line| !is_key(line)).collect();
    let is_numbered = lines.iter().any(|line| heading(line).is_some());
    let mut problems: Vec<ProblemText> = Vec::new();
    let mut settings = SheetSettings::default();
    // Whether the next line may still be a part of the last problem.
    let mut is_open = false;
    let mut is_in_fence = false;
    for line in lines {
        let place = source.span_of(line.trim());
        let numbered = heading(line).filter(|_| !is_in_fence);
        let is_quoted = is_in_fence || line.trim_start().starts_with("```");
        is_in_fence ^= line.matches("```").count() % 2 == 1;
        match (
            SettingLine::of(line)
                .transpose()
                .map_err(|error| error.at(place))?,
            problems.last_mut(),
        ) {
            (Some(SettingLine::Reference(file)), Some(last)) => last.reference = Some(file),
            (Some(SettingLine::Reference(_)), None) => {
                return Err(Grading::ReferenceOfNothing
                    .at(place)
                    .refused_as(Refusal::Usage));
            }
            (Some(setting), last) => {
                // Between a problem's heading and its program, a setting holds for that problem too.
                if let Some(last) = last
                    .filter(|last| is_open && last.lines.iter().all(|line| line.trim().is_empty()))
                {
                    last.settings.set(&setting);
                }
                settings.set(&setting);
            }
            (None, _) if line.trim().is_empty() && !is_quoted => is_open = false,
            (None, last) => {
                let is_words = is_sentence(line) && !is_quoted;
                let has_program =
                    !is_words || !in_backticks(line).iter().all(|code| !code.contains(' '));
                let opens_unnumbered =
                    !is_numbered && has_program && !line.starts_with("  ") && !is_quoted;
                match (numbered, last) {
                    (None, None) if !opens_unnumbered => {
                        settings.take_defaults_from(&outside_backticks(line))
                    }
                    (None, Some(last)) if !opens_unnumbered => {
                        let ends_sentence = last.lines.last().is_none_or(|above| {
                            !is_sentence(above) || above.trim_end().ends_with(['.', '?', '`'])
                        });
                        let is_instruction = is_words
                            && (last.has_program()
                                && (ends_sentence || !is_open)
                                && !line.starts_with("  ")
                                || !is_open
                                    && !has_program
                                    && last.lines.iter().any(|line| !line.trim().is_empty()));
                        if is_instruction {
                            settings.take_defaults_from(&outside_backticks(line));
                        } else {
                            last.add_line(line);
                        }
                    }
                    _ => {
                        let (number, length) = numbered.unwrap_or((problems.len() + 1, 0));
                        let mut problem = ProblemText {
                            number,
                            lines: vec![],
                            place: place.range(),
                            points: 1.0,
                            settings: settings.clone(),
                            reference: None,
                        };
                        problem.add_line(&line[length..]);
                        problems.push(problem);
                        is_open = true;
                    }
                }
            }
        }
    }
    Ok(problems)
}
