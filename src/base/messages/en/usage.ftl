### Why a command cannot be carried out as it was given.

## Files

Unreadable = cannot read `{ $file }`: { $reason }
BinaryFile = cannot read `{ $file }`: it is a binary file, not text
    .help = save it as plain text, not as a PDF or a word-processor document
BinaryInput = cannot read standard input: it is binary, not text
FileTooLarge = `{ $file }` is larger than the limit of { $mebibytes } MiB
Unwritable = cannot write `{ $file }`: { $reason }
    .help = nothing was changed; choose another place
NoFilesToRead = cannot read `{ $file }`: there are no files here
NotAmongFiles = `{ $file }` is not among the files that were handed in
    .help = a rule file may extend a built-in language, or another file of the same hand-in
NoFilesToWrite = cannot write `{ $file }`: there are no files here
CannotWriteOutput = cannot write the output: { $cause }
BadTerminal = cannot use this terminal: { $cause }
ScriptLoadsItself = `{ $file }` loads itself
    .help = remove the `:load` that leads back to it
ScriptStopped = the script `{ $file }` stopped at that entry
NothingToReload = there is nothing to reload
    .help = `:load FILE` reads a program, and `:lang FILE` a rule file

## What a language has

NoSuchLanguage = there is no language `{ $name }`
    .help = the built-in languages are { AND($languages) }
NoSuchRule = { $language } has no rule `{ $name }`
    .help = `:rules` shows them all
NoSuchTheorem = there is no theorem `{ $name }`
    .label = named here
    .help = the theorems are { AND($theorems) }
NoSuchProof = `prove` does not know `{ $name }`
    .note = it proves { AND($theorems) }; `check` tests these and others
NoSuchCase = no case of these proofs is about { $rule }
    .help = progress has a case for each typing rule, and the other two for each step rule
CaseNeedsRule = `--case` needs the name of one rule
    .help = for example, `:prove progress --case T-IF`
ProveHasNoFormat = `--format` is a flag of the command line, and not of `:prove`
    .help = enter `:prove`, and then `:export` to a file that ends with .v, .tex, .html or .json
CannotWriteCoq = this language cannot be written for Coq: { $reason }
    .help = `prove` with no `--format` shows how far the proofs go
Lacks = { $language } has no { $what }
    .help = `:lang` lists the languages and what each has

## Commands

NoSuchCommand = there is no command `:{ $name }`
    .help = `:help` lists the commands
AmbiguousCommand = `:{ $name }` is ambiguous
    .help = it could be { OR(CODE($commands)) }
NeedsArgument = `:{ $command }` needs more after it
    .help = for example, `{ $example }`
TakesNoArgument = `:{ $command }` takes nothing after it
    .help = for example, `{ $example }`
NeedsNumber = `:{ $command }` needs a whole number, not `{ $found }`
    .help = for example, `{ $example }`
NeedsSwitch = expected `on` or `off`, but found `{ $found }`
NoSuchSetting = `:set { $found }` is not a setting
    .help = write `:set types on`, `:set trace off`, `:set ascii on`, `:set limit 1000` or `:set locale pt-BR`
NotAnInteger = `{ $found }` is not an integer
    .help = write whole numbers with spaces between them, such as `5 -2`
SeveralPrograms = this takes one program, and there are several
    .help = leave out the `;`
NoRun = there is no run
    .help = start one with `:step` and a program, or with `:load FILE`
NoSuchChoice = there is no choice { $choice }: this configuration has { $count } { $count ->
        [one] step
       *[other] steps
    }
    .help = `:next` lists them
BreakWithoutFile = a line number needs a loaded file
    .help = `:load FILE` first, or name a rule to stop at
NoCodeOnLine = no step comes from line { $line } of `{ $file }`
    .help = this program takes no step
BreakAtOtherRule = { $rule } is not a step rule, so no run uses it
NotACell = `{ $term }` is not a cell
    .help = give a location or a name that `:store` shows
NoCellCalled = no cell goes by the name `@{ $name }` here; `:store` lists the cells

## Exports

NothingToExport = there is nothing to export yet
    .help = first `:step` or `:trace` a program, or draw a derivation
EmptyRange = the range { $from }..{ $to } is empty
    .help = write the lower number first: `{ $to }..{ $from }`
NoSuchStep = there is no step { $step }: the run stops at step { $last }
    .help = ask for steps up to that one
UnknownExtension = the name `{ $file }` does not say which format to write
    .help = end it with .tex, .html, .dot, .txt, .json or .v
CannotExport = what was shown last, { $what }, cannot be written as { $format }
    .note = a trace or a derivation can be any format but .v; rules .tex, .html, .txt or .json; proofs those or .v; the store .dot, .html or .txt; a graph .dot, .txt or .json
    .help = for the trace of the run, give its steps: `:export FILE 0..`
CropNeedsLatexFile = only LaTeX can be cropped
    .help = end the name with .tex, or leave out `--crop`

## The command line

CropNeedsLatex = only a trace, a derivation or rules in LaTeX can be cropped
    .help = use `--crop` with `--format latex`
FileBeforeCommand = `{ $file }` comes before the command
    .help = name the command first, as in `smallstep run FILE`
WrongFormat = this command cannot write { $format }
    .help = every command writes text and json; traces, derivations, rules and exercises also latex; traces, derivations and rules html; traces, derivations, graphs and `run`'s store dot; and `grade` csv
ReplWritesText = the REPL writes only text
    .help = use `--format` with a command such as `trace`, or `:export` in the REPL
BadStepLimit = write a whole number, or `none`
BadSteps = write the first step and the last, as in 3..7
BadLength = write a number or a range such as 4-8, from 1 to { $last }
BadNumber = write a whole number from { $first } to { $last }
BadWholeNumber = write a whole number
NoSuchFlag = there is no flag `{ $argument }` here
    .help = `--help` after a command lists its flags
NoSuchSubcommand = there is no command `{ $name }`
SpareArgument = `{ $argument }` is one argument too many
    .help = a program with spaces goes in quotes after `-e`, as in `smallstep run -e '1 + 2'`
FlagNeedsValue = `{ $argument }` needs a value after it
    .help = `--help` after a command lists its flags
BadFlagValue = `{ $found }` is no value for `{ $argument }`
MissingArgument = this command needs `{ $argument }`
    .help = `--help` after a command says what it takes
MissingProgram = this command needs a program
    .help = name a file, or give the program itself, as in `-e '1 + 2'`
FlagTwice = `{ $argument }` is given twice
    .help = keep one of them
ArgumentsConflict = `{ $argument }` cannot go with `{ $other }`
    .help = keep one of them
BadCommandLine = this command line cannot be read
    .help = `smallstep --help` lists the commands and flags

## Practice

QuizReads = this program reads more than the input holds
    .help = give it numbers first, as in `:input 5 -2`
QuizWithoutSteps = this program takes no step, so there is nothing to ask
    .help = give one that does, or `:quiz` alone
NotInQuiz = that command must wait until the quiz is over
EmptyAnswer = this answer has no rule and no configuration
    .help = give the rules of the next step, or the next configuration
ProblemOfOtherRule = { $rule } is not a rule for this kind of problem
    .help = `--kind` chooses between steps, typing and big steps
NoProblem = no problem of { $what } could be found{ $count ->
        [0] { "" }
       *[other] , beyond the first { $count }
    }
    .help = allow another number of steps, or ask for fewer rules or problems
NoProblemWithRules = no problem of { $what } that uses { AND($rules) } could be found{ $count ->
        [0] { "" }
       *[other] , beyond the first { $count }
    }
    .help = allow another number of steps, or ask for fewer rules or problems
NoSuchLocale = the locales are `en` and `pt-BR`
EmptySheet = there is no problem in `{ $file }`
    .help = write each after its number, as in `1.  (1 + 2) * 3`
BadProblem = problem { $number } of the sheet cannot be read: { $reason }
    .label = this problem
    .help = a problem is a program, or a judgment with `?`. `--lang` gives its language
NoStudents = there is no file in `{ $file }`
    .help = give the folder that has a file or a subfolder for each student
