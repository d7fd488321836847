//! What `optional big steps` allows an extension to leave undone.

use super::{JudgmentId, JudgmentRole, Language, Rule};
use crate::base::Span;
use crate::term::Kind;

impl Language {
    /// Whether the text is in a file that extends one whose big steps are optional, and still stand.
    fn is_past_big_steps(&self, span: Span) -> bool {
        let optional = self
            .semantics
            .optional_big_steps
            .filter(|_| self.semantics.replaced_big_steps.is_none());
        optional.is_some_and(|entry| self.grammar.generation(span) > self.grammar.generation(entry))
    }

    /// The forms that such an extension has added with no big-step rule.
    pub fn forms_without_big_step(&self) -> Vec<Kind> {
        let has_rule = |kind| {
            self.semantics
                .big_steps
                .iter()
                .any(|&judgment| !self.candidates(judgment, kind).is_empty())
        };
        let is_program = |kind| self.signature().may_be(kind, self.semantics.term_sort());
        let added = self
            .grammar
            .object_forms()
            .filter(|&kind| self.is_past_big_steps(self.grammar.form(kind).span));
        added
            .filter(|&kind| is_program(kind) && !has_rule(kind))
            .collect()
    }

    /// Whether such an extension has changed how the base's forms step, and has written no big-step rule.
    pub fn has_outdated_big_steps(&self) -> bool {
        let is_new = |rule: &&Rule| self.is_past_big_steps(rule.conclusion.subject().span());
        let new_rules = || self.rules.iter().filter(is_new);
        let is_about_old_forms = |rule: &Rule| {
            let is_added = |kind: Kind| self.is_past_big_steps(self.grammar.form(kind).span);
            rule.conclusion.judgment == JudgmentId::STEP
                && !rule
                    .conclusion
                    .subject()
                    .subterms()
                    .any(|part| is_added(part.kind()))
        };
        let replaces = self.replacements.iter().map(|replacement| replacement.name);
        let is_changed = new_rules().any(is_about_old_forms)
            || replaces
                .chain(self.changes.iter().copied())
                .any(|span| self.is_past_big_steps(span));
        is_changed
            && new_rules()
                .all(|rule| self.judgment(rule.conclusion.judgment).role != JudgmentRole::BigStep)
    }
}
