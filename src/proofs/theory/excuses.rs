//! The configurations that may be stuck although they have a type.

use super::reader::{Reader, list_of};
use super::{Reading, Rule, Theory};
use crate::language::{JudgmentId, Language};
use crate::proofs::logic::{Atom, Class, Head, Predicate, Schema, Statement, variables_of};

const STEP: Predicate = Predicate::Judgment(JudgmentId::STEP);

fn excused(configuration: &[Schema]) -> Atom {
    Atom {
        predicate: Predicate::Excused,
        arguments: configuration.to_vec(),
    }
}

/// Those that the `excused` entry names.
fn declared(language: &Language) -> Vec<Rule> {
    let parts = &language.semantics.parts;
    let mut rules = Vec::new();
    for (template, reason) in &language.semantics.excused {
        let mut reader = Reader::new(language);
        let Ok(mut configuration) = reader.patterns(&template.patterns, parts) else {
            continue;
        };
        for &sort in &parts[configuration.len()..] {
            let name = language.grammar.sort_name(sort);
            configuration.push(reader.variables.named(name, Class::Term, Some(sort)));
        }
        let statements = reader.into_statements(excused(&configuration));
        rules.extend(
            statements
                .into_iter()
                .map(|rule| Rule::exact(reason.get(), rule)),
        );
    }
    rules
}

/// Those that a rule would step if the input were longer.
fn waiting(language: &Language, rule: &Rule) -> Vec<Rule> {
    let Some(input) = language.semantics.input else {
        return vec![];
    };
    // A run waits only for what the conclusion takes from the input. A premise that takes more does not count.
    let own = language
        .clauses
        .iter()
        .filter(|clause| language.rule(clause.rule).name == rule.name);
    let taken = own
        .map(|clause| clause.integers_read(Some(input)))
        .min()
        .unwrap_or(0);
    let wanted = &rule.conclusion().arguments[..language.semantics.parts.len()];
    let mut rules = Vec::new();
    let mut present = Vec::new();
    let mut rest = &wanted[input];
    while let (Schema::Node(Head::Cons, parts), true) = (rest, present.len() < taken) {
        let mut configuration = wanted.to_vec();
        configuration[input] = list_of(&present);
        let conclusion = excused(&configuration);
        let known = variables_of([&conclusion]);
        let is_part_of_pattern = |atom: &&Atom| {
            matches!(atom.predicate, Predicate::Sort(_))
                && variables_of([*atom])
                    .iter()
                    .all(|variable| known.contains(variable))
        };
        let premises = rule.statement.premises.iter().filter(is_part_of_pattern);
        rules.push(Rule::exact(
            &rule.name,
            Statement::rule(premises.cloned().collect(), conclusion),
        ));
        present.push(parts[0].clone());
        rest = &parts[1];
    }
    rules
}

/// A term is excused if the part that a rule wants to step is.
fn lifted(language: &Language, rule: &Rule) -> Option<Rule> {
    let parts = language.semantics.parts.len();
    let premises = &rule.statement.premises;
    let inner = premises.iter().position(|atom| atom.predicate == STEP)?;
    let premises = [
        &premises[..inner],
        &[excused(&premises[inner].arguments[..parts])],
    ]
    .concat();
    let conclusion = excused(&rule.conclusion().arguments[..parts]);
    Some(Rule::exact(
        &rule.name,
        Statement::rule(premises, conclusion),
    ))
}

pub fn rules(language: &Language, theory: &Theory) -> Vec<Rule> {
    let steps = theory.rules_of(STEP).map(|(_, rule)| rule);
    let steps: Vec<&Rule> = steps
        .filter(|rule| rule.reading == Reading::Exact)
        .collect();
    let mut rules = declared(language);
    rules.extend(steps.iter().flat_map(|rule| waiting(language, rule)));
    if !rules.is_empty() {
        rules.extend(steps.iter().filter_map(|rule| lifted(language, rule)));
    }
    rules
}
