//! Traces that the engine takes, stated in Coq, so that `coqc` checks that the two have the same step relation.

use super::identifiers::{Globals, comment, string};
use crate::base::{Limit, limits};
use crate::engine::Engine;
use crate::grammar::Style;
use crate::language::Configuration;
use crate::term::{Kind, Term};
use crate::theorems::enumerate;
use crate::theorems::random::{Generator, Terms};

const RANDOM_PROGRAMS: usize = 4000;
const MOST_STEPS: usize = 6;
/// In nodes.
const LARGEST: usize = 40;

/// `None` for a term that Coq's `term` has no counterpart of, such as a hole.
fn written(globals: &Globals, term: &Term) -> Option<String> {
    let chain = |links: Vec<String>, end: &str| {
        format!("{}{end}{}", links.concat(), ")".repeat(links.len()))
    };
    Some(match term.kind() {
        Kind::INT | Kind::BIG_INT => format!("(Int ({}))", term.as_int()?),
        Kind::NAME => format!("(Name {})", string(&term.as_name()?.text())),
        Kind::LOCATION => format!("(Loc {})", term.as_location()?),
        Kind::BLANK => "Blank".to_owned(),
        Kind::SEQ => {
            let link = |item| Some(format!("(Cons {} ", written(globals, item)?));
            chain(term.items().map(link).collect::<Option<_>>()?, "Nil")
        }
        Kind::MAP => {
            let mut entries: Vec<(Term, &Term)> = term
                .entries()
                .map(|(key, value)| (key.term(), value))
                .collect();
            entries
                .sort_by_key(|(key, _)| (key.as_location(), key.as_name().map(|name| name.text())));
            let link = |(key, value): &(Term, &Term)| {
                Some(format!(
                    "(Entry {} {} ",
                    written(globals, key)?,
                    written(globals, value)?
                ))
            };
            chain(entries.iter().map(link).collect::<Option<_>>()?, "Empty")
        }
        kind if !kind.is_form() => return None,
        kind if term.kids().is_empty() => globals.form(kind).to_owned(),
        kind => {
            let kids: Vec<String> = term
                .kids()
                .iter()
                .map(|kid| written(globals, kid))
                .collect::<Option<_>>()?;
            format!("({} {})", globals.form(kind), kids.join(" "))
        }
    })
}

fn configuration(globals: &Globals, configuration: &Configuration) -> Option<String> {
    let parts: Option<Vec<String>> = configuration
        .0
        .iter()
        .map(|part| written(globals, part))
        .collect();
    parts
        .filter(|_| configuration.size_up_to(LARGEST) < LARGEST)
        .map(|parts| parts.join(" "))
}

/// The first steps from `start`: the rules of each, and its statement in Coq.
fn trace(
    engine: &Engine,
    globals: &Globals,
    start: &Configuration,
    left_out: &[String],
) -> Vec<(Vec<String>, String)> {
    let mut steps = Vec::new();
    let mut now = start.clone();
    while steps.len() < MOST_STEPS {
        let Some(step) = engine.steps(&now).unwrap_or_default().into_iter().next() else {
            break;
        };
        let rules = engine.rule_names(&step.step(engine).rules);
        let next = step.result();
        match (configuration(globals, &now), configuration(globals, &next)) {
            (Some(before), Some(after)) if !rules.iter().any(|rule| left_out.contains(rule)) => {
                steps.push((rules, format!("step\n  {before}\n  {after}")));
            }
            _ => break,
        }
        now = next;
    }
    steps
}

/// Traces that use every rule that small programs can reach, but for those in `left_out`.
pub fn examples(engine: &Engine, globals: &Globals, left_out: &[String]) -> Result<String, Limit> {
    let state = enumerate::standard_state(engine);
    let small = enumerate::terms(engine, &state)
        .into_iter()
        .map(|term| state.with_term(term));
    let mut generator = Generator::new(engine, 0);
    let terms = if engine.semantics.typing.is_some() {
        Terms::Typed
    } else {
        Terms::Any
    };
    let random = (0..RANDOM_PROGRAMS).map(|_| generator.case(terms, &[]));

    let outputs = engine.semantics.parts.len();
    let named = |letter: &str| {
        (0..outputs)
            .map(|part| format!(" {letter}{part}"))
            .collect::<String>()
    };
    let equations: String = (0..outputs)
        .map(|part| format!("b{part} = c{part} -> "))
        .collect();
    let [a, b, c] = ["a", "b", "c"].map(named);
    let mut text = format!(
        "Lemma step_to : forall{a}{b}{c},\n  step{a}{b} -> {equations}step{a}{c}.\nProof. intros; subst; assumption. Qed.\n\n\
         Ltac replay := eapply step_to; [derive | vm_compute; reflexivity ..].\n"
    );
    let mut covered: Vec<String> = Vec::new();
    let mut count = 0;
    for start in small.chain(random) {
        limits::check_interrupt()?;
        // Coq's `substitute` renames nothing, so it is the engine's only on closed programs.
        let signature = engine.signature();
        if !start.term().is_set()
            || (signature.has_binders() && !start.0.iter().all(|part| signature.is_closed(part)))
        {
            continue;
        }
        let steps = trace(engine, globals, &start, left_out);
        if steps
            .iter()
            .flat_map(|(rules, _)| rules)
            .all(|rule| covered.contains(rule))
        {
            continue;
        }
        text += &format!(
            "\n{}\n",
            comment(&engine.configuration_text(&start, Style::WHOLE))
        );
        for (rules, statement) in steps {
            count += 1;
            text += &format!(
                "Example sample_{count} : {statement}.\nProof. {} replay. Qed.\n",
                comment(&rules.join(", "))
            );
            covered.extend(rules);
        }
    }
    Ok(text)
}
