//! `exercise`: a sheet of problems, and its key.

use std::path::Path;
use std::rc::Rc;

use serde_json::json;

use super::args::{ExerciseRequest, Flags};
use super::console::Console;
use super::{Exit, Finished, files, require_format};
use crate::base::messages::fixed;
use crate::base::{Diagnostic, Grading};
use crate::document::Paper;
use crate::engine::{Engine, NoIo, Status};
use crate::exercises::problems::{self, MOST_STEPS, Request};
use crate::exercises::sheet::Task;
use crate::explain::answer;
use crate::grammar::Style;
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

struct Sheet<'a> {
    engine: &'a Engine,
    screen: Screen,
    title: Option<String>,
    instructions: String,
    problems: Vec<(Task, Solution)>,
}

impl Sheet<'_> {
    fn numbered(&self) -> impl Iterator<Item = (usize, &(Task, Solution))> {
        (1..).zip(&self.problems)
    }

    /// In text, all is in comments, so that a student can write the answers in the same file.
    fn problems(&self, format: Format) -> String {
        let text = |task: &Task| task.doc(self.engine, self.screen.whole()).into_string();
        let mut sheet = String::new();
        match format {
            Format::Json => {
                for (number, (task, solution)) in self.numbered() {
                    sheet += &json::line(
                        &json!({ "problem": number, "program": text(task), "steps": solution.length, "answer": solution.text }),
                    );
                }
            }
            Format::Latex => {
                sheet += &latex::heading(
                    self.title
                        .as_deref()
                        .unwrap_or(&Grading::Problems.to_string()),
                );
                sheet += &format!(
                    "{}~\\hrulefill\\par\\medskip\n\\noindent {}\\par\n",
                    Grading::NameLine,
                    latex::escape(&self.instructions)
                );
                for (number, (task, solution)) in self.numbered() {
                    let problem = latex::lines(&task.doc(self.engine, Style::WHOLE));
                    sheet += &format!(
                        "{}{problem}\\vspace{{{}em}}\n",
                        subheading(number),
                        2 * solution.length.min(20)
                    );
                }
            }
            _ => {
                sheet.extend(
                    self.title
                        .iter()
                        .map(|title| self.screen.reply(&Reply::note(format!("// {title}")))),
                );
                sheet += &format!(
                    "// {} {}\n// {}\n",
                    Grading::NameLine,
                    "_".repeat(40),
                    self.instructions
                );
                for (number, (task, _)) in self.numbered() {
                    sheet += &format!("// {number}.  {}\n", text(task));
                }
            }
        }
        sheet
    }

    fn key(&self, format: Format) -> String {
        if format == Format::Latex {
            let answers = self
                .numbered()
                .map(|(number, (_, solution))| subheading(number) + &solution.latex);
            return latex::heading(&Grading::Answers.to_string()) + &answers.collect::<String>();
        }
        let answers = self.numbered().map(|(number, (_, solution))| {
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

fn subheading(number: usize) -> String {
    format!(
        "\\subsection*{{{}}}\n",
        Grading::Problem {
            number: number.to_string()
        }
    )
}

pub fn exercise(request: &ExerciseRequest, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Latex])?;
    let engine = super::engine(flags, None, console)?;
    let rules = request
        .rules
        .iter()
        .map(|name| engine.expect_rule(name.trim()))
        .collect::<Result<_, _>>()?;
    let tasks = problems::generate(
        &engine,
        &Request {
            kind: request.kind,
            count: request.count as usize,
            steps: request.steps.clone(),
            rules,
            seed: request.seed,
        },
    )?;
    let screen = Screen {
        ascii: flags.ascii,
        ..Screen::default()
    };
    let solved = tasks
        .into_iter()
        .map(|task| solution(&engine, &task, &screen).map(|solution| (task, solution)));
    let sheet = Sheet {
        engine: &engine,
        problems: solved.collect::<Result<_, _>>()?,
        screen,
        title: request
            .title
            .as_ref()
            .map(|title| title.split_whitespace().collect::<Vec<_>>().join(" ")),
        instructions: Grading::InLanguage {
            language: engine.name.clone(),
            text: fixed("task", request.kind.name()),
        }
        .to_string(),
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
            files::write(Path::new(path), &finished(sheet.key(format), format)?)?;
        }
        (None, Format::Latex) => text += &format!("\\newpage\n{}", sheet.key(Format::Latex)),
        (None, Format::Json) => {}
        (None, _) => text += &format!("\n{}", sheet.key(Format::Text)),
    }
    console.write(&finished(text, flags.format)?);
    Ok(Exit::Success)
}
