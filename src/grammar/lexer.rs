//! Text to tokens. It never fails: what it cannot read becomes a token that no parser accepts.

use std::ops::Range;

use super::vocabulary::{self as tokens, TokenId, continues_word, starts_word};
use super::{Domain, Grammar};
use crate::term::{SortId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Program,
    /// The text of a rule, with its metavariables and substitutions.
    Rule,
    /// Programs between the symbols of a judgment. Only the lexer knows this mode.
    Question,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tok {
    Word(TokenId),
    /// A `(` with a comma directly inside. It tells `if (a, b, c)` from `if (a) then` with no second parse.
    OpenTuple,
    Int,
    Name(Symbol),
    /// A word of a claim that stands for itself. In a rule, any such word is a mistake.
    OrdinaryName(Symbol),
    Location(u32),
    /// An open type such as `'a`.
    Blank,
    Meta(SortId, Symbol),
    /// The `{` and the `/` of `{v/x}`.
    OpenSubstitution,
    Replacing,
    /// The `[` of `t[v/x]`.
    OpenSubstitutionAfter,
    Stray,
    UnclosedComment,
}

/// What a word of a rule may be: a keyword, and a metavariable.
pub(super) type RuleWord = (Option<TokenId>, Option<(SortId, Symbol)>);

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub tok: Tok,
    pub start: u32,
    pub end: u32,
}

impl Tok {
    pub fn word(self) -> Option<TokenId> {
        match self {
            Tok::Word(token) => Some(token),
            Tok::OpenTuple => Some(tokens::OPEN),
            Tok::OpenSubstitution => Some(tokens::OPEN_BRACE),
            Tok::OpenSubstitutionAfter => Some(tokens::OPEN_SQUARE),
            _ => None,
        }
    }

    /// How this token changes the number of open brackets.
    pub fn nesting(self) -> isize {
        self.word().map_or(0, |word| {
            isize::from(tokens::opens(word)) - isize::from(tokens::closes(word))
        })
    }
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is(self, word: TokenId) -> bool {
        self.tok.word() == Some(word)
    }
}

/// The tokens that no bracket encloses, with their indices.
pub fn outermost(tokens: &[Token]) -> impl Iterator<Item = (usize, Token)> + '_ {
    let mut depth = 0;
    tokens
        .iter()
        .copied()
        .enumerate()
        .filter(move |(_, token)| {
            let before = depth;
            depth += token.tok.nesting();
            before.min(depth) <= 0
        })
}

/// The length of the comment at the start of `text`, and whether it is closed.
pub fn comment_at(text: &str) -> Option<(usize, bool)> {
    let bytes = text.as_bytes();
    match bytes.get(..2)? {
        b"//" => Some((text.find('\n').unwrap_or(text.len()), true)),
        b"/*" => Some(
            text[2..]
                .find("*/")
                .map_or((text.len(), false), |end| (end + 4, true)),
        ),
        b"(*" => {
            let mut at = 2;
            let mut depth = 1;
            while depth > 0 && at < bytes.len() {
                match bytes.get(at..at + 2) {
                    Some(b"(*") => (at, depth) = (at + 2, depth + 1),
                    Some(b"*)") => (at, depth) = (at + 2, depth - 1),
                    _ => at += 1,
                }
            }
            Some((at, depth == 0))
        }
        _ => None,
    }
}

impl Grammar {
    pub fn ends_operand(&self, tok: Tok) -> bool {
        tok.word()
            .is_none_or(|word| self.vocabulary.ends_operand(word))
            && tok != Tok::Replacing
    }

    /// Every token of `text[range]`, as written.
    pub fn scan(&self, text: &str, range: Range<usize>, mode: Mode) -> Vec<Token> {
        let mut scanned: Vec<Token> = Vec::with_capacity(range.len().min(128) / 2);
        let mut at = range.start;
        while let Some(rest) = text
            .get(at..range.end)
            .map(str::trim_start)
            .filter(|rest| !rest.is_empty())
        {
            let start = range.end - rest.len();
            let (tok, length) = match (mode != Mode::Rule).then(|| comment_at(rest)).flatten() {
                Some((length, true)) => {
                    at = start + length;
                    continue;
                }
                Some(_) => {
                    scanned.push(Token {
                        tok: Tok::UnclosedComment,
                        start: start as u32,
                        end: start as u32 + 2,
                    });
                    break;
                }
                None => self.token_at(rest, mode, scanned.last()),
            };
            at = start + length;
            scanned.push(Token {
                tok,
                start: start as u32,
                end: at as u32,
            });
        }
        scanned
    }

    fn token_at(&self, rest: &str, mode: Mode, previous: Option<&Token>) -> (Tok, usize) {
        let first = rest.chars().next().unwrap_or(' ');
        let after = &rest[first.len_utf8()..];
        let run = |accept: fn(char) -> bool| rest.len() - after.trim_start_matches(accept).len();
        let digit = |c: char| c.is_ascii_digit();
        if digit(first) {
            return (Tok::Int, run(digit));
        }
        if matches!(first, '@' | 'ℓ') && after.starts_with(digit) {
            let length = run(digit);
            return (
                rest[first.len_utf8()..length]
                    .parse()
                    .map_or(Tok::Stray, Tok::Location),
                length,
            );
        }
        // A rule may quote a token that would be misread, as `syntax` does.
        if first == '"'
            && mode == Mode::Rule
            && let Some((inside, _)) = after.split_once('"')
            && let Some(token) = self.vocabulary.find(inside)
        {
            return (Tok::Word(token), inside.len() + 2);
        }
        if first == '\'' && after.starts_with(starts_word) {
            return (Tok::Blank, run(continues_word));
        }
        if !starts_word(first) {
            let symbol = self.vocabulary.symbol(rest, mode);
            return symbol.map_or((Tok::Stray, first.len_utf8()), |(token, length)| {
                (Tok::Word(token), length)
            });
        }
        if tokens::has_greek_prefix(rest)
            && let Some(token) = self.vocabulary.find(&rest[..first.len_utf8()])
        {
            return (Tok::Word(token), first.len_utf8());
        }
        let word = &rest[..run(continues_word)];
        let (keyword, meta) = if mode == Mode::Rule {
            self.word_of_rule(word)
        } else {
            (self.vocabulary.keyword(word, mode), None)
        };
        // `in` is a keyword after an operand, and the input buffer elsewhere.
        let tok = match (meta, keyword) {
            (_, Some(keyword)) if previous.is_some_and(|token| self.ends_operand(token.tok)) => {
                Tok::Word(keyword)
            }
            (Some((sort, name)), _) => Tok::Meta(sort, name),
            (None, Some(keyword)) => Tok::Word(keyword),
            (None, None) => Tok::Name(Symbol::new(word)),
        };
        (tok, word.len())
    }

    /// The answers are cached: the built-in rules repeat a few words many times, and are read at every start.
    fn word_of_rule(&self, word: &str) -> RuleWord {
        let mut known = self.rule_words.borrow_mut();
        match known.get(word) {
            Some(meaning) => *meaning,
            None => *known.entry(word.to_owned()).or_insert((
                self.vocabulary.keyword(word, Mode::Rule),
                self.metavariable(word),
            )),
        }
    }

    /// `lexed` ends just before the bracket that closes the one at `opener`.
    fn mark_substitution(&self, lexed: &mut [Token], opener: usize) {
        let follows_term = lexed[..opener].last().is_some_and(|last| match last.tok {
            Tok::Meta(sort, _) => matches!(self.sort(sort).domain, Domain::Terms),
            other => self.ends_operand(other),
        });
        // Where the language has both tokens, `e[e / x]` may be a term of its own.
        let is_own_term = self.vocabulary.is_declared(tokens::OPEN_SQUARE)
            && self.vocabulary.is_declared(tokens::DIVIDE);
        let [bracket, .., slash, _] = &mut lexed[opener..] else {
            return;
        };
        bracket.tok = match bracket.tok.word() {
            _ if !slash.is(tokens::DIVIDE) => return,
            Some(tokens::OPEN_BRACE) => Tok::OpenSubstitution,
            Some(tokens::OPEN_SQUARE) if follows_term && !is_own_term => Tok::OpenSubstitutionAfter,
            _ => return,
        };
        slash.tok = Tok::Replacing;
    }

    /// The tokens that the parser reads: with no idle `;`, and with tuples and substitutions marked.
    pub fn lex(&self, text: &str, range: Range<usize>, mode: Mode) -> Vec<Token> {
        self.prepare(self.scan(text, range, mode), mode)
    }

    /// The same, for tokens that have been scanned already.
    pub fn prepare(&self, mut lexed: Vec<Token>, mode: Mode) -> Vec<Token> {
        // The tokens that are kept move down in place: a large file has no room for a second copy.
        let mut kept = 0;
        let mut open = Vec::new();
        let without_semicolons = |kept: &[Token]| {
            kept.iter()
                .rposition(|token| !token.is(tokens::SEMICOLON))
                .map_or(0, |last| last + 1)
        };
        for index in 0..lexed.len() {
            let token = lexed[index];
            match token.tok.nesting() {
                1 => open.push(kept),
                -1 => {
                    kept = without_semicolons(&lexed[..kept]);
                    if let (Some(opener), Mode::Rule) = (open.pop(), mode) {
                        self.mark_substitution(&mut lexed[..kept], opener);
                    }
                }
                _ => {
                    if let Some(&opener) = open.last()
                        && token.is(tokens::COMMA)
                        && lexed[opener].is(tokens::OPEN)
                    {
                        lexed[opener].tok = Tok::OpenTuple;
                    }
                }
            }
            lexed[kept] = token;
            kept += 1;
        }
        lexed.truncate(without_semicolons(&lexed[..kept]));
        lexed
    }
}
