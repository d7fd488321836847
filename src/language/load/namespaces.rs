//! Finds which sorts of names a language keeps apart, as System F does `x` and `X`.
//!
//! Two sorts share a namespace when the grammar or a rule lets a name of one stand for a name of the other.
//! So `f ::= name` needs no declaration to bind the names that a program uses as `x`: `{v/f} e` says so.

use super::sorting::{Callee, Sorter, callee};
use crate::grammar::{Domain, Grammar, MetaForm};
use crate::language::{Formula, Relation, Rule, Statement};
use crate::term::{Kind, Namespace, SortId, Term};

struct Groups<'a> {
    grammar: &'a Grammar,
    sorter: Sorter<'a>,
    /// By sort: the sort that stands for its group.
    leaders: Vec<SortId>,
}

/// By sort: the namespace of a name that stands where that sort is due.
pub fn find(sorter: Sorter, rules: &[Rule]) -> Vec<Namespace> {
    let grammar = sorter.grammar;
    let only_names = |&sort: &SortId| grammar.kinds_of(sort).eq([Kind::NAME]);
    if grammar.sort_ids().filter(only_names).count() < 2 {
        return vec![];
    }
    let mut groups = Groups {
        grammar,
        sorter,
        leaders: grammar.sort_ids().collect(),
    };
    for sort in grammar.sort_ids() {
        for &part in &grammar.sort(sort).includes {
            groups.join(part, sort);
        }
        if let Some(key) = grammar.name_keys(sort)
            && let Domain::Map { keys, .. } = &grammar.sort(sort).domain
        {
            keys.iter().for_each(|&other| groups.join(key, other));
        }
    }
    for shape in grammar.signature.shapes.iter() {
        for production in &shape.refinements {
            for (&narrow, &wide) in production.kids.iter().zip(&shape.kids) {
                groups.join(narrow, wide);
            }
        }
    }
    for rule in rules {
        groups.statement(&rule.conclusion);
        rule.premises
            .iter()
            .for_each(|premise| groups.formula(premise));
    }
    // A command that is given a bare name, such as `:watch x`, means a cell of the store or a program's variable.
    let semantics = sorter.semantics;
    let cells = semantics
        .store
        .and_then(|part| grammar.name_keys(semantics.parts[part]));
    let usual = groups.leaders[cells.unwrap_or(semantics.term_sort()).index()];
    let namespace = |&leader: &SortId| {
        if leader == usual {
            Namespace::USUAL
        } else {
            Namespace::of(leader)
        }
    };
    groups.leaders.iter().map(namespace).collect()
}

impl Groups<'_> {
    fn has_names(&self, sort: SortId) -> bool {
        self.grammar.signature.may_be(Kind::NAME, sort)
    }

    fn join(&mut self, one: SortId, other: SortId) {
        if let (Some(one), Some(other)) = (
            self.grammar.element_sort(one),
            self.grammar.element_sort(other),
        ) {
            self.join_names(one, other);
        }
        self.join_names(one, other);
    }

    fn join_names(&mut self, one: SortId, other: SortId) {
        if self.has_names(one) && self.has_names(other) {
            let (old, new) = (self.leaders[one.index()], self.leaders[other.index()]);
            self.leaders
                .iter_mut()
                .filter(|leader| **leader == old)
                .for_each(|leader| *leader = new);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let judgment = self.sorter.semantics.judgment(statement.judgment);
        for (term, &sort) in statement
            .terms()
            .zip(judgment.inputs.iter().chain(&judgment.outputs))
        {
            self.term(term, Some(sort));
        }
    }

    fn formula(&mut self, formula: &Formula) {
        match formula {
            Formula::Judgment(statement) => self.statement(statement),
            Formula::Test(test) | Formula::Related(_, Relation::Free | Relation::NotFree, test) => {
                self.term(test, None)
            }
            Formula::Each(inner) => self.formula(inner),
            Formula::Related(key, Relation::InDomain | Relation::NotInDomain, map) => {
                self.key(key, map, None)
            }
            Formula::Related(left, _, right) => self.compared(left, right),
        }
    }

    fn compared(&mut self, left: &Term, right: &Term) {
        self.term(left, self.sorter.sort_of(right));
        self.term(right, self.sorter.sort_of(left));
    }

    fn key(&mut self, key: &Term, map: &Term, place: Option<SortId>) {
        self.term(map, place);
        self.term(
            key,
            self.sorter
                .sort_of(map)
                .or(place)
                .and_then(|map| self.grammar.name_keys(map)),
        );
    }

    /// `place` is the sort that is due where the term stands, if that is known.
    fn term(&mut self, term: &Term, place: Option<SortId>) {
        let grammar = self.grammar;
        if let (Some(own), Some(place)) = (self.sorter.sort_of(term), place) {
            self.join(own, place);
        }
        if let Some((callee, arguments)) = callee(grammar, term) {
            for (index, argument) in arguments.iter().enumerate() {
                let due = match callee {
                    Callee::Function(function) => {
                        Some(grammar.function(function).parameters[index])
                    }
                    Callee::Builtin(_) => None,
                };
                self.term(argument, due);
            }
            return;
        }
        let element = self
            .sorter
            .sort_of(term)
            .or(place)
            .and_then(|sort| grammar.element_sort(sort));
        match (grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Substitute), [value, name, body]) => {
                self.term(value, None);
                self.term(body, place);
                let replacing = self
                    .sorter
                    .sort_of(value)
                    .or_else(|| grammar.category(value.kind()));
                for sort in grammar
                    .sort_ids()
                    .filter(|&sort| replacing.is_some_and(|part| grammar.is_subsort(part, sort)))
                {
                    // Any name is of every sort of names, which says nothing of where it may stand.
                    if Some(sort) == replacing
                        || replacing.is_some_and(|part| !grammar.kinds_of(part).eq([Kind::NAME]))
                    {
                        self.term(name, Some(sort));
                    }
                }
            }
            (Some(MetaForm::Lookup), [map, key]) => self.key(key, map, None),
            (Some(MetaForm::Update | MetaForm::Extend), [map, key, value]) => {
                self.key(key, map, place);
                self.term(value, element);
            }
            (Some(MetaForm::Cons), [item, list]) | (Some(MetaForm::Snoc), [list, item]) => {
                self.term(item, element);
                self.term(list, place);
            }
            (Some(MetaForm::Operator(_)), [left, right]) => self.compared(left, right),
            (Some(_), kids) => kids.iter().for_each(|kid| self.term(kid, place)),
            (None, _) => {
                for (index, part) in term.parts().enumerate() {
                    let due = if term.is_collection() {
                        element
                    } else {
                        grammar
                            .signature
                            .shape(term.kind())
                            .kids
                            .get(index)
                            .copied()
                    };
                    self.term(part, due);
                }
            }
        }
    }
}
