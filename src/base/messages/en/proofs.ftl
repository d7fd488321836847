### The words of a proof. A `fact` is a phrase that has its own backticks.

## Statements

TheoremName = { $name }
TheoremHeading = Theorem ({ $name })
LemmaHeading = Lemma ({ $name })
NoStepLemma = { $sort } takes no step
OneResultLemma = `{ $judgment }` has one result
CanonicalLemma = canonical forms of `{ $ty }`
ReflexivityLemma = a context includes itself
WeakeningLemma = weakening
GeneralSubstitutionLemma = substitution under binders
SubstitutionLemma = substitution
CellWeakeningLemma = weakening for cells
NewLocationLemma = a new location
StoreUpdateLemma = updating the store
StoreExtensionLemma = extending the store
IfThen = If { AND($premises) }, then { OR($alternatives) }.
Always = In every case, { OR($alternatives) }.
NeverTogether = It never happens that { AND($premises) }.
AllOf = { AND($facts) }
ForSome = { AND($facts) } for some { AND(CODE($witnesses)) }
IsOfSort = `{ $term }` is { $sort }
TheSortOfValues = a value
IsFresh = `{ $location }` is the first location that `{ $store }` lacks
IsExcused = `{ $term }` is excused
HasNoNames = `{ $context }` gives no name a type
MayHold = a cell of type `{ $ty }` may hold `{ $content }` under `{ $context }`
AllHaveType = each element of `{ $list }` has type `{ $ty }` under `{ $context }`
TakesStep = `{ $term }` steps
MeansStoreTyped = `{ $context } ⊢ { $store }` says that the context types the store: it gives a type to each cell and to nothing else, and each cell holds what its type allows.
MeansIncluded = `{ $context } ⊆ { $larger }` says that `{ $larger }` gives every type that `{ $context }` gives.
MeansExcused = A term is excused if the part of it that is due to step is stuck for a reason that is allowed: { OR($excuses) }.

## Steps

ProofLead = Proof.
OnTheDerivation = Proof. By induction on the derivation of { $fact }, with a case for the rule that ends it.
OnTheStructure = Proof. By induction on the structure of `{ $term }`.
OnTheForms = Proof. We go through the forms that `{ $term }` can have.
CaseOf = Case { $name }.
HereIs = Here { $fact }.
HereFrom = Here { $fact }, because { AND($facts) }.
IsUnread = The prover cannot read this rule, which uses { $reason }, and knows only what it is about.
LikeCase = The proof is like that of case { $rule }.
LikeCaseWith = The proof is like that of case { $rule }, with { AND($changes) }.
RuleForRule = { $new } for { $old }
Likewise = The proof is the same for { AND(CODE($terms)) }.
Subcase = If { AND($facts) }:
SubcaseOfRule = If it is { $rule }:
RuleIsUsed = { $rule } applies
Subcases = There are these subcases.
Suppose = Suppose that { AND($facts) }.
Lastly = Lastly:
Then = Then { AND($facts) }.
Say = Say that { AND($facts) }.
So = So { AND($facts) }.
AndWeHave = We already have that { AND($facts) }.
Since = Since { $fact }, we have that { AND($facts) }.
SinceSubcases = Since { $fact }, there are these subcases.
NoRuleDerives = No rule derives { $fact }, so this cannot happen.
OnlyRuleDerives = Only { $rule } derives { $fact }.
OnlyRuleGives = Only { $rule } derives { $fact }, so { AND($facts) }.
SomeRuleDerives = Consider the rule that derives { $fact }.
Gives = By { $source }, { AND($facts) }.
GivesSubcases = By { $source }, there are these subcases.
Contradicts = But { AND($facts) }, against { $source }.
CannotBe = But it cannot be that { AND($facts) }.
ByDefinition = We show that { $fact } from its definition.
HoldsBy = By { AND($reasons) }, { $fact }.
StepsBy = By { AND($reasons) }, `{ $term }` steps to `{ $result }`.
IsExcusedBy = Then `{ $term }` is excused ({ $source }).
BothGive = So both steps give `{ $result }`.
EndsTheRun = A run may end with `{ $term }`.
AsClaimed = This is as claimed.

## What is cited

TheHypothesis = the induction hypothesis for `{ $term }`
TheInduction = the induction hypothesis
Arithmetic = arithmetic
TheLemma = the lemma ({ $name })
TheMeaningOfInclusion = the meaning of `⊆`
TheMeaningOfUpdate = the meaning of `↦`
TheMeaningOfLists = the meaning of an index
TheMeaningOfSubstitution = the definition of substitution
TheTypingOfTheStore = the store's typing
TheLackOfNames = the context having no names
TheChoiceOfLocation = the choice of the new location
HavingOneValue = the uniqueness of the result

## What is missing

IsOpen = OPEN: { $gap }.
SupposedAnd = { AND($facts) }, and { $lack }
NoRuleFor = no rule applies to `{ $term }`
MayDiffer = nothing shows that the steps from `{ $term }` to `{ $one }` and to `{ $other }` agree
NoType = nothing gives `{ $term }` the type `{ $ty }`
NoTypeWithStore = nothing shows both that `{ $term }` has type `{ $ty }` and that the store `{ $store }` keeps its types
DoesNotFollow = it does not follow that { AND($facts) }
GaveUp = the search for a proof met its limit
IsProved = proved, in { $total } { $total ->
        [one] case
       *[other] cases
    }{ $count ->
        [0] {""}
        [one] {" "}and 1 lemma
       *[other] {" "}and { $count } lemmas
    }
SaysNothingOf = no typing rule is about { OR(CODE($forms)) }, so the theorem says nothing of a program that uses it
StaysOpen = open, in { $count } of its { $total } cases; no counterexample was found
IsNotStated = open, since no proof was tried
RulesAreUnread = the prover cannot read { $reason }, in { AND($rules) }
MayBeShadowed = the prover cannot tell when no earlier equation applies in place of { AND(CODE($rules)) }
UsesContext = a context that is dropped or kept
UsesRepetition = `...`
UsesSchemes = type schemes
UsesFreeNames = a condition on free names
UsesFixedName = a particular name, location or map
UsesBareState = a state with no term
UsesBindersInTypes = binders in types
UsesTestOnTypes = a test on a type that may still be unknown
UsesAnnotations = a step that depends on a type which a program may leave out as `_`
UsesIndexedTypes = a type with a part that is no type
UsesNarrowMap = a narrower sort of maps
UsesUnknownCollection = a lookup whose collection or key may be of several kinds
UsesManyConditions = so many parts or conditions
UnusualTyping = the prover needs a typing of the form `Γ ⊢ e : T`, or of the form `⊢ e : T` where there is no store
HasSubtyping = the prover does not cover subtyping
UnusualNames = the prover knows nothing of substitution here: it needs one sort of names, a store of locations or none, and names that stand only as terms or as binders
MayTypeOpenTerms = the prover knows nothing of substitution here: it cannot see that { $rule } types every part of its term, so a typed value might not be closed
MaySubstituteOpenTerms = the file's substitution renames nothing, and with no types nothing shows that only closed terms are substituted

## The Coq file

CoqHeader = The language { $language } and its proofs, written by smallstep. Check them with coqc.
CoqTerms = Terms, types, lists and maps are all of one type. Each form is followed by its notation in the rule file.
CoqSubstitution = Substitution renames nothing. That is right for the closed values which a typed program substitutes.
CoqAlike = Terms that differ only in their bound names are the same. The proofs hold however that is decided.
CoqRules = The rules. A judgment has its inputs first, the term leading, and then its outputs. A rule about any operator or any boolean appears once for each, and one with an "or" once for each way in which it holds.
CoqSamples = Steps that smallstep itself takes. Each is derived here from the rules above.
CoqOmits = Left out, since it was not proved: { $name }.
