//! Mistakes in a rule file that show as something else, since the file could be read in another way.

use std::rc::Rc;

use crate::base::words::did_you_mean;
use crate::base::{At, Diagnostic, Message, RuleError, Source, SyntaxError};
use crate::language::file::{self, Key};

/// For a file that does not load, and that adds to a language without naming one.
pub fn without_base(source: &Rc<Source>) -> Option<Diagnostic> {
    let file = file::parse(source, &mut vec![])
        .ok()
        .filter(|file| file.header.base.is_none())?;
    let sorts = &file.declarations.sorts;
    let adds_first = sorts.first().is_none_or(|sort| sort.extends);
    let has_configuration = file
        .semantics
        .iter()
        .any(|entry| entry.key == Key::Configuration);
    let name = &file.header.name;
    (adds_first && !has_configuration).then(|| {
        RuleError::NoBase {
            name: name.text.clone(),
        }
        .at(name.span)
    })
}

/// The mistake itself, unless its line has something that rule files write in another way.
pub fn real_cause(mistake: Diagnostic) -> Diagnostic {
    let Some(label) = mistake.labels.first() else {
        return mistake;
    };
    let source = &label.source;
    let start = source.text[..label.range.start]
        .rfind('\n')
        .map_or(0, |at| at + 1);
    let line = source.text[start..].lines().next().unwrap_or("");
    let line = line.split('#').next().unwrap_or(line);
    let place = |at: usize, symbol: &str| source.span(start + at..start + at + symbol.len());

    for opener in ["//", "(*", "/*", "-- ", "% "] {
        let is_comment = |&at: &usize| match opener {
            "-- " | "% " => {
                line[..at].trim().is_empty() && line[at..].split_whitespace().count() > 2
            }
            _ => line[..at].chars().last().is_none_or(char::is_whitespace),
        };
        if let Some(at) = line.find(opener).filter(is_comment) {
            return RuleError::ForeignComment {
                opener: opener.trim().to_owned(),
            }
            .at(place(at, opener.trim()));
        }
    }

    if let Some(borrowed) = super::borrowed::notation_at(label) {
        return borrowed;
    }

    if mistake.message == RuleError::BadHeader.into() {
        let slip = line
            .split_whitespace()
            .find_map(|word| did_you_mean(word, ["language", "extends"]));
        return mistake.clone().maybe_help(slip);
    }

    let is_syntax = matches!(
        mistake.message,
        Message::Syntax(_) | Message::Rules(RuleError::IncompleteJudgment { .. })
    );
    let column = line
        .split("   ")
        .find(|column| column.contains(source.text.get(label.range.clone()).unwrap_or("")));
    let column = column.unwrap_or(line);
    let offset = line.find(column).unwrap_or(0);
    let turnstiles: Vec<(usize, &str)> = column
        .match_indices('⊢')
        .chain(column.match_indices("|- "))
        .collect();
    if let (true, [_, (at, symbol), ..]) = (is_syntax, &turnstiles[..])
        && !column.trim().contains("  ")
    {
        return RuleError::JoinedPremises.at(place(offset + at, symbol.trim()));
    }
    if let Message::Syntax(SyntaxError::Unexpected { found }) = &mistake.message {
        match found.as_str() {
            "," => return RuleError::TooManyParts.at(source.span(label.range.clone())),
            "if" | "se" | "when" | "quando" | "where" | "onde" => {
                return RuleError::ConditionAfterConclusion.at(source.span(label.range.clone()));
            }
            _ => {}
        }
    }
    let is_typing = !turnstiles.is_empty();
    match column.find("-->").or(column.find('⟶')) {
        Some(at) if is_syntax && (is_typing || column[..at].contains(" = ")) => {
            let arrow = if column[at..].starts_with('⟶') {
                "⟶"
            } else {
                "-->"
            };
            RuleError::StepArrowInType.at(place(offset + at, arrow))
        }
        _ => mistake,
    }
}
