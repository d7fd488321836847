//! The limits that keep any input from exhausting time, memory or the stack.

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

const IN_BROWSER: bool = cfg!(target_family = "wasm");

pub const SOURCE_BYTES: usize = 16 << 20;
/// A browser's stack is small, and cannot grow.
pub const DEPTH: usize = if IN_BROWSER { 2_000 } else { 100_000 };
pub const DIGITS: usize = 1_000_000;
pub const CELLS: usize = 10_000_000;
/// A list of compound terms, such as a machine's dump, costs far more memory an element than one of numbers.
pub const STACKED_TERMS: usize = 1_000_000;
/// The ways in which one pattern is tried, where it has `...` or a context.
pub const WAYS: usize = 1_000_000;
/// The unknowns of one typing, when it uses type schemes.
pub const UNKNOWNS: usize = 2_000_000;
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
    /// The terms of a graph grew too large, after so many configurations.
    GraphSize(usize),
    SourceSize,
    Depth,
    /// The browser's stack ran out before any other limit was met.
    Stack,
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
    Ways,
    Unknowns,
    Interrupted,
}

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Asks long work to stop.
pub fn interrupt() {
    INTERRUPTED.store(true, Ordering::Relaxed);
}

/// Whether work was asked to stop. The request is then cleared.
pub fn take_interrupt() -> bool {
    INTERRUPTED.swap(false, Ordering::Relaxed)
}

/// A browser has no signals, so there the work must go and look for a request to stop.
#[cfg(feature = "page")]
pub static LOOK_FOR_INTERRUPT: std::sync::OnceLock<fn()> = std::sync::OnceLock::new();

#[inline]
pub fn check_interrupt() -> Result<(), Limit> {
    #[cfg(feature = "page")]
    if let Some(look) = LOOK_FOR_INTERRUPT.get() {
        look();
    }
    if INTERRUPTED.load(Ordering::Relaxed) {
        Err(Limit::Interrupted)
    } else {
        Ok(())
    }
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
    #[cfg(not(target_family = "wasm"))]
    return stacker::maybe_grow(256 << 10, 4 << 20, work);
    #[cfg(target_family = "wasm")]
    return work();
}
