//! Types a term in a store: the context comes from what the cells hold.

use rustc_hash::FxHashSet;

use super::derivation::Terms;
use super::known_types::KnownTypes;
use super::{Detail, Equation, Matcher, Outcome, Solver, Unifier};
use crate::base::Limit;
use crate::language::{Configuration, Formula, Language, Places, Relation, Typing};
use crate::term::{Key, Kind, Map, Symbol, Term};

/// A store of named cells is typed whole up to this size, as the handout's `Δ` is.
const SMALL_STORE: usize = 200;

#[derive(Clone)]
pub struct Typer<'a> {
    language: &'a Language,
    typing: Typing,
    solver: Solver<'a>,
    pub unifier: Unifier,
    pub context: Term,
}

/// The cells of `store` that can be reached from `roots`, in order.
pub fn reachable<'t>(store: &'t Term, roots: impl IntoIterator<Item = &'t Term>) -> Vec<Key> {
    let mut seen = FxHashSet::default();
    let mut visited = FxHashSet::default();
    let mut pending: Vec<&Term> = roots.into_iter().collect();
    while let Some(term) = pending.pop() {
        match (Key::of(term), store.get(term)) {
            (Some(key), Some(held)) if seen.insert(key) => pending.push(held),
            // Substitution shares subterms, so a node is visited once.
            _ if term.identity().is_some_and(|node| visited.insert(node)) => {
                pending.extend(term.parts().filter(|part| !part.is_int()))
            }
            _ => {}
        }
    }
    let mut keys: Vec<Key> = seen.into_iter().collect();
    keys.sort_unstable();
    keys
}

impl<'a> Typer<'a> {
    /// `None` if the language has no types.
    pub fn new(language: &'a Language) -> Option<Self> {
        let solver = Solver::new(language, Detail::RESULTS);
        language.semantics.typing.map(|typing| Typer {
            typing,
            language,
            solver,
            unifier: Unifier::default(),
            context: Term::map(Map::default()),
        })
    }

    /// The same, but each search gives up after a little work.
    pub fn on_budget(language: &'a Language) -> Option<Self> {
        let typer = Typer::new(language)?;
        Some(Typer {
            solver: typer.solver.on_budget(),
            ..typer
        })
    }

    pub fn resolve(&self, ty: &Term) -> Term {
        self.unifier.resolve(self.language.signature(), ty)
    }

    /// A measure of the work that it has done, which type schemes can make exponential.
    pub fn unknowns_made(&self) -> usize {
        self.solver.unknowns as usize
    }

    pub fn type_of_key(&self, key: Key) -> Option<Term> {
        self.context.get(&key.term()).map(|ty| self.resolve(ty))
    }

    pub fn solve(&mut self, term: &Term, detail: Detail) -> Result<Outcome, Limit> {
        let context = self.typing.context.map(|_| self.context.clone());
        let inputs: Terms = std::iter::once(term.clone()).chain(context).collect();
        self.solver.detail = detail;
        self.solver
            .under(self.typing.judgment, &inputs, &self.unifier)
    }

    /// The type and the equations that the rules give when none is solved on the way. It is `None` unless each
    /// form has one typing rule, whose premises are typings and equations.
    pub fn collect(&mut self, term: &Term) -> Result<Option<(Term, Vec<Equation>)>, Limit> {
        let (language, judgment) = (self.language, self.typing.judgment);
        let is_plain = |premise: &Formula| match premise {
            Formula::Judgment(statement) => statement.judgment == judgment,
            other => matches!(other, Formula::Related(_, Relation::Equal, _)),
        };
        let has_plain_rule = |part: &Term| match language.candidates(judgment, part.kind()) {
            [] => true,
            [only] => language.clause(*only).written_premises.iter().all(is_plain),
            _ => false,
        };
        if !term.distinct_subterms().all(has_plain_rule) {
            return Ok(None);
        }
        let context = self.typing.context.map(|_| self.resolve(&self.context));
        let inputs: Terms = std::iter::once(term.clone()).chain(context).collect();
        self.solver.detail = Detail::RESULTS;
        let solution = self
            .solver
            .under(judgment, &inputs, &Unifier::gathering())?
            .solutions
            .pop();
        Ok(solution.map(|solution| {
            (
                solution.outputs.result().clone(),
                solution.unifier.equations().to_vec(),
            )
        }))
    }

    /// Takes on the first type of `term` that can be `wanted` or a subtype of it, and gives it.
    pub fn infer(&mut self, term: &Term, wanted: Option<&Term>) -> Result<Option<Term>, Limit> {
        for mut solution in self.solve(term, Detail::RESULTS)?.solutions {
            let found = solution.outputs.result();
            let unifier = match (wanted, self.language.semantics.subtyping) {
                (Some(wanted), Some(subtyping)) => {
                    let outcome = self.solver.under(
                        subtyping,
                        &[found.clone(), wanted.clone()],
                        &solution.unifier,
                    )?;
                    outcome
                        .solutions
                        .into_iter()
                        .next()
                        .map(|below| below.unifier)
                }
                (Some(wanted), None)
                    if !solution
                        .unifier
                        .unify(self.language.signature(), wanted, found) =>
                {
                    None
                }
                _ => Some(solution.unifier),
            };
            if let Some(unifier) = unifier {
                self.unifier = unifier;
                return Ok(Some(self.resolve(found)));
            }
        }
        Ok(None)
    }

    fn infer_value(&mut self, value: &Term, wanted: Option<&Term>) -> Result<Option<Term>, Limit> {
        self.solver.known_types = Some(KnownTypes::default());
        let found = self.infer(value, wanted);
        self.solver.known_types = None;
        found
    }

    /// Gives `name` the type of `value`, as narrow as `declared` where it still fits that.
    pub fn bind(
        &mut self,
        name: Symbol,
        value: &Term,
        declared: Option<&Term>,
    ) -> Result<Option<Term>, Limit> {
        let declared = declared.filter(|ty| !ty.is_open());
        // Only a location's type can change under a binding.
        let mut found = match declared {
            Some(ty) if value.depth() > 0 => Some(ty.clone()),
            _ => self.infer_value(value, declared)?,
        };
        if found.is_none() && declared.is_some() {
            found = self.infer_value(value, None)?;
        }
        if let Some(ty) = &found {
            let mut ty = ty.clone();
            if ty.is_open() && self.language.has_schemes() {
                ty = self
                    .unifier
                    .generalise(self.language.signature(), &self.context, &ty);
            }
            self.context.set(&Term::name(name), ty)?;
        }
        Ok(found)
    }

    /// Types the cells that matter to the configuration's term and to `roots`. A location that already
    /// has a type keeps it. Gives the first cell whose content has no type, or not that one.
    pub fn add_store(
        &mut self,
        configuration: &Configuration,
        roots: &[Term],
    ) -> Result<Option<Key>, Limit> {
        // With no `location` entry, the store has no typing, and so any store will do.
        let is_typed = !self.language.semantics.cells.is_empty();
        let Some(store) = configuration.part(self.language.semantics.store.filter(|_| is_typed))
        else {
            return Ok(None);
        };
        let keys = if self.language.has_named_cells()
            && store.as_map().is_some_and(|map| map.len() <= SMALL_STORE)
        {
            store.entries().map(|(key, _)| key).collect()
        } else {
            reachable(store, roots.iter().chain([configuration.term()]))
        };
        let mut misfit = None;
        for key in keys {
            if !self.add_cell(store, key)? {
                misfit = misfit.or(Some(key));
            }
        }
        Ok(misfit)
    }

    pub fn add_whole_store(&mut self, configuration: &Configuration) -> Result<Option<Key>, Limit> {
        let cells = configuration
            .part(self.language.semantics.store)
            .into_iter()
            .flat_map(Term::entries);
        self.add_store(
            configuration,
            &cells.map(|(key, _)| key.term()).collect::<Vec<_>>(),
        )
    }

    /// Gives each cell that has no type yet an unknown one. False if there is no such cell.
    pub fn leave_new_cells_open(&mut self, configuration: &Configuration) -> Result<bool, Limit> {
        let known = self.context.length();
        let store = configuration.part(self.language.semantics.store);
        for (key, _) in store.into_iter().flat_map(Term::entries) {
            if self.context.get(&key.term()).is_none() {
                self.context.set(&key.term(), self.solver.fresh())?;
            }
        }
        Ok(self.context.length() > known)
    }

    fn add_cell(&mut self, store: &Term, key: Key) -> Result<bool, Limit> {
        let location = key.term();
        let language = self.language;
        let Some(held) = store.get(&location) else {
            return Ok(false);
        };
        let is_list = held.kind() == Kind::SEQ;
        let Some(cell) = language
            .semantics
            .cells
            .iter()
            .find(|cell| cell.is_list == is_list)
        else {
            return Ok(false);
        };
        let mut slots: Vec<Term> = (0..cell.slots).map(|_| self.solver.fresh()).collect();
        let mut matcher = Matcher::new(language.signature(), &mut slots);
        let (Some(ty), Some(content)) = (matcher.eval(&cell.location), matcher.eval(&cell.content))
        else {
            return Ok(false);
        };
        let mut fits = self
            .context
            .get(&location)
            .cloned()
            .is_none_or(|known| self.unifier.unify(self.language.signature(), &known, &ty));
        let mut last = Term::default();
        for value in held.items().chain((!is_list).then_some(held)) {
            if value.is_same(&last) || (value.is_int() && last.is_int()) {
                continue;
            }
            // A cell may point at a later one, whose type is still to be found.
            for later in value
                .distinct_subterms()
                .filter(|part| part.as_location().is_some() && store.get(part).is_some())
            {
                if self.context.get(later).is_none() {
                    self.context.set(later, self.solver.fresh())?;
                }
            }
            fits = fits && self.infer_value(value, Some(&content))?.is_some();
            last = value.clone();
        }
        fits = fits
            && self
                .context
                .get(&location)
                .cloned()
                .is_none_or(|known| self.unifier.unify(self.language.signature(), &known, &ty));
        if fits {
            self.context.set(&location, self.resolve(&ty))?;
        }
        Ok(fits)
    }
}
