### Why a rule applies or does not, and how a theorem fails.

## How a run has ended

Stuck = no rule applies to `{ $term }`
    .label = stuck here
StuckWithExcuse = no rule applies to `{ $term }`: { $excuse }
    .label = stuck here
StuckWithoutInput = no rule applies to `{ $term }`: there is no input
    .label = stuck here
NothingLeftToRun = nothing is left to run, and `{ $configuration }` is not a value
NoRuleOfThatForm = it is not a value, and no step rule has its form
CanStep = this configuration can step
NoResult = no rule gives `{ $term }` a result
RaisedByRule = uncaught `{ $term }`, raised by rule { $rule }
    .label = { $rule } raised it here
RaisedByProgram = uncaught `{ $term }`, raised by the program itself
    .label = raised here

## Why a judgment that was asked about does not hold

HoldsInstead = the rules give { AND(CODE($instead)) }
    .label = and not this
ValueTakesNoStep = `{ $term }` is a value, and takes no step
PremiseThatFails = the premise of { $rule } that fails is `{ $premise }`
NoDerivation = no rule derives `{ $judgment }`

## What a rule lacks. `rule` is the sentence's subject: the rule's name, or the word for "it".

NeedsInput = { $rule } needs an integer in the input, and there is none
NeedsSort = { $rule } needs { $needed } { $place }, and `{ $found }` is none
NeedsForm = { $rule } needs `{ $needed }` { $place }, and finds `{ $found }`
NeedsElement = { $rule } needs { $needed } { $place }, which is `{ $list }`
NeedsEqualParts = { $rule } writes `{ $name }` twice, so both places need the same term, and `{ $found }` is another
NeedsStepOfValue = { $rule } needs `{ $term }` to take a step, but it is already a value
NeedsStep = { $rule } needs `{ $term }` to take a step, and no rule applies to it
NeedsEquation = { $rule } needs `{ $function }({ COMMAS($arguments) })`, which no equation defines
NeedsResult = { $rule } needs a result for `{ $term }`, and there is none
NeedsOtherResult = { $rule } needs `{ $premise }`, but the result is `{ $found }`
NeedsFalse = { $rule } needs `{ $written }`, which does not hold
NeedsFalseInstance = { $rule } needs `{ $written }`, and `{ $instance }` does not hold
NeedsOtherValue = { $rule } needs `{ $written }`, but finds `{ $found }`
NeedsUndefined = { $rule } needs `{ $written }`, which is undefined
NeedsUndefinedInstance = { $rule } needs `{ $written }`, and `{ $instance }` is undefined
HasNoResult = { $rule } has no result here
It = it
AtRoot = here
AsPart = as the { $part ->
        [in] input
        [out] output
       *[other] { $part }
    }
OnTheLeft = on the left
OnTheRight = on the right
AfterToken = after `{ $token }`
AsOperand = as operand { $index }
AsElement = { $index ->
        [1] first
        [2] second
        [3] third
       *[other] further
    } in the { $part ->
        [in] input
        [out] output
       *[other] { $part }
    }

## `:why` with the name of a rule

AppliesNext = { $rule } applies next, to `{ $term }`:
AppliesByChoice = { $rule } can apply to `{ $term }`, but an earlier rule is taken first; `:next { $index }` takes this step:
DoesNotApply = { $rule } does not apply to `{ $term }`: { $reason }.
NotTakenAround = { $rule } fits `{ $term }`, but no rule around it takes that step.
NotItsTurn = { $rule } fits `{ $term }`, but its turn has not come: no rule steps that part now.
NoSuchForm = { $rule } does not apply: it is about `{ $form }`, and nothing here has that form.
NextStepIsBy = { $reason } The next step is by { AND($rules) }.
NotAStepRule = { $rule } is not a step rule; `:derive` and `:bigstep` show the others at work.
FinishedAsItStood = No step was taken: the program was finished as it stood.
NoStepYet = No step has been taken yet. The next will be:
NextStepReads = The next step reads, and the input is empty: `:step` asks for a number.

## How a type was inferred

CollectGives = collect gives the type `{ $ty }`, with these equations:
UnifySolves = unify takes them in turn:
SidesAreEqual = the sides are equal; drop it
ReplaceUnknown = put { $ty } for { $unknown }
CompareParts = the same form; compare the parts
UnknownOccurs = fails: { $unknown } occurs in { $ty }
TypesClash = fails: the forms differ
SolvedType = So the type is `{ $ty }`.
NoSolution = So the equations have no solution.

## In place of the part of a derivation that is left out

RulesLeftOut = { $count } more { $count ->
        [one] rule
       *[other] rules
    }
ManyRulesLeftOut = over { $count } more rules

## Beside the premise that fails in a derivation

NoRuleFits = no rule fits
WantsResult = needs { $result }
Fails = fails

## How a counterexample breaks its theorem

StepsTo = it steps to `{ $result }` by { COMMAS($rules) }
AlsoStepsTo = and to `{ $result }` by { COMMAS($rules) }
ValueSteps = it is a value, and steps to `{ $result }` by { COMMAS($rules) }
StuckNonValue = it is not a value, and takes no step
HasType = it has type `{ $ty }`
TypedButStuck = it has type `{ $ty }`, is not a value, and takes no step
TypedButGetsStuck = it has type `{ $ty }`, and gets stuck at `{ $end }`
HasTwoTypes = it has type `{ $ty }`, and also `{ $other }`
CellLosesType = where `{ $location }` holds a term that does not fit its type
CellIsMissing = which uses `{ $location }`, and the store has no such cell
NoLocationEntry = where `{ $location }` has no type, since `semantics` has no entry such as `location ref T holds T`
ResultHasType = which has type `{ $ty }`
ResultRetypesCell = which needs another type for one of its locations
ResultHasNoType = which has no type
Repeats = the configuration `{ $configuration }` repeats, so the run never ends
MayNotEnd = no configuration was seen to repeat: it only met the limit of { $steps } steps, and may still end
SmallStepsGive = small steps give { AND(CODE($results)) }
SmallStepsGiveNothing = small steps give no value
BigStepGives = a big step gives { AND(CODE($results)) }
BigStepGivesNothing = a big step gives no value
HasNoCode = it evaluates to `{ $value }`, but it has no code, or that value no representation
IsRepresented = it evaluates to `{ $value }`, which is represented by `{ $representation }`
CodeGives = its code `{ $code }` gives `{ $result }`
CodeGivesNothing = its code `{ $code }` reaches no value
SameRepresentation = `{ $one }` and `{ $other }` differ, and both are represented by `{ $representation }`
SafeButUntyped = it runs safely to `{ $end }`, but has no type

## The report on a theorem

FailsOn = fails on `{ $program }`
Untested = untested
NoCounterexample = no counterexample in { $cases } { $cases ->
        [one] case
       *[other] cases
    }
HypothesisMet = { $met } { $hypothesis }
HypothesisNeverMet = of { $cases } { $cases ->
        [one] case
       *[other] cases
    }, none { $hypothesis }
NeverUsed = never used: { COMMAS($rules) }
Excused = excused: { AND($excuses) }
WaitingForInput = waiting for input
TestedWithout = tested without { AND(CODE($forms)) }, which { $count ->
        [one] has
       *[other] have
    } no big-step rule
PreservationFails = but preservation fails, so a longer program may still get stuck
