//! Notations read backwards: which form a term is printed in, and what that form's operands are.
//!
//! This is resugaring by pattern matching. The notation `[e, ...]` means `e :: ... nil`. Matched against
//! `1 :: 2 :: nil`, the part around the `...` fits twice and gives the elements `1` and `2`, and then `nil` fits.
//! The three tokens `[`, `,` and `]` stand for the three tokens `::`, `::` and `nil`, so it is no longer, and
//! `[1, 2]` is printed. Length is counted in tokens, so that a mere respelling such as `λx. e` never wins.

use rpds::RedBlackTreeSet;

use super::{Marks, Pass};
use crate::grammar::sugar::names_a_repetition;
use crate::grammar::vocabulary::MINUS;
use crate::grammar::{Domain, Form, Grammar, Mark, Meaning, MetaForm, Part, Sugar};
use crate::term::{Kind, SortId, Symbol, Term};

/// A chain of this many links that ends in the wrong thing is remembered, or each link would go through it again.
const LONG_CHAIN: usize = 32;

/// A term at its place in the one that is printed.
#[derive(Clone)]
pub(super) struct Subterm<'t> {
    pub term: &'t Term,
    pub marks: Marks<'t>,
    /// The names that are bound around it. They are kept only while names are abbreviated.
    pub bound: Option<RedBlackTreeSet<Symbol>>,
}

impl<'t> Subterm<'t> {
    /// Its part number `index`, which is `term`.
    pub fn part(&self, grammar: &Grammar, index: usize, term: &'t Term) -> Subterm<'t> {
        let mut bound = self.bound.clone();
        if let Some(bound) = &mut bound {
            for name in grammar.signature.bound_in(self.term, index) {
                bound.insert_mut(name);
            }
        }
        Subterm {
            term,
            marks: self.marks.part(index),
            bound,
        }
    }

    pub fn kid(&self, grammar: &Grammar, index: usize) -> Subterm<'t> {
        self.part(grammar, index, &self.term.kids()[index])
    }

    /// A notation may hide it only if there is nothing about it to show.
    fn may_be_hidden(&self) -> bool {
        self.marks.mark() == Mark::default() && self.term.defined_name().is_none()
    }
}

/// A form of the grammar, with what stands in each of its slots.
pub(super) struct Notation<'a, 't> {
    pub form: &'a Form,
    pub operands: Vec<Filling<'a, 't>>,
}

pub(super) enum Filling<'a, 't> {
    One(Subterm<'t>),
    /// The elements of an `X, ...`.
    Repeated(Vec<Element<'a, 't>>),
}

pub(super) enum Element<'a, 't> {
    Alone(Subterm<'t>),
    /// One of several words, such as `(x : T)`.
    Phrase(Notation<'a, 't>),
}

impl Notation<'_, '_> {
    fn tokens(&self, grammar: &Grammar) -> usize {
        let slots = self
            .form
            .pieces
            .iter()
            .filter_map(|piece| match piece.part {
                Part::Slot { sort, .. } => Some(sort),
                Part::Token(_) => None,
            });
        let inside = |(operand, sort): (&Filling, Option<SortId>)| {
            let Filling::Repeated(elements) = operand else {
                return 0;
            };
            let is_separated = sort.is_some_and(|sort| {
                matches!(
                    grammar.sort(sort).domain,
                    Domain::Repetition {
                        separator: Some(_),
                        ..
                    }
                )
            });
            let own = elements.iter().map(|element| match element {
                Element::Alone(_) => 0,
                Element::Phrase(phrase) => phrase.tokens(grammar),
            });
            own.sum::<usize>() + if is_separated { elements.len() - 1 } else { 0 }
        };
        self.form.tokens().count() + self.operands.iter().zip(slots).map(inside).sum::<usize>()
    }
}

/// The term's own form, and the kid for each of its slots. A type that is left to be inferred is left out, by
/// the notation that puts such a blank in.
fn own_form<'a>(grammar: &'a Grammar, term: &Term) -> (&'a Form, Vec<usize>) {
    let without_blank = |form: &'a Form| {
        let Meaning::Sugar(sugar) = &form.meaning else {
            return None;
        };
        let template = sugar.template.get()?;
        let fits = |(written, kid): (&Term, &Term)| written.as_meta().is_some() || written == kid;
        if template.kind() != term.kind()
            || !template.is_open()
            || !template.kids().iter().zip(term.kids()).all(fits)
        {
            return None;
        }
        let place = |&name: &Symbol| {
            let mut written = template.kids().iter();
            written.position(|kid| kid.as_meta() == Some(name))
        };
        Some((
            form,
            sugar.parameters.iter().map(place).collect::<Option<_>>()?,
        ))
    };
    let has_blank = term.kids().iter().any(|kid| kid.kind() == Kind::BLANK);
    let shorthand = has_blank.then(|| grammar.forms.iter().find_map(without_blank));
    shorthand
        .flatten()
        .unwrap_or_else(|| (grammar.form(term.kind()), (0..term.kids().len()).collect()))
}

impl<'a> Pass<'a> {
    /// How the term is written: in its shortest notation while names are abbreviated, and otherwise as it is.
    pub(super) fn notation<'t>(&mut self, at: &Subterm<'t>) -> Notation<'a, 't> {
        let grammar = self.printer.grammar;
        if self.printer.style.glossary.is_some()
            && let Some(shorter) = self.shortest_notation(at)
        {
            return shorter;
        }
        let (form, kids) = own_form(grammar, at.term);
        let operand = |index| Filling::One(at.kid(grammar, index));
        Notation {
            form,
            operands: kids.into_iter().map(operand).collect(),
        }
    }

    /// Of those that save equally many tokens, the one that was declared first.
    fn shortest_notation<'t>(&mut self, at: &Subterm<'t>) -> Option<Notation<'a, 't>> {
        let grammar = self.printer.grammar;
        let mut best: Option<(usize, Notation)> = None;
        for (number, form) in grammar.forms.iter().enumerate() {
            let Meaning::Sugar(sugar) = &form.meaning else {
                continue;
            };
            let template = sugar.template.get();
            let Some(template) = template.filter(|template| template.kind() == at.term.kind())
            else {
                continue;
            };
            // One with no operands, such as `skip` for `()`, is only another spelling.
            if sugar.parameters.is_empty() || self.dead_ends.contains(&(number, at.term.identity()))
            {
                continue;
            }
            let mut backwards = Resugaring::new(grammar, sugar, at.term);
            if !backwards.matches(template, at) {
                if backwards.links.len() > LONG_CHAIN {
                    let links = backwards.links.iter();
                    self.dead_ends
                        .extend(links.map(|link| (number, link.identity())));
                }
                continue;
            }
            let (replaced, is_repetition) = (backwards.tokens, !backwards.elements.is_empty());
            let Some(notation) = backwards.into_notation(form) else {
                continue;
            };
            // `[3]` has as many tokens as `3 :: nil`, and is the way to write it all the same.
            let saved = replaced.checked_sub(notation.tokens(grammar));
            if let Some(saved) = saved.filter(|&saved| saved > 0 || is_repetition)
                && best.as_ref().is_none_or(|(most, _)| saved > *most)
                && !reads_as_a_negative_number(grammar, &notation)
            {
                best = Some((saved, notation));
            }
        }
        best.map(|(_, notation)| notation)
    }
}

/// `-3` is a number, so it must not be printed for `0 - 3`.
fn reads_as_a_negative_number(grammar: &Grammar, notation: &Notation) -> bool {
    let Some(Filling::One(first)) = notation.operands.first() else {
        return false;
    };
    let mut leftmost = first.term;
    while grammar.form(leftmost.kind()).opens_left() {
        leftmost = &leftmost.kids()[0];
    }
    notation.form.pieces[0].part == Part::Token(MINUS) && leftmost.is_int()
}

/// The values of some metavariables, in the order in which the notation names them.
type MatchedParts<'t> = Vec<Option<Subterm<'t>>>;

/// One attempt to match a notation's meaning against a term.
struct Resugaring<'a, 't> {
    grammar: &'a Grammar,
    sugar: &'a Sugar,
    root: &'t Term,
    parameters: MatchedParts<'t>,
    /// Those of the elements so far. The last is the one that is being matched.
    elements: Vec<MatchedParts<'t>>,
    /// The terms that the part around the `...` has matched.
    links: Vec<&'t Term>,
    /// How many tokens the parts that the notation hides would take.
    tokens: usize,
}

impl<'a, 't> Resugaring<'a, 't> {
    fn new(grammar: &'a Grammar, sugar: &'a Sugar, root: &'t Term) -> Self {
        Resugaring {
            grammar,
            sugar,
            root,
            parameters: vec![None; sugar.parameters.len()],
            elements: vec![],
            links: vec![],
            tokens: 0,
        }
    }

    fn is(&self, template: &Term, meta: MetaForm) -> bool {
        self.grammar.meta_form(template) == Some(meta)
    }

    fn matches(&mut self, template: &Term, at: &Subterm<'t>) -> bool {
        if let Some(name) = template.as_meta() {
            return self.bind(name, template, at);
        }
        let mut kids = template.kids().iter();
        match kids.position(|kid| self.is(kid, MetaForm::Onward)) {
            Some(onward) => self.matches_chain(template, onward, at.clone()),
            None => self.matches_node(template, None, at),
        }
    }

    /// Matches the outermost form and all its parts, but for the kid that is `left_out`.
    fn matches_node(&mut self, template: &Term, left_out: Option<usize>, at: &Subterm<'t>) -> bool {
        let grammar = self.grammar;
        let is_root = std::ptr::eq(at.term, self.root);
        if template.kind() != at.term.kind() || !(is_root || at.may_be_hidden()) {
            return false;
        }
        if let Some(repeated) = template.items().next()
            && template.length() == 1
            && self.is(repeated, MetaForm::Repeat)
        {
            return at.term.items().enumerate().all(|(index, item)| {
                self.elements.push(vec![None; self.sugar.repeated.len()]);
                self.matches(&repeated.kids()[0], &at.part(grammar, index, item))
            });
        }
        self.tokens += match template.kind() {
            kind if kind.is_form() => own_form(grammar, at.term).0.tokens().count(),
            Kind::BLANK | Kind::SEQ => 0,
            _ => 1,
        };
        if !template.kind().is_form() && template.kind() != Kind::SEQ {
            return template == at.term;
        }
        let mut pairs = template.parts().zip(at.term.parts()).enumerate();
        template.length() == at.term.length()
            && pairs.all(|(index, (written, part))| {
                Some(index) == left_out || self.matches(written, &at.part(grammar, index, part))
            })
    }

    /// Matches `template` as often as it fits, going on through its kid `onward`, and then what follows the `...`.
    fn matches_chain(&mut self, template: &Term, onward: usize, mut at: Subterm<'t>) -> bool {
        loop {
            let before = self.tokens;
            self.elements.push(vec![None; self.sugar.repeated.len()]);
            if !self.matches_node(template, Some(onward), &at) {
                self.elements.pop();
                self.tokens = before;
                break;
            }
            self.links.push(at.term);
            at = at.kid(self.grammar, onward);
        }
        !self.links.is_empty() && self.matches(&template.kids()[onward].kids()[0], &at)
    }

    fn bind(&mut self, name: Symbol, meta: &Term, at: &Subterm<'t>) -> bool {
        let sort = self.grammar.sort_of_meta(meta);
        let is_of_sort = sort.is_some_and(|sort| self.grammar.signature.is_wholly(at.term, sort));
        let place = |names: &[Symbol]| names.iter().position(|&other| other == name);
        let value = match (place(&self.sugar.repeated), self.elements.last_mut()) {
            (Some(index), Some(element)) => &mut element[index],
            _ => match place(&self.sugar.parameters) {
                Some(index) => &mut self.parameters[index],
                None => return false,
            },
        };
        // An operand that the meaning uses twice is printed once, which could not show a mark in one copy.
        let is_unmarked =
            |at: &Subterm| at.marks.mark() == Mark::default() && !at.marks.has_inner_marks();
        match value {
            Some(first) => first.term == at.term && is_unmarked(first) && is_unmarked(at),
            None => {
                *value = Some(at.clone());
                is_of_sort || at.term.kind() == Kind::BLANK
            }
        }
    }

    /// `None` if an operand has no value, or is a blank, which cannot be written.
    fn into_notation(self, form: &'a Form) -> Option<Notation<'a, 't>> {
        let sorts = form.pieces.iter().filter_map(|piece| match piece.part {
            Part::Slot { sort, .. } => Some(sort),
            Part::Token(_) => None,
        });
        let mut elements = Some(self.elements).filter(|elements| !elements.is_empty());
        let mut operands = Vec::new();
        for ((&name, value), sort) in self.sugar.parameters.iter().zip(self.parameters).zip(sorts) {
            operands.push(if names_a_repetition(name) {
                let item = self.grammar.element_sort(sort?)?;
                let all = elements.take()?.into_iter();
                let all = all.map(|values| element(self.grammar, item, values));
                Filling::Repeated(all.collect::<Option<_>>()?)
            } else {
                Filling::One(writable(value)?)
            });
        }
        Some(Notation { form, operands })
    }
}

fn writable(value: Option<Subterm>) -> Option<Subterm> {
    value.filter(|at| at.term.kind() != Kind::BLANK)
}

fn element<'a, 't>(
    grammar: &'a Grammar,
    item: SortId,
    mut values: MatchedParts<'t>,
) -> Option<Element<'a, 't>> {
    let Some(kind) = grammar.element_form(item) else {
        return Some(Element::Alone(writable(values.pop()?)?));
    };
    if grammar.is_annotated_name(kind) && writable(values[1].clone()).is_none() {
        return Some(Element::Alone(values.swap_remove(0)?));
    }
    let operands = values
        .into_iter()
        .map(|value| writable(value).map(Filling::One));
    Some(Element::Phrase(Notation {
        form: grammar.form(kind),
        operands: operands.collect::<Option<_>>()?,
    }))
}
