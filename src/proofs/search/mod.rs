//! Searches for proofs. Nothing here is trusted: all that it finds goes to the checker.
//!
//! One loop proves every case. It tries to derive the goal. Failing that, it draws a consequence of the
//! hypotheses, or splits on what the attempt lacked, and goes on in each branch. A step that turns out not to
//! have been needed is taken out again, which leaves the proof that a person would write.

mod backward;
mod forward;
pub mod lemmas;

use std::cell::Cell;

use backward::Backward;
use forward::History;

use super::checker::{Branch, Checker, Derivation, Method, Proof, Sequent, Source, Split, Status};
use super::logic::{Atom, Predicate, Schema, Statement, Variable};
use super::theory::{Fact, Reading};
use crate::base::{deeper, limits};

/// The goals that may be tried for one case. A case that needs more stays open.
const FUEL: usize = 30_000;
/// The steps along one branch, and how many of those may be splits that were only wished for.
const MOST_STEPS: usize = 60;
const MOST_WISHES: usize = 8;

/// How the search uses a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// To derive its conclusion. So many of its first premises must be hypotheses, or it would apply for ever.
    Backward {
        assumed: usize,
    },
    /// Whenever its premises are hypotheses.
    Forward,
    /// The same, but only when all else has failed, since it gives variables forms that are seldom needed.
    Late,
    /// The same, but before anything else, since it ends the branch.
    Contradiction,
    /// Only when wished for.
    Decision,
    Never,
}

struct Tool<'a> {
    source: Source,
    statement: &'a Statement,
    usage: Usage,
}

/// What a failed attempt at the goal would have liked to know.
enum Wish {
    Decision(Atom),
    Shape(Variable),
}

pub struct Prover<'a> {
    checker: Checker<'a>,
    tools: Vec<Tool<'a>>,
    fuel: Cell<usize>,
    /// How many definitions are being unfolded, one inside another.
    unfolding: Cell<usize>,
}

fn usages(fact: Fact, statement: &Statement) -> Vec<Usage> {
    let from_hypotheses = Usage::Backward {
        assumed: statement.premises.len(),
    };
    match fact {
        Fact::Decided(_) => vec![Usage::Decision],
        Fact::Exclusive(_) => vec![Usage::Contradiction],
        Fact::AfterUpdate | Fact::ListSort(..) | Fact::SubstitutionExists => {
            vec![Usage::Backward { assumed: 0 }]
        }
        Fact::ElementSort(_) => vec![from_hypotheses],
        Fact::Clause(Predicate::Closed) => vec![Usage::Late],
        Fact::FreshIsAbsent | Fact::Clause(_) if statement.head().is_some() => {
            vec![from_hypotheses, Usage::Forward]
        }
        _ => vec![Usage::Forward],
    }
}

/// How far one branch of the search has gone.
#[derive(Clone, Default)]
struct Path {
    history: History,
    steps: usize,
    wishes: usize,
}

impl<'a> Prover<'a> {
    /// `lemmas` are those that may be used, and `hypothesis` is how to use that of the induction.
    pub fn new(checker: Checker<'a>, lemmas: &[(usize, Usage)], hypothesis: Usage) -> Self {
        let theory = checker.theory;
        let rules = theory
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.reading == Reading::Exact);
        let mut sources = vec![(Source::InductionHypothesis, hypothesis)];
        sources
            .extend(rules.map(|(index, _)| (Source::Rule(index), Usage::Backward { assumed: 0 })));
        sources.extend(
            lemmas
                .iter()
                .map(|&(index, usage)| (Source::Lemma(index), usage)),
        );
        for (index, (fact, statement)) in theory.facts.iter().enumerate() {
            sources.extend(
                usages(*fact, statement)
                    .into_iter()
                    .map(|usage| (Source::Fact(index), usage)),
            );
        }
        let tool = |(source, usage)| {
            let statement = checker.statement_of(source)?;
            Some(Tool {
                source,
                statement,
                usage,
            })
        };
        Prover {
            checker,
            tools: sources.into_iter().filter_map(tool).collect(),
            fuel: Cell::new(FUEL),
            unfolding: Cell::new(0),
        }
    }

    fn spend(&self) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        self.fuel.get() > 0 && limits::check_interrupt().is_ok()
    }

    fn by_definition(&self, sequent: &Sequent, atom: &Atom) -> Option<Derivation> {
        // A store's typing needs an inclusion, which needs nothing more. Deeper than that is a loop.
        const DEEPEST: usize = 3;
        let clauses = sequent.unfold(self.checker.theory, atom, sequent.next)?;
        // The lemmas about stores are the only way to their typing, since its proof is long and always the same.
        let is_wanted =
            atom.predicate != Predicate::StoreTyped || self.checker.statement.head() == Some(atom);
        if self.unfolding.get() == DEEPEST || !is_wanted {
            return None;
        }
        self.unfolding.set(self.unfolding.get() + 1);
        let closed = |clause: &Branch| {
            let (proof, status) = self.search(&clause.sequent, &Path::default());
            (status == Status::Closed).then_some(proof)
        };
        let proofs: Option<Vec<Proof>> = clauses.iter().map(closed).collect();
        self.unfolding.set(self.unfolding.get() - 1);
        Some(Derivation::Defined {
            fresh: sequent.next,
            proofs: proofs?,
        })
    }

    fn search(&self, sequent: &Sequent, path: &Path) -> (Proof, Status) {
        if sequent.is_absurd() {
            return (Proof::Absurd, Status::Closed);
        }
        let mut terms = sequent.hypotheses.iter().flat_map(|atom| &atom.arguments);
        if path.steps == MOST_STEPS || terms.any(Schema::is_huge) || !self.spend() {
            return (Proof::Abandoned, Status::Open);
        }
        let mut backward = Backward::new(self, sequent);
        if let Some(proof) = backward.finish() {
            return (proof, Status::Closed);
        }
        let history = &path.history;
        let mut wishes = backward.wishes;
        wishes.extend(forward::doubly_sorted(sequent));
        let granted = |is_wanted: fn(&Wish) -> bool| {
            let mut wanted = wishes
                .iter()
                .filter(|wish| path.wishes < MOST_WISHES && is_wanted(wish));
            let split = wanted.find_map(|wish| self.granting(wish, sequent, history))?;
            Some((split, path.wishes + 1))
        };
        let free = |split: Option<Split>| Some((split?, path.wishes));
        let is_about_keys = |wish: &Wish| matches!(wish, Wish::Decision(atom) if atom.predicate == Predicate::Unequal);
        let next = free(self.consequence(sequent, history))
            .or_else(|| granted(is_about_keys))
            .or_else(|| free(self.late_consequence(sequent, history)))
            .or_else(|| granted(|_| true));
        match next {
            Some((split, wishes)) => self.take(
                sequent,
                split,
                &Path {
                    wishes,
                    ..path.clone()
                },
            ),
            None if path.wishes == MOST_WISHES || !self.spend() => (Proof::Abandoned, Status::Open),
            None => (Proof::Open, Status::Open),
        }
    }

    /// Takes a step and searches its branches. If the proof of one holds without the step, that is the proof.
    fn take(&self, sequent: &Sequent, split: Split, path: &Path) -> (Proof, Status) {
        let fresh = sequent.next;
        let Ok(branches) = self.checker.split(sequent, &split, fresh) else {
            return (Proof::Abandoned, Status::Open);
        };
        let mut found = Vec::new();
        for branch in &branches {
            let path = Path {
                history: path.history.after(&split, &branch.equations),
                steps: path.steps + 1,
                wishes: path.wishes,
            };
            let (proof, status) = deeper(|| self.search(&branch.sequent, &path));
            if status == Status::Closed && self.checker.proof(sequent, &proof).is_ok() {
                return (proof, status);
            }
            found.push((proof, status));
        }
        let is_vain = !found.is_empty() && found.iter().all(|(_, status)| *status == Status::Open);
        if is_vain
            && !is_informative(sequent, &split, &branches, path)
            && self.checker.proof(sequent, &found[0].0).is_ok()
        {
            return found.swap_remove(0);
        }
        let status = found
            .iter()
            .map(|(_, status)| *status)
            .max()
            .unwrap_or(Status::Closed);
        let branches = found.into_iter().map(|(proof, _)| proof).collect();
        (
            Proof::Cases {
                split,
                fresh,
                branches,
            },
            status,
        )
    }

    pub fn case(&self, sequent: &Sequent) -> Proof {
        self.fuel.set(FUEL);
        self.search(sequent, &Path::default()).0
    }

    pub fn directly(&self) -> Method {
        Method::Direct(self.case(&Sequent::of(self.checker.statement)))
    }

    pub fn by_induction(&self) -> Method {
        let cases = Sequent::cases_of_induction(self.checker.theory, self.checker.statement);
        Method::Induction(
            cases
                .iter()
                .flatten()
                .map(|case| self.case(&case.sequent))
                .collect(),
        )
    }
}

/// Whether a step that closes nothing still helps a reader to see what is missing.
fn is_informative(sequent: &Sequent, split: &Split, branches: &[Branch], path: &Path) -> bool {
    match (split, branches) {
        (Split::Inversion(atom), _) if matches!(atom.predicate, Predicate::Judgment(_)) => {
            path.steps == 0 || branches.len() > 1
        }
        (Split::Use(used), [_]) if used.source == Source::InductionHypothesis => true,
        (_, [only]) => only.sequent.values.first() != sequent.values.first(),
        _ => false,
    }
}
