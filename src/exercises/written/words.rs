//! The everyday words, in English and Portuguese, by which prose is told from work.
//!
//! A word that is missing here costs little: its line is reported as unread, and is never marked in silence.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// The words that bring in the name of a rule.
const BY: &str = "by por pela pelas via usando using aplicando applying rule rules regra regras \
    axiom axioma";
/// The words that may stand between the names of rules.
const CONNECTIVES: &str =
    "and e with com then the a as de da from depois under inside dentro over sobre";
const TITLES: &str = "questão questao question problem problema exercício exercicio exercise resposta \
    answer solução solucao solution item tarefa task ex exer q p prob";
const STEPS: &str = "passo step etapa linha line";
/// What a field is called when it holds the program.
const PROGRAM: &str = "programa program expressão expressao expression termo term início inicio start \
    inicial initial configuração configuracao configuration config conclusão conclusao conclusion \
    premissa premise";
/// A definition that opens with one of these belongs to the work above it.
const WHERE: &str = "where onde sendo com with";
const LET: &str = "let seja sejam considere tome definindo defina define write abreviando abbreviating chamando writing";
const RESULT: &str = "resultado result resposta answer valor value tipo type avalia evaluates reduz \
    reduces retorna returns yields";
const VALUE: &str = "valor value";
const STUCK: &str = "stuck erro error preso presa travado travada trava travou bloqueado bloqueada \
    emperra emperrou";
const NEGATIONS: &str =
    "não nao not no nem never nunca isn't doesn't cannot can't sem without nenhum";
const OTHERS: &str = "o os um uma que pois porque como logo portanto então entao assim temos tem fica \
    ficamos obtemos obtendo está esta este isso aqui agora primeiro para em na nas nos do dos das ao \
    se ou mais mas ja ser foi sao fim final forma normal nenhuma aplica aplicamos memoria estado \
    verdadeiro falso ver veja acima abaixo nome aluno aluna cartao matricula turma lista passos \
    an is are was it its this that we so since because as therefore thus hence now first next \
    finally here there of to in on for or but has have get gives applies apply form done end qed \
    cqd ok see above below name student steps store state memory after which where onde \
    already both must needs holds";

fn is_among(words: &str, word: &str) -> bool {
    if !word.starts_with(char::is_alphabetic) {
        return false;
    }
    let word = word.to_lowercase();
    words.split(' ').any(|known| known == word)
}

pub fn is_by(word: &str) -> bool {
    is_among(BY, word)
}

pub fn is_connective(word: &str) -> bool {
    is_among(CONNECTIVES, word)
}

pub fn is_title(word: &str) -> bool {
    is_among(TITLES, word) && (word.len() > 2 || word.starts_with(char::is_uppercase))
}

pub fn is_step(word: &str) -> bool {
    is_among(STEPS, word)
}

pub fn names_program(word: &str) -> bool {
    is_among(PROGRAM, word)
}

pub fn is_where(word: &str) -> bool {
    is_among(WHERE, word)
}

pub fn is_let(word: &str) -> bool {
    is_among(LET, word)
}

pub fn tells_result(word: &str) -> bool {
    // `R:` is short for "resposta", and a small `r` is a variable.
    is_among(RESULT, word) || word == "R"
}

pub fn says_value(word: &str) -> bool {
    is_among(VALUE, word)
}

pub fn says_stuck(word: &str) -> bool {
    is_among(STUCK, word)
}

pub fn is_negation(word: &str) -> bool {
    is_among(NEGATIONS, word)
}

/// Whether it is a word of one of the lists, or has an accent.
pub fn is_everyday(word: &str) -> bool {
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lists = [
            BY,
            CONNECTIVES,
            STEPS,
            PROGRAM,
            RESULT,
            STUCK,
            NEGATIONS,
            OTHERS,
        ];
        lists.iter().flat_map(|list| list.split(' ')).collect()
    });
    word.contains(|c| matches!(c, 'À'..='ÿ') && c.is_alphabetic())
        || WORDS.contains(word.to_lowercase().as_str())
}

/// `OP1` and `T-If` look like the names of rules, and `Soma` does not.
pub fn looks_like_rule(word: &str) -> bool {
    let has_more = word
        .chars()
        .skip(1)
        .any(|c| c.is_ascii_uppercase() || c.is_ascii_digit());
    word.starts_with(|c: char| c.is_ascii_uppercase()) && has_more && !is_everyday(word)
}

/// Whether it is like `D1` or `Π'`, as people name a part of a derivation.
pub fn names_subtree(word: &str) -> bool {
    let mut letters = word.chars();
    letters
        .next()
        .is_some_and(|first| "DABCPΠπ∇𝒟".contains(first))
        && letters.all(|c| c.is_ascii_digit() || "_'".contains(c))
}

/// The names in a text that is only a chain of rules. `SEQ ×3`, as a screen shows it, is that rule three times.
pub fn rule_names(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || ",;()[]{}".contains(c)) {
        let word = word.trim_matches(['.', ':']);
        let is_filler =
            word.starts_with(char::is_lowercase) && (is_by(word) || is_connective(word));
        match (repetitions(word), names.last()) {
            _ if is_filler || ["", "+", "/", ">", "--", "#"].contains(&word) => {}
            (Some(times), Some(last)) => names.extend(vec![last.clone(); times - 1]),
            _ => names.push(word.to_owned()),
        }
    }
    names
}

/// The 3 of `×3` or `3x`.
pub fn repetitions(word: &str) -> Option<usize> {
    let digits = word
        .strip_prefix(['×', 'x', '*'])
        .or_else(|| word.strip_suffix(['×', 'x']))?;
    let times = digits.parse::<u16>().ok().filter(|&times| times > 0)?;
    Some(usize::from(times))
}
