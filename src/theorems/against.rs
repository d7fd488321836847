//! Differential testing: each program of a reference language should mean the same in this one.
//!
//! If `repeat` tests first here and last in the reference, `repeat print 0 until true` has the same type in both. But it
//! prints nothing here, and `0` there. Most cases are aimed at the rules in which the two files differ.

use rustc_hash::FxHashSet;

use super::doubts::{COSTLY_IN_BATCH, Doubt, Doubts, most_costly};
use super::outcomes::{Difference, Observer, QUOTED};
use super::pairing::{self, Likeness};
use super::random::{Generator, Terms};
use super::report::Culprit;
use super::search::{Progress, RANDOM_CASES};
use super::{Options, Refutation, Report, TestVerdict, aim, enumerate, loops, shrink};
use crate::base::{Checking, Limit, limits};
use crate::engine::{Detail, Engine, Typer};
use crate::grammar::Style;
use crate::language::{Configuration, Language, Places, RuleId, Translation};
use crate::term::Term;

pub const SAME_MEANING: &str = "same-meaning";
const SMALL_TERMS: usize = 10_000;
const CASES_A_RULE: usize = 600;
/// After the first counterexample, a smaller one is sought among so many more cases, and so many are compared.
const FURTHER_CASES: usize = 1500;
const MOST_COMPARED: usize = 8;

/// How a program differs in the two languages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Divergence {
    /// This language lacks one of its forms.
    Syntax,
    Type,
    Outcomes,
    /// Neither language gives it a type, so no run that was type-checked would show the difference.
    OutcomesWithNoType,
}

enum Disagreement<'a> {
    Syntax,
    /// The reference's types, and those here.
    Types([Vec<Term>; 2]),
    Outcomes(Box<Difference<'a>>, Divergence),
}

impl Disagreement<'_> {
    fn divergence(&self) -> Divergence {
        match self {
            Disagreement::Syntax => Divergence::Syntax,
            Disagreement::Types(_) => Divergence::Type,
            Disagreement::Outcomes(_, divergence) => *divergence,
        }
    }

    fn is_untyped(&self) -> bool {
        self.divergence() == Divergence::OutcomesWithNoType
    }
}

struct Rivals<'a> {
    engine: &'a Engine,
    reference: &'a Engine,
    observer: Observer,
}

pub fn same_meaning(
    engine: &Engine,
    reference: &Engine,
    options: Options,
    progress: Progress,
) -> Result<(Report, Option<Divergence>), Limit> {
    let mut rivals = Rivals {
        engine,
        reference,
        observer: Observer::default(),
    };
    let random = options.random_cases.unwrap_or(RANDOM_CASES);
    let planned = rivals.planned_cases(options.seed);
    let mut total = planned.iter().map(Vec::len).sum::<usize>() + random;
    let mut generator = Generator::new(reference, options.seed);
    let by_chance = (0..random).map(|_| generator.case(Terms::Typed, &[]));
    let mut batches: Vec<(Box<dyn Iterator<Item = Configuration>>, usize)> = Vec::new();
    for batch in planned {
        batches.push((Box::new(batch.into_iter()), COSTLY_IN_BATCH));
    }
    batches.push((Box::new(by_chance), most_costly(random)));
    let mut doubts = Doubts::default();
    let (mut cases, mut met) = (0, 0);
    let (mut found, mut untyped) = (Vec::new(), None);
    for (batch, patience) in batches {
        let most_costly = doubts.costly() + patience;
        for case in batch.filter(|case| case.term().is_set()) {
            if cases >= total || found.len() == MOST_COMPARED || doubts.costly() >= most_costly {
                break;
            }
            if cases % 256 == 0 {
                progress(cases, total);
            }
            cases += 1;
            match rivals.disagreement(&case) {
                Ok(None) => met += 1,
                Ok(Some(why)) if why.is_untyped() => untyped = untyped.or(Some((case, why))),
                Ok(Some(why)) => {
                    met += 1;
                    found.push(rivals.shrink(case, why));
                    total = total.min(cases + FURTHER_CASES);
                }
                Err(doubt) => doubts.add(doubt),
            }
            limits::check_interrupt()?;
        }
    }
    let smallest = found
        .into_iter()
        .min_by_key(|(case, _)| shrink::size(&case.0));
    let found = smallest.or_else(|| untyped.map(|(case, why)| rivals.shrink(case, why)));
    limits::check_interrupt()?;
    let verdict = match &found {
        Some((case, why)) => TestVerdict::Fails(rivals.refutation(case, why)),
        None if met == 0 || doubts.has_suspicion() => TestVerdict::Untested,
        None => TestVerdict::Holds,
    };
    let report = Report {
        name: SAME_MEANING.to_owned(),
        verdict,
        cases,
        met,
        hypothesis: Checking::WereCompared.to_string(),
        unused_rules: vec![],
        notes: if found.is_some() {
            vec![]
        } else {
            doubts.notes()
        },
    };
    Ok((report, found.map(|(_, why)| why.divergence())))
}

/// The rules of `language` that `other` does not have word for word, whatever their names.
fn own_rules(language: &Language, other: &Language) -> Vec<RuleId> {
    let text = |language: &Language, id: RuleId| {
        let (rule, printer) = (language.rule(id), language.printer(Style::WHOLE));
        let premises = rule
            .premises
            .iter()
            .map(|premise| premise.doc(language, &printer));
        let docs = premises.chain([rule.conclusion.doc(language, &printer)]);
        docs.map(|doc| doc.into_string()).collect::<Vec<_>>()
    };
    let shared: FxHashSet<Vec<String>> = other.rule_ids().map(|id| text(other, id)).collect();
    let is_own = |&id: &RuleId| !shared.contains(&text(language, id));
    language.rule_ids().filter(is_own).collect()
}

fn types(language: &Language, start: &Configuration) -> Result<Vec<Term>, Limit> {
    let Some(mut typer) = Typer::on_budget(language) else {
        return Ok(vec![]);
    };
    if typer.add_whole_store(start)?.is_some() {
        return Ok(vec![]);
    }
    let solutions = typer
        .solve(start.term(), Detail::RESULTS)?
        .solutions
        .into_iter();
    Ok(solutions
        .map(|found| {
            found
                .unifier
                .resolve(language.signature(), found.outputs.result())
        })
        .collect())
}

impl<'a> Rivals<'a> {
    /// The cases that are not left to chance, in batches of like ones, all in the reference's language.
    fn planned_cases(&self, seed: u64) -> Vec<Vec<Configuration>> {
        let (engine, reference) = (self.engine, self.reference);
        let state = enumerate::standard_state(reference);
        let small = enumerate::terms(reference, &state)
            .into_iter()
            .take(SMALL_TERMS);
        let aimed = |language: &Engine, other: &Engine| {
            aim::at_rules(
                language,
                &own_rules(language, other),
                Terms::Typed,
                CASES_A_RULE,
                seed,
            )
        };
        let back = Translation::new(engine, reference);
        vec![
            small.map(|term| state.with_term(term)).collect(),
            aimed(reference, engine),
            aimed(engine, reference)
                .iter()
                .filter_map(|case| back.configuration(case))
                .collect(),
            loops::find(reference, &state, seed),
            aim::sharing_variables(reference, Terms::Typed, CASES_A_RULE, seed),
        ]
    }

    fn disagreement(&mut self, case: &Configuration) -> Result<Option<Disagreement<'a>>, Doubt> {
        let (engine, reference) = (self.engine, self.reference);
        let languages = Translation::new(reference, engine);
        let Some(here) = languages.configuration(case) else {
            return Ok(Some(Disagreement::Syntax));
        };
        let mut divergence = Divergence::Outcomes;
        if reference.semantics.typing.is_some() {
            let theirs = types(reference, case).map_err(Doubt::Limit)?;
            let ours = types(engine, &here).map_err(Doubt::Limit)?;
            let are_alike = |their: &Term, our: &Term| {
                let pair = vec![(their.clone(), our.clone())];
                pairing::likeness(&languages, [None; 2], pair) != Likeness::Different
            };
            if !theirs
                .iter()
                .all(|their| ours.iter().any(|our| are_alike(their, our)))
                || !ours
                    .iter()
                    .all(|our| theirs.iter().any(|their| are_alike(their, our)))
            {
                return Ok(Some(Disagreement::Types([theirs, ours])));
            }
            if theirs.is_empty() {
                divergence = Divergence::OutcomesWithNoType;
            }
        }
        let difference = self
            .observer
            .difference([(reference, case), (engine, &here)])?;
        Ok(difference.map(|difference| Disagreement::Outcomes(Box::new(difference), divergence)))
    }

    /// A program with a type never gives way to one that only shows a difference without.
    fn shrink(
        &mut self,
        mut case: Configuration,
        mut why: Disagreement<'a>,
    ) -> (Configuration, Disagreement<'a>) {
        'smaller: loop {
            for candidate in shrink::smaller(self.reference, &case) {
                if let Ok(Some(other)) = self.disagreement(&candidate)
                    && (why.is_untyped() || !other.is_untyped())
                {
                    (case, why) = (candidate, other);
                    continue 'smaller;
                }
            }
            return (case, why);
        }
    }

    fn refutation(&self, case: &Configuration, why: &Disagreement) -> Refutation {
        let (engine, reference) = (self.engine, self.reference);
        let typed = |language: &Language, types: &[Term]| match types {
            [] => vec![Checking::HasNoType.to_string()],
            _ => {
                let types = types
                    .iter()
                    .map(|ty| language.printer(QUOTED).text(ty))
                    .collect();
                vec![Checking::HasTypes { types }.to_string()]
            }
        };
        let both = |theirs, ours| {
            vec![
                Checking::InReference { phrases: theirs },
                Checking::InThisLanguage { phrases: ours },
            ]
        };
        let mut runs = vec![];
        let mut story = match why {
            Disagreement::Syntax => vec![Checking::NoProgramHere],
            Disagreement::Types([theirs, ours]) => {
                both(typed(reference, theirs), typed(engine, ours))
            }
            Disagreement::Outcomes(difference, _) => {
                runs = difference.side_by_side();
                both(difference.sides[0].phrases(), difference.sides[1].phrases())
            }
        };
        story.extend(why.is_untyped().then_some(Checking::OnlyWithoutType));
        let here = Translation::new(reference, engine).configuration(case);
        let as_text =
            || Culprit::Text(reference.program_text(&reference.printer(Style::WHOLE), case));
        Refutation {
            culprit: here.map_or_else(as_text, Culprit::Program),
            story: story.iter().map(Checking::to_string).collect(),
            witness: None,
            runs,
        }
    }
}
