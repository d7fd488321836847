//! Terms as text that reads back, with the parts that matter marked and the rest elided at need.

mod collections;
mod layout;
mod marks;

use std::cell::{Cell, RefCell};

use dashu_int::ops::BitTest;

pub use marks::{Fold, MarkTree, Marks, Priority};

use super::doc::Break;
use super::vocabulary::{self, TokenId, continues_word, has_greek_prefix, starts_word};
use super::{Doc, Family, Form, Grammar, Level, Mark, Meaning, MetaForm, Part, Role};
use crate::base::{Note, limits, words};
use crate::term::{Kind, SortId, Term};

#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub ascii: bool,
    /// A term that takes more bytes than this is elided.
    pub budget: usize,
}

impl Style {
    pub const WHOLE: Style = Style {
        ascii: false,
        budget: limits::PRINTED_BYTES,
    };
    /// For a term quoted in a sentence.
    pub const BRIEF: Style = Style {
        ascii: false,
        budget: 60,
    };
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
    pub style: Style,
    unknowns: RefCell<Vec<u32>>,
    elided: Cell<bool>,
}

impl<'a> Printer<'a> {
    pub fn new(grammar: &'a Grammar, style: Style) -> Self {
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

    fn pass(
        &self,
        term: &Term,
        sort: Option<SortId>,
        marks: Marks,
        fold: Fold,
        budget: usize,
    ) -> Pass<'_> {
        let mut pass = Pass {
            printer: self,
            doc: Doc::default(),
            mark: Mark::default(),
            fold,
            budget,
            gave_up: false,
            after_greek_token: false,
        };
        let distance = marks.levels_to_mark(fold).unwrap_or(0);
        pass.term(
            term,
            Place {
                sort,
                distance,
                ..Place::default()
            },
            marks,
        );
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
    doc: Doc,
    mark: Mark,
    fold: Fold,
    budget: usize,
    gave_up: bool,
    after_greek_token: bool,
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
    fn is_folded(&self, term: &Term, distance: usize, marks: Marks) -> bool {
        distance >= self.fold.radius
            && term.depth() > 1
            && marks.levels_to_mark(self.fold).is_none()
    }

    /// The only part with a mark in it, if the term is too far around that mark to be shown.
    fn way_down(&self, marks: Marks) -> Option<usize> {
        match marks.kept_parts(self.fold)[..] {
            [only] if marks.levels_to_mark(self.fold)? > self.fold.context => Some(only),
            _ => None,
        }
    }

    /// Writes `… (inner) …` for terms that lie far around a mark.
    fn skip_context(&mut self, mut term: &Term, mut marks: Marks) {
        let outer = self.mark;
        while !term.is_collection()
            && let Some(index) = self.way_down(marks)
        {
            self.mark = self.mark.around(marks.mark());
            term = &term.kids()[index];
            marks = marks.part(index);
        }
        self.ellipsis();
        self.put(Role::Plain, " (");
        self.term(
            term,
            Place {
                distance: usize::MAX,
                ..Place::default()
            },
            marks,
        );
        self.put(Role::Plain, ") ");
        self.ellipsis();
        self.mark = outer;
    }

    fn term(&mut self, term: &Term, mut place: Place<'a>, marks: Marks) {
        if self.is_over_budget() {
            return;
        }
        if let Some(levels) = marks.levels_to_mark(self.fold) {
            place.distance = place.distance.min(levels);
            if !term.is_collection() && self.way_down(marks).is_some() {
                return self.skip_context(term, marks);
            }
        }
        let elided = self.is_folded(term, place.distance, marks);
        let bracketed = !elided && self.needs_brackets(term, place);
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
        match term.kind() {
            _ if elided => self.ellipsis(),
            Kind::SEQ | Kind::MAP => term.descend(|| self.collection(term, place, marks)),
            kind if kind.is_form() => term.descend(|| self.form(term, place, marks)),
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
            (Role::Location, format!("@{number}"))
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

    /// The form to print, and its operands. A blank is left out by the shorthand that puts one in.
    fn notation(&self, term: &Term) -> (&'a Form, Vec<usize>) {
        let grammar = self.printer.grammar;
        let shorthand = || {
            grammar.forms.iter().find_map(|form| {
                let Meaning::Sugar(sugar) = &form.meaning else {
                    return None;
                };
                let template = sugar
                    .template
                    .get()
                    .filter(|template| template.kind() == term.kind() && template.is_open())?;
                let mut pairs = template.kids().iter().zip(term.kids());
                if !pairs.all(|(written, kid)| written.as_meta().is_some() || written == kid) {
                    return None;
                }
                let place = |name| {
                    template
                        .kids()
                        .iter()
                        .position(|kid| kid.as_meta() == Some(name))
                };
                Some((
                    form,
                    sugar
                        .parameters
                        .iter()
                        .copied()
                        .map(place)
                        .collect::<Option<_>>()?,
                ))
            })
        };
        let has_blank = term.kids().iter().any(|kid| kid.kind() == Kind::BLANK);
        has_blank
            .then(shorthand)
            .flatten()
            .unwrap_or_else(|| (grammar.form(term.kind()), (0..term.kids().len()).collect()))
    }

    fn form(&mut self, term: &Term, place: Place<'a>, marks: Marks) {
        let grammar = self.printer.grammar;
        if let (Some(MetaForm::Call), [name, arguments]) = (grammar.meta_form(term), term.kids()) {
            self.put(
                Role::Meta,
                &self.printer.letters(
                    &name
                        .as_name()
                        .map(|name| name.to_string())
                        .unwrap_or_default(),
                ),
            );
            self.put(Role::Plain, "(");
            for (index, argument) in arguments.items().enumerate() {
                self.put(Role::Plain, if index == 0 { "" } else { ", " });
                self.term(
                    argument,
                    Place {
                        distance: place.distance,
                        ..Place::default()
                    },
                    Marks::default(),
                );
            }
            return self.put(Role::Plain, ")");
        }
        let (form, operands) = self.notation(term);
        let folded: Vec<bool> = match self.fold {
            Fold::NOTHING => vec![],
            _ => operands
                .iter()
                .map(|&kid| self.is_folded(&term.kids()[kid], place.distance + 1, marks.part(kid)))
                .collect(),
        };
        let mut slot = 0;
        // A chain such as `a; b; c` or `a + b + c` is one group, and so breaks evenly.
        let chained = place.parent.is_some_and(|parent| {
            parent.level == form.level && parent.is_infix() && form.is_infix()
        });
        if !chained {
            self.doc.open();
        }
        for (index, piece) in form.pieces.iter().enumerate() {
            if index > 0 && piece.spaced {
                match self.break_before(form, index) {
                    // What is folded is too short to need a line of its own.
                    Some(_)
                        if folded.get(slot) == Some(&true)
                            || (slot > 0 && folded.get(slot - 1) == Some(&true)) =>
                    {
                        self.doc.space(Break::AsNeeded, self.mark)
                    }
                    Some(kind) => self.doc.space(kind, self.mark),
                    None => self.put(Role::Plain, " "),
                }
            }
            match piece.part {
                Part::Token(token) => self.token(form, token),
                Part::Slot { sort, min } => {
                    let kid = operands[slot];
                    slot += 1;
                    let next = form.pieces.get(index + 1).map(|piece| piece.part);
                    let (next_token, next_operator) = match next {
                        None => (place.next_token, place.next_operator),
                        // The `::` of rules is no operator of the language, so no operand can take it.
                        Some(Part::Token(token))
                            if grammar.meta_form(term) == Some(MetaForm::Cons) =>
                        {
                            (Some(token), None)
                        }
                        Some(Part::Token(token)) => {
                            (Some(token), (min > Level::ANY).then_some(min))
                        }
                        Some(Part::Slot { .. }) => (None, Some(min)),
                    };
                    // An operand of another family ends where its own operators do.
                    let foreign = sort.is_some_and(|sort| grammar.sort(sort).family != form.family);
                    let inner = Place {
                        min,
                        next_token,
                        next_operator: if foreign { None } else { next_operator },
                        parent: Some(form),
                        last: next.is_none(),
                        sort: sort.or(place.sort),
                        distance: place.distance + 1,
                    };
                    self.term(&term.kids()[kid], inner, marks.part(kid));
                }
            }
        }
        if !chained {
            self.doc.close();
        }
    }

    fn token(&mut self, form: &Form, token: TokenId) {
        let in_math = form.family == Family::Math;
        let text = if in_math {
            self.printer.math_token(token)
        } else {
            self.printer.token(token)
        };
        let role = match text.chars().next() {
            // A token with no ASCII spelling must stay as it is, to read back.
            _ if self.printer.style.ascii && !text.is_ascii() => Role::Name,
            Some(first) if first.is_ascii_digit() => Role::Literal,
            Some(first) if starts_word(first) => Role::Keyword,
            _ => Role::Symbol,
        };
        self.put(role, text);
        self.after_greek_token = has_greek_prefix(&format!("{text}x")) && text.chars().count() == 1;
    }
}
