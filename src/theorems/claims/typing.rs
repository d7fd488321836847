//! The theorems that speak of types.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Finding, Tester, fails};
use crate::base::{Explanation, Limit};
use crate::engine::{Derivation, Detail, Status, Typer, Unifier};
use crate::explain::{steps, types};
use crate::language::{Configuration, Places};
use crate::term::Term;
use crate::theorems::Theorem;

/// A typer that knows the store, and each type of the term with what is then known.
type Typed<'a> = (Typer<'a>, Vec<(Term, Unifier)>);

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
            .is_some_and(|failure| steps::excuse(self.engine, &failure).is_none()))
    }

    fn types(&mut self, configuration: &Configuration) -> Result<Option<Typed<'a>>, Limit> {
        let (Some(typing), Some(mut typer)) =
            (self.engine.semantics.typing, Typer::new(self.engine))
        else {
            return Ok(None);
        };
        if typer.add_whole_store(configuration)?.is_some() {
            return Ok(None);
        }
        let all_seen = self
            .engine
            .rules_of(typing.judgment)
            .all(|rule| self.has_used(rule));
        let solutions = typer
            .solve(
                configuration.term(),
                if all_seen {
                    Detail::RESULTS
                } else {
                    Detail::DERIVATIONS
                },
            )?
            .solutions;
        for derivation in solutions
            .iter()
            .filter_map(|solution| solution.derivation.as_ref())
        {
            self.note_rules(derivation);
        }
        let types: Vec<_> = solutions
            .into_iter()
            .map(|solution| {
                (
                    solution
                        .unifier
                        .resolve(self.engine.signature(), solution.outputs.result()),
                    solution.unifier,
                )
            })
            .collect();
        Ok((!types.is_empty()).then_some((typer, types)))
    }

    pub(super) fn test_typed(
        &mut self,
        configuration: &Configuration,
        steps: &[Rc<Derivation>],
    ) -> Result<Finding, Limit> {
        let Some((mut typer, types)) = self.types(configuration)? else {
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
                let graph = self.explore(configuration)?;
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
                let context = typer.context.clone();
                for ((ty, unifier), step) in types
                    .iter()
                    .flat_map(|typing| steps.iter().map(move |step| (typing, step)))
                {
                    typer.context = context.clone();
                    typer.unifier = unifier.clone();
                    if let Some(change) = self.loses_type(&mut typer, ty, &step.result())? {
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

    /// What is wrong with `next`, which should have type `ty` with every old location keeping its type.
    fn loses_type(
        &self,
        typer: &mut Typer,
        ty: &Term,
        next: &Configuration,
    ) -> Result<Option<Explanation>, Limit> {
        let context = typer.resolve(&typer.context);
        let open: FxHashSet<Term> = ty
            .distinct_subterms()
            .chain(context.distinct_subterms())
            .filter(|part| part.as_unknown().is_some())
            .cloned()
            .collect();
        if let Some(key) = typer.add_whole_store(next)? {
            let location = self.engine.brief(&key.term());
            if self.engine.semantics.cells.is_empty() {
                return Ok(Some(Explanation::NoLocationEntry { location }));
            }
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
        Ok(Some(match typer.infer(next.term(), None)? {
            Some(other) if other != *ty => Explanation::ResultHasType {
                ty: self.engine.brief(&other),
            },
            Some(_) => Explanation::ResultRetypesCell,
            None => Explanation::ResultHasNoType,
        }))
    }

    pub(super) fn typing_is_complete(&mut self, start: &Configuration) -> Result<Finding, Limit> {
        let safe = self.ends(start)?.filter(|ends| {
            ends.iter()
                .all(|(_, status)| matches!(status, Status::Value(_)))
        });
        let (Some(ends), false) = (safe, self.is_open(start)) else {
            return Ok(Finding::Vacuous);
        };
        if self.types(start)?.is_some() {
            return Ok(Finding::Holds);
        }
        let mut story = vec![
            Explanation::SafeButUntyped {
                end: self.text(&ends[0].0),
            }
            .to_string(),
        ];
        if let Some(mut typer) = Typer::new(self.engine) {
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
