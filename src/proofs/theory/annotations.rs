//! Types inside terms. A program may leave one out as `_`, which typing takes for any type, and a step for none.

use super::Rule;
use crate::grammar::{Family, Grammar};
use crate::language::Language;
use crate::proofs::logic::{Head, Predicate, Schema, Statement};
use crate::term::Kind;

pub const BLANK: Head = Head::Form(Kind::BLANK);
/// A form with more annotations than this has no rules for leaving them out.
const MOST_ANNOTATIONS: usize = 4;

fn is_type(grammar: &Grammar, term: &Schema) -> bool {
    match term {
        Schema::Variable(variable) => variable
            .sort
            .is_some_and(|sort| grammar.sort(sort).family == Family::Types),
        Schema::Node(Head::Form(kind), _) => grammar.form(*kind).family == Family::Types,
        _ => false,
    }
}

/// Adds the outermost types in a term to `types`.
fn gather_types<'t>(grammar: &Grammar, term: &'t Schema, types: &mut Vec<&'t Schema>) {
    if is_type(grammar, term) {
        types.push(term);
    } else {
        term.kids()
            .iter()
            .for_each(|kid| gather_types(grammar, kid, types));
    }
}

/// Whether a rule that is not about typing applies for some annotations and not for others. Its first arguments
/// are its inputs, and there are so many.
pub fn depends_on_types(grammar: &Grammar, rule: &Statement, inputs: usize) -> bool {
    let mut matched = Vec::new();
    for input in rule
        .head()
        .iter()
        .flat_map(|head| &head.arguments[..inputs])
    {
        gather_types(grammar, input, &mut matched);
    }
    let is_particular = |(index, ty): (usize, &&Schema)| {
        ty.as_variable().is_none() || matched[..index].contains(ty)
    };
    let mut tested = rule.premises.iter().flat_map(|premise| &premise.arguments);
    matched.iter().enumerate().any(is_particular) || tested.any(|term| is_type(grammar, term))
}

fn has_blank(term: &Schema) -> bool {
    term.constructor() == Some(BLANK) || term.kids().iter().any(has_blank)
}

/// The typing rule again, for each set of its form's annotations that can be left out.
fn without_annotations(grammar: &Grammar, rule: &Rule) -> Vec<Rule> {
    let conclusion = rule.conclusion();
    let Schema::Node(head, kids) = conclusion.subject() else {
        return vec![];
    };
    let annotations: Vec<usize> = (0..kids.len())
        .filter(|&kid| is_type(grammar, &kids[kid]))
        .collect();
    let mut variants = Vec::new();
    for subset in 1..1 << annotations.len().min(MOST_ANNOTATIONS) {
        let mut kids = kids.to_vec();
        for (bit, &kid) in annotations.iter().take(MOST_ANNOTATIONS).enumerate() {
            if subset >> bit & 1 == 1 {
                kids[kid] = BLANK.of(&[]);
            }
        }
        let mut conclusion = conclusion.clone();
        conclusion.arguments[0] = Schema::Node(*head, kids.into());
        variants.push(Rule {
            statement: Statement::rule(rule.statement.premises.clone(), conclusion),
            ..rule.clone()
        });
    }
    variants
}

/// Where a step writes `_`, as `let x = e1 in e2` does, the typing rules must say what that means.
pub fn with_blanks(language: &Language, rules: Vec<Rule>) -> Vec<Rule> {
    let typing = language
        .semantics
        .typing
        .map(|typing| Predicate::Judgment(typing.judgment));
    let writes_blank = |rule: &Rule| {
        let atoms = rule.statement.premises.iter().chain([rule.conclusion()]);
        atoms.flat_map(|atom| &atom.arguments).any(has_blank)
    };
    if !rules.iter().any(writes_blank) {
        return rules;
    }
    let mut all = Vec::new();
    for rule in rules {
        let is_typing = Some(rule.conclusion().predicate) == typing;
        let variants = if is_typing {
            without_annotations(&language.grammar, &rule)
        } else {
            vec![]
        };
        all.push(rule);
        all.extend(variants);
    }
    all
}
