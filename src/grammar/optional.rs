//! Puts back an optional keyword that was left out, where the parser cannot see the gap. In a language with
//! application, `while (c) (body)` reads as one condition with no body.

use super::Grammar;
use super::lexer::{Tok, Token};
use super::vocabulary::{self as tokens, TokenId};

/// A form that has begun and has not met its optional keyword.
struct Waiting {
    keyword: TokenId,
    /// The index of the bracket that begins its body, once one is found.
    body: Option<usize>,
}

/// What is known of the tokens directly inside one pair of brackets.
#[derive(Default)]
struct Level {
    opened_at: usize,
    waiting: Vec<Waiting>,
}

impl Grammar {
    /// The optional keyword of the forms that begin with this token.
    fn optional_keyword_after(&self, head: TokenId) -> Option<TokenId> {
        let forms = self
            .forms
            .iter()
            .filter(|form| form.tokens().next() == Some(head));
        forms
            .flat_map(|form| form.tokens().skip(1))
            .find(|token| self.optional.contains(token))
    }

    /// Whether an operand must end before this token, which is `None` at the end of the text.
    fn ends_body(&self, next: Option<&Token>) -> bool {
        let Some(next) = next else { return true };
        next.tok.word().is_some_and(|word| {
            let is_operator = self
                .forms
                .iter()
                .any(|form| form.opens_left() && form.tokens().next() == Some(word));
            word == tokens::SEMICOLON || !(is_operator || self.may_begin(word))
        })
    }

    /// The tokens with each missing keyword before its body: the first bracket that follows an operand and
    /// that nothing goes on from. `None` if no keyword is missing.
    pub(super) fn with_optional_keywords(&self, written: &[Token]) -> Option<Vec<Token>> {
        let mut levels = vec![Level::default()];
        let mut unmet = Vec::new();
        for (index, token) in written.iter().enumerate() {
            let Some(word) = token.tok.word() else {
                continue;
            };
            if tokens::opens(word) {
                levels.push(Level {
                    opened_at: index,
                    waiting: vec![],
                });
            } else if tokens::closes(word) {
                let inner = levels.pop()?;
                unmet.extend(inner.waiting);
                let follows_operand = written[..inner.opened_at]
                    .last()
                    .is_some_and(|last| self.ends_operand(last.tok));
                if let Some(form) = levels.last_mut()?.waiting.last_mut()
                    && follows_operand
                    && self.ends_body(written.get(index + 1))
                {
                    form.body.get_or_insert(inner.opened_at);
                }
            } else if let Some(keyword) = self.optional_keyword_after(word) {
                levels.last_mut()?.waiting.push(Waiting {
                    keyword,
                    body: None,
                });
            } else {
                levels
                    .last_mut()?
                    .waiting
                    .pop_if(|form| form.keyword == word);
            }
        }
        unmet.extend(levels.pop()?.waiting);
        let mut gaps: Vec<_> = unmet
            .iter()
            .filter_map(|form| Some((form.body?, form.keyword)))
            .collect();
        gaps.sort_by_key(|(body, _)| *body);

        let mut completed = Vec::new();
        let mut copied = 0;
        for &(body, keyword) in &gaps {
            let start = written[body].start;
            completed.extend(&written[copied..body]);
            completed.push(Token {
                tok: Tok::Word(keyword),
                start,
                end: start,
            });
            copied = body;
        }
        completed.extend(&written[copied..]);
        (!gaps.is_empty()).then_some(completed)
    }
}
