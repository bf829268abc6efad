//! The order in which variables are decided.
//!
//! The search meets a component once for each state of its border with what is decided, so it
//! takes time exponential in the width of the order. Sweeps are best on meshes and bands, and tree
//! decompositions (as in Korhonen and Järvisalo's SharpSAT-TD) on what branches. So candidates of
//! both kinds are drawn, and the one with the least estimated cost is kept.

mod cost;
mod elimination;
mod hypergraph;
mod sweep;

use super::residual::Residual;
use crate::encode::{ByNode, Node};
use crate::limits::Pace;
use crate::random::random;
use hypergraph::Hypergraph;

/// A step here takes about as long as so many ticks of the search.
const TICKS_PER_STEP: u64 = 4;

/// No more candidates are drawn while the estimated cost is below this for each variable.
const CHEAP: f64 = 32.0;

/// Counts the work of a heuristic, and pauses now and then.
#[derive(Default)]
struct Effort {
    pace: Pace,
    steps: u64,
}

impl Effort {
    async fn step(&mut self, steps: usize) {
        self.steps += steps as u64;
        self.pace.step(steps).await;
    }
}

pub(super) struct Orders {
    hypergraph: Hypergraph,
    /// For each vertex.
    is_counted: Vec<bool>,
    best: Vec<u32>,
    /// The estimated cost of the best order.
    pub cost: f64,
    candidates: u64,
    state: u64,
    effort: Effort,
}

impl Orders {
    /// Has the best of a first few candidates.
    pub async fn new(residual: &Residual<'_>, is_counted: &ByNode<bool>) -> Orders {
        let mut effort = Effort::default();
        let hypergraph = Hypergraph::new(residual, &mut effort).await;
        let is_counted =
            hypergraph.variables.iter().map(|&variable| is_counted[variable]).collect();
        let (best, cost) = (Vec::new(), f64::INFINITY);
        let mut orders =
            Orders { hypergraph, is_counted, best, cost, candidates: 0, state: 0, effort };
        while orders.candidates < 3 && !orders.is_cheap() {
            orders.draw().await;
        }
        orders
    }

    /// The work done so far.
    pub fn ticks(&self) -> u64 {
        TICKS_PER_STEP * self.effort.steps
    }

    /// Draws candidates until all work has taken so many ticks.
    pub async fn improve(&mut self, ticks: u64) {
        while self.ticks() < ticks && !self.is_cheap() {
            self.draw().await;
        }
    }

    /// The variables that may be decided, the counted ones first.
    pub fn best(&self) -> Vec<Node> {
        self.best.iter().map(|&vertex| self.hypergraph.variables[vertex as usize]).collect()
    }

    fn is_cheap(&self) -> bool {
        self.cost <= CHEAP * self.hypergraph.variables.len() as f64
    }

    async fn draw(&mut self) {
        let Orders { hypergraph, is_counted, state, effort, .. } = self;
        let (kind, is_first_round) = (self.candidates % 3, self.candidates < 3);
        self.candidates += 1;
        // A constraint over much of the program makes all distances short, and misleads a sweep.
        let longest =
            if is_first_round || random(state).is_multiple_of(2) { 64 } else { usize::MAX };
        let inertia = if is_first_round { 2 } else { 1 << (random(state) % 6) };
        match kind {
            0 => {
                let graph = hypergraph.primal(longest, effort).await;
                let mut order = sweep::order(&graph, inertia, state, effort).await;
                order.retain(|&vertex| (vertex as usize) < hypergraph.variables.len());
                self.consider(order.iter().rev().copied().collect()).await;
                self.consider(order).await;
            }
            1 => {
                let graph = hypergraph.primal(usize::MAX, effort).await;
                let mut order = elimination::order(&graph, is_counted, state, effort).await;
                order.retain(|&vertex| (vertex as usize) < hypergraph.variables.len());
                self.consider(order).await;
            }
            _ => {
                let graph = hypergraph.dual(longest, effort).await;
                let mut edges = sweep::order(&graph, inertia, state, effort).await;
                for _ in 0..2 {
                    self.consider(self.hypergraph.vertices_along(&edges, longest)).await;
                    edges.reverse();
                }
            }
        }
    }

    async fn consider(&mut self, mut order: Vec<u32>) {
        order.sort_by_key(|&vertex| !self.is_counted[vertex as usize]);
        let cost = cost::estimate(&self.hypergraph, &order, &mut self.effort).await;
        log::debug!("order {} has the estimated cost {cost:.3e}", self.candidates);
        if cost < self.cost {
            (self.best, self.cost) = (order, cost);
        }
    }
}
