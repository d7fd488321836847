//! `:quiz`.

use std::rc::Rc;

use super::arguments;
use super::command::Command;
use super::{Done, Host, Reply, Session};
use crate::base::{Diagnostic, Grading, Source, UsageError};
use crate::engine::{Run, Status};
use crate::exercises::problems::{self, Kind, Request};
use crate::exercises::quiz::{Answer, Quiz};
use crate::exercises::sheet::Task;
use crate::exercises::tree_quiz::TreeQuiz;
use crate::explain::syntax;
use crate::grammar::{Doc, Glossary, Mark, Role, Style};
use crate::language::Statement;

pub enum Practice {
    Steps(Quiz),
    Tree(TreeQuiz),
}

impl Practice {
    pub fn question(&self) -> Doc {
        match self {
            Practice::Steps(quiz) => quiz
                .view()
                .whole(Style::WHOLE)
                .with_marks(|_| Mark::default()),
            Practice::Tree(quiz) => quiz.question(),
        }
    }
}

impl Session {
    pub(super) fn start_quiz(
        &mut self,
        argument: Option<&Rc<Source>>,
        host: &mut dyn Host,
    ) -> Done {
        let engine = self.engine().clone();
        if let Some(source) = argument
            && let Some(question) = syntax::question(&engine, source, &self.current.state)?
        {
            return self.start_tree_quiz(&question, host);
        }
        let start = match argument {
            Some(source) => {
                engine.require_steps()?;
                self.checked_start(source, host)?.0
            }
            None => {
                let kind = if engine.has_only_big_steps() {
                    Kind::Bigstep
                } else {
                    Kind::Trace
                };
                let request = Request {
                    kind,
                    count: 1,
                    steps: Some(3..=6),
                    rules: vec![],
                    seed: fastrand::u64(..),
                };
                match problems::generate(&engine, &request)?.remove(0) {
                    Task::Trace(start) => start,
                    Task::Derivation(question) => return self.start_tree_quiz(&question, host),
                }
            }
        };
        if Run::new(&engine, &start).at(problems::MOST_STEPS).status() == Status::Waiting {
            return Err(UsageError::QuizReads.into());
        }
        let names = || {
            self.current
                .with_definitions(Glossary::new(start.part(engine.semantics.store)))
        };
        let glossary = self.settings.shows_names(host).then(names);
        let quiz = Quiz::new(&engine, start, argument.cloned(), glossary)?;
        if quiz.is_over() {
            return Err(UsageError::QuizWithoutSteps.into());
        }
        host.show(Reply::note(Grading::QuizHelp));
        host.show(Reply::Step(quiz.view()));
        self.quiz = Some(Practice::Steps(quiz));
        Ok(())
    }

    fn start_tree_quiz(&mut self, question: &Statement, host: &mut dyn Host) -> Done {
        let quiz = TreeQuiz::new(self.engine(), question, &self.current.state)?;
        host.show(Reply::note(Grading::TreeQuizHelp));
        host.show(Reply::Line(quiz.question()));
        self.quiz = Some(Practice::Tree(quiz));
        Ok(())
    }

    pub fn in_quiz(&self) -> bool {
        self.quiz.is_some()
    }

    /// Leaves the quiz, if there is one. It never touched the rest of the session.
    pub fn end_quiz(&mut self, host: &mut dyn Host) {
        let score = match self.quiz.take() {
            Some(Practice::Steps(quiz)) => quiz.score(),
            Some(Practice::Tree(quiz)) => quiz.score(),
            None => return,
        };
        host.show(Reply::Line(Doc::new(Role::Keyword, &score.to_string())));
    }

    pub(super) fn quiz_entry(&mut self, text: &str, host: &mut dyn Host) -> Done {
        let Some(quiz) = &mut self.quiz else {
            return Ok(());
        };
        match arguments::split(text) {
            _ if ["?", ":?", "hint", ":hint", "dica", ":dica"].contains(&text) => {
                let hint = match quiz {
                    Practice::Steps(quiz) => quiz.hint(),
                    Practice::Tree(quiz) => quiz.hint(),
                };
                if let Some(hint) = hint {
                    host.show(Reply::note(hint));
                }
                return Ok(());
            }
            Some(("skip" | "pular", _)) => match quiz {
                Practice::Steps(quiz) => quiz.skip()?,
                Practice::Tree(quiz) => quiz.skip(),
            },
            Some((word, argument)) => {
                return match Command::named(word)? {
                    Command::Quit => {
                        self.end_quiz(host);
                        Ok(())
                    }
                    // It is where a step sends the reader for the meaning of a name.
                    Command::Config
                        if argument.is_empty()
                            && let Practice::Steps(quiz) = quiz =>
                    {
                        host.show(Reply::WholeStep(quiz.view()));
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
            None => {
                let answer = match quiz {
                    Practice::Steps(quiz) => quiz.answer(text)?,
                    Practice::Tree(quiz) => quiz.answer(text)?,
                };
                let bad =
                    |message: Grading| Reply::Line(Doc::verdict(Role::Bad, &message.to_string()));
                match answer {
                    Answer::Right => host.show(Reply::Line(Doc::new(
                        Role::Good,
                        &Grading::Right.to_string(),
                    ))),
                    Answer::Wrong(mistake) => host.show(bad(Grading::NotQuite {
                        mistake: mistake.into(),
                    })),
                    Answer::TryAgain(mistake) => {
                        host.show(bad(Grading::TryAgain {
                            mistake: mistake.into(),
                        }));
                        return Ok(());
                    }
                }
            }
        }
        let is_over = match quiz {
            Practice::Steps(quiz) => {
                host.show(Reply::Step(quiz.view()));
                quiz.is_over()
            }
            Practice::Tree(quiz) => {
                host.show(Reply::Line(quiz.last_answer()));
                host.show(if quiz.is_over() {
                    Reply::Tree(quiz.tree.clone())
                } else {
                    Reply::Line(quiz.question())
                });
                quiz.is_over()
            }
        };
        if is_over {
            self.end_quiz(host);
        }
        Ok(())
    }
}
