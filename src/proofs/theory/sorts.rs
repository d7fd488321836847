//! Sorts as predicates.
//!
//! The engine builds only well-sorted terms. So a variable that may be anything that its place can hold needs
//! no atom, and a statement speaks of a sort only where that narrows the place, as `v` does in `v + e`.

use super::reader::Reader;
use super::{Reading, Rule};
use crate::base::Proving;
use crate::grammar::{Domain, Grammar};
use crate::language::Language;
use crate::proofs::logic::{Class, Head, Predicate, Schema, Statement};
use crate::term::{Kind, SortId};

const LEAVES: [(Kind, Class); 3] = [
    (Kind::INT, Class::Integer),
    (Kind::NAME, Class::Name),
    (Kind::LOCATION, Class::Location),
];

pub fn forms(grammar: &Grammar, sort: SortId) -> impl Iterator<Item = Kind> {
    grammar.kinds_of(sort).filter(|kind| kind.is_form())
}

fn leaves(grammar: &Grammar, sort: SortId) -> Vec<Class> {
    let present = LEAVES
        .iter()
        .filter(|(kind, _)| grammar.signature.may_be(*kind, sort));
    present.map(|(_, class)| *class).collect()
}

fn has_collections(grammar: &Grammar, sort: SortId) -> bool {
    let signature = &grammar.signature;
    signature.may_be(Kind::SEQ, sort) || signature.may_be(Kind::MAP, sort)
}

/// The class of a sort's members, if they are all integers, all names or all locations.
pub fn class_of(grammar: &Grammar, sort: SortId) -> Class {
    let has_others = forms(grammar, sort).next().is_some() || has_collections(grammar, sort);
    match leaves(grammar, sort)[..] {
        [only] if !has_others => only,
        _ => Class::Term,
    }
}

/// The members of a sort, if they are all constants.
pub fn constants(grammar: &Grammar, sort: SortId) -> Option<Vec<Schema>> {
    if !leaves(grammar, sort).is_empty() || has_collections(grammar, sort) {
        return None;
    }
    let constant = |kind: Kind| {
        let has_kids = !grammar.signature.shape(kind).kids.is_empty();
        (!has_kids).then(|| Head::Form(kind).of(&[]))
    };
    forms(grammar, sort).map(constant).collect()
}

/// Whether a term of the sort can have, anywhere in it, a part whose kind is sought.
pub fn may_contain(grammar: &Grammar, sort: SortId, is_sought: impl Fn(Kind) -> bool) -> bool {
    let signature = &grammar.signature;
    let mut reached = vec![sort];
    let mut next = 0;
    while let Some(&sort) = reached.get(next) {
        if grammar.is_context(sort) || grammar.kinds_of(sort).any(&is_sought) {
            return true;
        }
        let productions = forms(grammar, sort).flat_map(|kind| signature.productions(kind, sort));
        let collections = signature.collections.iter().filter(|way| way.sort == sort);
        for inner in productions
            .flatten()
            .copied()
            .chain(collections.map(|way| way.element))
        {
            if !reached.contains(&inner) {
                reached.push(inner);
            }
        }
        next += 1;
    }
    false
}

/// A variable named for its sort. That of an integer, a name or a location comes as a term.
fn member(reader: &mut Reader, sort: SortId, class: Class) -> Schema {
    let grammar = &reader.language.grammar;
    let own = grammar.sort_ids().find(|&other| {
        class != Class::Term && class_of(grammar, other) == class && grammar.is_subsort(other, sort)
    });
    let sort = own.unwrap_or(sort);
    let name = grammar.sort_name(sort);
    reader.variables.named(name, class, Some(sort)).as_term()
}

fn rules_of_list(language: &Language, sort: SortId, item: SortId) -> Vec<Statement> {
    let reader = &mut Reader::new(language);
    let is_list = |term: &Schema| Predicate::Sort(sort).of(&[term]);
    let first = member(reader, item, Class::Term);
    let rest = member(reader, sort, Class::Term);
    let premises = vec![Predicate::Sort(item).of(&[&first]), is_list(&rest)];
    vec![
        Statement::rule(vec![], is_list(&Head::Nil.of(&[]))),
        Statement::rule(premises, is_list(&Head::Cons.of(&[&first, &rest]))),
    ]
}

fn rules_of_terms(language: &Language, sort: SortId) -> Result<Vec<Statement>, Proving> {
    let grammar = &language.grammar;
    let is_member = |term: &Schema| Predicate::Sort(sort).of(&[term]);
    if grammar.signature.may_be(Kind::MAP, sort) || grammar.is_context(sort) {
        return Err(Proving::UsesNarrowMap);
    }
    let mut rules = Vec::new();
    for class in leaves(grammar, sort) {
        let leaf = member(&mut Reader::new(language), sort, class);
        rules.push(Statement::rule(vec![], is_member(&leaf)));
    }
    for kind in forms(grammar, sort) {
        for kids in grammar.signature.productions(kind, sort) {
            let mut reader = Reader::new(language);
            let places = kids.iter().zip(&grammar.signature.shape(kind).kids);
            let kids: Result<_, _> = places
                .map(|(&kid, &place)| reader.variable(None, kid, Some(place)))
                .collect();
            let conclusion = is_member(&Schema::Node(Head::Form(kind), kids?));
            rules.extend(reader.into_statements(conclusion));
        }
    }
    for list in grammar
        .sort_ids()
        .filter(|&list| grammar.is_subsort(list, sort))
    {
        if grammar.element_sort(list).is_some() {
            let any = member(&mut Reader::new(language), list, Class::Term);
            rules.push(Statement::rule(
                vec![Predicate::Sort(list).of(&[&any])],
                is_member(&any),
            ));
        }
    }
    Ok(rules)
}

pub fn rules(language: &Language) -> Vec<Rule> {
    let grammar = &language.grammar;
    let mut rules = Vec::new();
    for sort in grammar.sort_ids() {
        let name = grammar.sort_name(sort);
        let statements = match grammar.sort(sort).domain {
            Domain::List { item, .. } | Domain::Repetition { item, .. } => {
                Ok(rules_of_list(language, sort, item))
            }
            _ => rules_of_terms(language, sort),
        };
        match statements {
            Ok(statements) => {
                rules.extend(statements.into_iter().map(|rule| Rule::exact(name, rule)))
            }
            Err(reason) => {
                let any = member(&mut Reader::new(language), sort, Class::Term);
                rules.push(Rule {
                    name: name.into(),
                    statement: Statement::rule(vec![], Predicate::Sort(sort).of(&[&any])),
                    reading: Reading::Unread(reason),
                });
            }
        }
    }
    rules
}
