### Why a term has no type.

Untypable = this term has no type
NoTypingRule = no typing rule fits `{ $term }`
    .label = this has no type
    .help = add a typing rule for it, or run it untyped with `:set types off` or `--untyped`
WrongType = { $rule } wants `{ $wanted }` here, but this has type `{ $found }`
    .label = this has type `{ $found }`
    .help = `:rules { $rule }` shows the rule, and `:derive` how far the typing gets
FalseCondition = `{ $condition }` does not hold
    .label = so this has no type
    .help = `:derive` shows how far the typing gets
UntypedLocation = the location `{ $location }` has no type
    .label = not in the store, or holding a term with no type
    .help = `:store` shows the cells that there are
UndefinedName = `{ $name }` is not defined here
    .label = unknown name
    .help = define it before this place
UndefinedCall = { $rule } fits `{ $term }`, but `{ $function }({ COMMAS($arguments) })` is undefined
    .label = so this has no type
    .help = no equation of `{ $function }` covers these arguments; `:rules` shows them all
