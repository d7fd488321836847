//! The menu of languages, and the examples that are compiled into the page.

use serde_json::{Value, json};

use crate::base::Locale;
use crate::grammar::lexer::comment_at;
use crate::language::{BUILTIN, Builtin, Shelf};

struct Example {
    /// A built-in name, or the path of a rule file among the examples.
    language: &'static str,
    path: &'static str,
    text: &'static str,
}

macro_rules! examples {
    ($($language:literal: $($name:literal),+;)+) => {
        &[$($(Example {
            language: $language,
            path: concat!("examples/", $name),
            text: include_str!(concat!("../../examples/", $name)),
        },)+)+]
    };
}

const PROGRAMS: &[Example] = examples! {
    "l2": "aliasing.l2", "factorial.l2", "order.l2", "shadowing.l2", "bubble.l2", "sort.l2", "recover.l2";
    "l2-core": "aliasing.l2", "factorial.l2", "order.l2", "shadowing.l2";
    "l1": "sum.l1";
    "imp": "gcd.imp", "primes.imp";
    "l0": "numbers.l0";
    "ssm": "countdown.ssm";
    "ssm2": "sum.ssm2", "closure.ssm2", "fibonacci.ssm2";
    "fun": "map.fun", "closure.fun", "fold.fun", "exception.fun";
    "lambda": "church.lambda";
    "full-beta": "church.lambda";
    "control": "escape.control";
    "while-big": "power.while";
    "closures": "adder.closures";
    "records": "point.records";
    "system-f": "twice.system-f";
    "let-poly": "identity.let-poly";
    "examples/functions.rules": "twice.fun";
    "examples/parallel.rules": "lost-update.par";
};

/// The rule files among the examples that are not built in.
const EXTENSIONS: &[Example] = examples! {
    "functions": "functions.rules";
    "parallel": "parallel.rules";
};

/// Each path with its text.
pub fn files() -> Vec<(&'static str, &'static str)> {
    let all = PROGRAMS.iter().chain(EXTENSIONS);
    all.map(|example| (example.path, example.text)).collect()
}

/// An example begins with a comment in English, and ends with the same in Portuguese, marked `pt:`. The editor
/// gets the one that its reader needs, at the top.
fn with_own_comment(text: &str) -> String {
    let Some((english, portuguese)) = text
        .rsplit_once("\n\n")
        .filter(|(_, last)| last.contains(" pt: "))
    else {
        return text.to_owned();
    };
    if Locale::current() == Locale::English {
        return format!("{english}\n");
    }
    let mut program = english;
    while let Some((length, _)) = comment_at(program) {
        program = program[length..].trim_start();
    }
    format!("{}{program}\n", portuguese.replacen(" pt: ", " ", 1))
}

fn entry(name: &str, locator: &str, about: &str, shelf: &str) -> Value {
    let programs = PROGRAMS
        .iter()
        .filter(|example| example.language == locator);
    let examples: Vec<Value> = programs
        .map(|example| json!({ "name": example.path, "text": with_own_comment(example.text) }))
        .collect();
    json!({ "name": name, "locator": locator, "about": about, "shelf": shelf, "examples": examples })
}

pub fn menu() -> Vec<Value> {
    let built_in = |builtin: &Builtin| {
        let shelf = match builtin.shelf {
            Shelf::Handouts | Shelf::Course => "courses",
            Shelf::Textbooks => "textbooks",
        };
        entry(builtin.name, builtin.name, &builtin.about(), shelf)
    };
    let extension = |file: &Example| entry(file.language, file.path, file.path, "extensions");
    let languages = BUILTIN.iter().map(built_in);
    languages.chain(EXTENSIONS.iter().map(extension)).collect()
}
