//! The theorems that speak of types.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Cache, Finding, Tester, fails};
use crate::base::{Explanation, Limit};
use crate::engine::{Derivation, Detail, Status, Typer, Unifier};
use crate::explain::{steps, types};
use crate::language::{Configuration, Places};
use crate::term::Term;
use crate::theorems::Theorem;

/// What the typing rules say of one configuration.
#[derive(Default)]
pub(super) struct Typings<'a> {
    /// One that knows the store. There is none if the store has no type.
    typer: Option<Typer<'a>>,
    /// Each type of the term, with what is then known.
    types: Vec<(Term, Unifier)>,
    /// They are not kept once every typing rule has been seen in use.
    derivations: Vec<Rc<Derivation>>,
}

impl<'a> Tester<'a> {
    /// Of a configuration with no step.
    fn is_wrongly_stuck(&self, configuration: &Configuration) -> Result<bool, Limit> {
        if self.engine.ending(configuration) != Status::Stuck
            || self.engine.status(configuration) != Status::Stuck
        {
            return Ok(false);
        }
        Ok(self
            .engine
            .next_step(configuration)?
            .failure
            .is_some_and(|failure| !steps::is_excused(self.engine, &failure)))
    }

    fn typings(
        &mut self,
        configuration: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Rc<Typings<'a>>, Limit> {
        let has_seen_all = self.has_seen_all_typing_rules();
        let known = cache.typings.entry(configuration);
        let typings = match known {
            Some(known) if has_seen_all || known.derivations.len() == known.types.len() => {
                known.clone()
            }
            _ => {
                let detail = if has_seen_all {
                    Detail::RESULTS
                } else {
                    Detail::DERIVATIONS
                };
                known
                    .insert(Rc::new(self.find_typings(configuration, detail)?))
                    .clone()
            }
        };
        for derivation in typings.derivations.iter().filter(|_| !has_seen_all) {
            self.note_rules(derivation);
        }
        Ok(typings)
    }

    /// A typer that knows the store, if that has a type. Most steps leave the store as it was.
    fn typer_for(&mut self, configuration: &Configuration) -> Result<Option<Typer<'a>>, Limit> {
        let store = configuration
            .part(self.engine.semantics.store)
            .cloned()
            .unwrap_or_default();
        if let Some((known, typer)) = &self.last_store
            && known.is_same(&store)
        {
            return Ok(typer.clone());
        }
        let mut typer = Typer::on_budget(self.engine);
        if let Some(new) = &mut typer
            && new.add_whole_store(configuration)?.is_some()
        {
            typer = None;
        }
        self.last_store = Some((store, typer.clone()));
        Ok(typer)
    }

    fn find_typings(
        &mut self,
        configuration: &Configuration,
        detail: Detail,
    ) -> Result<Typings<'a>, Limit> {
        let mut typings = Typings::default();
        if let Some(mut typer) = self.typer_for(configuration)? {
            for solution in typer.solve(configuration.term(), detail)?.solutions {
                let ty = solution
                    .unifier
                    .resolve(self.engine.signature(), solution.outputs.result());
                typings.types.push((ty, solution.unifier));
                typings.derivations.extend(solution.derivation);
            }
            typings.typer = Some(typer);
        }
        Ok(typings)
    }

    pub(super) fn test_typed(
        &mut self,
        configuration: &Configuration,
        steps: &[Rc<Derivation>],
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let typings = self.typings(configuration, cache)?;
        let (Some(typer), types @ [_, ..]) = (&typings.typer, &typings.types[..]) else {
            return Ok(Finding::Vacuous);
        };
        let ty = || self.engine.brief(&types[0].0);
        match self.theorem {
            Theorem::Progress if steps.is_empty() && self.is_wrongly_stuck(configuration)? => {
                return Ok(fails(
                    configuration,
                    self.stuck_story(Explanation::TypedButStuck { ty: ty() }, configuration),
                ));
            }
            Theorem::Safety => {
                let graph = self.explore(configuration, cache)?;
                for end in graph
                    .finals
                    .iter()
                    .map(|(node, _)| &graph.configurations[*node])
                {
                    if self.is_wrongly_stuck(end)? {
                        return Ok(fails(
                            configuration,
                            self.stuck_story(
                                Explanation::TypedButGetsStuck {
                                    ty: ty(),
                                    end: self.text(end),
                                },
                                end,
                            ),
                        ));
                    }
                }
            }
            Theorem::UniqueTypes => {
                if let Some((other, _)) = types.iter().find(|(other, _)| {
                    !Unifier::default().unify(self.engine.signature(), other, &types[0].0)
                }) {
                    return Ok(fails(
                        configuration,
                        [Explanation::HasTwoTypes {
                            ty: ty(),
                            other: self.engine.brief(other),
                        }],
                    ));
                }
            }
            Theorem::Preservation if steps.is_empty() => return Ok(Finding::Vacuous),
            Theorem::Preservation => {
                for ((ty, unifier), step) in types
                    .iter()
                    .flat_map(|typing| steps.iter().map(move |step| (typing, step)))
                {
                    let next = step.result();
                    if self.plainly_keeps_type(typer, ty, &next, cache)? {
                        continue;
                    }
                    let mut typer = typer.clone();
                    typer.unifier = unifier.clone();
                    if let Some(change) = self.loses_type(&mut typer.clone(), ty, &next)?
                        && !self.keeps_type_with_new_cells(&mut typer, ty, &next)?
                    {
                        return Ok(fails(
                            configuration,
                            [
                                Explanation::HasType {
                                    ty: self.engine.brief(ty),
                                },
                                self.steps_to(step),
                                change,
                            ],
                        ));
                    }
                }
            }
            _ => {}
        }
        Ok(Finding::Holds)
    }

    /// Whether `next`, typed on its own, has that very type and the same types for the old cells. The run
    /// needs that typing anyway, so this spares a second one.
    fn plainly_keeps_type(
        &mut self,
        before: &Typer,
        ty: &Term,
        next: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<bool, Limit> {
        if ty.is_open() || before.context.is_open() || !self.has_seen_all_typing_rules() {
            return Ok(false);
        }
        let typings = self.typings(next, cache)?;
        let keeps_cells = |after: &Typer| {
            before
                .context
                .entries()
                .all(|(key, held)| after.context.get(&key.term()) == Some(held))
        };
        Ok(typings.typer.as_ref().is_some_and(keeps_cells)
            && typings.types.iter().any(|(other, _)| other == ty))
    }

    /// A value with several types may be stored in a new cell. The term then says which of them the cell has.
    fn keeps_type_with_new_cells(
        &self,
        typer: &mut Typer,
        ty: &Term,
        next: &Configuration,
    ) -> Result<bool, Limit> {
        let before = typer.clone();
        if !typer.leave_new_cells_open(next)? || typer.infer(next.term(), Some(ty))?.is_none() {
            return Ok(false);
        }
        // Only the new cells' types are carried over, so that no open type of the old ones is narrowed.
        let context = typer.resolve(&typer.context);
        *typer = before;
        for (key, found) in context.entries() {
            if typer.context.get(&key.term()).is_none() {
                typer.context.set(&key.term(), found.clone())?;
            }
        }
        Ok(!context.is_open() && self.loses_type(typer, ty, next)?.is_none())
    }

    fn has_seen_all_typing_rules(&self) -> bool {
        self.typing_rules
            .iter()
            .all(|rule| self.used[usize::from(rule.0)])
    }

    /// What is wrong with `next`, which should have type `ty` with every old location keeping its type.
    fn loses_type(
        &self,
        typer: &mut Typer,
        ty: &Term,
        next: &Configuration,
    ) -> Result<Option<Explanation>, Limit> {
        let context = typer.resolve(&typer.context);
        let missing = self.missing_cells(next);
        let is_missing = |location: &Term| Explanation::CellIsMissing {
            location: self.engine.brief(location),
        };
        // The context still has the type of a cell that the step has dropped, so typing would not notice.
        if let Some(dropped) = missing
            .iter()
            .find(|location| context.get(location).is_some())
        {
            return Ok(Some(is_missing(dropped)));
        }
        let open: FxHashSet<Term> = ty
            .distinct_subterms()
            .chain(context.distinct_subterms())
            .filter(|part| part.as_unknown().is_some())
            .cloned()
            .collect();
        if let Some(key) = typer.add_whole_store(next)? {
            let location = self.engine.brief(&key.term());
            return Ok(Some(Explanation::CellLosesType { location }));
        }
        let before = typer.unifier.clone();
        // An open type stands for any type, so the step may not narrow one.
        let kept = typer.infer(next.term(), Some(ty))?.is_some()
            && open
                .iter()
                .filter_map(|unknown| typer.resolve(unknown).as_unknown())
                .collect::<FxHashSet<_>>()
                .len()
                == open.len();
        if kept {
            return Ok(None);
        }
        typer.unifier = before;
        let mut parts = next.term().distinct_subterms();
        let location = parts.find(|part| part.as_location().is_some());
        let untyped = location.filter(|_| self.engine.semantics.cells.is_empty());
        Ok(Some(match typer.infer(next.term(), None)? {
            None if let Some(location) = untyped => Explanation::NoLocationEntry {
                location: self.engine.brief(location),
            },
            Some(other) if other != *ty => Explanation::ResultHasType {
                ty: self.engine.brief(&other),
            },
            Some(_) => Explanation::ResultRetypesCell,
            None => missing
                .first()
                .map_or(Explanation::ResultHasNoType, is_missing),
        }))
    }

    /// The locations that a configuration uses, and that its store lacks.
    fn missing_cells(&self, configuration: &Configuration) -> Vec<Term> {
        let Some(store) = configuration.part(self.engine.semantics.store) else {
            return vec![];
        };
        let parts = configuration.0.iter().flat_map(Term::distinct_subterms);
        parts
            .filter(|part| part.as_location().is_some() && store.get(part).is_none())
            .cloned()
            .collect()
    }

    pub(super) fn typing_is_complete(
        &mut self,
        start: &Configuration,
        cache: &mut Cache<'a>,
    ) -> Result<Finding, Limit> {
        let safe = self.ends(start, cache)?.filter(|ends| {
            ends.iter()
                .all(|(_, status)| matches!(status, Status::Value(_)))
        });
        let (Some(ends), false) = (safe, self.is_open(start)) else {
            return Ok(Finding::Vacuous);
        };
        if !self.typings(start, cache)?.types.is_empty() {
            return Ok(Finding::Holds);
        }
        let mut story = vec![
            Explanation::SafeButUntyped {
                end: self.text(&ends[0].0),
            }
            .to_string(),
        ];
        if let Some(mut typer) = Typer::on_budget(self.engine) {
            typer.add_whole_store(start)?;
            story.extend(
                types::check(self.engine, &mut typer, start.term())
                    .err()
                    .map(|error| error.title()),
            );
        }
        Ok(fails(start, story))
    }
}
