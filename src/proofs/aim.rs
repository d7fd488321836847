//! Makes programs that fall into the open ends of a proof, for `check` to test.

use dashu_int::IBig;

use super::checker::{Checker, Method, Proof, Sequent};
use super::logic::{Atom, Class, Head, Predicate, Schema, Substitution, Variable};
use super::search::lemmas::{Attempt, Development};
use super::theory::BLANK;
use crate::language::{Configuration, JudgmentId, Language};
use crate::term::{Origin, SortId, Term};
use crate::theorems::{enumerate, random::Generator};

/// The programs that are made in all. They are shared among the open ends.
const TRIES: usize = 6000;
const MOST_ENDS: usize = 12;
/// So many of the smallest terms may stand for a variable.
const POOL: usize = 600;

fn open_ends(checker: Checker, sequent: &Sequent, proof: &Proof, ends: &mut Vec<Sequent>) {
    match proof {
        Proof::Open | Proof::Abandoned => ends.push(sequent.clone()),
        Proof::Cases {
            split,
            fresh,
            branches,
        } => {
            for (branch, proof) in checker
                .split(sequent, split, *fresh)
                .iter()
                .flatten()
                .zip(branches)
            {
                open_ends(checker, &branch.sequent, proof, ends);
            }
        }
        Proof::Absurd | Proof::Done { .. } => {}
    }
}

fn integer(value: &IBig) -> Option<Term> {
    Term::parse_int(&value.to_string()).ok()?
}

/// The numerals in a term, each with its neighbours. A side condition can only go wrong near one of them.
fn gather_numbers(term: &Schema, numbers: &mut Vec<Term>) {
    if let Schema::Numeral(value) = term {
        let near = [IBig::ZERO, IBig::ONE, IBig::NEG_ONE].map(|step| &**value + step);
        numbers.extend(near.iter().filter_map(integer));
    }
    term.kids()
        .iter()
        .for_each(|kid| gather_numbers(kid, numbers));
}

/// Gives the variables of an open end values, at random.
struct Filler<'a> {
    language: &'a Language,
    generator: Generator<'a>,
    state: Configuration,
    pool: Vec<Term>,
    numbers: Vec<Term>,
    chosen: Vec<(Variable, Term)>,
}

impl Filler<'_> {
    fn member(&mut self, sort: SortId) -> Option<Term> {
        let signature = self.language.signature();
        let rng = &mut self.generator.rng;
        // Small terms are likelier to have the right type, so they are chosen more often.
        let reach = 1 + (self.pool.len() >> rng.usize(0..7));
        let fitting = self
            .pool
            .iter()
            .filter(|term| signature.is(term, sort))
            .take(reach);
        match rng.choice(fitting.collect::<Vec<_>>()) {
            Some(term) => Some(term.clone()),
            None => {
                let size = self.generator.rng.isize(1..4);
                self.generator.term(sort, size)
            }
        }
    }

    fn value(&mut self, variable: Variable, end: &Sequent) -> Option<Term> {
        let known_sort = end.hypotheses.iter().find_map(|atom| match atom.predicate {
            Predicate::Sort(sort) if atom.subject().as_variable() == Some(variable) => Some(sort),
            _ => None,
        });
        let keys = enumerate::store_keys(self.language)
            .into_iter()
            .map(|key| key.term());
        let rng = &mut self.generator.rng;
        match variable.class {
            Class::Integer => rng.choice(&self.numbers).cloned(),
            Class::Location => rng.choice(keys.collect::<Vec<_>>()),
            Class::Name => rng.choice(enumerate::names(self.language, variable.sort?)),
            Class::Term => self.member(known_sort.or(variable.sort)?),
        }
    }

    fn fill(&mut self, term: &Schema, end: &Sequent) -> Option<Term> {
        let head = match term {
            Schema::Numeral(value) => return integer(value),
            Schema::Node(head, _) => *head,
            Schema::Variable(variable) => {
                if let Some((_, value)) = self.chosen.iter().find(|(known, _)| known == variable) {
                    return Some(value.clone());
                }
                let value = self.value(*variable, end)?;
                self.chosen.push((*variable, value.clone()));
                return Some(value);
            }
        };
        let kids: Vec<Term> = term
            .kids()
            .iter()
            .map(|kid| self.fill(kid, end))
            .collect::<Option<_>>()?;
        match head {
            BLANK => Some(Term::blank()),
            Head::Form(kind) => {
                let signature = self.language.signature();
                let mut places = kids.iter().zip(&signature.shape(kind).kids);
                let is_well_sorted = places.all(|(kid, &sort)| signature.is_wholly(kid, sort));
                is_well_sorted.then(|| signature.build(kind, kids.into(), Origin::default()))
            }
            Head::Leaf(_) => kids.into_iter().next(),
            Head::Nil => Some(Term::seq(Default::default())),
            Head::Cons => Some(Term::seq(
                [&kids[0]]
                    .into_iter()
                    .chain(kids[1].items())
                    .cloned()
                    .collect(),
            )),
            Head::Function(_) => None,
        }
    }

    fn configuration(&mut self, parts: &[Schema], end: &Sequent) -> Option<Configuration> {
        self.chosen.clear();
        let mut configuration = self.state.clone();
        for (index, part) in parts.iter().enumerate() {
            let usual = &self.state.0[index];
            match part.as_variable() {
                Some(variable) if usual.is_collection() => {
                    self.chosen.push((variable, usual.clone()))
                }
                _ => configuration.0[index] = self.fill(part, end)?,
            }
        }
        // A cell whose content the case speaks of gets such a content, half of the time.
        for atom in end
            .hypotheses
            .iter()
            .filter(|atom| atom.predicate == Predicate::Maps)
        {
            let Some(index) = parts.iter().position(|part| part == atom.subject()) else {
                continue;
            };
            let (key, content) = (
                self.fill(&atom.arguments[1], end)?,
                self.fill(&atom.arguments[2], end)?,
            );
            let contents = self
                .language
                .grammar
                .element_sort(self.language.semantics.parts[index])?;
            if self.generator.rng.bool() && self.language.signature().is_wholly(&content, contents)
            {
                configuration.0[index].set(&key, content).ok()?;
            }
        }
        let mut places = configuration.0.iter().zip(&self.language.semantics.parts);
        places
            .all(|(part, &sort)| self.language.signature().is_wholly(part, sort))
            .then_some(configuration)
    }
}

/// The configuration that a theorem is about, as an open end has it.
fn subject_of(development: &Development, attempt: &Attempt, end: &Sequent) -> Vec<Schema> {
    let is_step = |atom: &&Atom| atom.predicate == Predicate::Judgment(JudgmentId::STEP);
    let statement = &attempt.statement;
    let concluded = statement
        .conclusion
        .iter()
        .flat_map(|alternative| &alternative.atoms);
    let step = statement.premises.iter().chain(concluded).find(is_step);
    let values = Substitution::pairing(&statement.variables, &end.values);
    let before = step
        .iter()
        .flat_map(|step| &step.arguments[..development.language.semantics.parts.len()]);
    before.map(|part| values.term(part)).collect()
}

pub fn cases(development: &Development, attempt: &Attempt) -> Vec<Configuration> {
    let language = development.language;
    let mut ends = Vec::new();
    let branches =
        Sequent::cases_of_induction(&development.theory, &attempt.statement).unwrap_or_default();
    if let Method::Induction(proofs) = &attempt.method {
        for (branch, proof) in branches.iter().zip(proofs) {
            open_ends(
                development.checker(&attempt.statement),
                &branch.sequent,
                proof,
                &mut ends,
            );
        }
    }
    ends.truncate(MOST_ENDS);

    let state = enumerate::standard_state(language);
    let mut pool = enumerate::terms(language, &state);
    pool.truncate(POOL);
    let generator = Generator::new(language, 0);
    let mut filler = Filler {
        language,
        generator,
        state,
        pool,
        numbers: vec![],
        chosen: vec![],
    };
    let mut cases = Vec::new();
    for end in &ends {
        let parts = subject_of(development, attempt, end);
        filler.numbers = [0, 1, -1, 2].map(Term::int).to_vec();
        for term in end
            .hypotheses
            .iter()
            .flat_map(|atom| &atom.arguments)
            .chain(&parts)
        {
            gather_numbers(term, &mut filler.numbers);
        }
        cases.extend((0..TRIES / ends.len()).filter_map(|_| filler.configuration(&parts, end)));
    }
    cases
}
