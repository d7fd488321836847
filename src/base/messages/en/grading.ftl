### What grading and quizzes say of a written step.

## Mistakes

SeveralSteps = { $count ->
        [2] two
       *[other] { $count }
    } steps in one
WrongOrder = the right operand before the left: `{ $early }` must wait for `{ $due }`
NotUpdated = the { $what } was not updated
WrongState = the term is right, but the { $what } is not
WrongRuleName = the right result under a wrong rule name
WrongRules = those are not the rules of the next step
NotARuleName = one of these is not the name of a rule
IncompleteChain = the chain of rules is incomplete
NothingChanged = nothing has changed since the line before
StepOfValue = a value takes no step
StepWithoutInput = this step reads, and the input is empty; give the input in the first configuration
StepAfterEnd = no rule applies here, so the run has already ended
WrongTerm = no rule gives this term
OtherStart = the trace does not start at the given program
    .note = due: `{ $due }`
    .help = `--store` and `--input` give the program its starting state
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
Written = written
WhileChecking = while checking this
From = from: `{ $configuration }`
Due = due: `{ $configuration }` by { $rules }

## The table of verdicts

FileColumn = file
StepsColumn = steps right
VerdictColumn = verdict
Correct = correct
CorrectWithoutSteps = correct, but it has no step: is it the right program?
WrongAtLine = wrong at line { $line }: { $mistake }
WrongFile = wrong: { $mistake }
CorrectOf = { $count } of { $total } correct

## Quizzes and sheets

QuizHelp = Give the rules of the next step, or the next configuration. `?` gives a hint, `:skip` shows the step, and `:quit` leaves.
Right = Right.
NotQuite = Not quite: { $mistake }. The step is:
HintRedex = The part to reduce is `{ $term }`.
HintChain = The chain has { $count } rules, and begins with { $rule }.
HintAxiom = The rule that does the work is { $rule }; `:rules { $rule }` shows it.
Score = Score: { $right } of { $steps } { $steps ->
        [one] step
       *[other] steps
    } right{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } with a hint
    }.
SheetTask = Write the trace of each { $language } program, with the rules of each step.
Problems = Problems
Answers = Answers
Problem = Problem { $number }
