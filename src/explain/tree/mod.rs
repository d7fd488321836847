//! Derivations and rules as trees of text, for any renderer to draw.

mod builder;
mod legend;

use builder::Builder;
use std::rc::Rc;

use crate::base::{Diagnostic, Explanation, Limit};
use crate::engine::{Derivation, Failure, Outcome, Unifier};
use crate::explain::{Size, folding};
use crate::grammar::{Doc, MarkTree, Style};
use crate::language::{Formula, JudgmentRole, Language, Places, RuleId};
use crate::term::Term;

/// A derivation that is too long to print is folded to so many nodes.
const MOST_FOLDED_NODES: usize = 200;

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
        let judgment = match self {
            Proof::Found(derivation, _) => language.clause(derivation.clause).judgment,
            Proof::Failed(failure) => failure.judgment,
        };
        let role = language.judgment(judgment).role;
        // Other judgments, such as typing, take a term apart form by form, so each form must be seen.
        let is_of_a_run = matches!(role, JudgmentRole::Step | JudgmentRole::BigStep);
        let style = style.with_glossary(style.glossary.filter(|_| is_of_a_run));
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
        match size {
            _ if role != JudgmentRole::BigStep => with_nodes(usize::MAX),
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
        Ok(builder.finish())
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
