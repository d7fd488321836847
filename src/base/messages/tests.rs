//! Holds the two catalogues to the enums, and to each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use fluent_bundle::FluentResource;

use super::catalogue::files;
use super::*;
use crate::base::Locale;

/// The variables that an entry uses, and its attributes.
type Parts = (BTreeSet<String>, BTreeSet<String>);

fn entries(file: &str) -> BTreeMap<String, Parts> {
    let name = |rest: &str| -> String {
        rest.chars()
            .take_while(|c| c.is_ascii_alphanumeric() || "_-".contains(*c))
            .collect()
    };
    let lines: Vec<&str> = file
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect();
    let entry = |lines: &[&str]| {
        let text = lines.join("\n");
        let after = |mark: &str| text.split(mark).skip(1).map(name).collect();
        (name(&text), (after("$"), after("\n    .")))
    };
    lines
        .chunk_by(|_, next| next.starts_with(' '))
        .map(entry)
        .collect()
}

const FAMILIES: [&[(&str, &[&str])]; 10] = [
    SyntaxError::ALL,
    TypeError::ALL,
    RuleError::ALL,
    UsageError::ALL,
    Warning::ALL,
    Explanation::ALL,
    Grading::ALL,
    Note::ALL,
    Proving::ALL,
    Checking::ALL,
];

#[test]
fn each_variant_has_an_entry_that_uses_its_fields() {
    let mut names = BTreeSet::new();
    for (variants, file) in FAMILIES.into_iter().zip(files(Locale::English)) {
        let declared: BTreeMap<String, BTreeSet<String>> = variants
            .iter()
            .map(|(name, fields)| {
                (
                    name.to_string(),
                    fields.iter().map(|field| field.to_string()).collect(),
                )
            })
            .collect();
        let written = entries(file)
            .into_iter()
            .map(|(name, (variables, _))| (name, variables));
        assert_eq!(declared, written.collect());
        for (name, _) in variants {
            assert!(names.insert(name), "two entries are named {name}");
        }
    }
}

#[test]
fn the_catalogues_have_the_same_entries_attributes_and_variables() {
    for (english, portuguese) in files(Locale::English).iter().zip(files(Locale::Portuguese)) {
        for file in [english, portuguese] {
            assert_eq!(
                FluentResource::try_new(file.to_string())
                    .err()
                    .map(|(_, errors)| errors),
                None
            );
        }
        let mut translated = entries(portuguese);
        for (name, parts) in entries(english) {
            assert_eq!(translated.remove(&name), Some(parts), "{name}");
        }
        assert_eq!(translated, BTreeMap::new());
    }
}

#[allow(clippy::disallowed_methods)]
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return path
            .read_dir()
            .unwrap()
            .map(|entry| code_in(&entry.unwrap().path()))
            .collect();
    }
    let is_code =
        path.extension().is_some_and(|extension| extension == "rs") && !path.ends_with("tests.rs");
    if is_code {
        std::fs::read_to_string(path).unwrap()
    } else {
        String::new()
    }
}

#[test]
fn no_message_is_unused() {
    let code = code_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    let families = [
        "SyntaxError",
        "TypeError",
        "RuleError",
        "UsageError",
        "Warning",
        "Explanation",
        "Grading",
        "Note",
        "Proving",
        "Checking",
    ];
    let paths: BTreeSet<&str> = code
        .split(|c: char| !c.is_ascii_alphanumeric() && c != ':')
        .collect();
    let used: BTreeSet<&str> = paths
        .iter()
        .map(|path| path.trim_start_matches("crate::base::"))
        .collect();
    let mut unused = Vec::new();
    for (family, variants) in families.into_iter().zip(FAMILIES) {
        unused.extend(
            variants
                .iter()
                .map(|(name, _)| format!("{family}::{name}"))
                .filter(|path| !used.contains(path.as_str())),
        );
    }
    assert_eq!(unused, Vec::<String>::new());
}

#[test]
fn every_text_of_a_built_in_language_is_in_both() {
    for builtin in crate::language::BUILTIN {
        let language =
            crate::language::Language::load(builtin.name, &crate::language::NoFiles).unwrap();
        let hints = language.hints();
        assert!(
            hints
                .repairs
                .iter()
                .all(|(_, text)| text.portuguese.is_some()),
            "{}",
            builtin.name
        );
        assert!(
            hints
                .terms
                .iter()
                .all(|hint| hint.message.portuguese.is_some()),
            "{}",
            builtin.name
        );
        let mut named = language
            .grammar
            .sorts
            .iter()
            .filter(|sort| sort.owner.is_none())
            .filter_map(|sort| sort.description.as_ref());
        assert!(
            named.all(|text| text.portuguese.is_some()),
            "{}",
            builtin.name
        );
        assert_ne!(
            builtin.about(),
            Locale::Portuguese.during(|| builtin.about())
        );
    }
}

#[test]
fn numbers_plurals_and_lists_follow_the_locale() {
    let both = |message: Message| Locale::ALL.map(|locale| locale.during(|| message.to_string()));
    assert_eq!(both(Note::Steps { steps: 1 }.into()), ["1 step", "1 passo"]);
    assert_eq!(
        both(Note::Steps { steps: 0 }.into()),
        ["0 steps", "0 passos"]
    );
    assert_eq!(
        both(Note::Steps { steps: 12_000 }.into()),
        ["12,000 steps", "12.000 passos"]
    );
    let values = ["a", "b", "c"].map(str::to_owned).to_vec();
    assert_eq!(
        both(Note::OneOfThese { values }.into()),
        ["write `a`, `b` or `c`", "escreva `a`, `b` ou `c`"]
    );
}
