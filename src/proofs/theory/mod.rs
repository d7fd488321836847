//! A language as a logical theory: its rules as statements, and the facts about maps, lists and substitution.
//!
//! The checker trusts all of this. A rule that cannot be put exactly is marked, and is then never applied.

mod annotations;
mod equations;
mod excuses;
mod facts;
mod reader;
mod rules;
mod sorts;
mod substitution;
mod theorems;
mod typing;

use std::rc::Rc;

pub use annotations::BLANK;
pub use facts::Fact;
pub use substitution::{Passage, passages};
pub use theorems::{functional, statement_of, step};
pub use typing::Types;

use super::logic::{Atom, Predicate, Statement};
use crate::base::Proving;
use crate::language::Language;
use crate::term::Kind;

/// How a statement stands to the rule that it was read from. Whatever the rule derives, the statement does too,
/// so every reading will do for going through the cases of a derivation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reading {
    Exact,
    /// An equation of a function that may not give the function's result, since only the first result counts.
    Shadowed,
    /// Only the patterns of its conclusion are kept, for this reason.
    Unread(Proving),
}

/// A rule of the file may give several: one for each operator, and for each way in which its conditions can hold.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Rc<str>,
    pub statement: Statement,
    pub reading: Reading,
}

pub struct Theory {
    pub rules: Vec<Rule>,
    pub facts: Vec<(Fact, Statement)>,
    /// How typing is written, or why the theorems about it cannot be stated.
    pub types: Result<Types, Proving>,
    /// Why nothing is known of substitution, if that is so.
    pub substitution_obstacle: Option<Proving>,
    arities: Vec<usize>,
}

impl Rule {
    fn exact(name: &str, statement: Statement) -> Rule {
        Rule {
            name: name.into(),
            statement,
            reading: Reading::Exact,
        }
    }

    pub fn conclusion(&self) -> &Atom {
        &self.statement.conclusion[0].atoms[0]
    }
}

impl Theory {
    pub fn of(language: &Language) -> Theory {
        let shapes = language.signature().shapes.iter();
        let mut theory = Theory {
            rules: [rules::of_clauses(language), sorts::rules(language)].concat(),
            facts: facts::of(language),
            types: Types::of(language),
            substitution_obstacle: None,
            arities: shapes.map(|shape| shape.kids.len()).collect(),
        };
        let Ok(types) = theory.types else {
            return theory;
        };
        let excuses = excuses::rules(language, &theory);
        theory.rules.extend(excuses);
        theory.rules.extend(types.rules_of_cells(language));
        theory.facts.extend(types.definitions(language));
        match substitution::facts(language, &theory, types) {
            Ok(facts) => theory.facts.extend(facts),
            Err(obstacle) => theory.substitution_obstacle = Some(obstacle),
        }
        theory
    }

    pub fn arity(&self, kind: Kind) -> usize {
        self.arities.get(kind.index()).copied().unwrap_or(0)
    }

    /// Each with its index.
    pub fn rules_of(&self, predicate: Predicate) -> impl Iterator<Item = (usize, &Rule)> {
        let all = self.rules.iter().enumerate();
        all.filter(move |(_, rule)| rule.conclusion().predicate == predicate)
    }

    /// The clauses that together are what a defined predicate means, each with its index among the facts.
    pub fn definition(&self, predicate: Predicate) -> impl Iterator<Item = (usize, &Statement)> {
        let all = self.facts.iter().enumerate();
        all.filter(move |(_, (fact, _))| *fact == Fact::Clause(predicate))
            .map(|(index, (_, clause))| (index, clause))
    }
}
