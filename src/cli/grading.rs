//! `grade`: marks each student, and writes the table, the JSON, the CSV or the feedback.

use std::path::Path;
use std::rc::Rc;

use super::args::{Flags, GradeRequest};
use super::class::{self, Student, StudentFile};
use super::console::Console;
use super::programs::read_program;
use super::{Exit, Finished, files, isolation, require_format, with_flags};
use crate::base::{Diagnostic, Grading, Message, Refusal, UsageError};
use crate::disk::{cause, folder_of, name_of, resolved};
use crate::engine::Engine;
use crate::exercises::handin::STUDENT_BYTES;
use crate::exercises::marks::{StudentMarks, answers_to_review};
use crate::exercises::sheet::{self, Overrides, Problem, Question, SheetHost};
use crate::exercises::verdict::{Demands, Fault, FaultKind, Verdict};
use crate::exercises::{grade, rule_answers, transcription};
use crate::explain::syntax;
use crate::language::{BUILTIN, Builtin, Configuration};
use crate::render::marks::{self, MarksBy};
use crate::render::{Format, Screen, reading};
use crate::session::Reply;

/// Loads the languages that a sheet names.
struct SheetOnDisk<'a> {
    file: &'a str,
    flags: &'a Flags,
    console: &'a mut Console,
}

impl SheetHost for SheetOnDisk<'_> {
    fn engine(&mut self, name: Option<&str>) -> Result<Rc<Engine>, Diagnostic> {
        let Some(name) = name else {
            return super::engine(self.flags, Some(self.file), self.console);
        };
        if BUILTIN.iter().any(|builtin| builtin.name == name) {
            return super::load_engine(name, self.console);
        }
        // `exercise` writes the path that it was given, and the file may since have been put beside the sheet.
        let folder = folder_of(Path::new(self.file));
        let places = [
            folder.join(name),
            folder.join(Path::new(name).file_name().unwrap_or_default()),
        ];
        let found = places.iter().find(|path| resolved(path).is_file());
        super::load_engine(&found.map_or(name.to_owned(), name_of), self.console)
    }

    fn state(&self, engine: &Engine) -> Result<Configuration, Diagnostic> {
        with_flags(engine, &engine.empty_configuration(), self.flags)
    }
}

fn read_sheet(
    file: &String,
    request: &GradeRequest,
    flags: &Flags,
    console: &mut Console,
) -> Result<Vec<Problem>, Diagnostic> {
    let overrides = Overrides {
        is_strict: request.strict,
        has_language: flags.lang.is_some(),
    };
    // A sheet in Markdown keeps its backticks, which mark its programs.
    let is_markdown = file.to_lowercase().ends_with(".md");
    let opened = (!is_markdown).then(|| {
        StudentFile::OnDisk(file.into())
            .open(&mut STUDENT_BYTES.clone())
            .into_iter()
            .next()
    });
    let source = opened.flatten().unwrap_or_else(|| read_program(file))?;
    sheet::read(
        &source,
        overrides,
        &mut SheetOnDisk {
            file,
            flags,
            console,
        },
    )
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
        let own = request.program.as_deref().or(request.sheet.as_deref());
        let demands = if request.strict {
            Demands::STRICT
        } else {
            Demands::default()
        };
        let problems = request
            .sheet
            .as_ref()
            .map(|file| read_sheet(file, request, flags, console))
            .transpose()?;
        let engine = match &problems {
            Some(problems) => problems[0].engine.clone(),
            None => super::engine(flags, own, console)?,
        };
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

    /// With no sheet, a file's extension may name its language.
    fn engine_for(&self, file: &str, console: &mut Console) -> Result<Rc<Engine>, Diagnostic> {
        let path = Path::new(file);
        let by_name = || {
            BUILTIN
                .iter()
                .find(|builtin| {
                    path.extension()
                        .is_some_and(|extension| extension == builtin.name)
                })
                .copied()
        };
        match Builtin::for_file(path).or_else(by_name) {
            Some(builtin) if self.request.program.is_none() && self.flags.lang.is_none() => {
                super::load_engine(builtin.name, console)
            }
            _ => Ok(self.engine.clone()),
        }
    }

    fn is_named(&self, student: &Student) -> bool {
        matches!(&student.files[..], [StudentFile::OnDisk(file)] if self.request.files.contains(file))
    }

    /// Writes the student's answers back as they were read. The exit says whether every line could be read.
    fn show_reading(&self, student: &Student, console: &mut Console) -> Result<Exit, Diagnostic> {
        let mut exit = Exit::Success;
        for source in class::sources(student) {
            let file = match (source, &self.problems) {
                (Ok(source), Some(problems)) if rule_answers::is_answer(&source, problems) => {
                    continue;
                }
                (Ok(source), Some(problems)) => transcription::with_sheet(problems, &source),
                (Ok(source), None) => {
                    let engine = self.engine_for(&source.name, console)?;
                    transcription::alone(
                        &engine,
                        &with_flags(&engine, &engine.empty_configuration(), self.flags)?,
                        &source,
                    )
                }
                (Err(error), _) => {
                    let is_missing =
                        matches!(error.message, Message::Usage(UsageError::Unreadable { .. }));
                    exit = exit.max(if is_missing {
                        Exit::Usage
                    } else {
                        Exit::Refused
                    });
                    console.show(&Reply::Report(error));
                    continue;
                }
            };
            let style = console.screen.whole();
            console.write(&match self.flags.format {
                Format::Json => reading::file_json(&file, style),
                _ => reading::file_text(&file, style),
            });
            exit = exit.max(if file.unread.is_empty() {
                Exit::Success
            } else {
                Exit::Refused
            });
        }
        Ok(exit)
    }

    fn student(
        &mut self,
        student: Student,
        console: &mut Console,
    ) -> Result<StudentMarks, Diagnostic> {
        let sources = class::sources(&student);
        let is_named = self.is_named(&student);
        let is_no_file = |error: &Diagnostic| {
            matches!(error.message, Message::Usage(_)) && error.is(Refusal::Usage)
        };
        self.lacks_file |= is_named
            && sources
                .iter()
                .any(|source| source.as_ref().is_err_and(is_no_file));
        if let Some(problems) = &self.problems {
            return Ok(rule_answers::mark(
                student.name,
                sources,
                problems,
                &mut isolation::examine,
            ));
        }
        let first = student
            .files
            .first()
            .map(StudentFile::name)
            .unwrap_or_default();
        let engine = self.engine_for(&first, console)?;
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
        let name = if is_named { first } else { student.name };
        Ok(StudentMarks::of_answers(name, &engine, verdicts))
    }
}

pub fn grade(request: &GradeRequest, flags: &Flags, console: &mut Console) -> Finished {
    let gives_marks = !request.read && !request.files.is_empty();
    require_format(flags, if gives_marks { &[Format::Csv] } else { &[] })?;
    let mut marking = Marking::new(request, flags, console)?;
    if request.files.is_empty() {
        for problem in marking.problems.iter().flatten() {
            if flags.format == Format::Json {
                console.write(&reading::problem_json(problem));
            } else {
                reading::problem(problem, console.screen.whole())
                    .iter()
                    .for_each(|reply| console.show(reply));
            }
        }
        return Ok(Exit::Success);
    }
    let references =
        marking
            .problems
            .iter()
            .flatten()
            .filter_map(|problem| match &problem.question {
                Question::Reference(file) => Some(Path::new(&file.engine.locator)),
                _ => None,
            });
    let own: Vec<&Path> = [&request.sheet, &request.program]
        .into_iter()
        .flatten()
        .map(Path::new)
        .chain(request.feedback.as_deref())
        .chain(references)
        .collect();
    let students = class::students(&request.files, &own);
    if students.is_empty() {
        return Err(UsageError::NoStudents {
            file: name_of(&request.files[0]),
        }
        .into());
    }
    if request.read {
        let worst = |exit: Exit, student| Ok(exit.max(marking.show_reading(student, console)?));
        return students.iter().try_fold(Exit::Success, worst);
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
    let mut taken = std::collections::HashSet::new();
    for student in class {
        // The added word keeps a report from taking the place of the answer that it is about.
        let name = student
            .name
            .trim_end_matches(".txt")
            .replace(|c: char| c.is_control() || "/\\:*?\"<>|".contains(c), "_");
        // A name from an archive may be too long for a file, and two may be the same once they are made safe.
        let stem = &name[..name.floor_char_boundary(200)];
        let mut names =
            std::iter::once(stem.to_owned()).chain((2..).map(|copy| format!("{stem} ({copy})")));
        let name = names
            .find(|name| taken.insert(name.to_lowercase()))
            .unwrap_or_default();
        files::write(
            &folder.join(format!("{name}.feedback.txt")),
            &marks::feedback(student, &screen),
        )?;
    }
    Ok(())
}
