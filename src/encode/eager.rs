//! The paper's F^min: all 2^k blocks of each component, up front.

use super::block::add_block;
use super::circuit::Circuit;
use super::component::{ByAtom, Component};
use super::components::Components;
use super::reader::Reserve;
use crate::error::Error;

/// The most literals that the eager formula may have: 2^k times the size, over all components.
const MAX_EAGER_SIZE: f64 = 2e7;

/// The bytes that a block takes for each literal of its component.
const LITERAL_BYTES: usize = 200;

/// How far the blocks are built.
#[derive(Default)]
pub(crate) struct EagerBlocks {
    components: usize,
    /// The blocks of the next component.
    blocks: u64,
}

impl EagerBlocks {
    /// Requires the blocks that are missing, and counts them. After a stop it goes on where it was.
    pub fn complete(
        &mut self,
        circuit: &mut Circuit,
        components: &Components,
        count: &mut u64,
        reserve: Reserve<'_>,
    ) -> Result<(), Error> {
        if self.components < components.len() {
            require_small(components)?;
        }
        for component in components.since(self.components) {
            while self.blocks < 1 << component.k {
                reserve(LITERAL_BYTES * component.size()).map_err(Error::Stopped)?;
                add_numbered_block(circuit, &component, self.blocks);
                self.blocks += 1;
                *count += 1;
            }
            (self.components, self.blocks) = (self.components + 1, 0);
        }
        Ok(())
    }
}

/// Fails if the blocks of these components would be too many to build.
fn require_small(components: &Components) -> Result<(), Error> {
    let size: f64 = components.since(0).map(|c| (c.k as f64).exp2() * c.size() as f64).sum();
    if size <= MAX_EAGER_SIZE {
        return Ok(());
    }
    let k = components.since(0).map(|component| component.k).max().unwrap_or(0);
    Err(Error::TooLarge(format!(
        "the eager formula for k = {k} would pass the limit of {MAX_EAGER_SIZE} literals"
    )))
}

/// Requires block number `index` of a component's 2^k.
fn add_numbered_block(circuit: &mut Circuit, component: &Component, index: u64) {
    let mut bits = (0..component.k).map(|bit| index >> bit & 1 == 1);
    let kept: ByAtom<bool> =
        component.in_backdoor.iter().map(|&x| x && bits.next() == Some(true)).collect();
    add_block(circuit, component, &kept);
}
