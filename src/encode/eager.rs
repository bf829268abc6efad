//! The paper's F^min: all 2^k blocks of each component, up front.

use super::block::add_block;
use super::circuit::Circuit;
use super::component::{ByAtom, Component};
use super::components::Components;
use crate::error::Error;

/// The most literals that the eager formula may have: 2^k times the size, over all components.
const MAX_EAGER_SIZE: f64 = 2e7;

/// Requires all blocks of the components after the first `done`, and returns their number.
pub(crate) fn add_all_blocks(
    circuit: &mut Circuit,
    components: &Components,
    done: usize,
) -> Result<u64, Error> {
    require_small(components)?;
    for component in components.since(done) {
        (0..1 << component.k).for_each(|index| add_numbered_block(circuit, &component, index));
    }
    Ok(components.since(done).map(|component| 1 << component.k).sum())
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
