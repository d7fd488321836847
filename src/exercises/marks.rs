//! What each student has earned, and what a class's marks add up to.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::verdict::{Fault, FaultKind, Verdict};
use crate::base::Diagnostic;
use crate::engine::Engine;

/// One student's mark for one problem.
pub struct ProblemMark {
    pub number: usize,
    pub points: f64,
    /// That of the problem's language, in which its faults are explained.
    pub engine: Rc<Engine>,
    pub verdict: Verdict,
}

impl ProblemMark {
    pub fn earned(&self) -> f64 {
        self.points * self.verdict.score
    }
}

pub struct StudentMarks {
    pub name: String,
    pub problems: Vec<ProblemMark>,
    /// Files that could not be read, and work that belongs to no problem.
    pub unplaced: Vec<Fault>,
}

impl StudentMarks {
    /// With no sheet, each answer is a problem that is worth 1.
    pub fn of_answers(name: String, engine: &Rc<Engine>, verdicts: Vec<Verdict>) -> StudentMarks {
        let mark = |(number, verdict)| ProblemMark {
            number,
            points: 1.0,
            engine: engine.clone(),
            verdict,
        };
        StudentMarks {
            name,
            problems: (1..).zip(verdicts).map(mark).collect(),
            unplaced: vec![],
        }
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.problems.iter().flat_map(|mark| &mark.verdict.faults)
    }

    pub fn is_correct(&self) -> bool {
        self.faults().next().is_none()
    }

    pub fn total(&self) -> f64 {
        self.problems.iter().map(ProblemMark::earned).sum()
    }

    pub fn out_of(&self) -> f64 {
        self.problems.iter().map(|mark| mark.points).sum()
    }

    /// The total as a score from 0 to 1. However many answers are right, one fault keeps it from 1.
    pub fn share(&self) -> f64 {
        let share = self.total() / self.out_of().max(1.0);
        if self.is_correct() {
            share
        } else {
            share.min(super::verdict::MOST_WITH_FAULT)
        }
    }

    /// The steps that are right, up to the first fault of the file.
    pub fn steps_right(&self) -> u64 {
        let mut steps = 0;
        for mark in &self.problems {
            steps += mark.verdict.steps_right;
            if !mark.verdict.is_correct() {
                break;
            }
        }
        steps
    }

    pub fn to_review(&self) -> impl Iterator<Item = &ProblemMark> {
        self.problems
            .iter()
            .filter(|mark| mark.verdict.needs_review())
    }

    /// What a teacher should look at, each with the numbers of the problems that it may bear on.
    pub fn reasons_for_review(&self) -> Vec<(Vec<usize>, &Diagnostic)> {
        let mut reasons: Vec<(Vec<usize>, &Diagnostic)> = self
            .unplaced
            .iter()
            .map(|fault| (vec![], &fault.diagnostic))
            .collect();
        let place = |reason: &Diagnostic| {
            reason
                .labels
                .first()
                .map(|label| (Rc::as_ptr(&label.source), label.range.start))
        };
        for mark in self.to_review() {
            for reason in mark.verdict.reasons_for_review() {
                let is_same = |known: &Diagnostic| {
                    place(known) == place(reason) && known.message == reason.message
                };
                match reasons.iter_mut().find(|(_, known)| is_same(known)) {
                    Some((numbers, _)) if numbers.contains(&mark.number) => {}
                    Some((numbers, _)) => numbers.push(mark.number),
                    None => reasons.push((vec![mark.number], reason)),
                }
            }
        }
        reasons
    }
}

pub fn answers_to_review(class: &[StudentMarks]) -> usize {
    class.iter().flat_map(StudentMarks::to_review).count()
}

/// Each kind of mistake with the number of answers that have it, the commonest first. An answer that needs
/// review is left out, since its mistakes may come from how it was read.
pub fn commonest_mistakes(class: &[StudentMarks]) -> Vec<(FaultKind, usize)> {
    let mut counts = BTreeMap::<FaultKind, usize>::new();
    let marks = class.iter().flat_map(|student| &student.problems);
    for mark in marks.filter(|mark| !mark.verdict.needs_review()) {
        let mut kinds: Vec<FaultKind> =
            mark.verdict.faults.iter().map(|fault| fault.kind).collect();
        kinds.sort();
        kinds.dedup();
        for kind in kinds {
            *counts.entry(kind).or_default() += 1;
        }
    }
    let mut counts: Vec<(FaultKind, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counts
}
