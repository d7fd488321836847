//! The cases that a test could not decide. They refute nothing and confirm nothing, so a report counts them apart.

use crate::base::{Checking, Limit, Message};

/// A batch of cases that are much alike is given up once so many of them have taken their whole budget.
pub const COSTLY_IN_BATCH: usize = 100;

/// The same, for so many random cases.
pub fn most_costly(random_cases: usize) -> usize {
    COSTLY_IN_BATCH.max(random_cases / 20)
}

pub enum Doubt {
    Limit(Limit),
    /// Two results differ at most in functions.
    Functions,
    /// The case looks like a counterexample, but no test can show that it is one.
    Suspicion(Checking),
}

#[derive(Default)]
pub struct Doubts {
    at_limit: usize,
    slow_rule: Option<String>,
    with_functions: usize,
    suspicious: usize,
    first_suspicion: Option<Checking>,
}

/// The rule that was being tried when a search ran out of its budget.
pub fn slow_rule(limit: &Limit) -> Option<String> {
    match limit {
        Limit::Search(rule) | Limit::Tries(_, rule) => Some(rule.to_string()),
        _ => None,
    }
}

/// The note on the cases that met a limit, if any did.
pub fn at_limit(count: usize, slow_rule: Option<&str>) -> Option<Message> {
    let note = match slow_rule.map(str::to_owned) {
        _ if count == 0 => return None,
        Some(rule) => Checking::SkippedInRule { count, rule },
        None => Checking::Skipped { count },
    };
    Some(note.into())
}

impl Doubts {
    pub fn add(&mut self, doubt: Doubt) {
        match doubt {
            Doubt::Limit(limit) => {
                self.at_limit += 1;
                self.slow_rule = self.slow_rule.take().or_else(|| slow_rule(&limit));
            }
            Doubt::Functions => self.with_functions += 1,
            Doubt::Suspicion(suspicion) => {
                self.suspicious += 1;
                self.first_suspicion.get_or_insert(suspicion);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.at_limit + self.with_functions + self.suspicious
    }

    /// Those that took their whole budget.
    pub fn costly(&self) -> usize {
        self.at_limit + self.suspicious
    }

    /// While some case may be a counterexample, nothing is said to hold.
    pub fn has_suspicion(&self) -> bool {
        self.suspicious > 0
    }

    pub fn notes(&self) -> Vec<Message> {
        let count = self.with_functions;
        let functions = (count > 0).then_some(Checking::FunctionsNotCompared { count }.into());
        let suspicion = self.first_suspicion.clone().map(|first| {
            let (count, first) = (self.suspicious, first.into());
            Checking::Suspicious { count, first }.into()
        });
        let at_limit = at_limit(self.at_limit, self.slow_rule.as_deref());
        [suspicion, at_limit, functions]
            .into_iter()
            .flatten()
            .collect()
    }
}
