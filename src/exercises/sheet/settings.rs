//! What a sheet says of how it is to be marked.
//!
//! A line such as `rule names: required` is a setting. A sentence such as "Do not name the rules." only gives a
//! default, which a setting wins over. This is the one place where sentences are searched for words.

use crate::base::{Diagnostic, Grading, Refusal};
use crate::exercises::verdict::{Demands, StepsAsked};
use crate::language::{BUILTIN, JudgmentRole};

const NEGATIONS: [&str; 8] = [
    "not", "no", "don't", "without", "needn't", "não", "nao", "sem",
];
const NUMBERS: [&str; 10] = [
    "one um",
    "two dois",
    "three três tres",
    "four quatro",
    "five cinco",
    "six seis",
    "seven sete",
    "eight oito",
    "nine nove",
    "ten dez",
];

#[derive(Clone, Default, PartialEq, Eq)]
pub enum LanguageChoice {
    #[default]
    Unsaid,
    /// A word such as "control" stands in a sentence, where it may have its everyday sense.
    Hinted(&'static str),
    InSentence(&'static str),
    Set(String),
}

impl LanguageChoice {
    pub fn name(&self) -> Option<&str> {
        match self {
            LanguageChoice::InSentence(name) => Some(name),
            LanguageChoice::Set(name) => Some(name),
            _ => None,
        }
    }

    pub fn name_or_hint(&self) -> Option<&str> {
        match self {
            LanguageChoice::Hinted(name) => Some(name),
            other => other.name(),
        }
    }
}

pub enum SettingLine {
    Language(String),
    RuleNames { are_required: bool },
    Steps(StepsAsked),
    Reference(String),
}

impl SettingLine {
    /// `None` if the line is no setting.
    pub fn of(line: &str) -> Option<Result<SettingLine, Diagnostic>> {
        let (key, value) = line
            .split_once(':')
            .filter(|(_, value)| !value.starts_with('='))?;
        let value = value.trim().trim_matches('`');
        let lower = value.trim_end_matches('.').to_lowercase();
        let (setting, choices) = match key.trim().to_lowercase().as_str() {
            "language" | "linguagem" => {
                let builtin = BUILTIN.iter().find(|builtin| builtin.name == lower);
                let name = builtin.map_or(value, |builtin| builtin.name);
                (
                    Some(SettingLine::Language(name.to_owned())).filter(|_| !name.is_empty()),
                    "language",
                )
            }
            "reference" | "referência" | "referencia" => (
                Some(SettingLine::Reference(value.to_owned())).filter(|_| !value.is_empty()),
                "reference",
            ),
            "rule names" | "nomes das regras" => {
                let are_required = match lower.as_str() {
                    "required" | "obrigatórios" | "obrigatorios" => Some(true),
                    "optional" | "opcionais" => Some(false),
                    _ => None,
                };
                (
                    are_required.map(|are_required| SettingLine::RuleNames { are_required }),
                    "rules",
                )
            }
            "steps" | "passos" => {
                let steps = match lower.split_whitespace().collect::<Vec<_>>()[..] {
                    ["each" | "todos"] => Some(StepsAsked::Each),
                    ["any" | "livres"] => Some(StepsAsked::Any),
                    ["first" | "primeiros", count] => count_in(count).map(StepsAsked::First),
                    _ => None,
                };
                (steps.map(SettingLine::Steps), "steps")
            }
            _ => return None,
        };
        let refusal = || {
            Diagnostic::new(Grading::BadSetting {
                setting: choices.to_owned(),
            })
            .refused_as(Refusal::Usage)
        };
        Some(setting.ok_or_else(refusal))
    }
}

#[derive(Clone, Default)]
pub struct SheetSettings {
    pub language: LanguageChoice,
    pub demands: Demands,
    /// Whether a setting has spoken of them, after which no sentence does.
    are_rules_set: bool,
    are_steps_set: bool,
}

fn words_of(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric() && !"'-".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn count_in(word: &str) -> Option<u64> {
    let spelled = NUMBERS
        .iter()
        .position(|names| names.split(' ').any(|name| name == word));
    spelled
        .map(|at| at as u64 + 1)
        .or_else(|| word.parse().ok())
        .filter(|&count| count > 0)
}

impl SheetSettings {
    pub fn set(&mut self, setting: &SettingLine) {
        match setting {
            SettingLine::Language(name) => self.language = LanguageChoice::Set(name.clone()),
            SettingLine::RuleNames { are_required } => {
                (self.demands.rules, self.are_rules_set) = (*are_required, true)
            }
            SettingLine::Steps(steps) => (self.demands.steps, self.are_steps_set) = (*steps, true),
            SettingLine::Reference(_) => {}
        }
    }

    pub fn take_defaults_from(&mut self, sentences: &str) {
        // A negation reaches to the end of its clause.
        let text = [" and ", " but ", " e ", " mas "]
            .iter()
            .fold(sentences.to_owned(), |text, word| text.replace(word, ","));
        for clause in text.split([',', ';', '.', ':', '(', ')']) {
            let words = words_of(clause);
            if let Some(are_required) = rules_asked(&words).filter(|_| !self.are_rules_set) {
                self.demands.rules = are_required;
            }
            match steps_asked(&words).filter(|_| !self.are_steps_set) {
                // "The first two steps, with the rules of each step" asks for two.
                Some(StepsAsked::Each)
                    if matches!(self.demands.steps, StepsAsked::First(_))
                        && asks_for_first_steps(sentences) => {}
                Some(steps) => self.demands.steps = steps,
                None => {}
            }
            self.language = match (&self.language, language_named(&words)) {
                (LanguageChoice::Set(_), _)
                | (_, LanguageChoice::Unsaid)
                | (LanguageChoice::InSentence(_), LanguageChoice::Hinted(_)) => continue,
                (_, named) => named,
            };
        }
    }
}

fn asks_for_first_steps(sentences: &str) -> bool {
    matches!(
        steps_asked(&words_of(sentences)),
        Some(StepsAsked::First(_))
    )
}

fn position(words: &[String], stems: &[&str]) -> Option<usize> {
    words
        .iter()
        .position(|word| stems.iter().any(|stem| word.starts_with(stem)))
}

fn is_negated_before(words: &[String], at: usize) -> bool {
    words[..at]
        .iter()
        .any(|word| NEGATIONS.contains(&word.as_str()))
}

/// "Until no rule applies" and "according to the rules" say nothing of naming them.
fn only_mentions_rules(words: &[String], rules: usize) -> bool {
    let naming = [
        "nam", "nom", "indi", "cit", "label", "say", "state", "dig", "diz", "anot", "justif",
        "which", "qua",
    ];
    let following = [
        "until",
        "até",
        "nenhuma",
        "according",
        "following",
        "under",
        "segundo",
        "seguindo",
        "conforme",
        "acordo",
    ];
    let is_about_applying = position(&words[rules..], &["applies", "apply", "aplique"]).is_some();
    let is_followed = words[..rules]
        .iter()
        .any(|word| following.contains(&word.as_str()));
    (is_about_applying || is_followed) && position(words, &naming).is_none()
}

fn rules_asked(words: &[String]) -> Option<bool> {
    let at = position(words, &["rule", "regra"])?;
    if only_mentions_rules(words, at) {
        return None;
    }
    let is_waived = position(words, &["option", "opciona", "omit", "dispens"])
        .is_some_and(|waiver| !is_negated_before(words, waiver));
    let is_reminder = position(words, &["forget", "esque", "omit"]).is_some();
    let is_denied_after = words[at..].windows(2).any(|pair| {
        NEGATIONS[..7].contains(&pair[0].as_str())
            && pair[0] != "without"
            && position(
                &pair[1..],
                &[
                    "be", "need", "requir", "necess", "precis", "são", "sao", "é",
                ],
            )
            .is_some()
    });
    Some(!(is_waived || is_denied_after || (is_negated_before(words, at) && !is_reminder)))
}

fn steps_asked(words: &[String]) -> Option<StepsAsked> {
    if let Some(at) = position(words, &["first", "primeir"])
        && let Some(steps) = position(&words[at..], &["step", "passo"]).filter(|&after| after <= 3)
    {
        let beside = [
            words.get(at + 1),
            at.checked_sub(1).map(|before| &words[before]),
        ];
        let is_one = !words[at + steps].ends_with('s');
        return beside
            .into_iter()
            .flatten()
            .find_map(|word| count_in(word))
            .or(is_one.then_some(1))
            .map(StepsAsked::First);
    }
    if let Some(at) = position(words, &["skipping", "pul"]).or_else(|| {
        words
            .windows(2)
            .position(|pair| pair[0] == "skip" && position(&pair[1..], &["step", "any"]).is_some())
    }) {
        return Some(if is_negated_before(words, at) {
            StepsAsked::Each
        } else {
            StepsAsked::Any
        });
    }
    let at = position(words, &["step", "passo"])?;
    let is_each = words[at.saturating_sub(2)..at]
        .iter()
        .any(|word| ["each", "every", "all", "cada", "todos"].contains(&word.as_str()));
    let is_about_rules = position(&words[..at], &["rule", "regra"]).is_some();
    match (is_each, is_negated_before(words, at)) {
        (true, false) => Some(StepsAsked::Each),
        (true, true) if !is_about_rules => Some(StepsAsked::Any),
        _ => None,
    }
}

fn language_named(words: &[String]) -> LanguageChoice {
    let named = words.iter().enumerate().rev().find_map(|(at, word)| {
        Some((
            at,
            BUILTIN.iter().find(|builtin| builtin.name == word)?.name,
        ))
    });
    let Some((at, name)) = named else {
        return LanguageChoice::Unsaid;
    };
    let is_everyday = name.chars().all(char::is_alphabetic) && !["imp", "ssm"].contains(&name);
    let nearby = &words[at.saturating_sub(2)..words.len().min(at + 2)];
    let ends_clause_after_in = at + 1 == words.len()
        && at > 0
        && ["in", "em", "using", "usando"].contains(&words[at - 1].as_str());
    if !is_everyday
        || ends_clause_after_in
        || position(nearby, &["language", "linguagem", "calculus", "cálculo"]).is_some()
    {
        LanguageChoice::InSentence(name)
    } else {
        LanguageChoice::Hinted(name)
    }
}

/// The judgment that the words around a program ask for, if they ask for no trace.
pub fn derivation_asked(text: &str) -> Option<JudgmentRole> {
    let (text, words) = (text.to_lowercase(), words_of(text));
    if ["big-step", "big step", "bigstep", "passo grande", "natural"]
        .iter()
        .any(|phrase| text.contains(phrase))
    {
        return Some(JudgmentRole::BigStep);
    }
    let is_trace = position(
        &words,
        &[
            "trace",
            "step",
            "passo",
            "evaluat",
            "avali",
            "reduc",
            "reduz",
            "small-step",
        ],
    )
    .is_some();
    position(&words, &["typ", "tipo", "tipa"])
        .filter(|_| !is_trace)
        .map(|_| JudgmentRole::Typing)
}

/// Whether the words ask for an argument about a program, and for no trace or derivation of it.
pub fn asks_for_essay(text: &str) -> bool {
    let words = words_of(text);
    let asks_for_work = position(
        &words,
        &[
            "trace",
            "step",
            "passo",
            "deriv",
            "evaluate",
            "avalie",
            "reduce",
            "reduza",
            "sequência",
            "tree",
            "árvore",
        ],
    )
    .is_some();
    let asks_why = position(
        &words,
        &[
            "explain", "expli", "prove", "why", "discu", "argu", "define", "defina", "propo",
        ],
    )
    .is_some()
        || text.to_lowercase().contains("por que");
    asks_why && !asks_for_work
}
