//! How much of a long big-step derivation is shown.

use crate::engine::{Derivation, Held};

/// A part that is left out is counted up to so many rules.
pub const MOST_COUNTED: usize = 1_000_000;

/// The greatest depth down to which the derivations have at most so many nodes, or `None` if they have no more
/// than that in all. The root is always shown, with its premises.
pub fn depth_within<'d>(
    roots: impl IntoIterator<Item = &'d Derivation>,
    most: usize,
) -> Option<usize> {
    let mut level: Vec<&Derivation> = roots.into_iter().collect();
    let mut shown = level.len();
    for depth in 0.. {
        shown += level.iter().map(|node| node.premises.len()).sum::<usize>();
        level = level
            .iter()
            .flat_map(|node| derivations(&node.premises))
            .collect();
        if level.is_empty() {
            break;
        }
        if shown > most {
            return Some(depth.max(1));
        }
    }
    None
}

pub fn derivations(premises: &[Held]) -> impl Iterator<Item = &Derivation> {
    premises
        .iter()
        .filter_map(|held| held.derivation.as_deref())
}
