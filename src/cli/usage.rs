//! Parses the command line, and words its help and its errors from the catalogue.

use std::error::Error;
use std::io::IsTerminal;

use clap::error::{ContextKind, ErrorKind};
use clap::{Arg, ColorChoice, Command, CommandFactory, FromArgMatches};

use super::args::Arguments;
use crate::base::messages::fixed;
use crate::base::words::{clipped, did_you_mean};
use crate::base::{Diagnostic, Locale, Note, UsageError};

fn words() -> Vec<String> {
    std::env::args_os().map(crate::disk::name_of).collect()
}

/// The value of a flag that governs the help too, and so is needed before the arguments are parsed.
pub fn early_flag(flag: &str) -> Option<String> {
    let words = words();
    let joined = words
        .iter()
        .find_map(|word| word.strip_prefix(flag)?.strip_prefix('='));
    let apart = words
        .windows(2)
        .find(|pair| pair[0] == flag)
        .map(|pair| pair[1].as_str());
    joined.or(apart).map(str::to_owned)
}

/// A pipe gets English unless it asks, since a script may read what it is sent.
pub fn chosen_locale() -> Locale {
    let asked = [
        early_flag("--locale"),
        std::env::var("SMALLSTEP_LOCALE").ok(),
    ];
    let of_system = || {
        Locale::named(
            &std::io::stdout()
                .is_terminal()
                .then(sys_locale::get_locale)??,
        )
    };
    asked
        .iter()
        .flatten()
        .find_map(|tag| Locale::named(tag))
        .or_else(of_system)
        .unwrap_or_default()
}

/// Help and the version are written here, and end the program.
pub fn parse(color: ColorChoice) -> Result<Arguments, Diagnostic> {
    // The catalogue is read only when there is something to say, which keeps the start short.
    let matches = Arguments::command()
        .try_get_matches()
        .or_else(|_| described().color(color).try_get_matches());
    matches
        .and_then(|matches| Arguments::from_arg_matches(&matches))
        .map_err(|error| match error.kind() {
            ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => error.exit(),
            _ => diagnose(&error),
        })
}

/// The commands and flags, with their help in the current locale.
pub fn described() -> Command {
    let mut command = Arguments::command();
    // This adds `help` and `--help`, so that they are described too.
    command.build();
    describe(command).after_help(fixed("cli", "example"))
}

fn describe(command: Command) -> Command {
    let entry = format!("cli-{}", command.get_name());
    let styles = command.get_styles();
    let (bold, literal) = (*styles.get_header(), *styles.get_literal());
    let heading = |name| fixed("cli", name);
    let mut usage = format!(
        "{literal}{}{literal:#} [{}]",
        command.get_bin_name().unwrap_or("smallstep"),
        heading("options").to_uppercase()
    );
    let command = command.mut_args(|arg| describe_argument(arg, &entry));
    for arg in command.get_positionals() {
        usage += &format!(" {arg}");
    }
    if command.has_subcommands() {
        usage += &format!(" [{}]", heading("command"));
    }
    command
        .about(fixed(&entry, "about"))
        .override_usage(usage)
        .help_template(format!(
            "{{about}}\n\n{bold}{}:{bold:#} {{usage}}\n\n{{all-args}}{{after-help}}",
            heading("usage")
        ))
        .subcommand_help_heading(heading("commands"))
        .mut_subcommands(describe)
}

/// A flag's help is under its command's entry, or else under `cli-flags`.
fn describe_argument(arg: Arg, entry: &str) -> Arg {
    let name = arg.get_id().as_str().replace('_', "-");
    let mut help = fixed(entry, &name);
    if help.is_empty() {
        help = fixed("cli-flags", &name);
    }
    let placeholders: Vec<String> = arg
        .get_value_names()
        .unwrap_or_default()
        .iter()
        .map(|name| crate::base::messages::placeholders(name))
        .collect();
    let heading = fixed(
        "cli",
        if arg.is_positional() {
            "arguments"
        } else {
            "options"
        },
    );
    let unused: &[&str] = match entry {
        "cli-exercise" => &["store", "input", "untyped", "max-steps", "crop"],
        "cli-grade" => &["untyped", "max-steps", "crop"],
        _ => &[],
    };
    let arg = arg.hide(unused.contains(&name.as_str()));
    // A command's own flags come before those that all commands take.
    let order = arg.get_display_order() + if arg.is_global_set() { 100 } else { 0 };
    let arg = arg
        .display_order(order)
        .help(help)
        .long_help(None)
        .help_heading(heading);
    if placeholders.is_empty() || !arg.get_action().takes_values() {
        return arg;
    }
    arg.value_names(placeholders)
        .hide_default_value(true)
        .hide_possible_values(true)
}

fn diagnose(error: &clap::Error) -> Diagnostic {
    let context = |kind| error.get(kind).map(ToString::to_string).unwrap_or_default();
    let argument = clipped(&context(ContextKind::InvalidArg));
    let found = clipped(&context(ContextKind::InvalidValue));
    match error.kind() {
        ErrorKind::UnknownArgument if argument.starts_with('-') => {
            let name = context(ContextKind::SuggestedArg);
            Diagnostic::new(UsageError::NoSuchFlag { argument })
                .maybe_help((!name.is_empty()).then_some(Note::DidYouMean { name }))
        }
        ErrorKind::UnknownArgument | ErrorKind::InvalidSubcommand => {
            spare_word(argument + &context(ContextKind::InvalidSubcommand))
        }
        ErrorKind::InvalidValue if found.is_empty() => {
            UsageError::FlagNeedsValue { argument }.into()
        }
        ErrorKind::InvalidValue | ErrorKind::ValueValidation => {
            let diagnostic = Diagnostic::new(UsageError::BadFlagValue { argument, found });
            let values: Vec<String> = context(ContextKind::ValidValue)
                .split_terminator(", ")
                .map(str::to_owned)
                .collect();
            match error.source() {
                Some(advice) => diagnostic.help(Note::Verbatim {
                    text: advice.to_string(),
                }),
                None => diagnostic.help(Note::OneOfThese { values }),
            }
        }
        ErrorKind::MissingRequiredArgument if argument.contains("-e") => {
            UsageError::MissingProgram.into()
        }
        ErrorKind::MissingRequiredArgument => UsageError::MissingArgument { argument }.into(),
        ErrorKind::ArgumentConflict => match context(ContextKind::PriorArg) {
            other if other == argument => UsageError::FlagTwice { argument }.into(),
            other => UsageError::ArgumentsConflict { argument, other }.into(),
        },
        _ => UsageError::BadCommandLine.into(),
    }
}

/// A misspelt command is taken for the REPL's file, and then it is the word after it that has no place.
fn spare_word(argument: String) -> Diagnostic {
    let command = Arguments::command();
    let names = || command.get_subcommands().map(Command::get_name);
    let words = words();
    let is_first = |pair: &&[String]| !pair[0].starts_with("--") && !pair[1].starts_with('-');
    let first = words
        .windows(2)
        .find(is_first)
        .map(|pair| pair[1].clone())
        .unwrap_or_default();
    match did_you_mean(&first, names()) {
        Some(nearest) if names().all(|name| name != first) => {
            Diagnostic::new(UsageError::NoSuchSubcommand {
                name: clipped(&first),
            })
            .help(nearest)
        }
        _ => UsageError::SpareArgument { argument }.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_and_flag_is_described() {
        let root = described();
        for command in root.get_subcommands().chain([&root]) {
            assert_ne!(command.get_about().unwrap().to_string(), "", "{command}");
            for arg in command.get_arguments() {
                assert_ne!(arg.get_help().unwrap().to_string(), "", "{command} {arg}");
            }
        }
    }
}
