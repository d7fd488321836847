//! Why a text did not parse.

use super::lexer::Tok;
use super::vocabulary::{self as tokens, TokenId, starts_word};
use super::{Family, Grammar, Printer, Style, Want};
use crate::base::words::{clipped, did_you_mean, listed};
use crate::base::{Diagnostic, Limit, Span};
use crate::term::{Kind, SortId, Term};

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
        let span = if limit == Limit::Interrupted { Span::default() } else { span };
        Fault::Other(Diagnostic::from(limit).label(span, "the limit is passed here"))
    }

    /// Whether more text could mend it.
    pub fn is_unfinished(&self) -> bool {
        matches!(self, Fault::Expected(Expected { found: None | Some(Tok::UnclosedComment), .. }))
    }

    /// How far the parser got. A fault in what it read whole counts as further than any other.
    pub fn progress(&self) -> u32 {
        if let Fault::Expected(expected) = self { expected.at.start } else { u32::MAX }
    }

    pub fn diagnose(&self, grammar: &Grammar) -> Diagnostic {
        match self {
            Fault::Expected(expected) => expected.diagnose(grammar),
            Fault::Sort { term, needed } => grammar.wrong_sort(term, *needed),
            Fault::Chain { operator, .. } => Diagnostic::syntax("these operators do not chain")
                .label(*operator, "a second one, with no brackets")
                .help("add brackets to say which comes first"),
            Fault::Other(diagnostic) => diagnostic.clone(),
        }
    }
}

fn text_of(span: Span) -> String {
    span.source().map_or_else(String::new, |source| clipped(source.slice(span)))
}

impl Expected {
    fn diagnose(&self, grammar: &Grammar) -> Diagnostic {
        let found = text_of(self.at);
        if self.found == Some(Tok::UnclosedComment) {
            let closer = if found == "(*" { "*)" } else { "*/" };
            return Diagnostic::syntax("a comment is never closed")
                .label(self.at, "it opens here")
                .help(format!("end it with `{closer}`"));
        }
        let operand = self.operand.map(|want| match (want.sort, want.family) {
            (Some(sort), _) => grammar.describe(sort).to_owned(),
            (None, Family::Math) => "a number or a metavariable".to_owned(),
            (None, _) => "a term".to_owned(),
        });
        let quoted = self.tokens.iter().map(|&token| format!("`{}`", grammar.vocabulary.text(token)));
        let due = listed(operand.into_iter().chain(quoted), "or");
        let (title, label) = match (self.found, due.is_empty()) {
            (None, _) => (format!("expected {due}, but the text ends"), format!("{due} is due here")),
            (Some(_), false) => {
                (format!("expected {due}, but found `{found}`"), format!("{due} is due here"))
            }
            (Some(_), true) => {
                (format!("unexpected `{found}`"), "what comes before this is complete".to_owned())
            }
        };
        let mut diagnostic = Diagnostic::syntax(title).label(self.at, label);
        if let Some(opener) = self.opener.filter(|_| self.operand.is_none()) {
            diagnostic = diagnostic.label(opener, format!("to go with this `{}`", text_of(opener)));
        }
        let wants_name = self
            .operand
            .and_then(|want| want.sort)
            .is_some_and(|sort| grammar.is_atomic(sort) && grammar.signature.may_be(Kind::NAME, sort));
        let keywords = self.tokens.iter().map(|&token| grammar.vocabulary.text(token));
        let is_foreign = |token| {
            !grammar.vocabulary.is_declared(token)
                && !tokens::opens(token)
                && !tokens::closes(token)
                && token != tokens::COMMA
        };
        let help = match self.found {
            Some(Tok::Word(_)) if wants_name && found.starts_with(starts_word) => {
                format!("`{found}` is a keyword; choose another name")
            }
            Some(Tok::Stray) if found.contains(char::is_control) => {
                "this is a control character; remove it, or save the file as plain text".to_owned()
            }
            Some(tok) if tok == Tok::Stray || tok.word().is_some_and(is_foreign) => {
                format!("this language has no `{found}`; `:syntax` shows what it has")
            }
            Some(Tok::Word(token)) if due.is_empty() && tokens::closes(token) => {
                "nothing opens this bracket; remove it, or add its partner".to_owned()
            }
            _ if due.is_empty() => "remove it, or join the two parts with an operator".to_owned(),
            _ => did_you_mean(&found, keywords).unwrap_or(format!("write {due} here")),
        };
        diagnostic.help(help)
    }
}

impl Grammar {
    /// In a few words that set it apart from what is `needed`: "a condition".
    fn describe_term(&self, term: &Term, needed: SortId) -> &str {
        let narrowest = self
            .sort_ids()
            .filter(|&sort| self.signature.is(term, sort))
            .reduce(|a, b| if self.is_subsort(a, b) { a } else { b });
        let category = self
            .category(term.kind())
            .and_then(|own| if self.is_subsort(needed, own) { narrowest.or(Some(own)) } else { Some(own) });
        let is_own = |sort: &SortId| self.signature.is(term, *sort) && self.is_atomic(*sort);
        let primitive = self.sort_ids().find(is_own);
        match self.sort_of_meta(term).or(primitive).or(category) {
            _ if term.kind() == Kind::SEQ => "a list",
            Some(sort) => self.describe(sort),
            None if term.is_int() => "an integer",
            None if term.kind() == Kind::NAME => "a name",
            None => "not one",
        }
    }

    pub fn wrong_sort(&self, term: &Term, needed: SortId) -> Diagnostic {
        let (due, found) = (self.describe(needed), self.describe_term(term, needed));
        let text = Printer::new(self, Style::BRIEF).text(term);
        let forms = self.kinds_of(needed).flat_map(|kind| self.form(kind).tokens().next());
        let keywords = forms.map(|token| self.vocabulary.text(token));
        let sort = self.sort(needed);
        Diagnostic::syntax(format!("{due} is needed, and this is {found}"))
            .label(term.span(), format!("`{text}` is {found}"))
            .help(clipped_alternatives(&sort.names[0], &sort.alternatives))
            .maybe_help(term.as_name().and_then(|name| did_you_mean(&name.text(), keywords)))
    }
}

fn clipped_alternatives(name: &str, alternatives: &[String]) -> String {
    let more = if alternatives.len() > 6 { " | …" } else { "" };
    format!(
        "here the grammar has `{name} ::= {}{more}`",
        alternatives[..alternatives.len().min(6)].join(" | ")
    )
}
