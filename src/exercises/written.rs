//! The format of a written trace: configurations between arrows, each perhaps with its rules.

use std::ops::Range;
use std::rc::Rc;

use chumsky::prelude::*;

use crate::base::Source;
use crate::grammar::Fault;
use crate::grammar::lexer::comment_at;
use crate::language::Language;
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lead {
    /// It begins a trace.
    Start,
    Step,
    /// `-->*`
    Steps,
}

/// One configuration of a trace, not yet parsed.
#[derive(Clone, Debug)]
pub struct Line {
    pub lead: Lead,
    pub range: Range<usize>,
}

pub struct Claim {
    pub parts: Vec<Term>,
    pub range: Range<usize>,
    /// The names after `by`, and where they stand.
    pub rules: Option<(Vec<String>, Range<usize>)>,
}

pub struct Written {
    pub source: Rc<Source>,
    /// The text with its comments blanked, offset for offset.
    bare: String,
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start().len();
    start..start + text[start..range.end].trim_end().len()
}

/// The length of a step number such as `3`, `3.` or `(3)` at the start of `text`.
fn step_number(text: &str) -> Option<usize> {
    let digits = one_of::<_, _, extra::Default>('0'..='9')
        .repeated()
        .at_least(1);
    let number = just('(').or_not().then(digits).then(one_of(".:)").or_not());
    number
        .to_slice()
        .map(str::len)
        .lazy()
        .parse(text)
        .into_output()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arrow {
    Long,
    /// `->` and `→` also stand in stores and types.
    Short,
}

/// Every arrow of a line but those of `|->`, with its place.
fn arrows_in<'a>() -> impl Parser<'a, &'a str, Vec<(Arrow, Lead, Range<usize>)>> {
    let shaft = choice((
        just("-->").or(just("⟶")).to(Arrow::Long),
        just("->").or(just("→")).to(Arrow::Short),
    ));
    let star = just("*")
        .or(just("^*"))
        .to(Lead::Steps)
        .or(empty().to(Lead::Step));
    let arrow = shaft
        .then(star)
        .map_with(|(arrow, lead), extra| (arrow, lead, SimpleSpan::into_range(extra.span())));
    let others = just('|')
        .then(shaft)
        .ignored()
        .or(any().and_is(shaft.not()).ignored())
        .repeated();
    others.ignore_then(arrow.then_ignore(others).repeated().collect())
}

/// The names in a chain of rules. `SEQ ×3`, as a screen shows it, is that rule three times.
pub fn rule_names(text: &str) -> Vec<String> {
    let separator =
        any::<_, extra::Default>().filter(|&c: &char| c == ',' || c == ';' || c.is_whitespace());
    let word = any()
        .and_is(separator.not())
        .repeated()
        .at_least(1)
        .to_slice();
    let word = word.map(|word: &str| word.trim_matches(['(', ')', '[', ']', '.']));
    let words = separator.repeated().ignore_then(
        word.then_ignore(separator.repeated())
            .repeated()
            .collect::<Vec<_>>(),
    );

    let mut names: Vec<String> = Vec::new();
    for word in words.parse(text).into_output().unwrap_or_default() {
        let times = word
            .strip_prefix(['×', 'x', '*'])
            .and_then(|times| times.parse::<u16>().ok());
        match (times, names.last()) {
            _ if word.is_empty() || word == "and" => {}
            (Some(times @ 1..), Some(last)) => {
                names.extend(vec![last.clone(); usize::from(times - 1)])
            }
            _ => names.push(word.to_owned()),
        }
    }
    names
}

impl Written {
    pub fn new(source: Rc<Source>) -> Written {
        let mut bare = String::new();
        let mut rest = source.text.as_str();
        while let Some(c) = rest.chars().next() {
            let comment = comment_at(rest)
                .filter(|(_, closed)| *closed)
                .map(|(length, _)| length);
            match comment {
                Some(length) => bare.extend(
                    rest[..length]
                        .bytes()
                        .map(|byte| if byte == b'\n' { '\n' } else { ' ' }),
                ),
                None if rest.starts_with("(*") || rest.starts_with("/*") => {
                    bare.push_str(rest);
                    break;
                }
                None => bare.push(c),
            }
            rest = &rest[comment.unwrap_or(c.len_utf8())..];
        }
        Written { source, bare }
    }

    /// The arrows of one line of text, each with its step number. A short one counts only at either end of the line.
    fn arrows(&self, line: Range<usize>) -> Vec<(Range<usize>, Lead)> {
        let line = trimmed(&self.bare, line);
        let text = &self.bare[line.clone()];
        let first = text.len() - text[step_number(text).unwrap_or(0)..].trim_start().len();
        let mut arrows = Vec::new();
        for (arrow, lead, Range { start, end }) in
            arrows_in().parse(text).into_output().unwrap_or_default()
        {
            // A number with nothing after its arrow is a term, and that arrow ends its line.
            if start == first && (end < text.len() || start == 0) {
                arrows.push((line.start..line.start + end, lead));
            } else if arrow == Arrow::Long || end == text.len() {
                arrows.push((line.start + start..line.start + end, lead));
            }
        }
        arrows
    }

    /// After a blank line, a configuration with no arrow begins another trace.
    pub fn lines(&self) -> Vec<Line> {
        let mut lines = vec![Line {
            lead: Lead::Start,
            range: 0..0,
        }];
        let mut start = 0;
        let mut after_blank = false;
        for text in self.bare.split('\n') {
            let line = start..start + text.len();
            start = line.end + 1;
            let arrows = self.arrows(line.clone());
            let first = trimmed(&self.bare, line.clone()).start;
            if text.trim().is_empty() {
                after_blank |= self.source.text[line].trim().is_empty();
                continue;
            }
            let goes_on = arrows
                .first()
                .is_some_and(|(arrow, _)| arrow.start == first)
                || text.trim_start().starts_with("by ");
            let complete = lines
                .last()
                .is_some_and(|last| !self.bare[last.range.clone()].trim().is_empty());
            if std::mem::take(&mut after_blank) && !goes_on && complete {
                lines.push(Line {
                    lead: Lead::Start,
                    range: first..first,
                });
            }
            for (arrow, lead) in arrows {
                if let Some(last) = lines.last_mut() {
                    last.range.end = arrow.start;
                }
                lines.push(Line {
                    lead,
                    range: arrow.end..arrow.end,
                });
            }
            if let Some(last) = lines.last_mut() {
                last.range.end = line.end;
            }
        }
        for line in lines.iter_mut() {
            line.range = trimmed(&self.bare, line.range.clone());
        }
        // Some write an arrow before the first configuration too.
        if lines[0].range.is_empty() {
            lines.remove(0);
            if let Some(first) = lines.first_mut() {
                first.lead = Lead::Start;
            }
        }
        lines
    }

    pub fn claim(&self, language: &Language, line: &Line) -> Result<Claim, Fault> {
        let text = &self.bare[line.range.clone()];
        let parse = |range: Range<usize>, rules| {
            let range = trimmed(&self.bare, range);
            language
                .parse_parts(&self.source, range.clone())
                .map(|parts| Claim {
                    parts,
                    range,
                    rules,
                })
        };
        let number =
            step_number(text).filter(|&length| text[length..].starts_with(char::is_whitespace));
        if let (Lead::Start, Some(length)) = (line.lead, number) {
            // `0 + 1` is a term, and `0   -1 + 2` a numbered one.
            let plainly = text[length..].starts_with("  ") || text[length..].starts_with('\t');
            let whole = || parse(line.range.clone(), None);
            let rest = || parse(line.range.start + length..line.range.end, None);
            return if plainly {
                rest().or_else(|fault| whole().map_err(|_| fault))
            } else {
                whole().or_else(|_| rest())
            };
        }
        let is_word = |at: &usize| {
            !text[..*at].ends_with(char::is_alphanumeric)
                && text[at + 2..].starts_with(char::is_whitespace)
        };
        let Some(by) = text.rmatch_indices("by").map(|(at, _)| at).find(is_word) else {
            return parse(line.range.clone(), None);
        };
        let at = line.range.start + by;
        let rules = (
            rule_names(&text[by + 2..]),
            trimmed(&self.bare, at + 2..line.range.end),
        );
        // A program may have a variable called `by`.
        let names_rules = rules
            .0
            .iter()
            .any(|name| language.rule_named(name).is_some());
        let named = || parse(line.range.start..at, Some(rules.clone()));
        if names_rules {
            named()
        } else {
            parse(line.range.clone(), None).or_else(|_| named())
        }
    }
}
