//! Tests the theorems of a language on small terms in turn, and then on larger ones at random.

mod choices;
mod claims;
mod conditions;
pub mod enumerate;
mod loops;
pub mod random;
mod schemes;
mod search;
pub mod shrink;
mod typed;
mod unsound;

use search::{Cases, Progress, Verdict};

use crate::base::messages::fixed;
use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{Diagnostic, Explanation, Limit, Message, Note, Refusal, UsageError};
use crate::engine::Engine;
use crate::grammar::{Doc, Role, Style};
use crate::language::clause::Reach;
use crate::language::{Configuration, JudgmentRole, Language, RuleId};

/// When preservation fails, safety gets so many times its random cases again, among the programs that break it.
const UNSOUND_ROUNDS: usize = 20;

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
        let is_waived =
            |theorem| theorem == Theorem::BigStepAgreement && language.has_outdated_big_steps();
        let expected = |theorem: &Theorem| {
            declared.contains(theorem)
                || !(only_if_declared.contains(theorem) || is_waived(*theorem))
        };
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
    pub fn missing(self, language: &Language) -> Option<Note> {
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

    /// What the language excuses from the theorem, if anything.
    fn exemptions(self, language: &Language) -> Option<Explanation> {
        let semantics = &language.semantics;
        match self {
            Theorem::Progress | Theorem::Safety => {
                let waiting = semantics
                    .input
                    .map(|_| Explanation::WaitingForInput.to_string());
                let mut excuses: Vec<String> = waiting
                    .into_iter()
                    .chain(
                        semantics
                            .excused
                            .iter()
                            .map(|(_, reason)| reason.get().to_string()),
                    )
                    .collect();
                excuses.dedup();
                (!excuses.is_empty()).then_some(Explanation::Excused { excuses })
            }
            Theorem::BigStepAgreement => {
                let forms: Vec<String> = language
                    .forms_without_big_step()
                    .into_iter()
                    .map(|kind| language.grammar.form(kind).span.text())
                    .collect();
                (!forms.is_empty()).then_some(Explanation::TestedWithout {
                    count: forms.len(),
                    forms,
                })
            }
            _ => None,
        }
    }

    pub fn involves(self, role: JudgmentRole) -> bool {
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

impl Counterexample {
    pub fn headline(&self, language: &Language) -> Explanation {
        let program = language.program_text(&language.printer(Style::WHOLE), &self.configuration);
        Explanation::FailsOn { program }
    }
}

/// Tests the `aimed` cases first, and then searches as `check` does.
pub fn counterexample(
    engine: &Engine,
    theorem: Theorem,
    aimed: &[Configuration],
    progress: Progress,
) -> Result<Option<Counterexample>, Limit> {
    if let Some(found) = search::among(engine, theorem, aimed)? {
        return Ok(Some(found));
    }
    let report = Checker::new(engine, &[theorem], Options::default()).report(theorem, progress)?;
    Ok(report.counterexample)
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
                Doc::verdict(Role::Bad, &found.headline(language).to_string())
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

/// Tests some theorems of one language, each when its report is asked for.
pub struct Checker<'a> {
    engine: &'a Engine,
    options: Options,
    /// Those that will be asked for, and so are worth testing along with another that has their cases.
    theorems: Vec<Theorem>,
    verdicts: Vec<(Theorem, Verdict)>,
}

impl<'a> Checker<'a> {
    pub fn new(engine: &'a Engine, theorems: &[Theorem], options: Options) -> Self {
        let is_needed = |theorem: &Theorem| {
            theorems.contains(theorem)
                || (*theorem == Theorem::Preservation && theorems.contains(&Theorem::Safety))
        };
        let theorems = Theorem::all()
            .filter(is_needed)
            .filter(|theorem| theorem.missing(engine).is_none())
            .collect();
        Checker {
            engine,
            options,
            theorems,
            verdicts: vec![],
        }
    }

    fn verdict(&mut self, theorem: Theorem, progress: Progress) -> Verdict {
        if let Some((_, verdict)) = self.verdicts.iter().find(|(tested, _)| *tested == theorem) {
            return verdict.clone();
        }
        let cases = |theorem| Cases::of(self.engine, theorem, self.options);
        let others = self
            .theorems
            .iter()
            .copied()
            .filter(|&other| other != theorem && cases(other) == cases(theorem));
        let together: Vec<Theorem> = std::iter::once(theorem).chain(others).collect();
        let verdicts = search::search(self.engine, &together, cases(theorem), progress);
        self.verdicts.extend(together.into_iter().zip(verdicts));
        self.verdict(theorem, progress)
    }

    pub fn report(&mut self, theorem: Theorem, progress: Progress) -> Result<Report, Limit> {
        let engine = self.engine;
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
        let (tally, counterexample) = self.verdict(theorem, progress)?;
        report = Report {
            cases: tally.cases,
            met: tally.met,
            counterexample,
            ..report
        };
        if theorem == Theorem::Safety
            && report.counterexample.is_none()
            && let Ok((_, Some(unsound))) = self.verdict(Theorem::Preservation, progress)
        {
            let tries =
                UNSOUND_ROUNDS.saturating_mul(Cases::of(engine, theorem, self.options).random);
            match unsound::stuck_variation(
                engine,
                &unsound.configuration,
                tries,
                self.options.seed,
            )? {
                Some((found, tried)) => {
                    (report.counterexample, report.cases) = (Some(found), report.cases + tried)
                }
                None => report.notes.push(Explanation::PreservationFails.into()),
            }
        }
        if report.counterexample.is_none() {
            let has_clause = |rule| {
                engine
                    .clauses
                    .iter()
                    .any(|clause| clause.rule == rule && clause.reach != Reach::Frame)
            };
            let is_unused = |&rule: &RuleId| {
                theorem.involves(engine.role_of(rule))
                    && !tally.used[usize::from(rule.0)]
                    && has_clause(rule)
            };
            report.unused_rules =
                engine.rule_names(&engine.rule_ids().filter(is_unused).collect::<Vec<_>>());
            report
                .notes
                .extend(theorem.exemptions(engine).map(Message::from));
        }
        Ok(report)
    }
}
