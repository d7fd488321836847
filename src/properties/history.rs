use super::{engines, parsed, programs};
use crate::engine::{Io, NoIo, Run, Stops};
use crate::language::Configuration;
use crate::term::Term;

/// Types 1, 2, 3 and so on at the prompt.
struct Typist(i64);

impl Io for Typist {
    fn read(&mut self) -> Vec<Term> {
        self.0 += 1;
        vec![Term::int(self.0)]
    }

    fn print(&mut self, _: &Term) {}
}

/// Wanders through `run`, which has reached its furthest step, and compares each stop with single steps.
fn wander(mut run: Run, rng: &mut fastrand::Rng) {
    let mut fresh = Run::new(&run.engine, &run.at(0).configuration());
    let mut expected: Vec<Configuration> = vec![fresh.configuration()];
    while fresh.step() < run.frontier() {
        fresh.advance(1, &mut NoIo, &Stops::default());
        expected.push(fresh.configuration());
    }
    assert!(run.configuration() == expected[expected.len() - 1]);
    for _ in 0..20 {
        let goal = rng.u64(..=run.frontier());
        match goal.checked_sub(run.step()) {
            Some(ahead) if rng.bool() => run.advance(ahead, &mut Typist(-100), &Stops::default()),
            _ => run.go_to(goal, &mut Typist(-100)),
        };
        assert!(
            run.step() == goal && run.configuration() == expected[goal as usize],
            "{} at step {goal}",
            run.engine.name
        );
    }
}

#[test]
fn any_route_to_a_step_gives_what_single_steps_give() {
    let mut rng = fastrand::Rng::with_seed(3);
    for engine in engines() {
        for start in programs(&engine, 150) {
            let mut run = Run::new(&engine, &start);
            run.advance(60, &mut Typist(0), &Stops::default());
            wander(run, &mut rng);
        }
    }
}

#[test]
fn so_it_does_past_the_thinning_of_checkpoints() {
    let engine = engines().swap_remove(0);
    let program = "let s = new 0 in for i = 1 to 300 do (s := !s + read (); print !(new i); for j = 1 to 600 do ())";
    let mut run = Run::new(&engine, &parsed(&engine, program));
    run.advance(300_000, &mut Typist(0), &Stops::default());
    assert_eq!(run.step(), 300_000);
    wander(run, &mut fastrand::Rng::with_seed(4));
}
