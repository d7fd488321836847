//! Marks one student on a sheet: finds the problem of each answer, and accounts for all that is left over.
//!
//! An answer goes to the problem at which it starts, or else to the one that its heading names. On a sheet of
//! several languages, each file is read once in each of them. Whatever no problem takes makes each problem that it
//! might have answered need review.

use std::ops::Range;
use std::rc::Rc;

use super::grade::{AnswerFile, MOST_WRONG, Opening, doubt_about};
use super::marks::{ProblemMark, StudentMarks};
use super::sheet::{Problem, Question, Task};
use super::verdict::{Fault, FaultKind, Verdict};
use super::written::{
    AnswerBody, AnswerDraft, LooseKind, LooseLine, Manuscript, NodeContent, WrittenAnswer,
};
use crate::base::{At, Diagnostic, Grading, Source};
use crate::engine::Engine;

/// An answer, with the problem at which it starts if there is one.
pub struct PlacedAnswer<'p> {
    /// Its language, among those of the sheet.
    pub language: usize,
    pub draft: AnswerDraft,
    pub start: Option<(usize, &'p Task, WrittenAnswer)>,
}

/// What one file holds.
pub struct Placed<'p> {
    /// The file in each language of the sheet.
    pub files: Vec<AnswerFile<'p>>,
    /// In the order in which they are written.
    pub answers: Vec<PlacedAnswer<'p>>,
    pub loose: Vec<LooseLine>,
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

fn tasks_in<'p>(problems: &'p [Problem], engine: &Rc<Engine>) -> Vec<(usize, &'p Task)> {
    let own = problems
        .iter()
        .enumerate()
        .filter(|(_, problem)| Rc::ptr_eq(&problem.engine, engine));
    own.filter_map(|(at, problem)| Some((at, problem.question.task()?)))
        .collect()
}

pub fn place<'p>(problems: &'p [Problem], source: &Rc<Source>) -> Placed<'p> {
    let mut engines: Vec<&Rc<Engine>> = Vec::new();
    for problem in problems {
        if !engines
            .iter()
            .any(|engine| Rc::ptr_eq(engine, &problem.engine))
        {
            engines.push(&problem.engine);
        }
    }
    let mut placed = Placed {
        files: vec![],
        answers: vec![],
        loose: vec![],
    };
    // What stands under a heading is read in the language of that problem.
    let is_language_of = |heading: Option<usize>, engine: &Rc<Engine>| {
        let problem = problems
            .iter()
            .find(|problem| Some(problem.number) == heading);
        Rc::ptr_eq(
            problem.map_or(engines[0], |problem| &problem.engine),
            engine,
        )
    };
    for (language, &engine) in engines.iter().enumerate() {
        let tasks = tasks_in(problems, engine);
        let file = AnswerFile::new(
            engine,
            source.clone(),
            tasks
                .iter()
                .map(|(_, task)| task.program().clone())
                .collect(),
        );
        let Manuscript { mut drafts, loose } = file.written.manuscript();
        if let Some(first_unread) = drafts
            .split_off(drafts.len().min(problems.len() + MOST_WRONG))
            .into_iter()
            .next()
        {
            placed.loose.push(LooseLine {
                heading: None,
                range: first_unread.range,
                kind: LooseKind::Unread,
            });
        }
        for draft in drafts {
            let mut likeliest = tasks.clone();
            likeliest.sort_by_key(|(at, _)| Some(problems[*at].number) != draft.heading);
            let mut start = None;
            for (at, task) in likeliest {
                let answer = file.written.answer(&draft, &task.givens(engine));
                match file.opening(&answer, task) {
                    Opening::AtProblem => {
                        start = Some((at, task, answer));
                        break;
                    }
                    Opening::AtFirstStep
                        if start.is_none()
                            && (!draft.is_one_line()
                                || Some(problems[at].number) == draft.heading) =>
                    {
                        start = Some((at, task, answer))
                    }
                    _ => {}
                }
            }
            if start.is_some() || is_language_of(draft.heading, engine) {
                placed.answers.push(PlacedAnswer {
                    language,
                    draft,
                    start,
                });
            }
        }
        placed.loose.extend(
            loose
                .into_iter()
                .filter(|line| is_language_of(line.heading, engine)),
        );
        placed.files.push(file);
    }
    let taken: Vec<(usize, Range<usize>)> = placed
        .answers
        .iter()
        .filter(|answer| answer.start.is_some())
        .map(|answer| (answer.language, answer.draft.range.clone()))
        .collect();
    let is_taken_by_other = |language: Option<usize>, range: &Range<usize>| {
        taken
            .iter()
            .any(|(own, other)| Some(*own) != language && overlap(range, other))
    };
    placed.answers.retain(|answer| {
        answer.start.is_some() || !is_taken_by_other(Some(answer.language), &answer.draft.range)
    });
    placed.loose.retain(|line| {
        engines.len() == 1
            || line.kind != LooseKind::Formulas
            || !is_taken_by_other(None, &line.range)
    });
    placed
        .answers
        .sort_by_key(|answer| answer.draft.range.start);
    placed
}

/// An answer to one problem, of which there may be several.
struct Submission {
    verdict: Verdict,
    /// The place that a message about the whole answer points at.
    place: crate::base::Span,
    standing: Standing,
}

/// Of two answers to one problem, the later counts unless it stands lower.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    /// It may only repeat the question, or the conclusion.
    OneLine,
    /// Only its heading says which problem it is for.
    Headed,
    Whole,
}

/// What has been found so far for each problem.
struct Ledger<'p> {
    problems: &'p [Problem],
    submissions: Vec<Vec<Submission>>,
    /// Work that stands by an answer and is no part of it.
    strays: Vec<Vec<Fault>>,
    doubts: Vec<Vec<Diagnostic>>,
    /// What might bear on any problem.
    unplaced: Vec<Fault>,
    /// What might bear on any problem that has no answer.
    misplaced: Vec<Diagnostic>,
}

pub fn mark(
    name: String,
    files: Vec<Result<Rc<Source>, Diagnostic>>,
    problems: &[Problem],
) -> StudentMarks {
    let mut ledger = Ledger {
        problems,
        submissions: problems.iter().map(|_| vec![]).collect(),
        strays: vec![vec![]; problems.len()],
        doubts: vec![vec![]; problems.len()],
        unplaced: vec![],
        misplaced: vec![],
    };
    for file in &files {
        match file {
            Ok(source) => ledger.add_file(source),
            Err(error) => ledger
                .unplaced
                .push(Fault::new(FaultKind::Unreadable, error.clone())),
        }
    }
    let marks = (0..problems.len()).map(|at| ProblemMark {
        number: problems[at].number,
        points: problems[at].points,
        engine: problems[at].engine.clone(),
        verdict: ledger.verdict(at),
    });
    StudentMarks {
        name,
        problems: marks.collect(),
        unplaced: ledger.unplaced,
    }
}

impl Ledger<'_> {
    fn headed(&self, heading: Option<usize>) -> Option<usize> {
        self.problems
            .iter()
            .position(|problem| Some(problem.number) == heading)
    }

    fn add_file(&mut self, source: &Rc<Source>) {
        let Placed {
            mut files,
            answers,
            loose,
        } = place(self.problems, source);
        let starts: Vec<(usize, usize, Option<usize>)> = answers
            .iter()
            .map(|answer| {
                (
                    answer.language,
                    answer.draft.section,
                    answer.start.as_ref().map(|(at, ..)| *at),
                )
            })
            .collect();
        for (
            index,
            PlacedAnswer {
                language,
                draft,
                start,
            },
        ) in answers.into_iter().enumerate()
        {
            let file = &mut files[language];
            let place = source.span(draft.range.clone());
            if let Some((at, task, answer)) = start {
                let verdict = file.verdict(&draft, answer, Some(task), self.problems[at].demands);
                let standing = if draft.is_one_line() {
                    Standing::OneLine
                } else {
                    Standing::Whole
                };
                self.submissions[at].push(Submission {
                    verdict,
                    place,
                    standing,
                });
                continue;
            }
            let in_section = |&(own, section, at): &(usize, usize, Option<usize>)| {
                at.filter(|_| (own, section) == (language, draft.section))
            };
            let neighbour = starts[..index]
                .iter()
                .rev()
                .find_map(in_section)
                .or_else(|| starts[index..].iter().find_map(in_section));
            let headed = self.headed(draft.heading);
            match (
                neighbour,
                headed.map(|at| (at, &self.problems[at].question)),
            ) {
                (None, Some((_, Question::ForTeacher | Question::Reference(_)))) => {}
                (None, Some((at, Question::Task(task)))) => {
                    let answer = file.written.answer(&draft, &task.givens(file.engine));
                    let verdict =
                        file.verdict(&draft, answer, Some(task), self.problems[at].demands);
                    self.misplaced.push(Grading::UnusedWork.at(place));
                    self.submissions[at].push(Submission {
                        verdict,
                        place,
                        standing: Standing::Headed,
                    });
                }
                (neighbour, _) => {
                    let fault = leftover(file, &draft);
                    let has_no_answer = |at: usize| starts.iter().all(|start| start.2 != Some(at));
                    // Under no heading, a whole answer is more likely one to a problem that has none.
                    let may_be_other = headed.is_none()
                        && !draft.is_one_line()
                        && (0..self.problems.len()).any(has_no_answer);
                    let nearest = || {
                        starts[..index]
                            .iter()
                            .rev()
                            .chain(&starts[index..])
                            .find_map(|start| start.2)
                    };
                    match neighbour
                        .or_else(|| nearest().filter(|_| draft.is_one_line()))
                        .filter(|_| !may_be_other)
                    {
                        Some(at) => {
                            self.misplaced.push(fault.diagnostic.clone());
                            self.strays[at].push(Fault {
                                kind: FaultKind::Unreadable,
                                ..fault
                            });
                        }
                        None => self.unplaced.push(fault),
                    }
                }
            }
        }
        for line in &loose {
            match (doubt_about(source, line), self.headed(line.heading)) {
                (None, _) => {}
                (Some(doubt), Some(at)) if line.kind != LooseKind::Unread => {
                    self.misplaced
                        .extend((line.kind == LooseKind::Picture).then(|| doubt.clone()));
                    self.doubts[at].push(doubt);
                }
                (Some(doubt), _) => self.unplaced.push(Fault::new(FaultKind::Unreadable, doubt)),
            }
        }
    }

    fn verdict(&self, at: usize) -> Verdict {
        if self.problems[at].question.task().is_none() {
            return Verdict::failing(Fault::new(FaultKind::ForTeacher, Grading::ForTeacher));
        }
        let submissions = &self.submissions[at];
        let counted = submissions
            .iter()
            .max_by_key(|submission| submission.standing);
        let unanswered =
            || Verdict::failing(Fault::new(FaultKind::Unanswered, Grading::Unanswered));
        let mut verdict = counted.map_or_else(unanswered, |counted| counted.verdict.clone());
        for other in submissions
            .iter()
            .filter(|other| counted.is_some_and(|counted| counted.place != other.place))
        {
            let only_repeats = other.verdict.faults.iter().all(|fault| {
                matches!(
                    fault.kind,
                    FaultKind::StoppedEarly | FaultKind::MissingPremise | FaultKind::NoRules
                )
            });
            match other.standing {
                Standing::OneLine if only_repeats => {}
                Standing::Whole if other.verdict.score == verdict.score => {}
                Standing::Whole => verdict.doubts.push(Grading::AnsweredTwice.at(other.place)),
                _ => verdict.add_fault(Fault::new(
                    FaultKind::Unreadable,
                    Grading::UnusedWork.at(other.place),
                )),
            }
        }
        for stray in &self.strays[at] {
            verdict.add_fault(stray.clone());
        }
        let is_picture = |doubt: &&Diagnostic| doubt.message == Grading::UnreadPicture.into();
        let may_rise = verdict.score < 1.0;
        verdict.doubts.extend(
            self.doubts[at]
                .iter()
                .filter(|doubt| may_rise || is_picture(doubt))
                .cloned(),
        );
        if may_rise {
            verdict
                .doubts
                .extend(self.unplaced.iter().map(|fault| fault.diagnostic.clone()));
        }
        if counted.is_none_or(|counted| counted.standing == Standing::OneLine) && may_rise {
            verdict.doubts.extend(self.misplaced.iter().cloned());
        }
        verdict
    }
}

/// Why an answer is to no problem: its first line cannot be read, or it is of another program.
pub fn leftover(file: &AnswerFile, draft: &AnswerDraft) -> Fault {
    let givens = super::written::Givens {
        start: file.engine.empty_configuration(),
        context: None,
    };
    let (range, fault) = match file.written.answer(draft, &givens).body {
        AnswerBody::Trace(mut steps) => {
            let first = steps.swap_remove(0);
            (first.range, first.configuration.err())
        }
        AnswerBody::Tree(mut readings) => match readings.swap_remove(0).nodes.swap_remove(0) {
            super::written::WrittenNode {
                range,
                content: NodeContent::Unreadable(fault),
                ..
            } => (range, Some(fault)),
            root => (root.range, None),
        },
    };
    let place = file.written.source.span(range);
    let (kind, message) = match fault {
        Some(fault) => (
            FaultKind::Unreadable,
            fault.diagnose(&file.engine.grammar).message.clone(),
        ),
        None => (FaultKind::OtherStart, Grading::AnswersNoProblem.into()),
    };
    Fault::new(
        kind,
        Diagnostic::new(message).label(place, Grading::Written),
    )
}
