//! Numbers, names and near misses, for messages.

use std::fmt::Display;

use super::{Locale, Note};

/// `1234567` as `1,234,567`, or in Portuguese as `1.234.567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(if Locale::current() == Locale::Portuguese {
                '.'
            } else {
                ','
            });
        }
        text.push(digit);
    }
    text
}

/// A user's text, short enough to quote in a message.
pub fn clipped(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The candidate that `word` is most likely a slip for.
pub fn nearest<T: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let length = word.chars().count();
    let lower = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| {
            length < 100 && candidate.as_ref() != word && candidate.as_ref().len() < 200
        })
        .map(|candidate| {
            (
                strsim::osa_distance(&lower, &candidate.as_ref().to_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| *distance <= length.div_ceil(3) && *distance < length)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// As [`nearest`], for a guess that nothing else can confirm: one letter off, or two in a long word.
pub fn surely_meant<T: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = T>,
) -> Option<Note> {
    let most = if word.chars().count() > 6 { 2 } else { 1 };
    let is_close = |found: &T| {
        strsim::osa_distance(&word.to_lowercase(), &found.as_ref().to_lowercase()) <= most
    };
    did_you_mean(word, candidates.into_iter().filter(is_close))
}

pub fn did_you_mean<T: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = T>,
) -> Option<Note> {
    nearest(word, candidates).map(|found| Note::DidYouMean {
        name: found.as_ref().to_owned(),
    })
}

/// The items as a field of a message.
pub fn strings(items: impl IntoIterator<Item = impl Display>) -> Vec<String> {
    items.into_iter().map(|item| item.to_string()).collect()
}

/// Letters that rule files and `--ascii` may spell out.
pub const SPELLED_LETTERS: &[(char, &str)] = &[
    ('σ', "sigma"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('ρ', "rho"),
    ('Σ', "Sigma"),
    ('τ', "tau"),
    ('μ', "mu"),
    ('λ', "lambda"),
    ('𝒞', "C"),
];
