//! What a rule lacked, from the record that the solver kept of its attempt.

use super::{failed_premise, instance};
use crate::base::{Explanation, Message};
use crate::engine::{Attempt, Cause, Engine, Failure, Matcher, Misfit, Mismatch};
use crate::grammar::{Glossary, MetaForm, Part, Style};
use crate::language::clause::{Condition, Goal};
use crate::language::{Configuration, Formula, JudgmentId, Language, Places};
use crate::term::Term;

/// Whether the rule is about the subject's form at all; for code, about its first instruction.
pub fn is_about_subject(attempt: &Attempt, failure: &Failure) -> bool {
    let Cause::Conclusion { place: 0, mismatch } = &attempt.cause else {
        return true;
    };
    let is_code = failure.subject().as_seq().is_some();
    !(mismatch.path.is_empty() || (is_code && mismatch.path == [0]))
}

/// `rule` is what the sentence calls the rule.
pub fn explain(
    engine: &Engine,
    rule: String,
    attempt: &Attempt,
    failure: &Failure,
    glossary: Option<&Glossary>,
) -> Explanation {
    let clause = engine.clause(attempt.clause);
    let printer = engine.printer(Style::BRIEF);
    // What the rule writes stays as it is. Only the terms of the run go by their names.
    let named = engine.printer(Style::BRIEF.with_glossary(glossary));
    let text = |formula: &Formula| formula.doc(engine, &printer).into_string();
    match (&attempt.cause, failed_premise(engine, attempt)) {
        (Cause::Input, _) => Explanation::NeedsInput { rule },
        (Cause::Conclusion { place, mismatch }, _) => mismatched(
            engine,
            rule,
            *place,
            &clause.conclusion.inputs[*place],
            &failure.inputs[*place],
            mismatch,
            glossary,
        ),
        (Cause::NoDerivation(inner), _) => underived(engine, rule, inner, glossary),
        (Cause::OtherResult { found, .. }, Some(premise)) => Explanation::NeedsOtherResult {
            rule,
            premise: text(premise),
            found: engine.brief_with(found.result(), glossary),
        },
        (_, Some(premise)) => {
            let written = text(premise);
            let instance = premise.map(&mut |term| instance(engine, attempt, term));
            let instance = instance.doc(engine, &named).into_string();
            match known_side(engine, attempt) {
                KnownSide::Is(found) => Explanation::NeedsOtherValue {
                    rule,
                    written,
                    found: engine.brief_with(&found, glossary),
                },
                KnownSide::Undefined if written == instance => {
                    Explanation::NeedsUndefined { rule, written }
                }
                KnownSide::Undefined => Explanation::NeedsUndefinedInstance {
                    rule,
                    written,
                    instance,
                },
                KnownSide::NotMatched if written == instance => {
                    Explanation::NeedsFalse { rule, written }
                }
                KnownSide::NotMatched => Explanation::NeedsFalseInstance {
                    rule,
                    written,
                    instance,
                },
            }
        }
        (_, None) => {
            let is_partial = |part: &&Term| {
                matches!(
                    engine.grammar.meta_form(part),
                    Some(MetaForm::Lookup | MetaForm::Call | MetaForm::Operator(_))
                )
            };
            let Some(part) = clause
                .conclusion
                .terms()
                .flat_map(Term::subterms)
                .find(is_partial)
            else {
                return Explanation::HasNoResult { rule };
            };
            let written = printer.text(part);
            let instance = named.text(&instance(engine, attempt, part));
            if written == instance {
                return Explanation::NeedsUndefined { rule, written };
            }
            Explanation::NeedsUndefinedInstance {
                rule,
                written,
                instance,
            }
        }
    }
}

/// In an equation such as `σ(l) = n`, one side is computed and the other is matched against it.
enum KnownSide {
    Is(Term),
    Undefined,
    /// The premise is a test, and not such an equation.
    NotMatched,
}

fn known_side(engine: &Engine, attempt: &Attempt) -> KnownSide {
    let premise = &engine.clause(attempt.clause).premises[attempt.failed];
    let Goal::Condition(Condition::Match(known, _)) = &premise.goal else {
        return KnownSide::NotMatched;
    };
    let mut slots = attempt.slots.clone();
    match Matcher::new(engine.signature(), &mut slots).eval(known) {
        Some(found) => KnownSide::Is(attempt.unifier.resolve(engine.signature(), &found)),
        None => KnownSide::Undefined,
    }
}

/// For a premise that has no derivation.
fn underived(
    engine: &Engine,
    rule: String,
    premise: &Failure,
    glossary: Option<&Glossary>,
) -> Explanation {
    let term = engine.brief_with(premise.subject(), glossary);
    if let Some(function) = engine.judgment(premise.judgment).function_name() {
        let arguments = premise
            .inputs
            .iter()
            .map(|term| engine.brief_with(term, glossary))
            .collect();
        Explanation::NeedsEquation {
            rule,
            function: function.to_owned(),
            arguments,
        }
    } else if premise.judgment != JudgmentId::STEP {
        Explanation::NeedsResult { rule, term }
    } else if engine
        .value_of(&Configuration(premise.inputs.to_vec()))
        .is_some()
    {
        Explanation::NeedsStepOfValue { rule, term }
    } else {
        Explanation::NeedsStep { rule, term }
    }
}

/// Follows the path of the mismatch down both what the rule writes and what is there.
pub fn mismatched(
    engine: &Language,
    rule: String,
    part: usize,
    mut written: &Term,
    mut actual: &Term,
    mismatch: &Mismatch,
    glossary: Option<&Glossary>,
) -> Explanation {
    let grammar = &engine.grammar;
    if grammar.meta_form(written) == Some(MetaForm::Plug) {
        written = &written.kids()[1];
    }
    let part_name = engine
        .semantics
        .part_names
        .get(part)
        .cloned()
        .unwrap_or_default();
    let mut place = if part == 0 {
        Explanation::AtRoot
    } else {
        Explanation::AsPart {
            part: part_name.clone(),
        }
    };
    for &index in &mismatch.path {
        let inner = if grammar.meta_form(written) == Some(MetaForm::Cons) {
            place = Explanation::AsElement {
                index: index + 1,
                part: part_name.clone(),
            };
            let mut tails = std::iter::successors(Some(written), |list| list.kids().get(1));
            tails.nth(index).and_then(|list| list.kids().first())
        } else {
            place = operand_place(engine, written, index).unwrap_or(place);
            written.at(&[index])
        };
        let Some(inner) = inner else { break };
        written = inner;
        let Some(inner) = actual.at(&[index]) else {
            break;
        };
        actual = inner;
    }

    let place: Box<Message> = place.into();
    let found = engine.brief_with(actual, glossary);
    match mismatch.misfit {
        Misfit::Sort(sort) => Explanation::NeedsSort {
            rule,
            needed: grammar.describe(sort),
            place,
            found,
        },
        Misfit::Form => Explanation::NeedsForm {
            rule,
            needed: engine.brief(written),
            place,
            found,
        },
        Misfit::Differs(_) => Explanation::NeedsEqualParts {
            rule,
            name: engine.brief(written),
            found,
        },
        Misfit::Missing => {
            let needed = match grammar.sort_of_meta(written) {
                Some(sort) => grammar.describe(sort),
                None => format!("`{}`", engine.brief(written)),
            };
            Explanation::NeedsElement {
                rule,
                needed,
                place,
                list: found,
            }
        }
    }
}

/// "on the left", or "after `if`".
pub fn operand_place(engine: &Language, term: &Term, index: usize) -> Option<Explanation> {
    let form = engine.grammar.form(term.kind());
    let mut slots =
        (0..form.pieces.len()).filter(|&at| matches!(form.pieces[at].part, Part::Slot { .. }));
    let at = slots.nth(index)?;
    Some(
        match at.checked_sub(1).map(|before| form.pieces[before].part) {
            None => Explanation::OnTheLeft,
            Some(_) if form.is_infix() && at + 1 == form.pieces.len() => Explanation::OnTheRight,
            Some(Part::Token(token)) => Explanation::AfterToken {
                token: engine.grammar.vocabulary.text(token).to_owned(),
            },
            Some(Part::Slot { .. }) => Explanation::AsOperand { index: index + 1 },
        },
    )
}
