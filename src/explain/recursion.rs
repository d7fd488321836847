//! What can be said of a recursion that met a limit, from the first calls that it made.
//!
//! In `let rec f n = n * f n - 1 in f 3`, the call `f 3` is still waiting for its result when `f 3` is called
//! again, in the same state. The second call will do just what the first did, and so will make a third.

use crate::base::words::clipped;
use crate::base::{Note, Span};
use crate::engine::{NoIo, Run, Stop, Stops};
use crate::grammar::Glossary;
use crate::grammar::lexer::Mode;
use crate::language::{Configuration, Language};
use crate::term::{Symbol, Term};

/// So many steps from the start are looked at, while the configuration is no larger than this.
const MOST_STEPS: u64 = 1500;
const LARGEST: usize = 20_000;
/// The calls that are quoted of a recursion that goes ever deeper.
const QUOTED: usize = 4;
const DEEP: usize = 20;

/// A call that has not returned yet.
struct OpenCall {
    function: Symbol,
    path: Vec<usize>,
    /// The call with all its arguments, and the state in which it was made.
    made: Configuration,
}

/// `None` unless the first steps of the run go round a recursion that they never come out of.
pub fn note(run: &Run) -> Option<Note> {
    let engine = &run.engine;
    let glossary = Glossary::default();
    let quoted = |call: &Term| engine.brief_with(call, Some(&glossary));
    let mut run = run.at(0);
    let mut open: Vec<OpenCall> = Vec::new();
    while engine.has_calls()
        && run.step() < MOST_STEPS
        && run.configuration().size_up_to(LARGEST) < LARGEST
    {
        let now = run.configuration();
        let redex = run.next_redex()?;
        open.retain(|call| redex.starts_with(&call.path));
        if let Some(path) = engine.whole_call(now.term(), &redex) {
            let function = engine.called_by(now.term().at(&redex)?)?;
            let made = now.with_term(now.term().at(path)?.clone());
            if open.iter().any(|call| call.made == made) {
                let note = Note::CallsItselfAlike {
                    function: function.to_string(),
                    call: quoted(made.term()),
                };
                return Some(with_operator_after(engine, made.term().span(), note));
            }
            let path = path.to_vec();
            open.push(OpenCall {
                function,
                path,
                made,
            });
        }
        if run.advance(1, &mut NoIo, &Stops::default()) != Stop::Arrived {
            return None;
        }
    }
    let calls_of = |function: Symbol| open.iter().filter(move |call| call.function == function);
    let function = open
        .iter()
        .map(|call| call.function)
        .find(|&function| calls_of(function).count() >= DEEP)?;
    Some(Note::RecursionGoesOn {
        later: quoted(calls_of(function).nth(DEEP - 1)?.made.term()),
        function: function.to_string(),
        calls: calls_of(function)
            .take(QUOTED)
            .map(|call| quoted(call.made.term()))
            .collect(),
    })
}

/// `f n - 1` is `(f n) - 1`, which is the usual way to make the same call again.
fn with_operator_after(language: &Language, call: Span, note: Note) -> Note {
    let operator = call.source().and_then(|source| {
        let after = call.end as usize..source.text.len();
        let next = *language
            .grammar
            .scan(&source.text, after, Mode::Program)
            .first()?;
        language.grammar.infix_form(next.tok.word()?)?;
        Some(source.text[next.range()].to_owned())
    });
    match operator {
        Some(operator) => Note::CallEndsBeforeOperator {
            what: note.into(),
            written: clipped(&call.text()),
            operator,
        },
        None => note,
    }
}
