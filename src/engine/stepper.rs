//! A language made ready to run, and the questions that are asked of one configuration.

use std::rc::Rc;

use super::fast::{Evaluator, FastPath, Feed, Progress, Watch};
use super::solver::{Derivation, Detail, Matcher, Outcome, Solver};
use crate::base::{Limit, limits};
use crate::language::clause::Template;
use crate::language::{Configuration, JudgmentId, Language, Places};
use crate::term::{Origin, Seq, Term};

/// A language, made ready to run.
pub struct Engine {
    pub language: Rc<Language>,
    /// The engine of the language that this one compiles to.
    pub target: Option<Rc<Engine>>,
    fast_path: FastPath,
}

impl std::ops::Deref for Engine {
    type Target = Language;

    fn deref(&self) -> &Language {
        &self.language
    }
}

/// Where a configuration stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Running,
    /// Only more input would let it go on.
    Waiting,
    Value(Term),
    Exception,
    Stuck,
}

impl Status {
    pub fn is_final(&self) -> bool {
        !matches!(self, Status::Running | Status::Waiting)
    }
}

/// Machine code, with the subterm that each instruction came from and how deep that lies.
pub struct Compiled {
    pub code: Term,
    pub sources: Vec<(Term, usize)>,
}

impl Engine {
    pub fn new(language: impl Into<Rc<Language>>) -> Rc<Engine> {
        Engine::with_evaluator(language.into(), Evaluator::default())
    }

    pub fn with_evaluator(language: Rc<Language>, evaluator: Evaluator) -> Rc<Engine> {
        // The faster evaluators take every step of a subterm to give another term.
        let evaluator = if language.semantics.has_bare_states {
            Evaluator::Solver
        } else {
            evaluator
        };
        let target = language.target.clone().map(Engine::new);
        Rc::new(Engine {
            fast_path: FastPath::new(&language, evaluator),
            language,
            target,
        })
    }

    /// Takes up to `most` steps. Fewer, with no limit, means that no rule applies.
    pub(super) fn run(&self, configuration: &mut Configuration, most: u64, feed: Feed) -> Progress {
        self.run_watched(configuration, most, feed, None)
    }

    /// The same, but it also pauses when the watch has an alert.
    pub(super) fn run_watched(
        &self,
        configuration: &mut Configuration,
        most: u64,
        feed: Feed,
        watch: Option<&mut Watch>,
    ) -> Progress {
        self.fast_path
            .run(&self.language, configuration, most, feed, watch)
    }

    /// The values of the template's metavariables, if the leading parts match it.
    pub fn matching(&self, template: &Template, parts: &[Term]) -> Option<Vec<Term>> {
        let mut slots = vec![Term::default(); template.slots];
        let mut matcher = Matcher::new(self.signature(), &mut slots);
        let fits = template
            .patterns
            .iter()
            .zip(parts)
            .all(|(pattern, part)| matcher.matches(pattern, part));
        fits.then_some(slots)
    }

    /// The result, if the configuration is a value: its term, or for a machine what the pattern names first.
    pub fn value_of(&self, configuration: &Configuration) -> Option<Term> {
        self.semantics.values.iter().find_map(|template| {
            let named = self
                .matching(template, &configuration.0)?
                .into_iter()
                .next();
            match named {
                Some(result) if template.patterns.len() > 1 => Some(result),
                _ => Some(configuration.term().clone()),
            }
        })
    }

    pub fn is_exception(&self, parts: &[Term]) -> bool {
        self.semantics
            .exceptions
            .iter()
            .any(|template| self.matching(template, parts).is_some())
    }

    /// How a configuration with no step has ended.
    pub fn ending(&self, configuration: &Configuration) -> Status {
        match self.value_of(configuration) {
            Some(value) => Status::Value(value),
            None if self.is_exception(&configuration.0) => Status::Exception,
            None => Status::Stuck,
        }
    }

    pub fn status(&self, configuration: &Configuration) -> Status {
        let mut wanted_input = false;
        let progress = self.run(&mut configuration.clone(), 1, &mut |_| {
            wanted_input = true;
            Ok(false)
        });
        match progress {
            Progress {
                taken: 0,
                limit: None,
                ..
            } if wanted_input => Status::Waiting,
            Progress {
                taken: 0,
                limit: None,
                ..
            } => self.ending(configuration),
            _ => Status::Running,
        }
    }

    pub fn halts_within(&self, start: &Configuration, steps: u64) -> Result<bool, Limit> {
        let progress = self.run(&mut start.clone(), steps, &mut |_| Ok(false));
        progress.limit.map_or(Ok(progress.taken < steps), Err)
    }

    /// Every derivation of a step, the one that a run takes first.
    pub fn steps(&self, configuration: &Configuration) -> Result<Vec<Rc<Derivation>>, Limit> {
        Ok(Solver::new(self, Detail::DERIVATIONS)
            .all(JudgmentId::STEP, &configuration.0)?
            .derivations())
    }

    /// The derivation of the next step, or the reason why there is none.
    pub fn next_step(&self, configuration: &Configuration) -> Result<Outcome, Limit> {
        Solver::new(self, Detail::EVERYTHING).first(JudgmentId::STEP, &configuration.0)
    }

    /// `None` where no equation of the function applies.
    pub fn call(&self, function: JudgmentId, argument: &Term) -> Result<Option<Term>, Limit> {
        let outcome =
            Solver::new(self, Detail::RESULTS).first(function, std::slice::from_ref(argument))?;
        Ok(outcome
            .solutions
            .first()
            .map(|solution| solution.outputs.result().clone()))
    }

    pub fn compile(&self, function: JudgmentId, term: &Term) -> Result<Option<Compiled>, Limit> {
        // A function's result takes the origin of its argument, so numbered origins trace the code back.
        let mut subterms = Vec::new();
        let numbered = self.numbered(term, 0, &mut subterms)?;
        Ok(self.call(function, &numbered)?.map(|code| {
            let source = |instruction: &Term| match instruction.origin() {
                Origin::Subterm(number) => subterms[number as usize].clone(),
                _ => (term.clone(), 0),
            };
            Compiled {
                sources: code.items().map(source).collect(),
                code,
            }
        }))
    }

    fn numbered(
        &self,
        term: &Term,
        depth: usize,
        subterms: &mut Vec<(Term, usize)>,
    ) -> Result<Term, Limit> {
        limits::check_interrupt().and_then(|()| Seq::check_length(subterms.len()))?;
        let origin = Origin::Subterm(subterms.len() as u32);
        subterms.push((term.clone(), depth));
        let parts: Result<Vec<Term>, Limit> = term.descend(|| {
            term.parts()
                .map(|part| self.numbered(part, depth + 1, subterms))
                .collect()
        });
        Ok(self.signature().rebuild(term, parts?).with_origin(origin))
    }
}
