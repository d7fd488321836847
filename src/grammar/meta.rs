//! The notations that every language has: brackets, and what rules say about terms.

use super::vocabulary::{self as tokens, TokenId};
use super::{Domain, Family, Form, Grammar, Grouping, Level, Meaning, Part, Piece};
use crate::base::Span;
use crate::term::{Arithmetic, Kind, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

impl Comparison {
    /// Whether two integers in this order compare so.
    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::Unequal => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    And,
    Or,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetaForm {
    /// `{v/x} e`
    Substitute,
    /// `σ(l)`
    Lookup,
    /// `σ[l ↦ v]`
    Update,
    /// `Γ, x : T`
    Extend,
    /// `n :: in`
    Cons,
    /// `out.n`
    Snoc,
    /// `code1 ++ code2`
    Join,
    /// A function's name, then the sequence of its arguments.
    Call,
    /// `e1 op e2`
    AnyOperator,
    Operator(Operator),
    /// `E[e]`
    Plug,
    /// `f = t, ...`, as an element of a list.
    Repeat,
    /// The `... nil` of `e :: ... nil`, in the meaning of a notation.
    Onward,
}

/// The functions that every rule file may call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    /// `length(list)`
    Length,
    /// `drop(n, list)`; undefined past the end.
    Drop,
    /// `copies(n, term)`
    Copies,
    /// `gen(Γ, T)`
    Generalise,
    /// `inst(T)`
    Instantiate,
    /// `distinct(f, ...)`, which is a test. Its one argument is the list of all that it is given.
    Distinct,
}

impl Builtin {
    pub fn named(name: &str) -> Option<Builtin> {
        match name {
            "length" => Some(Builtin::Length),
            "drop" => Some(Builtin::Drop),
            "copies" => Some(Builtin::Copies),
            "gen" => Some(Builtin::Generalise),
            "inst" => Some(Builtin::Instantiate),
            "distinct" => Some(Builtin::Distinct),
            _ => None,
        }
    }

    pub fn is_on_lists(self) -> bool {
        matches!(self, Builtin::Length | Builtin::Drop | Builtin::Copies)
    }

    pub fn parameters(self) -> &'static [Family] {
        match self {
            Builtin::Length => &[Family::Math],
            Builtin::Drop => &[Family::Math, Family::Math],
            Builtin::Copies => &[Family::Math, Family::Terms],
            Builtin::Generalise => &[Family::Math, Family::Types],
            Builtin::Instantiate => &[Family::Types],
            Builtin::Distinct => &[],
        }
    }
}

/// Each with its level; the levels lie above any that a table of precedence gives.
const OPERATORS: [(TokenId, u32, Operator); 13] = [
    (tokens::OR, 0, Operator::Or),
    (tokens::AND, 1, Operator::And),
    (tokens::LESS, 3, Operator::Compare(Comparison::Less)),
    (tokens::AT_MOST, 3, Operator::Compare(Comparison::AtMost)),
    (tokens::GREATER, 3, Operator::Compare(Comparison::Greater)),
    (tokens::AT_LEAST, 3, Operator::Compare(Comparison::AtLeast)),
    (tokens::EQUAL, 3, Operator::Compare(Comparison::Equal)),
    (tokens::UNEQUAL, 3, Operator::Compare(Comparison::Unequal)),
    (tokens::PLUS, 4, Operator::Arithmetic(Arithmetic::Add)),
    (tokens::MINUS, 4, Operator::Arithmetic(Arithmetic::Subtract)),
    (tokens::TIMES, 5, Operator::Arithmetic(Arithmetic::Multiply)),
    (tokens::DIVIDE, 5, Operator::Arithmetic(Arithmetic::Divide)),
    (
        tokens::REMAINDER,
        5,
        Operator::Arithmetic(Arithmetic::Remainder),
    ),
];

fn math_level(rank: u32) -> Level {
    Level((1 << 30) + rank * 2)
}

fn slot(min: Level) -> Piece {
    Piece {
        part: Part::Slot { sort: None, min },
        spaced: false,
    }
}

fn token(token: TokenId) -> Piece {
    Piece {
        part: Part::Token(token),
        spaced: false,
    }
}

/// The same piece with a space before it.
fn spaced(piece: Piece) -> Piece {
    Piece {
        spaced: true,
        ..piece
    }
}

impl Grammar {
    pub(super) fn add_meta_forms(&mut self) {
        let any = Level::ANY;
        let atom = Level::ATOM;
        let mut brackets = vec![(tokens::OPEN, tokens::CLOSE)];
        // Where `{e}` or `{f = e, ...}` is a form, braces no longer group.
        let braces = [Some(tokens::OPEN_BRACE), None, Some(tokens::CLOSE_BRACE)];
        if self.forms.iter().all(|form| form.pattern() != braces) {
            brackets.push((tokens::OPEN_BRACE, tokens::CLOSE_BRACE));
        }
        for family in [Family::Terms, Family::Types, Family::Math] {
            for &(open, close) in &brackets {
                let pieces = vec![token(open), slot(any), token(close)];
                self.add_form(Form {
                    pieces,
                    meaning: Meaning::Brackets,
                    family,
                    ..Form::default()
                });
            }
        }
        for (symbol, rank, operator) in OPERATORS {
            let pieces = vec![slot(any), spaced(token(symbol)), spaced(slot(any))];
            let grouping = if matches!(operator, Operator::Compare(_)) {
                Grouping::None
            } else {
                Grouping::Left
            };
            let meaning = Meaning::Meta(MetaForm::Operator(operator));
            let form = Form {
                pieces,
                meaning,
                family: Family::Math,
                level: math_level(rank),
                grouping,
                ..Form::default()
            };
            // A language with no `+` of its own may write `(z + 1) :: stack` in its rules.
            let taken = self
                .forms
                .iter()
                .any(|form| form.is_object() && form.tokens().any(|token| token == symbol));
            if matches!(operator, Operator::Arithmetic(_)) && !taken {
                self.add_form(Form {
                    family: Family::Terms,
                    ..form.clone()
                });
            }
            self.add_form(form);
        }
        let pieces = vec![token(tokens::NOT), slot(any)];
        let meaning = Meaning::Meta(MetaForm::Operator(Operator::Not));
        self.add_form(Form {
            pieces,
            meaning,
            family: Family::Math,
            level: math_level(2),
            ..Form::default()
        });

        // The parser has its own code for the rest; these pieces are for the printer.
        let list = Level(1);
        let operators = self.loosest_operator();
        let item = self.item_level.max(list.above()).max(math_level(6));
        let forms = [
            (
                MetaForm::Substitute,
                math_level(7),
                vec![
                    token(tokens::OPEN_BRACE),
                    slot(any),
                    token(tokens::DIVIDE),
                    slot(any),
                    token(tokens::CLOSE_BRACE),
                    spaced(slot(math_level(7))),
                ],
            ),
            (
                MetaForm::Lookup,
                atom,
                vec![
                    slot(any),
                    token(tokens::OPEN),
                    slot(any),
                    token(tokens::CLOSE),
                ],
            ),
            (
                MetaForm::Update,
                atom,
                vec![
                    slot(any),
                    token(tokens::OPEN_SQUARE),
                    slot(any),
                    spaced(token(tokens::MAPS_TO)),
                    spaced(slot(any)),
                    token(tokens::CLOSE_SQUARE),
                ],
            ),
            (
                MetaForm::Extend,
                list,
                vec![
                    slot(any),
                    token(tokens::COMMA),
                    spaced(slot(any)),
                    spaced(token(tokens::COLON)),
                    spaced(slot(any)),
                ],
            ),
            (
                MetaForm::Cons,
                list,
                vec![slot(item), spaced(token(tokens::CONS)), spaced(slot(any))],
            ),
            (
                MetaForm::Snoc,
                atom,
                vec![slot(any), token(tokens::DOT), slot(atom)],
            ),
            (
                MetaForm::Join,
                list,
                vec![slot(any), spaced(token(tokens::JOIN)), spaced(slot(any))],
            ),
            (MetaForm::Call, atom, vec![]),
            (
                MetaForm::Plug,
                atom,
                vec![
                    slot(any),
                    token(tokens::OPEN_SQUARE),
                    slot(any),
                    token(tokens::CLOSE_SQUARE),
                ],
            ),
            (
                MetaForm::Repeat,
                atom,
                vec![
                    slot(any),
                    token(tokens::COMMA),
                    spaced(token(tokens::ELLIPSIS)),
                ],
            ),
            (
                MetaForm::Onward,
                atom,
                vec![token(tokens::ELLIPSIS), spaced(slot(any))],
            ),
            (
                MetaForm::AnyOperator,
                operators,
                vec![
                    slot(operators),
                    spaced(slot(any)),
                    spaced(slot(operators.above())),
                ],
            ),
        ];
        for (meta, level, pieces) in forms {
            self.add_form(Form {
                pieces,
                meaning: Meaning::Meta(meta),
                level,
                ..Form::default()
            });
        }
    }

    /// `e1 op e2` binds as loosely as the loosest operator.
    pub(super) fn loosest_operator(&self) -> Level {
        let operators = self.sorts.iter().flat_map(|sort| match &sort.domain {
            Domain::Operators(operators) => &operators[..],
            _ => &[],
        });
        let levels = operators
            .filter_map(|&operator| self.infix_form(operator))
            .map(|kind| self.form(kind).level);
        levels.min().unwrap_or_default()
    }

    /// The forms that a metavariable such as `op` stands for.
    pub fn operator_forms(&self, variable: &Term) -> Vec<Kind> {
        match self
            .sort_of_meta(variable)
            .map(|sort| &self.sort(sort).domain)
        {
            Some(Domain::Operators(operators)) => operators
                .iter()
                .filter_map(|&operator| self.infix_form(operator))
                .collect(),
            _ => vec![],
        }
    }

    pub fn meta_form(&self, term: &Term) -> Option<MetaForm> {
        match self.form(term.kind()).meaning {
            Meaning::Meta(meta) => Some(meta),
            _ => None,
        }
    }

    pub fn meta_term(
        &self,
        meta: MetaForm,
        kids: impl IntoIterator<Item = Term>,
        span: Span,
    ) -> Term {
        let index = self
            .forms
            .iter()
            .rposition(|form| matches!(form.meaning, Meaning::Meta(other) if other == meta));
        let kind = Kind(index.expect("every grammar has every meta form") as u16);
        self.signature
            .build(kind, kids.into_iter().collect(), span.into())
    }
}
