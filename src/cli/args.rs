//! The arguments of the command line.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use clap::{Args, ColorChoice, Parser, ValueEnum, ValueHint};

use crate::base::UsageError;
use crate::exercises::problems::MOST_STEPS;
use crate::render::Format;
use crate::session::arguments;

/// Step programs by the rules of the handout. With no command, this opens the REPL.
#[derive(Parser)]
#[command(
    name = "smallstep",
    version,
    after_help = "Example: smallstep trace -e '(1 + 2) * 3'"
)]
pub struct Arguments {
    /// A program to load in the REPL, at step 0
    #[arg(value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub file: Option<String>,
    #[command(flatten)]
    pub flags: Flags,
    #[command(subcommand)]
    pub command: Option<Subcommand>,
}

#[derive(Args)]
pub struct Flags {
    /// l2, l2-core, l1, imp, l0, ssm, ssm2, fun, another that `:lang` lists, or a rule file [default: by the file's extension, or else l2]
    #[arg(long, global = true, value_name = "NAME|FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub lang: Option<String>,
    /// The starting store, such as 'l1=3, l2=0'
    #[arg(long, global = true, value_name = "CELLS")]
    pub store: Option<String>,
    /// The input buffer, such as '5 -2' [default: standard input, as it is needed]
    #[arg(
        long,
        global = true,
        value_name = "NUMBERS",
        allow_hyphen_values = true
    )]
    pub input: Option<String>,
    /// Run a program even if it has no type
    #[arg(long, global = true)]
    pub untyped: bool,
    /// The most steps to take, or for `graph` the most configurations
    #[arg(long, global = true, value_name = "N|none", value_parser = step_limit)]
    pub max_steps: Option<u64>,
    /// What to write
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,
    /// Crop LaTeX to its content, for a slide
    #[arg(long, global = true)]
    pub crop: bool,
    /// Write ASCII in place of mathematical symbols
    #[arg(long, global = true)]
    pub ascii: bool,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct ProgramArgument {
    /// A file, or - for standard input
    #[arg(value_name = "PROGRAM", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub file: Option<String>,
    /// The program itself
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

#[derive(Args)]
pub struct ExerciseRequest {
    /// The same seed gives the same problems
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many problems
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub count: u16,
    /// The length of each run
    #[arg(long, value_name = "N|N-M", default_value = "4-8", value_parser = step_range)]
    pub steps: RangeInclusive<u64>,
    /// Rules that each run must use
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    pub rules: Vec<String>,
    /// Write the answers to this file, and not after the problems
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub key: Option<String>,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Run a program: its output, then its result
    Run(ProgramArgument),
    /// Show every step of a program
    Trace {
        #[command(flatten)]
        program: ProgramArgument,
        /// Only these steps
        #[arg(long, value_name = "A..B", value_parser = chosen_steps)]
        steps: Option<RangeInclusive<u64>>,
    },
    /// Show a program's type
    Type {
        #[command(flatten)]
        program: ProgramArgument,
        /// Draw the typing derivation
        #[arg(long)]
        derive: bool,
    },
    /// Ask whether a judgment holds, with ? for what is to be found
    Derive(ProgramArgument),
    /// Draw a program's big-step derivation
    Bigstep(ProgramArgument),
    /// Compile a program to machine code
    Compile(ProgramArgument),
    /// Explore every configuration that a program can reach
    Graph(ProgramArgument),
    /// Draw the rules
    Rules {
        /// The rules to draw [default: all]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// Print the rule file, to copy and change
        #[arg(long, conflicts_with = "names")]
        source: bool,
    },
    /// Test the theorems of a language
    Check {
        /// The theorems to test [default: those expected to hold]
        #[arg(value_name = "THEOREM")]
        theorems: Vec<String>,
        /// The same seed gives the same cases
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// How many random cases follow the small terms [default: 10000]
        #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=1_000_000_000))]
        cases: Option<usize>,
    },
    /// Check written traces
    Grade {
        /// The traces, one student to a file
        #[arg(value_name = "FILE", required = true, value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
        /// The program at which each trace must start
        #[arg(long, value_name = "PROGRAM-FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
        program: Option<String>,
    },
    /// Make problems and their answers
    Exercise(ExerciseRequest),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Format] {
        &Format::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}

/// A name that is not UTF-8 is no reason to refuse a command; `disk::resolved` finds its file again.
fn file_name() -> impl TypedValueParser<Value = String> {
    OsStringValueParser::new().map(crate::disk::name_of)
}

fn step_limit(text: &str) -> Result<u64, String> {
    if text == "none" {
        Ok(u64::MAX)
    } else {
        text.replace([',', '_'], "")
            .parse()
            .map_err(|_| UsageError::BadStepLimit.to_string())
    }
}

fn chosen_steps(text: &str) -> Result<RangeInclusive<u64>, String> {
    let steps = arguments::steps(text).or_else(|| text.parse().ok().map(|step| step..=step));
    steps
        .filter(|steps| !steps.is_empty())
        .ok_or_else(|| UsageError::BadSteps.to_string())
}

fn step_range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (fewest, most) = text.split_once('-').unwrap_or((text, text));
    let range = fewest
        .trim()
        .parse()
        .ok()
        .zip(most.trim().parse().ok())
        .map(|(fewest, most)| fewest..=most);
    let sound =
        range.filter(|range| !range.is_empty() && *range.start() > 0 && *range.end() <= MOST_STEPS);
    sound.ok_or_else(|| UsageError::BadLength { last: MOST_STEPS }.to_string())
}
