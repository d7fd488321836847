//! The fast evaluators check the stops as they go. They must stop just where a plain look at each step would.

use std::rc::Rc;

use fastrand::Rng;

use super::loops::{eager, l2_loop};
use super::{engines_with_steps, parsed, programs};
use crate::engine::{Engine, Evaluator, Lookout, NoIo, REPLAYED_STEPS, Run, Step, Stop, Stops};
use crate::grammar::Style;
use crate::language::Configuration;
use crate::term::{Key, Term};

/// The steps of a run that has no stops, each with the configuration before it.
fn plain_steps(
    engine: &Rc<Engine>,
    start: &Configuration,
    most: u64,
) -> Vec<(Configuration, Step)> {
    let mut run = Run::new(engine, start);
    let mut steps = Vec::new();
    while run.step() < most {
        let before = run.configuration();
        match run.advance_named(&mut NoIo, &Stops::default()) {
            (Some(step), _) => steps.push((before, step)),
            (None, _) => break,
        }
    }
    steps
}

fn redex((before, step): &(Configuration, Step)) -> (Vec<usize>, &Term) {
    let path = step.redex(before.term());
    let redex = before.term().at(&path).unwrap();
    (path, redex)
}

fn content(engine: &Engine, configuration: &Configuration, key: Key) -> Option<Term> {
    let map = configuration.part(engine.semantics.store)?.as_map()?;
    let named = || map.get(Key::Location(map.newest_named(key.term().as_name()?)?));
    map.get(key).or_else(named).cloned()
}

/// A stop of one kind, which the step `target` would meet.
fn stop_for(
    engine: &Engine,
    steps: &[(Configuration, Step)],
    target: usize,
    rng: &mut Rng,
) -> Stops {
    let (before, step) = &steps[target];
    let (_, subject) = redex(&steps[target]);
    let store = before.part(engine.semantics.store).and_then(Term::as_map);
    let keys = store.into_iter().flat_map(|map| {
        let names = |key| map.names_of(key).into_iter().map(Key::Name);
        map.iter().flat_map(move |(key, _)| names(key).chain([key]))
    });
    let mut stops = Stops::default();
    match rng.u8(..5) {
        0 => stops.rules.extend(rng.choice(&step.rules)),
        1 => stops.cells.extend(rng.choice(keys.collect::<Vec<_>>())),
        2 => stops.lines = Rc::new([(subject.span(), 1)].into_iter().collect()),
        3 => {
            let called = steps[target..].iter().map(|step| redex(step).1);
            stops
                .calls
                .extend(called.filter_map(|redex| engine.called_by(redex)).next());
        }
        _ => {
            let (path, _) = redex(&steps[0]);
            stops.within = (!path.is_empty()).then(|| path[..=rng.usize(..path.len())].to_vec());
        }
    }
    stops
}

/// The first step after which the run must stop. On a line it must stop unless it has just come from there.
fn expected(
    engine: &Engine,
    steps: &[(Configuration, Step)],
    stops: &Stops,
) -> Option<(u64, Stop)> {
    let mut pairs = (1..).zip(steps.iter().zip(&steps[1..]));
    let mut seen = vec![redex(&steps[0]).1.kind()];
    pairs.find_map(|(number, (last, next))| {
        let (path, subject) = redex(next);
        let rule = last.1.rules.iter().find(|rule| stops.rules.contains(rule));
        let has_changed =
            |&&key: &&Key| content(engine, &last.0, key) != content(engine, &next.0, key);
        let called = engine
            .called_by(subject)
            .filter(|name| stops.calls.contains(name));
        let goes_on_in_line =
            stops.line_of(redex(last).1).is_some() && !seen.contains(&subject.kind());
        seen.push(subject.kind());
        let line = stops.line_of(subject).filter(|_| !goes_on_in_line);
        let has_left = stops
            .within
            .as_ref()
            .is_some_and(|within| !path.starts_with(within));
        let stop = (rule.copied().map(Stop::Breakpoint))
            .or(stops
                .cells
                .iter()
                .find(has_changed)
                .copied()
                .map(Stop::Changed))
            .or(line.map(Stop::Line))
            .or(called.map(Stop::Call))
            .or(has_left.then_some(Stop::SubtermDone));
        Some((number, stop?))
    })
}

/// Tries some stops from random steps on. Gives how many of them were met.
fn compare(engine: &Rc<Engine>, start: &Configuration, most: u64, rng: &mut Rng) -> usize {
    let all = plain_steps(engine, start, most);
    let solver = Engine::with_evaluator(engine.language.clone(), Evaluator::Solver);
    let engines = [engine.clone(), eager(engine), solver];
    let mut met = 0;
    for _ in 0..all.len().saturating_sub(1).min(12) {
        let steps = &all[rng.usize(..all.len() - 1)..];
        let stops = stop_for(engine, steps, rng.usize(..steps.len()), rng);
        let due = expected(engine, steps, &stops);
        met += usize::from(due.is_some());
        let last = steps.len() as u64 - 1;
        for engine in &engines {
            let mut run = Run::new(engine, &steps[0].0).without_checkpoints();
            let mut lookout = Lookout::new(&run, &stops);
            let (_, stop) = run.travel(last, &mut NoIo, &mut lookout);
            let text = engine.configuration_text(&steps[0].0, Style::WHOLE);
            assert_eq!(
                (run.step(), stop),
                due.clone().unwrap_or((last, Stop::Arrived)),
                "{}: {text} with {stops:?}",
                engine.name
            );
            assert!(
                run.configuration() == steps[run.step() as usize].0,
                "{text}"
            );
        }
    }
    met
}

#[test]
fn every_evaluator_stops_where_a_look_at_each_step_would() {
    let mut rng = Rng::with_seed(3);
    for engine in engines_with_steps() {
        let starts = programs(&engine, 150);
        let met: usize = starts
            .iter()
            .map(|start| compare(&engine, start, 40, &mut rng))
            .sum();
        assert!(met > 0, "{} met no stop", engine.name);
    }
}

#[test]
fn so_it_does_in_loops_and_recursions() {
    let mut rng = Rng::with_seed(4);
    let engines = engines_with_steps();
    let named = |name: &str| engines.iter().find(|engine| engine.name == name).unwrap();
    let mut cases: Vec<(&str, String)> = (0..25).map(|_| ("l2", l2_loop(&mut rng))).collect();
    let guarded = "let r = new 0 in while !r < 9 do
        (r := !r + 1; let g = new 3 in guard g do while true do g := !g - 1)";
    for _ in 0..5 {
        cases.push(("fun", include_str!("../../examples/map.fun").to_owned()));
        cases.push(("fun", include_str!("../../examples/fold.fun").to_owned()));
        cases.push(("imp", include_str!("../../examples/primes.imp").to_owned()));
        cases.push(("awkward", guarded.to_owned()));
    }
    let met: usize = cases
        .iter()
        .map(|(name, text)| compare(named(name), &parsed(named(name), text), 400, &mut rng))
        .sum();
    assert!(met > 250, "only {met} stops were met");
    assert!(REPLAYED_STEPS.take() > 1000, "the automaton hardly ran");
}
