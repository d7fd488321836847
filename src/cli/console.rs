//! Standard output and standard error.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use anstream::AutoStream;
use anstream::stream::RawStream;
use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};

use super::Exit;
use super::args::Flags;
use super::spinner::Spinner;
use crate::base::{Diagnostic, Note, UsageError};
use crate::explain::Size;
use crate::grammar::Role;
use crate::render::{Palette, Screen};
use crate::session::Reply;

pub struct Console {
    /// What standard output can show.
    pub screen: Screen,
    errors: Screen,
    out: BufWriter<AutoStream<Stdout>>,
    progress: Option<ProgressBar>,
    spinner: Option<Spinner>,
}

/// The colours that the terminal says it has. The DEC terminals, such as vt100, have none.
fn palette_of_terminal() -> Palette {
    let name = std::env::var("TERM").unwrap_or_default();
    let has_many = [
        "256",
        "direct",
        "kitty",
        "alacritty",
        "ghostty",
        "wezterm",
        "foot",
    ];
    if name.starts_with("vt") {
        Palette::None
    } else if cfg!(windows) {
        // An old console drops all but these, whatever the variables say, and the redex would be lost with them.
        Palette::Basic
    } else if has_many.iter().any(|word| name.contains(word))
        || std::env::var_os("COLORTERM").is_some()
    {
        Palette::Full
    } else {
        Palette::Basic
    }
}

fn screen_of(stream: &impl RawStream, color: ColorChoice) -> Screen {
    let palette = match color {
        ColorChoice::Always if !stream.is_terminal() => Palette::Full,
        ColorChoice::Always if palette_of_terminal() == Palette::None => Palette::Basic,
        ColorChoice::Always => palette_of_terminal(),
        ColorChoice::Auto if AutoStream::choice(stream) != anstream::ColorChoice::Never => {
            palette_of_terminal()
        }
        ColorChoice::Auto | ColorChoice::Never => Palette::None,
    };
    Screen {
        size: stream.is_terminal().then_some(Size::USUAL),
        palette,
        ascii: false,
    }
}

/// For a command line that could not be parsed, and so has given no flags.
pub fn report_early(error: Diagnostic) {
    let text = screen_of(&io::stderr(), color_of_help()).report(&error);
    let _ = AutoStream::always(io::stderr()).write_all(text.as_bytes());
}

/// The colour that `--color` asks for, found before the arguments are parsed, since it governs their help too.
pub fn color_of_help() -> ColorChoice {
    let asked = super::usage::early_flag("--color");
    let asks_for = |choice| asked.as_deref() == Some(choice);
    if asks_for("always") {
        ColorChoice::Always
    } else if asks_for("never") || palette_of_terminal() == Palette::None {
        ColorChoice::Never
    } else {
        ColorChoice::Auto
    }
}

/// A reader that has gone away wants no more, and is owed no complaint.
fn give_up(error: &io::Error) -> ! {
    if error.kind() == ErrorKind::BrokenPipe {
        std::process::exit(Exit::Success as i32);
    }
    let _ = writeln!(
        io::stderr(),
        "{}: {}",
        Note::Error,
        UsageError::CannotWriteOutput {
            cause: error.kind().to_string()
        }
    );
    std::process::exit(Exit::Usage as i32);
}

impl Console {
    pub fn new(flags: &Flags) -> Console {
        let screen = Screen {
            ascii: flags.ascii,
            ..screen_of(&io::stdout(), flags.color)
        };
        let errors = Screen {
            ascii: flags.ascii,
            ..screen_of(&io::stderr(), flags.color)
        };
        // Colour is decided above; the stream only translates it for an old Windows console.
        let mut console = Console {
            screen,
            errors,
            out: BufWriter::new(AutoStream::always(io::stdout())),
            progress: None,
            spinner: None,
        };
        console.measure();
        console
    }

    /// The window may have been resized since the last entry.
    pub fn measure(&mut self) {
        let size = terminal_size::terminal_size().map_or(Size::USUAL, |(width, height)| Size {
            columns: width.0.into(),
            rows: height.0.into(),
        });
        for screen in [&mut self.screen, &mut self.errors] {
            screen.size = screen.size.and(Some(size));
        }
    }

    pub fn without_color(&mut self) {
        self.screen.palette = Palette::None;
        self.errors.palette = Palette::None;
    }

    /// If nothing is written for a while from now, a line on the terminal says that work is going on.
    pub fn start_working(&mut self) {
        if self.errors.size.is_some() && self.spinner.is_none() {
            self.spinner = Spinner::start();
        }
    }

    pub fn write(&mut self, text: &str) {
        self.spinner = None;
        self.out
            .write_all(text.as_bytes())
            .unwrap_or_else(|error| give_up(&error));
        if self.screen.size.is_some() {
            self.flush();
        }
    }

    /// A user's file, whole into a pipe, and made harmless for a terminal.
    pub fn write_source(&mut self, text: &str) {
        match self.screen.size {
            Some(_) => text
                .lines()
                .for_each(|line| self.write(&format!("{}\n", self.screen.clean(line, Role::Name)))),
            None => self.write(text),
        }
    }

    pub fn flush(&mut self) {
        self.spinner = None;
        self.out.flush().unwrap_or_else(|error| give_up(&error));
    }

    pub fn write_error(&mut self, text: &str) {
        self.flush();
        let _ = AutoStream::always(io::stderr()).write_all(text.as_bytes());
    }

    pub fn show(&mut self, reply: &Reply) {
        match *reply {
            Reply::Report(..) => self.write_error(&self.errors.reply(reply)),
            Reply::Ascii(ascii) => (self.screen.ascii, self.errors.ascii) = (ascii, ascii),
            Reply::Reached(step) => {
                self.start_working();
                if let Some(spinner) = &self.spinner {
                    spinner.set_step(step);
                }
            }
            Reply::Progress(_, done, total) if done == total => self
                .progress
                .take()
                .into_iter()
                .for_each(|bar| bar.finish_and_clear()),
            Reply::Progress(name, done, total) if io::stderr().is_terminal() => {
                self.spinner = None;
                let style = || {
                    ProgressStyle::with_template("{msg} [{bar:30}] {pos}/{len}")
                        .map_or(ProgressStyle::default_bar(), |style| {
                            style.progress_chars("=> ")
                        })
                };
                self.progress
                    .get_or_insert_with(|| {
                        ProgressBar::new(total as u64)
                            .with_style(style())
                            .with_message(name)
                    })
                    .set_position(done as u64);
            }
            _ => self.write(&self.screen.reply(reply)),
        }
    }
}
