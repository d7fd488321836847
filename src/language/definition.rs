//! Definitions: a binding form entered without its body, as `let x = e` is.

use super::{Entry, Language};
use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::{Family, Fault, Phrase, Printer};
use crate::term::{Kids, Kind, Origin, Symbol, Term};

impl Language {
    /// Reads a phrase that ended too soon as a definition, by giving it the defined name for a body.
    pub(super) fn definition(&self, phrase: Phrase, fault: &Fault) -> Option<Result<Entry, Fault>> {
        let Fault::Expected(expected) = fault else {
            return None;
        };
        let first = phrase
            .tokens
            .first()
            .filter(|first| first.tok.word() == self.semantics.definition)?;
        let name = phrase
            .tokens
            .iter()
            .find(|token| matches!(token.tok, Tok::Name(_)))?;
        let (None, Some(opener), [.., before_body]) =
            (expected.found, expected.opener, &expected.tokens[..])
        else {
            return None;
        };
        if opener.start != first.start {
            return None;
        }
        let end = phrase.end as u32;
        let body = [Tok::Word(*before_body), name.tok].map(|tok| Token {
            tok,
            start: end,
            end,
        });
        let completed = [phrase.tokens, &body].concat();
        let program = match self.programs(Phrase {
            tokens: &completed,
            ..phrase
        }) {
            Ok(mut programs) => programs.pop()?,
            Err(Fault::Expected(_)) => return None,
            Err(fault) => return Some(Err(fault)),
        };
        let term = &program.parts[0];
        let name = term.kids().last()?.as_name()?;
        let binds_it = self
            .signature()
            .bound_in(term, term.kids().len() - 1)
            .any(|bound| bound == name);
        binds_it.then_some(Ok(Entry::Definition { name, program }))
    }

    /// The one operand of a defining form that is outside the name's scope. A recursive form has none.
    fn defined_operand(&self, kind: Kind) -> Option<usize> {
        let shape = self.signature().shape(kind);
        let is_program = |&kid: &usize| {
            self.grammar
                .is_subsort(self.semantics.term_sort(), shape.kids[kid])
        };
        match (0..shape.kids.len()).filter(is_program).collect::<Vec<_>>()[..] {
            [operand, _body]
                if shape
                    .bindings
                    .iter()
                    .all(|binding| binding.scope != operand) =>
            {
                Some(operand)
            }
            _ => None,
        }
    }

    /// What a definition evaluates: its one operand outside the name's scope, or else all of it.
    pub fn defined_term(&self, definition: &Term) -> Term {
        self.defined_operand(definition.kind())
            .map_or(definition, |operand| &definition.kids()[operand])
            .clone()
    }

    /// A definition that gives `name` this value, if the language has a form for one.
    pub fn definition_of(&self, name: Symbol, ty: Option<&Term>, value: &Term) -> Option<Term> {
        let keyword = self.semantics.definition?;
        let defining = self
            .grammar
            .object_forms()
            .filter(|&kind| self.grammar.form(kind).tokens().next() == Some(keyword));
        defining.into_iter().find_map(|kind| {
            let shape = self.signature().shape(kind);
            let operand = self.defined_operand(kind)?;
            let kid = |index: usize| {
                if index == operand {
                    Some(value.clone())
                } else if shape.binds(index) || index + 1 == shape.kids.len() {
                    Some(Term::name(name))
                } else if self.grammar.sort(shape.kids[index]).family == Family::Types {
                    Some(ty.cloned().unwrap_or_else(Term::blank))
                } else {
                    None
                }
            };
            let kids: Kids = (0..shape.kids.len()).map(kid).collect::<Option<_>>()?;
            Some(self.signature().build(kind, kids, Origin::default()))
        })
    }

    /// A definition as it is entered: without its last two tokens, which are the body and the keyword before it.
    pub fn definition_text(&self, printer: &Printer, definition: &Term) -> String {
        let text = printer.text(definition);
        let tokens = self.grammar.scan(&text, 0..text.len(), Mode::Program);
        let end = tokens.iter().nth_back(2).map_or(0, |token| token.end);
        text[..end as usize].to_owned()
    }
}
