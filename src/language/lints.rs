//! Warnings about a rule file that loads, but probably does not mean what it says.

use super::clause::Clause;
use super::{Formula, Language};
use crate::base::Diagnostic;
use crate::grammar::{Grammar, MetaForm};
use crate::term::{Binding, Term};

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
    /// A form that its rules treat as a binder, but that has no `binds`: substitution would ignore its scope.
    pub fn warnings(&self) -> Vec<Diagnostic> {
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
