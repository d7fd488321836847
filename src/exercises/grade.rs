//! Grades one written answer, and all the answers of a file that comes with no sheet.

use std::rc::Rc;

use super::alike::alike;
use super::derivations::TreeGrader;
use super::remarks::with_remarks;
use super::sheet::Task;
use super::traces::{QUOTED, SKIP_BUDGET, TraceGrader};
use super::verdict::{Demands, Fault, FaultKind, Verdict};
use super::written::{
    AnswerBody, AnswerDraft, Givens, Lead, LooseKind, LooseLine, NodeContent, Written,
    WrittenAnswer,
};
use crate::base::{At, Diagnostic, Grading, Source, SyntaxError};
use crate::engine::Engine;
use crate::language::{Configuration, JudgmentId, Places};
use crate::term::Term;

/// A file is read no further after so many wrong or spare answers, since each takes time to explain.
pub const MOST_WRONG: usize = 1000;

/// One file's answers in one language, as they are being graded.
pub struct AnswerFile<'a> {
    pub engine: &'a Rc<Engine>,
    pub written: Written<'a>,
    skip_budget: u64,
}

/// How an answer begins, for a given problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    AtProblem,
    /// The student has not copied the program.
    AtFirstStep,
    Unreadable,
    Elsewhere,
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
    let programs = starts.iter().map(|start| start.term().clone()).collect();
    let mut file = AnswerFile::new(engine, source.clone(), programs);
    let manuscript = file.written.manuscript();
    let mut verdicts = Vec::new();
    let mut wrong = 0;
    for (index, draft) in manuscript.drafts.iter().enumerate() {
        let task = starts
            .get(index)
            .or(starts.last())
            .map(|start| Task::Trace(start.clone()));
        let givens = task.as_ref().map_or(
            Givens {
                start: state.clone(),
                context: None,
            },
            |task| task.givens(engine),
        );
        let answer = file.written.answer(draft, &givens);
        let verdict = file.verdict(draft, answer, task.as_ref(), demands);
        wrong += usize::from(!verdict.is_correct());
        verdicts.push(verdict);
        if wrong == MOST_WRONG {
            verdicts[index]
                .doubts
                .push(Grading::TooManyLines.at(source.span(draft.range.clone())));
            break;
        }
    }
    match manuscript.drafts.last() {
        None => verdicts.push(Verdict::failing(Fault::new(
            FaultKind::Unreadable,
            SyntaxError::NoTrace,
        ))),
        Some(last) => {
            let count = starts.len().saturating_sub(manuscript.drafts.len());
            let missing =
                Grading::MissingTraces { count }.at(source.span(last.range.end..last.range.end));
            verdicts.extend(vec![
                Verdict::failing(Fault::new(
                    FaultKind::StoppedEarly,
                    missing
                ));
                count
            ]);
        }
    }
    for line in &manuscript.loose {
        let may_rise = verdicts.iter().position(|verdict| verdict.score < 1.0);
        let is_surely_unread = matches!(line.kind, LooseKind::Picture | LooseKind::Unread);
        if let (Some(at), Some(doubt)) = (
            may_rise.or(is_surely_unread.then_some(0)),
            doubt_about(&source, line),
        ) {
            verdicts[at].doubts.push(doubt);
        }
    }
    verdicts
}

/// Why a teacher should look at a line that no answer took. Mere words need no look.
pub fn doubt_about(source: &Source, line: &LooseLine) -> Option<Diagnostic> {
    let message = match line.kind {
        LooseKind::Words => return None,
        LooseKind::Formulas => Grading::UnusedSentence,
        LooseKind::Picture => Grading::UnreadPicture,
        LooseKind::Unread => Grading::TooManyLines,
    };
    Some(message.at(source.span(line.range.clone())))
}

impl<'a> AnswerFile<'a> {
    pub fn new(engine: &'a Rc<Engine>, source: Rc<Source>, programs: Vec<Term>) -> Self {
        AnswerFile {
            engine,
            written: Written::new(engine, source, programs),
            skip_budget: SKIP_BUDGET,
        }
    }

    pub fn opening(&self, answer: &WrittenAnswer, task: &Task) -> Opening {
        let engine = self.engine;
        let start = task.givens(engine).start;
        match (&answer.body, task) {
            (AnswerBody::Trace(steps), _) => {
                let Ok(first) = &steps[0].configuration else {
                    return Opening::Unreadable;
                };
                let is = |due: &Configuration| alike(engine, &start, due, first, start.0.len());
                let is_first_step = || {
                    engine
                        .steps(&start)
                        .is_ok_and(|steps| steps.iter().any(|step| is(&step.result())))
                };
                match task {
                    // A step with no premises is written as a trace is.
                    Task::Derivation(question)
                        if question.judgment != JudgmentId::STEP || steps.len() != 2 =>
                    {
                        Opening::Elsewhere
                    }
                    _ if is(&start) && steps[0].lead.has_configuration() => Opening::AtProblem,
                    Task::Trace(_) if is_first_step() => Opening::AtFirstStep,
                    _ => Opening::Elsewhere,
                }
            }
            (AnswerBody::Tree(readings), Task::Derivation(question)) => {
                let opening = |content: &NodeContent| match content {
                    NodeContent::Judgment(root)
                        if root.judgment == question.judgment
                            && engine
                                .signature()
                                .all_alpha_equal(&root.inputs, &question.inputs) =>
                    {
                        Opening::AtProblem
                    }
                    NodeContent::Judgment(_) => Opening::Elsewhere,
                    _ => Opening::Unreadable,
                };
                let mut openings = readings.iter().map(|tree| opening(&tree.nodes[0].content));
                openings
                    .find(|&opening| opening == Opening::AtProblem)
                    .unwrap_or_else(|| opening(&readings[0].nodes[0].content))
            }
            (AnswerBody::Tree(_), Task::Trace(_)) => Opening::Elsewhere,
        }
    }

    /// With no task, the answer is to the problem that its own first line sets.
    pub fn verdict(
        &mut self,
        draft: &AnswerDraft,
        mut answer: WrittenAnswer,
        task: Option<&Task>,
        demands: Demands,
    ) -> Verdict {
        let (engine, source) = (self.engine, &*self.written.source);
        let opening = task.map(|task| self.opening(&answer, task));
        let mut verdict = match (&mut answer.body, task) {
            (body, Some(task)) if opening == Some(Opening::Elsewhere) => {
                let place = match body {
                    AnswerBody::Trace(steps) => &steps[0].range,
                    AnswerBody::Tree(readings) => &readings[0].nodes[0].range,
                };
                let mistake = Diagnostic::new(Grading::OtherStart {
                    due: task.doc(engine, QUOTED).into_string(),
                });
                return Verdict::failing(Fault::new(
                    FaultKind::OtherStart,
                    mistake.label(source.span(place.clone()), Grading::Written),
                ));
            }
            (AnswerBody::Tree(readings), _) => {
                let verdict = TreeGrader {
                    engine,
                    source,
                    demands,
                }
                .grade(readings);
                // With its conclusion unread, it may be a derivation of anything.
                if opening == Some(Opening::Unreadable) {
                    verdict.scored(0.0)
                } else {
                    verdict
                }
            }
            (AnswerBody::Trace(steps), _) => {
                let mut grader = TraceGrader {
                    engine,
                    source,
                    demands,
                    skip_budget: &mut self.skip_budget,
                };
                let start = match (&steps[0].configuration, task) {
                    (Err(fault), _) => {
                        return Verdict::failing(grader.unreadable(fault, &steps[0].range));
                    }
                    (Ok(_), Some(task)) => task.givens(engine).start,
                    (Ok(first), None) if first.term().is_set() => first.clone(),
                    (Ok(_), None) => {
                        return Verdict::failing(Fault::new(
                            FaultKind::Unreadable,
                            Grading::UnusedWork.at(source.span(draft.range.clone())),
                        ));
                    }
                };
                // Some write an arrow before the first configuration too.
                steps[0].lead = if opening == Some(Opening::AtFirstStep) {
                    Lead::Step
                } else {
                    Lead::Start
                };
                grader.grade(&start, steps)
            }
        };
        if let Some(next) = draft.abutting.clone().filter(|_| {
            verdict
                .faults
                .iter()
                .any(|fault| fault.kind == FaultKind::StoppedEarly)
        }) {
            verdict
                .doubts
                .push(Grading::TakenForAnswer.at(source.span(next)));
        }
        with_remarks(engine, source, &answer, verdict)
    }
}

impl Task {
    pub fn program(&self) -> &Term {
        match self {
            Task::Trace(start) => start.term(),
            Task::Derivation(question) => question.inputs.subject(),
        }
    }

    /// The state and the context that an answer may leave unwritten.
    pub fn givens(&self, engine: &Engine) -> Givens {
        let question = match self {
            Task::Trace(start) => {
                return Givens {
                    start: start.clone(),
                    context: None,
                };
            }
            Task::Derivation(question) => question,
        };
        let judgment = engine.judgment(question.judgment);
        let mut start = engine
            .empty_configuration()
            .with_term(self.program().clone());
        for (part, sort) in engine.semantics.parts.iter().enumerate().skip(1) {
            if let Some(place) = judgment.inputs.iter().position(|own| own == sort) {
                start.0[part] = question.inputs[place].clone();
            }
        }
        let context = judgment
            .context
            .map(|place| (judgment.inputs[place], question.inputs[place].clone()));
        Givens { start, context }
    }
}
