//! Reads the notations and the rules of a chain of files. A rule of a known name takes the place of the old one.

use super::formulas::{FormulaReader, with_phrase};
use super::lints::Replacement;
use super::mistakes::Mistakes;
use crate::base::words::{clipped, did_you_mean};
use crate::base::{At, Diagnostic, Note, RuleError, Span};
use crate::grammar::declare::Word;
use crate::grammar::vocabulary::EVALUATES;
use crate::grammar::{Form, Grammar, Meaning, MetaForm, Printer, Style, Sugar, Want};
use crate::language::file::{Handout, RuleFile, RuleItem, RuleText};
use crate::language::{Formula, Provenance, Rule, folded};
use crate::term::{Symbol, Term};

const MOST_RULES: usize = 5000;

pub fn read_notations(formulas: &FormulaReader, mistakes: &mut Mistakes) {
    for form in &formulas.grammar().forms {
        if let Meaning::Sugar(sugar) = &form.meaning {
            mistakes.keep(read_notation(formulas, form, sugar));
        }
    }
}

fn read_notation(formulas: &FormulaReader, form: &Form, sugar: &Sugar) -> Result<(), Diagnostic> {
    let grammar = formulas.grammar();
    let template = with_phrase(grammar, &[sugar.meaning], |phrase| {
        formulas.term(phrase, Want::any(form.family))
    })?;
    for part in template.subterms() {
        let is_shorthand = match grammar.form(part.kind()).meaning {
            Meaning::Meta(MetaForm::Repeat | MetaForm::Onward) => sugar.repeated.is_empty(),
            Meaning::Sugar(_) | Meaning::Meta(_) => true,
            _ => false,
        };
        if is_shorthand
            || part.as_meta().is_some_and(|name| {
                !sugar.parameters.contains(&name) && !sugar.repeated.contains(&name)
            })
        {
            return Err(RuleError::StrangerInNotation.at(part.span()));
        }
    }
    if let Some(unrepeated) = outside_repetition(grammar, &template, &sugar.repeated) {
        return Err(RuleError::UnrepeatedInNotation.at(unrepeated.span()));
    }
    formulas.sorter().has_some_sort(&template)?;
    let _ = sugar.template.set(template);
    Ok(())
}

/// A use of one of the `repeated` metavariables that no `...` of the template covers, or a `...` with no form
/// around it.
fn outside_repetition<'t>(
    grammar: &Grammar,
    template: &'t Term,
    repeated: &[Symbol],
) -> Option<&'t Term> {
    let is = |term: &Term, meta| grammar.meta_form(term) == Some(meta);
    if is(template, MetaForm::Onward)
        || template
            .as_meta()
            .is_some_and(|name| repeated.contains(&name))
    {
        return Some(template);
    }
    if let Some(onward) = template.kids().iter().find(|kid| is(kid, MetaForm::Onward)) {
        return outside_repetition(grammar, &onward.kids()[0], repeated);
    }
    let mut parts = template.parts().filter(|part| !is(part, MetaForm::Repeat));
    parts.find_map(|part| outside_repetition(grammar, part, repeated))
}

fn provenance(file: &RuleFile, rule: &str) -> Provenance {
    let is_among = |names: &[Word]| names.iter().any(|name| name.text == rule);
    match &file.header.handout {
        None => Provenance::File(file.header.name.text.clone()),
        Some(Handout::Only(names)) if is_among(names) => Provenance::Handout,
        Some(Handout::AllBut(names)) if !is_among(names) => Provenance::Handout,
        Some(_) => Provenance::Added,
    }
}

/// A misspelt name in a `handout` line would put a rule under the wrong heading.
fn check_handout(file: &RuleFile, mistakes: &mut Mistakes) {
    let Some(Handout::Only(names) | Handout::AllBut(names)) = &file.header.handout else {
        return;
    };
    let rules = || {
        file.rules.iter().filter_map(|item| match item {
            RuleItem::Rule(rule) => Some(&rule.name.as_ref()?.text),
            RuleItem::Remove(_) => None,
        })
    };
    for name in names
        .iter()
        .filter(|name| rules().all(|rule| *rule != name.text))
    {
        let unknown = RuleError::NoRuleInFile {
            rule: clipped(&name.text),
        }
        .at(name.span);
        mistakes.add(unknown.maybe_help(did_you_mean(&name.text, rules())));
    }
}

fn read_premise(formulas: &FormulaReader, premise: Span) -> Result<Formula, Diagnostic> {
    with_phrase(formulas.grammar(), &[premise], |phrase| {
        formulas.formula(phrase)
    })
    .map_err(|error| {
        error.maybe_help(
            premise
                .text()
                .contains("  ")
                .then_some(Note::PremisesTooClose),
        )
    })
}

/// `None` if it has a mistake. Each of its formulas is read, so that all their mistakes are found.
fn read_rule(
    formulas: &FormulaReader,
    file: &RuleFile,
    text: &RuleText,
    mistakes: &mut Mistakes,
) -> Option<Rule> {
    let grammar = formulas.grammar();
    let conclusion = mistakes.keep(with_phrase(
        grammar,
        &text.conclusion,
        |phrase| match text.name {
            None => formulas.equation(phrase),
            Some(_) => match formulas.formula(phrase)? {
                Formula::Judgment(statement) => Ok(statement),
                _ => Err(RuleError::ConcludesCondition.at(text.conclusion[0])),
            },
        },
    ));
    // A `...` that stands in a column of its own belongs to the premise before it.
    let mut written = text.premises.clone();
    written.dedup_by(|next, premise| {
        let repeats = ["...", "…"].contains(&next.text().as_str());
        *premise = if repeats { premise.to(*next) } else { *premise };
        repeats
    });
    let premises: Vec<_> = written
        .iter()
        .map(|&premise| mistakes.keep(read_premise(formulas, premise)))
        .collect();
    let conclusion = conclusion?;
    let name = match &text.name {
        Some(name) => name.text.clone(),
        None => {
            let printer = Printer::new(grammar, Style::WHOLE);
            let arguments: Vec<String> = conclusion
                .inputs
                .iter()
                .map(|term| printer.text(term))
                .collect();
            format!(
                "{}({})",
                formulas
                    .semantics
                    .judgment(conclusion.judgment)
                    .function_name()?,
                arguments.join(", ")
            )
        }
    };
    let premises = premises.into_iter().collect::<Option<_>>()?;
    Some(Rule {
        provenance: provenance(file, &name),
        name: name.into(),
        premises,
        conclusion,
    })
}

/// A rule that is in the language so far.
struct Known {
    folded_name: String,
    rule: Rule,
    /// Where its name is written, or for an equation its left side.
    span: Span,
}

/// The rules in their order, and those of a base that an extension has replaced.
pub fn read(
    formulas: &FormulaReader,
    chain: &[RuleFile],
    mistakes: &mut Mistakes,
) -> (Vec<Rule>, Vec<Replacement>) {
    let mut known: Vec<Known> = Vec::new();
    let mut replacements = Vec::new();
    for file in chain {
        check_handout(file, mistakes);
        for item in &file.rules {
            let text = match item {
                RuleItem::Rule(text) => text,
                RuleItem::Remove(name) => {
                    mistakes.keep(remove(&mut known, name));
                    continue;
                }
            };
            if is_replaced_big_step(formulas, text) {
                continue;
            }
            let Some(mut rule) = read_rule(formulas, file, text, mistakes) else {
                continue;
            };
            // Equations with one left side are told apart by their conditions.
            let is_taken = |old: &Known| {
                old.rule.name == rule.name && old.span.shares_source(text.conclusion[0])
            };
            let has_conditions = |old: &Known| is_taken(old) && !old.rule.premises.is_empty();
            if text.name.is_none() && text.premises.is_empty() && known.iter().any(has_conditions) {
                rule.name = format!("{} otherwise", rule.name).into();
            } else if text.name.is_none() && known.iter().any(is_taken) && !text.premises.is_empty()
            {
                let conditions: Vec<String> = text
                    .premises
                    .iter()
                    .map(|condition| condition.text())
                    .collect();
                rule.name = format!("{} where {}", rule.name, conditions.join(", ")).into();
            }
            let span = text
                .name
                .as_ref()
                .map_or(text.conclusion[0], |name| name.span);
            let new = Known {
                folded_name: folded(&rule.name),
                rule,
                span,
            };
            match known
                .iter()
                .position(|old| old.folded_name == new.folded_name)
            {
                Some(at) if known[at].span.shares_source(span) => {
                    mistakes.add(
                        RuleError::RuleNamedTwice {
                            rule: new.rule.name.to_string(),
                        }
                        .at(span)
                        .also_at(known[at].span),
                    );
                }
                Some(at) => {
                    let conclusion = new.rule.conclusion.clone();
                    replacements.push(Replacement {
                        old: std::mem::replace(&mut known[at], new).rule,
                        conclusion,
                        name: span,
                    });
                }
                None if known.len() < MOST_RULES => known.push(new),
                None => {
                    mistakes.add(RuleError::TooManyRules { most: MOST_RULES }.at(span));
                    break;
                }
            }
        }
    }
    (
        known.into_iter().map(|known| known.rule).collect(),
        replacements,
    )
}

fn is_replaced_big_step(formulas: &FormulaReader, text: &RuleText) -> bool {
    let grammar = formulas.grammar();
    let is_older =
        |replaced| grammar.generation(text.conclusion[0]) <= grammar.generation(replaced);
    formulas.semantics.replaced_big_steps.is_some_and(is_older)
        && with_phrase(grammar, &text.conclusion, |phrase| {
            Ok(phrase.find(EVALUATES).count() > 0)
        })
        .unwrap_or(false)
}

fn remove(known: &mut Vec<Known>, name: &Word) -> Result<(), Diagnostic> {
    let Some(at) = known
        .iter()
        .position(|rule| rule.folded_name == folded(&name.text))
    else {
        let nearest = did_you_mean(&name.text, known.iter().map(|known| &*known.rule.name));
        return Err(RuleError::NoRuleToRemove {
            rule: clipped(&name.text),
        }
        .at(name.span)
        .maybe_help(nearest));
    };
    known.remove(at);
    Ok(())
}
