//! A claim: a statement about a language, written as a rule is. It is tested, and never used to run a program.
//!
//! ```text
//! ⊢ e : T
//! ------ my-progress
//! e ∈ v
//! or e ⟶ e'
//! ```
//!
//! This holds for all `e` and `T`, which are above the bar, and for some `e'`, which is only below it. In its plan,
//! `e` is chosen by whoever tests it, and `T` and `e'` are found by the rules.

use std::rc::Rc;

use super::clause::{Expr, Goal, Pattern, Slot};
use super::formula::configuration_doc;
use super::{Formula, Language, Statement};
use crate::base::{Source, Span};
use crate::grammar::{Doc, Marks, Printer, Role};
use crate::term::{Kind, SortId, Symbol, Term};

/// A premise of a claim, or a part of an alternative of its conclusion.
#[derive(Clone, Debug)]
pub enum ClaimPart {
    /// Any premise that a rule may have.
    Formula(Formula),
    /// `e, σ ⟶* e', σ'`
    Reaches(Statement),
    /// `e, σ ↛`
    Halts(Vec<Term>),
    /// `e ∈ v`
    Member(Term, SortId),
    /// `e1 ≃ e2`
    Equivalent(Term, Term),
    /// `⊥`
    Absurd,
}

#[derive(Clone, Debug)]
pub struct WrittenClaim {
    pub premises: Vec<ClaimPart>,
    /// The conclusion holds if all the parts of some alternative do.
    pub alternatives: Vec<Vec<ClaimPart>>,
}

/// How the parts of a claim were told apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separation {
    ByGaps,
    /// Some stood closer than three spaces, and could be read in only one way.
    ByTrial,
}

pub struct Claim {
    pub name: String,
    /// Where its name is written, if it is in a file.
    pub span: Span,
    pub written: WrittenClaim,
    pub separation: Separation,
    /// One for each choice of its operators.
    pub plans: Vec<ClaimPlan>,
    /// Kept for the sake of the spans in its terms.
    pub(super) _source: Option<Rc<Source>>,
}

/// A claim in the form that is tested.
pub struct ClaimPlan {
    /// The form that each metavariable such as `op` stands for.
    pub operators: Vec<(Symbol, Kind)>,
    pub premises: Conjunction,
    pub alternatives: Vec<Conjunction>,
}

/// Parts that must all hold. An alternative has the slots of the premises, and then its own.
pub struct Conjunction {
    pub parts: Vec<ClaimPart>,
    /// In an order in which each has what it needs, with the index of the part that it comes from.
    pub goals: Vec<(usize, ClaimGoal)>,
    /// The metavariables that no goal finds, and that must have values before the first.
    pub chosen: Vec<(Slot, SortId)>,
    /// The metavariable of each slot. One that holds an intermediate result has none.
    pub variables: Vec<Option<Symbol>>,
}

pub enum ClaimGoal {
    AsInRule(Goal),
    Reaches {
        inputs: Vec<Expr>,
        outputs: Vec<Pattern>,
    },
    Halts(Vec<Expr>),
    Member(Expr, SortId),
    Equivalent(Vec<Expr>),
    Absurd,
}

impl ClaimGoal {
    /// The terms that it is about. A side condition works its own out.
    pub fn inputs(&self) -> &[Expr] {
        match self {
            ClaimGoal::AsInRule(Goal::Judgment { inputs, .. })
            | ClaimGoal::Reaches { inputs, .. }
            | ClaimGoal::Halts(inputs)
            | ClaimGoal::Equivalent(inputs) => inputs,
            ClaimGoal::Member(term, _) => std::slice::from_ref(term),
            ClaimGoal::AsInRule(_) | ClaimGoal::Absurd => &[],
        }
    }
}

impl ClaimPart {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            ClaimPart::Formula(formula) => formula.terms().into_vec(),
            ClaimPart::Reaches(statement) => statement.terms().collect(),
            ClaimPart::Halts(parts) => parts.iter().collect(),
            ClaimPart::Member(term, _) => vec![term],
            ClaimPart::Equivalent(left, right) => vec![left, right],
            ClaimPart::Absurd => vec![],
        }
    }

    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> ClaimPart {
        match self {
            ClaimPart::Formula(formula) => ClaimPart::Formula(formula.map(change)),
            ClaimPart::Reaches(statement) => ClaimPart::Reaches(statement.map(change)),
            ClaimPart::Halts(parts) => ClaimPart::Halts(parts.iter().map(change).collect()),
            ClaimPart::Member(term, sort) => ClaimPart::Member(change(term), *sort),
            ClaimPart::Equivalent(left, right) => {
                ClaimPart::Equivalent(change(left), change(right))
            }
            ClaimPart::Absurd => ClaimPart::Absurd,
        }
    }

    pub fn doc(&self, language: &Language, printer: &Printer) -> Doc {
        let configuration = |terms: &[Term]| {
            let parts = terms.iter().zip(&language.semantics.parts);
            let parts = parts.filter(|(term, _)| term.is_set());
            let docs =
                parts.map(|(term, &sort)| printer.marked(term, Some(sort), Marks::default()));
            configuration_doc(printer, &docs.collect::<Vec<_>>())
        };
        let symbol = |usual, ascii| Doc::new(Role::Symbol, printer.choose(usual, ascii));
        match self {
            ClaimPart::Formula(formula) => formula.doc(language, printer),
            ClaimPart::Reaches(statement) => configuration(&statement.inputs)
                .then(&symbol(" ⟶* ", " -->* "))
                .then(&configuration(&statement.outputs)),
            ClaimPart::Halts(parts) => configuration(parts).then(&symbol(" ↛", " -/->")),
            ClaimPart::Member(term, sort) => printer.doc(term).then(&symbol(" ∈ ", " in ")).with(
                Role::Meta,
                &printer.letters(language.grammar.sort_name(*sort)),
            ),
            ClaimPart::Equivalent(left, right) => printer
                .doc(left)
                .then(&symbol(" ≃ ", " ~= "))
                .then(&printer.doc(right)),
            ClaimPart::Absurd => symbol("⊥", "absurd"),
        }
    }
}

impl WrittenClaim {
    pub fn parts(&self) -> impl Iterator<Item = &ClaimPart> {
        let conclusion = self.alternatives.iter().flatten();
        self.premises.iter().chain(conclusion)
    }

    /// Every term in it, and every part of those.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        self.parts()
            .flat_map(ClaimPart::terms)
            .flat_map(Term::subterms)
    }

    pub fn map(&self, change: &mut impl FnMut(&Term) -> Term) -> WrittenClaim {
        let mut all = |parts: &Vec<ClaimPart>| parts.iter().map(|part| part.map(change)).collect();
        WrittenClaim {
            premises: all(&self.premises),
            alternatives: self.alternatives.iter().map(all).collect(),
        }
    }

    pub fn has_equivalence(&self) -> bool {
        self.parts()
            .any(|part| matches!(part, ClaimPart::Equivalent(..)))
    }

    /// Whether it says that its premises are never met.
    pub fn is_denial(&self) -> bool {
        let is_absurd = |part: &ClaimPart| matches!(part, ClaimPart::Absurd);
        self.alternatives
            .iter()
            .all(|parts| parts.iter().any(is_absurd))
    }

    /// On one line, as `check -e` reads it.
    pub fn text(&self, language: &Language, printer: &Printer) -> String {
        let joined = |parts: &Vec<ClaimPart>| {
            let texts = parts
                .iter()
                .map(|part| part.doc(language, printer).into_string());
            texts.collect::<Vec<_>>().join("   ")
        };
        let alternatives: Vec<String> = self.alternatives.iter().map(joined).collect();
        let conclusion = alternatives.join("   or   ");
        if self.premises.is_empty() {
            return conclusion;
        }
        format!("{}   implies   {conclusion}", joined(&self.premises))
    }
}

impl Language {
    /// The claims of its own file, without those of the files that it extends.
    pub fn own_claims(&self) -> impl Iterator<Item = &Rc<Claim>> {
        let own = self.sources.last().map(|source| source.whole());
        self.claims
            .iter()
            .filter(move |claim| own.is_some_and(|own| own.shares_source(claim.span)))
    }
}
