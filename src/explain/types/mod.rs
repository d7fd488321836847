//! Type errors: the rule and the premise that failed, and the two places that disagree.

mod brackets;
mod edits;
mod trial;
mod undefined;

use edits::{EditSearch, is_constant};
use trial::{Aim, TypingTrial};

use super::hints::{self, Scene};
use super::repair::{Fix, Repair};
use super::tree::{Proof, Searched};
use super::{failed_premise, instance, needs, value_of};
use crate::base::words::clipped;
use crate::base::{At, Diagnostic, Limit, Message, Note, Span, TypeError};
use crate::engine::{Attempt, Cause, Detail, Failure, Misfit, Typer};
use crate::grammar::{MetaForm, Printer, Style};
use crate::language::hints::Occasion;
use crate::language::{Formula, Language, Places};
use crate::term::Term;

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
        root,
        context: language
            .judgment(failure.judgment)
            .context
            .map(|place| &failure.inputs[place]),
    };
    let diagnostic = match (&attempt.cause, premise) {
        (Cause::OtherResult { found, .. }, Formula::Judgment(premise)) => {
            blame.mismatch(premise.subject(), premise.outputs.result(), found.result())
        }
        _ => blame.condition(last),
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
    /// The whole program, and the context in which it is typed.
    root: &'a Term,
    context: Option<&'a Term>,
}

/// What asked for the type that a term does not have.
enum Demand<'a> {
    /// An earlier premise found this type for this term.
    Term(&'a Term, Term),
    Annotation(&'a Term),
}

impl<'a> Blame<'a> {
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
        let holds_itself = shared(&found, &wanted_now) || shared(&wanted_now, &found);
        let mut other_side = None;
        let diagnostic = match self.demand(wanted) {
            _ if holds_itself => error.at(term.span()).help(Note::TypeHoldsItself),
            Some(Demand::Term(other, its_type))
                if other.span().source().is_some() && its_type != found =>
            {
                other_side = Some(other);
                let its_type = self.printer.text(&its_type);
                Diagnostic::new(error)
                    .label(term.span(), Note::ButThisHasType { ty })
                    .label(other.span(), Note::ThisHasType { ty: its_type })
                    .help(Note::TypesMustAgree { rule })
            }
            Some(Demand::Annotation(annotation)) if annotation.span().source().is_some() => {
                let asked = self.printer.text(annotation);
                Diagnostic::new(error)
                    .label(term.span(), Note::ButThisHasType { ty: ty.clone() })
                    .label(annotation.span(), Note::ThisAsksFor { ty: asked })
                    .help(Note::ChangeAnnotation { ty })
            }
            _ => error
                .at(term.span())
                .maybe_help(self.operand_advice(subject, &wanted_now)),
        };
        if let Some(habit) = self.repair(self.around[0], vec![]).filter(Repair::has_code) {
            return habit.explain(diagnostic);
        }
        let scene = Scene {
            terms: std::iter::once(term)
                .chain(self.around.iter().copied())
                .collect(),
            found: Some(&found),
            wanted: Some(&wanted_now),
        };
        let hint = hints::hint(language, Occasion::WrongType, &scene);
        diagnostic.maybe_help(self.advice(term, other_side, hint))
    }

    /// The likeliest of the things that can be said of `term`, which disagrees with `other_side` if there is one.
    fn advice(&self, term: &Term, other_side: Option<&Term>, hint: Option<Note>) -> Option<Note> {
        let [Some(strict), Some(search)] =
            [Aim::NoFunction, Aim::AnyType].map(|aim| self.search(term.span(), aim))
        else {
            return hint;
        };
        let of_structure = || strict.of_structure().or_else(|| search.of_structure());
        let sides = || self.side_to_change(&search, other_side?, term);
        // A constant that disagrees with another branch is most often a base case of the wrong type.
        let has_branches = !self
            .language
            .grammar
            .form(self.around[0].kind())
            .opens_left();
        let likely = if has_branches && other_side.into_iter().chain([term]).any(is_constant) {
            of_structure().or_else(sides).or_else(|| search.hinted())
        } else {
            strict
                .hinted()
                .or_else(|| strict.of_structure())
                .or_else(|| search.hinted())
                .or_else(|| search.of_structure())
        };
        likely
            .or_else(|| search.of_operator())
            .or(hint)
            .or_else(|| search.possible())
            .or_else(sides)
            .or_else(|| other_side.and_then(|_| search.other_constant()))
    }

    fn search(&self, fault: Span, aim: Aim) -> Option<EditSearch<'a>> {
        let trial = TypingTrial::new(self.language, self.root, self.context?, aim)?;
        Some(EditSearch::new(trial, fault))
    }

    fn is_call(&self) -> bool {
        self.language
            .grammar
            .form(self.around[0].kind())
            .tokens()
            .next()
            .is_none()
    }

    /// Which of two terms that disagree could be replaced alone, and with a term of what type.
    fn side_to_change(&self, search: &EditSearch, first: &Term, second: &Term) -> Option<Note> {
        let change = |side: &Term| {
            let ty = search
                .type_in_place_of(side)
                .filter(|ty| ty.as_unknown().is_none())?;
            Some((
                clipped(
                    &side
                        .span()
                        .text()
                        .split_whitespace()
                        .collect::<Vec<_>>()
                        .join(" "),
                ),
                self.language.brief(&ty),
            ))
        };
        // Any call has a type once its function is replaced, which tells nothing.
        let first = (!self.is_call()).then(|| change(first)).flatten();
        match (first, change(second)) {
            (Some((one, one_type)), Some((other, other_type))) => {
                Some(Note::TypedIfEitherChanges {
                    one,
                    one_type,
                    other,
                    other_type,
                })
            }
            (Some((term, ty)), None) | (None, Some((term, ty))) => {
                Some(Note::TypedIfOneChanges { term, ty })
            }
            (None, None) => None,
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

    /// The place that fixed the wanted type: an earlier premise's subject, or an annotation.
    fn demand(&self, wanted: &Term) -> Option<Demand<'a>> {
        let clause = self.language.clause(self.attempt.clause);
        let mentions = |ty: &Term| {
            ty.subterms().any(|part| {
                part.as_meta().is_some() && wanted.subterms().any(|other| other == part)
            })
        };
        let held = clause.premises[..self.attempt.failed].iter();
        let mut earlier =
            held.filter_map(|premise| clause.written_premises.get(premise.written?)?.statement());
        let from_premise = earlier.find_map(|premise| {
            let ty = premise.outputs.first().filter(|ty| mentions(ty))?;
            let term = value_of(clause, &self.attempt.slots, premise.subject())?;
            Some(Demand::Term(term, self.type_now(ty)))
        });
        from_premise.or_else(|| {
            let written = clause.conclusion.subject().kids().iter();
            let (_, annotation) = written
                .zip(self.around[0].kids())
                .find(|(written, _)| mentions(written))?;
            Some(Demand::Annotation(annotation))
        })
    }

    fn condition(&self, failure: &Failure) -> Diagnostic {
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
                self.undefined(key, context, self.root)
            }
            _ => {
                let condition = now.doc(language, self.printer).into_string();
                let help = now.statement().map(|_| Note::DeriveSaysWhy {
                    text: condition.clone(),
                });
                let place = self.around[0].span();
                let edit = self
                    .search(place, Aim::AnyType)
                    .and_then(|search| search.of_structure().or_else(|| search.other_annotation()));
                TypeError::FalseCondition { condition }
                    .at(place)
                    .maybe_help(edit.or(help))
            }
        }
    }
}
