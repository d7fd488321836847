//! The arguments of the command line. Their help is in the catalogue, in `cli.ftl`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValue, TypedValueParser};
use clap::{Args, ColorChoice, Parser, ValueEnum, ValueHint};

use crate::base::{Locale, UsageError};
use crate::exercises::problems::{Kind, MOST_STEPS};
use crate::render::Format;
use crate::session::{arguments, switch};

#[derive(Parser)]
#[command(name = "smallstep", version)]
pub struct Arguments {
    #[arg(value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub file: Option<String>,
    #[command(flatten)]
    pub flags: Flags,
    #[command(subcommand)]
    pub command: Option<Subcommand>,
}

#[derive(Args)]
pub struct Flags {
    #[arg(long, global = true, value_name = "NAME|FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub lang: Option<String>,
    #[arg(long, global = true, value_name = "CELLS")]
    pub store: Option<String>,
    #[arg(
        long,
        global = true,
        value_name = "NUMBERS",
        allow_hyphen_values = true
    )]
    pub input: Option<String>,
    #[arg(long, global = true)]
    pub untyped: bool,
    #[arg(long, global = true, value_name = "N|none", value_parser = worded(step_limit))]
    pub max_steps: Option<u64>,
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,
    #[arg(long, global = true)]
    pub crop: bool,
    #[arg(long, global = true)]
    pub ascii: bool,
    #[arg(long, global = true, value_name = "on|off", value_parser = worded(switch))]
    pub names: Option<bool>,
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    #[arg(long, global = true, value_name = "en|pt-BR", value_parser = worded(arguments::locale))]
    pub locale: Option<Locale>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct ProgramArgument {
    #[arg(value_name = "PROGRAM", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub file: Option<String>,
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub text: Option<String>,
}

#[derive(Args)]
pub struct ExerciseRequest {
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = worded(number_within(0, u64::MAX)))]
    pub seed: u64,
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = worded(number_within(1, 1000)))]
    pub count: u64,
    #[arg(long, value_name = "N|N-M",  value_parser = worded(step_range))]
    pub steps: Option<RangeInclusive<u64>>,
    #[arg(
        long,
        value_name = "KIND",
        value_enum,
        default_value = "trace",
        value_delimiter = ','
    )]
    pub kind: Vec<Kind>,
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    pub rules: Vec<String>,
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub key: Option<String>,
}

#[derive(Args)]
pub struct GradeRequest {
    #[arg(value_name = "FILE", required_unless_present = "sheet", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    #[arg(long, value_name = "PROGRAM-FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub program: Option<String>,
    #[arg(long, value_name = "FILE", conflicts_with = "program", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub sheet: Option<String>,
    #[arg(long)]
    pub strict: bool,
    #[arg(long, requires = "files", conflicts_with_all = ["program", "feedback"])]
    pub read: bool,
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub feedback: Option<PathBuf>,
}

#[derive(Args)]
pub struct CheckRequest {
    #[arg(value_name = "THEOREM")]
    pub theorems: Vec<String>,
    #[arg(short = 'e', value_name = "CLAIM", allow_hyphen_values = true)]
    pub claim: Option<String>,
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath, value_parser = file_name())]
    pub against: Option<String>,
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = worded(number_within(0, u64::MAX)))]
    pub seed: u64,
    #[arg(long, value_name = "N", value_parser = worded(number_within(0, 1_000_000_000)))]
    pub cases: Option<u64>,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    Run(ProgramArgument),
    Trace {
        #[command(flatten)]
        program: ProgramArgument,
        #[arg(long, value_name = "A..B", value_parser = worded(chosen_steps))]
        steps: Option<RangeInclusive<u64>>,
        #[arg(long, value_name = "NAME", conflicts_with = "steps")]
        at: Option<String>,
    },
    Type {
        #[command(flatten)]
        program: ProgramArgument,
        #[arg(long)]
        derive: bool,
    },
    Derive(ProgramArgument),
    Bigstep(ProgramArgument),
    Compile(ProgramArgument),
    Graph(ProgramArgument),
    Rules {
        #[arg(value_name = "NAME")]
        rules: Vec<String>,
        #[arg(long, conflicts_with = "rules")]
        source: bool,
    },
    Check(CheckRequest),
    Prove {
        #[arg(value_name = "THEOREM")]
        theorems: Vec<String>,
        #[arg(long, value_name = "RULE")]
        case: Option<String>,
    },
    Grade(GradeRequest),
    Exercise(ExerciseRequest),
    Completions {
        shell: clap_complete::Shell,
    },
}

impl ValueEnum for Kind {
    fn value_variants<'a>() -> &'a [Kind] {
        &[Kind::Trace, Kind::Stuck, Kind::Typing, Kind::Bigstep]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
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

fn step_limit(text: &str) -> Result<u64, UsageError> {
    if text == "none" {
        Ok(u64::MAX)
    } else {
        arguments::whole_number(text).ok_or(UsageError::BadStepLimit)
    }
}

fn chosen_steps(text: &str) -> Result<RangeInclusive<u64>, UsageError> {
    let steps =
        arguments::steps(text).or_else(|| arguments::whole_number(text).map(|step| step..=step));
    steps
        .filter(|steps| !steps.is_empty())
        .ok_or(UsageError::BadSteps)
}

fn step_range(text: &str) -> Result<RangeInclusive<u64>, UsageError> {
    let (fewest, most) = text.split_once('-').unwrap_or((text, text));
    let range = fewest
        .trim()
        .parse()
        .ok()
        .zip(most.trim().parse().ok())
        .map(|(fewest, most)| fewest..=most);
    let sound =
        range.filter(|range| !range.is_empty() && *range.start() > 0 && *range.end() <= MOST_STEPS);
    sound.ok_or(UsageError::BadLength { last: MOST_STEPS })
}

fn number_within(first: u64, last: u64) -> impl Fn(&str) -> Result<u64, UsageError> + Clone {
    move |text| {
        let number = text
            .parse()
            .ok()
            .filter(|number| (first..=last).contains(number));
        number.ok_or(match last {
            u64::MAX => UsageError::BadWholeNumber,
            _ => UsageError::BadNumber { first, last },
        })
    }
}

/// clap keeps the error of a value as text.
fn worded<T>(
    parse: impl Fn(&str) -> Result<T, UsageError> + Clone,
) -> impl Fn(&str) -> Result<T, String> + Clone {
    move |text| parse(text).map_err(|error| error.to_string())
}
