//! Evaluation contexts: their frames, and the rules that leave their context as it is.
//!
//! `E[p] ⟶ E[q]` says the same as `p ⟶ q` with one congruence rule for each frame of `E`. It is loaded as
//! that, with congruences that have no name, so it runs as fast as they do. Any other use of a context
//! splits the whole term.

use super::compile::with_each_operator;
use super::formulas::{FormulaReader, with_phrase};
use super::mistakes::Mistakes;
use super::scope::Scope;
use crate::base::{At, Diagnostic, RuleError, Span};
use crate::grammar::{Domain, Grammar, MetaForm, Want};
use crate::language::clause::{Frame, Reach};
use crate::language::{Brackets, Formula, JudgmentId, Places, Rule, Semantics, Statement};
use crate::term::{RuleId, SortId, Symbol, Term};

/// The metavariables of a frame are numbered from here, above any that a rule is likely to write.
const FIRST_NUMBER: usize = 100;

/// The frames of every sort of contexts.
pub fn frames(formulas: &FormulaReader, mistakes: &mut Mistakes) -> Vec<Frame> {
    let grammar = formulas.grammar();
    let mut frames = Vec::new();
    for sort in grammar.sort_ids() {
        if let Domain::Contexts(alternatives) = &grammar.sort(sort).domain {
            for &alternative in alternatives {
                frames.extend(
                    mistakes
                        .keep(read_frame(formulas, sort, alternative))
                        .into_iter()
                        .flatten(),
                );
            }
        }
    }
    // `E ::= F` has the frames of `F`.
    let (inclusions, mut frames): (Vec<Frame>, Vec<Frame>) = frames
        .into_iter()
        .partition(|frame| frame.written.as_meta().is_some());
    for inclusion in inclusions
        .iter()
        .filter(|inclusion| inclusion.inner != inclusion.sort)
    {
        let included = frames.iter().filter(|frame| frame.sort == inclusion.inner);
        let included: Vec<Frame> = included
            .map(|frame| Frame {
                sort: inclusion.sort,
                ..frame.clone()
            })
            .collect();
        frames.extend(included);
    }
    frames
}

/// One frame, or one for each operator if it has `op`.
fn read_frame(
    formulas: &FormulaReader,
    sort: SortId,
    text: Span,
) -> Result<Vec<Frame>, Diagnostic> {
    let grammar = formulas.grammar();
    let written = with_phrase(grammar, &[text], |phrase| {
        formulas.term(phrase, Want::default())
    })?;
    // In a grammar, two operands of one sort need not be equal.
    let mut count = FIRST_NUMBER;
    let written = grammar.signature.rewrite(&written, &mut |part| {
        count += 1;
        Some(numbered(grammar, grammar.sort_of_meta(part)?, count).with_origin(part.origin()))
    });
    let context_of = |part: &Term| {
        grammar
            .sort_of_meta(part)
            .filter(|&sort| grammar.is_context(sort))
    };
    let holes: Vec<&Term> = written
        .subterms()
        .filter(|part| context_of(part).is_some())
        .collect();
    let [hole] = holes[..] else {
        return Err(RuleError::NotOneHole.at(text));
    };
    let inner = context_of(hole).unwrap_or(sort);
    let frame = |written: Term| {
        formulas.sorter().fit(&written, inner)?;
        let mut scope = Scope::new(formulas.sorter());
        let pattern = scope.input(&written)?;
        let hole = scope
            .variables
            .iter()
            .position(|&name| name == hole.as_meta());
        let hole = hole.ok_or_else(|| RuleError::NotOneHole.at(text))?;
        Ok(Frame {
            sort,
            inner,
            hole,
            template: scope.into_template(vec![pattern]),
            written,
        })
    };
    with_each_operator(grammar, &written)
        .into_iter()
        .map(frame)
        .collect()
}

fn numbered(grammar: &Grammar, sort: SortId, number: usize) -> Term {
    Term::meta(Symbol::new(&format!("{}{number}", grammar.sort_name(sort))))
}

/// A rule as it is to be compiled.
pub struct Runnable {
    pub rule: RuleId,
    pub premises: Vec<Formula>,
    pub conclusion: Statement,
    pub reach: Reach,
}

/// The context and the inside of `E[p]`.
pub fn split<'t>(grammar: &Grammar, term: &'t Term) -> Option<(&'t Term, &'t Term)> {
    (grammar.meta_form(term) == Some(MetaForm::Plug)).then(|| (&term.kids()[0], &term.kids()[1]))
}

fn premise_steps(premises: &[Formula]) -> impl Iterator<Item = &Statement> {
    let statements = premises
        .iter()
        .filter_map(|premise| premise.unrepeated().statement());
    statements.filter(|statement| statement.judgment == JudgmentId::STEP)
}

/// `p ⟶ q` for `E[p] ⟶ E[q]`, if `E` is of this sort and the rule has no other use for it.
fn without_context(grammar: &Grammar, rule: &Rule, sort: SortId) -> Option<Statement> {
    let mut conclusion = rule.conclusion.clone();
    let (context, before) = split(grammar, rule.conclusion.subject())
        .filter(|_| conclusion.judgment == JudgmentId::STEP)?;
    let (same, after) = split(grammar, rule.conclusion.outputs.result())?;
    conclusion.inputs[0] = before.clone();
    conclusion.outputs[0] = after.clone();
    let others = conclusion
        .terms()
        .chain(rule.premises.iter().flat_map(Formula::terms));
    let is_used = others.flat_map(Term::subterms).any(|part| part == context);
    (context == same && grammar.sort_of_meta(context) == Some(sort) && !is_used)
        .then_some(conclusion)
}

/// Whether it is the rule that lets any step be taken in a context: `e ⟶ e'` above `E[e] ⟶ E[e']`.
fn lifts_any_step(premises: &[Formula], inside: &Statement) -> bool {
    matches!(premises, [Formula::Judgment(premise)] if premise.judgment == JudgmentId::STEP
        && premise.terms().eq(inside.terms()) && inside.terms().all(|term| term.as_meta().is_some()))
}

/// The rules in the order in which a run tries them: those that keep their context, then the frames, then the rest.
pub fn runnable(grammar: &Grammar, semantics: &Semantics, rules: &[Rule]) -> Vec<Runnable> {
    let is_closed = |&sort: &SortId| {
        semantics
            .frames
            .iter()
            .all(|frame| frame.sort != sort || frame.inner == sort)
    };
    let sort = grammar
        .sort_ids()
        .filter(|&sort| grammar.is_context(sort))
        .find(is_closed);
    let mut all = Vec::new();
    let mut lifting = None;
    for (index, rule) in rules.iter().enumerate() {
        let id = RuleId(index as u16);
        let (conclusion, reach) = match sort.and_then(|sort| without_context(grammar, rule, sort)) {
            Some(inside) if lifts_any_step(&rule.premises, &inside) => {
                lifting = Some(id);
                continue;
            }
            Some(inside) if premise_steps(&rule.premises).next().is_none() => {
                (inside, Reach::InContext)
            }
            _ => (rule.conclusion.clone(), Reach::Whole),
        };
        all.push(Runnable {
            rule: id,
            premises: rule.premises.clone(),
            conclusion,
            reach,
        });
    }
    if lifting.is_some() {
        let steps = all
            .iter_mut()
            .filter(|rule| rule.conclusion.judgment == JudgmentId::STEP);
        steps.for_each(|rule| rule.reach = Reach::InContext);
    }
    let in_context = all.iter().find(|rule| rule.reach == Reach::InContext);
    if let Some(rule) = lifting.or(in_context.map(|rule| rule.rule)) {
        let frames = semantics
            .frames
            .iter()
            .filter(|frame| Some(frame.sort) == sort);
        all.extend(frames.map(|frame| congruence(grammar, semantics, frame, rule)));
        all.sort_by_key(|rule| rule.reach);
    }
    all
}

/// The rule that steps what stands in the hole of a frame.
fn congruence(grammar: &Grammar, semantics: &Semantics, frame: &Frame, rule: RuleId) -> Runnable {
    let is_hole = |part: &Term| grammar.sort_of_meta(part) == Some(frame.inner);
    let mut sort = semantics.term_sort();
    for part in frame.written.subterms() {
        let hole = part.kids().iter().position(is_hole);
        let due = hole.and_then(|kid| {
            grammar
                .kid_sorts(part.kind(), semantics.term_sort())
                .get(kid)
        });
        sort = due.copied().unwrap_or(sort);
    }
    let side = |first: usize| -> Vec<Term> {
        let sorts = std::iter::once(sort).chain(semantics.parts[1..].iter().copied());
        sorts
            .enumerate()
            .map(|(part, sort)| numbered(grammar, sort, first + part))
            .collect()
    };
    let inner = Statement {
        judgment: JudgmentId::STEP,
        inputs: side(10 * FIRST_NUMBER),
        outputs: side(20 * FIRST_NUMBER),
        brackets: Brackets::Without,
    };
    let mut conclusion = inner.clone();
    for term in [&mut conclusion.inputs[0], &mut conclusion.outputs[0]] {
        *term = grammar.signature.rewrite(&frame.written, &mut |part| {
            is_hole(part).then(|| term.clone())
        });
    }
    Runnable {
        rule,
        premises: vec![Formula::Judgment(inner)],
        conclusion,
        reach: Reach::Frame,
    }
}
