//! What a search should decide first, and which value it should try.
//!
//! A candidate that enables more rules has a stricter reduct, and so fewer smaller models. Each
//! rule of a component with head cycles therefore votes for its conditions, and the inputs with
//! votes come first. Choices follow, and then the other inputs. Gates come last, since the inputs
//! settle them.

use super::circuit::{Circuit, Gate};
use super::completion::Completion;
use super::component::Component;
use super::literal::{Lit, Node};
use crate::index::{Key, keys};

/// The order and the phases of the nodes of one layer.
pub(crate) struct Guidance {
    first: usize,
    /// The value to try first for each node from `first` on.
    phases: Vec<bool>,
    /// The inputs, in the order in which to decide them.
    pub order: Vec<Lit>,
    /// The inputs with votes, each as the literal that has more.
    pub favourites: Vec<Lit>,
    /// The inputs whose first value a caller has chosen.
    pub signs: Vec<Lit>,
    /// The gates that are atoms.
    pub atoms: Vec<Lit>,
}

impl Guidance {
    /// The layer's nodes are those from `first` on.
    pub(super) fn new<'a>(
        circuit: &Circuit,
        first: usize,
        completion: Completion,
        components: impl Iterator<Item = Component<'a>>,
    ) -> Guidance {
        let mut votes = Votes { first, balance: vec![0.0; circuit.len() - first] };
        votes.collect(circuit, components);
        let mut order = completion.inputs;
        order.sort_by_key(|input| *votes.of(input.node()) == 0.0);
        let balances = order.iter().map(|&input| (input, *votes.of(input.node())));
        let voted = balances.take_while(|entry| entry.1 != 0.0);
        let favourites = voted.map(|(input, balance)| input.is(balance > 0.0)).collect();
        // Making a choice true rules out its rivals, while making it false says little.
        for choice in completion.contested {
            let balance = votes.of(choice.node());
            *balance = if *balance == 0.0 { 1.0 } else { *balance };
        }
        let phases = votes.balance.iter().map(|&balance| balance > 0.0).collect();
        Guidance { first, phases, order, favourites, signs: Vec::new(), atoms: completion.truth }
    }

    /// Has each input of the layer tried first with the value that `sign` gives.
    pub fn set_signs(&mut self, circuit: &Circuit, mut sign: impl FnMut() -> bool) {
        for (node, phase) in self.nodes().zip(&mut self.phases) {
            if circuit.gate(node).0 == Gate::Input {
                *phase = sign();
                self.signs.push(Lit::of_node(node).is(*phase));
            }
        }
    }

    /// Each node, as the literal to try first.
    pub fn phases(&self) -> impl Iterator<Item = Lit> {
        self.nodes().zip(&self.phases).map(|(node, &phase)| Lit::of_node(node).is(phase))
    }

    pub fn node_count(&self) -> usize {
        self.phases.len()
    }

    fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        keys(self.first..self.first + self.phases.len())
    }
}

struct Votes {
    first: usize,
    /// The votes for each node being true, less those for it being false.
    balance: Vec<f32>,
}

impl Votes {
    fn of(&mut self, node: Node) -> &mut f32 {
        &mut self.balance[node.position() - self.first]
    }

    fn collect<'a>(&mut self, circuit: &Circuit, components: impl Iterator<Item = Component<'a>>) {
        for component in components.filter(|component| component.k > 0) {
            for rule in component.rules() {
                // Each premise halves the number of sets that a rule excludes.
                let weight = 0.5f32.powi(component.premises[rule].len().min(20) as i32);
                self.share(component.conditions[rule].iter().copied(), weight);
                if let Some(weights) = component.weights(rule) {
                    self.share(weights.outside.iter().map(|term| term.0), weight);
                }
            }
        }
        for node in circuit.nodes_since(self.first).rev() {
            let ((gate, operands), weight) = (circuit.gate(node), *self.of(node));
            if weight != 0.0 && gate != Gate::Parity {
                self.share(operands.iter().copied(), weight);
            }
        }
    }

    fn share(&mut self, literals: impl ExactSizeIterator<Item = Lit>, weight: f32) {
        let part = weight / literals.len().max(1) as f32;
        let first = Node::from_position(self.first);
        for lit in literals.filter(|lit| lit.node() >= first) {
            *self.of(lit.node()) += if lit.is_negated() { -part } else { part };
        }
    }
}
