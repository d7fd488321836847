//! The step rules as the machine runs them: tables that pick rules by the heads of a term's kids,
//! and a plan for each rule.

use std::cell::OnceCell;

use super::Evaluator;
use super::analysis::{Analysis, Facts, steppers};
use super::planner::Planner;
use super::shortcut::Shortcut;
use crate::engine::solver::FIRST_KID;
use crate::language::clause::{ClauseId, Condition, Expr, Pattern, Reach, Slot};
use crate::language::{Language, Places};
use crate::term::{Kind, RuleId, Term};

/// The machine's slots are the parts of the configuration and then scratch space.
/// That of the term holds the subject, for the plans that need it whole.
pub const SUBJECT: Slot = 0;

/// A set of the plans of one [`Dispatch`].
pub type Plans = u64;

/// The widest form that the machine takes apart itself.
pub const MOST_KIDS: usize = 16;

pub struct Tables {
    /// By the head of the term, each made when that head is first met.
    dispatch: Vec<OnceCell<Dispatch>>,
    facts: Facts,
    evaluator: Evaluator,
    /// By the head: whether any rule has it.
    steps: Vec<bool>,
    pub slots: usize,
}

pub struct Dispatch {
    pub plans: Vec<Plan>,
    /// The kids that the machine holds for this form: 2, 4, 8 or [`MOST_KIDS`]; for a list, 1.
    pub width: usize,
    /// By the head of a kid, then by which kid it is: the plans that may apply.
    filters: Box<[Plans]>,
}

pub struct Plan {
    pub rule: RuleId,
    pub reach: Reach,
    pub shortcut: Shortcut,
    pub needs_subject: bool,
    /// What the filters leave undecided, then the side conditions.
    pub conditions: Vec<Condition>,
    pub reading: Option<Reading>,
    pub action: Action,
}

/// The condition that takes from the input buffer, and how many integers it needs there.
#[derive(Clone, Copy)]
pub struct Reading {
    pub condition: usize,
    pub part: usize,
    pub integers: usize,
}

pub enum Action {
    /// Into the kid that the shortcut names.
    Descend,
    Reduce(Box<Reduction>),
    /// A rule of another shape, for the solver; with no clause, it tries them all.
    Solve(Option<ClauseId>),
}

pub struct Reduction {
    pub term: Expr,
    pub replaced: Vec<(usize, Expr)>,
    pub in_place: Option<(usize, Edit)>,
    /// `None` if the result has several parts that must be computed.
    pub outline: Option<Outline>,
}

/// A reduction as the automaton needs it: what it computes, apart from what it only rearranges.
pub struct Outline {
    /// The result, made of the subject, its kids and [`COMPUTED`].
    pub frame: Expr,
    pub computed: Expr,
    /// Whether it always applies, computes nothing and changes no state.
    pub is_fixed: bool,
    /// The subject or the kids whose values it looks at.
    pub inspected: Vec<Slot>,
}

/// The slot of [`Outline::computed`] in a frame.
pub const COMPUTED: Slot = 1;

impl Reduction {
    #[inline]
    pub fn keeps_state(&self) -> bool {
        self.replaced.is_empty() && self.in_place.is_none()
    }
}

impl Outline {
    pub fn inspected<'t>(&self, subject: &'t Term) -> impl Iterator<Item = &'t Term> {
        self.inspected.iter().map(move |slot| {
            slot.checked_sub(FIRST_KID)
                .map_or(subject, |kid| &subject.kids()[kid])
        })
    }
}

pub enum Edit {
    Set(Expr, Expr),
    Push(Expr),
}

impl Dispatch {
    #[inline(always)]
    pub fn select<const N: usize>(&self, kids: &[&Term; N]) -> Plans {
        let (by_head, _) = self.filters.as_chunks::<N>();
        (0..N).fold(Plans::MAX, |plans, kid| {
            plans & by_head[kids[kid].kind().index()][kid]
        })
    }

    /// As `select`, for a form's own kids.
    pub fn select_among(&self, kids: &[&Term]) -> Plans {
        let head = |kid: usize| kids.get(kid).map_or(Kind::UNSET, |kid| kid.kind());
        (0..self.width).fold(Plans::MAX, |plans, kid| {
            plans & self.filters[head(kid).index() * self.width + kid]
        })
    }
}

impl Tables {
    pub fn new(language: &Language, evaluator: Evaluator) -> Tables {
        let kinds = || language.signature().kinds();
        let most_slots = language
            .clauses
            .iter()
            .map(|clause| clause.variables.len())
            .max()
            .unwrap_or(0);
        Tables {
            dispatch: kinds().map(|_| OnceCell::new()).collect(),
            facts: Facts::of(language),
            evaluator,
            steps: kinds()
                .map(|kind| !steppers(language, kind).is_empty())
                .collect(),
            slots: language.semantics.parts.len() + most_slots + 1,
        }
    }

    #[inline(always)]
    pub fn dispatch(&self, language: &Language, kind: Kind) -> &Dispatch {
        self.dispatch[kind.index()].get_or_init(|| {
            dispatch(
                language,
                &Analysis {
                    language,
                    facts: &self.facts,
                },
                kind,
                self.evaluator,
            )
        })
    }

    /// False only of terms that take no step.
    #[inline(always)]
    pub fn may_step(&self, term: &Term) -> bool {
        self.steps[term.kind().index()] && !term.form_sorts().meets(self.facts.normal)
    }
}

fn solving(rule: RuleId, clause: Option<ClauseId>) -> Plan {
    Plan {
        rule,
        reach: Reach::Whole,
        shortcut: Shortcut::None,
        needs_subject: true,
        conditions: vec![],
        reading: None,
        action: Action::Solve(clause),
    }
}

fn dispatch(
    language: &Language,
    analysis: &Analysis,
    kind: Kind,
    evaluator: Evaluator,
) -> Dispatch {
    let clauses = analysis.steppers(kind);
    let signature = language.signature();
    let sorts = &signature.shape(kind).kids;
    let is_too_large = clauses.len() > Plans::BITS as usize || sorts.len() > MOST_KIDS;
    if clauses.is_empty() || is_too_large || evaluator == Evaluator::Solver {
        let plans = Vec::from_iter(clauses.first().map(|_| solving(RuleId(0), None)));
        return Dispatch {
            width: 2,
            filters: vec![plans.len() as Plans; 2 * signature.shapes.len()].into(),
            plans,
        };
    }
    let those = |keep: &dyn Fn(ClauseId) -> bool| {
        clauses
            .iter()
            .enumerate()
            .filter(|(_, clause)| keep(**clause))
            .fold(0, |plans: Plans, (at, _)| plans | 1 << at)
    };
    let all = those(&|_| true);
    let filter = |head: Kind, kid: usize| match sorts
        .get(kid)
        .is_some_and(|&sort| signature.may_be(head, sort))
    {
        true => those(&|clause| {
            analysis
                .kid_patterns(clause)
                .get(kid)
                .is_none_or(|pattern| analysis.admits(pattern, head))
                && (analysis.facts.hole(clause) != Some(kid) || !analysis.steppers(head).is_empty())
        }),
        false if kind == Kind::SEQ => {
            those(
                &|clause| match language.clause(clause).inputs.subject().shape() {
                    Pattern::Cons(parts) => analysis.admits(&parts[0], head),
                    _ => true,
                },
            )
        }
        false => all,
    };
    let plan = |(at, &number): (usize, &ClauseId)| {
        let clause = language.clause(number);
        if clause.needs_solver {
            return solving(clause.rule, Some(number));
        }
        let mut planner = Planner::new(language, clause);
        planner.match_subject();
        match analysis.facts.hole(number) {
            Some(hole) => {
                let same_hole = those(&|other| analysis.facts.hole(other) == Some(hole));
                let stable = analysis.is_stable(number, &clauses[..at]);
                planner.finish(
                    Shortcut::Descend {
                        hole: hole as u8,
                        same_hole,
                        stable,
                    },
                    Action::Descend,
                )
            }
            None => planner
                .reduction(evaluator)
                .unwrap_or_else(|| solving(clause.rule, Some(number))),
        }
    };
    let width = if kind == Kind::SEQ {
        1
    } else {
        [2, 4, 8]
            .into_iter()
            .find(|&width| sorts.len() <= width)
            .unwrap_or(MOST_KIDS)
    };
    let filters = signature
        .kinds()
        .flat_map(|head| (0..width).map(move |kid| filter(head, kid)))
        .collect();
    Dispatch {
        plans: clauses.iter().enumerate().map(plan).collect(),
        width,
        filters,
    }
}
