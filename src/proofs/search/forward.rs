//! Finds the next thing that follows from the hypotheses.

use super::backward::has_given;
use super::{Prover, Tool, Usage, Wish};
use crate::proofs::checker::{Application, Derivation, Sequent, Source, Split};
use crate::proofs::logic::{Atom, Predicate, Schema, Statement, Substitution, Variable};
use crate::proofs::theory::Fact;

/// Gives values to the variables of `pattern` so that it becomes `term`.
fn matches(pattern: &Schema, term: &Schema, given: &mut Substitution) -> bool {
    match (pattern, term) {
        (Schema::Variable(variable), _) => match given.get(*variable) {
            Some(known) => known == term,
            None => {
                given.0.push((*variable, term.clone()));
                true
            }
        },
        (Schema::Node(one, patterns), Schema::Node(other, terms)) if one == other => patterns
            .iter()
            .zip(terms.iter())
            .all(|(pattern, term)| matches(pattern, term, given)),
        _ => pattern == term,
    }
}

/// Every way to extend `given` so that `pattern` is among `atoms`. An equation holds if its sides are the same.
fn ways(pattern: &Atom, atoms: &[Atom], given: &Substitution) -> Vec<Substitution> {
    let extended = |patterns: &[Schema], terms: &[Schema]| {
        let mut given = given.clone();
        let fits = patterns
            .iter()
            .zip(terms)
            .all(|(pattern, term)| matches(pattern, term, &mut given));
        fits.then_some(given)
    };
    let alike = atoms
        .iter()
        .filter(|atom| atom.predicate == pattern.predicate);
    let mut found: Vec<Substitution> = alike
        .filter_map(|atom| extended(&pattern.arguments, &atom.arguments))
        .collect();
    if pattern.predicate == Predicate::Equal {
        found.extend(extended(
            &pattern.arguments[1..],
            &[given.term(pattern.subject())],
        ));
    }
    found
}

fn ways_of_all(patterns: &[Atom], atoms: &[Atom], start: Vec<Substitution>) -> Vec<Substitution> {
    patterns.iter().fold(start, |so_far, pattern| {
        so_far
            .iter()
            .flat_map(|given| ways(pattern, atoms, given))
            .collect()
    })
}

/// Whether the statement would say nothing new.
fn is_known(statement: &Statement, given: &Substitution, sequent: &Sequent) -> bool {
    let mut alternatives = statement.conclusion.iter();
    alternatives.any(|alternative| {
        !ways_of_all(&alternative.atoms, &sequent.hypotheses, vec![given.clone()]).is_empty()
    })
}

/// What has been tried on the way to a sequent, so that it is not tried again.
#[derive(Clone, Default)]
pub struct History {
    inverted: Vec<Atom>,
    used: Vec<(Source, Vec<Schema>)>,
}

impl History {
    pub fn after(&self, split: &Split, equations: &Substitution) -> History {
        let mut history = self.clone();
        match split {
            Split::Inversion(atom) => history.inverted.push(atom.clone()),
            Split::Use(used) => history.used.push((used.source, used.instance.clone())),
        }
        if !equations.0.is_empty() {
            history.inverted = equations.atoms(&history.inverted);
            for term in history.used.iter_mut().flat_map(|(_, instance)| instance) {
                *term = equations.term(term);
            }
        }
        history
    }
}

impl Prover<'_> {
    fn application(
        &self,
        tool: &Tool,
        given: &Substitution,
        sequent: &Sequent,
        history: &History,
    ) -> Option<Split> {
        // Only the induction hypothesis has variables that no premise names: the parts of the state that it passes on.
        let value = |(index, &variable): (usize, &Variable)| {
            given.get(variable).or(sequent.values.get(index)).cloned()
        };
        let variables = &tool.statement.variables;
        let instance: Vec<Schema> = variables
            .iter()
            .enumerate()
            .map(value)
            .collect::<Option<_>>()?;
        let is_old = history
            .used
            .iter()
            .any(|(source, terms)| *source == tool.source && *terms == instance);
        if is_old
            || is_known(
                tool.statement,
                &Substitution::pairing(variables, &instance),
                sequent,
            )
        {
            return None;
        }
        Some(Split::Use(Application {
            source: tool.source,
            instance,
            premises: vec![Derivation::Hypothesis; tool.statement.premises.len()],
        }))
    }

    fn use_of(&self, tool: &Tool, sequent: &Sequent, history: &History) -> Option<Split> {
        let (first, others) = tool.statement.premises.split_first()?;
        let among = match tool.source {
            Source::InductionHypothesis => &sequent.smaller,
            _ => &sequent.hypotheses,
        };
        let start = ways(first, among, &Substitution::default());
        let all = ways_of_all(others, &sequent.hypotheses, start);
        all.iter()
            .find_map(|given| self.application(tool, given, sequent, history))
    }

    fn inversion(sequent: &Sequent, history: &History, is_due: fn(&Atom) -> bool) -> Option<Split> {
        let mut hypotheses = sequent.hypotheses.iter();
        let atom = hypotheses.find(|atom| is_due(atom) && !history.inverted.contains(atom))?;
        Some(Split::Inversion(atom.clone()))
    }

    fn first_use(&self, usage: Usage, sequent: &Sequent, history: &History) -> Option<Split> {
        let mut tools = self.tools.iter().filter(|tool| tool.usage == usage);
        tools.find_map(|tool| self.use_of(tool, sequent, history))
    }

    pub(super) fn consequence(&self, sequent: &Sequent, history: &History) -> Option<Split> {
        // When its subject has a form, few rules can have derived a hypothesis.
        let has_form = |atom: &Atom| {
            matches!(atom.predicate, Predicate::Judgment(_) | Predicate::Sort(_))
                && atom.subject().constructor().is_some()
        };
        self.first_use(Usage::Contradiction, sequent, history)
            .or_else(|| Prover::inversion(sequent, history, has_form))
            .or_else(|| self.first_use(Usage::Forward, sequent, history))
    }

    pub(super) fn late_consequence(&self, sequent: &Sequent, history: &History) -> Option<Split> {
        self.first_use(Usage::Late, sequent, history).or_else(|| {
            Prover::inversion(sequent, history, |atom| atom.predicate == Predicate::Holds)
        })
    }

    fn decision(&self, atom: &Atom, sequent: &Sequent, history: &History) -> Option<Split> {
        let predicate = match atom.predicate {
            Predicate::Unequal => Predicate::Equal,
            Predicate::Unalike => Predicate::Alike,
            Predicate::Absent => Predicate::Maps,
            other => other,
        };
        let tool = self.tools.iter().find(|tool| {
            let Source::Fact(index) = tool.source else {
                return false;
            };
            self.checker.theory.facts[index].0 == Fact::Decided(predicate)
                && tool.statement.variables[0].class == atom.subject().class()
        })?;
        let variables = &tool.statement.variables;
        if !has_given(atom, variables.len())
            || atom
                .negation()
                .is_some_and(|negation| sequent.is_evident(&negation))
        {
            return None;
        }
        self.application(
            tool,
            &Substitution::pairing(variables, &atom.arguments),
            sequent,
            history,
        )
    }

    /// A split into cases, in some of which the wish is granted.
    pub(super) fn granting(
        &self,
        wish: &Wish,
        sequent: &Sequent,
        history: &History,
    ) -> Option<Split> {
        let variable = match wish {
            Wish::Shape(variable) => *variable,
            Wish::Decision(atom) if matches!(atom.predicate, Predicate::Sort(_)) => {
                atom.subject().as_variable()?
            }
            Wish::Decision(atom) => return self.decision(atom, sequent, history),
        };
        let sort = sequent.hypotheses.iter().find(|atom| {
            matches!(atom.predicate, Predicate::Sort(_))
                && atom.subject().as_variable() == Some(variable)
                && !history.inverted.contains(atom)
        })?;
        Some(Split::Inversion(sort.clone()))
    }
}

/// A variable that is of two sorts may be of none, which going through the members of one will show.
pub fn doubly_sorted(sequent: &Sequent) -> Vec<Wish> {
    let all = sequent.hypotheses.iter();
    let sorted: Vec<&Atom> = all
        .filter(|atom| matches!(atom.predicate, Predicate::Sort(_)))
        .collect();
    let has_another = |atom: &Atom| {
        sorted
            .iter()
            .any(|other| other.subject() == atom.subject() && *other != atom)
    };
    let twice = sorted.iter().filter(|atom| has_another(atom));
    twice
        .filter_map(|atom| atom.subject().as_variable().map(Wish::Shape))
        .collect()
}
