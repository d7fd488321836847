//! `:check` and `:quiz`.

use std::rc::Rc;

use super::arguments;
use super::command::Command;
use super::workspace::Active;
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Grading, Note, Source, UsageError};
use crate::engine::{Run, Status};
use crate::exercises::problems::{self, Request};
use crate::exercises::quiz::{Answer, Quiz};
use crate::explain::view::StepView;
use crate::grammar::{Doc, Role};
use crate::theorems::{Checker, Options, Theorem};

impl Session {
    pub(super) fn check(&mut self, names: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let mut first = None;
        let theorems = Theorem::select(&engine, &names.split_whitespace().collect::<Vec<_>>())?;
        let mut checker = Checker::new(&engine, &theorems, Options::default());
        for theorem in theorems {
            let report = checker.report(theorem, &mut |done, total| {
                host.show(Reply::Progress(theorem.name(), done, total))
            });
            host.show(Reply::Progress(theorem.name(), 1, 1));
            let report = report?;
            for line in report.lines(&engine) {
                host.show(Reply::Line(line));
            }
            first = first.or(report
                .counterexample
                .map(|found| (theorem, found.configuration)));
        }
        let Some((theorem, start)) = first else {
            return Ok(());
        };
        self.current.begin(Active {
            detached: true,
            ..Active::new(&engine, &start)
        });
        host.say(Note::CounterexampleReady {
            theorem: theorem.name().to_owned(),
        });
        self.show_present(host)
    }

    pub(super) fn start_quiz(
        &mut self,
        argument: Option<&Rc<Source>>,
        host: &mut dyn Host,
    ) -> Done {
        let engine = self.engine().clone();
        let start = match argument {
            Some(source) => self.checked_start(source, host)?.0,
            None => problems::generate(
                &engine,
                &Request {
                    count: 1,
                    steps: 3..=5,
                    rules: vec![],
                    seed: fastrand::u64(..),
                },
            )?
            .remove(0),
        };
        if Run::new(&engine, &start).at(problems::MOST_STEPS).status() == Status::Waiting {
            return Err(UsageError::QuizReads.into());
        }
        let quiz = Quiz::new(&engine, start, argument.cloned())?;
        if quiz.is_over() {
            return Err(UsageError::QuizWithoutSteps.into());
        }
        host.show(Reply::note(Grading::QuizHelp));
        host.show(Reply::Step(StepView::marked(
            &engine,
            &quiz.moment,
            None,
            None,
        )));
        self.quiz = Some(quiz);
        Ok(())
    }

    pub fn in_quiz(&self) -> bool {
        self.quiz.is_some()
    }

    /// Leaves the quiz, if there is one. It never touched the rest of the session.
    pub fn end_quiz(&mut self, host: &mut dyn Host) {
        if let Some(quiz) = self.quiz.take() {
            host.show(Reply::Line(Doc::new(
                Role::Keyword,
                &quiz.score().to_string(),
            )));
        }
    }

    pub(super) fn quiz_entry(&mut self, text: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let Some(quiz) = &mut self.quiz else {
            return Ok(());
        };
        match arguments::split(text) {
            _ if ["?", ":?", "hint", ":hint"].contains(&text) => {
                if let Some(hint) = quiz.hint() {
                    host.show(Reply::note(hint));
                }
                return Ok(());
            }
            Some(("skip", _)) => quiz.skip()?,
            Some((word, argument)) => {
                return match Command::named(word)? {
                    Command::Quit => {
                        self.end_quiz(host);
                        Ok(())
                    }
                    command @ (Command::Rules | Command::Syntax | Command::Help) => {
                        let shown = self.current.recent.shown.take();
                        let done = self.carry_out(command, argument, host);
                        self.current.recent.shown = shown;
                        done
                    }
                    _ => Err(Diagnostic::new(UsageError::NotInQuiz).help(Grading::QuizHelp)),
                };
            }
            None if text.is_empty() => return Ok(()),
            None => host.show(Reply::Line(match quiz.answer(text)? {
                Answer::Right => Doc::new(Role::Good, &Grading::Right.to_string()),
                Answer::Wrong(mistake) => Doc::verdict(
                    Role::Bad,
                    &Grading::NotQuite {
                        mistake: mistake.into(),
                    }
                    .to_string(),
                ),
            })),
        }
        host.show(Reply::Step(StepView::marked(
            &engine,
            &quiz.moment,
            None,
            None,
        )));
        if quiz.is_over() {
            self.end_quiz(host);
        }
        Ok(())
    }
}
