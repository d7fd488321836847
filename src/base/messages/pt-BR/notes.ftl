### Conselhos, rótulos, e o que os comandos dizem quando tudo vai bem.

## Palavras que entram em outras entradas

Verbatim = { $text }
ATerm = um termo
ATermOfSort = um termo da categoria `{ $sort }`
ATermOfSomeSort = um termo de alguma categoria
ATermWithoutHole = um termo sem buraco
AList = uma lista
AListOrMap = uma lista ou um mapa
AnInteger = um inteiro
AName = um nome
ANumberOrMetavariable = um número ou uma metavariável
AComparison = uma comparação ou um booleano
NotOne = outra coisa
Types = tipos
TypingRules = regras de tipos
StepRules = regras de passo
BigStepRules = regras big-step
Compiler = compilador
Representation = representação
Store = memória
InputBuffer = buffer de entrada
OutputBuffer = buffer de saída
NoSuchFile = esse arquivo ou pasta não existe
IsAFolder = é uma pasta, não um arquivo
NoPermission = falta permissão
DiskFull = o disco está cheio
TheEntry = entrada
OneOfThese = escreva { OR(CODE($values)) }
StandardInput = entrada padrão
More = mais { $count }
RulesLeftOutOfChain = { $count ->
        [1] outra regra
       *[other] outras { $count } regras
    }

## As palavras que abrem um relatório

Error = Erro
WarningHeading = Aviso
StuckHeading = Erro de execução
Exception = Exceção
LimitHeading = Limite
Wrong = Errado
NotRead = Não lido
Unsure = Dúvida
No = Não
Help = Dica

## Rótulos e conselhos para programas

Here = aqui
DidYouMean = você quis dizer `{ $name }`?
DidYouMeanOr = você quis dizer `{ $name }`? Se não, { $advice }
ToGoWith = para acompanhar este `{ $opener }`
LimitPassedHere = o limite é ultrapassado aqui
IsAKeyword = `{ $word }` é uma palavra-chave; escolha outro nome
ControlCharacter = isto é um caractere de controle; apague-o, ou salve o arquivo como texto simples
NotInLanguage = esta linguagem não tem `{ $word }`; `:syntax` mostra o que ela tem
UnopenedBracket = nada abre o que isto fecha; falta o par, ou ele está sobrando
Repaired = { $advice }: `{ $code }`
LooksLikeSlip = a palavra-chave mais próxima de `{ $word }` é `{ $keyword }`
WrittenAs = em vez de `{ $word }`, { $language } escreve `{ $keyword }`
BracketTheBody = nenhuma palavra como `{ $word }` fecha um corpo; ele vai entre parênteses, senão termina no primeiro `;`
NoClosingWord = nenhuma construção termina com uma palavra como `{ $word }`; tire-a
BracketsGroup = parênteses agrupam uma sequência
OperandNeedsBrackets = só `{ $term }` é lido como operando; com parênteses ele abrange mais
MissingSpace = pode faltar um espaço depois de `{ $keyword }`
MissingToken = falta `{ $token }`, talvez aqui
MissingSemicolon = se são duas partes de uma sequência, vai um `;` entre elas
SpareToken = este `{ $word }` pode estar sobrando
InPlaceOf = no lugar deste `{ $word }` vai `{ $token }`
LocationsAreWritten = um endereço se escreve como `{ $location }`, e existe depois que `new` ou `:store` o cria
NoStrings = não há strings nem caracteres, e portanto não há aspas
EntryIsWritten = uma entrada de um mapa se escreve `l ↦ v`, e uma atualização `σ[l ↦ v]`
OnlyIntegers = todos os números são inteiros, sem casas decimais
CommentsAreWritten = um comentário em um programa é `// …` ou `(* … *)`
CommentHides = `//` não é um operador: ele começa um comentário, que engoliu o `{ $token }` esperado
FormIs = a construção é { OR(CODE($forms)) }
BelongsTo = `{ $word }` faz parte de { OR(CODE($forms)) }, e nenhuma construção assim espera por ele aqui
ProgramOfOther = isto é um programa de { $language }; `:lang { $language }` ou `--lang { $language }` muda para essa linguagem
AskWithDerive = para perguntar se ele vale, digite `:derive { $text }`
JudgmentIsWritten = `:derive` o recebe na forma { OR(CODE($shapes)) }, com `?` no que se quer descobrir
NoCalls = { $language } não tem funções para chamar
NoParameters = { $language } não tem funções, então `{ $name }` não pode receber um parâmetro
JudgmentOfOther = é um julgamento de { $language }; digite `:lang { $language }`, e depois `:derive { $text }`
NoSuchJudgmentHere = { $language } não tem julgamento com `{ $word }`; `:lang` lista as linguagens e o que cada uma tem
BracketEndsScope = o parêntese encerra o escopo; se não era essa a intenção, tire-o
CellsAreWritten = as células se escrevem como em `{ $one } = 3, { $other } = 0`
ForgottenColon = um comando começa com dois-pontos: `:{ $command }`
FailsAtPremise = a regra { $rule } falha na premissa `{ $premise }`
ThisHasType = isto tem tipo `{ $ty }`
ButThisHasType = mas isto tem tipo `{ $ty }`
ThisAsksFor = isto pede `{ $ty }`
TypeHoldsItself = os dois só seriam iguais se um tipo contivesse a si mesmo
FormTakes = `{ $form }` recebe um termo de tipo `{ $ty }` { $place }; `:rules { $rule }` mostra a regra
TypesMustAgree = os tipos dos dois termos marcados precisam combinar, então um deles tem de mudar; `:rules { $rule }` mostra como
ChangeAnnotation = mude o termo, ou declare o tipo `{ $ty }`
TypedWithOtherAnnotation = o tipo declarado `{ $declared }` pode ser o erro; o programa fica bem tipado se ele for `{ $ty }`
TypedWithOtherConstant = a causa pode estar em outro lugar: o programa fica bem tipado se `{ $term }`, na linha { $line }, der lugar a um termo de tipo `{ $ty }`
TypedWithBrackets = `{ $term }` não é lido como um só operando; com parênteses em volta, o programa fica bem tipado
TypedWithParameter = pode faltar um parâmetro; o programa fica bem tipado se a função em volta disto também receber `{ $name }`
TypedWithoutBrackets = os parênteses fazem de `{ $term }` um só operando; sem eles o programa fica bem tipado
TypedInOtherOrder = os argumentos de `{ $function }` podem estar fora de ordem; nesta ordem o programa fica bem tipado
TypedWhenSwapped = `{ $left }` e `{ $right }` podem estar invertidos; trocando os dois, o programa fica bem tipado
TypedWithArgument = pode faltar um argumento para `{ $function }`; o programa fica bem tipado com um no lugar de `…`
TypedWithArgumentOfType = pode faltar um argumento para `{ $function }`; o programa fica bem tipado com um de tipo `{ $ty }` no lugar de `…`
TypedWithoutArgument = pode haver um argumento a mais para `{ $function }`; o programa fica bem tipado sem `{ $argument }`
TypedWithUnusedName = esta parte nunca usa `{ $name }`, e o programa fica bem tipado com ele aqui
TypedIfOneChanges = os dois termos marcados não combinam. O programa fica bem tipado se `{ $term }` der lugar a um termo de tipo `{ $ty }`
TypedIfEitherChanges = os dois termos marcados não combinam. O programa fica bem tipado se `{ $one }` der lugar a um termo de tipo `{ $one_type }`, ou `{ $other }` a um de tipo `{ $other_type }`
MatchesOnly = a regra existe, mas o seu `{ $name }` só casa com `{ $definition }`; `{ $other }` casa com qualquer termo
NumberThem = a regra existe; para dois termos que podem diferir, escreva nela `{ $name }1` e `{ $name }2`
RuleIsOnlyFor = { $rule } serve só para `{ $form }`
StepsAnyway = `:set types off` o deixa avançar mesmo assim, até o erro de execução
AskForCase = para ver o caso dessa regra, escreva `--case { $rule }`
DefineAs = defina-o antes, como em `{ $code }`
NotInOwnDefinition = esta construção não deixa usar um nome na sua própria definição
RecursionIsWritten = um nome só pode ser usado na sua própria definição em `{ $form }`
DeriveSaysWhy = `:derive { $text }` diz por quê
NoRuleStepsOperand = `{ $term }` poderia dar um passo, mas nenhuma regra permite isso nesta posição; pode faltar uma regra de congruência, ou a metavariável dali pode casar com pouca coisa
DefinedHere = o nome `{ $name }` é definido aqui
OnlyForThisPart = mas só para esta parte
MoveDefinitionOut = leve a definição para fora, de modo que ela envolva todos os usos

## Rótulos e conselhos para arquivos de regras

NamedHere = citado aqui
InRule = na regra { $rule }
QuoteAPath = um arquivo de regras seu é indicado pelo caminho, entre aspas duplas
QuoteAKeyword = para que seja uma palavra-chave, ponha-o entre aspas duplas
SameFormInSort = `{ $sort }` já tem uma construção escrita assim
SameFormOtherSorts = escrita do mesmo modo, com operandos de outras categorias
SameStartOtherOperand = começa igual, e depois recebe outra espécie de operando
SameAsBrackets = os parênteses ou outra construção se escrevem assim
StateNeedsStart = uma parte que não é lista nem mapa precisa de um valor inicial, como em `{ $part } = TERMO`
LeftOut = a linguagem é carregada sem esta regra
NameAPart = cite uma parte da configuração: um mapa para a memória, uma lista de inteiros para um buffer
ContextIsAMap = o contexto é um mapa
NeedsTypingEntry = é preciso também uma entrada `typing`
WhatAPremiseIs = uma premissa é um julgamento ou uma condição, e três espaços separam as premissas de uma linha
PremisesTooClose = três espaços separam as premissas de uma linha, e aqui há dois
StepKeepsSort = um passo mantém a categoria do seu termo
DeclareBareState = um passo só pode terminar em um estado sem termo se `semantics` tiver `value { COMMAS($state) }`
OperatorBuildsTerm = aqui um operador constrói um termo da linguagem. Para calcular, escreva acima da barra uma equação sobre metavariáveis inteiras, como `n' = n + 1`
ArithmeticNeedsIntegers = a aritmética vale para metavariáveis de uma categoria de inteiros

## Execuções

Welcome = smallstep { $version }. Digite um programa, ou `:step` e um programa; veja `:ajuda`.
Steps = { $steps } { $steps ->
        [1] passo
       *[other] passos
    }
StepsBetween = { $first } a { $last } passos
InSteps = em { $steps } { $steps ->
        [1] passo
       *[other] passos
    }
With = com
By = por
Where = onde
ConfigWritesOut = onde { $name } abrevia uma função, que `:config` mostra por extenso
Line = linha { $line }
LongInteger = ({ $digits } algarismos)
EndsAsNumber = o valor { $number }, após { $ending }
EndsAsValue = um valor, após { $ending }
EndsAsException = uma exceção sem tratador, após { $ending }
EndsStuck = erro de execução, após { $ending }
NotFinished = não terminou após { $ending }
NoRunYet = Não há execução; `:step` e um programa começa uma.
NoStepToTake = Não há passo a dar: a execução terminou no passo { $step }. `:back` volta, e `:why` explica.
NothingBefore = Este é o passo 0; não há nada antes dele.
WaitsForInput = A execução espera por entrada.
NoRuleApplies = Nenhuma regra se aplica: é uma forma normal.
ProgramIsReading = o programa está lendo; Ctrl-C o pausa
Working = trabalhando; Ctrl-C interrompe
WorkingAt = executando, no passo { $step }
Paused = Pausa no passo { $step }. `:run` continua, e `:step` ou `:back` anda um passo.
PausedAtLimit = Pausa no passo { $step }: { $reason }. `:run` continua, e `:set limit N` muda o limite.
NeverEnds = Esta execução nunca termina: ela volta ao mesmo termo e à mesma memória a cada { $steps ->
        [1] passo
       *[other] { $steps } passos
    }.
RecursionGoesOn = As chamadas de `{ $function }` são { COMMAS(CODE($calls)) }, …, `{ $later }` e assim por diante, cada uma à espera da seguinte. Confira se elas se aproximam de um caso base.
CallsItselfAlike = `{ $function }` chama a si mesma com o mesmo argumento: `{ $call }` precisa do resultado de `{ $call }`, e por isso nunca termina.
CallEndsBeforeOperator = { $what } A chamada é só `{ $written }`; se o `{ $operator }` depois dela faz parte do argumento, use parênteses.
BodyEndsAtSemicolon = O corpo do `{ $form }` é só `{ $body }`: ele termina no `;`, e nada nele muda a condição. Para repetir mais, escreva `{ $keyword } ({ $body }; …)`.
PausedBeforeLimit = a execução está em pausa no passo { $step }, antes do passo que o ultrapassaria
RunStoppedAt = a execução parou no passo { $step }
GiveInput = dê-lhe números com `:input 5` e continue com `:run`, ou passe `--input 5`
AllowMoreSteps = `--max-steps N` ou `--max-steps none` permite mais
AllowMoreConfigurations = `--max-steps N` permite mais
RunEndedByState = A execução em pausa no passo { $step } foi encerrada: esta entrada mudou o estado.
RunEndedByRun = A execução em pausa no passo { $step } foi encerrada: esta toma o seu lugar.
StepsDropped = A execução segue daqui; { $steps ->
        [1] o passo à frente foi descartado
       *[other] os { $steps } passos à frente foram descartados
    }.
ChoiceTaken = Havia escolha: este é o passo { $taken } de { $possible }. `:back` e `:next` listam as opções.
ChoiceTakenBriefly = Opção { $taken } de { $possible }; veja `:back` e `:next`.
ChoicePassed = Havia escolha de regras no passo { $step }, e a primeira foi usada. `:goto { $number }` e `:next` listam as opções.

## Pontos de parada

StoppedByRule = Parada no passo { $step }, que usou { $rule }.
StoppedByCell = Parada no passo { $step }, que mudou `{ $cell }`.
StoppedOnLine = Parada no passo { $step }, na linha { $line }.
StoppedAtCall = Parada no passo { $step }, antes de uma chamada de `{ $name }`.
NoBreakpoints = Não há pontos de parada.
NoSuchFunctionEither = o programa também não tem função com esse nome
NotDefinedYet = `{ $name }` não é uma regra, e ainda não tem definição.
StopsWhen = A execução para quando { OR($events) }.
WhenAtLine = chega à linha { $line }
WhenRuleIsUsed = a regra { $rule } é usada
WhenCalled = uma função definida como `{ $name }` vai ser chamada
WhenCellChanges = a célula `{ $cell }` muda
NextLineWithCode = a próxima linha com um passo é a { $line }: `:break { $line }`
LastLineWithCode = a última linha com um passo é a { $line }: `:break { $line }`

## O estado

EmptyStore = A memória está vazia.
NoBindings = Não há definições.
BoundAtStep = `{ $name }` tem o valor que a execução em pausa lhe deu no passo { $step }.
UseBigSteps = um programa roda pelas regras big-step, e `bigstep` desenha essa derivação
UseKindBigstep = `--kind bigstep` pede derivações big-step
UseConfig = `:config` mostra a configuração inteira
LeaveOutInput = tire o `--input`
CellNames = ← { AND($names) }{ $count ->
        [1] { "" }
       *[other] { " " }(sinônimos)
    }
Unreachable = inalcançável
FormerNames = , era { AND($names) }
ChangedAt = alterada no passo { $step }
MoreCells = … e mais { $count }; `:config` mostra todas
AndMore = e mais { $count }
Cleared = A memória, os buffers, as definições e a execução de { $language } foram apagados.

## Derivações, grafos e folhas de regras

DepthInBrackets = Um número entre colchetes é a profundidade de uma premissa funda demais para o recuo.
FoldedRules = ⋮ resume { $count } { $count ->
        [1] regra
       *[other] regras
    } ao redor destas; ×N conta as repetições.
FoldedTerms = … é uma parte omitida; `:export ARQUIVO.txt` tem tudo.
EnterShowsInference = Enter mostra as equações com que este tipo foi inferido.
GraphSize = { $count } { $count ->
        [1] configuração
       *[other] configurações
    } e { $outcomes } { $outcomes ->
        [1] forma normal
       *[other] formas normais
    }
GraphSoFar = { $what } até aqui
GraphWithCycle = { $what }; algumas execuções se repetem para sempre
RulesOf = As regras de { $language }
HandoutRules = Regras da apostila
AddedRules = Regras que não estão na apostila
FileRules = Regras de { $language }
CounterexampleReady = O contraexemplo de { $theorem } está pronto para `:step` e `:why`:

## Linguagens e arquivos

FromTextbooks = Exemplos de livros:
NowIn = Agora em { $language }, com { $count } { $count ->
        [1] regra
       *[other] regras
    }.
NowInTarget = Agora em { $language }, onde Enter dá um passo. `:lang { $source }` volta.
ExtensionChooses = pela extensão, o arquivo é de { $language }; `:lang { $language }` muda para essa linguagem
StaysAsItWas = { $language } continua como estava
Dropped = Estas regras não conseguem ler, e por isso descartam: { AND($lost) }.
RunUnreadable = A execução foi encerrada, pois estas regras não conseguem ler o seu programa.
Rebuilt = A sessão foi reconstruída, em { $language }.
Saved = Salvo. `:load { $file }` reconstrói esta sessão.
NotSaved = nenhum arquivo foi gravado
TooLargeToSave = um roteiro desta sessão não poderia ser carregado de novo, então nenhum arquivo foi gravado
Wrote = Gravado em { $file }: { $what }.
TraceCut = Uma sequência pode ter { $steps } { $steps ->
        [1] passo
       *[other] passos
    }; `:set limit N` permite mais.
TheTrace = os passos { $first } a { $last } da execução de `{ $term }`
TheDerivation = a derivação para `{ $term }`
TheRules = { $count } { $count ->
        [1] regra
       *[other] regras
    } de { $language }
TheStore = a memória
TheProofs = as provas de { $language }
TheGraph = o grafo de `{ $term }`

## Ajuda

AnyPrefix = Basta um prefixo único. `:ajuda step` explica um comando.
Example = Exemplo:

## Páginas

TraceIn = Uma execução em { $language }
DerivationIn = Uma derivação em { $language }
LiftPage = Para usar em uma apostila, copie daqui até \end{"{"}document{"}"}. Requer amssymb e graphicx.
LiftCropped = Para usar em uma apostila, copie daqui até o próximo comentário. Requer amssymb e graphicx.
LiftEnds = Copie até aqui.

# A página

TheLink = o link
NothingToQuit = A página guarda o seu trabalho; basta fechá-la. `:reset` começa do zero.
OpenItFirst = a página só vê os arquivos que você entrega a ela: solte o arquivo na página, ou aperte Abrir
