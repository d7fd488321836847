//! `check`: tests theorems and claims, and compares two languages.

use std::rc::Rc;

use super::args::{CheckRequest, Flags};
use super::console::Console;
use super::{Exit, Finished, load_engine, require_format};
use crate::base::{Diagnostic, Source};
use crate::engine::Engine;
use crate::render::{Format, json};
use crate::session::{Reply, report_replies};
use crate::theorems::{self, CheckEvent, Options, Property, SAME_MEANING};

/// All that the request names, or else what is expected to hold.
fn properties(
    engine: &Engine,
    request: &CheckRequest,
    console: &mut Console,
) -> Result<Vec<Property>, Diagnostic> {
    let mut properties = Vec::new();
    for name in &request.theorems {
        if name != SAME_MEANING || request.against.is_none() {
            properties.push(Property::named(engine, name)?);
        }
    }
    if let Some(text) = &request.claim {
        let claim = engine.parse_claim(&Source::new("-e", text))?;
        properties.push(Property::Claim(Rc::new(claim)));
    }
    if let Some(reference) = &request.against {
        properties.push(Property::SameMeaning(load_engine(reference, console)?));
    }
    if properties.is_empty() {
        return Property::expected(engine);
    }
    Ok(properties)
}

pub fn check(request: &CheckRequest, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[])?;
    let engine = super::engine(flags, None, console)?;
    let properties = properties(&engine, request, console)?;
    let options = Options {
        seed: request.seed,
        random_cases: request.cases.map(|cases| cases as usize),
    };
    let mut exit = Exit::Success;
    theorems::check(&engine, &properties, options, &mut |event| match event {
        CheckEvent::Progress(name, done, total) => {
            console.show(&Reply::Progress(name, done, total))
        }
        CheckEvent::Report(report) => {
            match flags.format {
                Format::Json => {
                    console.write(&json::report(&engine, &report, console.screen.whole()))
                }
                _ => report_replies(&engine, &report)
                    .iter()
                    .for_each(|reply| console.show(reply)),
            }
            console.flush();
            if report.refutation().is_some() {
                exit = Exit::Refused;
            }
        }
    })?;
    Ok(exit)
}
