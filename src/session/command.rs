//! The commands of the REPL: their names, and their help.

use crate::base::words::{clipped, listed, nearest};
use crate::base::{Diagnostic, decode};

/// What follows a command, which decides how it is completed and whether it may take more lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Other,
    Program,
    Rule,
    File,
    Language,
    Theorem,
    Setting,
    Command,
}

pub struct Spec {
    pub command: Command,
    pub name: &'static str,
    pub usage: &'static str,
    pub argument: Argument,
    pub summary: &'static str,
    pub detail: &'static str,
    pub example: &'static str,
}

macro_rules! commands {
    ($($command:ident $name:literal $usage:literal $argument:ident $summary:literal $detail:literal $example:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Command { $($command),+ }

        pub const SPECS: &[Spec] = &[$(Spec {
            command: Command::$command, name: $name, usage: $usage, argument: Argument::$argument,
            summary: $summary, detail: $detail, example: $example,
        }),+];
    };
}

commands! {
    Step "step" "[e | N]" Program "start e and step it, or take N steps"
        "Enter repeats it. Yellow, or ^, marks what is reduced next; green, or ~, what just changed. … stands for a part that is folded away, and SEQ ×3 for a rule used three times over." ":step 1 + 2 * 3";
    Back "back" "[N]" Other "go back N steps"
        "The store and both buffers go back too. Enter repeats it." ":back 2";
    Goto "goto" "N" Other "jump to step N"
        "It goes forwards or backwards, and stops where the run ends." ":goto 0";
    Run "run" "[e]" Program "go on to the end or a breakpoint"
        "Ctrl-C pauses it, and `:run` goes on again." ":run";
    Trace "trace" "[e]" Program "the same, showing each step"
        "It pauses after 10,000 steps, unless `:set limit` says otherwise." ":trace if 1 < 2 then 3 else 4";
    Finish "finish" "" Other "step to the end of the statement"
        "That is the innermost part left of a `;`, or else the whole term." ":finish";
    Break "break" "[N | RULE]" Rule "stop at a line, or at a rule"
        "A line stops the run when the next redex comes from it, and a rule after a step that uses it. Alone, it lists the stops." ":break ATR1";
    Watch "watch" "l" Other "stop when a cell changes"
        "Give a location, or a name that `:store` shows for one." ":watch @0";
    Unbreak "unbreak" "" Other "clear the breakpoints and watches"
        "Runs then go on to their end." ":unbreak";
    Config "config" "[e]" Program "show the whole configuration, or start e at step 0"
        "A whole configuration is a program too, and sets the store and buffers." ":config ⟨!@0 + 1, {@0 ↦ 41}⟩";
    Store "store" "[l = v, …]" Other "show the memory, or set cells"
        "It shows each cell's type and names, whether anything reaches it, and what changed last." ":store @0 = 3, @1 = true";
    Input "input" "[n …]" Other "show the input, or add to it"
        "A program that reads from an empty input asks for a number." ":input 5 -2";
    Output "output" "[n …]" Other "show the output, or add to it"
        "It holds all that programs have printed since the last `:reset`." ":output";
    Env "env" "" Other "show the bindings"
        "`let x = e` with no `in` makes one." ":env";
    Why "why" "[RULE]" Rule "explain the last step, or one rule"
        "It draws the last step's derivation, or says why the run is stuck. With a rule, it says why that rule applies next or does not." ":why OP2";
    Type "type" "e" Program "show the type"
        "It runs nothing." ":type new 1";
    Derive "derive" "[e]" Program "draw the typing derivation"
        "For an ill-typed term it draws as far as it goes, and marks the premise that fails." ":derive 1 + 2 < 4";
    Bigstep "bigstep" "e" Program "draw the big-step derivation"
        "It needs a language with big-step rules, such as l0." ":bigstep pred (succ 0)";
    Compile "compile" "e" Program "compile, and get ready to step the code"
        "It needs a language with a compiler, such as l0, and switches to the machine's language." ":compile iszero (succ 0)";
    Next "next" "[K]" Other "list the possible steps, or take the K-th"
        "Where rules overlap, `:step` takes the first in the rule file." ":next 1";
    Graph "graph" "[e]" Program "find every outcome"
        "It explores all the configurations that can be reached. `:export g.dot` then draws them." ":graph 1 + 2";
    Rules "rules" "[NAME …]" Rule "draw the rules"
        "Names are looked up in any case." ":rules IF1 IF2 IF3";
    Syntax "syntax" "" Other "show the grammar"
        "Each line has a sort, its metavariable and its forms." ":syntax";
    Lang "lang" "[NAME | FILE]" Language "list the languages, or switch"
        "Each language keeps its own store, buffers and bindings." ":lang imp";
    Load "load" "FILE" File "load a program at step 0"
        "Its extension chooses the language. A script from `:save` is carried out." ":load examples/factorial.l2";
    Reload "reload" "" Other "read the rule file and the program again"
        "If the rule file has a mistake, the old language stays." ":reload";
    Check "check" "[THEOREM …]" Theorem "test the theorems"
        "With no name, it tests those that should hold. A counterexample is left ready to step." ":check determinism";
    Quiz "quiz" "[e]" Program "practise stepping"
        "Give the next rules or the next configuration. `?` gives a hint, `:skip` shows the step, and `:quit` or Ctrl-C leaves." ":quiz (1 + 2) * 3";
    Export "export" "FILE [A..B]" File "write what was shown last"
        "That is a trace, a derivation, rules, the store or a graph; with A..B, those steps of the run. The extension chooses the format: .tex, .html, .dot, .txt or .json. `--crop` at the end crops LaTeX for a slide." ":export trace.html";
    Save "save" "FILE" File "write a script that rebuilds this session"
        "`:load` carries it out." ":save class.session";
    Set "set" "[NAME VALUE]" Setting "types, trace, ascii: on or off; limit N"
        "`types off` runs ill-typed programs, `trace on` shows every step, and `limit` is the steps at a go." ":set types off";
    Reset "reset" "" Other "clear the store, buffers, bindings and run"
        "The language and the settings stay." ":reset";
    Help "help" "[COMMAND]" Command "list the commands, or explain one"
        "Any unique prefix names a command." ":help why";
    Quit "quit" "" Other "leave"
        "Ctrl-D leaves too." ":quit";
}

pub const SETTINGS: [&str; 4] = ["types", "trace", "ascii", "limit"];
/// These have their first letter to themselves.
const BY_INITIAL: [Command; 6] =
    [Command::Step, Command::Back, Command::Run, Command::Type, Command::Load, Command::Quit];

impl Spec {
    pub fn needs_argument(&self) -> bool {
        !self.usage.is_empty() && !self.usage.starts_with('[')
    }
}

/// The word of a command and what follows it, if the text is a command.
pub fn split(text: &str) -> Option<(&str, &str)> {
    let is_blank = |c: char| c.is_whitespace() || decode::is_invisible(c);
    let rest =
        text.trim_start_matches(is_blank).strip_prefix(':').filter(|rest| !rest.starts_with(['=', ':']))?;
    let length =
        if rest.starts_with('?') { 1 } else { rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()) };
    Some((&rest[..length], rest[length..].trim_matches(is_blank)))
}

/// Advice for a refused entry that begins with the name of a command.
pub fn forgotten_colon(entry: &str) -> Option<String> {
    let word = entry.split_whitespace().next().map(|word| if word == "exit" { "quit" } else { word })?;
    let alone = !entry.contains([':', '=', ';']);
    SPECS
        .iter()
        .find(|spec| alone && spec.name == word)
        .map(|spec| format!("a command begins with a colon: `:{}`", spec.name))
}

impl Command {
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn named(word: &str) -> Result<Command, Diagnostic> {
        let word = if word == "?" { "help".to_owned() } else { decode::tidy(word).to_lowercase() };
        let begun: Vec<&Spec> =
            SPECS.iter().filter(|spec| !word.is_empty() && spec.name.starts_with(&word)).collect();
        let preferred = begun
            .iter()
            .find(|spec| begun.len() == 1 || (word.len() == 1 && BY_INITIAL.contains(&spec.command)));
        preferred.map(|spec| spec.command).ok_or_else(|| match begun.is_empty() {
            true => Diagnostic::usage(format!("there is no command `:{}`", clipped(&word)))
                .help("`:help` lists the commands")
                .maybe_help(
                    nearest(&word, SPECS.iter().map(|spec| spec.name))
                        .map(|name| format!("did you mean `:{name}`?")),
                ),
            false => Diagnostic::usage(format!("`:{word}` is ambiguous")).help(format!(
                "it could be {}",
                listed(begun.iter().map(|spec| format!("`:{}`", spec.name)), "or")
            )),
        })
    }
}
