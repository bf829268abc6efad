//! The paper's F^min: all 2^k blocks of each component, up front.

use super::block::add_block;
use super::circuit::Circuit;
use super::component::Component;
use super::components::Components;
use crate::error::Error;

/// The most literals that the eager formula may have: 2^k times the size, over all components.
const MAX_EAGER_SIZE: f64 = 2e7;

/// Fails if the blocks of these components would be too many to build.
pub(crate) fn require_small(components: &Components) -> Result<(), Error> {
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
pub(crate) fn add_numbered_block(circuit: &mut Circuit, component: &Component, index: u64) {
    let mut bits = (0..component.k).map(|bit| index >> bit & 1 == 1);
    let kept: Vec<bool> =
        component.in_backdoor.iter().map(|&x| x && bits.next() == Some(true)).collect();
    add_block(circuit, component, &kept);
}
