//! Where a printed term takes brackets, and where its lines may break.

use super::{Pass, Place};
use crate::grammar::doc::Break;
use crate::grammar::vocabulary::{self as tokens, starts_word};
use crate::grammar::{Domain, Family, Form, Level, Meaning, MetaForm, Part};
use crate::term::{SortId, Term};

impl Pass<'_> {
    /// `form` is the one that the term is printed in. A leaf or a collection has none.
    pub(super) fn needs_brackets(&self, term: &Term, form: Option<&Form>, place: Place) -> bool {
        let grammar = self.printer.grammar;
        let form = form.unwrap_or(grammar.form(term.kind()));
        let Some(parent) = place.parent else {
            return form.is_infix() && form.level < place.min;
        };
        let after_prefix = parent.pieces.len() == 2 && place.last;
        if term.is_int() {
            let atomic = place.sort.is_some_and(|sort| grammar.is_atomic(sort));
            let negative = term
                .compare_ints(&Term::int(0))
                .is_some_and(|order| order.is_lt());
            // In `f -1 [T]` the sign would read as an operator.
            let before_postfix = !parent.opens_right() && place.min == parent.level;
            return negative
                && !atomic
                && (after_prefix || before_postfix || place.min == Level::ATOM);
        }
        let captures = |operator: Level| matches!(form.pieces.last(), Some(piece) if matches!(piece.part, Part::Slot { min, .. } if operator >= min));
        let needed = (form.opens_left() && form.level < place.min)
            || place.next_operator.is_some_and(captures)
            || place
                .next_token
                .is_some_and(|token| form.continued_by.contains(&token));
        // These read back without brackets, but the handouts write them.
        let between_keywords = !parent.opens_left() && parent.pieces.len() > 2;
        let sequence = form.is_infix() && form.level == grammar.loosest_infix;
        let under_keywords =
            between_keywords || (parent.is_infix() && parent.level == grammar.loosest_infix);
        let symbol_led = form
            .tokens()
            .next()
            .is_some_and(|token| !grammar.vocabulary.text(token).starts_with(starts_word));
        let clearer = form.opens_right()
            && !matches!(form.meaning, Meaning::Meta(MetaForm::Substitute))
            && !matches!(parent.meaning, Meaning::Meta(MetaForm::Cons))
            && match place.last {
                true if after_prefix => form.opens_left() || !symbol_led || form.level < place.min,
                true => form.level < place.min && (!under_keywords || place.min == Level::ATOM),
                false if parent.opens_right() && between_keywords => {
                    sequence || std::ptr::eq(form, parent) || form.level < place.min
                }
                false => sequence && !parent.is_infix() || form.level < place.min,
            };
        let several_words = !form.opens_left()
            && !form.opens_right()
            && form.pieces.iter().skip(1).take(1).any(|piece| piece.spaced);
        needed
            || clearer
            || (after_prefix
                && (several_words || (form.opens_left() && form.family == Family::Types)))
    }

    pub(super) fn break_before(&self, form: &Form, index: usize) -> Option<Break> {
        let grammar = self.printer.grammar;
        let previous = form.pieces[index - 1];
        let piece = form.pieces[index];
        let last = index + 1 == form.pieces.len();
        let is_atomic = |sort: Option<SortId>| sort.is_some_and(|sort| grammar.is_atomic(sort));
        let is_repetition = |sort: Option<SortId>| {
            let domain = sort.map(|sort| &grammar.sort(sort).domain);
            matches!(
                domain,
                Some(Domain::Repetition {
                    separator: None,
                    ..
                })
            )
        };
        let follows_repetition = index > 1
            && matches!(form.pieces[index - 2].part, Part::Slot { sort, .. } if is_repetition(sort));
        let runs_over_sequence =
            !form.opens_left() && form.opens_right() && form.level < grammar.loosest_infix;
        match (previous.part, piece.part) {
            _ if runs_over_sequence => last.then_some(Break::Together),
            (Part::Token(tokens::SEMICOLON), _) => Some(Break::Together),
            (Part::Token(tokens::COMMA), _) => Some(Break::AsNeeded),
            (Part::Slot { .. }, _) if form.opens_left() => Some(Break::AsNeeded),
            // In `let f x y = e`, the `=` stays with the parameters.
            (Part::Slot { sort, .. }, Part::Token(_)) if is_repetition(sort) && !last => None,
            (Part::Token(_), Part::Slot { .. }) if follows_repetition && !last => {
                Some(Break::AsNeeded)
            }
            (Part::Slot { sort, .. }, Part::Token(_)) if !is_atomic(sort) => {
                // The header of a counted loop stays on one line if it can.
                let has_name = form
                    .pieces
                    .iter()
                    .any(|piece| matches!(piece.part, Part::Slot { sort, .. } if is_atomic(sort)));
                Some(if has_name && index + 2 < form.pieces.len() {
                    Break::AsNeeded
                } else {
                    Break::Together
                })
            }
            _ => None,
        }
    }
}
