//! `grade` and `exercise`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::json;

use super::args::{ExerciseRequest, Flags};
use super::console::Console;
use super::programs::read_program;
use super::{Exit, Finished, files, require_format, with_flags};
use crate::base::{Diagnostic, Grading, Limit, Refusal, Severity};
use crate::engine::{Engine, NoIo};
use crate::exercises::grade::{self, Grade};
use crate::exercises::problems::{self, MOST_STEPS, Request};
use crate::explain::document::Paper;
use crate::explain::syntax;
use crate::explain::trace::Trace;
use crate::explain::tree::Proof;
use crate::grammar::{Doc, Role, Style};
use crate::language::{Builtin, Configuration, Program};
use crate::render::{self, Format, Screen, json, latex};
use crate::session::{Reply, Task};

fn grade_json(file: &str, grade: &Grade) -> String {
    let mut fields =
        json!({ "file": file, "correct": grade.fault.is_none(), "steps_right": grade.steps_right });
    if let Some(fault) = &grade.fault {
        fields["line"] = fault.diagnostic.position().map(|(line, _)| line).into();
        fields["message"] = fault.diagnostic.title().into();
        fields["mistake"] = fault.code.into();
    }
    json::line(&fields)
}

fn summary_row(file: &str, grade: &Grade) -> Vec<Doc> {
    let verdict = match &grade.fault {
        None if grade.steps_right == 0 => Grading::CorrectWithoutSteps,
        None => Grading::Correct,
        Some(fault) => {
            let mistake = Box::new(fault.diagnostic.message.clone());
            match fault.diagnostic.position() {
                Some((line, _)) => Grading::WrongAtLine {
                    line: line.to_string(),
                    mistake,
                },
                None => Grading::WrongFile { mistake },
            }
        }
    };
    let verdict = Doc::verdict(
        if grade.fault.is_some() {
            Role::Bad
        } else {
            Role::Good
        },
        &verdict.to_string(),
    );
    vec![
        Doc::new(Role::Name, file),
        Doc::plain(&grade.steps_right.to_string()),
        verdict,
    ]
}

pub fn grade(
    paths: &[PathBuf],
    program: Option<&str>,
    flags: &Flags,
    console: &mut Console,
) -> Finished {
    require_format(flags, &[])?;
    let shared = super::engine(flags, program, console)?;
    let source = program.map(read_program).transpose()?;
    let programs = source
        .as_ref()
        .map(|source| syntax::programs(&shared, source))
        .transpose()?
        .unwrap_or_default();
    let start = |program: &Program| {
        with_flags(
            &shared,
            &shared.empty_configuration().with_parts(&program.parts),
            flags,
        )
    };
    let starts = programs.iter().map(start).collect::<Result<Vec<_>, _>>()?;
    let mut table = vec![
        [
            Grading::FileColumn,
            Grading::StepsColumn,
            Grading::VerdictColumn,
        ]
        .map(|title| Doc::new(Role::Keyword, &title.to_string()))
        .to_vec(),
    ];
    let mut exit = Exit::Success;
    let mut correct = 0;
    for path in paths {
        let name = &crate::disk::name_of(path);
        let own_language =
            program.is_none() && flags.lang.is_none() && Builtin::for_file(path).is_some();
        let engine = if own_language {
            super::engine(flags, Some(name), console)?
        } else {
            shared.clone()
        };
        let state = with_flags(&engine, &engine.empty_configuration(), flags)?;
        let grade = read_program(path)
            .map(|source| grade::grade(&engine, source, &state, &starts))
            .unwrap_or_else(|error| {
                exit = exit.max(if error.is(Refusal::Usage) {
                    Exit::Usage
                } else {
                    Exit::Refused
                });
                Grade {
                    steps_right: 0,
                    fault: Some(error.into()),
                }
            });
        exit = exit.max(if grade.fault.is_some() {
            Exit::Refused
        } else {
            Exit::Success
        });
        correct += usize::from(grade.fault.is_none());
        table.push(summary_row(name, &grade));
        match (flags.format, grade.fault) {
            (Format::Json, fault) => console.write(&grade_json(name, &Grade { fault, ..grade })),
            (_, Some(fault)) => {
                console.show(&Reply::Explanation(
                    fault.diagnostic.with_severity(Severity::Wrong),
                ));
                let tree = fault.derivation.and_then(|due| {
                    Proof::from(due)
                        .tree(
                            &engine,
                            Style {
                                budget: 200,
                                ..console.screen.style()
                            },
                        )
                        .ok()
                });
                console.show(&tree.map_or(Reply::note(""), Reply::Tree));
            }
            (_, None) => {}
        }
        console.flush();
    }
    if flags.format == Format::Text {
        console.show(&Reply::Table(table));
        console.show(&Reply::note(Grading::CorrectOf {
            count: correct,
            total: paths.len(),
        }));
    }
    Ok(exit)
}

fn answer_text(trace: &Trace, screen: &Screen) -> Result<String, Limit> {
    let mut text = String::new();
    render::trace_lines(trace, Format::Text, screen, &mut |line| {
        text.push_str(line);
        Ok(())
    })?;
    Ok(text)
}

/// The problems and the answers, in one format.
fn sheets(
    engine: &Rc<Engine>,
    problems: &[Configuration],
    format: Format,
    screen: &Screen,
) -> Result<(String, String), Diagnostic> {
    let task = Grading::SheetTask {
        language: engine.name.clone(),
    }
    .to_string();
    let (mut sheet, mut key) = match format {
        Format::Latex => (
            format!(
                "{}{}\\par\n",
                latex::heading(&Grading::Problems.to_string()),
                latex::escape(&task)
            ),
            latex::heading(&Grading::Answers.to_string()),
        ),
        Format::Json => Default::default(),
        _ => (format!("// {task}\n"), format!("// {}\n", Grading::Answers)),
    };
    for (number, problem) in (1..).zip(problems) {
        let (trace, run, _) = Task {
            engine,
            start: problem,
        }
        .trace(MOST_STEPS, &mut NoIo);
        let heading = Grading::Problem {
            number: number.to_string(),
        };
        let text = engine.configuration_text(problem, screen.whole());
        match format {
            Format::Latex => {
                let title = format!("\\subsection*{{{heading}}}\n");
                let start =
                    latex::lines(&engine.configuration_doc(&engine.printer(Style::WHOLE), problem));
                sheet += &format!("{title}{start}\\vspace{{{}em}}\n", 2 * run.step().min(20));
                key += &(title + &latex::trace(&trace, Paper::A4)?);
            }
            Format::Json => {
                let answer = answer_text(&trace, screen)?;
                sheet += &json::line(
                    &json!({ "problem": number, "program": text, "steps": run.step(), "answer": answer }),
                );
            }
            _ => {
                sheet += &format!("// {number}.  {text}\n");
                key += &format!("\n// {heading}\n{}", answer_text(&trace, screen)?);
            }
        }
    }
    Ok((sheet, key))
}

pub fn exercise(request: &ExerciseRequest, flags: &Flags, console: &mut Console) -> Finished {
    require_format(flags, &[Format::Latex])?;
    let engine = super::engine(flags, None, console)?;
    let rules = request
        .rules
        .iter()
        .map(|name| engine.expect_rule(name.trim()))
        .collect::<Result<_, _>>()?;
    let problems = problems::generate(
        &engine,
        &Request {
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
    let (mut sheet, key) = sheets(&engine, &problems, flags.format, &screen)?;
    let finished = |text: &str, format| {
        if format == Format::Latex {
            latex::page(text, Paper::A4)
        } else {
            Ok(text.to_owned())
        }
    };
    match (&request.key, flags.format) {
        (Some(path), format) => {
            let format = Format::of_path(Path::new(path)).unwrap_or(format);
            let format = if format == Format::Latex {
                format
            } else {
                Format::Text
            };
            files::write(
                Path::new(path),
                &finished(&sheets(&engine, &problems, format, &screen)?.1, format)?,
            )?;
        }
        (None, Format::Latex) => sheet += &format!("\\newpage\n{key}"),
        (None, Format::Json) => {}
        (None, _) => sheet += &format!("\n{key}"),
    }
    console.write(&finished(&sheet, flags.format)?);
    Ok(Exit::Success)
}
