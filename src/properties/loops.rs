//! A single step never reaches the automaton, so single steps say what it must do.

use std::rc::Rc;

use fastrand::Rng;

use super::{engines_with_steps, parsed, programs};
use crate::engine::{Engine, Evaluator, NoIo, REPLAYED_STEPS, Run, Stop, Stops};
use crate::grammar::Style;
use crate::language::Configuration;
use crate::term::{Origin, Symbol, Term};

pub(super) fn eager(engine: &Engine) -> Rc<Engine> {
    Engine::with_evaluator(engine.language.clone(), Evaluator::EagerAutomaton)
}

fn origins(run: &Run) -> Vec<Origin> {
    run.configuration()
        .0
        .iter()
        .flat_map(Term::subterms)
        .map(Term::origin)
        .collect()
}

fn cell_names(run: &Run) -> Vec<Vec<Symbol>> {
    let configuration = run.configuration();
    let store = configuration
        .part(run.engine.semantics.store)
        .and_then(Term::as_map);
    store
        .into_iter()
        .flat_map(|store| store.iter().map(|(key, _)| store.names_of(key)))
        .collect()
}

/// Runs to each of the `goals` in one stride. Gives the steps that the run had.
fn compare(
    engine: &Rc<Engine>,
    start: &Configuration,
    goals: impl IntoIterator<Item = u64>,
) -> u64 {
    let mut singly = Run::new(engine, start);
    for goal in goals {
        let mut stop = Stop::Arrived;
        while singly.step() < goal && stop == Stop::Arrived {
            stop = singly.advance(1, &mut NoIo, &Stops::default());
        }
        let mut at_once = Run::new(engine, start).without_checkpoints();
        assert!(
            at_once.advance(goal, &mut NoIo, &Stops::default()) == stop
                && at_once.step() == singly.step()
                && at_once.configuration() == singly.configuration()
                && origins(&at_once) == origins(&singly)
                && cell_names(&at_once) == cell_names(&singly),
            "{}, step {goal}: {}",
            engine.name,
            engine.configuration_text(start, Style::WHOLE)
        );
        if stop != Stop::Arrived {
            break;
        }
    }
    singly.step()
}

#[test]
fn the_automaton_takes_the_steps_of_the_machine() {
    for engine in engines_with_steps().iter().map(|engine| eager(engine)) {
        let steps: u64 = programs(&engine, 500)
            .iter()
            .map(|start| compare(&engine, start, [3, 5, 8, 13, 40, 101]))
            .sum();
        assert!(
            steps > super::expected_of(&engine, 500),
            "{} took only {steps} steps",
            engine.name
        );
    }
    assert!(REPLAYED_STEPS.take() > 10_000, "the automaton hardly ran");
}

fn number(rng: &mut Rng, size: u32) -> String {
    let operator = ["+", "+", "-", "*", "/", "%"][rng.usize(..6)];
    match rng.u8(if size == 0 { 0..5 } else { 0..12 }) {
        0 => ["0", "1", "2", "3", "70368744177664"][rng.usize(..5)].to_owned(),
        1 => "!r".to_owned(),
        2 => "!s".to_owned(),
        3 => "i".to_owned(),
        4 => "x".to_owned(),
        5 => format!("a[{} % 5]", number(rng, size - 1)),
        6 => format!(
            "(if {} then {} else {})",
            test(rng),
            number(rng, size - 1),
            number(rng, size - 1)
        ),
        7 => format!(
            "(let x = {} in {})",
            number(rng, size - 1),
            number(rng, size - 1)
        ),
        8 => ["(try read () with 1)", "!!p", "(length a)"][rng.usize(..3)].to_owned(),
        _ => format!("({} {operator} {})", number(rng, size - 1), number(rng, 0)),
    }
}

fn test(rng: &mut Rng) -> String {
    let comparison = ["<", "<=", "=", "<>", ">"][rng.usize(..5)];
    format!(
        "{}({} % 3 {comparison} {})",
        ["", "not "][rng.usize(..2)],
        number(rng, 0),
        rng.u8(..3)
    )
}

fn command(rng: &mut Rng, size: u32) -> String {
    match rng.u8(if size == 0 { 0..6 } else { 0..14 }) {
        0 | 1 => format!("r := {} % 1125899906842624", number(rng, 2)),
        2 => format!("!p := {} % 97", number(rng, 1)),
        3 => format!("a[i % 4] := {} % 89", number(rng, 1)),
        4 => format!("print {}", number(rng, 1)),
        5 => format!("p := {}", ["r", "s", "new i"][rng.usize(..3)]),
        6 => format!(
            "(if {} then {} else {})",
            test(rng),
            command(rng, size - 1),
            command(rng, size - 1)
        ),
        7 => format!(
            "(for i = {} % 3 to 3 do {})",
            number(rng, 0),
            command(rng, size - 1)
        ),
        8 => format!(
            "(let k = new 0 in while !k < 3 do ({}; k := !k + 1))",
            command(rng, size - 1)
        ),
        9 => format!("(let x = {} in {})", number(rng, 1), command(rng, size - 1)),
        10 => format!("(try {} with {})", command(rng, size - 1), command(rng, 0)),
        _ => format!("({}; {})", command(rng, size - 1), command(rng, size - 1)),
    }
}

/// A configuration of L2 that goes 300 times round a random command.
pub(super) fn l2_loop(rng: &mut Rng) -> String {
    format!(
        "let r = new 1 in let s = new 2 in let p = new s in let a = array(4, 1) in let x = 2 in
         for i = 1 to 300 do (try {} with r := i), {{}}, [{}], []",
        command(rng, 4),
        ["3"; 60].join(", ")
    )
}

#[test]
fn so_it_does_in_loops_that_branch_nest_and_raise() {
    let usual = engines_with_steps().swap_remove(0);
    let mut rng = Rng::with_seed(8);
    let eager = eager(&usual);
    let mut steps = 0;
    for case in 0..120 {
        let program = l2_loop(&mut rng);
        let goals = [rng.u64(20..200), rng.u64(200..2000), rng.u64(2000..6000)];
        steps += compare(
            if case % 4 == 0 { &usual } else { &eager },
            &parsed(&usual, &program),
            goals,
        );
    }
    assert!(steps > 200_000, "only {steps} steps");
    assert!(
        REPLAYED_STEPS.take() > steps / 2,
        "the automaton hardly ran"
    );
}

#[test]
fn so_it_does_where_rules_have_other_shapes() {
    let count = "let r = new 0 in while !r < 40 do";
    for (language, program) in [
        (
            "imp",
            "i := 0; s := 0; while i <= 40 do (if i * 2 <= s then s := s - i else s := s + 7; i := i + 1)"
                .to_owned(),
        ),
        ("l1", "while !i >= 1 do (s := !s + !i; i := !i + -1), {i ↦ 40, s ↦ 0}".to_owned()),
        (
            "l2-core",
            format!(
                "{count} (r := !r + 1; if !r % 2 = 0 then print (9 / (30 - !r)) else print (9 / (30 - !r)))"
            ),
        ),
        ("awkward", format!("{count} (r := fst (!r + 1, !r); if (!r, 1) = (7, 1) then print !r)")),
        ("awkward", format!("{count} (r := !r + 1; let g = new 3 in guard g do while true do g := !g - 1)")),
        ("awkward", format!("{count} (r := !r + 1; if (!r + 0) ? 0 then print 1)")),
        ("functions", format!("{count} (let n = !r in let f = fn y : int => y + n in r := f 1)")),
        (
            "functions",
            format!(
                "let c = new (fn y : int => y) in {count} (let n = !r in r := (!c) 1 + 1; c := fn y : int => n + y)"
            ),
        ),
        (
            "functions",
            "let rec f : int -> int = fn n : int => if n = 0 then 7 else f (n - 1) in f 40".to_owned(),
        ),
    ] {
        let engine = eager(engines_with_steps().iter().find(|engine| engine.name == language).unwrap());
        assert!(compare(&engine, &parsed(&engine, &program), 1..400) > 150, "{program}");
        assert!(REPLAYED_STEPS.take() > 0, "the automaton never ran: {program}");
    }
}
