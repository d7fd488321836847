//! Observational equivalence in one state: two programs are alike if their runs can end in the same ways.
//!
//! From `{x ↦ 0}`, `x := x + 1` ends in `{x ↦ 1}`, and doing it twice ends in `{x ↦ 2}`, so the two differ. Where rules
//! overlap, each has a set of ends. A side whose runs were not all followed can show an end, but never the lack of one.

use super::doubts::Doubt;
use super::pairing::{self, Likeness};
use super::steps;
use crate::base::{Checking, Limit};
use crate::engine::{Detail, Engine, Graph, Solver, Status};
use crate::grammar::Style;
use crate::language::{Configuration, Translation};
use crate::term::{Key, Term};

/// So many configurations of a program are followed, and so many if only its rival was followed to the end.
pub const CONFIGURATIONS: u64 = 120;
const MORE_CONFIGURATIONS: u64 = 1500;
/// Two runs are watched for meeting for so many steps, while they have fewer nodes than this.
const STEPS_TO_MEET: usize = 40;
const LARGEST_TO_MEET: usize = 1000;
/// A search gives a longer run to so many programs that still do not end, and after that to none.
const MOST_IN_VAIN: usize = 10;
/// So many rows of a run are shown, and so many of its ends.
const MOST_ROWS: usize = 9;
const MOST_ENDS: usize = 4;
/// Two of these fit side by side on 80 columns.
const IN_COLUMN: Style = Style {
    budget: 36,
    ..Style::BRIEF
};
pub const QUOTED: Style = Style {
    budget: 200,
    ..Style::BRIEF
};

/// The ways in which the runs from one configuration end.
pub struct Outcomes<'a> {
    engine: &'a Engine,
    pub start: Configuration,
    ends: Vec<(Configuration, Status)>,
    /// Whether some run comes back to a configuration.
    loops: bool,
    /// Why there may be more, if there may.
    limit: Option<Limit>,
    /// A language with big steps only has none.
    graph: Option<Graph>,
}

impl<'a> Outcomes<'a> {
    fn of(engine: &'a Engine, start: &Configuration, most: u64) -> Self {
        let mut outcomes = Outcomes {
            engine,
            start: start.clone(),
            ends: vec![],
            loops: false,
            limit: None,
            graph: None,
        };
        if engine.has_only_big_steps() {
            match big_step_ends(engine, start) {
                Ok(ends) => outcomes.ends = ends,
                Err(limit) => outcomes.limit = Some(limit),
            }
            return outcomes;
        }
        let graph = Graph::by_steps(engine, start, most, |from| steps::on_budget(engine, from));
        let end = |(node, status): &(usize, Status)| {
            (graph.configurations[*node].clone(), status.clone())
        };
        Outcomes {
            ends: graph.finals.iter().map(end).collect(),
            loops: graph.has_cycle(),
            limit: graph.limit.clone(),
            graph: Some(graph),
            ..outcomes
        }
    }

    fn text(&self, configuration: &Configuration, style: Style) -> String {
        self.engine
            .program_text(&self.engine.printer(style), configuration)
    }

    pub fn program(&self) -> String {
        self.text(&self.start, QUOTED)
    }

    /// Each way in which it ends, as the predicate of a sentence.
    pub fn phrases(&self) -> Vec<String> {
        let phrase = |(configuration, status): &(Configuration, Status)| {
            let end = self.text(configuration, QUOTED);
            match status {
                Status::Stuck if self.graph.is_none() => Checking::GivesNoResult,
                Status::Stuck if self.engine.status(configuration) == Status::Waiting => {
                    Checking::WaitsAt { end }
                }
                Status::Stuck => Checking::GetsStuckAt { end },
                _ => Checking::EndsIn { end },
            }
        };
        let ends = self.ends.iter().take(MOST_ENDS).map(phrase);
        let has_more = self.limit.is_some() || self.ends.len() > MOST_ENDS;
        ends.chain(self.loops.then_some(Checking::RunsForEver))
            .chain(has_more.then_some(Checking::MayEndOtherwise))
            .map(|phrase| phrase.to_string())
            .collect()
    }

    /// The run to this end, or else the one that takes the first rule each time. A long one loses its middle.
    fn rows(&self, end: Option<&Configuration>) -> Vec<String> {
        let Some(graph) = &self.graph else {
            return vec![];
        };
        let last = graph
            .configurations
            .iter()
            .position(|other| Some(other) == end);
        let nodes: Vec<usize> = match last {
            Some(last) => {
                let parent = |&node: &usize| {
                    let arrival = graph.edges.iter().find(|edge| edge.to == node && node > 0);
                    arrival.map(|edge| edge.from)
                };
                let backwards: Vec<usize> = std::iter::successors(Some(last), parent).collect();
                backwards.into_iter().rev().collect()
            }
            None => {
                let next =
                    |&node: &usize| Some(graph.edges.iter().find(|edge| edge.from == node)?.to);
                std::iter::successors(Some(0), next)
                    .take(CONFIGURATIONS as usize)
                    .collect()
            }
        };
        let row = |(step, &node): (usize, &usize)| {
            let arrow = if step == 0 { " " } else { "⟶" };
            format!(
                "{arrow} {}",
                self.text(&graph.configurations[node], IN_COLUMN)
            )
        };
        let mut rows: Vec<String> = nodes.iter().enumerate().map(row).collect();
        if rows.len() > MOST_ROWS {
            let has_ended = graph
                .finals
                .iter()
                .any(|(node, _)| Some(node) == nodes.last());
            let kept_at_end = if has_ended { 2 } else { 0 };
            let middle = MOST_ROWS - kept_at_end - 1..rows.len() - kept_at_end;
            rows.splice(middle, ["⋮".to_owned()]);
        }
        rows
    }
}

/// A program with no derivation counts as stuck.
fn big_step_ends(
    engine: &Engine,
    start: &Configuration,
) -> Result<Vec<(Configuration, Status)>, Limit> {
    let mut ends = Vec::new();
    if let Some((judgment, inputs)) = engine.big_step_of(start) {
        let mut solver = Solver::new(engine, Detail::RESULTS).on_budget();
        for solution in solver.all(judgment, &inputs)?.solutions {
            let end = engine.after_big_step(start, judgment, &solution.outputs);
            ends.push((end.clone(), Status::Value(end.term().clone())));
        }
    }
    if ends.is_empty() {
        ends.push((start.clone(), Status::Stuck));
    }
    Ok(ends)
}

/// Two programs that do not end alike.
pub struct Difference<'a> {
    pub sides: [Outcomes<'a>; 2],
    /// For each side, an end that the other lacks, if it has one.
    own_ends: [Option<Configuration>; 2],
}

impl Difference<'_> {
    pub fn side_by_side(&self) -> Vec<[String; 2]> {
        let [left, right] = [0, 1].map(|side| self.sides[side].rows(self.own_ends[side].as_ref()));
        let cell = |rows: &[String], at: usize| rows.get(at).cloned().unwrap_or_default();
        let rows = 0..left.len().max(right.len());
        rows.map(|at| [cell(&left, at), cell(&right, at)]).collect()
    }
}

/// Whether both runs come to one configuration with no choice on the way. From there they are the same run, even if
/// it never ends: `while B do C` takes one step to its own unfolding.
fn runs_meet(engine: &Engine, starts: [&Configuration; 2]) -> bool {
    let mut runs = starts.map(|start| vec![start.clone()]);
    let mut goes_on = [true; 2];
    for side in [0, 1].into_iter().cycle().take(2 * STEPS_TO_MEET) {
        if !goes_on[side] {
            continue;
        }
        let last = &runs[side][runs[side].len() - 1];
        if runs[1 - side].contains(last) {
            return true;
        }
        match steps::on_budget(engine, last).as_deref() {
            Ok([only]) if only.result().size_up_to(LARGEST_TO_MEET) < LARGEST_TO_MEET => {
                runs[side].push(only.result())
            }
            _ => goes_on[side] = false,
        }
    }
    false
}

/// Compares the outcomes of programs, all through one search.
#[derive(Default)]
pub struct Observer {
    runs_in_vain: usize,
}

impl Observer {
    /// `None` if they are the same. The two start in the same state, each in its own language.
    pub fn difference<'a>(
        &mut self,
        programs: [(&'a Engine, &Configuration); 2],
    ) -> Result<Option<Difference<'a>>, Doubt> {
        let [(engine, one), (other_engine, other)] = programs;
        if std::ptr::eq(engine, other_engine) && runs_meet(engine, [one, other]) {
            return Ok(None);
        }
        let mut sides = programs.map(|(engine, start)| Outcomes::of(engine, start, CONFIGURATIONS));
        // Where one side loops for ever and the other only meets a limit, they may well agree.
        let has_ended = |side: &Outcomes| side.limit.is_none() && !side.loops;
        let lagging =
            (0..2).find(|&side| sides[side].limit.is_some() && has_ended(&sides[1 - side]));
        if let Some(side) = lagging.filter(|_| self.runs_in_vain < MOST_IN_VAIN) {
            sides[side] = Outcomes::of(programs[side].0, programs[side].1, MORE_CONFIGURATIONS);
            self.runs_in_vain += usize::from(sides[side].limit.is_some());
        }
        let mut has_functions = false;
        let mut own_ends = [None, None];
        let mut differ = false;
        for side in [0, 1] {
            let (own, other) = (&sides[side], &sides[1 - side]);
            if other.limit.is_some() {
                continue;
            }
            for end in &own.ends {
                match best_likeness(own, end, other) {
                    Likeness::Same => {}
                    Likeness::ButForFunctions => has_functions = true,
                    Likeness::Different => own_ends[side] = Some(end.0.clone()),
                }
            }
            differ |= own_ends[side].is_some() || (own.loops && !may_loop(other));
        }
        if differ {
            return Ok(Some(Difference { sides, own_ends }));
        }
        match (lagging, sides.iter().find_map(|side| side.limit.clone())) {
            (Some(side), Some(_)) => Err(Doubt::Suspicion(Checking::OnlyOneEnds {
                program: sides[side].program(),
            })),
            (None, Some(limit)) => Err(Doubt::Limit(limit)),
            _ if has_functions => Err(Doubt::Functions),
            _ => Ok(None),
        }
    }
}

/// Big steps do not tell a run that never ends from one that gets stuck.
fn may_loop(outcomes: &Outcomes) -> bool {
    let is_stuck = |(_, status): &(Configuration, Status)| *status == Status::Stuck;
    outcomes.loops || (outcomes.graph.is_none() && outcomes.ends.iter().any(is_stuck))
}

/// How near the other side comes to this end.
fn best_likeness(own: &Outcomes, end: &(Configuration, Status), other: &Outcomes) -> Likeness {
    if own.graph.is_none() && end.1 == Status::Stuck && other.loops {
        return Likeness::Same;
    }
    let languages = Translation::new(own.engine, other.engine);
    let likeness = |rival: &(Configuration, Status)| match (&end.1, &rival.1) {
        (Status::Stuck, Status::Stuck) => Likeness::Same,
        (Status::Stuck, _) | (_, Status::Stuck) => Likeness::Different,
        _ => likeness_of_ends(&languages, &own.start, &end.0, &rival.0),
    };
    other
        .ends
        .iter()
        .map(likeness)
        .min()
        .unwrap_or(Likeness::Different)
}

/// What was in the store at the start can be seen from outside, and so can any cell that has a name.
fn likeness_of_ends(
    languages: &Translation,
    start: &Configuration,
    ours: &Configuration,
    theirs: &Configuration,
) -> Likeness {
    let store = languages.from.semantics.store;
    let stores = [ours.part(store), theirs.part(languages.to.semantics.store)];
    let mut roots: Vec<(Term, Term)> = Vec::new();
    for (part, term) in ours.0.iter().enumerate() {
        let rival = languages.part(part).map(|part| &theirs.0[part]);
        if let Some(rival) =
            rival.filter(|rival| Some(part) != store && term.is_set() && rival.is_set())
        {
            roots.push((term.clone(), rival.clone()));
        }
    }
    for (key, _) in stores.into_iter().flatten().flat_map(Term::entries) {
        let name = key.term();
        if matches!(key, Key::Name(_)) {
            let Some(contents) = pairing::contents(stores, &name, &name) else {
                return Likeness::Different;
            };
            roots.extend(contents);
        }
    }
    let first_keys = start.part(store).into_iter().flat_map(Term::entries);
    roots.extend(first_keys.map(|(key, _)| (key.term(), key.term())));
    pairing::likeness(languages, stores, roots)
}
