//! An estimate of the components that a search in some order meets.
//!
//! When a variable is decided, its component consists of the later variables that it reaches. The
//! state of that component is fixed by the earlier variables next to it, and also by the states of
//! the edges that lead to those. The smaller of the two gives its width.

use super::Effort;
use super::hypergraph::{Hypergraph, LONGEST_CLIQUE};
use hashbrown::HashSet;
use std::mem::{swap, take};

/// Constraints rule most states out, so one more bit of width does not quite double them.
const BITS_PER_WIDTH: f64 = 0.7;

/// Wider components count as much as this, which keeps the sum finite.
const MAX_WIDTH: u64 = 1_000;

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

    fn width(&self) -> u64 {
        self.long_bits + self.short_bits.min(self.vertices.len() as u64)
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
    let Hypergraph { edges, incident, bits, .. } = hypergraph;
    let mut ancestors = Vec::from_iter(0..order.len() as u32);
    let mut borders = Vec::from_iter(order.iter().map(|_| Border::default()));
    // For each edge, its last vertex once that was read, and how many are still to come.
    let mut lasts = vec![None; edges.len()];
    let mut unread = Vec::from_iter(edges.rows().map(<[u32]>::len));
    let mut cost = 0.0;
    for &vertex in order.iter().rev() {
        let mut border = Border::default();
        for &edge in &incident[vertex] {
            let (at, is_short) = (edge as usize, edges[edge].len() <= LONGEST_CLIQUE);
            let root = find_root(&mut ancestors, *lasts[at].get_or_insert(vertex));
            if root != vertex {
                ancestors[root as usize] = vertex;
                border.merge(take(&mut borders[root as usize]));
            }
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
        cost += (BITS_PER_WIDTH * border.width().min(MAX_WIDTH) as f64).exp2();
        borders[vertex as usize] = border;
        effort.step(4 + 2 * incident[vertex].len()).await;
    }
    cost
}
