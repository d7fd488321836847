//! Text in which each piece knows its role, and which can be broken to a width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::base::limits;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    Keyword,
    Symbol,
    Literal,
    /// A name that the user chose.
    Name,
    Location,
    /// The name of a function, where it stands for the function itself.
    Abbreviation,
    Meta,
    Rule,
    Quiet,
    /// The `…` that stands for what is left out.
    Folded,
    Good,
    Bad,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// It is reduced next.
    pub redex: bool,
    /// The last step made it.
    pub changed: bool,
}

impl Mark {
    pub const REDEX: Mark = Mark {
        redex: true,
        changed: false,
    };
    pub const CHANGED: Mark = Mark {
        redex: false,
        changed: true,
    };

    /// The mark of a piece that has `inner` for its own, inside a piece with this one. A redex stands out
    /// from the new term around it.
    pub fn around(self, inner: Mark) -> Mark {
        if inner.redex {
            inner
        } else {
            Mark {
                changed: self.changed || inner.changed,
                ..self
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Run {
    end: u32,
    role: Role,
    mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Break {
    /// Taken whenever its group does not fit on the line.
    Together,
    /// Taken only if the next piece does not fit.
    AsNeeded,
}

#[derive(Clone, Copy, Debug)]
enum Hint {
    Open,
    Close,
    /// At a space, which a new line may replace.
    Break(Break),
}

#[derive(Clone, Debug, Default)]
pub struct Doc {
    text: String,
    runs: Vec<Run>,
    hints: Vec<(u32, Hint)>,
}

impl Doc {
    pub fn new(role: Role, text: &str) -> Doc {
        Doc::default().with(role, text)
    }

    /// A sentence whose opening words, up to a colon, a comma or a quotation, have this role.
    pub fn verdict(role: Role, sentence: &str) -> Doc {
        let (verdict, rest) =
            sentence.split_at(sentence.find([':', ',', '`']).unwrap_or(sentence.len()));
        Doc::new(role, verdict).with(Role::Plain, rest)
    }

    pub fn plain(text: &str) -> Doc {
        Doc::new(Role::Plain, text)
    }

    /// A sentence that breaks inside `code` only when the code is wider than a line.
    pub fn prose(text: &str) -> Doc {
        let mut doc = Doc::default();
        let mut in_code = false;
        for c in text.chars() {
            in_code ^= c == '`';
            if c == ' ' && !in_code {
                doc.space(Break::AsNeeded, Mark::default());
            } else {
                doc.push(Role::Plain, c.encode_utf8(&mut [0; 4]));
            }
        }
        doc
    }

    pub fn with(mut self, role: Role, text: &str) -> Doc {
        self.push(role, text);
        self
    }

    pub fn then(mut self, other: &Doc) -> Doc {
        self.append(other);
        self
    }

    pub fn push(&mut self, role: Role, text: &str) {
        self.push_marked(role, Mark::default(), text);
    }

    pub fn push_marked(&mut self, role: Role, mark: Mark, text: &str) {
        self.text.push_str(text);
        let end = self.text.len() as u32;
        match self.runs.last_mut() {
            Some(last) if last.role == role && last.mark == mark => last.end = end,
            _ if text.is_empty() => {}
            _ => self.runs.push(Run { end, role, mark }),
        }
    }

    pub fn append(&mut self, other: &Doc) {
        let shift = self.text.len() as u32;
        self.hints
            .extend(other.hints.iter().map(|&(at, hint)| (at + shift, hint)));
        for (text, role, mark) in other.pieces() {
            self.push_marked(role, mark, text);
        }
    }

    pub fn pad(&mut self, columns: usize) {
        self.push(Role::Plain, &" ".repeat(columns));
    }

    pub fn open(&mut self) {
        self.hints.push((self.text.len() as u32, Hint::Open));
    }

    pub fn close(&mut self) {
        self.hints.push((self.text.len() as u32, Hint::Close));
    }

    pub fn space(&mut self, kind: Break, mark: Mark) {
        self.hints.push((self.text.len() as u32, Hint::Break(kind)));
        self.push_marked(Role::Plain, mark, " ");
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn into_string(self) -> String {
        self.text
    }

    pub fn width(&self) -> usize {
        self.text.width()
    }

    pub fn pieces(&self) -> impl Iterator<Item = (&str, Role, Mark)> {
        let mut start = 0;
        self.runs.iter().map(move |run| {
            (
                &self.text[std::mem::replace(&mut start, run.end) as usize..run.end as usize],
                run.role,
                run.mark,
            )
        })
    }

    pub fn is_marked(&self) -> bool {
        self.runs.iter().any(|run| run.mark != Mark::default())
    }

    /// How many spaces it begins with, and the rest.
    pub fn unindented(&self) -> (usize, Doc) {
        let indent = self.text.len() - self.text.trim_start_matches(' ').len();
        let shift = |at: u32| at.saturating_sub(indent as u32);
        let runs = self
            .runs
            .iter()
            .map(|run| Run {
                end: shift(run.end),
                ..*run
            })
            .collect();
        let hints = self
            .hints
            .iter()
            .map(|&(at, hint)| (shift(at), hint))
            .collect();
        (
            indent,
            Doc {
                text: self.text[indent..].to_owned(),
                runs,
                hints,
            },
        )
    }

    /// The same text with each mark changed.
    pub fn with_marks(mut self, change: impl Fn(Mark) -> Mark) -> Doc {
        for run in self.runs.iter_mut() {
            run.mark = change(run.mark);
        }
        self
    }

    /// Whether some part of a term in it was folded away.
    pub fn is_folded(&self) -> bool {
        self.runs.iter().any(|run| run.role == Role::Folded)
    }

    /// The same text with every piece in one role.
    pub fn in_role(mut self, role: Role) -> Doc {
        for run in self.runs.iter_mut() {
            run.role = role;
        }
        self
    }

    /// The same text, whose lines break only where they must.
    pub fn filled(mut self) -> Doc {
        for (_, hint) in self.hints.iter_mut() {
            if let Hint::Break(kind) = hint {
                *kind = Break::AsNeeded;
            }
        }
        self
    }

    /// The same text, to be broken between any two words and with no indentation, as prose is.
    pub fn wrapped(mut self) -> Doc {
        self.hints.clear();
        self
    }

    /// Lines of at most `width` columns. Only a single word that is wider can exceed it.
    /// Ctrl-C cuts a long text short.
    pub fn layout(&self, width: usize) -> Vec<Doc> {
        if self.width() <= width {
            return vec![self.clone()];
        }
        let needs = self.needs();
        let mut lines = LineBreaker {
            doc: self,
            done: vec![],
            line: Doc::default(),
            column: 0,
            width,
            at: 0,
            run: 0,
        };
        // For each open group: its indentation, and whether it is too wide for its line.
        let mut groups = vec![(0, true)];
        for (&(at, hint), need) in self.hints.iter().zip(needs) {
            let (indent, broken) = groups.last().copied().unwrap_or_default();
            if limits::abandons_text(at as usize) {
                return lines.done;
            }
            lines.copy_to(at as usize, indent);
            let overflows = lines.column + need > width;
            match hint {
                Hint::Open => groups.push((lines.column.min(width / 2), overflows)),
                Hint::Close => drop(groups.pop()),
                Hint::Break(kind) if broken && (kind == Break::Together || overflows) => {
                    lines.break_at_space(indent)
                }
                Hint::Break(_) => {}
            }
        }
        lines.copy_to(self.text.len(), 0);
        lines.done.push(lines.line);
        lines.done
    }

    /// For each hint, the columns up to the next break that is outside it or beside it.
    fn needs(&self) -> Vec<usize> {
        let mut needs = vec![0; self.hints.len()];
        let mut from_end = 0;
        let mut offset = self.text.len();
        // For each open group, from the end: where the next break is, and where it was at the close.
        let mut next_breaks = vec![(0, 0)];
        for (index, &(at, hint)) in self.hints.iter().enumerate().rev() {
            from_end += self.text[at as usize..offset].width();
            offset = at as usize;
            let (next, at_close) = next_breaks.last().copied().unwrap_or_default();
            match hint {
                Hint::Close => next_breaks.push((next, next)),
                Hint::Open => {
                    next_breaks.pop();
                    needs[index] = from_end - at_close;
                }
                Hint::Break(_) => {
                    needs[index] = from_end - next;
                    next_breaks.pop();
                    next_breaks.push((from_end, at_close));
                }
            }
        }
        needs
    }

    /// As `layout`, but a word that is too wide is cut too: for a page, which cannot scroll.
    pub fn cut_to(&self, width: usize) -> Vec<Doc> {
        let mut lines = Vec::new();
        for line in self
            .layout(width)
            .iter()
            .take_while(|_| !limits::abandons_text(self.text.len()))
        {
            let mut cut = Doc::default();
            let mut column = 0;
            for (text, role, mark) in line.pieces() {
                for c in text.chars() {
                    column += c.width().unwrap_or(1);
                    if column > width {
                        lines.push(std::mem::take(&mut cut));
                        column = c.width().unwrap_or(1);
                    }
                    cut.push_marked(role, mark, c.encode_utf8(&mut [0; 4]));
                }
            }
            lines.push(cut);
        }
        lines
    }
}

struct LineBreaker<'a> {
    doc: &'a Doc,
    done: Vec<Doc>,
    line: Doc,
    column: usize,
    width: usize,
    /// How much of the text has been placed, and the run that this is in.
    at: usize,
    run: usize,
}

impl LineBreaker<'_> {
    fn break_at_space(&mut self, indent: usize) {
        self.done.push(std::mem::take(&mut self.line));
        self.line.pad(indent);
        self.column = indent;
        self.at += 1;
    }

    /// Places the text up to `end`, breaking at any space before a word that would not fit.
    fn copy_to(&mut self, end: usize, indent: usize) {
        while self.at < end {
            while self.doc.runs[self.run].end as usize <= self.at {
                self.run += 1;
            }
            let run = self.doc.runs[self.run];
            let rest = &self.doc.text[self.at..];
            let (spaces, word) = rest.strip_prefix(' ').map_or((0, rest), |word| (1, word));
            if spaces == 1 && self.column > indent + 2 {
                let length = word.find(' ').unwrap_or(word.len());
                if self.column + 1 + word[..length].width() > self.width {
                    self.break_at_space(indent + 2);
                    continue;
                }
            }
            let piece = &rest[..(run.end as usize).min(end) - self.at];
            let piece = &piece[..piece[spaces..]
                .find(' ')
                .map_or(piece.len(), |at| at + spaces)];
            self.line.push_marked(run.role, run.mark, piece);
            self.column += piece.width();
            self.at += piece.len();
        }
    }
}
