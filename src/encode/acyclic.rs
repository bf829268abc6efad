//! Acyclicity of a graph whose arcs the SAT solver chooses.
//!
//! Vertices are eliminated while that is cheap, each path through one becoming an arc (Rankooh
//! and Rintanen). The dense core that may remain gets binary level numbers, which propagate less
//! but take only log n gates an arc.

use super::circuit::Circuit;
use super::literal::Lit;
use super::program::Edge;
use hashbrown::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Elimination may write this many clauses, and [`CLAUSES_PER_ARC`] more for each arc.
const BASE_CLAUSES: usize = 100_000;
const CLAUSES_PER_ARC: usize = 10;

/// Requires the true edges to form no cycle.
pub(crate) fn add_acyclicity(circuit: &mut Circuit, edges: &[Edge]) {
    let mut order = Order::default();
    for &Edge { from, to, condition } in edges {
        let arc = order.arc(circuit, from, to);
        circuit.require([!condition, arc]);
    }
    order.require_acyclic(circuit);
}

/// A literal for each arc, such that the true ones form no cycle and any acyclic set can be true.
#[derive(Default)]
pub(crate) struct Order {
    arcs: HashMap<(u32, u32), Lit>,
    /// May still list eliminated vertices.
    neighbours: Vec<[Vec<u32>; 2]>,
    degrees: Vec<[usize; 2]>,
}

const IN: usize = 0;
const OUT: usize = 1;

impl Order {
    /// The literal of an arc. Vertices should be numbered densely.
    pub fn arc(&mut self, circuit: &mut Circuit, from: u32, to: u32) -> Lit {
        if from == to {
            return Lit::FALSE;
        }
        *self.arcs.entry((from, to)).or_insert_with(|| {
            let vertices = self.degrees.len().max(from.max(to) as usize + 1);
            self.neighbours.resize_with(vertices, Default::default);
            self.degrees.resize(vertices, [0; 2]);
            for (vertex, side, other) in [(from, OUT, to), (to, IN, from)] {
                self.neighbours[vertex as usize][side].push(other);
                self.degrees[vertex as usize][side] += 1;
            }
            circuit.input()
        })
    }

    /// Requires the arcs handed out so far to be acyclic.
    pub fn require_acyclic(self, circuit: &mut Circuit) {
        let budget = BASE_CLAUSES + CLAUSES_PER_ARC * self.arcs.len();
        self.require_acyclic_within(circuit, budget);
    }

    /// The same, with at most `budget` clauses for elimination.
    pub(super) fn require_acyclic_within(mut self, circuit: &mut Circuit, mut budget: usize) {
        let mut eliminated = vec![false; self.degrees.len()];
        let mut queue: BinaryHeap<_> =
            (0..self.degrees.len() as u32).map(|v| self.priority(v)).collect();
        while let Some(entry @ Reverse((paths, vertex))) = queue.pop() {
            if eliminated[vertex as usize] || entry != self.priority(vertex) {
                continue;
            }
            let Some(left) = budget.checked_sub(paths) else { break };
            budget = left;
            eliminated[vertex as usize] = true;
            let mut around = std::mem::take(&mut self.neighbours[vertex as usize]);
            around.iter_mut().for_each(|side| side.retain(|&v| !eliminated[v as usize]));
            for &from in &around[IN] {
                for &to in &around[OUT] {
                    let path = [(from, vertex), (vertex, to)].map(|arc| self.arcs[&arc]);
                    let shortcut = self.arc(circuit, from, to);
                    circuit.require([!path[0], !path[1], shortcut]);
                }
            }
            for (side, opposite) in [(IN, OUT), (OUT, IN)] {
                for &neighbour in &around[side] {
                    self.degrees[neighbour as usize][opposite] -= 1;
                    queue.push(self.priority(neighbour));
                }
            }
        }
        self.require_levels(circuit, &eliminated);
    }

    fn priority(&self, vertex: u32) -> Reverse<(usize, u32)> {
        let degree = self.degrees[vertex as usize];
        Reverse((degree[IN] * degree[OUT], vertex))
    }

    fn require_levels(&self, circuit: &mut Circuit, eliminated: &[bool]) {
        let core: Vec<usize> = (0..eliminated.len()).filter(|&v| !eliminated[v]).collect();
        let bits = core.len().next_power_of_two().ilog2();
        let mut levels: Vec<Vec<Lit>> = vec![Vec::new(); eliminated.len()];
        core.iter().for_each(|&v| levels[v] = (0..bits).map(|_| circuit.input()).collect());
        for &from in &core {
            for &to in self.neighbours[from][OUT].iter().filter(|&&to| !eliminated[to as usize]) {
                let digits = levels[from].iter().zip(&levels[to as usize]);
                let less =
                    digits.fold(Lit::FALSE, |less, (&a, &b)| circuit.majority([!a, b, less]));
                circuit.require([!self.arcs[&(from as u32, to)], less]);
            }
        }
    }
}
