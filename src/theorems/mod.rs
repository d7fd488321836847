//! Tests the theorems of a language on small terms in turn, and then on larger ones at random.

mod claims;
mod enumerate;
pub mod random;
pub mod shrink;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use claims::{Finding, Tester};
use random::Generator;

use crate::base::words::{self, count, did_you_mean, listed};
use crate::base::{Diagnostic, Limit, Refusal, limits};
use crate::engine::Engine;
use crate::grammar::{Doc, Role, Style};
use crate::language::clause::Judgment;
use crate::language::{Configuration, Language, RuleId};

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

/// Each with its name, and what its hypothesis says of a case.
const THEOREMS: [(Theorem, &str, &str); 12] = [
    (Theorem::Determinism, "determinism", "took a step"),
    (Theorem::Progress, "progress", "had a type"),
    (Theorem::Preservation, "preservation", "had a type and took a step"),
    (Theorem::Safety, "safety", "had a type"),
    (Theorem::ValuesAreNormal, "values-are-normal", "reached a value"),
    (Theorem::UniqueTypes, "unique-types", "had a type"),
    (Theorem::Termination, "termination", "ran"),
    (Theorem::BigStepAgreement, "big-step-agreement", "had a result"),
    (Theorem::CompilerCorrectness, "compiler-correctness", "reached a value"),
    (Theorem::NormalFormsAreValues, "normal-forms-are-values", "reached a normal form"),
    (Theorem::UniqueRepresentation, "unique-representation", "were values"),
    (Theorem::TypingIsComplete, "typing-is-complete", "ran safely"),
];

impl Theorem {
    pub fn names() -> impl Iterator<Item = &'static str> {
        THEOREMS.iter().map(|(_, name, _)| *name)
    }

    pub fn all() -> impl Iterator<Item = Theorem> {
        THEOREMS.iter().map(|(theorem, ..)| *theorem)
    }

    /// What it says, in a few words.
    pub fn claim(self) -> &'static str {
        match self {
            Theorem::Determinism => "a term has at most one step",
            Theorem::Progress => "a typed term is a value, or steps",
            Theorem::Preservation => "a step keeps the type",
            Theorem::Safety => "a typed term never gets stuck",
            Theorem::ValuesAreNormal => "a value takes no step",
            Theorem::UniqueTypes => "a term has at most one type",
            Theorem::Termination => "every run ends",
            Theorem::BigStepAgreement => "big and small steps agree",
            Theorem::CompilerCorrectness => "the code gives the same value",
            Theorem::NormalFormsAreValues => "a term with no step is a value",
            Theorem::UniqueRepresentation => "no two values compile alike",
            Theorem::TypingIsComplete => "a term that runs has a type",
        }
    }

    pub fn name(self) -> &'static str {
        THEOREMS[self as usize].1
    }

    fn named(name: &str) -> Result<Theorem, Diagnostic> {
        let found = THEOREMS.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(theorem, ..)| *theorem).ok_or_else(|| {
            Diagnostic::usage(format!("there is no theorem `{}`", words::clipped(name)))
                .help(format!("the theorems are {}", listed(Theorem::names(), "and")))
                .maybe_help(did_you_mean(name, Theorem::names()))
        })
    }

    /// Those that are named; with no name, those that are expected to hold of the language.
    pub fn select(language: &Language, names: &[impl AsRef<str>]) -> Result<Vec<Theorem>, Diagnostic> {
        if !names.is_empty() {
            return names.iter().map(|name| Theorem::named(name.as_ref())).collect();
        }
        let declared = language.semantics.theorems.iter().map(|word| {
            Theorem::named(&word.text)
                .map_err(|error| error.label(word.span, "named here").with_kind(Refusal::Rules))
        });
        let declared = declared.collect::<Result<Vec<_>, _>>()?;
        let only_if_declared = [
            Theorem::Termination,
            Theorem::NormalFormsAreValues,
            Theorem::UniqueRepresentation,
            Theorem::TypingIsComplete,
        ];
        let expected = |theorem: &Theorem| declared.contains(theorem) || !only_if_declared.contains(theorem);
        Ok(THEOREMS
            .iter()
            .map(|(theorem, ..)| *theorem)
            .filter(expected)
            .filter(|own| own.missing(language).is_none())
            .collect())
    }

    fn needs_types(self) -> bool {
        matches!(self, Theorem::Progress | Theorem::Preservation | Theorem::Safety | Theorem::UniqueTypes)
    }

    /// The part of a language that the theorem speaks of, if this one lacks it.
    fn missing(self, language: &Language) -> Option<&'static str> {
        let semantics = &language.semantics;
        match self {
            _ if self.needs_types() || self == Theorem::TypingIsComplete => {
                semantics.typing.is_none().then_some("typing rules")
            }
            Theorem::BigStepAgreement => semantics.big_step.is_none().then_some("big-step rules"),
            Theorem::CompilerCorrectness if semantics.compiler.is_none() => Some("compiler"),
            Theorem::CompilerCorrectness | Theorem::UniqueRepresentation => {
                semantics.representation.is_none().then_some("representation")
            }
            _ => None,
        }
    }

    fn involves(self, judgment: Judgment) -> bool {
        match judgment {
            Judgment::Step => !matches!(self, Theorem::UniqueRepresentation),
            Judgment::Typing => self.needs_types(),
            Judgment::BigStep => self == Theorem::BigStepAgreement,
            Judgment::Function(_) => false,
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
    pub notes: Vec<String>,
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
        let hypothesis = THEOREMS[self.theorem as usize].2;
        let (head, mut details) = match &self.counterexample {
            Some(found) => {
                let shown = language.program_text(&language.printer(Style::WHOLE), &found.configuration);
                (
                    name.with(Role::Bad, "fails").with(Role::Plain, &format!(" on `{shown}`")),
                    found.story.clone(),
                )
            }
            None if self.met == 0 => {
                let why =
                    (self.cases > 0).then(|| format!("of {}, none {hypothesis}", count(self.cases, "case")));
                (name.with(Role::Bad, "untested"), why.into_iter().collect())
            }
            None => {
                let met = format!("; {} {hypothesis}", words::grouped(self.met));
                (
                    name.with(Role::Good, &format!("no counterexample in {}", count(self.cases, "case")))
                        .with(Role::Plain, &met),
                    vec![],
                )
            }
        };
        details.extend(self.notes.iter().cloned());
        if !self.unused_rules.is_empty() {
            details.push(format!("never used: {}", self.unused_rules.join(", ")));
        }
        std::iter::once(head).chain(details.iter().map(|line| Doc::plain(&format!("  {line}")))).collect()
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
    let mut report =
        Report { theorem, cases: 0, met: 0, counterexample: None, unused_rules: vec![], notes: vec![] };
    if let Some(part) = theorem.missing(engine) {
        report.notes.push(format!("{} has no {part}", engine.name));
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
    let (mut corpus, mut orders) = (BTreeMap::<RuleId, Vec<Configuration>>::new(), FxHashSet::default());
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
                generator.case(theorem.needs_types(), parents.map_or(&[], Vec::as_slice))
            }
        };
        let (finding, rules) = tester.along_run(&case)?;
        for run in rules.windows(3).filter(|_| engine.semantics.typing.is_none()) {
            if orders.insert(run.to_vec()) {
                corpus.entry(run[2]).or_default().push(case.clone());
            }
        }
        report.cases += 1;
        report.met += usize::from(!matches!(finding, Finding::Vacuous));
        match finding {
            Finding::Fails(found) => {
                report.counterexample = Some(tester.shrink(found, false)?);
                return Ok(report);
            }
            Finding::Suspect(found) => suspects.push(found),
            Finding::Vacuous | Finding::Holds => {}
        }
        if suspects.len() >= if index < small.len() { MOST_SUSPECTS } else { 1 } {
            break;
        }
    }
    if let Some(found) = suspects.into_iter().min_by_key(|found| shrink::size(&found.configuration)) {
        report.counterexample = Some(tester.shrink(found, true)?);
        return Ok(report);
    }
    let unused = engine
        .rule_ids()
        .filter(|&rule| theorem.involves(engine.rule(rule).judgment) && !tester.has_used(rule));
    report.unused_rules = unused.map(|rule| engine.rule(rule).name.to_string()).collect();
    if matches!(theorem, Theorem::Progress | Theorem::Safety) {
        let waiting = engine.semantics.input.map(|_| "waiting for input");
        let mut excuses: Vec<&str> =
            waiting.into_iter().chain(engine.semantics.excused.iter().map(|(_, reason)| &**reason)).collect();
        excuses.dedup();
        report.notes.extend((!excuses.is_empty()).then(|| format!("excused: {}", listed(excuses, "and"))));
    }
    Ok(report)
}
