//! The state of a proof, and the steps that lead from one state to the next.

use super::arithmetic;
use crate::proofs::logic::{
    Alternative, Atom, Predicate, Schema, Statement, Substitution, Variable, any_clash,
    variables_of,
};
use crate::proofs::theory::Theory;

/// What is known, and what is to be shown.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub scope: Vec<Variable>,
    pub hypotheses: Vec<Atom>,
    /// The hypotheses whose derivations are smaller than the one that the induction is on.
    pub smaller: Vec<Atom>,
    pub goal: Vec<Alternative>,
    /// What each variable of the statement has become.
    pub values: Vec<Schema>,
    /// Above the id of every variable so far, the goal's witnesses included.
    pub next: u32,
}

/// One of the states after a step, with what is new in it.
#[derive(Clone, Debug)]
pub struct Branch {
    /// The index of the rule, the alternative or the clause that it is for.
    pub origin: usize,
    pub introduced: Vec<Variable>,
    /// The earlier variables that have got values, and so are gone.
    pub equations: Substitution,
    pub added: Vec<Atom>,
    pub sequent: Sequent,
}

/// Solves equations one after another.
struct Unifier {
    solution: Substitution,
    /// The equations that cannot be taken apart, and the atoms that are no equations.
    others: Vec<Atom>,
    /// The variables with ids from here on are new.
    first_new: u32,
}

impl Unifier {
    /// False if the two clash.
    fn unify(&mut self, a: &Schema, b: &Schema) -> bool {
        let (a, b) = (self.solution.term(a), self.solution.term(b));
        if a == b || a.clashes(&b) {
            return a == b;
        }
        // Solving could make the terms larger still. To keep the equation unsolved is always sound.
        if a.is_huge() || b.is_huge() || self.solution.0.iter().any(|(_, term)| term.is_huge()) {
            self.others.push(Predicate::Equal.of(&[&a, &b]));
            return true;
        }
        if a.constructor().is_some() && b.constructor().is_some() {
            return a.kids().iter().zip(b.kids()).all(|(a, b)| self.unify(a, b));
        }
        // Of two variables, a new one gives way, and otherwise the one on the left. That only matters to a reader.
        let binding = match (a.as_variable(), b.as_variable()) {
            (Some(_), Some(new)) if new.id >= self.first_new => Some((new, &a)),
            (Some(variable), _) => Some((variable, &b)),
            (None, Some(variable)) => Some((variable, &a)),
            (None, None) => None,
        };
        match binding {
            Some((variable, term)) if !term.has(&|inside| inside == variable) => {
                let new = Substitution(vec![(variable, term.clone())]);
                for (_, earlier) in &mut self.solution.0 {
                    *earlier = new.term(earlier);
                }
                self.solution.0.extend(new.0);
            }
            _ => self.others.push(Predicate::Equal.of(&[&a, &b])),
        }
        true
    }
}

/// The most general solution of the equations among `atoms`, and the other atoms with it put in.
/// `None` if there is no solution.
pub fn solve_equations(atoms: Vec<Atom>, first_new: u32) -> Option<(Substitution, Vec<Atom>)> {
    let mut unifier = Unifier {
        solution: Substitution::default(),
        others: vec![],
        first_new,
    };
    for atom in atoms {
        if atom.predicate != Predicate::Equal {
            unifier.others.push(atom);
        } else if !unifier.unify(&atom.arguments[0], &atom.arguments[1]) {
            return None;
        }
    }
    let others = unifier.solution.atoms(&unifier.others);
    Some((unifier.solution, others))
}

fn differs_from_itself(atom: &Atom) -> bool {
    atom.predicate == Predicate::Unequal && atom.arguments[0] == atom.arguments[1]
}

impl Sequent {
    pub fn of(statement: &Statement) -> Sequent {
        Sequent {
            scope: statement.variables.clone(),
            hypotheses: statement.premises.clone(),
            smaller: vec![],
            goal: statement.conclusion.clone(),
            values: statement
                .variables
                .iter()
                .map(|&variable| variable.into())
                .collect(),
            next: statement.span(),
        }
    }

    fn branch(
        &self,
        origin: usize,
        mut introduced: Vec<Variable>,
        solution: Substitution,
        added: Vec<Atom>,
    ) -> Branch {
        let ends = introduced.iter().map(|variable| variable.id + 1);
        let next = ends.fold(self.next, u32::max);
        let stays = |variable: &Variable| solution.get(*variable).is_none();
        introduced.retain(stays);
        let alternative = |old: &Alternative| Alternative {
            witnesses: old.witnesses.clone(),
            atoms: solution.atoms(&old.atoms),
        };
        let sequent = Sequent {
            scope: self
                .scope
                .iter()
                .chain(&introduced)
                .copied()
                .filter(stays)
                .collect(),
            hypotheses: [solution.atoms(&self.hypotheses), added.clone()].concat(),
            smaller: solution.atoms(&self.smaller),
            goal: self.goal.iter().map(alternative).collect(),
            values: self.values.iter().map(|term| solution.term(term)).collect(),
            next,
        };
        let mut equations = solution;
        equations
            .0
            .retain(|(variable, _)| self.scope.contains(variable));
        Branch {
            origin,
            introduced,
            equations,
            added,
            sequent,
        }
    }

    /// Takes on new variables and atoms about them. `None` if their equations cannot hold.
    pub fn assume(&self, origin: usize, new: Vec<Variable>, atoms: Vec<Atom>) -> Option<Branch> {
        let (solution, added) = solve_equations(atoms, self.next)?;
        let branch = self.branch(origin, new, solution, added);
        let is_possible = !branch.sequent.hypotheses.iter().any(differs_from_itself);
        is_possible.then_some(branch)
    }

    pub(super) fn invert(&self, theory: &Theory, atom: &Atom, fresh: u32) -> Vec<Branch> {
        let mut branches = Vec::new();
        for (index, rule) in theory.rules_of(atom.predicate) {
            if any_clash(&rule.conclusion().arguments, &atom.arguments) {
                continue;
            }
            let renamed = rule.statement.instance(&Substitution::default(), fresh);
            let concluded = renamed.conclusion[0].atoms[0].arguments.iter();
            let equations = (atom.arguments.iter().zip(concluded))
                .map(|(known, concluded)| Predicate::Equal.of(&[known, concluded]));
            let atoms = equations.chain(renamed.premises).collect();
            branches.extend(self.assume(index, renamed.variables, atoms));
        }
        branches
    }

    /// A case for each rule of the first premise. `None` unless its arguments are distinct variables.
    pub fn cases_of_induction(theory: &Theory, statement: &Statement) -> Option<Vec<Branch>> {
        let (first, others) = statement.premises.split_first()?;
        let indices: Vec<Variable> = first
            .arguments
            .iter()
            .filter_map(Schema::as_variable)
            .collect();
        let are_distinct = variables_of([first]).len() == indices.len();
        if !first.predicate.is_inductive()
            || indices.len() != first.arguments.len()
            || !are_distinct
        {
            return None;
        }
        let start = Sequent {
            hypotheses: others.to_vec(),
            ..Sequent::of(statement)
        };
        let mut cases = Vec::new();
        for (index, rule) in theory.rules_of(first.predicate) {
            let renamed = rule
                .statement
                .instance(&Substitution::default(), start.next);
            let given = Substitution::pairing(&indices, &renamed.conclusion[0].atoms[0].arguments);
            let mut case = start.branch(index, renamed.variables, given, renamed.premises);
            let recursive = case
                .added
                .iter()
                .filter(|atom| atom.predicate == first.predicate);
            case.sequent.smaller = recursive.cloned().collect();
            cases.push(case);
        }
        Some(cases)
    }

    /// What must be shown for a defined atom to hold: a branch for each clause of the definition.
    pub fn unfold(&self, theory: &Theory, atom: &Atom, fresh: u32) -> Option<Vec<Branch>> {
        let mut branches = Vec::new();
        for (index, clause) in theory.definition(atom.predicate) {
            // A clause has the defined atom for its first premise, so the parameters are its first variables.
            let given = Substitution::pairing(&clause.variables, &atom.arguments);
            let instance = clause.instance(&given, fresh);
            let assumed = instance.premises[1..].to_vec();
            let mut branch =
                self.branch(index, instance.variables, Substitution::default(), assumed);
            branch.sequent.goal = instance.conclusion;
            branch.sequent.next = fresh + clause.span();
            branches.push(branch);
        }
        (fresh >= self.next && !branches.is_empty()).then_some(branches)
    }

    pub fn is_absurd(&self) -> bool {
        self.hypotheses.iter().any(differs_from_itself) || arithmetic::contradict(&self.hypotheses)
    }

    pub fn is_evident(&self, atom: &Atom) -> bool {
        let Some(negation) = atom.negation() else {
            return false;
        };
        let branch = self.assume(0, vec![], vec![negation]);
        branch.is_none_or(|branch| branch.sequent.is_absurd())
    }
}
