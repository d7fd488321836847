//! Why a text did not parse.

use super::lexer::{Mode, Tok};
use super::vocabulary::{self as tokens, TokenId, starts_word};
use super::{Family, Grammar, Part, Printer, Style, Want};
use crate::base::words::{clipped, did_you_mean, surely_meant};
use crate::base::{At, Diagnostic, Limit, Note, Span, SyntaxError};
use crate::term::{Kind, SortId, Term};

/// A message about a sort quotes so many of its forms.
const FORMS_QUOTED: usize = 6;
/// The token before a fault is looked for in so many bytes.
const LOOK_BACK: usize = 80;

#[derive(Clone, Debug, Default)]
pub struct Expected {
    /// The token that was found, or the empty span where the text ends.
    pub at: Span,
    pub found: Option<Tok>,
    pub tokens: Vec<TokenId>,
    pub operand: Option<Want>,
    /// The first token of the form that is unfinished.
    pub opener: Option<Span>,
    /// Where the operand before the fault begins.
    pub after: Option<u32>,
}

#[derive(Clone, Debug)]
pub enum Fault {
    Expected(Expected),
    Sort {
        term: Term,
        needed: SortId,
    },
    /// `1 < 2 < 3`: the second operator, and the operand between the two.
    Chain {
        operator: Span,
        middle: Span,
    },
    Other(Diagnostic),
}

impl Fault {
    pub fn limit(limit: Limit, span: Span) -> Fault {
        let span = if limit == Limit::Interrupted {
            Span::default()
        } else {
            span
        };
        Fault::Other(Diagnostic::from(limit).label(span, Note::LimitPassedHere))
    }

    /// Whether more text could mend it.
    pub fn is_unfinished(&self) -> bool {
        matches!(
            self,
            Fault::Expected(Expected {
                found: None | Some(Tok::UnclosedComment),
                ..
            })
        )
    }

    /// How far the parser got. A fault in what it read whole counts as further than any other.
    pub fn progress(&self) -> u32 {
        if let Fault::Expected(expected) = self {
            expected.at.start
        } else {
            u32::MAX
        }
    }

    pub fn diagnose(&self, grammar: &Grammar) -> Diagnostic {
        match self {
            Fault::Expected(expected) => expected.diagnose(grammar),
            Fault::Sort { term, needed } => grammar.wrong_sort(term, *needed),
            Fault::Chain { operator, .. } => SyntaxError::Chained.at(*operator),
            Fault::Other(diagnostic) => diagnostic.clone(),
        }
    }
}

impl Expected {
    /// What could have come next, each in a few words.
    fn due(&self, grammar: &Grammar) -> Vec<String> {
        let operand = self.operand.map(|want| match (want.sort, want.family) {
            (Some(sort), _) => grammar.describe(sort),
            (None, Family::Math) => Note::ANumberOrMetavariable.to_string(),
            (None, _) => Note::ATerm.to_string(),
        });
        let tokens = self
            .tokens
            .iter()
            .map(|&token| format!("`{}`", grammar.vocabulary.text(token)));
        operand.into_iter().chain(tokens).collect()
    }

    /// Advice that is better than the usual, for what was found.
    fn advice(&self, grammar: &Grammar, word: String) -> Option<Note> {
        let is_name = |sort| grammar.is_atomic(sort) && grammar.signature.may_be(Kind::NAME, sort);
        let wants_name = self.operand.and_then(|want| want.sort).is_some_and(is_name);
        let is_foreign = |token| {
            !grammar.vocabulary.is_declared(token)
                && !tokens::opens(token)
                && !tokens::closes(token)
                && token != tokens::COMMA
        };
        let nothing_is_due = self.tokens.is_empty() && self.operand.is_none();
        match self.found? {
            Tok::Word(_) if wants_name && word.starts_with(starts_word) => {
                Some(Note::IsAKeyword { word })
            }
            Tok::Stray if word.contains(char::is_control) => Some(Note::ControlCharacter),
            Tok::Stray if ["\"", "'"].contains(&word.as_str()) => Some(Note::NoStrings),
            Tok::Stray if word == "#" => Some(Note::CommentsAreWritten),

            found if found == Tok::Stray || found.word().is_some_and(is_foreign) => {
                Some(Note::NotInLanguage { word })
            }
            Tok::Word(token) if nothing_is_due && tokens::closes(token) => {
                Some(Note::UnopenedBracket)
            }
            _ => did_you_mean(
                &word,
                self.tokens
                    .iter()
                    .map(|&token| grammar.vocabulary.text(token)),
            ),
        }
    }

    /// The token before the fault.
    fn previous(&self, grammar: &Grammar) -> Option<TokenId> {
        let source = self.at.source()?;
        let end = self.at.start as usize;
        let start = source
            .text
            .floor_char_boundary(end.saturating_sub(LOOK_BACK));
        grammar
            .scan(&source.text, start..end, Mode::Program)
            .last()?
            .tok
            .word()
    }

    /// The form that is unfinished, or else the one that the token which was found belongs to.
    fn form(&self, grammar: &Grammar) -> Option<Note> {
        let opener = self
            .opener
            .and_then(|opener| grammar.vocabulary.find(&opener.text()));
        let having = |wanted: Vec<TokenId>| {
            let has_all = |kind: &Kind| {
                wanted
                    .iter()
                    .all(|&token| grammar.form(*kind).tokens().any(|own| own == token))
            };
            let forms: Vec<String> = grammar
                .object_forms()
                .filter(has_all)
                .take(2)
                .map(|kind| grammar.form_text(kind))
                .collect();
            (!wanted.is_empty() && !forms.is_empty()).then_some(forms)
        };
        let is_bracket = |token: &TokenId| tokens::opens(*token) || tokens::closes(*token);
        match (&self.tokens[..], self.operand) {
            ([due], None)
                if tokens::closes(*due) && opener.is_none_or(|opener| is_bracket(&opener)) =>
            {
                None
            }
            ([tokens::MAPS_TO], _) => Some(Note::EntryIsWritten),
            ([.., due], _) => Some(Note::FormIs {
                forms: having(opener.into_iter().chain([*due]).collect())?,
            }),
            ([], Some(_)) => Some(Note::FormIs {
                forms: having(vec![
                    self.previous(grammar).filter(|token| !is_bracket(token))?,
                ])?,
            }),
            ([], None) => {
                let word = self
                    .found?
                    .word()
                    .filter(|&word| !grammar.may_begin(word) && word != tokens::COMMA)?;
                Some(Note::BelongsTo {
                    word: self.at.text(),
                    forms: having(vec![word])?,
                })
            }
        }
    }

    fn diagnose(&self, grammar: &Grammar) -> Diagnostic {
        let word = clipped(&self.at.text());
        let due = self.due(grammar);
        let found = word.clone();
        let error = match self.found {
            Some(Tok::UnclosedComment) => {
                let closer = if found == "(*" { "*)" } else { "*/" }.to_owned();
                return SyntaxError::UnclosedComment { closer }.at(self.at);
            }
            None => SyntaxError::EndsEarly { due },
            Some(_) if due.is_empty() => SyntaxError::Unexpected { found },
            Some(_) => SyntaxError::FoundOther { due, found },
        };
        let mut diagnostic = error
            .at(self.at)
            .maybe_help(self.advice(grammar, word).or_else(|| self.form(grammar)));
        if let (Some(opener), None) = (self.opener, self.operand) {
            diagnostic = diagnostic.label(
                opener,
                Note::ToGoWith {
                    opener: clipped(&opener.text()),
                },
            );
        }
        diagnostic
    }
}

impl Grammar {
    /// As `:syntax` would write it, but with its own operator for `op`.
    pub fn form_text(&self, kind: Kind) -> String {
        let mut text = String::new();
        for piece in &self.form(kind).pieces {
            if piece.spaced && !text.is_empty() {
                text.push(' ');
            }
            match piece.part {
                Part::Token(token) => text += self.vocabulary.text(token),
                Part::Slot {
                    sort: Some(sort), ..
                } if self.sort(sort).owner.is_none() => text += self.sort_name(sort),
                Part::Slot { .. } => text.push('…'),
            }
        }
        text
    }

    /// The sort's name and its first forms.
    pub fn definition_text(&self, sort: SortId) -> String {
        let alternatives = &self.sort(sort).alternatives;
        let mut forms: Vec<&str> = alternatives
            .iter()
            .take(FORMS_QUOTED)
            .map(String::as_str)
            .collect();
        if alternatives.len() > FORMS_QUOTED {
            forms.push("…");
        }
        format!("{} ::= {}", self.sort_name(sort), forms.join(" | "))
    }

    /// In a few words that set it apart from what is `needed`: "a condition".
    fn describe_term(&self, term: &Term, needed: SortId) -> String {
        let narrowest = self
            .sort_ids()
            .filter(|&sort| self.signature.is(term, sort))
            .reduce(|a, b| if self.is_subsort(a, b) { a } else { b });
        let category = self.category(term.kind()).and_then(|sort| {
            if self.is_subsort(needed, sort) {
                narrowest.or(Some(sort))
            } else {
                Some(sort)
            }
        });
        let is_own = |sort: &SortId| self.signature.is(term, *sort) && self.is_atomic(*sort);
        let primitive = self.sort_ids().find(is_own);
        match self.sort_of_meta(term).or(primitive).or(category) {
            _ if self.is_context(needed) => Note::ATermWithoutHole.to_string(),
            _ if term.kind() == Kind::SEQ => Note::AList.to_string(),
            Some(sort) => self.describe(sort),
            None if term.is_int() => Note::AnInteger.to_string(),
            None if term.kind() == Kind::NAME => Note::AName.to_string(),
            None => Note::NotOne.to_string(),
        }
    }

    pub fn wrong_sort(&self, term: &Term, needed: SortId) -> Diagnostic {
        let error = SyntaxError::WrongSort {
            needed: self.describe(needed),
            found: self.describe_term(term, needed),
            term: Printer::new(self, Style::BRIEF).text(term),
            definition: self.definition_text(needed),
        };
        let heads = self
            .kinds_of(needed)
            .flat_map(|kind| self.form(kind).tokens().next());
        let keywords = heads.map(|token| self.vocabulary.text(token));
        error.at(term.span()).maybe_help(
            term.as_name()
                .and_then(|name| surely_meant(&name.text(), keywords)),
        )
    }
}
