//! Steps that come round again. With registers in place of the leaves that it computes, a loop goes
//! through only a few terms. Each is a node here, which knows its redex, its rule and what follows,
//! so that a step neither searches nor builds a term. Nodes are made as they are first reached.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plan::{Action, Outline, Plan, Reduction, SUBJECT, Tables};
use super::reduce::{Redex, State};
use super::shortcut::{Quick, Shortcut};
use super::symbolic::{Catalogue, Registers, register_of, stand_in};
use super::watch::Watch;
use crate::base::limits;
use crate::engine::solver::Matcher;
use crate::language::Language;
use crate::language::clause::{Condition, Pattern, Reach};
use crate::term::{Kind, Memo, Origin, RuleId, Symbol, Term};

/// The automaton starts no deeper than this in the whole term. Its terms may use the rest of the limit on depth.
pub const DEEPEST_START: usize = limits::DEPTH / 2;

pub struct Automaton<'a> {
    language: &'a Language,
    tables: &'a Tables,
    catalogue: Catalogue,
    /// By the number of a term: the node that tries its first rule.
    first_nodes: FxHashMap<u32, usize>,
    nodes: Vec<TermNode<'a>>,
    /// The registers, and then the constants that steps read.
    values: Vec<Term>,
}

struct TermNode<'a> {
    term: Term,
    /// `None` where the machine must take over.
    transition: Option<Transition<'a>>,
    /// The node that follows, for each kind of leaf that the step has computed. There is usually one kind, so
    /// the latest is kept in `next`, where no search is needed, and the rest in `others`.
    next: Option<(Kind, usize)>,
    others: Vec<(Kind, usize)>,
    /// Where the rule did not apply.
    otherwise: Option<usize>,
}

/// One rule, to be tried on one subterm.
struct Transition<'a> {
    plan: &'a Plan,
    reduction: &'a Reduction,
    outline: &'a Outline,
    /// Where in `values` each kid of the subject is, and the computed leaf goes.
    operands: Vec<usize>,
    target: usize,
    /// `None` if the step only rearranges the term.
    shortcut: Option<Shortcut<usize>>,
    /// Where in `values` each location is that the step substitutes, and the name that it replaces.
    bound_cells: Vec<(usize, Symbol)>,
    /// The first rule of the step that has a breakpoint.
    breakpoint: Option<RuleId>,
    /// Whether the step names a cell, or matters to the watch. Most steps do neither.
    has_aftermath: bool,
    subject: Term,
    path: Vec<usize>,
    /// How many transitions from this term come before it.
    earlier: usize,
    live: Registers,
}

/// What a search for a redex comes to.
enum Found<'a> {
    Nothing,
    /// With the first rule on the way there that has a breakpoint.
    Rule(&'a Plan, Term, Option<RuleId>),
    /// The way on depends on the values in the registers.
    Unknown,
}

/// Why a walk over the existing nodes has stopped.
enum Gap {
    Successor,
    Alternative,
    /// The step was taken, and the run must stop after it.
    Alert,
    End,
}

impl<'a> Automaton<'a> {
    pub fn new(language: &'a Language, tables: &'a Tables) -> Self {
        let (catalogue, first_nodes, nodes) = Default::default();
        Automaton {
            language,
            tables,
            catalogue,
            first_nodes,
            nodes,
            values: vec![Term::default(); Registers::BITS as usize],
        }
    }

    /// A measure of the work and the memory that it has taken.
    pub fn cost(&self) -> usize {
        self.catalogue.len() + self.nodes.len()
    }

    /// Steps `term` for as long as it can, within a `budget` of cost, and leaves at least 1 of `fuel`.
    pub fn run(&mut self, term: &Term, state: &mut State, fuel: &mut u64, budget: usize) -> Term {
        let Ok(first) = self.node_for(term.clone(), state, budget) else {
            return term.clone();
        };
        let mut reached = Ok(first);
        let term = loop {
            let (at, gap) = match reached {
                Ok(node) => self.follow(node, state, fuel),
                Err(term) => break term,
            };
            reached = match gap {
                Gap::Successor => self.add_successor(at, state, budget),
                Gap::Alternative => self.add_alternative(at, state),
                Gap::Alert => match self.add_successor(at, state, budget) {
                    Ok(next) => Err(self.nodes[next].term.clone()),
                    Err(term) => Err(term),
                },
                Gap::End => Err(self.nodes[at].term.clone()),
            };
        };
        self.catalogue.filled(
            self.language.signature(),
            &term,
            &self.values,
            &mut Memo::default(),
        )
    }

    #[inline(never)]
    fn follow(&mut self, mut at: usize, state: &mut State, fuel: &mut u64) -> (usize, Gap) {
        let nodes = &self.nodes[..];
        let values = &mut self.values[..];
        let mut left = *fuel;
        let gap = loop {
            let node = &nodes[at];
            let (Some(transition), 2..) = (&node.transition, left) else {
                break Gap::End;
            };
            let kind = match &transition.shortcut {
                None => Kind::UNSET,
                Some(shortcut) => {
                    let value =
                        match shortcut.apply(&transition.subject, |place| &values[place], state) {
                            Quick::Gives(value) => Ok(Some(value)),
                            Quick::Fails => Ok(None),
                            Quick::Unsure => transition.in_full(values, state),
                        };
                    match (value, node.otherwise) {
                        (Ok(Some(value)), _) => {
                            let kind = value.kind();
                            values[transition.target] = value;
                            kind
                        }
                        (Ok(None), Some(otherwise)) => {
                            at = otherwise;
                            continue;
                        }
                        (Ok(None), None) => break Gap::Alternative,
                        (Err(Declined), _) => break Gap::End,
                    }
                }
            };
            left -= 1;
            if transition.has_aftermath && transition.aftermath(values, state) {
                break Gap::Alert;
            }
            let Some(next) = node.after(kind) else {
                break Gap::Successor;
            };
            at = next;
        };
        *fuel = left;
        (at, gap)
    }

    /// Gives the term back if it can have no node.
    fn node_for(&mut self, term: Term, state: &mut State, budget: usize) -> Result<usize, Term> {
        let Some(entry) = self
            .catalogue
            .enter(&term, budget.saturating_sub(self.nodes.len()))
        else {
            return Err(term);
        };
        if let Some(&known) = self.first_nodes.get(&entry.number) {
            return Ok(known);
        }
        let node = self.add_node(term, entry.registers, 0, state);
        self.first_nodes.insert(entry.number, node);
        Ok(node)
    }

    fn add_node(
        &mut self,
        term: Term,
        live: Registers,
        earlier: usize,
        state: &mut State,
    ) -> usize {
        let transition = self.transition(&term, live, earlier, state);
        self.nodes.push(TermNode {
            term,
            transition,
            next: None,
            others: vec![],
            otherwise: None,
        });
        self.nodes.len() - 1
    }

    fn add_alternative(&mut self, at: usize, state: &mut State) -> Result<usize, Term> {
        let TermNode {
            term, transition, ..
        } = &self.nodes[at];
        let failed = transition.as_ref().ok_or_else(|| term.clone())?;
        let node = self.add_node(term.clone(), failed.live, failed.earlier + 1, state);
        self.nodes[at].otherwise = Some(node);
        Ok(node)
    }

    fn add_successor(
        &mut self,
        at: usize,
        state: &mut State,
        budget: usize,
    ) -> Result<usize, Term> {
        let TermNode {
            term, transition, ..
        } = &self.nodes[at];
        let taken = transition.as_ref().ok_or_else(|| term.clone())?;
        let value = if taken.shortcut.is_some() {
            &self.values[taken.target]
        } else {
            &Term::default()
        };
        // Substitution looks at a name, and a term that steps gives its origin to its result.
        let is_data = value.depth() == 0
            && value.as_name().is_none()
            && !value.is_collection()
            && !self.tables.may_step(value);
        let kind = value.kind();
        let leaf = if is_data {
            stand_in(taken.target, value)
        } else {
            value.clone()
        };
        let (result, _) = taken
            .result(self.language, leaf)
            .ok_or_else(|| term.clone())?;
        let node = self.node_for(
            self.language
                .signature()
                .replace_at(term, &taken.path, &result),
            state,
            budget,
        )?;
        if is_data {
            let earlier = self.nodes[at].next.replace((kind, node));
            self.nodes[at].others.extend(earlier);
        }
        Ok(node)
    }

    /// The transition that comes after so many `earlier` ones have failed.
    fn transition(
        &mut self,
        term: &Term,
        live: Registers,
        earlier: usize,
        state: &mut State,
    ) -> Option<Transition<'a>> {
        let mut path = vec![];
        let Found::Rule(plan, subject, breakpoint) =
            self.search(term, &mut path, &mut { earlier }, state)
        else {
            return None;
        };
        let watch = state.watch.as_deref();
        let callee = self.language.callee_of(subject.kind());
        let callee = callee.map(|index| &subject.kids()[index]);
        // Only the machine can pause before a step.
        if watch.is_some_and(|watch| watch.suspects(self.language, &subject, callee)) {
            return None;
        }
        let Action::Reduce(reduction) = &plan.action else {
            return None;
        };
        let outline = reduction.outline.as_ref()?;
        let target = (live != Registers::MAX).then_some(live.trailing_ones() as usize)?;
        if outline
            .inspected(&subject)
            .any(|part| self.catalogue.may_hide_registers(part))
        {
            return None;
        }
        let operands: Vec<usize> = subject
            .kids()
            .iter()
            .map(|kid| self.place_of(kid))
            .collect();
        let shortcut =
            (!outline.is_fixed).then(|| plan.shortcut.placed(|kid| operands[usize::from(kid)]));
        let bound_cells = vec![];
        let mut transition = Transition {
            plan,
            reduction,
            outline,
            operands,
            target,
            shortcut,
            bound_cells,
            breakpoint,
            has_aftermath: false,
            subject,
            path,
            earlier,
            live,
        };
        // Once the step has changed the state it is too late to refuse its result, so one is tried now.
        let (result, cells) = transition.result(self.language, Term::int(0))?;
        result
            .within_depth_limit(DEEPEST_START + transition.path.len())
            .ok()?;
        transition.bound_cells = cells
            .iter()
            .map(|(cell, name)| (self.place_of(cell), *name))
            .collect();
        let may_change_a_watched_cell = watch.is_some_and(Watch::has_cells)
            && !outline.is_fixed
            && plan.shortcut.may_change_state();
        transition.has_aftermath =
            !cells.is_empty() || breakpoint.is_some() || may_change_a_watched_cell;
        Some(transition)
    }

    /// Where in `values` a step finds this operand: in its register, or else among the constants.
    fn place_of(&mut self, operand: &Term) -> usize {
        register_of(operand).unwrap_or_else(|| {
            self.values.push(operand.clone());
            self.values.len() - 1
        })
    }

    /// Goes through the rules in the machine's order, and past the first `skipped` that are no congruences.
    fn search(
        &self,
        term: &Term,
        path: &mut Vec<usize>,
        skipped: &mut usize,
        state: &mut State,
    ) -> Found<'a> {
        let tables = self.tables;
        let kids = SmallVec::<[&Term; 4]>::from_iter(term.kids());
        let dispatch = tables.dispatch(self.language, term.kind());
        let mut plans = dispatch.select_among(&kids);
        while plans != 0 {
            let plan = &dispatch.plans[plans.trailing_zeros() as usize];
            plans &= plans - 1;
            let watch = state.watch.as_ref().filter(|_| plan.reach != Reach::Frame);
            let breakpoint = watch.and_then(|watch| watch.breaks_at(plan.rule));
            let Shortcut::Descend {
                hole, same_hole, ..
            } = plan.shortcut
            else {
                let Some(fewer) = skipped.checked_sub(1) else {
                    return Found::Rule(plan, term.clone(), breakpoint);
                };
                *skipped = fewer;
                continue;
            };
            if !plan
                .conditions
                .iter()
                .all(|condition| matches!(condition, Condition::Match(_, Pattern::Bind(..))))
            {
                return Found::Unknown;
            }
            if tables.may_step(kids[usize::from(hole)]) && state.admits(plan, &kids) {
                path.push(hole.into());
                match term.descend(|| self.search(kids[usize::from(hole)], path, skipped, state)) {
                    Found::Nothing => (_, plans) = (path.pop(), plans & !same_hole),
                    Found::Rule(plan, subject, inner) => {
                        return Found::Rule(plan, subject, breakpoint.or(inner));
                    }
                    Found::Unknown => return Found::Unknown,
                }
            }
        }
        Found::Nothing
    }
}

impl TermNode<'_> {
    #[inline(always)]
    fn after(&self, kind: Kind) -> Option<usize> {
        match self.next? {
            (known, next) if known == kind => Some(next),
            _ => self
                .others
                .iter()
                .find(|(known, _)| *known == kind)
                .map(|(_, next)| *next),
        }
    }
}

/// The step would pass a limit, and is left to the machine.
struct Declined;

impl Transition<'_> {
    /// Computes the step's leaf. Any larger result is declined, since only a leaf fits in a register.
    #[inline(never)]
    fn in_full(&self, values: &[Term], state: &mut State) -> Result<Option<Term>, Declined> {
        if self.plan.needs_subject {
            state.slots[SUBJECT] = self.subject.clone();
        }
        let kids: SmallVec<[&Term; 4]> =
            self.operands.iter().map(|&place| &values[place]).collect();
        let redex = Redex {
            kids: &kids,
            span: self.subject.span(),
            depth: limits::DEPTH,
        };
        state
            .reduce(self.plan, self.reduction, &self.outline.computed, redex)
            .map_err(|_| Declined)
    }

    /// Names the cells that the step has bound, and tells the watch. Says whether the run must stop.
    #[inline(never)]
    fn aftermath(&self, values: &[Term], state: &mut State) -> bool {
        for &(place, name) in &self.bound_cells {
            state.name_cell(&values[place], name);
        }
        state.report_step(self.plan, self.breakpoint)
    }

    /// What takes the subject's place if the step computes `leaf`, and the cells that it binds to names.
    fn result(&self, language: &Language, leaf: Term) -> Option<(Term, Vec<(Term, Symbol)>)> {
        let mut slots = [self.subject.clone(), leaf];
        let kids = Vec::from_iter(self.subject.kids());
        let mut matcher = Matcher::new(language.signature(), &mut slots);
        matcher.kids = &kids;
        matcher.origin = Origin::Rule(self.plan.rule, self.subject.span());
        Some((matcher.eval(&self.outline.frame)?, matcher.bound_cells))
    }
}
