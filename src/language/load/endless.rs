//! Rules that are right on paper and that no search can use, such as subsumption and transitivity.

use crate::base::{At, Diagnostic, Note, Warning};
use crate::grammar::Grammar;
use crate::language::{Formula, JudgmentRole, Rule, Semantics, Statement};
use crate::term::Term;

pub struct Endless {
    pub warning: Diagnostic,
    /// A rule about a declared relation is left out, so that the others can still be used. Any other stays,
    /// and meets the limit on searches when it is tried.
    pub is_left_out: bool,
}

pub fn diagnose(grammar: &Grammar, semantics: &Semantics, rule: &Rule) -> Option<Endless> {
    let statements = || rule.premises.iter().filter_map(Formula::statement);
    let is_recursive = |premise: &&Statement| premise.judgment == rule.conclusion.judgment;
    let name = || rule.name.to_string();
    let warning = match rule.premises.first()?.statement().filter(is_recursive) {
        Some(first) if asks_same(grammar, first, &rule.conclusion) => {
            Warning::AsksItself { rule: name() }.at(first.subject().span())
        }
        _ => {
            let middle =
                unknown_middle(rule, &statements().filter(is_recursive).collect::<Vec<_>>())?;
            Warning::UnknownMiddle {
                rule: name(),
                name: middle.as_meta()?.to_string(),
            }
            .at(middle.span())
        }
    };
    let is_left_out = statements()
        .any(|premise| semantics.judgment(premise.judgment).role == JudgmentRole::Relation);
    Some(Endless {
        warning: if is_left_out {
            warning.note(Note::LeftOut)
        } else {
            warning
        },
        is_left_out,
    })
}

/// Whether the premise has the inputs of the conclusion, and results that the conclusion could give.
fn asks_same(grammar: &Grammar, premise: &Statement, conclusion: &Statement) -> bool {
    let is_form = |term: &Term| grammar.form(term.kind()).is_object();
    let may_be = |(wanted, given): (&Term, &Term)| {
        !is_form(wanted) || !is_form(given) || wanted.kind() == given.kind()
    };
    premise.inputs == conclusion.inputs
        && premise.outputs.iter().zip(&conclusion.outputs).all(may_be)
}

/// The `U` of `S <: U` and `U <: T`: an input of two premises that the rule has nowhere else.
fn unknown_middle<'r>(rule: &'r Rule, recursive: &[&'r Statement]) -> Option<&'r Term> {
    let [first, second] = recursive else {
        return None;
    };
    let uses = |middle: &Term| {
        let terms = rule
            .conclusion
            .terms()
            .chain(rule.premises.iter().flat_map(Formula::terms));
        terms
            .flat_map(Term::subterms)
            .filter(|part| *part == middle)
            .count()
    };
    first
        .inputs
        .iter()
        .find(|term| term.as_meta().is_some() && second.inputs.contains(term) && uses(term) == 2)
}
