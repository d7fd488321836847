//! Type errors: the rule and the premise that failed, and the two places that disagree.

use super::hints::{self, Scene};
use super::repair::Repairer;
use super::tree::{Proof, Searched};
use super::{failed_premise, instance, value_of};
use crate::base::words::{did_you_mean, nearest};
use crate::base::{At, Diagnostic, Limit, Note, Span, TypeError};
use crate::engine::{Attempt, Cause, Detail, Failure, Typer};
use crate::grammar::{MetaForm, Printer, Style};
use crate::language::hints::Occasion;
use crate::language::{Formula, Language, Places};
use crate::term::{Key, Term};

/// The type of `term`, or the error that says why it has none.
pub fn check(language: &Language, typer: &mut Typer, term: &Term) -> Result<Term, Diagnostic> {
    if let Some(ty) = typer.infer(term, None)? {
        return Ok(ty);
    }
    // A name outside its scope is the cause, even where another premise happens to fail first.
    let subject = out_of_scope(language, &typer.context, term).unwrap_or(term);
    match typer.solve(subject, Detail::FAILURES)?.failure {
        Some(failure) => Err(diagnose(language, &failure, term)),
        None => Err(TypeError::Untypable.into()),
    }
}

/// The first free use of a name that only an earlier part of the term binds.
fn out_of_scope<'t>(language: &Language, context: &Term, root: &'t Term) -> Option<&'t Term> {
    let signature = language.signature();
    let bound = |term: &'t Term| {
        (0..term.kids().len())
            .flat_map(move |kid| signature.bound_in(term, kid))
            .map(move |name| (name, term))
    };
    let (name, binder) = root
        .distinct_subterms()
        .flat_map(bound)
        .find(|&(name, _)| {
            context.get(&Term::name(name)).is_none() && signature.is_free(name, root)
        })?;
    let inner = |&term: &&'t Term| {
        signature
            .uses(term)
            .find(|(kid, part)| {
                signature.bound_in(term, *kid).all(|bound| bound != name)
                    && signature.is_free(name, part)
            })
            .map(|(_, part)| part)
    };
    std::iter::successors(Some(root), inner)
        .last()
        .filter(|term| term.as_name().is_some() && term.span().start >= binder.span().end)
}

/// The typing derivation as far as it goes, and the type or the error.
pub fn derive(
    language: &Language,
    typer: &mut Typer,
    term: &Term,
) -> Result<Searched<Term>, Limit> {
    let proof = Proof::of(typer.solve(term, Detail::EVERYTHING)?);
    Ok((proof, check(language, typer, term)))
}

pub fn diagnose(language: &Language, failure: &Failure, root: &Term) -> Diagnostic {
    let trail: Vec<&Failure> = failure
        .trail()
        .into_iter()
        .take_while(|inner| inner.judgment == failure.judgment)
        .collect();
    let last = trail[trail.len() - 1];
    let printer = language.printer(Style::BRIEF);
    let attempt = last.furthest().filter(|attempt| attempt.progress() > 0);
    if let Some(Attempt {
        clause,
        cause: Cause::NoDerivation(call),
        ..
    }) = attempt
        && let Some(function) = language.judgment(call.judgment).function_name()
    {
        let error = TypeError::UndefinedCall {
            rule: language.name_of(*clause).to_string(),
            term: printer.text(last.subject()),
            function: function.to_owned(),
            arguments: call
                .inputs
                .iter()
                .map(|argument| printer.text(argument))
                .collect(),
        };
        return error.at(last.subject().span());
    }
    let Some((attempt, premise)) =
        attempt.and_then(|attempt| Some((attempt, failed_premise(language, attempt)?)))
    else {
        return TypeError::NoTypingRule {
            term: printer.text(last.subject()),
        }
        .at(last.subject().span());
    };
    let around = trail
        .iter()
        .rev()
        .map(|failure| failure.subject())
        .collect();
    let blame = Blame {
        language,
        printer: &printer,
        attempt,
        premise,
        around,
    };
    let diagnostic = match (&attempt.cause, premise) {
        (Cause::OtherResult { found, .. }, Formula::Judgment(premise)) => {
            blame.mismatch(premise.subject(), premise.outputs.result(), found.result())
        }
        _ => blame.condition(last, root),
    };
    let rule = language.name_of(attempt.clause).to_string();
    diagnostic.note(Note::FailsAtPremise {
        rule,
        premise: premise.doc(language, &printer).into_string(),
    })
}

/// A premise that has failed, and what is needed to say where the fault lies.
struct Blame<'a> {
    language: &'a Language,
    printer: &'a Printer<'a>,
    attempt: &'a Attempt,
    premise: &'a Formula,
    /// The subject of the failed rule, then the terms around it.
    around: Vec<&'a Term>,
}

impl Blame<'_> {
    /// A type of the rule as it stands now, with an unknown for each metavariable that has no value.
    fn type_now(&self, written: &Term) -> Term {
        let mut open = Vec::new();
        self.language.signature().rewrite(
            &instance(self.language, self.attempt, written),
            &mut |part| {
                let name = part.as_meta()?;
                open.extend((!open.contains(&name)).then_some(name));
                Some(Term::unknown(
                    u32::MAX - open.iter().position(|known| *known == name)? as u32,
                ))
            },
        )
    }

    fn mismatch(&self, subject: &Term, wanted: &Term, found: &Term) -> Diagnostic {
        let language = self.language;
        let term = value_of(
            language.clause(self.attempt.clause),
            &self.attempt.slots,
            subject,
        )
        .unwrap_or(self.around[0]);
        let found = self.attempt.unifier.resolve(language.signature(), found);
        let wanted_now = self.type_now(wanted);
        let ty = self.printer.text(&found);
        let rule = language.name_of(self.attempt.clause).to_string();
        let error = TypeError::WrongType {
            rule,
            wanted: self.printer.text(&wanted_now),
            found: ty.clone(),
        };
        let diagnostic = match self.source_of(wanted) {
            Some((span, label)) => Diagnostic::new(error)
                .label(term.span(), Note::ButThisHasType { ty })
                .label(span, label),
            None => error.at(term.span()),
        };
        let shared = |ty: &Term, within: &Term| {
            ty.as_unknown().is_some() && within.distinct_subterms().any(|part| part == ty)
        };
        if shared(&found, &wanted_now) || shared(&wanted_now, &found) {
            return diagnostic.help(Note::TypeHoldsItself);
        }
        let terms = std::iter::once(term)
            .chain(self.around.iter().copied())
            .collect();
        let scene = Scene {
            terms,
            found: Some(&found),
            wanted: Some(&wanted_now),
        };
        diagnostic.maybe_help(hints::hint(language, Occasion::WrongType, &scene))
    }

    /// The place that fixed the wanted type: an earlier premise's subject, or an annotation.
    fn source_of(&self, wanted: &Term) -> Option<(Span, Note)> {
        let clause = self.language.clause(self.attempt.clause);
        let mentions = |ty: &Term| {
            ty.subterms().any(|part| {
                part.as_meta().is_some() && wanted.subterms().any(|other| other == part)
            })
        };
        let held = clause.premises[..self.attempt.failed].iter();
        let earlier =
            held.filter_map(|premise| clause.written_premises.get(premise.written?)?.statement());
        let from_premise = earlier.into_iter().find_map(|premise| {
            let ty = premise.outputs.first().filter(|ty| mentions(ty))?;
            let span = value_of(clause, &self.attempt.slots, premise.subject())?.span();
            Some((
                span,
                Note::ThisHasType {
                    ty: self.printer.text(&self.type_now(ty)),
                },
            ))
        });
        from_premise.or_else(|| {
            let mut kids = clause
                .conclusion
                .subject()
                .kids()
                .iter()
                .zip(self.around[0].kids());
            let (_, annotation) = kids.find(|(written, _)| mentions(written))?;
            Some((
                annotation.span(),
                Note::ThisAsksFor {
                    ty: self.printer.text(annotation),
                },
            ))
        })
    }

    fn condition(&self, failure: &Failure, root: &Term) -> Diagnostic {
        let language = self.language;
        let now = self
            .premise
            .map(&mut |term| instance(language, self.attempt, term));
        let lookup = now
            .terms()
            .into_iter()
            .flat_map(Term::distinct_subterms)
            .find(|term| language.grammar.meta_form(term) == Some(MetaForm::Lookup));
        let context = language
            .judgment(failure.judgment)
            .context
            .map(|place| &failure.inputs[place]);
        let key = lookup.map(|lookup| &lookup.kids()[1]);
        match (key, context) {
            (Some(key), Some(context)) if context.get(key).is_none() => {
                self.undefined(key, context, root)
            }
            _ => TypeError::FalseCondition {
                condition: now.doc(language, self.printer).into_string(),
            }
            .at(self.around[0].span()),
        }
    }

    /// For a name or a location that the context lacks.
    fn undefined(&self, key: &Term, context: &Term, root: &Term) -> Diagnostic {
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
        let keywords = language.grammar.vocabulary.keywords().map(Into::into);
        let words: Vec<_> = known.chain(keywords).collect();
        if let Some(hint) = hints::about(language, Occasion::UnknownName, key) {
            return diagnostic.help(match nearest(&text, words) {
                Some(name) => Note::DidYouMeanOr {
                    name: name.to_string(),
                    advice: hint.into(),
                },
                None => hint,
            });
        }
        let source = key.span().source();
        let repairer = source
            .as_ref()
            .and_then(|source| Repairer::new(language, source));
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
            let stray = repairer.and_then(|repairer| repairer.stray_word(key.span().range()));
            return diagnostic.maybe_help(stray.or(did_you_mean(&text, words)));
        };
        let widened = source
            .as_ref()
            .zip(repairer)
            .and_then(|(source, repairer)| {
                let std::ops::Range { start, end } = binder.span().range();
                let open = source
                    .text
                    .get(..start)?
                    .trim_end()
                    .strip_suffix(['(', '{'])?
                    .len();
                let close = source.text.len()
                    - source
                        .text
                        .get(end..)?
                        .trim_start()
                        .strip_prefix([')', '}'])?
                        .len();
                let edit = vec![(open..start, String::new()), (end..close, String::new())];
                (close <= key.span().start as usize)
                    .then(|| repairer.try_edit(&Note::BracketEndsScope, edit, close))?
            });
        diagnostic
            .label(declared.span(), Note::DefinedHere { name: text })
            .label(scope.span(), Note::OnlyForThisPart)
            .help(Note::MoveDefinitionOut)
            .maybe_help(widened)
    }
}
