//! Where a term came from. It is kept for messages, and makes no difference to what the term is.

use super::Symbol;
use crate::base::Span;

/// A rule, by its place among those of its language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// It was read from this text. The default span is no text at all.
    Text(Span),
    /// This rule built it, in place of this text.
    Rule(RuleId, Span),
    /// It is a function that a definition has bound to this name, and it came from this text.
    Defined(Symbol, Span),
    /// It stands for whatever this register of the automaton holds.
    Register(u8),
    /// It is this subterm, counted from the left, of a term that is being compiled, or is code made from that.
    Subterm(u32),
}

impl Default for Origin {
    fn default() -> Self {
        Origin::Text(Span::default())
    }
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Origin::Text(span)
    }
}

impl Origin {
    #[inline]
    pub fn span(self) -> Span {
        match self {
            Origin::Text(span) | Origin::Rule(_, span) | Origin::Defined(_, span) => span,
            Origin::Register(_) | Origin::Subterm(_) => Span::default(),
        }
    }

    pub fn rule(self) -> Option<RuleId> {
        if let Origin::Rule(rule, _) = self {
            Some(rule)
        } else {
            None
        }
    }

    /// The origin of what `rule` builds for a subject that has this one.
    pub fn built_by(self, rule: RuleId) -> Origin {
        if let Origin::Subterm(_) = self {
            self
        } else {
            Origin::Rule(rule, self.span())
        }
    }
}
