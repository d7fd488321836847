### What is accepted, but probably not meant.

ReplacesOtherForm = this { $rule } replaces a rule about another form
    .label = the base already has a rule of this name
    .note = the rule that is lost concludes `{ $conclusion }`
    .help = give the new rule a name of its own; or if the old one must go, write `remove { $rule }` before it
ReplacesOtherJudgment = this { $rule } replaces a rule about another judgment
    .label = the base already has a rule of this name
    .note = the rule that is lost concludes `{ $conclusion }`
    .help = give the new rule a name of its own; or if the old one must go, write `remove { $rule }` before it
UndeclaredBinder = rule { $rule } treats `{ $name }` as bound in `{ $scope }`, but the form does not say so
    .label = this binds no such name
    .other = used as a bound name here
    .help = add `binds x in e2` after the form, with its own operands; otherwise an outer name replaces this one
MisleadingIndentation = this line is indented as part of the `{ $form }`, but comes after it
    .label = the `;` before this ends the `{ $form }`
    .other = only the first part after this is the body
    .help = put the whole body in brackets, as in `{ $keyword } (…; …)`, or indent this line less
UnrankedTypes = nothing says which of `{ $one }` and `{ $other }` binds more tightly
    .label = this has no precedence
    .other = nor has this
    .note = they group to the right together: `A { $one } B { $other } C` is `A { $one } (B { $other } C)`, and `A { $other } B { $one } C` is `A { $other } (B { $one } C)`
    .help = write `tighter than { $one }` or `tighter than { $other }` after one of the two forms
