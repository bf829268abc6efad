//! Names of 128 bits for components.
//!
//! A component is a set of items: variables, constraints with their state, and paths between
//! underived atoms. Its fingerprint is the exclusive or of a hash of each (Zobrist), so a decision
//! updates it in time proportional to what has changed. Among n components, two share a
//! fingerprint with a probability of about n² / 2^129.

use super::formula::ConstraintId;
use crate::encode::Node;
use crate::index::Key;
use crate::random::random;
use std::ops::{BitXor, BitXorAssign};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint([u64; 2]);

impl Fingerprint {
    /// That of the component without any item.
    pub const EMPTY: Fingerprint = Fingerprint([0; 2]);

    #[inline]
    pub fn of_variable(variable: Node) -> Fingerprint {
        Fingerprint::of_item(4 * variable.position() as u64, 0)
    }

    #[inline]
    pub fn of_constraint(constraint: ConstraintId, state: u64) -> Fingerprint {
        Fingerprint::of_item(4 * constraint.position() as u64 + 1, state)
    }

    #[inline]
    pub fn of_path(from: Node, to: Node) -> Fingerprint {
        Fingerprint::of_item(4 * from.position() as u64 + 2, to.position() as u64)
    }

    #[inline]
    fn of_item(item: u64, state: u64) -> Fingerprint {
        let half = |salt: u64| random(&mut (random(&mut (item ^ salt)) ^ state));
        Fingerprint([half(0x243F_6A88_85A3_08D3), half(0xB7E1_5162_8AED_2A6A)])
    }

    /// Uniform bits, for a hash table.
    #[inline]
    pub fn hash(self) -> u64 {
        self.0[0]
    }
}

impl BitXor for Fingerprint {
    type Output = Fingerprint;

    #[inline]
    fn bitxor(self, other: Fingerprint) -> Fingerprint {
        Fingerprint([self.0[0] ^ other.0[0], self.0[1] ^ other.0[1]])
    }
}

impl BitXorAssign for Fingerprint {
    #[inline]
    fn bitxor_assign(&mut self, other: Fingerprint) {
        *self = *self ^ other;
    }
}
