//! The example that goes with a command. It must work in the language that the user is in.

use std::rc::Rc;

use super::command::{Argument, Command};
use super::entry_source;
use crate::base::{Diagnostic, Note};
use crate::engine::{Engine, Run, Status, Typer};
use crate::explain::steps;
use crate::grammar::Style;
use crate::language::{Configuration, JudgmentId};
use crate::theorems::random::{Cells, Generator, Terms};

/// So many small programs are made, of which the shortest that works is taken.
const CANDIDATES: usize = 60;
const SIZE: isize = 3;
const MOST_STEPS: u64 = 20;

/// The error for a command that needs something which the language does not have.
pub fn check_available(command: Command, engine: &Engine) -> Result<(), Diagnostic> {
    let semantics = &engine.semantics;
    match command {
        _ if command.needs_steps() => engine.require_steps(),
        Command::Type if semantics.typing.is_none() => Err(engine.lacks(Note::Types)),
        Command::Bigstep if semantics.big_steps.is_empty() => Err(engine.lacks(Note::BigStepRules)),
        Command::Compile if semantics.compiler.is_none() => Err(engine.lacks(Note::Compiler)),
        _ => Ok(()),
    }
}

/// Whether the program has a type, where there are types, and takes a few steps to a value.
fn works(engine: &Rc<Engine>, start: &Configuration) -> bool {
    let is_typed = |mut typer: Typer| {
        typer.add_store(start, &[]).is_ok()
            && matches!(typer.infer(start.term(), None), Ok(Some(_)))
    };
    if !Typer::new(engine).is_none_or(is_typed) {
        return false;
    }
    if engine.has_only_big_steps() {
        return start.term().depth() > 0
            && matches!(steps::big_step(engine, start), Ok((_, Ok(_))));
    }
    let run = Run::new(engine, start).at(MOST_STEPS);
    run.step() > 0 && matches!(run.status(), Status::Value(_))
}

fn program(engine: &Rc<Engine>, usual: &str) -> Option<String> {
    let is_good = |text: &String| {
        let source = entry_source(text);
        let parts = engine.parse_parts(&source, source.whole().range());
        parts.is_ok_and(|parts| works(engine, &engine.empty_configuration().with_parts(&parts)))
    };
    let mut generator = Generator::new(engine, 0);
    let state = generator.state(Cells::OnlyNamed);
    let terms = if engine.semantics.typing.is_some() {
        Terms::Typed
    } else {
        Terms::Any
    };
    let made = (0..CANDIDATES).filter_map(|_| generator.program(&state, terms, SIZE));
    let texts = made.map(|term| engine.part_text(&state.with_term(term), 0, Style::WHOLE));
    let mut written = [usual, "1 + 2"].into_iter().map(str::to_owned);
    written
        .find(is_good)
        .or_else(|| texts.filter(is_good).min_by_key(String::len))
}

pub fn example(command: Command, engine: &Rc<Engine>) -> String {
    let spec = command.spec();
    let (word, usual) = spec.example.split_once(' ').unwrap_or((spec.example, ""));
    let is_rule = |name| engine.rule_named(name).is_some();
    let argument = match spec.argument() {
        _ if usual.is_empty() || check_available(command, engine).is_err() => None,
        Argument::Program => program(engine, usual),
        Argument::Rule if !usual.split(' ').all(is_rule) => {
            let first = engine
                .rules_of(JudgmentId::STEP)
                .chain(engine.rule_ids())
                .next();
            first.map(|rule| engine.rule(rule).name.to_string())
        }
        _ => None,
    };
    argument.map_or(spec.example.to_owned(), |argument| {
        format!("{word} {argument}")
    })
}
