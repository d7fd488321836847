//! Derivations and rules as trees of text, for any renderer to draw.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Size, failed_premise, folding, spelled_out, value_of};
use crate::base::{Diagnostic, Explanation, Limit, Span, deeper, limits};
use crate::engine::{Attempt, Cause, Derivation, Failure, Held, Outcome, Unifier};
use crate::grammar::doc::Break;
use crate::grammar::vocabulary::STEPS;
use crate::grammar::{
    Doc, Family, Fold, Mark, MarkTree, Marks, MetaForm, Printer, Priority, Role, Style,
};
use crate::language::clause::Clause;
use crate::language::{
    Brackets, Formula, JudgmentId, JudgmentRole, Language, Places, RuleId, Statement, context_doc,
};
use crate::term::{Kind, SortId, Symbol, Term};

/// A context or a list that is wider than this gets a name.
const WIDEST_INLINE: usize = 24;
/// A derivation that is fitted to a display goes no deeper once it has so many nodes.
const MOST_FITTED_NODES: usize = 12;
/// A derivation that is too long to print is folded to so many nodes.
const MOST_FOLDED_NODES: usize = 200;
/// What a node costs against the limit on bytes, besides its text.
const NODE_BYTES: usize = 512;

#[derive(Clone, Debug, Default)]
pub struct Inference {
    pub text: Doc,
    /// A side condition has no rule, and so no bar.
    pub rule: Option<Rc<str>>,
    pub premises: Vec<usize>,
    /// On the premise that fails: what is wrong with it.
    pub fault: Option<Explanation>,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// The root first, and each node before its premises.
    pub nodes: Vec<Inference>,
    /// What the names of contexts and stores stand for.
    pub legend: Vec<Doc>,
    /// The congruences below the root that are left out, the outermost first.
    pub folded_rules: Vec<Rc<str>>,
}

/// How the derivation of a step is fitted to a display.
#[derive(Clone, Copy)]
pub struct Focus<'a> {
    /// The room for one judgment.
    pub columns: usize,
    /// The cells to keep in view.
    pub store: &'a MarkTree,
}

/// What a search for a derivation came to.
#[derive(Clone)]
pub enum Proof {
    Found(Rc<Derivation>, Unifier),
    Failed(Rc<Failure>),
}

/// A derivation as far as it goes, with its result or the reason for having none.
pub type Searched<T> = (Option<Proof>, Result<T, Diagnostic>);

impl From<Rc<Derivation>> for Proof {
    fn from(derivation: Rc<Derivation>) -> Self {
        Proof::Found(derivation, Unifier::default())
    }
}

impl Proof {
    /// `None` if the search kept neither derivations nor failures.
    pub fn of(outcome: Outcome) -> Option<Proof> {
        let found = outcome
            .solutions
            .into_iter()
            .next()
            .and_then(|solution| Some(Proof::Found(solution.derivation?, solution.unifier)));
        found.or(outcome.failure.map(Proof::Failed))
    }

    /// The term that it is about.
    pub fn subject(&self) -> &Term {
        match self {
            Proof::Found(derivation, _) => derivation.inputs.subject(),
            Proof::Failed(failure) => failure.inputs.subject(),
        }
    }

    pub fn tree(&self, language: &Language, style: Style) -> Result<Tree, Limit> {
        self.tree_within(language, style, None)
    }

    /// A big step is folded to fit the display. With no display, it is folded only if it is too long to print.
    pub fn tree_within(
        &self,
        language: &Language,
        style: Style,
        size: Option<Size>,
    ) -> Result<Tree, Limit> {
        let with_nodes = |most| match self {
            Proof::Found(derivation, unifier) => {
                let levels = folding::depth_within([&**derivation], most).unwrap_or(usize::MAX);
                Builder {
                    levels,
                    ..Builder::new(language, unifier, style)
                }
                .whole(derivation)
            }
            Proof::Failed(failure) => Tree::of_failure(language, failure, style, most),
        };
        let judgment = match self {
            Proof::Found(derivation, _) => language.clause(derivation.clause).judgment,
            Proof::Failed(failure) => failure.judgment,
        };
        match size {
            _ if language.judgment(judgment).role != JudgmentRole::BigStep => {
                with_nodes(usize::MAX)
            }
            Some(size) => with_nodes(size.rows),
            None => match with_nodes(usize::MAX) {
                Err(Limit::Printed(_)) => with_nodes(MOST_FOLDED_NODES),
                whole => whole,
            },
        }
    }
}

impl Tree {
    pub fn of_rule(language: &Language, id: RuleId, style: Style) -> Tree {
        let rule = language.rule(id);
        let printer = language.printer(style);
        let leaf = |formula: &Formula| Inference {
            text: formula.doc(language, &printer),
            ..Inference::default()
        };
        let conclusion = leaf(&Formula::Judgment(rule.conclusion.clone()));
        if language.role_of(id) == JudgmentRole::Function {
            let legend = rule
                .premises
                .iter()
                .map(|premise| leaf(premise).text)
                .collect();
            return Tree {
                nodes: vec![conclusion],
                legend,
                ..Tree::default()
            };
        }
        let root = Inference {
            rule: Some(rule.name.clone()),
            premises: (1..=rule.premises.len()).collect(),
            ..conclusion
        };
        Tree {
            nodes: std::iter::once(root)
                .chain(rule.premises.iter().map(leaf))
                .collect(),
            ..Tree::default()
        }
    }

    /// With each judgment folded around the redex to fit one line.
    pub fn of_step(
        language: &Language,
        derivation: &Derivation,
        focus: Focus,
        style: Style,
    ) -> Result<Tree, Limit> {
        let unifier = Unifier::default();
        Builder {
            focus: Some(focus),
            ..Builder::new(language, &unifier, style)
        }
        .whole(derivation)
    }

    /// The derivation as far as it goes, with the premise that fails marked.
    fn of_failure(
        language: &Language,
        failure: &Failure,
        style: Style,
        most: usize,
    ) -> Result<Tree, Limit> {
        let trail = failure.trail();
        let unifier = trail
            .iter()
            .copied()
            .rev()
            .find_map(Failure::furthest)
            .map(|attempt| attempt.unifier.clone())
            .unwrap_or_default();
        let mut builder = Builder::new(language, &unifier, style);
        // The cause is at the far end of the trail, so it is the start that is left out.
        let (folded, shown) = trail.split_at(trail.len().saturating_sub((most / 4).max(1)));
        let attempts = folded.iter().filter_map(|failure| failure.furthest());
        builder.tree.folded_rules = attempts
            .map(|attempt| language.name_of(attempt.clause).clone())
            .collect();
        let held = shown
            .iter()
            .filter_map(|failure| failure.furthest())
            .flat_map(|attempt| folding::derivations(&attempt.premises));
        builder.levels = folding::depth_within(held, most).map_or(usize::MAX, |depth| depth - 1);
        builder.failure(shown[0], None)?;
        Ok(builder.tree)
    }

    /// The depth of each node.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            for &premise in node.premises.iter() {
                depths[premise] = depths[index] + 1;
            }
        }
        depths
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Judgment,
    Condition,
}

struct Builder<'a> {
    language: &'a Language,
    unifier: &'a Unifier,
    printer: Printer<'a>,
    tree: Tree,
    focus: Option<Focus<'a>>,
    /// How many more levels of premises are shown.
    levels: usize,
    /// The parts of a configuration that are left out.
    hidden: Vec<usize>,
    /// What each context is shown as, by its identity.
    contexts: FxHashMap<usize, Term>,
    /// The other collections that have names, by sort.
    named: FxHashMap<(SortId, Term), Term>,
    counts: FxHashMap<SortId, usize>,
    bytes: usize,
}

impl<'a> Builder<'a> {
    fn new(language: &'a Language, unifier: &'a Unifier, style: Style) -> Self {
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

    fn whole(mut self, derivation: &Derivation) -> Result<Tree, Limit> {
        let semantics = &self.language.semantics;
        if self.language.clause(derivation.clause).judgment == JudgmentId::STEP {
            // The store and the buffers are only passed along in most steps, and then only add noise.
            self.hidden = semantics
                .lasting_parts()
                .filter(|&part| derivation.inputs[part] == derivation.outputs[part])
                .collect();
        }
        self.derivation(derivation, None)?;
        Ok(self.tree)
    }

    /// A step with both its terms folded alike, as little as makes it fit.
    fn fitted_step(&self, step: &Formula, redex: &[usize], columns: usize) -> Option<Doc> {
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

    fn add(&mut self, formula: &Formula, rule: Option<Rc<str>>) -> Result<usize, Limit> {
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

    fn resolve(&self, term: &Term) -> Term {
        // Programs hold blanks but no unknowns, so only types and contexts change.
        self.unifier.resolve(self.language.signature(), term)
    }

    fn new_name(&mut self, sort: SortId, meaning: &Doc) -> Term {
        let count = self.counts.entry(sort).or_default();
        let suffix = if *count == 0 {
            String::new()
        } else {
            count.to_string()
        };
        *count += 1;
        let name = Term::meta(Symbol::new(&format!(
            "{}{suffix}",
            self.language.grammar.sort_name(sort)
        )));
        self.bytes += meaning.as_str().len();
        self.tree.legend.push(
            self.printer
                .doc(&name)
                .with(Role::Symbol, " = ")
                .then(meaning),
        );
        name
    }

    /// A long context is named, and defined by what it adds to the one below it.
    fn context(&mut self, context: &Term, sort: SortId, below: Option<&Term>) -> Term {
        let identity = context.identity().unwrap_or(0);
        if let Some(shown) = self.contexts.get(&identity) {
            return shown.clone();
        }
        let base = below.and_then(|below| {
            Some((
                below,
                self.contexts
                    .get(&below.identity()?)
                    .filter(|shown| shown.as_meta().is_some())?,
            ))
        });
        let added = context.entries().filter(|(key, ty)| {
            base.is_none_or(|(below, _)| below.get(&key.term()).is_none_or(|old| !old.is_same(ty)))
        });
        let added = Term::map(added.map(|(key, ty)| (key, self.resolve(ty))).collect());
        let text = context_doc(&self.printer, &added);
        let shown = match base.map(|(_, name)| name.clone()) {
            Some(name) if added.is_empty_collection() => name,
            Some(name) => self.new_name(
                sort,
                &self.printer.doc(&name).with(Role::Plain, ", ").then(&text),
            ),
            None if text.width() > WIDEST_INLINE => self.new_name(sort, &text),
            None => added,
        };
        self.contexts.insert(identity, shown.clone());
        shown
    }

    /// A long list or map is shown by a name. So is a store, and each map of a side condition, since the
    /// conditions speak of them by one.
    fn collection(&mut self, term: &Term, sort: SortId, within: Within) -> Term {
        let sort = match self.language.grammar.collection_in(sort, term.kind()) {
            Some(sort) if term.is_collection() => sort,
            _ => return self.resolve(term),
        };
        if let Some(name) = self.named.get(&(sort, term.clone())) {
            return name.clone();
        }
        let is_store = self
            .language
            .semantics
            .store
            .is_some_and(|part| self.language.semantics.parts[part] == sort);
        let text = match self.focus {
            Some(focus) => {
                let marks = if is_store {
                    focus.store.root()
                } else {
                    Marks::default()
                };
                self.printer
                    .fitted(term, Some(sort), marks, focus.columns - 12)
            }
            None => self.printer.marked(term, Some(sort), Marks::default()),
        };
        if text.width() <= WIDEST_INLINE
            && !text.is_folded()
            && !(term.kind() == Kind::MAP && (is_store || within == Within::Condition))
        {
            return term.clone();
        }
        let name = self.new_name(sort, &text);
        self.named.insert((sort, term.clone()), name.clone());
        name
    }

    fn judgment(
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

    fn context_of<'t>(&self, judgment: JudgmentId, inputs: &'t [Term]) -> Option<&'t Term> {
        inputs.get(self.language.judgment(judgment).context?)
    }

    /// A written formula with the values of its metavariables.
    fn instance(&mut self, clause: &Clause, slots: &[Term], written: &Formula) -> Formula {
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
    fn premises(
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

    /// Rewrites the two terms of a step in a context as `E[redex]` and `E[result]`, and adds `E` to the legend.
    /// Gives the node of the rule itself, past the frames, and whether there was a context to set apart.
    fn split_context<'d>(
        &mut self,
        derivation: &'d Derivation,
        before: &mut Term,
        after: Option<&mut Term>,
    ) -> (&'d Derivation, bool) {
        let language = self.language;
        let Some((path, node)) = derivation.in_context(language) else {
            return (derivation, false);
        };
        let clause = language.clause(node.clause);
        let (Some(redex), Some(frame)) =
            (before.at(&path).cloned(), language.semantics.frames.first())
        else {
            return (node, false);
        };
        let context = language
            .signature()
            .replace_at(before, &path, &Term::hole());
        let mut marks = MarkTree::default();
        marks.add(&path, Mark::default(), Priority::ALWAYS);
        let text = match self.focus {
            Some(focus) => self
                .printer
                .fitted(&context, None, marks.root(), focus.columns - 12),
            None => self.printer.marked(&context, None, marks.root()),
        };
        let written = clause
            .context()
            .map(|_| &clause.conclusion.subject().kids()[0]);
        let name = self.new_name(
            written
                .and_then(|name| language.grammar.sort_of_meta(name))
                .unwrap_or(frame.sort),
            &text,
        );
        let plug = |inside: Term| {
            language
                .grammar
                .meta_term(MetaForm::Plug, [name.clone(), inside], Span::default())
        };
        *before = plug(redex);
        let keeps_context = written.is_none()
            || clause
                .conclusion
                .outputs
                .first()
                .and_then(|result| result.kids().first())
                == written;
        if let Some(after) = after
            && let Some(result) = after.at(&path).filter(|_| keeps_context).cloned()
        {
            *after = plug(result);
        }
        (node, true)
    }

    fn derivation(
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

    fn failure(&mut self, mut failure: &Failure, below: Option<&Term>) -> Result<usize, Limit> {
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
