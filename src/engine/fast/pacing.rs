//! When the machine hands a term to the automaton, so that building one never costs much more than it saves.

/// The steps that earn a unit of the automaton's cost, which takes about as long as two.
const STEPS_A_COST: u64 = 12;
const MOST_COST: u64 = 20_000;

#[cfg(test)]
thread_local! {
    /// The steps that the automaton has taken on this thread, so that its tests can tell that it ran.
    pub static REPLAYED_STEPS: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
}

#[derive(Clone, Copy)]
pub struct Pacing {
    /// How often the term at one place must have been replaced, and over how many steps.
    turns: u64,
    patience: u64,
    /// The cost that the automaton may have before any step is taken.
    advance: u64,
}

impl Pacing {
    pub const USUAL: Pacing = Pacing {
        turns: 8,
        patience: 1024,
        advance: 0,
    };
    pub const NEVER: Pacing = Pacing {
        turns: u64::MAX,
        patience: u64::MAX,
        advance: 0,
    };

    /// So that small programs reach the automaton.
    #[cfg(test)]
    pub const EAGER: Pacing = Pacing {
        turns: 0,
        patience: 0,
        advance: MOST_COST,
    };

    #[inline]
    pub fn is_due(&self, turns: u64, steps: u64) -> bool {
        turns > self.turns && steps > self.patience
    }

    /// The cost that it may reach once the machine has taken so many steps.
    pub fn budget(self, steps: u64) -> usize {
        (self.advance + steps / STEPS_A_COST).min(MOST_COST) as usize
    }

    /// After a visit that did not pay, it waits longer, and so comes to the loop around a short one.
    pub fn learn(&mut self, steps: u64, cost: usize) {
        #[cfg(test)]
        REPLAYED_STEPS.set(REPLAYED_STEPS.get() + steps);
        if steps < self.patience.max(STEPS_A_COST * cost as u64) {
            self.patience = self.patience.saturating_mul(2);
        }
    }
}
