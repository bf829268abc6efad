//! Keeps a SAT instance right about thresholds, which it can only have as clauses.
//!
//! A program may have thousands of long weight bodies, few of which ever matter. Each starts as a
//! free variable. A wrong value earns a clause with the reason, and only a sum that keeps being
//! wrong is encoded in full.

use super::request::Meter;
use crate::encode::{
    Assignment, Circuit, Cone, Lit, add_definition, add_reason, definition_bytes, nearest_solution,
};

/// A sum gets this many reason clauses before it may be encoded in full.
const MIN_REASONS: u32 = 3;

/// The nodes that full encodings may take at first, and for each round in which a sum was wrong.
const FIRST_NODES: usize = 100_000;
const NODES_PER_ROUND: usize = 2_000;

/// A threshold's literal that is in use without a definition.
struct Tracked {
    lit: Lit,
    /// The reason clauses that it has had.
    reasons: u32,
}

#[derive(Default)]
pub(super) struct Sums {
    tracked: Vec<Tracked>,
    pub cone: Cone,
    /// Where in `tracked` the literals are that the last model had wrongly true.
    wrong: Vec<usize>,
    rounds: usize,
    nodes: usize,
    /// A sum with more terms than this gets a hint with each reason.
    long_sum: usize,
}

impl Sums {
    pub fn new(long_sum: usize) -> Sums {
        Sums { long_sum, ..Sums::default() }
    }

    /// Takes note of a literal that has come into use without a definition.
    pub fn track(&mut self, circuit: &Circuit, lit: Lit) {
        self.cone.extend(circuit, [lit]);
        self.tracked.push(Tracked { lit, reasons: 0 });
    }

    /// Finds the literals that a model `claims` although they are false in its assignment.
    pub fn compare(&mut self, assignment: &Assignment, claims: impl Fn(Lit) -> bool) {
        let is_wrong = |&index: &usize| {
            !assignment.holds(self.tracked[index].lit) && claims(self.tracked[index].lit)
        };
        self.wrong.clear();
        self.wrong.extend((0..self.tracked.len()).filter(is_wrong));
    }

    pub fn are_right(&self) -> bool {
        self.wrong.is_empty()
    }

    /// Excludes the assignment. For a long sum, `hint` gets a way to put it right.
    pub fn refine(
        &mut self,
        circuit: &mut Circuit,
        assignment: &Assignment,
        hint: &mut Vec<Lit>,
        meter: &mut Meter<'_>,
    ) {
        self.rounds += 1;
        self.wrong.sort_by_key(|&index| std::cmp::Reverse(self.tracked[index].reasons));
        for &index in &self.wrong {
            let Tracked { lit, reasons } = &mut self.tracked[index];
            *reasons += 1;
            let is_due =
                *reasons > MIN_REASONS && self.nodes < FIRST_NODES + NODES_PER_ROUND * self.rounds;
            let bytes = if is_due { definition_bytes(circuit, *lit) } else { 0 };
            let has_room = meter.reserve(bytes).is_ok();
            if is_due && has_room {
                let before = circuit.len();
                add_definition(circuit, *lit);
                self.nodes += circuit.len() - before;
            } else {
                add_reason(circuit, *lit, assignment);
                if circuit.gate(circuit.threshold_of(lit.node()).0).1.len() > self.long_sum {
                    hint.extend(nearest_solution(circuit, *lit, assignment));
                }
            }
        }
    }
}
