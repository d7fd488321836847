//! Looks for derivations of atoms, from conclusions back to premises, as Prolog does.

use super::{Prover, Usage, Wish};
use crate::base::deeper;
use crate::proofs::checker::{Application, Derivation, Proof, Sequent, Source};
use crate::proofs::logic::{
    Atom, Function, Predicate, Schema, Statement, Substitution, Variable, any_clash,
};

/// Variables from this id on are unknowns of the search. Those below belong to the sequent, and are fixed.
const FIRST_UNKNOWN: u32 = 1 << 30;
const DEEPEST: usize = 16;

/// What is done with a solution. It gives false to ask for another.
type Then<'t, S, T> = &'t mut dyn FnMut(&mut S, T) -> bool;

pub struct Backward<'a> {
    prover: &'a Prover<'a>,
    sequent: &'a Sequent,
    /// The unknowns that have values, in the order in which they got them.
    bound: Substitution,
    next_unknown: u32,
    /// What would have to be known for the search to get further.
    pub wishes: Vec<Wish>,
}

fn is_unknown(variable: Variable) -> bool {
    variable.id >= FIRST_UNKNOWN
}

fn is_ground(terms: &[Schema]) -> bool {
    !terms.iter().any(|term| term.has(&is_unknown))
}

impl<'a> Backward<'a> {
    pub fn new(prover: &'a Prover<'a>, sequent: &'a Sequent) -> Self {
        Backward {
            prover,
            sequent,
            bound: Substitution::default(),
            next_unknown: FIRST_UNKNOWN,
            wishes: vec![],
        }
    }

    fn value(&self, variable: Variable) -> Schema {
        match is_unknown(variable)
            .then(|| self.bound.get(variable))
            .flatten()
        {
            Some(term) => self.resolved(term),
            None => variable.into(),
        }
    }

    fn resolved(&self, term: &Schema) -> Schema {
        term.map(&|variable| self.value(variable))
    }

    /// With some term in place of each unknown that nothing has settled.
    fn settled(&self, term: &Schema) -> Schema {
        self.resolved(term).map(&|variable| {
            if is_unknown(variable) {
                Function::Any(variable.class).of(&[])
            } else {
                variable.into()
            }
        })
    }

    fn settle(&self, derivation: &mut Derivation) {
        if let Derivation::Applied(application) = derivation {
            for term in &mut application.instance {
                *term = self.settled(term);
            }
            application
                .premises
                .iter_mut()
                .for_each(|premise| self.settle(premise));
        }
    }

    /// A fixed variable that stands where something else is needed is passed over, and noted in `obstacles`.
    fn unify(&mut self, a: &Schema, b: &Schema, obstacles: &mut Vec<(Variable, Schema)>) -> bool {
        let (a, b) = (self.resolved(a), self.resolved(b));
        match (&a, &b) {
            _ if a == b => true,
            (Schema::Variable(unknown), term) | (term, Schema::Variable(unknown))
                if is_unknown(*unknown) =>
            {
                let is_cyclic = term.has(&|inside| inside == *unknown);
                self.bound
                    .0
                    .extend((!is_cyclic).then(|| (*unknown, term.clone())));
                !is_cyclic
            }
            (Schema::Variable(fixed), term) | (term, Schema::Variable(fixed)) => {
                obstacles.push((*fixed, term.clone()));
                true
            }
            (Schema::Node(one, these), Schema::Node(other, those)) if one == other => these
                .iter()
                .zip(those.iter())
                .all(|(a, b)| self.unify(a, b, obstacles)),
            _ => false,
        }
    }

    /// `None` if they clash, and otherwise the obstacles to their being the same.
    fn unify_all(&mut self, these: &[Schema], those: &[Schema]) -> Option<Vec<(Variable, Schema)>> {
        let mut obstacles = Vec::new();
        let fit = these
            .iter()
            .zip(those)
            .all(|(a, b)| self.unify(a, b, &mut obstacles));
        fit.then_some(obstacles)
    }

    /// Does `work`, and takes back the values that it gave unless it succeeds.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let known = self.bound.0.len();
        let succeeded = work(self);
        if !succeeded {
            self.bound.0.truncate(known);
        }
        succeeded
    }

    fn by_hypothesis(&mut self, goal: &Atom, among: &[Atom], then: Then<Self, Derivation>) -> bool {
        among
            .iter()
            .filter(|known| known.predicate == goal.predicate)
            .any(|known| {
                self.attempt(|search| {
                    let obstacles = search.unify_all(&goal.arguments, &known.arguments);
                    obstacles.is_some_and(|obstacles| obstacles.is_empty())
                        && then(search, Derivation::Hypothesis)
                })
            })
    }

    fn by_statement(
        &mut self,
        goal: &Atom,
        (source, statement, assumed): (Source, &Statement, usize),
        depth: usize,
        then: Then<Self, Derivation>,
    ) -> bool {
        let head = statement
            .head()
            .filter(|head| head.predicate == goal.predicate);
        if head.is_none_or(|head| any_clash(&head.arguments, &goal.arguments)) {
            return false;
        }
        let renamed = statement.instance(&Substitution::default(), self.next_unknown);
        self.next_unknown += statement.span();
        self.attempt(|search| {
            let concluded = &renamed.conclusion[0].atoms[0].arguments;
            let Some(obstacles) = search.unify_all(&goal.arguments, concluded) else {
                return false;
            };
            if let Some((variable, term)) = obstacles.into_iter().next() {
                let term = search.resolved(&term);
                if matches!(source, Source::Rule(_)) {
                    search.wish_for_shape(variable, term);
                }
                return false;
            }
            let sequent = search.sequent;
            let mut allowed = vec![&sequent.hypotheses[..]; assumed];
            if source == Source::InductionHypothesis {
                allowed[0] = &sequent.smaller;
            }
            search.all(
                &renamed.premises,
                &allowed,
                depth + 1,
                vec![],
                &mut |search, premises| {
                    let instance = renamed
                        .variables
                        .iter()
                        .map(|&unknown| unknown.into())
                        .collect();
                    then(
                        search,
                        Derivation::Applied(Application {
                            source,
                            instance,
                            premises,
                        }),
                    )
                },
            )
        })
    }

    fn wish_for_shape(&mut self, variable: Variable, term: Schema) {
        let fixed = Schema::from(variable);
        if fixed.as_term() == fixed {
            self.wishes.push(Wish::Shape(variable));
        } else if !term.has(&is_unknown) {
            self.wishes
                .push(Wish::Decision(Predicate::Equal.of(&[&fixed, &term])));
        }
    }

    fn by_anything(&mut self, goal: &Atom, depth: usize, then: Then<Self, Derivation>) -> bool {
        let (prover, sequent) = (self.prover, self.sequent);
        if self.by_hypothesis(goal, &sequent.hypotheses, then) {
            return true;
        }
        if goal.predicate == Predicate::Equal {
            let [a, b] = [&goal.arguments[..1], &goal.arguments[1..]];
            let is_same = |search: &mut Self| {
                search
                    .unify_all(a, b)
                    .is_some_and(|obstacles| obstacles.is_empty())
            };
            if self.attempt(|search| is_same(search) && then(search, Derivation::Evident)) {
                return true;
            }
        }
        if is_ground(&goal.arguments) && sequent.is_evident(goal) {
            return then(self, Derivation::Evident);
        }
        for tool in &prover.tools {
            if let Usage::Backward { assumed } = tool.usage
                && self.by_statement(goal, (tool.source, tool.statement, assumed), depth, then)
            {
                return true;
            }
        }
        if is_ground(&goal.arguments)
            && let Some(derivation) = prover.by_definition(sequent, goal)
        {
            return then(self, derivation);
        }
        // To suppose the very equation that is to be shown would get nowhere.
        if depth > 0 || goal.predicate != Predicate::Equal {
            self.wishes.push(Wish::Decision(goal.clone()));
        }
        false
    }

    fn one(&mut self, goal: &Atom, depth: usize, then: Then<Self, Derivation>) -> bool {
        if depth > DEEPEST || !self.prover.spend() {
            return false;
        }
        let goal = goal.map(&|variable| self.value(variable));
        if goal.arguments.iter().any(Schema::is_huge) {
            return false;
        }
        if !is_ground(&goal.arguments) {
            return deeper(|| self.by_anything(&goal, depth, then));
        }
        // A goal with no unknown passes nothing on, so one derivation of it is as good as another.
        let mut first = None;
        self.by_anything(&goal, depth, &mut |_, derivation| {
            first = Some(derivation);
            true
        });
        first.is_some_and(|derivation| deeper(|| then(self, derivation)))
    }

    /// Each of the first goals must be one of the atoms that `allowed` has for it.
    fn all(
        &mut self,
        goals: &[Atom],
        allowed: &[&[Atom]],
        depth: usize,
        done: Vec<Derivation>,
        then: Then<Self, Vec<Derivation>>,
    ) -> bool {
        let Some(goal) = goals.get(done.len()) else {
            return then(self, done);
        };
        let mut rest = |search: &mut Self, derivation| {
            search.all(
                goals,
                allowed,
                depth,
                [&done[..], &[derivation]].concat(),
                then,
            )
        };
        match allowed.get(done.len()) {
            Some(among) => self.by_hypothesis(goal, among, &mut rest),
            None => self.one(goal, depth, &mut rest),
        }
    }

    /// A proof that some alternative of the goal holds as things stand.
    pub fn finish(&mut self) -> Option<Proof> {
        for (alternative, goal) in self.sequent.goal.iter().enumerate() {
            let unknowns: Vec<Schema> = (goal.witnesses.iter())
                .map(|witness| witness.shifted(self.next_unknown).into())
                .collect();
            self.next_unknown += self.sequent.next;
            let atoms = Substitution::pairing(&goal.witnesses, &unknowns).atoms(&goal.atoms);
            let mut found = None;
            self.all(&atoms, &[], 0, vec![], &mut |_, derivations| {
                found = Some(derivations);
                true
            });
            if let Some(mut derivations) = found {
                derivations
                    .iter_mut()
                    .for_each(|derivation| self.settle(derivation));
                return Some(Proof::Done {
                    alternative,
                    witnesses: unknowns
                        .iter()
                        .map(|unknown| self.settled(unknown))
                        .collect(),
                    derivations,
                });
            }
        }
        None
    }
}

/// Whether the first `given` arguments of an atom are known in full.
pub fn has_given(atom: &Atom, given: usize) -> bool {
    is_ground(&atom.arguments[..given])
}
