//! The roles of the tokens of a text that is being written, by its language's own grammar.

use std::ops::Range;

use crate::grammar::lexer::{Mode, Tok, Token};
use crate::grammar::vocabulary::starts_word;
use crate::grammar::{Doc, Grammar, Role};
use crate::language::SECTIONS;

/// The parts of a text that stand out, from the left. They do not overlap.
pub type Highlights = Vec<(Range<usize>, Role)>;

fn role_of(token: Token, text: &str) -> Option<Role> {
    match token.tok {
        Tok::Word(_) if text[token.range()].starts_with(starts_word) => Some(Role::Keyword),
        Tok::Int | Tok::Location(_) => Some(Role::Location),
        Tok::Meta(..) => Some(Role::Meta),
        _ => None,
    }
}

fn tokens(grammar: &Grammar, text: &str, range: Range<usize>, mode: Mode) -> Highlights {
    let mut spans = Vec::new();
    // The lexer skips spaces and comments, so a gap that is not blank is a comment.
    let comment = |gap: Range<usize>| {
        let is_blank = text[gap.clone()].trim().is_empty();
        (!is_blank).then_some((gap, Role::Quiet))
    };
    let mut scanned = range.start;
    for token in grammar.scan(text, range.clone(), mode) {
        spans.extend(comment(scanned..token.range().start));
        spans.extend(role_of(token, text).map(|role| (token.range(), role)));
        scanned = token.range().end;
    }
    spans.extend(comment(scanned..range.end));
    spans
}

/// The program is all of `text` from `start` on.
pub fn program(grammar: &Grammar, text: &str, start: usize) -> Highlights {
    tokens(grammar, text, start..text.len(), Mode::Program)
}

/// A piece of a rule, with its keywords and its metavariables in their roles.
pub fn formula(grammar: &Grammar, text: &str) -> Doc {
    let mut doc = Doc::default();
    let mut copied = 0;
    for (range, role) in tokens(grammar, text, 0..text.len(), Mode::Rule) {
        doc.push(Role::Plain, &text[copied..range.start]);
        copied = range.end;
        doc.push(role, &text[range]);
    }
    doc.with(Role::Plain, &text[copied..])
}

/// It goes by lines and parses nothing, so a file with mistakes is highlighted too.
pub fn rule_file(grammar: &Grammar, text: &str) -> Highlights {
    let mut spans = Vec::new();
    let mut start = 0;
    for line in text.split('\n') {
        let end = start + line.len();
        let content = line.trim();
        if content.starts_with('#') {
            spans.push((start..end, Role::Quiet));
        } else if SECTIONS.contains(&content) || line.starts_with("language ") {
            spans.push((start..end, Role::Good));
        } else if content.starts_with("---") || content.starts_with("───") {
            spans.push((start..end, Role::Rule));
        } else {
            let prose = [line.find('"'), line.find(" # ")].into_iter().flatten();
            let code_end = prose.min().map_or(end, |at| start + at);
            spans.extend(tokens(grammar, text, start..code_end, Mode::Rule));
            if code_end < end {
                spans.push((code_end..end, Role::Quiet));
            }
        }
        start = end + 1;
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::{Language, NoFiles};

    fn pieces(text: &str, spans: Highlights) -> Vec<(&str, Role)> {
        let piece = |(range, role): (Range<usize>, Role)| (text[range].trim(), role);
        spans.into_iter().map(piece).collect()
    }

    #[test]
    fn keywords_come_from_the_grammar() {
        let text = "succ (* é *) new 1";
        let of = |name| {
            let language = Language::load(name, &NoFiles).unwrap();
            pieces(text, program(&language.grammar, text, 0))
        };
        assert_eq!(
            of("l2"),
            [
                ("(* é *)", Role::Quiet),
                ("new", Role::Keyword),
                ("1", Role::Location)
            ]
        );
        assert_eq!(of("l0")[0], ("succ", Role::Keyword));
    }

    #[test]
    fn a_rule_file_has_sections_bars_and_metavariables() {
        let l0 = Language::load("l0", &NoFiles).unwrap();
        let text = "rules\n  # Steps\n  ---- E-Pred\n  pred nv ⟶ nv  # why";
        assert_eq!(
            pieces(text, rule_file(&l0.grammar, text)),
            [
                ("rules", Role::Good),
                ("# Steps", Role::Quiet),
                ("---- E-Pred", Role::Rule),
                ("pred", Role::Keyword),
                ("nv", Role::Meta),
                ("nv", Role::Meta),
                ("# why", Role::Quiet)
            ]
        );
    }
}
