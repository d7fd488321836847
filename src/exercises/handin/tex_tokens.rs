//! The tokens of a LaTeX text, and the expansion of the macros that it defines.
//!
//! After `\newcommand{\conf}[2]{\langle #1, #2 \rangle}`, the tokens of `\conf{e}{s}` are taken off the input and
//! those of `\langle e, s \rangle` are put back in their place, as TeX does.

use rustc_hash::FxHashMap;

use super::Obstacle;

/// Macros that use each other may put back so many tokens in all.
const MOST_EXPANDED: usize = 2_000_000;
const VERBATIM: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "alltt"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TexToken {
    Command(String),
    Char(char),
    Space,
    /// A blank line.
    Paragraph,
    Verbatim(String),
}

struct TexMacro {
    parameters: usize,
    /// That of the first parameter, if it is optional.
    default: Option<Vec<TexToken>>,
    body: Vec<TexToken>,
}

pub struct TexInput {
    /// The next is the last.
    pending: Vec<TexToken>,
    macros: FxHashMap<String, TexMacro>,
    expanded: usize,
}

/// The text of `\verb|…|` or of a verbatim environment that the command begins, and what follows it.
fn verbatim<'t>(name: &str, rest: &'t str) -> Option<(String, &'t str)> {
    if name == "verb" || name == "lstinline" {
        let mark = rest.chars().next()?;
        let (inside, after) =
            rest[mark.len_utf8()..].split_once(if mark == '{' { '}' } else { mark })?;
        return Some((inside.to_owned(), after));
    }
    let environment = VERBATIM
        .iter()
        .find(|own| name == "begin" && rest.starts_with(&format!("{{{own}}}")))?;
    let (inside, after) = rest
        .split_once(&format!("\\end{{{environment}}}"))
        .unwrap_or((rest, ""));
    Some((
        format!(
            "\n{}",
            inside.split_once('\n').map_or("", |(_, lines)| lines)
        ),
        after,
    ))
}

impl TexInput {
    pub fn new(mut text: &str) -> TexInput {
        let mut tokens = Vec::new();
        while let Some(first) = text.chars().next() {
            let rest = &text[first.len_utf8()..];
            text = rest;
            tokens.push(match first {
                '%' => {
                    let after = rest
                        .split_once('\n')
                        .map_or("", |(_, after)| after.trim_start_matches([' ', '\t']));
                    text = after;
                    if after.starts_with('\n') {
                        TexToken::Paragraph
                    } else {
                        continue;
                    }
                }
                '\\' => {
                    let letters = rest.len()
                        - rest
                            .trim_start_matches(|c: char| c.is_ascii_alphabetic())
                            .len();
                    let (name, after) = rest.split_at(if letters > 0 {
                        letters
                    } else {
                        rest.chars().next().map_or(0, char::len_utf8)
                    });
                    let (token, after) = match verbatim(name, after) {
                        Some((inside, after)) => (TexToken::Verbatim(inside), after),
                        None => (TexToken::Command(name.replace('\n', " ")), after),
                    };
                    text = after;
                    token
                }
                ' ' | '\t' | '\n' => {
                    text = rest.trim_start_matches([' ', '\t', '\n']);
                    let line_ends = rest[..rest.len() - text.len()].matches('\n').count()
                        + usize::from(first == '\n');
                    if line_ends > 1 {
                        TexToken::Paragraph
                    } else {
                        TexToken::Space
                    }
                }
                other => TexToken::Char(other),
            });
        }
        tokens.reverse();
        TexInput {
            pending: tokens,
            macros: FxHashMap::default(),
            expanded: 0,
        }
    }

    pub fn take(&mut self) -> Option<TexToken> {
        self.pending.pop()
    }

    pub fn peek(&self) -> Option<&TexToken> {
        self.pending.last()
    }

    pub fn put_back(&mut self, tokens: Vec<TexToken>) -> Result<(), Obstacle> {
        self.expanded += tokens.len() + 1;
        self.pending.extend(tokens.into_iter().rev());
        if self.expanded > MOST_EXPANDED {
            Err(Obstacle::TooLarge)
        } else {
            Ok(())
        }
    }

    /// Takes the character if it is next, after any space.
    pub fn skip(&mut self, c: char) -> bool {
        let length = match &self.pending[..] {
            [.., TexToken::Char(next), TexToken::Space] if *next == c => 2,
            [.., TexToken::Char(next)] if *next == c => 1,
            _ => 0,
        };
        self.pending.truncate(self.pending.len() - length);
        length > 0
    }

    pub fn skip_space(&mut self) {
        self.pending.pop_if(|next| *next == TexToken::Space);
    }

    /// The tokens up to the next `end` that no braces enclose.
    fn until(&mut self, end: char) -> Vec<TexToken> {
        let mut tokens = Vec::new();
        let mut depth = 0;
        while let Some(token) = self
            .take()
            .filter(|token| depth > 0 || *token != TexToken::Char(end))
        {
            depth +=
                i32::from(token == TexToken::Char('{')) - i32::from(token == TexToken::Char('}'));
            tokens.push(token);
        }
        tokens
    }

    pub fn argument(&mut self) -> Vec<TexToken> {
        self.skip_space();
        if self.skip('{') {
            self.until('}')
        } else {
            self.take().into_iter().collect()
        }
    }

    pub fn optional_argument(&mut self) -> Option<Vec<TexToken>> {
        self.skip('[').then(|| self.until(']'))
    }

    /// An argument that is a name, and is not typeset.
    pub fn name(&mut self) -> String {
        plain(&self.argument())
    }

    /// Reads what follows `\newcommand` or `\def`, and gives the name that it defines.
    pub fn define(&mut self) -> String {
        self.skip('*');
        let name = self.name();
        let mut parameters = self
            .optional_argument()
            .and_then(|count| plain(&count).parse().ok())
            .unwrap_or(0);
        let default = self.optional_argument();
        while self.skip('#') {
            self.take();
            parameters += 1;
        }
        let body = self.argument();
        self.macros.insert(
            name.clone(),
            TexMacro {
                parameters: parameters.min(9),
                default,
                body,
            },
        );
        name
    }

    pub fn forget(&mut self, name: &str) {
        self.macros.remove(name);
    }

    /// Puts back what the macro stands for. It is false if the text defines no such macro.
    pub fn expand(&mut self, name: &str) -> Result<bool, Obstacle> {
        let Some(TexMacro {
            parameters,
            default,
            body,
        }) = self.macros.get(name)
        else {
            return Ok(false);
        };
        let (parameters, default, body) = (*parameters, default.clone(), body.clone());
        let mut arguments: Vec<Vec<TexToken>> = default
            .map(|default| self.optional_argument().unwrap_or(default))
            .into_iter()
            .collect();
        while arguments.len() < parameters {
            arguments.push(self.argument());
        }
        let mut result = Vec::new();
        let mut body = body.into_iter();
        while let Some(token) = body.next().filter(|_| result.len() <= MOST_EXPANDED) {
            if token != TexToken::Char('#') {
                result.push(token);
            } else if let Some(TexToken::Char(digit @ '1'..='9')) = body.next() {
                result.extend(
                    arguments
                        .get(digit as usize - '1' as usize)
                        .into_iter()
                        .flatten()
                        .cloned(),
                );
            }
        }
        self.put_back(result).map(|()| true)
    }
}

pub fn plain(tokens: &[TexToken]) -> String {
    let text = |token: &TexToken| match token {
        TexToken::Command(name) | TexToken::Verbatim(name) => name.clone(),
        TexToken::Char(c) => c.to_string(),
        TexToken::Space | TexToken::Paragraph => String::new(),
    };
    tokens.iter().map(text).collect()
}
