//! Turns a step rule into a plan, which reads each metavariable where it already lies.

use std::cell::RefCell;

use super::Evaluator;
use super::plan::{Action, COMPUTED, Edit, Outline, Plan, Reading, Reduction, SUBJECT};
use super::shortcut::Shortcut;
use crate::engine::solver::FIRST_KID;
use crate::language::clause::{Clause, Condition, Expr, Goal, Pattern, Slot, Test};
use crate::language::{Language, Places};
use crate::term::Term;

const SOLVER_ONLY: &str = "a clause that needs the solver gets no plan";

fn is_in_term(home: Slot) -> bool {
    home == SUBJECT || home >= FIRST_KID
}

pub struct Planner<'a> {
    language: &'a Language,
    clause: &'a Clause,
    /// By the clause's slot: where the machine has that value.
    homes: Vec<Slot>,
    needs_subject: bool,
    conditions: Vec<Condition>,
    reading: Option<Reading>,
    /// The subject or the kids that what it has planned so far reads.
    read: RefCell<Vec<Slot>>,
}

impl<'a> Planner<'a> {
    pub fn new(language: &'a Language, clause: &'a Clause) -> Self {
        let homes = (0..clause.variables.len())
            .map(|slot| language.semantics.parts.len() + slot)
            .collect();
        Planner {
            language,
            clause,
            homes,
            needs_subject: false,
            conditions: vec![],
            reading: None,
            read: RefCell::default(),
        }
    }

    fn read(&self, home: Slot) -> Slot {
        self.read
            .borrow_mut()
            .extend(is_in_term(home).then_some(home));
        home
    }

    pub fn finish(self, shortcut: Shortcut, action: Action) -> Plan {
        let Planner {
            clause,
            needs_subject,
            conditions,
            reading,
            ..
        } = self;
        Plan {
            rule: clause.rule,
            reach: clause.reach,
            shortcut,
            needs_subject,
            conditions,
            reading,
            action,
        }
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
                    shape.sorts.contains(*sort)
                        || shape
                            .refinements
                            .iter()
                            .all(|refinement| refinement.sort != *sort)
                });
                if by_head {
                    return;
                }
                Pattern::Bind(
                    self.language.semantics.parts.len() + self.clause.variables.len(),
                    *sort,
                )
            }
            Pattern::Constant(constant) if constant.kind().is_form() => return,
            _ => self.pattern(pattern),
        };
        self.conditions
            .push(Condition::Match(Expr::Var(self.read(home)), rest));
    }

    pub fn match_subject(&mut self) {
        let subject = self.clause.inputs.subject();
        self.needs_subject = !matches!(subject, Pattern::Node(..));
        let Pattern::Node(kind, kids) = subject.shape() else {
            return self.match_at(SUBJECT, subject);
        };
        if let Pattern::Keep(slot, _) = subject {
            self.homes[*slot] = SUBJECT;
        }
        let grammar = &self.language.grammar;
        let sorts = grammar.kid_sorts(*kind, self.language.semantics.term_sort());
        for (kid, pattern) in kids.iter().enumerate() {
            match *pattern {
                // Whatever stands there is of that sort.
                Pattern::Bind(slot, sort) if sort == sorts[kid] => {
                    self.homes[slot] = FIRST_KID + kid
                }
                _ => self.match_at(FIRST_KID + kid, pattern),
            }
        }
    }

    /// `None` if a premise is a judgment.
    pub fn reduction(mut self, evaluator: Evaluator) -> Option<Plan> {
        let clause = self.clause;
        let semantics = &self.language.semantics;
        for part in 1..clause.inputs.len() {
            if Some(part) == semantics.input && clause.integers_read(semantics.input) > 0 {
                self.reading = Some(Reading {
                    condition: self.conditions.len(),
                    part,
                    integers: clause.integers_read(semantics.input),
                });
            }
            self.match_at(part, &clause.inputs[part]);
        }
        for premise in &clause.premises {
            let Goal::Condition(condition) = &premise.goal else {
                return None;
            };
            self.conditions.push(self.condition(condition));
        }
        let mut replaced = vec![];
        let mut in_place = None;
        for part in 1..clause.outputs.len() {
            let old = Expr::Var(part);
            let free = in_place.is_none();
            match self.expr(&clause.outputs[part]) {
                new if new == old => continue,
                Expr::Update(operands) if free && operands[0] == old => {
                    in_place = Some((part, Edit::Set(operands[1].clone(), operands[2].clone())))
                }
                Expr::Snoc(operands) if free && operands[0] == old => {
                    in_place = Some((part, Edit::Push(operands[1].clone())))
                }
                new => replaced.push((part, new)),
            }
        }
        let outline = self.outline().map(|outline| Outline {
            is_fixed: outline.is_fixed && replaced.is_empty() && in_place.is_none(),
            ..outline
        });
        let reduction = Reduction {
            term: self.expr(clause.outputs.result()),
            replaced,
            in_place,
            outline,
        };
        let shortcut = match Shortcut::of(&self.conditions, &reduction, clause.inputs.len()) {
            Some(shortcut) if evaluator >= Evaluator::Shortcuts => shortcut,
            _ => Shortcut::None,
        };
        Some(self.finish(shortcut, Action::Reduce(Box::new(reduction))))
    }

    fn outline(&self) -> Option<Outline> {
        let mut computed = vec![];
        let frame = self.frame(self.clause.outputs.result(), &mut computed);
        computed.dedup();
        let is_fixed = computed.is_empty() && self.conditions.is_empty();
        let last = computed.pop().unwrap_or(Expr::Constant(Term::default()));
        computed.is_empty().then(|| Outline {
            frame,
            computed: last,
            is_fixed,
            inspected: self.read.take(),
        })
    }

    fn frame(&self, expr: &Expr, computed: &mut Vec<Expr>) -> Expr {
        match expr {
            Expr::Var(slot) if is_in_term(self.homes[*slot]) => Expr::Var(self.homes[*slot]),
            Expr::Constant(_) => expr.clone(),
            Expr::Node(kind, kids) => Expr::Node(
                *kind,
                kids.iter().map(|kid| self.frame(kid, computed)).collect(),
            ),
            Expr::Substitute(operands, naming) => {
                let framed = operands
                    .each_ref()
                    .map(|operand| self.frame(operand, computed));
                Expr::Substitute(Box::new(framed), *naming)
            }
            _ => {
                computed.push(self.expr(expr));
                Expr::Var(COMPUTED)
            }
        }
    }

    fn condition(&self, condition: &Condition) -> Condition {
        match condition {
            Condition::Holds(test) => Condition::Holds(self.test(test)),
            Condition::Match(expr, pattern) => {
                Condition::Match(self.expr(expr), self.pattern(pattern))
            }
            Condition::Rename { .. } => unreachable!("{SOLVER_ONLY}"),
            Condition::Fresh(slot, store) => Condition::Fresh(self.homes[*slot], self.expr(store)),
        }
    }

    fn pattern(&self, pattern: &Pattern) -> Pattern {
        let all = |patterns: &[Pattern]| patterns.iter().map(|part| self.pattern(part)).collect();
        match pattern {
            Pattern::Bind(slot, sort) => Pattern::Bind(self.homes[*slot], *sort),
            Pattern::Same(slot, sort) => Pattern::Same(self.read(self.homes[*slot]), *sort),
            Pattern::Keep(slot, inner) => {
                Pattern::Keep(self.homes[*slot], Box::new(self.pattern(inner)))
            }
            Pattern::Constant(_) | Pattern::Wholly(_) | Pattern::Any => pattern.clone(),
            Pattern::Segments(_) | Pattern::Split(_) => unreachable!("{SOLVER_ONLY}"),
            Pattern::Node(kind, kids) => Pattern::Node(*kind, all(kids)),
            Pattern::List(items) => Pattern::List(all(items)),
            Pattern::Cons(parts) => {
                Pattern::Cons(Box::new(parts.each_ref().map(|part| self.pattern(part))))
            }
            Pattern::Equal(expr) => Pattern::Equal(self.expr(expr)),
        }
    }

    fn exprs<const N: usize>(&self, exprs: &[Expr; N]) -> Box<[Expr; N]> {
        Box::new(exprs.each_ref().map(|expr| self.expr(expr)))
    }

    fn expr(&self, expr: &Expr) -> Expr {
        let all = |exprs: &[Expr]| exprs.iter().map(|expr| self.expr(expr)).collect();
        match expr {
            Expr::Var(slot) => Expr::Var(self.read(self.homes[*slot])),
            Expr::Constant(_) => expr.clone(),
            Expr::Node(kind, kids) => Expr::Node(*kind, all(kids)),
            Expr::List(items) => Expr::List(all(items)),
            Expr::Builtin(builtin, arguments) => Expr::Builtin(*builtin, all(arguments)),
            Expr::Segments(_) => unreachable!("{SOLVER_ONLY}"),
            Expr::Plug(operands) => Expr::Plug(self.exprs(operands)),
            Expr::Cons(operands) => Expr::Cons(self.exprs(operands)),
            Expr::Snoc(operands) => Expr::Snoc(self.exprs(operands)),
            Expr::Join(operands) => Expr::Join(self.exprs(operands)),
            Expr::Substitute(operands, naming) => Expr::Substitute(self.exprs(operands), *naming),
            Expr::Lookup(operands, sort) => Expr::Lookup(self.exprs(operands), *sort),
            Expr::Update(operands) => Expr::Update(self.exprs(operands)),
            Expr::Arithmetic(operation, operands) => {
                Expr::Arithmetic(*operation, self.exprs(operands))
            }
            Expr::Truth(test, booleans) => Expr::Truth(Box::new(self.test(test)), booleans.clone()),
        }
    }

    fn test(&self, test: &Test) -> Test {
        let both = |tests: &[Test; 2]| Box::new(tests.each_ref().map(|test| self.test(test)));
        match test {
            Test::Compare(comparison, a, b) => {
                Test::Compare(*comparison, self.expr(a), self.expr(b))
            }
            Test::Free { name, term } => Test::Free {
                name: self.expr(name),
                term: self.expr(term),
            },
            Test::Distinct(list) => Test::Distinct(self.expr(list)),
            Test::And(tests) => Test::And(both(tests)),
            Test::Or(tests) => Test::Or(both(tests)),
            Test::Not(inner) => Test::Not(Box::new(self.test(inner))),
            Test::InDomain { key, collection } => Test::InDomain {
                key: self.expr(key),
                collection: self.expr(collection),
            },
        }
    }
}
