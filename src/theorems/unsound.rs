//! From a program that loses its type to one that gets stuck.
//!
//! A typed program can get stuck only after a step that breaks preservation, unless progress fails. It must
//! also use the value of the wrong type, which few random programs do. So the search stays among the
//! programs that lose their type, and keeps changing them.

use std::collections::{BTreeMap, BTreeSet};

use super::built_in::{Cache, Finding, Tester};
use super::random::{Generator, TRIES_A_TERM};
use super::typed::substitution_in;
use super::{Counterexample, Theorem};
use crate::base::{Limit, limits};
use crate::engine::{Derivation, Detail, Engine, Held, Typer, Unifier};
use crate::language::clause::Goal;
use crate::language::{Configuration, Places, RuleId, Statement};
use crate::term::{Map, Symbol, Term};

const LARGEST: usize = 40;

type TypedPart<'d> = (Vec<usize>, &'d Derivation, Option<(Term, Term)>);

/// A counterexample to safety, and how many programs were tried.
pub fn stuck_variation(
    engine: &Engine,
    loses_type: &Configuration,
    tries: usize,
    seed: u64,
) -> Result<Option<(Counterexample, usize)>, Limit> {
    let mut generator = Generator::new(engine, seed);
    let mut safety = Tester::new(engine, Theorem::Safety, seed);
    let mut preservation = Tester::new(engine, Theorem::Preservation, seed);
    // The programs are kept apart by the effects that they have, so that a rare mixture is varied as often as any.
    let mut corpus = BTreeMap::from([(BTreeSet::new(), vec![loses_type.clone()])]);
    let has_effect = |rule: &RuleId| {
        let Statement {
            inputs, outputs, ..
        } = &engine.rule(*rule).conclusion;
        inputs.get(1..) != outputs.get(1..)
    };
    for tried in 1..=tries {
        limits::check_interrupt()?;
        let alike = generator
            .rng
            .choice(corpus.values())
            .map_or(&[][..], Vec::as_slice);
        // The smallest of a few, or the programs would only ever grow.
        let parents = (0..4).filter_map(|_| generator.rng.choice(alike));
        let Some(parent) = parents.min_by_key(|parent| parent.size_up_to(LARGEST)) else {
            break;
        };
        let Some(term) = generator.typed_variation(parent) else {
            continue;
        };
        let case = parent.with_term(term);
        let cache = &mut Cache::default();
        let (finding, axioms) = safety.along_run(&case, cache)?;
        if let Finding::Fails(found) = finding {
            return Ok(Some((safety.shrink(found)?, tried)));
        }
        if case.size_up_to(LARGEST) < LARGEST
            && matches!(
                preservation.along_run(&case, cache)?,
                (Finding::Fails(_), _)
            )
        {
            let effects: BTreeSet<RuleId> = axioms.into_iter().filter(has_effect).collect();
            corpus.entry(effects).or_default().push(case);
        }
    }
    Ok(None)
}

impl Generator<'_> {
    /// The term with one part replaced by a new one, mostly of its type, which may have the old part inside.
    fn typed_variation(&mut self, configuration: &Configuration) -> Option<Term> {
        let language = self.language;
        let (signature, typing) = (language.signature(), language.semantics.typing?);
        let mut typer = Typer::on_budget(language)?;
        typer.add_whole_store(configuration).ok()?;
        let solution = typer
            .solve(configuration.term(), Detail::DERIVATIONS)
            .ok()?
            .solutions
            .pop()?;
        let resolve = |term: &Term| solution.unifier.resolve(signature, term);
        // Each node has the names above it that its rule substituted, and that the context therefore lacks.
        let mut nodes = vec![(vec![], solution.derivation.as_deref()?, vec![])];
        let mut next = 0;
        while let Some((path, node, substituted)) = nodes.get(next).cloned() {
            for (down, part, value) in self.typed_parts(node) {
                let path = [&path[..], &down].concat();
                let mut substituted = substituted.clone();
                substituted.extend(value);
                if configuration.term().at(&path).is_some() {
                    nodes.push((path, part, substituted));
                }
            }
            next += 1;
        }
        let (path, node, substituted) = self.rng.choice(nodes)?;
        let any_type = self.term(typing.types, 1)?;
        let own_type = signature.rewrite(&resolve(node.outputs.result()), &mut |part| {
            part.as_unknown().map(|_| any_type.clone())
        });
        let old_part =
            Symbol::new("the old part").within(language.grammar.namespace(typing.subject));
        let mut context = node
            .inputs
            .get(1)
            .map_or_else(|| Term::map(Map::default()), resolve);
        for (name, value) in substituted {
            let mut typer = Typer::on_budget(language)?;
            typer.context = context.clone();
            let ty = typer.infer(&value, None).ok()??;
            let scheme = Unifier::default().generalise(signature, &Term::map(Map::default()), &ty);
            context.set(&name, scheme).ok()?;
        }
        context.set(&Term::name(old_part), own_type.clone()).ok()?;
        let ty = if self.rng.u8(..3) == 0 {
            self.term(typing.types, 2)?
        } else {
            own_type
        };
        self.tries_left = TRIES_A_TERM;
        let size = self.rng.isize(1..7);
        let new_part = signature.substitute(
            configuration.term().at(&path)?,
            old_part,
            &self.typed(&context, &ty, size)?,
        );
        Some(signature.replace_at(configuration.term(), &path, &new_part))
    }

    /// The typings of the parts of a node's subject, each with the way down to it. A part that is typed after a
    /// substitution also has the name and the term of that.
    fn typed_parts<'d>(&self, node: &'d Derivation) -> Vec<TypedPart<'d>> {
        let clause = self.language.clause(node.clause);
        let slot = |meta: &Term| {
            clause
                .variables
                .iter()
                .position(|name| name.is_some() && *name == meta.as_meta())
        };
        let typed_part = |held: &'d Held| {
            let premise = &clause.premises[held.premise];
            let (
                Goal::Judgment {
                    judgment, inputs, ..
                },
                Some(derivation),
            ) = (&premise.goal, held.derivation.as_deref())
            else {
                return None;
            };
            let written = &clause.written_premises[premise.written?];
            match substitution_in(self.language, written) {
                _ if *judgment != clause.judgment => None,
                Some([value, name, body]) => {
                    let path = clause.inputs.subject().path_to(slot(body)?, &node.slots)?;
                    let [name, value] =
                        [slot(name)?, slot(value)?].map(|slot| node.slots[slot].clone());
                    Some((path, derivation, Some((name, value))))
                }
                None => Some((
                    clause.path_to_subject(inputs, &node.slots)?,
                    derivation,
                    None,
                )),
            }
        };
        node.premises.iter().filter_map(typed_part).collect()
    }
}
