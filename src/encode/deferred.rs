//! Large sums, which are encoded only as far as candidates get them wrong.
//!
//! A program may have thousands of long weight bodies, few of which ever matter. Each starts as a
//! free variable. A wrong value earns a clause with the reason, and only a sum that keeps being
//! wrong is encoded in full.

use super::{Assignment, Circuit, Lit, Sum};

/// A sum is encoded at once if its decision diagram cannot have more nodes than this.
const MAX_EAGER_NODES: i64 = 1_000;

/// The same holds for a diagram this narrow, which is linear in size.
const MAX_EAGER_WIDTH: i64 = 4;

/// Beyond this many terms, neither clauses over the terms nor a full encoding lead the SAT solver
/// to a solution in good time.
pub(crate) const LONG_SUM: usize = if cfg!(test) { 14 } else { 1_000 };

impl Sum {
    /// Like [`at_least`](Self::at_least), but a large sum becomes a [deferred](super::Gate) gate.
    pub fn deferred_at_least(&self, circuit: &mut Circuit, bound: i64) -> Lit {
        let missing = bound.saturating_sub(self.constant);
        let total: i64 = self.terms.iter().map(|term| term.1).sum();
        let lightest = self.terms.last().map_or(1, |term| term.1);
        let width = missing.min((total + 1).saturating_sub(missing)) / lightest;
        let terms = self.terms.len() as i64;
        if terms <= MAX_EAGER_NODES.ilog2().into()
            || width <= MAX_EAGER_WIDTH
            || width.saturating_mul(terms) <= MAX_EAGER_NODES
        {
            return self.at_least(circuit, bound);
        }
        circuit.deferred(&self.terms, missing)
    }
}

/// Requires a deferred literal, which is false in `assignment`, to be false for the same reason
/// from now on.
pub(crate) fn add_reason(circuit: &mut Circuit, lit: Lit, assignment: &Assignment) {
    let (terms, bound) = circuit.deferred_sum(lit.node());
    let total: i64 = terms.clone().map(|term| term.1).sum();
    // The weight that has to be lost for `lit` to be false. The heaviest terms come first.
    let mut to_lose = if lit.is_negated() { bound } else { total - bound + 1 };
    let lost = terms.map(|(term, weight)| (term.is(!lit.is_negated()), weight));
    let reason = lost.filter(|term| !assignment.holds(term.0)).take_while(|term| {
        to_lose -= term.1;
        to_lose + term.1 > 0
    });
    let clause: Vec<Lit> = reason.map(|term| term.0).chain([!lit]).collect();
    circuit.require(clause);
}

/// Requires a deferred literal to imply what it stands for.
pub(crate) fn add_definition(circuit: &mut Circuit, lit: Lit) {
    let (terms, bound) = circuit.deferred_sum(lit.node());
    let sum = Sum { terms: terms.collect(), constant: 0 };
    let reached = sum.at_least(circuit, bound);
    circuit.require([!lit, reached.is(!lit.is_negated())]);
}

/// Values of its terms under which a deferred literal holds, close to those in `assignment`.
pub(crate) fn nearest_solution(circuit: &Circuit, lit: Lit, assignment: &Assignment) -> Vec<Lit> {
    let (terms, bound) = circuit.deferred_sum(lit.node());
    let total: i64 = terms.clone().map(|term| term.1).sum();
    let helpful = terms.map(|(term, weight)| (term.is(!lit.is_negated()), weight));
    let (had, others): (Vec<_>, Vec<_>) = helpful.partition(|term| assignment.holds(term.0));
    let mut missing = if lit.is_negated() { total - bound + 1 } else { bound };
    let needed = had.iter().chain(others.iter().rev()).take_while(|term| {
        missing -= term.1;
        missing + term.1 > 0
    });
    needed.map(|term| term.0).collect()
}
