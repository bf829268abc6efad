//! Gates that say "this sum reaches that number", and clauses that stand in for them.
//!
//! The native search propagates such a gate as it is. A SAT instance gets its definition, or only
//! the reasons why it is false in some candidates.

use super::assignment::Assignment;
use super::circuit::{Circuit, Gate};
use super::literal::Lit;
use super::sum::{MAX_DIAGRAM_NODES, Sum};

/// A sum is small if its decision diagram cannot have more nodes than this.
const MAX_SMALL_NODES: u64 = 1_000;

/// The same holds for a diagram this narrow, which is linear in size.
const MAX_SMALL_WIDTH: u64 = 4;

/// What a node of a diagram takes while that is built.
const NODE_BYTES: usize = 130;

impl Sum {
    /// The gate that holds when the sum is `number` or more.
    pub fn threshold(&self, circuit: &mut Circuit, number: i64) -> Lit {
        self.compare(circuit, Gate::Threshold, number)
    }

    /// The same for a query's bound, which is mostly needed with one sign only.
    pub fn cost_bound(&self, circuit: &mut Circuit, number: i64) -> Lit {
        self.compare(circuit, Gate::CostBound, number)
    }

    fn compare(&self, circuit: &mut Circuit, gate: Gate, number: i64) -> Lit {
        let missing = number.saturating_sub(self.constant);
        let total: i64 = self.terms.iter().map(|term| term.1).sum();
        let lightest = self.terms.last().map_or(1, |term| term.1);
        // These are constants, disjunctions and conjunctions.
        if missing <= lightest || missing > total - lightest {
            return self.at_least(circuit, number);
        }
        let terms = circuit.terms(&self.terms);
        circuit.threshold(gate, terms, missing)
    }
}

/// The terms whose truth helps a threshold's literal to hold, and the weight that it needs.
pub(crate) fn helpful_terms(
    circuit: &Circuit,
    lit: Lit,
) -> (impl DoubleEndedIterator<Item = (Lit, i64)> + Clone, i64) {
    let (node, number) = circuit.threshold_of(lit.node());
    let terms = circuit.terms_of(node).map(move |(term, w)| (term.is(!lit.is_negated()), w));
    let needed = if lit.is_negated() { total(terms.clone()) - number + 1 } else { number };
    (terms, needed)
}

fn total(terms: impl Iterator<Item = (Lit, i64)>) -> i64 {
    terms.map(|term| term.1).sum()
}

/// The first of the terms, as many as it takes to reach a weight.
fn first_to_reach(
    terms: impl Iterator<Item = (Lit, i64)>,
    mut weight: i64,
) -> impl Iterator<Item = Lit> {
    terms.map_while(move |term| {
        weight -= term.1;
        (weight + term.1 > 0).then_some(term.0)
    })
}

/// The extent of a threshold's decision diagram.
pub(crate) struct DiagramShape {
    terms: u64,
    /// The most nodes for each term.
    width: u64,
}

impl DiagramShape {
    pub fn nodes(&self) -> u64 {
        self.terms.saturating_mul(self.width.max(1))
    }
}

pub(crate) fn diagram_shape(circuit: &Circuit, lit: Lit) -> DiagramShape {
    let (terms, needed) = helpful_terms(circuit, lit);
    let lightest = terms.clone().next_back().map_or(1, |term| term.1);
    let width = (needed.min(total(terms.clone()) + 1 - needed) / lightest) as u64;
    let count = terms.count() as u64;
    DiagramShape { terms: count, width: width.min(2u64.saturating_pow(count as u32) / count) }
}

/// Whether the definition of a threshold is so small that it should be added at once.
pub(crate) fn is_small(circuit: &Circuit, lit: Lit) -> bool {
    let shape = diagram_shape(circuit, lit);
    shape.width <= MAX_SMALL_WIDTH || shape.nodes() <= MAX_SMALL_NODES
}

/// Requires a threshold's literal, which is false in `assignment`, to be false for the same reason
/// from now on.
pub(crate) fn add_reason(circuit: &mut Circuit, lit: Lit, assignment: &Assignment) {
    let (terms, needed) = helpful_terms(circuit, lit);
    let to_lose = total(terms.clone()) - needed + 1;
    let lost = terms.filter(|term| !assignment.holds(term.0));
    let clause: Vec<Lit> = first_to_reach(lost, to_lose).chain([!lit]).collect();
    circuit.require(clause);
}

/// An estimate of the most bytes that [`add_definition`] allocates.
pub(crate) fn definition_bytes(circuit: &Circuit, lit: Lit) -> usize {
    let DiagramShape { terms, width } = diagram_shape(circuit, lit);
    let nodes = terms.saturating_mul(width + 1).min(MAX_DIAGRAM_NODES as u64 + 3 * terms);
    let bits: usize = helpful_terms(circuit, lit).0.map(|term| term.1.count_ones() as usize).sum();
    NODE_BYTES * (nodes as usize + bits)
}

/// Requires a threshold's literal to imply what it stands for.
pub(crate) fn add_definition(circuit: &mut Circuit, lit: Lit) {
    let (terms, number) = circuit.threshold_of(lit.node());
    let sum = Sum { terms: circuit.terms_of(terms).collect(), constant: 0 };
    let reached = sum.at_least(circuit, number);
    circuit.require([!lit, reached.is(!lit.is_negated())]);
}

/// Values of its terms under which a threshold's literal holds, close to those in `assignment`.
pub(crate) fn nearest_solution(circuit: &Circuit, lit: Lit, assignment: &Assignment) -> Vec<Lit> {
    let (terms, needed) = helpful_terms(circuit, lit);
    let had = terms.clone().filter(|term| assignment.holds(term.0));
    let others = terms.rev().filter(|term| !assignment.holds(term.0));
    first_to_reach(had.chain(others), needed).collect()
}
