//! Gives each form its level: from the table, from `like`, or by its shape.

use super::declare::{Declarations, FormDeclaration, Placement, Word};
use super::vocabulary::{self as tokens, TokenId};
use super::{Family, Form, Grammar, Grouping, Level};
use crate::base::{At, Diagnostic, RuleError};
use crate::term::{Kind, Shape};

/// Between two lines of the table, leaving room for `tighter than` and `looser than`.
const LINE: u32 = 1024;

/// Application has no token to go by, so this word stands for it, unless the language has the keyword.
const APPLICATION: &str = "application";

type Place = (Level, Grouping);

/// The token that a word means, or `None` if it means application.
fn first_token(grammar: &Grammar, word: &Word) -> Result<Option<TokenId>, Diagnostic> {
    if word.is(APPLICATION) && grammar.vocabulary.find(APPLICATION).is_none() {
        return Ok(None);
    }
    grammar.expect_token(word).map(Some)
}

pub(super) fn assign(
    grammar: &mut Grammar,
    declarations: &Declarations,
    declared: &[(Kind, &FormDeclaration)],
    mistakes: &mut Vec<Diagnostic>,
) {
    let mut table: Vec<(Option<TokenId>, Place)> = Vec::new();
    for (line, (grouping, words)) in declarations.precedence.iter().enumerate() {
        for word in words {
            match first_token(grammar, word) {
                Ok(token) => table.push((token, (Level((line as u32 + 2) * LINE), *grouping))),
                Err(mistake) => mistakes.push(mistake),
            }
        }
    }
    let listed = |form: &Form| {
        table
            .iter()
            .find(|(token, _)| form.tokens().next() == *token)
            .map(|(_, place)| *place)
    };
    let infix = grammar.forms.iter().filter(|form| {
        form.is_infix() && form.family == Family::Terms && form.tokens().next().is_some()
    });
    let levels: Vec<u32> = infix.filter_map(listed).map(|(level, _)| level.0).collect();
    let defaults = Defaults {
        loosest_infix: levels.iter().copied().min(),
        tightest_infix: levels.iter().copied().max().unwrap_or(2 * LINE),
        tightest: table.last().map_or(0, |(_, (level, _))| level.0),
    };
    for &(kind, _) in declared {
        let form = grammar.form(kind);
        // `::` reads as it does in rules: to the right, and looser than a sum.
        let sum = table
            .iter()
            .find(|(token, _)| *token == Some(tokens::PLUS) && form.tokens().eq([tokens::CONS]));
        let cons = sum.map(|(_, (level, _))| (Level(level.0 - LINE / 2), Grouping::Right));
        let place = listed(form)
            .or(cons)
            .unwrap_or_else(|| defaults.place(form, grammar.signature.shape(kind)));
        set(grammar, kind, place);
    }
    let is_unranked = |&(kind, declaration): &(Kind, &FormDeclaration)| {
        let form = grammar.form(kind);
        let is_type_operator = form.is_object() && form.is_infix() && form.family == Family::Types;
        let is_placed = declaration.placement.is_some() || form.level != Level(LINE);
        (is_type_operator && !is_placed).then_some(kind)
    };
    let mut unranked: Vec<Kind> = declared.iter().filter_map(is_unranked).collect();
    unranked.sort();
    unranked.dedup();
    grammar.unranked_type_operators = unranked;
    for &(kind, declaration) in declared {
        let mut place = (grammar.form(kind).level, grammar.form(kind).grouping);
        if let Some((placement, word)) = &declaration.placement {
            let (Level(level), grouping) =
                place_of(grammar, kind, word).unwrap_or_else(|mistake| {
                    mistakes.push(mistake);
                    place
                });
            place = match placement {
                Placement::Like => (Level(level), grouping),
                Placement::Tighter => (Level(level + LINE / 8), Grouping::Left),
                Placement::Looser => (Level(level.saturating_sub(LINE / 8).max(1)), Grouping::Left),
            };
        }
        set(
            grammar,
            kind,
            (place.0, declaration.grouping.unwrap_or(place.1)),
        );
    }
    let level_of = |token| {
        grammar
            .infix_form(token)
            .map(|kind| grammar.form(kind).level)
    };
    let sequence = level_of(tokens::SEMICOLON);
    let cons = level_of(tokens::CONS);
    grammar.loosest_infix = sequence.unwrap_or(Level::ANY);
    grammar.item_level = sequence.max(cons).map_or(Level::ANY, Level::above);
}

fn set(grammar: &mut Grammar, kind: Kind, (level, grouping): Place) {
    let form = &mut grammar.forms[kind.index()];
    form.level = level;
    form.grouping = grouping;
}

/// The place of the form that `like TOKEN` means: the one most like `kind` among those with the token.
fn place_of(grammar: &Grammar, kind: Kind, word: &Word) -> Result<Place, Diagnostic> {
    let token = first_token(grammar, word)?;
    let placed = grammar.form(kind);
    let others = grammar
        .signature
        .kinds()
        .filter(|&other| other != kind)
        .map(|other| grammar.form(other));
    others
        .filter(|form| {
            let has_token = token.map_or(form.tokens().next().is_none(), |token| {
                form.tokens().any(|other| other == token)
            });
            (form.opens_left() || form.opens_right()) && has_token
        })
        .min_by_key(|form| {
            (
                form.tokens().next() != token,
                form.family != placed.family,
                !form.is_object(),
            )
        })
        .map(|form| match token {
            // A prefix takes one argument, as a function does: `fix f 7` is `(fix f) 7`.
            None if !placed.opens_left() => (form.level.above(), Grouping::Right),
            _ => (form.level, form.grouping),
        })
        .ok_or_else(|| {
            RuleError::NoPrecedence {
                token: word.text.clone(),
            }
            .at(word.span)
        })
}

struct Defaults {
    loosest_infix: Option<u32>,
    tightest_infix: u32,
    tightest: u32,
}

impl Defaults {
    fn place(&self, form: &Form, shape: &Shape) -> Place {
        let past_infix = |quarters: u32| self.tightest_infix + quarters * LINE / 4;
        let application = past_infix(3).max(self.tightest.saturating_sub(LINE / 4));
        let (level, grouping) = match (form.opens_left(), form.opens_right()) {
            (true, true) if form.tokens().next().is_none() => (application, Grouping::Left),
            (true, true) if form.family == Family::Types => (LINE, Grouping::Right),
            (true, true) => (past_infix(1), Grouping::Left),
            (false, true) if form.pieces.len() == 2 => (past_infix(2), Grouping::Right),
            (false, true) if !shape.bindings.is_empty() => (LINE, Grouping::Right),
            (false, true) => (
                self.loosest_infix.map_or(LINE, |level| level + LINE / 2),
                Grouping::Right,
            ),
            _ => (application + LINE / 8, Grouping::Left),
        };
        (Level(level), grouping)
    }
}
