//! Warnings about a rule file that loads, but probably does not mean what it says.

use crate::base::{At, Diagnostic, Span, Warning};
use crate::grammar::{Form, Grammar, MetaForm, Style};
use crate::language::clause::Clause;
use crate::language::{Formula, JudgmentId, Language, Places, Rule, Statement};
use crate::term::{Binding, Kind, Term};

/// A rule of a base whose name an extension has given to a rule of its own.
pub struct Replacement {
    pub old: Rule,
    pub conclusion: Statement,
    pub name: Span,
}

/// The heads of the terms that a rule's subject matches. For code, those of the first instruction.
fn heads(grammar: &Grammar, subject: &Term) -> Vec<Kind> {
    match (grammar.meta_form(subject), grammar.sort_of_meta(subject)) {
        (Some(MetaForm::Cons), _) => heads(grammar, &subject.kids()[0]),
        (Some(MetaForm::Plug), _) => heads(grammar, &subject.kids()[1]),
        (Some(MetaForm::AnyOperator), _) => grammar.operator_forms(&subject.kids()[1]),
        (_, Some(sort)) => grammar.kinds_of(sort).collect(),
        _ => vec![subject.kind()],
    }
}

/// Each name that the clause substitutes for or adds to a context, with the term in which it does.
fn scopes<'a>(language: &Language, clause: &'a Clause) -> Vec<(&'a Term, &'a Term)> {
    let is = |term: &Term, meta| language.grammar.meta_form(term) == Some(meta);
    let parts = clause.conclusion.terms().flat_map(Term::subterms);
    let substituted = parts
        .filter(|part| is(part, MetaForm::Substitute))
        .map(|part| (&part.kids()[1], &part.kids()[2]));
    let extended = clause
        .written_premises
        .iter()
        .filter_map(Formula::statement)
        .filter_map(|premise| {
            let context = &premise.inputs[language.judgment(premise.judgment).context?];
            is(context, MetaForm::Extend).then(|| (&context.kids()[1], premise.subject()))
        });
    substituted.chain(extended).collect()
}

impl Language {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let replacements = self
            .replacements
            .iter()
            .filter_map(|replacement| self.mistaken_replacement(replacement));
        replacements
            .chain(self.undeclared_binders())
            .chain(self.unranked_types())
            .chain(
                self.rules
                    .iter()
                    .flat_map(|rule| self.dropped_results(rule)),
            )
            .chain(self.unusable.iter().cloned())
            .collect()
    }

    /// The results of premises that nothing else in the rule mentions. One of a narrower sort than its place is a
    /// test, and so is used.
    fn dropped_results(&self, rule: &Rule) -> Vec<Diagnostic> {
        if let Some(warning) = steps_in_place(rule) {
            return vec![warning];
        }
        let uses = |meta: &Term| {
            let terms = rule.premises.iter().flat_map(Formula::terms);
            let parts = terms
                .chain(rule.conclusion.terms())
                .flat_map(Term::subterms);
            parts.filter(|part| *part == meta).count()
        };
        let is_own = |result: &Term| {
            result
                .span()
                .source()
                .is_some_and(|source| !source.is_built_in)
        };
        let mut warnings = Vec::new();
        for premise in rule
            .premises
            .iter()
            .filter_map(|premise| premise.unrepeated().statement())
        {
            for (result, &place) in premise
                .outputs
                .iter()
                .zip(&self.judgment(premise.judgment).outputs)
            {
                let written = result.span().text();
                let is_test = |sort| sort != place && premise.judgment != JudgmentId::STEP;
                if self
                    .grammar
                    .sort_of_meta(result)
                    .is_some_and(|sort| !is_test(sort))
                    && is_own(result)
                    && !written.ends_with('_')
                    && uses(result) == 1
                {
                    let rule = rule.name.to_string();
                    warnings.push(
                        Warning::DroppedResult {
                            rule,
                            name: written,
                        }
                        .at(result.span()),
                    );
                }
            }
        }
        warnings
    }

    /// With no precedence, `A × B → C` is `A × (B → C)`, which no book means.
    fn unranked_types(&self) -> Option<Diagnostic> {
        let [first, second, ..] = self.grammar.unranked_type_operators[..] else {
            return None;
        };
        let [first, second] = [first, second].map(|kind| self.grammar.form(kind));
        let text = |form: &Form| {
            Some(
                self.grammar
                    .vocabulary
                    .text(form.tokens().next()?)
                    .to_owned(),
            )
        };
        let warning = Warning::UnrankedTypes {
            one: text(first)?,
            other: text(second)?,
        };
        Some(warning.at(second.span).also_at(first.span))
    }

    /// A name that was taken by accident leaves the old rule's form with one rule fewer.
    fn mistaken_replacement(
        &self,
        Replacement {
            old,
            conclusion,
            name,
        }: &Replacement,
    ) -> Option<Diagnostic> {
        let new_heads = heads(&self.grammar, conclusion.subject());
        let shares_form = heads(&self.grammar, old.conclusion.subject())
            .iter()
            .any(|head| new_heads.contains(head));
        let is_same_judgment = conclusion.judgment == old.conclusion.judgment;
        let rule = old.name.to_string();
        let conclusion = old
            .conclusion
            .doc(self, &self.printer(Style::BRIEF))
            .into_string();
        match (is_same_judgment, shares_form) {
            (true, true) => None,
            (true, false) => Some(Warning::ReplacesOtherForm { rule, conclusion }.at(*name)),
            (false, _) => Some(Warning::ReplacesOtherJudgment { rule, conclusion }.at(*name)),
        }
    }

    /// A form that its rules treat as a binder, but that has no `binds`: substitution would ignore its scope.
    fn undeclared_binders(&self) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut warned = Vec::new();
        for clause in &self.clauses {
            for (name, scope) in scopes(self, clause) {
                let holds_both =
                    |form: &&Term| form.kids().contains(name) && form.kids().contains(scope);
                let Some(form) = clause.conclusion.subject().subterms().find(holds_both) else {
                    continue;
                };
                let is_declared = |binding: &Binding| {
                    form.kids()[binding.name] == *name && form.kids()[binding.scope] == *scope
                };
                if self
                    .signature()
                    .shape(form.kind())
                    .bindings
                    .iter()
                    .any(is_declared)
                    || warned.contains(&form.kind())
                {
                    continue;
                }
                warned.push(form.kind());
                let rule = self.rule(clause.rule).name.to_string();
                let warning = Warning::UndeclaredBinder {
                    rule,
                    name: self.brief(name),
                    scope: self.brief(scope),
                };
                warnings.push(
                    warning
                        .at(self.grammar.form(form.kind()).span)
                        .also_at(name.span()),
                );
            }
        }
        warnings
    }
}

/// A congruence whose result lacks its prime makes every run through it endless.
fn steps_in_place(rule: &Rule) -> Option<Diagnostic> {
    let conclusion = &rule.conclusion;
    let result = conclusion.outputs.first().filter(|result| {
        conclusion.judgment == JudgmentId::STEP && *result == conclusion.subject()
    })?;
    let step = rule
        .premises
        .iter()
        .filter_map(Formula::statement)
        .find(|premise| premise.judgment == JudgmentId::STEP)?;
    let given = step.outputs.result();
    let name = given
        .as_meta()
        .filter(|_| given != step.subject())?
        .to_string();
    Some(
        Warning::StepsInPlace {
            rule: rule.name.to_string(),
            name,
        }
        .at(result.span()),
    )
}
