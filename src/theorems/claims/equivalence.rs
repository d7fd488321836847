//! The goal `e1 ≃ e2`: the same outcomes from every state in which both are closed programs of one type.
//!
//! Below the bar, one state in which they differ refutes it. Above the bar it would take every state to establish it,
//! so it is only presumed, once a few more states have shown no difference.

use super::instances::with_cells;
use super::solver::{BarSide, ClaimSolver, Evidence, Join, Valuation};
use crate::base::Limit;
use crate::engine::{Engine, Typer};
use crate::language::Configuration;
use crate::term::Term;
use crate::theorems::random::{Cells, Generator};

/// So many states are tried for a premise, besides that of its case.
const OTHER_STATES: usize = 30;

/// Whether `≃` speaks of these two in this state.
fn are_comparable(
    engine: &Engine,
    programs: [&Term; 2],
    state: &Configuration,
) -> Result<bool, Limit> {
    let signature = engine.signature();
    let store = state.part(engine.semantics.store);
    let is_stored = |key: &Term| store.is_some_and(|store| store.get(key).is_some());
    let has_its_cells = |program: &Term| {
        let mut locations = program
            .subterms()
            .filter(|part| part.as_location().is_some());
        let mut names = signature.free_names(program).into_iter().map(Term::name);
        // With types, the typing refuses a free name, and knows a label from a variable.
        let are_names_known = match engine.semantics.typing {
            _ if engine.has_named_cells() => names.all(|name| is_stored(&name)),
            Some(_) => true,
            None => !signature.has_binders() || signature.is_closed(program),
        };
        are_names_known && locations.all(is_stored)
    };
    if !programs.into_iter().all(has_its_cells) {
        return Ok(false);
    }
    let Some(mut typer) = Typer::on_budget(engine) else {
        return Ok(true);
    };
    if typer
        .add_whole_store(&state.with_term(programs[0].clone()))?
        .is_some()
    {
        return Ok(false);
    }
    // With subtyping, either type may be the one that both have.
    for [one, other] in [programs, [programs[1], programs[0]]] {
        let mut typer = typer.clone();
        let Some(ty) = typer.infer(one, None)? else {
            return Ok(false);
        };
        if typer.infer(other, Some(&ty))?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

impl<'a> ClaimSolver<'a> {
    pub(super) fn meet_equivalence(
        &mut self,
        programs: [&Term; 2],
        valuation: &Valuation,
        join: &mut Join,
    ) -> Result<Evidence<'a>, Limit> {
        let engine = self.engine;
        if !are_comparable(engine, programs, join.state)? {
            return Ok(Evidence::Incomparable);
        }
        let is_presumed = join.side == BarSide::Above
            && engine.semantics.parts.len() > 1
            && !engine.signature().alpha_equal(programs[0], programs[1]);
        let mut generator = None;
        let mut state = join.state.clone();
        for _ in 0..=if is_presumed { OTHER_STATES } else { 0 } {
            let starts = programs.map(|program| state.with_term(program.clone()));
            match self
                .observer
                .difference([(engine, &starts[0]), (engine, &starts[1])])
            {
                Ok(None) => {}
                Ok(Some(difference)) => return Ok(Evidence::Runs(Box::new(difference))),
                Err(doubt) => {
                    join.doubt = Some(doubt);
                    return Ok(Evidence::None);
                }
            }
            if is_presumed {
                let generator = generator.get_or_insert_with(|| Generator::new(engine, 0));
                let mut other = generator.state(Cells::LocationsToo);
                with_cells(generator, &mut other, programs.into_iter());
                if are_comparable(engine, programs, &other)? {
                    state = other;
                }
            }
        }
        join.met.push(Valuation {
            is_presumed: valuation.is_presumed || is_presumed,
            ..valuation.clone()
        });
        Ok(Evidence::None)
    }
}
