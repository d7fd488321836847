//! Searches for derivations: the rules that match, in file order, with every way to meet their premises.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::assumptions;
use super::branch::{Branch, Pending};
use super::budget::{self, Budget};
use super::choices::Choices;
use super::derivation::{Attempt, Cause, Derivation, Failure, Terms};
use super::known_types::KnownTypes;
use super::matcher::Matcher;
use super::outcome::{Detail, Outcome, Solution};
use super::sequences::Turns;
use super::unify::{Unifier, Unknowns};
use crate::base::{Limit, deeper, limits};
use crate::language::clause::{Clause, ClauseId, Expr, Goal, Pattern, Slot};
use crate::language::{JudgmentId, JudgmentRole, Language, Places, Statement};
use crate::term::{Origin, Term};

/// How much deeper than its subject a derivation may go before its rule is taken to loop.
const EXTRA_DEPTH: usize = 50_000;

/// Whether a search goes on after the first rule that applies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    First,
    All,
}

/// A premise to be solved, and the patterns that its results must match.
pub(super) struct Subgoal<'a> {
    pub judgment: JudgmentId,
    pub inputs: Terms,
    pub outputs: &'a [Pattern],
}

/// A premise that is already solved for this subject. Two rules that share it would otherwise cost 2ⁿ.
struct Solved {
    judgment: JudgmentId,
    position: usize,
    /// How many clauses were tried, which is fewer inside a context.
    clauses: usize,
    inputs: Terms,
    unifier: Unifier,
    outcome: Rc<Outcome>,
}

/// The state of the search for one judgment.
pub(super) struct Search<'a> {
    pub inputs: &'a [Term],
    unifier: &'a Unifier,
    solved: SmallVec<[Solved; 1]>,
    solutions: Vec<Solution>,
    attempts: Vec<Attempt>,
}

#[derive(Clone)]
pub struct Solver<'a> {
    pub(super) language: &'a Language,
    pub detail: Detail,
    /// How many unknowns it has made.
    pub(super) unknowns: u32,
    depth_left: usize,
    tries_left: usize,
    /// The slots of the last rule that did not match, to be used again.
    spare_slots: Vec<Term>,
    /// Whether a rule failed only for want of input.
    pub wanted_input: bool,
    /// Set while a value is typed, since only values share their parts.
    pub(super) known_types: Option<KnownTypes>,
    /// If it is set, these stand in for the derivations of all premises but the calls of functions.
    assumed: Option<Rc<[Statement]>>,
    budget: Option<Box<Budget>>,
}

impl<'a> Solver<'a> {
    pub fn new(language: &'a Language, detail: Detail) -> Self {
        Solver {
            language,
            detail,
            unknowns: 0,
            depth_left: 0,
            tries_left: 0,
            spare_slots: vec![],
            wanted_input: false,
            known_types: None,
            assumed: None,
            budget: None,
        }
    }

    /// Makes each search give up, with a limit, after a little work.
    pub fn on_budget(self) -> Self {
        Solver {
            budget: Some(Box::default()),
            ..self
        }
    }

    fn most_tries(&self) -> usize {
        match &self.budget {
            Some(budget) => budget.tries,
            None => self.detail.tries(),
        }
    }

    pub fn assume(&mut self, premises: Vec<Statement>) {
        self.assumed = Some(premises.into());
    }

    pub fn fresh(&mut self) -> Term {
        Unknowns {
            unifier: &mut Unifier::default(),
            count: &mut self.unknowns,
        }
        .fresh()
    }

    pub fn all(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Result<Outcome, Limit> {
        self.under(judgment, inputs, &Unifier::default())
    }

    /// Every solution, given what is already known of the unknowns.
    pub fn under(
        &mut self,
        judgment: JudgmentId,
        inputs: &[Term],
        unifier: &Unifier,
    ) -> Result<Outcome, Limit> {
        self.start(
            judgment,
            self.candidates(judgment, inputs, unifier),
            inputs,
            unifier,
            Wanted::All,
        )
    }

    /// Stops at the first rule that applies.
    pub fn first(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Result<Outcome, Limit> {
        let unifier = &Unifier::default();
        self.start(
            judgment,
            self.candidates(judgment, inputs, unifier),
            inputs,
            unifier,
            Wanted::First,
        )
    }

    pub fn by_clause(&mut self, clause: ClauseId, inputs: &[Term]) -> Result<Outcome, Limit> {
        self.start(
            self.language.clause(clause).judgment,
            &[clause],
            inputs,
            &Unifier::default(),
            Wanted::First,
        )
    }

    /// Stops at the first of these step clauses that applies.
    pub fn by_clauses(&mut self, clauses: &[ClauseId], inputs: &[Term]) -> Result<Outcome, Limit> {
        self.start(
            JudgmentId::STEP,
            clauses,
            inputs,
            &Unifier::default(),
            Wanted::First,
        )
    }

    /// Searches with the limits set afresh.
    fn start(
        &mut self,
        judgment: JudgmentId,
        clauses: &[ClauseId],
        inputs: &[Term],
        unifier: &Unifier,
        wanted: Wanted,
    ) -> Result<Outcome, Limit> {
        self.depth_left = inputs.iter().map(Term::depth).max().unwrap_or(0) as usize + EXTRA_DEPTH;
        if let Some(budget) = &mut self.budget {
            budget.renew(inputs);
        }
        self.tries_left = self.most_tries();
        self.solve(judgment, clauses, inputs, unifier, wanted)
    }

    fn solve(
        &mut self,
        judgment: JudgmentId,
        clauses: &[ClauseId],
        inputs: &[Term],
        unifier: &Unifier,
        wanted: Wanted,
    ) -> Result<Outcome, Limit> {
        limits::check_interrupt()?;
        let role = self.language.judgment(judgment).role;
        if role == JudgmentRole::Typing
            && let Some(known) = self
                .known_types
                .as_ref()
                .and_then(|known| known.recall(inputs.subject(), unifier))
        {
            return Ok(known);
        }

        let checks_loops =
            role == JudgmentRole::BigStep && !self.language.judgment(judgment).has_unknowns;
        if let (true, Some(budget)) = (checks_loops, &mut self.budget)
            && !budget.open(judgment, inputs)
        {
            return Ok(Outcome::default());
        }

        let stops_at_first = wanted == Wanted::First || role == JudgmentRole::Function;
        let mut search = Search {
            inputs,
            unifier,
            solved: SmallVec::new(),
            solutions: vec![],
            attempts: vec![],
        };
        for &clause in clauses {
            self.try_clause(clause, &mut search)?;
            if stops_at_first && !search.solutions.is_empty() {
                break;
            }
        }
        // A question that has an answer may have more, which rest on asking it again.
        if let (true, Some(budget)) = (checks_loops, &mut self.budget)
            && budget.close()
            && !search.solutions.is_empty()
        {
            return Err(Limit::Search(self.language.name_of(clauses[0]).clone()));
        }

        let mut outcome = Outcome {
            solutions: search.solutions,
            failure: None,
        };
        if self.detail.failures && outcome.solutions.is_empty() {
            outcome.failure = Some(Rc::new(Failure {
                judgment,
                inputs: inputs.into(),
                attempts: search.attempts,
            }));
        }
        if let (JudgmentRole::Typing, Some(known)) = (role, &mut self.known_types) {
            known.learn(self.language.signature(), inputs.subject(), &outcome);
        }
        Ok(outcome)
    }

    /// Tries each way in which the conclusion matches.
    fn try_clause(&mut self, clause: ClauseId, search: &mut Search) -> Result<(), Limit> {
        let mut choices = self.language.clause(clause).needs_solver.then(Box::default);
        if !self.detail.failures && self.has_other_heads(clause, search.inputs.subject()) {
            return Ok(());
        }
        loop {
            if let Some(branch) = self.match_conclusion(clause, search, &mut choices)? {
                self.try_premises(clause, branch, search)?;
            }
            if !choices
                .as_mut()
                .map_or(Ok(false), |choices| choices.advance())?
            {
                return Ok(());
            }
        }
    }

    fn try_premises(
        &mut self,
        clause: ClauseId,
        branch: Branch,
        search: &mut Search,
    ) -> Result<(), Limit> {
        let language = self.language;
        let rule = || language.name_of(clause).clone();
        let mut pending: Pending = smallvec![branch];
        while let Some(mut branch) = pending.pop() {
            self.tries_left = self
                .tries_left
                .checked_sub(1)
                .ok_or_else(|| Limit::Tries(self.most_tries(), rule()))?;
            if self.budget.is_some() && branch.slots.iter().any(budget::is_too_long) {
                return Err(Limit::Digits);
            }
            let Some(subgoal) = self.next_subgoal(clause, &mut branch, search)? else {
                continue;
            };
            let clauses = self.clauses_for(clause, &subgoal, &branch, search);
            let Subgoal {
                judgment,
                inputs,
                outputs,
            } = subgoal;
            let position = branch.met;
            let is_same_question = |solved: &&Solved| {
                // Two premises of one rule must not share their unknowns.
                let may_share =
                    !language.judgment(judgment).has_unknowns || solved.position == position;
                solved.judgment == judgment
                    && may_share
                    && solved.clauses == clauses.len()
                    && solved.inputs.subject().is_same(inputs.subject())
                    && solved.unifier.is_same(&branch.unifier)
                    && solved.inputs == inputs
            };
            let outcome = match search.solved.iter().find(is_same_question) {
                Some(solved) => solved.outcome.clone(),
                None if let Some(assumed) = &self.assumed
                    && language.role_of_judgment(judgment) != JudgmentRole::Function =>
                {
                    Rc::new(assumptions::outcome(
                        language.signature(),
                        assumed,
                        judgment,
                        &inputs,
                        &branch.unifier,
                    ))
                }
                None => {
                    self.depth_left = self
                        .depth_left
                        .checked_sub(1)
                        .ok_or_else(|| Limit::Search(rule()))?;
                    let unifier = branch.unifier.clone();
                    let is_halfway = self.depth_left == EXTRA_DEPTH / 2;
                    let outcome = match deeper(|| {
                        self.solve(judgment, &clauses, &inputs, &unifier, Wanted::All)
                    }) {
                        // Any rule may be the one to meet the limit, but one that is halfway down is in the loop.
                        Err(Limit::Search(_)) if is_halfway => return Err(Limit::Search(rule())),
                        solved => Rc::new(solved?),
                    };
                    self.depth_left += 1;
                    search.solved.push(Solved {
                        judgment,
                        position,
                        clauses: clauses.len(),
                        inputs,
                        unifier,
                        outcome: outcome.clone(),
                    });
                    outcome
                }
            };
            self.take_solutions(clause, outputs, branch, &outcome, &mut pending, search);
        }
        Ok(())
    }

    fn matcher<'m>(&'m mut self, clause: &Clause, branch: &'m mut Branch) -> Matcher<'m> {
        let mut matcher = Matcher::new(self.language.signature(), &mut branch.slots);
        if clause.has_unknowns {
            branch.unifier.set_rule(clause.rule);
            matcher.unknowns = Some(Unknowns {
                unifier: &mut branch.unifier,
                count: &mut self.unknowns,
            });
        }
        matcher
    }

    /// This and the next two functions stay out of line, to keep the frames of the recursion small.
    #[inline(never)]
    fn match_conclusion(
        &mut self,
        id: ClauseId,
        search: &mut Search,
        choices: &mut Option<Box<Choices>>,
    ) -> Result<Option<Branch>, Limit> {
        let clause = self.language.clause(id);
        let mut slots = std::mem::take(&mut self.spare_slots);
        slots.resize(clause.variables.len(), Term::default());
        let mut branch = Branch {
            slots,
            unifier: search.unifier.clone(),
            premises: vec![],
            next: 0,
            met: 0,
            repeating: vec![],
        };

        // An input buffer that is too short is passed over, to tell whether the rule lacks anything else.
        let input = self.language.semantics.input;
        let starved = input.filter(|&part| {
            clause.integers_read(input) > search.inputs.get(part).map_or(0, Term::length)
        });
        let explains = self.detail.failures;
        let mut matcher = self.matcher(clause, &mut branch);
        matcher.choices = choices.take();
        let mut cause = starved.map(|_| Cause::Input);
        let mut fits = true;
        for (place, (pattern, term)) in clause.inputs.iter().zip(search.inputs).enumerate() {
            if Some(place) == starved {
                continue;
            }
            if !explains && !matcher.matches(pattern, term) {
                fits = false;
                break;
            }
            if explains && let Some(mismatch) = matcher.mismatch(pattern, term) {
                cause = Some(Cause::Conclusion { place, mismatch });
                break;
            }
        }
        *choices = matcher.choices;
        matcher.limit.map_or(Ok(()), Err)?;
        if !fits {
            branch.slots.clear();
            self.spare_slots = branch.slots;
            return Ok(None);
        }
        let Some(cause) = cause else {
            return Ok(Some(branch));
        };
        self.wanted_input |= matches!(cause, Cause::Input);
        self.give_up(id, branch, cause, search);
        Ok(None)
    }

    /// Meets side conditions up to the next premise that is a judgment. With none left, the rule concludes.
    #[inline(never)]
    fn next_subgoal(
        &mut self,
        id: ClauseId,
        branch: &mut Branch,
        search: &mut Search,
    ) -> Result<Option<Subgoal<'a>>, Limit> {
        let clause = self.language.clause(id);
        let origin = search.inputs.subject().origin().built_by(clause.rule);
        loop {
            branch.end_turns(clause);
            let Some(premise) = clause.premises.get(branch.next) else {
                self.open(branch, &clause.open_types);
                let Some(outputs) = self.build_results(clause, branch, origin)? else {
                    break;
                };
                self.conclude(id, outputs, branch, search);
                return Ok(None);
            };
            self.open(branch, &premise.open_types);
            let mut matcher = self.matcher(clause, branch);
            match &premise.goal {
                Goal::Judgment {
                    judgment,
                    inputs,
                    outputs,
                } => {
                    matcher.origin = origin;
                    let Some(inputs) = build(&mut matcher, inputs)? else {
                        break;
                    };
                    return Ok(Some(Subgoal {
                        judgment: *judgment,
                        inputs,
                        outputs,
                    }));
                }
                Goal::Condition(condition) => {
                    if !matcher.holds(condition) {
                        matcher.limit.map_or(Ok(()), Err)?;
                        break;
                    }
                    branch.hold(None, self.detail);
                }
                Goal::Each(repetition, count) => {
                    let Some(turns) = Turns::new(repetition, &branch.slots, None) else {
                        break;
                    };
                    if turns.begin(repetition, &mut branch.slots) {
                        branch.repeating.push((branch.next, turns));
                        branch.next += 1;
                    } else {
                        branch.next += 1 + count;
                    }
                }
            }
        }
        if self.detail.failures {
            self.give_up(id, branch.clone(), Cause::Condition, search);
        }
        Ok(None)
    }

    /// Continues the branch once for each solution of its premise that has the results which the rule wants.
    #[inline(never)]
    fn take_solutions(
        &mut self,
        id: ClauseId,
        outputs: &[Pattern],
        branch: Branch,
        outcome: &Outcome,
        pending: &mut Pending,
        search: &mut Search,
    ) {
        let clause = self.language.clause(id);
        let pending_before = pending.len();
        let original = self.detail.failures.then(|| branch.clone());
        let copies = std::iter::repeat_n(branch, outcome.solutions.len());
        for (solution, mut next) in outcome.solutions.iter().rev().zip(copies) {
            next.unifier = solution.unifier.clone();
            let mut matcher = self.matcher(clause, &mut next);
            if outputs
                .iter()
                .zip(&solution.outputs)
                .all(|(pattern, term)| matcher.matches(pattern, term))
            {
                next.hold(solution.derivation.clone(), self.detail);
                pending.push(next);
            }
        }
        if let Some(mut branch) = original
            && pending.len() == pending_before
        {
            let cause = match (outcome.solutions.first(), &outcome.failure) {
                (Some(solution), _) => {
                    branch.unifier = solution.unifier.clone();
                    Cause::OtherResult {
                        found: solution.outputs.clone(),
                        derivation: solution.derivation.clone(),
                    }
                }
                (None, Some(failure)) => Cause::NoDerivation(failure.clone()),
                (None, None) => Cause::Condition,
            };
            self.give_up(id, branch, cause, search);
        }
    }

    /// Of several branches of one clause, the first to fail is kept. Of several ways to match its conclusion,
    /// it is the last of those that got furthest, since the elements before that one are finished.
    fn give_up(&self, clause: ClauseId, branch: Branch, cause: Cause, search: &mut Search) {
        if !self.detail.failures {
            return;
        }
        let Branch {
            slots,
            unifier,
            premises,
            next,
            ..
        } = branch;
        let attempt = Attempt {
            clause,
            slots,
            unifier,
            premises,
            failed: next,
            cause,
        };
        match search
            .attempts
            .last_mut()
            .filter(|last| last.clause == clause)
        {
            None => search.attempts.push(attempt),
            Some(last)
                if self.language.clause(clause).needs_solver
                    && attempt.progress() >= last.progress() =>
            {
                *last = attempt
            }
            Some(_) => {}
        }
    }

    fn conclude(&self, clause: ClauseId, outputs: Terms, branch: &mut Branch, search: &mut Search) {
        // Each derivation of a step has a name of its own; of any other judgment only the results matter.
        let is_step = self.language.clause(clause).judgment == JudgmentId::STEP;
        let repeats =
            |known: &Solution| known.outputs == outputs && known.unifier.is_same(&branch.unifier);
        if !is_step && search.solutions.iter().any(repeats) {
            return;
        }
        let derivation = self.detail.derivations.then(|| {
            Rc::new(Derivation {
                clause,
                inputs: search.inputs.into(),
                outputs: outputs.clone(),
                slots: std::mem::take(&mut branch.slots),
                premises: std::mem::take(&mut branch.premises),
            })
        });
        search.solutions.push(Solution {
            outputs,
            unifier: branch.unifier.clone(),
            derivation,
        });
    }

    /// Makes an unknown of each of these types that nothing has given a value.
    fn open(&mut self, branch: &mut Branch, types: &[Slot]) {
        for &slot in types {
            if !branch.slots[slot].is_set() {
                branch.slots[slot] = self.fresh();
            }
        }
    }

    fn build_results(
        &mut self,
        clause: &Clause,
        branch: &mut Branch,
        origin: Origin,
    ) -> Result<Option<Terms>, Limit> {
        let store = self.language.semantics.store;
        let mut matcher = self.matcher(clause, branch);
        matcher.origin = origin;
        let mut results = build(&mut matcher, &clause.outputs)?;
        if let (JudgmentId::STEP, Some(store), Some(results)) =
            (clause.judgment, store, &mut results)
        {
            for (cell, name) in &matcher.bound_cells {
                results[store].name_cell(cell, *name);
            }
        }
        Ok(results)
    }
}

/// The values of the expressions, or `None` if one is undefined.
fn build(matcher: &mut Matcher, exprs: &[Expr]) -> Result<Option<Terms>, Limit> {
    let mut terms = Terms::new();
    for expr in exprs {
        match matcher.eval(expr) {
            Some(term) if terms.is_empty() => terms.push(term.within_depth_limit(0)?),
            Some(term) => terms.push(term),
            None => return matcher.limit.take().map_or(Ok(None), Err),
        }
    }
    Ok(Some(terms))
}
