//! Reads what a user wrote, and explains a syntax error.

use std::rc::Rc;

use super::repair::{Repair, is_known_word, keyword_for};
use super::{elsewhere, hints};
use crate::base::words::{clipped, surely_meant};
use crate::base::{At, Diagnostic, Note, Source, Span, SyntaxError, UsageError};
use crate::grammar::lexer::{Mode, Tok, Token, comment_at};
use crate::grammar::vocabulary::starts_word;
use crate::grammar::{Expected, Fault};
use crate::language::hints::Occasion;
use crate::language::{CellNames, Configuration, Entry, Language, Program, Statement};

/// A comment is looked for after so many tokens of the form that is unfinished.
const MOST_BEFORE_COMMENT: usize = 200;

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

/// The text with the location in place of each cell's name, such as `@2` for `@j`.
pub fn with_cell_numbers(
    language: &Language,
    source: &Rc<Source>,
    location: CellNames,
) -> Result<Rc<Source>, Diagnostic> {
    let has_locations = language.semantics.store.is_some() && !language.has_named_cells();
    if !has_locations || !source.text.contains('@') {
        return Ok(source.clone());
    }
    let tokens = language
        .grammar
        .lex(&source.text, source.whole().range(), Mode::Program);
    let mut replacements = Vec::new();
    for pair in tokens.windows(2) {
        let [sign, word] = [pair[0], pair[1]].map(|token| token.start as usize..token.end as usize);
        let is_sign = pair[0].tok == Tok::Stray && &source.text[sign.clone()] == "@";
        if let (true, Tok::Name(name)) = (is_sign && sign.end == word.start, pair[1].tok) {
            let range = sign.start..word.end;
            let unknown = || {
                UsageError::NoCellCalled {
                    name: clipped(&name.text()),
                }
                .at(source.span(range.clone()))
            };
            let number = location(name).ok_or_else(unknown)?;
            replacements.push((range, format!("@{number}")));
        }
    }
    Ok(source.with_replacements(&replacements))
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

/// For a fault in one part of a longer text. The advice is that for the part alone, and the place is in the whole.
pub fn diagnose_part(
    language: &Language,
    source: &Source,
    part: std::ops::Range<usize>,
    fault: &Fault,
) -> Diagnostic {
    let diagnostic = fault.diagnose(&language.grammar);
    let alone = Source::new("", &source.text[part]);
    let repair = language
        .parse_entry(&alone)
        .err()
        .and_then(|fault| Repair::of_fault(language, &alone, &fault));
    diagnostic.maybe_help(
        repair
            .filter(|repair| repair.has_code() && !matches!(fault, Fault::Other(_)))
            .map(Repair::advice),
    )
}

/// The likeliest cause comes first: the text is no program at all, has a known habit, or is of another language.
pub fn diagnose(language: &Language, source: &Rc<Source>, fault: &Fault) -> Diagnostic {
    let diagnostic = fault.diagnose(&language.grammar);
    if matches!(fault, Fault::Other(_)) {
        return diagnostic;
    }
    if let Some(token) = hidden_by_comment(language, source, fault) {
        return diagnostic.help(Note::CommentHides { token });
    }
    let repair = Repair::of_fault(language, source, fault);
    let is_mended = repair
        .as_ref()
        .is_some_and(|repair| repair.is_known() && repair.has_code());
    if !is_mended
        && let Some(other) =
            elsewhere::judgment(language, source).or_else(|| elsewhere::state(language, source))
    {
        return other;
    }
    let unknown_word = unknown_word(language, source, fault);
    let hint = match fault {
        Fault::Sort { term, needed } if !is_known_word(&term.span().text()) => {
            hints::about(language, Occasion::WrongSort(*needed), term)
        }
        _ => None,
    };
    let other_language = elsewhere::program(language, source);
    match (repair, hint, other_language) {
        (Some(repair), hint, other)
            if repair.is_known() && (repair.has_code() || (hint.is_none() && other.is_none())) =>
        {
            other
                .into_iter()
                .fold(repair.explain(diagnostic), Diagnostic::note)
        }
        (_, _, Some(other)) => unknown_word.unwrap_or(diagnostic).help(other),
        (_, Some(hint), None) => diagnostic.help(hint),
        (Some(repair), None, None) => repair.explain(diagnostic),
        (None, None, None) => unknown_word.unwrap_or(diagnostic),
    }
}

/// The token that is due, if a `//` after some code has made a comment of it, as in `let x = 7 // 2 in x`.
fn hidden_by_comment(language: &Language, source: &Source, fault: &Fault) -> Option<String> {
    let Fault::Expected(expected) = fault else {
        return None;
    };
    let grammar = &language.grammar;
    let tokens = grammar.scan(&source.text, source.whole().range(), Mode::Program);
    let opener = expected.opener?.start;
    let before = tokens
        .iter()
        .filter(|token| (opener..expected.at.start).contains(&token.start));
    before.take(MOST_BEFORE_COMMENT).find_map(|token| {
        let rest = source.text[token.end as usize..]
            .trim_start_matches(' ')
            .strip_prefix("//")?;
        let comment = rest.lines().next()?;
        let inside = grammar.scan(comment, 0..comment.len(), Mode::Program);
        // A comment that is meant as one begins with words, and the divisor is mostly a number.
        inside
            .first()
            .filter(|first| first.tok == Tok::Int || first.range().len() == 1)?;
        let due = expected
            .tokens
            .iter()
            .find(|&&due| inside.iter().any(|token| token.is(due)))?;
        Some(grammar.vocabulary.text(*due).to_owned())
    })
}

/// A name with an operand right after it was meant as a keyword or a function, where nothing applies names.
fn unknown_word(language: &Language, source: &Rc<Source>, fault: &Fault) -> Option<Diagnostic> {
    let grammar = &language.grammar;
    let offset = match fault {
        Fault::Expected(Expected {
            at,
            found: Some(Tok::Name(name)),
            ..
        }) if is_known_word(&name.text()) => return Some(no_keyword(language, *at)),
        Fault::Expected(expected) if expected.operand.is_none() => expected.at.start,
        Fault::Sort { term, .. } if term.as_name().is_some() => {
            return Some(no_keyword(language, term.span()));
        }
        _ => return None,
    };
    let tokens = grammar.scan(&source.text, source.whole().range(), Mode::Program);
    let at = tokens.partition_point(|token| token.start < offset);
    let [name, next] = tokens.get(at.checked_sub(1)?..=at)? else {
        return None;
    };
    let begins_operand =
        next.tok != Tok::Stray && next.tok.word().is_none_or(|word| grammar.may_begin(word));
    let is_on_one_line = !source.text[name.end as usize..next.start as usize].contains('\n');
    // After an operator or a `!`, the name is an operand like any other.
    let is_operand = at > 1
        && !source.text[tokens[at - 2].range()]
            .starts_with(|c| starts_word(c) || "(;=:".contains(c));
    let is_used_elsewhere =
        tokens.iter().filter(|other| other.tok == name.tok).count() > 1 && name.range().len() < 3;
    if !matches!(name.tok, Tok::Name(_))
        || !begins_operand
        || !is_on_one_line
        || is_operand
        || is_used_elsewhere
    {
        return None;
    }
    // The name is being defined, and so was not meant for a keyword.
    if at > 1 && begins_binder(language, tokens[at - 2]) {
        let no_calls = Note::NoParameters {
            language: language.name.clone(),
            name: clipped(&source.text[name.range()]),
        };
        return Some(
            fault
                .diagnose(grammar)
                .maybe_help((!language.has_calls()).then_some(no_calls)),
        );
    }
    let diagnostic = no_keyword(language, source.span(name.range()));
    let is_call = next.tok.nesting() > 0;
    Some(if is_call {
        diagnostic.note(Note::NoCalls {
            language: language.name.clone(),
        })
    } else {
        diagnostic
    })
}

/// Whether some form has this token first, and then a name that it binds.
fn begins_binder(language: &Language, token: Token) -> bool {
    let grammar = &language.grammar;
    grammar.object_forms().any(|kind| {
        let form = grammar.form(kind);
        let is_first =
            !form.opens_left() && form.tokens().next().is_some_and(|first| token.is(first));
        is_first && language.signature().shape(kind).binds(0)
    })
}

pub(super) fn no_keyword(language: &Language, span: Span) -> Diagnostic {
    let word = span.text();
    let error = SyntaxError::NoKeyword {
        word: clipped(&word),
        language: language.name.clone(),
    };
    let help = if let Some(name) = keyword_for(language, &word) {
        Some(Note::DidYouMean { name })
    } else if is_known_word(&word) {
        Some(Note::NotInLanguage { word })
    } else {
        surely_meant(&word, language.grammar.vocabulary.keywords())
    };
    error.at(span).maybe_help(help)
}
