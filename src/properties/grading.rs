use std::rc::Rc;

use super::{engines_with_steps, programs};
use crate::base::Source;
use crate::engine::{Engine, Run};
use crate::exercises::grade::{Grade, grade};
use crate::explain::trace::Trace;
use crate::render::{Format, Screen, trace_lines};

fn graded(engine: &Rc<Engine>, lines: &[String]) -> Grade {
    grade(
        engine,
        Source::new("trace", &lines.concat()),
        &engine.empty_configuration(),
        &[],
    )
}

#[test]
fn a_trace_is_correct_until_a_mistake_is_planted_and_then_wrong_at_that_line() {
    let mut rng = fastrand::Rng::with_seed(5);
    for engine in engines_with_steps() {
        let mut planted = 0;
        for start in programs(&engine, 300)
            .iter()
            .filter(|start| engine.halts_within(start, 30) == Ok(true))
        {
            let mut lines = Vec::new();
            let screen = Screen {
                ascii: rng.bool(),
                ..Screen::default()
            };
            let end = trace_lines(
                &Trace::new(&Run::new(&engine, start), 30),
                Format::Text,
                &screen,
                &mut |line| {
                    lines.push(line.to_owned());
                    Ok(())
                },
            );
            let steps = end.unwrap().run.step() as usize;
            let right = graded(&engine, &lines);
            assert!(
                right.fault.is_none() && right.steps_right == steps as u64,
                "{}: {}",
                engine.name,
                lines.concat()
            );
            // Where rules overlap, a changed line may happen to be another valid step.
            let at = rng.usize(1..=steps.max(1));
            let before = Run::new(&engine, start).at(at as u64 - 1).configuration();
            if steps < 2 || engine.steps(&before).unwrap().len() > 1 {
                continue;
            }
            let wrong_line = match rng.u8(..4) {
                0 if at < steps => {
                    lines.remove(at);
                    at + 1
                }
                1 => {
                    lines[at] = format!("{}, {}\n", lines[at].trim_end(), engine.rules[0].name);
                    at + 1
                }
                2 => {
                    lines.truncate(at);
                    at
                }
                _ => {
                    lines[at] = format!(
                        "--> {}\n",
                        engine.configuration_text(&before, screen.whole())
                    );
                    at + 1
                }
            };
            let wrong = graded(&engine, &lines);
            let line = wrong
                .fault
                .and_then(|fault| fault.diagnostic.position())
                .map(|(line, _)| line);
            assert_eq!(
                (line, wrong.steps_right),
                (Some(wrong_line), at as u64 - 1),
                "{}: {}",
                engine.name,
                lines.concat()
            );
            planted += 1;
        }
        assert!(
            planted >= 20,
            "{} had only {planted} mistakes planted",
            engine.name
        );
    }
}
