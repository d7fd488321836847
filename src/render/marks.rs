//! Marks as a table, as JSON, as a spreadsheet, and as a report for each student.

use serde_json::{Value, json};

use super::{Screen, csv};
use crate::base::messages::fixed;
use crate::base::{Diagnostic, Grading, Severity};
use crate::exercises::marks::{self, ProblemMark, StudentMarks};
use crate::exercises::verdict::{Fault, FaultKind};
use crate::explain::tree::Proof;
use crate::grammar::{Doc, Role, Style};
use crate::session::Reply;

/// So many kinds of mistake are listed for a class.
const COMMONEST: usize = 5;
/// So many faults of one answer are explained, and so many reasons for review are listed for one student.
const MOST_EXPLAINED: usize = 10;

/// What the marks are laid out by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MarksBy {
    /// The problems of a sheet.
    Problem,
    /// Whole files, since there is no sheet.
    File,
}

fn rounded(score: f64) -> Value {
    let score = (score * 1000.0).round() / 1000.0;
    if score.fract() == 0.0 {
        json!(score as i64)
    } else {
        json!(score)
    }
}

fn with_fault(mut fields: Value, fault: Option<&Fault>) -> Value {
    if let Some(fault) = fault {
        fields["line"] = fault.line().into();
        fields["message"] = fault.diagnostic.title().into();
        fields["mistake"] = fault.kind.code().into();
    }
    fields
}

fn problem_json(mark: &ProblemMark) -> Value {
    let verdict = &mark.verdict;
    let fields = json!({ "problem": mark.number, "correct": verdict.is_correct(), "score": rounded(mark.earned()) });
    let mut fields = with_fault(fields, verdict.faults.first());
    fields["review"] = verdict.needs_review().into();
    fields
}

pub fn json(student: &StudentMarks, by: MarksBy) -> String {
    let mut fields;
    if by == MarksBy::File {
        fields = json!({ "file": student.name, "correct": student.is_correct(), "steps_right": student.steps_right() });
        fields = with_fault(fields, student.faults().next());
        fields["score"] = rounded(student.share());
        fields["review"] = student.to_review().next().is_some().into();
    } else {
        let problems: Vec<Value> = student.problems.iter().map(problem_json).collect();
        fields = json!({ "student": student.name, "score": rounded(student.total()), "out_of": rounded(student.out_of()), "problems": problems });
        if !student.unplaced.is_empty() {
            let unplaced = student.unplaced.iter();
            fields["unplaced"] = unplaced
                .map(|fault| with_fault(json!({}), Some(fault)))
                .collect();
        }
    }
    super::json::line(&fields)
}

fn spaced(numbers: impl Iterator<Item = usize>) -> String {
    numbers
        .map(|number| number.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn spreadsheet(class: &[StudentMarks]) -> String {
    let widest = class
        .iter()
        .map(|student| &student.problems)
        .max_by_key(|problems| problems.len());
    let numbers: Vec<String> = widest
        .into_iter()
        .flatten()
        .map(|mark| mark.number.to_string())
        .collect();
    let mut header = vec!["student".to_owned()];
    header.extend(numbers.iter().cloned());
    header.extend(["total", "review"].map(str::to_owned));
    let mut rows = vec![header];
    for student in class {
        let earned = |at: usize| student.problems.get(at).map_or(0.0, ProblemMark::earned);
        let mut row = vec![student.name.clone()];
        row.extend((0..numbers.len()).map(earned).map(csv::number));
        row.push(csv::number(student.total()));
        row.push(spaced(student.to_review().map(|mark| mark.number)));
        rows.push(row);
    }
    csv::table(&rows)
}

fn keyword(text: impl ToString) -> Doc {
    Doc::new(Role::Keyword, &text.to_string())
}

fn file_row(student: &StudentMarks) -> Vec<Doc> {
    let verdict = match student.faults().next() {
        None if student.steps_right() == 0 => Grading::CorrectWithoutSteps,
        None => Grading::Correct,
        Some(fault) => {
            let mistake = Box::new(fault.diagnostic.message.clone());
            match (fault.line().map(|line| line.to_string()), fault.kind) {
                (Some(line), FaultKind::Unreadable) => Grading::UnreadableLineAt { line },
                (None, FaultKind::Unreadable) => Grading::UnreadableFile,
                (Some(line), _) => Grading::WrongAtLine { line, mistake },
                (None, _) => Grading::WrongFile { mistake },
            }
        }
    };
    let role = if student.is_correct() {
        Role::Good
    } else {
        Role::Bad
    };
    let doubt = if student.to_review().next().is_some() {
        "?"
    } else {
        ""
    };
    vec![
        Doc::new(Role::Name, &student.name),
        Doc::plain(&student.steps_right().to_string()),
        Doc::plain(&(csv::number(student.share()) + doubt)),
        Doc::verdict(role, &verdict.to_string()),
    ]
}

fn cell(mark: &ProblemMark) -> Doc {
    let verdict = &mark.verdict;
    let earned = csv::number(mark.earned());
    let has = |kind| verdict.faults.iter().any(|fault| fault.kind == kind);
    if verdict.needs_review() {
        Doc::new(Role::Rule, &format!("{earned}?"))
    } else if has(FaultKind::Unanswered) {
        Doc::new(Role::Quiet, "-")
    } else if verdict.is_correct() {
        Doc::new(Role::Good, &earned)
    } else {
        Doc::new(Role::Bad, &earned)
    }
}

fn problem_row(student: &StudentMarks) -> Vec<Doc> {
    let mut row = vec![Doc::new(Role::Name, &student.name)];
    row.extend(student.problems.iter().map(cell));
    row.push(keyword(csv::number(student.total())));
    row
}

fn table(class: &[StudentMarks], by: MarksBy) -> Reply {
    let mut rows = Vec::new();
    match (by, class.first()) {
        (MarksBy::Problem, Some(first)) => {
            let mut header = vec![keyword(Grading::StudentColumn)];
            header.extend(first.problems.iter().map(|mark| keyword(mark.number)));
            header.push(keyword(Grading::TotalColumn {
                points: csv::number(first.out_of()),
            }));
            rows.push(header);
            rows.extend(class.iter().map(problem_row));
        }
        _ => {
            let titles = [
                Grading::FileColumn,
                Grading::StepsColumn,
                Grading::ScoreColumn,
                Grading::VerdictColumn,
            ];
            rows.push(titles.map(keyword).to_vec());
            rows.extend(class.iter().map(file_row));
        }
    }
    Reply::Table(rows)
}

fn explained(fault: &Fault, mark: Option<&ProblemMark>, style: Style) -> [Reply; 2] {
    let severity = if fault.kind.is_mistake() {
        Severity::Wrong
    } else {
        Severity::Unreadable
    };
    let style = Style {
        budget: 200,
        ..style
    };
    let due = fault.derivation.clone().zip(mark);
    let tree = due.and_then(|(due, mark)| Proof::from(due).tree(&mark.engine, style).ok());
    [
        Reply::Explanation(fault.diagnostic.clone().with_severity(severity)),
        tree.map_or(Reply::note(""), Reply::Tree),
    ]
}

/// Each fault with its place and the step that was due, and then what was not read.
fn report(student: &StudentMarks, style: Style) -> Vec<Reply> {
    let mut replies = Vec::new();
    let is_unplaced = |doubt: &Diagnostic| {
        let mut unplaced = student.unplaced.iter().map(|fault| &fault.diagnostic);
        unplaced.any(|other| other.message == doubt.message && other.position() == doubt.position())
    };
    for mark in &student.problems {
        let verdict = &mark.verdict;
        if student.problems.len() > 1 {
            let (score, points) = (csv::number(mark.earned()), csv::number(mark.points));
            replies.push(Reply::Line(keyword(Grading::ProblemScore {
                number: mark.number,
                score,
                points,
            })));
        }
        if verdict.needs_review() {
            replies.push(Reply::note(Grading::NeedsReview));
        }
        for fault in verdict.faults.iter().take(MOST_EXPLAINED) {
            replies.extend(explained(fault, Some(mark), style));
        }
        for doubt in verdict
            .doubts
            .iter()
            .filter(|doubt| !is_unplaced(doubt))
            .take(MOST_EXPLAINED)
        {
            let doubt = doubt.clone().with_severity(Severity::Unsure);
            replies.extend([Reply::Explanation(doubt), Reply::note("")]);
        }
    }
    for fault in student.unplaced.iter().take(MOST_EXPLAINED) {
        replies.extend(explained(fault, None, style));
    }
    replies
}

/// The text of the file that one student is given.
pub fn feedback(student: &StudentMarks, screen: &Screen) -> String {
    let heading = Grading::StudentScore {
        name: student.name.clone(),
        score: csv::number(student.total()),
        points: csv::number(student.out_of()),
    };
    let mut replies = vec![Reply::note(heading), Reply::note("")];
    replies.extend(report(student, screen.style()));
    replies.iter().map(|reply| screen.reply(reply)).collect()
}

/// A row for each reason: the student, the problems, the file and line, and the reason.
fn review_rows(student: &StudentMarks) -> Vec<Vec<Doc>> {
    let row = |(numbers, reason): (Vec<usize>, &Diagnostic)| {
        let place = reason
            .labels
            .first()
            .zip(reason.position())
            .map(|(label, (line, _))| {
                let file = label.source.name.rsplit(['/', '\\']).next().unwrap_or("");
                format!("{file}:{line}")
            });
        vec![
            Doc::plain("  ").with(Role::Name, &student.name),
            Doc::plain(&spaced(numbers.into_iter())),
            Doc::plain(place.as_deref().unwrap_or("")),
            Doc::prose(&reason.title()),
        ]
    };
    student
        .reasons_for_review()
        .into_iter()
        .take(MOST_EXPLAINED)
        .map(row)
        .collect()
}

fn section(heading: Grading, rows: Vec<Vec<Doc>>) -> Vec<Reply> {
    if rows.is_empty() {
        return vec![];
    }
    vec![
        Reply::note(""),
        Reply::Line(keyword(heading)),
        Reply::Table(rows),
    ]
}

/// One student gets the report too. A class gets the table, `advice` if it has made mistakes, what needs
/// review, and its commonest mistakes.
pub fn summary(
    class: &[StudentMarks],
    by: MarksBy,
    style: Style,
    advice: Option<Grading>,
) -> Vec<Reply> {
    let count = class.iter().filter(|student| student.is_correct()).count();
    let mut replies = vec![
        table(class, by),
        Reply::note(Grading::CorrectOf {
            count,
            total: class.len(),
        }),
    ];
    if let [only] = class {
        return report(only, style).into_iter().chain(replies).collect();
    }
    if count < class.len() {
        replies.extend(advice.map(Reply::note));
    }
    let mistake_row = |(kind, count): (FaultKind, usize)| {
        vec![
            Doc::plain(&format!("{count:>5}")),
            Doc::plain(&fixed("mistake", kind.code())),
        ]
    };
    let commonest = marks::commonest_mistakes(class).into_iter().take(COMMONEST);
    replies.extend(section(
        Grading::ToLookAt,
        class.iter().flat_map(review_rows).collect(),
    ));
    replies.extend(section(
        Grading::CommonestMistakes,
        commonest.map(mistake_row).collect(),
    ));
    replies
}
