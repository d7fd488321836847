//! A problem sheet: the text that `exercise` writes, or a list that a teacher types.

use std::ops::Range;
use std::rc::Rc;

use chumsky::prelude::*;

use super::verdict::Demands;
use super::written::prose;
use crate::base::{At, Diagnostic, Grading, Source, UsageError};
use crate::explain::syntax;
use crate::grammar::{Doc, Style};
use crate::language::{BUILTIN, Configuration, Language, Statement};
use crate::term::{Symbol, Term};

#[derive(Clone)]
pub enum Task {
    Trace(Configuration),
    /// A judgment whose results are to be found.
    Derivation(Statement),
}

impl Task {
    pub fn doc(&self, language: &Language, style: Style) -> Doc {
        let printer = language.printer(style);
        match self {
            Task::Trace(start) => language.configuration_doc(&printer, start),
            Task::Derivation(question) => {
                let mut outputs = vec![Term::default(); question.outputs.len()];
                if let Some(first) = outputs.first_mut() {
                    *first = Term::meta(Symbol::new("?"));
                }
                Statement {
                    outputs,
                    ..question.clone()
                }
                .doc(language, &printer)
            }
        }
    }
}

pub struct Problem {
    pub number: usize,
    pub task: Task,
    pub points: f64,
    pub demands: Demands,
}

/// The lines of a sheet before its answers, without the `//` that makes them comments.
fn lines(source: &Source) -> Vec<Range<usize>> {
    let lines = source
        .text
        .split('\n')
        .map(|line| line.trim_start().strip_prefix("//").unwrap_or(line));
    let is_key = |line: &&str| {
        ["answers", "respostas", "gabarito"]
            .contains(&line.trim().trim_end_matches(':').to_lowercase().as_str())
    };
    lines
        .take_while(|line| !is_key(line))
        .map(|line| source.span_of(line).range())
        .collect()
}

/// The built-in language that the instructions name, if they name one.
pub fn language_named(source: &Source) -> Option<&'static str> {
    let lines = lines(source);
    let instructions = lines
        .iter()
        .map(|line| source.text[line.clone()].trim())
        .take_while(|line| prose::heading(line).is_none());
    let sentences = instructions.filter(|line| line.starts_with(char::is_uppercase));
    let words: Vec<&str> = sentences
        .flat_map(|line| line.split([' ', ',', '.', ':', '(', ')']))
        .collect();
    // A title comes first, and may have a word such as `fun` or `control` in its everyday sense.
    words
        .iter()
        .rev()
        .find_map(|word| {
            BUILTIN
                .iter()
                .find(|builtin| builtin.name.eq_ignore_ascii_case(word))
        })
        .map(|builtin| builtin.name)
}

fn demands_of(sentence: &str) -> Demands {
    let sentence = sentence.to_lowercase();
    let has = |phrases: &[&str]| phrases.iter().any(|phrase| sentence.contains(phrase));
    Demands {
        rules: has(&["rule", "regra"])
            && !has(&[
                "without",
                "need not",
                "optional",
                "sem as regras",
                "não precisa",
                "opciona",
            ]),
        every_step: has(&[
            "each step",
            "every step",
            "all steps",
            "all the steps",
            "cada passo",
            "todos os passos",
        ]),
    }
}

/// `(2 points)`, `[1,5 pontos]` or `(2 pt)`, and its length.
fn points(text: &str) -> Option<(f64, usize)> {
    let digits = one_of::<_, _, extra::Default>('0'..='9')
        .repeated()
        .at_least(1);
    let number = digits
        .clone()
        .then(one_of(".,").then(digits.clone()).or_not())
        .to_slice()
        .map(|number: &str| number.replace(',', ".").parse::<f64>().unwrap_or(1.0));
    let unit = choice(
        [
            "points", "point", "pontos", "ponto", "pts", "pt", "marks", "mark",
        ]
        .map(just),
    )
    .then(just('.').or_not());
    let whole = number
        .then_ignore(just(' ').or_not())
        .then_ignore(unit)
        .delimited_by(one_of("(["), one_of(")]"))
        .then_ignore(just(':').or_not());
    whole
        .map_with(|points, extra| (points, SimpleSpan::into_range(extra.span()).end))
        .lazy()
        .parse(text)
        .into_output()
}

/// A problem whose text is not yet read.
struct Entry {
    number: usize,
    text: String,
    place: Range<usize>,
    points: f64,
    demands: Demands,
}

impl Entry {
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
        self.text += &format!("{line}\n");
    }
}

pub fn read(
    language: &Language,
    source: &Rc<Source>,
    state: &Configuration,
    mut demands: Demands,
) -> Result<Vec<Problem>, Diagnostic> {
    let lines = lines(source);
    let text = |line: &Range<usize>| &source.text[line.clone()];
    let is_numbered = lines
        .iter()
        .any(|line| prose::heading(text(line)).is_some_and(|heading| heading.number.is_some()));
    let mut entries: Vec<Entry> = Vec::new();
    for line in &lines {
        let heading = prose::heading(text(line));
        let rest = &text(line)[heading.as_ref().map_or(0, |heading| heading.length)..];
        let number = heading.and_then(|heading| heading.number);
        let is_sentence = prose::is_prose(language, rest)
            || (is_numbered && entries.is_empty() && number.is_none());
        let opens = number.is_some()
            || (!is_numbered && !is_sentence && !rest.trim().is_empty() && !rest.starts_with("  "));
        if opens {
            let number = number.unwrap_or(entries.len() + 1);
            entries.push(Entry {
                number,
                text: String::new(),
                place: source.span_of(text(line).trim()).range(),
                points: 1.0,
                demands,
            });
        }
        let asked = if is_sentence {
            demands_of(rest)
        } else {
            Demands::default()
        };
        match entries.last_mut() {
            Some(entry) if !is_sentence => entry.add_line(rest),
            // A sentence in a problem's own heading speaks of it alone, and any other of all that follow.
            Some(entry) if entry.text.trim().is_empty() => {
                entry.demands = entry.demands.and(asked);
                entry.add_line(rest);
                entry.text.clear();
            }
            _ => demands = demands.and(asked),
        }
    }
    if entries.is_empty() {
        return Err(UsageError::EmptySheet {
            file: source.name.clone(),
        }
        .into());
    }
    let problem = |entry: Entry| {
        let task = task(language, &entry.text, state).map_err(|error| {
            let reason = error.message.clone().into();
            UsageError::BadProblem {
                number: entry.number,
                reason,
            }
            .at(source.span(entry.place.clone()))
        })?;
        Ok(Problem {
            number: entry.number,
            task,
            points: entry.points,
            demands: entry.demands,
        })
    };
    entries.into_iter().map(problem).collect()
}

fn task(language: &Language, text: &str, state: &Configuration) -> Result<Task, Diagnostic> {
    let source = Source::new("", text);
    match syntax::question(language, &source, state)? {
        Some(question) => Ok(Task::Derivation(question)),
        None if language.has_only_big_steps() => Err(Grading::UnreadableJudgment.into()),
        None => Ok(Task::Trace(
            state.with_parts(&syntax::one_program(language, &source)?.parts),
        )),
    }
}
