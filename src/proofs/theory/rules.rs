//! The clauses of a language as statements.

use std::rc::Rc;

use super::reader::{Read, Reader};
use super::{Reading, Rule};
use crate::base::Proving;
use crate::language::clause::{Clause, Goal, Reach};
use crate::language::{JudgmentId, JudgmentRole, Language, Places};
use crate::proofs::checker::Sequent;
use crate::proofs::logic::{
    Atom, Class, Head, Predicate, Schema, Statement, Substitution, Variables,
};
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
                if declared.has_unknowns && !reader.has_unknowns {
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
    Ok(reader.into_statements(Atom {
        predicate: Predicate::Judgment(clause.judgment),
        arguments,
    }))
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

/// Whether two rules may apply to the same inputs, of which there are so many.
fn may_overlap(rule: &Rule, other: &Rule, inputs: usize) -> bool {
    if rule.conclusion().predicate != other.conclusion().predicate {
        return false;
    }
    let sequent = Sequent::of(&rule.statement);
    let other = other
        .statement
        .instance(&Substitution::default(), sequent.next);
    let theirs = &other.conclusion[0].atoms[0].arguments[..inputs];
    let pairs = rule.conclusion().arguments.iter().zip(theirs);
    let atoms = pairs.map(|(ours, theirs)| Predicate::Equal.of(&[ours, theirs]));
    let both = sequent.assume(
        0,
        other.variables.clone(),
        atoms.chain(other.premises.clone()).collect(),
    );
    both.is_some_and(|both| !both.sequent.is_absurd())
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
            let mut rule = Rule::exact(&name, statement);
            let may_come_first = |other: &Rule| may_overlap(&rule, other, judgment.inputs.len());
            if judgment.role == JudgmentRole::Function
                && rules[..earlier].iter().any(may_come_first)
            {
                rule.reading = Reading::Shadowed;
            }
            rules.push(rule);
        }
    }
    rules
}
