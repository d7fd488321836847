//! Why a run that was stopped would never have ended.

use std::rc::Rc;

use super::recursion;
use crate::base::{Diagnostic, Limit, Note};
use crate::engine::{Engine, NoIo, Run, Stop, Stops};
use crate::grammar::lexer::Mode;
use crate::grammar::vocabulary as tokens;
use crate::language::Configuration;
use crate::term::Term;

/// A configuration is awaited again for so many steps, if it is no larger than this.
const LONGEST_CYCLE: u64 = 1000;
const LARGEST: usize = 2000;

/// The report on a run that met a limit. One on depth is most often met by a recursion.
pub fn at_limit(limit: Limit, run: &Run) -> Diagnostic {
    let is_of_depth = matches!(limit, Limit::Depth | Limit::Stack);
    Diagnostic::new(limit).maybe_help(is_of_depth.then(|| recursion::note(run)).flatten())
}

/// What there is to say of a run that has not ended: about its recursion, or else about a loop.
pub fn notes(run: &Run) -> Vec<Note> {
    recursion::note(run).map_or_else(|| cycle(run), |note| vec![note])
}

/// Nothing, unless the run comes back to where it is with only its output changed.
fn cycle(run: &Run) -> Vec<Note> {
    let engine: &Rc<Engine> = &run.engine;
    let without_output = |mut configuration: Configuration| {
        if let Some(part) = engine.semantics.output {
            configuration.0[part] = Term::seq(Default::default());
        }
        configuration
    };
    let here = without_output(run.configuration());
    let mut ahead = Run::new(engine, &here).without_checkpoints();
    let mut body_end = None;
    while ahead.step() < LONGEST_CYCLE && ahead.configuration().size_up_to(LARGEST) < LARGEST {
        if ahead.advance(1, &mut NoIo, &Stops::default()) != Stop::Arrived {
            break;
        }
        let now = ahead.configuration();
        body_end = body_end.or_else(|| body_cut_short(engine, now.term()));
        if without_output(now) == here {
            return std::iter::once(Note::NeverEnds {
                steps: ahead.step(),
            })
            .chain(body_end)
            .collect();
        }
    }
    vec![]
}

/// For `while c do a; b`, in which `b` waits for ever, and was probably meant to be in the body.
fn body_cut_short(engine: &Engine, term: &Term) -> Option<Note> {
    let grammar = &engine.grammar;
    let sequence = grammar.infix_form(tokens::SEMICOLON)?;
    let mut sequences = std::iter::successors(Some(term), |term| {
        term.kids().first().filter(|_| term.kind() == sequence)
    });
    sequences.find_map(|term| {
        let [first, next] = term.kids() else {
            return None;
        };
        let form = grammar.form(first.kind());
        let body = first
            .kids()
            .last()
            .filter(|_| form.opens_right() && !form.opens_left() && form.pieces.len() > 2)?;
        let source = first
            .span()
            .source()
            .filter(|_| term.kind() == sequence && first.origin().rule().is_none())?;
        // A bracket after the body shows that its extent was meant.
        let between = grammar.scan(
            &source.text,
            body.span().end as usize..next.span().start as usize,
            Mode::Program,
        );
        between
            .first()
            .filter(|token| token.is(tokens::SEMICOLON))?;
        Some(Note::BodyEndsAtSemicolon {
            form: grammar.vocabulary.text(form.tokens().next()?).to_owned(),
            keyword: grammar.vocabulary.text(form.tokens().last()?).to_owned(),
            body: crate::base::words::clipped(&body.span().text()),
        })
    })
}
