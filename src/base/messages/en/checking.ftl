### What is said of claims and of comparing two languages.

## Mistakes in a claim

EmptyClaim = the claim is empty
    .help = write one such as `e ⟶ e1   e ⟶ e2   implies   e1 = e2`
NothingConcluded = this claim has no conclusion
    .label = nothing follows this
    .help = write what should then hold, or `⊥` (`absurd`) to say that the premises are never met
SecondImplication = a claim has only one implication
    .label = a second one
    .help = put every premise before the first `implies`, or above the bar, three spaces apart
OtherImplication = `{ $word }` does not join the parts of a claim
    .label = read as part of a term
    .help = write `PREMISES   implies   CONCLUSION`, with no `if`. For "if and only if", make two claims
QuantifierIsWritten = a claim has no quantifiers
    .label = leave this out, with its variables
    .help = a claim is about all values of the metavariables in its premises, and some value of those that are only in its conclusion
AlternativePremises = premises cannot be alternatives
    .label = `or` may stand only in the conclusion
    .help = make one claim for each alternative. If these are meant for the conclusion, put `implies` before them
EmptyAlternative = this alternative is empty
    .label = one side of this has nothing
    .help = write a part on each side of `or`
AmbiguousParts = this can be cut into parts in more than one way
    .label = where does each part end?
    .help = put three spaces between the parts
TextAfterNoStep = `↛` says that there is no step, so no result follows it
    .label = after the arrow
    .help = write only the configuration before it, and put three spaces before the next part
StarWithoutStep = only a step can be repeated
    .label = this follows no step's arrow
    .help = write `e ⟶* e'`, with every part of the configuration on each side
CannotRange = a claim cannot have `...`
    .label = in this
    .help = state it for a fixed number of elements
OperatorOnlyBelow = an operator must appear in the premises too
    .label = only in the conclusion
    .help = write one alternative for each operator that you mean
ClaimTooLarge = this claim is too large to be tested
    .help = a claim may have 64 parts, 256 choices of operators, and on one line 20,000 bytes; split it into several
ClaimNamedTwice = two claims are named `{ $name }`
    .label = the second
    .other = the first
    .help = give each a name of its own
ClaimHasTheoremsName = `{ $name }` is the name of a built-in theorem
    .label = this claim has it too
    .help = give the claim another name, such as `my-{ $name }`
TakenForName = `{ $name }` is no metavariable, and was read as an ordinary name. The metavariables are { AND(CODE($sorts)) }, with digits or primes
EquivalenceHasNoState = `≃` relates two programs in every state, so write no state beside them
NeedsAgainst = `same-meaning` compares two languages
    .help = name the other with `--against FILE`
ClaimNeedsFlag = to test a claim, put `-e` before it

## How far a test got

MetThePremises = met the premises
WereDecided = could be judged
WereCompared = could be compared
NoneMet = none { $hypothesis }
PremiseNeverMet = the premise `{ $premise }` was never met
PremiseNeverMetWithOthers = the premise `{ $premise }` was never met together with the others
NeverComparable = the two sides of `≃` were never closed programs, with one type if the language has types
ReadAs = read as `{ $claim }`
SomeValueIsEnough = `{ $name }` is only in the conclusion, so some value of it is enough. To mean all its values, use it in a premise
OrdinaryNames = { AND(CODE($names)) } { $count ->
        [one] is an ordinary name, and no metavariable
       *[other] are ordinary names, and no metavariables
    }
Skipped = { $count } { $count ->
        [one] case met a limit, and shows nothing
       *[other] cases met a limit, and show nothing
    }
SkippedInRule = { $count } { $count ->
        [one] case met a limit, in rule { $rule }, and shows nothing
       *[other] cases met a limit, the first in rule { $rule }, and show nothing
    }
FunctionsNotCompared = in { $count } { $count ->
        [one] case
       *[other] cases
    } the results hold functions, which are not compared
Suspicious = { $count } { $count ->
        [one] case may be a counterexample
       *[other] cases may be counterexamples; in the first
    }: { $first }
OnlyOneEnds = one side ends, and on the other `{ $program }` only met the limit of steps
NoValueFound = with { AND(CODE($values)) }, no value was found for `{ $name }`, though only some were tried
RestsOnEquivalence = with { AND(CODE($values)) } the conclusion is false, but the premise with `≃` was seen to hold in only some states
OnlySomeTypesTried = `{ $term }` has many types, and only some were tried

## Why a claim fails

PremiseHolds = `{ $premise }` holds
PremiseHoldsBy = `{ $premise }` holds, by { COMMAS($rules) }
PartIsFalse = but `{ $part }` does not hold
FalseForWantOfRule = but no rules derive `{ $part }`
FalseSinceItSteps = but `{ $part }` does not hold: it steps to `{ $result }` by { COMMAS($rules) }
FalseSinceItEnds = but `{ $part }` does not hold: the run ends in `{ $end }`
FalseSinceItGives = but `{ $part }` does not hold: the rules give { AND(CODE($results)) }
ExampleFound = so this is an example of what was said never to happen

## Two runs that differ

ProgramDoes = `{ $program }` { OR($phrases) }
InReference = in the reference it { OR($phrases) }
InThisLanguage = here it { OR($phrases) }
EndsIn = ends in `{ $end }`
GetsStuckAt = gets stuck at `{ $end }`
WaitsAt = waits for input at `{ $end }`
RunsForEver = never ends
GivesNoResult = has no result
MayEndOtherwise = may end otherwise
HasNoType = has no type
HasTypes = has type { AND(CODE($types)) }
NoProgramHere = it is a program of the reference, but this language lacks one of its forms, or writes it in another way
OnlyWithoutType = it has no type in either language, and no program with a type was found to differ
