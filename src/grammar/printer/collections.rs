//! Lists and maps as text, with the marked elements kept in view.

use super::notations::{Element, Filling, Subterm};
use super::{Pass, Place};
use crate::grammar::doc::Break;
use crate::grammar::{Domain, Level, MetaForm, Part, Role, vocabulary as tokens};
use crate::term::Kind;

/// A collection of no more elements is not worth folding for being far from the marks.
const FEW: usize = 4;

/// Which elements of a collection are shown.
struct Shown {
    length: usize,
    most: usize,
    marked: Vec<usize>,
    /// How many neighbours on each side go with the first marked element.
    neighbours: usize,
}

impl Shown {
    fn includes(&self, index: usize) -> bool {
        match self.marked.first() {
            _ if self.length <= self.most => true,
            Some(first) => {
                self.marked.contains(&index) || index.abs_diff(*first) <= self.neighbours
            }
            None => index < self.most / 2 || self.length - index <= self.most / 4,
        }
    }
}

impl<'a> Pass<'a> {
    /// `marked` are the indices of the elements that hold a mark.
    fn shown(&self, length: usize, marked: Vec<usize>, place: Place) -> Shown {
        let is_far = marked.is_empty() && place.distance >= self.fold.radius && length > FEW;
        Shown {
            length,
            most: if is_far { 0 } else { self.fold.elements },
            marked,
            neighbours: self.fold.elements / 2,
        }
    }

    /// The elements of a notation's `X, ...`, whose brackets are tokens of the notation.
    pub(super) fn repetition(&mut self, elements: &[Element<'a, '_>], place: Place<'a>) {
        let grammar = self.printer.grammar;
        let separator = place.sort.and_then(|sort| match grammar.sort(sort).domain {
            Domain::Repetition { separator, .. } => separator,
            _ => None,
        });
        let has_mark = |at: &Subterm| at.marks.levels_to_mark(self.fold).is_some();
        let is_marked = |&index: &usize| match &elements[index] {
            Element::Alone(at) => has_mark(at),
            Element::Phrase(phrase) => {
                let mut operands = phrase.operands.iter();
                operands.any(|operand| matches!(operand, Filling::One(at) if has_mark(at)))
            }
        };
        let marked = (0..elements.len()).filter(is_marked).collect();
        let shown = self.shown(elements.len(), marked, place);
        let item = place.sort.and_then(|sort| grammar.element_sort(sort));
        let inner = match separator {
            Some(_) => Place {
                sort: item,
                distance: place.distance,
                ..Place::default()
            },
            // With only spaces between them, each element must be one word or have brackets.
            None => Place {
                min: Level::ATOM,
                next_operator: Some(Level::ATOM),
                sort: item,
                ..place
            },
        };
        self.doc.open();
        let mut skipping = false;
        for (index, element) in elements.iter().enumerate() {
            if (skipping && !shown.includes(index)) || self.is_over_budget() {
                continue;
            }
            if index > 0 {
                let separator = separator.map(|separator| self.printer.token(separator));
                self.put(Role::Plain, separator.unwrap_or(""));
                self.doc.space(Break::AsNeeded, self.mark);
            }
            skipping = !shown.includes(index);
            match element {
                _ if skipping => self.ellipsis(),
                Element::Alone(at) => self.term(at, inner),
                Element::Phrase(phrase) => self.form(phrase, inner),
            }
        }
        self.doc.close();
    }

    pub(super) fn collection(&mut self, at: &Subterm, place: Place) {
        let Subterm { term, marks, .. } = *at;
        let grammar = self.printer.grammar;
        let sort = place
            .sort
            .and_then(|sort| grammar.collection_in(sort, term.kind()));
        let separator = match sort.map(|sort| &grammar.sort(sort).domain) {
            Some(Domain::List { separator, .. }) => *separator,
            _ => tokens::COMMA,
        };
        let is_repetition =
            sort.is_some_and(|sort| matches!(grammar.sort(sort).domain, Domain::Repetition { .. }));
        let inner = Place {
            min: if is_repetition {
                Level::ANY
            } else {
                grammar.item_level
            },
            sort: sort.and_then(|sort| grammar.element_sort(sort)),
            distance: place.distance + 1,
            ..Place::default()
        };
        // With no comma, the brackets of a tuple would only group.
        let is_short_tuple = term.length() < 2
            && place.parent.is_some_and(|form| {
                form.pieces.len() == 3 && form.pieces[0].part == Part::Token(tokens::OPEN)
            });
        let (open, close) = if is_repetition {
            let has_ellipsis = term
                .items()
                .any(|item| grammar.meta_form(item) == Some(MetaForm::Repeat));
            (
                "",
                if is_short_tuple && !has_ellipsis {
                    ","
                } else {
                    ""
                },
            )
        } else if term.kind() == Kind::MAP {
            ("{", "}")
        } else {
            ("[", "]")
        };
        let mut shown = self.shown(term.length(), marks.kept_parts(self.fold), place);
        // The cells beside one in a map have nothing to do with it.
        if term.kind() == Kind::MAP {
            shown.neighbours = 0;
        }

        self.put(Role::Plain, open);
        self.doc.open();
        let mut skipping = false;
        for (index, (key, value)) in term.elements().enumerate() {
            if skipping && !shown.includes(index) {
                continue;
            }
            if self.is_over_budget() {
                break;
            }
            if index > 0 {
                self.put(Role::Plain, self.printer.token(separator));
                self.doc.space(Break::AsNeeded, self.mark);
            }
            skipping = !shown.includes(index);
            if skipping {
                self.ellipsis();
                continue;
            }
            let outer = self.mark;
            if let Some(key) = key {
                self.mark = outer.around(marks.part(index).mark());
                self.leaf(&key.term());
                self.put(
                    Role::Symbol,
                    &format!(" {} ", self.printer.math_token(tokens::MAPS_TO)),
                );
            }
            if is_repetition && grammar.meta_form(value) == Some(MetaForm::Repeat) {
                // The commas set a repeated field apart, and in brackets it could not be read back.
                self.term(&at.part(grammar, index, value).kid(grammar, 0), inner);
                self.put(Role::Plain, ", ");
                self.put(Role::Symbol, self.printer.token(tokens::ELLIPSIS));
            } else {
                self.term(&at.part(grammar, index, value), inner);
            }
            self.mark = outer;
        }
        self.doc.close();
        self.put(Role::Plain, close);
    }
}
