//! Values for the metavariables of a claim that no rule finds: first the smallest, and then random ones.
//!
//! Values that are chosen apart seldom have to do with each other, so those of one case share a store, a context and
//! often a type. For `let x = e1 in e2 ≃ e2`, the name `x` is chosen first, and `e2` is then made to use it.

use super::solver::Instance;
use crate::engine::{Engine, Typer};
use crate::grammar::{Domain, Family, MetaForm};
use crate::language::Configuration;
use crate::language::claim::Claim;
use crate::term::{Arithmetic, Kind, Map, SortId, Symbol, Term};
use crate::theorems::choices::Choices;
use crate::theorems::enumerate;
use crate::theorems::random::{Cells, Generator, TRIES_A_TERM};

/// Random integers go this far from zero, besides those near the claim's own.
const WIDEST_NUMBER: i64 = 12;
/// The sizes of the terms of one case add up to about so much, at most.
const LARGEST: isize = 20;

#[derive(Clone)]
pub struct ClaimCase {
    /// Which of the claim's plans it is for.
    pub plan: usize,
    /// Its term is unset.
    pub state: Configuration,
    pub values: Vec<Term>,
}

impl ClaimCase {
    pub fn instance(&self) -> Instance<'_> {
        Instance {
            state: &self.state,
            values: &self.values,
        }
    }

    /// The values, and then the parts of the state.
    pub fn terms(&self) -> Vec<Term> {
        [&self.values[..], &self.state.0[1..]].concat()
    }
}

/// The words of the claim that stand for themselves.
pub fn ordinary_names(engine: &Engine, claim: &Claim) -> Vec<Symbol> {
    let is_call = |term: &&Term| engine.grammar.meta_form(term) == Some(MetaForm::Call);
    let calls = claim.written.subterms().filter(is_call);
    let functions: Vec<Option<Symbol>> = calls.map(|call| call.kids()[0].as_name()).collect();
    let mut names = Vec::new();
    for name in claim.written.subterms().filter_map(Term::as_name) {
        if !names.contains(&name) && !functions.contains(&Some(name)) {
            names.push(name);
        }
    }
    names
}

/// Gives the store each variable or cell that the terms mention and that it lacks.
pub fn with_cells<'t>(
    generator: &mut Generator,
    state: &mut Configuration,
    terms: impl Iterator<Item = &'t Term>,
) {
    let language = generator.language;
    let Some(part) = language.semantics.store else {
        return;
    };
    let Domain::Map { keys, value } = &language.grammar.sort(language.semantics.parts[part]).domain
    else {
        return;
    };
    let is_key = |term: &&Term| keys.iter().any(|&sort| language.signature().is(term, sort));
    for key in terms.flat_map(Term::subterms).filter(is_key) {
        if state.0[part].get(key).is_none()
            && let Some(content) = generator.term(*value, 1)
        {
            // A store this small is far from any limit.
            let _ = state.0[part].set(key, content);
        }
    }
}

pub struct Instances<'a> {
    engine: &'a Engine,
    claim: &'a Claim,
    generator: Generator<'a>,
    /// The claim's ordinary names, and the locations that it writes out.
    own_keys: Vec<Term>,
}

/// What the values of one case have in common.
struct CommonGround {
    state: Configuration,
    /// The types of the cells, and perhaps of some names.
    context: Term,
    ty: Option<Term>,
    size: isize,
}

impl<'a> Instances<'a> {
    pub fn new(engine: &'a Engine, claim: &'a Claim, seed: u64) -> Self {
        let mut generator = Generator::new(engine, seed);
        generator.numbers = (-WIDEST_NUMBER..=WIDEST_NUMBER).map(Term::int).collect();
        for number in claim.written.subterms().filter(|term| term.is_int()) {
            let near = [-1, 0, 0, 1].map(|step| Arithmetic::Add.apply(number, &Term::int(step)));
            generator
                .numbers
                .extend(near.into_iter().flatten().flatten());
        }
        let names = ordinary_names(engine, claim).into_iter().map(Term::name);
        let locations = claim
            .written
            .subterms()
            .filter(|term| term.as_location().is_some());
        Instances {
            engine,
            claim,
            generator,
            own_keys: names.chain(locations.cloned()).collect(),
        }
    }

    /// About `most` cases, those with the smallest terms first.
    pub fn small(&mut self, most: usize) -> Vec<ClaimCase> {
        let engine = self.engine;
        let standard = enumerate::standard_state(engine);
        let mut state = standard.clone();
        with_cells(&mut self.generator, &mut state, self.own_keys.iter());
        let context = store_typing(engine, &state);
        let mut cases = Vec::new();
        for (plan, own) in self.claim.plans.iter().enumerate() {
            let sorts = own.premises.chosen.iter().map(|(_, sort)| *sort);
            let fixed = |sort| match state_part(engine, sort) {
                Some(part) => Some(state.0[part].clone()),
                None if engine.grammar.is_context(sort) => Some(Term::hole()),
                None => is_typing_context(engine, sort).then(|| context.clone()),
            };
            let varied = sorts
                .clone()
                .filter(|&sort| fixed(sort).is_none())
                .count()
                .max(1);
            let share = (most / self.claim.plans.len()) as f64;
            let each = share.powf(1.0 / varied as f64).max(1.0) as usize;
            // Each choice has the sum of its terms' places in their lists, which is a measure of its size.
            let mut choices: Vec<(usize, Vec<Term>)> = vec![(0, vec![])];
            for sort in sorts {
                let terms = fixed(sort).map_or_else(
                    || enumerate::smallest(engine, &standard, sort, each),
                    |only| vec![only],
                );
                let mut longer = Vec::new();
                for (size, values) in &choices {
                    for (place, term) in terms.iter().enumerate() {
                        longer.push((
                            size + place,
                            [&values[..], std::slice::from_ref(term)].concat(),
                        ));
                    }
                }
                choices = longer;
            }
            cases.extend(
                choices
                    .into_iter()
                    .map(|(size, values)| (size, plan, values)),
            );
        }
        cases.sort_by_key(|(size, ..)| *size);
        let case = |(_, plan, values): (usize, usize, Vec<Term>)| {
            let mut state = state.clone();
            with_cells(&mut self.generator, &mut state, values.iter());
            ClaimCase {
                plan,
                state,
                values,
            }
        };
        cases.into_iter().map(case).collect()
    }

    pub fn random(&mut self) -> Option<ClaimCase> {
        let engine = self.engine;
        let plan = self.generator.rng.choice(0..self.claim.plans.len())?;
        let chosen = &self.claim.plans[plan].premises.chosen;
        let is_name = |sort| engine.grammar.kinds_of(sort).eq([Kind::NAME]);
        let mut values = vec![Term::default(); chosen.len()];
        let mut names = self.own_keys.clone();
        for (value, &(_, sort)) in values
            .iter_mut()
            .zip(chosen)
            .filter(|(_, (_, sort))| is_name(*sort))
        {
            *value = self.generator.term(sort, 1)?;
            names.push(value.clone());
        }
        let mut ground = self.ground(&names, chosen.len());
        for (index, &(_, sort)) in chosen.iter().enumerate() {
            if values[index].is_set() {
                continue;
            }
            let earlier = (0..index).rfind(|&other| chosen[other].1 == sort);
            values[index] = match earlier {
                Some(other) if self.generator.rng.u8(..8) == 0 => values[other].clone(),
                _ => self.value(sort, &ground, earlier.is_some())?,
            };
        }
        if engine.has_named_cells() && self.generator.rng.bool() {
            self.share_variables(&mut values, &names);
        }
        with_cells(&mut self.generator, &mut ground.state, values.iter());
        Some(ClaimCase {
            plan,
            state: ground.state,
            values,
        })
    }

    fn ground(&mut self, names: &[Term], count: usize) -> CommonGround {
        let (engine, generator) = (self.engine, &mut self.generator);
        let cells = if generator.rng.bool() {
            Cells::LocationsToo
        } else {
            Cells::OnlyNamed
        };
        let mut state = generator.state(cells);
        let usual = enumerate::store_keys(engine)
            .into_iter()
            .map(|key| key.term());
        let usual: Vec<Term> = usual.filter(|key| key.as_name().is_some()).collect();
        with_cells(generator, &mut state, names.iter().chain(&usual));
        let mut context = store_typing(engine, &state);
        let types = engine.semantics.typing.map(|typing| typing.types);
        let ty = types.and_then(|types| {
            let size = generator.rng.isize(1..=2);
            generator.term(types, size)
        });
        for name in names
            .iter()
            .filter(|name| name.as_name().is_some() && !engine.has_named_cells())
        {
            let own = types.and_then(|types| generator.term(types, 1));
            let held = if generator.rng.bool() {
                ty.clone()
            } else {
                own
            };
            if let Some(held) = held.filter(|_| generator.rng.bool()) {
                // A context this small is far from any limit.
                let _ = context.set(name, held);
            }
        }
        let size = (2 * LARGEST / (count as isize + 1)).clamp(4, LARGEST);
        CommonGround {
            state,
            context,
            ty,
            size,
        }
    }

    fn value(&mut self, sort: SortId, ground: &CommonGround, is_second: bool) -> Option<Term> {
        let (engine, grammar) = (self.engine, &self.engine.grammar);
        let size = self.generator.rng.isize(1..=ground.size);
        let is_rare = self.generator.rng.u8(..8) == 0;
        match state_part(engine, sort) {
            Some(part) if !is_rare && !is_second => return Some(ground.state.0[part].clone()),
            Some(part)
                if engine
                    .semantics
                    .lasting_parts()
                    .any(|lasting| lasting == part) =>
            {
                let locations = self.generator.locations.clone();
                let other = self.generator.state(Cells::LocationsToo);
                self.generator.locations = locations;
                return Some(other.0[part].clone());
            }
            _ if is_typing_context(engine, sort) && !is_rare => {
                return Some(ground.context.clone());
            }
            _ => {}
        }
        match &grammar.sort(sort).domain {
            Domain::Contexts(_) => self.evaluation_context(sort, size % 4, ground),
            Domain::Map { keys, value } => {
                let mut map = Term::map(Map::default());
                for _ in 0..size % 4 {
                    map.set(
                        &self.generator.term(keys[0], 1)?,
                        self.generator.term(*value, 1)?,
                    )
                    .ok()?;
                }
                Some(map)
            }
            _ if grammar.sort(sort).family == Family::Types => match &ground.ty {
                Some(ty) if size % 2 == 0 && grammar.signature.is(ty, sort) => Some(ty.clone()),
                _ => self.generator.term(sort, size.min(3)),
            },
            _ => self.program(sort, size, ground),
        }
    }

    /// Mostly a typed term, where the language has types. Only those can be equivalent.
    fn program(&mut self, sort: SortId, size: isize, ground: &CommonGround) -> Option<Term> {
        let (engine, generator) = (self.engine, &mut self.generator);
        let has_equivalence = self.claim.written.has_equivalence();
        let typing = engine.semantics.typing.filter(|typing| {
            engine.grammar.overlap(typing.subject, sort)
                && (has_equivalence || generator.rng.u8(..4) > 0)
        });
        if let Some(typing) = typing {
            let own = generator.term(typing.types, 1);
            let ty = if generator.rng.bool() {
                ground.ty.clone()
            } else {
                own
            };
            generator.tries_left = TRIES_A_TERM;
            let term = ty.and_then(|ty| generator.typed(&ground.context, &ty, size));
            if let Some(term) = term.filter(|term| engine.signature().is_wholly(term, sort)) {
                return Some(term);
            }
        }
        generator.term(sort, size)
    }

    fn evaluation_context(
        &mut self,
        sort: SortId,
        depth: isize,
        ground: &CommonGround,
    ) -> Option<Term> {
        let engine = self.engine;
        let frames: Vec<_> = engine
            .semantics
            .frames
            .iter()
            .filter(|frame| frame.sort == sort)
            .collect();
        let Some(frame) = self.generator.rng.choice(frames).filter(|_| depth > 0) else {
            return Some(Term::hole());
        };
        let mut choices = Choices::default();
        for meta in frame.written.subterms() {
            if let (Some(name), Some(own)) = (meta.as_meta(), engine.grammar.sort_of_meta(meta)) {
                let value = if engine.grammar.is_context(own) {
                    self.evaluation_context(own, depth - 1, ground)
                } else {
                    self.program(own, 2, ground)
                };
                choices.insert(name, value?);
            }
        }
        self.generator
            .instantiate(&frame.written, &mut choices, &mut |_, _| None)
    }

    /// Renames the variables of the values at random, so that they meet each other and the claim's own.
    fn share_variables(&mut self, values: &mut [Term], names: &[Term]) {
        let usual: Vec<Term> = enumerate::store_keys(self.engine)
            .iter()
            .map(|key| key.term())
            .collect();
        let pool: Vec<&Term> = names.iter().chain(&usual[..1]).collect();
        let rng = &mut self.generator.rng;
        let renamed: Vec<&Term> = usual
            .iter()
            .map(|_| pool[rng.usize(..pool.len())])
            .collect();
        for value in values.iter_mut().filter(|value| value.kind() != Kind::MAP) {
            *value = self.engine.signature().rewrite(value, &mut |part| {
                Some(renamed[usual.iter().position(|name| name == part)?].clone())
            });
        }
    }
}

/// The part of the state that has this sort, if one has.
fn state_part(engine: &Engine, sort: SortId) -> Option<usize> {
    let parts = &engine.semantics.parts;
    (1..parts.len()).find(|&part| parts[part] == sort && sort != parts[0])
}

fn is_typing_context(engine: &Engine, sort: SortId) -> bool {
    engine
        .semantics
        .typing
        .is_some_and(|typing| typing.context == Some(sort))
}

/// The types of the cells, if they are all known.
fn store_typing(engine: &Engine, state: &Configuration) -> Term {
    let typed = Typer::on_budget(engine).and_then(|mut typer| {
        typer.add_whole_store(state).ok()?;
        Some(typer.resolve(&typer.context)).filter(|context| !context.is_open())
    });
    typed.unwrap_or_else(|| Term::map(Map::default()))
}
