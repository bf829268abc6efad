//! Kernelisation: the reductions that keep the size of a minimum cover known.

use super::crown;
use super::goal::Goal;
use super::graph::Graph;
use super::piece::Piece;

/// The most neighbours that a fold may copy. Folding into one hub again and again is quadratic.
const WIDEST_FOLD: u32 = 256;

/// A vertex with just two neighbours, which are not adjacent, and the vertex that replaces all
/// three. Some minimum cover has either `middle` or both `ends`.
struct Fold {
    middle: u32,
    ends: [u32; 2],
    merged: u32,
}

pub(super) struct Kernel {
    graph: Graph,
    /// The number of vertices before any fold.
    original: usize,
    folds: Vec<Fold>,
}

impl Kernel {
    pub fn new(adjacency: Vec<Vec<u32>>, goal: Goal) -> Kernel {
        let original = adjacency.len();
        let mut kernel = Kernel { graph: Graph::new(adjacency), original, folds: Vec::new() };
        loop {
            while let Some(vertex) = kernel.graph.next_changed() {
                // Those reductions take linear time in all, and spare a piece for each vertex.
                if kernel.graph.degree(vertex) <= 1 || !goal.is_late() {
                    kernel.graph.reduce(vertex);
                    kernel.fold(vertex);
                }
            }
            if goal.is_late() {
                return kernel;
            }
            let had_crown = crown::remove_crowns(&mut kernel.graph, goal);
            if !had_crown {
                return kernel;
            }
        }
    }

    /// Folds a vertex that was just reduced, so that two neighbours cannot be adjacent.
    fn fold(&mut self, middle: u32) {
        let graph = &mut self.graph;
        if !graph.contains(middle) || graph.degree(middle) != 2 {
            return;
        }
        let [a, b] = graph.neighbours(middle).collect::<Vec<u32>>()[..] else { return };
        if graph.degree(a) + graph.degree(b) > WIDEST_FOLD {
            return;
        }
        graph.remove(middle, false);
        let mut neighbours: Vec<u32> = graph.neighbours(a).chain(graph.neighbours(b)).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        graph.remove(a, false);
        graph.remove(b, false);
        self.folds.push(Fold { middle, ends: [a, b], merged: graph.add(neighbours) });
    }

    /// How many vertices a cover has beyond those that it takes from the pieces.
    pub fn settled(&self) -> usize {
        self.graph.covered() + self.folds.len()
    }

    /// The connected components of what is left, smallest first.
    pub fn pieces(&self) -> Vec<Piece> {
        let graph = &self.graph;
        let mut positions: Vec<Option<u32>> = vec![None; graph.len()];
        let mut pieces = Vec::new();
        for start in graph.vertices() {
            if positions[start as usize].is_some() {
                continue;
            }
            positions[start as usize] = Some(0);
            let (mut members, mut adjacency) = (vec![start], Vec::new());
            while let Some(&vertex) = members.get(adjacency.len()) {
                let position = |other: u32| {
                    *positions[other as usize].get_or_insert_with(|| {
                        members.push(other);
                        members.len() as u32 - 1
                    })
                };
                let mut neighbours: Vec<u32> = graph.neighbours(vertex).map(position).collect();
                neighbours.sort_unstable();
                adjacency.push(neighbours);
            }
            pieces.push(Piece::new(members, adjacency));
        }
        pieces.sort_by_key(Piece::upper);
        pieces
    }

    /// Turns a cover of the pieces into one of the whole graph.
    pub fn lift(&self, cover: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut covered = vec![false; self.graph.len()];
        cover.chain(self.graph.cover()).for_each(|vertex| covered[vertex as usize] = true);
        for &Fold { middle, ends, merged } in self.folds.iter().rev() {
            let take_ends = covered[merged as usize];
            covered[middle as usize] = !take_ends;
            ends.into_iter().for_each(|end| covered[end as usize] = take_ends);
        }
        (0..self.original as u32).filter(|&vertex| covered[vertex as usize]).collect()
    }
}
