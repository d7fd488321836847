//! Marks the problems whose answer is a rule file.
//!
//! Each check counts the same: `same-meaning`, and each theorem that holds of the reference. With six theorems, a file
//! that breaks only `determinism` scores 6/7. One that means something else scores at most a half.

use std::cell::OnceCell;
use std::rc::Rc;

use super::marks::StudentMarks;
use super::placing;
use super::rule_checks::{self, CheckOutcome, RuleCheck, RuleFindings, RuleTest};
use super::sheet::{Problem, Question};
use super::verdict::{Fault, FaultKind, Verdict};
use crate::base::{Diagnostic, Grading, Locale, Note, Source};
use crate::engine::Engine;
use crate::language::{Recipe, is_rule_file};
use crate::theorems::{SAME_MEANING, TestVerdict, Theorem};

/// So many rule files of one student are tried for a problem.
const MOST_TRIED: usize = 8;

/// Runs a test, or gives `None` if it had to be stopped.
pub type Examiner<'e> = &'e mut dyn FnMut(&RuleTest) -> Option<RuleFindings>;

/// The teacher's own answer to a problem.
pub struct ReferenceFile {
    /// As the sheet writes it.
    pub name: String,
    pub engine: Rc<Engine>,
    theorems: OnceCell<Vec<String>>,
}

impl ReferenceFile {
    pub fn new(name: &str, engine: Rc<Engine>) -> ReferenceFile {
        ReferenceFile {
            name: name.to_owned(),
            engine,
            theorems: OnceCell::new(),
        }
    }

    /// The names of those that hold of it. They are tested once for the whole class.
    fn theorems(&self) -> &[String] {
        self.theorems.get_or_init(|| {
            let reports =
                rule_checks::reports(&self.engine, Theorem::expected(&self.engine).into_iter());
            let holding = reports
                .into_iter()
                .flatten()
                .filter(|report| matches!(report.verdict, TestVerdict::Holds));
            holding.map(|report| report.name).collect()
        })
    }
}

/// Whether the file is an answer to a problem with a reference, and so holds no written answers.
pub fn is_answer(source: &Source, problems: &[Problem]) -> bool {
    let has_reference = |problem: &Problem| matches!(problem.question, Question::Reference(_));
    problems.iter().any(has_reference) && is_rule_file(source)
}

/// All the marks of one student.
pub fn mark(
    name: String,
    files: Vec<Result<Rc<Source>, Diagnostic>>,
    problems: &[Problem],
    examine: Examiner,
) -> StudentMarks {
    let (rule_files, others): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| {
        file.as_ref()
            .is_ok_and(|source| is_answer(source, problems))
    });
    let rule_files: Vec<Rc<Source>> = rule_files.into_iter().flatten().collect();
    let mut student = placing::mark(name, others, problems);
    for (mark, problem) in student.problems.iter_mut().zip(problems) {
        if let Question::Reference(reference) = &problem.question {
            mark.verdict = best_verdict(reference, &rule_files, examine);
            if mark.verdict.score < 1.0 {
                let unread = student
                    .unplaced
                    .iter()
                    .map(|fault| fault.diagnostic.clone());
                mark.verdict.doubts.extend(unread);
            }
        }
    }
    student
}

/// A student may hand in a file for each problem, or one that extends another, so the best one counts.
fn best_verdict(reference: &ReferenceFile, files: &[Rc<Source>], examine: Examiner) -> Verdict {
    let mut verdicts: Vec<Verdict> = Vec::new();
    for file in files.iter().take(MOST_TRIED) {
        let test = RuleTest {
            answer: Recipe::of_files(&[files, std::slice::from_ref(file)].concat()),
            reference: reference.engine.recipe(),
            theorems: reference.theorems().to_vec(),
            locale: Locale::current().tag().to_owned(),
        };
        let Some(findings) = examine(&test) else {
            // The student's other files may well extend this one, and would hold up the class as long again.
            let stopped = Grading::RulesWereStopped {
                file: short_name(file),
            };
            verdicts.push(Verdict::failing(Fault::new(FaultKind::Limit, stopped)));
            break;
        };
        let verdict = verdict_of(findings, file, files);
        if verdict.is_correct() {
            return verdict;
        }
        verdicts.push(verdict);
    }
    let best = (0..verdicts.len())
        .rev()
        .max_by(|&one, &other| verdicts[one].score.total_cmp(&verdicts[other].score));
    let Some(best) = best else {
        return Verdict::failing(Fault::new(FaultKind::ForTeacher, Grading::NoRuleFile));
    };
    let mut best = verdicts.remove(best);
    best.doubts.extend(
        verdicts
            .iter()
            .flat_map(Verdict::reasons_for_review)
            .cloned(),
    );
    let untried = Grading::RuleFilesUntried { most: MOST_TRIED };
    best.doubts
        .extend((files.len() > MOST_TRIED).then(|| untried.into()));
    best
}

fn short_name(file: &Source) -> String {
    file.name
        .rsplit(['/', '\\'])
        .next()
        .unwrap_or(&file.name)
        .to_owned()
}

fn verbatim(text: String) -> Note {
    Note::Verbatim { text }
}

fn verdict_of(findings: RuleFindings, file: &Source, files: &[Rc<Source>]) -> Verdict {
    let (checks, is_complete) = match findings {
        RuleFindings::NotLoaded {
            message,
            place,
            help,
        } => {
            let mut mistake = Diagnostic::new(Grading::RulesDoNotLoad {
                file: short_name(file),
                mistake: message,
            });
            if let Some((name, range)) = place
                && let Some(source) = files.iter().find(|source| source.name == name)
            {
                mistake = mistake.label(source.span(range), Grading::Written);
            }
            return Verdict::failing(Fault::new(
                FaultKind::Unreadable,
                mistake.maybe_help(help.map(verbatim)),
            ));
        }
        RuleFindings::Incomplete { same_meaning } => (vec![same_meaning], false),
        RuleFindings::Checked {
            same_meaning,
            mut theorems,
        } => {
            theorems.insert(0, same_meaning);
            (theorems, true)
        }
    };
    let holding = checks
        .iter()
        .filter(|check| check.outcome == CheckOutcome::Holds);
    let share = holding.count() as f64 / checks.len() as f64;
    let means_otherwise = checks[0].outcome == CheckOutcome::Fails;
    let mut verdict = Verdict::default();
    if checks[0].outcome == CheckOutcome::FailsWithNoType {
        verdict.doubts.push(Grading::DiffersWithNoType.into());
    }
    verdict.faults = checks
        .into_iter()
        .filter_map(|check| fault_of(check, file))
        .collect();
    let verdict = verdict.scored(if is_complete { share } else { 0.0 });
    if means_otherwise {
        verdict.with_wrong_ending()
    } else {
        verdict
    }
}

fn fault_of(check: RuleCheck, file: &Source) -> Option<Fault> {
    let kind = match check.outcome {
        CheckOutcome::Holds => return None,
        CheckOutcome::Untested => FaultKind::Limit,
        _ if check.name == SAME_MEANING => FaultKind::OtherMeaning,
        _ => FaultKind::BrokenTheorem,
    };
    let heading = Diagnostic::new(Grading::CheckOfFile {
        file: short_name(file),
        verdict: check.heading,
    });
    let told = check
        .details
        .into_iter()
        .map(verbatim)
        .fold(heading, Diagnostic::note);
    Some(Fault::new(kind, told))
}
