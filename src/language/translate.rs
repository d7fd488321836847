//! Terms of one language as terms of another that has the same forms, but numbers them otherwise.

use super::{Configuration, Language};
use crate::base::{Source, limits};
use crate::grammar::{Domain, Grammar, Marks, Part, Style};
use crate::term::{Kids, Kind, Memo, Origin, SortId, Term};

type Done = Memo<(usize, SortId), Option<Term>>;

pub struct Translation<'a> {
    pub from: &'a Language,
    pub to: &'a Language,
}

/// The tokens of a form, with `None` for each operand.
fn spelling(grammar: &Grammar, kind: Kind) -> impl Iterator<Item = Option<&str>> {
    grammar
        .form(kind)
        .pieces
        .iter()
        .map(|piece| match piece.part {
            Part::Token(token) => Some(grammar.vocabulary.text(token)),
            Part::Slot { .. } => None,
        })
}

impl<'a> Translation<'a> {
    pub fn new(from: &'a Language, to: &'a Language) -> Self {
        Translation { from, to }
    }

    fn are_alike(&self, old: Kind, new: Kind) -> bool {
        new.is_form() && spelling(&self.from.grammar, old).eq(spelling(&self.to.grammar, new))
    }

    /// Whether the two are the same but for their parts, of which they have equally many.
    pub fn has_same_root(&self, old: &Term, new: &Term) -> bool {
        if let (Some(old), Some(new)) = (old.as_name(), new.as_name()) {
            return old.text() == new.text();
        }
        if !old.kind().is_form() && !old.is_collection() {
            return old == new;
        }
        let same_head = if old.is_collection() {
            old.kind() == new.kind()
        } else {
            self.are_alike(old.kind(), new.kind())
        };
        same_head && old.parts().count() == new.parts().count()
    }

    /// Whether `old`, a term of the one language, is the term `new` of the other.
    pub fn is_same(&self, old: &Term, new: &Term) -> bool {
        let keys = |term: &Term| term.entries().map(|(key, _)| key).collect::<Vec<_>>();
        self.has_same_root(old, new)
            && keys(old) == keys(new)
            && old.descend(|| {
                old.parts()
                    .zip(new.parts())
                    .all(|(old, new)| self.is_same(old, new))
            })
    }

    /// The form of the other language that is written as this one is.
    pub fn form(&self, old: Kind) -> Option<Kind> {
        let mut forms = self.to.grammar.object_forms();
        let family = self.from.grammar.form(old).family;
        forms.find(|&new| self.to.grammar.form(new).family == family && self.are_alike(old, new))
    }

    /// The part of the other language's configuration that has the name of this one. The term is always first.
    pub fn part(&self, old: usize) -> Option<usize> {
        let has_name = |&new: &usize| self.to.part_name(new) == self.from.part_name(old);
        match old {
            0 => Some(0),
            _ => (1..self.to.semantics.parts.len()).find(has_name),
        }
    }

    /// A part that the other language lacks is left out, and one that only it has starts as usual.
    pub fn configuration(&self, old: &Configuration) -> Option<Configuration> {
        let mut new = self.to.empty_configuration();
        for (index, term) in old.0.iter().enumerate() {
            if let Some(part) = self.part(index) {
                new.0[part] = self.term(term, self.to.semantics.parts[part])?;
            }
        }
        Some(new)
    }

    /// `term` as one of the `sort` of the other language, if it can be one.
    pub fn term(&self, term: &Term, sort: SortId) -> Option<Term> {
        self.by_form(term, sort, &mut Memo::default())
            .or_else(|| self.by_text(term, sort))
    }

    /// For a form that has become a notation or another spelling.
    fn by_text(&self, term: &Term, sort: SortId) -> Option<Term> {
        let printer = self.from.printer(Style {
            budget: limits::SOURCE_BYTES,
            ..Style::WHOLE
        });
        let source = Source::new("", printer.marked(term, None, Marks::default()).as_str());
        self.to.parse_term(&source, self.to.grammar.want(sort)).ok()
    }

    fn by_form(&self, term: &Term, sort: SortId, memo: &mut Done) -> Option<Term> {
        limits::check_interrupt().ok()?;
        let grammar = &self.to.grammar;
        let signature = self.to.signature();
        let fits = |part: &Term| part.kind() == Kind::BLANK || signature.is(part, sort);
        if !term.kind().is_form() && !term.is_collection() {
            return Some(grammar.in_namespace_of(sort, term.clone())).filter(fits);
        }
        memo.recall(term.identity().map(|node| (node, sort)), |memo| {
            let mut part = |part, sort| term.descend(|| self.by_form(part, sort, memo));
            if term.is_collection() {
                let collection = grammar.collection_in(sort, term.kind())?;
                let element = grammar.element_sort(collection)?;
                let keys_fit = self.keys_fit(term, collection);
                let parts: Vec<Term> = term
                    .parts()
                    .map(|inner| part(inner, element))
                    .collect::<Option<_>>()?;
                return keys_fit.then(|| signature.rebuild(term, parts));
            }
            grammar
                .kinds_of(sort)
                .filter(|&kind| self.are_alike(term.kind(), kind))
                .find_map(|kind| {
                    let sorts = &signature.shape(kind).kids;
                    let kids: Kids = term
                        .kids()
                        .iter()
                        .zip(sorts)
                        .map(|(kid, &sort)| part(kid, sort))
                        .collect::<Option<_>>()?;
                    // The rule that built it has another number now, if it is still there.
                    let origin = match term.origin() {
                        Origin::Rule(_, span) => span.into(),
                        origin => origin,
                    };
                    Some(signature.build(kind, kids, origin)).filter(fits)
                })
        })
    }

    /// Whether the keys of a map are those of its `sort` in the other language.
    pub fn keys_fit(&self, map: &Term, sort: SortId) -> bool {
        let Domain::Map { keys, .. } = &self.to.grammar.sort(sort).domain else {
            return map.as_map().is_none();
        };
        map.entries().all(|(key, _)| {
            keys.iter()
                .any(|&sort| self.to.signature().is(&key.term(), sort))
        })
    }
}
