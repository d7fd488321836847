### What grading and quizzes say of a written step.

## Mistakes

SeveralSteps = { $count ->
        [2] two
       *[other] { $count }
    } steps in one
WrongOrder = the right operand before the left: `{ $early }` must wait for `{ $due }`
NotUpdated = the { $what ->
        [in] input buffer
        [out] output buffer
       *[other] { $what }
    } was not updated
WrongState = the term is right, but the { $what ->
        [in] input buffer
        [out] output buffer
       *[other] { $what }
    } is not
WrongRuleName = the right result under a wrong rule name
WrongRules = those are not the rules of the next step
NotARuleName = one of these is not the name of a rule
IncompleteChain = the chain of rules is incomplete
NothingChanged = nothing has changed since the line before
StepOfValue = a value takes no step
StepWithoutInput = this step reads, and the input is empty; give the input in the first configuration
StepAfterEnd = no rule applies here, so the run has already ended
WrongTerm = no rule gives this term
OtherStart = the answer does not start at the given problem
    .note = due: `{ $due }`
MissingTraces = { $count } { $count ->
        [one] trace
       *[other] traces
    } still to be written
    .label = the last line
StopsEarly = the trace stops early
    .label = this can still take a step
NeverReached = the run never reaches this configuration
    .note = it ends at `{ $end }`
NotReachedIn = the run does not reach this configuration in { $steps } steps
OnlySkips = all the work is skipped: no single step is written
SkipsSteps = steps are skipped here, and every step is asked for
RulesNotNamed = no rule is named here, and the rules are asked for
NotTheSame = this is not another way to write the line before, which is `{ $due }`
OtherRuleIsDue = the judgment follows, but by { $rule }
NoRuleConcludes = no rule has a conclusion of this form
RuleGives = from these premises { $rule } gives `{ $due }`
MissingPremise = a premise is missing: { $rule } needs `{ $due }`
SparePremise = { $rule } has fewer premises than are written here
PremiseWrittenOnce = a premise is missing: { $rule } has two that are alike here, and each must be written
WrongContext = the context is not the one that { $rule } gives its premise: `{ $due }`
WrongPremiseState = the state is not the one that { $rule } gives its premise: `{ $due }`
ConditionIsFalse = the side condition `{ $condition }` is false
Unanswered = no answer was found
AnswersNoProblem = this starts at no problem of the sheet, and no heading names one
UnreadableContext = this cannot be read as a store or a context
    .help = write a store as `{"{"}k ↦ 2{"}"}`, and a context as `x : int, y : bool`
UnreadableJudgment = this is no judgment of the language
UnderNoBar = this is the premise of nothing in the derivation
ResultLeftOpen = this judgment lacks its result
TooManyNodes = the derivation has more than { $most } nodes
MissingQuantifier = a `∀` is missing: { $rule } puts a scheme in the context, `{ $due }`
ValueIsNoError = the run ends in a value here, and not in an error
NameOfNothing = nothing says what `{ $name }` is
    .help = define each named store but the first, as in `where σ1 = {"{"}k ↦ 2{"}"}`
SidesDiffer = the two sides of this `=` are not the same
SparePart = the configuration has no place for this part
NothingAfterArrow = no configuration follows this arrow
EndInTheMiddle = this says that the run ends, and yet more steps follow
RuleOfNoStep = it is not clear which step this rule is for
UnreadableCondition = this condition could not be checked
    .help = write it with the values in place of the rule's letters, as in `3 = 1 + 2`
RestsOnUnread = a premise of this judgment could not be read, and the judgment does not hold
BrokenReference = this refers to no other line or tree, or goes round in a circle
UnclearTree = the layout does not make clear which judgment is a premise of which
TakenForStep = no arrow leads to this line, and it was taken for a step
TakenForAnswer = no arrow leads to this line, and it was taken for another answer
TakenForVariable = `{ $word }` was taken for a variable, though the line before has none of that name
TakenForRule = `{ $word }` was taken for the name of a rule, though the language has none of that name
ChainWasNotAsked = only some of the rules of this step are named, which costs marks though no names were asked for
UnusedSentence = this was set aside as prose, and may hold a part of the answer
SentenceMayDeny = this was found in a sentence, which may not be claiming it
OtherEnding = this sentence does not agree with the end of the work above it
UnusedDefinition = nothing uses this definition, and no state of the answer agrees with it
UnusedWork = this could be work, and is no part of any answer that was read
UnreadPicture = this is a picture, and only text can be read
    .help = look at it, or ask for the answer typed
TooManyLines = the file is too long, and was not read from here on
AnsweredTwice = this answers the same problem with another score; the last answer was marked
ForTeacher = only a teacher can mark this problem
CheckOfFile = in `{ $file }`, { $verdict }
DiffersWithNoType = the rules differ from the reference only on programs with no type, which a course may accept
RuleFilesUntried = only the first { $most } rule files were tested
RulesWereStopped = testing `{ $file }` took too much time or memory, and was stopped
RulesDoNotLoad = `{ $file }` does not load: { $mistake }
NoRuleFile = no rule file was handed in, though the answer may be written elsewhere
BadSetting = this setting cannot be read
    .help = { $setting ->
        [language] write a built-in language or a rule file, as in `language: imp`
        [reference] write a rule file, as in `reference: repeat.rules`
        [rules] write `rule names: required` or `rule names: optional`
       *[steps] write `steps: each`, `steps: any` or `steps: first 3`
    }
ReferenceOfNothing = no problem stands above this reference
    .help = write it on the line after its problem
DamagedFile = `{ $file }` is damaged, and could not be opened
    .help = ask for it again
LockedFile = `{ $file }` is locked with a password
    .help = ask for it without one
PhotoFile = `{ $file }` is a picture, and only text can be read
    .help = look at it, or ask for the answers typed
ScannedFile = `{ $file }` has no text, so it is a scan or handwriting
    .help = look at it, or ask for the answers typed
FileOfOtherFormat = `{ $file }` is of a kind that cannot be read
    .help = save it as text, Markdown, HTML, LaTeX, docx, odt or PDF
HandInTooLarge = `{ $file }` is too large once it is unpacked
    .help = ask for a file with only the answers
TooManyFiles = `{ $file }` has more than { $most } files, and the rest were not read
NestedTooDeep = `{ $file }` has too many levels, one inside another
    .help = ask for a file with only the answers
ReaderStopped = `{ $file }` could not be read: its reader failed, or took too much time or memory
    .help = open it, and save it in another format
ProblemAsRead = Problem { $number }, worth { $points }: { $kind ->
        [trace] a trace in { $language }
        [derivation] a derivation in { $language }
        [reference] a rule file, to be tested against this one
       *[teacher] for the teacher to mark, since it has no program of { $language } to work on
    }
RulesRequired = rule names required
RulesOptional = rule names optional
StepsAsRead = { $steps ->
        [each] each step
        [first] the first { $count } of its steps
       *[any] steps may be skipped
    }
LineSetAside = set aside as prose, at line { $line }: { $text }
LineUnread = could not be read, at line { $line }: { $text }
SettingsOfSheet = 
    language: { $language }
    rule names: required
    steps: each
SheetInEnglish = note: the sheet is in English, since it goes to a file or a pipe; `--locale pt-BR` writes it in Portuguese
TheAnswer = answer
Written = written
WhileChecking = while checking this
From = from: `{ $configuration }`
Due = due: `{ $configuration }` by { $rules }

## The table of verdicts

FileColumn = file
StepsColumn = steps right
VerdictColumn = verdict
ScoreColumn = score
StudentColumn = student
TotalColumn = of { $points }
UnreadableLineAt = line { $line } could not be read
UnreadableFile = could not be read
ProblemScore = Problem { $number }: { $score } of { $points }
StudentScore = { $name }: { $score } of { $points }
AskForFeedback = `--feedback FOLDER` writes a report for each.
ToLookAt = To review, by student and problem:
NeedsReview = This mark needs review by a teacher, and may go up.
ReviewCount = { $count } { $count ->
        [one] answer needs
       *[other] answers need
    } review.
CommonestMistakes = Commonest mistakes, by the answers that have them:
Correct = correct
CorrectWithoutSteps = correct, but it has no step: is it the right program?
WrongAtLine = wrong at line { $line }: { $mistake }
WrongFile = wrong: { $mistake }
CorrectOf = { $count } of { $total } correct

## Quizzes and sheets

QuizHelp = Give the rules of the next step, or the next configuration. `?` gives a hint, `:skip` shows the step, and `:quit` leaves.
Right = Right.
NotQuite = Not quite: { $mistake }. The answer is:
TryAgain = Not quite: { $mistake }. Try again.
TreeQuizHelp = For each judgment, give its rule, its result, or both. `?` gives a hint, `:skip` shows the answer, and `:quit` leaves.
NotThatRule = that rule does not conclude this judgment
OtherResultIsDue = the rules give another result
HintForm = The rule's conclusion is about `{ $form }`.
HintRedex = The part to reduce is `{ $term }`.
HintChain = The chain has { $count } rules, and begins with { $rule }.
HintAxiom = The rule that does the work is { $rule }; `:rules { $rule }` shows it.
Score = Score: { $right } of { $steps } { $steps ->
        [one] step
       *[other] steps
    } right{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } with a hint or a second try
    }.
TreeScore = Score: { $right } of { $count } { $count ->
        [one] judgment
       *[other] judgments
    } right{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } with a hint or a second try
    }.
NameLine = Name:
Problems = Problems
Answers = Answers
Problem = Problem { $number }
