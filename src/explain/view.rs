//! One step of a run as it is shown: the configuration with its marks, its rules and its line of source.

use std::rc::Rc;

use super::Size;
use super::changes::{self, Changes};
use super::listing::{Listing, SourceLine};
use super::trace::Moment;
use crate::base::Note;
use crate::engine::{Engine, Step};
use crate::grammar::{Doc, Fold, Glossary, Mark, MarkTree, Printer, Priority, Role, Style};
use crate::language::Configuration;
use crate::term::{Key, Term};

/// So many subterms of a redex are searched for locations.
const MOST_SEARCHED: usize = 200;

/// Which of the possible steps was taken, where there were several.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// From one.
    pub taken: usize,
    pub possible: usize,
}

/// Several steps that are shown as one `⟶*`.
#[derive(Clone, Debug)]
pub struct Leap {
    pub steps: u64,
    /// The way down to the subterm that they all took place in, if they stayed within one.
    pub within: Option<Vec<usize>>,
}

#[derive(Clone)]
pub struct StepView {
    pub engine: Rc<Engine>,
    pub number: u64,
    pub configuration: Configuration,
    /// One for each part of the configuration.
    marks: Vec<MarkTree>,
    /// Those of the step that led here, from the root of its derivation.
    pub rules: Vec<Rc<str>>,
    pub source_line: Option<SourceLine>,
    pub choice: Option<Choice>,
    /// How many steps led here, if they are shown as one. It then has no rules.
    pub leapt: Option<u64>,
    /// The next redex, whose cells are the first to be named.
    redex: Option<Term>,
    /// `None` if functions and cells are not shown by their names.
    glossary: Option<Glossary>,
}

impl StepView {
    /// With nothing marked.
    pub fn plain(engine: &Rc<Engine>, moment: &Moment) -> StepView {
        let rules = moment.arrival.iter().flat_map(|(_, step)| &step.rules);
        StepView {
            engine: engine.clone(),
            number: moment.number,
            configuration: moment.configuration.clone(),
            marks: vec![MarkTree::default(); moment.configuration.0.len()],
            rules: rules.map(|&rule| engine.rule(rule).name.clone()).collect(),
            source_line: None,
            choice: None,
            leapt: None,
            redex: None,
            glossary: None,
        }
    }

    /// For a moment that has no arrival of its own.
    pub fn after(mut self, leap: &Leap) -> StepView {
        // All of the term would be marked, which tells nothing.
        if let Some(path) = leap.within.as_ref().filter(|path| !path.is_empty()) {
            self.marks[0].add(path, Mark::CHANGED, Priority::ALWAYS);
        }
        self.leapt = Some(leap.steps);
        self
    }

    /// What led here, in at most so many columns: a chain of rules, or the count of a leap's steps.
    pub fn justification(&self, columns: usize) -> Option<Doc> {
        match self.leapt {
            Some(steps) => Some(Doc::new(Role::Quiet, &Note::InSteps { steps }.to_string())),
            None if self.rules.is_empty() => None,
            None => {
                let by = Doc::new(Role::Quiet, &format!("{} ", Note::By));
                Some(by.then(&chain(&self.rules, columns.saturating_sub(3))))
            }
        }
    }

    pub fn with_glossary(self, glossary: Option<&Glossary>) -> StepView {
        let store = self.configuration.part(self.engine.semantics.store);
        StepView {
            glossary: glossary.map(|glossary| glossary.at(store)),
            ..self
        }
    }

    /// The style, with the names that hold at this step.
    pub fn named(&self, style: Style) -> Style<'_> {
        style.with_glossary(self.glossary.as_ref())
    }

    pub fn printer(&self, style: Style) -> Printer<'_> {
        self.engine.printer(self.named(style))
    }

    /// With what the last step changed, and with the next redex if the way down to it is given.
    pub fn marked(
        engine: &Rc<Engine>,
        moment: &Moment,
        redex: Option<&[usize]>,
        listing: Option<&Listing>,
    ) -> StepView {
        let mut view = StepView::plain(engine, moment);
        let term = moment.configuration.term();
        if let Some((before, step)) = &moment.arrival {
            view.mark_changes(before, step);
        }
        if let Some(redex) = redex {
            view.marks[0].add(redex, Mark::REDEX, Priority::ALWAYS);
            view.source_line = listing.and_then(|listing| listing.line(term, redex));
        }
        view.redex = redex.and_then(|redex| term.at(redex)).cloned();
        for (part, marks) in moment.configuration.0.iter().zip(&mut view.marks).skip(1) {
            if part.as_map().is_some() {
                changes::keep_cells_of(view.redex.iter().chain([term]), part, marks);
            }
        }
        view
    }

    fn mark_changes(&mut self, before: &Configuration, step: &Step) {
        let after = &self.configuration;
        for part in 1..after.0.len() {
            let changes = if Some(part) == self.engine.semantics.output {
                Changes::of_output(&before.0[part], &after.0[part])
            } else {
                Changes::of_collection(&before.0[part], &after.0[part])
            };
            changes.mark_in(&mut self.marks[part]);
        }
        // A machine's code changes at every step, which is news only when nothing else does.
        if !self.engine.is_machine() {
            Changes::of_step(&self.engine, before, step, after.term()).mark_in(&mut self.marks[0]);
        } else if self.marks.iter().all(MarkTree::is_empty) {
            let first: &[usize] = if after.term().is_empty_collection() {
                &[]
            } else {
                &[0]
            };
            self.marks[0].add(first, Mark::CHANGED, Priority::ALWAYS);
        }
    }

    /// Whether the step changed this part of the state, or the term mentions a cell of it.
    pub fn touches(&self, part: usize) -> bool {
        !self.marks[part].is_empty()
    }

    /// Whole, if the printer's style allows.
    pub fn part(&self, printer: &Printer, part: usize) -> Doc {
        self.engine
            .part_doc(printer, &self.configuration, part, self.marks[part].root())
    }

    pub fn parts(&self, printer: &Printer) -> Vec<Doc> {
        (0..self.marks.len())
            .map(|part| self.part(printer, part))
            .collect()
    }

    pub fn whole(&self, style: Style) -> Doc {
        let printer = self.printer(style);
        self.engine.join_parts(&printer, &self.parts(&printer))
    }

    /// The term with no more than `fold` shows, or `None` if that is over the printer's budget.
    pub fn folded_term(&self, printer: &Printer, fold: Fold) -> Option<Doc> {
        printer.folded(
            self.configuration.term(),
            Some(self.engine.semantics.term_sort()),
            self.marks[0].root(),
            fold,
        )
    }

    /// As much of the term as fits in `size`, unless no folding makes it fit.
    pub fn term_within(&self, printer: &Printer, size: Size) -> Option<Doc> {
        let mut folds = Fold::loose()
            .chain(Fold::tight())
            .filter_map(|fold| self.folded_term(printer, fold));
        folds.find(|doc| doc.layout(size.columns).len() <= size.rows)
    }

    pub fn fitted_part(&self, printer: &Printer, part: usize, columns: usize) -> Doc {
        let sort = self.engine.semantics.parts[part];
        printer.fitted(
            &self.configuration.0[part],
            Some(sort),
            self.marks[part].root(),
            columns,
        )
    }

    /// `i = @1, j = @2`: the names that the program has given to the locations in `shown`. If they need more
    /// than so many columns, those of the redex are kept, and then the first.
    pub fn names_of_cells(&self, shown: &[Doc], columns: usize) -> Doc {
        let mut names = Doc::default();
        let Some(store) = self
            .configuration
            .part(self.engine.semantics.store)
            .and_then(Term::as_map)
        else {
            return names;
        };
        let pieces = shown
            .iter()
            .flat_map(Doc::pieces)
            .filter(|(_, role, _)| *role == Role::Location);
        let mut locations: Vec<u32> = pieces
            .filter_map(|(text, ..)| text.strip_prefix('@')?.parse().ok())
            .collect();
        locations.sort_unstable();
        locations.dedup();
        let mut cells: Vec<_> = locations
            .into_iter()
            .filter_map(|location| {
                Some((location, *store.names_of(Key::Location(location)).first()?))
            })
            .collect();
        let in_redex: Vec<u32> = self
            .redex
            .iter()
            .flat_map(Term::subterms)
            .take(MOST_SEARCHED)
            .filter_map(Term::as_location)
            .collect();
        cells.sort_by_key(|(location, _)| !in_redex.contains(location));
        let all = cells.len();
        let mut width = 0;
        cells.retain(|(location, name)| {
            width += format!("{name} = @{location}, ").chars().count();
            width < columns
        });
        cells.sort_by_key(|(location, _)| *location);
        for &(location, name) in &cells {
            if !names.as_str().is_empty() {
                names.push(Role::Quiet, ", ");
            }
            names = names
                .with(Role::Name, &name.text())
                .with(Role::Quiet, " = ")
                .with(Role::Location, &format!("@{location}"));
        }
        if cells.len() < all {
            names.push(Role::Folded, if cells.is_empty() { "…" } else { ", …" });
        }
        names
    }
}

/// A chain of rules in at most so many columns. A repeated rule is counted, and the rules nearest the
/// axiom are the last to be left out.
pub fn chain(rules: &[Rc<str>], columns: usize) -> Doc {
    let runs: Vec<&[Rc<str>]> = rules.chunk_by(|a, b| a == b).collect();
    let mut chain = Doc::default();
    let mut unwritten = rules.len();
    for run in runs.into_iter().rev() {
        let mut longer = Doc::new(Role::Rule, &run[0]);
        if run.len() > 1 {
            longer.push(Role::Rule, &format!(" ×{}", run.len()));
        }
        let more = format!("{}, ", Note::RulesLeftOutOfChain { count: unwritten });
        if unwritten < rules.len() {
            longer = longer.with(Role::Quiet, ", ").then(&chain);
            let room = if unwritten == run.len() {
                columns
            } else {
                columns.saturating_sub(more.len())
            };
            if longer.width() > room {
                return Doc::new(Role::Quiet, &more).then(&chain);
            }
        }
        chain = longer;
        unwritten -= run.len();
    }
    chain
}
