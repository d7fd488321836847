//! Why a name is not defined where it is used: a slip, a word of another language, or a scope that has ended.

use std::rc::Rc;

use super::{Aim, Blame};
use crate::base::words::{nearest, surely_meant};
use crate::base::{At, Diagnostic, Note, TypeError};
use crate::explain::repair::{Confidence, Fix, is_closing_word, is_known_word};
use crate::explain::{elsewhere, hints, syntax};
use crate::language::hints::Occasion;
use crate::term::{Key, Kind, Symbol, Term};

/// The cause is looked for at so many uses of the name.
const MOST_USES: usize = 8;

impl Blame<'_> {
    /// For a name or a location that the context lacks.
    pub(super) fn undefined(&self, key: &Term, context: &Term, root: &Term) -> Diagnostic {
        let language = self.language;
        let text = self.printer.text(key);
        let Some(name) = key.as_name() else {
            return TypeError::UntypedLocation { location: text }.at(key.span());
        };
        let diagnostic = TypeError::UndefinedName { name: text.clone() }.at(key.span());
        let known = context.entries().filter_map(|(key, _)| match key {
            Key::Name(name) => Some(name.text()),
            Key::Location(_) => None,
        });
        let keywords = language.grammar.vocabulary.keywords().map(Rc::<str>::from);
        let mut words: Vec<_> = known.collect();
        let names = words.len();
        // A word that other languages have, such as `len`, is no slip for a keyword that is spelt much like it.
        words.extend(keywords.filter(|_| !is_known_word(&text)));
        let near_name = surely_meant(&text, &words[..names]);
        let repair = self.repair(key, vec![]).filter(|_| near_name.is_none());
        let other_language = key
            .span()
            .source()
            .and_then(|source| elsewhere::program(language, &source));
        match (repair, other_language) {
            (Some(repair), other) if repair.has_code() => {
                return other
                    .into_iter()
                    .fold(repair.explain(diagnostic), Diagnostic::note);
            }
            (_, Some(other)) => return diagnostic.help(other),
            _ => {}
        }
        // A word such as `where` is the cause of what follows it, wherever the typing stopped.
        let signature = language.signature();
        let binds = |term: &Term, name| {
            (0..term.kids().len())
                .any(|kid| signature.bound_in(term, kid).any(|bound| bound == name))
        };
        let is_foreign = |part: &&Term| {
            part.as_name().is_some_and(|name| {
                name.text().len() > 4
                    && is_known_word(&name.text())
                    && signature.is_free(name, root)
                    && context.get(part).is_none()
                    && !root.distinct_subterms().any(|term| binds(term, name))
            })
        };
        if let Some(word) = root.distinct_subterms().find(is_foreign) {
            return syntax::no_keyword(language, word.span()).with_severity(diagnostic.severity);
        }
        if let Some(hint) = hints::about(language, Occasion::UnknownName, key) {
            return diagnostic.help(match nearest(&text, words) {
                Some(name) => Note::DidYouMeanOr {
                    name: name.to_string(),
                    advice: hint.into(),
                },
                None => hint,
            });
        }
        let binders = root.distinct_subterms().filter_map(|term| {
            let binding = language
                .signature()
                .shape(term.kind())
                .bindings
                .iter()
                .find(|binding| term.kids()[binding.name].as_name() == Some(name))?;
            Some((
                term,
                &term.kids()[binding.name],
                &term.kids()[binding.scope],
            ))
        });
        let Some((binder, declared, scope)) =
            binders.min_by_key(|(term, ..)| term.span().start.abs_diff(key.span().start))
        else {
            // The cause may show at another use of the name, such as an attempt to define it.
            let mut uses = root
                .distinct_subterms()
                .filter(|part| *part == key)
                .take(MOST_USES);
            return match uses
                .find_map(|usage| self.repair(usage, vec![]))
                .filter(|_| near_name.is_none())
            {
                Some(repair) => repair.explain(diagnostic),
                None => diagnostic.maybe_help(
                    surely_meant(&text, words)
                        .or_else(|| {
                            is_closing_word(&text)
                                .then(|| Note::NotInLanguage { word: text.clone() })
                        })
                        .or_else(|| self.meant_by(key))
                        .or_else(|| self.how_to_define(key)),
                ),
            };
        };
        let diagnostic = diagnostic
            .label(declared.span(), Note::DefinedHere { name: text })
            .label(scope.span(), Note::OnlyForThisPart);
        if key.span().start < scope.span().start && binder.span().start < key.span().start {
            let grammar = &language.grammar;
            let is_recursive = |&kind: &Kind| {
                let bindings = &language.signature().shape(kind).bindings;
                let is_alike = grammar.form(kind).tokens().next()
                    == grammar.form(binder.kind()).tokens().next();
                is_alike
                    && bindings
                        .iter()
                        .filter(|binding| binding.name == bindings[0].name)
                        .count()
                        > 1
            };
            return diagnostic.help(match grammar.object_forms().find(is_recursive) {
                Some(kind) => Note::RecursionIsWritten {
                    form: grammar.form_text(kind),
                },
                None => Note::NotInOwnDefinition,
            });
        }
        let widened = unbracketing(binder, key).and_then(|fix| self.repair(key, vec![fix]));
        match widened {
            Some(repair) if repair.has_code() => repair.explain(diagnostic),
            _ => diagnostic.help(Note::MoveDefinitionOut),
        }
    }

    /// What the types say that a name may have been meant for, when nothing binds it.
    fn meant_by(&self, name: &Term) -> Option<Note> {
        let search = self.search(name.span(), Aim::AnyType)?;
        search
            .unused_name()
            .or_else(|| search.one_parameter_more(name))
    }

    fn how_to_define(&self, name: &Term) -> Option<Note> {
        let language = self.language;
        let definition =
            language.definition_of(name.as_name()?, None, &Term::meta(Symbol::new("…")))?;
        Some(Note::DefineAs {
            code: language.definition_text(self.printer, &definition),
        })
    }
}

/// Takes away the brackets round a definition, if they close before the use of its name.
fn unbracketing(binder: &Term, usage: &Term) -> Option<Fix> {
    let text = &binder.span().source()?.text;
    let std::ops::Range { start, end } = binder.span().range();
    let open = text
        .get(..start)?
        .trim_end()
        .strip_suffix(['(', '{'])?
        .len();
    let close = text.len()
        - text
            .get(end..)?
            .trim_start()
            .strip_prefix([')', '}'])?
            .len();
    let edit = vec![(open..start, String::new()), (end..close, String::new())];
    (close <= usage.span().start as usize)
        .then(|| Fix::new(Confidence::Guessed, Note::BracketEndsScope, edit))
}
