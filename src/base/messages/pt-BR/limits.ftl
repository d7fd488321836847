### Os limites que impedem qualquer entrada de esgotar o tempo ou a memória.

StepLimit = o limite de { $most } { $most ->
        [1] passo
       *[other] passos
    } foi atingido
ConfigurationLimit = a busca parou no limite de { $most } configurações
GraphSizeLimit = a busca parou na configuração { $most }, no limite de tamanho dos termos
    .help = os termos podem crescer para sempre; `trace` com poucos passos mostra como
SourceLimit = o texto passa do limite de { $most } MiB
DepthLimit = um termo passa do limite de { $most } níveis de profundidade
    .help = em uma execução, uma recursão pode não ter fim. Em um texto, cada elo de uma cadeia conta como um nível; divida uma cadeia longa em cadeias menores
StackLimit = um termo ou uma derivação tem mais níveis que o limite da pilha deste navegador
    .note = a sessão está como antes desta entrada
    .help = agrupe uma cadeia longa em cadeias menores, ou use o programa de terminal, cujo limite é de 100.000 níveis
DigitLimit = um inteiro passa do limite de { $most } algarismos
CellLimit = a memória passaria do limite de { $most } células
SequenceLimit = um buffer ou uma pilha passaria do limite de { $most } elementos
TextLimit = o texto passaria do limite de { $most } MiB
    .help = pergunte sobre um termo menor, ou sobre menos passos
CropLimit = uma página recortada pode ter no máximo { $most } linhas
    .help = pergunte sobre um termo menor, ou sobre menos passos
SearchLimit = a busca por uma derivação atingiu seu limite na regra { $rule }
    .help = uma derivação pode ter 50.000 níveis a mais que o seu termo. O programa pode precisar de mais, ou a regra pode chamar a si mesma para sempre
TryLimit = a busca por uma derivação atingiu o limite de { $most } tentativas, na regra { $rule }
    .help = pergunte sobre um termo menor; se ele já é pequeno, uma regra pode estar chamando a si mesma para sempre
WayLimit = um padrão com `...` ou com contexto atingiu o limite de { $most } modos de casar
    .help = pergunte sobre um termo menor, ou escreva a regra com menos repetições na mesma lista
UnknownLimit = os tipos passariam do limite de { $most } incógnitas
    .help = cada `let` polimórfico pode dobrar o tamanho de um tipo; declare o tipo de algumas definições
Interrupted = interrompido
