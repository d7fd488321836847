//! Source texts, and places in them.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::decode::{self, Shift};

/// A file or an entry, with its line ends and pasted characters made uniform.
#[derive(Debug)]
pub struct Source {
    id: u32,
    pub name: String,
    /// Whether it is compiled into the program, and so is checked by the tests and not at every start.
    pub is_built_in: bool,
    pub text: String,
    /// What the user wrote, if that is not `text`. Paths, excerpts and positions come from it.
    written: Option<(String, Vec<Shift>)>,
}

/// A span names its source by number, so that terms stay small and do not keep their text alive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    source: u32,
    pub start: u32,
    pub end: u32,
}

#[derive(Default)]
struct Registry {
    last_id: u32,
    live: FxHashMap<u32, Weak<Source>>,
}

thread_local! {
    static REGISTRY: RefCell<Registry> = RefCell::default();
}

impl Source {
    pub fn new(name: &str, text: &str) -> Rc<Source> {
        let written = decode::as_written(text);
        let (text, written) = match decode::tidy_with_shifts(&written) {
            Some((text, shifts)) => (text, Some((written, shifts))),
            None => (written, None),
        };
        Source::register(Source {
            id: 0,
            name: name.to_owned(),
            is_built_in: false,
            text,
            written,
        })
    }

    /// The text must be tidy already.
    pub fn built_in(name: String, text: &str) -> Rc<Source> {
        Source::register(Source {
            id: 0,
            name,
            is_built_in: true,
            text: text.to_owned(),
            written: None,
        })
    }

    /// The same source, read with other text in some places, which must be in order. Reports still show what
    /// the user wrote.
    pub fn with_replacements(&self, replacements: &[(Range<usize>, String)]) -> Rc<Source> {
        let earlier = self.written.as_ref().map_or(&[][..], |(_, shifts)| shifts);
        let mut earlier = earlier.iter().peekable();
        let mut text = String::new();
        let mut shifts = Vec::new();
        let mut copied = 0;
        let end = (self.text.len()..self.text.len(), String::new());
        for (range, replacement) in replacements.iter().chain([&end]) {
            while let Some(shift) = earlier.next_if(|shift| shift.tidy <= range.start) {
                if let Some(offset) = shift.tidy.checked_sub(copied) {
                    shifts.push(Shift {
                        tidy: text.len() + offset,
                        ..*shift
                    });
                }
            }
            text += &self.text[copied..range.start];
            text += replacement;
            copied = range.end;
            shifts.push(Shift {
                tidy: text.len(),
                written: self.written_offset(copied),
            });
        }
        Source::register(Source {
            id: 0,
            name: self.name.clone(),
            is_built_in: false,
            text,
            written: Some((self.written().to_owned(), shifts)),
        })
    }

    fn register(mut source: Source) -> Rc<Source> {
        REGISTRY.with_borrow_mut(|registry| {
            registry.last_id = registry.last_id.checked_add(1).unwrap_or(1);
            source.id = registry.last_id;
            let source = Rc::new(source);
            registry.live.insert(source.id, Rc::downgrade(&source));
            source
        })
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span {
            source: self.id,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }

    /// The span of `part`, which must be a slice of this source's text.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part
            .as_ptr()
            .addr()
            .saturating_sub(self.text.as_ptr().addr())
            .min(self.text.len());
        self.span(start..(start + part.len()).min(self.text.len()))
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// The text as the user wrote it.
    pub fn written(&self) -> &str {
        self.written
            .as_ref()
            .map_or(&self.text, |(written, _)| written)
    }

    /// Where an offset of the tidy text lies in the written one.
    pub fn written_offset(&self, offset: usize) -> usize {
        let shifts = self.written.as_ref().map_or(&[][..], |(_, shifts)| shifts);
        let passed = &shifts[..shifts.partition_point(|shift| shift.tidy <= offset)];
        let last = passed.last().copied().unwrap_or_default();
        self.written()
            .floor_char_boundary(last.written + (offset - last.tidy))
    }

    pub fn written_range(&self, range: Range<usize>) -> Range<usize> {
        let start = self.written_offset(range.start);
        start..self.written_offset(range.end).max(start)
    }

    /// Line and column in the user's file, both from one; a column counts characters.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.written()[..self.written_offset(offset)];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        (
            before.matches('\n').count() + 1,
            before[line_start..].chars().count() + 1,
        )
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        // The registry may already be gone when its thread ends.
        let _ = REGISTRY.try_with(|registry| registry.borrow_mut().live.remove(&self.id));
    }
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn shares_source(self, other: Span) -> bool {
        self.source == other.source
    }

    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end.max(self.start),
            ..self
        }
    }

    /// The text that it covers, if its source is still there.
    pub fn text(self) -> String {
        self.source()
            .map_or_else(String::new, |source| source.slice(self).to_owned())
    }

    pub fn source(self) -> Option<Rc<Source>> {
        REGISTRY.with_borrow(|registry| registry.live.get(&self.source).and_then(Weak::upgrade))
    }
}
