//! Matches `E[p]`: splits a term into an evaluation context and what stands in its hole.

use super::matcher::Matcher;
use crate::base::{Limit, deeper, limits};
use crate::language::clause::Split;
use crate::term::{SortId, Term};

/// A walk down the frames of a term, for the places at which the inner pattern matches.
struct Walk<'a> {
    split: &'a Split,
    here: Vec<usize>,
    found: Vec<Vec<usize>>,
    visits: usize,
}

impl Matcher<'_> {
    pub(super) fn matches_split(&mut self, split: &Split, term: &Term) -> bool {
        let mut walk = Walk {
            split,
            here: vec![],
            found: vec![],
            visits: 0,
        };
        let (choices, failure) = (self.choices.take(), self.failure.take());
        let walked = self.visit(&mut walk, split.sort, term);
        (self.choices, self.failure) = (choices, failure);
        if self.within_limits(walked).is_none() {
            return false;
        }
        if walk.found.is_empty() {
            // With no place to blame, the mismatch is that of the empty context.
            return self.matches(&split.inside, term);
        }
        self.in_some_way(|matcher| {
            let Some(path) = matcher
                .choose(walk.found.len())
                .map(|choice| &walk.found[choice])
            else {
                return false;
            };
            let context = matcher.signature.replace_at(term, path, &Term::hole());
            matcher.matches(&split.context, &context)
                && term
                    .at(path)
                    .is_some_and(|inside| matcher.matches(&split.inside, inside))
        })
    }

    /// The outermost place comes first, and then those of each frame in the order of the grammar.
    fn visit(&mut self, walk: &mut Walk, sort: SortId, term: &Term) -> Result<(), Limit> {
        walk.visits += 1;
        if walk.visits > limits::WAYS {
            return Err(Limit::Ways);
        }
        let slots = self.slots.to_vec();
        if self.matches(&walk.split.inside, term) {
            walk.visits += walk.here.len();
            walk.found.push(walk.here.clone());
        }
        self.slots.clone_from_slice(&slots);
        for frame in walk.split.frames.iter().filter(|frame| frame.sort == sort) {
            let mut slots = vec![Term::default(); frame.template.slots];
            let mut choices = Some(Box::default());
            while choices.is_some() {
                let pattern = &frame.template.patterns[0];
                let mut matcher = Matcher::new(self.signature, &mut slots);
                matcher.choices = choices;
                let fits = matcher.matches(pattern, term);
                choices = matcher.choices;
                if fits && let Some(path) = pattern.path_to(frame.hole, &slots) {
                    walk.here.extend(&path);
                    deeper(|| self.visit(walk, frame.inner, &slots[frame.hole]))?;
                    walk.here.truncate(walk.here.len() - path.len());
                }
                if choices
                    .as_mut()
                    .map(|choices| choices.advance())
                    .transpose()?
                    != Some(true)
                {
                    break;
                }
            }
        }
        Ok(())
    }
}
