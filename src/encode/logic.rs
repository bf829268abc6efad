//! Boolean functions of a candidate, as gates or as their values in 64 candidates.

use super::circuit::{Circuit, Gate};
use super::literal::Lit;
use std::ops::Not;

pub(super) trait Logic {
    type Value: Copy + Not<Output = Self::Value>;

    fn constant(value: bool) -> Self::Value;

    fn all(&mut self, operands: impl Iterator<Item = Self::Value>) -> Self::Value;

    /// A branch, majority or parity.
    fn combine(&mut self, gate: Gate, operands: [Self::Value; 3]) -> Self::Value;
}

impl Logic for Circuit {
    type Value = Lit;

    fn constant(value: bool) -> Lit {
        Lit::TRUE.is(value)
    }

    fn all(&mut self, operands: impl Iterator<Item = Lit>) -> Lit {
        self.and(operands)
    }

    fn combine(&mut self, gate: Gate, operands: [Lit; 3]) -> Lit {
        match (gate, operands) {
            (Gate::Branch, [Lit::TRUE, high, _]) => high,
            (Gate::Branch, [Lit::FALSE, _, low]) => low,
            (Gate::Branch, [x, high, low]) => self.branch(x, high, low),
            (Gate::Parity, _) => self.parity(operands),
            _ => self.majority(operands),
        }
    }
}

/// Each bit of a value is a candidate.
pub(super) struct Lanes;

impl Logic for Lanes {
    type Value = u64;

    fn constant(value: bool) -> u64 {
        u64::MAX * u64::from(value)
    }

    fn all(&mut self, operands: impl Iterator<Item = u64>) -> u64 {
        operands.fold(u64::MAX, |all, operand| all & operand)
    }

    fn combine(&mut self, gate: Gate, [a, b, c]: [u64; 3]) -> u64 {
        // With `low` implying `high`, a branch is the majority of its operands.
        if gate == Gate::Parity { a ^ b ^ c } else { a & b | a & c | b & c }
    }
}
