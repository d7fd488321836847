//! Tests a claim: `instances` chooses values, `solver` judges each choice, and `story` tells one that fails.

mod equivalence;
mod instances;
mod solver;
mod story;

pub use solver::{CaseRuling, ClaimSolver, Evidence, Instance};

use instances::{ClaimCase, Instances};
use solver::ClaimFailure;

use super::doubts::{COSTLY_IN_BATCH, Doubts, most_costly};
use super::search::{Progress, RANDOM_CASES};
use super::steps::StepCache;
use super::{Options, Report, TestVerdict, shrink};
use crate::base::{Checking, Limit, Message, limits};
use crate::engine::Engine;
use crate::grammar::Style;
use crate::language::Configuration;
use crate::language::claim::{Claim, ClaimPlan, Separation};
use crate::term::Term;

/// So many choices of the smallest terms come before the random ones.
const SMALL_CASES: usize = 5000;
/// After the first counterexample, a smaller one is sought among so many more cases, and so many are compared.
const FURTHER_CASES: usize = 300;
const MOST_COMPARED: usize = 5;

/// What the cases that were decided have come to.
#[derive(Default)]
struct ClaimTally {
    cases: usize,
    met: usize,
    /// The furthest goal at which a case stopped, with the index of its plan.
    furthest: Option<(usize, usize)>,
    has_incomparable: bool,
}

pub fn test(
    engine: &Engine,
    claim: &Claim,
    options: Options,
    progress: Progress,
) -> Result<Report, Limit> {
    // A claim such as `pred 0 ⟶ 0` has only one case.
    let has_state = engine.semantics.parts.len() > 1 && claim.written.has_equivalence();
    let varies = has_state
        || claim
            .plans
            .iter()
            .any(|plan| !plan.premises.chosen.is_empty());
    let random = if varies {
        options.random_cases.unwrap_or(RANDOM_CASES)
    } else {
        0
    };
    let mut solver = ClaimSolver::new(engine);
    let mut instances = Instances::new(engine, claim, options.seed);
    let small = instances.small(SMALL_CASES);
    let (mut tally, mut doubts) = (ClaimTally::default(), Doubts::default());
    let mut found = Vec::new();
    let (mut next, mut total) = (0, small.len() + random);
    while next < total && found.len() < MOST_COMPARED {
        if next % 256 == 0 {
            progress(next, total);
        }
        // Small cases are much alike, so those that meet limits must not use up all the patience.
        if next < small.len() && doubts.costly() >= COSTLY_IN_BATCH {
            next = small.len();
        }
        if doubts.costly() >= COSTLY_IN_BATCH + most_costly(random) {
            break;
        }
        let case = small.get(next).cloned().or_else(|| instances.random());
        next += 1;
        let Some(case) = case else { continue };
        let plan = &claim.plans[case.plan];
        tally.cases += 1;
        match solver.judge(plan, case.instance(), &mut StepCache::default()) {
            CaseRuling::Unmet { goal } => {
                tally.furthest = tally.furthest.max(Some((goal, case.plan)))
            }
            CaseRuling::Incomparable => tally.has_incomparable = true,
            CaseRuling::Holds => tally.met += 1,
            CaseRuling::Undecided(doubt) => doubts.add(doubt),
            CaseRuling::Fails(failure) => {
                tally.met += 1;
                found.push(shrunk(&mut solver, plan, case, failure));
                total = total.min(next + FURTHER_CASES);
            }
        }
        limits::check_interrupt()?;
    }
    let mut notes = how_it_was_read(engine, claim);
    let is_decided = tally.met > 0 || (claim.written.is_denial() && tally.cases > doubts.count());
    let verdict = match found
        .into_iter()
        .min_by_key(|(case, _)| shrink::size(&case.terms()))
    {
        Some((case, failure)) => TestVerdict::Fails(story::refutation(
            engine,
            &claim.plans[case.plan],
            &case.state,
            &failure,
        )),
        None => {
            // A case that was not decided may have met the premises.
            let never_met = never_met(engine, claim, &tally).filter(|_| doubts.count() == 0);
            notes.extend(never_met.map(Message::from));
            notes.extend(doubts.notes());
            if is_decided && !doubts.has_suspicion() {
                TestVerdict::Holds
            } else {
                TestVerdict::Untested
            }
        }
    };
    let hypothesis = match claim.written.premises[..] {
        [] => Checking::WereDecided,
        _ if tally.met == 0 && doubts.count() > 0 && !is_decided => Checking::WereDecided,
        _ => Checking::MetThePremises,
    };
    Ok(Report {
        name: claim.name.clone(),
        verdict,
        cases: tally.cases,
        met: tally.met,
        hypothesis: hypothesis.to_string(),
        unused_rules: vec![],
        notes,
    })
}

fn shrunk<'a>(
    solver: &mut ClaimSolver<'a>,
    plan: &ClaimPlan,
    mut case: ClaimCase,
    mut failure: Box<ClaimFailure<'a>>,
) -> (ClaimCase, Box<ClaimFailure<'a>>) {
    let engine = solver.engine;
    let count = case.values.len();
    let chosen = plan.premises.chosen.iter().map(|(_, sort)| *sort);
    let sorts: Vec<_> = chosen
        .chain(engine.semantics.parts[1..].iter().copied())
        .collect();
    'smaller: loop {
        for terms in shrink::smaller_terms(engine, &case.terms(), &sorts, &case.state) {
            let state = [&[Term::default()], &terms[count..]].concat();
            let candidate = ClaimCase {
                plan: case.plan,
                state: Configuration(state),
                values: terms[..count].to_vec(),
            };
            let ruling = solver.judge(plan, candidate.instance(), &mut StepCache::default());
            if let CaseRuling::Fails(other) = ruling {
                (case, failure) = (candidate, other);
                continue 'smaller;
            }
        }
        return (case, failure);
    }
}

/// What a reader could not tell from the claim's text alone.
fn how_it_was_read(engine: &Engine, claim: &Claim) -> Vec<Message> {
    let mut notes = Vec::new();
    if claim.separation == Separation::ByTrial {
        let claim = claim.written.text(engine, &engine.printer(Style::WHOLE));
        notes.push(Checking::ReadAs { claim }.into());
    }
    let alternatives = claim
        .plans
        .iter()
        .take(1)
        .flat_map(|plan| &plan.alternatives);
    for alternative in alternatives {
        for name in alternative
            .chosen
            .iter()
            .filter_map(|(slot, _)| alternative.variables[*slot])
        {
            notes.push(
                Checking::SomeValueIsEnough {
                    name: name.to_string(),
                }
                .into(),
            );
        }
    }
    let names = instances::ordinary_names(engine, claim);
    if !names.is_empty() {
        let (count, names) = (
            names.len(),
            names.iter().map(|name| name.to_string()).collect(),
        );
        notes.push(Checking::OrdinaryNames { count, names }.into());
    }
    notes
}

/// Why no case met the hypothesis, if none did.
fn never_met(engine: &Engine, claim: &Claim, tally: &ClaimTally) -> Option<Checking> {
    if tally.met > 0 {
        return None;
    }
    if tally.has_incomparable {
        return Some(Checking::NeverComparable);
    }
    let (goal, plan) = tally.furthest?;
    let goals = &claim.plans[plan].premises.goals;
    let part = goals[goal].0;
    let premise = claim.written.premises[part]
        .doc(engine, &engine.printer(Style::WHOLE))
        .into_string();
    Some(if goals[0].0 == part {
        Checking::PremiseNeverMet { premise }
    } else {
        Checking::PremiseNeverMetWithOthers { premise }
    })
}
