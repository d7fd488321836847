//! Grades all that one student handed in: finds the problem of each answer, and judges the answer.

use std::rc::Rc;

use super::alike::alike;
use super::derivations::TreeGrader;
use super::sheet::{Problem, Task};
use super::traces::{QUOTED, SKIP_BUDGET, TraceGrader};
use super::verdict::{Demands, Fault, FaultKind, Verdict};
use super::written::{Answer, Body, Lead, Line, Written};
use crate::base::{At, Diagnostic, Grading, Source, SyntaxError};
use crate::engine::Engine;
use crate::language::{Configuration, JudgmentId, Places, Statement};
use crate::term::{Key, Term};

/// A file is read no further after so many wrong answers, since each takes time to explain.
const MOST_WRONG: usize = 1000;

/// One file's answers, as they are being graded.
struct Paper<'a> {
    engine: &'a Rc<Engine>,
    written: &'a Written<'a>,
    skip_budget: u64,
}

/// Each answer of a file on its own. `state` fills in what its first line leaves out, and it must begin at its
/// `starts`, if there are any.
pub fn file(
    engine: &Rc<Engine>,
    source: Rc<Source>,
    state: &Configuration,
    starts: &[Configuration],
    demands: Demands,
) -> Vec<Verdict> {
    let written = Written::new(engine, source);
    let mut paper = Paper {
        engine,
        written: &written,
        skip_budget: SKIP_BUDGET,
    };
    let answers = written.answers();
    let Some(last) = answers.last() else {
        return vec![Verdict::failing(Fault::new(
            FaultKind::Unreadable,
            SyntaxError::NoTrace,
        ))];
    };
    let mut verdicts = Vec::new();
    let mut wrong = 0;
    for (index, answer) in answers.iter().enumerate() {
        let verdict = match starts.get(index).or(starts.last()) {
            Some(start) => paper.answer_to(answer, &Task::Trace(start.clone()), demands),
            None => paper.free_answer(answer, state, demands),
        };
        wrong += usize::from(!verdict.is_correct());
        verdicts.push(verdict);
        if wrong == MOST_WRONG {
            break;
        }
    }
    for _ in answers.len()..starts.len() {
        let missing = Grading::MissingTraces {
            count: starts.len() - answers.len(),
        };
        verdicts.push(Verdict::failing(Fault::new(
            FaultKind::StoppedEarly,
            missing.at(written.source.span(last_place(last))),
        )));
    }
    verdicts
}

/// What a student's files earn on a sheet.
pub struct Marks {
    /// By problem.
    pub verdicts: Vec<Verdict>,
    /// Files that could not be read, and answers to no problem.
    pub leftovers: Vec<Fault>,
}

/// An answer goes to the problem at which it starts, or else to the one that its heading names.
pub fn student(
    engine: &Rc<Engine>,
    files: Vec<Result<Rc<Source>, Diagnostic>>,
    problems: &[Problem],
) -> Marks {
    let mut verdicts: Vec<Option<Verdict>> = vec![None; problems.len()];
    let mut by_heading = Vec::new();
    let mut leftovers = Vec::new();
    for file in files {
        let source = match file {
            Ok(source) => source,
            Err(error) => {
                leftovers.push(Fault::new(FaultKind::Unreadable, error));
                continue;
            }
        };
        let written = Written::new(engine, source);
        let mut paper = Paper {
            engine,
            written: &written,
            skip_budget: SKIP_BUDGET,
        };
        for answer in written
            .answers()
            .into_iter()
            .take(problems.len() + MOST_WRONG)
        {
            let headed = problems
                .iter()
                .position(|problem| Some(problem.number) == answer.heading);
            let started = headed
                .into_iter()
                .chain(0..problems.len())
                .find(|&at| paper.starts_at(&answer, &problems[at].task));
            let Some(at) = started.or(headed) else {
                leftovers.push(paper.leftover(&answer));
                continue;
            };
            let verdict = paper.answer_to(&answer, &problems[at].task, problems[at].demands);
            // Of two answers to one problem the last counts, unless it only repeats the question.
            match started {
                Some(_) if verdicts[at].is_some() && is_one_line(&answer) => {}
                Some(_) => verdicts[at] = Some(verdict),
                None => by_heading.push((at, verdict)),
            }
        }
    }
    for (at, verdict) in by_heading {
        match &verdicts[at] {
            Some(found) if found.score > 0.0 || verdict.score == 0.0 => leftovers.extend(
                verdict
                    .faults
                    .into_iter()
                    .filter(|fault| fault.kind == FaultKind::Unreadable),
            ),
            _ => verdicts[at] = Some(verdict),
        }
    }
    let unanswered = || Verdict::failing(Fault::new(FaultKind::Unanswered, Grading::Unanswered));
    Marks {
        verdicts: verdicts
            .into_iter()
            .map(|verdict| verdict.unwrap_or_else(unanswered))
            .collect(),
        leftovers,
    }
}

/// A `σ` that nothing defines stands for any store in which the program can run. One such has 0 in each of its cells.
fn with_cells_of(engine: &Engine, start: &Configuration, answer: &Answer) -> Option<Configuration> {
    let part = engine
        .semantics
        .store
        .filter(|&part| engine.has_named_cells() && start.0[part].entries().next().is_none())?;
    answer
        .scope
        .leaves_undefined(engine.semantics.parts[part])
        .then(|| {
            let mut filled = start.clone();
            filled.0[part] = Term::map(
                start
                    .term()
                    .subterms()
                    .filter(|part| !part.is_int())
                    .filter_map(Key::of)
                    .map(|cell| (cell, Term::int(0)))
                    .collect(),
            );
            filled
        })
}

fn is_one_line(answer: &Answer) -> bool {
    match &answer.body {
        Body::Trace(lines) => lines.len() == 1,
        Body::Tree(nodes) => nodes.len() == 1,
    }
}

fn first_place(answer: &Answer) -> std::ops::Range<usize> {
    match &answer.body {
        Body::Trace(lines) => lines.first().map_or(0..0, |line| line.range.clone()),
        Body::Tree(nodes) => nodes[0].range(),
    }
}

fn last_place(answer: &Answer) -> std::ops::Range<usize> {
    match &answer.body {
        Body::Trace(lines) => lines.last().map_or(0..0, |line| line.range.clone()),
        Body::Tree(nodes) => nodes[0].range(),
    }
}

impl<'a> Paper<'a> {
    fn traces<'p>(&'p mut self, answer: &'p Answer, demands: Demands) -> TraceGrader<'p> {
        TraceGrader {
            engine: self.engine,
            written: self.written,
            scope: &answer.scope,
            demands,
            skip_budget: &mut self.skip_budget,
        }
    }

    fn trees<'p>(
        &'p self,
        answer: &'p Answer,
        nodes: &'p [super::written::Node],
        demands: Demands,
    ) -> TreeGrader<'p> {
        TreeGrader {
            engine: self.engine,
            written: self.written,
            scope: &answer.scope,
            nodes,
            demands,
        }
    }

    fn is_start(&self, line: &Line, answer: &Answer, start: &Configuration) -> bool {
        // The `2 - ` of a heading and the `e = ` of a name could be parts of a term. The problem shows that they are not.
        let text = self.written.text(&line.range);
        let prefix = [" - ", " = "]
            .iter()
            .filter_map(|sign| text.split_once(sign))
            .find(|(word, _)| word.chars().all(char::is_alphanumeric));
        let after_prefix = prefix.map(|(_, rest)| line.range.end - rest.len()..line.range.end);
        [line.range.clone()]
            .into_iter()
            .chain(after_prefix)
            .any(|range| {
                let claim = self.written.claim(
                    &Line {
                        lead: Lead::Start,
                        range,
                    },
                    &answer.scope,
                );
                claim.is_ok_and(|claim| {
                    alike(
                        self.engine,
                        start,
                        start,
                        &start.with_parts(&claim.parts),
                        start.0.len(),
                    )
                })
            })
    }

    fn starts_at(&self, answer: &Answer, task: &Task) -> bool {
        let (state, context) = task.setting(self.engine);
        answer.scope.start_in(&state, context);
        let signature = self.engine.signature();
        let is_same = |root: &Statement, judgment, inputs: &[_]| {
            root.judgment == judgment && signature.all_alpha_equal(&root.inputs, inputs)
        };
        match (&answer.body, task) {
            (Body::Trace(lines), Task::Trace(start)) => lines
                .first()
                .is_some_and(|first| self.is_start(first, answer, start)),
            (Body::Tree(nodes), Task::Derivation(question)) => self
                .trees(answer, nodes, Demands::default())
                .root(&state)
                .is_some_and(|root| is_same(&root, question.judgment, &question.inputs)),
            (Body::Trace(lines), Task::Derivation(question))
                if question.judgment == JudgmentId::STEP && lines.len() == 2 =>
            {
                self.is_start(&lines[0], answer, &state)
            }
            _ => false,
        }
    }

    fn answer_to(&mut self, answer: &Answer, task: &Task, demands: Demands) -> Verdict {
        let engine = self.engine;
        let is_at_start = self.starts_at(answer, task);
        let (state, _) = task.setting(engine);
        let place = first_place(answer);
        match (&answer.body, task) {
            (Body::Tree(nodes), Task::Derivation(_))
                if is_at_start || self.trees(answer, nodes, demands).root(&state).is_none() =>
            {
                let verdict = self.trees(answer, nodes, demands).grade(&state);
                // With its conclusion unread, it may be a derivation of anything.
                return Verdict {
                    score: if is_at_start { verdict.score } else { 0.0 },
                    ..verdict
                };
            }
            (Body::Trace(lines), _) if is_at_start => {
                return self
                    .traces(answer, demands)
                    .grade(state, &place, &lines[1..]);
            }
            (Body::Trace(lines), Task::Trace(start)) if let Some(first) = lines.first() => {
                let mut grader = self.traces(answer, demands);
                match grader.claim(first) {
                    Err(fault) => return Verdict::failing(fault),
                    // The student has begun with the first step, and not copied the program.
                    Ok(claim)
                        if engine.steps(start).unwrap_or_default().iter().any(|step| {
                            alike(
                                engine,
                                start,
                                &step.result(),
                                &start.with_parts(&claim.parts),
                                start.0.len(),
                            )
                        }) =>
                    {
                        let steps: Vec<Line> = std::iter::once(Line {
                            lead: Lead::Step,
                            ..first.clone()
                        })
                        .chain(lines[1..].iter().cloned())
                        .collect();
                        return grader.grade(state, &place, &steps);
                    }
                    Ok(_) => {}
                }
            }
            _ => {}
        }
        let mistake = Diagnostic::new(Grading::OtherStart {
            due: task.doc(engine, QUOTED).into_string(),
        });
        Verdict::failing(Fault::new(
            FaultKind::OtherStart,
            mistake.label(self.written.source.span(place), Grading::Written),
        ))
    }

    fn free_answer(&mut self, answer: &Answer, state: &Configuration, demands: Demands) -> Verdict {
        answer.scope.start_in(state, None);
        match &answer.body {
            Body::Tree(nodes) => self.trees(answer, nodes, demands).grade(state),
            Body::Trace(lines) => {
                let mut grader = self.traces(answer, demands);
                let Some((first, rest)) = lines.split_first() else {
                    return Verdict::failing(Fault::new(
                        FaultKind::Unreadable,
                        SyntaxError::NoTrace,
                    ));
                };
                let first = Line {
                    lead: Lead::Start,
                    ..first.clone()
                };
                let mut opening = grader.claim(&first);
                if let Ok(claim) = &opening
                    && let Some(filled) =
                        with_cells_of(grader.engine, &state.with_parts(&claim.parts[..1]), answer)
                {
                    answer.scope.start_in(&filled, None);
                    opening = grader.claim(&first);
                }
                match opening {
                    Ok(claim) => {
                        let start = state.with_parts(&claim.parts);
                        answer.scope.start_in(&start, None);
                        grader.grade(start, &claim.range, rest)
                    }
                    Err(fault) => Verdict::failing(fault),
                }
            }
        }
    }

    fn leftover(&mut self, answer: &Answer) -> Fault {
        let verdict = self.free_answer(
            answer,
            &self.engine.empty_configuration(),
            Demands::default(),
        );
        let place = self.written.source.span(first_place(answer));
        let first_line = self.written.source.position(place.start as usize).0;
        let unreadable = verdict
            .faults
            .into_iter()
            .find(|fault| fault.kind == FaultKind::Unreadable && fault.line() == Some(first_line));
        unreadable.unwrap_or_else(|| {
            Fault::new(
                FaultKind::OtherStart,
                Diagnostic::new(Grading::AnswersNoProblem).label(place, Grading::Written),
            )
        })
    }
}

impl Task {
    /// The state and the context that an answer may leave unwritten.
    fn setting(&self, engine: &Engine) -> (Configuration, Option<Term>) {
        match self {
            Task::Trace(start) => (start.clone(), None),
            Task::Derivation(question) => {
                let judgment = engine.judgment(question.judgment);
                let mut state = engine
                    .empty_configuration()
                    .with_term(question.inputs.subject().clone());
                for (part, sort) in engine.semantics.parts.iter().enumerate().skip(1) {
                    if let Some(place) = judgment.inputs.iter().position(|own| own == sort) {
                        state.0[part] = question.inputs[place].clone();
                    }
                }
                (
                    state,
                    judgment.context.map(|place| question.inputs[place].clone()),
                )
            }
        }
    }
}
