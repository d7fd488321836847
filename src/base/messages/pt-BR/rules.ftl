### Erros em um arquivo de regras.

## As linhas

NoLanguage = `{ $file }` não define nenhuma linguagem
    .help = comece com `language NOME`, ou `language NOME extends BASE`
BadHeader = esta não é a primeira linha de um arquivo de regras
    .label = esperava-se `language`
    .help = comece com `language NOME`, ou `language NOME extends BASE`
NoSuchSection = não existe a seção `{ $name }`
    .help = você quis dizer `{ $nearest }`?
NoBase = este arquivo acrescenta algo a uma linguagem, mas não diz a qual
    .label = falta o `extends`
    .help = comece com `language { $name } extends l2`, ou com outra base
ForeignComment = `{ $opener }` não abre comentário em um arquivo de regras
    .label = lido como parte da linha
    .help = um comentário vai do `#` até o fim da linha
OutsideSections = esta linha não está em nenhuma seção
    .help = ponha-a abaixo de uma linha que diga { OR(CODE($sections)) }
UnreadableLine = não foi possível ler esta linha
UnclosedQuote = este texto entre aspas não termina na sua linha
    .help = feche-o com `"`
BadSortLine = esperava-se `::=` ou `|`
    .help = escreva `CATEGORIA ::= ... | CONSTRUÇÃO`, e comece cada linha seguinte com `|`
BadSortName = o nome de uma categoria é uma palavra só de letras
    .label = algarismos e apóstrofos ficam para as metavariáveis
NoFormAfterBar = nenhuma construção segue este `|`
    .help = comece a linha seguinte com o `|`. Um `#` abre um comentário, então como símbolo ele se escreve `"#"`
BadAttribute = este `{ $keyword }` está incompleto
    .help = escreva `like SÍMBOLO`, `tighter than SÍMBOLO`, `looser than SÍMBOLO`, `groups right` ou `binds x in e2`
BadGrouping = esperava-se `left`, `right` ou `none`
    .label = como estes se associam?
BadNotation = esperava-se `means`
    .help = escreva `NOTAÇÃO    means    TERMO`
NoBar = esta regra não tem barra
    .help = ponha uma linha como `------ NOME` acima da conclusão, sem linha em branco dentro da regra
SecondBar = uma regra tem uma só barra
    .help = deixe uma linha em branco entre duas regras
NoRuleName = esta regra precisa de um nome
    .help = escreva uma palavra sem vírgula à direita da barra; as condições vão acima dela
NoConclusion = esta regra não tem conclusão
    .help = escreva-a na linha abaixo da barra
LoneWhere = `where` vem depois de uma equação
    .help = escreva antes `f(PADRÃO) = RESULTADO`
NoHintMessage = esta dica não tem mensagem
    .label = termine-a com um texto entre aspas
BadHintField = esta dica não pode ter `{ $key }`
    .help = uma dica tem `missing`, `stray`, `written` ou `chain` e depois `write`, ou `term` e depois `write` ou `probe`, ou alguns de `term`, `parent`, `inside`, `found`, `wanted`, `needs`, `unknown` e `stuck`, separados por três espaços
NoSuchEntry = `semantics` não tem a entrada `{ $key }`
    .label = desconhecida
    .help = as entradas são { AND($keys) }
BadEntry = não é isto que `{ $key }` recebe
    .help = escreva como em `{ $key }  { $example }`

## Os arquivos

ExtendsCycle = estes arquivos estendem uns aos outros em ciclo: { $files }
    .label = isto leva de volta
    .help = faça um deles estender uma linguagem embutida, ou nenhuma

## A gramática

NoSuchSort = não existe a categoria `{ $name }`
    .label = não é o nome de uma categoria
    .help = as categorias são { AND(CODE($sorts)) }
NoSuchToken = nenhuma construção tem o símbolo `{ $token }`
    .label = não está na gramática
    .help = cite uma palavra-chave ou um símbolo de uma das construções
SortDefinedAgain = a categoria `{ $name }` já está definida
    .label = definida de novo aqui
    .help = para acrescentar algo a ela, escreva `{ $name } ::= ... | CONSTRUÇÃO`
TooManySorts = uma linguagem tem no máximo { $most } categorias
    .label = uma a mais
TooManyForms = uma linguagem tem no máximo { $most } construções, de até { $count } palavras cada
    .label = passa disso aqui
MapWithoutKeys = um mapa precisa de uma categoria de chaves
    .label = escreva `map from CHAVE to VALOR`
NoSuchOperand = `{ $name }` não indica um único operando desta construção
    .label = que operando é este?
    .other = a construção
    .help = numere os operandos, como em `let x = e1 in e2    binds x in e2`
BindsNoName = só um nome pode ser ligado
    .label = este operando não é um nome
Clash = esta notação conflita com outra
    .label = { $reason }
    .other = a outra notação
    .help = dê à construção nova uma palavra-chave ou um símbolo só dela
CommaAfterOperand = esta notação conflita com a das configurações
    .label = uma vírgula depois de um termo inicia o estado
    .help = ponha as vírgulas entre parênteses, como em `(x, x) := (E, E)`
NoPrecedence = `{ $token }` não tem precedência a emprestar
    .label = nenhum outro operador ou construção aberta tem este símbolo
    .help = cite o símbolo de uma construção que comece ou termine com um operando
NotationWithoutToken = uma notação precisa de uma palavra-chave ou de um símbolo
    .label = esta não tem
StrangerInNotation = uma notação significa um termo feito dos seus próprios operandos
    .label = isto não é operando, nem construção declarada antes
UnrepeatedInNotation = o significado não diz como repetir isto
    .label = representa cada elemento, um por vez
    .help = escreva `[e, ...]    means    e :: ... nil`, em que a construção ao redor do `...` é usada uma vez por elemento
BadRepetition = este `...` não tem o que repetir entre dois símbolos
    .help = escreva antes dele um operando e uma vírgula, e um símbolo de cada lado, como em `{"{"}f = t, ...{"}"}`
BindsInRepetition = `binds` não pode citar um operando repetido
    .help = ligue um só nome na construção, e acrescente uma notação como `fn x ... => e    means    fn x => ... e`
FunctionNameTaken = o nome `{ $name }` já está em uso
    .label = já é uma função ou uma categoria
    .help = para acrescentar equações a uma função, tire esta linha

## A semântica

MissingEntry = esta linguagem não tem a entrada `{ $key }`
    .label = ela não estende nenhuma outra, então precisa ter
    .help = em `semantics`, escreva uma linha como `{ $key }  { $example }`
NotAPlace = `{ $name }` não é uma posição deste julgamento
    .help = depois de `gives`, cite as posições que são resultados, tal como aparecem na forma do julgamento
NoInput = este julgamento não tem entrada
    .help = deixe ao menos uma posição fora de `gives`
NoSymbol = este julgamento não tem palavra-chave nem símbolo que o identifique
    .help = escreva um entre as suas posições, como em `S <: T`
NoBooleans = esta linguagem não disse quais termos são os seus booleanos
    .label = isto é verdadeiro ou falso
    .help = em `semantics`, escreva `booleans  true, false`

## As regras

UnknownMetavariable = metavariável desconhecida `{ $name }`
    .label = não é palavra-chave nem nome de categoria
    .help = as metavariáveis são { AND(CODE($sorts)) }, talvez com algarismos ou apóstrofos, como em `e1`. Se isto é uma palavra-chave nova, declare-a em `syntax`
NoSuchJudgment = esta linguagem não tem tal julgamento
    .label = usado aqui
    .help = declare-o em `semantics`, como em `{ $example }`
IncompleteJudgment = este julgamento está incompleto
    .label = falta uma parte
    .help = escreva-o inteiro: `{ $shape }`
NoContextHere = este julgamento não tem nada nesta posição
    .label = tire isto
    .help = a sua forma é `{ $shape }`
MissingParts = esta configuração está sem `{ COMMAS($missing) }`
    .label = { $count } das suas { $total } partes
    .help = uma regra escreve todas as partes: `{ COMMAS($parts) }`
BadExtension = esperava-se `NOME : TIPO`
    .label = isto estende o contexto
StepArrowInType = esta é a seta de um passo
    .label = dentro de um tipo
    .help = a seta do tipo de uma função é `->`
JoinedPremises = estas duas premissas são lidas como uma só
    .label = o segundo julgamento desta linha
    .help = separe as premissas com três espaços, sem palavra nem vírgula
ConditionAfterConclusion = uma condição não pode vir depois da conclusão
    .label = ela começa aqui
    .help = escreva-a acima da barra, sem palavra antes dela
TooManyParts = esta configuração tem mais partes que a da linguagem
    .label = ela deveria terminar aqui
    .help = `:rules` mostra como as outras regras a escrevem
UpdateBeforeStore = uma atualização se escreve depois da memória
    .label = lido como uma substituição
    .help = escreva `{ $meant }`
SubstitutionInBrackets = uma substituição antes do termo se escreve entre chaves
    .label = colchetes
    .help = escreva `{ $meant }`
OtherStepArrow = `{ $arrow }` não é a seta de um passo
    .label = isto não forma um julgamento
    .help = escreva `⟶` ou `-->` para small-step, e `⇓` ou `==>` para big-step
BarBetweenParts = as partes de uma configuração são separadas por vírgulas
    .label = não é uma vírgula
    .help = escreva `t, μ` em vez de `t | μ`, em `configuration` e em cada regra
BadEquation = esperava-se uma equação de uma função declarada
    .help = declare `f : CATEGORIA -> CATEGORIA`, e depois escreva `f(PADRÃO) = RESULTADO`
BadDomainTest = esperava-se `∈` ou `∉` antes de `Dom`
BadMembership = `∈` não faz um teste como este
    .help = escreva `x : T ∈ Γ`, `l ∈ Dom(σ)` ou `x ∈ free(t)`
ConcludesCondition = uma conclusão é um julgamento
    .label = isto é uma condição
    .help = escreva um passo com `-->`, um big-step com `==>`, ou uma tipagem com `|-`
TooDeep = um termo em uma regra pode ter { $most } níveis
    .label = mais fundo que isso
NotOfSort = aqui é preciso { $needed }
    .label = nada garante que `{ $term }` seja dessa categoria
Unbound = nada dá valor a `{ $name }`
    .label = usada aqui
    .help = uma metavariável recebe seu valor do lado esquerdo da conclusão, do resultado de uma premissa, ou de uma equação
StartIsNoTerm = uma parte do estado começa como um termo simples
    .label = nada dá valor a isto
StandsForSequence = `{ $name }` representa uma sequência, e é usada como um só termo
    .label = nenhum `...` cobre isto
    .help = escreva `, ...` depois do elemento que a contém, ou `...` depois da premissa
NothingToRepeat = nada aqui representa uma sequência
    .label = então isto não tem comprimento
    .help = use uma metavariável que apareça sob um `...` em outro ponto da regra
NotOneHole = cada alternativa de um contexto tem exatamente um contexto dentro
    .help = escreva alternativas como `[]`, `E + e` e `v + E`
MisplacedContext = só uma regra pode separar um termo em contexto e redex
    .help = escreva aqui um padrão simples
ComputedPattern = isto calcula um termo onde se deveria casar um padrão
    .label = aqui só cabem construções, listas e metavariáveis
    .help = escreva aqui uma metavariável, e uma equação para ela acima da barra
RuleTooLarge = a regra { $rule } é grande demais
    .help = use até { $most } premissas e dois `op`
TooManyRules = uma linguagem tem no máximo { $most } regras
    .label = uma a mais
RuleNamedTwice = duas regras se chamam { $rule }
    .label = a segunda
    .other = a primeira
    .help = dê a cada regra um nome só dela
NoRuleToRemove = não existe a regra `{ $rule }` para remover
    .label = desconhecida
NoRuleInFile = este arquivo não tem a regra `{ $rule }`
    .label = citada aqui
NoEquation = nenhuma equação de { $function } serve para `{ $term }`
    .label = isto não tem código
    .help = acrescente uma equação para ele em `functions`
