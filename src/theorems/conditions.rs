//! Chooses types that meet the side conditions of a typing rule.

use super::choices::{Choices, fits};
use super::random::Generator;
use crate::engine::{Detail, Solver};
use crate::grammar::{Family, MetaForm};
use crate::language::clause::Clause;
use crate::language::{Formula, JudgmentId, Relation};
use crate::term::{Kind, SortId, Term};

/// How often the types of a side condition are guessed before its rule is given up.
const GUESSES: usize = 12;

impl Generator<'_> {
    /// Chooses `T2`, `X` and `T1` so that `{T2/X} T1` is the type: some uses of a part of it become `X`.
    pub(super) fn undo_substitution(
        &mut self,
        [value, name, body]: [&Term; 3],
        ty: &Term,
        choices: &mut Choices,
    ) -> Option<()> {
        let grammar = &self.language.grammar;
        let types = self.language.semantics.typing?.types;
        let parts: Vec<&Term> = ty
            .subterms()
            .filter(|part| grammar.signature.is(part, types))
            .collect();
        let part = if self.rng.u8(..4) == 0 {
            self.term(types, 1)?
        } else {
            self.rng.choice(parts)?.clone()
        };
        let variable = self.term(grammar.sort_of_meta(name)?, 1)?;
        let general = grammar.signature.rewrite(ty, &mut |other| {
            (*other == part && self.rng.u8(..4) > 0).then(|| variable.clone())
        });
        let is_undone = grammar
            .signature
            .substitute(&part, variable.as_name()?, &general)
            == *ty;
        let mut pairs = [(value, &part), (name, &variable), (body, &general)].into_iter();
        (is_undone && pairs.all(|(written, chosen)| fits(grammar, written, chosen, choices)))
            .then_some(())
    }

    pub(super) fn meet_condition(
        &mut self,
        clause: &Clause,
        premise: &Formula,
        choices: &mut Choices,
        context: &Term,
    ) -> Option<()> {
        let language = self.language;
        let grammar = &language.grammar;
        let has = |term: &Term, test: &dyn Fn(&Term) -> bool| term.subterms().any(test);
        let is_computed = |part: &Term| grammar.meta_form(part).is_some();
        let calls = |part: &Term| {
            grammar.meta_form(part) == Some(MetaForm::Call) && language.builtin_call(part).is_none()
        };
        match premise {
            Formula::Related(left, Relation::Equal, right)
                if !has(left, &is_computed) && !has(right, &is_computed) =>
            {
                let is_chosen = left
                    .subterms()
                    .filter_map(Term::as_meta)
                    .all(|name| choices.has(name));
                let (given, other) = if is_chosen {
                    (left, right)
                } else {
                    (right, left)
                };
                let given = self.fill(given, choices, context)?;
                fits(grammar, other, &given, choices).then_some(())
            }
            Formula::Related(left, Relation::Equal, right)
                if has(left, &calls) || has(right, &calls) =>
            {
                self.guess(premise, choices, context)
            }
            Formula::Judgment(statement)
                if statement.judgment != clause.judgment && statement.outputs.is_empty() =>
            {
                self.guess(premise, choices, context)
            }
            _ => Some(()),
        }
    }

    /// Chooses the metavariables of a condition at random until it holds. Types that are related are mostly
    /// alike, so each new one is a variation on one that the condition has already.
    pub(super) fn guess(
        &mut self,
        condition: &Formula,
        choices: &mut Choices,
        context: &Term,
    ) -> Option<()> {
        let language = self.language;
        let grammar = &language.grammar;
        let terms = condition.terms();
        let metas: Vec<&Term> = terms
            .iter()
            .flat_map(|term| term.subterms())
            .filter(|part| part.as_meta().is_some())
            .collect();
        for _ in 0..GUESSES {
            let mut guessed = choices.clone();
            for meta in &metas {
                let (name, sort) = (meta.as_meta()?, grammar.sort_of_meta(meta)?);
                if guessed.has(name) || grammar.sort(sort).family != Family::Types {
                    continue;
                }
                let model = metas.iter().find_map(|other| {
                    guessed
                        .get(other.as_meta()?)
                        .filter(|ty| grammar.signature.is(ty, sort))
                });
                let size = self.rng.isize(1..=4);
                let ty = match model.cloned() {
                    Some(model) => self.variation_on_type(&model, sort),
                    None => self.term(sort, size),
                };
                if let Some(ty) = ty {
                    guessed.insert(name, ty);
                }
            }
            if self.holds(condition, &mut guessed, context) == Some(true) {
                *choices = guessed;
                return Some(());
            }
        }
        None
    }

    /// The type itself, the type with one part changed, or another type with this one inside.
    pub(super) fn variation_on_type(&mut self, model: &Term, sort: SortId) -> Option<Term> {
        let size = self.rng.isize(1..=3);
        let other = self.term(sort, size)?;
        let (outer, inner) = match self.rng.u8(..8) {
            0 => return Some(model.clone()),
            1..=4 => (model, &other),
            _ => (&other, model),
        };
        let mut places = super::shrink::places(self.language, outer, sort);
        places.retain(|(_, due, part)| *due == sort || part.kind() == Kind::SEQ);
        let (path, due, part) = self.rng.choice(&places)?;
        let replacement = match part.as_seq() {
            Some(list) => Term::seq(self.term(*due, 1)?.as_seq()?.join(list)),
            None => inner.clone(),
        };
        Some(
            self.language
                .signature()
                .replace_at(outer, path, &replacement),
        )
    }

    pub(super) fn holds(
        &mut self,
        condition: &Formula,
        choices: &mut Choices,
        context: &Term,
    ) -> Option<bool> {
        let terms: Vec<Term> = condition
            .terms()
            .iter()
            .map(|term| self.fill(term, choices, context))
            .collect::<Option<_>>()?;
        match condition.statement() {
            Some(statement) => self.solve(statement.judgment, &terms).map(|_| true),
            None => Some(self.language.signature().alpha_equal(&terms[0], &terms[1])),
        }
    }

    /// The results of the judgment, if it holds of these inputs.
    pub(super) fn solve(&self, judgment: JudgmentId, inputs: &[Term]) -> Option<Vec<Term>> {
        let outcome = Solver::new(self.language, Detail::RESULTS)
            .on_budget()
            .first(judgment, inputs)
            .ok()?;
        Some(outcome.solutions.first()?.outputs.to_vec())
    }
}
