### Por que um termo não tem tipo.

Untypable = este termo não tem tipo
NoTypingRule = nenhuma regra de tipos serve para `{ $term }`
    .label = isto não tem tipo
    .help = acrescente uma regra de tipos para ele, ou rode sem tipos com `:set types off` ou `--untyped`
WrongType = { $rule } pede `{ $wanted }` aqui, mas isto tem tipo `{ $found }`
    .label = isto tem tipo `{ $found }`
    .help = `:rules { $rule }` mostra a regra, e `:derive` até onde a tipagem chega
FalseCondition = `{ $condition }` não vale
    .label = por isso este termo não tem tipo
    .help = `:derive` mostra até onde a tipagem chega
UntypedLocation = o endereço `{ $location }` não tem tipo
    .label = não está na memória, ou guarda um termo sem tipo
    .help = `:store` mostra as células que existem
UndefinedName = o nome `{ $name }` não está definido aqui
    .label = nome desconhecido
    .help = defina-o antes deste ponto
UndefinedCall = { $rule } serve para `{ $term }`, mas `{ $function }({ COMMAS($arguments) })` é indefinido
    .label = por isso este termo não tem tipo
    .help = nenhuma equação de `{ $function }` cobre estes argumentos; `:rules` mostra todas
