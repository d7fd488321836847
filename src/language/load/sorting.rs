//! Checks that the terms of a rule are of the sorts that their places need.

use crate::base::{At, Diagnostic, Note, RuleError};
use crate::grammar::{
    Builtin, Comparison, Domain, FunctionId, Grammar, MetaForm, Operator, Printer, Style,
};
use crate::language::{Formula, Relation, Semantics, Statement};
use crate::term::{Kind, SortId, Term};

type Checked = Result<(), Diagnostic>;

#[derive(Clone, Copy)]
pub struct Sorter<'a> {
    pub grammar: &'a Grammar,
    pub semantics: &'a Semantics,
}

/// What a call names.
pub enum Callee {
    Function(FunctionId),
    Builtin(Builtin),
}

pub fn callee(grammar: &Grammar, call: &Term) -> Option<(Callee, Vec<Term>)> {
    let (Some(MetaForm::Call), [name, arguments]) = (grammar.meta_form(call), call.kids()) else {
        return None;
    };
    let name = name.as_name()?.text();
    let callee = grammar
        .function_named(&name)
        .map(Callee::Function)
        .or(Builtin::named(&name).map(Callee::Builtin))?;
    Some((callee, arguments.items().cloned().collect()))
}

impl Sorter<'_> {
    pub fn is_boolean(self, sort: SortId) -> bool {
        self.semantics.booleans.as_ref().is_some_and(|both| {
            self.grammar
                .kinds_of(sort)
                .all(|kind| both.iter().any(|boolean| boolean.kind() == kind))
        })
    }

    /// The sort of a term that has it from a metavariable or a function, not from its form.
    pub fn sort_of(self, term: &Term) -> Option<SortId> {
        match (self.grammar.meta_form(term), callee(self.grammar, term)) {
            (_, Some((Callee::Function(function), _))) => {
                Some(self.grammar.function(function).result)
            }
            (_, Some((Callee::Builtin(Builtin::Drop), arguments))) => self.sort_of(&arguments[1]),
            (_, Some((Callee::Builtin(Builtin::Generalise | Builtin::Instantiate), _))) => {
                Some(self.semantics.typing?.types)
            }
            (Some(MetaForm::Lookup), _) => {
                self.grammar.element_sort(self.sort_of(&term.kids()[0])?)
            }
            (Some(MetaForm::Update | MetaForm::Snoc | MetaForm::Extend), _) => {
                self.sort_of(&term.kids()[0])
            }
            _ => self.grammar.sort_of_meta(term),
        }
    }

    pub fn statement(self, statement: &Statement) -> Checked {
        let judgment = self.semantics.judgment(statement.judgment);
        let sorts = judgment.inputs.iter().chain(&judgment.outputs);
        statement
            .terms()
            .zip(sorts)
            .try_for_each(|(term, &sort)| self.fit(term, sort))
    }

    pub fn formula(self, formula: &Formula) -> Checked {
        match formula {
            Formula::Judgment(statement) => self.statement(statement),
            Formula::Test(test) => self.test(test),
            Formula::Each(inner) => self.formula(inner),
            Formula::Related(name, Relation::Free | Relation::NotFree, term) => {
                self.name(name).and(self.has_some_sort(term))
            }
            Formula::Related(key, Relation::InDomain | Relation::NotInDomain, collection) => {
                self.key(key, self.collection(collection)?)
            }
            Formula::Related(left, _, right) => match (self.sort_of(left), self.sort_of(right)) {
                (Some(sort), _) => self.may_equal(right, sort),
                (None, Some(sort)) => self.may_equal(left, sort),
                (None, None) => Ok(()),
            },
        }
    }

    /// One side of an equation need not be of the other's sort, if some term could be of both.
    fn may_equal(self, term: &Term, sort: SortId) -> Checked {
        let grammar = self.grammar;
        let head_may_fit = match self.sort_of(term) {
            Some(other) => grammar.overlap(other, sort),
            None => term.kind().is_form() && grammar.signature.may_be(term.kind(), sort),
        };
        let is_of_wider_sort = || {
            grammar
                .sort_ids()
                .any(|wider| grammar.overlap(wider, sort) && self.fit(term, wider).is_ok())
        };
        if head_may_fit && is_of_wider_sort() {
            Ok(())
        } else {
            self.fit(term, sort)
        }
    }

    fn is_not(self, term: &Term, needed: impl ToString) -> Diagnostic {
        let text = Printer::new(self.grammar, Style::BRIEF).text(term);
        RuleError::NotOfSort {
            needed: needed.to_string(),
            term: text,
        }
        .at(term.span())
    }

    fn misfit(self, term: &Term, sort: SortId) -> Diagnostic {
        if self.grammar.meta_form(term).is_some() {
            return self.is_not(term, self.grammar.describe(sort));
        }
        let is_sum = self.grammar.form(term.kind()).is_infix()
            && self.grammar.signature.may_be(Kind::INT, sort);
        self.grammar
            .wrong_sort(term, sort)
            .maybe_help(is_sum.then_some(Note::OperatorBuildsTerm))
    }

    pub fn has_some_sort(self, term: &Term) -> Checked {
        match self.grammar.meta_form(term) {
            Some(MetaForm::Operator(Operator::Arithmetic(_))) => return self.integer(term),
            Some(MetaForm::Operator(_)) => return self.test(term),
            _ if self.integer(term).is_ok() => return Ok(()),
            _ => {}
        }
        if self
            .grammar
            .sort_ids()
            .any(|sort| self.fit(term, sort).is_ok())
        {
            return Ok(());
        }
        let likely = self
            .sort_of(term)
            .or_else(|| self.grammar.category(term.kind()));
        likely.map_or_else(
            || Err(self.is_not(term, Note::ATermOfSomeSort)),
            |sort| self.fit(term, sort),
        )
    }

    pub fn integer(self, term: &Term) -> Checked {
        let of_integers = |sort| {
            self.grammar
                .kinds_of(sort)
                .all(|kind| matches!(kind, Kind::INT | Kind::BIG_INT))
        };
        match (
            self.grammar.meta_form(term),
            callee(self.grammar, term),
            self.sort_of(term),
        ) {
            _ if term.is_int() => Ok(()),
            (Some(MetaForm::Operator(Operator::Arithmetic(_))), ..) => {
                term.kids().iter().try_for_each(|kid| self.integer(kid))
            }
            (_, Some((Callee::Builtin(Builtin::Length), arguments)), _) => {
                self.collection(&arguments[0]).map(drop)
            }
            (Some(MetaForm::Lookup), _, Some(sort))
                if self.grammar.signature.may_be(Kind::INT, sort) =>
            {
                self.fit(term, sort)
            }
            (.., Some(sort)) if of_integers(sort) => self.fit(term, sort),
            _ => Err(self
                .is_not(term, Note::AnInteger)
                .help(Note::ArithmeticNeedsIntegers)),
        }
    }

    fn name(self, name: &Term) -> Checked {
        let sort = self.grammar.sort_of_meta(name);
        if sort.is_some_and(|sort| self.grammar.kinds_of(sort).eq([Kind::NAME])) {
            Ok(())
        } else {
            Err(self.is_not(name, Note::AName))
        }
    }

    /// A context that is written out: a term with a hole, or with another context in place of one.
    fn context(self, term: &Term, sort: SortId) -> Checked {
        let grammar = self.grammar;
        let is_context = |part: &Term| {
            grammar
                .sort_of_meta(part)
                .is_some_and(|sort| grammar.is_context(sort))
        };
        let holed = grammar
            .signature
            .rewrite(term, &mut |part| match grammar.meta_form(part) {
                Some(MetaForm::Plug) => Some(part.kids()[1].clone()),
                _ => is_context(part).then(Term::hole),
            });
        if grammar.signature.path_to_hole(&holed).is_none() {
            return Err(self.misfit(term, sort));
        }
        let is_term = |sort| !grammar.is_context(sort) && self.fit(&holed, sort).is_ok();
        if grammar.sort_ids().any(is_term) {
            Ok(())
        } else {
            self.fit(&holed, self.semantics.term_sort())
        }
    }

    pub fn test(self, term: &Term) -> Checked {
        if let Some((Callee::Builtin(Builtin::Distinct), arguments)) = callee(self.grammar, term) {
            return arguments
                .iter()
                .try_for_each(|argument| self.has_some_sort(argument));
        }
        let mut kids = term.kids().iter();
        match self.grammar.meta_form(term) {
            Some(MetaForm::Operator(Operator::Compare(
                Comparison::Equal | Comparison::Unequal,
            ))) => kids.try_for_each(|kid| self.has_some_sort(kid)),
            Some(MetaForm::Operator(Operator::Compare(_))) => {
                kids.try_for_each(|kid| self.integer(kid))
            }
            Some(MetaForm::Operator(Operator::And | Operator::Or | Operator::Not)) => {
                kids.try_for_each(|kid| self.test(kid))
            }
            _ => match self.sort_of(term).filter(|&sort| self.is_boolean(sort)) {
                Some(sort) => self.fit(term, sort),
                None => Err(self.is_not(term, Note::AComparison)),
            },
        }
    }

    /// The sort of a list or a map.
    pub fn collection(self, term: &Term) -> Result<SortId, Diagnostic> {
        let sort = self
            .sort_of(term)
            .filter(|&sort| self.grammar.element_sort(sort).is_some());
        let sort = sort.ok_or_else(|| self.is_not(term, Note::AListOrMap))?;
        self.fit(term, sort).map(|()| sort)
    }

    pub fn key(self, key: &Term, collection: SortId) -> Checked {
        match &self.grammar.sort(collection).domain {
            Domain::Map { keys, .. } if keys.iter().any(|&sort| self.fit(key, sort).is_ok()) => {
                Ok(())
            }
            Domain::Map { keys, .. } => self.fit(key, keys[0]),
            _ => self.integer(key),
        }
    }

    pub fn fit(self, term: &Term, sort: SortId) -> Checked {
        let grammar = self.grammar;
        let holds = |fits: bool| {
            if fits {
                Ok(())
            } else {
                Err(self.misfit(term, sort))
            }
        };
        // The sort of collections that is due, and that of their elements.
        let due = |kind| {
            let collection = grammar
                .collection_in(sort, kind)
                .ok_or_else(|| self.misfit(term, sort))?;
            Ok::<_, Diagnostic>((
                collection,
                grammar.element_sort(collection).unwrap_or(collection),
            ))
        };
        if let Some((callee, arguments)) = callee(grammar, term) {
            return match callee {
                Callee::Function(function) => {
                    let function = grammar.function(function);
                    holds(grammar.is_subsort(function.result, sort))?;
                    arguments
                        .iter()
                        .zip(&function.parameters)
                        .try_for_each(|(kid, &sort)| self.fit(kid, sort))
                }
                Callee::Builtin(Builtin::Length) => {
                    holds(grammar.signature.may_be(Kind::INT, sort)).and(self.integer(term))
                }
                Callee::Builtin(Builtin::Drop) => self
                    .integer(&arguments[0])
                    .and(self.fit(&arguments[1], due(Kind::SEQ)?.0)),
                Callee::Builtin(Builtin::Copies) => self
                    .integer(&arguments[0])
                    .and(self.fit(&arguments[1], due(Kind::SEQ)?.1)),
                Callee::Builtin(Builtin::Generalise | Builtin::Instantiate) => {
                    let types = self
                        .sort_of(term)
                        .ok_or_else(|| self.misfit(term, sort).note(Note::NeedsTypingEntry))?;
                    if let [context, _] = &arguments[..] {
                        self.collection(context)?;
                    }
                    holds(grammar.is_subsort(types, sort))
                        .and(self.fit(&arguments[arguments.len() - 1], types))
                }
                Callee::Builtin(Builtin::Distinct) => holds(false),
            };
        }
        if grammar.is_context(sort) && self.sort_of(term).is_none() {
            return self.context(term, sort);
        }
        match (grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Substitute), [value, name, body]) => self
                .name(name)
                .and(self.has_some_sort(value))
                .and(self.fit(body, sort)),
            (Some(MetaForm::Repeat | MetaForm::Onward), [inner]) => self.fit(inner, sort),
            (Some(MetaForm::Plug), [_, inside]) => {
                holds(grammar.overlap(self.semantics.term_sort(), sort))
                    .and(self.has_some_sort(inside))
            }
            _ if term.kind() == Kind::HOLE || !term.is_set() => Ok(()),
            (Some(MetaForm::Lookup), [collection, key]) => {
                self.key(key, self.collection(collection)?)?;
                holds(
                    self.sort_of(term)
                        .is_some_and(|found| grammar.overlap(found, sort)),
                )
            }
            (Some(MetaForm::Update | MetaForm::Extend), [collection, key, value]) => {
                let whole = if self.sort_of(collection).is_some() {
                    self.collection(collection)?
                } else {
                    due(Kind::MAP)?.0
                };
                holds(grammar.is_subsort(whole, sort))?;
                self.key(key, whole)?;
                self.fit(value, grammar.element_sort(whole).unwrap_or(whole))
            }
            (Some(MetaForm::Cons), [item, list]) | (Some(MetaForm::Snoc), [list, item]) => {
                let (lists, items) = due(Kind::SEQ)?;
                self.fit(item, items).and(self.fit(list, lists))
            }
            (Some(MetaForm::Join), lists) => lists
                .iter()
                .try_for_each(|list| self.fit(list, due(Kind::SEQ)?.0)),
            (Some(MetaForm::Operator(Operator::Arithmetic(_))), _) => {
                holds(grammar.signature.may_be(Kind::INT, sort)).and(self.integer(term))
            }
            (Some(MetaForm::Operator(_)), _) => holds(
                self.semantics
                    .booleans
                    .as_ref()
                    .is_some_and(|both| grammar.signature.is(&both[0], sort)),
            )
            .and(self.test(term)),
            (Some(MetaForm::AnyOperator), [left, operator, right]) => {
                let with = |kind| {
                    grammar.signature.build(
                        kind,
                        [left.clone(), right.clone()].into_iter().collect(),
                        term.origin(),
                    )
                };
                grammar
                    .operator_forms(operator)
                    .into_iter()
                    .try_for_each(|kind| self.fit(&with(kind), sort))
            }
            (Some(_), _) => holds(false),
            (None, _) if term.kind() == Kind::SEQ => term
                .items()
                .try_for_each(|item| self.fit(item, due(Kind::SEQ)?.1))
                .and(due(Kind::SEQ).map(drop)),
            (None, _) if let Some(found) = grammar.sort_of_meta(term) => {
                holds(grammar.is_subsort(found, sort))
            }
            (None, kids) => {
                let mut outcome = None;
                for sorts in grammar.signature.productions(term.kind(), sort) {
                    match kids
                        .iter()
                        .zip(sorts)
                        .try_for_each(|(kid, &sort)| self.fit(kid, sort))
                    {
                        Ok(()) => return Ok(()),
                        Err(error) => outcome = outcome.or(Some(Err(error))),
                    }
                }
                outcome.unwrap_or_else(|| holds(false))
            }
        }
    }
}
