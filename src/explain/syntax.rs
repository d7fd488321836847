//! Reads what a user wrote, and explains a syntax error.

use std::rc::Rc;

use super::hints;
use super::repair::Repairer;
use crate::base::{Diagnostic, Note, Source, SyntaxError, UsageError};
use crate::grammar::Fault;
use crate::grammar::lexer::comment_at;
use crate::language::hints::{Occasion, Repair};
use crate::language::{CellNames, Configuration, Entry, Language, Program, Statement};

pub fn require_program(language: &Language, source: &Source) -> Result<(), Diagnostic> {
    let mut rest = source.text.trim_start();
    while let Some((length, true)) = comment_at(rest) {
        rest = rest[length..].trim_start();
    }
    if !rest.is_empty() {
        return Ok(());
    }
    let file = source.name.clone();
    let language = language.name.clone();
    if source.text.trim().is_empty() {
        return Err(SyntaxError::EmptyProgram { file, language }.into());
    }
    Err(SyntaxError::OnlyComments { file, language }.into())
}

pub fn programs(language: &Language, source: &Rc<Source>) -> Result<Vec<Program>, Diagnostic> {
    require_program(language, source)?;
    language
        .parse_programs(source)
        .map_err(|fault| diagnose(language, source, &fault))
}

pub fn entry(language: &Language, source: &Rc<Source>) -> Result<Entry, Diagnostic> {
    language
        .parse_entry(source)
        .map_err(|fault| diagnose(language, source, &fault))
}

/// The one program of a command's argument.
pub fn one_program(language: &Language, source: &Rc<Source>) -> Result<Program, Diagnostic> {
    match entry(language, source)? {
        Entry::Definition { program, .. } => Ok(program),
        Entry::Programs(mut programs) if programs.len() == 1 => Ok(programs.remove(0)),
        Entry::Programs(_) => Err(UsageError::SeveralPrograms.into()),
    }
}

/// The judgment that the text asks about, unless the text is a program or has the symbols of no judgment.
pub fn question(
    language: &Language,
    source: &Rc<Source>,
    state: &Configuration,
) -> Result<Option<Statement>, Diagnostic> {
    if language.parse_entry(source).is_ok() {
        return Ok(None);
    }
    let question = language.parse_question(source, state).transpose();
    question.map_err(|fault| fault.diagnose(&language.grammar))
}

/// `state` with the cells that `source` sets, as in `l = 3, m = 0`.
pub fn with_cells(
    language: &Language,
    state: &Configuration,
    source: &Rc<Source>,
    names: CellNames,
) -> Result<Configuration, Diagnostic> {
    let part = language
        .semantics
        .store
        .ok_or_else(|| language.lacks(Note::Store))?;
    let cells = language.parse_cells(source, part, names).map_err(|fault| {
        let [one, other] = if language.has_named_cells() {
            ["a", "b"]
        } else {
            ["@0", "@1"]
        }
        .map(String::from);
        fault
            .diagnose(&language.grammar)
            .help(Note::CellsAreWritten { one, other })
    })?;
    let mut state = state.clone();
    for (key, value) in cells.entries() {
        state.0[part].set(&key.term(), value.clone())?;
    }
    Ok(state)
}

pub fn diagnose(language: &Language, source: &Rc<Source>, fault: &Fault) -> Diagnostic {
    let diagnostic = fault.diagnose(&language.grammar);
    let Some(repairer) = Repairer::new(language, source) else {
        return diagnostic;
    };
    diagnostic.maybe_help(match fault {
        Fault::Sort { term, needed } => {
            let next = repairer
                .tokens
                .iter()
                .find(|token| token.start >= term.span().end);
            next.and_then(|token| repairer.stray_word(token.range()))
                .or_else(|| hints::about(language, Occasion::WrongSort(*needed), term))
                .or_else(|| {
                    term.as_name()
                        .and_then(|_| repairer.stray_word(term.span().range()))
                })
        }
        Fault::Expected(expected) => repairer.expected(expected),
        Fault::Chain { operator, middle } => {
            language
                .hints()
                .repairs
                .iter()
                .find_map(|(repair, advice)| {
                    let Repair::Chain { write } = repair else {
                        return None;
                    };
                    let at = operator.start as usize;
                    repairer.try_edit(
                        &hints::verbatim(advice),
                        vec![(at..at, format!(" {write} {} ", source.slice(*middle)))],
                        at,
                    )
                })
        }
        Fault::Other(_) => None,
    })
}
