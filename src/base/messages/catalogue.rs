//! Makes sentences from messages, with the Fluent files in `en` and `pt-BR`.
//!
//! Besides Fluent's own syntax, an entry may use `AND`, `OR` and `COMMAS` to join a list, and `CODE` to put
//! each item of one in backticks.

use std::cell::OnceCell;

use fluent_bundle::{FluentArgs, FluentBundle, FluentResource, FluentValue};

use super::Message;
use crate::base::Locale;
use crate::base::words::grouped;

/// The files of one locale.
macro_rules! files {
    ($folder:literal) => {
        files!($folder: "syntax" "types" "rules" "usage" "warnings" "explanations" "grading" "notes" "proofs" "checking" "limits" "help" "cli" "page")
    };
    ($folder:literal: $($name:literal)+) => {
        &[$(include_str!(concat!($folder, "/", $name, ".ftl"))),+]
    };
}

pub(super) fn files(locale: Locale) -> &'static [&'static str] {
    match locale {
        Locale::English => files!("en"),
        Locale::Portuguese => files!("pt-BR"),
    }
}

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

fn bundle(locale: Locale) -> FluentBundle<FluentResource> {
    let mut bundle = FluentBundle::new(vec![locale.tag().parse().unwrap_or_default()]);
    // Marks of direction would be stray characters in a terminal.
    bundle.set_use_isolating(false);
    bundle.set_formatter(Some(|value, _| match value {
        FluentValue::Number(number) => Some(grouped(number.value as u64)),
        _ => None,
    }));
    for &text in files(locale) {
        // A test holds the files to having no mistakes.
        let resource =
            FluentResource::try_new(text.to_owned()).unwrap_or_else(|(resource, _)| resource);
        bundle.add_resource_overriding(resource);
    }
    let (and, or) = match locale {
        Locale::English => (" and ", " or "),
        Locale::Portuguese => (" e ", " ou "),
    };
    for (name, before_last) in [("AND", and), ("OR", or), ("COMMAS", ", ")] {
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
    /// By locale. Each is read at its first message, which a program that runs to its value never needs.
    static BUNDLES: [OnceCell<FluentBundle<FluentResource>>; 2] = const { [OnceCell::new(), OnceCell::new()] };
}

fn format(name: &str, attribute: Option<&str>, arguments: FluentArgs) -> Option<String> {
    let locale = Locale::current();
    BUNDLES.with(|bundles| {
        let bundle = bundles[locale as usize].get_or_init(|| bundle(locale));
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

/// An attribute of an entry in `help.ftl` or `cli.ftl`, which describe commands, flags and theorems by their names.
pub fn fixed(name: &str, attribute: &str) -> String {
    format(name, Some(attribute), FluentArgs::new()).unwrap_or_default()
}

/// Every attribute of an entry, by its name.
pub fn attributes(name: &str) -> Vec<(String, String)> {
    let locale = Locale::current();
    BUNDLES.with(|bundles| {
        let bundle = bundles[locale as usize].get_or_init(|| bundle(locale));
        let entry = bundle.get_message(name);
        let all = entry.iter().flat_map(|entry| entry.attributes());
        all.map(|attribute| (attribute.id().to_owned(), fixed(name, attribute.id())))
            .collect()
    })
}

/// A usage such as `NAME | FILE`, with its words in the current locale.
pub fn placeholders(usage: &str) -> String {
    let translated = |piece: &str| {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_uppercase());
        match format("placeholder", Some(word), FluentArgs::new()) {
            Some(translation) => translation + &piece[word.len()..],
            None => piece.to_owned(),
        }
    };
    usage
        .split_inclusive(|c: char| !c.is_ascii_uppercase())
        .map(translated)
        .collect()
}
