//! The sections whose lines hold terms: `rules`, `functions` and `hints`.

use chumsky::prelude::*;

use super::parser::{Item, heading, removal};
use super::words::*;
use super::{HintField, HintKey, HintText, RuleText};
use crate::base::words::clipped;
use crate::base::{RuleError, Source, Span};
use crate::grammar::declare::{FunctionDeclaration, Word};
use crate::language::hints::Clue;

const HINT_KEYS: [(&str, HintKey); 15] = [
    ("written", HintKey::Written),
    ("missing", HintKey::Missing),
    ("stray", HintKey::Stray),
    ("chain", HintKey::Chain),
    ("write", HintKey::Write),
    ("probe", HintKey::Probe),
    ("closes", HintKey::Closes),
    ("needs", HintKey::Needs),
    ("stuck", HintKey::Stuck),
    ("unknown", HintKey::Unknown),
    ("term", HintKey::Clue(Clue::Term)),
    ("parent", HintKey::Clue(Clue::Parent)),
    ("inside", HintKey::Clue(Clue::Inside)),
    ("found", HintKey::Clue(Clue::Found)),
    ("wanted", HintKey::Clue(Clue::Wanted)),
];

pub fn rule<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let dashes = one_of("-─—―")
        .repeated()
        .at_least(1)
        .to_slice()
        .filter(|dashes: &&str| dashes.len() >= 3);
    let bar = spaces().ignore_then(dashes).then_ignore(just('>').not());
    let goes_on = choice((
        heading().ignored(),
        removal(source).ignored(),
        bar.clone().ignored(),
    ))
    .not();
    let line = rest_of_line(source).then_ignore(line_end());

    let columns = column(source)
        .repeated()
        .at_least(1)
        .collect::<Vec<_>>()
        .then_ignore(line_end());
    let premises = goes_on
        .clone()
        .ignore_then(columns)
        .repeated()
        .collect::<Vec<_>>();
    let bar_line = bar
        .clone()
        .then(rest_of_line(source).or_not())
        .then_ignore(line_end());
    let bar_line = bar_line.map(|(dashes, name)| (source.span_of(dashes), name));
    // The line under a bar is its conclusion, even if it begins with `remove`.
    let first = heading()
        .ignored()
        .or(bar.ignored())
        .not()
        .ignore_then(line.clone());
    let conclusion = first
        .or_not()
        .then(goes_on.ignore_then(line).repeated().collect::<Vec<_>>());
    let bars = bar_line.then(conclusion).repeated().collect::<Vec<_>>();

    let block = premises
        .then(bars)
        .filter(|(premises, bars)| !premises.is_empty() || !bars.is_empty());
    block.validate(|(premises, bars), _, mistakes| {
        let mut report = |span: Span, error| {
            mistakes.emit(Mistake::new(span.range(), error));
            Item::Nothing
        };
        let ((dashes, name), (first, more)) = match &bars[..] {
            [] => {
                return report(
                    premises[0][0].to(premises[0][premises[0].len() - 1]),
                    RuleError::NoBar,
                );
            }
            [only] => only,
            [_, ((second, _), _), ..] => return report(*second, RuleError::SecondBar),
        };
        let whole_bar = dashes.to(name.unwrap_or(*dashes));
        let name = name.map_or("", |name| source.slice(name));
        let name = name
            .strip_prefix('(')
            .and_then(|name| name.strip_suffix(')'))
            .unwrap_or(name);
        if name.is_empty()
            || name.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',')
        {
            return report(whole_bar, RuleError::NoRuleName);
        }
        let Some(first) = first else {
            return report(whole_bar, RuleError::NoConclusion);
        };
        let conclusion = std::iter::once(first).chain(more).copied().collect();
        Item::Rule(RuleText {
            name: Some(Word::plain(source, name)),
            premises: premises.concat(),
            conclusion,
        })
    })
}

pub fn function_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let arrow = keyword(source, "->").or(keyword(source, "→"));
    let signature = word(source)
        .then_ignore(keyword(source, ":"))
        .then(words_before(source, &["->", "→"]));
    let declaration = signature.then_ignore(arrow).then(word(source)).filter_map(
        |((name, mut parameters), result)| {
            parameters.retain(|word| !word.is(","));
            (!parameters.is_empty()).then_some(Item::Function(FunctionDeclaration {
                name,
                parameters,
                result,
            }))
        },
    );
    let conditions = keyword(source, "where").then(column(source).repeated().collect::<Vec<_>>());
    let equation = words_before(source, &["where"])
        .then(conditions.clone().or_not())
        .map(|(words, conditions)| {
            let premises = conditions.map_or(vec![], |(_, premises)| premises);
            Item::Rule(RuleText {
                name: None,
                premises,
                conclusion: vec![span_of(&words)],
            })
        });
    let more = conditions.map(|(keyword, premises)| Item::MoreConditions(keyword.span, premises));
    choice((
        declaration.then_ignore(line_end()),
        equation.or(more).then_ignore(line_end()),
    ))
}

/// Fields, and then a message. Each may have a line of its own.
pub fn hint<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let key = heading()
        .not()
        .ignore_then(message(source).not())
        .ignore_then(name(source));
    let field = key
        .then(rest_of_column(source).or_not())
        .then_ignore(line_end().or_not())
        .validate(|(name, value), _, mistakes| {
            let key = HINT_KEYS
                .iter()
                .find(|(spelling, _)| name.is(spelling))
                .map(|(_, key)| *key);
            if key.is_none() {
                mistakes.emit(Mistake::new(
                    name.span.range(),
                    RuleError::BadHintField {
                        key: clipped(&name.text),
                    },
                ));
            }
            let empty = source.span(name.span.end as usize..name.span.end as usize);
            Some(HintField {
                key: key?,
                key_span: name.span,
                value: value.unwrap_or(empty),
            })
        });
    let fields = field
        .and_is(spaces().then(just('"')).not())
        .repeated()
        .collect::<Vec<_>>();
    let ending = localized_message(source)
        .then_ignore(line_end().or_not())
        .map(Some)
        .or(spaces().then(just('"')).not().to(None));
    let hint = fields
        .then(ending)
        .filter(|(fields, message)| !fields.is_empty() || message.is_some());
    hint.validate(|(fields, message), _, mistakes| {
        match (fields.into_iter().collect::<Option<Vec<_>>>(), message) {
            (Some(fields), Some(message)) => Item::Hint(HintText { fields, message }),
            (Some(fields), None) => {
                mistakes.emit(Mistake::new(
                    fields[0].key_span.range(),
                    RuleError::NoHintMessage,
                ));
                Item::Nothing
            }
            (None, _) => Item::Nothing,
        }
    })
}
