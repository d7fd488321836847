//! Lines from a terminal that cannot be drawn on: one that calls itself dumb, or whose output goes elsewhere.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::Duration;

use rustyline::error::ReadlineError;

use crate::base::{decode, limits};

/// How often a prompt looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);

/// A thread reads the lines, since Ctrl-C does not end a read that is waiting.
pub struct PlainPrompt {
    lines: Receiver<String>,
}

impl PlainPrompt {
    /// `None` where the line editor can do its work.
    pub fn if_needed() -> Option<PlainPrompt> {
        let name = std::env::var("TERM").unwrap_or_default().to_lowercase();
        if io::stdout().is_terminal() && !["dumb", "cons25", "emacs"].contains(&name.as_str()) {
            return None;
        }
        let (sender, lines) = sync_channel(0);
        // An empty string stands for Ctrl-D, after which a terminal can still be read.
        std::thread::spawn(move || {
            let mut bytes = Vec::new();
            while io::BufRead::read_until(&mut io::stdin().lock(), b'\n', &mut bytes).is_ok() {
                let line =
                    decode::decode(&std::mem::take(&mut bytes)).unwrap_or("\u{fffd}\n".to_owned());
                if sender.send(line).is_err() {
                    break;
                }
            }
        });
        Some(PlainPrompt { lines })
    }

    pub fn read_line(&self, prompt: &str) -> Result<String, ReadlineError> {
        write!(io::stdout(), "{prompt}")?;
        io::stdout().flush()?;
        loop {
            match self.lines.recv_timeout(POLL) {
                Ok(line) if !line.is_empty() => {
                    return Ok(line.trim_end_matches(['\r', '\n']).to_owned());
                }
                Err(RecvTimeoutError::Timeout) if limits::take_interrupt() => {
                    return Err(ReadlineError::Interrupted);
                }
                Err(RecvTimeoutError::Timeout) => {}
                _ => return Err(ReadlineError::Eof),
            }
        }
    }
}
