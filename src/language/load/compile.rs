//! Turns written rules into clauses, one for each choice of their operators.

use super::contexts::{self, Runnable};
use super::scope::Scope;
use super::sorting::Sorter;
use crate::base::{Diagnostic, Note, RuleError};
use crate::grammar::{Grammar, MetaForm};
use crate::language::clause::{Clause, Reach};
use crate::language::{Formula, JudgmentRole, Places, Relation, Statement};
use crate::term::{Kind, RuleId, SortId, Term};

const MOST_PREMISES: usize = 64;
const MOST_INSTANCES: usize = 1024;

pub struct Compiler<'a> {
    pub sorter: Sorter<'a>,
    /// The sorts in a built-in file are checked by the tests, and not again at every start.
    pub is_built_in: bool,
}

impl Compiler<'_> {
    pub fn clauses(&self, rule: Runnable, name: &str) -> Result<Vec<Clause>, Diagnostic> {
        let grammar = self.sorter.grammar;
        let mut instances = vec![(rule.conclusion, rule.premises)];
        let mut clauses = Vec::new();
        while let Some((conclusion, premises)) = instances.pop() {
            if premises.len() >= MOST_PREMISES || clauses.len() > MOST_INSTANCES {
                return Err(RuleError::RuleTooLarge {
                    rule: name.to_owned(),
                    most: MOST_PREMISES,
                }
                .into());
            }
            let Some(variable) = first_operator(
                grammar,
                conclusion
                    .terms()
                    .chain(premises.iter().flat_map(Formula::terms)),
            ) else {
                clauses.push(self.clause(rule.rule, rule.reach, conclusion, premises)?);
                continue;
            };
            for kind in grammar.operator_forms(&variable).into_iter().rev() {
                let mut instantiate = |term: &Term| with_operator(grammar, term, &variable, kind);
                let premises = premises
                    .iter()
                    .map(|premise| premise.map(&mut instantiate))
                    .collect();
                instances.push((conclusion.map(&mut instantiate), premises));
            }
        }
        Ok(clauses)
    }

    /// The sort that a step must keep, so that the result fits wherever the subject stood.
    fn sort_kept_by_step(&self, subject: &Term) -> Option<SortId> {
        let grammar = self.sorter.grammar;
        let category = match grammar.sort_of_meta(subject) {
            Some(sort) => grammar
                .category(grammar.kinds_of(sort).next()?)
                .filter(|&category| grammar.is_subsort(sort, category))?,
            None if subject.is_collection() => return None,
            None => grammar.category(subject.kind())?,
        };
        let is_program = grammar.element_sort(category).is_none()
            && grammar.is_subsort(category, self.sorter.semantics.term_sort());
        is_program.then_some(category)
    }

    fn clause(
        &self,
        rule: RuleId,
        reach: Reach,
        conclusion: Statement,
        premises: Vec<Formula>,
    ) -> Result<Clause, Diagnostic> {
        let Sorter { grammar, semantics } = self.sorter;
        let judgment = semantics.judgment(conclusion.judgment);
        if !self.is_built_in {
            self.sorter.statement(&conclusion)?;
            premises
                .iter()
                .try_for_each(|premise| self.sorter.formula(premise))?;
        }
        let mut result_sorts = judgment.outputs.clone();
        // A built-in rule needs the sort only for a lookup, which checks it as it runs.
        if judgment.role == JudgmentRole::Step
            && (!self.is_built_in || grammar.meta_form(conclusion.outputs.result()).is_some())
            && let Some(sort) = self.sort_kept_by_step(conclusion.subject())
        {
            self.sorter
                .fit(conclusion.outputs.result(), sort)
                .map_err(|error| error.note(Note::StepKeepsSort))?;
            result_sorts[0] = sort;
        }

        let every_form: Vec<Kind>;
        let mut scope = Scope::new(self.sorter);
        scope.traced = &semantics.exception_kinds;
        if judgment.role == JudgmentRole::Step {
            let subject = conclusion.subject();
            let inside = contexts::split(grammar, subject).map(|(_, inside)| inside);
            scope.redex = Some(inside.unwrap_or(subject).clone());
        }
        if judgment.role == JudgmentRole::Function {
            every_form = grammar.object_forms().collect();
            scope.traced = &every_form;
        } else if judgment.has_unknowns {
            scope = scope.with_open_types();
        }
        if !self.is_built_in {
            conclusion
                .inputs
                .iter()
                .try_for_each(|term| scope.check_input(term))?;
        }
        // A piece of the subject may be kept for the result, unless it may hold a blank or be renamed.
        let may_rename = premises
            .iter()
            .any(|premise| matches!(premise, Formula::Related(_, Relation::NotFree, _)));
        let results = if judgment.has_unknowns || may_rename {
            &[]
        } else {
            &conclusion.outputs[..]
        };
        let inputs = scope.inputs(&conclusion.inputs, &judgment.inputs, results)?;
        scope.add_premises(&premises, &conclusion)?;
        let outputs = scope.outputs(&conclusion.outputs, &result_sorts)?;
        Ok(Clause {
            rule,
            judgment: conclusion.judgment,
            has_unknowns: judgment.has_unknowns,
            needs_solver: scope.needs_solver,
            reach,
            inputs,
            outputs,
            premises: scope.premises,
            open_types: scope.open_types,
            variables: scope.variables,
            written_premises: premises,
            conclusion,
        })
    }
}

/// The first `op` among the terms.
pub fn first_operator<'t>(
    grammar: &Grammar,
    terms: impl Iterator<Item = &'t Term>,
) -> Option<Term> {
    let mut parts = terms
        .filter(|term| term.depth() > 0)
        .flat_map(Term::subterms);
    parts
        .find(|part| grammar.meta_form(part) == Some(MetaForm::AnyOperator))
        .map(|part| part.kids()[1].clone())
}

/// The term with each choice for its first `op`, or else the term itself.
pub fn with_each_operator(grammar: &Grammar, term: &Term) -> Vec<Term> {
    match first_operator(grammar, std::iter::once(term)) {
        Some(variable) => grammar
            .operator_forms(&variable)
            .into_iter()
            .map(|kind| with_operator(grammar, term, &variable, kind))
            .collect(),
        None => vec![term.clone()],
    }
}

pub fn with_operator(grammar: &Grammar, term: &Term, variable: &Term, kind: Kind) -> Term {
    grammar.signature.rewrite(
        term,
        &mut |part| match (grammar.meta_form(part), part.kids()) {
            (Some(MetaForm::AnyOperator), [left, operator, right]) if operator == variable => {
                let kids = [left, right].map(|kid| with_operator(grammar, kid, variable, kind));
                Some(
                    grammar
                        .signature
                        .build(kind, kids.into_iter().collect(), part.origin()),
                )
            }
            _ => (part.depth() == 0).then(|| part.clone()),
        },
    )
}
