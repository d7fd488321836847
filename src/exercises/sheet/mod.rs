//! A problem sheet: the text that `exercise` writes, or a list that a teacher types.
//!
//! ```text
//! language: imp
//! rule names: required
//! 1. x := 1; y := x
//! 2. (2 points) Derive `⟨x := 1, {}⟩ ⇓ ?` in full.
//! 3. Why is evaluation deterministic?
//! ```
//!
//! The first two lines are settings. Problem 1 is a trace, problem 2 a derivation, and problem 3 is for the teacher.

mod outline;
mod settings;

use std::rc::Rc;

use chumsky::prelude::*;

use super::rule_answers::ReferenceFile;
use super::verdict::{Demands, StepsAsked};
use crate::base::{At, Diagnostic, Grading, Source, UsageError};
use crate::engine::Engine;
use crate::explain::syntax;
use crate::grammar::lexer::Mode;
use crate::grammar::{Doc, Style};
use crate::language::{Brackets, Configuration, JudgmentRole, Language, Statement};
use crate::term::{Symbol, Term};
use outline::ProblemText;
use settings::LanguageChoice;

#[derive(Clone)]
pub enum Task {
    Trace(Configuration),
    /// A judgment whose results are to be found.
    Derivation(Statement),
}

impl Task {
    pub fn doc(&self, language: &Language, style: Style) -> Doc {
        let printer = language.printer(style);
        match self {
            Task::Trace(start) => language.configuration_doc(&printer, start),
            Task::Derivation(question) => {
                let mut outputs = vec![Term::default(); question.outputs.len()];
                if let Some(first) = outputs.first_mut() {
                    *first = Term::meta(Symbol::new("?"));
                }
                Statement {
                    outputs,
                    ..question.clone()
                }
                .doc(language, &printer)
            }
        }
    }
}

pub enum Question {
    Task(Task),
    /// The answer is a rule file, to be tested against this one.
    Reference(ReferenceFile),
    ForTeacher,
}

impl Question {
    pub fn task(&self) -> Option<&Task> {
        match self {
            Question::Task(task) => Some(task),
            _ => None,
        }
    }
}

pub struct Problem {
    pub number: usize,
    pub question: Question,
    pub points: f64,
    pub demands: Demands,
    /// Problems in one language share its engine.
    pub engine: Rc<Engine>,
}

/// What the reader of a sheet needs from whoever has it read.
pub trait SheetHost {
    /// The language of this name, or the one to use where the sheet names none.
    fn engine(&mut self, name: Option<&str>) -> Result<Rc<Engine>, Diagnostic>;
    /// The state that a problem starts in, where it gives none.
    fn state(&self, engine: &Engine) -> Result<Configuration, Diagnostic>;
}

/// What is asked of the marking from outside the sheet.
#[derive(Clone, Copy, Default)]
pub struct Overrides {
    /// Each step needs its rules, whatever the sheet says.
    pub is_strict: bool,
    /// The host's own language holds, unless the sheet has several.
    pub has_language: bool,
}

/// `(2 points)`, `[1,5 pontos]` or `(2 pt)`, and its length.
pub fn points(text: &str) -> Option<(f64, usize)> {
    let digits = one_of::<_, _, extra::Default>('0'..='9')
        .repeated()
        .at_least(1);
    let number = digits
        .clone()
        .then(one_of(".,").then(digits.clone()).or_not())
        .to_slice()
        .map(|number: &str| number.replace(',', ".").parse::<f64>().unwrap_or(1.0));
    let unit = choice(
        [
            "points", "point", "pontos", "ponto", "pts", "pt", "marks", "mark",
        ]
        .map(just),
    )
    .then(just('.').or_not());
    let whole = number
        .then_ignore(just(' ').or_not())
        .then_ignore(unit)
        .delimited_by(one_of("(["), one_of(")]"))
        .then_ignore(just(':').or_not());
    whole
        .map_with(|points, extra| (points, SimpleSpan::into_range(extra.span()).end))
        .lazy()
        .parse(text)
        .into_output()
}

pub fn read(
    source: &Rc<Source>,
    overrides: Overrides,
    host: &mut dyn SheetHost,
) -> Result<Vec<Problem>, Diagnostic> {
    let mut texts = outline::problems(source)?;
    if texts.is_empty() {
        return Err(UsageError::EmptySheet {
            file: source.name.clone(),
        }
        .into());
    }
    let name_of = |text: &ProblemText| text.settings.language.name().map(str::to_owned);
    if overrides.has_language && texts.iter().all(|text| name_of(text) == name_of(&texts[0])) {
        texts
            .iter_mut()
            .for_each(|text| text.settings.language = LanguageChoice::Unsaid);
    }
    let mut engines: Vec<(Option<String>, Rc<Engine>)> = Vec::new();
    let mut problem_in = |name: Option<&str>, text: &ProblemText| -> Result<Problem, Diagnostic> {
        let engine = match engines.iter().find(|(known, _)| known.as_deref() == name) {
            Some((_, engine)) => engine.clone(),
            None => host.engine(name)?,
        };
        let is_same = |(_, known): &&(_, Rc<Engine>)| known.locator == engine.locator;
        let engine = engines
            .iter()
            .find(is_same)
            .map_or(engine.clone(), |(_, known)| known.clone());
        engines.push((name.map(str::to_owned), engine.clone()));
        let question = match &text.reference {
            Some(file) => Question::Reference(ReferenceFile::new(file, host.engine(Some(file))?)),
            None => question(&engine, text, &host.state(&engine)?).map_err(|error| {
                let reason = error.message.clone().into();
                UsageError::BadProblem {
                    number: text.number,
                    reason,
                }
                .at(source.span(text.place.clone()))
            })?,
        };
        let mut demands = text.settings.demands;
        if overrides.is_strict {
            demands.rules = true;
            demands.steps = if demands.steps == StepsAsked::Any {
                StepsAsked::Each
            } else {
                demands.steps
            };
        }
        Ok(Problem {
            number: text.number,
            points: text.points,
            question,
            demands,
            engine,
        })
    };
    let in_default: Result<Vec<Problem>, Diagnostic> = texts
        .iter()
        .map(|text| problem_in(text.settings.language.name(), text))
        .collect();
    // A word such as "control" in a title is the language only if the problems cannot be read without it.
    in_default.or_else(|error| {
        let as_hinted = texts
            .iter()
            .map(|text| problem_in(text.settings.language.name_or_hint(), text));
        as_hinted.collect::<Result<_, _>>().map_err(|_| error)
    })
}

fn question(
    language: &Language,
    text: &ProblemText,
    state: &Configuration,
) -> Result<Question, Diagnostic> {
    let whole = text.lines.join("\n");
    let quoted = outline::in_backticks(&whole);
    if quoted.is_empty() {
        let (sentences, code): (Vec<&str>, Vec<&str>) =
            text.lines.iter().map(String::as_str).partition(|line| {
                outline::is_sentence(line) && task(language, line, state).is_err()
            });
        // A machine's instructions, one to a line, look like words.
        return match task(language, &whole, state) {
            Ok(task) if sentences.is_empty() => Ok(Question::Task(task)),
            _ if code.iter().all(|line| line.trim().is_empty()) => Ok(Question::ForTeacher),
            _ => Ok(Question::Task(as_asked(
                language,
                task(language, &code.join("\n"), state)?,
                &sentences.join(" "),
            ))),
        };
    }
    let words = outline::outside_backticks(&whole);
    if words.trim().is_empty() {
        return task(language, quoted[0], state).map(Question::Task);
    }
    // A word or a sign in backticks is spoken of, and is no program.
    let is_phrase = |code: &&str| {
        language
            .grammar
            .scan(code, 0..code.len(), Mode::Question)
            .len()
            > 1
            && language.rule_named(code.trim()).is_none()
    };
    let mut state = state.clone();
    let mut programs = Vec::new();
    for code in quoted.into_iter().filter(is_phrase) {
        let is_store = code.contains(['↦', '{']) || code.contains("->");
        let cells = code
            .split_once('=')
            .filter(|(name, _)| language.grammar.metavariable(name.trim()).is_some())
            .map_or(code, |(_, cells)| cells);
        match syntax::with_cells(language, &state, &Source::new("", cells), &|_| None) {
            Ok(with_cells) if is_store => state = with_cells,
            _ => programs.push(code),
        }
    }
    let mut tasks: Vec<Task> = programs
        .iter()
        .filter_map(|code| task(language, code, &state).ok())
        .collect();
    // The words may also quote a part of the program.
    tasks.sort_by_key(|task| task.program().size_up_to(10_000));
    match tasks.pop() {
        Some(main)
            if tasks.iter().all(|other| {
                main.program()
                    .subterms()
                    .any(|part| part == other.program())
            }) && !settings::asks_for_essay(&words) =>
        {
            Ok(Question::Task(as_asked(language, main, &words)))
        }
        _ => Ok(Question::ForTeacher),
    }
}

/// A program is to be traced, unless the words around it ask for a derivation.
fn as_asked(language: &Language, task: Task, words: &str) -> Task {
    let Task::Trace(start) = &task else {
        return task;
    };
    let question = match settings::derivation_asked(words) {
        Some(JudgmentRole::Typing) => language.typing_question(start.term()),
        Some(_) => big_step_question(language, start),
        None => None,
    };
    question.map_or(task, Task::Derivation)
}

pub fn big_step_question(language: &Language, start: &Configuration) -> Option<Statement> {
    let (judgment, inputs) = language.big_step_of(start)?;
    let outputs = vec![Term::default(); language.judgment(judgment).outputs.len()];
    Some(Statement {
        judgment,
        inputs,
        outputs,
        brackets: Brackets::With,
    })
}

fn task(language: &Language, text: &str, state: &Configuration) -> Result<Task, Diagnostic> {
    let source = Source::new("", text);
    match syntax::question(language, &source, state)? {
        Some(question) => Ok(Task::Derivation(question)),
        None if language.has_only_big_steps() => Err(Grading::UnreadableJudgment.into()),
        None => Ok(Task::Trace(
            state.with_parts(&syntax::one_program(language, &source)?.parts),
        )),
    }
}
