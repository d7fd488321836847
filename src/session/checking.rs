//! `:check`.

use std::rc::Rc;

use super::workspace::Active;
use super::{Done, Host, Reply, Session, arguments};
use crate::base::{Checking, Diagnostic, Note, Refusal, Source};
use crate::engine::Engine;
use crate::grammar::Doc;
use crate::language::{Configuration, Language};
use crate::theorems::{self, CheckEvent, Options, Property, Report};

/// The verdict, what is said of it, and any two runs side by side.
pub fn report_replies(language: &Language, report: &Report) -> Vec<Reply> {
    let indented = |text: &String| Doc::plain(&format!("  {text}"));
    let mut replies = vec![Reply::Line(report.heading(language))];
    replies.extend(report.details().iter().map(indented).map(Reply::Line));
    if let Some(found) = report.refutation().filter(|found| !found.runs.is_empty()) {
        let row = |[left, right]: &[String; 2]| vec![indented(left), Doc::plain(right)];
        replies.push(Reply::Table(found.runs.iter().map(row).collect()));
    }
    replies
}

impl Session {
    /// The argument is names, a claim, or `--against` and a language. `written` has it as it was typed.
    fn properties(
        &self,
        argument: &Rc<Source>,
        written: &str,
        host: &mut dyn Host,
    ) -> Result<Vec<Property>, Diagnostic> {
        let engine = self.engine();
        if let Some(rest) = written.strip_prefix("--against") {
            let locator = arguments::path(rest.trim_start_matches([' ', '=']));
            if locator.is_empty() {
                return Err(Diagnostic::new(Checking::NeedsAgainst).refused_as(Refusal::Usage));
            }
            return Ok(vec![Property::SameMeaning(Engine::new(Language::load(
                locator, host,
            )?))]);
        }
        let (words, known) = (argument.text.split_whitespace(), Property::names(engine));
        let is_name = |word: &str| {
            let is_plain = word.chars().all(|c| c.is_alphanumeric() || c == '-');
            known.iter().any(|name| name == word)
                || (is_plain && !["in", "implies", "absurd"].contains(&word))
        };
        if argument.text.trim().is_empty() {
            Property::expected(engine)
        } else if words.clone().all(is_name) {
            words.map(|name| Property::named(engine, name)).collect()
        } else {
            Ok(vec![Property::Claim(Rc::new(
                engine.parse_claim(argument)?,
            ))])
        }
    }

    pub(super) fn check(
        &mut self,
        argument: &Rc<Source>,
        written: &str,
        host: &mut dyn Host,
    ) -> Done {
        let engine = self.engine().clone();
        let properties = self.properties(argument, written, host)?;
        let mut first = None;
        theorems::check(
            &engine,
            &properties,
            Options::default(),
            &mut |event| match event {
                CheckEvent::Progress(name, done, total) => {
                    host.show(Reply::Progress(name, done, total))
                }
                CheckEvent::Report(report) => {
                    report_replies(&engine, &report)
                        .into_iter()
                        .for_each(|reply| host.show(reply));
                    if let Some(start) = report.refutation().and_then(|found| found.start()) {
                        first.get_or_insert((report.name.clone(), start.clone()));
                    }
                }
            },
        )?;
        match first {
            Some((name, start)) => self.offer_counterexample(&name, &start, host),
            None => Ok(()),
        }
    }

    /// Makes it the run, at step 0.
    pub(super) fn offer_counterexample(
        &mut self,
        theorem: &str,
        start: &Configuration,
        host: &mut dyn Host,
    ) -> Done {
        self.current.begin(Active {
            detached: true,
            ..Active::new(self.engine(), start)
        });
        host.say(Note::CounterexampleReady {
            theorem: theorem.to_owned(),
        });
        self.show_present(host)
    }
}
