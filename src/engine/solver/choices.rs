//! A pattern with `...` or a context may match in several ways. It is matched once for each list of choices.

use super::matcher::Matcher;
use crate::base::{Limit, limits};

/// The choices of one attempt to match. They go through every combination, as the wheels of a counter do.
#[derive(Default)]
pub(super) struct Choices {
    /// Which option is taken, and of how many.
    made: Vec<(usize, usize)>,
    asked: usize,
    attempts: usize,
}

impl Choices {
    fn choose(&mut self, options: usize) -> usize {
        if self.asked == self.made.len() {
            self.made.push((0, options));
        }
        self.asked += 1;
        self.made[self.asked - 1].0
    }

    /// Goes on to the next combination, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Limit> {
        self.asked = 0;
        while self
            .made
            .pop_if(|(taken, options)| *taken + 1 == *options)
            .is_some()
        {}
        let Some((taken, _)) = self.made.last_mut() else {
            return Ok(false);
        };
        *taken += 1;
        self.attempts += 1;
        if self.attempts > limits::WAYS {
            Err(Limit::Ways)
        } else {
            limits::check_interrupt().map(|()| true)
        }
    }
}

impl Matcher<'_> {
    /// One of so many options. It must be called within [`Matcher::in_some_way`].
    pub(super) fn choose(&mut self, options: usize) -> Option<usize> {
        Some(
            self.choices
                .as_mut()
                .filter(|_| options > 0)?
                .choose(options),
        )
    }

    /// Makes the one attempt that the caller's choices say. If the caller has none, the first way that fits is taken.
    pub(super) fn in_some_way(&mut self, mut attempt: impl FnMut(&mut Self) -> bool) -> bool {
        if self.choices.is_some() {
            return attempt(self);
        }
        self.choices = Some(Box::default());
        let slots = self.slots.to_vec();
        let unifier = self
            .unknowns
            .as_ref()
            .map(|unknowns| unknowns.unifier.clone());
        let fits = loop {
            if attempt(self) {
                break true;
            }
            self.slots.clone_from_slice(&slots);
            if let (Some(unknowns), Some(unifier)) = (&mut self.unknowns, &unifier) {
                unknowns.unifier.clone_from(unifier);
            }
            let advanced = self
                .choices
                .as_mut()
                .map_or(Ok(false), |choices| choices.advance());
            if self.within_limits(advanced) != Some(true) {
                break false;
            }
        };
        self.choices = None;
        fits
    }
}
