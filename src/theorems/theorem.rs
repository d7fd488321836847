//! The built-in theorems: their names, and which languages they apply to.

use crate::base::messages::fixed;
use crate::base::{Explanation, Note};
use crate::language::clause::Reach;
use crate::language::{JudgmentRole, Language, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theorem {
    Determinism,
    Progress,
    Preservation,
    Safety,
    ValuesAreNormal,
    UniqueTypes,
    Termination,
    BigStepAgreement,
    CompilerCorrectness,
    NormalFormsAreValues,
    UniqueRepresentation,
    TypingIsComplete,
}

const THEOREMS: [(Theorem, &str); 12] = [
    (Theorem::Determinism, "determinism"),
    (Theorem::Progress, "progress"),
    (Theorem::Preservation, "preservation"),
    (Theorem::Safety, "safety"),
    (Theorem::ValuesAreNormal, "values-are-normal"),
    (Theorem::UniqueTypes, "unique-types"),
    (Theorem::Termination, "termination"),
    (Theorem::BigStepAgreement, "big-step-agreement"),
    (Theorem::CompilerCorrectness, "compiler-correctness"),
    (Theorem::NormalFormsAreValues, "normal-forms-are-values"),
    (Theorem::UniqueRepresentation, "unique-representation"),
    (Theorem::TypingIsComplete, "typing-is-complete"),
];

impl Theorem {
    pub fn names() -> impl Iterator<Item = &'static str> {
        Theorem::all().map(Theorem::name)
    }

    pub fn all() -> impl Iterator<Item = Theorem> {
        THEOREMS.iter().map(|(theorem, _)| *theorem)
    }

    /// What it says, in a few words.
    pub fn claim(self) -> String {
        fixed(&format!("theorem-{}", self.name()), "claim")
    }

    /// What its hypothesis says of a case.
    pub(super) fn hypothesis(self) -> String {
        fixed(&format!("theorem-{}", self.name()), "hypothesis")
    }

    pub fn name(self) -> &'static str {
        THEOREMS[self as usize].1
    }

    pub fn named(name: &str) -> Option<Theorem> {
        Theorem::all().find(|theorem| theorem.name().eq_ignore_ascii_case(name))
    }

    /// Those that are expected to hold of the language.
    pub fn expected(language: &Language) -> Vec<Theorem> {
        let words = language.semantics.theorems.iter();
        let declared: Vec<Theorem> = words
            .filter_map(|word| Theorem::named(&word.text))
            .collect();
        let only_if_declared = [
            Theorem::Termination,
            Theorem::NormalFormsAreValues,
            Theorem::UniqueRepresentation,
            Theorem::TypingIsComplete,
        ];
        let is_waived = |theorem| match theorem {
            Theorem::BigStepAgreement => language.has_outdated_big_steps(),
            Theorem::ValuesAreNormal => {
                language.semantics.has_bare_states && theorem.as_claims(language).is_empty()
            }
            _ => false,
        };
        let expected = |theorem: &Theorem| {
            declared.contains(theorem)
                || !(only_if_declared.contains(theorem) || is_waived(*theorem))
        };
        Theorem::all()
            .filter(expected)
            .filter(|theorem| theorem.missing(language).is_none())
            .collect()
    }

    pub(super) fn needs_types(self) -> bool {
        matches!(
            self,
            Theorem::Progress | Theorem::Preservation | Theorem::Safety | Theorem::UniqueTypes
        )
    }

    /// The part of a language that the theorem speaks of, if this one lacks it.
    pub fn missing(self, language: &Language) -> Option<Note> {
        let semantics = &language.semantics;
        let is_about_steps = !matches!(self, Theorem::UniqueTypes | Theorem::UniqueRepresentation);
        match self {
            _ if language.has_only_big_steps() && is_about_steps => Some(Note::StepRules),
            _ if self.needs_types() || self == Theorem::TypingIsComplete => {
                semantics.typing.is_none().then_some(Note::TypingRules)
            }
            Theorem::BigStepAgreement => {
                semantics.big_steps.is_empty().then_some(Note::BigStepRules)
            }
            Theorem::CompilerCorrectness if semantics.compiler.is_none() => Some(Note::Compiler),
            Theorem::CompilerCorrectness | Theorem::UniqueRepresentation => semantics
                .representation
                .is_none()
                .then_some(Note::Representation),
            _ => None,
        }
    }

    /// What the language excuses from the theorem, if anything.
    pub(super) fn exemptions(self, language: &Language) -> Option<Explanation> {
        let semantics = &language.semantics;
        match self {
            Theorem::Progress | Theorem::Safety => {
                let waiting = semantics
                    .input
                    .map(|_| Explanation::WaitingForInput.to_string());
                let mut excuses: Vec<String> = waiting
                    .into_iter()
                    .chain(
                        semantics
                            .excused
                            .iter()
                            .map(|(_, reason)| reason.get().to_string()),
                    )
                    .collect();
                excuses.dedup();
                (!excuses.is_empty()).then_some(Explanation::Excused { excuses })
            }
            Theorem::BigStepAgreement => {
                let forms: Vec<String> = language
                    .forms_without_big_step()
                    .into_iter()
                    .map(|kind| language.grammar.form(kind).span.text())
                    .collect();
                (!forms.is_empty()).then_some(Explanation::TestedWithout {
                    count: forms.len(),
                    forms,
                })
            }
            _ => None,
        }
    }

    /// The rules that it speaks of and that no case has used. `used` is by rule.
    pub(super) fn unused_rules(self, language: &Language, used: &[bool]) -> Vec<RuleId> {
        let has_clause = |rule| {
            let mut clauses = language.clauses.iter();
            clauses.any(|clause| clause.rule == rule && clause.reach != Reach::Frame)
        };
        let is_unused = |&rule: &RuleId| {
            self.involves(language.role_of(rule)) && !used[usize::from(rule.0)] && has_clause(rule)
        };
        language.rule_ids().filter(is_unused).collect()
    }

    pub fn involves(self, role: JudgmentRole) -> bool {
        match role {
            JudgmentRole::Step => self != Theorem::UniqueRepresentation,
            JudgmentRole::Typing => self.needs_types(),
            JudgmentRole::BigStep => self == Theorem::BigStepAgreement,
            JudgmentRole::Function | JudgmentRole::Relation => false,
        }
    }
}
