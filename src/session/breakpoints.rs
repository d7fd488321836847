//! Where a run stops by itself: at a rule, at a change to a cell, at a line, or at the end of a statement.

use std::rc::Rc;

use super::{Done, Host, Session};
use crate::base::words::{grouped, strings};
use crate::base::{Diagnostic, Note, Source, UsageError};
use crate::engine::{Run, Stops};
use crate::grammar::Want;
use crate::grammar::vocabulary::SEMICOLON;
use crate::language::JudgmentRole;
use crate::term::{Key, Term};

/// The way down to the innermost statement around the next redex, which is the part left of a `;`.
pub(super) fn innermost_statement(run: &Run) -> Option<Vec<usize>> {
    let configuration = run.configuration();
    let sequence = run.engine.grammar.infix_form(SEMICOLON);
    let redex = run.next_redex()?;
    let mut term = Some(configuration.term());
    let mut statement = None;
    for (level, &index) in redex.iter().enumerate() {
        if index == 0 && term.map(Term::kind) == sequence {
            statement = Some(level);
        }
        term = term.and_then(|term| term.at(&[index]));
    }
    statement.map(|level| redex[..=level].to_vec())
}

impl Session {
    fn line_to_break_at(&self, number: usize) -> Result<usize, Diagnostic> {
        let listing = &self
            .current
            .file
            .as_ref()
            .ok_or(UsageError::BreakWithoutFile)?
            .listing;
        let lines = listing.lines_with_code(self.engine());
        if lines.contains(&number) {
            return Ok(number);
        }
        let advice = match (lines.iter().find(|&&line| line > number), lines.last()) {
            (Some(next), _) => Some(Note::NextLineWithCode {
                line: next.to_string(),
            }),
            (None, last) => last.map(|last| Note::LastLineWithCode {
                line: last.to_string(),
            }),
        };
        let error = UsageError::NoCodeOnLine {
            line: grouped(number),
            file: listing.source.name.clone(),
        };
        Err(Diagnostic::new(error).maybe_help(advice))
    }

    pub(super) fn add_breakpoints(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        let engine = self.engine().clone();
        let mut rules = Vec::new();
        let mut lines = Vec::new();
        for word in argument.split([' ', ',']).filter(|word| !word.is_empty()) {
            match word.parse() {
                Ok(number) if engine.rule_named(word).is_none() => {
                    lines.push(self.line_to_break_at(number)?)
                }
                _ => rules.extend(engine.rules_called(word)?),
            }
        }
        if let Some(&rule) = rules
            .iter()
            .find(|&&rule| engine.role_of(rule) != JudgmentRole::Step)
        {
            return Err(UsageError::BreakAtOtherRule {
                rule: engine.rule(rule).name.to_string(),
            }
            .into());
        }
        rules.retain(|rule| !self.current.stops.rules.contains(rule));
        self.current.stops.rules.extend(rules);
        if let Some(file) = &mut self.current.file {
            file.break_lines.extend(lines);
            file.break_lines.sort_unstable();
            file.break_lines.dedup();
        }
        self.show_stops(host)
    }

    pub(super) fn watch(&mut self, source: &Rc<Source>, host: &mut dyn Host) -> Done {
        let engine = self.engine();
        engine
            .semantics
            .store
            .ok_or_else(|| engine.lacks(Note::Store))?;
        let term = engine
            .parse_term(source, Want::default())
            .map_err(|fault| fault.diagnose(&engine.grammar))?;
        // A name of the program stays a name, since its cell may be made later, or again.
        let is_a_cell = |key: &Key| match *key {
            Key::Location(_) => !engine.has_named_cells(),
            Key::Name(name) => {
                engine.has_named_cells()
                    || self.current.cell_named(name).is_some()
                    || self
                        .current
                        .present()
                        .term()
                        .distinct_subterms()
                        .any(|part| *part == term)
            }
        };
        let key = Key::of(&self.current.closed(&term)?).filter(is_a_cell);
        let key = key.ok_or_else(|| UsageError::NotACell {
            term: engine.brief(&term),
        })?;
        if !self.current.stops.cells.contains(&key) {
            self.current.stops.cells.push(key);
        }
        self.show_stops(host)
    }

    pub(super) fn unbreak(&mut self, host: &mut dyn Host) -> Done {
        self.current.stops = Stops::default();
        if let Some(file) = &mut self.current.file {
            file.break_lines.clear();
        }
        self.show_stops(host)
    }

    fn show_stops(&self, host: &mut dyn Host) -> Done {
        let engine = self.engine();
        let stops = &self.current.stops;
        let lines = self
            .current
            .break_lines()
            .iter()
            .map(|line| Note::WhenAtLine {
                line: line.to_string(),
            });
        let rules = engine
            .rule_names(&stops.rules)
            .into_iter()
            .map(|rule| Note::WhenRuleIsUsed { rule });
        let cells = stops.cells.iter().map(|key| Note::WhenCellChanges {
            cell: engine.brief(&key.term()),
        });
        let events = strings(lines.chain(rules).chain(cells));
        host.say(if events.is_empty() {
            Note::NoBreakpoints
        } else {
            Note::StopsWhen { events }
        });
        Ok(())
    }
}
