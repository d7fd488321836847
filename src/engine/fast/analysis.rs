//! What the machine may assume of the step rules: which are congruences, and which terms never step.

use crate::language::clause::{Clause, ClauseId, Expr, Goal, Pattern, Segment, Slot};
use crate::language::{JudgmentId, Language, Places};
use crate::term::{Kind, SortId, Sorts};

#[derive(Default)]
pub struct Facts {
    /// By clause: the kid that it steps, if that and passing the state along is all that it does.
    holes: Vec<Option<usize>>,
    /// The sorts whose terms take no step.
    pub normal: Sorts,
}

pub struct Analysis<'a> {
    pub language: &'a Language,
    pub facts: &'a Facts,
}

/// The clauses that the machine tries on a term with this head. Where steps are taken inside contexts, the
/// rules about the whole term are left to the solver.
pub fn steppers(language: &Language, head: Kind) -> &[ClauseId] {
    if language.has_frames() {
        language.steps_in_context(head)
    } else {
        language.candidates(JudgmentId::STEP, head)
    }
}

/// Whether the pattern compares one part of the term with another.
fn compares(pattern: &Pattern) -> bool {
    match pattern.shape() {
        Pattern::Bind(..) | Pattern::Constant(_) => false,
        Pattern::Node(_, kids) => kids.iter().any(compares),
        _ => true,
    }
}

fn rebuilds(expr: &Expr, pattern: &Pattern) -> bool {
    match (expr, pattern) {
        (Expr::Var(used), Pattern::Bind(slot, _) | Pattern::Keep(slot, _)) => used == slot,
        (Expr::Constant(built), Pattern::Constant(matched)) => built == matched,
        _ => false,
    }
}

impl Facts {
    pub fn hole(&self, clause: ClauseId) -> Option<usize> {
        self.holes[clause.index()]
    }
    pub fn of(language: &Language) -> Facts {
        let mut facts = Facts::default();
        facts.holes = language
            .clauses
            .iter()
            .map(|clause| {
                Analysis {
                    language,
                    facts: &facts,
                }
                .hole(clause)
            })
            .collect();
        // Assume that no sort steps, and strike out those that a rule contradicts. What is left holds by induction.
        let mut sorts: Vec<SortId> = language.grammar.sort_ids().collect();
        loop {
            facts.normal = Sorts::default();
            for &sort in sorts.iter() {
                facts.normal.insert(sort);
            }
            let assumed = sorts.len();
            sorts.retain(|&sort| {
                Analysis {
                    language,
                    facts: &facts,
                }
                .sort_is_normal(sort)
            });
            if sorts.len() == assumed {
                return facts;
            }
        }
    }
}

impl<'a> Analysis<'a> {
    pub fn steppers(&self, kind: Kind) -> &'a [ClauseId] {
        steppers(self.language, kind)
    }

    fn hole(&self, clause: &Clause) -> Option<usize> {
        let (JudgmentId::STEP, [premise]) = (clause.judgment, &clause.premises[..]) else {
            return None;
        };
        let Goal::Judgment {
            judgment: JudgmentId::STEP,
            inputs,
            outputs,
        } = &premise.goal
        else {
            return None;
        };
        let (Pattern::Node(kind, kids), Expr::Node(same, rebuilt)) =
            (clause.inputs.subject(), clause.outputs.result())
        else {
            return None;
        };
        let [hole] = clause
            .path_to_subject(inputs, &[])
            .filter(|_| !clause.needs_solver)?[..]
        else {
            return None;
        };
        let (Pattern::Bind(_, before), Pattern::Bind(_, after)) = (&kids[hole], outputs.result())
        else {
            return None;
        };
        let grammar = &self.language.grammar;
        let mut stepping = grammar
            .kinds_of(*before)
            .filter(|&head| !self.steppers(head).is_empty());
        let takes_any_term = grammar.is_subsort(
            grammar.kid_sorts(*kind, self.language.semantics.term_sort())[hole],
            *before,
        );
        let takes_any_result = grammar.is_subsort(self.language.semantics.term_sort(), *after)
            || stepping.all(|head| {
                grammar
                    .category(head)
                    .is_some_and(|kept| grammar.is_subsort(kept, *after))
            });
        let same_around = (0..kids.len()).all(|kid| {
            rebuilds(
                &rebuilt[kid],
                if kid == hole {
                    outputs.result()
                } else {
                    &kids[kid]
                },
            )
        });
        let passes = |part: usize| {
            let unchanged = |inner: &Clause| {
                matches!(inner.inputs[part], Pattern::Bind(..))
                    && rebuilds(&inner.outputs[part], &inner.inputs[part])
            };
            let mut below = grammar
                .kinds_of(*before)
                .flat_map(|head| self.steppers(head));
            matches!(clause.inputs[part], Pattern::Bind(..))
                && rebuilds(&inputs[part], &clause.inputs[part])
                && match &outputs[part] {
                    Pattern::Bind(..) => rebuilds(&clause.outputs[part], &outputs[part]),
                    // The premise wants the part unchanged, which is no demand if no rule below changes it.
                    Pattern::Same(slot, _) => {
                        inputs[part] == Expr::Var(*slot)
                            && unchanged(clause)
                            && below.all(|&inner| unchanged(self.language.clause(inner)))
                    }
                    _ => false,
                }
        };
        (kind == same
            && takes_any_term
            && takes_any_result
            && same_around
            && !kids.iter().any(compares)
            && (1..inputs.len()).all(passes))
        .then_some(hole)
    }

    /// Whether a term with this head may match.
    pub fn admits(&self, pattern: &Pattern, head: Kind) -> bool {
        match pattern.shape() {
            Pattern::Bind(_, sort) | Pattern::Wholly(sort) => {
                self.language.signature().may_be(head, *sort)
            }
            Pattern::Constant(constant) => constant.kind() == head,
            Pattern::Node(kind, _) => *kind == head,
            Pattern::List(_) | Pattern::Cons(_) => head == Kind::SEQ,
            _ => true,
        }
    }

    fn disjoint(&self, a: &[Pattern], b: &[Pattern]) -> bool {
        let apart = |a, b| {
            self.language
                .signature()
                .kinds()
                .all(|head| !self.admits(a, head) || !self.admits(b, head))
        };
        a.iter().zip(b).any(|(a, b)| apart(a, b))
    }

    /// The patterns for the kids of a clause's subject; none if it matches the subject whole.
    pub fn kid_patterns(&self, clause: ClauseId) -> &'a [Pattern] {
        if let Pattern::Node(_, kids) = self.language.clause(clause).inputs.subject().shape() {
            kids
        } else {
            &[]
        }
    }

    fn sort_is_normal(&self, sort: SortId) -> bool {
        self.language
            .signature()
            .kinds()
            .filter(|&kind| !self.steppers(kind).is_empty())
            .all(|kind| {
                self.language
                    .signature()
                    .productions(kind, sort)
                    .all(|kids| {
                        self.node_is_normal(
                            kind,
                            &kids
                                .iter()
                                .map(|&sort| Pattern::Bind(0, sort))
                                .collect::<Vec<_>>(),
                        )
                    })
            })
    }

    fn node_is_normal(&self, kind: Kind, kids: &[Pattern]) -> bool {
        self.steppers(kind)
            .iter()
            .all(|&clause| self.cannot_apply(clause, kids))
    }

    fn cannot_apply(&self, clause: ClauseId, kids: &[Pattern]) -> bool {
        self.facts
            .hole(clause)
            .is_some_and(|hole| self.is_normal(&kids[hole]))
            || self.disjoint(self.kid_patterns(clause), kids)
            || self.steps_finished_part(clause, kids)
    }

    /// Whether a premise steps some part, deep in a kid, that the sort of the kid shows to be finished.
    fn steps_finished_part(&self, clause: ClauseId, kids: &[Pattern]) -> bool {
        let mut stepped = self.language.clause(clause).recursive_premises();
        stepped.any(|inputs| {
            self.kid_patterns(clause)
                .iter()
                .zip(kids)
                .any(|(pattern, kid)| match (inputs.subject(), kid) {
                    (Expr::Var(slot), Pattern::Bind(_, sort)) => {
                        self.binds_normal(pattern, *sort, *slot)
                    }
                    _ => false,
                })
        })
    }

    /// Whether `slot` gets a term that takes no step, when the pattern matches one of `sort`.
    fn binds_normal(&self, pattern: &Pattern, sort: SortId, slot: Slot) -> bool {
        let grammar = &self.language.grammar;
        match pattern.shape() {
            Pattern::Bind(bound, _) => *bound == slot && self.facts.normal.contains(sort),
            Pattern::Node(kind, kids) => {
                let binds = |sorts: &[SortId]| kids.iter().zip(sorts).any(|(kid, &sort)| self.binds_normal(kid, sort, slot));
                grammar.signature.productions(*kind, sort).all(binds)
            }
            Pattern::Segments(segments) => grammar.element_sort(sort).is_some_and(|item| {
                segments.iter().any(|segment| matches!(segment, Segment::One(element) if self.binds_normal(element, item, slot)))
            }),
            _ => false,
        }
    }

    fn is_normal(&self, pattern: &Pattern) -> bool {
        match pattern.shape() {
            Pattern::Bind(_, sort) => self.facts.normal.contains(*sort),
            Pattern::Constant(constant) => self.steppers(constant.kind()).is_empty(),
            Pattern::Node(kind, kids) => self.node_is_normal(*kind, kids),
            _ => false,
        }
    }

    /// Whether the congruence stays the first rule to apply for as long as its hole can step.
    pub fn is_stable(&self, clause: ClauseId, earlier: &[ClauseId]) -> bool {
        earlier.iter().all(|&other| {
            let needs_hole_finished = self
                .facts
                .hole(clause)
                .and_then(|hole| self.kid_patterns(other).get(hole));
            needs_hole_finished.is_some_and(|pattern| self.is_normal(pattern))
                || self.cannot_apply(other, self.kid_patterns(clause))
        })
    }
}
