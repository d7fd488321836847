//! The commands of the REPL, and what each takes. Their help is in the catalogue, under their names.

use super::arguments;
use crate::base::messages::{fixed, placeholders};
use crate::base::words::{clipped, nearest};
use crate::base::{Diagnostic, Locale, Note, UsageError, decode};

/// What follows a command, which decides how it is completed and whether it may take more lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Other,
    Program,
    Rule,
    File,
    Language,
    Theorem,
    Proof,
    Setting,
    Command,
}

/// Each argument comes with the way in which the help writes it.
#[derive(Clone, Copy)]
enum Takes {
    Nothing,
    Maybe(Argument, &'static str),
    Needs(Argument, &'static str),
}

pub struct Spec {
    pub command: Command,
    pub name: &'static str,
    takes: Takes,
    pub example: &'static str,
}

macro_rules! commands {
    ($($command:ident $name:literal $takes:ident $(($argument:ident, $usage:literal))? $example:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($command),+ }

        pub const SPECS: &[Spec] = &[$(Spec {
            command: Command::$command,
            name: $name,
            takes: Takes::$takes $((Argument::$argument, $usage))?,
            example: $example,
        }),+];
    };
}

commands! {
    Step "step" Maybe(Program, "e | N") ":step 1 + 2 * 3";
    Back "back" Maybe(Other, "N") ":back 2";
    Goto "goto" Needs(Other, "N") ":goto 0";
    Run "run" Maybe(Program, "e") ":run";
    Trace "trace" Maybe(Program, "e") ":trace if 1 < 2 then 3 else 4";
    Over "over" Nothing ":over";
    Finish "finish" Nothing ":finish";
    Break "break" Maybe(Rule, "N | NAME") ":break ATR1";
    Watch "watch" Needs(Other, "l") ":watch @0";
    Unbreak "unbreak" Nothing ":unbreak";
    Config "config" Maybe(Program, "e") ":config ⟨!@0 + 1, {@0 ↦ 41}⟩";
    Store "store" Maybe(Other, "l = v, …") ":store @0 = 3, @1 = true";
    Input "input" Maybe(Other, "n …") ":input 5 -2";
    Output "output" Maybe(Other, "n …") ":output";
    Env "env" Nothing ":env";
    Why "why" Maybe(Rule, "RULE") ":why OP2";
    Type "type" Needs(Program, "e") ":type new 1";
    Derive "derive" Maybe(Program, "e | JUDGMENT") ":derive 1 + 2 < 4";
    Bigstep "bigstep" Needs(Program, "e") ":bigstep pred (succ 0)";
    Compile "compile" Needs(Program, "e") ":compile iszero (succ 0)";
    Next "next" Maybe(Other, "K") ":next 1";
    Graph "graph" Maybe(Program, "e") ":graph 1 + 2";
    Rules "rules" Maybe(Rule, "NAME …") ":rules IF1 IF2 IF3";
    Syntax "syntax" Nothing ":syntax";
    Lang "lang" Maybe(Language, "NAME | FILE") ":lang imp";
    Load "load" Needs(File, "FILE") ":load examples/factorial.l2";
    Reload "reload" Nothing ":reload";
    Check "check" Maybe(Theorem, "THEOREM … | CLAIM") ":check determinism";
    Prove "prove" Maybe(Proof, "THEOREM … --case RULE") ":prove progress --case T-IF";
    Quiz "quiz" Maybe(Program, "e | JUDGMENT") ":quiz (1 + 2) * 3";
    Export "export" Needs(File, "FILE [A..B]") ":export trace.html";
    Save "save" Needs(File, "FILE") ":save class.session";
    Set "set" Maybe(Setting, "NAME VALUE") ":set types off";
    Reset "reset" Nothing ":reset";
    Help "help" Maybe(Command, "COMMAND") ":help why";
    Quit "quit" Nothing ":quit";
}

/// These have their first letter to themselves.
const BY_INITIAL: [Command; 7] = [
    Command::Step,
    Command::Back,
    Command::Run,
    Command::Type,
    Command::Load,
    Command::Output,
    Command::Quit,
];

impl Spec {
    pub fn argument(&self) -> Argument {
        match self.takes {
            Takes::Nothing => Argument::Other,
            Takes::Maybe(argument, _) | Takes::Needs(argument, _) => argument,
        }
    }

    /// What the help writes after the name.
    pub fn usage(&self) -> String {
        match self.takes {
            Takes::Nothing => String::new(),
            Takes::Maybe(_, usage) => format!(" [{}]", placeholders(usage)),
            Takes::Needs(_, usage) => format!(" {}", placeholders(usage)),
        }
    }

    /// Other words, in either locale, that a user may try for it.
    fn synonyms(&self) -> Vec<String> {
        let lists = Locale::ALL.map(|locale| locale.during(|| self.help("synonyms")));
        lists
            .join(" ")
            .split_whitespace()
            .map(str::to_owned)
            .collect()
    }

    /// Its `summary` or its `detail`.
    pub fn help(&self, attribute: &str) -> String {
        fixed(&format!("command-{}", self.name), attribute)
    }

    pub fn check_argument(
        &self,
        argument: &str,
        example: impl Fn() -> String,
    ) -> Result<(), UsageError> {
        let command = self.name.to_owned();
        match self.takes {
            Takes::Nothing if !argument.is_empty() => Err(UsageError::TakesNoArgument {
                command,
                example: example(),
            }),
            Takes::Needs(..) if argument.is_empty() => Err(UsageError::NeedsArgument {
                command,
                example: example(),
            }),
            _ => Ok(()),
        }
    }
}

/// Whether the line has a colon and a word, which no program begins with.
pub fn is_command(line: &str) -> bool {
    arguments::split(line).is_some_and(|(word, _)| !word.is_empty())
}

fn without_alias(word: &str) -> &str {
    match word {
        "?" | "ajuda" => "help",
        "sair" => "quit",
        _ => word,
    }
}

/// Advice for a refused entry that begins with the name of a command.
pub fn forgotten_colon(entry: &str) -> Option<Note> {
    let word = entry.split_whitespace().next()?;
    let word = if word == "exit" {
        "quit"
    } else {
        without_alias(word)
    };
    let is_meant = !entry.contains([':', '=', ';']) && SPECS.iter().any(|spec| spec.name == word);
    is_meant.then(|| Note::ForgottenColon {
        command: word.to_owned(),
    })
}

impl Command {
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// Whether it makes no sense in a language that has big steps only. `:goto`, `:break` and `:watch` are
    /// let through, because a saved session may hold them.
    pub fn needs_steps(self) -> bool {
        use Command::*;
        matches!(
            self,
            Step | Back | Trace | Over | Finish | Why | Next | Graph
        )
    }

    pub fn named(word: &str) -> Result<Command, Diagnostic> {
        let word = without_alias(&decode::tidy(word).to_lowercase()).to_owned();
        let begun: Vec<&Spec> = SPECS
            .iter()
            .filter(|spec| !word.is_empty() && spec.name.starts_with(&word))
            .collect();
        if let Some(spec) = begun.iter().find(|spec| {
            begun.len() == 1 || (word.len() == 1 && BY_INITIAL.contains(&spec.command))
        }) {
            return Ok(spec.command);
        }
        if begun.is_empty() {
            let meant = SPECS
                .iter()
                .find(|spec| spec.synonyms().contains(&word))
                .map(|spec| spec.name);
            let slip = meant
                .or_else(|| nearest(&word, SPECS.iter().map(|spec| spec.name)))
                .map(|name| Note::DidYouMean {
                    name: format!(":{name}"),
                });
            return Err(Diagnostic::new(UsageError::NoSuchCommand {
                name: clipped(&word),
            })
            .maybe_help(slip));
        }
        let commands = begun.iter().map(|spec| format!(":{}", spec.name)).collect();
        Err(UsageError::AmbiguousCommand {
            name: word,
            commands,
        }
        .into())
    }
}
