//! The small pieces of a rule file: spaces, comments, line ends, words and columns.

use chumsky::DefaultExpected;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use crate::base::{Localized, RuleError, Source, Span};
use crate::grammar::declare::Word;
use crate::grammar::vocabulary::{continues_word, starts_word};

/// Where the parser could not go on, and what the nearest label says is wrong there.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub span: SimpleSpan,
    pub error: Option<Box<RuleError>>,
}

impl Mistake {
    pub fn new(span: impl Into<SimpleSpan>, error: RuleError) -> Mistake {
        Mistake {
            span: span.into(),
            error: Some(Box::new(error)),
        }
    }
}

impl<'a> chumsky::error::Error<'a, &'a str> for Mistake {
    fn merge(self, other: Self) -> Self {
        // The earlier one may be left over from a parser that went on to succeed.
        if other.error.is_some() { other } else { self }
    }
}

impl<'a> LabelError<'a, &'a str, DefaultExpected<'a, char>> for Mistake {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, char>>, span: SimpleSpan) -> Self {
        Mistake { span, error: None }
    }
}

impl<'a> LabelError<'a, &'a str, RuleError> for Mistake {
    fn expected_found<E: IntoIterator<Item = RuleError>>(
        errors: E,
        _: Option<MaybeRef<'a, char>>,
        span: SimpleSpan,
    ) -> Self {
        Mistake {
            span,
            error: errors.into_iter().next().map(Box::new),
        }
    }

    fn label_with(&mut self, error: RuleError) {
        self.error.get_or_insert_with(|| Box::new(error));
    }

    fn in_context(&mut self, error: RuleError, _: SimpleSpan) {
        self.error.get_or_insert_with(|| Box::new(error));
    }
}

/// A parser of part of a rule file.
pub trait Reads<'a, T>: Parser<'a, &'a str, T, extra::Err<Mistake>> + Clone + 'a {
    /// Blames any failure inside it on `error`, unless a label further in has said more.
    fn or_blame(self, error: RuleError) -> impl Reads<'a, T>
    where
        T: 'a,
    {
        self.labelled(error).as_context()
    }
}

impl<'a, T, P: Parser<'a, &'a str, T, extra::Err<Mistake>> + Clone + 'a> Reads<'a, T> for P {}

fn character<'a>(accept: fn(char) -> bool) -> impl Reads<'a, char> {
    any().filter(move |&c| accept(c))
}

pub fn spaces<'a>() -> impl Reads<'a, ()> {
    one_of(" \t").repeated()
}

fn comment<'a>() -> impl Reads<'a, ()> {
    just('#').ignore_then(none_of('\n').repeated())
}

fn newline<'a>() -> impl Reads<'a, ()> {
    just('\n').ignored().or(end())
}

/// Lines that are only comments. They part nothing, as a blank line would.
pub fn comment_lines<'a>() -> impl Reads<'a, ()> {
    spaces().then(comment()).then(newline()).repeated()
}

pub fn line_end<'a>() -> impl Reads<'a, ()> {
    spaces()
        .then(comment().or_not())
        .then(newline())
        .ignore_then(comment_lines())
}

pub fn blank_line<'a>() -> impl Reads<'a, ()> {
    spaces().then(just('\n')).ignore_then(comment_lines())
}

pub fn quoted<'a>() -> impl Reads<'a, ()> {
    none_of("\"\n")
        .repeated()
        .delimited_by(just('"'), just('"'))
}

/// Text up to the next space, quote or comment. In a file that declares a token with `#`, a comment needs a
/// space after its `#`, unless it begins the line.
fn solid<'a>(source: &'a Source) -> impl Reads<'a, ()> {
    let is_quoted = |at: usize| {
        source.text[..at].ends_with('"')
            && source.text[at..].trim_start_matches('#').starts_with('"')
    };
    let is_token = source.text.match_indices('#').any(|(at, _)| is_quoted(at));
    let hash = just('#')
        .filter(move |_| is_token)
        .then_ignore(none_of(" \t\n").rewind());
    character(|c| !matches!(c, ' ' | '\t' | '\n' | '"' | '#'))
        .or(hash)
        .repeated()
        .at_least(1)
}

fn solid_or_quoted<'a>(source: &'a Source) -> impl Reads<'a, ()> {
    choice((
        solid(source),
        quoted(),
        just('"').ignore_then(none_of('\n').repeated()),
    ))
}

/// Pieces with `gap` between them, as one span.
fn joined<'a>(
    source: &'a Source,
    piece: impl Reads<'a, ()>,
    gap: impl Reads<'a, ()>,
) -> impl Reads<'a, Span> {
    let pieces = piece.separated_by(gap).at_least(1);
    spaces()
        .ignore_then(pieces.to_span())
        .map(|span: SimpleSpan| source.span(span.into_range()))
}

/// Columns are a tab or three spaces apart, so this is what may stand within one.
fn narrow_gap<'a>() -> impl Reads<'a, ()> {
    just(' ').repeated().at_most(2)
}

/// All that is left of a line before its comment.
pub fn rest_of_line<'a>(source: &'a Source) -> impl Reads<'a, Span> {
    joined(source, solid_or_quoted(source), spaces())
}

pub fn rest_before_quote<'a>(source: &'a Source) -> impl Reads<'a, Span> {
    joined(source, solid(source), spaces())
}

pub fn column<'a>(source: &'a Source) -> impl Reads<'a, Span> {
    joined(source, solid_or_quoted(source), narrow_gap())
}

/// What follows at once in the same column, up to any quote.
pub fn rest_of_column<'a>(source: &'a Source) -> impl Reads<'a, Span> {
    narrow_gap()
        .then(solid(source).rewind())
        .ignore_then(joined(source, solid(source), narrow_gap()))
}

/// A message. It runs to the last quote of its column, so it may have quotes of its own.
pub fn message<'a>(source: &'a Source) -> impl Reads<'a, Word> {
    let inner = narrow_gap()
        .then(solid(source))
        .repeated()
        .then(narrow_gap());
    let text = quoted().then(inner.then(quoted()).repeated()).to_slice();
    let message = text.map(|text: &str| Word::plain(source, &text[1..text.len() - 1]));
    spaces()
        .ignore_then(just('"').rewind())
        .ignore_then(message.or_blame(RuleError::UnclosedQuote))
}

/// A message, and perhaps `pt` and the same in Portuguese, on that line or the next.
pub fn localized_message<'a>(source: &'a Source) -> impl Reads<'a, Localized<Span>> {
    let translation = line_end()
        .or_not()
        .then(keyword(source, "pt"))
        .ignore_then(message(source));
    message(source)
        .then(translation.or_not())
        .map(|(written, portuguese)| Localized {
            written: written.span,
            portuguese: portuguese.map(|word| word.span),
        })
}

/// Text up to the next space or comma, such as the name of a rule.
pub fn name<'a>(source: &'a Source) -> impl Reads<'a, Word> {
    let letters = character(|c| !c.is_whitespace() && !c.is_control() && c != ',' && c != '#')
        .repeated()
        .at_least(1);
    spaces()
        .ignore_then(letters.to_slice())
        .map(|text| Word::plain(source, text))
}

pub fn names<'a>(source: &'a Source) -> impl Reads<'a, Vec<Word>> {
    name(source)
        .then_ignore(one_of(" \t,").repeated())
        .repeated()
        .collect()
}

pub fn letters<'a>() -> impl Reads<'a, &'a str> {
    character(char::is_alphabetic)
        .repeated()
        .at_least(1)
        .to_slice()
}

/// A name, a number, a quoted text, a bracket, or a run of symbols.
pub fn word<'a>(source: &'a Source) -> impl Reads<'a, Word> {
    let is_symbol =
        |c: char| !(c.is_whitespace() || continues_word(c) || "()[]{}⟨⟩,\"#".contains(c));
    // In `λx` the Greek letter is a token of its own.
    let greek = character(|c| ('Α'..='ω').contains(&c))
        .then(character(|c| c.is_ascii_alphabetic()).rewind());
    let text = choice((
        quoted(),
        greek.ignored(),
        character(|c| starts_word(c) || c.is_ascii_digit())
            .ignore_then(character(continues_word).repeated()),
        character(is_symbol).repeated().at_least(1),
        none_of("\n#").ignored(),
    ));
    spaces().ignore_then(text.to_slice()).map(|text: &str| {
        let word = Word::plain(source, text);
        match text
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'))
        {
            Some(inside) => Word {
                text: inside.to_owned(),
                quoted: true,
                ..word
            },
            None => word,
        }
    })
}

pub fn keyword<'a>(source: &'a Source, text: &'static str) -> impl Reads<'a, Word> {
    spaces()
        .ignore_then(just(text).rewind())
        .ignore_then(word(source))
        .filter(move |word| word.is(text))
}

/// One or more words, up to any of `stops`.
pub fn words_before<'a>(
    source: &'a Source,
    stops: &'static [&'static str],
) -> impl Reads<'a, Vec<Word>> {
    word(source)
        .filter(|word| !stops.iter().any(|stop| word.is(stop)))
        .repeated()
        .at_least(1)
        .collect()
}

pub fn span_of(words: &[Word]) -> Span {
    words
        .first()
        .zip(words.last())
        .map_or_else(Span::default, |(first, last)| first.span.to(last.span))
}
