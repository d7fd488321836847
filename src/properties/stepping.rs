use super::{engines, engines_with_steps, programs};
use crate::base::Source;
use crate::engine::{NoIo, Run, Stops};
use crate::explain::Size;
use crate::grammar::Style;
use crate::render::Screen;
use crate::session::Reply;

#[test]
fn printing_then_parsing_gives_the_same_configuration() {
    for engine in engines() {
        for (index, start) in programs(&engine, 1500).iter().enumerate() {
            // A few steps on, there are locations, closures and negative numbers too.
            let configuration = Run::new(&engine, start)
                .at(index as u64 % 6)
                .configuration();
            let doc = engine.configuration_doc(
                &engine.printer(Style {
                    ascii: index % 2 == 0,
                    ..Style::WHOLE
                }),
                &configuration,
            );
            let text = Screen {
                size: (index % 3 == 0).then_some(Size {
                    columns: 30,
                    rows: 24,
                }),
                ..Screen::default()
            }
            .reply(&Reply::Line(doc));
            let source = Source::new("printed", &text);
            let read = engine.parse_parts(&source, source.whole().range());
            let read = read.unwrap_or_else(|fault| {
                panic!(
                    "{}: {text}{}",
                    engine.name,
                    fault.diagnose(&engine.grammar).title()
                )
            });
            assert!(
                read == configuration.0,
                "{}: {text} reads back otherwise",
                engine.name
            );
        }
    }
}

#[test]
fn the_machine_and_the_solver_take_the_same_steps() {
    for engine in engines_with_steps() {
        let mut steps = 0;
        for start in programs(&engine, 600) {
            let context = format!(
                "{}: {}",
                engine.name,
                engine.configuration_text(&start, Style::WHOLE)
            );
            let mut singly = Run::new(&engine, &start);
            let mut solved = start.clone();
            for taken in 1..=40 {
                let derivation = engine.steps(&solved).unwrap().into_iter().next();
                let (step, _) = singly.advance_named(&mut NoIo, &Stops::default());
                assert_eq!(
                    step,
                    derivation
                        .as_ref()
                        .map(|derivation| derivation.step(&engine)),
                    "{context}"
                );
                let Some(derivation) = derivation else { break };
                solved = derivation.result();
                // In one stride the machine goes on from each redex, which single steps never make it do.
                let mut at_once = Run::new(&engine, &start);
                at_once.advance(taken, &mut NoIo, &Stops::default());
                assert!(
                    singly.configuration() == solved && at_once.configuration() == solved,
                    "{context}, step {taken}"
                );
                steps += 1;
            }
        }
        assert!(
            steps > super::expected_of(&engine, 600),
            "{} took only {steps} steps",
            engine.name
        );
    }
}
