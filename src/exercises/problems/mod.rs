//! Problems that a teacher would set. Programs come from templates where the language has some, and else from a search.

mod search;
mod stuck;
mod templates;

use std::cmp::Reverse;
use std::ops::RangeInclusive;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::sheet::{Task, big_step_question};
use crate::base::{Diagnostic, Note, Refusal, UsageError, limits};
use crate::engine::{Detail, Engine, NoIo, Run, Solver, Status, Stops, Typer, reachable};
use crate::language::{Configuration, JudgmentRole, Provenance, RuleId, Statement};
use crate::term::{Key, Term};
use search::Search;
use templates::Templates;

pub const MOST_STEPS: u64 = 1000;
/// The lengths of problems when none is asked for. Every fourth trace is long enough for a loop, if there is one.
const USUAL: RangeInclusive<u64> = 4..=10;
const USUAL_NODES: RangeInclusive<u64> = 5..=13;
const WITH_LOOP: RangeInclusive<u64> = 16..=45;
/// Each problem is the best of so many that fit, found among so many draws from the templates.
const CANDIDATES: usize = 6;
/// Where all that fit are twins of problems already made, no more than so many are drawn.
const MOST_FITTING: usize = 30;
const DRAWS: usize = 1500;
/// A search is slow, so fewer of its programs are tried.
const SEARCHES: usize = 25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Trace,
    /// A trace that ends in a normal form which is no value.
    Stuck,
    Typing,
    Bigstep,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["trace", "stuck", "typing", "bigstep"][self as usize]
    }

    pub fn role(self) -> JudgmentRole {
        match self {
            Kind::Trace | Kind::Stuck => JudgmentRole::Step,
            Kind::Typing => JudgmentRole::Typing,
            Kind::Bigstep => JudgmentRole::BigStep,
        }
    }
}

pub struct Request {
    pub kind: Kind,
    pub count: usize,
    /// The steps of a trace, or the nodes of a derivation.
    pub steps: Option<RangeInclusive<u64>>,
    pub rules: Vec<RuleId>,
    pub seed: u64,
}

/// A problem, with what its answer comes to.
struct Candidate {
    task: Task,
    term: Term,
    length: u64,
    rules: FxHashSet<RuleId>,
    /// The line of the templates that it was drawn from. Two problems from one line are near twins.
    pattern: Option<&'static str>,
}

struct Maker<'a> {
    engine: &'a Rc<Engine>,
    request: &'a Request,
    rng: Rng,
    templates: Option<Templates>,
    search: Search<'a>,
    made: Vec<Candidate>,
}

pub fn generate(engine: &Rc<Engine>, request: &Request) -> Result<Vec<Task>, Diagnostic> {
    match request.kind {
        Kind::Typing if engine.semantics.typing.is_none() => return Err(engine.lacks(Note::Types)),
        Kind::Bigstep if engine.semantics.big_steps.is_empty() => {
            return Err(engine.lacks(Note::BigStepRules));
        }
        Kind::Trace | Kind::Stuck => engine
            .require_steps()
            .map_err(|error| error.help(Note::UseKindBigstep))?,
        _ => {}
    }
    if let Some(&rule) = request
        .rules
        .iter()
        .find(|&&rule| engine.role_of(rule) != request.kind.role())
    {
        return Err(UsageError::ProblemOfOtherRule {
            rule: engine.rule(rule).name.to_string(),
        }
        .into());
    }
    let mut maker = Maker {
        engine,
        request,
        rng: Rng::with_seed(request.seed),
        templates: Templates::of(engine),
        search: Search::new(engine, request),
        made: vec![],
    };
    let usual = if request.kind.role() == JudgmentRole::Step {
        USUAL
    } else {
        USUAL_NODES
    };
    let lengths = request.steps.clone().unwrap_or(usual);
    while maker.made.len() < request.count {
        let wants_loop =
            request.steps.is_none() && request.kind == Kind::Trace && maker.made.len() % 4 == 3;
        let mut found = if wants_loop {
            maker.best_of_templates(&WITH_LOOP)?
        } else {
            None
        };
        // Some rules, such as that of a loop, need more steps than a problem usually has.
        if found.is_none() && request.steps.is_none() && !request.rules.is_empty() {
            found = match maker.best_of_templates(&lengths)? {
                Some(usual) if maker.twins_of(usual.pattern) == 0 => Some(usual),
                _ => maker.best_of_templates(&(*lengths.start()..=*WITH_LOOP.end()))?,
            };
        }
        if found.is_none() {
            found = maker.find(&lengths)?;
        }
        match found {
            Some(problem) => maker.made.push(problem),
            None => return Err(not_found(engine, request, lengths, maker.made.len())),
        }
    }
    // The short ones come first, as on a teacher's sheet.
    maker.made.sort_by_key(|problem| problem.length);
    Ok(maker.made.into_iter().map(|problem| problem.task).collect())
}

fn not_found(
    engine: &Engine,
    request: &Request,
    lengths: RangeInclusive<u64>,
    made: usize,
) -> Diagnostic {
    let (first, last) = lengths.into_inner();
    let what = if first == last {
        Note::Steps { steps: last }
    } else {
        Note::StepsBetween { first, last }
    }
    .into();
    let error = match engine.rule_names(&request.rules) {
        rules if rules.is_empty() => UsageError::NoProblem { what, count: made },
        rules => UsageError::NoProblemWithRules {
            what,
            rules,
            count: made,
        },
    };
    Diagnostic::new(error).refused_as(Refusal::Limit)
}

impl Maker<'_> {
    fn find(&mut self, lengths: &RangeInclusive<u64>) -> Result<Option<Candidate>, Diagnostic> {
        // The templates of a base know nothing of an extension's own forms, so it gets them only by turns.
        let is_extension = !self.engine.is_builtin()
            && self
                .engine
                .rules
                .iter()
                .any(|rule| matches!(rule.provenance, Provenance::File(_)));
        let search_first = is_extension && self.made.len() % 2 == 1;
        if !search_first && let Some(found) = self.best_of_templates(lengths)? {
            return Ok(Some(found));
        }
        // A derivation has about two nodes for each step of its program.
        let steps = match self.request.kind {
            Kind::Trace => lengths.clone(),
            Kind::Stuck => *lengths.start() + 1..=*lengths.end() + 2,
            Kind::Typing | Kind::Bigstep => {
                (*lengths.start() / 3).max(1)..=(*lengths.end() / 2).max(1)
            }
        };
        for _ in 0..SEARCHES {
            let Some(start) = self.search.find(&steps)? else {
                break;
            };
            if let Some(found) = self.candidate(start, lengths) {
                return Ok(Some(found));
            }
        }
        if search_first {
            self.best_of_templates(lengths)
        } else {
            Ok(None)
        }
    }

    /// The best is the one whose rules the sheet has used least.
    fn best_of_templates(
        &mut self,
        lengths: &RangeInclusive<u64>,
    ) -> Result<Option<Candidate>, Diagnostic> {
        let mut fitting: Vec<Candidate> = Vec::new();
        let mut unlike_any = 0;
        // The constructs that the handout lacks are drawn only for a rule that is asked for.
        let names: &[&str] = if self.request.rules.is_empty() {
            &["PROBLEM", "LONG"]
        } else {
            &["PROBLEM", "EXTRA", "LONG"]
        };
        for name in names {
            for _ in 0..DRAWS {
                limits::check_interrupt()?;
                let is_enough = unlike_any >= CANDIDATES || fitting.len() >= MOST_FITTING;
                let Some(templates) = self.templates.as_ref().filter(|_| !is_enough) else {
                    break;
                };
                let Some((start, pattern)) = templates.draw(name, self.engine, &mut self.rng)
                else {
                    continue;
                };
                if let Some(candidate) = self.candidate(start, lengths) {
                    unlike_any += usize::from(self.twins_of(Some(pattern)) == 0);
                    fitting.push(Candidate {
                        pattern: Some(pattern),
                        ..candidate
                    });
                }
            }
            if !fitting.is_empty() {
                break;
            }
        }
        let novelty = |candidate: &Candidate| {
            let uses = |rule| {
                self.made
                    .iter()
                    .filter(|made| made.rules.contains(rule))
                    .count()
            };
            let is_like_another = self.made.iter().any(|made| made.rules == candidate.rules);
            let rarest = candidate.rules.iter().map(uses).min().unwrap_or(0);
            (
                Reverse(self.twins_of(candidate.pattern)),
                !is_like_another,
                Reverse(rarest),
            )
        };
        Ok(fitting.into_iter().max_by_key(novelty))
    }

    fn twins_of(&self, pattern: Option<&str>) -> usize {
        self.made
            .iter()
            .filter(|made| made.pattern == pattern)
            .count()
    }

    fn candidate(
        &mut self,
        start: Configuration,
        lengths: &RangeInclusive<u64>,
    ) -> Option<Candidate> {
        let engine = self.engine;
        let start = trimmed(engine, start);
        let question = typing_question(engine, &start);
        if engine.semantics.typing.is_some() && question.is_none() {
            return None;
        }
        let candidate = match self.request.kind {
            Kind::Trace => trace(engine, start, *lengths.end(), |status| {
                matches!(status, Status::Value(_) | Status::Exception)
            })?,
            Kind::Stuck => trace(
                engine,
                stuck::spoiled(engine, &start, &mut self.rng)?,
                *lengths.end(),
                |status| *status == Status::Stuck,
            )?,
            Kind::Typing => derivation(engine, question?)?,
            Kind::Bigstep => derivation(engine, big_step_question(engine, &start)?)?,
        };
        let is_new = self
            .made
            .iter()
            .all(|made| !engine.signature().alpha_equal(&made.term, &candidate.term));
        (is_new
            && lengths.contains(&candidate.length)
            && self
                .request
                .rules
                .iter()
                .all(|rule| candidate.rules.contains(rule)))
        .then_some(candidate)
    }
}

fn trace(
    engine: &Rc<Engine>,
    start: Configuration,
    most: u64,
    ends_well: fn(&Status) -> bool,
) -> Option<Candidate> {
    let mut run = Run::new(engine, &start).without_checkpoints();
    let mut rules = FxHashSet::default();
    while run.step() <= most
        && let (Some(step), _) = run.advance_named(&mut NoIo, &Stops::default())
    {
        rules.extend(step.rules);
    }
    ends_well(&run.status()).then(|| Candidate {
        term: start.term().clone(),
        task: Task::Trace(start),
        length: run.step(),
        pattern: None,
        rules,
    })
}

fn derivation(engine: &Engine, question: Statement) -> Option<Candidate> {
    let outcome = Solver::new(engine, Detail::DERIVATIONS)
        .first(question.judgment, &question.inputs)
        .ok()?;
    let named = outcome
        .derivation()?
        .nodes()
        .filter_map(|node| engine.named_rule(node.clause));
    let rules: Vec<RuleId> = named
        .filter(|&rule| engine.role_of(rule) != JudgmentRole::Function)
        .collect();
    Some(Candidate {
        term: question.subject().clone(),
        task: Task::Derivation(question),
        length: rules.len() as u64,
        pattern: None,
        rules: rules.into_iter().collect(),
    })
}

/// `None` if the program has no type. The context has the types of the store's cells.
fn typing_question(engine: &Engine, start: &Configuration) -> Option<Statement> {
    let mut typer = Typer::new(engine)?;
    typer.add_store(start, &[]).ok().filter(Option::is_none)?;
    typer.infer(start.term(), None).ok()??;
    let mut question = engine.typing_question(start.term())?;
    if let Some(place) = engine.judgment(question.judgment).context {
        question.inputs[place] = typer.resolve(&typer.context);
    }
    Some(question)
}

/// Without the cells and the input that the program never touches.
fn trimmed(engine: &Rc<Engine>, mut problem: Configuration) -> Configuration {
    let semantics = &engine.semantics;
    let end = Run::new(engine, &problem).at(MOST_STEPS).configuration();
    if let Some(part) = semantics.input {
        let read = problem.0[part]
            .items()
            .count()
            .saturating_sub(end.0[part].items().count());
        problem.0[part] = Term::seq(problem.0[part].items().take(read).cloned().collect());
    }
    if let Some(part) = semantics.store {
        let store = problem.0[part].clone();
        let cell = |key: Key| Some((key, store.get(&key.term())?.clone()));
        problem.0[part] = Term::map(
            reachable(&store, [problem.term()])
                .into_iter()
                .filter_map(cell)
                .collect(),
        );
    }
    problem
}
