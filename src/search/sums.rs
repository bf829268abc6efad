//! Keeps a SAT instance right about thresholds, which it can only have as clauses.
//!
//! A program may have thousands of long weight bodies, few of which ever matter. Each starts as a
//! free variable. A wrong value earns a clause with the reason, and only a sum that keeps being
//! wrong is encoded in full.

use crate::encode::{Assignment, Circuit, Cone, Lit, add_definition, add_reason, nearest_solution};

/// A sum gets this many reason clauses before it may be encoded in full.
const MIN_REASONS: u32 = 3;

/// The nodes that full encodings may take at first, and for each round in which a sum was wrong.
const FIRST_NODES: usize = 100_000;
const NODES_PER_ROUND: usize = 2_000;

#[derive(Default)]
pub(super) struct Sums {
    /// Each deferred literal in use, with the number of reasons that it has had.
    reasons: Vec<(Lit, u32)>,
    pub cone: Cone,
    /// Where in `reasons` the literals are that the last model had wrongly true.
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
        self.reasons.push((lit, 0));
    }

    /// Finds the literals that a model `claims` although they are false in its assignment.
    pub fn compare(&mut self, assignment: &Assignment, claims: impl Fn(Lit) -> bool) {
        let is_wrong = |&index: &usize| {
            !assignment.holds(self.reasons[index].0) && claims(self.reasons[index].0)
        };
        self.wrong.clear();
        self.wrong.extend((0..self.reasons.len()).filter(is_wrong));
    }

    pub fn are_right(&self) -> bool {
        self.wrong.is_empty()
    }

    /// Excludes the assignment. For a long sum, `hint` gets a way to put it right.
    pub fn refine(&mut self, circuit: &mut Circuit, assignment: &Assignment, hint: &mut Vec<Lit>) {
        self.rounds += 1;
        self.wrong.sort_by_key(|&index| std::cmp::Reverse(self.reasons[index].1));
        for &index in &self.wrong {
            let (lit, reasons) = &mut self.reasons[index];
            *reasons += 1;
            if *reasons > MIN_REASONS && self.nodes < FIRST_NODES + NODES_PER_ROUND * self.rounds {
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
