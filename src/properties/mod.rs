//! Seeded property tests, on every built-in language and on rule files of other shapes.

mod fuzz;
mod grading;
mod history;
mod stepping;

use std::rc::Rc;

use crate::base::Source;
use crate::engine::Engine;
use crate::language::{BUILTIN, Configuration, Language, NoFiles};
use crate::theorems::random::Generator;

const RULE_FILES: [&str; 6] = [
    include_str!("../../examples/parallel.rules"),
    include_str!("../../examples/functions.rules"),
    include_str!("../../tests/cases/rules/l1-any-order.rules"),
    include_str!("../../tests/cases/rules/l2-times.rules"),
    include_str!("../../tests/cases/rules/imp-repeat.rules"),
    include_str!("../../tests/rules/awkward.rules"),
];

fn engines() -> Vec<Rc<Engine>> {
    let texts = BUILTIN.iter().map(|(_, text)| *text).chain(RULE_FILES);
    let load = |text| {
        Language::from_source(Source::new("rules", text), "rules", &NoFiles)
            .unwrap_or_else(|error| panic!("{}", error.title))
    };
    texts.map(load).map(Engine::new).collect()
}

/// Half of them well typed; and every other one a variation that ran further, which machines need.
fn programs(engine: &Engine, count: usize) -> Vec<Configuration> {
    let (mut generator, mut made) = (Generator::new(engine, 7), Vec::<Configuration>::new());
    let mut long_runs = Vec::new();
    while made.len() < count {
        let case = generator.case(false, if engine.semantics.typing.is_none() { &long_runs } else { &[] });
        if engine.halts_within(&case, 4) == Ok(false) {
            long_runs.push(case.clone());
        }
        made.push(case);
    }
    made
}
