//! What is written around a configuration or a judgment: rules, references, formulas and words.
//!
//! In `(by OP1 and OP+, since 1 + 2 = 3)` the rules are `OP1` and `OP+`, `1 + 2 = 3` is a formula, and the rest
//! are words. A sentence is read in the same way.

use std::ops::Range;

use super::lexemes::{Lexeme, Sign, Spacing, enclosures, extent, outside_brackets};
use super::{Written, words};
use crate::grammar::lexer::Tok;
use crate::grammar::vocabulary as tokens;

/// A line is cut between its work and its notes in at most so many ways.
const MOST_CUTS: usize = 10;
/// A longer word is no chain of rules, such as `OP1/OP+`.
const LONGEST_CHAIN: usize = 120;

/// The names of rules, and where they are written.
#[derive(Clone, Debug)]
pub struct RuleLabel {
    pub names: Vec<String>,
    pub range: Range<usize>,
}

/// A run of code among words.
#[derive(Clone, Debug)]
pub struct Snippet {
    pub lexemes: Vec<Lexeme>,
    /// How many words come before it.
    pub after_words: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Notes {
    pub rules: Option<RuleLabel>,
    pub snippets: Vec<Snippet>,
    pub words: Vec<String>,
    pub range: Range<usize>,
    /// Whether it is a comment, or stands on a line of its own. Its rules may then be about something else.
    pub is_aside: bool,
}

impl Notes {
    pub fn is_only_rules(&self) -> bool {
        self.rules.is_some() && !self.has_prose() && self.snippets.is_empty()
    }

    /// Whether it names its rules to say that they do not apply.
    pub fn denies(&self) -> bool {
        self.says(words::says_stuck) || self.says(words::is_negation)
    }

    /// Whether a negation comes shortly before such a word.
    pub fn denies_word(&self, test: fn(&str) -> bool) -> bool {
        let at = self.words.iter().position(|word| test(word)).unwrap_or(0);
        self.words[at.saturating_sub(3)..at]
            .iter()
            .any(|word| words::is_negation(word))
    }

    /// Whether it has words besides those that join the names of rules.
    pub fn has_prose(&self) -> bool {
        let is_filler = |word: &String| words::is_by(word) || words::is_connective(word);
        !self.words.iter().all(is_filler)
    }

    pub fn says(&self, test: fn(&str) -> bool) -> bool {
        self.words.iter().any(|word| test(word))
    }

    fn add_rules(&mut self, names: Vec<String>, range: Range<usize>) {
        let label = self.rules.get_or_insert(RuleLabel {
            names: vec![],
            range: range.clone(),
        });
        label.names.extend(names);
        label.range.end = range.end;
    }
}

/// What is read from the front of some lexemes, with the notes around it.
pub struct Annotated<T> {
    pub value: T,
    pub range: Range<usize>,
    pub notes: Vec<Notes>,
}

/// Hyphens, spaces and case make no difference to the name of a rule, except in a last `-`, which is an operator.
pub fn squeezed(name: &str) -> String {
    let name = name.replace('≥', ">=").replace('≤', "<=");
    let name = name.replace('≠', "<>").replace('×', "*");
    let stem = name.trim_end_matches('-');
    let letters = stem.chars().filter(|c| !"-_ ".contains(*c));
    letters.flat_map(char::to_uppercase).collect::<String>() + &name[stem.len()..]
}

impl Written<'_> {
    fn rule_called(&self, word: &str) -> Option<String> {
        if !word.starts_with(char::is_alphabetic) {
            return None;
        }
        let rule = match self.rules.get(&squeezed(word))?[..] {
            [only] => only,
            _ => self.engine.rule_named(word)?,
        };
        Some(self.engine.rule(rule).name.to_string())
    }

    /// The rules of a word that names one, or several with a sign between each two.
    pub(super) fn rules_in(&self, word: &str) -> Option<Vec<String>> {
        let mut names = Vec::new();
        let mut rest = Some(word).filter(|word| word.len() < LONGEST_CHAIN)?;
        loop {
            if let Some(name) = self.rule_called(rest) {
                names.push(name);
                return Some(names);
            }
            let mut signs = rest.rmatch_indices(['+', '/', '>', '∘', '→', '&', '.']);
            let (name, after) = signs.find_map(|(at, sign)| {
                let name = self.rule_called(rest[..at].trim_end_matches('-'))?;
                Some((name, &rest[at + sign.len()..]))
            })?;
            names.push(name);
            rest = after;
        }
    }

    fn is_punctuation(&self, lexeme: Lexeme) -> bool {
        lexeme.nesting() != 0 || [",", ";", ":"].contains(&self.text(lexeme))
    }

    /// How many lexemes from the first are written together, with no punctuation among them.
    fn chunk_length(&self, lexemes: &[Lexeme]) -> usize {
        if self.is_punctuation(lexemes[0]) || lexemes[0].sign == Sign::Aside {
            return 1;
        }
        let goes_on = |next: &&Lexeme| {
            next.touches() && !self.is_punctuation(**next) && next.sign != Sign::Aside
        };
        1 + lexemes[1..].iter().take_while(goes_on).count()
    }

    /// The word that the lexemes begin with, without a full stop, and how many lexemes it takes.
    pub(super) fn chunk(&self, lexemes: &[Lexeme]) -> (&str, usize) {
        if lexemes.is_empty() {
            return ("", 0);
        }
        let length = self.chunk_length(lexemes);
        let text = &self.source.text[extent(&lexemes[..length])];
        (text.trim_end_matches(['.', '!', '?']), length)
    }

    /// The known rules that the lexemes begin with, and how many lexemes they take. Mathematics is often set
    /// with spaces in a name, as in `T - OP +`.
    fn known_rules_at(&self, lexemes: &[Lexeme]) -> Option<(Vec<String>, usize)> {
        let (word, mut length) = self.chunk(lexemes);
        if let Some(names) = self.rules_in(word) {
            return Some((names, length));
        }
        let mut joined =
            Some(word.to_owned()).filter(|word| word.starts_with(char::is_uppercase))?;
        for _ in 0..3 {
            lexemes
                .get(length)
                .filter(|next| next.spacing == Spacing::Space)?;
            let (word, more) = self.chunk(&lexemes[length..]);
            joined += word;
            length += more;
            if let Some(name) = self.rule_called(&joined) {
                return Some((vec![name], length));
            }
        }
        None
    }

    /// How many lexemes the name of a rule takes here, if it is written with a capital, as code seldom is.
    pub(super) fn rule_length(&self, lexemes: &[Lexeme]) -> Option<usize> {
        let (_, length) = self.known_rules_at(lexemes)?;
        let (word, _) = self.chunk(lexemes);
        let is_keyword = length == 1 && !lexemes[0].is_name() && word.contains(char::is_lowercase);
        (word.starts_with(char::is_uppercase) && !is_keyword).then_some(length)
    }

    /// Whether the chunk at `at` is a word of a sentence, and not a variable or a keyword in a formula.
    fn is_word_at(&self, lexemes: &[Lexeme], at: usize) -> bool {
        let (word, length) = self.chunk(&lexemes[at..]);
        let is_spelled = word.starts_with(char::is_alphabetic)
            && word.chars().all(|c| c.is_alphabetic() || "-'/".contains(c));
        let is_greek = word.starts_with(|c| matches!(c, 'Α'..='ω'));
        if !is_spelled || is_greek || word.ends_with('-') {
            return false;
        }
        let is_operator = |other: Option<&Lexeme>| {
            other.is_some_and(|&other| {
                let text = self.text(other);
                let is_sign =
                    !text.starts_with(char::is_alphanumeric) && !self.is_punctuation(other);
                (is_sign && other.sign != Sign::Aside && !is_dash(text))
                    || (other.is(tokens::COLON) && !other.touches())
            })
        };
        let (before, after) = (lexemes[..at].last(), lexemes.get(at + length));
        let is_call = after.is_some_and(|next| next.touches() && next.nesting() > 0);
        let is_assigned = after.is_some_and(|&next| ["=", ":=", "↦"].contains(&self.text(next)));
        if words::is_everyday(word) && (word.len() > 1 || !is_operator(after)) {
            let is_in_program = !lexemes[at].is_name() && self.is_between_code(lexemes, at);
            return words::tells_result(word) || !(is_assigned || is_in_program);
        }
        lexemes[at].is_name() && !is_call && !is_operator(before) && !is_operator(after)
    }

    /// Whether a keyword such as `in` has no everyday word or rule beside it.
    fn is_between_code(&self, lexemes: &[Lexeme], at: usize) -> bool {
        let is_code = |other: Option<&Lexeme>| {
            other.is_some_and(|&other| {
                let text = self.text(other);
                !words::is_everyday(text) && !text.starts_with(|c: char| c.is_ascii_uppercase())
            })
        };
        is_code(lexemes[..at].last()) && is_code(lexemes.get(at + 1))
    }

    pub(super) fn notes(&self, lexemes: &[Lexeme]) -> Notes {
        let mut flat = Vec::new();
        for &lexeme in lexemes {
            if lexeme.sign == Sign::Aside {
                let inside = self.lines_of(lexeme.range()).concat();
                flat.extend(inside.into_iter().filter(|inner| inner.sign != Sign::Aside));
            } else {
                flat.push(lexeme);
            }
        }
        // `while` or `new` names a rule only where nothing else is said.
        let as_chain = self.sorted_out(&flat, true);
        let is_only_rules = !as_chain.has_prose() && as_chain.snippets.is_empty();
        Notes {
            range: extent(lexemes),
            is_aside: lexemes.iter().all(|lexeme| lexeme.sign == Sign::Aside),
            ..if is_only_rules {
                as_chain
            } else {
                self.sorted_out(&flat, false)
            }
        }
    }

    fn sorted_out(&self, lexemes: &[Lexeme], any_case: bool) -> Notes {
        let mut notes = Notes::default();
        let mut code: Vec<Lexeme> = Vec::new();
        let last_word = lexemes
            .iter()
            .rposition(|&lexeme| !self.is_punctuation(lexeme));
        let mut depth = 0;
        let mut at = 0;
        while at < lexemes.len() {
            let rest = &lexemes[at..];
            let (word, mut length) = self.chunk(rest);
            let is_filler = word.starts_with(char::is_lowercase) && words::is_connective(word);
            let is_plain = word.chars().all(char::is_lowercase);
            let rules = self.known_rules_at(rest).filter(|_| {
                !is_filler
                    && (any_case
                        || self.rule_length(rest).is_some()
                        || (rest[0].is_name() && !is_plain))
            });
            let follows_by =
                code.is_empty() && notes.words.last().is_some_and(|last| words::is_by(last));
            let is_last = last_word.is_none_or(|last| last < at + length);
            let is_misspelt_rule = rest[0].is_name()
                && !words::names_subtree(word)
                && (words::looks_like_rule(word)
                    || (follows_by
                        && is_last
                        && notes.rules.is_none()
                        && !words::is_everyday(word)));
            let repeated = words::repetitions(word)
                .zip(notes.rules.as_ref().and_then(|label| label.names.last()));
            let ends_snippet = depth <= 0
                && (rest[0].is(tokens::COMMA)
                    || (rest[0].is(tokens::COLON)
                        && rest[0].touches()
                        && !self.has_relation(&code)));
            let words_before = notes.words.len();
            if let Some((names, taken)) = rules {
                length = taken;
                notes.add_rules(names, extent(&rest[..length]));
            } else if let Some((times, last)) = repeated {
                notes.add_rules(vec![last.clone(); times - 1], extent(&rest[..length]));
            } else if is_misspelt_rule {
                notes.add_rules(vec![word.to_owned()], extent(&rest[..length]));
            } else if self.is_word_at(lexemes, at) && !(words::names_subtree(word) && word != "A") {
                notes.words.push(word.to_owned());
            } else if !ends_snippet {
                let is_leading_bracket =
                    code.is_empty() && rest[0].is(tokens::OPEN) && self.opens_remark(rest);
                if !is_leading_bracket {
                    depth += rest[0].nesting();
                    code.extend(&rest[..length]);
                }
                at += length;
                continue;
            }
            self.add_snippet(&mut notes, &std::mem::take(&mut code), words_before);
            depth = 0;
            at += length;
        }
        let words_before = notes.words.len();
        self.add_snippet(&mut notes, &code, words_before);
        notes
    }

    /// Whether this bracket holds a word or a rule, and so is no part of a formula.
    fn opens_remark(&self, lexemes: &[Lexeme]) -> bool {
        let inside = lexemes[1..]
            .iter()
            .take_while(|lexeme| lexeme.nesting() == 0);
        let is_remark = |&lexeme: &Lexeme| {
            let text = self.text(lexeme);
            lexeme.is_name()
                && text.len() > 1
                && (words::is_everyday(text) || words::looks_like_rule(text))
        };
        let is_reference = |lexeme: &Lexeme| lexeme.is_int() || lexeme.is(tokens::COMMA);
        let has_references = inside.clone().all(is_reference)
            && inside.clone().any(|lexeme| lexeme.is(tokens::COMMA));
        has_references || inside.take(40).any(is_remark)
    }

    /// Keeps the code, without the punctuation and the brackets of the sentence around it.
    fn add_snippet(&self, notes: &mut Notes, mut code: &[Lexeme], after_words: usize) {
        let is_loose = |lexeme: &Lexeme| {
            let text = self.text(*lexeme);
            !text.starts_with(char::is_alphanumeric)
                && text.chars().all(|c| ",;:.#%?|│✓✔∎■□\"=".contains(c))
        };
        let mut balance: isize = code.iter().map(|lexeme| lexeme.nesting()).sum();
        loop {
            code = match code {
                [first, rest @ ..]
                    if is_loose(first)
                        || first.nesting() < 0
                        || (first.nesting() > 0 && balance > 0) =>
                {
                    balance -= first.nesting();
                    rest
                }
                [rest @ .., last]
                    if is_loose(last)
                        || last.nesting() > 0
                        || (last.nesting() < 0 && balance < 0)
                        || is_dash(self.text(*last)) =>
                {
                    balance -= last.nesting();
                    rest
                }
                [first, second, ..]
                    if is_dash(self.text(*first)) && !(second.is_int() && second.touches()) =>
                {
                    &code[1..]
                }
                _ => break,
            };
        }
        let has_substance = code.iter().any(|&lexeme| {
            lexeme.nesting() != 0 || self.text(lexeme).contains(char::is_alphanumeric)
        });
        if has_substance {
            notes.snippets.push(Snippet {
                lexemes: code.to_vec(),
                after_words,
            });
        }
    }

    /// Whether the code says something that is true or false.
    pub(super) fn has_relation(&self, code: &[Lexeme]) -> bool {
        use tokens::*;
        let relations = [
            EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST, MEMBER, NOT_MEMBER, PROVES, EVALUATES,
        ];
        code.iter().any(|&lexeme| {
            lexeme.is_arrow()
                || relations.iter().any(|&relation| lexeme.is(relation))
                || self.text(lexeme).eq_ignore_ascii_case("dom")
        })
    }

    /// The name by which the code refers to another line or another tree: `2`, `(2)` or `D1`.
    pub(super) fn reference(&self, code: &[Lexeme]) -> Option<String> {
        let text = self.source.text[extent(code)].trim_end_matches([':', '=', ' ', '.']);
        let name = text.trim_matches(['(', ')', '[', ']']);
        let is_number = name.starts_with(|c: char| c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_digit() || c == '.');
        let is_sign = name.len() < text.len() && ["*", "**", "†"].contains(&name);
        (is_number || is_sign || words::names_subtree(name))
            .then(|| name.replace('_', "").replace('𝒟', "D"))
    }

    /// Whether this can be taken for notes, with no part of a term left in it.
    pub(super) fn are_sound(&self, notes: &Notes, may_refer: bool) -> bool {
        let follows_rules = |snippet: &Snippet| {
            let is_before = |label: &RuleLabel| label.range.end < extent(&snippet.lexemes).start;
            notes.words.len() > 1 && notes.rules.as_ref().is_some_and(is_before)
        };
        let is_accounted_for = |snippet: &Snippet| {
            self.has_relation(&snippet.lexemes)
                || (may_refer && self.reference(&snippet.lexemes).is_some())
                || (notes.has_prose() && (snippet.after_words > 0 || follows_rules(snippet)))
        };
        let is_real =
            |word: &String| word.len() > 3 || (word.len() > 1 && words::is_everyday(word));
        let says_something =
            notes.rules.is_some() || notes.words.is_empty() || notes.words.iter().any(is_real);
        says_something && notes.snippets.iter().all(is_accounted_for)
    }

    /// How many lexemes the rules take that stand before the work, as in `(T-IF) ⊢ …` or `OP+: 3`.
    fn leading_rules(&self, lexemes: &[Lexeme]) -> Option<usize> {
        let first = *lexemes.first()?;
        let is_machine = self.engine.is_machine();
        let mut length = 0;
        if first.nesting() > 0 && (first.is(tokens::OPEN) || !is_machine) {
            length = outside_brackets(lexemes).nth(1)? + 1;
            let notes = self.notes(&lexemes[..length]);
            let is_named = self.source.text[notes.range.clone()].contains(char::is_uppercase);
            let are_known = |label: &RuleLabel| {
                label
                    .names
                    .iter()
                    .any(|name| self.engine.rule_named(name).is_some())
            };
            if !(is_named
                && notes.rules.as_ref().is_some_and(are_known)
                && self.are_sound(&notes, false))
            {
                return None;
            }
        } else {
            while let Some(more) = self.rule_length(&lexemes[length..]) {
                length += more;
                let is_joined = lexemes
                    .get(length)
                    .is_some_and(|next| next.is(tokens::COMMA) || next.is(tokens::PLUS));
                length += usize::from(is_joined);
            }
        }
        let next = *lexemes.get(length).filter(|_| length > 0)?;
        let has_colon = next.is(tokens::COLON);
        let is_set_apart =
            has_colon || next.spacing >= Spacing::TwoSpaces || first.is(tokens::OPEN);
        (is_set_apart || !is_machine).then_some(length + usize::from(has_colon))
    }

    /// The places at which notes may begin, each with whether they surely do.
    fn cuts(&self, lexemes: &[Lexeme]) -> Vec<(usize, bool)> {
        let mut cuts = Vec::new();
        let around = enclosures(lexemes);
        for at in (1..lexemes.len()).filter(|&at| around[at].is_none()) {
            let lexeme = lexemes[at];
            let opens = lexeme.nesting() > 0;
            let inside = &lexemes[at + usize::from(opens)..];
            let follows_sign =
                self.is_punctuation(lexemes[at - 1]) || self.text(lexemes[at - 1]) == ">";
            if lexeme.touches() && !opens && !follows_sign {
                continue;
            }
            let (word, length) = self.chunk(inside);
            let is_name = inside.first().is_some_and(|first| first.is_name());
            let is_rule = self.rule_length(inside).is_some() && !self.engine.is_machine();
            let is_introduced =
                words::is_by(word) && self.known_rules_at(&inside[length..]).is_some();
            let is_word = is_name && (words::is_everyday(word) || words::looks_like_rule(word));
            // Where terms are applied to each other, a word would pass for one more argument. A variable has
            // been bound further to the left.
            let is_unbound = || lexemes[..at].iter().all(|&other| self.text(other) != word);
            let is_sure = is_rule
                || is_introduced
                || (is_name
                    && word.len() > 1
                    && words::is_everyday(word)
                    && self.has_application
                    && is_unbound());
            let is_apart = lexeme.spacing >= Spacing::TwoSpaces || self.text(lexeme) == "#";
            let is_likely = is_word
                || is_apart
                || (opens && !lexeme.touches())
                || (is_name && self.rules_in(word).is_some());
            if is_sure || is_likely || (is_name && is_dash(self.text(lexemes[at - 1]))) {
                cuts.push((at, is_sure));
            }
            if is_rule || is_introduced {
                break;
            }
        }
        // Notes are at the end, so a long line keeps its last cuts.
        cuts.split_off(cuts.len().saturating_sub(MOST_CUTS))
    }

    /// Finds where the work ends and its notes begin, by what `read` accepts. A failure is that of the likeliest cut.
    pub(super) fn annotated<T, E>(
        &self,
        lexemes: &[Lexeme],
        may_refer: bool,
        read: impl Fn(&[Lexeme]) -> Result<T, E>,
    ) -> Result<Annotated<T>, E> {
        let (asides, all): (Vec<Lexeme>, Vec<Lexeme>) = lexemes
            .iter()
            .partition(|lexeme| lexeme.sign == Sign::Aside);
        let (leading, lexemes) = all.split_at(self.leading_rules(&all).unwrap_or(0));
        let cuts = self.cuts(lexemes);
        let with = |sureness: bool| {
            cuts.iter()
                .filter(move |cut| cut.1 == sureness)
                .map(|cut| cut.0)
        };
        let mut failure = None;
        for cut in with(true).chain([lexemes.len()]).chain(with(false)) {
            let (mut work, after) = lexemes.split_at(cut);
            let notes = self.notes(after);
            if !self.are_sound(&notes, may_refer) {
                continue;
            }
            while let [rest @ .., last] = work
                && (last.is(tokens::COMMA)
                    || [".", "✓", "✔", "∎", "■"].contains(&self.text(*last))
                    || (!after.is_empty()
                        && (is_dash(self.text(*last))
                            || ["#", "%", ":", "|", "←", "<"].contains(&self.text(*last)))))
            {
                work = rest;
            }
            match read(work) {
                Ok(value) => {
                    let others = asides
                        .chunks(1)
                        .chain([leading])
                        .map(|lexemes| self.notes(lexemes));
                    return Ok(Annotated {
                        value,
                        range: extent(work),
                        notes: others
                            .chain([notes])
                            .filter(|notes| !notes.range.is_empty())
                            .collect(),
                    });
                }
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.expect("the cut at the end leaves no notes, which are sound"))
    }
}

fn is_dash(text: &str) -> bool {
    ["-", "—", "―"].contains(&text)
}

/// The lexeme of a token that the student left out, such as the comma between two cells of a table.
pub fn implied(token: tokens::TokenId, at: u32) -> crate::grammar::lexer::Token {
    crate::grammar::lexer::Token {
        tok: Tok::Word(token),
        start: at,
        end: at,
    }
}
