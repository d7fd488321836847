//! What is found in one answer: its faults, and how much of it is right.

use std::rc::Rc;

use crate::base::Diagnostic;
use crate::engine::Derivation;

/// What a step or a node earns when its result is right and its rule is misnamed, or is not named and should be.
pub const WITHOUT_RULE: f64 = 0.75;
/// What a step earns when `-->*` passes over it, unless every step is asked for.
pub const SKIPPED: f64 = 0.5;

/// The most that an answer with a fault scores, so that no rounding shows it as 1.
pub const MOST_WITH_FAULT: f64 = 0.99;

/// What an answer must show, besides being right.
#[derive(Clone, Copy, Default)]
pub struct Demands {
    pub rules: bool,
    pub every_step: bool,
}

impl Demands {
    pub const STRICT: Demands = Demands {
        rules: true,
        every_step: true,
    };

    pub fn and(self, other: Demands) -> Demands {
        Demands {
            rules: self.rules || other.rules,
            every_step: self.every_step || other.every_step,
        }
    }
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
    OtherStart,
    Unanswered,
    Unreadable,
    Limit,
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
            FaultKind::OtherStart => "other-start",
            FaultKind::Unanswered => "unanswered",
            FaultKind::Unreadable => "unreadable",
            FaultKind::Limit => "limit",
        }
    }

    /// Whether it is surely the student's. Any other fault says only that smallstep could not judge.
    pub fn is_mistake(self) -> bool {
        !matches!(self, FaultKind::Unreadable | FaultKind::Limit)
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
}

impl Credit {
    pub fn add(&mut self, count: u64, each: f64) {
        self.earned += count as f64 * each;
        self.lost += count as f64 * (1.0 - each);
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
