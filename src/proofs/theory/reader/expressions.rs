//! The values of expressions, and what they need in order to have one.

use super::{Collection, Read, Reader, both, compare, list_of};
use crate::base::Proving;
use crate::grammar::{Builtin, Comparison};
use crate::language::clause::Expr;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema};
use crate::term::{Arithmetic, Kind};

impl Reader<'_> {
    /// What is inside a term that must be an integer, a name or a location for the rule to apply.
    pub(super) fn leaf(&mut self, expr: &Expr, class: Class) -> Read<Schema> {
        let term = self.expr(expr)?;
        if let Some(inside) = term.leaf(class) {
            return Ok(inside.clone());
        }
        let inside = self.variables.named("n", class, None);
        self.require(Predicate::Equal.of(&[&term, &inside.as_term()]));
        Ok(inside)
    }

    pub(super) fn list(&mut self, expr: &Expr) -> Read<Schema> {
        let term = self.expr(expr)?;
        match self.collection(&term)? {
            Collection::List => Ok(term),
            Collection::Map => Err(Proving::UsesUnknownCollection),
        }
    }

    /// Only names and locations are keys of maps, and only integers of lists.
    pub(super) fn key(&mut self, collection: &Schema, key: &Expr) -> Read<(Collection, Schema)> {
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
    pub(super) fn lookup(&mut self, collection: &Schema, key: &Expr) -> Read<Schema> {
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
            Expr::Substitute(parts, _) => {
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
}
