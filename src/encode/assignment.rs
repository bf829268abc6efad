//! The values of chosen gates under a model.

use super::circuit::{Circuit, Gate};
use super::literal::{ByNode, Lit, Node};
use crate::bound::View;
use hashbrown::HashMap;

/// Some nodes of a circuit and all that they depend on, operands first.
#[derive(Default)]
pub(crate) struct Cone {
    order: Vec<Node>,
    contains: ByNode<bool>,
}

impl Cone {
    pub fn extend(&mut self, circuit: &Circuit, roots: impl IntoIterator<Item = Lit>) {
        self.contains.resize(circuit.len(), false);
        let (start, mut stack) = (self.order.len(), Vec::new());
        for root in roots {
            stack.push(root);
            while let Some(lit) = stack.pop() {
                if !std::mem::replace(&mut self.contains[lit.node()], true) {
                    self.order.push(lit.node());
                    stack.extend(circuit.gate(lit.node()).1);
                }
            }
        }
        self.order[start..].sort_unstable();
    }
}

/// A value for each node. Only those of the cones last evaluated mean anything.
#[derive(Clone, Default)]
pub(crate) struct Assignment {
    values: ByNode<bool>,
    /// The weight of the true ones in each node of terms.
    totals: HashMap<Node, i64>,
    /// The value of each integer variable.
    pub integers: Vec<i64>,
}

impl Assignment {
    #[inline]
    pub fn holds(&self, lit: Lit) -> bool {
        self.values[lit.node()] != lit.is_negated()
    }

    #[inline]
    pub fn value(&self, view: View) -> i64 {
        let value = self.integers[view.variable()];
        if view.is_negated() { -value } else { value }
    }

    /// Makes room for this many nodes, which start true.
    pub fn grow(&mut self, nodes: usize) {
        self.values.resize(nodes, true);
    }

    /// Makes a literal true, and returns whether it was false.
    #[inline]
    pub fn set(&mut self, lit: Lit) -> bool {
        std::mem::replace(&mut self.values[lit.node()], !lit.is_negated()) == lit.is_negated()
    }

    pub fn evaluate(&mut self, circuit: &Circuit, cone: &Cone, input: impl Fn(Lit) -> bool) {
        self.grow(circuit.len());
        for &node in &cone.order {
            let (gate, operands) = circuit.gate(node);
            let count = || operands.iter().filter(|&&operand| self.holds(operand)).count();
            self.values[node] = match gate {
                Gate::Input | Gate::Order | Gate::Limit => input(Lit::of_node(node)),
                Gate::And => operands.iter().all(|&operand| self.holds(operand)),
                // With `low` implying `high`, a branch is the majority of its operands.
                Gate::Branch | Gate::Majority => count() >= 2,
                Gate::Parity => count() % 2 == 1,
                Gate::Terms => {
                    let held = circuit.terms_of(node).filter(|term| self.holds(term.0));
                    self.totals.insert(node, held.map(|term| term.1).sum());
                    true
                }
                Gate::Threshold | Gate::CostBound => {
                    let (terms, number) = circuit.threshold_of(node);
                    self.totals[&terms] >= number
                }
            };
        }
    }
}
