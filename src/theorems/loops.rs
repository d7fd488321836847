//! Loops that turn several times and then end. Chance alone makes almost none.

use fastrand::Rng;

use super::enumerate::store_keys;
use super::random::Generator;
use crate::engine::Engine;
use crate::language::clause::Clause;
use crate::language::{Configuration, JudgmentId, Places};
use crate::term::{Origin, SortId, Term};

/// So many small terms are made for each operand of a loop, and so many loops are put together from them.
const OPERANDS: usize = 3000;
const TRIES: usize = 4000;
const MOST_FOUND: usize = 100;
/// The rule of a loop is used once more than its body runs.
const FEWEST_UNFOLDINGS: usize = 3;
const MOST_STEPS: usize = 80;

/// Each starts in a store of one cell, which all its operands use.
pub fn find(engine: &Engine, state: &Configuration, seed: u64) -> Vec<Configuration> {
    let (Some(store), Some(key)) = (
        engine.semantics.store,
        store_keys(engine).first().map(|key| key.term()),
    ) else {
        return vec![];
    };
    let mut generator = Generator::new(engine, seed);
    generator.locations = key.as_location().map(|_| key.clone()).into_iter().collect();
    let mut rng = Rng::with_seed(seed);
    let mut found = Vec::new();
    for clause in engine.clauses.iter().filter(|clause| unfolds(clause)) {
        let Some(kind) = clause.inputs.subject().head() else {
            continue;
        };
        let pools: Vec<Vec<Term>> = engine
            .signature()
            .shape(kind)
            .kids
            .iter()
            .map(|&sort| operands(engine, &mut generator, sort, &key))
            .collect();
        let loops = (0..TRIES).filter_map(|_| {
            let kids = pools
                .iter()
                .map(|pool| rng.choice(pool).cloned())
                .collect::<Option<_>>()?;
            let mut start =
                state.with_term(engine.signature().build(kind, kids, Origin::default()));
            start.0[store].set(&key, Term::int(rng.i64(0..4))).ok()?;
            Some(start)
        });
        found.extend(
            loops
                .filter(|start| turns_and_ends(engine, clause, start))
                .take(MOST_FOUND),
        );
    }
    found
}

/// Whether the rule's result has its own form inside, as those of `while` and `for` do.
fn unfolds(clause: &Clause) -> bool {
    if clause.judgment != JudgmentId::STEP || clause.recursive_premises().next().is_some() {
        return false;
    }
    let (subject, result) = (
        clause.conclusion.subject(),
        clause.conclusion.outputs.result(),
    );
    let mut inside = result.subterms().skip(1);
    !subject.kids().is_empty() && inside.any(|part| part.kind() == subject.kind())
}

/// Different small terms that use the cell and no other.
fn operands(engine: &Engine, generator: &mut Generator, sort: SortId, key: &Term) -> Vec<Term> {
    let mut pool = Vec::new();
    for index in 0..OPERANDS {
        let Some(term) = generator.term(sort, 2 + index as isize % 4) else {
            continue;
        };
        let term = engine.signature().rewrite(&term, &mut |part| {
            (part.kind() == key.kind()).then(|| key.clone())
        });
        if term.subterms().count() <= 6
            && term.subterms().any(|part| part == key)
            && !pool.contains(&term)
        {
            pool.push(term);
        }
    }
    pool
}

fn turns_and_ends(engine: &Engine, clause: &Clause, start: &Configuration) -> bool {
    if engine.halts_within(start, MOST_STEPS as u64) != Ok(true) {
        return false;
    }
    let next = |configuration: &Configuration| engine.steps(configuration).ok()?.into_iter().next();
    let steps = std::iter::successors(next(start), |step| next(&step.result())).take(MOST_STEPS);
    steps
        .filter(|step| step.step(engine).rules.contains(&clause.rule))
        .count()
        >= FEWEST_UNFOLDINGS
}
