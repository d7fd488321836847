//! Names for the variables along one branch of a proof. No name is used twice there.

use super::checker::Branch;
use super::logic::{Predicate, Schema, Variable};
use crate::language::JudgmentId;

#[derive(Clone, Default)]
pub struct Names(Vec<(Variable, String)>);

fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
}

impl Names {
    pub fn of(variables: &[Variable]) -> Names {
        let mut names = Names::default();
        variables
            .iter()
            .for_each(|&variable| names.add(variable, None));
        names
    }

    pub fn get(&self, variable: Variable) -> String {
        let found = self.0.iter().find(|(known, _)| *known == variable);
        found.map_or_else(|| variable.name.to_string(), |(_, name)| name.clone())
    }

    /// Names it `wanted`, or else as its rule does, with primes until the name is free.
    pub fn add(&mut self, variable: Variable, wanted: Option<String>) {
        let own = variable.name.to_string();
        // The metavariables that the loader makes up have long numbers.
        let own = if own.len() > stem(&own).len() + 2 && !own.ends_with('\'') {
            stem(&own).to_owned()
        } else {
            own
        };
        let mut name = wanted.unwrap_or(own);
        while self.0.iter().any(|(_, taken)| *taken == name) {
            name.push('\'');
        }
        self.0.push((variable, name));
    }

    /// `e1'` for what `e1` becomes, and `n1` for the integer that `e1` turns out to be.
    fn suggestion(&self, new: Variable, branch: &Branch) -> Option<String> {
        let is_new = |term: &Schema| term.as_variable() == Some(new);
        for atom in &branch.added {
            let distance = match atom.predicate {
                Predicate::Judgment(JudgmentId::STEP) => atom.arguments.len() / 2,
                Predicate::Substituted => 1,
                _ => continue,
            };
            let place = atom
                .arguments
                .iter()
                .position(is_new)
                .and_then(|place| place.checked_sub(distance));
            if let Some(before) = place.and_then(|place| atom.arguments[place].as_variable()) {
                return Some(self.get(before) + "'");
            }
        }
        let mut equations = branch.equations.0.iter();
        let (old, _) = equations.find(|(_, term)| matches!(term.kids(), [only] if is_new(only)))?;
        let digits: String = self
            .get(*old)
            .chars()
            .filter(char::is_ascii_digit)
            .collect();
        Some(format!("{}{digits}", stem(&new.name.text())))
    }

    /// These and the variables that a step brings in.
    pub fn after(&self, branch: &Branch) -> Names {
        let mut names = self.clone();
        for &variable in &branch.introduced {
            names.add(variable, names.suggestion(variable, branch));
        }
        names
    }

    /// These names, if all that a step finds is that a variable is an integer, a name or a location. What is
    /// inside it then takes over its name, and a reader sees no step.
    pub fn after_unwrapping(&self, branch: &Branch) -> Option<Names> {
        let ([(old, term)], [new], []) = (
            &branch.equations.0[..],
            &branch.introduced[..],
            &branch.added[..],
        ) else {
            return None;
        };
        let mut names = self.clone();
        names.0.push((*new, self.get(*old)));
        (term.leaf(new.class).is_some() && old.sort == new.sort).then_some(names)
    }

    /// A case of an induction is told in its rule's own names, and the statement's other variables give way.
    pub fn of_case(case: &Branch) -> Names {
        let others = case
            .sequent
            .scope
            .iter()
            .filter(|variable| !case.introduced.contains(variable));
        Names::of(
            &case
                .introduced
                .iter()
                .chain(others)
                .copied()
                .collect::<Vec<_>>(),
        )
    }
}
