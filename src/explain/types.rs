//! Type errors: the rule and the premise that failed, and the two places that disagree.

use super::hints::{self, Scene};
use super::syntax::Mender;
use super::tree::{Proof, Searched};
use super::{failed_premise, instance, quoted, value_of};
use crate::base::words::did_you_mean;
use crate::base::{Diagnostic, Limit, Refusal, Span};
use crate::engine::{Attempt, Cause, Detail, Failure, Typer};
use crate::grammar::{MetaForm, Printer, Style};
use crate::language::clause::Judgment;
use crate::language::hints::Occasion;
use crate::language::{Formula, Language};
use crate::term::{Key, Term};

/// The type of `term`, or the error that says why it has none.
pub fn check(language: &Language, typer: &mut Typer, term: &Term) -> Result<Term, Diagnostic> {
    if let Some(ty) = typer.infer(term, None)? {
        return Ok(ty);
    }
    // A name outside its scope is the cause, even where another premise happens to fail first.
    let subject = out_of_scope(language, &typer.context, term).unwrap_or(term);
    let failure = typer.solve(subject, Detail::FAILURES)?.failure;
    Err(failure.map_or_else(
        || Diagnostic::new(Refusal::Type, "this term has no type"),
        |failure| diagnose(language, &failure, term),
    ))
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
        .find(|&(name, _)| context.get(&Term::name(name)).is_none() && signature.is_free(name, root))?;
    let inner = |&term: &&'t Term| {
        signature
            .uses(term)
            .find(|(kid, part)| {
                signature.bound_in(term, *kid).all(|own| own != name) && signature.is_free(name, part)
            })
            .map(|(_, part)| part)
    };
    std::iter::successors(Some(root), inner)
        .last()
        .filter(|term| term.as_name().is_some() && term.span().start >= binder.span().end)
}

/// The typing derivation as far as it goes, and the type or the error.
pub fn derive(language: &Language, typer: &mut Typer, term: &Term) -> Result<Searched<Term>, Limit> {
    let proof = Proof::of(typer.solve(term, Detail::EVERYTHING)?);
    Ok((proof, check(language, typer, term)))
}

fn diagnose(language: &Language, failure: &Failure, root: &Term) -> Diagnostic {
    let trail: Vec<&Failure> =
        failure.trail().into_iter().take_while(|own| own.judgment == Judgment::Typing).collect();
    let around: Vec<&Term> = trail.iter().rev().map(|own| &own.inputs[0]).collect();
    let (last, printer) = (trail[trail.len() - 1], language.printer(Style::BRIEF));
    let subject = around[0];
    let Some((attempt, premise)) = last
        .furthest()
        .and_then(|own| Some((own, failed_premise(language, own)?)))
        .filter(|(own, _)| own.progress() > 0)
    else {
        return Diagnostic::new(Refusal::Type, format!("no typing rule fits `{}`", printer.text(subject)))
            .label(subject.span(), "this has no type")
            .help("add a typing rule for it, or run it untyped with `:set types off` or `--untyped`");
    };
    let blame = Blame { language, printer: &printer, attempt, premise, around };
    let rule = &language.rule(language.clauses[attempt.clause].rule).name;
    let diagnostic = match (&attempt.cause, premise) {
        (Cause::OtherResult { found, .. }, Formula::Judgment { inputs, outputs, .. }) => {
            blame.mismatch(&inputs[0], &outputs[0], &found[0])
        }
        _ => blame.condition(last, root),
    };
    diagnostic.note(format!("rule {rule} fails at its premise {}", quoted(language, &printer, premise)))
}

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
        self.language.signature().rewrite(&instance(self.language, self.attempt, written), &mut |part| {
            let name = part.as_meta()?;
            open.extend((!open.contains(&name)).then_some(name));
            Some(Term::unknown(u32::MAX - open.iter().position(|own| *own == name)? as u32))
        })
    }

    fn mismatch(&self, subject: &Term, wanted: &Term, found: &Term) -> Diagnostic {
        let (language, clause) = (self.language, &self.language.clauses[self.attempt.clause]);
        let term = value_of(clause, &self.attempt.slots, subject).unwrap_or(self.around[0]);
        let (found, wanted_now) =
            (self.attempt.unifier.resolve(language.signature(), found), self.type_now(wanted));
        let (has, needs) = (self.printer.text(&found), self.printer.text(&wanted_now));
        let rule = &language.rule(clause.rule).name;
        let diagnostic =
            Diagnostic::new(Refusal::Type, format!("{rule} wants `{needs}` here, but this has type `{has}`"));
        let diagnostic = match self.source_of(wanted) {
            Some((span, message)) => {
                diagnostic.label(term.span(), format!("but this has type `{has}`")).label(span, message)
            }
            None => diagnostic.label(term.span(), format!("this has type `{has}`")),
        };
        let shared = |ty: &Term, within: &Term| {
            ty.as_unknown().is_some() && within.distinct_subterms().any(|part| part == ty)
        };
        if shared(&found, &wanted_now) || shared(&wanted_now, &found) {
            return diagnostic.help("the two could only be equal if a type held itself");
        }
        let terms = std::iter::once(term).chain(self.around.iter().copied()).collect();
        let scene = Scene { terms, found: Some(&found), wanted: Some(&wanted_now) };
        diagnostic
            .help(format!("put a term of type `{needs}` here; `:derive` shows how far the typing gets"))
            .maybe_help(hints::hint(language, Occasion::WrongType, &scene))
    }

    /// The place that fixed the wanted type: an earlier premise's subject, or an annotation.
    fn source_of(&self, wanted: &Term) -> Option<(Span, String)> {
        let clause = &self.language.clauses[self.attempt.clause];
        let mentions = |ty: &Term| {
            ty.subterms().any(|part| part.as_meta().is_some() && wanted.subterms().any(|own| own == part))
        };
        let earlier = clause.premises[..self.attempt.premises.len()]
            .iter()
            .filter_map(|own| clause.written_premises.get(own.written?));
        let from_premise = earlier.into_iter().find_map(|premise| match premise {
            Formula::Judgment { inputs, outputs, .. } if mentions(&outputs[0]) => {
                let span = value_of(clause, &self.attempt.slots, &inputs[0])?.span();
                Some((span, format!("this has type `{}`", self.printer.text(&self.type_now(&outputs[0])))))
            }
            _ => None,
        });
        from_premise.or_else(|| {
            let mut kids = clause.conclusion.inputs()[0].kids().iter().zip(self.around[0].kids());
            let (_, annotation) = kids.find(|(written, _)| mentions(written))?;
            Some((annotation.span(), format!("this asks for `{}`", self.printer.text(annotation))))
        })
    }

    fn condition(&self, failure: &Failure, root: &Term) -> Diagnostic {
        let (language, subject) = (self.language, self.around[0]);
        let now = self.premise.map(&mut |term| instance(language, self.attempt, term));
        let lookup =
            now.terms().into_iter().find(|term| language.grammar.meta_form(term) == Some(MetaForm::Lookup));
        let context = failure.inputs.get(1);
        let unknown = lookup
            .map(|lookup| &lookup.kids()[1])
            .filter(|key| context.is_some_and(|own| own.get(key).is_none()));
        let Some(key) = unknown else {
            return Diagnostic::new(
                Refusal::Type,
                format!("{} does not hold", quoted(language, self.printer, &now)),
            )
            .label(subject.span(), "so this has no type")
            .help("`:derive` shows how far the typing gets");
        };
        let text = self.printer.text(key);
        let Some(name) = key.as_name() else {
            return Diagnostic::new(Refusal::Type, format!("the location `{text}` has no type"))
                .label(key.span(), "not in the store, or holding a term with no type")
                .help("`:store` shows the cells that there are");
        };
        let diagnostic = Diagnostic::new(Refusal::Type, format!("`{text}` is not defined here"))
            .label(key.span(), "unknown name");
        let known = context.into_iter().flat_map(Term::entries).filter_map(|(key, _)| match key {
            Key::Name(name) => Some(name.text()),
            Key::Location(_) => None,
        });
        let keywords = language.grammar.vocabulary.keywords().map(Into::into);
        let slip = did_you_mean(&text, known.chain(keywords));
        if let Some(hint) = hints::about(language, Occasion::UnknownName, key) {
            return diagnostic.help(slip.map_or(hint.clone(), |slip| format!("{slip} If not, {hint}")));
        }
        let source = key.span().source();
        let mender = source.as_ref().and_then(|source| Mender::new(language, source));
        let binders = root.distinct_subterms().filter_map(|term| {
            let binding = language
                .signature()
                .shape(term.kind())
                .bindings
                .iter()
                .find(|own| term.kids()[own.name].as_name() == Some(name))?;
            Some((term, &term.kids()[binding.name], &term.kids()[binding.scope]))
        });
        let Some((binder, declared, scope)) =
            binders.min_by_key(|(term, ..)| term.span().start.abs_diff(key.span().start))
        else {
            let stray = mender.and_then(|mender| mender.stray_word(key.span().range()));
            return diagnostic.help("define it before this place").maybe_help(stray.or(slip));
        };
        let widened = source.as_ref().zip(mender).and_then(|(source, mender)| {
            let (start, end) = (binder.span().start as usize, binder.span().end as usize);
            let open = source.text.get(..start)?.trim_end().strip_suffix(['(', '{'])?.len();
            let close =
                source.text.len() - source.text.get(end..)?.trim_start().strip_prefix([')', '}'])?.len();
            let edit = vec![(open..start, String::new()), (end..close, String::new())];
            (close <= key.span().start as usize)
                .then(|| mender.try_edit("the bracket ends its scope; without it", edit, close))?
        });
        diagnostic
            .label(declared.span(), format!("`{text}` is defined here"))
            .label(scope.span(), "but only for this part")
            .help("move the definition out, so that it encloses every use")
            .maybe_help(widened)
    }
}
