//! Where a run stops by itself: at a rule, at a call, at a change to a cell, at a line, or at the end of a statement.

use std::rc::Rc;

use super::{Done, Host, Session};
use crate::base::words::{grouped, strings};
use crate::base::{Diagnostic, Note, Source, UsageError};
use crate::engine::{Engine, Run, Stops};
use crate::explain::listing::Listing;
use crate::grammar::Want;
use crate::grammar::vocabulary::SEMICOLON;
use crate::language::{JudgmentRole, RuleId};
use crate::term::{Key, Symbol, Term};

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

/// What a word after `:break` or `--at` stands for.
pub enum Breakpoint {
    Line(usize),
    Rules(Vec<RuleId>),
    Call(Symbol),
}

impl Breakpoint {
    /// A rule of that name comes first. `may_be_function` tells the names that could have calls.
    pub fn named(
        engine: &Engine,
        word: &str,
        listing: Option<&Listing>,
        may_be_function: impl Fn(Symbol) -> bool,
    ) -> Result<Breakpoint, Diagnostic> {
        if let (Ok(number), None) = (word.parse(), engine.rule_named(word)) {
            let listing = listing.ok_or(UsageError::BreakWithoutFile)?;
            return line_with_code(engine, listing, number).map(Breakpoint::Line);
        }
        let rules = match engine.rules_called(word) {
            Ok(rules) => rules,
            Err(error) if !engine.has_calls() => return Err(error),
            Err(error) => {
                let name = engine.parse_term(&Source::new("", word), Want::default());
                return match name.ok().and_then(|term| term.as_name()) {
                    Some(name) if may_be_function(name) => Ok(Breakpoint::Call(name)),
                    Some(_) => Err(error.note(Note::NoSuchFunctionEither)),
                    None => Err(error),
                };
            }
        };
        match rules
            .iter()
            .find(|&&rule| engine.role_of(rule) != JudgmentRole::Step)
        {
            Some(&rule) => Err(UsageError::BreakAtOtherRule {
                rule: engine.rule(rule).name.to_string(),
            }
            .into()),
            None => Ok(Breakpoint::Rules(rules)),
        }
    }
}

fn line_with_code(engine: &Engine, listing: &Listing, number: usize) -> Result<usize, Diagnostic> {
    let lines = listing.lines_with_code(engine);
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

/// Whether the term binds the name somewhere, or holds a function that was defined by that name.
pub fn mentions(term: &Term, name: Symbol) -> bool {
    let mut parts = term.distinct_subterms();
    parts.any(|part| part.as_name() == Some(name) || part.defined_name() == Some(name))
}

/// A function may be defined after its breakpoint is set. A name in capitals is far likelier a misspelt rule.
pub(super) fn may_be_defined_later(name: Symbol) -> bool {
    !name.text().starts_with(char::is_uppercase)
}

impl Session {
    pub(super) fn add_breakpoints(&mut self, argument: &str, host: &mut dyn Host) -> Done {
        let current = &self.current;
        let listing = current.file.as_ref().map(|file| &*file.listing);
        let may_be_function = |name| may_be_defined_later(name) || current.knows(name);
        let words = argument.split([' ', ',']).filter(|word| !word.is_empty());
        let breakpoints: Vec<Breakpoint> = words
            .map(|word| Breakpoint::named(self.engine(), word, listing, may_be_function))
            .collect::<Result<_, _>>()?;
        for breakpoint in breakpoints {
            if let Breakpoint::Call(name) = breakpoint
                && !self.current.knows(name)
            {
                host.say(Note::NotDefinedYet {
                    name: name.to_string(),
                });
            }
            let stops = &mut self.current.stops;
            match (breakpoint, &mut self.current.file) {
                (Breakpoint::Rules(mut rules), _) => {
                    rules.retain(|rule| !stops.rules.contains(rule));
                    stops.rules.extend(rules);
                }
                (Breakpoint::Call(name), _) if !stops.calls.contains(&name) => {
                    stops.calls.push(name)
                }
                (Breakpoint::Line(line), Some(file)) if !file.break_lines.contains(&line) => {
                    file.break_lines.push(line);
                    file.break_lines.sort_unstable();
                }
                _ => {}
            }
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
        let calls = stops.calls.iter().map(|name| Note::WhenCalled {
            name: name.to_string(),
        });
        let glossary = self.glossary(host);
        let cells = stops.cells.iter().map(|key| Note::WhenCellChanges {
            cell: engine.brief_with(&key.term(), glossary.as_ref()),
        });
        let events = strings(lines.chain(rules).chain(calls).chain(cells));
        host.say(if events.is_empty() {
            Note::NoBreakpoints
        } else {
            Note::StopsWhen { events }
        });
        Ok(())
    }
}
