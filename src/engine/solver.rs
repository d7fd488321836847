//! Searches for derivations: the rules that match, in file order, with every way to meet their premises.

use std::rc::Rc;

use smallvec::SmallVec;

use super::derivation::{Attempt, Cause, Derivation, Failure, Terms, reads};
use super::eval::Env;
use super::known_types::KnownTypes;
use super::outcome::{Detail, Outcome, Solution};
use super::unify::Unifier;
use crate::base::{Limit, deeper, limits};
use crate::grammar::{Comparison, Family};
use crate::language::Language;
use crate::language::clause::{
    Clause, Condition, Expr, Goal, Judgment, Pattern, Premise, Slot, Test, Variable,
};
use crate::term::{Kind, Origin, Term};

/// How much deeper than its subject a derivation may go before its rule is taken to loop.
const EXTRA_DEPTH: usize = 50_000;

/// One way through the premises of a clause, so far.
#[derive(Clone)]
struct Branch {
    slots: Vec<Term>,
    unifier: Unifier,
    premises: Vec<Option<Rc<Derivation>>>,
}

/// A premise already solved for this subject. Two rules that share it would otherwise cost 2ⁿ.
struct Solved {
    judgment: Judgment,
    position: usize,
    inputs: Terms,
    unifier: Unifier,
    outcome: Rc<Outcome>,
}

struct Question<'a> {
    judgment: Judgment,
    inputs: &'a [Term],
    unifier: &'a Unifier,
    /// Whether to stop at the first rule that applies.
    first: bool,
}

/// A premise to be solved: its judgment, its inputs, and what its results must match.
type Subgoal<'a> = (Judgment, Terms, &'a [Pattern]);

/// The state of the search for one judgment.
struct Search<'a> {
    inputs: &'a [Term],
    unifier: &'a Unifier,
    solved: SmallVec<[Solved; 1]>,
    solutions: Vec<Solution>,
    attempts: Vec<Attempt>,
}

pub struct Solver<'a> {
    language: &'a Language,
    pub detail: Detail,
    unknowns: u32,
    depth_left: usize,
    tries_left: usize,
    /// Whether a rule failed only for want of input.
    pub wanted_input: bool,
    /// Set while a value is typed, since only values share their parts.
    pub(super) known_types: Option<KnownTypes>,
}

impl<'a> Solver<'a> {
    pub fn new(language: &'a Language, detail: Detail) -> Self {
        Solver {
            language,
            detail,
            unknowns: 0,
            depth_left: 0,
            tries_left: 0,
            wanted_input: false,
            known_types: None,
        }
    }

    /// For terms whose unknowns came from another solver, which this one's must not meet.
    pub fn with_other_unknowns(self) -> Self {
        Solver { unknowns: u32::MAX / 2, ..self }
    }

    pub fn fresh(&mut self) -> Term {
        self.unknowns += 1;
        Term::unknown(self.unknowns)
    }

    pub fn all(&mut self, judgment: Judgment, inputs: &[Term]) -> Result<Outcome, Limit> {
        self.under(judgment, inputs, &Unifier::default())
    }

    pub fn under(
        &mut self,
        judgment: Judgment,
        inputs: &[Term],
        unifier: &Unifier,
    ) -> Result<Outcome, Limit> {
        self.start(
            self.language.candidates(judgment, inputs[0].kind()),
            Question { judgment, inputs, unifier, first: false },
        )
    }

    /// Stops at the first rule that applies.
    pub fn first(&mut self, judgment: Judgment, inputs: &[Term]) -> Result<Outcome, Limit> {
        self.start(
            self.language.candidates(judgment, inputs[0].kind()),
            Question { judgment, inputs, unifier: &Unifier::default(), first: true },
        )
    }

    pub fn by_clause(&mut self, clause: usize, inputs: &[Term]) -> Result<Outcome, Limit> {
        self.start(
            &[clause],
            Question {
                judgment: self.language.clauses[clause].judgment,
                inputs,
                unifier: &Unifier::default(),
                first: true,
            },
        )
    }

    fn start(&mut self, clauses: &[usize], question: Question) -> Result<Outcome, Limit> {
        self.depth_left = question.inputs[0].depth() as usize + EXTRA_DEPTH;
        self.tries_left = self.detail.tries();
        self.solve(clauses, question)
    }

    fn solve(
        &mut self,
        clauses: &[usize],
        Question { judgment, inputs, unifier, first }: Question,
    ) -> Result<Outcome, Limit> {
        limits::check_interrupt()?;
        let is_typing = judgment == Judgment::Typing;
        let known_types = self.known_types.as_ref().filter(|_| is_typing);
        if let Some(known) = known_types.and_then(|known| known.recall(&inputs[0], unifier)) {
            return Ok(known);
        }
        let mut search =
            Search { inputs, unifier, solved: SmallVec::new(), solutions: vec![], attempts: vec![] };
        for &clause in clauses {
            self.try_clause(clause, &mut search)?;
            if (first || matches!(judgment, Judgment::Function(_))) && !search.solutions.is_empty() {
                break;
            }
        }
        let failed = self.detail.failures && search.solutions.is_empty();
        let failure =
            failed.then(|| Rc::new(Failure { judgment, inputs: inputs.into(), attempts: search.attempts }));
        let outcome = Outcome { solutions: search.solutions, failure };
        if let Some(known) = self.known_types.as_mut().filter(|_| is_typing) {
            known.learn(self.language.signature(), &inputs[0], &outcome);
        }
        Ok(outcome)
    }

    fn try_clause(&mut self, number: usize, search: &mut Search) -> Result<(), Limit> {
        let clause = &self.language.clauses[number];
        let language = self.language;
        let rule = || language.rule(clause.rule).name.clone();
        let mut pending = Vec::from_iter(self.enter(number, search));
        while let Some(mut branch) = pending.pop() {
            self.tries_left =
                self.tries_left.checked_sub(1).ok_or_else(|| Limit::Tries(self.detail.tries(), rule()))?;
            let Some((judgment, inputs, outputs)) = self.meet_conditions(number, &mut branch, search)? else {
                continue;
            };
            let position = branch.premises.len();
            let known = search.solved.iter().find(|solved| {
                // Two premises of one typing rule must not share their unknowns.
                solved.judgment == judgment
                    && (judgment != Judgment::Typing || solved.position == position)
                    && solved.inputs[0].is_same(&inputs[0])
                    && solved.unifier.is_same(&branch.unifier)
                    && solved.inputs[1..] == inputs[1..]
            });
            let outcome = match known {
                Some(solved) => solved.outcome.clone(),
                None => {
                    self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| Limit::Search(rule()))?;
                    let clauses = self.language.candidates(judgment, inputs[0].kind());
                    let outcome = Rc::new(deeper(|| {
                        self.solve(
                            clauses,
                            Question { judgment, inputs: &inputs, unifier: &branch.unifier, first: false },
                        )
                    })?);
                    self.depth_left += 1;
                    let unifier = branch.unifier.clone();
                    search.solved.push(Solved {
                        judgment,
                        position,
                        inputs,
                        unifier,
                        outcome: outcome.clone(),
                    });
                    outcome
                }
            };
            self.take_solutions(number, outputs, branch, &outcome, &mut pending, search);
        }
        Ok(())
    }

    /// Matches the conclusion's inputs. This and the next two stay out of line to keep the recursion's frames small.
    #[inline(never)]
    fn enter(&mut self, number: usize, search: &mut Search) -> Option<Branch> {
        let clause = &self.language.clauses[number];
        let plainly_other = match clause.inputs[0].shape() {
            Pattern::Node(_, kids) if clause.judgment != Judgment::Typing && !self.detail.failures => {
                kids.iter().zip(search.inputs[0].kids()).any(|(pattern, kid)| match pattern.shape() {
                    Pattern::Bind(_, sort) => !self.language.signature().is(kid, *sort),
                    Pattern::Constant(constant) => constant.kind() != kid.kind(),
                    _ => false,
                })
            }
            _ => false,
        };
        if plainly_other {
            return None;
        }
        let slots = vec![Term::default(); clause.variables.len()];
        let mut branch = Branch { slots, unifier: search.unifier.clone(), premises: vec![] };
        let input = self.language.semantics.input;
        let starved = input.filter(|&part| {
            reads(clause, input) > search.inputs.get(part).and_then(Term::as_seq).map_or(0, |seq| seq.len())
        });
        let mut parts =
            clause.inputs.iter().zip(search.inputs).enumerate().filter(|(part, _)| Some(*part) != starved);
        let cause = match parts.all(|(_, (pattern, term))| self.matches(clause, pattern, term, &mut branch)) {
            true if starved.is_none() => return Some(branch),
            true => Cause::Input,
            false => Cause::Shape,
        };
        self.wanted_input |= matches!(cause, Cause::Input);
        self.give_up(number, branch, cause, search);
        None
    }

    /// Goes on to the next premise that is a judgment, and gives its inputs; or concludes; or fails.
    #[inline(never)]
    fn meet_conditions(
        &mut self,
        number: usize,
        branch: &mut Branch,
        search: &mut Search,
    ) -> Result<Option<Subgoal<'a>>, Limit> {
        let clause = &self.language.clauses[number];
        let origin = Origin { span: search.inputs[0].span(), rule: Some(clause.rule.0) };
        loop {
            let Some(premise) = clause.premises.get(branch.premises.len()) else {
                let store = self.language.semantics.store.filter(|_| clause.judgment == Judgment::Step);
                let Some(outputs) = self.build(&clause.outputs, &clause.open_types, branch, origin, store)?
                else {
                    break;
                };
                self.conclude(number, outputs, branch, search);
                return Ok(None);
            };
            match &premise.goal {
                Goal::Judgment { judgment, inputs, outputs } => {
                    let Some(inputs) = self.build(inputs, &premise.open_types, branch, origin, None)? else {
                        break;
                    };
                    return Ok(Some((*judgment, inputs, outputs)));
                }
                Goal::Condition(condition) if self.holds(clause, premise, condition, branch)? => {
                    branch.premises.push(None)
                }
                Goal::Condition(_) => break,
            }
        }
        if self.detail.failures {
            self.give_up(number, branch.clone(), Cause::Condition, search);
        }
        Ok(None)
    }

    #[inline(never)]
    fn take_solutions(
        &mut self,
        number: usize,
        outputs: &[Pattern],
        branch: Branch,
        outcome: &Outcome,
        pending: &mut Vec<Branch>,
        search: &mut Search,
    ) {
        let clause = &self.language.clauses[number];
        let (before, original) = (pending.len(), self.detail.failures.then(|| branch.clone()));
        let copies = std::iter::repeat_n(branch, outcome.solutions.len());
        for (solution, mut next) in outcome.solutions.iter().rev().zip(copies) {
            next.unifier = solution.unifier.clone();
            if outputs
                .iter()
                .zip(&solution.outputs)
                .all(|(pattern, term)| self.matches(clause, pattern, term, &mut next))
            {
                next.premises.push(solution.derivation.clone());
                pending.push(next);
            }
        }
        let Some(mut branch) = original.filter(|_| pending.len() == before) else { return };
        let cause = match (outcome.solutions.first(), &outcome.failure) {
            (Some(solution), _) => {
                branch.unifier = solution.unifier.clone();
                Cause::OtherResult {
                    found: solution.outputs.clone(),
                    derivation: solution.derivation.clone(),
                }
            }
            (None, failure) => failure.clone().map_or(Cause::Condition, Cause::NoDerivation),
        };
        self.give_up(number, branch, cause, search);
    }

    fn give_up(&self, clause: usize, branch: Branch, cause: Cause, search: &mut Search) {
        if self.detail.failures && search.attempts.last().is_none_or(|last| last.clause != clause) {
            let Branch { slots, unifier, premises } = branch;
            search.attempts.push(Attempt { clause, slots, unifier, premises, cause });
        }
    }

    fn conclude(&self, clause: usize, outputs: Terms, branch: &mut Branch, search: &mut Search) {
        // Each derivation of a step has a name of its own; of any other judgment only the results matter.
        let is_step = self.language.clauses[clause].judgment == Judgment::Step;
        let repeats = |known: &Solution| known.outputs == outputs && known.unifier.is_same(&branch.unifier);
        if !is_step && search.solutions.iter().any(repeats) {
            return;
        }
        let derivation = self.detail.derivations.then(|| {
            let (slots, premises) = (std::mem::take(&mut branch.slots), std::mem::take(&mut branch.premises));
            Rc::new(Derivation {
                clause,
                inputs: search.inputs.into(),
                outputs: outputs.clone(),
                slots,
                premises,
            })
        });
        search.solutions.push(Solution { outputs, unifier: branch.unifier.clone(), derivation });
    }

    fn open(&mut self, slots: &mut [Term], types: &[Slot]) {
        for &slot in types {
            if !slots[slot].is_set() {
                slots[slot] = self.fresh();
            }
        }
    }

    /// `store` says which of the terms is the store that a step gives, which learns the names of its cells.
    fn build(
        &mut self,
        exprs: &[Expr],
        types: &[Slot],
        branch: &mut Branch,
        origin: Origin,
        store: Option<usize>,
    ) -> Result<Option<Terms>, Limit> {
        self.open(&mut branch.slots, types);
        let mut env = Env::new(self.language.signature(), &mut branch.slots);
        env.origin = origin;
        let terms: Option<Terms> = exprs.iter().map(|expr| env.eval(expr)).collect();
        match (env.limit, terms) {
            (Some(limit), _) => Err(limit),
            (None, Some(mut terms)) => {
                terms[0] = std::mem::take(&mut terms[0]).within_depth_limit(0)?;
                if let Some(store) = store {
                    env.bound_cells.iter().for_each(|(cell, name)| terms[store].name_cell(cell, *name));
                }
                Ok(Some(terms))
            }
            (None, None) => Ok(None),
        }
    }

    fn holds(
        &mut self,
        clause: &Clause,
        premise: &Premise,
        condition: &Condition,
        branch: &mut Branch,
    ) -> Result<bool, Limit> {
        self.open(&mut branch.slots, &premise.open_types);
        let signature = self.language.signature();
        let mut env = Env::new(signature, &mut branch.slots);
        let holds = match condition {
            Condition::Match(expr, pattern) if clause.judgment == Judgment::Typing => {
                return Ok(env.eval(expr).is_some_and(|term| self.matches(clause, pattern, &term, branch)));
            }
            Condition::Holds(Test::Compare(Comparison::Unequal, a, b)) => {
                let mut resolved = |expr| {
                    env.eval(expr).map(|term| {
                        if term.is_open() { branch.unifier.resolve(signature, &term) } else { term }
                    })
                };
                resolved(a).zip(resolved(b)).is_some_and(|(a, b)| a != b)
            }
            _ => env.holds(condition),
        };
        env.limit.map_or(Ok(holds), Err)
    }

    fn matches(&mut self, clause: &Clause, pattern: &Pattern, term: &Term, branch: &mut Branch) -> bool {
        match clause.judgment {
            Judgment::Typing => {
                self.unifies(&clause.variables, pattern, term, &mut branch.slots, &mut branch.unifier)
            }
            _ => Env::new(self.language.signature(), &mut branch.slots).matches(pattern, term),
        }
    }

    /// Matches a pattern against a term that may hold unknowns and blanks.
    pub fn unifies(
        &mut self,
        variables: &[Variable],
        pattern: &Pattern,
        term: &Term,
        slots: &mut [Term],
        unifier: &mut Unifier,
    ) -> bool {
        let (term, signature) = (unifier.head(term).clone(), self.language.signature());
        match pattern.shape() {
            _ if term.kind() == Kind::BLANK => true,
            Pattern::Bind(slot, _) | Pattern::Same(slot) if slots[*slot].is_set() => {
                unifier.unify(&slots[*slot], &term)
            }
            Pattern::Bind(slot, _) | Pattern::Same(slot) => {
                let sort = variables[*slot].sort;
                let written_type = term.is_open()
                    && term.origin().rule.is_none()
                    && sort.is_some_and(|sort| self.language.grammar.sort(sort).family == Family::Types);
                slots[*slot] = if written_type { self.without_blanks(&term) } else { term.clone() };
                sort.is_none_or(|sort| signature.is(&term, sort))
            }
            Pattern::Constant(constant) => unifier.unify(constant, &term),
            Pattern::Node(kind, patterns) if term.kind() == Kind::UNKNOWN => {
                let node = signature.build(
                    *kind,
                    patterns.iter().map(|_| self.fresh()).collect(),
                    Origin::default(),
                );
                unifier.unify(&term, &node) && self.unifies(variables, pattern, &node, slots, unifier)
            }
            Pattern::Node(kind, patterns) => {
                term.kind() == *kind
                    && patterns
                        .iter()
                        .zip(term.kids())
                        .all(|(own, kid)| self.unifies(variables, own, kid, slots, unifier))
            }
            Pattern::Equal(expr) => {
                Env::new(signature, slots).eval(expr).is_some_and(|value| unifier.unify(&value, &term))
            }
            _ => Env::new(signature, slots).matches(pattern, &term),
        }
    }

    fn without_blanks(&mut self, ty: &Term) -> Term {
        self.language.signature().rewrite(ty, &mut |part| match part.kind() {
            Kind::BLANK => Some(self.fresh()),
            _ => (!part.is_open()).then(|| part.clone()),
        })
    }
}
