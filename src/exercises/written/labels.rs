//! The names of rules, as they stand beside a step or a judgment.

use std::ops::Range;

use crate::language::Language;

const BY: [&str; 6] = ["by", "por", "pela", "pelas", "via", "usando"];
const FILLERS: [&str; 14] = [
    "and", "e", "rule", "rules", "regra", "regras", "with", "com", "then", "+", "/", ">", "--", "#",
];
/// A label with no `by` is looked for among so many of the last bytes.
const LONGEST: usize = 400;

#[derive(Clone, Debug)]
pub struct Label {
    pub names: Vec<String>,
    pub range: Range<usize>,
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || ",;()[]{}".contains(c)
}

fn is_by(word: &str) -> bool {
    BY.iter().any(|by| by.eq_ignore_ascii_case(word))
}

pub fn opens_with_by(text: &str) -> bool {
    text.split_whitespace().next().is_some_and(is_by)
        && text
            .split_whitespace()
            .nth(1)
            .is_some_and(|word| word.starts_with(char::is_alphabetic))
}

/// The names in a chain of rules. `SEQ ×3`, as a screen shows it, is that rule three times.
pub fn rule_names(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in text
        .split(is_separator)
        .map(|word| word.trim_matches(['.', ':']))
    {
        let times = word
            .strip_prefix(['×', 'x', '*'])
            .and_then(|times| times.parse::<u16>().ok());
        match (times, names.last()) {
            _ if word.is_empty() || is_by(word) || FILLERS.contains(&word) => {}
            (Some(times @ 1..), Some(last)) => {
                names.extend(vec![last.clone(); usize::from(times - 1)])
            }
            _ => names.push(word.to_owned()),
        }
    }
    names
}

/// Whether it names rules and does nothing else. A machine's instructions are named as its rules are.
pub fn is_only_label(language: &Language, text: &str) -> bool {
    let names = rule_names(text);
    let may_be_code = language.is_machine() && !text.starts_with('(');
    !may_be_code
        && text.contains(char::is_uppercase)
        && !names.is_empty()
        && names.iter().all(|name| language.rule_named(name).is_some())
}

/// How sure it is that the end of a text is a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    Sure,
    /// It is one only if the text cannot be read with it.
    LastResort,
}

/// The offsets at which a label may begin that runs to the end of the text, the likeliest first.
pub fn starts(language: &Language, text: &str) -> Vec<(usize, Certainty)> {
    let is_known = |name: &String| language.rule_named(name).is_some();
    let mut found = Vec::new();
    let mut is_plain = true;
    let word_starts = text.char_indices().rev().filter(|&(at, c)| {
        !c.is_whitespace()
            && (text[..at].ends_with(char::is_whitespace) || (at > 0 && "([".contains(c)))
    });
    for (at, first) in word_starts {
        let rest = &text[at..];
        let word = rest.split_whitespace().next().unwrap_or("");
        let is_introduced = is_by(word.trim_start_matches(['(', '['])) && rest.len() > word.len();
        if !is_introduced && (!is_plain || rest.len() > LONGEST) {
            continue;
        }
        // `()`, `[]` and `{}` are terms.
        if ["()", "[]", "{}"]
            .iter()
            .any(|empty| rest.starts_with(empty))
        {
            break;
        }
        let names = rule_names(rest);
        if is_introduced {
            // A program may have a variable called `by`.
            let certainty = if names.iter().any(is_known) {
                Certainty::Sure
            } else {
                Certainty::LastResort
            };
            found.push((at, certainty));
            break;
        }
        let looks_like_rule =
            |name: &String| name.starts_with(char::is_uppercase) && name.len() > 1;
        is_plain = names
            .iter()
            .all(|name| looks_like_rule(name) || is_known(name));
        if is_plain && !names.is_empty() && (first.is_alphabetic() || "([{-#".contains(first)) {
            let is_sure = !language.is_machine()
                && rest.contains(char::is_uppercase)
                && names.iter().all(is_known);
            found.push((
                at,
                if is_sure {
                    Certainty::Sure
                } else {
                    Certainty::LastResort
                },
            ));
        }
    }
    found.reverse();
    found
}
