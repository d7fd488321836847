//! Proof objects, and the checker that accepts them. A theorem is `proved` only if this says so.
//!
//! It trusts `logic` and `theory`, and knows nothing of how a proof was found.

mod arithmetic;
mod sequent;
#[cfg(test)]
mod tests;

pub use sequent::{Branch, Sequent, solve_equations};

use super::logic::{Alternative, Atom, Class, Head, Schema, Statement, Substitution, Variable};
use super::theory::{Reading, Theory};
use crate::base::deeper;

/// Where a statement comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Rule(usize),
    Fact(usize),
    Lemma(usize),
    InductionHypothesis,
}

/// A statement with a term for each of its variables, and a derivation of each premise.
#[derive(Clone, Debug)]
pub struct Application {
    pub source: Source,
    pub instance: Vec<Schema>,
    pub premises: Vec<Derivation>,
}

/// Why one atom holds.
#[derive(Clone, Debug)]
pub enum Derivation {
    Hypothesis,
    /// Its negation is absurd.
    Evident,
    Applied(Application),
    /// A proof of each clause of its definition. The ids of new variables begin at `fresh`.
    Defined {
        fresh: u32,
        proofs: Vec<Proof>,
    },
}

#[derive(Clone, Debug)]
pub enum Split {
    /// A branch for each rule that could have derived this hypothesis.
    Inversion(Atom),
    /// A branch for each alternative of the conclusion.
    Use(Application),
}

#[derive(Clone, Debug)]
pub enum Proof {
    /// The search found no way on from here.
    Open,
    /// The search met its limit before it got here.
    Abandoned,
    /// The hypotheses contradict each other.
    Absurd,
    /// One alternative of the goal holds.
    Done {
        alternative: usize,
        witnesses: Vec<Schema>,
        derivations: Vec<Derivation>,
    },
    /// The ids of new variables begin at `fresh`. A branch whose equations clash needs no proof.
    Cases {
        split: Split,
        fresh: u32,
        branches: Vec<Proof>,
    },
}

#[derive(Clone, Debug)]
pub enum Method {
    Direct(Proof),
    /// On the derivation of the first premise, with a proof for each rule of its predicate.
    Induction(Vec<Proof>),
}

/// The proof object does not follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Invalid;

/// What a valid proof comes to. Of several, the greatest is that of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Closed,
    Open,
}

/// The statements that have been proved. Only [`Library::submit`] adds one.
#[derive(Default)]
pub struct Library {
    proved: Vec<Statement>,
}

/// What the checker has made of a proof.
pub struct Checked {
    /// One for each rule of an induction, or else just one.
    pub cases: Vec<Status>,
    /// Its place in the library, if every case is closed.
    pub lemma: Option<usize>,
}

/// Checks the proofs of one statement.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub theory: &'a Theory,
    pub library: &'a Library,
    pub statement: &'a Statement,
}

fn require(holds: bool) -> Result<(), Invalid> {
    if holds { Ok(()) } else { Err(Invalid) }
}

impl Library {
    pub fn submit(
        &mut self,
        theory: &Theory,
        statement: &Statement,
        method: &Method,
    ) -> Result<Checked, Invalid> {
        let checker = Checker {
            theory,
            library: self,
            statement,
        };
        let cases = match method {
            Method::Direct(proof) => vec![checker.proof(&Sequent::of(statement), proof)?],
            Method::Induction(proofs) => {
                let cases = Sequent::cases_of_induction(theory, statement).ok_or(Invalid)?;
                checker.branches(&cases, proofs)?
            }
        };
        let is_proved = cases.iter().all(|&status| status == Status::Closed);
        let lemma = is_proved.then_some(self.proved.len());
        self.proved.extend(is_proved.then(|| statement.clone()));
        Ok(Checked { cases, lemma })
    }
}

impl<'a> Checker<'a> {
    pub fn statement_of(&self, source: Source) -> Option<&'a Statement> {
        match source {
            Source::Rule(index) => {
                let rule = self.theory.rules.get(index)?;
                (rule.reading == Reading::Exact).then_some(&rule.statement)
            }
            Source::Fact(index) => Some(&self.theory.facts.get(index)?.1),
            Source::Lemma(index) => self.library.proved.get(index),
            Source::InductionHypothesis => Some(self.statement),
        }
    }

    fn is_well_formed(&self, sequent: &Sequent, term: &Schema, class: Class) -> bool {
        let classes: Vec<Class> = match term {
            Schema::Variable(variable) if !sequent.scope.contains(variable) => return false,
            Schema::Variable(_) | Schema::Numeral(_) | Schema::Node(Head::Nil, _) => vec![],
            Schema::Node(Head::Cons, _) => vec![Class::Term; 2],
            Schema::Node(Head::Leaf(inside), _) => vec![*inside],
            Schema::Node(Head::Form(kind), _) => vec![Class::Term; self.theory.arity(*kind)],
            Schema::Node(Head::Function(function), _) => function.classes().0.to_vec(),
        };
        let mut kids = term.kids().iter().zip(&classes);
        term.class() == class
            && term.kids().len() == classes.len()
            && kids.all(|(kid, &class)| self.is_well_formed(sequent, kid, class))
    }

    fn pairing(
        &self,
        sequent: &Sequent,
        variables: &[Variable],
        terms: &[Schema],
    ) -> Result<Substitution, Invalid> {
        let mut pairs = variables.iter().zip(terms);
        require(variables.len() == terms.len())?;
        require(pairs.all(|(variable, term)| self.is_well_formed(sequent, term, variable.class)))?;
        Ok(Substitution::pairing(variables, terms))
    }

    /// The statement as it is applied, once its premises are seen to hold.
    fn applied(
        &self,
        sequent: &Sequent,
        application: &Application,
        fresh: u32,
    ) -> Result<Statement, Invalid> {
        let statement = self.statement_of(application.source).ok_or(Invalid)?;
        let given = self.pairing(sequent, &statement.variables, &application.instance)?;
        let instance = statement.instance(&given, fresh);
        if application.source == Source::InductionHypothesis {
            let first = instance.premises.first().ok_or(Invalid)?;
            require(sequent.smaller.contains(first))?;
        }
        self.derivations(sequent, &instance.premises, &application.premises)?;
        Ok(instance)
    }

    fn derivations(
        &self,
        sequent: &Sequent,
        atoms: &[Atom],
        derivations: &[Derivation],
    ) -> Result<(), Invalid> {
        require(atoms.len() == derivations.len())?;
        for (atom, derivation) in atoms.iter().zip(derivations) {
            require(match derivation {
                Derivation::Hypothesis => sequent.hypotheses.contains(atom),
                Derivation::Evident => sequent.is_evident(atom),
                Derivation::Applied(application) => {
                    self.applied(sequent, application, sequent.next)?.head() == Some(atom)
                }
                Derivation::Defined { fresh, proofs } => {
                    let clauses = sequent.unfold(self.theory, atom, *fresh).ok_or(Invalid)?;
                    !self.branches(&clauses, proofs)?.contains(&Status::Open)
                }
            })?;
        }
        Ok(())
    }

    /// The branches that a step leaves to be proved.
    pub fn split(
        &self,
        sequent: &Sequent,
        split: &Split,
        fresh: u32,
    ) -> Result<Vec<Branch>, Invalid> {
        require(fresh >= sequent.next)?;
        match split {
            Split::Inversion(atom) => {
                require(atom.predicate.is_inductive() && sequent.hypotheses.contains(atom))?;
                Ok(sequent.invert(self.theory, atom, fresh))
            }
            Split::Use(application) => {
                let instance = self.applied(sequent, application, fresh)?;
                let alternatives = instance.conclusion.into_iter().enumerate();
                let branch = |(origin, alternative): (usize, Alternative)| {
                    sequent.assume(origin, alternative.witnesses, alternative.atoms)
                };
                Ok(alternatives.filter_map(branch).collect())
            }
        }
    }

    fn branches(&self, branches: &[Branch], proofs: &[Proof]) -> Result<Vec<Status>, Invalid> {
        require(branches.len() == proofs.len())?;
        let pairs = branches.iter().zip(proofs);
        pairs
            .map(|(branch, proof)| deeper(|| self.proof(&branch.sequent, proof)))
            .collect()
    }

    pub fn proof(&self, sequent: &Sequent, proof: &Proof) -> Result<Status, Invalid> {
        match proof {
            Proof::Open | Proof::Abandoned => return Ok(Status::Open),
            Proof::Absurd => require(sequent.is_absurd())?,
            Proof::Done {
                alternative,
                witnesses,
                derivations,
            } => {
                let goal = sequent.goal.get(*alternative).ok_or(Invalid)?;
                let given = self.pairing(sequent, &goal.witnesses, witnesses)?;
                self.derivations(sequent, &given.atoms(&goal.atoms), derivations)?;
            }
            Proof::Cases {
                split,
                fresh,
                branches,
            } => {
                let statuses = self.branches(&self.split(sequent, split, *fresh)?, branches)?;
                return Ok(statuses.into_iter().max().unwrap_or(Status::Closed));
            }
        }
        Ok(Status::Closed)
    }
}
