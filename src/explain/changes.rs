//! What to mark in a configuration: the next redex, and what the last step changed.

use std::ops::Range;

use crate::engine::{Detail, Engine, Solver, Step};
use crate::grammar::{Mark, MarkTree, Priority};
use crate::language::clause::Expr;
use crate::language::{Configuration, JudgmentId, Places};
use crate::term::{Key, Term};

/// So many changes are marked in one part, and so many cells that a term mentions are kept in view.
const MOST_MARKED: usize = 200;
const MOST_KEPT: usize = 6;
/// A search for changes or for cells looks at no more subterms than this.
const MOST_VISITED: usize = 200_000;

/// The ways down to the subterms that have changed, from the left.
#[derive(Default)]
pub struct Changes {
    paths: Vec<Vec<usize>>,
    /// The way down to where the search is.
    here: Vec<usize>,
    visited: usize,
}

impl Changes {
    /// Of the term that `step` made from that of `before`: the places where it substituted, if it did,
    /// and otherwise all that took the redex's place.
    pub fn of_step(engine: &Engine, before: &Configuration, step: &Step, after: &Term) -> Changes {
        if let Some(changes) = Changes::of_control_step(engine, before, step, after) {
            return changes;
        }
        let mut changes = Changes {
            here: step.path.clone(),
            ..Changes::default()
        };
        if let (Some(redex), Some(result)) = (before.term().at(&step.path), after.at(&step.path)) {
            let clauses = engine
                .candidates(JudgmentId::STEP, redex.kind())
                .iter()
                .copied();
            let substituting = clauses.filter(|&clause| {
                let clause = engine.clause(clause);
                step.rules.last() == Some(&clause.rule) && substitutes(clause.outputs.result())
            });
            for clause in substituting {
                let inputs = before.with_term(redex.clone()).0;
                let outcome = Solver::new(engine, Detail::DERIVATIONS).by_clause(clause, &inputs);
                if let Some(derivation) = outcome.unwrap_or_default().derivation() {
                    changes.find_built(
                        engine.clause(clause).outputs.result(),
                        &derivation.slots,
                        result,
                    );
                }
            }
        }
        if changes.paths.is_empty() {
            changes.paths.push(step.path.clone());
        }
        changes
    }

    /// A rule that drops its context or takes another leaves its result elsewhere than its redex was.
    fn of_control_step(
        engine: &Engine,
        before: &Configuration,
        step: &Step,
        after: &Term,
    ) -> Option<Changes> {
        let mut clauses = engine
            .candidates(JudgmentId::STEP, before.term().kind())
            .iter()
            .copied();
        let clause = clauses.find(|&clause| {
            engine.clause(clause).context().is_some() && step.rules == [engine.clause(clause).rule]
        })?;
        let outcome = Solver::new(engine, Detail::DERIVATIONS)
            .by_clause(clause, &before.0)
            .ok()?;
        let slots = &outcome.derivation()?.slots;
        let mut changes = Changes::default();
        if let Expr::Plug(operands) = engine.clause(clause).outputs.result()
            && let [Expr::Var(context), inside] = &**operands
        {
            changes.here = engine.signature().path_to_hole(&slots[*context])?;
            changes.find_built(inside, slots, after.at(&changes.here)?);
        }
        if changes.paths.is_empty() {
            changes.add_here();
        }
        Some(changes)
    }

    /// Of a list or a map: the elements that are new, or all of it if it has only lost some.
    pub fn of_collection(before: &Term, after: &Term) -> Changes {
        let mut changes = Changes::default();
        if !before.is_same(after) {
            changes.find_elements(before, after);
            if changes.paths.is_empty() && before.length() != after.length() {
                changes.add_here();
            }
        }
        changes
    }

    /// Of the output, which only grows at its end.
    pub fn of_output(before: &Term, after: &Term) -> Changes {
        let paths = (before.length()..after.length())
            .take(MOST_MARKED)
            .map(|index| vec![index])
            .collect();
        Changes {
            paths,
            ..Changes::default()
        }
    }

    pub fn paths(&self) -> &[Vec<usize>] {
        &self.paths
    }

    pub fn mark_in(&self, marks: &mut MarkTree) {
        mark(&self.paths, marks);
    }

    fn is_full(&self) -> bool {
        self.paths.len() >= MOST_MARKED || self.visited >= MOST_VISITED
    }

    fn add_here(&mut self) {
        self.visited += self.here.len();
        self.paths.push(self.here.clone());
    }

    fn inside(&mut self, index: usize, search: impl FnOnce(&mut Self)) {
        self.visited += 1;
        if !self.is_full() {
            self.here.push(index);
            search(self);
            self.here.pop();
        }
    }

    /// `result` is the value of `built`, which is part of the right side of a rule.
    fn find_built(&mut self, built: &Expr, slots: &[Term], result: &Term) {
        match built {
            Expr::Substitute(operands, _) => match &operands[2] {
                Expr::Var(body) => self.find_replaced(&slots[*body], result),
                body => self.find_built(body, slots, result),
            },
            Expr::Node(_, kids) if substitutes(built) => {
                for (index, (kid, result)) in kids.iter().zip(result.kids()).enumerate() {
                    self.inside(index, |changes| changes.find_built(kid, slots, result));
                }
            }
            Expr::Var(_) => {}
            _ => self.add_here(),
        }
    }

    /// The names of `body` that `result` has something else for.
    fn find_replaced(&mut self, body: &Term, result: &Term) {
        if body.is_same(result) {
            return;
        }
        if body.as_name().is_some() {
            return self.add_here();
        }
        for (index, ((_, old), (_, new))) in in_printed_order(body)
            .zip(in_printed_order(result))
            .enumerate()
        {
            self.inside(index, |changes| {
                body.descend(|| changes.find_replaced(old, new))
            });
        }
    }

    fn find_elements(&mut self, before: &Term, after: &Term) {
        for index in fresh_items(before, after).take(MOST_MARKED) {
            self.inside(index, Changes::add_here);
        }
        for (index, (key, value)) in after
            .as_map()
            .into_iter()
            .flat_map(|map| map.sorted())
            .enumerate()
        {
            match before.get(&key.term()) {
                Some(old) if old == value => {}
                // In an array that was there before, only the elements that differ are marked.
                Some(old) if old.length() == value.length() && old.is_collection() => {
                    self.inside(index, |changes| changes.find_elements(old, value));
                }
                _ => self.inside(index, Changes::add_here),
            }
        }
    }
}

/// Marks the subterms at `paths` as changed. The earlier ones are the last to be folded away.
pub fn mark(paths: &[Vec<usize>], marks: &mut MarkTree) {
    for (index, path) in paths.iter().enumerate() {
        marks.add(path, Mark::CHANGED, Priority::after(index));
    }
}

fn in_printed_order(term: &Term) -> impl Iterator<Item = (Option<Key>, &Term)> {
    term.kids()
        .iter()
        .map(|kid| (None, kid))
        .chain(term.elements())
}

fn substitutes(built: &Expr) -> bool {
    match built {
        Expr::Substitute(..) => true,
        Expr::Node(_, kids) => kids.iter().any(substitutes),
        _ => false,
    }
}

/// The elements of a list that are left when what it shares with `before` at both ends is set aside.
/// A stack grows at its front, so where equal elements leave a doubt, it is the back that is shared.
fn fresh_items(before: &Term, after: &Term) -> Range<usize> {
    let (Some(old), Some(new)) = (before.as_seq(), after.as_seq()) else {
        return 0..0;
    };
    let shared = old.len().min(new.len());
    let prefix = old
        .iter()
        .zip(new.iter())
        .take_while(|(a, b)| a == b)
        .count();
    let suffix = old
        .iter()
        .rev()
        .zip(new.iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    prefix.min(shared - suffix)..new.len() - suffix
}

/// Keeps in view the cells of `store` that the terms mention, without marking them. The earlier ones are the
/// last to be folded away.
pub fn keep_cells_of<'t>(
    terms: impl IntoIterator<Item = &'t Term>,
    store: &Term,
    marks: &mut MarkTree,
) {
    let mut keys = Vec::new();
    for part in terms
        .into_iter()
        .flat_map(Term::subterms)
        .take(MOST_VISITED)
        .filter(|part| store.get(part).is_some())
    {
        if keys.len() < MOST_KEPT && !keys.contains(&Key::of(part)) {
            keys.push(Key::of(part));
        }
    }
    let place =
        |(index, (key, _))| Some((index, keys.iter().position(|mentioned| *mentioned == key)?));
    for (index, rank) in store
        .elements()
        .enumerate()
        .filter_map(place)
        .take(keys.len())
    {
        marks.add(&[index], Mark::default(), Priority::after(rank + 1));
    }
}
