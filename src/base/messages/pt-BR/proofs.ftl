### As palavras de uma prova. Um `fact` é uma frase que já traz as suas crases.

## Enunciados

TheoremName = { $name ->
        [determinism] determinismo
        [progress] progresso
       *[preservation] preservação
    }
TheoremHeading = Teorema ({ $name })
LemmaHeading = Lema ({ $name })
NoStepLemma = { $sort } não dá passo
OneResultLemma = `{ $judgment }` tem um só resultado
CanonicalLemma = formas canônicas de `{ $ty }`
ReflexivityLemma = um contexto inclui a si mesmo
WeakeningLemma = enfraquecimento
GeneralSubstitutionLemma = substituição sob variáveis ligadas
SubstitutionLemma = substituição
CellWeakeningLemma = enfraquecimento para células
NewLocationLemma = um endereço novo
StoreUpdateLemma = atualização da memória
StoreExtensionLemma = extensão da memória
IfThen = Se { AND($premises) }, então { OR($alternatives) }.
Always = Em todo caso, { OR($alternatives) }.
NeverTogether = É falso, em todo caso, que { AND($premises) }.
AllOf = { AND($facts) }
ForSome = { AND($facts) } para alguma escolha de { AND(CODE($witnesses)) }
IsOfSort = `{ $term }` é { $sort }
TheSortOfValues = um valor
IsFresh = `{ $location }` é o primeiro endereço que falta em `{ $store }`
IsExcused = `{ $term }` é um erro previsto
HasNoNames = `{ $context }` não dá tipo a nenhum nome
MayHold = uma célula de tipo `{ $ty }` pode guardar `{ $content }` sob `{ $context }`
AllHaveType = cada elemento de `{ $list }` tem tipo `{ $ty }` sob `{ $context }`
TakesStep = `{ $term }` dá um passo
MeansStoreTyped = `{ $context } ⊢ { $store }` diz que o contexto tipa a memória: ele dá um tipo a cada célula e a nada mais, e cada célula guarda o que o seu tipo permite.
MeansIncluded = `{ $context } ⊆ { $larger }` diz que `{ $larger }` dá todos os tipos que `{ $context }` dá.
MeansExcused = Um termo é um erro previsto se a parte dele que deveria dar o passo está parada por um motivo permitido: { OR($excuses) }.

## Passos

ProofLead = Prova.
OnTheDerivation = Prova. Por indução na derivação de { $fact }, com um caso para a regra que a termina.
OnTheStructure = Prova. Por indução na estrutura de `{ $term }`.
OnTheForms = Prova. Percorremos as formas que `{ $term }` pode ter.
CaseOf = Caso { $name }.
HereIs = Aqui { $fact }.
HereFrom = Aqui { $fact }, pois { AND($facts) }.
IsUnread = O provador não lê esta regra, que usa { $reason }, e só sabe do que ela trata.
LikeCase = A prova é como a do caso { $rule }.
LikeCaseWith = A prova é como a do caso { $rule }, com { AND($changes) }.
RuleForRule = { $new } no lugar de { $old }
Likewise = A prova é a mesma para { AND(CODE($terms)) }.
Subcase = Se { AND($facts) }:
SubcaseOfRule = Se é { $rule }:
RuleIsUsed = { $rule } se aplica
Subcases = Há estes subcasos.
Suppose = Suponha que { AND($facts) }.
Lastly = Por fim:
Then = Então { AND($facts) }.
Say = Digamos que { AND($facts) }.
So = Logo { AND($facts) }.
AndWeHave = Já temos que { AND($facts) }.
Since = Como { $fact }, temos que { AND($facts) }.
SinceSubcases = Como { $fact }, há estes subcasos.
NoRuleDerives = Nenhuma regra deriva { $fact }, logo isto não acontece.
OnlyRuleDerives = Só { $rule } deriva { $fact }.
OnlyRuleGives = Só { $rule } deriva { $fact }, logo { AND($facts) }.
SomeRuleDerives = Considere a regra que deriva { $fact }.
Gives = Usando { $source }, { AND($facts) }.
GivesSubcases = Usando { $source }, há estes subcasos.
Contradicts = Mas { AND($facts) }, o que contradiz { $source }.
CannotBe = Mas é impossível ter que { AND($facts) }.
ByDefinition = Mostramos que { $fact } pela definição.
HoldsBy = Usando { AND($reasons) }, { $fact }.
StepsBy = Por { AND($reasons) }, `{ $term }` dá um passo para `{ $result }`.
IsExcusedBy = Então `{ $term }` é um erro previsto ({ $source }).
BothGive = Logo os dois passos dão `{ $result }`.
EndsTheRun = Uma execução pode terminar em `{ $term }`.
AsClaimed = É o que foi afirmado.

## O que se cita

TheHypothesis = a hipótese indutiva para `{ $term }`
TheInduction = a hipótese indutiva
Arithmetic = aritmética
TheLemma = o lema ({ $name })
TheMeaningOfInclusion = o significado de `⊆`
TheMeaningOfUpdate = o significado de `↦`
TheMeaningOfLists = o significado de um índice
TheMeaningOfSubstitution = a definição de substituição
TheTypingOfTheStore = a tipagem da memória
TheLackOfNames = a ausência de nomes no contexto
TheChoiceOfLocation = a escolha do endereço novo
HavingOneValue = a unicidade do resultado

## O que falta

IsOpen = EM ABERTO: { $gap }.
SupposedAnd = { AND($facts) }, e { $lack }
NoRuleFor = nenhuma regra se aplica a `{ $term }`
MayDiffer = nada mostra que os passos de `{ $term }` para `{ $one }` e para `{ $other }` coincidem
NoType = nada dá a `{ $term }` o tipo `{ $ty }`
NoTypeWithStore = nada mostra, ao mesmo tempo, que `{ $term }` tem tipo `{ $ty }` e que a memória `{ $store }` mantém os seus tipos
DoesNotFollow = não se conclui que { AND($facts) }
GaveUp = a busca por uma prova atingiu o seu limite
IsProved = provado, em { $total } { $total ->
        [one] caso
       *[other] casos
    }{ $count ->
        [0] {""}
        [one] {" "}e 1 lema
       *[other] {" "}e { $count } lemas
    }
SaysNothingOf = nenhuma regra de tipos trata de { OR(CODE($forms)) }, então o teorema nada diz de um programa que use isso
StaysOpen = em aberto, em { $count } dos seus { $total } casos; nenhum contraexemplo foi encontrado
IsNotStated = em aberto, pois nenhuma prova foi tentada
RulesAreUnread = o provador não lê { $reason }, em { AND($rules) }
MayBeShadowed = o provador não sabe dizer quando nenhuma equação anterior se aplica no lugar de { AND(CODE($rules)) }
UsesContext = um contexto que é descartado ou guardado
UsesRepetition = `...`
UsesSchemes = esquemas de tipos
UsesFreeNames = uma condição sobre nomes livres
UsesFixedName = um nome, endereço ou mapa específico
UsesBareState = um estado sem termo
UsesBindersInTypes = variáveis ligadas nos tipos
UsesTestOnTypes = um teste sobre um tipo que pode ainda ser desconhecido
UsesAnnotations = um passo que depende de um tipo que o programa pode omitir com `_`
UsesIndexedTypes = um tipo com uma parte que não é tipo
UsesNarrowMap = uma categoria mais restrita de mapas
UsesUnknownCollection = uma consulta cuja coleção ou chave pode ser de várias espécies
UsesManyConditions = tantas partes ou condições
UnusualTyping = o provador precisa de uma tipagem da forma `Γ ⊢ e : T`, ou da forma `⊢ e : T` quando não há memória
HasSubtyping = o provador não cobre subtipagem
UnusualNames = o provador nada sabe da substituição aqui: ele precisa de uma só categoria de nomes, de uma memória de endereços ou nenhuma, e de nomes que só apareçam como termos ou onde são declarados
MayTypeOpenTerms = o provador nada sabe da substituição aqui: ele não vê que { $rule } tipa todas as partes do seu termo, e assim um valor tipado poderia não ser fechado
MaySubstituteOpenTerms = a substituição do arquivo não renomeia nada, e sem tipos nada mostra que só termos fechados são substituídos

## O arquivo Coq

CoqHeader = A linguagem { $language } e as suas provas, escritas pelo smallstep. Verifique-as com coqc.
CoqTerms = Termos, tipos, listas e mapas são todos de um só tipo. Cada forma vem seguida da sua notação no arquivo de regras.
CoqSubstitution = A substituição não renomeia nada. Isso está certo para os valores fechados que um programa tipado substitui.
CoqAlike = Termos que só diferem nos nomes ligados são iguais. As provas valem seja como for que isso se decida.
CoqRules = As regras. Um julgamento tem primeiro as entradas, a começar pelo termo, e depois as saídas. Uma regra sobre qualquer operador ou booleano aparece uma vez para cada um, e uma regra com um "ou", uma vez para cada modo de valer.
CoqSamples = Passos que o próprio smallstep dá. Cada um é derivado aqui a partir das regras acima.
CoqOmits = Omitido, por não ter sido provado: { $name }.
