//! Terms, atoms and statements in the language's own notation, with code between backticks.

use crate::base::{Proving, Span};
use crate::grammar::{Comparison, MetaForm, Operator, Style};
use crate::language::clause::{Pattern, Template};
use crate::language::{self, Brackets, Configuration, JudgmentId, Language};
use crate::proofs::logic::{Atom, Class, Function, Head, Predicate, Schema, Statement};
use crate::proofs::names::Names;
use crate::proofs::theory::BLANK;
use crate::term::{Map, Origin, SortId, Symbol, Term};

pub struct Phrases<'a> {
    pub language: &'a Language,
    pub names: &'a Names,
}

/// The items of a list that ends in `[]`.
fn items(mut list: &Schema) -> Option<Vec<&Schema>> {
    let mut items = Vec::new();
    while let Schema::Node(Head::Cons, parts) = list {
        items.push(&parts[0]);
        list = &parts[1];
    }
    (list.constructor() == Some(Head::Nil)).then_some(items)
}

/// The sort of values is called so even if its rule file has no words for it.
pub fn describe(language: &Language, sort: SortId) -> String {
    let is_whole_value = |template: &Template| matches!(template.patterns[..], [Pattern::Bind(_, own)] if own == sort);
    if language.grammar.sort(sort).description.is_none()
        && language.semantics.values.iter().any(is_whole_value)
    {
        Proving::TheSortOfValues.to_string()
    } else {
        language.grammar.describe(sort)
    }
}

impl Phrases<'_> {
    fn is_context(&self, term: &Schema) -> bool {
        let contexts = self
            .language
            .semantics
            .typing
            .and_then(|typing| typing.context);
        match term {
            Schema::Node(Head::Function(Function::Update), parts) => self.is_context(&parts[0]),
            _ => {
                contexts.is_some()
                    && term
                        .as_variable()
                        .is_some_and(|variable| variable.sort == contexts)
            }
        }
    }

    /// The term as a rule would write it.
    fn written(&self, term: &Schema) -> Term {
        let grammar = &self.language.grammar;
        let kids = || term.kids().iter().map(|kid| self.written(kid));
        let meta = |form| grammar.meta_term(form, kids(), Span::default());
        let call = |name: &str| {
            let parts = [Term::name(Symbol::new(name)), Term::seq(kids().collect())];
            grammar.meta_term(MetaForm::Call, parts, Span::default())
        };
        let head = match term {
            Schema::Variable(variable) => {
                return Term::meta(Symbol::new(&self.names.get(*variable)));
            }
            Schema::Numeral(value) => {
                return Term::parse_int(&value.to_string())
                    .ok()
                    .flatten()
                    .unwrap_or_default();
            }
            Schema::Node(head, _) => *head,
        };
        match head {
            BLANK => Term::blank(),
            Head::Form(kind) => grammar
                .signature
                .build(kind, kids().collect(), Origin::default()),
            Head::Leaf(_) => self.written(&term.kids()[0]),
            Head::Nil | Head::Cons => match items(term) {
                Some(items) => {
                    Term::seq(items.into_iter().map(|item| self.written(item)).collect())
                }
                None => meta(MetaForm::Cons),
            },
            Head::Function(Function::Arithmetic(operation)) => {
                meta(MetaForm::Operator(Operator::Arithmetic(operation)))
            }
            Head::Function(Function::Update | Function::Replace) => meta(MetaForm::Update),
            Head::Function(Function::Snoc) => meta(MetaForm::Snoc),
            Head::Function(Function::Join) => meta(MetaForm::Join),
            Head::Function(Function::Substitute) => meta(MetaForm::Substitute),
            Head::Function(Function::Length) => call("length"),
            Head::Function(Function::Copies) => call("copies"),
            Head::Function(Function::EmptyMap) => Term::map(Map::default()),
            Head::Function(Function::Any(_)) => Term::meta(Symbol::new("_")),
        }
    }

    pub fn term(&self, term: &Schema) -> String {
        self.language
            .printer(Style::WHOLE)
            .text(&self.written(term))
    }

    pub fn configuration(&self, parts: &[Schema]) -> String {
        let parts = parts.iter().map(|part| self.written(part));
        self.language
            .configuration_text(&Configuration(parts.collect()), Style::WHOLE)
    }

    /// Before `⊢`, a context is extended with a comma, as the rules write it.
    fn written_context(&self, context: &Schema) -> Term {
        match context {
            Schema::Node(Head::Function(Function::Update), parts) if self.is_context(context) => {
                let parts = [
                    self.written_context(&parts[0]),
                    self.written(&parts[1]),
                    self.written(&parts[2]),
                ];
                self.language
                    .grammar
                    .meta_term(MetaForm::Extend, parts, Span::default())
            }
            _ => self.written(context),
        }
    }

    fn judgment(&self, judgment: JudgmentId, arguments: &[Schema]) -> String {
        let (inputs, outputs) = arguments.split_at(self.language.judgment(judgment).inputs.len());
        let statement = language::Statement {
            judgment,
            inputs: inputs
                .iter()
                .map(|term| self.written_context(term))
                .collect(),
            outputs: outputs.iter().map(|term| self.written(term)).collect(),
            brackets: if judgment == JudgmentId::STEP {
                Brackets::With
            } else {
                Brackets::Without
            },
        };
        let doc = statement.doc(self.language, &self.language.printer(Style::WHOLE));
        doc.as_str().trim().to_owned()
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let arguments = &atom.arguments;
        let term = |place: usize| self.term(&arguments[place]);
        let related = |symbol: &str| {
            // Brackets tell the `=` of the sentence from one of the language.
            let side = |place: usize| match (&arguments[place], term(place)) {
                (Schema::Node(Head::Form(_), _), text) if text.contains(['=', '≠']) => {
                    format!("({text})")
                }
                (_, text) => text,
            };
            format!("`{} {symbol} {}`", side(0), side(1))
        };
        match atom.predicate {
            Predicate::Judgment(judgment) => format!("`{}`", self.judgment(judgment, arguments)),
            Predicate::Equal | Predicate::Alike => related("="),
            Predicate::Unequal | Predicate::Unalike => related("≠"),
            Predicate::Included => related("⊆"),
            Predicate::StoreTyped => related("⊢"),
            Predicate::Compare(Comparison::Less) => related("<"),
            Predicate::Compare(Comparison::AtMost) => related("≤"),
            Predicate::Compare(Comparison::Greater) => related(">"),
            Predicate::Compare(_) => related("≥"),
            Predicate::Computes => format!("`{} = {}`", term(1), term(0)),
            Predicate::Maps | Predicate::At => format!("`{}({}) = {}`", term(0), term(1), term(2)),
            Predicate::Absent => format!("`{} ∉ Dom({})`", term(1), term(0)),
            Predicate::Dropped => format!("`{} = drop({}, {})`", term(2), term(0), term(1)),
            Predicate::Substituted => {
                let substituted =
                    Function::Substitute.of(&[&arguments[0], &arguments[1], &arguments[2]]);
                format!("`{} = {}`", term(3), self.term(&substituted))
            }
            Predicate::Sort(sort) => {
                let sort = describe(self.language, sort);
                Proving::IsOfSort {
                    term: term(0),
                    sort,
                }
                .to_string()
            }
            Predicate::Fresh => Proving::IsFresh {
                store: term(0),
                location: term(1),
            }
            .to_string(),
            Predicate::Excused => Proving::IsExcused { term: term(0) }.to_string(),
            Predicate::Closed => Proving::HasNoNames { context: term(0) }.to_string(),
            Predicate::Holds => Proving::MayHold {
                content: term(0),
                context: term(1),
                ty: term(2),
            }
            .to_string(),
            Predicate::AllTyped => Proving::AllHaveType {
                list: term(0),
                context: term(1),
                ty: term(2),
            }
            .to_string(),
        }
    }

    /// Without those that a variable's name already says, as `v` says that it is a value.
    pub fn atoms<'t>(&self, atoms: impl IntoIterator<Item = &'t Atom>) -> Vec<String> {
        let goes_without_saying = |atom: &Atom| match (atom.predicate, atom.subject()) {
            (Predicate::Sort(sort), Schema::Variable(variable)) => variable.sort == Some(sort),
            (Predicate::Sort(_), term) => term.leaf(Class::Integer).is_some(),
            _ => false,
        };
        let said = atoms.into_iter().filter(|atom| !goes_without_saying(atom));
        said.map(|atom| self.atom(atom)).collect()
    }

    /// The alternatives of a conclusion, each with the variables that it says exist.
    pub fn conclusion(&self, statement: &Statement) -> Vec<String> {
        let mut alternatives = Vec::new();
        for alternative in &statement.conclusion {
            let mut names = self.names.clone();
            alternative
                .witnesses
                .iter()
                .for_each(|&witness| names.add(witness, None));
            let facts = Phrases {
                names: &names,
                ..*self
            }
            .atoms(&alternative.atoms);
            let witnesses: Vec<String> = alternative
                .witnesses
                .iter()
                .map(|&witness| names.get(witness))
                .collect();
            alternatives.push(if witnesses.is_empty() {
                Proving::AllOf { facts }.to_string()
            } else {
                Proving::ForSome { facts, witnesses }.to_string()
            });
        }
        alternatives
    }

    pub fn statement(&self, statement: &Statement) -> Proving {
        // The first premise is what the statement is about, so it is always said.
        let mut premises = Vec::from_iter(statement.premises.first().map(|first| self.atom(first)));
        premises.extend(self.atoms(statement.premises.iter().skip(1)));
        let alternatives = self.conclusion(statement);
        match (premises.is_empty(), alternatives.is_empty()) {
            (_, true) => Proving::NeverTogether { premises },
            (true, _) => Proving::Always { alternatives },
            _ => Proving::IfThen {
                premises,
                alternatives,
            },
        }
    }
}
