//! Judgments: the relations that rules define. Each is data, declared by a rule file.

use crate::grammar::vocabulary::TokenId;
use crate::grammar::{Family, FunctionId, Grammar};
use crate::term::SortId;

/// A judgment, by its place among those of its language: the step, the functions, and then the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct JudgmentId(pub(super) usize);

impl JudgmentId {
    /// Every language has a step between its configurations, even if no rule concludes it.
    pub const STEP: JudgmentId = JudgmentId(0);

    pub fn of_function(function: FunctionId) -> JudgmentId {
        JudgmentId(function.0 + 1)
    }
}

/// What the commands use a judgment for. The solver treats all alike, but that a function has one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JudgmentRole {
    Step,
    BigStep,
    Typing,
    Function,
    /// Only rules use it.
    Relation,
}

/// The mode of a place, and its index among the places of that mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Input(usize),
    Output(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShapePart {
    Symbol(TokenId),
    /// The name of a function.
    Name(String),
    /// Places between commas, as in `⟨e, σ⟩`.
    Group {
        places: Vec<Place>,
        brackets: Option<(TokenId, TokenId)>,
    },
}

/// A part of the way in which a judgment is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShapePiece {
    pub part: ShapePart,
    /// Whether a space comes before it.
    pub spaced: bool,
}

#[derive(Clone, Debug)]
pub struct Judgment {
    pub role: JudgmentRole,
    pub shape: Vec<ShapePiece>,
    /// The sorts of what is given. The subject, whose form picks the rules, is first wherever it is written.
    pub inputs: Vec<SortId>,
    /// The sorts of what is found.
    pub outputs: Vec<SortId>,
    /// The input that is a map written before `⊢`, if there is one.
    pub context: Option<usize>,
    /// Whether it is about types, which may be unknown until a later premise finds them.
    pub has_unknowns: bool,
}

impl Judgment {
    pub fn new(
        grammar: &Grammar,
        role: JudgmentRole,
        shape: Vec<ShapePiece>,
        inputs: Vec<SortId>,
        outputs: Vec<SortId>,
    ) -> Judgment {
        let is_type = |&sort: &SortId| {
            grammar
                .sort(grammar.element_sort(sort).unwrap_or(sort))
                .family
                == Family::Types
        };
        let has_unknowns = role != JudgmentRole::Step && inputs.iter().chain(&outputs).any(is_type);
        Judgment {
            role,
            shape,
            inputs,
            outputs,
            context: None,
            has_unknowns,
        }
    }

    pub fn sort_at(&self, place: Place) -> SortId {
        match place {
            Place::Input(index) => self.inputs[index],
            Place::Output(index) => self.outputs[index],
        }
    }

    pub fn symbols(&self) -> impl Iterator<Item = TokenId> + '_ {
        self.shape.iter().filter_map(|piece| match piece.part {
            ShapePart::Symbol(token) => Some(token),
            _ => None,
        })
    }

    /// Each group of places from the left, with its brackets.
    pub fn groups(&self) -> impl Iterator<Item = (&[Place], Option<(TokenId, TokenId)>)> {
        self.shape.iter().filter_map(|piece| match &piece.part {
            ShapePart::Group { places, brackets } => Some((&places[..], *brackets)),
            _ => None,
        })
    }

    /// The shape with the name of a sort in each place.
    pub fn shape_text(&self, grammar: &Grammar) -> String {
        let text = |piece: &ShapePiece| match &piece.part {
            ShapePart::Symbol(token) => grammar.vocabulary.math_text(*token).to_owned(),
            ShapePart::Name(name) => name.clone(),
            ShapePart::Group { places, .. } => places
                .iter()
                .map(|&place| grammar.sort_name(self.sort_at(place)))
                .collect::<Vec<_>>()
                .join(", "),
        };
        self.shape.iter().map(text).collect::<Vec<_>>().join(" ")
    }

    pub fn function_name(&self) -> Option<&str> {
        match &self.shape.first()?.part {
            ShapePart::Name(name) => Some(name),
            _ => None,
        }
    }
}

/// Names for the places of a judgment, whether they hold terms, patterns or sorts.
pub trait Places<T> {
    /// Of the inputs: the one that the judgment is about.
    fn subject(&self) -> &T;
    /// Of the outputs: the first, which is the next term, the value or the type.
    fn result(&self) -> &T;
}

impl<T> Places<T> for [T] {
    #[inline]
    fn subject(&self) -> &T {
        &self[0]
    }

    #[inline]
    fn result(&self) -> &T {
        &self[0]
    }
}
