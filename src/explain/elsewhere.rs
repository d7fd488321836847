//! A text that is no program here, but is something else: a judgment, a store, or a program of another language.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::base::words::clipped;
use crate::base::{At, Diagnostic, Note, Source, SyntaxError};
use crate::engine::Typer;
use crate::grammar::lexer::{Mode, Tok, Token, outermost};
use crate::grammar::vocabulary as tokens;
use crate::language::{BUILTIN, Entry, Language, NoFiles, Places};

/// Only a text that someone may have typed is tried in every language.
const LONGEST: usize = 8 << 10;

thread_local! {
    static OTHERS: OnceCell<Rc<[Language]>> = const { OnceCell::new() };
}

fn built_in() -> Rc<[Language]> {
    let load = || {
        BUILTIN
            .iter()
            .filter_map(|builtin| Language::load(builtin.name, &NoFiles).ok())
            .collect()
    };
    OTHERS.with(|others| others.get_or_init(load).clone())
}

fn scanned(language: &Language, source: &Source, mode: Mode) -> Vec<Token> {
    let end = if source.text.len() > LONGEST {
        0
    } else {
        source.text.len()
    };
    language.grammar.scan(&source.text, 0..end, mode)
}

fn one_line(text: &str) -> String {
    clipped(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}

pub fn judgment(language: &Language, source: &Rc<Source>) -> Option<Diagnostic> {
    let is_question = |language: &Language| {
        matches!(
            language.parse_question(source, &language.empty_configuration()),
            Some(Ok(_))
        )
    };
    let tokens = scanned(language, source, Mode::Question);
    let text = one_line(&source.text);
    let is_symbol = |token: &&Token| {
        [tokens::PROVES, tokens::EVALUATES, tokens::STEPS]
            .iter()
            .any(|&symbol| token.is(symbol))
    };
    let symbol = tokens.iter().find(is_symbol);
    let span = symbol.map_or(source.span_of(source.text.trim()), |symbol| {
        source.span(symbol.range())
    });
    if !tokens.is_empty() && is_question(language) {
        return Some(
            SyntaxError::AJudgment
                .at(span)
                .help(Note::AskWithDerive { text }),
        );
    }
    let symbol = symbol?
        .tok
        .word()
        .filter(|&symbol| !language.grammar.vocabulary.is_declared(symbol))?;
    let judgments = language
        .semantics
        .judgment_ids()
        .map(|id| language.judgment(id));
    let having = judgments.filter(|judgment| judgment.symbols().any(|own| own == symbol));
    let shapes: Vec<String> = having
        .map(|judgment| judgment.shape_text(&language.grammar))
        .collect();
    let help = match shapes.first() {
        // Two minus signs and a `>` are more likely a slip than a step.
        Some(_) if symbol == tokens::STEPS && span.text().is_ascii() => return None,
        Some(_) => Note::JudgmentIsWritten { shapes },
        None => match built_in().iter().find(|other| is_question(other)) {
            Some(other) => Note::JudgmentOfOther {
                language: other.name.clone(),
                text,
            },
            None => Note::NoSuchJudgmentHere {
                language: language.name.clone(),
                word: span.text(),
            },
        },
    };
    Some(SyntaxError::AJudgment.at(span).help(help))
}

/// A store on its own or before its program, or a part of the state that is named and not written out.
pub fn state(language: &Language, source: &Rc<Source>) -> Option<Diagnostic> {
    let tokens = scanned(language, source, Mode::Program);
    let names_part = |token: &Token| {
        let sort = language
            .grammar
            .metavariable(&source.text[token.range()])
            .map(|(sort, _)| sort);
        sort.is_some_and(|sort| language.semantics.parts[1..].contains(&sort))
    };
    let named = tokens
        .windows(2)
        .find(|pair| pair[0].is(tokens::COMMA) && names_part(&pair[1]));
    if let Some([comma, name]) = named {
        let start = tokens.get(1).filter(|_| {
            tokens[0].is(tokens::OPEN_ANGLE)
                || tokens[0].is(tokens::LESS)
                || tokens[0].is(tokens::OPEN)
        });
        let range = start.map_or(0, |token| token.start as usize)..comma.start as usize;
        if range.start < range.end && language.parse_parts(source, range.clone()).is_ok() {
            let error = SyntaxError::NamedState {
                name: source.text[name.range()].to_owned(),
                code: one_line(&source.text[range]),
            };
            return Some(error.at(source.span(name.range())));
        }
    }

    let part = language.semantics.store?;
    let open = tokens
        .first()
        .filter(|first| first.is(tokens::OPEN_BRACE))?;
    let (_, close) = outermost(&tokens)
        .nth(1)
        .filter(|(_, close)| close.is(tokens::CLOSE_BRACE))?;
    let store = &source.text[open.start as usize..close.end as usize];
    language
        .parse_cells(&Source::new("", store), part, &|_| None)
        .ok()?;
    let program = source.text[close.end as usize..]
        .trim_start_matches([',', ';', ' ', '\n'])
        .trim();
    let error = SyntaxError::StoreFirst {
        cells: one_line(&store[1..store.len() - 1]),
        program: if program.is_empty() {
            "…".to_owned()
        } else {
            one_line(program)
        },
    };
    Some(error.at(source.span_of(store)))
}

/// The first built-in language that takes the text whole, and has a token in it that this one lacks.
pub fn program(language: &Language, source: &Rc<Source>) -> Option<Note> {
    let is_declared = |language: &Language, token: &Token| matches!(token.tok, Tok::Word(word) if language.grammar.vocabulary.is_declared(word) && !tokens::opens(word) && !tokens::closes(word));
    let ours = scanned(language, source, Mode::Program);
    let foreign: Vec<u32> = ours
        .iter()
        .filter(|token| token.tok != Tok::Int && !is_declared(language, token))
        .map(|token| token.start)
        .collect();
    if foreign.is_empty() {
        return None;
    }
    let takes_it = |other: &&Language| {
        let theirs = scanned(other, source, Mode::Program);
        other.name != language.name
            && theirs
                .iter()
                .any(|token| is_declared(other, token) && foreign.contains(&token.start))
            && is_whole_program(other, source)
    };
    built_in()
        .iter()
        .find(takes_it)
        .map(|other| Note::ProgramOfOther {
            language: other.name.clone(),
        })
}

fn is_whole_program(language: &Language, source: &Rc<Source>) -> bool {
    let programs = match language.parse_entry(source) {
        Ok(Entry::Programs(programs)) => programs,
        Ok(Entry::Definition { program, .. }) => vec![program],
        Err(_) => return false,
    };
    programs
        .iter()
        .map(|program| program.parts.subject())
        .all(|term| match Typer::new(language) {
            Some(mut typer) => matches!(typer.infer(term, None), Ok(Some(_))),
            None => !language.signature().has_binders() || language.signature().is_closed(term),
        })
}
