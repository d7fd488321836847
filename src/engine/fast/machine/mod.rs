//! Takes steps quickly. The evaluation context is the call stack, so each step goes on from the last
//! redex and nothing around it is rebuilt until the machine pauses. Unwinding gives the chain of rules.

mod watched;

use super::automaton::{Automaton, DEEPEST_START};
use super::pacing::Pacing;
use super::plan::{Action, Dispatch, MOST_KIDS, Plan, Plans, SUBJECT, Tables};
use super::reduce::{Feed, Redex, State};
use super::shortcut::{Quick, Shortcut};
use super::watch::Watch;
use crate::base::{Limit, deeper, limits};
use crate::engine::solver::{Detail, Solver, Step};
use crate::language::clause::{ClauseId, Reach};
use crate::language::{Configuration, JudgmentId, Language, Places};
use crate::term::{RuleId, Term};

/// The stack is looked at once in so many levels.
const LEVELS_A_CHECK: usize = 32;

pub struct Progress {
    pub taken: u64,
    /// The last step, if all that were asked for were taken.
    pub last: Step,
    /// The limit that the next step would pass.
    pub limit: Option<Limit>,
}

pub fn run(
    language: &Language,
    tables: &Tables,
    pacing: Pacing,
    configuration: &mut Configuration,
    most: u64,
    feed: Feed,
    mut watch: Option<&mut Watch>,
) -> Progress {
    if let Some(watch) = &mut watch {
        watch.start();
    }
    let parts = configuration.0.len();
    let mut slots = std::mem::take(&mut configuration.0);
    slots.resize(tables.slots, Term::default());
    let term = std::mem::take(&mut slots[SUBJECT]);
    let mut machine = Machine {
        language,
        tables,
        state: State {
            signature: language.signature(),
            slots,
            store: language.semantics.store,
            feed,
            watch,
        },
        most,
        fuel: most,
        unspent: 0,
        limit: None,
        last_rule: RuleId(0),
        solved: None,
        context: vec![],
        unset: &Term::default(),
        automaton: None,
        pacing,
    };
    let term = if most > 0 {
        machine.evaluate_whole(&term)
    } else {
        term
    };
    let Machine {
        state: State { mut slots, .. },
        fuel,
        unspent,
        limit,
        last_rule,
        solved,
        context,
        ..
    } = machine;
    slots.truncate(parts);
    slots[SUBJECT] = term;
    configuration.0 = slots;
    let innermost = solved.unwrap_or(Step {
        rules: vec![last_rule],
        path: vec![],
    });
    let last = Step {
        rules: context
            .iter()
            .rev()
            .filter_map(|(rule, _)| *rule)
            .chain(innermost.rules)
            .collect(),
        path: context
            .iter()
            .rev()
            .map(|(_, hole)| *hole)
            .chain(innermost.path)
            .collect(),
    };
    Progress {
        taken: most - fuel - unspent,
        last,
        limit,
    }
}

struct Machine<'a> {
    language: &'a Language,
    tables: &'a Tables,
    state: State<'a>,
    most: u64,
    /// The steps left. At zero, every level puts its term together again and returns.
    fuel: u64,
    /// The fuel that was left when a limit was met, or when the watch made it pause.
    unspent: u64,
    limit: Option<Limit>,
    last_rule: RuleId,
    /// The last step from its subject down, if the solver found it and the fuel ran out there.
    solved: Option<Step>,
    /// The congruences around the last step, innermost first, with their holes. A frame has no rule.
    context: Vec<(Option<RuleId>, usize)>,
    /// Stands for the kids that a term does not have.
    unset: &'a Term,
    automaton: Option<Automaton<'a>>,
    pacing: Pacing,
}

/// What came of trying the rules on a term.
enum Tried {
    /// It took at least one step, and may take more.
    Stepped(Term),
    /// No rule applies to it, or the fuel has run out.
    Rests(Term),
}

impl Machine<'_> {
    /// A rule that drops or stores its context needs the whole term, and is tried when no other applies.
    fn evaluate_whole(&mut self, term: &Term) -> Term {
        let mut term = self.evaluate(term, 0);
        while self.language.has_frames() && self.fuel > 0 {
            self.state.slots[SUBJECT] = term.clone();
            let clauses = self.language.candidates(JudgmentId::STEP, term.kind());
            let clauses = &clauses[self.language.steps_in_context(term.kind()).len()..];
            match clauses
                .iter()
                .find_map(|&clause| self.solve(Some(clause), 0).transpose())
            {
                Some(Ok(next)) => {
                    self.fuel -= 1;
                    term = if self.fuel > 0 {
                        self.evaluate(&next, 0)
                    } else {
                        next
                    };
                }
                Some(Err(limit)) => self.stop_at(limit),
                None => break,
            }
        }
        term
    }

    /// Steps the term for as long as it can step and there is fuel.
    fn evaluate(&mut self, term: &Term, depth: usize) -> Term {
        let tables = self.tables;
        let mut latest;
        let mut term = term;
        let mut turns = 0;
        let mut since = self.fuel;
        loop {
            let dispatch = tables.dispatch(self.language, term.kind());
            let tried = match dispatch.width {
                1 => self.open_list(term, dispatch, depth),
                2 => self.open::<2>(term, dispatch, depth),
                4 => self.open::<4>(term, dispatch, depth),
                8 => self.open_wide::<8>(term, dispatch, depth),
                _ => self.open_wide::<MOST_KIDS>(term, dispatch, depth),
            };
            match tried {
                Tried::Stepped(next) if self.fuel > 0 && tables.may_step(&next) => latest = next,
                Tried::Stepped(last) | Tried::Rests(last) => return last,
            }
            turns += 1;
            if self.pacing.is_due(turns, since - self.fuel) {
                latest = self.hand_over(latest, depth);
                if self.fuel == 0 {
                    return latest;
                }
                turns = 0;
                since = self.fuel;
            }
            term = &latest;
        }
    }

    /// A term that keeps being replaced may be a loop. The last step stays with the machine, which names it.
    #[cold]
    fn hand_over(&mut self, term: Term, depth: usize) -> Term {
        // The automaton would not notice that it has left the subterm which the run is to stay within.
        let watch = self.state.watch.as_deref();
        if depth > DEEPEST_START || watch.is_some_and(|watch| watch.way_on_from(depth).is_some()) {
            return term;
        }
        let automaton = self
            .automaton
            .get_or_insert_with(|| Automaton::new(self.language, self.tables));
        let fuel = self.fuel;
        let cost = automaton.cost();
        let budget = self.pacing.budget(self.most - self.fuel);
        let result = automaton.run(&term, &mut self.state, &mut self.fuel, budget);
        self.pacing.learn(fuel - self.fuel, automaton.cost() - cost);
        if self.is_alerted() {
            self.keep_fuel_for(0);
        }
        result
    }

    /// A list, such as a machine's code, picks its rules by its first element.
    #[inline(never)]
    fn open_list(&mut self, term: &Term, dispatch: &Dispatch, depth: usize) -> Tried {
        let first = term
            .as_seq()
            .and_then(|seq| seq.get(0))
            .unwrap_or(self.unset);
        self.later_round(
            &Place {
                term,
                dispatch,
                depth,
            },
            [first],
            0,
        )
    }

    #[inline(never)]
    fn open_wide<const N: usize>(
        &mut self,
        term: &Term,
        dispatch: &Dispatch,
        depth: usize,
    ) -> Tried {
        self.open::<N>(term, dispatch, depth)
    }

    /// The first two rounds are inlined, which covers a binary operator with no call but for its operands.
    #[inline(always)]
    fn open<const N: usize>(&mut self, term: &Term, dispatch: &Dispatch, depth: usize) -> Tried {
        let present = term.kids();
        let unset = self.unset;
        let kids: [&Term; N] = std::array::from_fn(|index| present.get(index).unwrap_or(unset));
        let at = Place {
            term,
            dispatch,
            depth,
        };
        self.round(&at, kids, 0, |machine, kids, spent| {
            machine.round(&at, kids, spent, |machine, kids, spent| {
                machine.round(&at, kids, spent, |machine, kids, spent| {
                    machine.later_round(&at, kids, spent)
                })
            })
        })
    }

    #[inline(never)]
    fn later_round<const N: usize>(&mut self, at: &Place, kids: [&Term; N], spent: Plans) -> Tried {
        self.round(at, kids, spent, |machine, kids, spent| {
            machine.later_round(at, kids, spent)
        })
    }

    /// Tries the plans that are not `spent`. After a kid has gone as far as it can, `again` goes on.
    #[inline(always)]
    fn round<const N: usize>(
        &mut self,
        at: &Place,
        kids: [&Term; N],
        spent: Plans,
        again: impl FnOnce(&mut Self, [&Term; N], Plans) -> Tried,
    ) -> Tried {
        let mut plans = at.dispatch.select(&kids) & !spent;
        while plans != 0 {
            let plan = &at.dispatch.plans[plans.trailing_zeros() as usize];
            plans &= plans - 1;
            let kid = |index: u8| kids[usize::from(index) % N];
            let result = match &plan.shortcut {
                &Shortcut::Descend {
                    hole,
                    same_hole,
                    stable,
                } => {
                    if !self.tables.may_step(kid(hole))
                        || !(plan.conditions.is_empty() || self.state.admits(plan, &kids))
                    {
                        continue;
                    }
                    let before = self.fuel;
                    let inner = match self.state.watch {
                        None => self.descend(kid(hole), at.depth + 1, stable),
                        Some(_) => self.descend_watched(plan, at, (hole, kid(hole)), stable),
                    };
                    let mut kids = kids;
                    kids[usize::from(hole) % N] = &inner;
                    if self.fuel == 0 || (!stable && self.fuel != before) {
                        return self.unwind(at.term, &kids, plan, hole);
                    }
                    return again(self, kids, spent | same_hole);
                }
                _ if self.state.watch.is_some() => self.apply_watched(plan, at, &kids, spent),
                shortcut => match shortcut.apply(at.term, kid, &mut self.state) {
                    Quick::Gives(result) => Some(result),
                    Quick::Fails => continue,
                    Quick::Unsure => self.apply(plan, at, &kids, spent),
                },
            };
            if let Some(result) = result {
                self.fuel -= 1;
                self.last_rule = plan.rule;
                return Tried::Stepped(result);
            }
            if self.fuel == 0 {
                break;
            }
        }
        Tried::Rests(self.assemble(at.term, &kids, spent))
    }

    /// Steps the kid of a congruence: as far as it goes if the congruence is stable, and otherwise once.
    #[inline(always)]
    fn descend(&mut self, kid: &Term, depth: usize, stable: bool) -> Term {
        match stable {
            false => self.step_once(kid, depth),
            true if depth.is_multiple_of(LEVELS_A_CHECK) => self.evaluate_deeper(kid, depth),
            true => self.evaluate(kid, depth),
        }
    }

    #[inline(never)]
    fn evaluate_deeper(&mut self, term: &Term, depth: usize) -> Term {
        deeper(|| self.evaluate(term, depth))
    }

    /// For a congruence that an earlier rule may overtake after any step.
    #[inline(never)]
    fn step_once(&mut self, term: &Term, depth: usize) -> Term {
        // Each such step walks down the whole term, so Ctrl-C is checked at every one.
        if let Err(limit) = limits::check_interrupt() {
            self.stop_at(limit);
            return term.clone();
        }
        let withheld = self.fuel - 1;
        self.fuel -= withheld;
        let result = self.evaluate_deeper(term, depth);
        if self.limit.is_some() || self.is_alerted() {
            self.unspent += withheld;
        } else {
            self.fuel += withheld;
        }
        result
    }

    #[cold]
    fn unwind(&mut self, term: &Term, kids: &[&Term], plan: &Plan, hole: u8) -> Tried {
        self.context.push((
            (plan.reach != Reach::Frame).then_some(plan.rule),
            hole.into(),
        ));
        if self.fuel > 0 {
            self.context.clear();
            self.solved = None;
        }
        Tried::Stepped(self.assemble(term, kids, Plans::MAX))
    }

    /// The term with its present kids. If no plan has been tried yet, that is the term itself.
    #[inline(never)]
    fn assemble(&self, term: &Term, kids: &[&Term], spent: Plans) -> Term {
        if spent == 0 {
            return term.clone();
        }
        let kids = kids[..term.kids().len()]
            .iter()
            .map(|&kid| kid.clone())
            .collect();
        self.language
            .signature()
            .build(term.kind(), kids, term.origin())
    }

    /// Interprets the whole plan, for when its shortcut cannot decide. A step that would pass a limit stops the machine.
    #[inline(never)]
    fn apply(&mut self, plan: &Plan, at: &Place, kids: &[&Term], spent: Plans) -> Option<Term> {
        if plan.needs_subject {
            self.state.slots[SUBJECT] = self.assemble(at.term, kids, spent);
        }
        let result = match &plan.action {
            Action::Reduce(reduction) => {
                let redex = Redex {
                    kids,
                    span: at.term.span(),
                    depth: at.depth,
                };
                self.state.reduce(plan, reduction, &reduction.term, redex)
            }
            Action::Solve(clause) => self.solve(*clause, at.depth),
            Action::Descend => Ok(None),
        };
        result.map_err(|limit| self.stop_at(limit)).ok()?
    }

    fn stop_at(&mut self, limit: Limit) {
        self.limit = Some(limit);
        self.keep_fuel_for(0);
    }

    /// Makes the machine pause after so many more steps.
    fn keep_fuel_for(&mut self, steps: u64) {
        self.unspent += self.fuel - steps;
        self.fuel = steps;
    }

    #[inline(never)]
    fn solve(&mut self, clause: Option<ClauseId>, depth: usize) -> Result<Option<Term>, Limit> {
        // The watch may have made it pause at an earlier clause.
        if self.fuel == 0 {
            return Ok(None);
        }
        let parts = &mut self.state.slots[..self.language.semantics.parts.len()];
        let found = loop {
            let mut solver = Solver::new(self.language, Detail::DERIVATIONS);
            let outcome = match clause {
                Some(clause) => solver.by_clause(clause, parts)?,
                None if self.language.has_frames() => solver.by_clauses(
                    self.language.steps_in_context(parts.subject().kind()),
                    parts,
                )?,
                None => solver.first(JudgmentId::STEP, parts)?,
            };
            match outcome.derivation() {
                Some(found) => break found.clone(),
                None if solver.wanted_input && (self.state.feed)(parts)? => {}
                None => return Ok(None),
            }
        };
        let term = found.outputs.result().clone().within_depth_limit(depth)?;
        if self.state.watch.is_none() {
            parts.clone_from_slice(&found.outputs);
        } else if !self.take_watched(&found, depth) {
            return Ok(None);
        }
        self.solved = (self.fuel == 1).then(|| found.step(self.language));
        Ok(Some(term))
    }
}

/// The term that rules are being tried on, and how many terms lie around it.
struct Place<'a> {
    term: &'a Term,
    dispatch: &'a Dispatch,
    depth: usize,
}
