//! The statements of determinism, progress and preservation.

use super::reader::Reader;
use super::{Theory, Types};
use crate::base::Proving;
use crate::language::clause::Template;
use crate::language::{JudgmentId, Language};
use crate::proofs::checker::solve_equations;
use crate::proofs::logic::{Atom, Class, Predicate, Schema, Statement, Variables, variables_of};
use crate::term::{Kind, SortId};
use crate::theorems::Theorem;

/// A variable for each sort, named for it and then `marks`.
fn named(
    language: &Language,
    variables: &mut Variables,
    sorts: &[SortId],
    marks: &str,
) -> Vec<Schema> {
    let variable = |&sort: &SortId| {
        let name = format!("{}{marks}", language.grammar.sort_name(sort));
        variables.named(&name, Class::Term, Some(sort))
    };
    sorts.iter().map(variable).collect()
}

fn judged(judgment: JudgmentId, inputs: &[Schema], outputs: &[Schema]) -> Atom {
    Atom {
        predicate: Predicate::Judgment(judgment),
        arguments: [inputs, outputs].concat(),
    }
}

/// Any step, with the variables of its two configurations.
pub fn step(language: &Language, variables: &mut Variables) -> (Atom, Vec<Schema>, Vec<Schema>) {
    let parts = &language.semantics.parts;
    let before = named(language, variables, parts, "");
    let after = named(language, variables, parts, "'");
    (judged(JudgmentId::STEP, &before, &after), before, after)
}

/// The inputs of a judgment determine its outputs. For the step, this is determinism.
pub fn functional(language: &Language, judgment: JudgmentId) -> Statement {
    let declared = language.judgment(judgment);
    let variables = &mut Variables::default();
    let inputs = named(language, variables, &declared.inputs, "");
    let [one, other] = ["'", "0"].map(|marks| named(language, variables, &declared.outputs, marks));
    let equations = other
        .iter()
        .zip(&one)
        .map(|(a, b)| Predicate::Equal.of(&[a, b]));
    let conclusion = vec![equations.collect()];
    Statement::new(
        vec![
            judged(judgment, &inputs, &one),
            judged(judgment, &inputs, &other),
        ],
        conclusion,
        &[],
    )
}

fn fits(types: Types, context: &Schema, configuration: &[Schema]) -> Option<Atom> {
    types.fits(context, types.store.map(|store| &configuration[store.part]))
}

/// The ways in which a configuration matches a template. One that cannot be read gives none.
fn matching(
    language: &Language,
    variables: &mut Variables,
    template: &Template,
    configuration: &[Schema],
) -> Vec<Vec<Atom>> {
    let mut reader = Reader::new(language);
    std::mem::swap(&mut reader.variables, variables);
    let patterns = reader.patterns(&template.patterns, &language.semantics.parts);
    std::mem::swap(&mut reader.variables, variables);
    let Ok(patterns) = patterns else {
        return vec![];
    };
    let mut ways = Vec::new();
    for (atoms, patterns) in reader.into_ways(&patterns) {
        let equations = configuration
            .iter()
            .zip(&patterns)
            .map(|(part, pattern)| Predicate::Equal.of(&[part, pattern]));
        // Solving puts `e is a value` for `e = v and v is a value`.
        let Some((solution, others)) = solve_equations(equations.chain(atoms).collect(), 0) else {
            continue;
        };
        let solved = configuration
            .iter()
            .map(|part| Predicate::Equal.of(&[part, &solution.term(part)]));
        let equations = solved.filter(|atom| atom.arguments[0] != atom.arguments[1]);
        ways.push(equations.chain(others).collect());
    }
    ways
}

fn progress(language: &Language, theory: &Theory, types: Types) -> Statement {
    let semantics = &language.semantics;
    let variables = &mut Variables::default();
    let (steps, before, _) = step(language, variables);
    let [context, _, ty] = types.variables(language, variables, "");
    let mut premises = vec![types.has_type(&context, &before[0], &ty)];
    premises.extend(fits(types, &context, &before));
    for (part, &sort) in semantics.parts.iter().enumerate().skip(1) {
        if Some(part) != semantics.output && !language.signature().may_be(Kind::MAP, sort) {
            premises.push(Predicate::Sort(sort).of(&[&before[part]]));
        }
    }

    let mut conclusion = Vec::new();
    for template in semantics.values.iter().chain(&semantics.exceptions) {
        conclusion.extend(matching(language, variables, template, &before));
    }
    conclusion.push(vec![steps]);
    if theory.rules_of(Predicate::Excused).next().is_some() {
        conclusion.push(vec![Atom {
            predicate: Predicate::Excused,
            arguments: before.clone(),
        }]);
    }
    let all = variables_of(conclusion.iter().flatten())
        .into_iter()
        .map(Schema::from);
    let witnesses: Vec<Schema> = all.filter(|variable| !before.contains(variable)).collect();
    Statement::new(premises, conclusion, &witnesses.iter().collect::<Vec<_>>())
}

fn preservation(language: &Language, types: Types) -> Statement {
    let variables = &mut Variables::default();
    let (steps, before, after) = step(language, variables);
    let [context, _, ty] = types.variables(language, variables, "");
    let mut premises = vec![steps, types.has_type(&context, &before[0], &ty)];
    premises.extend(fits(types, &context, &before));
    if types.store.is_none() {
        return Statement::rule(premises, types.has_type(&context, &after[0], &ty));
    }
    let [larger, ..] = types.variables(language, variables, "'");
    let mut conclusion = vec![
        Predicate::Included.of(&[&context, &larger]),
        types.has_type(&larger, &after[0], &ty),
    ];
    conclusion.extend(fits(types, &larger, &after));
    Statement::new(premises, vec![conclusion], &[&larger])
}

/// The proof is by induction on the first premise.
pub fn statement_of(
    language: &Language,
    theory: &Theory,
    theorem: Theorem,
) -> Result<Statement, Proving> {
    Ok(match theorem {
        Theorem::Progress => progress(language, theory, theory.types.clone()?),
        Theorem::Preservation => preservation(language, theory.types.clone()?),
        _ => functional(language, JudgmentId::STEP),
    })
}
