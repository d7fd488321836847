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
OtherStart = a sequência não começa no programa dado
    .note = esperado: `{ $due }`
    .help = `--store` e `--input` dão ao programa o seu estado inicial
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
Written = escrito
WhileChecking = ao conferir isto
From = a partir de: `{ $configuration }`
Due = esperado: `{ $configuration }` por { $rules }

## A tabela de resultados

FileColumn = arquivo
StepsColumn = passos certos
VerdictColumn = resultado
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
NotQuite = Não é bem isso: { $mistake }. O passo é:
HintRedex = A parte a reduzir é `{ $term }`.
HintChain = A cadeia tem { $count } regras, e começa com { $rule }.
HintAxiom = A regra que faz o trabalho é { $rule }; `:rules { $rule }` a mostra.
Score = Acertos: { $right } de { $steps } { $steps ->
        [1] passo
       *[other] passos
    }{ $hinted ->
        [0] { "" }
       *[other] , { $hinted } com dica
    }.
SheetTask = Escreva a sequência de passos de cada programa de { $language }, com as regras de cada passo.
Problems = Questões
Answers = Respostas
Problem = Questão { $number }
