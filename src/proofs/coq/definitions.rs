//! The language in Coq: its terms, its substitution, and a relation for each judgment.

use super::formulas::{self, Formulas, fixed_name};
use super::identifiers::{Globals, comment};
use crate::language::Language;
use crate::proofs::logic::{Predicate, Statement, variables_of};
use crate::proofs::names::Names;
use crate::proofs::theory::{Passage, Theory, passages};
use crate::term::Kind;

pub fn terms(language: &Language, globals: &Globals) -> String {
    let mut text = "Inductive term : Type :=\n".to_owned();
    for kind in language.grammar.object_forms() {
        let kids = language.signature().shape(kind).kids.len();
        let places = if kids == 0 {
            String::new()
        } else {
            format!(" ({}: term)", "_ ".repeat(kids))
        };
        let written = comment(&language.grammar.form(kind).span.text());
        text += &format!("| {}{places}  {written}\n", globals.form(kind));
    }
    text + "| Int (_ : Z) | Name (_ : string) | Loc (_ : nat)\n| Blank  (* _ *)\n| Nil | Cons (_ _ : term)\n| Empty | Entry (_ _ _ : term).\n"
}

/// `None` if substitution leaves the form as it is.
fn substitution_in(language: &Language, globals: &Globals, kind: Kind) -> Option<String> {
    let passages =
        passages(language, kind).filter(|passages| passages.contains(&Passage::Substituted))?;
    let bindings = &language.signature().shape(kind).bindings;
    let mut pattern = globals.form(kind).to_owned();
    let mut result = pattern.clone();
    for (kid, passage) in passages.into_iter().enumerate() {
        let over = bindings.iter().filter(|binding| binding.scope == kid);
        let hiding: String = over
            .map(|binding| format!("if binds x a{} then a{kid} else ", binding.name))
            .collect();
        pattern += &format!(" a{kid}");
        result += &match passage {
            Passage::Substituted => format!(" ({hiding}substitute v x a{kid})"),
            Passage::Binder | Passage::Untouched => format!(" a{kid}"),
        };
    }
    Some(format!("  | {pattern} => {result}\n"))
}

pub fn substitution(language: &Language, globals: &Globals) -> String {
    let forms = language.grammar.object_forms();
    let cases: String = forms
        .filter_map(|kind| substitution_in(language, globals, kind))
        .collect();
    format!(
        "Fixpoint substitute (v : term) (x : string) (e : term) {{struct e}} : term :=\n  match e with\n  \
         | Name y => if string_dec x y then v else e\n{cases}  | _ => e\n  end.\n\n\
         Definition substituted (v : term) (x : string) (e result : term) : Prop := substitute v x e = result.\n"
    )
}

pub fn predicates_in(statement: &Statement) -> impl Iterator<Item = Predicate> {
    let concluded = statement
        .conclusion
        .iter()
        .flat_map(|alternative| &alternative.atoms);
    statement
        .premises
        .iter()
        .chain(concluded)
        .map(|atom| atom.predicate)
}

/// These predicates, and all that their rules and definitions speak of.
pub fn closure(theory: &Theory, start: impl IntoIterator<Item = Predicate>) -> Vec<Predicate> {
    let mut reached = Vec::new();
    let mut pending: Vec<Predicate> = start.into_iter().collect();
    pending.reverse();
    while let Some(predicate) = pending.pop() {
        if !reached.contains(&predicate) {
            reached.push(predicate);
            let rules = theory.rules_of(predicate).map(|(_, rule)| &rule.statement);
            let clauses = theory.definition(predicate).map(|(_, clause)| clause);
            pending.extend(rules.chain(clauses).flat_map(predicates_in));
        }
    }
    reached
}

fn relation(theory: &Theory, globals: &Globals, predicate: Predicate) -> Option<String> {
    let (_, first) = theory.rules_of(predicate).next()?;
    let places = "term -> ".repeat(first.conclusion().arguments.len());
    let mut text = format!("{} : {places}Prop :=", globals.predicate(predicate)?);
    for (index, rule) in theory.rules_of(predicate) {
        text += &format!(
            "\n| {} : {}",
            globals.rule(index),
            formulas::statement(globals, &rule.statement)
        );
    }
    Some(text)
}

fn definition(theory: &Theory, globals: &Globals, predicate: Predicate) -> Option<String> {
    let (_, first) = theory.definition(predicate).next()?;
    let parameters = variables_of(&first.premises[..1]);
    let clause = |(_, clause): (usize, &Statement)| {
        let names = Names::of(&clause.variables);
        let body = Formulas {
            globals,
            names: &names,
        }
        .implication(clause, &clause.variables[parameters.len()..], 1, " ");
        format!("({body})")
    };
    let clauses: Vec<String> = theory.definition(predicate).map(clause).collect();
    let binders = Formulas {
        globals,
        names: &Names::of(&parameters),
    }
    .binders(&parameters);
    Some(format!(
        "Definition {} {binders} : Prop :=\n  {}.\n",
        fixed_name(predicate),
        clauses.join(" /\\\n  ")
    ))
}

/// Each after those that it needs. Relations that need each other are declared together.
pub fn predicates(theory: &Theory, globals: &Globals, wanted: &[Predicate]) -> Vec<String> {
    let mut needs: Vec<(Predicate, Vec<Predicate>)> = wanted
        .iter()
        .map(|&predicate| (predicate, closure(theory, [predicate])))
        .collect();
    // What a predicate needs includes all that those need, so it has more than they have.
    needs.sort_by_key(|(_, needed)| needed.len());
    let mut declared = Vec::new();
    let mut texts = Vec::new();
    for (predicate, needed) in &needs {
        if declared.contains(predicate) {
            continue;
        }
        let mutual = needs
            .iter()
            .filter(|(other, theirs)| needed.contains(other) && theirs.contains(predicate));
        let group: Vec<Predicate> = mutual.map(|(other, _)| *other).collect();
        let relations: Vec<String> = group
            .iter()
            .filter_map(|&member| relation(theory, globals, member))
            .collect();
        if relations.is_empty() {
            texts.extend(definition(theory, globals, *predicate));
        } else {
            texts.push(format!("Inductive {}.\n", relations.join("\n\nwith ")));
        }
        declared.extend(group);
    }
    texts
}
