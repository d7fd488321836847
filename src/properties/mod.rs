//! Seeded property tests, on every built-in language and on rule files of other shapes.

mod fuzz;
mod grading;
mod handins;
mod history;
mod loops;
mod marks;
mod names;
mod stepping;
mod stops;
mod substitution;

use std::rc::Rc;

use crate::base::Source;
use crate::engine::Engine;
use crate::language::{BUILTIN, Configuration, Language, NoFiles, Shelf};
use crate::theorems::random::{Generator, Terms};

const RULE_FILES: [&str; 6] = [
    include_str!("../../examples/parallel.rules"),
    include_str!("../../examples/functions.rules"),
    include_str!("../../tests/cases/rules/l1-any-order.rules"),
    include_str!("../../tests/cases/rules/l2-times.rules"),
    include_str!("../../tests/cases/rules/imp-repeat.rules"),
    include_str!("../../tests/rules/awkward.rules"),
];

fn engines() -> Vec<Rc<Engine>> {
    BUILTIN
        .iter()
        .map(|builtin| builtin.text)
        .chain(RULE_FILES)
        .map(engine)
        .collect()
}

fn engines_with_steps() -> Vec<Rc<Engine>> {
    engines()
        .into_iter()
        .filter(|engine| !engine.has_only_big_steps())
        .collect()
}

/// Random programs of the textbooks' calculi are mostly values, so a test expects less work of them.
fn expected_of(engine: &Engine, usual: u64) -> u64 {
    let is_textbook = BUILTIN
        .iter()
        .any(|builtin| builtin.name == engine.name && builtin.shelf == Shelf::Textbooks);
    if is_textbook { usual / 6 } else { usual }
}

fn engine(rules: &str) -> Rc<Engine> {
    let language = Language::from_source(Source::new("rules", rules), "rules", &NoFiles);
    Engine::new(language.unwrap_or_else(|error| panic!("{}", error.title())))
}

fn parsed(engine: &Engine, text: &str) -> Configuration {
    let source = Source::new("program", text);
    let parts = engine.parse_parts(&source, source.whole().range());
    let parts =
        parts.unwrap_or_else(|fault| panic!("{text}: {}", fault.diagnose(&engine.grammar).title()));
    engine.empty_configuration().with_parts(&parts)
}

/// Half of them well typed; and every other one a variation that ran further, which machines need.
fn programs(engine: &Engine, count: usize) -> Vec<Configuration> {
    let mut generator = Generator::new(engine, 7);
    let mut made = Vec::<Configuration>::new();
    let mut long_runs = Vec::new();
    while made.len() < count {
        let case = generator.case(
            Terms::Any,
            if engine.semantics.typing.is_none() {
                &long_runs
            } else {
                &[]
            },
        );
        if engine.halts_within(&case, 4) == Ok(false) {
            long_runs.push(case.clone());
        }
        made.push(case);
    }
    made
}
