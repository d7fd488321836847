//! The lines around an answer that are no part of it: headings, a name, a closing remark.

use chumsky::prelude::*;

use crate::grammar::lexer::Mode;
use crate::language::Language;

const TITLES: [&str; 17] = [
    "questão",
    "questao",
    "question",
    "problem",
    "problema",
    "exercício",
    "exercicio",
    "exercise",
    "resposta",
    "answer",
    "solução",
    "solucao",
    "solution",
    "item",
    "tarefa",
    "ex",
    "q",
];

pub struct Heading {
    pub number: Option<usize>,
    /// How much of the line it takes.
    pub length: usize,
    has_title: bool,
}

impl Heading {
    /// A bare number may also be that of a step.
    pub fn is_titled(&self) -> bool {
        self.has_title
    }
}

/// `Questão 2:`, `## Problem 2`, `2.`, `2)` or `b)` at the start of a line.
pub fn heading(line: &str) -> Option<Heading> {
    let spaces = one_of::<_, _, extra::Default>(" \t").repeated();
    let number = one_of('0'..='9')
        .repeated()
        .at_least(1)
        .at_most(4)
        .to_slice()
        .map(|digits: &str| digits.parse::<usize>().ok());
    let word = any()
        .filter(|c: &char| c.is_alphabetic())
        .repeated()
        .at_least(1)
        .to_slice();
    let title = word.filter(|word: &&str| {
        TITLES.contains(&word.to_lowercase().as_str())
            && (word.len() > 2 || word.starts_with(char::is_uppercase))
    });
    let closing = spaces
        .then(one_of(".:)*—").repeated())
        .then(just("- ").or_not());
    let titled = one_of("#* ")
        .repeated()
        .ignore_then(title)
        .then(just('.').or_not())
        .then(spaces)
        .ignore_then(
            number
                .clone()
                .then_ignore(closing)
                .or(just(':').then(just('=').not()).to(None)),
        );
    let letter = one_of('a'..='z')
        .then_ignore(just(')'))
        .map(|c: char| Some(usize::from(c as u8 - b'a') + 1));
    let bare = spaces.ignore_then(number.clone().then_ignore(one_of(".):")).or(letter));
    let either = titled
        .map(|number| (number, true))
        .or(bare.map(|number| (number, false)));
    let heading = either.map_with(|(number, has_title), extra| Heading {
        number,
        has_title,
        length: SimpleSpan::into_range(extra.span()).end,
    });
    heading.lazy().parse(line).into_output()
}

/// Whether the line is a sentence or a field such as `Nome: Ana`, and so says nothing that can be judged.
pub fn is_prose(language: &Language, line: &str) -> bool {
    let line = line.trim().trim_start_matches(['#', '*', ' ']);
    let first = line
        .split(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or("");
    let is_code = |word: &str| {
        language
            .grammar
            .vocabulary
            .keyword(word, Mode::Program)
            .is_some()
            || language.rule_named(word).is_some()
    };
    let closing_words = [
        "valor",
        "value",
        "stuck",
        "erro",
        "error",
        "fim",
        "forma normal",
        "erro de execução",
        "normal form",
        "qed",
    ];
    if closing_words.contains(&line.trim_matches(['(', ')', '.']).to_lowercase().as_str()) {
        return true;
    }
    let is_word =
        first.starts_with(char::is_uppercase) && first.chars().skip(1).any(char::is_lowercase);
    let has_symbols = line.contains(|c: char| "=<>→⟶⇒⟹⊢⇓↦⟨|".contains(c));
    let is_field = line[first.len()..].starts_with(':');
    let words = line
        .split_whitespace()
        .filter(|word| word.starts_with(char::is_alphabetic));
    is_word
        && !is_code(first)
        && !is_code(line.split([' ', ',']).next().unwrap_or(""))
        && !has_symbols
        && (is_field || words.count() > 1 || first == line)
}
