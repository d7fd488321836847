//! Type errors: the rule and the premise that failed, and the two places that disagree.

use std::rc::Rc;

use super::hints::{self, Scene};
use super::repair::{Confidence, Fix, Repair, is_known_word};
use super::tree::{Proof, Searched};
use super::{elsewhere, failed_premise, instance, needs, syntax, value_of};
use crate::base::words::{nearest, surely_meant};
use crate::base::{At, Diagnostic, Limit, Message, Note, Span, TypeError};
use crate::engine::{Attempt, Cause, Detail, Failure, Misfit, Typer};
use crate::grammar::{MetaForm, Printer, Style};
use crate::language::hints::Occasion;
use crate::language::{Formula, Language, Places};
use crate::term::{Key, Kind, Symbol, Term};

/// Brackets are tried to the end of so many of the terms around a mistake.
const MOST_REGROUPED: usize = 8;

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
        return no_rule_fits(language, last);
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
    // Where the cause is a word of another language, the rule that happened to fail is beside the point.
    if !matches!(diagnostic.message, Message::Type(_)) {
        return diagnostic;
    }
    let rule = language.name_of(attempt.clause).to_string();
    diagnostic.note(Note::FailsAtPremise {
        rule,
        premise: premise.doc(language, &printer).into_string(),
    })
}

/// There may be rules for the form, each kept out by one of its patterns.
fn no_rule_fits(language: &Language, failure: &Failure) -> Diagnostic {
    let subject = failure.subject();
    let mut diagnostic = TypeError::NoTypingRule {
        term: language.brief(subject),
    }
    .at(subject.span());
    for attempt in failure
        .attempts
        .iter()
        .filter(|attempt| needs::is_about_subject(attempt, failure))
    {
        let Cause::Conclusion { place, mismatch } = &attempt.cause else {
            continue;
        };
        let rule = language.name_of(attempt.clause).to_string();
        let written = &language.clause(attempt.clause).conclusion.inputs[*place];
        let name = written
            .at(&mismatch.path)
            .map_or_else(String::new, |pattern| language.brief(pattern));
        let help = match mismatch.misfit {
            Misfit::Sort(sort) => Note::MatchesOnly {
                name,
                definition: language.grammar.definition_text(sort),
                other: language
                    .grammar
                    .sort_name(language.semantics.term_sort())
                    .to_owned(),
            },
            Misfit::Differs(_) => Note::NumberThem { name },
            Misfit::Form | Misfit::Missing => Note::RuleIsOnlyFor {
                rule: rule.clone(),
                form: language.brief(written),
            },
        };
        diagnostic = diagnostic
            .note(needs::mismatched(
                language,
                rule,
                *place,
                written,
                &failure.inputs[*place],
                mismatch,
                None,
            ))
            .help(help);
    }
    diagnostic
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
            rule: rule.clone(),
            wanted: self.printer.text(&wanted_now),
            found: ty.clone(),
        };
        let shared = |ty: &Term, within: &Term| {
            ty.as_unknown().is_some() && within.distinct_subterms().any(|part| part == ty)
        };
        if shared(&found, &wanted_now) || shared(&wanted_now, &found) {
            return error.at(term.span()).help(Note::TypeHoldsItself);
        }
        let diagnostic = match self.source_of(wanted) {
            Some((span, label))
                if span.source().is_some() && label != (Note::ThisHasType { ty: ty.clone() }) =>
            {
                let advice = match &label {
                    Note::ThisAsksFor { .. } => Note::ChangeAnnotation { ty: ty.clone() },
                    _ => Note::TypesMustAgree { rule: rule.clone() },
                };
                Diagnostic::new(error)
                    .label(term.span(), Note::ButThisHasType { ty })
                    .label(span, label)
                    .help(advice)
            }
            _ => error
                .at(term.span())
                .maybe_help(self.operand_advice(subject, &wanted_now)),
        };
        let terms = std::iter::once(term)
            .chain(self.around.iter().copied())
            .collect();
        let scene = Scene {
            terms,
            found: Some(&found),
            wanted: Some(&wanted_now),
        };
        let hint = hints::hint(language, Occasion::WrongType, &scene);
        let brackets = if hint.is_none() {
            self.regroupings(term)
        } else {
            vec![]
        };
        match self.repair(self.around[0], brackets) {
            Some(repair) if repair.has_code() => repair.explain(diagnostic),
            _ => diagnostic.maybe_help(hint),
        }
    }

    fn repair(&self, term: &Term, own: Vec<Fix>) -> Option<Repair> {
        Repair::of_term(
            self.language,
            &term.span().source()?,
            term.span().range(),
            own,
        )
    }

    /// Says which operand of which form has the wrong type.
    fn operand_advice(&self, operand: &Term, wanted: &Term) -> Option<Note> {
        let language = self.language;
        let written = language.clause(self.attempt.clause).conclusion.subject();
        let index = written.kids().iter().position(|kid| kid == operand)?;
        Some(Note::FormTakes {
            form: language.grammar.form_text(self.around[0].kind()),
            ty: self.printer.text(wanted),
            place: needs::operand_place(language, self.around[0], index)?.into(),
            rule: language.name_of(self.attempt.clause).to_string(),
        })
    }

    /// `print 1 + 2` is `(print 1) + 2`. Each fix lets the last operand of `term` run over more of what follows.
    fn regroupings(&self, term: &Term) -> Vec<Fix> {
        let opens_right = |term: &&Term| self.language.grammar.form(term.kind()).opens_right();
        let Some(operand) = Some(term)
            .filter(opens_right)
            .and_then(|term| term.kids().last())
        else {
            return vec![];
        };
        let outer = self
            .around
            .iter()
            .take(MOST_REGROUPED)
            .take_while(|outer| outer.span().start == term.span().start);
        let fix = |outer: &&Term| {
            let (start, end) = (operand.span().start as usize, outer.span().end as usize);
            let advice = Note::EndsSooner {
                term: self.printer.text(term),
            };
            Fix::new(
                Confidence::Guessed,
                advice,
                vec![(start..start, "(".to_owned()), (end..end, ")".to_owned())],
            )
        };
        outer.map(fix).collect()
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
            _ => {
                let condition = now.doc(language, self.printer).into_string();
                let help = now.statement().map(|_| Note::DeriveSaysWhy {
                    text: condition.clone(),
                });
                TypeError::FalseCondition { condition }
                    .at(self.around[0].span())
                    .maybe_help(help)
            }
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
        let keywords = language.grammar.vocabulary.keywords().map(Rc::<str>::from);
        let mut words: Vec<_> = known.collect();
        let names = words.len();
        words.extend(keywords);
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
        let is_foreign = |part: &&Term| {
            part.as_name().is_some_and(|name| {
                name.text().len() > 4
                    && is_known_word(&name.text())
                    && signature.is_free(name, root)
                    && context.get(part).is_none()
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
                .take(MOST_REGROUPED);
            return match uses
                .find_map(|usage| self.repair(usage, vec![]))
                .filter(|_| near_name.is_none())
            {
                Some(repair) => repair.explain(diagnostic),
                None => diagnostic
                    .maybe_help(surely_meant(&text, words).or_else(|| self.how_to_define(key))),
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
