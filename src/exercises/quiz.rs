//! A quiz: the student gives each next step, as its rules or as its result.

use std::rc::Rc;

use super::judge::{Mistake, judge};
use super::written::{LocationNames, Written, rule_names};
use crate::base::{Diagnostic, Grading, Limit, Source, UsageError};
use crate::engine::{Derivation, Engine};
use crate::explain::syntax;
use crate::explain::trace::Moment;
use crate::explain::view::StepView;
use crate::grammar::{Glossary, Style};
use crate::language::Configuration;
use crate::term::Term;

pub struct Quiz {
    engine: Rc<Engine>,
    pub moment: Moment,
    /// The step that is due; `None` when the quiz is over.
    due: Option<Rc<Derivation>>,
    hints_given: usize,
    /// Whether this step has had a wrong answer.
    is_second_try: bool,
    right: u64,
    hinted: u64,
    /// The names that the student's right answers have given to locations.
    locations: LocationNames,
    /// `None` if functions and cells are not shown by their names.
    glossary: Option<Glossary>,
    /// Kept for the sake of the spans in the term.
    _source: Option<Rc<Source>>,
}

/// What an answer says: the next configuration, the rules of the step, or both.
struct Reading {
    result: Option<Configuration>,
    rules: Option<Vec<String>>,
}

pub enum Answer {
    Right,
    /// The same question stands.
    TryAgain(Grading),
    Wrong(Grading),
}

impl Quiz {
    pub fn new(
        engine: &Rc<Engine>,
        start: Configuration,
        source: Option<Rc<Source>>,
        glossary: Option<Glossary>,
    ) -> Result<Quiz, Limit> {
        let due = engine.next_step(&start)?.derivation().cloned();
        let moment = Moment {
            number: 0,
            configuration: start,
            arrival: None,
        };
        Ok(Quiz {
            engine: engine.clone(),
            moment,
            due,
            hints_given: 0,
            is_second_try: false,
            right: 0,
            hinted: 0,
            locations: LocationNames::default(),
            glossary,
            _source: source,
        })
    }

    /// The step that the quiz has reached.
    pub fn view(&self) -> StepView {
        StepView::marked(&self.engine, &self.moment, None, None)
            .with_glossary(self.names_shown().as_ref())
    }

    /// A location that the student has named is shown by that name, even where nothing else has one.
    fn names_shown(&self) -> Option<Glossary> {
        if self.locations.0.is_empty() {
            return self.glossary.clone();
        }
        let glossary = self
            .glossary
            .clone()
            .unwrap_or_else(Glossary::of_chosen_cells);
        Some(glossary.with_chosen_cells(self.locations.0.clone()))
    }

    /// The names that an answer may use: those that have been shown, and those that the right answer has.
    fn names_for_answer(&self) -> Option<Glossary> {
        let result = self.due.as_ref()?.result();
        let glossary = self
            .glossary
            .as_ref()?
            .at(result.part(self.engine.semantics.store));
        // Printing is what hands the names out.
        self.engine
            .configuration_text(&result, Style::WHOLE.with_glossary(Some(&glossary)));
        Some(glossary)
    }

    pub fn is_over(&self) -> bool {
        self.due.is_none()
    }

    pub fn score(&self) -> Grading {
        Grading::Score {
            right: self.right,
            steps: self.moment.number,
            hinted: self.hinted,
        }
    }

    /// Each gives away more than the one before.
    pub fn hint(&mut self) -> Option<Grading> {
        let engine = &self.engine;
        let due = self.due.as_ref()?;
        let rules = due.step(engine).rules;
        let term = self.moment.configuration.term();
        let redex = term.at(&due.step(engine).redex(term)).unwrap_or(term);
        let store = self.moment.configuration.part(engine.semantics.store);
        let glossary = self.names_shown().map(|glossary| glossary.at(store));
        self.hints_given += 1;
        let mut rules = engine.rule_names(&rules);
        Some(match self.hints_given {
            1 => Grading::HintRedex {
                term: engine.brief_with(redex, glossary.as_ref()),
            },
            2 if rules.len() > 1 => Grading::HintChain {
                count: rules.len(),
                rule: rules.remove(0),
            },
            _ => Grading::HintAxiom { rule: rules.pop()? },
        })
    }

    /// Goes on by the step that was due.
    pub fn skip(&mut self) -> Result<(), Limit> {
        self.due
            .clone()
            .map_or(Ok(()), |due| self.go_on(&due, due.result()))
    }

    fn go_on(&mut self, derivation: &Derivation, result: Configuration) -> Result<(), Limit> {
        self.due = self.engine.next_step(&result)?.derivation().cloned();
        let before = std::mem::replace(&mut self.moment.configuration, result);
        self.moment.arrival = Some((before, derivation.step(&self.engine)));
        self.moment.number += 1;
        self.hints_given = 0;
        self.is_second_try = false;
        Ok(())
    }

    /// The ways to read an answer. `POP` is a rule and also code, and so has two.
    fn readings(
        &self,
        text: &str,
        locations: &mut LocationNames,
    ) -> Result<Vec<Reading>, Diagnostic> {
        let engine = &self.engine;
        let names = rule_names(text);
        let known = |name: &String| engine.rule_named(name).is_some();
        let mut readings = Vec::new();
        if !names.is_empty() && names.iter().all(known) {
            readings.push(Reading {
                result: None,
                rules: Some(names.clone()),
            });
        }

        let glossary = self.names_for_answer().unwrap_or_default();
        let source = Source::new(&Grading::TheAnswer.to_string(), text);
        let source =
            syntax::with_cell_numbers(engine, &source, &|name| glossary.cell_called(name))?;
        let written = Written::new(engine, source, vec![]);
        match written.next_step(&self.moment.configuration, locations) {
            Ok((result, label)) if !self.is_misspelt_rule(result.term()) => {
                let rules = label.map(|label| label.names);
                for name in rules.iter().flatten() {
                    engine.expect_rule(name)?;
                }
                let expand = |part| glossary.expand(engine.signature(), part);
                let parts: Vec<Term> = result.0.iter().map(expand).collect();
                readings.push(Reading {
                    result: Some(Configuration(parts)),
                    rules,
                });
            }
            Err(fault)
                if !names.iter().any(known)
                    && !names
                        .iter()
                        .all(|name| name.starts_with(char::is_uppercase)) =>
            {
                return Err(syntax::diagnose(engine, &written.source, &fault));
            }
            _ => {
                for name in &names {
                    engine.expect_rule(name)?;
                }
            }
        }
        Ok(readings)
    }

    /// A name in capitals is meant for a rule, unless the program has it.
    fn is_misspelt_rule(&self, term: &Term) -> bool {
        let is_capital = |part: &&Term| {
            part.as_name()
                .is_some_and(|name| name.text().starts_with(char::is_uppercase))
        };
        let program = self.moment.configuration.term();
        term.distinct_subterms()
            .filter(is_capital)
            .any(|name| program.distinct_subterms().all(|part| part != name))
    }

    /// An answer that cannot be read is an error, and costs nothing.
    pub fn answer(&mut self, text: &str) -> Result<Answer, Diagnostic> {
        let engine = self.engine.clone();
        let mut rulings = Vec::new();
        let mut locations = self.locations.clone();
        for Reading { result, rules } in self.readings(text, &mut locations)? {
            rulings.push((
                judge(
                    &engine,
                    &self.moment.configuration,
                    result.as_ref(),
                    rules.as_deref(),
                )?,
                result,
            ));
        }
        let Some((ruling, result)) = rulings
            .into_iter()
            .min_by_key(|(ruling, _)| ruling.mistake.is_some())
        else {
            return Err(UsageError::EmptyAnswer.into());
        };
        let Some(derivation) = ruling.derivation else {
            return Ok(Answer::Wrong(Grading::StepAfterEnd));
        };
        let answer = match ruling.mistake {
            None => Answer::Right,
            Some(Mistake::WrongRule) if result.is_none() => Answer::Wrong(Grading::WrongRules),
            Some(mistake) => Answer::Wrong(mistake.message(&engine)),
        };
        if let (Answer::Wrong(mistake), false) = (&answer, self.is_second_try) {
            self.is_second_try = true;
            return Ok(Answer::TryAgain(mistake.clone()));
        }
        let right = matches!(answer, Answer::Right);
        let hinted = self.hints_given > 0 || self.is_second_try;
        if right {
            self.locations = locations;
        }
        match result {
            // The student's own numbering of new locations is kept. Only the real result knows its names.
            Some(written) if right && written != derivation.result() => {
                self.go_on(&derivation, written)?
            }
            _ => self.go_on(&derivation, derivation.result())?,
        }
        self.right += u64::from(right);
        self.hinted += u64::from(right && hinted);
        Ok(answer)
    }
}
