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
UnreadableAs = com os nomes substituídos, isto é `{ $text }`: { $reason }
    .label = não foi possível ler isto
    .help = defina cada memória nomeada, menos a primeira, como em `onde σ1 = {"{"}k ↦ 2{"}"}`
UnreadableContext = não foi possível ler o contexto antes de `⊢`; escreva-o como `x : int, y : bool`
UnreadableJudgment = isto não é um julgamento da linguagem
UnderNoBar = isto não está sobre nenhuma barra, então não é premissa de nada
ResultLeftOpen = falta o resultado deste julgamento
TooManyNodes = a derivação tem mais de { $most } nós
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
InLanguage = { $text } A linguagem é { $language }.
Problems = Questões
Answers = Respostas
Problem = Questão { $number }
