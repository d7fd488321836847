//! `derive`: asks whether a judgment holds.

use serde_json::json;

use super::args::{Flags, ProgramArgument};
use super::console::Console;
use super::{Exit, Finished, programs, require_format, with_flags, write_document};
use crate::base::Note;
use crate::document::Subject;
use crate::explain::answer::{self, answer};
use crate::explain::syntax;
use crate::language::Places;
use crate::render::{Format, json};
use crate::session::Reply;

pub fn derive(argument: &ProgramArgument, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Latex, Format::Html, Format::Dot])?;
    let engine = super::engine(flags, argument.file.as_deref(), console)?;
    let source = programs::source_of(argument)?;
    let mut state = with_flags(&engine, &engine.empty_configuration(), flags)?;
    let question = match syntax::question(&engine, &source, &state)? {
        Some(question) => question,
        None => {
            let program = syntax::one_program(&engine, &source)?;
            state = state.with_parts(&program.parts);
            engine
                .typing_question(program.parts.subject())
                .ok_or_else(|| engine.lacks(Note::Types))?
        }
    };

    let (proof, outputs) = answer(&engine, &question, &state)?;
    let style = console.screen.whole();
    let inference = answer::inference(&engine, &question, &state, style)?;
    match (flags.format, proof, &outputs) {
        (Format::Json, Some(proof), Ok(outputs)) => {
            let printer = engine.printer(style);
            let outputs = outputs.iter().map(|output| printer.text(output)).collect();
            let mut fields = vec![("holds", true.into()), ("outputs", outputs)];
            fields.extend(
                inference
                    .as_ref()
                    .map(|inference| ("inference", json::inference(inference))),
            );
            console.write(&json::derivation(&fields, &proof.tree(&engine, style)?));
        }
        (Format::Json, _, Err(reason)) => console.write(&json::line(
            &json!({ "holds": false, "message": reason.title() }),
        )),
        (_, Some(proof), _) => write_document(&engine, Subject::Derivation(proof), flags, console)?,
        (_, None, _) => {}
    }
    if flags.format == Format::Text {
        Reply::of_inference(inference.as_ref())
            .iter()
            .for_each(|reply| console.show(reply));
    }
    let Err(reason) = outputs else {
        return Ok(Exit::Success);
    };
    console.show(&Reply::Report(reason));
    Ok(Exit::Refused)
}
