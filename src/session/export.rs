//! `:export`: what was shown last, as a file.

use std::ops::RangeInclusive;
use std::path::Path;

use super::workspace::Active;
use super::{Done, Host, Reply, Session, arguments};
use crate::base::{Diagnostic, Note, UsageError, limits};
use crate::document::{Document, Paper, Subject};
use crate::engine::{NoIo, Stops};
use crate::explain::listing::Listing;
use crate::explain::trace::{self, Trace};
use crate::grammar::Doc;

/// `FILE`, and then perhaps `A..B` and `--crop`.
struct Request<'a> {
    path: &'a str,
    steps: Option<RangeInclusive<u64>>,
    paper: Paper,
}

impl Request<'_> {
    fn parse(argument: &str) -> Request<'_> {
        let mut request = Request {
            path: argument,
            steps: None,
            paper: Paper::A4,
        };
        while let Some((before, word)) = request.path.rsplit_once(char::is_whitespace) {
            match arguments::steps(word) {
                Some(steps) => request.steps = Some(steps),
                None if word == "--crop" => request.paper = Paper::Cropped,
                None => break,
            }
            request.path = before.trim_end();
        }
        Request {
            path: arguments::path(request.path),
            ..request
        }
    }
}

impl Session {
    fn most_steps_exported(&self) -> u64 {
        self.settings.limit.unwrap_or(limits::TRACE_STEPS)
    }

    fn document_of(&self, active: &Active, trace: Trace) -> Document {
        let listing = self.current.listing().filter(|file| active.is_from(file));
        let typed = || Some(Listing::new(active.source.as_ref()?, &trace.program()));
        let listing = listing.or_else(typed);
        Document::new(
            self.engine(),
            Subject::Trace(Box::new(trace.with_listing(listing))),
        )
    }

    /// Up to the furthest step that was reached. A run that has not moved is taken to its end.
    pub(super) fn whole_trace(&self, active: &Active) -> Document {
        let mut run = active.run.clone();
        if run.frontier() == 0 {
            run.advance(limits::TRACE_STEPS, &mut NoIo, &Stops::default());
        }
        self.document_of(
            active,
            Trace::new(&run, run.frontier().min(self.most_steps_exported())),
        )
    }

    fn excerpt(&self, active: &Active, steps: RangeInclusive<u64>) -> Result<Document, Diagnostic> {
        let (first, last) = steps.into_inner();
        let reach = active
            .run
            .frontier()
            .saturating_add(self.settings.limit.unwrap_or(limits::REPL_STEPS));
        let run = active.run.at(last
            .max(first)
            .min(first.saturating_add(self.most_steps_exported()))
            .min(reach));
        limits::check_interrupt()?;
        if last < first || run.step() < first {
            return Err(trace::no_such_steps(first..=last, run.step()));
        }
        Ok(self.document_of(active, Trace::excerpt(&run, first..=run.step())))
    }

    pub(super) fn export(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        let Request { path, steps, paper } = Request::parse(argument);
        let asked_until = steps.as_ref().map(|steps| *steps.end());
        let document = match (steps, &self.current.recent.shown, &self.current.active) {
            (Some(steps), _, Some(active)) => self.excerpt(active, steps)?,
            (None, Some(shown), _) => shown.clone(),
            (None, None, Some(active)) => self.whole_trace(active),
            (_, _, None) => return Err(UsageError::NothingToExport.into()),
        };
        host.export(
            Path::new(path),
            &Document {
                paper,
                // A file has names only if they were asked for.
                glossary: (self.settings.names == Some(true)).then(|| self.current.glossary()),
                ..document.clone()
            },
        )?;
        let wrote = Note::Wrote {
            file: path.to_owned(),
            what: document.description().into(),
        };
        host.show(Reply::Line(Doc::prose(&wrote.to_string())));
        if let (Subject::Trace(trace), Some(active)) = (&document.subject, &self.current.active) {
            let (first, last) = trace.steps().into_inner();
            let most = self.most_steps_exported();
            if last - first == most && asked_until.unwrap_or(active.run.frontier()) > last {
                host.say(Note::TraceCut { steps: most });
            }
        }
        Ok(())
    }
}
