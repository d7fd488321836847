//! Tells a sentence from work, and finds the work that a few words lead in to.
//!
//! `Aplicando OP+, temos: 3 * 4` is work, since a rule announces a term. `Matrícula: 1234` is a sentence, though
//! `1234` is a term too.

use super::lexemes::{Lexeme, Sign, Spacing, outside_brackets};
use super::lines::{Purpose, WorkLine};
use super::notes::Notes;
use super::{Written, words};
use crate::grammar::vocabulary as tokens;

impl Written<'_> {
    /// Whether a sentence may begin with the word here.
    fn opens_sentence(&self, line: &[Lexeme]) -> bool {
        let Some(&first) = line.first() else {
            return false;
        };
        let (word, length) = self.chunk(line);
        let next = line.get(length).copied();
        let is_operand = next.is_some_and(|next| {
            let is_punctuation = [",", "-", "."].contains(&self.text(next))
                || (next.is(tokens::COLON) && next.touches());
            (self.goes_on(next) || next.is(tokens::PROVES) || next.is_arrow())
                && !is_punctuation
                && !self.text(next).starts_with(char::is_alphabetic)
        });
        let is_capitalised =
            word.starts_with(|c: char| c.is_uppercase() && !matches!(c, 'Α'..='Ω'));
        if !first.is_name() {
            return self.text(first) == "#"
                || (is_capitalised
                    && words::is_everyday(word)
                    && self.tried(line).is_err()
                    && !self.engine.is_machine());
        }
        let is_named_sort = word.len() > 1 && self.engine.grammar.metavariable(word).is_some();
        if is_named_sort
            || self.rule_length(line).is_some()
            || (words::names_subtree(word) && word != "A")
        {
            return false;
        }
        let is_word = |lexeme: &&Lexeme| {
            lexeme.is_name()
                && self.text(**lexeme).len() > 1
                && words::is_everyday(self.text(**lexeme))
        };
        if is_capitalised {
            return if word.chars().count() == 1 {
                let is_field = |next: Lexeme| next.is(tokens::COLON) && words::tells_result(word);
                next.is_some_and(|next| next.is_name() || is_field(next))
            } else {
                !is_operand || self.tried(line).is_err() && words::is_everyday(word)
            };
        }
        let is_field = next.is_some_and(|next| next.is(tokens::COLON) && next.touches())
            && word.len() > 2
            && !self.has_judgment(line);
        let everyday = line.iter().filter(is_word).count();
        let is_code = || {
            self.tried(line).is_ok_and(|claim| claim.notes.is_empty()) && everyday * 2 < line.len()
        };
        is_field
            || (words::is_everyday(word)
                && !is_operand
                && (everyday > 1 || word.len() > 1)
                && !is_code())
    }

    /// How many lexemes lead in to the work, as in `Aplicando OP+, temos:`.
    fn length_of_lead_in(&self, line: &[Lexeme]) -> usize {
        let (mut at, mut sure) = (0, 0);
        let mut is_all_everyday = true;
        while at < line.len() {
            let (word, length) = self.chunk(&line[at..]);
            let is_mark =
                [",", "-", "—", "#"].contains(&word) || (word == ":" && line[at].touches());
            let in_brackets = line[at].nesting() > 0 && self.rule_length(&line[at + 1..]).is_some();
            if let Some(length) = self.rule_length(&line[at..]) {
                at += length;
            } else if in_brackets && let Some(close) = outside_brackets(&line[at..]).nth(1) {
                at += close + 1;
            } else if line[at].is_int()
                && at > 0
                && self.has_judgment(line)
                && (words::is_connective(self.text(line[at - 1])) || line[at - 1].is(tokens::COMMA))
                && line.get(at + 1).is_some_and(|&next| {
                    next.is(tokens::COMMA) || words::is_everyday(self.text(next))
                })
            {
                // The numbers of the lines that it rests on, as in `From 1 and 2, by T-OP+,`.
                at += 1;
            } else if is_mark
                || (line[at].is_int()
                    && line
                        .get(at + 1)
                        .is_some_and(|next| next.is(tokens::COLON) && next.touches()))
            {
                at += length;
                is_all_everyday |= is_mark;
            } else if word.starts_with(char::is_alphabetic)
                && word.chars().all(|c| c.is_alphabetic() || c == '-')
            {
                let is_operand = line
                    .get(at + length)
                    .is_some_and(|&next| word.len() == 1 && self.goes_on(next));
                is_all_everyday &= at == 0 || (words::is_everyday(word) && !is_operand);
                at += length;
            } else {
                break;
            }
            if is_all_everyday
                || line
                    .get(at)
                    .is_some_and(|next| next.is_arrow() && at > 1 && line[at - 1].is(tokens::COLON))
            {
                sure = at;
            }
        }
        sure
    }

    pub(super) fn purpose(&self, mut line: WorkLine) -> Purpose {
        let body = line.body.clone();
        // A comment after the names of rules does not make a sentence of them.
        if let [rules @ .., comment] = &body[..]
            && comment.sign == Sign::Aside
            && rules
                .first()
                .is_some_and(|&first| words::is_by(self.text(first)))
            && self.notes(rules).is_only_rules()
        {
            return Purpose::Sentence(self.notes(rules));
        }
        let as_sentence = || Purpose::Sentence(self.notes(&body));
        let has_arrow = |lexemes: &[Lexeme]| {
            outside_brackets(lexemes)
                .any(|at| matches!(lexemes[at].sign, Sign::Arrow { own: None, .. }))
        };
        // A judgment that ends in `?` is the problem, copied.
        let is_question = matches!(&body[..], [.., sign, last] if self.text(*last) == "?" && (self.goes_on(*sign) || sign.is_arrow()));
        if is_question && !line.has_bar() {
            return Purpose::Comment(Notes::default());
        }
        if line.has_bar()
            && line.whole.iter().any(|lexeme| {
                lexeme.sign == Sign::Bar
                    && (lexeme.start == line.whole[0].start || !self.opens_sentence(&body))
            })
        {
            return Purpose::Work(line);
        }
        if self.opens_sentence(&body) {
            let (lead_in, rest) = body.split_at(self.length_of_lead_in(&body));
            let notes = self.notes(lead_in);
            let is_announced = notes.rules.is_some()
                || notes.says(words::names_program)
                || notes.says(words::is_step)
                || (line.number.is_some() && self.opens_with_step(&line.whole));
            let is_configuration = || {
                let Ok(claim) = self.tried(rest) else {
                    return false;
                };
                let is_introduced = lead_in.last().is_some_and(|last| last.is(tokens::COLON))
                    || notes.rules.is_some();
                (is_announced
                    && is_introduced
                    && !notes.says(words::tells_result)
                    && !claim.notes.iter().any(Notes::has_prose))
                    || self.is_start_of_problem(&claim.value) && claim.notes.is_empty()
            };
            let first_part = rest.split(|lexeme| lexeme.is_arrow()).next().unwrap_or(&[]);
            let is_step = (has_arrow(rest)
                || rest.iter().any(|lexeme| lexeme.is_arrow()) && self.tried(rest).is_err())
                && (first_part.is_empty() || self.tried(first_part).is_ok());
            let is_judgment = self.has_judgment(rest) && self.tried_judgment(rest).is_some();
            if rest.is_empty() || !(is_step || is_judgment || is_configuration()) {
                return as_sentence();
            }
            line.lead_in = Some(notes);
            line.body = rest.to_vec();
            return Purpose::Work(line);
        }
        if has_arrow(&body)
            || self.head(&body).len() < body.len()
            || line.opens_with_arrow()
            || self.has_judgment(&body)
        {
            return Purpose::Work(line);
        }
        // A long term is often broken before a keyword such as `in` or `then`.
        let is_word = |&lexeme: &Lexeme| {
            lexeme.is_name() && self.text(lexeme).len() > 1 && words::is_everyday(self.text(lexeme))
        };
        let opens_with_keyword = body.first().is_some_and(|&first| {
            self.goes_on(first) && self.text(first).starts_with(char::is_lowercase)
        });
        if opens_with_keyword && body.len() > 1 && !body.iter().any(is_word) {
            return Purpose::Work(line);
        }
        let notes = self.notes(&body);
        let everyday = notes
            .words
            .iter()
            .filter(|word| word.len() > 1 && words::is_everyday(word))
            .count();
        let is_sentence = match self.tried(&body) {
            // In `12 is a value` the term is only the subject of a sentence.
            Ok(claim) => body
                .iter()
                .position(|lexeme| lexeme.start as usize >= claim.range.end)
                .is_some_and(|at| {
                    let word = self.text(body[at]);
                    body[at].spacing == Spacing::Space
                        && body[at].is_name()
                        && words::is_everyday(word)
                        && !words::is_by(word)
                        && line.number.is_none()
                }),
            Err(_) => {
                let is_only_notes = self.are_sound(&notes, false)
                    && (notes.rules.is_some()
                        || notes
                            .snippets
                            .iter()
                            .all(|snippet| !self.has_relation(&snippet.lexemes))
                            && !notes.words.is_empty());
                everyday > 2
                    || (is_only_notes
                        && body
                            .first()
                            .is_some_and(|&first| !self.goes_on(first) || self.text(first) == "|")
                        && (body[0].is_name()
                            || body[0].nesting() > 0
                            || notes.snippets.is_empty()))
            }
        };
        // A lone `OP1` or `(valor)` would pass for a variable.
        let is_constant =
            matches!(&body[..], [only] if !only.is_name() && self.rule_length(&body).is_none());
        let is_remark = !is_constant
            && notes.snippets.is_empty()
            && !self.engine.is_machine()
            && (body
                .iter()
                .enumerate()
                .any(|(at, _)| at < 2 && self.rule_length(&body[at..]).is_some())
                || (everyday > 0 && everyday == notes.words.len() && notes.rules.is_none()));
        if is_sentence || is_remark {
            Purpose::Sentence(notes)
        } else {
            Purpose::Work(line)
        }
    }
    /// Whether the line is like `ana souza`, which would be a term where terms are applied to each other.
    pub(super) fn is_only_words(&self, line: &WorkLine) -> bool {
        let is_plain = |&lexeme: &Lexeme| {
            (lexeme.is_name() && self.text(lexeme).len() > 1)
                || lexeme.is_int()
                || [",", "-", "/", "."].contains(&self.text(lexeme))
        };
        let is_problem = || {
            self.tried(&line.body)
                .is_ok_and(|read| self.is_start_of_problem(&read.value))
        };
        line.body.first().is_some_and(|first| first.is_name())
            && line.body.iter().all(is_plain)
            && !is_problem()
    }
}
