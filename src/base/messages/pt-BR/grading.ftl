### O que a correção e o quiz dizem de um passo escrito.

## Erros

SeveralSteps = { $count ->
        [2] dois
       *[other] { $count }
    } passos em um
WrongOrder = o operando da direita antes do da esquerda: `{ $early }` precisa esperar por `{ $due }`
NotUpdated = { $what ->
        [store] a memória não foi atualizada
        [in] a entrada não foi atualizada
        [out] a saída não foi atualizada
        [stack] a pilha não foi atualizada
        [env] o ambiente não foi atualizado
       *[other] a parte `{ $what }` não foi atualizada
    }
WrongState = o termo está certo, mas { $what ->
        [store] a memória
        [in] a entrada
        [out] a saída
        [stack] a pilha
        [env] o ambiente
       *[other] a parte `{ $what }`
    } não
WrongRuleName = o resultado certo com o nome de regra errado
WrongRules = essas não são as regras do próximo passo
NotARuleName = um destes nomes não é de uma regra
IncompleteChain = a cadeia de regras está incompleta
NothingChanged = nada mudou desde a linha anterior
StepOfValue = um valor não dá nenhum passo
StepWithoutInput = este passo lê, e a entrada está vazia; dê a entrada na primeira configuração
StepAfterEnd = nenhuma regra se aplica aqui, então a execução já terminou
WrongTerm = nenhuma regra dá este termo
OtherStart = a resposta não começa na questão dada
    .note = esperado: `{ $due }`
MissingTraces = { $count ->
        [1] falta escrever uma sequência
       *[other] falta escrever { $count } sequências
    }
    .label = a última linha
StopsEarly = a sequência para antes do fim
    .label = isto ainda pode dar um passo
NeverReached = a execução nunca chega a esta configuração
    .note = ela termina em `{ $end }`
NotReachedIn = a execução não chega a esta configuração em { $steps } passos
OnlySkips = todo o trabalho foi pulado: nenhum passo está escrito
SkipsSteps = aqui há passos pulados, e todos os passos são pedidos
RulesNotNamed = nenhuma regra é citada aqui, e as regras são pedidas
NotTheSame = isto não é outro modo de escrever a linha anterior, que é `{ $due }`
OtherRuleIsDue = o julgamento vale, mas por { $rule }
NoRuleConcludes = nenhuma regra tem uma conclusão desta forma
RuleGives = destas premissas, { $rule } dá `{ $due }`
MissingPremise = falta uma premissa: { $rule } precisa de `{ $due }`
SparePremise = { $rule } tem menos premissas do que as escritas aqui
PremiseWrittenOnce = falta uma premissa: { $rule } tem aqui duas iguais, e cada uma deve ser escrita
WrongContext = o contexto não é o que { $rule } dá à sua premissa: `{ $due }`
WrongPremiseState = o estado não é o que { $rule } dá à sua premissa: `{ $due }`
ConditionIsFalse = a condição `{ $condition }` é falsa
Unanswered = nenhuma resposta foi encontrada
AnswersNoProblem = isto não começa em nenhuma questão da lista, e nenhum título cita uma
UnreadableContext = não foi possível ler isto como uma memória ou um contexto
    .help = escreva uma memória como `{"{"}k ↦ 2{"}"}`, e um contexto como `x : int, y : bool`
UnreadableJudgment = isto não é um julgamento da linguagem
UnderNoBar = isto não é premissa de nada na derivação
ResultLeftOpen = falta o resultado deste julgamento
TooManyNodes = a derivação tem mais de { $most } nós
MissingQuantifier = falta um `∀`: { $rule } põe um esquema no contexto, `{ $due }`
ValueIsNoError = aqui a execução termina em um valor, e não em um erro
NameOfNothing = nada diz o que é `{ $name }`
    .help = defina cada memória nomeada, menos a primeira, como em `onde σ1 = {"{"}k ↦ 2{"}"}`
SidesDiffer = os dois lados deste `=` não são iguais
SparePart = a configuração não tem lugar para esta parte
NothingAfterArrow = nenhuma configuração vem depois desta seta
EndInTheMiddle = isto diz que a execução termina, mas há mais passos depois
RuleOfNoStep = não está claro de que passo é esta regra
UnreadableCondition = não foi possível conferir esta condição
    .help = escreva-a com os valores no lugar das letras da regra, como em `3 = 1 + 2`
RestsOnUnread = não foi possível ler uma premissa deste julgamento, e o julgamento não vale
BrokenReference = isto não se refere a nenhuma outra linha ou árvore, ou anda em círculo
UnclearTree = a disposição não deixa claro qual julgamento é premissa de qual
TakenForStep = nenhuma seta leva a esta linha, e ela foi tomada por um passo
TakenForAnswer = nenhuma seta leva a esta linha, e ela foi tomada por outra resposta
TakenForVariable = `{ $word }` foi tomado por uma variável, mas a linha anterior não tem nenhuma com esse nome
TakenForRule = `{ $word }` foi tomado pelo nome de uma regra, mas a linguagem não tem nenhuma com esse nome
ChainWasNotAsked = só algumas regras deste passo foram citadas, o que desconta pontos embora os nomes não tenham sido pedidos
UnusedSentence = isto foi deixado de lado como texto, e pode conter parte da resposta
SentenceMayDeny = isto foi encontrado em uma frase, que talvez não o esteja afirmando
OtherEnding = esta frase não concorda com o fim do desenvolvimento acima
UnusedDefinition = nada usa esta definição, e nenhum estado da resposta concorda com ela
UnusedWork = isto pode ser parte de uma resposta, e não coube em nenhuma das que foram lidas
UnreadPicture = isto é uma imagem, e só texto pode ser lido
    .help = olhe a imagem, ou peça a resposta digitada
TooManyLines = o arquivo é longo demais, e não foi lido daqui em diante
AnsweredTwice = isto responde à mesma questão com outra nota; a última resposta foi corrigida
ForTeacher = só o professor pode corrigir esta questão
CheckOfFile = em `{ $file }`, { $verdict }
DiffersWithNoType = as regras só diferem da referência em programas sem tipo, o que a disciplina pode aceitar
RuleFilesUntried = só os primeiros { $most } arquivos de regras foram testados
RulesWereStopped = o teste de `{ $file }` gastou tempo ou memória demais, e foi interrompido
RulesDoNotLoad = `{ $file }` não carrega: { $mistake }
NoRuleFile = nenhum arquivo de regras foi entregue, mas a resposta pode estar escrita em outro lugar
BadSetting = não foi possível ler esta opção
    .help = { $setting ->
        [language] escreva uma linguagem embutida ou um arquivo de regras, como em `linguagem: imp`
        [reference] escreva um arquivo de regras, como em `referência: repeat.rules`
        [rules] escreva `nomes das regras: obrigatórios` ou `nomes das regras: opcionais`
       *[steps] escreva `passos: todos`, `passos: livres` ou `passos: primeiros 3`
    }
ReferenceOfNothing = não há nenhuma questão acima desta referência
    .help = escreva-a na linha seguinte à da sua questão
DamagedFile = `{ $file }` está danificado, e não foi possível abri-lo
    .help = peça o arquivo de novo
LockedFile = `{ $file }` está protegido por senha
    .help = peça o arquivo sem senha
PhotoFile = `{ $file }` é uma imagem, e só texto pode ser lido
    .help = olhe a imagem, ou peça as respostas digitadas
ScannedFile = `{ $file }` não tem texto, então foi digitalizado ou escrito à mão
    .help = olhe o arquivo, ou peça as respostas digitadas
FileOfOtherFormat = `{ $file }` é de um tipo que não pode ser lido
    .help = salve-o como texto, Markdown, HTML, LaTeX, docx, odt ou PDF
HandInTooLarge = `{ $file }` fica grande demais depois de descompactado
    .help = peça um arquivo só com as respostas
TooManyFiles = `{ $file }` tem mais de { $most } arquivos, e os demais não foram lidos
NestedTooDeep = `{ $file }` tem níveis demais, um dentro do outro
    .help = peça um arquivo só com as respostas
ReaderStopped = não foi possível ler `{ $file }`: o leitor falhou, ou gastou tempo ou memória demais
    .help = abra o arquivo, e salve-o em outro formato
ProblemAsRead = Questão { $number }, vale { $points }: { $kind ->
        [trace] uma sequência de passos em { $language }
        [derivation] uma derivação em { $language }
        [reference] um arquivo de regras, a ser testado contra este
       *[teacher] para o professor corrigir, pois não traz um programa de { $language } para desenvolver
    }
RulesRequired = nomes das regras obrigatórios
RulesOptional = nomes das regras opcionais
StepsAsRead = { $steps ->
        [each] todos os passos
        [first] só até o passo { $count }
       *[any] passos podem ser pulados
    }
LineSetAside = deixado de lado como texto, na linha { $line }: { $text }
LineUnread = não foi possível ler, na linha { $line }: { $text }
SettingsOfSheet = 
    linguagem: { $language }
    nomes das regras: obrigatórios
    passos: todos
SheetInEnglish = nota: a lista sai em inglês, porque vai para um arquivo ou um pipe; `--locale pt-BR` a escreve em português
TheAnswer = resposta
Written = escrito
WhileChecking = ao conferir isto
From = a partir de: `{ $configuration }`
Due = esperado: `{ $configuration }` por { $rules }

## A tabela de resultados

FileColumn = arquivo
StepsColumn = passos certos
VerdictColumn = resultado
ScoreColumn = nota
StudentColumn = aluno
TotalColumn = de { $points }
UnreadableLineAt = não foi possível ler a linha { $line }
UnreadableFile = não foi possível ler
ProblemScore = Questão { $number }: { $score } de { $points }
StudentScore = { $name }: { $score } de { $points }
AskForFeedback = `--feedback PASTA` grava um relatório para cada um.
ToLookAt = Para conferir, por aluno e questão:
NeedsReview = Esta nota precisa ser conferida pelo professor, e pode subir.
ReviewCount = { $count } { $count ->
        [1] resposta precisa
       *[other] respostas precisam
    } de revisão.
CommonestMistakes = Erros mais comuns, pelo número de respostas que os têm:
Correct = correto
CorrectWithoutSteps = correto, mas sem nenhum passo: é o programa certo?
WrongAtLine = erro na linha { $line }: { $mistake }
WrongFile = erro: { $mistake }
CorrectOf = { $count } de { $total } { $count ->
        [1] correto
       *[other] corretos
    }

## Quiz e listas

QuizHelp = Dê as regras do próximo passo, ou a próxima configuração. `?` dá uma dica, `:skip` mostra o passo, e `:sair` encerra.
Right = Certo.
NotQuite = Não é bem isso: { $mistake }. A resposta é:
TryAgain = Não é bem isso: { $mistake }. Tente de novo.
TreeQuizHelp = Para cada julgamento, dê a regra, o resultado, ou ambos. `?` dá uma dica, `:skip` mostra a resposta, e `:sair` encerra.
NotThatRule = essa regra não conclui este julgamento
OtherResultIsDue = as regras dão outro resultado
HintForm = A conclusão da regra trata de `{ $form }`.
HintRedex = A parte a reduzir é `{ $term }`.
HintChain = A cadeia tem { $count } regras, e começa com { $rule }.
HintAxiom = A regra que faz o trabalho é { $rule }; `:rules { $rule }` a mostra.
Score = Acertos: { $right } de { $steps } { $steps ->
        [1] passo
       *[other] passos
    }{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } com dica ou na segunda tentativa
    }.
TreeScore = Acertos: { $right } de { $count } { $count ->
        [1] julgamento
       *[other] julgamentos
    }{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } com dica ou na segunda tentativa
    }.
NameLine = Nome:
Problems = Questões
Answers = Respostas
Problem = Questão { $number }
