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
UnreadableAs = with its names put in, this is `{ $text }`: { $reason }
    .label = this cannot be read
    .help = define each named store but the first, as in `where σ1 = {"{"}k ↦ 2{"}"}`
UnreadableContext = the context before `⊢` cannot be read; write it as `x : int, y : bool`
UnreadableJudgment = this is no judgment of the language
UnderNoBar = this stands on no bar, so it is the premise of nothing
ResultLeftOpen = this judgment lacks its result
TooManyNodes = the derivation has more than { $most } nodes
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
InLanguage = { $text } The language is { $language }.
Problems = Problems
Answers = Answers
Problem = Problem { $number }
