//! The keywords and symbols of a language, with all their spellings.

use rustc_hash::FxHashMap;

use super::lexer::Mode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TokenId(u32);

macro_rules! common_tokens {
    ($($name:ident = [$($spelling:literal),+];)+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Index { $($name),+ }
        $(pub const $name: TokenId = TokenId(Index::$name as u32);)+
        const COMMON: &[&[&str]] = &[$(&[$($spelling),+]),+];
    };
}

// Punctuation and mathematics, alike in every language. Rules print the first spelling.
common_tokens! {
    OPEN = ["("]; CLOSE = [")"];
    OPEN_BRACE = ["{"]; CLOSE_BRACE = ["}"];
    OPEN_SQUARE = ["["]; CLOSE_SQUARE = ["]"];
    OPEN_ANGLE = ["⟨"]; CLOSE_ANGLE = ["⟩"];
    COMMA = [","]; SEMICOLON = [";"]; COLON = [":"]; DOT = ["."];
    ELLIPSIS = ["...", "…"];
    HOLE = ["□", "[.]"];
    CONS = ["::"]; JOIN = ["++"]; EMPTY = ["∅"];
    MAPS_TO = ["↦", "|->", "⟼"]; ARROW = ["->", "→"];
    STEPS = ["⟶", "-->", "▷", "⊳"]; EVALUATES = ["⇓", "==>"]; PROVES = ["⊢", "|-"];
    MEMBER = ["∈"]; NOT_MEMBER = ["∉", "notin"];
    PLUS = ["+"]; MINUS = ["-"]; TIMES = ["*", "×"]; DIVIDE = ["/", "div"]; REMAINDER = ["%", "mod"];
    EQUAL = ["=", "=="]; UNEQUAL = ["≠", "<>", "!="];
    LESS = ["<"]; AT_MOST = ["≤", "<=", "⩽"]; GREATER = [">"]; AT_LEAST = ["≥", ">=", "⩾"];
    AND = ["∧", "&&", "and"]; OR = ["∨", "||", "or"]; NOT = ["¬", "~", "not"];
}

const ONLY_IN_RULES: [TokenId; 5] = [ELLIPSIS, JOIN, STEPS, EVALUATES, PROVES];

#[derive(Debug, Default)]
struct Entry {
    /// As the language's own grammar writes it.
    text: String,
    declared: bool,
    /// Only a judgment has it. A program that has its characters in a row means something else.
    only_in_rules: bool,
    ends_operand: bool,
}

#[derive(Debug)]
pub struct Vocabulary {
    entries: Vec<Entry>,
    spellings: FxHashMap<String, TokenId>,
    longest_symbol: usize,
    pub any_case: bool,
}

pub fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_word(c: char) -> bool {
    if c.is_ascii() {
        c.is_ascii_alphanumeric() || c == '_' || c == '\''
    } else {
        c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c)
    }
}

/// Whether the text begins as `λx` does, with a Greek letter that may be a token of its own.
pub fn has_greek_prefix(text: &str) -> bool {
    let mut letters = text.chars();
    matches!((letters.next(), letters.next()), (Some('Α'..='ω'), Some(next)) if next.is_ascii_alphabetic())
}

pub fn opens(token: TokenId) -> bool {
    [OPEN, OPEN_BRACE, OPEN_SQUARE, OPEN_ANGLE].contains(&token)
}

pub fn closes(token: TokenId) -> bool {
    [CLOSE, CLOSE_BRACE, CLOSE_SQUARE, CLOSE_ANGLE].contains(&token)
}

impl Default for Vocabulary {
    fn default() -> Self {
        let mut vocabulary = Vocabulary {
            entries: vec![],
            spellings: FxHashMap::default(),
            longest_symbol: 0,
            any_case: false,
        };
        for spellings in COMMON {
            let token = vocabulary.add(spellings[0]);
            vocabulary.entries[token.0 as usize].ends_operand =
                closes(token) || token == EMPTY || token == HOLE;
            vocabulary.entries[token.0 as usize].only_in_rules = ONLY_IN_RULES.contains(&token);
            for spelling in spellings.iter() {
                vocabulary.respell(token, spelling);
            }
        }
        vocabulary
    }
}

impl Vocabulary {
    fn add(&mut self, text: &str) -> TokenId {
        self.entries.push(Entry {
            text: text.to_owned(),
            ..Entry::default()
        });
        TokenId(self.entries.len() as u32 - 1)
    }

    fn entry(&self, token: TokenId) -> &Entry {
        &self.entries[token.0 as usize]
    }

    /// A grammar that writes two spellings of one symbol, such as `or` and `||`, gets two tokens.
    pub fn declare(&mut self, text: &str) -> TokenId {
        let known = self.spellings.get(text).copied();
        let token = known
            .filter(|&token| !self.entry(token).declared || self.text(token) == text)
            .unwrap_or_else(|| self.add(text));
        self.respell(token, text);
        let entry = &mut self.entries[token.0 as usize];
        entry.text = text.to_owned();
        entry.declared = true;
        token
    }

    /// Makes a token of a word or symbol in the shape of a judgment, unless it is one already.
    pub fn declare_for_rules(&mut self, text: &str) {
        if self.find(text).is_none() {
            let token = self.add(text);
            self.entries[token.0 as usize].only_in_rules = true;
            self.respell(token, text);
        }
    }

    /// A spelling that a form has taken for itself stays with that form.
    pub fn add_spelling(&mut self, token: TokenId, spelling: &str) {
        if !self
            .find(spelling)
            .is_some_and(|known| self.entry(known).declared && self.text(known) == spelling)
        {
            self.respell(token, spelling);
        }
    }

    fn respell(&mut self, token: TokenId, spelling: &str) {
        if !spelling.starts_with(starts_word) {
            self.longest_symbol = self.longest_symbol.max(spelling.len());
        }
        self.spellings.insert(spelling.to_owned(), token);
    }

    pub fn mark_ends_operand(&mut self, token: TokenId) {
        self.entries[token.0 as usize].ends_operand = true;
    }

    pub fn ends_operand(&self, token: TokenId) -> bool {
        self.entry(token).ends_operand
    }

    /// Whether some form of the language has it.
    pub fn is_declared(&self, token: TokenId) -> bool {
        self.entry(token).declared
    }

    pub fn find(&self, text: &str) -> Option<TokenId> {
        self.spellings.get(text).copied()
    }

    /// In a program, `mod` or `and` is an ordinary name unless the language has that operator.
    pub fn keyword(&self, word: &str, mode: Mode) -> Option<TokenId> {
        let in_rule = mode == Mode::Rule;
        let folded = || {
            self.find(&word.to_uppercase())
                .or_else(|| self.find(&word.to_lowercase()))
        };
        match self.find(word).filter(|&token| {
            in_rule
                || self.is_declared(token)
                || (mode == Mode::Question && self.entry(token).only_in_rules)
        }) {
            None if self.any_case && !in_rule => folded().filter(|&token| self.is_declared(token)),
            exact => exact,
        }
    }

    /// The longest symbol at the start of `text`, and its length.
    pub fn symbol(&self, text: &str, mode: Mode) -> Option<(TokenId, usize)> {
        let unspaced = text
            .bytes()
            .take(self.longest_symbol)
            .take_while(|byte| !byte.is_ascii_whitespace())
            .count();
        (1..=unspaced).rev().find_map(|length| {
            let token = self.find(text.get(..length)?)?;
            (mode != Mode::Program
                || self.entry(token).declared
                || !self.entry(token).only_in_rules)
                .then_some((token, length))
        })
    }

    pub fn text(&self, token: TokenId) -> &str {
        &self.entry(token).text
    }

    /// As mathematics writes it, whatever the language's own spelling.
    pub fn math_text(&self, token: TokenId) -> &str {
        COMMON
            .get(token.0 as usize)
            .map_or(self.text(token), |spellings| spellings[0])
    }

    /// `text` if it is ASCII, or else the shortest spelling that is.
    pub fn ascii<'a>(&'a self, token: TokenId, text: &'a str) -> &'a str {
        if text.is_ascii() {
            return text;
        }
        let spellings = self
            .spellings
            .iter()
            .filter(|(spelling, spelled)| **spelled == token && spelling.is_ascii());
        let spellings = spellings.map(|(spelling, _)| spelling.as_str());
        spellings
            .min_by_key(|spelling| (spelling.len(), spelling.starts_with('!'), *spelling))
            .unwrap_or(text)
    }

    pub fn keywords(&self) -> impl Iterator<Item = &str> {
        let declared = self.entries.iter().filter(|entry| entry.declared);
        declared
            .map(|entry| entry.text.as_str())
            .filter(|text| text.starts_with(starts_word))
    }
}
