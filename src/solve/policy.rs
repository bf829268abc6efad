//! When a failed check gets a block, and when loop nogoods.

use super::Strategy;
use crate::encode::Component;
use crate::tune;

/// What one component has cost so far.
#[derive(Default)]
pub(super) struct Ledger {
    failures: u64,
    blocks: u64,
    block_size: u64,
}

/// What to add for one failed check.
pub(super) struct Refinement {
    pub nogoods: bool,
    pub block: bool,
}

impl Ledger {
    pub fn refinement(&mut self, strategy: Strategy, component: &Component) -> Refinement {
        self.failures += 1;
        match strategy {
            Strategy::Blocks | Strategy::Eager => Refinement { nogoods: false, block: true },
            Strategy::Nogoods => Refinement { nogoods: true, block: false },
            Strategy::Auto if component.k == 0 => {
                Refinement { nogoods: true, block: self.failures > tune("HCF", 3) as u64 }
            }
            Strategy::Auto => {
                let block = self.block_size
                    < tune("B0", 20000) as u64 + tune("B1", 100) as u64 * self.failures;
                Refinement { nogoods: true, block }
            }
        }
    }

    pub fn record_block(&mut self, size: usize) {
        self.blocks += 1;
        self.block_size += size as u64;
    }
}
