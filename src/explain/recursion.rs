//! What can be said of a recursion that met a limit, from the first calls that it made.
//!
//! In `let rec f n = n * f n - 1 in f 3`, the call `f 3` is still waiting for its result when `f 3` is called
//! again, in the same state. The second call will do just what the first did, and so will make a third.

use crate::base::Note;
use crate::engine::{NoIo, Run, Stop, Stops};
use crate::grammar::Glossary;
use crate::language::Configuration;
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
                return Some(Note::CallsItselfAlike {
                    function: function.to_string(),
                    call: quoted(made.term()),
                });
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
        function: function.to_string(),
        calls: calls_of(function)
            .take(QUOTED)
            .map(|call| quoted(call.made.term()))
            .collect(),
    })
}
