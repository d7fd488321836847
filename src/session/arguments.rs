//! The grammar of commands, and of those arguments that are not programs.

use std::ops::RangeInclusive;

use chumsky::prelude::*;

use super::command::Command;
use crate::base::words::clipped;
use crate::base::{Locale, UsageError, decode};

fn is_blank(c: char) -> bool {
    c.is_whitespace() || decode::is_invisible(c)
}

/// The word of a command and what follows it, if the text is a command. `:=` and `::` begin none.
pub fn split(text: &str) -> Option<(&str, &str)> {
    let blanks = any::<_, extra::Default>()
        .filter(|&c| is_blank(c))
        .repeated();
    let colon = just(':').then(one_of("=:").not());
    let word = just("?").or(any()
        .filter(|c: &char| c.is_alphabetic())
        .repeated()
        .to_slice());
    let command = blanks
        .then(colon)
        .ignore_then(word)
        .then(any().repeated().to_slice());
    let (word, argument) = command.parse(text).into_output()?;
    Some((word, argument.trim_matches(is_blank)))
}

/// Digits, perhaps in groups of three as the program prints them, or with `_` anywhere. So `1,5` is no number.
/// One that is too large to count to stands for the largest.
fn digits<'a>() -> impl Parser<'a, &'a str, u64> + Clone {
    let digit = any().filter(char::is_ascii_digit);
    let separators = match Locale::current() {
        Locale::English => ",",
        Locale::Portuguese => ",.",
    };
    let group = one_of(separators)
        .then(digit.repeated().exactly(3))
        .then(digit.not());
    let first = digit.padded_by(just('_').repeated()).repeated().at_least(1);
    let rest = group
        .ignored()
        .or(just('_').then(first).ignored())
        .repeated();
    just('+')
        .or_not()
        .then(first)
        .then(rest)
        .to_slice()
        .map(|text: &str| {
            let digits: String = text.chars().filter(char::is_ascii_digit).collect();
            digits.parse().unwrap_or(u64::MAX)
        })
}

pub fn whole_number(text: &str) -> Option<u64> {
    digits().padded().parse(text).into_output()
}

pub fn number(text: &str, command: Command) -> Result<u64, UsageError> {
    whole_number(text).ok_or_else(|| {
        let spec = command.spec();
        UsageError::NeedsNumber {
            command: spec.name.to_owned(),
            found: clipped(text),
            example: spec.example.to_owned(),
        }
    })
}

/// `A..B`, which includes both its ends. Either may be left out.
pub fn steps(text: &str) -> Option<RangeInclusive<u64>> {
    let range = digits()
        .or_not()
        .then_ignore(just(".."))
        .then(digits().or_not());
    let (first, last) = range.parse(text).into_output()?;
    Some(first.unwrap_or(0)..=last.unwrap_or(u64::MAX))
}

/// A path, without the quotes that a user may have put round it.
pub fn path(text: &str) -> &str {
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    quotes.into_iter().find_map(inside).unwrap_or(text)
}

pub fn locale(tag: &str) -> Result<Locale, UsageError> {
    Locale::named(tag).ok_or(UsageError::NoSuchLocale)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_is_a_colon_and_a_word() {
        assert_eq!(split("\u{feff} :step  1 + 2 "), Some(("step", "1 + 2")));
        assert_eq!(split(":b3"), Some(("b", "3")));
        assert_eq!(split(":?step"), Some(("?", "step")));
        assert_eq!([split(":= 3"), split(":: []"), split("x : int")], [None; 3]);
    }

    #[test]
    fn a_number_is_read_as_the_locale_prints_it_and_a_decimal_is_refused() {
        let read = |locale: Locale| {
            locale.during(|| ["1.200", "1,200", "1,5", "1.5", "1,2000"].map(whole_number))
        };
        assert_eq!(
            read(Locale::Portuguese),
            [Some(1200), Some(1200), None, None, None]
        );
        assert_eq!(read(Locale::English), [None, Some(1200), None, None, None]);
        assert_eq!(
            Locale::Portuguese.during(|| steps("1.200..1.300")),
            Some(1200..=1300)
        );
    }

    #[test]
    fn numbers_may_be_grouped_or_huge_and_ranges_open() {
        assert_eq!(number("1,000_000", Command::Goto), Ok(1_000_000));
        assert_eq!(number(&"9".repeat(30), Command::Goto), Ok(u64::MAX));
        assert_eq!(
            number("-1", Command::Goto).unwrap_err().to_string(),
            "`:goto` needs a whole number, not `-1`"
        );
        assert_eq!(
            [steps("3..7"), steps("..2"), steps("5.."), steps("a..b")],
            [Some(3..=7), Some(0..=2), Some(5..=u64::MAX), None]
        );
    }
}
