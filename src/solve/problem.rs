//! What all workers have in common, and what they are asked.

use super::Statistics;
use crate::encode::{Circuit, Component, Cone, Lit};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

/// The encoded program. Workers share nogoods by requiring them of the one circuit.
#[derive(Default)]
pub(super) struct Problem {
    pub circuit: RwLock<Circuit>,
    pub components: Vec<Component>,
    /// The gates that are read from a candidate.
    pub reported: Cone,
    /// Inputs that make a candidate more likely to be minimal.
    pub favourites: Vec<Lit>,
}

impl Problem {
    pub fn read(&self) -> RwLockReadGuard<'_, Circuit> {
        self.circuit.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, Circuit> {
        self.circuit.write().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn circuit_mut(&mut self) -> &mut Circuit {
        self.circuit.get_mut().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The answer set that a call looks for.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub all_of: &'a [Lit],
    /// A clause for this call only.
    pub one_of: Option<&'a [Lit]>,
}

pub(super) enum Search {
    /// The candidate or answer set is in the proposer's assignment.
    Found,
    /// There is none, for lack of these assumptions.
    Exhausted(Vec<Lit>),
    Stopped,
}

/// Tells a worker when to stop, given its statistics and the conflicts of its running SAT call.
pub(super) type Poll<'a> = &'a mut dyn FnMut(&Statistics, u64) -> bool;
