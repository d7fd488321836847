//! Lines from a standard input that is not a terminal.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use crate::base::{Diagnostic, Limit, UsageError, decode, limits};
use crate::session::entries::{LineSource, Prompt};

/// A script's next line is there at once; a program that waits for an answer before it writes is not held up longer.
const PEEK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
enum Unreadable {
    Binary,
    TooLong,
}

impl From<Unreadable> for Diagnostic {
    fn from(why: Unreadable) -> Self {
        match why {
            Unreadable::Binary => UsageError::BinaryInput.into(),
            Unreadable::TooLong => Limit::SourceSize.into(),
        }
    }
}

/// Decodes as a file is decoded, but a line at a time.
pub struct LineReader<R> {
    reader: R,
    started: bool,
    lines: VecDeque<String>,
}

impl<R: BufRead> LineReader<R> {
    pub fn new(reader: R) -> Self {
        LineReader {
            reader,
            started: false,
            lines: VecDeque::new(),
        }
    }

    fn line(&mut self) -> Option<Result<String, Unreadable>> {
        while self.lines.is_empty() {
            // UTF-16 cannot be cut at the byte for a line end, so it is read whole.
            let first = !std::mem::replace(&mut self.started, true);
            let whole = first
                && self
                    .reader
                    .fill_buf()
                    .is_ok_and(|start| decode::utf16_encoding(start).is_some());
            let mut limited = (&mut self.reader).take(limits::SOURCE_BYTES as u64 + 1);
            let mut bytes = Vec::new();
            let read = if whole {
                limited.read_to_end(&mut bytes)
            } else {
                limited.read_until(b'\n', &mut bytes)
            };
            match (
                read.ok().filter(|&length| length > 0)?,
                decode::decode(&bytes),
            ) {
                (_, Err(_)) => return Some(Err(Unreadable::Binary)),
                (length, _) if length > limits::SOURCE_BYTES => {
                    return Some(Err(Unreadable::TooLong));
                }
                (_, Ok(text)) => self.lines.extend(decode::lines(&text)),
            }
        }
        self.lines.pop_front().map(Ok)
    }

    pub fn next(&mut self) -> Option<Result<String, Diagnostic>> {
        self.line().map(|line| line.map_err(Into::into))
    }
}

/// Standard input as a script. A thread reads it, so that looking at the next line need not wait for ever.
pub struct Script {
    incoming: Receiver<Result<String, Unreadable>>,
    peeked: Option<Result<String, Unreadable>>,
    /// Why the script ended early, if it did.
    pub error: Option<Diagnostic>,
}

impl Script {
    pub fn new() -> Script {
        let (sender, incoming) = sync_channel(1024);
        std::thread::spawn(move || {
            let mut reader = LineReader::new(io::stdin().lock());
            while reader.line().is_some_and(|line| sender.send(line).is_ok()) {}
        });
        Script {
            incoming,
            peeked: None,
            error: None,
        }
    }

    /// The next line, if it is only numbers; any other line is left to be an entry.
    pub fn numbers(&mut self) -> Option<String> {
        self.peeked = self.peeked.take().or_else(|| self.incoming.recv().ok());
        let only_numbers = |line: &str| {
            let line = decode::tidy(line);
            let mut words = line
                .split([' ', '\t', ','])
                .filter(|word| !word.is_empty())
                .peekable();
            words.peek().is_some()
                && words.all(|word| {
                    word.strip_prefix('-')
                        .unwrap_or(word)
                        .parse::<dashu_int::UBig>()
                        .is_ok()
                })
        };
        self.peeked
            .take_if(|line| line.as_deref().is_ok_and(only_numbers))?
            .ok()
    }
}

impl LineSource for Script {
    fn next(&mut self, _: Prompt) -> Option<String> {
        if self.error.is_some() {
            return None;
        }
        let line = self.peeked.take().or_else(|| self.incoming.recv().ok())?;
        line.map_err(|why| self.error = Some(why.into())).ok()
    }

    fn peek(&mut self) -> Option<&str> {
        self.peeked = self
            .peeked
            .take()
            .or_else(|| self.incoming.recv_timeout(PEEK).ok());
        self.peeked.as_ref()?.as_deref().ok()
    }
}
