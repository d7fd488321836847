//! The table of notations, and the parser and printer that are both built from it.

mod builder;
pub mod declare;
pub mod doc;
mod fault;
mod glossary;
pub mod lexer;
mod meta;
mod nested;
mod optional;
mod parser;
mod precedence;
mod printer;
mod reader;
mod repetition;
mod sorts;
mod spellings;
mod sugar;
mod trie;
pub mod vocabulary;

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

pub use builder::looks_like_slot;
pub use doc::{Doc, Mark, Role};
pub use fault::{Expected, Fault};
pub use glossary::Glossary;
pub use meta::{Builtin, Comparison, MetaForm, Operator};
pub use parser::Want;
pub use printer::{Coverage, Fold, Gloss, MarkTree, Marks, Printer, Priority, Style};
pub use reader::{Phrase, Reader};
pub use sugar::Sugar;
use vocabulary::{TokenId, Vocabulary};

use crate::base::{Limit, Localized, Note, Span, limits, words};
use crate::term::{Kind, Namespace, Origin, Signature, SortId, Sorts, Symbol, Term};

/// Forms of different families never meet, so `T * T` and `e * e` can both exist.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Family {
    #[default]
    Terms,
    Types,
    /// The arithmetic of side conditions.
    Math,
}

/// How tightly a form holds its operands; higher is tighter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    pub const ANY: Level = Level(0);
    pub const ATOM: Level = Level(u32::MAX - 1);

    fn above(self) -> Level {
        Level(self.0 + 1)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    #[default]
    Left,
    Right,
    None,
}

#[derive(Clone, Debug)]
pub enum Domain {
    Terms,
    /// `op`: a form with it stands for one form for each of these tokens.
    Operators(Vec<TokenId>),
    List {
        item: SortId,
        separator: TokenId,
    },
    /// `X, ...`: a list that has no brackets of its own.
    Repetition {
        item: SortId,
        separator: Option<TokenId>,
    },
    /// Evaluation contexts, with the text of each alternative but the hole.
    Contexts(Vec<Span>),
    Map {
        keys: Vec<SortId>,
        value: SortId,
    },
}

#[derive(Clone, Debug)]
pub struct Sort {
    pub names: Vec<String>,
    /// With its article: "an expression".
    pub description: Option<Localized<String>>,
    pub domain: Domain,
    pub family: Family,
    /// The alternatives as they were declared.
    pub alternatives: Vec<String>,
    /// For a sort that no file declares: the one whose alternatives needed it.
    pub owner: Option<SortId>,
    /// The sorts that it lists as alternatives.
    pub includes: Vec<SortId>,
    supersorts: Sorts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Token(TokenId),
    /// An operand of this sort, or of whatever sort is due, that binds at least as tightly as `min`.
    Slot {
        sort: Option<SortId>,
        min: Level,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub part: Part,
    /// Whether the declaration has a space before it; the printer follows suit.
    pub spaced: bool,
}

#[derive(Clone, Debug, Default)]
pub enum Meaning {
    #[default]
    Object,
    Brackets,
    /// An element of a repetition, such as `f = t`. It can stand nowhere else.
    Element,
    Sugar(Sugar),
    Meta(MetaForm),
}

#[derive(Clone, Debug, Default)]
pub struct Form {
    pub pieces: Vec<Piece>,
    pub meaning: Meaning,
    pub family: Family,
    pub level: Level,
    pub grouping: Grouping,
    /// The tokens with which a longer form goes on from the end of this one, as `:=` after `e[e]`.
    continued_by: Vec<TokenId>,
    pub span: Span,
}

/// A function, by its place among those of its grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FunctionId(pub usize);

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<SortId>,
    pub result: SortId,
}

#[derive(Clone, Copy, Debug)]
pub struct Numerals {
    pub zero: Kind,
    pub successor: Kind,
}

#[derive(Debug, Default)]
pub struct Grammar {
    pub vocabulary: Vocabulary,
    pub signature: Signature,
    pub sorts: Vec<Sort>,
    /// By kind; the primitive kinds have an empty form.
    pub forms: Vec<Form>,
    pub functions: Vec<Function>,
    /// The infix forms of types that were given no precedence, and so share one.
    pub unranked_type_operators: Vec<Kind>,
    pub numerals: OnceCell<Numerals>,
    /// By sort, once the rules have been read. It is empty if the language has one sort of names.
    pub namespaces: OnceCell<Vec<Namespace>>,
    /// Each spelling of a sort's name, with the sort and the name as it was declared.
    sort_names: FxHashMap<String, (SortId, String)>,
    sorts_of_metas: RefCell<FxHashMap<Symbol, Option<SortId>>>,
    files: Vec<Span>,
    rule_words: RefCell<FxHashMap<String, lexer::RuleWord>>,
    /// Keywords that may be left out before a bracket.
    optional: Vec<TokenId>,
    /// The loosest infix level, which is that of sequencing where a language has it.
    loosest_infix: Level,
    /// The level of an element of a list: tighter than what parts the elements.
    item_level: Level,
}

impl Form {
    pub fn tokens(&self) -> impl DoubleEndedIterator<Item = TokenId> + '_ {
        self.pieces.iter().filter_map(|piece| match piece.part {
            Part::Token(token) => Some(token),
            Part::Slot { .. } => None,
        })
    }

    pub fn opens_left(&self) -> bool {
        matches!(
            self.pieces.first(),
            Some(Piece {
                part: Part::Slot { .. },
                ..
            })
        )
    }

    pub fn opens_right(&self) -> bool {
        matches!(
            self.pieces.last(),
            Some(Piece {
                part: Part::Slot { .. },
                ..
            })
        )
    }

    pub fn is_infix(&self) -> bool {
        self.opens_left() && self.opens_right()
    }

    pub fn is_object(&self) -> bool {
        matches!(self.meaning, Meaning::Object) && !self.pieces.is_empty()
    }

    /// The notation without its sorts: what the parser tells forms apart by.
    fn pattern(&self) -> Vec<Option<TokenId>> {
        let token = |piece: &Piece| {
            if let Part::Token(token) = piece.part {
                Some(token)
            } else {
                None
            }
        };
        self.pieces.iter().map(token).collect()
    }
}

impl Grammar {
    pub fn form(&self, kind: Kind) -> &Form {
        &self.forms[kind.index()]
    }

    pub fn sort(&self, sort: SortId) -> &Sort {
        &self.sorts[sort.index()]
    }

    /// Which file of the chain of `extends` the span is in. A file's rules are read with the forms of
    /// its own generation and before, so that no extension changes what its base says.
    pub fn generation(&self, span: Span) -> usize {
        self.files
            .iter()
            .position(|file| file.shares_source(span))
            .unwrap_or(0)
    }

    /// Whether the span is in one of the language's own rule files.
    fn has_file(&self, span: Span) -> bool {
        self.files.iter().any(|file| file.shares_source(span))
    }

    pub fn sort_ids(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len() as u8).map(SortId)
    }

    pub fn sort_name(&self, sort: SortId) -> &str {
        &self.sort(sort).names[0]
    }

    pub fn describe(&self, sort: SortId) -> String {
        let by_name = || {
            Note::ATermOfSort {
                sort: self.sort_name(sort).to_owned(),
            }
            .to_string()
        };
        self.sort(sort)
            .description
            .as_ref()
            .map_or_else(by_name, |text| text.get().clone())
    }

    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        self.sort_names.get(name).map(|(sort, _)| *sort)
    }

    pub fn function(&self, function: FunctionId) -> &Function {
        &self.functions[function.0]
    }

    pub fn function_named(&self, name: &str) -> Option<FunctionId> {
        let exact = |name: &str| {
            self.functions
                .iter()
                .position(|function| function.name == name)
        };
        exact(name)
            .or_else(|| exact(&respelled(name)?))
            .map(FunctionId)
    }

    /// A metavariable is a sort's name with digits or primes. Gives its sort and its one spelling.
    pub fn metavariable(&self, word: &str) -> Option<(SortId, Symbol)> {
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'' || c == '_');
        let (sort, name) = self.sort_names.get(stem)?;
        let marks = &word[stem.len()..];
        if name == stem
            && marks
                .trim_end_matches('\'')
                .bytes()
                .all(|byte| byte.is_ascii_digit())
        {
            return Some((*sort, Symbol::new(word)));
        }
        let marks = marks.chars();
        let digits = marks.clone().filter(char::is_ascii_digit);
        let spelling: String = name
            .chars()
            .chain(digits)
            .chain(marks.filter(|&c| c == '\''))
            .collect();
        Some((*sort, Symbol::new(&spelling)))
    }

    pub fn sort_of_meta(&self, term: &Term) -> Option<SortId> {
        let name = term.as_meta()?;
        let look_up = || {
            self.sort_named(
                name.text()
                    .trim_end_matches(|c: char| c.is_ascii_digit() || c == '\''),
            )
        };
        *self
            .sorts_of_metas
            .borrow_mut()
            .entry(name)
            .or_insert_with(look_up)
    }

    pub fn object_forms(&self) -> impl Iterator<Item = Kind> + '_ {
        self.signature
            .kinds()
            .filter(|&kind| self.form(kind).is_object())
    }

    /// The form of a sort that is the element of a repetition and has several words.
    pub fn element_form(&self, sort: SortId) -> Option<Kind> {
        self.kinds_of(sort)
            .find(|&kind| matches!(self.form(kind).meaning, Meaning::Element))
    }

    pub fn is_context(&self, sort: SortId) -> bool {
        self.signature.contexts.contains(sort)
    }

    /// Whether a hole is written `[]`. It is written `□` where that could be a term of the language.
    pub fn has_bracket_hole(&self) -> bool {
        let begins_with_bracket = |form: &Form| {
            !matches!(form.meaning, Meaning::Meta(_))
                && form.tokens().next() == Some(vocabulary::OPEN_SQUARE)
        };
        self.signature.contexts != Sorts::default() && !self.forms.iter().any(begins_with_bracket)
    }

    /// The form `e token e`.
    pub fn infix_form(&self, token: TokenId) -> Option<Kind> {
        self.object_forms().find(|&kind| {
            let form = self.form(kind);
            form.family == Family::Terms
                && form.pieces.len() == 3
                && form.is_infix()
                && form.tokens().eq([token])
        })
    }

    pub fn namespace(&self, sort: SortId) -> Namespace {
        let found = self.namespaces.get().and_then(|all| all.get(sort.index()));
        found.copied().unwrap_or_default()
    }

    /// A name that stands where `sort` is due is one of that sort's namespace. Any other term is unchanged.
    pub fn in_namespace_of(&self, sort: SortId, term: Term) -> Term {
        match term.as_name() {
            Some(name) if name.namespace() != self.namespace(sort) => {
                Term::name(name.within(self.namespace(sort))).with_origin(term.origin())
            }
            _ => term,
        }
    }

    /// An integer written where none fits may be a constant such as `0`, or stand for a numeral.
    pub fn coerce(&self, term: Term, sort: SortId) -> Result<Term, Limit> {
        if !term.is_int() || self.signature.is(&term, sort) {
            return Ok(term);
        }
        let origin = term.origin();
        let digits = term
            .as_small_int()
            .and_then(|value| self.vocabulary.find(&value.to_string()));
        let constant = self
            .object_forms()
            .find(|&kind| digits.is_some() && self.form(kind).pattern() == [digits]);
        if let Some(kind) = constant {
            return Ok(self.signature.constant(kind).with_origin(origin));
        }
        match self.numerals.get() {
            Some(numerals)
                if term
                    .compare_ints(&Term::int(0))
                    .is_some_and(|order| order.is_gt()) =>
            {
                let value = term
                    .as_index()
                    .filter(|&value| value <= limits::DEPTH)
                    .ok_or(Limit::Depth)?;
                Ok(self.numeral(*numerals, value, origin))
            }
            _ => Ok(term),
        }
    }

    fn numeral(&self, numerals: Numerals, value: usize, origin: Origin) -> Term {
        let zero = self.signature.constant(numerals.zero).with_origin(origin);
        (0..value).fold(zero, |less, _| {
            self.signature
                .build(numerals.successor, [less].into_iter().collect(), origin)
        })
    }

    /// The number that a numeral such as `succ (succ 0)` stands for.
    pub fn numeral_value(&self, mut term: &Term) -> Option<usize> {
        let numerals = self.numerals.get()?;
        let mut value = 0;
        while term.kind() == numerals.successor {
            term = term.kids().first()?;
            value += 1;
        }
        (term.kind() == numerals.zero).then_some(value)
    }
}

/// `sigma` for `σ`, and the other way round.
fn respelled(name: &str) -> Option<String> {
    words::SPELLED_LETTERS
        .iter()
        .find_map(|&(letter, spelled)| {
            if name == spelled {
                Some(letter.to_string())
            } else {
                name.chars().eq([letter]).then(|| spelled.to_owned())
            }
        })
}
