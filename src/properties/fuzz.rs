//! Mutates programs, rule files, traces and commands. `FUZZ_ROUNDS` and `FUZZ_SEED` make a longer search.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use super::{RULE_FILES, engines, programs};
use crate::base::Source;
use crate::document::{Document, Subject};
use crate::engine::{Engine, Run};
use crate::exercises::grade;
use crate::exercises::verdict::Demands;
use crate::explain::Size;
use crate::explain::trace::Trace;
use crate::grammar::Style;
use crate::language::{BUILTIN, Language, NoFiles};
use crate::render::{self, Format, Screen};
use crate::session::command::SPECS;

const SPLINTERS: [&str; 44] = [
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "⟨",
    "⟩",
    "<",
    ">",
    ",",
    ";",
    ":",
    "::",
    "-->",
    "-->*",
    "|->",
    "|-",
    "|",
    "=",
    "-",
    "!",
    "(*",
    "*)",
    "//",
    "\n",
    "\n\n",
    "   ",
    "\t",
    "\"",
    "#",
    "'",
    "_",
    "@9",
    "99999999999999999999",
    "-1",
    "é",
    "\u{1b}[2J",
    "\u{301}",
    "𝒞",
    " by ",
    " in ",
    "...",
    "\n----- R\n",
];

fn setting(name: &str, usual: u64) -> u64 {
    std::env::var(name).map_or(usual, |value| value.parse().unwrap())
}

fn mutated(text: &str, rng: &mut Rng) -> String {
    let mut pieces: Vec<&str> = text
        .split_inclusive(|c: char| !c.is_alphanumeric())
        .collect();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=pieces.len());
        let other = rng.choice(&pieces).copied().unwrap_or("");
        match rng.u8(..5) {
            0 => drop(pieces.drain(at..pieces.len().min(at + rng.usize(1..4)))),
            1 => pieces.insert(at, other),
            2 if at < pieces.len() => pieces[at] = other,
            _ => pieces.insert(at, SPLINTERS[rng.usize(..SPLINTERS.len())]),
        }
    }
    pieces.concat()
}

/// `work` gives what the user would see, which must hold nothing that a terminal would act on.
fn survives(input: &str, work: impl FnOnce() -> String) {
    let shown = catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| panic!("this input panics:\n{input}"));
    assert!(
        !shown.contains(|c: char| c.is_control() && c != '\n'),
        "this input shows a control character:\n{input}"
    );
}

fn narrow(rng: &mut Rng) -> Screen {
    let size = Size {
        columns: rng.usize(..100),
        rows: rng.usize(..40),
    };
    Screen {
        size: Some(size),
        ascii: rng.bool(),
        ..Screen::default()
    }
}

#[test]
fn programs_and_commands() {
    let mut rng = Rng::with_seed(setting("FUZZ_SEED", 1));
    for text in BUILTIN.iter().map(|builtin| builtin.text).chain(RULE_FILES) {
        let engine = Engine::new(
            Language::from_source(Source::new("rules", text), "rules", &NoFiles).unwrap(),
        );
        let samples: Vec<String> = programs(&engine, 60)
            .iter()
            .map(|start| engine.program_text(&engine.printer(Style::WHOLE), start))
            .collect();
        for _ in 0..setting("FUZZ_ROUNDS", 8) {
            let mut session = crate::Session::new(&crate::Language::from_rules(text).unwrap())
                .with_screen(narrow(&mut rng));
            let mut script = String::new();
            for _ in 0..40 {
                let spec = &SPECS[rng.usize(..SPECS.len())];
                let sample = &samples[rng.usize(..samples.len())];
                let entry = match rng.u8(..6) {
                    0 => sample.clone(),
                    1 => format!(":step {sample}"),
                    2 => format!(":{} {sample}", spec.name),
                    3 => format!(
                        ":{} {}",
                        spec.name,
                        engine.rules[rng.usize(..engine.rules.len())].name
                    ),
                    4 => format!(":{}", spec.name),
                    _ => spec.example.to_owned(),
                };
                let entry = if rng.bool() {
                    mutated(&entry, &mut rng)
                } else {
                    entry
                };
                if entry.contains(":ch") {
                    continue;
                }
                script += &format!("{entry}\n");
                survives(&format!("{}\n{script}", engine.name), || {
                    session.enter(":set limit 60").text + &session.enter(&entry).text
                });
            }
        }
    }
}

#[test]
fn rule_files() {
    let mut rng = Rng::with_seed(setting("FUZZ_SEED", 2));
    let mut loaded = 0;
    for _ in 0..setting("FUZZ_ROUNDS", 8) * 8 {
        for text in BUILTIN.iter().map(|builtin| builtin.text).chain(RULE_FILES) {
            // Most of a long file is rules, so its head and its tail are mutated on their own too.
            let cut = text.floor_char_boundary(text.len().min(1500));
            let text = match rng.u8(..3) {
                0 => mutated(&text[..cut], &mut rng) + &text[cut..],
                _ => mutated(text, &mut rng),
            };
            let screen = narrow(&mut rng);
            survives(&text, || {
                match Language::from_source(Source::new("rules", &text), "rules", &NoFiles) {
                    Err(error) => screen.report(&error),
                    Ok(language) => {
                        loaded += 1;
                        let engine = Engine::new(language);
                        let mut session =
                            crate::Session::new(&crate::Language::from_rules(&text).unwrap())
                                .with_screen(screen);
                        let samples = programs(&engine, 6)
                            .into_iter()
                            .filter(|start| start.term().is_set());
                        let each = samples.map(|start| {
                            format!(
                                ":trace {0}\n:why\n:derive {0}\n",
                                engine.program_text(&engine.printer(Style::WHOLE), &start)
                            )
                        });
                        session
                            .enter(&format!(
                                ":set limit 20\n:set types off\n:rules\n:syntax\n{}",
                                each.collect::<String>()
                            ))
                            .text
                    }
                }
            });
        }
    }
    assert!(
        loaded > 20,
        "only {loaded} mutants loaded, so the engine went untried"
    );
}

#[test]
fn traces() {
    let mut rng = Rng::with_seed(setting("FUZZ_SEED", 3));
    for engine in engines() {
        for start in programs(&engine, setting("FUZZ_ROUNDS", 8) as usize * 15)
            .iter()
            .filter(|start| engine.halts_within(start, 50) == Ok(true))
        {
            let subject = Subject::Trace(Box::new(Trace::new(&Run::new(&engine, start), 6)));
            let trace = render::document(
                &Document::new(&engine, subject),
                Format::Text,
                &Screen::default(),
            )
            .unwrap()
            .unwrap();
            let text = mutated(&trace, &mut rng);
            let screen = narrow(&mut rng);
            survives(&text, || {
                let verdicts = grade::file(
                    &engine,
                    Source::new("trace", &text),
                    &engine.empty_configuration(),
                    &[],
                    Demands::default(),
                );
                verdicts
                    .iter()
                    .flat_map(|verdict| &verdict.faults)
                    .map(|fault| screen.report(&fault.diagnostic))
                    .collect::<String>()
            });
        }
    }
}
