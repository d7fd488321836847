//! `exercise`: a sheet of problems, and its key.

use std::io::IsTerminal;
use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::args::{ExerciseRequest, Flags};
use super::console::Console;
use super::{Exit, Finished, files, require_format};
use crate::base::messages::fixed;
use crate::base::{Diagnostic, Grading, Locale, UsageError};
use crate::document::Paper;
use crate::engine::{Engine, NoIo, Status};
use crate::exercises::problems::{self, Kind, MOST_STEPS, Request};
use crate::exercises::sheet::Task;
use crate::explain::answer;
use crate::grammar::Style;
use crate::language::RuleId;
use crate::render::{self, Format, Screen, json, latex};
use crate::session::{self, Reply};

/// The answer to one problem.
struct Solution {
    /// Its steps, or the nodes of its derivation.
    length: u64,
    text: String,
    latex: String,
}

fn solution(engine: &Rc<Engine>, task: &Task, screen: &Screen) -> Result<Solution, Diagnostic> {
    match task {
        Task::Trace(start) => {
            let (trace, run, _) = session::Task { engine, start }.trace(MOST_STEPS, &mut NoIo);
            let mut text = String::new();
            render::trace_lines(&trace, Format::Text, screen, &mut |line| {
                text.push_str(line);
                Ok(())
            })?;
            if run.status() == Status::Stuck {
                text += if screen.ascii {
                    "      -/->\n"
                } else {
                    "      ↛\n"
                };
            }
            Ok(Solution {
                length: run.step(),
                text,
                latex: latex::trace(&trace, Paper::A4)?,
            })
        }
        Task::Derivation(question) => {
            let (proof, _) = answer::answer(engine, question, &engine.empty_configuration())?;
            let tree = |style| {
                proof
                    .as_ref()
                    .map(|proof| proof.tree(engine, style))
                    .transpose()
                    .map(Option::unwrap_or_default)
            };
            let drawn = tree(screen.whole())?;
            let length = drawn
                .nodes
                .iter()
                .filter(|node| node.rule.is_some())
                .count() as u64;
            Ok(Solution {
                length,
                text: screen.reply(&Reply::Tree(drawn)),
                latex: latex::derivation(&tree(Style::WHOLE)?),
            })
        }
    }
}

/// A problem of the sheet, with its answer.
struct SolvedProblem {
    kind: Kind,
    task: Task,
    solution: Solution,
}

struct ExerciseSheet<'a> {
    engine: &'a Engine,
    screen: Screen,
    title: Option<String>,
    /// The name or the path by which `grade` is to load the language.
    language: String,
    problems: Vec<SolvedProblem>,
}

impl ExerciseSheet<'_> {
    fn numbered(&self) -> impl Iterator<Item = (usize, &SolvedProblem)> {
        (1..).zip(&self.problems)
    }

    fn settings(&self) -> Vec<String> {
        let settings = Grading::SettingsOfSheet {
            language: self.language.clone(),
        };
        settings.to_string().lines().map(str::to_owned).collect()
    }

    /// What to do, if this problem is the first of its kind.
    fn instructions(&self, number: usize) -> Option<String> {
        let kind = self.problems[number - 1].kind;
        (number == 1 || self.problems[number - 2].kind != kind).then(|| fixed("task", kind.name()))
    }

    fn problems(&self, format: Format) -> String {
        match format {
            Format::Json => self.as_json(),
            Format::Latex => self.problems_as_latex(),
            _ => self.problems_as_text(),
        }
    }

    fn text_of(&self, task: &Task) -> String {
        task.doc(self.engine, self.screen.whole()).into_string()
    }

    fn as_json(&self) -> String {
        let line = |(number, problem): (usize, &SolvedProblem)| {
            let solution = &problem.solution;
            json::line(
                &json!({ "problem": number, "program": self.text_of(&problem.task), "steps": solution.length, "answer": solution.text }),
            )
        };
        self.numbered().map(line).collect()
    }

    /// All is in comments, so that a student can write the answers in the same file.
    fn problems_as_text(&self) -> String {
        let mut sheet = String::new();
        sheet.extend(
            self.title
                .iter()
                .map(|title| self.screen.reply(&Reply::note(format!("// {title}")))),
        );
        sheet += &format!("// {} {}\n", Grading::NameLine, "_".repeat(40));
        sheet.extend(
            self.settings()
                .iter()
                .map(|setting| format!("// {setting}\n")),
        );
        for (number, problem) in self.numbered() {
            sheet.extend(self.instructions(number).map(|text| format!("// {text}\n")));
            sheet += &format!("// {number}.  {}\n", self.text_of(&problem.task));
        }
        sheet
    }

    fn problems_as_latex(&self) -> String {
        let mut sheet = latex::heading(
            self.title
                .as_deref()
                .unwrap_or(&Grading::Problems.to_string()),
        );
        sheet += &format!("{}~\\hrulefill\\par\\medskip\n", Grading::NameLine);
        sheet.extend(
            self.settings()
                .iter()
                .map(|setting| format!("\\noindent{{\\small {}}}\\par\n", latex::escape(setting))),
        );
        for (number, problem) in self.numbered() {
            sheet.extend(
                self.instructions(number)
                    .map(|text| format!("\\medskip\\noindent {}\\par\n", latex::escape(&text))),
            );
            sheet += &subheading(number);
            sheet += &latex::lines(&problem.task.doc(self.engine, Style::WHOLE));
            // Each step has a line of its own, since one long space would be dropped at the end of a page.
            sheet +=
                &"\\noindent\\rule{0pt}{2em}\\par\n".repeat(problem.solution.length as usize + 1);
        }
        sheet
    }

    fn key(&self, format: Format) -> String {
        let answers = self
            .numbered()
            .map(|(number, problem)| (number, &problem.solution));
        match format {
            Format::Json => self.as_json(),
            Format::Latex => {
                let answers =
                    answers.map(|(number, solution)| subheading(number) + &solution.latex);
                latex::heading(&Grading::Answers.to_string()) + &answers.collect::<String>()
            }
            _ => {
                let answers = answers.map(|(number, solution)| {
                    format!(
                        "\n// {}\n{}",
                        Grading::Problem {
                            number: number.to_string()
                        },
                        solution.text
                    )
                });
                format!("// {}\n{}", Grading::Answers, answers.collect::<String>())
            }
        }
    }
}

fn subheading(number: usize) -> String {
    format!(
        "\\subsection*{{{}}}\n",
        Grading::Problem {
            number: number.to_string()
        }
    )
}

/// The kinds share the problems, and each has the rules that are of its own judgment.
fn requests(engine: &Engine, request: &ExerciseRequest) -> Result<Vec<Request>, Diagnostic> {
    let rules: Vec<RuleId> = request
        .rules
        .iter()
        .map(|name| engine.expect_rule(name.trim()))
        .collect::<Result<_, _>>()?;
    let mut kinds: Vec<Kind> = Vec::new();
    for &kind in &request.kind {
        kinds.extend((!kinds.contains(&kind)).then_some(kind));
    }
    let count = request.count as usize;
    let of_kind = |(index, &kind): (usize, &Kind)| {
        let is_for_another = |rule: RuleId| {
            engine.role_of(rule) != kind.role()
                && kinds
                    .iter()
                    .any(|other| engine.role_of(rule) == other.role())
        };
        Request {
            kind,
            count: count / kinds.len() + usize::from(index < count % kinds.len()),
            steps: request.steps.clone(),
            rules: rules
                .iter()
                .copied()
                .filter(|&rule| !is_for_another(rule))
                .collect(),
            seed: request.seed.wrapping_add(index as u64),
        }
    };
    Ok(kinds.iter().enumerate().map(of_kind).collect())
}

/// Output that goes to a file is in English unless it is asked for otherwise, which a teacher may not expect.
fn note_on_locale(flags: &Flags, console: &mut Console) {
    let is_asked = flags.locale.is_some() || std::env::var_os("SMALLSTEP_LOCALE").is_some();
    let is_typed = std::io::stderr().is_terminal() || std::io::stdin().is_terminal();
    let own = sys_locale::get_locale().and_then(|tag| Locale::named(&tag));
    if let Some(own) = own.filter(|&own| own != Locale::current() && is_typed && !is_asked) {
        console.write_error(&own.during(|| format!("{}\n", Grading::SheetInEnglish)));
    }
}

pub fn exercise(request: &ExerciseRequest, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Latex])?;
    let engine = super::engine(flags, None, console)?;
    let screen = Screen {
        ascii: flags.ascii,
        ..Screen::default()
    };
    let mut problems = Vec::new();
    for request in requests(&engine, request)? {
        for task in problems::generate(&engine, &request)? {
            problems.push(SolvedProblem {
                kind: request.kind,
                solution: solution(&engine, &task, &screen)?,
                task,
            });
        }
    }
    let language = flags
        .lang
        .as_ref()
        .filter(|_| !engine.is_builtin())
        .unwrap_or(&engine.name);
    let sheet = ExerciseSheet {
        engine: &engine,
        language: language.replace(char::is_control, " "),
        title: request
            .title
            .as_ref()
            .map(|title| title.split_whitespace().collect::<Vec<_>>().join(" ")),
        problems,
        screen,
    };
    let finished = |text: String, format| {
        if format == Format::Latex {
            latex::page(&text, Paper::A4)
        } else {
            Ok(text)
        }
    };
    let mut text = sheet.problems(flags.format);
    match (&request.key, flags.format) {
        (Some(path), format) => {
            let format = Format::of_path(Path::new(path)).unwrap_or(format);
            if ![Format::Text, Format::Json, Format::Latex].contains(&format) {
                return Err(UsageError::WrongFormat {
                    format: format.name().to_owned(),
                }
                .into());
            }
            files::write(Path::new(path), &finished(sheet.key(format), format)?)?;
        }
        (None, Format::Latex) => text += &format!("\\newpage\n{}", sheet.key(Format::Latex)),
        (None, Format::Json) => {}
        (None, _) => text += &format!("\n{}", sheet.key(Format::Text)),
    }
    console.write(&finished(text, flags.format)?);
    note_on_locale(flags, console);
    Ok(Exit::Success)
}
