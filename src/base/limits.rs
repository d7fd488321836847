//! The limits that keep any input from exhausting time, memory or the stack.

use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::words::grouped;

pub const SOURCE_BYTES: usize = 16 << 20;
pub const DEPTH: usize = 100_000;
pub const DIGITS: usize = 1_000_000;
pub const CELLS: usize = 10_000_000;
/// A list of compound terms, such as a machine's dump, costs far more memory an element than one of numbers.
pub const STACKED_TERMS: usize = 1_000_000;
pub const REPL_STEPS: u64 = 10_000_000;
pub const RUN_STEPS: u64 = 100_000_000;
pub const TRACE_STEPS: u64 = 10_000;
pub const GRAPH_CONFIGURATIONS: u64 = 10_000;
/// A derivation repeats its subterms at every level, so its text is quadratic in their depth.
pub const DERIVATION_BYTES: usize = 16 << 20;
/// Substitution shares subterms, so a term's text can be exponential in its memory.
pub const PRINTED_BYTES: usize = 128 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Limit {
    Steps(u64),
    Configurations(usize),
    SourceSize,
    Depth,
    Digits,
    Cells,
    Sequence(usize),
    /// In bytes.
    Printed(usize),
    /// The lines of a cropped page.
    Cropped(usize),
    /// A derivation went far deeper than its term; this rule was being tried.
    Search(Rc<str>),
    /// So many rules were tried in one search, and this one last.
    Tries(usize, Rc<str>),
    Interrupted,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Steps(1) => write!(f, "the limit of 1 step was reached"),
            Limit::Steps(steps) => write!(f, "the limit of {} steps was reached", grouped(*steps)),
            Limit::Configurations(count) => {
                write!(f, "the search stopped at its limit of {} configurations", grouped(*count))
            }
            Limit::SourceSize => write!(f, "the text is larger than the limit of {} MiB", SOURCE_BYTES >> 20),
            Limit::Depth => write!(f, "a term nests deeper than the limit of {} levels", grouped(DEPTH)),
            Limit::Digits => write!(f, "an integer is longer than the limit of {} digits", grouped(DIGITS)),
            Limit::Cells => write!(f, "the store would pass the limit of {} cells", grouped(CELLS)),
            Limit::Sequence(most) => {
                write!(f, "a buffer or stack would pass the limit of {} elements", grouped(*most))
            }
            Limit::Printed(bytes) => write!(f, "the text would pass the limit of {} MiB", bytes >> 20),
            Limit::Cropped(lines) => write!(f, "a cropped page may have at most {} lines", grouped(*lines)),
            Limit::Search(rule) => write!(f, "the search for a derivation met its limit in rule {rule}"),
            Limit::Tries(count, rule) => {
                write!(
                    f,
                    "the search for a derivation met its limit of {} tries, in rule {rule}",
                    grouped(*count)
                )
            }
            Limit::Interrupted => write!(f, "interrupted"),
        }
    }
}

impl Limit {
    pub fn advice(&self) -> Option<&'static str> {
        match self {
            Limit::Depth => {
                Some("each link of a chain counts as a level; group a long chain into shorter ones")
            }
            Limit::Printed(_) | Limit::Cropped(_) => Some("ask about a smaller term, or fewer steps"),
            Limit::Search(_) => {
                Some("the rule may call itself for ever: each premise should be about a smaller term")
            }
            Limit::Tries(..) => {
                Some("ask about a smaller term; if it is small, a rule may call itself for ever")
            }
            _ => None,
        }
    }
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Sets or clears the request that long work stop. Returns whether one was pending.
pub fn set_interrupted(requested: bool) -> bool {
    INTERRUPTED.swap(requested, Ordering::Relaxed)
}

#[inline]
pub fn check_interrupt() -> Result<(), Limit> {
    if INTERRUPTED.load(Ordering::Relaxed) { Err(Limit::Interrupted) } else { Ok(()) }
}

/// Whether to give up a text that is so many bytes long. A short one is finished, since the reply to
/// Ctrl-C is made of those.
#[inline]
pub fn abandons_text(bytes: usize) -> bool {
    bytes > 1 << 16 && check_interrupt().is_err()
}

/// Every recursion over terms goes through here, so that the stack grows instead of overflowing.
#[inline]
pub fn deeper<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
