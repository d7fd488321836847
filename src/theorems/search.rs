//! The search for counterexamples. Theorems that have the same cases are tested together, so each case is
//! made, run and typed once.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::built_in::{Cache, Finding, Tester};
use super::random::{Generator, Terms};
use super::{Counterexample, Options, Theorem, aim, doubts, enumerate, loops, shrink};
use crate::base::{Limit, limits};
use crate::engine::Engine;
use crate::grammar::Style;
use crate::language::{Configuration, RuleId};

pub const RANDOM_CASES: usize = 10_000;
/// A machine has no loop instruction, so a run that never ends takes longer to find.
const RANDOM_MACHINE_RUNS: usize = 200_000;
/// Where typed terms are hard to find, the usual cases end once so many typing rules have been tried for them.
const MOST_TRIES_TO_MAKE: usize = 1_500_000;
/// A run that meets a limit is no sure counterexample, so the small terms are searched past this many.
const MOST_SUSPECTS: usize = 20;
/// Of the counterexamples among cases that were aimed at a fault, so many are compared.
const MOST_COMPARED: usize = 20;
/// Once so many cases have run out of their budgets, some rule is at fault, and its limit ends the check.
const MOST_SKIPPED: usize = 2000;
/// So many cases are aimed at each rule that the others did not use.
const CASES_A_RULE: usize = 50;
/// Each thread makes all the cases, so more than this gain little.
const MOST_THREADS: usize = 8;

/// Hears how many cases are done, and how many there are.
pub type Progress<'a> = &'a mut dyn FnMut(usize, usize);

/// Which cases a theorem is tested on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cases {
    terms: Terms,
    pub random: usize,
    most_tries: usize,
    seed: u64,
}

impl Cases {
    pub fn of(engine: &Engine, theorem: Theorem, options: Options) -> Cases {
        let usual = if engine.is_machine() && theorem == Theorem::Termination {
            RANDOM_MACHINE_RUNS
        } else {
            RANDOM_CASES
        };
        Cases {
            terms: if theorem.needs_types() {
                Terms::Typed
            } else {
                Terms::Any
            },
            random: options.random_cases.unwrap_or(usual),
            most_tries: options
                .random_cases
                .map_or(MOST_TRIES_TO_MAKE, |_| usize::MAX),
            seed: options.seed,
        }
    }
}

/// What the cases of one theorem have come to. It holds no term, so it can pass between threads.
#[derive(Clone, Default)]
pub struct Tally {
    pub cases: usize,
    pub met: usize,
    /// The cases that ran out of their budgets.
    pub skipped: usize,
    /// The first of those, by its index, with the rule that was being tried.
    pub slow_rule: Option<(usize, String)>,
    /// By rule.
    pub used: Vec<bool>,
}

pub type Verdict = Result<(Tally, Option<Counterexample>), Limit>;

/// The testing of one theorem.
struct Trial<'a> {
    tester: Tester<'a>,
    tally: Tally,
    suspects: Vec<Counterexample>,
    /// Set once it needs no more cases.
    ending: Option<Result<Counterexample, Limit>>,
}

/// The cases that one of several threads tests.
#[derive(Clone, Copy)]
struct Share<'a> {
    index: usize,
    among: usize,
    /// Raised by the first thread that meets anything but a plain success.
    is_abandoned: &'a AtomicBool,
}

/// One verdict for each theorem.
pub fn search(
    engine: &Engine,
    theorems: &[Theorem],
    cases: Cases,
    progress: Progress,
) -> Vec<Verdict> {
    let verdicts = match confirm_in_parallel(engine, theorems, cases, progress) {
        Some(tallies) => tallies.into_iter().map(|tally| Ok((tally, None))).collect(),
        None => {
            let trials = test_cases(engine, theorems, cases, None, progress);
            trials.into_iter().map(Trial::conclude).collect()
        }
    };
    with_aimed_cases(engine, theorems, cases, verdicts)
}

/// Goes on with each theorem that still stands, on cases that are aimed at what the others have missed.
fn with_aimed_cases(
    engine: &Engine,
    theorems: &[Theorem],
    cases: Cases,
    verdicts: Vec<Verdict>,
) -> Vec<Verdict> {
    let standing = |verdict: &Verdict| match verdict {
        Ok((tally, None)) => Some(tally.clone()),
        _ => None,
    };
    let mut unused = Vec::new();
    for (theorem, verdict) in theorems.iter().zip(&verdicts) {
        let Some(tally) = standing(verdict) else {
            continue;
        };
        unused.extend(theorem.unused_rules(engine, &tally.used));
    }
    unused.sort();
    unused.dedup();
    let mut aimed = aim::at_rules(engine, &unused, cases.terms, CASES_A_RULE, cases.seed);
    aimed.extend(aim::sharing_variables(
        engine,
        cases.terms,
        cases.random / 4,
        cases.seed,
    ));
    let go_on = |(&theorem, verdict): (&Theorem, Verdict)| {
        let Some(tally) = standing(&verdict) else {
            return verdict;
        };
        let mut trial = Trial::new(engine, theorem, cases.seed);
        trial.tester.used = tally.used.clone();
        trial.tally = tally;
        for case in &aimed {
            if trial.is_open() {
                trial.test(usize::MAX, case, &mut Cache::default(), 1);
            }
        }
        trial.conclude()
    };
    theorems.iter().zip(verdicts).map(go_on).collect()
}

/// The shortest of the first few counterexamples that these cases lead to.
pub fn among(
    engine: &Engine,
    theorem: Theorem,
    cases: &[Configuration],
) -> Result<Option<Counterexample>, Limit> {
    let mut tester = Tester::new(engine, theorem, 0);
    let mut found = Vec::new();
    for case in cases {
        limits::check_interrupt()?;
        if let (Finding::Fails(one), _) = tester.along_run(case, &mut Cache::default())? {
            found.push(tester.shrink(one)?);
        }
        if found.len() == MOST_COMPARED {
            break;
        }
    }
    let length = |one: &Counterexample| {
        engine
            .configuration_text(&one.configuration, Style::WHOLE)
            .len()
    };
    Ok(found.into_iter().min_by_key(length))
}

/// The tallies, if all the theorems hold and no run had a choice of steps. Otherwise the order of the cases
/// matters, and one thread must go through them, so that a seed gives the same report on every machine.
fn confirm_in_parallel(
    engine: &Engine,
    theorems: &[Theorem],
    cases: Cases,
    progress: Progress,
) -> Option<Vec<Tally>> {
    let among = std::thread::available_parallelism()
        .map_or(1, usize::from)
        .min(MOST_THREADS);
    // With no types, each case depends on the runs of those before it.
    if among == 1 || engine.semantics.typing.is_none() {
        return None;
    }
    let is_abandoned = &AtomicBool::new(false);
    let confirm = |engine: &Engine, index, progress: Progress| -> Vec<Tally> {
        let trials = test_cases(
            engine,
            theorems,
            cases,
            Some(Share {
                index,
                among,
                is_abandoned,
            }),
            progress,
        );
        trials
            .into_iter()
            .map(|trial| Tally {
                used: trial.tester.used,
                ..trial.tally
            })
            .collect()
    };
    // Terms belong to the thread that made them, so each loads the language for itself.
    let recipe = &engine.recipe();
    let shares: Vec<Vec<Tally>> = std::thread::scope(|scope| {
        let help = |index| {
            move || {
                Some(confirm(
                    &Engine::new(recipe.load().ok()?),
                    index,
                    &mut |_, _| {},
                ))
            }
        };
        let helpers: Vec<_> = (1..among)
            .map(|index| std::thread::Builder::new().spawn_scoped(scope, help(index)))
            .collect();
        let own = confirm(engine, 0, progress);
        helpers
            .into_iter()
            .map(|helper| helper.ok()?.join().ok()?)
            .chain([Some(own)])
            .collect::<Option<_>>()
    })?;
    let add = |all: Vec<Tally>, share: Vec<Tally>| {
        all.into_iter()
            .zip(share)
            .map(|(all, share)| all.with(&share))
            .collect()
    };
    shares
        .into_iter()
        .reduce(add)
        .filter(|_| !is_abandoned.load(Ordering::Relaxed))
        .filter(|tallies| tallies.iter().all(|tally| tally.skipped < MOST_SKIPPED))
}

impl Tally {
    fn with(self, other: &Tally) -> Tally {
        let used = self
            .used
            .iter()
            .zip(&other.used)
            .map(|(ours, theirs)| ours | theirs)
            .collect();
        Tally {
            cases: self.cases + other.cases,
            met: self.met + other.met,
            skipped: self.skipped + other.skipped,
            slow_rule: self
                .slow_rule
                .into_iter()
                .chain(other.slow_rule.clone())
                .min(),
            used,
        }
    }
}

impl<'a> Trial<'a> {
    fn new(engine: &'a Engine, theorem: Theorem, seed: u64) -> Self {
        Trial {
            tester: Tester::new(engine, theorem, seed),
            tally: Tally::default(),
            suspects: vec![],
            ending: None,
        }
    }

    fn is_open(&self) -> bool {
        self.ending.is_none()
    }

    fn conclude(mut self) -> Verdict {
        let suspects = self.suspects.into_iter();
        let suspect = suspects.min_by_key(|found| shrink::size(&found.configuration.0));
        let found = self.ending.transpose()?.or(suspect);
        let found = found.map(|found| self.tester.shrink(found)).transpose()?;
        let used = self.tester.used;
        Ok((Tally { used, ..self.tally }, found))
    }

    /// Gives the axioms that the case's run used.
    fn test(
        &mut self,
        index: usize,
        case: &Configuration,
        cache: &mut Cache<'a>,
        most_suspects: usize,
    ) -> Vec<RuleId> {
        let tested = limits::check_interrupt().and_then(|()| self.tester.along_run(case, cache));
        let (finding, axioms) = match tested {
            Ok(tested) => tested,
            Err(limit) => {
                self.ending = Some(Err(limit));
                return vec![];
            }
        };
        self.tally.cases += 1;
        self.tally.met += usize::from(!matches!(finding, Finding::Vacuous | Finding::Skipped(_)));
        match finding {
            Finding::Fails(found) => self.ending = Some(Ok(found)),
            Finding::Suspect(found) => self.suspects.push(found),
            Finding::Skipped(limit) => {
                self.tally.skipped += 1;
                let slow_rule = doubts::slow_rule(&limit).map(|rule| (index, rule));
                self.tally.slow_rule = self.tally.slow_rule.take().or(slow_rule);
                if self.tally.skipped >= MOST_SKIPPED {
                    self.ending = Some(Err(limit));
                }
            }
            Finding::Vacuous | Finding::Holds => {}
        }
        if self.ending.is_none() && self.suspects.len() >= most_suspects {
            self.ending = self
                .suspects
                .drain(..)
                .min_by_key(|found| shrink::size(&found.configuration.0))
                .map(Ok);
        }
        axioms
    }

    fn is_plain_success(&self) -> bool {
        self.is_open() && self.suspects.is_empty() && !self.tester.had_choice
    }
}

fn test_cases<'a>(
    engine: &'a Engine,
    theorems: &[Theorem],
    cases: Cases,
    share: Option<Share>,
    progress: Progress,
) -> Vec<Trial<'a>> {
    let trial = |&theorem| Trial::new(engine, theorem, cases.seed);
    let mut trials: Vec<Trial> = theorems.iter().map(trial).collect();
    let mut generator = Generator::new(engine, cases.seed);
    let state = enumerate::standard_state(engine);
    let small = enumerate::terms(engine, &state);
    let needs_loops = theorems.contains(&Theorem::BigStepAgreement);
    let loops = if needs_loops {
        loops::find(engine, &state, cases.seed)
    } else {
        vec![]
    };
    let first_loop = small.len() + cases.random;
    // With no types to guide it, the search varies the cases that used rules in a new order.
    // They are kept by rule, so that a rare rule gets as many variations as a common one.
    let mut corpus = BTreeMap::<RuleId, Vec<Configuration>>::new();
    let mut orders = FxHashSet::default();
    for index in 0..first_loop + loops.len() {
        if !trials.iter().any(Trial::is_open) {
            break;
        }
        if index % 256 == 0 {
            progress(index, first_loop + loops.len());
        }
        let case = match (small.get(index), index.checked_sub(first_loop)) {
            (Some(term), _) => state.with_term(term.clone()),
            (None, Some(at)) => loops[at].clone(),
            (None, None) if generator.tries_made > cases.most_tries => continue,
            (None, None) => {
                let parents = generator.rng.choice(corpus.values());
                generator.case(cases.terms, parents.map_or(&[], Vec::as_slice))
            }
        };
        if share.is_some_and(|share| index % share.among != share.index) {
            continue;
        }
        let mut cache = Cache::default();
        let most_suspects = if index < small.len() {
            MOST_SUSPECTS
        } else {
            1
        };
        let is_due = |trial: &&mut Trial| {
            trial.is_open()
                && (index < first_loop || trial.tester.theorem == Theorem::BigStepAgreement)
        };
        let runs = trials
            .iter_mut()
            .filter(is_due)
            .map(|trial| trial.test(index, &case, &mut cache, most_suspects));
        for run in runs.max_by_key(Vec::len).unwrap_or_default().windows(3) {
            if engine.semantics.typing.is_none() && orders.insert(run.to_vec()) {
                corpus.entry(run[2]).or_default().push(case.clone());
            }
        }
        if let Some(Share { is_abandoned, .. }) = share {
            if !trials.iter().all(Trial::is_plain_success) {
                is_abandoned.store(true, Ordering::Relaxed);
            }
            if is_abandoned.load(Ordering::Relaxed) {
                break;
            }
        }
    }
    trials
}
