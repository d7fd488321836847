//! Turns a derivation, or a failed search for one, into the nodes of a tree.

use super::legend::Within;
use super::{Focus, Inference, Tree};
use crate::base::{Explanation, Limit, deeper, limits};
use crate::engine::{Attempt, Cause, Derivation, Failure, Held, Unifier};
use crate::explain::{failed_premise, folding, spelled_out, value_of};
use crate::grammar::doc::Break;
use crate::grammar::vocabulary::STEPS;
use crate::grammar::{
    Coverage, Doc, Family, Fold, Gloss, Mark, MarkTree, Marks, Printer, Priority, Role, Style,
};
use crate::language::clause::Clause;
use crate::language::{Brackets, Formula, JudgmentId, JudgmentRole, Language, Places, Statement};
use crate::term::{SortId, Symbol, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A derivation that is fitted to a display goes no deeper once it has so many nodes.
const MOST_FITTED_NODES: usize = 12;

/// What a node costs against the limit on bytes, besides its text.
const NODE_BYTES: usize = 512;

pub(super) struct Builder<'a> {
    pub language: &'a Language,
    pub unifier: &'a Unifier,
    pub printer: Printer<'a>,
    pub tree: Tree,
    pub focus: Option<Focus<'a>>,
    /// How many more levels of premises are shown.
    pub levels: usize,
    /// The parts of a configuration that are left out.
    pub hidden: Vec<usize>,
    /// What each context is shown as, by its identity.
    pub contexts: FxHashMap<usize, Term>,
    /// The other collections that have names, by sort.
    pub named: FxHashMap<(SortId, Term), Term>,
    pub counts: FxHashMap<SortId, usize>,
    pub bytes: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(language: &'a Language, unifier: &'a Unifier, style: Style<'a>) -> Self {
        Builder {
            language,
            unifier,
            printer: language.printer(style),
            tree: Tree::default(),
            focus: None,
            levels: usize::MAX,
            hidden: vec![],
            contexts: FxHashMap::default(),
            named: FxHashMap::default(),
            counts: FxHashMap::default(),
            bytes: 0,
        }
    }

    pub(super) fn whole(mut self, derivation: &Derivation) -> Result<Tree, Limit> {
        let semantics = &self.language.semantics;
        if self.language.clause(derivation.clause).judgment == JudgmentId::STEP {
            // The store and the buffers are only passed along in most steps, and then only add noise.
            self.hidden = semantics
                .lasting_parts()
                .filter(|&part| derivation.inputs[part] == derivation.outputs[part])
                .collect();
        }
        self.derivation(derivation, None)?;
        Ok(self.finish())
    }

    /// The tree, with the names of functions and cells added to its legend.
    pub(super) fn finish(mut self) -> Tree {
        // A derivation that is fitted to a display stands beside its step, which has a legend of its own.
        if self.focus.is_none() {
            let judgments = self.tree.nodes.iter().map(|node| &node.text);
            let shown = judgments.chain(&self.tree.legend);
            let legend = self.printer.legend(shown, Coverage::EveryName);
            self.tree.legend.extend(legend.iter().map(Gloss::doc));
        }
        self.tree
    }

    /// A step with both its terms folded alike, as little as makes it fit.
    pub(super) fn fitted_step(
        &self,
        step: &Formula,
        redex: &[usize],
        columns: usize,
    ) -> Option<Doc> {
        let Formula::Judgment(Statement {
            judgment: JudgmentId::STEP,
            inputs,
            outputs,
            ..
        }) = step
        else {
            return None;
        };
        let printer = &self.printer;
        let sorts = &self.language.semantics.parts;
        let mut marks = MarkTree::default();
        // Of a machine's code, it is the start that matters.
        marks.add(
            if self.language.is_machine() {
                &[0]
            } else {
                redex
            },
            Mark::default(),
            Priority::ALWAYS,
        );
        let side = |terms: &[Term], fold| {
            let term = printer.folded(&terms[0], Some(sorts[0]), marks.root(), fold)?;
            let state = terms
                .iter()
                .zip(sorts)
                .skip(1)
                .filter(|(part, _)| part.is_set());
            let state =
                state.map(|(part, &sort)| printer.marked(part, Some(sort), Marks::default()));
            Some(self.language.join_parts(
                printer,
                &std::iter::once(term).chain(state).collect::<Vec<_>>(),
            ))
        };
        let mut text = None;
        for fold in Fold::loose().chain(Fold::tight().filter(|fold| fold.radius > 0)) {
            // The terms around the redex are what a congruence is about, so they all stay.
            let fold = Fold {
                context: usize::MAX,
                ..fold
            };
            let (Some(mut doc), Some(right)) = (side(inputs, fold), side(outputs, fold)) else {
                continue;
            };
            doc.space(Break::Together, Mark::default());
            doc = doc
                .with(Role::Symbol, printer.math_token(STEPS))
                .with(Role::Plain, " ")
                .then(&right);
            if text.insert(doc).width() <= columns {
                break;
            }
        }
        text
    }

    pub(super) fn add(&mut self, formula: &Formula, rule: Option<Rc<str>>) -> Result<usize, Limit> {
        let text = formula.doc(self.language, &self.printer);
        self.bytes += text.as_str().len() + NODE_BYTES;
        if self.bytes > limits::DERIVATION_BYTES {
            return Err(Limit::Printed(limits::DERIVATION_BYTES));
        }
        limits::check_interrupt()?;
        self.tree.nodes.push(Inference {
            text,
            rule,
            ..Inference::default()
        });
        Ok(self.tree.nodes.len() - 1)
    }

    pub(super) fn resolve(&self, term: &Term) -> Term {
        // Programs hold blanks but no unknowns, so only types and contexts change.
        self.unifier.resolve(self.language.signature(), term)
    }

    pub(super) fn judgment(
        &mut self,
        id: JudgmentId,
        inputs: &[Term],
        outputs: &[Term],
        below: Option<&Term>,
    ) -> Formula {
        let judgment = self.language.judgment(id);
        let has_configurations =
            matches!(judgment.role, JudgmentRole::Step | JudgmentRole::BigStep);
        let mut side = |terms: &[Term], sorts: &[SortId], context: Option<usize>| {
            let show = |(place, &sort): (usize, &SortId)| match terms.get(place) {
                None => Term::default(),
                Some(_) if id == JudgmentId::STEP && self.hidden.contains(&place) => {
                    Term::default()
                }
                Some(term) if !has_configurations && context == Some(place) => {
                    self.context(term, sort, below)
                }
                Some(term)
                    if place == 0 && self.language.grammar.sort(sort).family != Family::Types =>
                {
                    term.clone()
                }
                Some(term) => self.collection(term, sort, Within::Judgment),
            };
            sorts.iter().enumerate().map(show).collect()
        };
        Formula::Judgment(Statement {
            judgment: id,
            inputs: side(inputs, &judgment.inputs, judgment.context),
            outputs: side(outputs, &judgment.outputs, None),
            brackets: if has_configurations {
                Brackets::With
            } else {
                Brackets::Without
            },
        })
    }

    pub(super) fn context_of<'t>(
        &self,
        judgment: JudgmentId,
        inputs: &'t [Term],
    ) -> Option<&'t Term> {
        inputs.get(self.language.judgment(judgment).context?)
    }

    /// A written formula with the values of its metavariables.
    pub(super) fn instance(
        &mut self,
        clause: &Clause,
        slots: &[Term],
        written: &Formula,
    ) -> Formula {
        let signature = self.language.signature();
        let grammar = &self.language.grammar;
        written.map(&mut |term| {
            let filled = signature.rewrite(term, &mut |part| {
                let value = value_of(clause, slots, part)?;
                let context = value
                    .identity()
                    .and_then(|identity| self.contexts.get(&identity));
                Some(match context {
                    Some(shown) if shown.as_meta().is_some() => shown.clone(),
                    Some(_) => part.clone(),
                    None => self.collection(value, grammar.sort_of_meta(part)?, Within::Condition),
                })
            });
            spelled_out(self.language, &filled)
        })
    }

    /// Adds the premises that held, in the order in which the rule writes them.
    pub(super) fn premises(
        &mut self,
        node: usize,
        clause: &Clause,
        slots: &[Term],
        found: &[Held],
        context: Option<&Term>,
    ) -> Result<(), Limit> {
        let mut held: Vec<_> = found
            .iter()
            .filter_map(|held| Some((clause.premises[held.premise].written?, &held.derivation)))
            .collect();
        held.sort_by_key(|(written, _)| *written);
        // A side condition that holds of each element is shown once.
        held.dedup_by(|next, first| next.0 == first.0 && next.1.is_none());
        for (written, found) in held {
            let premise = match found {
                Some(derivation) => deeper(|| self.derivation(derivation, context))?,
                None => {
                    let formula = self.instance(clause, slots, &clause.written_premises[written]);
                    self.add(&formula, None)?
                }
            };
            self.tree.nodes[node].premises.push(premise);
        }
        Ok(())
    }

    pub(super) fn derivation(
        &mut self,
        derivation: &Derivation,
        below: Option<&Term>,
    ) -> Result<usize, Limit> {
        let (mut inputs, mut outputs) = (derivation.inputs.clone(), derivation.outputs.clone());
        let (derivation, is_split) =
            self.split_context(derivation, &mut inputs[0], outputs.first_mut());
        let clause = self.language.clause(derivation.clause);
        let formula = self.judgment(clause.judgment, &inputs, &outputs, below);
        let node = self.add(&formula, Some(self.language.rule(clause.rule).name.clone()))?;
        if self.levels == 0 && folding::derivations(&derivation.premises).next().is_some() {
            let note = match derivation
                .nodes()
                .skip(1)
                .take(folding::MOST_COUNTED)
                .count()
            {
                count @ folding::MOST_COUNTED => Explanation::ManyRulesLeftOut { count },
                count => Explanation::RulesLeftOut { count },
            };
            self.tree.nodes[node].premises.push(node + 1);
            self.tree.nodes.push(Inference {
                text: Doc::new(
                    Role::Quiet,
                    &format!("{} {note}", self.printer.choose("⋮", ":")),
                ),
                ..Inference::default()
            });
            return Ok(node);
        }
        if let Some(focus) = self.focus {
            let redex = if is_split {
                vec![1]
            } else {
                derivation.step(self.language).path
            };
            if let Some(text) = self.fitted_step(&formula, &redex, focus.columns) {
                self.tree.nodes[node].text = text;
            }
            // A premise that is no step may have a long derivation of its own.
            if self.tree.nodes.len() > MOST_FITTED_NODES
                && derivation
                    .premises
                    .iter()
                    .any(|held| held.derivation.is_some())
            {
                self.tree.nodes[node].premises.push(node + 1);
                self.tree.nodes.push(Inference {
                    text: Doc::new(Role::Folded, "…"),
                    ..Inference::default()
                });
                return Ok(node);
            }
        }
        let levels = self.levels;
        self.levels = levels.saturating_sub(1);
        self.premises(
            node,
            clause,
            &derivation.slots,
            &derivation.premises,
            self.context_of(clause.judgment, &derivation.inputs),
        )?;
        self.levels = levels;
        Ok(node)
    }

    pub(super) fn failure(
        &mut self,
        mut failure: &Failure,
        below: Option<&Term>,
    ) -> Result<usize, Limit> {
        // The frames of a context have no names, and so no nodes.
        while let Some(Attempt {
            clause,
            cause: Cause::NoDerivation(inner),
            ..
        }) = failure.furthest()
            && self.language.named_rule(*clause).is_none()
        {
            failure = inner;
        }
        let formula = self.judgment(
            failure.judgment,
            &failure.inputs,
            &[Term::meta(Symbol::new("?"))],
            below,
        );
        let Some(attempt) = failure.furthest().filter(|attempt| attempt.progress() > 0) else {
            let node = self.add(&formula, None)?;
            self.tree.nodes[node].fault = Some(Explanation::NoRuleFits);
            return Ok(node);
        };
        let clause = self.language.clause(attempt.clause);
        let context = self.context_of(failure.judgment, &failure.inputs);
        let node = self.add(&formula, Some(self.language.rule(clause.rule).name.clone()))?;
        self.premises(node, clause, &attempt.slots, &attempt.premises, context)?;
        let due = failed_premise(self.language, attempt)
            .map(|written| self.instance(clause, &attempt.slots, written));
        let (premise, fault) = match (&attempt.cause, due) {
            (Cause::NoDerivation(inner), _) => (deeper(|| self.failure(inner, context))?, None),
            (
                Cause::OtherResult {
                    derivation: Some(found),
                    ..
                },
                Some(Formula::Judgment(due)),
            ) => {
                let result = self.printer.text(due.outputs.result());
                (
                    self.derivation(found, context)?,
                    Some(Explanation::WantsResult { result }),
                )
            }
            (_, Some(due)) => (self.add(&due, None)?, Some(Explanation::Fails)),
            (_, None) => return Ok(node),
        };
        self.tree.nodes[node].premises.push(premise);
        self.tree.nodes[premise].fault = self.tree.nodes[premise].fault.take().or(fault);
        Ok(node)
    }
}
