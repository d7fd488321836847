//! Tests the theorems of a language on small terms in turn, and then on larger ones at random.

mod claims;
mod enumerate;
pub mod random;
pub mod shrink;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use claims::{Finding, Tester};
use random::{Generator, Terms};

use crate::base::messages::fixed;
use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{Diagnostic, Explanation, Limit, Message, Note, Refusal, UsageError, limits};
use crate::engine::Engine;
use crate::grammar::{Doc, Role, Style};
use crate::language::{Configuration, JudgmentRole, Language, RuleId};

const RANDOM_CASES: usize = 10_000;
/// A machine has no loop instruction, so a run that never ends takes longer to find.
const RANDOM_MACHINE_RUNS: usize = 200_000;
/// A run that meets a limit is no sure counterexample, so the small terms are searched past this many.
const MOST_SUSPECTS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theorem {
    Determinism,
    Progress,
    Preservation,
    Safety,
    ValuesAreNormal,
    UniqueTypes,
    Termination,
    BigStepAgreement,
    CompilerCorrectness,
    NormalFormsAreValues,
    UniqueRepresentation,
    TypingIsComplete,
}

const THEOREMS: [(Theorem, &str); 12] = [
    (Theorem::Determinism, "determinism"),
    (Theorem::Progress, "progress"),
    (Theorem::Preservation, "preservation"),
    (Theorem::Safety, "safety"),
    (Theorem::ValuesAreNormal, "values-are-normal"),
    (Theorem::UniqueTypes, "unique-types"),
    (Theorem::Termination, "termination"),
    (Theorem::BigStepAgreement, "big-step-agreement"),
    (Theorem::CompilerCorrectness, "compiler-correctness"),
    (Theorem::NormalFormsAreValues, "normal-forms-are-values"),
    (Theorem::UniqueRepresentation, "unique-representation"),
    (Theorem::TypingIsComplete, "typing-is-complete"),
];

impl Theorem {
    pub fn names() -> impl Iterator<Item = &'static str> {
        Theorem::all().map(Theorem::name)
    }

    pub fn all() -> impl Iterator<Item = Theorem> {
        THEOREMS.iter().map(|(theorem, _)| *theorem)
    }

    /// What it says, in a few words.
    pub fn claim(self) -> String {
        fixed(&format!("theorem-{}", self.name()), "claim")
    }

    /// What its hypothesis says of a case.
    fn hypothesis(self) -> String {
        fixed(&format!("theorem-{}", self.name()), "hypothesis")
    }

    pub fn name(self) -> &'static str {
        THEOREMS[self as usize].1
    }

    fn named(name: &str) -> Result<Theorem, Diagnostic> {
        Theorem::all()
            .find(|theorem| theorem.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| {
                Diagnostic::new(UsageError::NoSuchTheorem {
                    name: clipped(name),
                    theorems: strings(Theorem::names()),
                })
                .maybe_help(did_you_mean(name, Theorem::names()))
            })
    }

    /// Those that are named; with no name, those that are expected to hold of the language.
    pub fn select(
        language: &Language,
        names: &[impl AsRef<str>],
    ) -> Result<Vec<Theorem>, Diagnostic> {
        if !names.is_empty() {
            return names
                .iter()
                .map(|name| Theorem::named(name.as_ref()))
                .collect();
        }
        let declared = language.semantics.theorems.iter().map(|word| {
            Theorem::named(&word.text)
                .map_err(|error| error.at(word.span).refused_as(Refusal::Rules))
        });
        let declared = declared.collect::<Result<Vec<_>, _>>()?;
        let only_if_declared = [
            Theorem::Termination,
            Theorem::NormalFormsAreValues,
            Theorem::UniqueRepresentation,
            Theorem::TypingIsComplete,
        ];
        let expected =
            |theorem: &Theorem| declared.contains(theorem) || !only_if_declared.contains(theorem);
        let selected: Vec<Theorem> = Theorem::all()
            .filter(expected)
            .filter(|theorem| theorem.missing(language).is_none())
            .collect();
        // With nothing to test, the report on one theorem at least says why.
        Ok(if selected.is_empty() {
            vec![Theorem::Determinism]
        } else {
            selected
        })
    }

    fn needs_types(self) -> bool {
        matches!(
            self,
            Theorem::Progress | Theorem::Preservation | Theorem::Safety | Theorem::UniqueTypes
        )
    }

    /// The part of a language that the theorem speaks of, if this one lacks it.
    fn missing(self, language: &Language) -> Option<Note> {
        let semantics = &language.semantics;
        let is_about_steps = !matches!(self, Theorem::UniqueTypes | Theorem::UniqueRepresentation);
        match self {
            _ if language.has_only_big_steps() && is_about_steps => Some(Note::StepRules),
            _ if self.needs_types() || self == Theorem::TypingIsComplete => {
                semantics.typing.is_none().then_some(Note::TypingRules)
            }
            Theorem::BigStepAgreement => {
                semantics.big_steps.is_empty().then_some(Note::BigStepRules)
            }
            Theorem::CompilerCorrectness if semantics.compiler.is_none() => Some(Note::Compiler),
            Theorem::CompilerCorrectness | Theorem::UniqueRepresentation => semantics
                .representation
                .is_none()
                .then_some(Note::Representation),
            _ => None,
        }
    }

    fn involves(self, role: JudgmentRole) -> bool {
        match role {
            JudgmentRole::Step => self != Theorem::UniqueRepresentation,
            JudgmentRole::Typing => self.needs_types(),
            JudgmentRole::BigStep => self == Theorem::BigStepAgreement,
            JudgmentRole::Function | JudgmentRole::Relation => false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub configuration: Configuration,
    /// How it fails, a sentence to a line.
    pub story: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub theorem: Theorem,
    pub cases: usize,
    /// The cases that met the hypothesis.
    pub met: usize,
    pub counterexample: Option<Counterexample>,
    pub unused_rules: Vec<String>,
    pub notes: Vec<Message>,
}

impl Report {
    pub fn verdict(&self) -> &'static str {
        match self.counterexample {
            Some(_) => "fails",
            None if self.met == 0 => "untested",
            None => "holds",
        }
    }

    pub fn lines(&self, language: &Language) -> Vec<Doc> {
        let name = Doc::new(Role::Rule, self.theorem.name()).with(Role::Plain, ": ");
        let hypothesis = self.theorem.hypothesis();
        let Report { cases, met, .. } = *self;
        let mut details = Vec::new();
        let verdict = match &self.counterexample {
            Some(found) => {
                details.extend(strings(&found.story));
                let program =
                    language.program_text(&language.printer(Style::WHOLE), &found.configuration);
                Doc::verdict(Role::Bad, &Explanation::FailsOn { program }.to_string())
            }
            None if met == 0 => {
                if cases > 0 {
                    details.push(Explanation::HypothesisNeverMet { cases, hypothesis }.to_string());
                }
                Doc::new(Role::Bad, &Explanation::Untested.to_string())
            }
            None => Doc::new(
                Role::Good,
                &Explanation::NoCounterexample { cases }.to_string(),
            )
            .with(
                Role::Plain,
                &format!("; {}", Explanation::HypothesisMet { met, hypothesis }),
            ),
        };
        details.extend(strings(&self.notes));
        if !self.unused_rules.is_empty() {
            details.push(
                Explanation::NeverUsed {
                    rules: self.unused_rules.clone(),
                }
                .to_string(),
            );
        }
        std::iter::once(name.then(&verdict))
            .chain(details.iter().map(|line| Doc::plain(&format!("  {line}"))))
            .collect()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub seed: u64,
    /// `None` for the usual number.
    pub random_cases: Option<usize>,
}

/// `progress` hears how many cases are done, and how many there are.
pub fn check(
    engine: &Engine,
    theorem: Theorem,
    options: Options,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Report, Limit> {
    let mut report = Report {
        theorem,
        cases: 0,
        met: 0,
        counterexample: None,
        unused_rules: vec![],
        notes: vec![],
    };
    if let Some(part) = theorem.missing(engine) {
        report.notes.push(engine.lacks(part).message.clone());
        return Ok(report);
    }
    let mut generator = Generator::new(engine, options.seed);
    let mut tester = Tester::new(engine, theorem, options.seed);
    let state = enumerate::standard_state(engine);
    let small = enumerate::terms(engine, &state);
    let usual = if engine.is_machine() && theorem == Theorem::Termination {
        RANDOM_MACHINE_RUNS
    } else {
        RANDOM_CASES
    };
    let total = small.len() + options.random_cases.unwrap_or(usual);
    // With no types to guide it, the search varies the cases that used rules in a new order.
    // They are kept by rule, so that a rare rule gets as many variations as a common one.
    let (mut corpus, mut orders) = (
        BTreeMap::<RuleId, Vec<Configuration>>::new(),
        FxHashSet::default(),
    );
    let mut suspects = Vec::new();
    for index in 0..total {
        limits::check_interrupt()?;
        if index % 256 == 0 {
            progress(index, total);
        }
        let case = match small.get(index) {
            Some(term) => state.with_term(term.clone()),
            None => {
                let parents = generator.rng.choice(corpus.values());
                let terms = if theorem.needs_types() {
                    Terms::Typed
                } else {
                    Terms::Any
                };
                generator.case(terms, parents.map_or(&[], Vec::as_slice))
            }
        };
        let (finding, rules) = tester.along_run(&case)?;
        for run in rules.windows(3) {
            if engine.semantics.typing.is_none() && orders.insert(run.to_vec()) {
                corpus.entry(run[2]).or_default().push(case.clone());
            }
        }
        report.cases += 1;
        report.met += usize::from(!matches!(finding, Finding::Vacuous));
        match finding {
            Finding::Fails(found) => {
                report.counterexample = Some(tester.shrink(found)?);
                return Ok(report);
            }
            Finding::Suspect(found) => suspects.push(found),
            Finding::Vacuous | Finding::Holds => {}
        }
        if suspects.len()
            >= if index < small.len() {
                MOST_SUSPECTS
            } else {
                1
            }
        {
            break;
        }
    }
    if let Some(found) = suspects
        .into_iter()
        .min_by_key(|found| shrink::size(&found.configuration))
    {
        report.counterexample = Some(tester.shrink(found)?);
        return Ok(report);
    }
    let unused = engine
        .rule_ids()
        .filter(|&rule| theorem.involves(engine.role_of(rule)) && !tester.has_used(rule));
    report.unused_rules = unused
        .map(|rule| engine.rule(rule).name.to_string())
        .collect();
    if matches!(theorem, Theorem::Progress | Theorem::Safety) {
        let waiting = engine
            .semantics
            .input
            .map(|_| Explanation::WaitingForInput.to_string());
        let mut excuses: Vec<String> = waiting
            .into_iter()
            .chain(
                engine
                    .semantics
                    .excused
                    .iter()
                    .map(|(_, reason)| reason.to_string()),
            )
            .collect();
        excuses.dedup();
        if !excuses.is_empty() {
            report.notes.push(Explanation::Excused { excuses }.into());
        }
    }
    Ok(report)
}
