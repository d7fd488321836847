//! Makes sentences from messages, with the Fluent files in `en`.
//!
//! Besides Fluent's own syntax, an entry may use `AND`, `OR` and `COMMAS` to join a list, and `CODE` to put
//! each item of one in backticks.

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};

use super::Message;
use crate::base::words::grouped;

const ENGLISH: [&str; 10] = [
    include_str!("en/syntax.ftl"),
    include_str!("en/types.ftl"),
    include_str!("en/rules.ftl"),
    include_str!("en/usage.ftl"),
    include_str!("en/limits.ftl"),
    include_str!("en/warnings.ftl"),
    include_str!("en/explanations.ftl"),
    include_str!("en/grading.ftl"),
    include_str!("en/notes.ftl"),
    include_str!("en/help.ftl"),
];

/// Fluent has no lists, so one travels as a string with this between its items.
const BETWEEN_ITEMS: &str = "\u{1f}";

/// The name of an entry, and the values of its variables.
pub type Entry = (&'static str, Vec<(&'static str, FluentValue<'static>)>);

/// What an entry may say besides its sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    /// Beside the place that it is about.
    Label,
    /// Beside a second place.
    Other,
    Note,
    Help,
}

pub trait Argument {
    fn value(&self) -> FluentValue<'static>;
}

impl Argument for String {
    fn value(&self) -> FluentValue<'static> {
        self.clone().into()
    }
}

impl Argument for usize {
    fn value(&self) -> FluentValue<'static> {
        self.into()
    }
}

impl Argument for u64 {
    fn value(&self) -> FluentValue<'static> {
        self.into()
    }
}

impl Argument for Vec<String> {
    fn value(&self) -> FluentValue<'static> {
        self.join(BETWEEN_ITEMS).into()
    }
}

impl Argument for Box<Message> {
    fn value(&self) -> FluentValue<'static> {
        self.to_string().into()
    }
}

fn items<'a>(arguments: &'a [FluentValue]) -> Vec<&'a str> {
    match arguments.first() {
        Some(FluentValue::String(list)) => list.split_terminator(BETWEEN_ITEMS).collect(),
        _ => vec![],
    }
}

fn bundle() -> FluentBundle<FluentResource> {
    let mut bundle = FluentBundle::new(vec!["en".parse().unwrap_or_default()]);
    // Marks of direction would be stray characters in a terminal.
    bundle.set_use_isolating(false);
    bundle.set_formatter(Some(|value, _| match value {
        FluentValue::Number(number) => Some(grouped(number.value as u64)),
        _ => None,
    }));
    for text in ENGLISH {
        // A test holds the files to having no mistakes.
        let resource =
            FluentResource::try_new(text.to_owned()).unwrap_or_else(|(resource, _)| resource);
        bundle.add_resource_overriding(resource);
    }
    for (name, before_last) in [("AND", " and "), ("OR", " or "), ("COMMAS", ", ")] {
        let _ = bundle.add_function(name, move |arguments, _| {
            match items(arguments).split_last() {
                Some((last, others @ [_, ..])) => {
                    format!("{}{before_last}{last}", others.join(", ")).into()
                }
                Some((only, _)) => only.to_string().into(),
                None => "".into(),
            }
        });
    }
    let _ = bundle.add_function("CODE", |arguments, _| {
        items(arguments)
            .iter()
            .map(|item| format!("`{item}`"))
            .collect::<Vec<_>>()
            .value()
    });
    bundle
}

thread_local! {
    /// Read at the first message, which a program that runs to its value never needs.
    static BUNDLE: FluentBundle<FluentResource> = bundle();
}

fn format(name: &str, attribute: Option<&str>, arguments: FluentArgs) -> Option<String> {
    BUNDLE.with(|bundle| {
        let entry = bundle.get_message(name)?;
        let pattern = match attribute {
            Some(attribute) => entry.get_attribute(attribute)?.value(),
            None => entry.value()?,
        };
        let mut text = String::new();
        bundle
            .write_pattern(&mut text, pattern, Some(&arguments), &mut vec![])
            .ok()?;
        Some(text)
    })
}

pub fn sentence((name, arguments): Entry) -> String {
    format(name, None, arguments.into_iter().collect()).unwrap_or_else(|| name.to_owned())
}

pub fn attribute((name, arguments): Entry, attribute: Attribute) -> Option<String> {
    let attribute = match attribute {
        Attribute::Label => "label",
        Attribute::Other => "other",
        Attribute::Note => "note",
        Attribute::Help => "help",
    };
    format(name, Some(attribute), arguments.into_iter().collect())
}

/// An attribute of an entry in `help.ftl`, which describes commands and theorems by their names.
pub fn fixed(name: &str, attribute: &str) -> String {
    format(name, Some(attribute), FluentArgs::new()).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::base::messages::*;

    /// Each entry of a file, with the variables that it uses.
    fn entries(file: &str) -> BTreeSet<(String, BTreeSet<String>)> {
        let lines: Vec<&str> = file
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .collect();
        let entry = |lines: &[&str]| {
            let text = lines.join("\n");
            let name = |rest: &str| {
                rest.chars()
                    .take_while(|c| c.is_ascii_alphanumeric() || *c == '_')
                    .collect()
            };
            (name(&text), text.split('$').skip(1).map(name).collect())
        };
        lines
            .chunk_by(|_, next| next.starts_with(' '))
            .map(entry)
            .collect()
    }

    #[test]
    fn each_variant_has_an_entry_that_uses_its_fields() {
        for file in ENGLISH {
            assert_eq!(
                FluentResource::try_new(file.to_owned())
                    .err()
                    .map(|(_, errors)| errors),
                None
            );
        }
        let families = [
            SyntaxError::ALL,
            TypeError::ALL,
            RuleError::ALL,
            UsageError::ALL,
        ];
        let families =
            families
                .into_iter()
                .chain([Warning::ALL, Explanation::ALL, Grading::ALL, Note::ALL]);
        let files = ENGLISH[..4].iter().chain(&ENGLISH[5..9]);
        let mut names = BTreeSet::new();
        for (variants, file) in families.zip(files) {
            let declared = variants.iter().map(|(name, fields)| {
                (
                    name.to_string(),
                    fields.iter().map(|field| field.to_string()).collect(),
                )
            });
            assert_eq!(declared.collect::<BTreeSet<_>>(), entries(file));
            for (name, _) in variants.iter() {
                assert!(names.insert(name), "two entries are named {name}");
            }
        }
    }

    #[test]
    fn numbers_are_grouped_and_lists_are_joined() {
        assert_eq!(
            Limit::Steps(1).to_string(),
            "the limit of 1 step was reached"
        );
        assert_eq!(
            Limit::Steps(12_000).to_string(),
            "the limit of 12,000 steps was reached"
        );
        let help = |sorts: &[&str]| {
            let sorts = sorts.iter().map(|sort| sort.to_string()).collect();
            Message::from(RuleError::NoSuchSort {
                name: "k".to_owned(),
                sorts,
            })
            .attribute(Attribute::Help)
            .unwrap()
        };
        assert_eq!(help(&["e"]), "the sorts are `e`");
        assert_eq!(help(&["e", "v", "T"]), "the sorts are `e`, `v` and `T`");
    }
}
