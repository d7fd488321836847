//! The entries of the `semantics` section.

use chumsky::prelude::*;

use super::parser::Item;
use super::words::*;
use super::{Entry, KEYS, Key, Value};
use crate::base::words::{clipped, strings};
use crate::base::{RuleError, Source};

fn entry_value<'a>(
    source: &'a Source,
    key: Key,
) -> Boxed<'a, 'a, &'a str, Value, extra::Err<Mistake>> {
    let words = move |stops| words_before(source, stops);
    let span = move |stops| words(stops).map(|words| span_of(&words));
    match key {
        Key::Numerals | Key::Booleans | Key::Value | Key::Exception | Key::Excused => {
            let nothing = keyword(source, "nothing")
                .filter(move |_| key == Key::Excused)
                .then(line_end().rewind());
            let terms = rest_before_quote(source).then(localized_message(source).or_not());
            nothing
                .to(Value::Nothing)
                .or(terms.map(|(terms, reason)| Value::Terms(terms, reason)))
                .boxed()
        }
        Key::Typing | Key::Subtyping | Key::BigStep | Key::Judgment => {
            let gives = keyword(source, "gives")
                .ignore_then(words(&[]))
                .or_not()
                .map(Option::unwrap_or_default);
            words(&["gives"])
                .then(gives)
                .map(|(shape, gives)| Value::Shape(shape, gives))
                .boxed()
        }
        Key::Location => {
            let list = keyword(source, "list").then(keyword(source, "of")).or_not();
            let parts = span(&["holds"])
                .then_ignore(keyword(source, "holds"))
                .then(list)
                .then(span(&[]));
            parts
                .map(|((location, list), content)| Value::Location {
                    location,
                    content,
                    is_list: list.is_some(),
                })
                .boxed()
        }
        Key::Compiler => {
            let target = word(source).filter(|path| path.quoted).or(name(source));
            let parts = word(source).then_ignore(keyword(source, "to")).then(target);
            parts
                .map(|(function, target)| Value::Compiler { function, target })
                .boxed()
        }
        Key::OptionalBigSteps => empty().to(Value::Nothing).boxed(),
        Key::Theorems => names(source).map(Value::Words).boxed(),
        _ => words(&[]).map(Value::Words).boxed(),
    }
}

pub fn semantics_line<'a>(source: &'a Source) -> impl Reads<'a, Item> {
    let entry = |&(key, spelling, _): &(Key, &'static str, &str)| {
        let (name, example) = key.usage();
        // A key of one word must end there, or `values` would be read as `value s`.
        let after_key = one_of(" \t")
            .ignored()
            .or(line_end())
            .rewind()
            .or(empty().filter(move |()| key == Key::BigStep));
        let value = entry_value(source, key)
            .then_ignore(line_end().rewind())
            .or_blame(RuleError::BadEntry { key: name, example });
        let entry = just(spelling).then(after_key).ignore_then(value);
        entry
            .map_with(move |value, extra| Entry {
                key,
                value,
                span: source.span(SimpleSpan::into_range(extra.span())),
            })
            .boxed()
    };
    let keys = || KEYS.iter().map(|(_, spelling, _)| *spelling);
    let unknown = name(source).filter(move |name| {
        keys().all(|key| key != name.text) && !["big", "optional"].contains(&name.text.as_str())
    });
    let unknown =
        unknown
            .then_ignore(rest_of_line(source).or_not())
            .validate(move |name, _, mistakes| {
                mistakes.emit(Mistake::new(
                    name.span.range(),
                    RuleError::NoSuchEntry {
                        key: clipped(&name.text),
                        keys: strings(keys()),
                    },
                ));
                Item::Nothing
            });
    let known = choice(KEYS.iter().map(entry).collect::<Vec<_>>()).map(Item::Entry);
    spaces()
        .ignore_then(known.or(unknown))
        .then_ignore(line_end())
}
