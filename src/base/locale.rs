//! The language in which the program speaks.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Locale {
    #[default]
    English,
    Portuguese,
}

thread_local! {
    /// A message becomes text through `Display`, which takes no argument, so the choice is kept here.
    static CURRENT: Cell<Locale> = const { Cell::new(Locale::English) };
}

impl Locale {
    pub const ALL: [Locale; 2] = [Locale::English, Locale::Portuguese];

    pub fn tag(self) -> &'static str {
        match self {
            Locale::English => "en",
            Locale::Portuguese => "pt-BR",
        }
    }

    /// Only the language counts, so `pt`, `pt-BR` and `pt_PT.UTF-8` are all Portuguese.
    pub fn named(tag: &str) -> Option<Locale> {
        match tag.split(['-', '_', '.']).next()?.to_lowercase().as_str() {
            "en" => Some(Locale::English),
            "pt" => Some(Locale::Portuguese),
            _ => None,
        }
    }

    pub fn current() -> Locale {
        CURRENT.get()
    }

    pub fn make_current(self) {
        CURRENT.set(self);
    }

    /// Does the work in this locale, and then goes back to the one before.
    pub fn during<R>(self, work: impl FnOnce() -> R) -> R {
        let before = CURRENT.replace(self);
        let result = work();
        CURRENT.set(before);
        result
    }
}

/// A text of a rule file, which may come in Portuguese too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Localized<T> {
    pub written: T,
    pub portuguese: Option<T>,
}

impl<T> Localized<T> {
    pub fn only(written: T) -> Self {
        Localized {
            written,
            portuguese: None,
        }
    }

    /// The one for the current locale.
    pub fn get(&self) -> &T {
        match (Locale::current(), &self.portuguese) {
            (Locale::Portuguese, Some(text)) => text,
            _ => &self.written,
        }
    }

    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Localized<U> {
        Localized {
            written: change(&self.written),
            portuguese: self.portuguese.as_ref().map(change),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_locale_is_known_by_its_language() {
        let named = ["pt_BR.UTF-8", "PT", "en-GB", "C", "ptx"].map(Locale::named);
        assert_eq!(
            named,
            [
                Some(Locale::Portuguese),
                Some(Locale::Portuguese),
                Some(Locale::English),
                None,
                None
            ]
        );
    }
}
