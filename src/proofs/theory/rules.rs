//! The clauses of a language as statements.

use std::rc::Rc;

use super::reader::{Read, Reader};
use super::{Reading, Rule, annotations, equations};
use crate::base::Proving;
use crate::language::clause::{Clause, Goal, Reach};
use crate::language::{JudgmentId, JudgmentRole, Language, Places};

use crate::proofs::logic::{Atom, Class, Head, Predicate, Schema, Statement, Variables};
use crate::term::SortId;

/// Substitution and matching take time that grows fast with the size of a rule, so a larger one is left unread.
const MOST_NODES: usize = 400;

fn read(language: &Language, clause: &Clause) -> Read<Vec<Statement>> {
    let is_whole_step =
        |other: &Clause| other.judgment == JudgmentId::STEP && other.reach == Reach::Whole;
    // A frame lifts only some steps then, and the logic has one relation for them all.
    if clause.reach == Reach::Frame && language.clauses.iter().any(is_whole_step) {
        return Err(Proving::UsesContext);
    }
    let premises = clause
        .written_premises
        .iter()
        .flat_map(|premise| premise.terms());
    let mut nodes = premises
        .chain(clause.conclusion.terms())
        .flat_map(|term| term.subterms());
    if nodes.nth(MOST_NODES).is_some() {
        return Err(Proving::UsesManyConditions);
    }

    let mut reader = Reader::new(language);
    reader.names = &clause.variables;
    reader.has_unknowns = clause.has_unknowns && language.judgment(clause.judgment).has_unknowns;
    let mut arguments =
        reader.patterns(&clause.inputs, &language.judgment(clause.judgment).inputs)?;
    for premise in &clause.premises {
        match &premise.goal {
            Goal::Condition(condition) => reader.condition(condition)?,
            Goal::Each(..) => return Err(Proving::UsesRepetition),
            Goal::Judgment {
                judgment,
                inputs,
                outputs,
            } => {
                let declared = language.judgment(*judgment);
                // A function commits to its first equation even for a type that is still unknown.
                let is_function = declared.role == JudgmentRole::Function;
                if declared.has_unknowns && (is_function || !reader.has_unknowns) {
                    return Err(Proving::UsesTestOnTypes);
                }
                let mut arguments = reader.exprs(inputs)?;
                arguments.extend(reader.patterns(outputs, &declared.outputs)?);
                reader.require(Atom {
                    predicate: Predicate::Judgment(*judgment),
                    arguments,
                });
            }
        }
    }
    arguments.extend(reader.exprs(&clause.outputs)?);
    let is_about_types = reader.has_unknowns;
    let statements = reader.into_statements(Atom {
        predicate: Predicate::Judgment(clause.judgment),
        arguments,
    });
    let atoms = statements
        .iter()
        .flat_map(|rule| rule.premises.iter().chain(rule.head()));
    if atoms.flat_map(|atom| &atom.arguments).any(Schema::is_huge) {
        return Err(Proving::UsesManyConditions);
    }
    let inputs = clause.inputs.len();
    let depends = |rule: &Statement| annotations::depends_on_types(&language.grammar, rule, inputs);
    if !is_about_types && statements.iter().any(depends) {
        return Err(Proving::UsesAnnotations);
    }
    Ok(statements)
}

/// Statements that have the clause's patterns but none of its premises, and so derive all that it does.
fn outline(language: &Language, clause: &Clause) -> Vec<Statement> {
    let judgment = language.judgment(clause.judgment);
    let mut reader = Reader::new(language);
    reader.names = &clause.variables;
    let Ok(mut arguments) = reader.patterns(&clause.inputs, &judgment.inputs) else {
        return vec![head_only(language, clause)];
    };
    for &sort in &judgment.outputs {
        let name = language.grammar.sort_name(sort);
        arguments.push(reader.variables.named(name, Class::Term, Some(sort)));
    }
    reader.into_statements(Atom {
        predicate: Predicate::Judgment(clause.judgment),
        arguments,
    })
}

/// The same, where only the head of its subject can be read.
fn head_only(language: &Language, clause: &Clause) -> Statement {
    let mut variables = Variables::default();
    let mut any =
        |&sort: &SortId| variables.named(language.grammar.sort_name(sort), Class::Term, Some(sort));
    let judgment = language.judgment(clause.judgment);
    let mut arguments: Vec<Schema> = judgment
        .inputs
        .iter()
        .chain(&judgment.outputs)
        .map(&mut any)
        .collect();
    if let Some(kind) = clause.inputs.subject().head().filter(|kind| kind.is_form()) {
        let kids = language.signature().shape(kind).kids.iter().map(any);
        arguments[0] = Schema::Node(Head::Form(kind), kids.collect());
    }
    let predicate = Predicate::Judgment(clause.judgment);
    Statement::rule(
        vec![],
        Atom {
            predicate,
            arguments,
        },
    )
}

/// A frame has no name of its own, so it goes by that of its sort of contexts.
fn name_of(language: &Language, clause: &Clause) -> Rc<str> {
    match language.semantics.frames.first() {
        Some(frame) if clause.reach == Reach::Frame => {
            language.grammar.sort_name(frame.sort).into()
        }
        _ => language.rule(clause.rule).name.clone(),
    }
}

/// Whether a premise may have several results. A function then takes only the first.
fn has_choice(language: &Language, clause: &Clause) -> bool {
    clause.premises.iter().any(|premise| match premise.goal {
        Goal::Judgment { judgment, .. } => {
            language.judgment(judgment).role != JudgmentRole::Function
        }
        _ => false,
    })
}

pub fn of_clauses(language: &Language) -> Vec<Rule> {
    let mut rules: Vec<Rule> = Vec::new();
    for clause in &language.clauses {
        let name = name_of(language, clause);
        let judgment = language.judgment(clause.judgment);
        let statements = match read(language, clause) {
            Ok(statements) => statements,
            Err(reason) => {
                let statements = match reason {
                    Proving::UsesManyConditions => vec![head_only(language, clause)],
                    _ => outline(language, clause),
                };
                rules.extend(statements.into_iter().map(|statement| Rule {
                    name: name.clone(),
                    statement,
                    reading: Reading::Unread(reason.clone()),
                }));
                continue;
            }
        };
        let earlier = rules.len();
        for statement in statements {
            let exact = match judgment.role {
                JudgmentRole::Function if has_choice(language, clause) => None,
                JudgmentRole::Function => {
                    equations::in_order(&statement, &rules[..earlier], judgment.inputs.len())
                }
                _ => Some(vec![statement.clone()]),
            };
            match exact {
                Some(exact) => rules.extend(
                    exact
                        .into_iter()
                        .map(|statement| Rule::exact(&name, statement)),
                ),
                None => rules.push(Rule {
                    name: name.clone(),
                    statement,
                    reading: Reading::Shadowed,
                }),
            }
        }
    }
    annotations::with_blanks(language, rules)
}
