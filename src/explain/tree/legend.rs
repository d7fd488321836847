//! Names for the long parts of a derivation, and the legend that says what they stand for.

use super::builder::Builder;
use crate::base::Span;
use crate::engine::Derivation;
use crate::grammar::{Doc, Mark, MarkTree, Marks, MetaForm, Priority, Role};
use crate::language::context_doc;
use crate::term::{Kind, SortId, Symbol, Term};

/// A context or a list that is wider than this gets a name.
const WIDEST_INLINE: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Within {
    Judgment,
    Condition,
}

impl Builder<'_> {
    pub(super) fn new_name(&mut self, sort: SortId, meaning: &Doc) -> Term {
        let count = self.counts.entry(sort).or_default();
        let suffix = if *count == 0 {
            String::new()
        } else {
            count.to_string()
        };
        *count += 1;
        let name = Term::meta(Symbol::new(&format!(
            "{}{suffix}",
            self.language.grammar.sort_name(sort)
        )));
        self.bytes += meaning.as_str().len();
        self.tree.legend.push(
            self.printer
                .doc(&name)
                .with(Role::Symbol, " = ")
                .then(meaning),
        );
        name
    }

    /// A long context is named, and defined by what it adds to the one below it.
    pub(super) fn context(&mut self, context: &Term, sort: SortId, below: Option<&Term>) -> Term {
        let identity = context.identity().unwrap_or(0);
        if let Some(shown) = self.contexts.get(&identity) {
            return shown.clone();
        }
        let base = below.and_then(|below| {
            Some((
                below,
                self.contexts
                    .get(&below.identity()?)
                    .filter(|shown| shown.as_meta().is_some())?,
            ))
        });
        let added = context.entries().filter(|(key, ty)| {
            base.is_none_or(|(below, _)| below.get(&key.term()).is_none_or(|old| !old.is_same(ty)))
        });
        let added = Term::map(added.map(|(key, ty)| (key, self.resolve(ty))).collect());
        let text = context_doc(&self.printer, &added);
        let shown = match base.map(|(_, name)| name.clone()) {
            Some(name) if added.is_empty_collection() => name,
            Some(name) => self.new_name(
                sort,
                &self.printer.doc(&name).with(Role::Plain, ", ").then(&text),
            ),
            None if text.width() > WIDEST_INLINE => self.new_name(sort, &text),
            None => added,
        };
        self.contexts.insert(identity, shown.clone());
        shown
    }

    /// A long list or map is shown by a name. So is a store, and each map of a side condition, since the
    /// conditions speak of them by one.
    pub(super) fn collection(&mut self, term: &Term, sort: SortId, within: Within) -> Term {
        let sort = match self.language.grammar.collection_in(sort, term.kind()) {
            Some(sort) if term.is_collection() => sort,
            _ => return self.resolve(term),
        };
        if let Some(name) = self.named.get(&(sort, term.clone())) {
            return name.clone();
        }
        let is_store = self
            .language
            .semantics
            .store
            .is_some_and(|part| self.language.semantics.parts[part] == sort);
        let text = match self.focus {
            Some(focus) => {
                let marks = if is_store {
                    focus.store.root()
                } else {
                    Marks::default()
                };
                self.printer
                    .fitted(term, Some(sort), marks, focus.columns - 12)
            }
            None => self.printer.marked(term, Some(sort), Marks::default()),
        };
        if text.width() <= WIDEST_INLINE
            && !text.is_folded()
            && !(term.kind() == Kind::MAP && (is_store || within == Within::Condition))
        {
            return term.clone();
        }
        let name = self.new_name(sort, &text);
        self.named.insert((sort, term.clone()), name.clone());
        name
    }

    /// Rewrites the two terms of a step in a context as `E[redex]` and `E[result]`, and adds `E` to the legend.
    /// Gives the node of the rule itself, past the frames, and whether there was a context to set apart.
    pub(super) fn split_context<'d>(
        &mut self,
        derivation: &'d Derivation,
        before: &mut Term,
        after: Option<&mut Term>,
    ) -> (&'d Derivation, bool) {
        let language = self.language;
        let Some((path, node)) = derivation.in_context(language) else {
            return (derivation, false);
        };
        let clause = language.clause(node.clause);
        let (Some(redex), Some(frame)) =
            (before.at(&path).cloned(), language.semantics.frames.first())
        else {
            return (node, false);
        };
        let context = language
            .signature()
            .replace_at(before, &path, &Term::hole());
        let mut marks = MarkTree::default();
        marks.add(&path, Mark::default(), Priority::ALWAYS);
        let text = match self.focus {
            Some(focus) => self
                .printer
                .fitted(&context, None, marks.root(), focus.columns - 12),
            None => self.printer.marked(&context, None, marks.root()),
        };
        let written = clause
            .context()
            .map(|_| &clause.conclusion.subject().kids()[0]);
        let name = self.new_name(
            written
                .and_then(|name| language.grammar.sort_of_meta(name))
                .unwrap_or(frame.sort),
            &text,
        );
        let plug = |inside: Term| {
            language
                .grammar
                .meta_term(MetaForm::Plug, [name.clone(), inside], Span::default())
        };
        *before = plug(redex);
        let keeps_context = written.is_none()
            || clause
                .conclusion
                .outputs
                .first()
                .and_then(|result| result.kids().first())
                == written;
        if let Some(after) = after
            && let Some(result) = after.at(&path).filter(|_| keeps_context).cloned()
        {
            *after = plug(result);
        }
        (node, true)
    }
}
