### Mistakes in a rule file.

## Its lines

NoLanguage = `{ $file }` defines no language
    .help = begin with `language NAME`, or `language NAME extends BASE`
BadHeader = this is not the first line of a rule file
    .label = expected `language`
    .help = begin with `language NAME`, or `language NAME extends BASE`
NoSuchSection = there is no section `{ $name }`
    .help = did you mean `{ $nearest }`?
NoBase = this file adds to a language, but does not say which
    .label = no `extends` follows
    .help = begin with `language { $name } extends l2`, or with another base
ForeignComment = `{ $opener }` begins no comment in a rule file
    .label = read as part of the line
    .help = a comment runs from `#` to the end of its line
OutsideSections = this line is in no section
    .help = put it under a line that says { OR(CODE($sections)) }
UnreadableLine = this line cannot be read
UnclosedQuote = this quoted text does not end its line
    .help = close it with `"`
BadSortLine = expected `::=` or `|`
    .help = write `SORT ::= ... | FORM`, and begin each further line with `|`
BadSortName = a sort's name is a word of letters
    .label = digits and primes are for its metavariables
NoFormAfterBar = no form follows this `|`
    .help = begin the next line with the `|`. A `#` starts a comment, so as a token it is written `"#"`
BadAttribute = this `{ $keyword }` is not complete
    .help = write `like TOKEN`, `tighter than TOKEN`, `looser than TOKEN`, `groups right` or `binds x in e2`
BadGrouping = expected `left`, `right` or `none`
    .label = how do these group?
BadNotation = expected `means`
    .help = write `NOTATION    means    TERM`
NoBar = this rule has no bar
    .help = put a line such as `------ NAME` above the conclusion, with no blank line inside the rule
SecondBar = a rule has one bar
    .help = put a blank line between two rules
NoRuleName = this rule needs a name
    .help = write one word with no comma to the right of the bar; side conditions go above it
NoConclusion = this rule has no conclusion
    .help = write it on the line below the bar
LoneWhere = `where` follows an equation
    .help = write `f(PATTERN) = RESULT` first
NoHintMessage = this hint has no message
    .label = end it with a quoted text
BadHintField = this hint cannot have `{ $key }`
    .help = a hint has `missing`, `stray`, `written` or `chain` and then `write`, or `term` and then `write` or `probe`, or some of `term`, `parent`, `inside`, `found`, `wanted`, `needs`, `unknown` and `stuck`, three spaces apart
NoSuchEntry = `semantics` has no entry `{ $key }`
    .label = unknown
    .help = the entries are { AND($keys) }
BadEntry = this is not what `{ $key }` takes
    .help = write it as `{ $key }  { $example }`

## Its files

ExtendsCycle = these files extend each other in a cycle: { $files }
    .label = this leads back
    .help = make one of them extend a built-in language, or none

## Its grammar

NoSuchSort = there is no sort `{ $name }`
    .label = not the name of a sort
    .help = the sorts are { AND(CODE($sorts)) }
NoSuchToken = no form has the token `{ $token }`
    .label = not in the grammar
    .help = name a keyword or symbol of one of the forms
SortDefinedAgain = the sort `{ $name }` is already defined
    .label = defined again here
    .help = to add to it, write `{ $name } ::= ... | FORM`
TooManySorts = a language has at most { $most } sorts
    .label = one too many
TooManyForms = a language has at most { $most } forms, of at most { $count } words each
    .label = past that here
MapWithoutKeys = a map needs a sort of keys
    .label = write `map from KEY to VALUE`
NoSuchOperand = `{ $name }` does not name one operand of this form
    .label = which operand is this?
    .other = the form
    .help = number the operands, as in `let x = e1 in e2    binds x in e2`
BindsNoName = only a name can be bound
    .label = this operand is not a name
Clash = this notation clashes with another
    .label = { $reason }
    .other = the other notation
    .help = give the new form a keyword or symbol of its own
CommaAfterOperand = this notation clashes with that of configurations
    .label = a comma after a term begins the state
    .help = put the commas in brackets, as in `(x, x) := (E, E)`
NoPrecedence = `{ $token }` has no precedence to take
    .label = no other operator or open form has this token
    .help = name the token of a form that begins or ends with an operand
NotationWithoutToken = a notation needs a keyword or a symbol
    .label = it has none
StrangerInNotation = a notation means a term made of its own operands
    .label = this is no operand, and no form declared before
UnrepeatedInNotation = the meaning does not say how to repeat this
    .label = it stands for each element in turn
    .help = write `[e, ...]    means    e :: ... nil`, in which the form around the `...` is used once for each element
BadRepetition = this `...` has nothing to repeat between two tokens
    .help = write an operand and a comma before it, and a token on each side, as in `{"{"}f = t, ...{"}"}`
BindsInRepetition = `binds` cannot name an operand that is repeated
    .help = bind one name in the form, and add a notation such as `fn x ... => e    means    fn x => ... e`
FunctionNameTaken = the name `{ $name }` is taken
    .label = already a function or a sort
    .help = to add equations to a function, leave this line out

## Its semantics

MissingEntry = this language does not say what its { $key } is
    .label = it extends no language, so it must
    .help = under `semantics`, write a line such as `{ $key }  { $example }`
NotAPlace = `{ $name }` is not a place of this judgment
    .help = after `gives`, name the places that are its results, as they are written in its shape
NoInput = this judgment has no input
    .help = leave at least one place out of `gives`
NoSymbol = this judgment has no keyword or symbol to be known by
    .help = write one between its places, as in `S <: T`
NoBooleans = this language has not said which terms are its booleans
    .label = this is true or false
    .help = under `semantics`, write `booleans  true, false`

## Its rules

UnknownMetavariable = unknown metavariable `{ $name }`
    .label = neither a keyword nor the name of a sort
    .help = a metavariable is one of { AND(CODE($sorts)) }, perhaps with digits or primes, as in `e1`. If this is a new keyword, declare it under `syntax`
NoSuchJudgment = this language has no such judgment
    .label = used here
    .help = declare it under `semantics`, as in `{ $example }`
IncompleteJudgment = this judgment is not complete
    .label = part of it is missing
    .help = write all of `{ $shape }`
NoContextHere = this judgment has nothing in this place
    .label = leave this out
    .help = its shape is `{ $shape }`
MissingParts = this configuration lacks `{ COMMAS($missing) }`
    .label = { $count } of its { $total } parts
    .help = a rule writes every part: `{ COMMAS($parts) }`
BadExtension = expected `NAME : TYPE`
    .label = this extends the context
StepArrowInType = this arrow is that of a step
    .label = inside a type
    .help = the arrow of a function's type is `->`
JoinedPremises = these two premises are read as one
    .label = the second judgment on this line
    .help = put three spaces between premises, and no word or comma
ConditionAfterConclusion = a condition cannot follow the conclusion
    .label = it begins here
    .help = write it above the bar, with no word before it
TooManyParts = this configuration has more parts than the language's
    .label = it should end here
    .help = `:rules` shows how the other rules write it
UpdateBeforeStore = an update is written after its store
    .label = read as a substitution
    .help = write `{ $meant }`
SubstitutionInBrackets = a substitution before its term is written in braces
    .label = square brackets
    .help = write `{ $meant }`
OtherStepArrow = `{ $arrow }` is not the arrow of a step
    .label = this makes no judgment
    .help = write `⟶` or `-->` for a small step, and `⇓` or `==>` for a big one
BarBetweenParts = the parts of a configuration are separated by commas
    .label = not a comma
    .help = write `t, μ` for `t | μ`, in `configuration` and in each rule
BadEquation = expected an equation of a declared function
    .help = declare `f : SORT -> SORT`, then write `f(PATTERN) = RESULT`
BadDomainTest = expected `∈` or `∉` before `Dom`
BadMembership = this is no test that `∈` can make
    .help = write `x : T ∈ Γ`, `l ∈ Dom(σ)` or `x ∈ free(t)`
ConcludesCondition = a conclusion is a judgment
    .label = this is a side condition
    .help = write a step with `-->`, a big step with `==>`, or a typing with `|-`
TooDeep = a term in a rule may nest { $most } levels
    .label = deeper than that
NotOfSort = { $needed } is needed here
    .label = `{ $term }` need not be one
Unbound = nothing gives `{ $name }` a value
    .label = used here
    .help = a metavariable gets its value from the left side of the conclusion, from the result of a premise, or from an equation
StartIsNoTerm = a part of the state starts as a plain term
    .label = nothing gives this a value
StandsForSequence = `{ $name }` stands for a sequence, and is used as one term
    .label = no `...` covers this
    .help = write `, ...` after the element that has it, or `...` after the premise
NothingToRepeat = nothing here stands for a sequence
    .label = so this has no length
    .help = use a metavariable that is matched under a `...` elsewhere in the rule
NotOneHole = each alternative of a context has exactly one context in it
    .help = write alternatives such as `[]`, `E + e` and `v + E`
MisplacedContext = only a rule can split a term into a context and a redex
    .help = write a plain pattern here
ComputedPattern = this computes a term where one is to be matched
    .label = only forms, lists and metavariables can stand here
    .help = write a metavariable here, and an equation for it above the bar
RuleTooLarge = rule { $rule } is too large
    .help = keep to { $most } premises and two `op`s
TooManyRules = a language has at most { $most } rules
    .label = one too many
RuleNamedTwice = two rules are named { $rule }
    .label = the second
    .other = the first
    .help = give each rule a name of its own
NoRuleToRemove = there is no rule `{ $rule }` to remove
    .label = unknown
NoRuleInFile = this file has no rule `{ $rule }`
    .label = named here
NoEquation = no equation of { $function } fits `{ $term }`
    .label = this has no code
    .help = add an equation for it under `functions`
