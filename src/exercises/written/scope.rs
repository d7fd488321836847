//! The names that a student gives to stores, contexts, locations and long terms, and what each stands for.
//!
//! With `where σ1 = σ[l ↦ 2]`, the name `σ1` is the store of its definition, `σ` is the starting store since
//! nothing defines it, and `l` is a location since it is the key of a store.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::lexemes::{Lexeme, Sign, extent, outside_brackets};
use super::{Written, words};
use crate::grammar::Fault;
use crate::grammar::lexer::Tok;
use crate::grammar::vocabulary as tokens;
use crate::language::{Configuration, Language};
use crate::term::{Kind, SortId, Term};

/// The numbers of written type variables are at most this, and the solver's own begin after it.
pub const TYPE_VARIABLES: u32 = 104;
/// What students call a store when they cannot type `σ`.
const STORE_NAMES: [&str; 9] = ["s", "m", "S", "M", "mem", "st", "store", "μ", "sig"];

/// `σ1 = {x ↦ 1}`
#[derive(Clone)]
pub struct NameDefinition {
    pub name: String,
    pub value: Vec<Lexeme>,
    pub range: Range<usize>,
    pub reach: DefinitionReach,
}

/// Which work a definition is for, as far as its first word tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DefinitionReach {
    /// `where`
    Above,
    /// `let`
    Below,
    Nearest,
}

/// What the problem gives, and so an answer may leave unwritten.
#[derive(Clone)]
pub struct Givens {
    /// The term is unset if there is no problem.
    pub start: Configuration,
    /// The context or the environment of a judgment.
    pub context: Option<(SortId, Term)>,
}

/// The names that a student has given to locations, each with its number.
#[derive(Clone, Default)]
pub struct LocationNames(pub Vec<(String, u32)>);

impl LocationNames {
    pub fn number_of(&self, name: &str) -> Option<u32> {
        let name = plain_name(name);
        let found = self.0.iter().find(|(known, _)| plain_name(known) == name);
        found.map(|(_, number)| *number)
    }

    /// `l3` is the location `@3`, unless another name has that number. Any other name gets the lowest number
    /// that is neither named nor `taken`.
    fn add(&mut self, names: &[&str], taken: &dyn Fn(u32) -> bool) {
        let own_number = |name: &str| {
            name.trim_start_matches(|c: char| !c.is_ascii_digit())
                .parse::<u32>()
                .ok()
        };
        let is_named =
            |known: &Self, number: u32| known.0.iter().any(|(_, other)| *other == number);
        for &name in names {
            let is_free = |&number: &u32| {
                !is_named(self, number) && (name.starts_with(['l', 'ℓ']) || !taken(number))
            };
            if let (None, Some(number)) = (self.number_of(name), own_number(name).filter(is_free)) {
                self.0.push((name.to_owned(), number));
            }
        }
        for &name in names {
            if self.number_of(name).is_none() {
                let free = (0..).find(|&number| !is_named(self, number) && !taken(number));
                self.0.extend(free.map(|number| (name.to_owned(), number)));
            }
        }
    }
}

/// `σ_1` and `σ1` are one name.
pub fn plain_name(name: &str) -> String {
    name.replace('_', "")
}

/// What the names of one answer stand for.
pub struct AnswerScope<'a> {
    pub(super) written: &'a Written<'a>,
    pub(super) definitions: &'a [NameDefinition],
    pub(super) givens: &'a Givens,
    pub(super) locations: LocationNames,
    /// While the layout is being found, nothing is defined yet, and every name of a store is taken for an empty one.
    pub(super) is_trial: bool,
    /// Whether the first configuration has been read. A new name such as `σ'` can then not be the starting store.
    pub(super) is_past_start: Cell<bool>,
    /// By definition: how far its value has been found.
    pub(super) values: RefCell<Vec<DefinedValue>>,
    /// The names that were defined on the way, as in `⟨e, σ1 = {…}⟩`, or that stand for a part of the start.
    pub(super) met: RefCell<Vec<MetName>>,
    type_variables: RefCell<Vec<String>>,
    /// How deep the reading is in definitions and substitutions.
    pub(super) depth: Cell<usize>,
}

#[derive(Clone)]
pub(super) enum DefinedValue {
    Unused,
    /// A name that is met again in this state is defined by itself.
    BeingRead,
    Read(SortId, Result<Term, Fault>),
    /// It is a term or an evaluation context, whose tokens are read where it is used.
    Spliced,
}

pub(super) struct MetName {
    pub name: String,
    pub sort: SortId,
    pub value: Term,
    pub is_given: bool,
}

impl<'a> AnswerScope<'a> {
    pub(super) fn new(
        written: &'a Written<'a>,
        definitions: &'a [NameDefinition],
        givens: &'a Givens,
        locations: LocationNames,
    ) -> Self {
        AnswerScope {
            written,
            definitions,
            givens,
            locations,
            is_trial: false,
            is_past_start: Cell::new(false),
            values: RefCell::new(vec![DefinedValue::Unused; definitions.len()]),
            met: RefCell::default(),
            type_variables: RefCell::default(),
            depth: Cell::new(0),
        }
    }

    pub(super) fn language(&self) -> &'a Language {
        self.written.engine
    }

    /// The definition of a name that is used at `offset`. Of several, the nearest holds.
    pub(super) fn definition(&self, name: &str, offset: usize) -> Option<usize> {
        let name = plain_name(name);
        let is_other = |&at: &usize| {
            self.definitions[at].name == name && !self.definitions[at].range.contains(&offset)
        };
        let distance = |&at: &usize| self.definitions[at].range.start.abs_diff(offset);
        (0..self.definitions.len())
            .filter(is_other)
            .min_by_key(distance)
    }

    /// The same number for the same letter, with or without its apostrophe.
    pub(super) fn type_variable(&self, name: &str) -> u32 {
        let name = name.trim_start_matches('\'');
        let mut known = self.type_variables.borrow_mut();
        let index = known
            .iter()
            .position(|other| other == name)
            .unwrap_or_else(|| {
                known.push(name.to_owned());
                known.len() - 1
            });
        (index as u32 + 1).min(TYPE_VARIABLES)
    }

    /// What a name of this sort stands for if nothing defines it.
    pub(super) fn given(&self, sort: SortId) -> Option<Term> {
        let language = self.language();
        let part = language
            .semantics
            .parts
            .iter()
            .skip(1)
            .position(|&own| own == sort);
        match (&self.givens.context, part) {
            (Some((own, context)), _) if *own == sort => Some(context.clone()),
            (_, Some(part)) => Some(self.givens.start.0[part + 1].clone()),
            _ => language
                .signature()
                .may_be(Kind::MAP, sort)
                .then(|| Term::map(Default::default())),
        }
    }
}

impl Written<'_> {
    /// The sort of maps, lists or contexts that the word is a metavariable of, or that it is a common name for.
    pub(super) fn sort_named(&self, word: &str) -> Option<SortId> {
        let (grammar, semantics) = (&self.engine.grammar, &self.engine.semantics);
        let is_collection =
            |&sort: &SortId| grammar.element_sort(sort).is_some() || grammar.is_context(sort);
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || "'_".contains(c));
        let own = grammar
            .metavariable(word)
            .map(|(sort, _)| sort)
            .filter(is_collection);
        own.or_else(|| match stem {
            "G" | "Γ" | "Δ" | "Gamma" | "gamma" | "Delta" => semantics.typing?.context,
            _ if STORE_NAMES.contains(&stem) => Some(semantics.parts[semantics.store?]),
            _ => None,
        })
    }

    /// Whether `NAME =` stands here, with a name and a value that cannot be the start of a program.
    fn defines_collection(&self, line: &[Lexeme]) -> bool {
        let [name, sign, value, ..] = line else {
            return false;
        };
        let word = self.text(*name);
        let Some(sort) = self.sort_named(word) else {
            return false;
        };
        let is_collection = value.is(tokens::OPEN_BRACE)
            || value.is(tokens::OPEN_SQUARE)
            || value.is(tokens::EMPTY)
            || self.sort_named(self.text(*value)).is_some();
        let is_no_variable = !word.is_ascii()
            || word.starts_with(char::is_uppercase)
            || word.starts_with("sigma")
            || self.engine.grammar.is_context(sort);
        self.is_defining_sign(*sign)
            && (is_no_variable || (is_collection && self.text(*sign) != ":="))
    }

    /// `W = while …`. A name in small letters is an abbreviation only after a word such as `where`.
    fn defines_term(&self, line: &[Lexeme], is_announced: bool) -> bool {
        let [name, sign, _, ..] = line else {
            return false;
        };
        let word = self.text(*name);
        let is_capital =
            word.starts_with(char::is_uppercase) && word.len() <= 4 && self.text(*sign) != ":=";
        name.is_name()
            && self.is_defining_sign(*sign)
            && (is_announced || is_capital)
            && !self.has_judgment(line)
            && !line
                .iter()
                .any(|lexeme| matches!(lexeme.sign, Sign::Arrow { own: None, .. }))
    }

    fn is_defining_sign(&self, sign: Lexeme) -> bool {
        ["=", "≡", "≜", ":="].contains(&self.text(sign))
    }

    /// Where the definitions of a line begin. They run to its end.
    pub(super) fn start_of_definitions(&self, line: &[Lexeme]) -> Option<usize> {
        let has_judgment = self.has_judgment(line);
        if !has_judgment
            && (self.defines_collection(line) || (self.defines_term(line, false) && line.len() > 5))
        {
            return Some(0);
        }
        outside_brackets(line).find(|&at| {
            let word = self.text(line[at]);
            if !(words::is_where(word) || (words::is_let(word) && (at == 0 || line[at].is_name())))
            {
                return false;
            }
            let has_colon = line.get(at + 1).is_some_and(|next| next.is(tokens::COLON));
            let rest = &line[at + 1 + usize::from(has_colon)..];
            let is_keyword = !line[at].is_name();
            let is_program =
                is_keyword && at == 0 && rest.iter().any(|&lexeme| self.text(lexeme) == "in");
            !is_program
                && (self.defines_collection(rest)
                    || self.defines_term(rest, at == 0 && !is_keyword))
        })
    }

    /// The definitions in `where σ0 = {…}, σ1 = {…} and σ2 = {…}`.
    pub(super) fn definitions(&self, line: &[Lexeme]) -> Vec<NameDefinition> {
        let first = self.text(line[0]);
        let reach = match (words::is_where(first), words::is_let(first)) {
            (true, _) => DefinitionReach::Above,
            (_, true) => DefinitionReach::Below,
            _ => DefinitionReach::Nearest,
        };
        let is_separator = |lexeme: Lexeme| {
            [",", ";", ".", ":", "and", "e"].contains(&self.text(lexeme))
                || lexeme.sign == Sign::Aside
        };
        let begins_one = |&at: &usize| {
            let is_first = at == 0 || (reach != DefinitionReach::Nearest && at == 1);
            let is_apart = is_first
                || is_separator(line[at - 1])
                || line[at].spacing >= super::lexemes::Spacing::TwoSpaces;
            is_apart
                && (self.defines_collection(&line[at..]) || self.defines_term(&line[at..], at <= 2))
        };
        let starts: Vec<usize> = outside_brackets(line).filter(begins_one).collect();
        let ends = starts.iter().skip(1).copied().chain([line.len()]);
        let definition = |(&start, end): (&usize, usize)| {
            let mut value = line.get(start + 2..end).unwrap_or(&[]);
            while let [rest @ .., last] = value
                && !rest.is_empty()
                && is_separator(*last)
            {
                value = rest;
            }
            NameDefinition {
                name: plain_name(self.text(line[start])),
                value: value.to_vec(),
                range: extent(&line[start..end]),
                reach,
            }
        };
        starts.iter().zip(ends).map(definition).collect()
    }

    /// Adds each name that is the key of a store in these lines, where the keys of stores are locations.
    pub(super) fn find_locations<'l>(
        &self,
        lines: impl Iterator<Item = &'l [Lexeme]>,
        store: Option<&Term>,
        known: &mut LocationNames,
    ) {
        let grammar = &self.engine.grammar;
        if self.engine.semantics.store.is_none() || self.engine.has_named_cells() {
            return;
        }
        let is_like_location = |name: &str| {
            let has_sort = grammar
                .metavariable(name)
                .is_some_and(|(sort, _)| grammar.kinds_of(sort).eq([Kind::LOCATION]));
            has_sort || name.starts_with("loc") || name.starts_with('ℓ')
        };
        let mut names: Vec<&str> = Vec::new();
        let mut numbers = Vec::new();
        let lines: Vec<&[Lexeme]> = lines.collect();
        // A context is written as a store is, but its keys are variables.
        let is_typing = lines
            .iter()
            .copied()
            .flatten()
            .any(|lexeme| lexeme.is(tokens::PROVES));
        for line in lines {
            for (at, &lexeme) in line.iter().enumerate() {
                if let Sign::Code(Tok::Location(number)) = lexeme.sign {
                    numbers.push(number);
                }
                let (Some(before), Some(after), true) =
                    (line[..at].last(), line.get(at + 1), lexeme.is_name())
                else {
                    continue;
                };
                let name = self.text(lexeme);
                let opens_cell = before.is(tokens::OPEN_BRACE)
                    || before.is(tokens::OPEN_SQUARE)
                    || before.is(tokens::COMMA);
                let is_key = after.is(tokens::MAPS_TO)
                    || after.is(tokens::ARROW)
                    || after.is(tokens::EQUAL)
                    || after.is(tokens::COLON);
                let is_plain_key = !is_typing
                    && (!after.is(tokens::EQUAL) || !before.is(tokens::COMMA))
                    && !before.is(tokens::OPEN_SQUARE);
                let is_location = (opens_cell
                    && is_key
                    && ((is_like_location(name) && !is_typing)
                        || (is_plain_key
                            && self.sort_named(name).is_none_or(|_| {
                                line.get(at + 2).is_none_or(|next| next.nesting() <= 0)
                            }))))
                    || (before.is(tokens::OPEN_SQUARE) && after.is(tokens::MAPS_TO) && !is_typing)
                    || (after.is(tokens::MAPS_TO) && is_like_location(name));
                if is_location && !names.contains(&name) && names.len() < 1000 {
                    names.push(name);
                }
            }
        }
        let is_taken = |number| {
            numbers.contains(&number)
                || store.is_some_and(|store| store.get(&Term::location(number)).is_some())
        };
        known.add(&names, &is_taken);
    }
}
