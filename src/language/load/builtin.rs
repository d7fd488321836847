//! The languages that are compiled into the program.

use std::path::Path;
use std::rc::Rc;

use crate::base::words::{clipped, did_you_mean, strings};
use crate::base::{Diagnostic, Source, UsageError};
use crate::language::file::{self, Header};

pub const DEFAULT: &str = "l2";

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub text: &'static str,
    pub shelf: Shelf,
}

/// Where a language comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shelf {
    /// The handouts of the two courses.
    Handouts,
    /// What the L2 course sets in other terms.
    Course,
    Textbooks,
}

macro_rules! languages {
    ($($shelf:ident in $folder:literal: $($name:literal),+;)+) => {
        &[$($(Builtin { name: $name, text: include_str!(concat!($folder, $name, ".rules")), shelf: Shelf::$shelf },)+)+]
    };
}

pub const BUILTIN: &[Builtin] = languages! {
    Handouts in "../builtin/": "l2", "l2-core", "l1", "imp", "l0", "ssm", "ssm2";
    Course in "../builtin/": "fun";
    Textbooks in "../../../examples/": "lambda", "full-beta", "control", "while-big", "closures", "records", "system-f", "let-poly";
};

impl Builtin {
    pub fn named(name: &str) -> Result<Builtin, Diagnostic> {
        BUILTIN
            .iter()
            .find(|builtin| builtin.name.eq_ignore_ascii_case(name))
            .copied()
            .ok_or_else(|| {
                let languages = strings(BUILTIN.iter().map(|builtin| builtin.name));
                let nearest = did_you_mean(name, &languages);
                Diagnostic::new(UsageError::NoSuchLanguage {
                    name: clipped(name),
                    languages,
                })
                .maybe_help(nearest)
            })
    }

    /// The language whose programs have this file's extension.
    pub fn for_file(path: &Path) -> Option<Builtin> {
        let extension = Some(path.extension()?.to_str()?.to_lowercase());
        BUILTIN
            .iter()
            .find(|builtin| builtin.header().extension == extension)
            .copied()
    }

    pub(super) fn source(self) -> Rc<Source> {
        Source::built_in(format!("{}.rules (built in)", self.name), self.text)
    }

    fn header(self) -> Header {
        file::parse_header(&self.source()).expect("the tests load every built-in language")
    }

    /// A description of one line.
    pub fn about(self) -> String {
        self.header().about.get().clone()
    }

    /// The name of the language at the root of its `extends`.
    pub fn family(self) -> &'static str {
        let base = self
            .header()
            .base
            .and_then(|base| Builtin::named(&base.text).ok());
        base.map_or(self.name, Builtin::family)
    }
}
