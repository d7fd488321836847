//! A form as text: its tokens and operands in turn, with the places at which its line may break.

use super::notations::{Filling, Notation, Subterm};
use super::{Marks, Pass, Place};
use crate::grammar::doc::Break;
use crate::grammar::vocabulary::{TokenId, has_greek_prefix, starts_word};
use crate::grammar::{Family, Fold, Form, Level, Meaning, MetaForm, Part, Role};

impl<'a> Pass<'a> {
    pub(super) fn form(&mut self, notation: &Notation<'a, '_>, place: Place<'a>) {
        let grammar = self.printer.grammar;
        let Notation { form, operands } = notation;
        if let (Meaning::Meta(MetaForm::Call), [Filling::One(name), Filling::One(arguments)]) =
            (&form.meaning, &operands[..])
        {
            return self.call(name, arguments, place);
        }
        let is_folded = |operand: &Filling| matches!(operand, Filling::One(at) if self.is_folded(at, place.distance + 1));
        let folded: Vec<bool> = match self.fold {
            Fold::NOTHING => vec![],
            _ => operands.iter().map(is_folded).collect(),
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
            let (sort, min) = match piece.part {
                Part::Token(token) => {
                    self.token(form, token);
                    continue;
                }
                Part::Slot { sort, min } => (sort, min),
            };
            let next = form.pieces.get(index + 1).map(|piece| piece.part);
            let (next_token, next_operator) = match next {
                None => (place.next_token, place.next_operator),
                // The `::` of rules is no operator of the language, so no operand can take it.
                Some(Part::Token(token))
                    if matches!(form.meaning, Meaning::Meta(MetaForm::Cons)) =>
                {
                    (Some(token), None)
                }
                Some(Part::Token(token)) => (Some(token), (min > Level::ANY).then_some(min)),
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
            match &operands[slot] {
                Filling::One(at) => self.term(at, inner),
                Filling::Repeated(elements) => self.repetition(elements, inner),
            }
            slot += 1;
        }
        if !chained {
            self.doc.close();
        }
    }

    /// A call of a function of the rule file, such as `length(vs)`.
    fn call(&mut self, name: &Subterm, arguments: &Subterm, place: Place<'a>) {
        let name = name.term.as_name().map(|name| name.to_string());
        self.put(Role::Meta, &self.printer.letters(&name.unwrap_or_default()));
        self.put(Role::Plain, "(");
        let inner = Place {
            distance: place.distance,
            ..Place::default()
        };
        for (index, term) in arguments.term.items().enumerate() {
            self.put(Role::Plain, if index == 0 { "" } else { ", " });
            let argument = Subterm {
                term,
                marks: Marks::default(),
                bound: arguments.bound.clone(),
            };
            self.term(&argument, inner);
        }
        self.put(Role::Plain, ")");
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
