//! Puts the patterns, expressions and tests of one clause into the logic. It must say what `Matcher` does.

mod conditions;
mod expressions;
mod patterns;

use super::{BLANK, sorts};
use crate::base::Proving;
use crate::grammar::{Comparison, Domain, Family};
use crate::language::Language;
use crate::language::clause::Slot;
use crate::proofs::checker::solve_equations;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema, Statement, Variables};
use crate::term::{Kind, SortId, Symbol, Term};

/// A rule whose conditions can hold in more ways than this is left unread.
const MOST_WAYS: usize = 64;

pub type Read<T> = Result<T, Proving>;

/// The ways in which something can hold. Each is a list of atoms that hold together.
type Ways = Vec<Vec<Atom>>;

enum Collection {
    List,
    Map,
}

pub struct Reader<'a> {
    pub language: &'a Language,
    pub variables: Variables,
    /// By slot.
    pub names: &'a [Option<Symbol>],
    /// Whether the engine matches by unification, where a test sees a type that is still unknown.
    pub has_unknowns: bool,
    slots: Vec<(Slot, Schema)>,
    ways: Ways,
}

fn both(these: &Ways, those: &Ways) -> Read<Ways> {
    if these.len() * those.len() > MOST_WAYS {
        return Err(Proving::UsesManyConditions);
    }
    let after = |first: &Vec<Atom>| {
        let joined = |second: &Vec<Atom>| [&first[..], second].concat();
        those.iter().map(joined).collect::<Ways>()
    };
    Ok(these.iter().flat_map(after).collect())
}

fn compare(comparison: Comparison, left: &Schema, right: &Schema) -> Atom {
    Predicate::Compare(comparison).of(&[left, right])
}

impl<'a> Reader<'a> {
    pub fn new(language: &'a Language) -> Self {
        Reader {
            language,
            variables: Variables::default(),
            names: &[],
            has_unknowns: false,
            slots: vec![],
            ways: vec![vec![]],
        }
    }

    pub fn require(&mut self, atom: Atom) {
        for way in &mut self.ways {
            way.push(atom.clone());
        }
    }

    fn require_one_of(&mut self, ways: Ways) -> Read<()> {
        self.ways = both(&self.ways, &ways)?;
        Ok(())
    }

    /// Each way in which the conditions can hold, with its equations solved.
    pub fn into_ways(self, terms: &[Schema]) -> Vec<(Vec<Atom>, Vec<Schema>)> {
        let mut solved = Vec::new();
        let solutions = self
            .ways
            .into_iter()
            .filter_map(|way| solve_equations(way, 0));
        for (solution, atoms) in solutions {
            let is_unequal = |atom: &Atom| atom.predicate == Predicate::Unequal;
            if atoms
                .iter()
                .any(|atom| is_unequal(atom) && atom.arguments[0] == atom.arguments[1])
            {
                continue;
            }
            let mut premises: Vec<Atom> = Vec::new();
            for atom in atoms {
                let is_plain = is_unequal(&atom) && atom.arguments[0].clashes(&atom.arguments[1]);
                if !is_plain && !premises.contains(&atom) {
                    premises.push(atom);
                }
            }
            solved.push((
                premises,
                terms.iter().map(|term| solution.term(term)).collect(),
            ));
        }
        solved
    }

    pub fn into_statements(self, conclusion: Atom) -> Vec<Statement> {
        let predicate = conclusion.predicate;
        let mut statements = Vec::new();
        for (premises, arguments) in self.into_ways(&conclusion.arguments) {
            statements.push(Statement::rule(
                premises,
                Atom {
                    predicate,
                    arguments,
                },
            ));
        }
        statements
    }

    fn unconstrained(&mut self, name: Option<Symbol>, sort: Option<SortId>) -> Schema {
        let grammar = &self.language.grammar;
        let usual = sort.map_or("a", |sort| grammar.sort_name(sort));
        let name = name.map_or(usual.into(), Symbol::text);
        let class = sort.map_or(Class::Term, |sort| sorts::class_of(grammar, sort));
        self.variables.named(&name, class, sort).as_term()
    }

    /// Any term of `sort`, in a place that holds terms of sort `place`, if that is known.
    pub fn variable(
        &mut self,
        name: Option<Symbol>,
        sort: SortId,
        place: Option<SortId>,
    ) -> Read<Schema> {
        let grammar = &self.language.grammar;
        let variable = self.unconstrained(name, Some(sort));
        let is_implied =
            place.is_some_and(|place| place == sort || grammar.is_subsort(place, sort));
        if is_implied || variable.as_variable().is_none() {
            return Ok(variable);
        }
        if self.has_unknowns && grammar.sort(sort).family == Family::Types {
            return Err(Proving::UsesTestOnTypes);
        }
        // A rule about any boolean becomes one about `true` and one about `false`.
        match sorts::constants(grammar, sort) {
            Some(constants) => {
                let is = |constant: &Schema| vec![Predicate::Equal.of(&[&variable, constant])];
                self.require_one_of(constants.iter().map(is).collect())?;
            }
            None => self.require(Predicate::Sort(sort).of(&[&variable])),
        }
        Ok(variable)
    }

    fn slot(&self, slot: Slot) -> Option<Schema> {
        let found = self.slots.iter().find(|(known, _)| *known == slot);
        found.map(|(_, term)| term.clone())
    }

    fn name_of(&self, slot: Slot) -> Option<Symbol> {
        self.names.get(slot).copied().flatten()
    }

    /// The sort that a term is sure to have, where that is plain.
    fn sort_of(&self, term: &Schema) -> Option<SortId> {
        use Function::{Replace, Snoc, Substitute, Update};
        match term {
            Schema::Variable(variable) => variable.sort,
            Schema::Node(Head::Function(Update | Replace | Snoc), kids) => self.sort_of(&kids[0]),
            Schema::Node(Head::Function(Substitute), kids) => {
                let programs = self.language.semantics.term_sort();
                self.sort_of(&kids[2]).filter(|&sort| sort == programs)
            }
            _ => None,
        }
    }

    fn collection(&self, term: &Schema) -> Read<Collection> {
        let domain = self
            .sort_of(term)
            .map(|sort| &self.language.grammar.sort(sort).domain);
        match (term, domain) {
            (_, Some(Domain::Map { .. })) => Ok(Collection::Map),
            (_, Some(Domain::List { .. })) => Ok(Collection::List),
            (Schema::Node(Head::Function(Function::EmptyMap | Function::Update), _), _) => {
                Ok(Collection::Map)
            }
            (Schema::Node(Head::Nil | Head::Cons, _), _) => Ok(Collection::List),
            (Schema::Node(Head::Function(Function::Join | Function::Copies), _), _) => {
                Ok(Collection::List)
            }
            _ => Err(Proving::UsesUnknownCollection),
        }
    }

    fn may_hold_binder(&self, term: &Schema) -> bool {
        let grammar = &self.language.grammar;
        let binds = |kind: Kind| !grammar.signature.shape(kind).bindings.is_empty();
        match term {
            _ if term.class() != Class::Term => false,
            Schema::Variable(variable) => match variable.sort {
                Some(sort) => sorts::may_contain(grammar, sort, binds),
                None => grammar.signature.has_binders(),
            },
            Schema::Node(Head::Form(kind), _) if binds(*kind) => true,
            _ => term.kids().iter().any(|kid| self.may_hold_binder(kid)),
        }
    }

    /// The engine takes terms that differ only in their bound names to be equal.
    fn equality(&self, a: &Schema, b: &Schema) -> Read<Atom> {
        if self.may_hold_binder(a) && self.may_hold_binder(b) {
            let is_read = !self.has_unknowns;
            return is_read
                .then(|| Predicate::Alike.of(&[a, b]))
                .ok_or(Proving::UsesBindersInTypes);
        }
        Ok(match (a.constructor(), b.constructor()) {
            (Some(Head::Leaf(one)), Some(Head::Leaf(other))) if one == other => {
                Predicate::Equal.of(&[&a.kids()[0], &b.kids()[0]])
            }
            _ => Predicate::Equal.of(&[a, b]),
        })
    }

    /// A new variable that must equal `known`.
    fn copy(&mut self, known: Schema) -> Read<Schema> {
        if !self.may_hold_binder(&known) {
            return Ok(known);
        }
        let copy = self.unconstrained(None, self.sort_of(&known));
        self.require(self.equality(&known, &copy)?);
        Ok(copy)
    }

    fn constant(&self, term: &Term) -> Read<Schema> {
        match term.as_int() {
            Some(value) => Ok(Schema::numeral(value.into_owned()).as_term()),
            None if term.kind() == Kind::BLANK && !self.has_unknowns => Ok(BLANK.of(&[])),
            None if term.kind().is_form() && term.kids().is_empty() => {
                Ok(Head::Form(term.kind()).of(&[]))
            }
            None if !term.is_set() => Err(Proving::UsesBareState),
            None => Err(Proving::UsesFixedName),
        }
    }
}

pub fn list_of(items: &[Schema]) -> Schema {
    let cons = |rest: Schema, item: &Schema| Head::Cons.of(&[item, &rest]);
    items.iter().rev().fold(Head::Nil.of(&[]), cons)
}
