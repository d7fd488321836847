//! Judges a claim on one choice of values, by joining its goals one after another, as a database joins tables.
//!
//! For `e ⟶* e1   e1 ↛   implies   e1 ∈ v` with `e = succ (pred 0)`, the first goal gives two valuations, in which `e1`
//! is `succ (pred 0)` and `succ 0`. The second keeps only the latter, and the conclusion holds of that.
//!
//! The logic has three values. A conclusion is false only if each of its alternatives was searched to the end.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Checking, Limit};
use crate::engine::{Derivation, Detail, Engine, Matcher, Solver, Unifier, Unknowns};
use crate::language::claim::{ClaimGoal, ClaimPlan, Conjunction};
use crate::language::clause::{Expr, Goal, Pattern, Slot};
use crate::language::{Configuration, JudgmentId};
use crate::term::{SortId, Term};
use crate::theorems::doubts::Doubt;
use crate::theorems::enumerate;
use crate::theorems::outcomes::{CONFIGURATIONS, Difference, Observer};
use crate::theorems::steps::StepCache;

/// No more valuations than this are kept for one case.
const MOST_VALUATIONS: usize = 2000;
/// So many small terms are tried for a metavariable that no rule finds, and so many types for an open one.
const GUESSES: usize = 40;
const TYPES_FOR_UNKNOWN: usize = 3;
/// The unknowns that matching makes are numbered from here, above those of any search on a budget.
const FIRST_UNKNOWN: u32 = 1 << 24;

/// One case of a claim.
#[derive(Clone, Copy)]
pub struct Instance<'i> {
    /// The state in which the two sides of `≃` are run.
    pub state: &'i Configuration,
    /// The values of the metavariables that are chosen.
    pub values: &'i [Term],
}

#[derive(Clone)]
pub struct Valuation {
    pub slots: Vec<Term>,
    /// The steps that have met its goals so far, each with the index of its goal.
    pub steps: Vec<(usize, Rc<Derivation>)>,
    /// Whether it rests on a premise `e1 ≃ e2`, which tests can only make likely.
    pub(super) is_presumed: bool,
}

/// What was found where a goal wanted something else.
pub enum Evidence<'a> {
    None,
    Step(Rc<Derivation>),
    Results(Vec<Term>),
    Runs(Box<Difference<'a>>),
    /// The two sides of `≃` are no programs of one type in this state.
    Incomparable,
}

/// The first goal of a conjunction that no valuation meets.
pub struct Shortfall<'a> {
    pub goal: usize,
    /// One that met the goals before it.
    pub slots: Vec<Term>,
    pub evidence: Evidence<'a>,
}

pub struct ClaimFailure<'a> {
    /// It meets the premises.
    pub valuation: Valuation,
    /// One for each alternative.
    pub shortfalls: Vec<Shortfall<'a>>,
}

pub enum CaseRuling<'a> {
    Unmet { goal: usize },
    Incomparable,
    Holds,
    Fails(Box<ClaimFailure<'a>>),
    Undecided(Doubt),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BarSide {
    Above,
    Below,
}

/// The joining of one conjunction, as far as it has come.
pub(super) struct Join<'j> {
    pub side: BarSide,
    pub state: &'j Configuration,
    steps: &'j mut StepCache,
    goal: usize,
    /// The valuations that meet the goal at hand.
    pub met: Vec<Valuation>,
    /// Why there may be more.
    pub doubt: Option<Doubt>,
}

pub struct ClaimSolver<'a> {
    pub engine: &'a Engine,
    pub(super) observer: Observer,
    /// The smallest terms of each sort, once they are needed.
    small: FxHashMap<SortId, Rc<[Term]>>,
}

impl<'a> ClaimSolver<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        ClaimSolver {
            engine,
            observer: Observer::default(),
            small: FxHashMap::default(),
        }
    }

    pub fn judge(
        &mut self,
        plan: &ClaimPlan,
        instance: Instance,
        steps: &mut StepCache,
    ) -> CaseRuling<'a> {
        let mut slots = vec![Term::default(); plan.premises.variables.len()];
        for (&(slot, _), value) in plan.premises.chosen.iter().zip(instance.values) {
            slots[slot] = value.clone();
        }
        let start = Valuation {
            slots,
            steps: vec![],
            is_presumed: false,
        };
        let mut join = Join {
            side: BarSide::Above,
            state: instance.state,
            steps,
            goal: 0,
            met: vec![start],
            doubt: None,
        };
        let shortfall = self.join(&plan.premises, &mut join);
        let mut doubt = join.doubt.take();
        if let (Some(shortfall), None) = (shortfall, &doubt) {
            return CaseRuling::Unmet {
                goal: shortfall.goal,
            };
        }
        join.side = BarSide::Below;
        let mut is_comparable = doubt.is_some();
        for valuation in std::mem::take(&mut join.met) {
            match self.conclude(plan, valuation, &mut join) {
                CaseRuling::Incomparable => {}
                CaseRuling::Undecided(new) => doubt = Some(graver(doubt, new)),
                CaseRuling::Holds => is_comparable = true,
                failure => return failure,
            }
        }
        match doubt {
            Some(doubt) => CaseRuling::Undecided(doubt),
            None if is_comparable => CaseRuling::Holds,
            None => CaseRuling::Incomparable,
        }
    }

    /// Whether some alternative holds of a valuation that meets the premises.
    fn conclude(
        &mut self,
        plan: &ClaimPlan,
        valuation: Valuation,
        join: &mut Join,
    ) -> CaseRuling<'a> {
        let (mut shortfalls, mut doubt) = (Vec::new(), None);
        for alternative in &plan.alternatives {
            join.met = self.guesses(alternative, &valuation, join.state);
            let shortfall = self.join(alternative, join);
            let own_doubt = join.doubt.take();
            let Some(shortfall) = shortfall else {
                return CaseRuling::Holds;
            };
            let unfound = alternative
                .chosen
                .first()
                .and_then(|(slot, _)| alternative.variables[*slot]);
            let unfound = unfound.map(|name| {
                Doubt::Suspicion(Checking::NoValueFound {
                    name: name.to_string(),
                    values: super::story::assignments(self.engine, plan, &valuation.slots),
                })
            });
            doubt = doubt.or(own_doubt).or(unfound);
            shortfalls.push(shortfall);
        }
        let is_incomparable =
            |shortfall: &Shortfall| matches!(shortfall.evidence, Evidence::Incomparable);
        match doubt {
            _ if shortfalls.iter().any(is_incomparable) => CaseRuling::Incomparable,
            Some(doubt) => CaseRuling::Undecided(doubt),
            None if valuation.is_presumed => {
                CaseRuling::Undecided(Doubt::Suspicion(Checking::RestsOnEquivalence {
                    values: super::story::assignments(self.engine, plan, &valuation.slots),
                }))
            }
            None => CaseRuling::Fails(Box::new(ClaimFailure {
                valuation,
                shortfalls,
            })),
        }
    }

    fn small_terms(&mut self, sort: SortId) -> Rc<[Term]> {
        let engine = self.engine;
        let smallest = || {
            enumerate::smallest(engine, &enumerate::standard_state(engine), sort, GUESSES).into()
        };
        self.small.entry(sort).or_insert_with(smallest).clone()
    }

    /// The valuation, with each guess at the metavariables that only this alternative has and no rule finds.
    fn guesses(
        &mut self,
        alternative: &Conjunction,
        valuation: &Valuation,
        state: &Configuration,
    ) -> Vec<Valuation> {
        let mut first = valuation.clone();
        first
            .slots
            .resize(alternative.variables.len(), Term::default());
        let mut all = vec![first];
        for &(slot, sort) in &alternative.chosen {
            let signature = self.engine.signature();
            let at_hand = valuation
                .slots
                .iter()
                .chain(&state.0)
                .flat_map(Term::subterms);
            let at_hand = at_hand
                .filter(|_| !self.engine.grammar.is_context(sort))
                .filter(|term| signature.is_wholly(term, sort))
                .take(GUESSES);
            let small = self.small_terms(sort);
            let terms: Vec<&Term> = at_hand.chain(small.iter()).collect();
            let with_each = |so_far: &Valuation| {
                let with = |term: &&Term| with_slot(so_far, slot, term);
                terms.iter().map(with).collect::<Vec<_>>()
            };
            all = all
                .iter()
                .flat_map(with_each)
                .take(MOST_VALUATIONS / 4)
                .collect();
        }
        all
    }

    /// Leaves in `join.met` the valuations that meet every goal. If there are none, it says where they stopped.
    fn join(&mut self, conjunction: &Conjunction, join: &mut Join) -> Option<Shortfall<'a>> {
        for (index, (_, goal)) in conjunction.goals.iter().enumerate() {
            join.goal = index;
            let mut first_miss = None;
            for valuation in std::mem::take(&mut join.met) {
                match self.meet(goal, &valuation, join) {
                    Ok(evidence) => first_miss = first_miss.or(Some((valuation.slots, evidence))),
                    Err(limit) => join.doubt = Some(Doubt::Limit(limit)),
                }
            }
            if join.met.len() > MOST_VALUATIONS {
                join.met.truncate(MOST_VALUATIONS);
                join.doubt = Some(Doubt::Limit(Limit::Ways));
            }
            if join.met.is_empty() {
                let (slots, evidence) = first_miss.unwrap_or((vec![], Evidence::None));
                return Some(Shortfall {
                    goal: index,
                    slots,
                    evidence,
                });
            }
        }
        None
    }

    /// Adds to `join.met` each way in which the valuation meets the goal. The evidence matters if there is none.
    fn meet(
        &mut self,
        goal: &ClaimGoal,
        valuation: &Valuation,
        join: &mut Join,
    ) -> Result<Evidence<'a>, Limit> {
        let engine = self.engine;
        let Some(terms) = values(engine, goal.inputs(), &valuation.slots)? else {
            return Ok(Evidence::None);
        };
        match goal {
            ClaimGoal::AsInRule(Goal::Condition(condition)) => {
                let mut next = valuation.clone();
                let mut matcher = Matcher::new(engine.signature(), &mut next.slots);
                let holds = matcher.holds(condition);
                matcher.limit.map_or(Ok(()), Err)?;
                join.met.extend(holds.then_some(next));
            }
            ClaimGoal::AsInRule(Goal::Judgment {
                judgment: JudgmentId::STEP,
                outputs,
                ..
            }) => {
                let steps = join.steps.of(engine, &Configuration(terms))?;
                for step in &steps {
                    if let Some(mut next) = matching(engine, outputs, &step.outputs, valuation) {
                        next.steps.push((join.goal, step.clone()));
                        join.met.push(next);
                    }
                }
                return Ok(steps
                    .first()
                    .cloned()
                    .map_or(Evidence::None, Evidence::Step));
            }
            ClaimGoal::AsInRule(Goal::Judgment {
                judgment, outputs, ..
            }) => {
                return self.derive(*judgment, &terms, outputs, valuation, join);
            }
            ClaimGoal::Reaches { outputs, .. } => {
                let graph = join
                    .steps
                    .graph(engine, &Configuration(terms), CONFIGURATIONS);
                let reached = graph.configurations.iter();
                join.met
                    .extend(reached.filter_map(|end| matching(engine, outputs, &end.0, valuation)));
                graph.limit.map_or(Ok(()), Err)?;
                if let Some((end, _)) = graph.finals.first() {
                    return Ok(Evidence::Results(graph.configurations[*end].0.clone()));
                }
            }
            ClaimGoal::Halts(_) => match join.steps.of(engine, &Configuration(terms))?.first() {
                Some(step) => return Ok(Evidence::Step(step.clone())),
                None => join.met.push(valuation.clone()),
            },
            ClaimGoal::Member(_, sort) if engine.signature().is_wholly(&terms[0], *sort) => {
                join.met.push(valuation.clone())
            }
            ClaimGoal::Equivalent(_) => {
                return self.meet_equivalence([&terms[0], &terms[1]], valuation, join);
            }
            ClaimGoal::Member(..) | ClaimGoal::Absurd => {}
            ClaimGoal::AsInRule(Goal::Each(..)) => unreachable!("a claim with `...` is refused"),
        }
        Ok(Evidence::None)
    }

    /// A judgment that is no step. A type with an unknown in it stands for all its instances, so some are tried.
    fn derive(
        &mut self,
        judgment: JudgmentId,
        inputs: &[Term],
        outputs: &[Pattern],
        valuation: &Valuation,
        join: &mut Join,
    ) -> Result<Evidence<'a>, Limit> {
        let signature = self.engine.signature();
        let mut solver = Solver::new(self.engine, Detail::RESULTS).on_budget();
        let mut evidence = Evidence::None;
        for solution in solver.all(judgment, inputs)?.solutions {
            let resolved = |term| solution.unifier.resolve(signature, term);
            let results: Vec<Term> = solution.outputs.iter().map(resolved).collect();
            let Some(next) = matching(self.engine, outputs, &results, valuation) else {
                evidence = Evidence::Results(results);
                continue;
            };
            let types = self
                .engine
                .semantics
                .typing
                .filter(|_| next.slots.iter().any(has_unknown));
            let Some(typing) = types else {
                join.met.push(next);
                continue;
            };
            for ty in self
                .small_terms(typing.types)
                .iter()
                .take(TYPES_FOR_UNKNOWN)
            {
                let filled = |term: &Term| {
                    signature.rewrite(term, &mut |part| part.as_unknown().map(|_| ty.clone()))
                };
                let slots = next.slots.iter().map(filled).collect();
                join.met.push(Valuation {
                    slots,
                    ..next.clone()
                });
            }
            if join.side == BarSide::Below {
                join.doubt = Some(Doubt::Suspicion(Checking::OnlySomeTypesTried {
                    term: self.engine.brief(&inputs[0]),
                }));
            }
        }
        Ok(evidence)
    }
}

/// A suspicion keeps a claim from being said to hold, so no other doubt may hide it.
fn graver(old: Option<Doubt>, new: Doubt) -> Doubt {
    match old {
        Some(old @ Doubt::Suspicion(_)) => old,
        _ => new,
    }
}

fn has_unknown(term: &Term) -> bool {
    term.is_open() && term.subterms().any(|part| part.as_unknown().is_some())
}

fn with_slot(valuation: &Valuation, slot: Slot, term: &Term) -> Valuation {
    let mut next = valuation.clone();
    next.slots[slot] = term.clone();
    next
}

/// `None` if one of them is undefined.
pub(super) fn values(
    engine: &Engine,
    exprs: &[Expr],
    slots: &[Term],
) -> Result<Option<Vec<Term>>, Limit> {
    if exprs.is_empty() {
        return Ok(Some(vec![]));
    }
    let mut slots = slots.to_vec();
    let mut matcher = Matcher::new(engine.signature(), &mut slots);
    let terms = exprs.iter().map(|expr| matcher.eval(expr)).collect();
    matcher.limit.map_or(Ok(terms), Err)
}

/// The valuation with what the patterns bind, if the results match them or can be unified with them.
fn matching(
    engine: &Engine,
    patterns: &[Pattern],
    results: &[Term],
    valuation: &Valuation,
) -> Option<Valuation> {
    let signature = engine.signature();
    let mut next = valuation.clone();
    let (mut unifier, mut count) = (Unifier::default(), FIRST_UNKNOWN);
    let is_open = results.iter().any(has_unknown);
    let mut matcher = Matcher::new(signature, &mut next.slots);
    matcher.unknowns = is_open.then_some(Unknowns {
        unifier: &mut unifier,
        count: &mut count,
    });
    let mut pairs = patterns.iter().zip(results);
    if !pairs.all(|(pattern, result)| matcher.matches(pattern, result)) {
        return None;
    }
    for slot in next.slots.iter_mut().filter(|_| is_open) {
        *slot = unifier.resolve(signature, slot);
    }
    Some(next)
}
