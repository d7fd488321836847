### Por que um comando não pode ser executado como foi dado.

## Arquivos

Unreadable = não foi possível ler `{ $file }`: { $reason }
BinaryFile = não foi possível ler `{ $file }`: é um arquivo binário, não texto
    .help = salve-o como texto simples, e não como PDF ou documento de editor de texto
BinaryInput = não foi possível ler a entrada padrão: ela é binária, não texto
FileTooLarge = `{ $file }` passa do limite de { $mebibytes } MiB
Unwritable = não foi possível gravar `{ $file }`: { $reason }
    .help = nada foi alterado; escolha outro lugar
NoFilesToRead = não foi possível ler `{ $file }`: aqui não há arquivos
NotAmongFiles = `{ $file }` não está entre os arquivos entregues
    .help = um arquivo de regras pode estender uma linguagem embutida, ou outro arquivo da mesma entrega
NoFilesToWrite = não foi possível gravar `{ $file }`: aqui não há arquivos
CannotWriteOutput = não foi possível escrever a saída: { $cause }
BadTerminal = não foi possível usar este terminal: { $cause }
ScriptLoadsItself = `{ $file }` carrega a si mesmo
    .help = tire o `:load` que leva de volta a ele
ScriptStopped = o roteiro `{ $file }` parou nessa entrada
NothingToReload = não há nada para recarregar
    .help = `:load ARQUIVO` lê um programa, e `:lang ARQUIVO` um arquivo de regras

## O que uma linguagem tem

NoSuchLanguage = não existe a linguagem `{ $name }`
    .help = as linguagens embutidas são { AND($languages) }
NoSuchRule = { $language } não tem a regra `{ $name }`
    .help = `:rules` mostra todas
NoSuchTheorem = não existe o teorema `{ $name }`
    .label = citado aqui
    .help = os teoremas são { AND($theorems) }
NoSuchProof = `prove` não conhece `{ $name }`
    .note = ele prova { AND($theorems) }; `check` testa estes e outros
NoSuchCase = nenhum caso destas provas trata de { $rule }
    .help = progress tem um caso para cada regra de tipo, e os outros dois, para cada regra de passo
CaseNeedsRule = `--case` precisa do nome de uma regra
    .help = por exemplo, `:prove progress --case T-IF`
ProveHasNoFormat = `--format` é uma opção da linha de comando, e não de `:prove`
    .help = use `:prove` e depois `:export` para um arquivo terminado em .v, .tex, .html ou .json
CannotWriteCoq = esta linguagem não pode ser escrita para o Coq: { $reason }
    .help = `prove` sem `--format` mostra até onde vão as provas
Lacks = { $language } não tem { $what }
    .help = `:lang` lista as linguagens e o que cada uma tem

## Comandos

NoSuchCommand = não existe o comando `:{ $name }`
    .help = `:ajuda` lista os comandos
AmbiguousCommand = `:{ $name }` é ambíguo
    .help = pode ser { OR(CODE($commands)) }
NeedsArgument = `:{ $command }` precisa de algo depois dele
    .help = por exemplo, `{ $example }`
TakesNoArgument = `:{ $command }` não leva nada depois dele
    .help = por exemplo, `{ $example }`
NeedsNumber = `:{ $command }` precisa de um número inteiro, e não de `{ $found }`
    .help = por exemplo, `{ $example }`
NeedsSwitch = esperava-se `on` ou `off`, mas veio `{ $found }`
NoSuchSetting = `:set { $found }` não é um ajuste
    .help = escreva `:set types on`, `:set trace off`, `:set ascii on`, `:set limit 1000` ou `:set locale en`
NoSuchLocale = os idiomas são `en` e `pt-BR`
NotAnInteger = `{ $found }` não é um inteiro
    .help = escreva números inteiros separados por espaços, como `5 -2`
SeveralPrograms = isto recebe um só programa, e há vários
    .help = tire o `;`
NoRun = não há execução em andamento
    .help = comece uma com `:step` e um programa, ou com `:load ARQUIVO`
NoSuchChoice = não existe a opção { $choice }: esta configuração tem { $count } { $count ->
        [1] passo
       *[other] passos
    }
    .help = `:next` lista as opções
BreakWithoutFile = um número de linha pede um arquivo carregado
    .help = use antes `:load ARQUIVO`, ou dê o nome de uma regra em que parar
NoCodeOnLine = nenhum passo vem da linha { $line } de `{ $file }`
    .help = este programa não dá nenhum passo
BreakAtOtherRule = { $rule } não é uma regra de passo, e por isso nenhuma execução a usa
NotACell = `{ $term }` não é uma célula
    .help = dê um endereço ou um nome que `:store` mostre
NoCellCalled = nenhuma célula se chama `@{ $name }` aqui; `:store` lista as células

## Exportação

NothingToExport = ainda não há nada para exportar
    .help = use antes `:step` ou `:trace` em um programa, ou desenhe uma derivação
EmptyRange = o intervalo { $from }..{ $to } é vazio
    .help = escreva primeiro o número menor: `{ $to }..{ $from }`
NoSuchStep = não existe o passo { $step }: a execução para no passo { $last }
    .help = peça passos até esse
UnknownExtension = o nome `{ $file }` não diz em que formato gravar
    .help = termine-o com .tex, .html, .dot, .txt, .json ou .v
CannotExport = não dá para gravar como { $format } o que foi mostrado por último: { $what }
    .note = passos e derivações saem em qualquer formato, menos .v; regras em .tex, .html, .txt ou .json; provas nesses ou em .v; a memória em .dot, .html ou .txt; um grafo em .dot, .txt ou .json
    .help = para os passos da execução, diga quais: `:export ARQUIVO 0..`
CropNeedsLatexFile = só LaTeX pode ser recortado
    .help = termine o nome com .tex, ou tire o `--crop`

## A linha de comando

CropNeedsLatex = só passos, derivações ou regras em LaTeX podem ser recortados
    .help = use `--crop` com `--format latex`
FileBeforeCommand = `{ $file }` vem antes do comando
    .help = diga primeiro o comando, como em `smallstep run ARQUIVO`
WrongFormat = este comando não escreve { $format }
    .help = todo comando escreve text e json; passos, derivações, regras e exercícios também latex; passos, derivações e regras, html; passos, derivações, grafos e a memória de `run`, dot; e `grade`, csv
ReplWritesText = o REPL só escreve texto
    .help = use `--format` com um comando como `trace`, ou `:export` no REPL
BadStepLimit = escreva um número inteiro, ou `none`
BadSteps = escreva o primeiro passo e o último, como em 3..7
BadLength = escreva um número ou um intervalo como 4-8, de 1 a { $last }
BadNumber = escreva um número inteiro de { $first } a { $last }
BadWholeNumber = escreva um número inteiro
NoSuchFlag = não existe a opção `{ $argument }` aqui
    .help = `--help` depois de um comando lista as opções dele
NoSuchSubcommand = não existe o comando `{ $name }`
SpareArgument = `{ $argument }` é um argumento a mais
    .help = um programa com espaços vai entre aspas depois de `-e`, como em `smallstep run -e '1 + 2'`
FlagNeedsValue = `{ $argument }` precisa de um valor em seguida
    .help = `--help` depois de um comando lista as opções dele
BadFlagValue = `{ $found }` não é um valor para `{ $argument }`
MissingArgument = este comando precisa de `{ $argument }`
    .help = `--help` depois de um comando diz o que ele recebe
MissingProgram = este comando precisa de um programa
    .help = dê o nome de um arquivo, ou o próprio programa, como em `-e '1 + 2'`
FlagTwice = `{ $argument }` aparece duas vezes
    .help = deixe só uma
ArgumentsConflict = `{ $argument }` não pode vir junto com `{ $other }`
    .help = deixe só um dos dois
BadCommandLine = não foi possível ler esta linha de comando
    .help = `smallstep --help` lista os comandos e as opções

## Prática

QuizReads = este programa lê mais do que há na entrada
    .help = dê-lhe números antes, como em `:input 5 -2`
QuizWithoutSteps = este programa não dá nenhum passo, então não há o que perguntar
    .help = dê um que avance, ou use `:quiz` sozinho
NotInQuiz = esse comando precisa esperar o fim do quiz
EmptyAnswer = esta resposta não tem regra nem configuração
    .help = dê as regras do próximo passo, ou a próxima configuração
ProblemOfOtherRule = { $rule } não é uma regra para este tipo de questão
    .help = `--kind` escolhe entre passos, tipagem e big-step
NoProblem = não foi encontrado nenhum problema de { $what }{ $count ->
        [0] { "" }
        [1] , além do primeiro
       *[other] , além dos { $count } primeiros
    }
    .help = permita outro número de passos, ou peça menos regras ou menos problemas
NoProblemWithRules = não foi encontrado nenhum problema de { $what } que use { AND($rules) }{ $count ->
        [0] { "" }
        [1] , além do primeiro
       *[other] , além dos { $count } primeiros
    }
    .help = permita outro número de passos, ou peça menos regras ou menos problemas
EmptySheet = não há nenhuma questão em `{ $file }`
    .help = escreva cada uma depois do seu número, como em `1.  (1 + 2) * 3`
BadProblem = não foi possível ler a questão { $number } da lista: { $reason }
    .label = esta questão
    .help = uma questão é um programa, ou um julgamento com `?`. `--lang` diz a linguagem
NoStudents = não há nenhum arquivo em `{ $file }`
    .help = dê a pasta que tem um arquivo ou uma subpasta para cada aluno
