//! Terms as text that reads back, with the parts that matter marked and the rest elided at need.

mod abbreviations;
mod collections;
mod forms;
mod layout;
mod marks;
mod notations;

use std::cell::{Cell, RefCell};

use dashu_int::ops::BitTest;
use rustc_hash::FxHashSet;

pub use abbreviations::{Coverage, Gloss};
pub use marks::{Fold, MarkTree, Marks, Priority};
use notations::Subterm;

use super::vocabulary::{self, TokenId, continues_word};
use super::{Doc, Form, Glossary, Grammar, Level, Mark, Role};
use crate::base::{Note, limits, words};
use crate::term::{Kind, SortId, Term};

#[derive(Clone, Copy, Debug)]
pub struct Style<'g> {
    pub ascii: bool,
    /// A term that takes more bytes than this is elided.
    pub budget: usize,
    /// With one, functions and cells are printed by their names, and notations are read backwards.
    pub glossary: Option<&'g Glossary>,
}

impl Style<'_> {
    pub const WHOLE: Style<'static> = Style {
        ascii: false,
        budget: limits::PRINTED_BYTES,
        glossary: None,
    };
    /// For a term quoted in a sentence.
    pub const BRIEF: Style<'static> = Style {
        budget: 60,
        ..Style::WHOLE
    };

    pub fn with_glossary<'g>(self, glossary: Option<&'g Glossary>) -> Style<'g> {
        Style {
            ascii: self.ascii,
            budget: self.budget,
            glossary,
        }
    }
}

/// The radius and the elements that are tried in turn for a term that is over its style's budget.
const REACHES: [(usize, usize); 7] = [(24, 60), (12, 30), (8, 16), (5, 10), (3, 6), (2, 4), (1, 2)];

/// Once a term has to be elided, a short excerpt reads better than a long one.
const ELIDED_BYTES: usize = 1 << 16;

/// So much is kept at each end of a long integer or name.
const ENDS: usize = 16;

/// One printer gives each unknown type the same letter wherever it prints it.
pub struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub style: Style<'a>,
    unknowns: RefCell<Vec<u32>>,
    elided: Cell<bool>,
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, style: Style<'a>) -> Self {
        Printer {
            grammar,
            style,
            unknowns: RefCell::default(),
            elided: Cell::new(false),
        }
    }

    /// Whether all that it has printed is whole, and so reads back. Ctrl-C elides a long term too.
    pub fn printed_all(&self) -> bool {
        !self.elided.get()
    }

    pub fn text(&self, term: &Term) -> String {
        self.doc(term).into_string()
    }

    pub fn doc(&self, term: &Term) -> Doc {
        self.marked(term, None, Marks::default())
    }

    /// `sort` says how the elements of a list are parted.
    pub fn marked(&self, term: &Term, sort: Option<SortId>, marks: Marks) -> Doc {
        if let Some(whole) = self.folded(term, sort, marks, Fold::NOTHING) {
            return whole;
        }
        self.elided.set(true);
        let folds = REACHES.map(|(radius, elements)| Fold {
            radius,
            context: radius,
            elements,
            keeps: Priority::IF_ROOM,
        });
        let fitting = folds
            .iter()
            .find_map(|&fold| self.folded(term, sort, marks, fold));
        fitting.unwrap_or_else(|| {
            self.pass(term, sort, marks, folds[folds.len() - 1], usize::MAX)
                .doc
        })
    }

    /// The term with no more than `fold` shows, or `None` if even that is over the style's budget.
    pub fn folded(
        &self,
        term: &Term,
        sort: Option<SortId>,
        marks: Marks,
        fold: Fold,
    ) -> Option<Doc> {
        let budget = if fold == Fold::NOTHING {
            self.style.budget
        } else {
            self.style.budget.min(ELIDED_BYTES)
        };
        if budget > ELIDED_BYTES && term.is_longer_than(budget) {
            return None;
        }
        let pass = self.pass(term, sort, marks, fold, budget);
        (!pass.is_over_budget()).then_some(pass.doc)
    }

    /// As much of the term as fits in so many columns, or else the least that can be shown.
    pub fn fitted(&self, term: &Term, sort: Option<SortId>, marks: Marks, columns: usize) -> Doc {
        let mut doc = Doc::default();
        for fold in Fold::loose().chain(Fold::tight()) {
            let pass = self.pass(term, sort, marks, fold, 4 * columns + ENDS * 16);
            let fits = !pass.is_over_budget() && pass.doc.width() <= columns;
            doc = pass.doc;
            if fits {
                break;
            }
        }
        doc
    }

    fn pass<'p>(
        &'p self,
        term: &'p Term,
        sort: Option<SortId>,
        marks: Marks,
        fold: Fold,
        budget: usize,
    ) -> Pass<'p> {
        let mut pass = Pass {
            printer: self,
            root: term,
            doc: Doc::default(),
            mark: Mark::default(),
            fold,
            budget,
            gave_up: false,
            after_greek_token: false,
            dead_ends: FxHashSet::default(),
        };
        let whole = Subterm {
            term,
            marks,
            bound: self.style.glossary.map(|_| Default::default()),
        };
        let place = Place {
            sort,
            distance: marks.levels_to_mark(fold).unwrap_or(0),
            ..Place::default()
        };
        pass.term(&whole, place);
        pass
    }

    pub fn token(&self, token: TokenId) -> &'a str {
        self.spelled(token, self.grammar.vocabulary.text(token))
    }

    pub fn math_token(&self, token: TokenId) -> &'a str {
        self.spelled(token, self.grammar.vocabulary.math_text(token))
    }

    fn spelled(&self, token: TokenId, text: &'a str) -> &'a str {
        if self.style.ascii {
            self.grammar.vocabulary.ascii(token, text)
        } else {
            text
        }
    }

    pub fn choose<'t>(&self, symbol: &'t str, ascii: &'t str) -> &'t str {
        if self.style.ascii { ascii } else { symbol }
    }

    /// A metavariable or a function, with a Greek letter spelled out where that is asked for.
    pub fn letters(&self, name: &str) -> String {
        let spell = |c: char| match words::SPELLED_LETTERS
            .iter()
            .find(|(letter, _)| *letter == c)
        {
            Some((_, spelled)) if self.style.ascii => (*spelled).to_owned(),
            _ => c.to_string(),
        };
        name.chars().map(spell).collect()
    }

    fn unknown(&self, number: u32) -> String {
        let mut seen = self.unknowns.borrow_mut();
        let index = seen
            .iter()
            .position(|&known| known == number)
            .unwrap_or_else(|| {
                seen.push(number);
                seen.len() - 1
            });
        let letter = char::from(b'a' + (index % 26) as u8);
        if index < 26 {
            format!("'{letter}")
        } else {
            format!("'{letter}{}", index / 26)
        }
    }
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy, Default)]
struct Place<'a> {
    min: Level,
    /// The token that comes next, and the level of the operator that it is, if it is one.
    next_token: Option<TokenId>,
    next_operator: Option<Level>,
    parent: Option<&'a Form>,
    last: bool,
    sort: Option<SortId>,
    /// The levels between it and the nearest mark.
    distance: usize,
}

struct Pass<'a> {
    printer: &'a Printer<'a>,
    /// The whole term that is being printed.
    root: &'a Term,
    doc: Doc,
    mark: Mark,
    fold: Fold,
    budget: usize,
    gave_up: bool,
    after_greek_token: bool,
    /// The notations, by their place among the forms, that are known not to fit the terms at these addresses.
    dead_ends: FxHashSet<(usize, Option<usize>)>,
}

impl<'a> Pass<'a> {
    fn is_over_budget(&self) -> bool {
        let bytes = self.doc.as_str().len();
        self.gave_up || bytes > self.budget || limits::abandons_text(bytes)
    }

    fn put(&mut self, role: Role, text: &str) {
        // Two words never touch, whatever spellings they have, unless the lexer parts them as it does `λx`.
        let parted = std::mem::take(&mut self.after_greek_token)
            && text.starts_with(|c: char| c.is_ascii_alphabetic());
        if self.doc.as_str().ends_with(continues_word)
            && text.starts_with(continues_word)
            && !parted
        {
            self.doc.push_marked(Role::Plain, self.mark, " ");
        }
        self.doc.push_marked(role, self.mark, text);
    }

    fn ellipsis(&mut self) {
        self.put(Role::Folded, self.printer.choose("…", "..."));
    }

    /// A term that is nearly as short as its `…` is never folded.
    fn is_folded(&self, at: &Subterm, distance: usize) -> bool {
        distance >= self.fold.radius
            && at.term.depth() > 1
            && at.marks.levels_to_mark(self.fold).is_none()
            && self.abbreviation(at).is_none()
    }

    /// The only part with a mark in it, if the term is too far around that mark to be shown.
    fn way_down(&self, marks: Marks) -> Option<usize> {
        match marks.kept_parts(self.fold)[..] {
            [only] if marks.levels_to_mark(self.fold)? > self.fold.context => Some(only),
            _ => None,
        }
    }

    /// Writes `… (inner) …` for terms that lie far around a mark.
    fn skip_context(&mut self, at: &Subterm) {
        let outer = self.mark;
        let mut inner = at.clone();
        while !inner.term.is_collection()
            && let Some(index) = self.way_down(inner.marks)
        {
            self.mark = self.mark.around(inner.marks.mark());
            inner = inner.kid(self.printer.grammar, index);
        }
        self.ellipsis();
        self.put(Role::Plain, " (");
        let place = Place {
            distance: usize::MAX,
            ..Place::default()
        };
        self.term(&inner, place);
        self.put(Role::Plain, ") ");
        self.ellipsis();
        self.mark = outer;
    }

    fn term(&mut self, at: &Subterm, mut place: Place<'a>) {
        if self.is_over_budget() {
            return;
        }
        let Subterm { term, marks, .. } = *at;
        if let Some(levels) = marks.levels_to_mark(self.fold) {
            place.distance = place.distance.min(levels);
            if !term.is_collection() && self.way_down(marks).is_some() {
                return self.skip_context(at);
            }
        }
        let name = self.abbreviation(at);
        let elided = name.is_none() && self.is_folded(at, place.distance);
        let is_written_out = name.is_none() && !elided;
        let notation = (is_written_out && term.kind().is_form()).then(|| self.notation(at));
        let form = notation.as_ref().map(|notation| notation.form);
        let bracketed = is_written_out && self.needs_brackets(term, form, place);
        if bracketed {
            self.put(Role::Plain, "(");
            place = Place {
                sort: place.sort,
                distance: place.distance,
                ..Place::default()
            };
        }
        let outer = self.mark;
        self.mark = outer.around(marks.mark());
        match (name, notation) {
            (Some(name), _) => self.put(Role::Abbreviation, &name),
            _ if elided => self.ellipsis(),
            (_, Some(notation)) => term.descend(|| self.form(&notation, place)),
            _ if term.is_collection() => term.descend(|| self.collection(at, place)),
            _ => self.leaf(term),
        }
        self.mark = outer;
        if bracketed {
            self.put(Role::Plain, ")");
        }
    }

    fn leaf(&mut self, term: &Term) {
        let whole = self.fold == Fold::NOTHING;
        let (role, text) = if let Some(number) = term.as_int() {
            let bytes = number.bit_len() / 4;
            if whole && bytes > self.budget {
                return self.gave_up = true;
            }
            if limits::abandons_text(bytes) {
                self.printer.elided.set(true);
                return self.ellipsis();
            }
            if let Some((digits, first, last)) =
                (!whole).then(|| term.ends_of_long_int(ENDS)).flatten()
            {
                return self.ends(Role::Literal, &first, &last, Some(digits));
            }
            (Role::Literal, number.to_string())
        } else if let Some(name) = term.as_name() {
            (Role::Name, name.to_string())
        } else if let Some(name) = term.as_meta() {
            (Role::Meta, self.printer.letters(&name.text()))
        } else if let Some(number) = term.as_location() {
            let glossary = self.printer.style.glossary;
            match glossary.and_then(|glossary| glossary.name_of_cell(number)) {
                Some(name) => return self.put(Role::Location, &name),
                None => (Role::Location, format!("@{number}")),
            }
        } else if term.kind() == Kind::HOLE {
            let printer = self.printer;
            (
                Role::Symbol,
                if printer.grammar.has_bracket_hole() {
                    "[]"
                } else {
                    printer.token(vocabulary::HOLE)
                }
                .to_owned(),
            )
        } else {
            (
                Role::Meta,
                term.as_unknown()
                    .or(term.as_generic())
                    .map_or_else(|| "_".to_owned(), |number| self.printer.unknown(number)),
            )
        };
        if whole || text.len() <= 3 * ENDS {
            return self.put(role, &text);
        }
        let first = text.floor_char_boundary(ENDS);
        let last = text.floor_char_boundary(text.len() - ENDS);
        self.ends(
            role,
            &text[..first],
            &text[last..],
            term.is_int().then(|| text.trim_start_matches('-').len()),
        );
    }

    fn ends(&mut self, role: Role, first: &str, last: &str, digits: Option<usize>) {
        self.put(role, first);
        self.ellipsis();
        self.put(role, last);
        if let Some(digits) = digits {
            self.put(Role::Quiet, &format!(" {}", Note::LongInteger { digits }));
        }
    }
}
