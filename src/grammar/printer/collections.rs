//! Lists and maps as text, with the elements that changed marked and kept in view.

use super::{Marks, Pass, Place};
use crate::grammar::doc::Break;
use crate::grammar::{Domain, Role, vocabulary as tokens};
use crate::term::{Kind, Term};

impl Pass<'_> {
    pub(super) fn collection(&mut self, term: &Term, place: Place, marks: Marks) {
        let grammar = self.printer.grammar;
        let sort = place.sort.and_then(|sort| grammar.collection_in(sort, term.kind()));
        let separator = match sort.map(|sort| &grammar.sort(sort).domain) {
            Some(Domain::List { separator, .. }) => *separator,
            _ => tokens::COMMA,
        };
        let inner = Place {
            min: grammar.item_level,
            sort: sort.and_then(|sort| grammar.element_sort(sort)),
            reach: place.reach.saturating_sub(1),
            ..Place::default()
        };
        let (open, close) = if term.kind() == Kind::MAP { ("{", "}") } else { ("[", "]") };
        let length = term.as_seq().map(|seq| seq.len()).or(term.as_map().map(|map| map.len())).unwrap_or(0);
        let fresh = marks.before.map_or(0..0, |before| fresh_items(before, term));
        let entries = term
            .as_map()
            .into_iter()
            .flat_map(|map| map.sorted())
            .map(|(key, value)| (Some(key.term()), value));
        self.put(Role::Plain, open);
        self.doc.open();
        let (mut skipping, mut changes_shown) = (false, 0);
        for (index, (key, value)) in entries.chain(term.items().map(|item| (None, item))).enumerate() {
            if self.is_over_budget() {
                break;
            }
            let before = key.as_ref().and_then(|key| marks.before?.get(key));
            let changed =
                fresh.contains(&index) || (key.is_some() && marks.before.is_some() && before != Some(value));
            changes_shown += usize::from(changed);
            let shown = length <= self.items
                || index < self.items / 2
                || length - index <= self.items / 4
                || (changed && changes_shown <= self.items);
            if !shown && skipping {
                continue;
            }
            if index > 0 {
                self.put(Role::Plain, self.printer.token(separator));
                self.doc.space(Break::AsNeeded, self.mark);
            }
            skipping = !shown;
            if skipping {
                self.ellipsis();
                continue;
            }
            let (outer, mut marks) = (self.mark, marks.into_part(index));
            // In an array that was there before, only the elements that differ are marked.
            marks.before = before.filter(|before| changed && before.is_collection());
            self.mark.changed |= changed && marks.before.is_none();
            if let Some(key) = key {
                self.leaf(&key);
                self.put(Role::Symbol, &format!(" {} ", self.printer.math_token(tokens::MAPS_TO)));
            }
            self.term(value, inner, marks);
            self.mark = outer;
        }
        self.doc.close();
        self.put(Role::Plain, close);
    }
}

/// The elements of a sequence that are left when what it shares with `before` at both ends is set aside.
fn fresh_items(before: &Term, after: &Term) -> std::ops::Range<usize> {
    let (Some(old), Some(new)) = (before.as_seq(), after.as_seq()) else { return 0..0 };
    let prefix = old.iter().zip(new.iter()).take_while(|(a, b)| a == b).count();
    let suffix = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
    prefix..new.len() - suffix.min(old.len().min(new.len()) - prefix)
}
