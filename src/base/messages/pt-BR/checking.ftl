### O que se diz das afirmações e da comparação de duas linguagens.

## Erros em uma afirmação

EmptyClaim = a afirmação está vazia
    .help = escreva uma como `e ⟶ e1   e ⟶ e2   implies   e1 = e2`
NothingConcluded = esta afirmação não tem conclusão
    .label = nada vem depois disto
    .help = escreva o que deve valer então, ou `⊥` (`absurd`) para dizer que as premissas nunca valem
SecondImplication = uma afirmação tem uma só implicação
    .label = esta é a segunda
    .help = ponha todas as premissas antes do primeiro `implies`, ou acima da barra, separadas por três espaços
OtherImplication = `{ $word }` não liga as partes de uma afirmação
    .label = lido como parte de um termo
    .help = escreva `PREMISSAS   implies   CONCLUSÃO`, sem `se`. Para "se e somente se", faça duas afirmações
QuantifierIsWritten = uma afirmação não leva quantificadores
    .label = tire isto, com as suas variáveis
    .help = a afirmação fala de todos os valores das metavariáveis das premissas, e de algum valor das que só aparecem na conclusão
AlternativePremises = as premissas não podem ser alternativas
    .label = `or` só pode aparecer na conclusão
    .help = faça uma afirmação para cada alternativa. Se estas são a conclusão, ponha `implies` antes delas
EmptyAlternative = esta alternativa está vazia
    .label = um dos lados disto não tem nada
    .help = escreva uma parte de cada lado do `or`
AmbiguousParts = isto pode ser dividido em partes de mais de um modo
    .label = onde termina cada parte?
    .help = separe as partes com três espaços
TextAfterNoStep = `↛` diz que não há passo, então nenhum resultado vem depois dele
    .label = depois da seta
    .help = escreva só a configuração antes dele, e deixe três espaços antes da parte seguinte
StarWithoutStep = só um passo pode ser repetido
    .label = isto não vem depois da seta de um passo
    .help = escreva `e ⟶* e'`, com todas as partes da configuração de cada lado
CannotRange = uma afirmação não pode ter `...`
    .label = aqui
    .help = enuncie-a para um número fixo de elementos
OperatorOnlyBelow = um operador precisa aparecer também nas premissas
    .label = só na conclusão
    .help = escreva uma alternativa para cada operador
ClaimTooLarge = esta afirmação é grande demais para ser testada
    .help = uma afirmação pode ter 64 partes, 256 escolhas de operadores e, em uma linha, 20.000 bytes; divida-a em várias
ClaimNamedTwice = duas afirmações se chamam `{ $name }`
    .label = a segunda
    .other = a primeira
    .help = dê a cada uma o seu próprio nome
ClaimHasTheoremsName = `{ $name }` é o nome de um teorema embutido
    .label = esta afirmação também o usa
    .help = dê outro nome à afirmação, como `meu-{ $name }`
TakenForName = `{ $name }` não é uma metavariável, e foi lido como um nome comum. As metavariáveis são { AND(CODE($sorts)) }, com algarismos ou apóstrofos
EquivalenceHasNoState = `≃` relaciona dois programas em todos os estados, então não escreva o estado ao lado deles
NeedsAgainst = `same-meaning` compara duas linguagens
    .help = indique a outra com `--against ARQUIVO`
ClaimNeedsFlag = para testar uma afirmação, ponha `-e` antes dela

## Até onde um teste chegou

MetThePremises = com as premissas satisfeitas
WereDecided = com resposta
WereCompared = com comparação completa
NoneMet = nenhum { $hypothesis }
PremiseNeverMet = a premissa `{ $premise }` nunca foi satisfeita
PremiseNeverMetWithOthers = a premissa `{ $premise }` nunca foi satisfeita junto com as outras
NeverComparable = os dois lados de `≃` nunca foram programas fechados, e do mesmo tipo se a linguagem tem tipos
ReadAs = lida como `{ $claim }`
SomeValueIsEnough = `{ $name }` só aparece na conclusão, então basta algum valor dela. Para falar de todos os seus valores, use-a em uma premissa
OrdinaryNames = { AND(CODE($names)) } { $count ->
        [1] é um nome comum, e não uma metavariável
       *[other] são nomes comuns, e não metavariáveis
    }
Skipped = { $count } { $count ->
        [1] caso atingiu um limite, e não mostra nada
       *[other] casos atingiram um limite, e não mostram nada
    }
SkippedInRule = { $count } { $count ->
        [1] caso atingiu um limite, na regra { $rule }, e não mostra nada
       *[other] casos atingiram um limite, o primeiro na regra { $rule }, e não mostram nada
    }
FunctionsNotCompared = em { $count } { $count ->
        [1] caso
       *[other] casos
    } os resultados contêm funções, que não são comparadas
Suspicious = { $count } { $count ->
        [1] caso pode ser um contraexemplo
       *[other] casos podem ser contraexemplos; no primeiro
    }: { $first }
OnlyOneEnds = um lado termina, e no outro `{ $program }` só atingiu o limite de passos
NoValueFound = com { AND(CODE($values)) }, não se achou valor para `{ $name }`, mas só alguns foram tentados
RestsOnEquivalence = com { AND(CODE($values)) } a conclusão é falsa, mas a premissa com `≃` só foi verificada em alguns estados
OnlySomeTypesTried = `{ $term }` tem muitos tipos, e só alguns foram tentados

## Por que uma afirmação falha

PremiseHolds = vale `{ $premise }`
PremiseHoldsBy = vale `{ $premise }`, por { COMMAS($rules) }
PartIsFalse = mas não vale `{ $part }`
FalseForWantOfRule = mas as regras não derivam `{ $part }`
FalseSinceItSteps = mas não vale `{ $part }`: ele avança para `{ $result }` por { COMMAS($rules) }
FalseSinceItEnds = mas não vale `{ $part }`: a execução termina em `{ $end }`
FalseSinceItGives = mas não vale `{ $part }`: as regras dão { AND(CODE($results)) }
ExampleFound = então este é um exemplo do que se disse que nunca acontece

## Duas execuções que diferem

ProgramDoes = `{ $program }` { OR($phrases) }
InReference = na referência ele { OR($phrases) }
InThisLanguage = aqui ele { OR($phrases) }
EndsIn = termina em `{ $end }`
GetsStuckAt = chega a um erro de execução em `{ $end }`
WaitsAt = espera por entrada em `{ $end }`
RunsForEver = nunca termina
GivesNoResult = não tem resultado
MayEndOtherwise = pode terminar de outro modo
HasNoType = não tem tipo
HasTypes = tem tipo { AND(CODE($types)) }
NoProgramHere = é um programa da referência, mas esta linguagem não tem uma das suas construções, ou a escreve de outro modo
OnlyWithoutType = ele não tem tipo em nenhuma das linguagens, e não se achou diferença em um programa com tipo
