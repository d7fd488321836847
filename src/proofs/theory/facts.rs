//! What is true of maps, lists and comparisons in every language. The Coq export proves each one that it uses.

use crate::grammar::{Comparison, Domain};
use crate::language::Language;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema, Statement, Variables};
use crate::term::SortId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// It has no premise, and says whether the predicate holds of what is given.
    Decided(Predicate),
    /// What is given determines what is found.
    Unique(Predicate),
    /// It does not hold together with its opposite.
    Exclusive(Predicate),
    FreshIsAbsent,
    /// What a map has after an update, from what it had before.
    AfterUpdate,
    /// What a map had before an update, from what it has after.
    BeforeUpdate,
    IndexInRange,
    /// Where an element of a list that was built comes from.
    ElementOf(Head),
    /// An element of a list of this sort is of its sort of elements.
    ElementSort(SortId),
    /// A list that is built from parts of the right sorts is of this sort.
    ListSort(SortId, Function),
    SubstitutionExists,
    /// What substitution does to a term with this head.
    Substitution(Head),
    /// A part of the definition of a predicate.
    Clause(Predicate),
}

type Facts = Vec<(Fact, Statement)>;

fn equal(a: &Schema, b: &Schema) -> Atom {
    Predicate::Equal.of(&[a, b])
}

fn compare(comparison: Comparison, a: &Schema, b: &Schema) -> Atom {
    Predicate::Compare(comparison).of(&[a, b])
}

/// One of the atoms holds, for some `witnesses`.
fn decided(atoms: Vec<Atom>, witnesses: &[&Schema]) -> (Fact, Statement) {
    let fact = Fact::Decided(atoms[0].predicate);
    let alternatives = atoms.into_iter().map(|atom| vec![atom]).collect();
    (fact, Statement::new(vec![], alternatives, witnesses))
}

fn unique(
    predicate: Predicate,
    given: &[&Schema],
    [one, other]: [&Schema; 2],
) -> (Fact, Statement) {
    let premises = [one, other].map(|found| predicate.of(&[given, &[found]].concat()));
    (
        Fact::Unique(predicate),
        Statement::rule(premises.to_vec(), equal(one, other)),
    )
}

fn exclusive(atom: Atom, opposite: Atom) -> (Fact, Statement) {
    (
        Fact::Exclusive(atom.predicate),
        Statement::new(vec![atom, opposite], vec![], &[]),
    )
}

fn of_comparisons() -> Facts {
    use Comparison::{AtLeast, AtMost, Greater, Less};
    let variables = &mut Variables::default();
    let mut tests = Vec::new();
    for class in [Class::Term, Class::Integer, Class::Name, Class::Location] {
        let [a, b] = variables.all(class, ["a", "b"]);
        tests.push(equal(&a, &b));
    }
    let [a, b] = variables.all(Class::Term, ["a", "b"]);
    let [n, m, value] = variables.all(Class::Integer, ["n", "m", "value"]);
    tests.push(Predicate::Alike.of(&[&a, &b]));
    tests.extend([Less, AtMost, Greater, AtLeast].map(|comparison| compare(comparison, &n, &m)));

    let either = |test: &Atom| {
        decided(
            [test.clone()].into_iter().chain(test.negation()).collect(),
            &[],
        )
    };
    let mut facts: Facts = tests.iter().map(either).collect();
    facts.extend([
        exclusive(
            Predicate::Alike.of(&[&a, &b]),
            Predicate::Unalike.of(&[&a, &b]),
        ),
        decided(vec![Predicate::Computes.of(&[&value, &n])], &[&n]),
        unique(Predicate::Computes, &[&value], [&n, &m]),
    ]);
    facts
}

fn of_maps() -> Facts {
    use Predicate::{Absent, Fresh, Maps, Unequal};
    let variables = &mut Variables::default();
    let [map, key, other, a, b] = variables.all(Class::Term, ["map", "key", "other", "a", "b"]);
    let [l, m] = variables.all(Class::Location, ["l", "l'"]);
    let updated = Function::Update.of(&[&map, &other, &b]);
    let has = Maps.of(&[&map, &key, &a]);
    let has_after = Maps.of(&[&updated, &key, &a]);
    let differ = Unequal.of(&[&key, &other]);
    let before = vec![
        vec![equal(&key, &other), equal(&a, &b)],
        vec![differ.clone(), has.clone()],
    ];
    vec![
        decided(vec![has.clone(), Absent.of(&[&map, &key])], &[&a]),
        decided(vec![Fresh.of(&[&map, &l])], &[&l]),
        exclusive(has.clone(), Absent.of(&[&map, &key])),
        unique(Maps, &[&map, &key], [&a, &b]),
        unique(Fresh, &[&map], [&l, &m]),
        (
            Fact::FreshIsAbsent,
            Statement::rule(
                vec![Fresh.of(&[&map, &l])],
                Absent.of(&[&map, &l.as_term()]),
            ),
        ),
        (
            Fact::AfterUpdate,
            Statement::rule(vec![], Maps.of(&[&updated, &other, &b])),
        ),
        (
            Fact::AfterUpdate,
            Statement::rule(vec![has, differ], has_after.clone()),
        ),
        (
            Fact::BeforeUpdate,
            Statement::new(vec![has_after], before, &[]),
        ),
    ]
}

fn of_lists(language: &Language) -> Facts {
    use Comparison::{AtLeast, Less};
    use Predicate::{At, Dropped, Sort};
    let variables = &mut Variables::default();
    let [list, a, b] = variables.all(Class::Term, ["list", "a", "b"]);
    let [i, j, n] = variables.all(Class::Integer, ["i", "j", "n"]);
    let (zero, length) = (Schema::numeral(0), Function::Length.of(&[&list]));
    let has = At.of(&[&list, &i, &a]);
    let in_range = vec![compare(AtLeast, &i, &zero), compare(Less, &i, &length)];
    let mut facts = vec![
        decided(
            vec![
                has.clone(),
                compare(Less, &i, &zero),
                compare(AtLeast, &i, &length),
            ],
            &[&a],
        ),
        unique(At, &[&list, &i], [&a, &b]),
        unique(Dropped, &[&n, &list], [&a, &b]),
        (
            Fact::IndexInRange,
            Statement::new(vec![has.clone()], vec![in_range], &[]),
        ),
    ];

    let is_new = vec![equal(&a, &b)];
    let is_new_or_old = vec![is_new.clone(), vec![At.of(&[&list, &j, &a])]];
    let built = [
        (Head::Nil, vec![], vec![]),
        (Head::Cons, vec![&b, &list], is_new_or_old.clone()),
        (Head::Function(Function::Copies), vec![&n, &b], vec![is_new]),
        (
            Head::Function(Function::Replace),
            vec![&list, &n, &b],
            is_new_or_old.clone(),
        ),
        (
            Head::Function(Function::Snoc),
            vec![&list, &b],
            is_new_or_old,
        ),
    ];
    for (head, parts, origins) in &built {
        let premise = At.of(&[&head.of(parts), &i, &a]);
        facts.push((
            Fact::ElementOf(*head),
            Statement::new(vec![premise], origins.clone(), &[&j]),
        ));
    }

    for sort in language.grammar.sort_ids() {
        let Domain::List { item, .. } = language.grammar.sort(sort).domain else {
            continue;
        };
        let is_list = Sort(sort).of(&[&list]);
        let of_element = Statement::rule(vec![is_list.clone(), has.clone()], Sort(item).of(&[&a]));
        facts.push((Fact::ElementSort(sort), of_element));
        for (head, parts, _) in &built {
            let Head::Function(function) = *head else {
                continue;
            };
            let mut premises = Vec::from_iter(parts.contains(&&list).then(|| is_list.clone()));
            premises.push(Sort(item).of(&[&b]));
            let conclusion = Sort(sort).of(&[&head.of(parts)]);
            facts.push((
                Fact::ListSort(sort, function),
                Statement::rule(premises, conclusion),
            ));
        }
    }
    facts
}

pub fn of(language: &Language) -> Facts {
    [of_comparisons(), of_maps(), of_lists(language)].concat()
}
