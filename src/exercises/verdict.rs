//! What is found in one answer: its faults, and how much of it is right.

use std::rc::Rc;

use super::written::{RuleLabel, SideCondition};
use crate::base::{At, Diagnostic, Grading, Source, words};
use crate::engine::{Derivation, Engine};

/// What a step or a node earns when its result is right and its rule is misnamed, or is not named and should be.
pub const WITHOUT_RULE: f64 = 0.75;
/// What a step earns when `-->*` passes over it, unless every step is asked for.
pub const SKIPPED: f64 = 0.5;

/// The most that an answer with a fault scores, so that no rounding shows it as 1.
pub const MOST_WITH_FAULT: f64 = 0.99;

/// The most that an answer scores when it ends in a claim that is false.
const MOST_WITH_WRONG_ENDING: f64 = 0.5;

/// What an answer must show, besides being right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Demands {
    pub rules: bool,
    pub steps: StepsAsked,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StepsAsked {
    /// The whole run, in which `-->*` may pass over steps for a part of their credit.
    #[default]
    Any,
    Each,
    First(u64),
}

impl Demands {
    pub const STRICT: Demands = Demands {
        rules: true,
        steps: StepsAsked::Each,
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FaultKind {
    SeveralSteps,
    NoStep,
    WrongOrder,
    NotUpdated,
    WrongState,
    WrongRule,
    IncompleteChain,
    NoRules,
    StoppedEarly,
    PastTheEnd,
    WrongTerm,
    NotReached,
    Skipped,
    MissingPremise,
    SparePremise,
    WrongContext,
    FalseCondition,
    WrongResult,
    OtherMeaning,
    BrokenTheorem,
    OtherStart,
    Unanswered,
    Unreadable,
    Limit,
    ForTeacher,
}

impl FaultKind {
    /// What JSON calls it.
    pub fn code(self) -> &'static str {
        match self {
            FaultKind::SeveralSteps => "several-steps",
            FaultKind::NoStep => "no-step",
            FaultKind::WrongOrder => "wrong-order",
            FaultKind::NotUpdated => "not-updated",
            FaultKind::WrongState => "wrong-state",
            FaultKind::WrongRule => "wrong-rule",
            FaultKind::IncompleteChain => "incomplete-chain",
            FaultKind::NoRules => "no-rules",
            FaultKind::StoppedEarly => "stopped-early",
            FaultKind::PastTheEnd => "past-the-end",
            FaultKind::WrongTerm => "wrong-term",
            FaultKind::NotReached => "not-reached",
            FaultKind::Skipped => "skipped",
            FaultKind::MissingPremise => "missing-premise",
            FaultKind::SparePremise => "spare-premise",
            FaultKind::WrongContext => "wrong-context",
            FaultKind::FalseCondition => "false-condition",
            FaultKind::WrongResult => "wrong-result",
            FaultKind::OtherMeaning => "other-meaning",
            FaultKind::BrokenTheorem => "broken-theorem",
            FaultKind::OtherStart => "other-start",
            FaultKind::Unanswered => "unanswered",
            FaultKind::Unreadable => "unreadable",
            FaultKind::Limit => "limit",
            FaultKind::ForTeacher => "for-teacher",
        }
    }

    /// Whether it is surely the student's. Any other fault says only that smallstep could not judge.
    pub fn is_mistake(self) -> bool {
        !matches!(
            self,
            FaultKind::Unreadable | FaultKind::Limit | FaultKind::ForTeacher
        )
    }

    /// What the step or the node that has it still earns.
    pub fn credit(self) -> f64 {
        match self {
            FaultKind::WrongRule | FaultKind::IncompleteChain | FaultKind::NoRules => WITHOUT_RULE,
            _ => 0.0,
        }
    }
}

#[derive(Clone)]
pub struct Fault {
    pub kind: FaultKind,
    pub diagnostic: Diagnostic,
    /// That of the step that was due.
    pub derivation: Option<Rc<Derivation>>,
}

impl Fault {
    pub fn new(kind: FaultKind, diagnostic: impl Into<Diagnostic>) -> Fault {
        Fault {
            kind,
            diagnostic: diagnostic.into(),
            derivation: None,
        }
    }

    pub fn false_condition(source: &Source, condition: &SideCondition) -> Fault {
        let span = source.span(condition.range.clone());
        let message = Grading::ConditionIsFalse {
            condition: words::clipped(source.slice(span)),
        };
        Fault::new(
            FaultKind::FalseCondition,
            Diagnostic::new(message).label(span, Grading::Written),
        )
    }

    pub fn line(&self) -> Option<usize> {
        self.diagnostic.position().map(|(line, _)| line)
    }
}

#[derive(Clone, Default)]
pub struct Verdict {
    /// In the order in which they were written.
    pub faults: Vec<Fault>,
    /// What was not used or not surely understood, and might have raised the score.
    pub doubts: Vec<Diagnostic>,
    /// The steps or nodes before the first fault.
    pub steps_right: u64,
    /// From 0 to 1.
    pub score: f64,
}

impl Verdict {
    pub fn failing(fault: Fault) -> Verdict {
        Verdict {
            faults: vec![fault],
            ..Verdict::default()
        }
    }

    /// With this score, but never with 1 if there is a fault.
    pub fn scored(self, score: f64) -> Verdict {
        let most = if self.is_correct() {
            1.0
        } else {
            MOST_WITH_FAULT
        };
        Verdict {
            score: score.min(most),
            ..self
        }
    }

    pub fn with_wrong_ending(self) -> Verdict {
        let score = self.score.min(MOST_WITH_WRONG_ENDING);
        self.scored(score)
    }

    /// Adds a fault that is no step and no node, and so has no share of its own to lose.
    pub fn add_fault(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.score = self.score.min(MOST_WITH_FAULT);
    }

    /// A name that no rule has may be the course's own name for the right rule, or a word of a remark.
    pub fn doubt_unknown_rule(
        &mut self,
        engine: &Engine,
        source: &Source,
        label: Option<&RuleLabel>,
    ) {
        let Some(label) = label else { return };
        if let Some(name) = label
            .names
            .iter()
            .find(|name| engine.rule_named(name).is_none())
        {
            let doubt = Grading::TakenForRule {
                word: words::clipped(name),
            };
            self.doubts.push(doubt.at(source.span(label.range.clone())));
        }
    }

    pub fn is_correct(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn reasons_for_review(&self) -> impl Iterator<Item = &Diagnostic> {
        // An answer that starts elsewhere earns nothing, though it may only have been miscopied.
        let is_reason =
            |fault: &&Fault| !fault.kind.is_mistake() || fault.kind == FaultKind::OtherStart;
        let faults = self.faults.iter().filter(is_reason);
        faults.map(|fault| &fault.diagnostic).chain(&self.doubts)
    }

    /// Whether the score may be too low, or only a teacher can give one.
    pub fn needs_review(&self) -> bool {
        self.reasons_for_review().next().is_some()
    }
}

/// What the steps or nodes of an answer have earned, and what they have lost.
#[derive(Default)]
pub struct Credit {
    earned: f64,
    lost: f64,
    count: u64,
}

impl Credit {
    pub fn add(&mut self, count: u64, each: f64) {
        self.earned += count as f64 * each;
        self.lost += count as f64 * (1.0 - each);
        self.count += count;
    }

    /// Takes away from a step what it has earned, or will earn.
    pub fn lose(&mut self, share: f64) {
        self.earned -= share;
        self.lost += share;
    }

    /// The steps or nodes so far, right or wrong.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Out of the `due` steps or nodes of a right answer. A longer way round cannot make up for a slip.
    pub fn score(&self, due: u64) -> f64 {
        if self.lost == 0.0 {
            return 1.0;
        }
        let due = due.max(1) as f64;
        (self.earned.min(due - self.lost) / due).clamp(0.0, 1.0)
    }
}
