//! Checks that the terms of a rule are of the sorts that their places need.

use crate::base::{Diagnostic, Refusal};
use crate::grammar::{Builtin, Comparison, Domain, Grammar, MetaForm, Operator, Printer, Style};
use crate::term::{Kind, SortId, Term};

type Checked = Result<(), Diagnostic>;

#[derive(Clone, Copy)]
pub struct Sorter<'a> {
    pub grammar: &'a Grammar,
    pub booleans: Option<&'a [Term; 2]>,
}

/// What a call names.
pub enum Callee {
    Function(usize),
    Builtin(Builtin),
}

pub fn callee(grammar: &Grammar, call: &Term) -> Option<(Callee, Vec<Term>)> {
    let (Some(MetaForm::Call), [name, arguments]) = (grammar.meta_form(call), call.kids()) else {
        return None;
    };
    let name = name.as_name()?.text();
    let callee =
        grammar.function_named(&name).map(Callee::Function).or(Builtin::named(&name).map(Callee::Builtin))?;
    Some((callee, arguments.items().cloned().collect()))
}

impl Sorter<'_> {
    pub fn is_boolean(self, sort: SortId) -> bool {
        self.booleans.is_some_and(|both| {
            self.grammar.kinds_of(sort).all(|kind| both.iter().any(|own| own.kind() == kind))
        })
    }

    /// The sort of a term that has it from a metavariable or a function, not from its form.
    pub fn sort_of(self, term: &Term) -> Option<SortId> {
        match (self.grammar.meta_form(term), callee(self.grammar, term)) {
            (_, Some((Callee::Function(function), _))) => Some(self.grammar.functions[function].result),
            (_, Some((Callee::Builtin(Builtin::Drop), arguments))) => self.sort_of(&arguments[1]),
            (Some(MetaForm::Lookup), _) => self.grammar.element_sort(self.sort_of(&term.kids()[0])?),
            (Some(MetaForm::Update | MetaForm::Snoc | MetaForm::Extend), _) => self.sort_of(&term.kids()[0]),
            _ => self.grammar.sort_of_meta(term),
        }
    }

    fn is_not(self, term: &Term, what: &str) -> Diagnostic {
        let text = Printer::new(self.grammar, Style::BRIEF).text(term);
        Diagnostic::rules(format!("{what} is needed here"))
            .label(term.span(), format!("`{text}` need not be one"))
    }

    fn misfit(self, term: &Term, sort: SortId) -> Diagnostic {
        if self.grammar.meta_form(term).is_some() {
            return self.is_not(term, self.grammar.describe(sort));
        }
        let is_sum =
            self.grammar.form(term.kind()).is_infix() && self.grammar.signature.may_be(Kind::INT, sort);
        let advice = "an operator here builds a term of the language. To compute, write an equation over integer metavariables above the bar, such as `n' = n + 1`";
        self.grammar
            .wrong_sort(term, sort)
            .with_kind(Refusal::Rules)
            .maybe_help(is_sum.then(|| advice.to_owned()))
    }

    pub fn has_some_sort(self, term: &Term) -> Checked {
        match self.grammar.meta_form(term) {
            Some(MetaForm::Operator(Operator::Arithmetic(_))) => return self.integer(term),
            Some(MetaForm::Operator(_)) => return self.test(term),
            _ if self.integer(term).is_ok() => return Ok(()),
            _ => {}
        }
        if self.grammar.sort_ids().any(|sort| self.fit(term, sort).is_ok()) {
            return Ok(());
        }
        let likely = self.sort_of(term).or_else(|| self.grammar.category(term.kind()));
        likely.map_or_else(|| Err(self.is_not(term, "a term of some sort")), |sort| self.fit(term, sort))
    }

    pub fn integer(self, term: &Term) -> Checked {
        let of_integers =
            |sort| self.grammar.kinds_of(sort).all(|kind| matches!(kind, Kind::INT | Kind::BIG_INT));
        match (self.grammar.meta_form(term), callee(self.grammar, term), self.sort_of(term)) {
            _ if term.is_int() => Ok(()),
            (Some(MetaForm::Operator(Operator::Arithmetic(_))), ..) => {
                term.kids().iter().try_for_each(|kid| self.integer(kid))
            }
            (_, Some((Callee::Builtin(Builtin::Length), arguments)), _) => {
                self.collection(&arguments[0]).map(drop)
            }
            (Some(MetaForm::Lookup), _, Some(sort)) if self.grammar.signature.may_be(Kind::INT, sort) => {
                self.fit(term, sort)
            }
            (.., Some(sort)) if of_integers(sort) => self.fit(term, sort),
            _ => Err(self
                .is_not(term, "an integer")
                .help("arithmetic works on metavariables of a sort of integers")),
        }
    }

    pub fn test(self, term: &Term) -> Checked {
        let mut kids = term.kids().iter();
        match self.grammar.meta_form(term) {
            Some(MetaForm::Operator(Operator::Compare(Comparison::Equal | Comparison::Unequal))) => {
                kids.try_for_each(|kid| self.has_some_sort(kid))
            }
            Some(MetaForm::Operator(Operator::Compare(_))) => kids.try_for_each(|kid| self.integer(kid)),
            Some(MetaForm::Operator(Operator::And | Operator::Or | Operator::Not)) => {
                kids.try_for_each(|kid| self.test(kid))
            }
            _ => match self.sort_of(term).filter(|&sort| self.is_boolean(sort)) {
                Some(sort) => self.fit(term, sort),
                None => Err(self.is_not(term, "a comparison or a boolean")),
            },
        }
    }

    /// The sort of a list or a map.
    pub fn collection(self, term: &Term) -> Result<SortId, Diagnostic> {
        let sort = self.sort_of(term).filter(|&sort| self.grammar.element_sort(sort).is_some());
        let sort = sort.ok_or_else(|| self.is_not(term, "a list or a map"))?;
        self.fit(term, sort).map(|()| sort)
    }

    pub fn key(self, key: &Term, collection: SortId) -> Checked {
        match &self.grammar.sort(collection).domain {
            Domain::Map { keys, .. } if keys.iter().any(|&sort| self.fit(key, sort).is_ok()) => Ok(()),
            Domain::Map { keys, .. } => self.fit(key, keys[0]),
            _ => self.integer(key),
        }
    }

    pub fn fit(self, term: &Term, sort: SortId) -> Checked {
        let grammar = self.grammar;
        let holds = |fits: bool| if fits { Ok(()) } else { Err(self.misfit(term, sort)) };
        // The sort of collections that is due, and that of their elements.
        let due = |kind| {
            let collection = grammar.collection_in(sort, kind).ok_or_else(|| self.misfit(term, sort))?;
            Ok::<_, Diagnostic>((collection, grammar.element_sort(collection).unwrap_or(collection)))
        };
        if let Some((callee, arguments)) = callee(grammar, term) {
            return match callee {
                Callee::Function(function) => {
                    let function = &grammar.functions[function];
                    holds(grammar.is_subsort(function.result, sort))?;
                    arguments
                        .iter()
                        .zip(&function.parameters)
                        .try_for_each(|(own, &sort)| self.fit(own, sort))
                }
                Callee::Builtin(Builtin::Length) => {
                    holds(grammar.signature.may_be(Kind::INT, sort)).and(self.integer(term))
                }
                Callee::Builtin(Builtin::Drop) => {
                    self.integer(&arguments[0]).and(self.fit(&arguments[1], due(Kind::SEQ)?.0))
                }
                Callee::Builtin(Builtin::Copies) => {
                    self.integer(&arguments[0]).and(self.fit(&arguments[1], due(Kind::SEQ)?.1))
                }
            };
        }
        match (grammar.meta_form(term), term.kids()) {
            (Some(MetaForm::Substitute), [value, name, body]) => {
                let is_name =
                    grammar.sort_of_meta(name).is_some_and(|own| grammar.kinds_of(own).eq([Kind::NAME]));
                if !is_name {
                    return Err(self.is_not(name, "a name"));
                }
                self.has_some_sort(value).and(self.fit(body, sort))
            }
            (Some(MetaForm::Lookup), [collection, key]) => {
                self.key(key, self.collection(collection)?)?;
                holds(self.sort_of(term).is_some_and(|own| grammar.overlap(own, sort)))
            }
            (Some(MetaForm::Update | MetaForm::Extend), [collection, key, value]) => {
                let own = if self.sort_of(collection).is_some() {
                    self.collection(collection)?
                } else {
                    due(Kind::MAP)?.0
                };
                holds(grammar.is_subsort(own, sort))?;
                self.key(key, own)?;
                self.fit(value, grammar.element_sort(own).unwrap_or(own))
            }
            (Some(MetaForm::Cons), [item, list]) | (Some(MetaForm::Snoc), [list, item]) => {
                let (lists, items) = due(Kind::SEQ)?;
                self.fit(item, items).and(self.fit(list, lists))
            }
            (Some(MetaForm::Join), lists) => {
                lists.iter().try_for_each(|list| self.fit(list, due(Kind::SEQ)?.0))
            }
            (Some(MetaForm::Operator(Operator::Arithmetic(_))), _) => {
                holds(grammar.signature.may_be(Kind::INT, sort)).and(self.integer(term))
            }
            (Some(MetaForm::Operator(_)), _) => {
                holds(self.booleans.is_some_and(|both| grammar.signature.is(&both[0], sort)))
                    .and(self.test(term))
            }
            (Some(_), _) => holds(false),
            (None, _) if term.kind() == Kind::SEQ => term
                .items()
                .try_for_each(|item| self.fit(item, due(Kind::SEQ)?.1))
                .and(due(Kind::SEQ).map(drop)),
            (None, _) if let Some(own) = grammar.sort_of_meta(term) => holds(grammar.is_subsort(own, sort)),
            (None, kids) => {
                let mut outcome = None;
                for sorts in grammar.signature.productions(term.kind(), sort) {
                    match kids.iter().zip(sorts).try_for_each(|(kid, &sort)| self.fit(kid, sort)) {
                        Ok(()) => return Ok(()),
                        Err(error) => outcome = outcome.or(Some(Err(error))),
                    }
                }
                outcome.unwrap_or_else(|| holds(false))
            }
        }
    }
}
