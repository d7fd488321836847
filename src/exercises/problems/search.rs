//! Searches random programs for one that teaches something, in a language or at a length that no template serves.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Kind, Request};
use crate::base::{Diagnostic, limits};
use crate::engine::{Engine, NoIo, Run, Status, Stops, Typer};
use crate::grammar::lexer::Mode;
use crate::language::{Configuration, Provenance, RuleId};
use crate::term::{Symbol, Term};
use crate::theorems::random::{Cells, Generator, Terms};

/// The steps that the search for one problem may try in all, and how often a draw is varied for each step asked.
const EFFORT: usize = 1_500_000;
const VARIATIONS_A_STEP: usize = 60;

/// What the generator's `x`, `y` and `z` become.
const NAMES: [(&str, &str); 3] = [("x", "total"), ("y", "count"), ("z", "item")];

pub struct Search<'a> {
    engine: &'a Rc<Engine>,
    /// The rules that a run must use, and the forms that a program should have.
    rules: &'a [RuleId],
    generator: Generator<'a>,
    made: FxHashSet<Term>,
    steps: RangeInclusive<u64>,
    /// Whether pointless parts, and rules that the handout lacks, are refused. That is given up once no other can be found.
    is_choosy: bool,
}

impl<'a> Search<'a> {
    pub fn new(engine: &'a Rc<Engine>, request: &'a Request) -> Self {
        let mut generator = Generator::new(engine, request.seed);
        let is_own = |rule| {
            !engine.is_builtin() && matches!(engine.rule(rule).provenance, Provenance::File(_))
        };
        let wanted = engine.clauses.iter().filter(|clause| {
            request.rules.contains(&clause.rule)
                || (request.rules.is_empty() && is_own(clause.rule))
        });
        generator.favoured = wanted
            .flat_map(|clause| clause.conclusion.subject().subterms())
            .map(Term::kind)
            .collect();
        generator.exceptions = false;
        let rules = if request.kind == Kind::Trace {
            &request.rules[..]
        } else {
            &[]
        };

        Search {
            engine,
            rules,
            generator,
            made: FxHashSet::default(),
            steps: 0..=0,

            is_choosy: request.rules.is_empty(),
        }
    }

    /// A program whose run has so many steps.
    pub fn find(
        &mut self,
        steps: &RangeInclusive<u64>,
    ) -> Result<Option<Configuration>, Diagnostic> {
        self.steps = steps.clone();
        let mut found = self.climb()?;
        if found.is_none() && std::mem::take(&mut self.is_choosy) {
            found = self.climb()?;
        }
        self.made
            .extend(found.iter().map(|start| start.term().clone()));
        Ok(found
            .map(|start| Configuration(start.0.iter().map(|part| self.renamed(part)).collect())))
    }

    fn renamed(&self, term: &Term) -> Term {
        let grammar = &self.engine.grammar;
        let better = |part: &Term| {
            let name = part
                .as_name()
                .filter(|name| *name == Symbol::new(&name.text()))?;
            let (_, new) = NAMES.iter().find(|(old, _)| **old == *name.text())?;
            let new = super::templates::own_name(new);
            grammar
                .vocabulary
                .keyword(new, Mode::Program)
                .is_none()
                .then(|| Term::name(Symbol::new(new)))
        };
        match term.as_map() {
            Some(_) => Term::map(
                term.entries()
                    .filter_map(|(key, held)| {
                        Some((
                            crate::term::Key::of(&better(&key.term()).unwrap_or(key.term()))?,
                            self.renamed(held),
                        ))
                    })
                    .collect(),
            ),
            None => grammar.signature.rewrite(term, &mut |part| better(part)),
        }
    }

    /// A name that is bound and never used, and a form that is applied to itself at once, have no point.
    fn pointless_parts(&self, term: &Term) -> u64 {
        let signature = self.engine.signature();
        let is_pointless = |part: &&Term| {
            let kids = part.kids();
            let mut bindings = signature.shape(part.kind()).bindings.iter();
            let is_used = |name: usize| {
                signature.shape(part.kind()).bindings.iter().any(|binding| {
                    binding.name == name
                        && kids[name]
                            .as_name()
                            .is_some_and(|name| signature.is_free(name, &kids[binding.scope]))
                })
            };
            let repeats = matches!(kids, [only] if only.kind() == part.kind() && !signature.is_type(part.kind()) && self.engine.grammar.numeral_value(part).is_none());
            repeats || bindings.any(|binding| !is_used(binding.name))
        };
        term.subterms().filter(is_pointless).count() as u64
    }

    /// A test that is `true` or `false` from the start, and an exception that nothing causes, only serve to reach a rule.
    fn staged_parts(&self, start: &Configuration) -> u64 {
        let booleans = self.engine.semantics.booleans.as_ref();
        let is_staged = |part: &&Term| {
            let has_fixed_test = matches!(part.kids(), [test, _, ..] if booleans.is_some_and(|booleans| booleans.contains(test)));
            has_fixed_test || self.engine.semantics.exception_kinds.contains(&part.kind())
        };
        start.term().subterms().filter(is_staged).count() as u64
    }

    fn climb(&mut self) -> Result<Option<Configuration>, Diagnostic> {
        let steps = *self.steps.end() as isize;
        let typed = self.engine.semantics.typing.is_some();
        // A typed draw is often right as it is, while code for a machine must be worked towards its goal.
        let variations = VARIATIONS_A_STEP * (steps as usize).max(4);
        let plain_draws = if typed { 30 } else { 0 };
        for draw in 0..plain_draws + (EFFORT / variations / (steps as usize).max(16)).max(10) {
            limits::check_interrupt()?;
            // A draw that will be varied starts small, and grows.
            let sizes = if draw < plain_draws {
                steps.min(12)..=2 * steps.min(12) + 2
            } else {
                1..=steps.min(12) + 2
            };
            let state = self.generator.state(Cells::OnlyNamed);
            let size = self.generator.rng.isize(sizes);
            let Some(term) = self.generator.program(&state, Terms::Typed, size) else {
                continue;
            };
            let mut best = (
                self.distance(&state.with_term(term.clone())),
                state.with_term(term),
            );
            for _ in 0..if draw < plain_draws { 0 } else { variations } {
                if best.0 == 0 || best.0 == u64::MAX {
                    break;
                }
                limits::check_interrupt()?;
                let Some(varied) = self
                    .generator
                    .vary(&best.1, if typed { Terms::Typed } else { Terms::Any })
                    .map(|term| best.1.with_term(term))
                else {
                    continue;
                };
                best = std::cmp::min_by_key(
                    (self.distance(&varied), varied),
                    best,
                    |(distance, _)| *distance,
                );
            }
            if best.0 == 0 {
                return Ok(Some(best.1));
            }
        }
        Ok(None)
    }

    /// How far the program is from what was asked; zero if it will do.
    fn distance(&self, start: &Configuration) -> u64 {
        let has_type = |mut typer: Typer| {
            typer.add_store(start, &[]) == Ok(None)
                && matches!(typer.infer(start.term(), None), Ok(Some(_)))
        };
        if !Typer::new(self.engine).is_none_or(has_type) {
            return u64::MAX;
        }
        let most = *self.steps.end();
        let mut run = Run::new(self.engine, start).without_checkpoints();
        let mut used = FxHashSet::default();
        while run.step() <= 2 * most + 8
            && let (Some(step), _) = run.advance_named(&mut NoIo, &Stops::default())
        {
            used.extend(step.rules);
        }
        let ending = match run.status() {
            Status::Value(_) => 0,
            Status::Exception if !self.rules.is_empty() => 0,
            _ => 3 + most / 2,
        };
        let off = self.steps.start().saturating_sub(run.step()) + run.step().saturating_sub(most);
        let missing = self
            .rules
            .iter()
            .filter(|rule| !used.contains(rule))
            .count() as u64;
        // Code that never runs, and a run of one rule over and over, teach little.
        let operations = start
            .term()
            .subterms()
            .filter(|part| !part.kids().is_empty())
            .count() as u64;
        let idle = (start.term().subterms().count() as u64).saturating_sub(2 * most + 6)
            + 2 * operations.saturating_sub(run.step() * 5 / 4 + 2);
        let monotony = run.step().min(3).saturating_sub(used.len() as u64);
        let is_added = |rule: &&RuleId| {
            self.is_choosy
                && !self.engine.is_machine()
                && self.engine.rule(**rule).provenance == Provenance::Added
        };
        // A problem that is made for certain rules is held to more, since it is better to say that there is none.
        let senseless = if self.rules.is_empty() {
            0
        } else {
            self.staged_parts(start) + self.pointless_parts(start.term())
        };
        ending
            + senseless
            + used.iter().filter(is_added).count() as u64
            + if self.is_choosy {
                self.pointless_parts(start.term())
            } else {
                0
            }
            + off
            + 6 * missing
            + idle.div_ceil(2)
            + monotony
            + u64::from(self.made.contains(start.term()))
    }
}
