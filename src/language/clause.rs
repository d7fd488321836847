//! A rule in the form that runs: patterns that take terms apart, and expressions that build them.

use std::rc::Rc;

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
    /// Any term. It is for a context, which its place vouches for.
    Any,
    /// A list with `...` in it.
    Segments(Vec<Segment<Pattern>>),
    Split(Box<Split>),
}

/// Part of a list that is written with `...`.
#[derive(Clone, Debug, PartialEq)]
pub enum Segment<T> {
    One(T),
    Many(T, Repetition),
}

/// The metavariables under one `...`, each of which stands for a sequence outside it.
#[derive(Clone, Debug, PartialEq)]
pub struct Repetition {
    pub given: Vec<Slot>,
    /// Those that get their values here.
    pub found: Vec<Slot>,
}

/// `E[p]`, as a pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Split {
    pub context: Pattern,
    pub sort: SortId,
    pub inside: Pattern,
    pub frames: Rc<[Frame]>,
}

/// An alternative of a sort of contexts, such as `v + E`.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub sort: SortId,
    pub written: Term,
    pub template: Template,
    /// The slot of the context inside it, and the sort of that.
    pub hole: Slot,
    pub inner: SortId,
}

/// Which terms a step clause may be tried on. The order is that in which a run tries them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// The whole term, or what stands in any evaluation context.
    InContext,
    /// The same; but it only goes through one frame of the context, and no step is named for it.
    Frame,
    /// Only the term that a run or a premise asks about. Every clause of a language with no contexts is so.
    Whole,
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
    Substitute(Box<[Expr; 3]>, Naming),
    /// Undefined when what is found is not of the sort.
    Lookup(Box<[Expr; 2]>, Option<SortId>),
    Update(Box<[Expr; 3]>),
    Arithmetic(Arithmetic, Box<[Expr; 2]>),
    /// The language's own boolean for the outcome of a test: false, then true.
    Truth(Box<Test>, Box<[Term; 2]>),
    Builtin(Builtin, Vec<Expr>),
    Segments(Vec<Segment<Expr>>),
    /// A context, and the term for its hole.
    Plug(Box<[Expr; 2]>),
}

/// Why a rule puts a value in place of a name. It decides whether the value is shown by that name later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// The value is passed to a function or taken out of a larger value, and keeps whatever name it had.
    Parameter,
    /// The subject itself gives the name a value, as in `let x = v in e ⟶ {v/x} e`.
    Definition,
    /// The value holds the binder of the name, as in `fix (λf. e) ⟶ {fix (λf. e)/f} e`.
    Recursion,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Compare(Comparison, Expr, Expr),
    And(Box<[Test; 2]>),
    Or(Box<[Test; 2]>),
    Not(Box<Test>),
    InDomain {
        key: Expr,
        collection: Expr,
    },
    Free {
        name: Expr,
        term: Expr,
    },
    /// The elements of a list all differ.
    Distinct(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Holds(Test),
    Match(Expr, Pattern),
    /// `l ∉ Dom(σ)` where nothing else gives `l`: the lowest free location.
    Fresh(Slot, Expr),
    /// `x ∉ free(t)` where the subject binds `x` in `scopes`: it is renamed there until that holds.
    Rename {
        name: Slot,
        avoided: Expr,
        scopes: Vec<Slot>,
    },
}

#[derive(Clone, Debug)]
pub enum Goal {
    Judgment {
        judgment: JudgmentId,
        inputs: Vec<Expr>,
        outputs: Vec<Pattern>,
    },
    Condition(Condition),
    /// So many of the next premises hold of each element.
    Each(Repetition, usize),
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
    /// Whether it has `...`, a context or a renaming, which only the solver can carry out.
    pub needs_solver: bool,
    pub reach: Reach,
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
#[derive(Clone, Debug, PartialEq)]
pub struct Template {
    pub patterns: Vec<Pattern>,
    pub slots: usize,
}

impl Expr {
    /// The head of the term that it builds, if that is always the same.
    pub fn head(&self) -> Option<Kind> {
        match self {
            Expr::Constant(term) => Some(term.kind()),
            Expr::Node(kind, _) => Some(*kind),
            _ => None,
        }
    }
}

impl Pattern {
    /// The head of the terms that it matches, if they all have one.
    pub fn head(&self) -> Option<Kind> {
        match self.shape() {
            Pattern::Constant(term) => Some(term.kind()),
            Pattern::Node(kind, _) => Some(*kind),
            _ => None,
        }
    }
    /// The pattern itself, without any keeping of the whole.
    pub fn shape(&self) -> &Pattern {
        if let Pattern::Keep(_, inner) = self {
            inner.shape()
        } else {
            self
        }
    }

    /// The way down to where `slot` is bound. Past a `...` it depends on what was matched, which `slots` has.
    pub fn path_to(&self, slot: Slot, slots: &[Term]) -> Option<Vec<usize>> {
        let through = |index, kid: &Pattern| {
            Some(
                std::iter::once(index)
                    .chain(kid.path_to(slot, slots)?)
                    .collect(),
            )
        };
        match self {
            Pattern::Bind(bound, _) | Pattern::Keep(bound, _) if *bound == slot => Some(vec![]),
            Pattern::Keep(_, inner) => inner.path_to(slot, slots),
            Pattern::Node(_, kids) | Pattern::List(kids) => kids
                .iter()
                .enumerate()
                .find_map(|(index, kid)| through(index, kid)),
            Pattern::Segments(segments) => {
                let mut index = 0;
                for segment in segments {
                    index += match segment {
                        Segment::One(kid) if let Some(path) = through(index, kid) => {
                            return Some(path);
                        }
                        Segment::One(_) => 1,
                        Segment::Many(_, Repetition { given, found }) => {
                            slots.get(*found.first().or(given.first())?)?.length()
                        }
                    };
                }
                None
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
    /// The slot of the context, if the subject is `E[p]`.
    pub fn context(&self) -> Option<Slot> {
        match self.inputs.subject() {
            Pattern::Split(split) if let Pattern::Keep(slot, _) = split.context => Some(slot),
            _ => None,
        }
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
    pub fn path_to_subject(&self, inputs: &[Expr], slots: &[Term]) -> Option<Vec<usize>> {
        if let Expr::Var(slot) = inputs.first()? {
            self.inputs.subject().path_to(*slot, slots)
        } else {
            None
        }
    }
}
