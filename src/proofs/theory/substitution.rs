//! What substitution does to each form.
//!
//! The engine renames a binder that would capture a name of the value. These facts rename nothing, so each asks
//! that the value have a type in a context with no names. Such a value is closed, provided that the typing rules
//! look at every part of a term, and that is checked here.

use super::facts::Fact;
use super::{Reading, Theory, Types, sorts};
use crate::base::Proving;
use crate::language::Language;
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema, Statement, Variables};
use crate::term::{Kind, SortId};

/// A form has a case for each set of its binders that hide the name, so it may have only so many.
const MOST_BINDERS: usize = 4;

/// What substitution does to one kid of a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passage {
    Binder,
    /// It can hold no name.
    Untouched,
    Substituted,
}

fn may_hold_names(language: &Language, sort: SortId) -> bool {
    sorts::may_contain(&language.grammar, sort, |kind| kind == Kind::NAME)
}

/// `None` if a kid can hold names but not every term, for then the engine leaves some names in place.
pub fn passages(language: &Language, kind: Kind) -> Option<Vec<Passage>> {
    let shape = language.signature().shape(kind);
    let passage = |(kid, &sort): (usize, &SortId)| match sort {
        _ if shape.binds(kid) => Some(Passage::Binder),
        _ if sort == language.semantics.term_sort() => Some(Passage::Substituted),
        _ => (!may_hold_names(language, sort)).then_some(Passage::Untouched),
    };
    shape.kids.iter().enumerate().map(passage).collect()
}

/// Whether a rule with this part in its subject makes sure that the part's free names are `bound` or in `context`.
fn is_scoped(language: &Language, rule: &Statement, part: &Schema, bound: &[&Schema]) -> bool {
    let conclusion = &rule.conclusion[0].atoms[0];
    let context = &conclusion.arguments[1];
    let adds_only_bound_names = |mut extended: &Schema| {
        while let Schema::Node(Head::Function(Function::Update), parts) = extended {
            if !bound.contains(&&parts[1]) {
                return false;
            }
            extended = &parts[0];
        }
        extended == context
    };
    let vouches = |premise: &Atom| match premise.predicate {
        Predicate::Maps => premise.arguments[0] == *context && premise.arguments[1] == *part,
        predicate => {
            predicate == conclusion.predicate
                && premise.subject() == part
                && adds_only_bound_names(&premise.arguments[1])
        }
    };
    if rule.premises.iter().any(vouches) {
        return true;
    }
    match part {
        Schema::Variable(variable) => variable
            .sort
            .is_some_and(|sort| !may_hold_names(language, sort)),
        Schema::Node(Head::Leaf(class), _) => *class != Class::Name,
        Schema::Node(Head::Form(kind), kids) => {
            let shape = language.signature().shape(*kind);
            (0..kids.len()).filter(|&kid| !shape.binds(kid)).all(|kid| {
                let over = shape.bindings.iter().filter(|binding| binding.scope == kid);
                let inner: Vec<&Schema> = over.map(|binding| &kids[binding.name]).collect();
                is_scoped(language, rule, &kids[kid], &[bound, &inner].concat())
            })
        }
        _ => false,
    }
}

/// The variables that all the facts share.
struct Setting {
    variables: Variables,
    value: Schema,
    name: Schema,
    result: Schema,
    value_is_closed: [Atom; 2],
}

impl Setting {
    fn new(language: &Language, types: Types) -> Setting {
        let mut variables = Variables::default();
        let [context, result, ty] = types.variables(language, &mut variables, "0");
        let value = variables.named("v", Class::Term, Some(types.typing.subject));
        Setting {
            name: variables.named("x", Class::Name, None),
            value_is_closed: [
                Predicate::Closed.of(&[&context]),
                types.has_type(&context, &value, &ty),
            ],
            variables,
            value,
            result,
        }
    }

    fn substituted(&self, term: &Schema, result: &Schema) -> Atom {
        Predicate::Substituted.of(&[&self.value, &self.name, term, result])
    }

    fn gives(&self, result: &Schema) -> Atom {
        Predicate::Equal.of(&[&self.result, result])
    }

    fn fact(
        &self,
        head: Head,
        term: &Schema,
        ways: Vec<Vec<Atom>>,
        witnesses: &[&Schema],
    ) -> (Fact, Statement) {
        let premises = [
            &[self.substituted(term, &self.result)],
            &self.value_is_closed[..],
        ]
        .concat();
        (
            Fact::Substitution(head),
            Statement::new(premises, ways, witnesses),
        )
    }

    fn of_leaf(mut self, class: Class) -> (Fact, Statement) {
        let inside = self.variables.named("y", class, None);
        let unchanged = self.gives(&inside.as_term());
        let ways = match class {
            Class::Name => vec![
                vec![
                    Predicate::Equal.of(&[&self.name, &inside]),
                    self.gives(&self.value),
                ],
                vec![Predicate::Unequal.of(&[&self.name, &inside]), unchanged],
            ],
            _ => vec![vec![unchanged]],
        };
        self.fact(Head::Leaf(class), &inside.as_term(), ways, &[])
    }

    fn of_form(mut self, language: &Language, kind: Kind) -> Option<(Fact, Statement)> {
        let shape = language.signature().shape(kind);
        let passages = passages(language, kind)?;
        let mut kids = Vec::new();
        let mut results = Vec::new();
        for (&sort, passage) in shape.kids.iter().zip(&passages) {
            let class = if *passage == Passage::Binder {
                Class::Name
            } else {
                Class::Term
            };
            let name = language.grammar.sort_name(sort);
            kids.push(self.variables.named(name, class, Some(sort)).as_term());
            results.push(self.variables.named(name, Class::Term, Some(sort)));
        }
        let binders: Vec<usize> = (0..kids.len()).filter(|&kid| shape.binds(kid)).collect();
        if binders.len() > MOST_BINDERS {
            return None;
        }
        let mut ways = Vec::new();
        for subset in 0..1 << binders.len() {
            let hides = |kid: usize| {
                (0..binders.len()).any(|bit| subset >> bit & 1 == 1 && binders[bit] == kid)
            };
            let mut atoms = Vec::new();
            let mut after = kids.clone();
            for (kid, passage) in passages.iter().enumerate() {
                let is_hidden = shape
                    .bindings
                    .iter()
                    .any(|binding| binding.scope == kid && hides(binding.name));
                match passage {
                    Passage::Binder => {
                        let predicate = if hides(kid) {
                            Predicate::Equal
                        } else {
                            Predicate::Unequal
                        };
                        atoms.push(predicate.of(&[&self.name, &kids[kid].kids()[0]]));
                    }
                    Passage::Substituted if !is_hidden => {
                        atoms.push(self.substituted(&kids[kid], &results[kid]));
                        after[kid] = results[kid].clone();
                    }
                    Passage::Substituted | Passage::Untouched => {}
                }
            }
            atoms.push(self.gives(&Schema::Node(Head::Form(kind), after.into())));
            ways.push(atoms);
        }
        let term = Schema::Node(Head::Form(kind), kids.into());
        Some(self.fact(
            Head::Form(kind),
            &term,
            ways,
            &results.iter().collect::<Vec<_>>(),
        ))
    }
}

pub fn facts(
    language: &Language,
    theory: &Theory,
    types: Types,
) -> Result<Vec<(Fact, Statement)>, Proving> {
    let grammar = &language.grammar;
    let programs = language.semantics.term_sort();
    let names = grammar
        .sort_ids()
        .filter(|&sort| grammar.signature.may_be(Kind::NAME, sort));
    let has_one_namespace = names
        .into_iter()
        .all(|sort| grammar.namespace(sort) == grammar.namespace(programs));
    if !types.has_closed_programs() || !has_one_namespace || types.typing.subject != programs {
        return Err(Proving::UnusualNames);
    }
    for (_, rule) in theory.rules_of(types.predicate()) {
        let subject = rule.conclusion().subject();
        if rule.reading != Reading::Exact || !is_scoped(language, &rule.statement, subject, &[]) {
            return Err(Proving::MayTypeOpenTerms {
                rule: rule.name.to_string(),
            });
        }
    }

    let mut setting = Setting::new(language, types);
    let term = setting.variables.named("e", Class::Term, Some(programs));
    let result = Function::Substitute.of(&[&setting.value, &setting.name, &term]);
    let exists = Statement::rule(vec![], setting.substituted(&term, &result));
    let mut facts = vec![(Fact::SubstitutionExists, exists)];
    for class in [Class::Integer, Class::Name, Class::Location] {
        facts.push(Setting::new(language, types).of_leaf(class));
    }
    for kind in sorts::forms(grammar, programs) {
        let fact = Setting::new(language, types).of_form(language, kind);
        facts.push(fact.ok_or(Proving::UnusualNames)?);
    }
    Ok(facts)
}
