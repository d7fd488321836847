//! A rule in the form that runs: patterns that take terms apart, and expressions that build them.

use super::{Formula, JudgmentId, Places, Statement};
use crate::grammar::{Builtin, Comparison};
use crate::term::{Arithmetic, Kind, RuleId, SortId, Symbol, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClauseId(pub(super) u32);

impl ClauseId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of a metavariable's value.
pub type Slot = usize;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// The first sight of a metavariable.
    Bind(Slot, SortId),
    /// A term of this sort, where a list or a map with other elements could stand too.
    Wholly(SortId),
    /// A later sight of a metavariable.
    Same(Slot, SortId),
    /// Also keeps the whole, because the rule's result has it unchanged.
    Keep(Slot, Box<Pattern>),
    Constant(Term),
    Node(Kind, Vec<Pattern>),
    List(Vec<Pattern>),
    Cons(Box<[Pattern; 2]>),
    Equal(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Var(Slot),
    Constant(Term),
    Node(Kind, Vec<Expr>),
    List(Vec<Expr>),
    Cons(Box<[Expr; 2]>),
    Snoc(Box<[Expr; 2]>),
    Join(Box<[Expr; 2]>),
    /// The value, the name, the body.
    Substitute(Box<[Expr; 3]>),
    /// Undefined when what is found is not of the sort.
    Lookup(Box<[Expr; 2]>, Option<SortId>),
    Update(Box<[Expr; 3]>),
    Arithmetic(Arithmetic, Box<[Expr; 2]>),
    /// The language's own boolean for the outcome of a test: false, then true.
    Truth(Box<Test>, Box<[Term; 2]>),
    Builtin(Builtin, Vec<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Compare(Comparison, Expr, Expr),
    And(Box<[Test; 2]>),
    Or(Box<[Test; 2]>),
    Not(Box<Test>),
    InDomain { key: Expr, collection: Expr },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Holds(Test),
    Match(Expr, Pattern),
    /// `l ∉ Dom(σ)` where nothing else gives `l`: the lowest free location.
    Fresh(Slot, Expr),
}

#[derive(Clone, Debug)]
pub enum Goal {
    Judgment {
        judgment: JudgmentId,
        inputs: Vec<Expr>,
        outputs: Vec<Pattern>,
    },
    Condition(Condition),
}

#[derive(Clone, Debug)]
pub struct Premise {
    /// Its index among the written premises; a function call inside another formula has none.
    pub written: Option<usize>,
    pub goal: Goal,
    /// Types that it reads, which become unknowns if nothing has given them a value.
    pub open_types: Vec<Slot>,
}

/// A rule with one choice for each `op` in it.
#[derive(Clone, Debug)]
pub struct Clause {
    pub rule: RuleId,
    pub judgment: JudgmentId,
    /// Whether it or one of its premises is about types, so that it matches by unification.
    pub has_unknowns: bool,
    pub inputs: Vec<Pattern>,
    /// In an order in which each has what it needs.
    pub premises: Vec<Premise>,
    pub outputs: Vec<Expr>,
    pub open_types: Vec<Slot>,
    /// The metavariable of each slot. One that holds an intermediate result has none.
    pub variables: Vec<Option<Symbol>>,
    /// As written, but with one operator in place of `op`.
    pub written_premises: Vec<Formula>,
    pub conclusion: Statement,
}

/// Patterns that stand alone, such as those that say what a value is.
#[derive(Clone, Debug)]
pub struct Template {
    pub patterns: Vec<Pattern>,
    pub slots: usize,
}

impl Pattern {
    /// The pattern itself, without any keeping of the whole.
    pub fn shape(&self) -> &Pattern {
        if let Pattern::Keep(_, inner) = self {
            inner.shape()
        } else {
            self
        }
    }

    /// The way down to where `slot` is bound.
    pub fn path_to(&self, slot: Slot) -> Option<Vec<usize>> {
        match self {
            Pattern::Bind(bound, _) | Pattern::Keep(bound, _) if *bound == slot => Some(vec![]),
            Pattern::Keep(_, inner) => inner.path_to(slot),
            Pattern::Node(_, kids) | Pattern::List(kids) => {
                kids.iter().enumerate().find_map(|(index, kid)| {
                    kid.path_to(slot)
                        .map(|rest| std::iter::once(index).chain(rest).collect())
                })
            }
            _ => None,
        }
    }
}

impl Clause {
    /// How many integers a step takes from the input buffer, which is this part of the configuration.
    pub fn integers_read(&self, input: Option<usize>) -> usize {
        let (JudgmentId::STEP, Some(part)) = (self.judgment, input) else {
            return 0;
        };
        let mut pattern = self.inputs[part].shape();
        let mut count = 0;
        while let Pattern::Cons(parts) = pattern {
            pattern = parts[1].shape();
            count += 1;
        }
        count
    }
    /// The inputs of each premise that is a judgment like the conclusion.
    pub fn recursive_premises(&self) -> impl Iterator<Item = &[Expr]> {
        self.premises
            .iter()
            .filter_map(|premise| match &premise.goal {
                Goal::Judgment {
                    judgment, inputs, ..
                } if *judgment == self.judgment => Some(&inputs[..]),
                _ => None,
            })
    }

    /// Where in the subject the term lies that `inputs` are about.
    pub fn path_to_subject(&self, inputs: &[Expr]) -> Option<Vec<usize>> {
        if let Expr::Var(slot) = inputs.first()? {
            self.inputs.subject().path_to(*slot)
        } else {
            None
        }
    }
}
