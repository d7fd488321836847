//! The command `trace`: every step, a range of them, or only the places where a breakpoint would stop.

use std::ops::RangeInclusive;

use super::programs::{Job, Printing};
use super::{Exit, Finished, write_document};
use crate::base::{Diagnostic, limits};
use crate::document::Subject;
use crate::engine::{Run, Status, Stop};
use crate::explain::listing::Listing;
use crate::explain::trace::{self, Trace};
use crate::render::{self, Format};
use crate::session::Task;

fn check(job: &Job) -> Result<(), Diagnostic> {
    job.engine.require_steps()?;
    job.check(&[Format::Latex, Format::Html, Format::Dot])
}

/// Gives the run as it is at the end of what was written.
fn write(job: &mut Job, trace: Trace) -> Result<Run, Diagnostic> {
    let format = job.flags.format;
    // In a file or a pipe, text is a written trace and nothing else.
    let shows_source = format == Format::Html || job.console.screen.size.is_some();
    let listing =
        (job.is_from_file && shows_source).then(|| Listing::new(job.source, job.start.term()));
    let trace = trace.with_listing(listing).with_glossary(job.names.clone());
    if !matches!(format, Format::Text | Format::Json) {
        let end = trace.end();
        let subject = Subject::Trace(Box::new(trace));
        write_document(job.engine, subject, job.flags, job.console)?;
        return Ok(end);
    }
    let screen = job.console.screen;
    let write_line = &mut |line: &str| {
        job.console.write(line);
        Ok(())
    };
    Ok(render::trace_lines(&trace, format, &screen, write_line)?.run)
}

pub fn step_by_step(job: &mut Job, steps: Option<RangeInclusive<u64>>) -> Finished {
    check(job)?;
    let (first, last) = steps
        .clone()
        .map_or((0, u64::MAX), RangeInclusive::into_inner);
    // The steps before the first are only run, and so have the limit of a run.
    let usual = first.min(limits::RUN_STEPS) + limits::TRACE_STEPS;
    let most = job.flags.max_steps.unwrap_or(usual).min(last);
    let (mut trace, run, stop) =
        job.with_io(Printing::OnlyInTheBuffer, |task, io| task.trace(most, io))?;
    if let Some(steps) = steps {
        let reached = run.at(first.min(most)).step();
        if reached < first {
            return Err(trace::no_such_steps(steps, reached));
        }
        if most == last {
            trace = Trace::excerpt(&run, steps);
        } else {
            trace = trace.starting_at(first);
        }
    }
    let end = write(job, trace)?;
    if end.step() == last && end.status() == Status::Running {
        return Ok(Exit::Success);
    }
    Ok(job.conclude(&end, &end.status(), stop))
}

pub fn at_stops(job: &mut Job, name: &str) -> Finished {
    check(job)?;
    let listing = Listing::new(job.source, job.start.term());
    let stops = job.task().stops_at(name, &listing)?;
    let most = job.flags.max_steps.unwrap_or(limits::REPL_STEPS);
    let (mut trace, run, mut stop) =
        job.with_io(Printing::OnlyInTheBuffer, |task, io| task.trace(most, io))?;
    if job.flags.max_steps.is_none()
        && let Some(last) = Task::last_stop_shown(&run, &stops)
    {
        (trace, stop) = (Trace::new(&run, last), Stop::Arrived);
    }
    let end = write(job, trace.only_at(stops))?;
    Ok(job.conclude(&end, &end.status(), stop))
}
