//! When a failed check gets a block, and when loop nogoods.
//!
//! A block refutes every candidate that fails for the same subset of the backdoor, but its gates
//! slow each later SAT call. A nogood costs one clause and refutes far less. Either can lose by a
//! factor of fifty, and nothing in the program tells reliably which will.
//!
//! So `auto` always adds nogoods, and lets them pay for blocks. A component starts with a small
//! allowance and earns more with each failure. Small blocks are thus added in nearly every round,
//! and large ones only once nogoods have long failed to end the search.

use super::strategy::Strategy;
use crate::encode::Component;
use crate::tuning::Tuning;

/// With head cycles: the gates and clauses that each failure adds to the allowance.
const INCOME: u64 = 2;

/// Without head cycles there is one block, which orders all derivations. It makes the search so
/// much harder that it is the last resort: this is earned for a failure once patience is over.
const ORDER_INCOME: u64 = 400;

/// What the smallest block costs, for the time that it takes to build.
const MIN_PRICE: u64 = 20;

/// Beyond this size a block costs a multiple of its size, up to [`MAX_SURCHARGE`] times. A few
/// large ones can make the search several times slower.
const SMALL_BLOCK: u64 = 50;
const MAX_SURCHARGE: u64 = 10;

/// The price of so many gates and clauses.
pub(super) fn surcharged(size: u64) -> u64 {
    size * (size / SMALL_BLOCK).clamp(1, MAX_SURCHARGE)
}

/// What one component has earned and spent.
pub(super) struct Ledger {
    /// The allowance at first, what a failure adds, and the failures that add nothing.
    start: u64,
    income: u64,
    patience: u64,
    /// The failure in a row from which on strong blocks are tried.
    first_trial: u32,
    failures: u64,
    spent: u64,
    /// The price of the last block built, as a guess at that of the next.
    price: u64,
    /// The same if it was not bought, else zero.
    refused: u64,
}

/// What to build for one failed check.
pub(super) struct Plan {
    pub nogoods: bool,
    pub block: bool,
    /// Whether to try one. It has to earn its gates by itself.
    pub strong_block: bool,
}

impl Ledger {
    pub fn new(component: &Component, tuning: &Tuning) -> Ledger {
        let (start, income, patience, first_trial) = match component.k {
            0 => (0, ORDER_INCOME, tuning.patience, u32::MAX),
            _ => (tuning.first_allowance, INCOME, 0, tuning.first_trial),
        };
        Ledger { start, income, patience, first_trial, failures: 0, spent: 0, price: 0, refused: 0 }
    }

    /// Records a failure, which is the last of a `series`.
    pub fn plan(&mut self, strategy: Strategy, series: u32) -> Plan {
        self.failures += 1;
        let (nogoods, block, strong_block) = match strategy {
            Strategy::Blocks => (false, true, true),
            Strategy::Eager => (false, true, false),
            Strategy::Nogoods => (true, false, false),
            Strategy::Native => (true, false, true),
            Strategy::Auto => (true, self.price < self.balance(), true),
        };
        Plan { nogoods, block, strong_block: strong_block && series >= self.first_trial }
    }

    /// Whether to add a block of this size, now that it is built.
    pub fn buy_block(&mut self, strategy: Strategy, size: usize) -> bool {
        let price = MIN_PRICE.max(surcharged(size as u64));
        // A block that was refused looks smaller the next time, since its gates already exist.
        self.price = price.max(self.refused);
        let is_bought = strategy != Strategy::Auto || self.price <= self.balance();
        self.refused = if is_bought { 0 } else { self.price };
        self.spent += self.price - self.refused;
        is_bought
    }

    fn balance(&self) -> u64 {
        let earned = self.start + self.income * self.failures.saturating_sub(self.patience);
        earned.saturating_sub(self.spent)
    }
}
