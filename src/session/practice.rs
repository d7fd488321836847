//! `:check` and `:quiz`.

use std::rc::Rc;

use super::command::{self, Command};
use super::workspace::Active;
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Source};
use crate::engine::{Run, Status};
use crate::exercises::problems::{self, Request};
use crate::exercises::quiz::{Answer, Quiz};
use crate::explain::view::StepView;
use crate::grammar::{Doc, Role};
use crate::theorems::{self, Options, Theorem};

const QUIZ_HELP: &str = "Give the rules of the next step, or the next configuration. `?` gives a hint, `:skip` shows the step, and `:quit` leaves.";

impl Session {
    pub(super) fn check(&mut self, names: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let mut first = None;
        for theorem in Theorem::select(&engine, &names.split_whitespace().collect::<Vec<_>>())? {
            let options = Options::default();
            let report = theorems::check(&engine, theorem, options, &mut |done, total| {
                host.show(Reply::Progress(theorem.name(), done, total))
            });
            host.show(Reply::Progress(theorem.name(), 1, 1));
            let report = report?;
            report.lines(&engine).into_iter().for_each(|line| host.show(Reply::Line(line)));
            first = first.or(report.counterexample.map(|found| (theorem, found.configuration)));
        }
        let Some((theorem, start)) = first else { return Ok(()) };
        self.begin(Active { detached: true, ..Active::new(&engine, &start) });
        host.show(Reply::note(format!(
            "The counterexample to {} is ready for `:step` and `:why`:",
            theorem.name()
        )));
        self.show_present(host)
    }

    pub(super) fn start_quiz(&mut self, argument: Option<&Rc<Source>>, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let start = match argument {
            Some(source) => self.checked_start(source, host)?.0,
            None => problems::generate(
                &engine,
                &Request { count: 1, steps: 3..=5, rules: vec![], seed: fastrand::u64(..) },
            )?
            .remove(0),
        };
        if Run::new(&engine, &start).at(problems::MOST_STEPS).status() == Status::Waiting {
            return Err(Diagnostic::usage("this program reads more than the input holds")
                .help("give it numbers first, as in `:input 5 -2`"));
        }
        let quiz = Quiz::new(&engine, start, argument.cloned())?;
        if quiz.is_over() {
            return Err(Diagnostic::usage("this program takes no step, so there is nothing to ask")
                .help("give one that does, or `:quiz` alone"));
        }
        host.show(Reply::note(QUIZ_HELP));
        host.show(Reply::Step(StepView::marked(&engine, &quiz.moment, None, None)));
        self.quiz = Some(quiz);
        Ok(())
    }

    pub fn in_quiz(&self) -> bool {
        self.quiz.is_some()
    }

    /// Leaves the quiz, if there is one. It never touched the rest of the session.
    pub fn end_quiz(&mut self, host: &mut dyn Host) {
        if let Some(quiz) = self.quiz.take() {
            host.show(Reply::Line(Doc::new(Role::Keyword, &quiz.score())));
        }
    }

    pub(super) fn quiz_entry(&mut self, text: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let Some(quiz) = &mut self.quiz else { return Ok(()) };
        match command::split(text) {
            _ if ["?", ":?", "hint", ":hint"].contains(&text) => {
                host.show(Reply::note(quiz.hint()));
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
                        let shown = self.shown.take();
                        let done = self.carry_out(command, argument, host);
                        self.shown = shown;
                        done
                    }
                    _ => {
                        Err(Diagnostic::usage("that command must wait until the quiz is over")
                            .help(QUIZ_HELP))
                    }
                };
            }
            None if text.is_empty() => return Ok(()),
            None => host.show(Reply::Line(match quiz.answer(text)? {
                Answer::Right => Doc::new(Role::Good, "Right."),
                Answer::Wrong(why) => {
                    Doc::new(Role::Bad, "Not quite:").with(Role::Plain, &format!(" {why}. The step is:"))
                }
            })),
        }
        host.show(Reply::Step(StepView::marked(&engine, &quiz.moment, None, None)));
        if quiz.is_over() {
            self.end_quiz(host);
        }
        Ok(())
    }
}
