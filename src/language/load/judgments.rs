//! Makes judgments from the shapes that `semantics` declares.

use crate::base::{At, Diagnostic, RuleError, Span};
use crate::grammar::declare::Word;
use crate::grammar::vocabulary::{self as tokens, TokenId};
use crate::grammar::{Domain, Function, Grammar, looks_like_slot};
use crate::language::judgment::{Place, ShapePart, ShapePiece};
use crate::language::{Judgment, JudgmentRole};
use crate::term::SortId;

const BRACKETS: [(TokenId, TokenId); 3] = [
    (tokens::OPEN_ANGLE, tokens::CLOSE_ANGLE),
    (tokens::OPEN, tokens::CLOSE),
    (tokens::OPEN_SQUARE, tokens::CLOSE_SQUARE),
];

fn spaced(part: ShapePart) -> ShapePiece {
    ShapePiece { part, spaced: true }
}

fn group(places: impl Iterator<Item = Place>, brackets: Option<(TokenId, TokenId)>) -> ShapePart {
    ShapePart::Group {
        places: places.collect(),
        brackets,
    }
}

/// `e, σ ⟶ e', σ'`
pub fn step(grammar: &Grammar, parts: &[SortId]) -> Judgment {
    let side = |place| group((0..parts.len()).map(place), None);
    let shape = [
        side(Place::Input as fn(_) -> _),
        ShapePart::Symbol(tokens::STEPS),
        side(Place::Output),
    ];
    Judgment::new(
        grammar,
        JudgmentRole::Step,
        shape.map(spaced).into(),
        parts.to_vec(),
        parts.to_vec(),
    )
}

/// `f(a, b) = c`
pub fn function(grammar: &Grammar, function: &Function) -> Judgment {
    let arguments = group(
        (0..function.parameters.len()).map(Place::Input),
        Some((tokens::OPEN, tokens::CLOSE)),
    );
    let shape = vec![
        spaced(ShapePart::Name(function.name.clone())),
        ShapePiece {
            part: arguments,
            spaced: false,
        },
        spaced(ShapePart::Symbol(tokens::EQUAL)),
        spaced(group([Place::Output(0)].into_iter(), None)),
    ];
    Judgment::new(
        grammar,
        JudgmentRole::Function,
        shape,
        function.parameters.clone(),
        vec![function.result],
    )
}

/// A declared shape, with its places numbered from the left as if all were inputs.
struct Written<'a> {
    shape: Vec<ShapePiece>,
    places: Vec<(&'a Word, SortId)>,
}

impl<'a> Written<'a> {
    fn read(
        grammar: &Grammar,
        words: &'a [Word],
        role: JudgmentRole,
    ) -> Result<Written<'a>, Diagnostic> {
        let mut written = Written {
            shape: vec![],
            places: vec![],
        };
        for word in words {
            let sort = if word.quoted {
                None
            } else {
                grammar.metavariable(&word.text).map(|(sort, _)| sort)
            };
            let token = match grammar.vocabulary.find(&word.text) {
                Some(tokens::LESS) if role == JudgmentRole::BigStep => Some(tokens::OPEN_ANGLE),
                Some(tokens::GREATER) if role == JudgmentRole::BigStep => Some(tokens::CLOSE_ANGLE),
                token => token,
            };
            // The handouts space a step's arrow, however closely its declaration is written.
            let spaced = word.spaced || role != JudgmentRole::Relation;
            let mut add = |part| written.shape.push(ShapePiece { part, spaced });
            match (sort, token) {
                (Some(sort), _) => {
                    let place = Place::Input(written.places.len());
                    written.places.push((word, sort));
                    match written.shape.last_mut() {
                        Some(ShapePiece {
                            part: ShapePart::Group { places, .. },
                            ..
                        }) => places.push(place),
                        _ => written.shape.push(ShapePiece {
                            part: group([place].into_iter(), None),
                            spaced,
                        }),
                    }
                }
                (None, Some(open))
                    if let Some(&pair) = BRACKETS.iter().find(|pair| pair.0 == open) =>
                {
                    add(group(std::iter::empty(), Some(pair)));
                }
                (None, Some(token))
                    if token == tokens::COMMA || BRACKETS.iter().any(|pair| pair.1 == token) => {}
                (None, Some(token)) if !looks_like_slot(word) => add(ShapePart::Symbol(token)),
                (None, _) => return Err(grammar.no_such_sort(word)),
            }
        }
        Ok(written)
    }

    /// How many places come before the symbol, if the shape has it.
    fn places_before(&self, symbol: TokenId) -> Option<usize> {
        let end = self
            .shape
            .iter()
            .position(|piece| piece.part == ShapePart::Symbol(symbol))?;
        let size = |piece: &ShapePiece| {
            if let ShapePart::Group { places, .. } = &piece.part {
                places.len()
            } else {
                0
            }
        };
        Some(self.shape[..end].iter().map(size).sum())
    }

    /// The places that are results, from the left.
    fn outputs(&self, role: JudgmentRole, gives: &[Word]) -> Result<Vec<usize>, Diagnostic> {
        let count = self.places.len();
        let named = |word: &Word| {
            let place = self
                .places
                .iter()
                .rposition(|(written, _)| written.text == word.text);
            place.ok_or_else(|| {
                RuleError::NotAPlace {
                    name: word.text.clone(),
                }
                .at(word.span)
            })
        };
        let given: Vec<usize> = gives
            .iter()
            .filter(|word| !word.is(","))
            .map(named)
            .collect::<Result<_, _>>()?;
        let is_output = |place: &usize| match role {
            JudgmentRole::Typing => place + 1 == count,
            JudgmentRole::BigStep => self
                .places_before(tokens::EVALUATES)
                .is_some_and(|before| *place >= before),
            _ => given.contains(place),
        };
        Ok((0..count).filter(is_output).collect())
    }
}

/// The judgment that is declared with these words. `span` is the whole declaration.
pub fn declared(
    grammar: &Grammar,
    role: JudgmentRole,
    words: &[Word],
    gives: &[Word],
    span: Span,
) -> Result<Judgment, Diagnostic> {
    let mut written = Written::read(grammar, words, role)?;
    let outputs = written.outputs(role, gives)?;
    let mut inputs: Vec<usize> = (0..written.places.len())
        .filter(|place| !outputs.contains(place))
        .collect();
    if inputs.is_empty() {
        return Err(RuleError::NoInput.at(span));
    }
    // The subject is what stands after `⊢`, or else the first input.
    let before_turnstile = written.places_before(tokens::PROVES).unwrap_or(0);
    let subject = inputs
        .iter()
        .position(|&place| place >= before_turnstile)
        .unwrap_or(0);
    inputs[..=subject].rotate_right(1);

    let is_map = |place: usize| {
        matches!(
            grammar.sort(written.places[place].1).domain,
            Domain::Map { .. }
        )
    };
    let context = inputs
        .iter()
        .position(|&place| place + 1 == before_turnstile && is_map(place));
    let sorts = |places: &[usize]| {
        places
            .iter()
            .map(|&place| written.places[place].1)
            .collect()
    };
    let input_sorts = sorts(&inputs);
    let output_sorts = sorts(&outputs);
    for piece in &mut written.shape {
        let ShapePart::Group { places, .. } = &mut piece.part else {
            continue;
        };
        for place in places {
            let index_in =
                |all: &[usize]| all.iter().position(|&other| Place::Input(other) == *place);
            *place = index_in(&inputs)
                .map(Place::Input)
                .or(index_in(&outputs).map(Place::Output))
                .unwrap_or(*place);
        }
    }
    let judgment = Judgment {
        context,
        ..Judgment::new(grammar, role, written.shape, input_sorts, output_sorts)
    };
    if judgment.symbols().next().is_none() {
        return Err(RuleError::NoSymbol.at(span));
    }
    Ok(judgment)
}
