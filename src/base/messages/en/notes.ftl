### Advice, labels, and what the commands say when all is well.

## Words that stand in other entries

Verbatim = { $text }
ATerm = a term
ATermOfSort = a term of sort `{ $sort }`
ATermOfSomeSort = a term of some sort
ATermWithoutHole = a term with no hole
AList = a list
AListOrMap = a list or a map
AnInteger = an integer
AName = a name
ANumberOrMetavariable = a number or a metavariable
AComparison = a comparison or a boolean
NotOne = not one
Types = types
TypingRules = typing rules
StepRules = step rules
BigStepRules = big-step rules
Compiler = compiler
Representation = representation
Store = store
InputBuffer = input buffer
OutputBuffer = output buffer
NoSuchFile = there is no such file or folder
IsAFolder = it is a folder, not a file
NoPermission = permission is denied
DiskFull = the disk is full
TheEntry = entry
OneOfThese = write { OR(CODE($values)) }
StandardInput = standard input
More = { $count } more
RulesLeftOutOfChain = { $count } more

## The words that head a report

Error = Error
WarningHeading = Warning
StuckHeading = Stuck
Exception = Exception
LimitHeading = Limit
Wrong = Wrong
NotRead = Not read
Unsure = Unsure
No = No
Help = Help

## Labels and advice for programs

Here = here
DidYouMean = did you mean `{ $name }`?
DidYouMeanOr = did you mean `{ $name }`? If not, { $advice }
ToGoWith = to go with this `{ $opener }`
LimitPassedHere = the limit is passed here
IsAKeyword = `{ $word }` is a keyword; choose another name
ControlCharacter = this is a control character; remove it, or save the file as plain text
NotInLanguage = this language has no `{ $word }`; `:syntax` shows what it has
UnopenedBracket = nothing opens this bracket; its partner is missing, or it is one too many
Repaired = { $advice }: `{ $code }`
LooksLikeSlip = the nearest keyword to `{ $word }` is `{ $keyword }`
WrittenAs = for `{ $word }`, { $language } writes `{ $keyword }`
BracketTheBody = no word such as `{ $word }` closes a body; brackets hold it, or it would end at its first `;`
NoClosingWord = no form ends with a word such as `{ $word }`; leave it out
BracketsGroup = brackets group a sequence
OperandNeedsBrackets = only `{ $term }` is taken as the operand; brackets make it take more
MissingSpace = a space may be missing after `{ $keyword }`
MissingToken = `{ $token }` is missing, and may belong here
MissingSemicolon = if these are two parts of a sequence, a `;` goes between them
SpareToken = this `{ $word }` may be one too many
InPlaceOf = `{ $token }` belongs where this `{ $word }` is
LocationsAreWritten = a location is written as `{ $location }`, and exists once `new` or `:store` has made it
NoStrings = there are no strings or characters, and so no quotes
EntryIsWritten = an entry of a map is written `l ↦ v`, and an update `σ[l ↦ v]`
OnlyIntegers = all numbers are integers, with no decimal point
CommentsAreWritten = a comment in a program is `// …` or `(* … *)`
CommentHides = `//` is no operator: it begins a comment, which has taken the `{ $token }` that is due
FormIs = the form is { OR(CODE($forms)) }
BelongsTo = `{ $word }` belongs in { OR(CODE($forms)) }, and no such form is waiting for it here
ProgramOfOther = this is a program of { $language }; `:lang { $language }` or `--lang { $language }` switches to it
AskWithDerive = to ask whether it holds, enter `:derive { $text }`
JudgmentIsWritten = `:derive` takes it in the shape { OR(CODE($shapes)) }, with `?` for what is to be found
NoCalls = { $language } has no functions to call
NoParameters = { $language } has no functions, so `{ $name }` cannot take a parameter
JudgmentOfOther = it is a judgment of { $language }; enter `:lang { $language }`, and then `:derive { $text }`
NoSuchJudgmentHere = { $language } has no judgment with `{ $word }`; `:lang` lists the languages and what each has
BracketEndsScope = the bracket ends its scope; if that was not meant, leave it out
CellsAreWritten = cells are written as in `{ $one } = 3, { $other } = 0`
ForgottenColon = a command begins with a colon: `:{ $command }`
FailsAtPremise = rule { $rule } fails at its premise `{ $premise }`
ThisHasType = this has type `{ $ty }`
ButThisHasType = but this has type `{ $ty }`
ThisAsksFor = this asks for `{ $ty }`
TypeHoldsItself = the two could only be equal if a type held itself
FormTakes = `{ $form }` takes a term of type `{ $ty }` { $place }; `:rules { $rule }` shows the rule
TypesMustAgree = the two marked terms must agree in type, so one of them has to change; `:rules { $rule }` shows how
ChangeAnnotation = change the term, or declare the type `{ $ty }`
TypedWithOtherAnnotation = the declared type `{ $declared }` may be the mistake; the program has a type if it is `{ $ty }`
TypedWithOtherConstant = the cause may lie elsewhere: the program has a type if `{ $term }`, on line { $line }, gives way to a term of type `{ $ty }`
TypedWithBrackets = `{ $term }` is not read as one operand; with brackets round it the program has a type
TypedWithParameter = a parameter may be missing; the program has a type if the function around this also takes `{ $name }`
TypedWithoutBrackets = brackets make one operand of `{ $term }`; without them the program has a type
TypedInOtherOrder = the arguments of `{ $function }` may be in the wrong order; in this one the program has a type
TypedWhenSwapped = `{ $left }` and `{ $right }` may be the wrong way round; swapped, the program has a type
TypedWithArgument = `{ $function }` may lack an argument; the program has a type with one at the `…`
TypedWithArgumentOfType = `{ $function }` may lack an argument; the program has a type with one of type `{ $ty }` at the `…`
TypedWithoutArgument = `{ $function }` may have an argument too many; the program has a type without `{ $argument }`
TypedWithUnusedName = this part never uses `{ $name }`, and the program has a type with it here
TypedIfOneChanges = the two marked terms disagree. The program has a type if `{ $term }` gives way to a term of type `{ $ty }`
TypedIfEitherChanges = the two marked terms disagree. The program has a type if `{ $one }` gives way to a term of type `{ $one_type }`, or `{ $other }` to one of type `{ $other_type }`
MatchesOnly = the rule is there, but its `{ $name }` matches only `{ $definition }`; `{ $other }` matches any term
NumberThem = the rule is there; for two terms that may differ, write `{ $name }1` and `{ $name }2` in it
RuleIsOnlyFor = { $rule } is only for `{ $form }`
StepsAnyway = `:set types off` lets it step anyway, until it gets stuck
AskForCase = to see the case of that rule, write `--case { $rule }`
DefineAs = define it first, as in `{ $code }`
NotInOwnDefinition = this form does not let a name be used in its own definition
RecursionIsWritten = a name can be used in its own definition only in `{ $form }`
DeriveSaysWhy = `:derive { $text }` says why not
NoRuleStepsOperand = `{ $term }` could take a step, but no rule lets it do so in this place; a congruence rule may be missing, or the metavariable there may match too little
DefinedHere = `{ $name }` is defined here
OnlyForThisPart = but only for this part
MoveDefinitionOut = move the definition out, so that it encloses every use

## Labels and advice for rule files

NamedHere = named here
InRule = in rule { $rule }
QuoteAPath = a rule file of your own is named by its path, in double quotes
QuoteAKeyword = to make it a keyword, put it in double quotes
SameFormInSort = `{ $sort }` already has a form written so
SameFormOtherSorts = written the same, with operands of other sorts
SameStartOtherOperand = it begins the same, and then takes another kind of operand
SameAsBrackets = brackets or another form are written so
StateNeedsStart = a part that is no list or map needs the value that it starts with, as in `{ $part } = TERM`
LeftOut = the language is loaded without this rule
NameAPart = name a part of the configuration: a map for the store, a list of integers for a buffer
ContextIsAMap = the context is a map
NeedsTypingEntry = it needs a `typing` entry too
WhatAPremiseIs = a premise is a judgment or a side condition, and premises on one line are three spaces apart
PremisesTooClose = premises on one line must be three spaces apart, and here there are two
StepKeepsSort = a step keeps the sort of its term
DeclareBareState = a step may end in a state alone only if `semantics` has `value { COMMAS($state) }`
OperatorBuildsTerm = an operator here builds a term of the language. To compute, write an equation over integer metavariables above the bar, such as `n' = n + 1`
ArithmeticNeedsIntegers = arithmetic works on metavariables of a sort of integers

## Runs

Welcome = smallstep { $version }. Type a program, or `:step` and a program; `:help` has more.
Steps = { $steps } { $steps ->
        [one] step
       *[other] steps
    }
StepsBetween = { $first } to { $last } steps
InSteps = in { $steps } { $steps ->
        [one] step
       *[other] steps
    }
With = with
By = by
Where = where
ConfigWritesOut = where { $name } is short for a function, which `:config` writes out
Line = line { $line }
LongInteger = ({ $digits } digits)
EndsAsNumber = the value { $number }, after { $ending }
EndsAsValue = a value, after { $ending }
EndsAsException = an uncaught exception, after { $ending }
EndsStuck = stuck, after { $ending }
NotFinished = not finished after { $ending }
NoRunYet = There is no run; `:step` and a program starts one.
NoStepToTake = No step to take: the run ended at step { $step }. `:back` goes back, and `:why` explains.
NothingBefore = This is step 0; there is nothing before it.
WaitsForInput = The run waits for input.
NoRuleApplies = No rule applies.
ProgramIsReading = the program is reading; Ctrl-C pauses it
Working = working; Ctrl-C interrupts
WorkingAt = running, at step { $step }
Paused = Paused at step { $step }. `:run` goes on, and `:step` or `:back` moves by one.
PausedAtLimit = Paused at step { $step }: { $reason }. `:run` goes on, and `:set limit N` changes it.
NeverEnds = This run never ends: it comes back to the same term and store every { $steps ->
        [one] step
       *[other] { $steps } steps
    }.
RecursionGoesOn = The calls of `{ $function }` go { COMMAS(CODE($calls)) }, …, `{ $later }` and on, each waiting for the next. Check that they come nearer to a case that does not call it.
CallsItselfAlike = `{ $function }` calls itself with the same argument: `{ $call }` needs the result of `{ $call }`, and so never ends.
CallEndsBeforeOperator = { $what } The call is only `{ $written }`; if the `{ $operator }` after it belongs to the argument, add brackets.
BodyEndsAtSemicolon = The body of the `{ $form }` is only `{ $body }`: it ends at the `;`, and nothing in it changes the condition. To repeat more, write `{ $keyword } ({ $body }; …)`.
PausedBeforeLimit = the run is paused at step { $step }, before the step that would pass it
RunStoppedAt = the run stopped at step { $step }
GiveInput = give it some with `:input 5` and go on with `:run`, or pass `--input 5`
AllowMoreSteps = `--max-steps N` or `--max-steps none` allows more
AllowMoreConfigurations = `--max-steps N` allows more
RunEndedByState = The run that was paused at step { $step } has ended: this entry changed the state.
RunEndedByRun = The run that was paused at step { $step } has ended: this one takes its place.
StepsDropped = The run goes on from here; it has dropped the { $steps } { $steps ->
        [one] step
       *[other] steps
    } ahead.
ChoiceTaken = There was a choice: this is step { $taken } of { $possible }. `:back` and `:next` list them.
ChoiceTakenBriefly = Choice { $taken } of { $possible }; see `:back` and `:next`.
ChoicePassed = There was a choice of rules at step { $step }, and the first was taken. `:goto { $number }` and `:next` list them.

## Breakpoints

StoppedByRule = Stopped at step { $step }, which used { $rule }.
StoppedByCell = Stopped at step { $step }, which changed { $cell }.
StoppedOnLine = Stopped at step { $step }, on line { $line }.
StoppedAtCall = Stopped at step { $step }, before a call of `{ $name }`.
NoBreakpoints = There are no breakpoints.
NoSuchFunctionEither = the program has no function of that name either
NotDefinedYet = `{ $name }` is not a rule, and nothing defines it yet.
StopsWhen = A run stops when { OR($events) }.
WhenAtLine = it comes to line { $line }
WhenRuleIsUsed = { $rule } is used
WhenCalled = a function that was defined as `{ $name }` is about to be called
WhenCellChanges = { $cell } changes
NextLineWithCode = the next line with one is { $line }: `:break { $line }`
LastLineWithCode = the last line with one is { $line }: `:break { $line }`

## The state

EmptyStore = The store is empty.
NoBindings = There are no bindings.
BoundAtStep = `{ $name }` has the value that the paused run gave it at step { $step }.
UseBigSteps = a program is run by its big step, and `bigstep` draws that derivation
UseKindBigstep = `--kind bigstep` asks for big-step derivations
UseConfig = `:config` shows its whole configuration
LeaveOutInput = leave out `--input`
CellNames = ← { AND($names) }{ $count ->
        [one] { "" }
       *[other] { " " }(aliases)
    }
Unreachable = unreachable
FormerNames = , was { AND($names) }
ChangedAt = changed at step { $step }
MoreCells = … and { $count } more; `:config` shows them all
AndMore = and { $count } more
Cleared = The store, buffers, bindings and run of { $language } are cleared.

## Derivations, graphs and sheets

DepthInBrackets = A number in brackets is the depth of a premise that is too deep to indent.
FoldedRules = ⋮ folds { $count } { $count ->
        [one] rule
       *[other] rules
    } around these; ×N counts a repeated one.
FoldedTerms = … is a part left out; `:export FILE.txt` has it all.
EnterShowsInference = Enter shows the equations by which this type was inferred.
GraphSize = { $count } { $count ->
        [one] configuration
       *[other] configurations
    } and { $outcomes } { $outcomes ->
        [one] outcome
       *[other] outcomes
    }
GraphSoFar = { $what } so far
GraphWithCycle = { $what }; some runs go round for ever
RulesOf = The rules of { $language }
HandoutRules = Rules from the handout
AddedRules = Rules that are not in the handout
FileRules = Rules of { $language }
CounterexampleReady = The counterexample to { $theorem } is ready for `:step` and `:why`:

## Languages and files

FromTextbooks = Examples from textbooks:
NowIn = Now in { $language }, with { $count } { $count ->
        [one] rule
       *[other] rules
    }.
NowInTarget = Now in { $language }, where Enter takes a step. `:lang { $source }` goes back.
ExtensionChooses = the file's extension makes it { $language }; `:lang { $language }` switches to that
StaysAsItWas = { $language } stays as it was
Dropped = Dropped { AND($lost) }, which these rules cannot read.
RunUnreadable = The run has ended, since these rules cannot read its program.
Rebuilt = The session is rebuilt, in { $language }.
Saved = Saved. `:load { $file }` rebuilds this session.
NotSaved = no file is written
TooLargeToSave = a script of this session could not be loaded again, so no file is written
Wrote = Wrote { $file }: { $what }.
TraceCut = A trace may have { $steps } { $steps ->
        [one] step
       *[other] steps
    }; `:set limit N` allows more.
TheTrace = steps { $first } to { $last } of the trace of `{ $term }`
TheDerivation = the derivation for `{ $term }`
TheRules = { $count } { $count ->
        [one] rule
       *[other] rules
    } of { $language }
TheStore = the store
TheProofs = the proofs for { $language }
TheGraph = the graph of `{ $term }`

## Help

AnyPrefix = Any unique prefix will do. `:help step` explains one.
Example = Example:

## Pages

TraceIn = A trace in { $language }
DerivationIn = A derivation in { $language }
LiftPage = To lift this into a handout, copy from here to \end{"{"}document{"}"}. It needs amssymb and graphicx.
LiftCropped = To lift this into a handout, copy from here to the next comment. It needs amssymb and graphicx.
LiftEnds = Copy up to here.

# The page

TheLink = the link
NothingToQuit = The page keeps your work, so just close it. `:reset` starts afresh.
OpenItFirst = the page sees only the files that you give it: drop the file on the page, or press Open
