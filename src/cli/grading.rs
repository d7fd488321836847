//! `grade`: marks each student, and writes the table, the JSON, the CSV or the feedback.

use std::path::Path;
use std::rc::Rc;

use super::args::{Flags, GradeRequest};
use super::class::{self, Student};
use super::console::Console;
use super::programs::read_program;
use super::{Exit, Finished, files, require_format, with_flags};
use crate::base::{Diagnostic, Grading, Refusal, UsageError};
use crate::disk::{Disk, cause, name_of};
use crate::engine::Engine;
use crate::exercises::grade;
use crate::exercises::marks::{ProblemMark, StudentMarks, answers_to_review};
use crate::exercises::sheet::{self, Problem};
use crate::exercises::verdict::{Demands, Fault, FaultKind, Verdict};
use crate::explain::syntax;
use crate::language::{Builtin, Configuration, Language};
use crate::render::marks::{self, MarksBy};
use crate::render::{Format, Screen};
use crate::session::Reply;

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

    fn student(
        &mut self,
        student: Student,
        console: &mut Console,
    ) -> Result<StudentMarks, Diagnostic> {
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
                .map(|(problem, verdict)| ProblemMark {
                    number: problem.number,
                    points: problem.points,
                    engine: self.engine.clone(),
                    verdict,
                });
            return Ok(StudentMarks {
                name: student.name,
                problems: answers.collect(),
                unplaced: marks.leftovers,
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
        Ok(StudentMarks::of_answers(name, &engine, verdicts))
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
    let by = if marking.problems.is_some() {
        MarksBy::Problem
    } else {
        MarksBy::File
    };
    show(&class, by, request, flags, console);
    Ok(if marking.lacks_file {
        Exit::Usage
    } else if class.iter().all(StudentMarks::is_correct) {
        Exit::Success
    } else {
        Exit::Refused
    })
}

fn show(
    class: &[StudentMarks],
    by: MarksBy,
    request: &GradeRequest,
    flags: &Flags,
    console: &mut Console,
) {
    match flags.format {
        Format::Json => {
            for student in class {
                console.write(&marks::json(student, by));
            }
        }
        Format::Csv => console.write(&marks::spreadsheet(class)),
        _ => {
            let advice = request
                .feedback
                .is_none()
                .then_some(Grading::AskForFeedback);
            for reply in marks::summary(class, by, console.screen.style(), advice) {
                console.show(&reply);
            }
        }
    }
    let count = answers_to_review(class);
    if count > 0 {
        console.write_error(&format!("{}\n", Grading::ReviewCount { count }));
    }
}

fn write_feedback(folder: &Path, class: &[StudentMarks], flags: &Flags) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(folder).map_err(|error| UsageError::Unwritable {
        file: name_of(folder),
        reason: cause(&error),
    })?;
    let screen = Screen {
        ascii: flags.ascii,
        ..Screen::default()
    };
    for student in class {
        // The added word keeps a report from taking the place of the answer that it is about.
        let name = student
            .name
            .trim_end_matches(".txt")
            .replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
        files::write(
            &folder.join(format!("{name}.feedback.txt")),
            &marks::feedback(student, &screen),
        )?;
    }
    Ok(())
}
