//! How a language writes its typing, and what it means for a context to type a store.

use super::facts::Fact;
use super::reader::{Read, Reader};
use super::{Rule, sorts};
use crate::base::Proving;
use crate::grammar::{Domain, Grammar};
use crate::language::{Cell, Language, Typing};
use crate::proofs::logic::{Atom, Class, Predicate, Schema, Statement, Variables};
use crate::term::{Kind, SortId};

#[derive(Clone, Copy, Debug)]
pub struct Store {
    /// Its place in a configuration.
    pub part: usize,
    pub sort: SortId,
    /// Whether its cells go by names or by locations.
    pub keys: Class,
    pub content: SortId,
}

#[derive(Clone, Copy, Debug)]
pub struct Types {
    pub typing: Typing,
    pub store: Option<Store>,
}

fn store_of(language: &Language, part: usize) -> Option<Store> {
    let sort = language.semantics.parts[part];
    let Domain::Map { keys, value } = &language.grammar.sort(sort).domain else {
        return None;
    };
    let [key] = keys[..] else {
        return None;
    };
    let keys = sorts::class_of(&language.grammar, key);
    let store = Store {
        part,
        sort,
        keys,
        content: *value,
    };
    matches!(keys, Class::Name | Class::Location).then_some(store)
}

/// The first sort that has just the members of `sort` that are no lists, such as `v` for `v | vs`.
fn without_lists(grammar: &Grammar, sort: SortId) -> SortId {
    let signature = &grammar.signature;
    let has_the_same = |&other: &SortId| {
        let mut kinds = signature.kinds().filter(|&kind| kind != Kind::SEQ);
        !signature.may_be(Kind::SEQ, other)
            && kinds.all(|kind| {
                signature
                    .productions(kind, sort)
                    .eq(signature.productions(kind, other))
            })
    };
    grammar.sort_ids().find(has_the_same).unwrap_or(sort)
}

impl Types {
    pub fn of(language: &Language) -> Result<Types, Proving> {
        let semantics = &language.semantics;
        let typing = semantics.typing.ok_or(Proving::UnusualTyping)?;
        let judgment = language.judgment(typing.judgment);
        if semantics.subtyping.is_some() {
            return Err(Proving::HasSubtyping);
        }
        let is_usual = judgment.inputs.len() == 1 + usize::from(typing.context.is_some())
            && judgment.outputs.len() == 1
            && (semantics.store.is_none() || typing.context.is_some());
        if !is_usual {
            return Err(Proving::UnusualTyping);
        }
        let store = semantics
            .store
            .map(|part| store_of(language, part).ok_or(Proving::UnusualTyping));
        Ok(Types {
            typing,
            store: store.transpose()?,
        })
    }

    pub fn predicate(self) -> Predicate {
        Predicate::Judgment(self.typing.judgment)
    }

    /// `Γ ⊢ e : T`. The context is dropped in a language that has none.
    pub fn has_type(self, context: &Schema, term: &Schema, ty: &Schema) -> Atom {
        match self.typing.context {
            Some(_) => self.predicate().of(&[term, context, ty]),
            None => self.predicate().of(&[term, ty]),
        }
    }

    /// Whether a program is typed with no name in its context, and so is closed.
    pub fn has_closed_programs(self) -> bool {
        self.typing.context.is_some()
            && self.store.is_none_or(|store| store.keys == Class::Location)
    }

    /// What it means for `context` to be one in which a program is typed, with `store` as its store.
    pub fn fits(self, context: &Schema, store: Option<&Schema>) -> Option<Atom> {
        match store {
            Some(store) => Some(Predicate::StoreTyped.of(&[context, store])),
            None => self
                .typing
                .context
                .map(|_| Predicate::Closed.of(&[context])),
        }
    }

    /// Variables with the language's own names for a context, a term and a type, and then `marks`.
    pub fn variables(
        self,
        language: &Language,
        variables: &mut Variables,
        marks: &str,
    ) -> [Schema; 3] {
        let typing = self.typing;
        [typing.context, Some(typing.subject), Some(typing.types)].map(|sort| {
            let name = sort.map_or("Γ", |sort| language.grammar.sort_name(sort));
            variables.named(&format!("{name}{marks}"), Class::Term, sort)
        })
    }

    /// Variables for a store, one of its keys and what a cell holds.
    pub fn store_variables(
        language: &Language,
        store: Store,
        variables: &mut Variables,
    ) -> [Schema; 3] {
        let name = language.grammar.sort_name(store.sort);
        [
            variables.named(name, Class::Term, Some(store.sort)),
            variables.named("l", store.keys, None).as_term(),
            variables.named("c", Class::Term, Some(store.content)),
        ]
    }

    fn rule_of_cell(self, language: &Language, store: Store, cell: &Cell) -> Read<Vec<Statement>> {
        let grammar = &language.grammar;
        let mut reader = Reader::new(language);
        let [context, ..] = self.variables(language, &mut reader.variables, "");
        let (location, content) = (reader.expr(&cell.location)?, reader.expr(&cell.content)?);
        let sort = if cell.is_list {
            grammar
                .collection_in(store.content, Kind::SEQ)
                .ok_or(Proving::UnusualTyping)?
        } else {
            without_lists(grammar, store.content)
        };
        let held = reader.variable(None, sort, None)?;
        reader.require(if cell.is_list {
            Predicate::AllTyped.of(&[&held, &context, &content])
        } else {
            self.has_type(&context, &held, &content)
        });
        Ok(reader.into_statements(Predicate::Holds.of(&[&held, &context, &location])))
    }

    /// The engine types a cell by the first `location` entry for a list, or by the first for anything else.
    pub(super) fn rules_of_cells(self, language: &Language) -> Vec<Rule> {
        let Some(store) = self.store else {
            return vec![];
        };
        let cells = &language.semantics.cells;
        let used = [false, true].map(|is_list| cells.iter().find(|cell| cell.is_list == is_list));
        let statements = used
            .into_iter()
            .flatten()
            .flat_map(|cell| self.rule_of_cell(language, store, cell).unwrap_or_default());
        statements
            .map(|rule| Rule::exact("location", rule))
            .collect()
    }

    /// The first premise of each clause is the defined atom, with a variable for each argument.
    pub(super) fn definitions(self, language: &Language) -> Vec<(Fact, Statement)> {
        use Predicate::{AllTyped, At, Closed, Equal, Holds, Included, Maps, StoreTyped};
        if self.typing.context.is_none() {
            return vec![];
        }
        let variables = &mut Variables::default();
        let [context, term, ty] = self.variables(language, variables, "");
        let [larger, ..] = self.variables(language, variables, "'");
        let key = variables.named("k", Class::Term, None);
        let location = variables.named("l", Class::Location, None);
        let gives = Maps.of(&[&context, &key, &ty]);

        let included = vec![Included.of(&[&context, &larger]), gives.clone()];
        let mut clauses = vec![Statement::rule(included, Maps.of(&[&larger, &key, &ty]))];
        if self.has_closed_programs() {
            let is_location = self
                .store
                .map(|_| vec![Equal.of(&[&key, &location.as_term()])]);
            let premises = vec![Closed.of(&[&context]), gives.clone()];
            clauses.push(Statement::new(
                premises,
                Vec::from_iter(is_location),
                &[&location],
            ));
        }
        if let Some(store) = self.store {
            let [cells, _, held] = Types::store_variables(language, store, variables);
            let typed = StoreTyped.of(&[&context, &cells]);
            let has = Maps.of(&[&cells, &key, &held]);
            let fits = vec![has.clone(), Holds.of(&[&held, &context, &ty])];
            clauses.push(Statement::new(
                vec![typed.clone(), gives.clone()],
                vec![fits],
                &[&held],
            ));
            clauses.push(Statement::new(
                vec![typed.clone(), has],
                vec![vec![gives]],
                &[&ty],
            ));
            if self.has_closed_programs() {
                clauses.push(Statement::rule(vec![typed], Closed.of(&[&context])));
            }
            let index = variables.named("i", Class::Integer, None);
            let premises = vec![
                AllTyped.of(&[&held, &context, &ty]),
                At.of(&[&held, &index, &term]),
            ];
            clauses.push(Statement::rule(
                premises,
                self.has_type(&context, &term, &ty),
            ));
        }
        let named = |clause: Statement| (Fact::Clause(clause.premises[0].predicate), clause);
        clauses.into_iter().map(named).collect()
    }
}
