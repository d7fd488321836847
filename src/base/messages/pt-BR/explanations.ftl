### Por que uma regra se aplica ou não, e como um teorema falha.

## Como uma execução terminou

Stuck = nenhuma regra se aplica a `{ $term }`
    .label = a execução trava aqui
StuckWithExcuse = nenhuma regra se aplica a `{ $term }`: { $excuse }
    .label = a execução trava aqui
StuckWithoutInput = nenhuma regra se aplica a `{ $term }`: a entrada está vazia
    .label = a execução trava aqui
NothingLeftToRun = não resta nada a executar, e `{ $configuration }` não é um valor
NoRuleOfThatForm = não é um valor, e nenhuma regra de passo tem a sua forma
CanStep = esta configuração pode dar um passo
NoResult = nenhuma regra dá um resultado a `{ $term }`
RaisedByRule = `{ $term }` sem tratador, levantado pela regra { $rule }
    .label = a regra { $rule } levantou a exceção aqui
RaisedByProgram = `{ $term }` sem tratador, levantado pelo próprio programa
    .label = levantado aqui

## Por que um julgamento perguntado não vale

HoldsInstead = as regras dão { AND(CODE($instead)) }
    .label = e não isto
ValueTakesNoStep = `{ $term }` é um valor, e não dá nenhum passo
PremiseThatFails = a premissa de { $rule } que falha é `{ $premise }`
NoDerivation = nenhuma regra deriva `{ $judgment }`

## O que falta a uma regra. `rule` é o sujeito da frase: o nome da regra, ou o pronome.

NeedsInput = { $rule } precisa de um inteiro na entrada, e não há nenhum
NeedsSort = { $rule } precisa de { $needed } { $place }, mas encontra `{ $found }`
NeedsForm = { $rule } precisa de `{ $needed }` { $place }, e encontra `{ $found }`
NeedsElement = { $rule } precisa de { $needed } { $place }, que é `{ $list }`
NeedsEqualParts = { $rule } escreve `{ $name }` duas vezes, então os dois lugares pedem o mesmo termo, e `{ $found }` é outro
NeedsStepOfValue = { $rule } precisa que `{ $term }` dê um passo, mas ele já é um valor
NeedsStep = { $rule } precisa que `{ $term }` dê um passo, e nenhuma regra se aplica a ele
NeedsEquation = { $rule } precisa de `{ $function }({ COMMAS($arguments) })`, que nenhuma equação define
NeedsResult = { $rule } precisa de um resultado para `{ $term }`, e não há nenhum
NeedsOtherResult = { $rule } precisa de `{ $premise }`, mas o resultado é `{ $found }`
NeedsFalse = { $rule } precisa de `{ $written }`, que não vale
NeedsFalseInstance = { $rule } precisa de `{ $written }`, e `{ $instance }` não vale
NeedsOtherValue = { $rule } precisa de `{ $written }`, mas encontra `{ $found }`
NeedsUndefined = { $rule } precisa de `{ $written }`, que é indefinido
NeedsUndefinedInstance = { $rule } precisa de `{ $written }`, e `{ $instance }` é indefinido
HasNoResult = { $rule } não tem resultado aqui
It = ela
AtRoot = aqui
AsPart = como { $part ->
        [store] memória
        [in] entrada
        [out] saída
        [stack] pilha
        [env] ambiente
       *[other] `{ $part }`
    }
OnTheLeft = à esquerda
OnTheRight = à direita
AfterToken = depois de `{ $token }`
AsOperand = como operando { $index }
AsElement = { $index ->
        [1] na primeira posição
        [2] na segunda posição
        [3] na terceira posição
       *[other] mais adiante
    } { $part ->
        [in] da entrada
        [out] da saída
        [stack] da pilha
        [code] do código
       *[other] de `{ $part }`
    }

## `:why` com o nome de uma regra

AppliesNext = { $rule } é a próxima a se aplicar, a `{ $term }`:
AppliesByChoice = { $rule } pode se aplicar a `{ $term }`, mas uma regra anterior vem primeiro; `:next { $index }` dá este passo:
DoesNotApply = { $rule } não se aplica a `{ $term }`: { $reason }.
NotTakenAround = { $rule } serve para `{ $term }`, mas nenhuma regra ao redor leva esse passo adiante.
NotItsTurn = { $rule } serve para `{ $term }`, mas ainda não é a sua vez: nenhuma regra avança essa parte agora.
NoSuchForm = { $rule } não se aplica: ela trata de `{ $form }`, e nada aqui tem essa forma.
NextStepIsBy = { $reason } O próximo passo é por { AND($rules) }.
NotAStepRule = { $rule } não é uma regra de passo; `:derive` e `:bigstep` mostram as outras em ação.
FinishedAsItStood = Nenhum passo foi dado: o programa já estava em forma normal.
NoStepYet = Nenhum passo foi dado ainda. O próximo será:
NextStepReads = O próximo passo lê, e a entrada está vazia: `:step` pede um número.

## Como um tipo foi inferido

CollectGives = collect dá o tipo `{ $ty }`, com estas equações:
UnifySolves = unify as resolve uma a uma:
SidesAreEqual = os lados são iguais; descarte-a
ReplaceUnknown = troque { $unknown } por { $ty }
CompareParts = a mesma forma; compare as partes
UnknownOccurs = falha: { $unknown } ocorre em { $ty }
TypesClash = falha: as formas diferem
SolvedType = Logo, o tipo é `{ $ty }`.
NoSolution = Logo, as equações não têm solução.

## No lugar da parte omitida de uma derivação

RulesLeftOut = mais { $count } { $count ->
        [1] regra
       *[other] regras
    }
ManyRulesLeftOut = mais de { $count } outras regras

## Ao lado da premissa que falha em uma derivação

NoRuleFits = nenhuma regra serve
WantsResult = precisa de { $result }
Fails = falha

## Como um contraexemplo quebra o teorema

StepsTo = ele avança para `{ $result }` por { COMMAS($rules) }
AlsoStepsTo = e para `{ $result }` por { COMMAS($rules) }
ValueSteps = ele é um valor, e avança para `{ $result }` por { COMMAS($rules) }
StuckNonValue = ele está em forma normal, e não é um valor
HasType = ele tem tipo `{ $ty }`
TypedButStuck = ele tem tipo `{ $ty }`, não é um valor, e não dá nenhum passo
TypedButGetsStuck = ele tem tipo `{ $ty }`, e chega a um erro de execução em `{ $end }`
HasTwoTypes = ele tem tipo `{ $ty }`, e também `{ $other }`
CellLosesType = onde `{ $location }` guarda um termo que não condiz com o seu tipo
CellIsMissing = que usa `{ $location }`, e a memória não tem essa célula
NoLocationEntry = onde `{ $location }` não tem tipo, pois falta em `semantics` uma entrada como `location ref T holds T`
ResultHasType = que tem tipo `{ $ty }`
ResultRetypesCell = que precisa de outro tipo para um dos seus endereços
ResultHasNoType = que não tem tipo
Repeats = a configuração `{ $configuration }` se repete, então a execução nunca termina
MayNotEnd = nenhuma configuração se repetiu: só foi atingido o limite de { $steps } passos, e a execução ainda pode terminar
SmallStepsGive = a semântica small-step dá { AND(CODE($results)) }
SmallStepsGiveNothing = a semântica small-step não dá nenhum valor
BigStepGives = a semântica big-step dá { AND(CODE($results)) }
BigStepGivesNothing = a semântica big-step não dá nenhum valor
HasNoCode = ele avalia para `{ $value }`, mas não tem código, ou esse valor não tem representação
IsRepresented = ele avalia para `{ $value }`, que é representado por `{ $representation }`
CodeGives = o seu código `{ $code }` dá `{ $result }`
CodeGivesNothing = o seu código `{ $code }` não chega a um valor
SameRepresentation = `{ $one }` e `{ $other }` diferem, e ambos são representados por `{ $representation }`
SafeButUntyped = ele chega sem erro a `{ $end }`, mas não tem tipo

## O relatório de um teorema

FailsOn = falha em `{ $program }`
Untested = não testado
NoCounterexample = nenhum contraexemplo em { $cases } { $cases ->
        [1] caso
       *[other] casos
    }
HypothesisMet = { $met } { $hypothesis }
HypothesisNeverMet = de { $cases } { $cases ->
        [1] caso
       *[other] casos
    }, nenhum { $hypothesis }
NeverUsed = regras nunca usadas: { COMMAS($rules) }
Excused = salvo: { AND($excuses) }
WaitingForInput = espera por entrada
TestedWithout = testado sem { AND(CODE($forms)) }, que não { $count ->
        [1] tem
       *[other] têm
    } regra big-step
PreservationFails = mas a preservação falha, então um programa maior ainda pode chegar a um erro de execução
