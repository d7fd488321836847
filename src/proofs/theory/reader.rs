//! Puts the patterns, expressions and tests of one clause into the logic. It must say what `Matcher` does.

use super::sorts;
use crate::base::Proving;
use crate::grammar::{Builtin, Comparison, Domain, Family};
use crate::language::Language;
use crate::language::clause::{Condition, Expr, Pattern, Slot, Test};
use crate::proofs::checker::solve_equations;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema, Statement, Variables};
use crate::term::{Arithmetic, Kind, SortId, Symbol, Term};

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
            None if term.kind().is_form() && term.kids().is_empty() => {
                Ok(Head::Form(term.kind()).of(&[]))
            }
            None => Err(Proving::UsesFixedName),
        }
    }

    pub fn patterns(&mut self, patterns: &[Pattern], places: &[SortId]) -> Read<Vec<Schema>> {
        let pairs = patterns.iter().zip(places);
        pairs
            .map(|(pattern, &place)| self.pattern(pattern, Some(place)))
            .collect()
    }

    /// The terms that a pattern matches.
    fn pattern(&mut self, pattern: &Pattern, place: Option<SortId>) -> Read<Schema> {
        let grammar = &self.language.grammar;
        let list = place.and_then(|place| grammar.collection_in(place, Kind::SEQ));
        let item = list.and_then(|list| grammar.element_sort(list));
        Ok(match pattern {
            Pattern::Bind(slot, sort) | Pattern::Same(slot, sort) => {
                self.bind(*slot, *sort, place)?
            }
            Pattern::Keep(slot, inner) if let Pattern::Wholly(sort) = **inner => {
                self.bind(*slot, sort, place)?
            }
            Pattern::Keep(slot, inner) => {
                let term = self.pattern(inner, place)?;
                self.slots.push((*slot, term.clone()));
                term
            }
            Pattern::Wholly(sort) => self.variable(None, *sort, place)?,
            Pattern::Constant(term) => self.constant(term)?,
            Pattern::Node(kind, kids) => {
                let kids = self.patterns(kids, &grammar.signature.shape(*kind).kids)?;
                Schema::Node(Head::Form(*kind), kids.into())
            }
            Pattern::List(items) => {
                let items: Read<Vec<_>> = items
                    .iter()
                    .map(|inner| self.pattern(inner, item))
                    .collect();
                list_of(&items?)
            }
            Pattern::Cons(parts) => Head::Cons.of(&[
                &self.pattern(&parts[0], item)?,
                &self.pattern(&parts[1], list)?,
            ]),
            Pattern::Equal(expr) => {
                let known = self.expr(expr)?;
                self.copy(known)?
            }
            Pattern::Any | Pattern::Split(_) => return Err(Proving::UsesContext),
            Pattern::Segments(_) => return Err(Proving::UsesRepetition),
        })
    }

    fn bind(&mut self, slot: Slot, sort: SortId, place: Option<SortId>) -> Read<Schema> {
        if let Some(known) = self.slot(slot) {
            return self.copy(known);
        }
        let variable = self.variable(self.name_of(slot), sort, place)?;
        self.slots.push((slot, variable.clone()));
        Ok(variable)
    }

    /// What is inside a term that must be an integer, a name or a location for the rule to apply.
    fn leaf(&mut self, expr: &Expr, class: Class) -> Read<Schema> {
        let term = self.expr(expr)?;
        if let Some(inside) = term.leaf(class) {
            return Ok(inside.clone());
        }
        let inside = self.variables.named("n", class, None);
        self.require(Predicate::Equal.of(&[&term, &inside.as_term()]));
        Ok(inside)
    }

    fn list(&mut self, expr: &Expr) -> Read<Schema> {
        let term = self.expr(expr)?;
        match self.collection(&term)? {
            Collection::List => Ok(term),
            Collection::Map => Err(Proving::UsesUnknownCollection),
        }
    }

    /// Only names and locations are keys of maps, and only integers of lists.
    fn key(&mut self, collection: &Schema, key: &Expr) -> Read<(Collection, Schema)> {
        let key = self.expr(key)?;
        match (self.collection(collection)?, key.constructor()) {
            (Collection::List, Some(Head::Leaf(Class::Integer))) => {
                Ok((Collection::List, key.kids()[0].clone()))
            }
            (Collection::Map, Some(Head::Leaf(Class::Name | Class::Location))) => {
                Ok((Collection::Map, key))
            }
            _ => Err(Proving::UsesUnknownCollection),
        }
    }

    /// What a collection has at a key. It must have something there for the rule to apply.
    fn lookup(&mut self, collection: &Schema, key: &Expr) -> Read<Schema> {
        let (predicate, key) = match self.key(collection, key)? {
            (Collection::Map, key) => (Predicate::Maps, key),
            (Collection::List, key) => (Predicate::At, key),
        };
        let is_same = |atom: &&Atom| {
            atom.predicate == predicate
                && atom.arguments[0] == *collection
                && atom.arguments[1] == key
        };
        // `l ∈ Dom(σ)` and `σ(l) = v` speak of one value.
        if let [way] = &self.ways[..]
            && let Some(earlier) = way.iter().find(is_same)
        {
            return Ok(earlier.arguments[2].clone());
        }
        let element = self
            .sort_of(collection)
            .and_then(|sort| self.language.grammar.element_sort(sort));
        let found = self.unconstrained(None, element);
        self.require(predicate.of(&[collection, &key, &found]));
        Ok(found)
    }

    pub fn exprs(&mut self, exprs: &[Expr]) -> Read<Vec<Schema>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// The value of an expression. What it needs in order to have one becomes a condition of the rule.
    pub fn expr(&mut self, expr: &Expr) -> Read<Schema> {
        let zero = Schema::numeral(0);
        Ok(match expr {
            Expr::Var(slot) if let Some(known) = self.slot(*slot) => known,
            // Only a type may be read before it has a value, and it is then any type.
            Expr::Var(slot) => {
                let types = self.language.semantics.typing.map(|typing| typing.types);
                let own = self
                    .name_of(*slot)
                    .and_then(|name| self.language.grammar.metavariable(&name.text()));
                let sort = own
                    .map(|(sort, _)| sort)
                    .or(types)
                    .ok_or(Proving::UsesTestOnTypes)?;
                self.bind(*slot, sort, types.or(Some(sort)))?
            }
            Expr::Constant(term) if term.kind() == Kind::MAP && term.is_empty_collection() => {
                Function::EmptyMap.of(&[])
            }
            Expr::Constant(term) => self.constant(term)?,
            Expr::Node(kind, kids) if kind.is_form() => {
                Schema::Node(Head::Form(*kind), self.exprs(kids)?.into())
            }
            Expr::Node(..) => return Err(Proving::UsesFixedName),
            Expr::List(items) => list_of(&self.exprs(items)?),
            Expr::Cons(parts) => Head::Cons.of(&[&self.expr(&parts[0])?, &self.list(&parts[1])?]),
            Expr::Snoc(parts) => {
                Function::Snoc.of(&[&self.list(&parts[0])?, &self.expr(&parts[1])?])
            }
            Expr::Join(parts) => {
                Function::Join.of(&[&self.list(&parts[0])?, &self.list(&parts[1])?])
            }
            Expr::Substitute(parts) => {
                let [value, name, body] = &**parts;
                let name = self.leaf(name, Class::Name)?;
                Function::Substitute.of(&[&self.expr(value)?, &name, &self.expr(body)?])
            }
            Expr::Lookup(parts, due) => {
                let collection = self.expr(&parts[0])?;
                let found = self.lookup(&collection, &parts[1])?;
                if let Some(due) = *due {
                    let fitting = self.variable(None, due, self.sort_of(&found))?;
                    self.require(Predicate::Equal.of(&[&found, &fitting]));
                }
                found
            }
            Expr::Update(parts) => {
                let [collection, key, value] = &**parts;
                let collection = self.expr(collection)?;
                let (function, index) = match self.key(&collection, key)? {
                    (Collection::Map, key) => (Function::Update, key),
                    (Collection::List, index) => {
                        self.lookup(&collection, key)?;
                        (Function::Replace, index)
                    }
                };
                function.of(&[&collection, &index, &self.expr(value)?])
            }
            Expr::Arithmetic(operation, operands) => {
                let left = self.leaf(&operands[0], Class::Integer)?;
                let right = self.leaf(&operands[1], Class::Integer)?;
                if matches!(operation, Arithmetic::Divide | Arithmetic::Remainder) {
                    self.require(Predicate::Unequal.of(&[&right, &zero]));
                }
                Function::Arithmetic(*operation)
                    .of(&[&left, &right])
                    .as_term()
            }
            Expr::Truth(test, booleans) => {
                let result = self.variables.named("b", Class::Term, None);
                let mut ways = Vec::new();
                for outcome in [true, false] {
                    let boolean = self.constant(&booleans[usize::from(outcome)])?;
                    let is_result = vec![vec![Predicate::Equal.of(&[&result, &boolean])]];
                    ways.extend(both(&self.ways_of(test, outcome)?, &is_result)?);
                }
                self.require_one_of(ways)?;
                result
            }
            Expr::Builtin(Builtin::Length, arguments) => {
                Function::Length.of(&[&self.list(&arguments[0])?]).as_term()
            }
            Expr::Builtin(Builtin::Copies, arguments) => {
                let count = self.leaf(&arguments[0], Class::Integer)?;
                self.require(compare(Comparison::AtLeast, &count, &zero));
                Function::Copies.of(&[&count, &self.expr(&arguments[1])?])
            }
            Expr::Builtin(Builtin::Drop, arguments) => {
                let count = self.leaf(&arguments[0], Class::Integer)?;
                let list = self.list(&arguments[1])?;
                let rest = self.unconstrained(None, self.sort_of(&list));
                self.require(Predicate::Dropped.of(&[&count, &list, &rest]));
                rest
            }
            Expr::Builtin(Builtin::Generalise | Builtin::Instantiate, _) => {
                return Err(Proving::UsesSchemes);
            }
            Expr::Builtin(Builtin::Distinct, _) | Expr::Segments(_) => {
                return Err(Proving::UsesRepetition);
            }
            Expr::Plug(_) => return Err(Proving::UsesContext),
        })
    }

    /// The ways in which a test has this outcome. Where an operand is undefined, it has neither.
    fn ways_of(&mut self, test: &Test, outcome: bool) -> Read<Ways> {
        let outer = std::mem::replace(&mut self.ways, vec![vec![]]);
        self.require_outcome(test, outcome)?;
        Ok(std::mem::replace(&mut self.ways, outer))
    }

    fn require_outcome(&mut self, test: &Test, outcome: bool) -> Read<()> {
        let (atom, holds) = match test {
            Test::Not(inner) => return self.require_outcome(inner, !outcome),
            Test::And(sides) | Test::Or(sides) => {
                // With this outcome the left side decides, and the right is not looked at.
                let deciding = matches!(test, Test::Or(_));
                let undecided = self.ways_of(&sides[0], !deciding)?;
                let mut ways = both(&undecided, &self.ways_of(&sides[1], outcome)?)?;
                if outcome == deciding {
                    ways.splice(0..0, self.ways_of(&sides[0], deciding)?);
                }
                return self.require_one_of(ways);
            }
            Test::InDomain { key, collection } => {
                let collection = self.expr(collection)?;
                if outcome {
                    return self.lookup(&collection, key).map(drop);
                }
                let ways = match self.key(&collection, key)? {
                    (Collection::Map, key) => {
                        vec![vec![Predicate::Absent.of(&[&collection, &key])]]
                    }
                    (Collection::List, index) => vec![
                        vec![compare(Comparison::Less, &index, &Schema::numeral(0))],
                        vec![compare(
                            Comparison::AtLeast,
                            &index,
                            &Function::Length.of(&[&collection]),
                        )],
                    ],
                };
                return self.require_one_of(ways);
            }
            Test::Compare(comparison @ (Comparison::Equal | Comparison::Unequal), a, b) => {
                let (a, b) = (self.expr(a)?, self.expr(b)?);
                let atom = self.equality(&a, &b)?;
                if self.has_unknowns && atom.subject().class() == Class::Term {
                    return Err(Proving::UsesTestOnTypes);
                }
                (atom, outcome == (*comparison == Comparison::Equal))
            }
            Test::Compare(comparison, a, b) => {
                let (a, b) = (self.leaf(a, Class::Integer)?, self.leaf(b, Class::Integer)?);
                (compare(*comparison, &a, &b), outcome)
            }
            Test::Free { .. } => return Err(Proving::UsesFreeNames),
            Test::Distinct(_) => return Err(Proving::UsesRepetition),
        };
        let required = if holds { Some(atom) } else { atom.negation() };
        self.require(required.ok_or(Proving::UsesManyConditions)?);
        Ok(())
    }

    pub fn condition(&mut self, condition: &Condition) -> Read<()> {
        match condition {
            Condition::Holds(test) => self.require_outcome(test, true)?,
            Condition::Match(_, Pattern::Any) => {}
            Condition::Match(expr, Pattern::Same(slot, _))
                if let Some(known) = self.slot(*slot) =>
            {
                let value = self.expr(expr)?;
                self.require(self.equality(&known, &value)?);
            }
            Condition::Match(expr, pattern) => {
                let value = self.expr(expr)?;
                let matched = self.pattern(pattern, self.sort_of(&value))?;
                self.require(
                    match (value.leaf(Class::Integer), matched.leaf(Class::Integer)) {
                        (Some(computed @ Schema::Node(..)), Some(result)) => {
                            Predicate::Computes.of(&[computed, result])
                        }
                        _ => Predicate::Equal.of(&[&matched, &value]),
                    },
                );
                self.prefer_name_of(&matched, &value);
            }
            Condition::Fresh(slot, store) => {
                let store = self.expr(store)?;
                let name = self.name_of(*slot).map_or("l".into(), Symbol::text);
                let location = self.variables.named(&name, Class::Location, None);
                self.require(Predicate::Fresh.of(&[&store, &location]));
                self.slots.push((*slot, location.as_term()));
            }
            Condition::Rename { .. } => return Err(Proving::UsesFreeNames),
        }
        Ok(())
    }

    /// In `σ(l) = v`, the value should go by the rule's name for it, and not by the one that was made up here.
    fn prefer_name_of(&mut self, written: &Schema, value: &Schema) {
        let inside = |term: &Schema| match term.constructor() {
            Some(Head::Leaf(_)) => term.kids()[0].as_variable(),
            _ => term.as_variable(),
        };
        let (Some(written), Some(made_up)) = (inside(written), inside(value)) else {
            return;
        };
        let is_named = self
            .slots
            .iter()
            .any(|(_, term)| term.has(&|variable| variable == made_up));
        if is_named || written.class != made_up.class {
            return;
        }
        let rename = |variable| {
            Schema::Variable(if variable == made_up {
                written
            } else {
                variable
            })
        };
        for atom in self.ways.iter_mut().flatten() {
            *atom = atom.map(&rename);
        }
    }
}

pub fn list_of(items: &[Schema]) -> Schema {
    let cons = |rest: Schema, item: &Schema| Head::Cons.of(&[item, &rest]);
    items.iter().rev().fold(Head::Nil.of(&[]), cons)
}
