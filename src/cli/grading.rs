//! `grade`: marks each student, and writes the table, the JSON, the CSV or the feedback.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Value, json};

use super::args::{Flags, GradeRequest};
use super::class::{self, Student};
use super::console::Console;
use super::programs::read_program;
use super::{Exit, Finished, files, require_format, with_flags};
use crate::base::messages::fixed;
use crate::base::{Diagnostic, Grading, Refusal, Severity, UsageError};
use crate::disk::{Disk, cause, name_of};
use crate::engine::Engine;
use crate::exercises::grade;
use crate::exercises::sheet::{self, Problem};
use crate::exercises::verdict::{Demands, Fault, FaultKind, Verdict};
use crate::explain::syntax;
use crate::explain::tree::Proof;
use crate::grammar::{Doc, Role, Style};
use crate::language::{Builtin, Configuration, Language};
use crate::render::{Format, Screen, csv, json};
use crate::session::Reply;

const COMMONEST: usize = 5;
/// Of the faults in one answer, so many are explained.
const MOST_EXPLAINED: usize = 10;

/// What one student has earned. With no sheet, each answer is a problem that is worth 1.
struct Graded {
    name: String,
    engine: Rc<Engine>,
    /// Each with its number and its points.
    answers: Vec<(usize, f64, Verdict)>,
    leftovers: Vec<Fault>,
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

impl Graded {
    fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.answers
            .iter()
            .flat_map(|(.., verdict)| &verdict.faults)
    }

    fn total(&self) -> f64 {
        self.answers
            .iter()
            .map(|(_, points, verdict)| points * verdict.score)
            .sum()
    }

    fn out_of(&self) -> f64 {
        self.answers.iter().map(|(_, points, _)| points).sum()
    }

    /// The steps that are right, up to the first fault of the file.
    fn steps_right(&self) -> u64 {
        let first_wrong = self
            .answers
            .iter()
            .position(|(.., verdict)| !verdict.is_correct());
        self.answers
            .iter()
            .take(first_wrong.map_or(usize::MAX, |at| at + 1))
            .map(|(.., verdict)| verdict.steps_right)
            .sum()
    }

    fn share(&self) -> f64 {
        self.total() / self.out_of().max(1.0)
    }

    fn file_json(&self) -> Value {
        let fault = self.faults().next();
        let mut fields = with_fault(
            json!({ "file": self.name, "correct": fault.is_none(), "steps_right": self.steps_right() }),
            fault,
        );
        fields["score"] = rounded(self.share());
        fields
    }

    fn sheet_json(&self) -> Value {
        let problem = |(number, points, verdict): &(usize, f64, Verdict)| {
            with_fault(
                json!({ "problem": number, "correct": verdict.is_correct(), "score": rounded(points * verdict.score) }),
                verdict.faults.first(),
            )
        };
        let problems: Vec<Value> = self.answers.iter().map(problem).collect();
        let mut fields = json!({ "student": self.name, "score": rounded(self.total()), "out_of": rounded(self.out_of()), "problems": problems });
        if !self.leftovers.is_empty() {
            fields["unplaced"] = self
                .leftovers
                .iter()
                .map(|fault| with_fault(json!({}), Some(fault)))
                .collect();
        }
        fields
    }

    fn file_row(&self) -> Vec<Doc> {
        let fault = self.faults().next();
        let verdict = match fault {
            None if self.steps_right() == 0 => Grading::CorrectWithoutSteps,
            None => Grading::Correct,
            Some(fault) => {
                let mistake = Box::new(fault.diagnostic.message.clone());
                match (fault.line(), fault.kind) {
                    (Some(line), FaultKind::Unreadable) => Grading::UnreadableLineAt {
                        line: line.to_string(),
                    },
                    (None, FaultKind::Unreadable) => Grading::UnreadableFile,
                    (Some(line), _) => Grading::WrongAtLine {
                        line: line.to_string(),
                        mistake,
                    },
                    (None, _) => Grading::WrongFile { mistake },
                }
            }
        };
        let verdict = Doc::verdict(
            if fault.is_some() {
                Role::Bad
            } else {
                Role::Good
            },
            &verdict.to_string(),
        );
        vec![
            Doc::new(Role::Name, &self.name),
            Doc::plain(&self.steps_right().to_string()),
            Doc::plain(&csv::number(self.share())),
            verdict,
        ]
    }

    fn sheet_row(&self) -> Vec<Doc> {
        let cell = |(_, points, verdict): &(usize, f64, Verdict)| {
            let has = |kind| verdict.faults.iter().any(|fault| fault.kind == kind);
            match csv::number(points * verdict.score) {
                _ if has(FaultKind::Unanswered) => Doc::new(Role::Quiet, "-"),
                score if has(FaultKind::Unreadable) => Doc::new(Role::Rule, &format!("{score}?")),
                score => Doc::new(
                    if verdict.is_correct() {
                        Role::Good
                    } else {
                        Role::Bad
                    },
                    &score,
                ),
            }
        };
        let total = Doc::new(Role::Keyword, &csv::number(self.total()));
        [Doc::new(Role::Name, &self.name)]
            .into_iter()
            .chain(self.answers.iter().map(cell))
            .chain([total])
            .collect()
    }

    /// Each fault with its place, and the step that was due.
    fn report(&self, style: Style) -> Vec<Reply> {
        let explained = |fault: &Fault| {
            let severity = if fault.kind == FaultKind::Unreadable {
                Severity::Unreadable
            } else {
                Severity::Wrong
            };
            let tree = fault.derivation.clone().and_then(|due| {
                Proof::from(due)
                    .tree(
                        &self.engine,
                        Style {
                            budget: 200,
                            ..style
                        },
                    )
                    .ok()
            });
            [
                Reply::Explanation(fault.diagnostic.clone().with_severity(severity)),
                tree.map_or(Reply::note(""), Reply::Tree),
            ]
        };
        let mut replies = Vec::new();
        for (number, points, verdict) in &self.answers {
            if self.answers.len() > 1 {
                let (score, points) = (csv::number(points * verdict.score), csv::number(*points));
                replies.push(Reply::Line(Doc::new(
                    Role::Keyword,
                    &Grading::ProblemScore {
                        number: *number,
                        score,
                        points,
                    }
                    .to_string(),
                )));
            }
            replies.extend(
                verdict
                    .faults
                    .iter()
                    .take(MOST_EXPLAINED)
                    .flat_map(explained),
            );
        }
        replies.extend(
            self.leftovers
                .iter()
                .take(MOST_EXPLAINED)
                .flat_map(explained),
        );
        replies
    }
}

/// What is the same for every student.
struct Marking<'a> {
    engine: Rc<Engine>,
    request: &'a GradeRequest,
    flags: &'a Flags,
    problems: Option<Vec<Problem>>,
    starts: Vec<Configuration>,
    demands: Demands,
    /// Whether a file was missing or could not be opened.
    lacks_file: bool,
}

impl<'a> Marking<'a> {
    fn new(
        request: &'a GradeRequest,
        flags: &'a Flags,
        console: &mut Console,
    ) -> Result<Self, Diagnostic> {
        let sheet = request.sheet.as_ref().map(read_program).transpose()?;
        let engine = match sheet
            .as_deref()
            .and_then(sheet::language_named)
            .filter(|_| flags.lang.is_none())
        {
            Some(name) => Engine::new(Language::load(name, &Disk)?),
            None => super::engine(
                flags,
                request.program.as_deref().or(request.sheet.as_deref()),
                console,
            )?,
        };
        let demands = if request.strict {
            Demands::STRICT
        } else {
            Demands::default()
        };
        let state = with_flags(&engine, &engine.empty_configuration(), flags)?;
        let problems = sheet
            .map(|sheet| sheet::read(&engine, &sheet, &state, demands))
            .transpose()?;
        let mut starts = Vec::new();
        if let Some(file) = &request.program {
            for program in syntax::programs(&engine, &read_program(file)?)? {
                starts.push(with_flags(
                    &engine,
                    &engine.empty_configuration().with_parts(&program.parts),
                    flags,
                )?);
            }
        }
        Ok(Marking {
            engine,
            request,
            flags,
            problems,
            starts,
            demands,
            lacks_file: false,
        })
    }

    fn student(&mut self, student: Student, console: &mut Console) -> Result<Graded, Diagnostic> {
        let sources: Vec<_> = student.files.iter().map(read_program).collect();
        let is_named = |file: &std::path::PathBuf| self.request.files.contains(file);
        self.lacks_file |= sources.iter().zip(&student.files).any(|(source, file)| {
            is_named(file) && source.as_ref().is_err_and(|error| error.is(Refusal::Usage))
        });
        if let Some(problems) = &self.problems {
            let marks = grade::student(&self.engine, sources, problems);
            let answers = problems
                .iter()
                .zip(marks.verdicts)
                .map(|(problem, verdict)| (problem.number, problem.points, verdict));
            return Ok(Graded {
                name: student.name,
                engine: self.engine.clone(),
                answers: answers.collect(),
                leftovers: marks.leftovers,
            });
        }
        let first = student.files.first().map(name_of).unwrap_or_default();
        let has_own_language = self.request.program.is_none()
            && self.flags.lang.is_none()
            && Builtin::for_file(Path::new(&first)).is_some();
        let engine = if has_own_language {
            super::engine(self.flags, Some(&first), console)?
        } else {
            self.engine.clone()
        };
        let state = with_flags(&engine, &engine.empty_configuration(), self.flags)?;
        let mut verdicts = Vec::new();
        for source in sources {
            match source {
                Ok(source) => verdicts.extend(grade::file(
                    &engine,
                    source,
                    &state,
                    &self.starts,
                    self.demands,
                )),
                Err(error) => {
                    verdicts.push(Verdict::failing(Fault::new(FaultKind::Unreadable, error)))
                }
            }
        }
        if verdicts.is_empty() {
            verdicts.push(Verdict::failing(Fault::new(
                FaultKind::Unanswered,
                Grading::Unanswered,
            )));
        }
        let name = if student.files.first().is_some_and(is_named) {
            first
        } else {
            student.name
        };
        Ok(Graded {
            name,
            engine,
            answers: (1..)
                .zip(verdicts)
                .map(|(number, verdict)| (number, 1.0, verdict))
                .collect(),
            leftovers: vec![],
        })
    }
}

pub fn grade(request: &GradeRequest, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Csv])?;
    let mut marking = Marking::new(request, flags, console)?;
    let own: Vec<&Path> = [&request.sheet, &request.program]
        .into_iter()
        .flatten()
        .map(Path::new)
        .chain(request.feedback.as_deref())
        .collect();
    let students = class::students(&request.files, &own);
    if students.is_empty() {
        return Err(UsageError::NoStudents {
            file: name_of(&request.files[0]),
        }
        .into());
    }
    let count = students.len();
    let mut class = Vec::new();
    for (done, student) in students.into_iter().enumerate() {
        if count > 1 {
            console.show(&Reply::Progress("grade", done, count));
        }
        class.push(marking.student(student, console)?);
    }
    console.show(&Reply::Progress("grade", count, count));

    if let Some(folder) = &request.feedback {
        write_feedback(folder, &class, flags)?;
    }
    let has_sheet = marking.problems.is_some();
    match flags.format {
        Format::Json if has_sheet => class
            .iter()
            .for_each(|graded| console.write(&json::line(&graded.sheet_json()))),
        Format::Json => class
            .iter()
            .for_each(|graded| console.write(&json::line(&graded.file_json()))),
        Format::Csv => console.write(&csv::table(&spreadsheet(&class))),
        _ => summary(&class, &marking, console),
    }
    Ok(
        match class.iter().any(|graded| graded.faults().next().is_some()) {
            _ if marking.lacks_file => Exit::Usage,
            true => Exit::Refused,
            false => Exit::Success,
        },
    )
}

fn spreadsheet(class: &[Graded]) -> Vec<Vec<String>> {
    let widest = class
        .iter()
        .map(|graded| &graded.answers)
        .max_by_key(|answers| answers.len());
    let numbers: Vec<String> = widest
        .into_iter()
        .flatten()
        .map(|(number, ..)| number.to_string())
        .collect();
    let row = |graded: &Graded| {
        let scores = (0..numbers.len()).map(|at| {
            graded
                .answers
                .get(at)
                .map_or(0.0, |(_, points, verdict)| points * verdict.score)
        });
        [graded.name.clone()]
            .into_iter()
            .chain(scores.chain([graded.total()]).map(csv::number))
            .collect()
    };
    let header = [
        vec!["student".to_owned()],
        numbers.clone(),
        vec!["total".to_owned()],
    ]
    .concat();
    [header].into_iter().chain(class.iter().map(row)).collect()
}

fn write_feedback(folder: &Path, class: &[Graded], flags: &Flags) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(folder).map_err(|error| UsageError::Unwritable {
        file: name_of(folder),
        reason: cause(&error),
    })?;
    let screen = Screen {
        ascii: flags.ascii,
        ..Screen::default()
    };
    for graded in class {
        let heading = Grading::StudentScore {
            name: graded.name.clone(),
            score: csv::number(graded.total()),
            points: csv::number(graded.out_of()),
        };
        let replies = [Reply::note(heading), Reply::note("")]
            .into_iter()
            .chain(graded.report(screen.style()));
        let text: String = replies.map(|reply| screen.reply(&reply)).collect();
        // The added word keeps a report from taking the place of the answer that it is about.
        let name = graded
            .name
            .trim_end_matches(".txt")
            .replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
        files::write(&folder.join(format!("{name}.feedback.txt")), &text)?;
    }
    Ok(())
}

/// One student gets the reports too. A class gets the table, what needs a look, and its commonest mistakes.
fn summary(class: &[Graded], marking: &Marking, console: &mut Console) {
    let keyword = |text: String| Doc::new(Role::Keyword, &text);
    if let [only] = class {
        only.report(console.screen.style())
            .iter()
            .for_each(|reply| console.show(reply));
    }
    let table = match &marking.problems {
        Some(problems) => {
            let numbers = problems.iter().map(|problem| problem.number.to_string());
            let header = [Grading::StudentColumn.to_string()]
                .into_iter()
                .chain(numbers)
                .chain([Grading::TotalColumn {
                    points: csv::number(class[0].out_of()),
                }
                .to_string()]);
            [header.map(keyword).collect()]
                .into_iter()
                .chain(class.iter().map(Graded::sheet_row))
                .collect()
        }
        None => {
            let header = [
                Grading::FileColumn,
                Grading::StepsColumn,
                Grading::ScoreColumn,
                Grading::VerdictColumn,
            ];
            [header.map(|title| keyword(title.to_string())).to_vec()]
                .into_iter()
                .chain(class.iter().map(Graded::file_row))
                .collect()
        }
    };
    console.show(&Reply::Table(table));
    let count = class
        .iter()
        .filter(|graded| graded.faults().next().is_none())
        .count();
    console.show(&Reply::note(Grading::CorrectOf {
        count,
        total: class.len(),
    }));
    if class.len() == 1 {
        return;
    }

    let unread = class.iter().flat_map(|graded| {
        graded
            .faults()
            .filter(|fault| fault.kind == FaultKind::Unreadable)
            .chain(&graded.leftovers)
            .map(move |fault| (graded, fault))
    });
    let place = |(graded, fault): (&Graded, &Fault)| {
        let file = fault
            .diagnostic
            .labels
            .first()
            .map_or(&graded.name, |label| &label.source.name);
        let place = fault
            .line()
            .map_or(file.clone(), |line| format!("{file}:{line}"));
        vec![
            Doc::plain("  ").with(Role::Name, &place),
            Doc::prose(&fault.diagnostic.title()),
        ]
    };
    let unread: Vec<Vec<Doc>> = unread.map(place).collect();
    let mut counts = BTreeMap::<FaultKind, usize>::new();
    for (.., verdict) in class.iter().flat_map(|graded| &graded.answers) {
        let mut kinds: Vec<FaultKind> = verdict
            .faults
            .iter()
            .map(|fault| fault.kind)
            .filter(|kind| *kind != FaultKind::Unreadable)
            .collect();
        kinds.sort();
        kinds.dedup();
        kinds
            .into_iter()
            .for_each(|kind| *counts.entry(kind).or_default() += 1);
    }
    let mut counts: Vec<(FaultKind, usize)> = counts.into_iter().collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let row = |(kind, count): &(FaultKind, usize)| {
        vec![
            Doc::plain(&format!("{count:>5}")),
            Doc::plain(&fixed("mistake", kind.code())),
        ]
    };
    let commonest: Vec<Vec<Doc>> = counts.iter().take(COMMONEST).map(row).collect();
    if !commonest.is_empty() && marking.request.feedback.is_none() {
        console.show(&Reply::note(Grading::AskForFeedback));
    }
    for (heading, rows) in [
        (Grading::ToLookAt, unread),
        (Grading::CommonestMistakes, commonest),
    ] {
        if !rows.is_empty() {
            console.show(&Reply::note(""));
            console.show(&Reply::Line(keyword(heading.to_string())));
            console.show(&Reply::Table(rows));
        }
    }
}
