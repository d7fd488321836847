//! The language and its proofs as one file for Coq, which checks them again with no trust in this program.

mod definitions;
mod formulas;
mod identifiers;
mod samples;
mod scripts;

use identifiers::{Globals, comment, spelled};
use scripts::Script;

use super::Request;
use super::checker::Source;
use super::logic::{Class, Function, Head, Predicate, Statement};
use super::search::lemmas::{Attempt, Development, Title};
use super::theory::{Fact, Reading};
use crate::base::{Diagnostic, Proving, UsageError, limits};
use crate::engine::Engine;
use crate::language::JudgmentId;

const STEP: Predicate = Predicate::Judgment(JudgmentId::STEP);

const IMPORTS: &str =
    "Require Import ZArith String Lia.\nOpen Scope string_scope.\nOpen Scope Z_scope.\n";

/// The proofs hold for any test of sameness, so the file need not define renaming.
const ALIKE: &str = "Section Language.\nVariable same : term -> term -> bool.
Definition alike (a b : term) : Prop := same a b = true.
Definition unalike (a b : term) : Prop := same a b = false.\n";

/// Takes the clause at `index` from a definition with `count` clauses.
fn projection(index: usize, count: usize) -> String {
    let rest = (0..index).fold("H".to_owned(), |inner, _| format!("(proj2 {inner})"));
    if index + 1 == count {
        rest
    } else {
        format!("(proj1 {rest})")
    }
}

/// Its first name is the one that is replaced. There is a case for whether each other name is the same.
fn proof_of_substitution(fact: &Statement) -> String {
    let numbered: Vec<String> = (0..fact.variables.len())
        .map(|index| format!("a{index}"))
        .collect();
    let typed = fact.variables.iter().zip(&numbered);
    let names: Vec<&String> = typed
        .filter(|(variable, _)| variable.class == Class::Name)
        .map(|(_, name)| name)
        .collect();
    let cases: String = names[1..]
        .iter()
        .map(|name| format!("destruct (string_dec {} {name}); ", names[0]))
        .collect();
    format!(
        "unfold substituted; intros {} <- _ _; cbn [substitute binds].\n  {cases}subst; solve [choose].",
        numbered.join(" ")
    )
}

/// A name for a fact, and its proof from what `tactics.v` has.
fn proof_of_fact(development: &Development, index: usize) -> (&'static str, String) {
    use Predicate::{Alike, At, Compare, Equal, Maps};
    let (fact, statement) = &development.theory.facts[index];
    let (name, proof) = match *fact {
        Fact::Decided(Equal) => ("equal_or_not", "decide_equality."),
        Fact::Decided(Compare(_)) => ("in_order_or_not", "intros; lia."),
        Fact::Decided(Alike) => (
            "alike_or_not",
            "unfold alike, unalike; intros a b; destruct (same a b); auto.",
        ),
        Fact::Decided(Maps) => (
            "present_or_not",
            "unfold maps, absent; intros m k; destruct (lookup m k); eauto.",
        ),
        Fact::Decided(At) => ("in_range_or_not", "exact element_or_out."),
        Fact::Decided(_) => ("has_value", "intros; eexists; reflexivity."),
        Fact::Unique(_) => (
            "one_value",
            "intros * one other; red in one, other; congruence.",
        ),
        Fact::Exclusive(_) => (
            "not_both",
            "intros * one other; red in one, other; congruence.",
        ),
        Fact::FreshIsAbsent => ("new_is_absent", "exact lowest_free_is_absent."),
        Fact::AfterUpdate => ("after_update", "by_update."),
        Fact::BeforeUpdate => ("before_update", "by_update."),
        Fact::IndexInRange => ("in_range", "exact index_in_range."),
        Fact::ElementOf(Head::Nil) => ("element_of", "discriminate."),
        Fact::ElementOf(Head::Cons) => ("element_of", "exact element_of_cons."),
        Fact::ElementOf(Head::Function(Function::Copies)) => {
            ("element_of", "exact element_of_copies.")
        }
        Fact::ElementOf(Head::Function(Function::Replace)) => {
            ("element_of", "exact element_of_replace.")
        }
        Fact::ElementOf(_) => ("element_of", "exact element_of_snoc."),
        Fact::ElementSort(_) => (
            "sort_of_element",
            "intros list i a H; revert i; induction H; intros index found; [discriminate|].\n  \
             apply element_of_cons in found as [->|[? found]]; eauto.",
        ),
        Fact::ListSort(_, Function::Copies) => (
            "sort_of_list",
            "intros b n H; unfold copies; induction (Z.to_nat n); now constructor.",
        ),
        Fact::ListSort(_, Function::Replace) => (
            "sort_of_list",
            "intros list b n H ?; revert n; induction H; intros index; cbn [replace]; [constructor|].\n  \
             destruct (Z.eq_dec index 0); constructor; auto.",
        ),
        Fact::ListSort(..) => (
            "sort_of_list",
            "intros list b H ?; induction H; constructor; auto; constructor.",
        ),
        Fact::SubstitutionExists => ("substitution_exists", "reflexivity."),
        Fact::Substitution(_) => return ("substitution_in", proof_of_substitution(statement)),
        Fact::Clause(predicate) => {
            let clauses: Vec<usize> = development
                .theory
                .definition(predicate)
                .map(|(index, _)| index)
                .collect();
            let place = clauses
                .iter()
                .position(|&clause| clause == index)
                .unwrap_or(0);
            let variables = " ?".repeat(statement.variables.len());
            return (
                "by_definition",
                format!(
                    "intros{variables} H; apply {}.",
                    projection(place, clauses.len())
                ),
            );
        }
    };
    (name, proof.to_owned())
}

fn name_of(development: &Development, globals: &Globals, title: Title) -> String {
    let grammar = &development.language.grammar;
    let fixed = match title {
        Title::Theorem(theorem) => theorem.name(),
        Title::NoStep(sort) => return format!("no_step_{}", spelled(grammar.sort_name(sort))),
        Title::CanonicalForms(kind) => return format!("canonical_{}", globals.form(kind)),
        Title::OneResult(_) => "one_result",
        Title::Reflexivity => "included_in_itself",
        Title::Weakening => "weakening",
        Title::SubstitutionInGeneral => "substitution_in_general",
        Title::Substitution => "substitution",
        Title::CellWeakening => "cell_weakening",
        Title::NewLocation => "new_location",
        Title::StoreUpdate => "store_update",
        Title::StoreExtension => "store_extension",
    };
    fixed.to_owned()
}

/// The facts, the lemmas and the theorems, each after what it uses.
fn proofs(
    development: &Development,
    globals: &mut Globals,
    theorems: &[&Attempt],
    sources: &[Source],
) -> Vec<String> {
    let mut named = Vec::new();
    let mut texts = Vec::new();
    for (index, (_, statement)) in development.theory.facts.iter().enumerate() {
        if sources.contains(&Source::Fact(index)) {
            let (name, proof) = proof_of_fact(development, index);
            let name = globals.unique(name);
            texts.push(format!(
                "Fact {name} : {}.\nProof. {proof} Qed.\n",
                formulas::statement(globals, statement)
            ));
            named.push((Source::Fact(index), name));
        }
    }
    for attempt in &development.attempts {
        let Some(source) = attempt.lemma.map(Source::Lemma) else {
            continue;
        };
        let is_theorem = theorems
            .iter()
            .any(|theorem| theorem.lemma == attempt.lemma);
        if !is_theorem && !sources.contains(&source) {
            continue;
        }
        let name = globals.unique(&name_of(development, globals, attempt.title));
        let checker = development.checker(&attempt.statement);
        let mut script = Script {
            globals,
            checker,
            sources: &named,
            lines: vec![],
            depth: 1,
        };
        script.method(&attempt.method);
        texts.push(format!(
            "{}\n{} {name} : {}.\nProof.\n{}\nQed.\n",
            comment(&attempt.title.heading(development.language)),
            if is_theorem { "Theorem" } else { "Lemma" },
            formulas::statement(globals, &attempt.statement),
            script.lines.join("\n")
        ));
        named.push((source, name));
    }
    texts
}

/// The reason why the rules cannot be put exactly in Coq, if there is one.
fn obstacle(development: &Development, predicates: &[Predicate]) -> Option<Proving> {
    let theory = &development.theory;
    for (_, rule) in predicates
        .iter()
        .flat_map(|&predicate| theory.rules_of(predicate))
    {
        if let Reading::Unread(reason) = &rule.reading {
            let reason = Box::new(reason.clone().into());
            return Some(Proving::RulesAreUnread {
                rules: vec![rule.name.to_string()],
                reason,
            });
        }
    }
    let without_types = theory
        .types
        .is_err()
        .then_some(Proving::MaySubstituteOpenTerms);
    without_types
        .or(theory.substitution_obstacle.clone())
        .filter(|_| development.uses_substitution())
}

/// A theorem that is not proved is left out, and a comment says so.
pub fn export(engine: &Engine, request: &Request) -> Result<String, Diagnostic> {
    engine.require_steps()?;
    let mut development = Development::new(engine);
    for &theorem in &request.theorems {
        drop(development.add_theorem(theorem));
    }
    limits::check_interrupt()?;
    let theory = &development.theory;
    let mut theorems = Vec::new();
    let mut omissions = Vec::new();
    for &theorem in &request.theorems {
        let mut attempts = development.attempts.iter();
        match attempts
            .find(|attempt| attempt.title == Title::Theorem(theorem) && attempt.lemma.is_some())
        {
            Some(attempt) => theorems.push(attempt),
            None => omissions.push(
                comment(
                    &Proving::CoqOmits {
                        name: theorem.name().to_owned(),
                    }
                    .to_string(),
                ) + "\n",
            ),
        }
    }
    let sources = development.sources(&theorems);
    let used = sources.iter().filter_map(|&source| {
        development
            .checker(&theorems[0].statement)
            .statement_of(source)
    });
    let statements: Vec<&Statement> = theorems
        .iter()
        .map(|theorem| &theorem.statement)
        .chain(used)
        .collect();
    let spoken_of = statements.into_iter().flat_map(definitions::predicates_in);
    let predicates = definitions::closure(theory, [STEP].into_iter().chain(spoken_of));
    if let Some(reason) = obstacle(&development, &predicates) {
        return Err(UsageError::CannotWriteCoq {
            reason: Box::new(reason.into()),
        }
        .into());
    }

    let is_alike =
        |predicate: Predicate| matches!(predicate, Predicate::Alike | Predicate::Unalike);
    let comparing = theory
        .rules
        .iter()
        .filter(|rule| definitions::predicates_in(&rule.statement).any(is_alike));
    let comparing: Vec<String> = comparing.map(|rule| rule.name.to_string()).collect();
    let needs_alike = predicates.iter().copied().any(is_alike);
    let mut globals = Globals::of(engine, theory);
    let remark = |text: Proving| comment(&text.to_string()) + "\n";

    let mut parts = vec![
        remark(Proving::CoqHeader {
            language: engine.name.clone(),
        }),
        IMPORTS.to_owned(),
    ];
    parts.extend([
        remark(Proving::CoqTerms),
        definitions::terms(engine, &globals),
        include_str!("library.v").to_owned(),
    ]);
    if development.uses_substitution() {
        parts.extend([
            remark(Proving::CoqSubstitution),
            definitions::substitution(engine, &globals),
        ]);
    }
    if needs_alike {
        parts.extend([remark(Proving::CoqAlike), ALIKE.to_owned()]);
    }
    parts.push(remark(Proving::CoqRules));
    parts.extend(definitions::predicates(theory, &globals, &predicates));
    parts.push(include_str!("tactics.v").to_owned());
    parts.extend([
        remark(Proving::CoqSamples),
        samples::examples(engine, &globals, &comparing)?,
    ]);
    parts.extend(proofs(&development, &mut globals, &theorems, &sources));
    parts.extend(omissions);
    parts.extend(needs_alike.then(|| "End Language.\n".to_owned()));
    Ok(parts.join("\n"))
}
