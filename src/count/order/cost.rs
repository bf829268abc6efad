//! An estimate of the components that a search in some order meets.
//!
//! When a variable is decided, its component consists of the later variables that it reaches. The
//! state of that component is fixed by the earlier variables next to it, and also by the states of
//! the edges that lead to those. Each gives a bound on its width.
//!
//! A true atom without a derivation still joins its rules, so deciding atoms need not split a positive
//! loop. Each is taken to stay in one piece, which keeps tree decompositions from cutting through it.

use super::Effort;
use super::hypergraph::{Hypergraph, LONGEST_CLIQUE};
use hashbrown::{HashMap, HashSet};
use std::mem::{swap, take};

/// Constraints rule most states out, so one more bit of width does not quite double them.
const BITS_PER_WIDTH: f64 = 0.7;

/// The part of the difference between the two bounds that counts towards the width.
const LARGER_BOUND: f64 = 0.25;

/// Wider components count as much as this, which keeps the sum finite.
const MAX_WIDTH: f64 = 1_000.0;

/// The border of a component.
#[derive(Default)]
struct Border {
    /// The earlier vertices in its short edges.
    vertices: HashSet<u32>,
    /// The bits of its short and of its long edges that have an earlier vertex.
    short_bits: u64,
    long_bits: u64,
}

impl Border {
    fn merge(&mut self, mut other: Border) {
        if self.vertices.len() < other.vertices.len() {
            swap(&mut self.vertices, &mut other.vertices);
        }
        self.vertices.extend(other.vertices);
        self.short_bits += other.short_bits;
        self.long_bits += other.long_bits;
    }

    fn width(&self) -> f64 {
        let (edges, vertices) = (self.short_bits, self.vertices.len() as u64);
        let least = edges.min(vertices);
        let excess = edges.abs_diff(vertices).min(least);
        ((self.long_bits + least) as f64 + LARGER_BOUND * excess as f64).min(MAX_WIDTH)
    }
}

/// The root of a vertex in a forest where a root is its own ancestor. The way there gets shorter.
pub(super) fn find_root(ancestors: &mut [u32], mut vertex: u32) -> u32 {
    while ancestors[vertex as usize] != vertex {
        ancestors[vertex as usize] = ancestors[ancestors[vertex as usize] as usize];
        vertex = ancestors[vertex as usize];
    }
    vertex
}

/// The components grow as the order is read backwards.
pub(super) async fn estimate(hypergraph: &Hypergraph, order: &[u32], effort: &mut Effort) -> f64 {
    let Hypergraph { edges, incident, bits, loops, .. } = hypergraph;
    let mut ancestors = Vec::from_iter(0..order.len() as u32);
    let mut borders = Vec::from_iter(order.iter().map(|_| Border::default()));
    // For each edge, its last vertex once that was read, and how many are still to come.
    let mut lasts = vec![None; edges.len()];
    let mut unread = Vec::from_iter(edges.rows().map(<[u32]>::len));
    let mut last_in_loop = HashMap::new();
    let mut cost = 0.0;
    for &vertex in order.iter().rev() {
        let mut border = Border::default();
        let by_edges = incident[vertex].iter().map(|&e| *lasts[e as usize].get_or_insert(vertex));
        let by_loops = loops[vertex].iter().map(|&id| *last_in_loop.entry(id).or_insert(vertex));
        for later in by_edges.chain(by_loops) {
            let root = find_root(&mut ancestors, later);
            if root != vertex {
                ancestors[root as usize] = vertex;
                border.merge(take(&mut borders[root as usize]));
            }
        }
        for &edge in &incident[vertex] {
            let (at, is_short) = (edge as usize, edges[edge].len() <= LONGEST_CLIQUE);
            let total = if is_short { &mut border.short_bits } else { &mut border.long_bits };
            if lasts[at] == Some(vertex) {
                *total += u64::from(bits[at]);
                border.vertices.extend(if is_short { &edges[edge] } else { &[] });
            }
            unread[at] -= 1;
            if unread[at] == 0 {
                *total -= u64::from(bits[at]);
            }
        }
        border.vertices.remove(&vertex);
        cost += (BITS_PER_WIDTH * border.width()).exp2();
        borders[vertex as usize] = border;
        effort.step(4 + 2 * incident[vertex].len()).await;
    }
    cost
}
