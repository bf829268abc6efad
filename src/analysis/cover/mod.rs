//! Minimum vertex cover: kernelisation, then bounded search in each connected piece.
//!
//! The pieces take turns under a doubling budget. Each always has a cover and a lower bound, so
//! the search can end at any time. Only the time limit makes a run differ from another.

mod anneal;
mod cliques;
mod crown;
mod goal;
mod graph;
mod kernel;
mod piece;
mod search;

pub(super) use goal::Goal;

use kernel::Kernel;
use piece::Piece;

/// The edges that each method may visit in its first turn, and at most in a later one. The upper
/// end takes some tens of milliseconds, so that no piece starves the others.
const EFFORT: [usize; 2] = [1 << 8, 1 << 22];

pub(super) struct Cover {
    pub vertices: Vec<u32>,
    pub lower_bound: usize,
}

/// Covers the graph in which each vertex has these neighbours, sorted and without itself.
pub(super) fn smallest(adjacency: Vec<Vec<u32>>, goal: Goal) -> Cover {
    let kernel = Kernel::new(adjacency, goal);
    let mut pieces = kernel.pieces();
    let lower = improve(&mut pieces, goal.after(kernel.settled()));
    let lower_bound = kernel.settled() + lower;
    Cover { vertices: kernel.lift(pieces.iter().flat_map(Piece::cover)), lower_bound }
}

/// Works on the pieces until the goal is met or the time is up. Gives their total lower bound.
fn improve(pieces: &mut [Piece], goal: Goal) -> usize {
    let mut lower: usize = pieces.iter().map(Piece::lower).sum();
    let mut upper: usize = pieces.iter().map(Piece::upper).sum();
    let mut open: Vec<&mut Piece> = pieces.iter_mut().collect();
    let mut effort = EFFORT[0];
    while !goal.is_met(lower, upper) {
        open.retain(|piece| piece.lower() < piece.upper());
        for piece in &mut open {
            if goal.is_late() || goal.is_met(lower, upper) {
                return lower;
            }
            let (others_lower, others_upper) = (lower - piece.lower(), upper - piece.upper());
            piece.improve(effort, goal.after(others_lower));
            (lower, upper) = (others_lower + piece.lower(), others_upper + piece.upper());
        }
        effort = EFFORT[1].min(2 * effort);
    }
    lower
}
