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

/// What one component has earned and spent.
pub(super) struct Ledger {
    /// The allowance at first, what a failure adds, and the failures that add nothing.
    start: u64,
    income: u64,
    patience: u64,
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
}

impl Ledger {
    pub fn new(component: &Component, tuning: &Tuning) -> Ledger {
        let (start, income, patience) = match component.k {
            0 => (0, ORDER_INCOME, tuning.patience),
            _ => (tuning.first_allowance, INCOME, 0),
        };
        Ledger { start, income, patience, failures: 0, spent: 0, price: 0, refused: 0 }
    }

    /// Records a failure.
    pub fn plan(&mut self, strategy: Strategy) -> Plan {
        self.failures += 1;
        match strategy {
            Strategy::Blocks | Strategy::Eager => Plan { nogoods: false, block: true },
            Strategy::Nogoods | Strategy::Native => Plan { nogoods: true, block: false },
            Strategy::Auto => Plan { nogoods: true, block: self.price < self.balance() },
        }
    }

    /// Whether to add a block of this size, now that it is built.
    pub fn buy_block(&mut self, strategy: Strategy, size: usize) -> bool {
        let size = size as u64;
        let price = MIN_PRICE.max(size * (size / SMALL_BLOCK).clamp(1, MAX_SURCHARGE));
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
