//! The step rules as the machine runs them: tables that pick rules by the heads of a term's kids,
//! and plans that read each metavariable where it already lies.

use std::cell::OnceCell;

use super::analysis::{Analysis, Facts};
use super::derivation::reads;
use super::eval::FIRST_KID;
use super::shortcut::Shortcut;
use crate::language::clause::{Clause, Condition, Expr, Goal, Judgment, Pattern, Slot, Test};
use crate::language::{Language, RuleId};
use crate::term::{Kind, Term};

/// The machine's registers are the parts of the configuration and then scratch space.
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
    /// By the head: whether any rule has it.
    steps: Vec<bool>,
    pub registers: usize,
}

pub struct Dispatch {
    pub plans: Vec<Plan>,
    /// The kids that the machine holds for this form: 2, 4 or [`MOST_KIDS`]; for a list, 1.
    pub width: usize,
    /// By the head of a kid, then by which kid it is: the plans that may apply.
    filters: Box<[Plans]>,
}

pub struct Plan {
    pub rule: RuleId,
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
    Reduce(Reduction),
    /// A rule of another shape, for the solver; with no clause, it tries them all.
    Solve(Option<usize>),
}

pub struct Reduction {
    pub term: Expr,
    pub replaced: Vec<(usize, Expr)>,
    pub in_place: Option<(usize, Edit)>,
}

pub enum Edit {
    Set(Expr, Expr),
    Push(Expr),
}

impl Dispatch {
    #[inline(always)]
    pub fn select<const N: usize>(&self, kids: &[&Term; N]) -> Plans {
        let (by_head, _) = self.filters.as_chunks::<N>();
        (0..N).fold(Plans::MAX, |plans, kid| plans & by_head[kids[kid].kind().index()][kid])
    }
}

impl Tables {
    pub fn new(language: &Language) -> Tables {
        let kinds = || language.signature().kinds();
        let most_slots = language.clauses.iter().map(|clause| clause.variables.len()).max().unwrap_or(0);
        Tables {
            dispatch: kinds().map(|_| OnceCell::new()).collect(),
            facts: Facts::of(language),
            steps: kinds().map(|kind| !language.candidates(Judgment::Step, kind).is_empty()).collect(),
            registers: language.semantics.parts.len() + most_slots + 1,
        }
    }

    #[inline(always)]
    pub fn dispatch(&self, language: &Language, kind: Kind) -> &Dispatch {
        self.dispatch[kind.index()]
            .get_or_init(|| dispatch(language, &Analysis { language, facts: &self.facts }, kind))
    }

    /// False only of terms that take no step.
    #[inline(always)]
    pub fn may_step(&self, term: &Term) -> bool {
        self.steps[term.kind().index()] && !term.form_sorts().meets(self.facts.normal)
    }
}

fn solving(rule: RuleId, clause: Option<usize>) -> Plan {
    Plan {
        rule,
        shortcut: Shortcut::None,
        needs_subject: true,
        conditions: vec![],
        reading: None,
        action: Action::Solve(clause),
    }
}

fn dispatch(language: &Language, analysis: &Analysis, kind: Kind) -> Dispatch {
    let (clauses, signature) = (analysis.steppers(kind), language.signature());
    let sorts = &signature.shape(kind).kids;
    if clauses.is_empty() || clauses.len() > Plans::BITS as usize || sorts.len() > MOST_KIDS {
        let plans = Vec::from_iter(clauses.first().map(|_| solving(RuleId(0), None)));
        return Dispatch {
            width: 2,
            filters: vec![plans.len() as Plans; 2 * signature.shapes.len()].into(),
            plans,
        };
    }
    let those = |keep: &dyn Fn(usize) -> bool| {
        clauses
            .iter()
            .enumerate()
            .filter(|(_, clause)| keep(**clause))
            .fold(0, |plans: Plans, (at, _)| plans | 1 << at)
    };
    let all = those(&|_| true);
    let filter =
        |head: Kind, kid: usize| match sorts.get(kid).is_some_and(|&sort| signature.may_be(head, sort)) {
            true => those(&|clause| {
                analysis.kid_patterns(clause).get(kid).is_none_or(|pattern| analysis.admits(pattern, head))
                    && (analysis.facts.holes[clause] != Some(kid) || !analysis.steppers(head).is_empty())
            }),
            false if kind == Kind::SEQ => those(&|clause| match language.clauses[clause].inputs[0].shape() {
                Pattern::Cons(parts) => analysis.admits(&parts[0], head),
                _ => true,
            }),
            false => all,
        };
    let plan = |(at, &number): (usize, &usize)| {
        let clause = &language.clauses[number];
        let mut planner = Planner::new(language, clause);
        planner.match_subject();
        match analysis.facts.holes[number] {
            Some(hole) => {
                let (same_hole, stable) = (
                    those(&|other| analysis.facts.holes[other] == Some(hole)),
                    analysis.is_stable(number, &clauses[..at]),
                );
                planner.finish(Shortcut::Descend { hole: hole as u8, same_hole, stable }, Action::Descend)
            }
            None => planner.reduction().unwrap_or_else(|| solving(clause.rule, Some(number))),
        }
    };
    let width = if kind == Kind::SEQ {
        1
    } else {
        [2, 4].into_iter().find(|&width| sorts.len() <= width).unwrap_or(MOST_KIDS)
    };
    let filters = signature.kinds().flat_map(|head| (0..width).map(move |kid| filter(head, kid))).collect();
    Dispatch { plans: clauses.iter().enumerate().map(plan).collect(), width, filters }
}

struct Planner<'a> {
    language: &'a Language,
    clause: &'a Clause,
    /// By the clause's slot: where the machine has that value.
    homes: Vec<Slot>,
    needs_subject: bool,
    conditions: Vec<Condition>,
    reading: Option<Reading>,
}

impl<'a> Planner<'a> {
    fn new(language: &'a Language, clause: &'a Clause) -> Self {
        let homes = (0..clause.variables.len()).map(|slot| language.semantics.parts.len() + slot).collect();
        Planner { language, clause, homes, needs_subject: false, conditions: vec![], reading: None }
    }

    fn finish(self, shortcut: Shortcut, action: Action) -> Plan {
        let Planner { clause, needs_subject, conditions, reading, .. } = self;
        Plan { rule: clause.rule, shortcut, needs_subject, conditions, reading, action }
    }

    /// Matches what lies at `home`, whose head is already known to be one that the pattern admits.
    fn match_at(&mut self, home: Slot, pattern: &Pattern) {
        let signature = self.language.signature();
        let rest = match pattern {
            Pattern::Keep(slot, inner) => {
                self.homes[*slot] = home;
                return self.match_at(home, inner);
            }
            Pattern::Bind(slot, sort) => {
                self.homes[*slot] = home;
                let by_head = signature.shapes.iter().all(|shape| {
                    shape.sorts.contains(*sort) || shape.refinements.iter().all(|own| own.sort != *sort)
                });
                if by_head {
                    return;
                }
                Pattern::Bind(self.language.semantics.parts.len() + self.clause.variables.len(), *sort)
            }
            Pattern::Constant(constant) if constant.kind().is_form() => return,
            _ => self.pattern(pattern),
        };
        self.conditions.push(Condition::Match(Expr::Var(home), rest));
    }

    fn match_subject(&mut self) {
        let subject = &self.clause.inputs[0];
        self.needs_subject = !matches!(subject, Pattern::Node(..));
        let Pattern::Node(_, kids) = subject.shape() else { return self.match_at(SUBJECT, subject) };
        if let Pattern::Keep(slot, _) = subject {
            self.homes[*slot] = SUBJECT;
        }
        kids.iter().enumerate().for_each(|(kid, pattern)| self.match_at(FIRST_KID + kid, pattern));
    }

    /// `None` if a premise is a judgment.
    fn reduction(mut self) -> Option<Plan> {
        let (clause, semantics) = (self.clause, &self.language.semantics);
        for part in 1..clause.inputs.len() {
            if Some(part) == semantics.input && reads(clause, semantics.input) > 0 {
                self.reading = Some(Reading {
                    condition: self.conditions.len(),
                    part,
                    integers: reads(clause, semantics.input),
                });
            }
            self.match_at(part, &clause.inputs[part]);
        }
        for premise in &clause.premises {
            let Goal::Condition(condition) = &premise.goal else { return None };
            self.conditions.push(self.condition(condition));
        }
        let term = self.expr(&clause.outputs[0]);
        let mut reduction = Reduction { term, replaced: vec![], in_place: None };
        for part in 1..clause.outputs.len() {
            let (old, free) = (Expr::Var(part), reduction.in_place.is_none());
            match self.expr(&clause.outputs[part]) {
                new if new == old => continue,
                Expr::Update(own) if free && own[0] == old => {
                    reduction.in_place = Some((part, Edit::Set(own[1].clone(), own[2].clone())))
                }
                Expr::Snoc(own) if free && own[0] == old => {
                    reduction.in_place = Some((part, Edit::Push(own[1].clone())))
                }
                new => reduction.replaced.push((part, new)),
            }
        }
        let shortcut =
            Shortcut::of(&self.conditions, &reduction, clause.inputs.len()).unwrap_or(Shortcut::None);
        Some(self.finish(shortcut, Action::Reduce(reduction)))
    }

    fn condition(&self, condition: &Condition) -> Condition {
        match condition {
            Condition::Holds(test) => Condition::Holds(self.test(test)),
            Condition::Match(expr, pattern) => Condition::Match(self.expr(expr), self.pattern(pattern)),
            Condition::Fresh(slot, store) => Condition::Fresh(self.homes[*slot], self.expr(store)),
        }
    }

    fn pattern(&self, pattern: &Pattern) -> Pattern {
        let all = |patterns: &[Pattern]| patterns.iter().map(|own| self.pattern(own)).collect();
        match pattern {
            Pattern::Bind(slot, sort) => Pattern::Bind(self.homes[*slot], *sort),
            Pattern::Same(slot) => Pattern::Same(self.homes[*slot]),
            Pattern::Keep(slot, inner) => Pattern::Keep(self.homes[*slot], Box::new(self.pattern(inner))),
            Pattern::Constant(_) => pattern.clone(),
            Pattern::Node(kind, kids) => Pattern::Node(*kind, all(kids)),
            Pattern::List(items) => Pattern::List(all(items)),
            Pattern::Cons(parts) => Pattern::Cons(Box::new(parts.each_ref().map(|own| self.pattern(own)))),
            Pattern::Equal(expr) => Pattern::Equal(self.expr(expr)),
        }
    }

    fn exprs<const N: usize>(&self, exprs: &[Expr; N]) -> Box<[Expr; N]> {
        Box::new(exprs.each_ref().map(|own| self.expr(own)))
    }

    fn expr(&self, expr: &Expr) -> Expr {
        let all = |exprs: &[Expr]| exprs.iter().map(|own| self.expr(own)).collect();
        match expr {
            Expr::Var(slot) => Expr::Var(self.homes[*slot]),
            Expr::Constant(_) => expr.clone(),
            Expr::Node(kind, kids) => Expr::Node(*kind, all(kids)),
            Expr::List(items) => Expr::List(all(items)),
            Expr::Builtin(builtin, arguments) => Expr::Builtin(*builtin, all(arguments)),
            Expr::Cons(own) => Expr::Cons(self.exprs(own)),
            Expr::Snoc(own) => Expr::Snoc(self.exprs(own)),
            Expr::Join(own) => Expr::Join(self.exprs(own)),
            Expr::Substitute(own) => Expr::Substitute(self.exprs(own)),
            Expr::Lookup(own, sort) => Expr::Lookup(self.exprs(own), *sort),
            Expr::Update(own) => Expr::Update(self.exprs(own)),
            Expr::Arithmetic(operation, own) => Expr::Arithmetic(*operation, self.exprs(own)),
            Expr::Truth(test, booleans) => Expr::Truth(Box::new(self.test(test)), booleans.clone()),
        }
    }

    fn test(&self, test: &Test) -> Test {
        let both = |tests: &[Test; 2]| Box::new(tests.each_ref().map(|own| self.test(own)));
        match test {
            Test::Compare(comparison, a, b) => Test::Compare(*comparison, self.expr(a), self.expr(b)),
            Test::And(tests) => Test::And(both(tests)),
            Test::Or(tests) => Test::Or(both(tests)),
            Test::Not(inner) => Test::Not(Box::new(self.test(inner))),
            Test::InDomain { key, collection } => {
                Test::InDomain { key: self.expr(key), collection: self.expr(collection) }
            }
        }
    }
}
