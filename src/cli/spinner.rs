//! The line that shows that a long command is still working.
//!
//! A thread of its own draws it, because one step may take seconds, as when it squares a huge number.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::{Locale, Note};

/// A command that is done sooner shows nothing.
const DELAY: Duration = Duration::from_millis(800);
const FRAME: Duration = Duration::from_millis(120);

/// Dropping it erases the line, so that other output can follow.
pub struct Spinner {
    /// Sends the step that a run has reached. The thread ends when this is gone.
    steps: Option<Sender<u64>>,
    thread: Option<JoinHandle<()>>,
}

impl Spinner {
    /// `None` if the system has no thread to spare.
    pub fn start() -> Option<Spinner> {
        let (steps, reached) = mpsc::channel();
        let locale = Locale::current();
        let draw = move || {
            locale.make_current();
            let mut next_frame = Instant::now() + DELAY;
            let mut message = Note::Working;
            let mut line: Option<ProgressBar> = None;
            loop {
                match reached.recv_timeout(next_frame.saturating_duration_since(Instant::now())) {
                    Ok(step) => message = Note::WorkingAt { step },
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => break,
                }
                if Instant::now() >= next_frame {
                    next_frame = Instant::now() + FRAME;
                    let style = ProgressStyle::default_spinner().tick_chars("|/-\\ ");
                    let line =
                        line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style));
                    line.set_message(message.to_string());
                    line.tick();
                }
            }
            if let Some(line) = line {
                line.finish_and_clear();
            }
        };
        Some(Spinner {
            steps: Some(steps),
            thread: Some(thread::Builder::new().spawn(draw).ok()?),
        })
    }

    pub fn set_step(&self, step: u64) {
        if let Some(steps) = &self.steps {
            let _ = steps.send(step);
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.steps = None;
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}
