//! Warnings about a rule file that loads, but probably does not mean what it says.

use super::clause::Clause;
use super::{Formula, Language, Rule};
use crate::base::{Diagnostic, Span};
use crate::grammar::{Domain, Grammar, MetaForm, Style};
use crate::term::{Binding, Kind, Term};

/// A rule of a base whose name an extension has given to a rule of its own.
pub struct Replacement {
    pub old: Rule,
    pub conclusion: Formula,
    pub name: Span,
}

/// The heads of the terms that a rule's subject matches. For code, those of the first instruction.
fn heads(grammar: &Grammar, subject: &Term) -> Vec<Kind> {
    match (grammar.meta_form(subject), grammar.sort_of_meta(subject)) {
        (Some(MetaForm::Cons), _) => heads(grammar, &subject.kids()[0]),
        (Some(MetaForm::AnyOperator), _) => {
            let operators = grammar.sort_of_meta(&subject.kids()[1]).map(|sort| &grammar.sort(sort).domain);
            let Some(Domain::Operators(operators)) = operators else { return vec![] };
            operators.iter().filter_map(|&operator| grammar.infix_form(operator)).collect()
        }
        (_, Some(sort)) => grammar.kinds_of(sort).collect(),
        _ => vec![subject.kind()],
    }
}

/// Each name that the clause substitutes for or adds to a context, with the term in which it does.
fn scopes<'a>(grammar: &Grammar, clause: &'a Clause) -> Vec<(&'a Term, &'a Term)> {
    let is = |term: &Term, meta| grammar.meta_form(term) == Some(meta);
    let compound =
        clause.conclusion.terms().into_iter().filter(|term| term.depth() > 0).flat_map(Term::subterms);
    let substituted =
        compound.filter(|term| is(term, MetaForm::Substitute)).map(|term| (&term.kids()[1], &term.kids()[2]));
    let extended = clause.written_premises.iter().map(Formula::inputs).filter_map(|inputs| match inputs {
        [subject, context] if is(context, MetaForm::Extend) => Some((&context.kids()[1], subject)),
        _ => None,
    });
    substituted.chain(extended).collect()
}

impl Language {
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let replacements = self.replacements.iter().filter_map(|own| self.mistaken_replacement(own));
        replacements.chain(self.undeclared_binders()).collect()
    }

    /// A name that was taken by accident leaves the old rule's form with one rule fewer.
    fn mistaken_replacement(
        &self,
        Replacement { old, conclusion, name }: &Replacement,
    ) -> Option<Diagnostic> {
        let (before, after) = (&old.conclusion.inputs()[0], &conclusion.inputs()[0]);
        let same_judgment =
            matches!(conclusion, Formula::Judgment { judgment, .. } if *judgment == old.judgment);
        let new_heads = heads(&self.grammar, after);
        if same_judgment && heads(&self.grammar, before).iter().any(|head| new_heads.contains(head)) {
            return None;
        }
        let (rule, lost) = (&old.name, old.conclusion.doc(self, &self.printer(Style::BRIEF)).into_string());
        let about = if same_judgment { "form" } else { "judgment" };
        Some(
            Diagnostic::rules(format!("this {rule} replaces a rule about another {about}"))
                .label(*name, "the base already has a rule of this name")
                .note(format!("the rule that is lost concludes `{lost}`"))
                .help(format!("give the new rule a name of its own; or if the old one must go, write `remove {rule}` before it")),
        )
    }

    /// A form that its rules treat as a binder, but that has no `binds`: substitution would ignore its scope.
    fn undeclared_binders(&self) -> Vec<Diagnostic> {
        let (mut warnings, mut warned) = (Vec::new(), Vec::new());
        for clause in &self.clauses {
            for (name, scope) in scopes(&self.grammar, clause) {
                let holds_both = |form: &&Term| form.kids().contains(name) && form.kids().contains(scope);
                let Some(form) = clause.conclusion.inputs()[0].subterms().find(holds_both) else { continue };
                let is_declared = |binding: &Binding| {
                    form.kids()[binding.name] == *name && form.kids()[binding.scope] == *scope
                };
                if self.signature().shape(form.kind()).bindings.iter().any(is_declared)
                    || warned.contains(&form.kind())
                {
                    continue;
                }
                warned.push(form.kind());
                let (rule, name_text, scope_text) =
                    (&self.rule(clause.rule).name, self.brief(name), self.brief(scope));
                warnings.push(
                    Diagnostic::rules(format!("rule {rule} treats `{name_text}` as bound in `{scope_text}`, but the form does not say so"))
                        .label(self.grammar.form(form.kind()).span, "this binds no such name")
                        .label(name.span(), "used as a bound name here")
                        .help("add `binds x in e2` after the form, with its own operands; otherwise an outer name replaces this one"),
                );
            }
        }
        warnings
    }
}
