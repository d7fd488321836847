//! Shows how a sheet and a hand-in were understood, with no verdict.
//!
//! An answer is written in smallstep's own layout, and all else is in comments, so the text can be marked again.

use std::ops::Range;
use std::rc::Rc;

use serde_json::{Value, json};

use super::csv;
use crate::base::{Diagnostic, Grading, Note, Source};
use crate::exercises::sheet::{Problem, Question, Task};
use crate::exercises::transcription::{AnswerAsRead, FileAsRead};
use crate::exercises::verdict::StepsAsked;
use crate::exercises::written::{
    AnswerBody, Lead, NodeContent, RuleLabel, WrittenStep, WrittenTree,
};
use crate::grammar::{Doc, Role, Style};
use crate::session::Reply;

fn kind(question: &Question) -> &'static str {
    match question {
        Question::Task(Task::Trace(_)) => "trace",
        Question::Task(Task::Derivation(_)) => "derivation",
        Question::Reference(_) => "reference",
        Question::ForTeacher => "teacher",
    }
}

fn subject(problem: &Problem, style: Style) -> Option<String> {
    match &problem.question {
        Question::Task(task) => Some(task.doc(&problem.engine, style).into_string()),
        Question::Reference(file) => Some(file.name.clone()),
        Question::ForTeacher => None,
    }
}

fn steps(problem: &Problem) -> (&'static str, u64) {
    match problem.demands.steps {
        StepsAsked::Any => ("any", 0),
        StepsAsked::Each => ("each", 0),
        StepsAsked::First(count) => ("first", count),
    }
}

pub fn problem_json(problem: &Problem) -> String {
    let steps = match steps(problem) {
        (name, 0) => name.to_owned(),
        (name, count) => format!("{name} {count}"),
    };
    super::json::line(&json!({
        "problem": problem.number, "points": problem.points, "kind": kind(&problem.question), "language": problem.engine.name,
        "rule_names": if problem.demands.rules { "required" } else { "optional" }, "steps": steps,
        "program": subject(problem, Style::WHOLE),
    }))
}

pub fn problem(problem: &Problem, style: Style) -> Vec<Reply> {
    let mut heading = Grading::ProblemAsRead {
        number: problem.number,
        points: csv::number(problem.points),
        kind: kind(&problem.question).to_owned(),
        language: problem.engine.name.clone(),
    }
    .to_string();
    if let Some(task) = problem.question.task() {
        heading += &format!(
            "; {}",
            if problem.demands.rules {
                Grading::RulesRequired
            } else {
                Grading::RulesOptional
            }
        );
        if let (Task::Trace(_), (steps, count)) = (task, steps(problem)) {
            heading += &format!(
                "; {}",
                Grading::StepsAsRead {
                    steps: steps.to_owned(),
                    count
                }
            );
        }
    }
    let subject =
        subject(problem, style).map(|text| Reply::Line(Doc::plain(&format!("    {text}"))));
    [Reply::Line(Doc::new(Role::Keyword, &heading))]
        .into_iter()
        .chain(subject)
        .collect()
}

/// Some of the student's own text, on one line and with nothing that a terminal would obey.
fn quoted(source: &Source, range: &Range<usize>) -> String {
    let words: Vec<&str> = source.text[range.clone()].split_whitespace().collect();
    words.join(" ").replace(char::is_control, "\u{fffd}")
}

fn label(rules: Option<&RuleLabel>) -> String {
    rules.map_or(String::new(), |label| {
        format!(
            "   {} {}",
            Note::By,
            label.names.join(", ").replace(char::is_control, "")
        )
    })
}

fn trace_text(
    answer: &AnswerAsRead,
    source: &Source,
    steps: &[WrittenStep],
    style: Style,
) -> String {
    let printer = answer.engine.printer(style);
    let arrow = printer.choose("⟶", "-->");
    let mut text = String::new();
    for step in steps {
        let configuration = match &step.configuration {
            Ok(configuration) if configuration.term().is_set() => {
                answer.engine.configuration_text(configuration, style)
            }
            _ => quoted(source, &step.range),
        };
        let mut line = match step.lead {
            Lead::Start | Lead::Same => configuration,
            Lead::Step | Lead::Guessed => format!("{arrow} {configuration}"),
            Lead::Steps => format!("{arrow}* {configuration}"),
            Lead::Equal => format!("= {configuration}"),
            Lead::NoStep | Lead::Stuck => printer.choose("↛", "-/->").to_owned(),
            Lead::Forever => format!("{arrow} ..."),
        };
        line += &label(step.rules.as_ref());
        line.extend(
            step.conditions
                .iter()
                .map(|condition| format!("   ({})", quoted(source, &condition.range))),
        );
        text += &(line + "\n");
    }
    text
}

fn tree_text(answer: &AnswerAsRead, source: &Source, tree: &WrittenTree, style: Style) -> String {
    // One printer gives each type variable one letter throughout.
    let printer = answer.engine.printer(style);
    let mut text = String::new();
    let mut pending = vec![(0, 0)];
    while let Some((index, depth)) = pending.pop() {
        let node = &tree.nodes[index];
        let indent = "  ".repeat(depth);
        let own = match &node.content {
            NodeContent::Judgment(statement) => {
                statement.doc(&answer.engine, &printer).into_string()
            }
            _ => quoted(source, &node.range),
        };
        text += &format!("{indent}{}{}\n", own.trim(), label(node.rule.as_ref()));
        if !matches!(node.content, NodeContent::Conditions) {
            text.extend(
                node.conditions
                    .iter()
                    .map(|condition| format!("{indent}  {}\n", quoted(source, &condition.range))),
            );
        }
        pending.extend(
            node.premises
                .iter()
                .rev()
                .map(|&premise| (premise, depth + 1)),
        );
    }
    text
}

fn answer_text(answer: &AnswerAsRead, source: &Source, style: Style) -> String {
    match &answer.body {
        AnswerBody::Trace(steps) => trace_text(answer, source, steps, style),
        AnswerBody::Tree(readings) => tree_text(answer, source, &readings[0], style),
    }
}

fn line_of(source: &Rc<Source>, reason: &Diagnostic) -> (usize, String) {
    let line = reason.position().map_or(1, |(line, _)| line);
    let text = source.written().lines().nth(line - 1).unwrap_or("");
    (line, text.trim().replace(char::is_control, " "))
}

pub fn file_text(file: &FileAsRead, style: Style) -> String {
    let source = &file.source;
    let mut text = format!("// {}\n", source.name.replace(char::is_control, " "));
    for answer in &file.answers {
        text.push('\n');
        text.extend(answer.problem.map(|number| {
            format!(
                "// {}\n",
                Grading::Problem {
                    number: number.to_string()
                }
            )
        }));
        text += &answer_text(answer, source, style);
    }
    if !file.prose.is_empty() || !file.unread.is_empty() {
        text.push('\n');
    }
    for range in &file.prose {
        let line = source.position(range.start).0.to_string();
        text += &format!(
            "// {}\n",
            Grading::LineSetAside {
                line,
                text: quoted(source, range)
            }
        );
    }
    for reason in &file.unread {
        let (line, written) = line_of(source, reason);
        text += &format!(
            "// {}\n//   {}\n",
            Grading::LineUnread {
                line: line.to_string(),
                text: written
            },
            reason.title().replace(char::is_control, " ")
        );
    }
    text
}

pub fn file_json(file: &FileAsRead, style: Style) -> String {
    let source = &file.source;
    let answer = |answer: &AnswerAsRead| json!({ "problem": answer.problem, "text": answer_text(answer, source, style) });
    let prose = |range: &Range<usize>| json!({ "line": source.position(range.start).0, "text": quoted(source, range) });
    let unread = |reason: &Diagnostic| {
        let (line, text) = line_of(source, reason);
        json!({ "line": line, "text": text, "message": reason.title() })
    };
    super::json::line(&json!({
        "file": source.name,
        "answers": file.answers.iter().map(answer).collect::<Value>(),
        "prose": file.prose.iter().map(prose).collect::<Value>(),
        "unread": file.unread.iter().map(unread).collect::<Value>(),
    }))
}
