//! Gathers lines into entries, whether they are typed, pasted or read from a script.

use std::collections::VecDeque;

use super::command::{self, Argument, Command};
use super::{Session, arguments};
use crate::base::{Source, decode, limits};
use crate::grammar::Fault;
use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::vocabulary as tokens;
use crate::language::{Entry, Language};

/// Which line of an entry is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Prompt {
    First,
    Continuation,
}

pub trait LineSource {
    fn next(&mut self, prompt: Prompt) -> Option<String>;
    /// The next line, if it is there without waiting for a person.
    fn peek(&mut self) -> Option<&str>;
}

/// Lines that came all at once. A blank one among them means nothing.
#[derive(Default)]
pub struct Pasted(VecDeque<String>);

impl Pasted {
    pub fn new(text: &str) -> Pasted {
        Pasted(
            decode::lines(text)
                .into_iter()
                .filter(|line| !decode::tidy(line).trim().is_empty())
                .collect(),
        )
    }
}

impl LineSource for Pasted {
    fn next(&mut self, _: Prompt) -> Option<String> {
        self.0.pop_front()
    }

    fn peek(&mut self) -> Option<&str> {
        self.0.front().map(String::as_str)
    }
}

/// A program that grows by lines. Only the new text is scanned, so that a long paste stays linear.
struct Growing<'a> {
    language: &'a Language,
    text: String,
    /// Where the program begins, after any command, and how far it has been scanned.
    start: usize,
    scanned: usize,
    brackets: isize,
    last: Option<Token>,
    in_comment: bool,
}

impl Growing<'_> {
    fn scan(&mut self) {
        self.in_comment = false;
        for token in
            self.language
                .grammar
                .scan(&self.text, self.scanned..self.text.len(), Mode::Program)
        {
            if token.tok == Tok::UnclosedComment {
                self.in_comment = true;
                self.scanned = token.start as usize;
                return;
            }
            self.brackets += token.tok.nesting();
            self.last = Some(token);
        }
        self.scanned = self.text.len();
    }

    fn ends_in(&self, token: tokens::TokenId) -> bool {
        self.last.is_some_and(|last| last.is(token))
    }

    fn parse(&self, more: &str) -> Result<Entry, Fault> {
        self.language.parse_entry(&Source::new(
            "",
            &format!("{}\n{more}", &self.text[self.start..]),
        ))
    }

    /// Whether the entry takes another line; `next` is that line, if it is known.
    fn goes_on(&self, next: Option<&str>) -> bool {
        let grammar = &self.language.grammar;
        let (Some(last), false) = (self.last, self.in_comment) else {
            return self.in_comment;
        };
        let several = self.text.contains('\n');
        let first = next.and_then(|line| {
            grammar
                .scan(line, 0..line.len(), Mode::Program)
                .first()
                .copied()
        });
        if self.ends_in(tokens::SEMICOLON) && self.brackets <= 0 {
            if self.text[..last.end as usize].ends_with(";;")
                || self.language.semicolon_ends_programs()
            {
                return false;
            }
            // On one line, a last `;` is idle unless the next line makes a longer program of it.
            let fits = |line: &str| {
                self.parse(line).map_or_else(
                    |fault| fault.is_unfinished(),
                    |entry| matches!(entry, Entry::Programs(_)),
                )
            };
            let defines = |line: &str| {
                matches!(
                    self.language.parse_entry(&Source::new("", line)),
                    Ok(Entry::Definition { .. })
                )
            };
            return several
                || next.is_some_and(|line| fits(line) && !defines(line))
                || self.parse("").is_err_and(|fault| fault.is_unfinished());
        }
        let cannot_begin = first
            .and_then(|token| token.tok.word())
            .is_some_and(|word| !grammar.may_begin(word));
        let bare_code = |token: Token| token.tok.nesting() == 0 && self.language.is_machine();
        let listing = first.is_some_and(bare_code)
            && !self.text[self.start..]
                .trim_start()
                .starts_with(['[', '⟨', '<', '(']);
        let plainly_open = self.brackets > 0 || !grammar.ends_operand(last.tok);
        // A person is told of a mistake at once; a paste is parsed when it is whole.
        (next.is_some() && (plainly_open || cannot_begin || listing))
            || self.parse("").is_err_and(|fault| fault.is_unfinished())
    }
}

/// The next entry: one line, or as many as its program takes. A blank line or a command ends it.
pub fn gather(session: &Session, lines: &mut dyn LineSource) -> Option<String> {
    let written = lines.next(Prompt::First)?;
    let text = decode::tidy(&written);
    let start = match arguments::split(&text) {
        _ if session.in_quiz() => return Some(text),
        None => 0,
        Some((word, argument))
            if !argument.is_empty()
                && Command::named(word)
                    .is_ok_and(|command| command.spec().argument() == Argument::Program) =>
        {
            text.trim_end().len() - argument.len()
        }
        // A path must stay as it was written.
        Some(_) => return Some(written),
    };
    let mut entry = written;
    let mut program = Growing {
        language: session.engine(),
        text,
        start,
        scanned: start,
        brackets: 0,
        last: None,
        in_comment: false,
    };
    loop {
        program.scan();
        let next = lines.peek().map(decode::tidy);
        if program.text.len() > limits::SOURCE_BYTES
            || next.as_deref().is_some_and(command::is_command)
            || !program.goes_on(next.as_deref())
        {
            return Some(entry);
        }
        match lines
            .next(Prompt::Continuation)
            .filter(|line| program.in_comment || !line.trim().is_empty())
        {
            Some(line) => {
                program.text.extend(["\n", &decode::tidy(&line)]);
                entry.extend(["\n", &line]);
            }
            None => return Some(entry),
        }
    }
}
