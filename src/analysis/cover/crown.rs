//! The linear relaxation of vertex cover, solved as a matching between two copies of the graph.
//!
//! Half the size of any such matching is a lower bound. A maximum one also reveals the crowns:
//! independent sets into which their neighbours are matched, and which some minimum cover avoids.
//! Without crowns, a graph has at most twice as many vertices as its minimum cover.

use super::goal::Goal;
use super::graph::Graph;
use crate::structure::strongly_connected;
use crate::table::Table;

/// For each vertex, the neighbour that is matched to it; no two get the same one. The matching is
/// a maximum one unless the time runs out.
pub(super) fn matching(graph: &Graph, goal: Goal) -> Vec<Option<u32>> {
    let mut mates: Vec<Option<u32>> = vec![None; graph.len()];
    let mut targets: Vec<Option<u32>> = vec![None; graph.len()];
    let mut grown = true;
    while grown && !goal.is_late() {
        grown = false;
        // Grows disjoint alternating trees from all the unmatched vertices at once.
        let mut queue: Vec<u32> =
            graph.vertices().filter(|&vertex| targets[vertex as usize].is_none()).collect();
        let mut roots: Vec<u32> = (0..graph.len() as u32).collect();
        let mut parents: Vec<Option<u32>> = vec![None; graph.len()];
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            next += 1;
            let root = roots[vertex as usize];
            for other in graph.neighbours(vertex) {
                if targets[root as usize].is_some() {
                    break;
                }
                if parents[other as usize].is_some() {
                    continue;
                }
                parents[other as usize] = Some(vertex);
                if let Some(mate) = mates[other as usize] {
                    roots[mate as usize] = root;
                    queue.push(mate);
                    continue;
                }
                let mut free = Some(other);
                while let Some(target) = free {
                    mates[target as usize] = parents[target as usize];
                    free = mates[target as usize].and_then(|m| targets[m as usize].replace(target));
                }
                grown = true;
            }
        }
    }
    mates
}

/// Covers the neighbours of every crown, and tells whether there was one.
///
/// With an arc from each vertex to the mates of its neighbours, a crown is an independent set that
/// no arc leaves. So the candidates are the strongly connected components, successors first.
pub(super) fn remove_crowns(graph: &mut Graph, goal: Goal) -> bool {
    let mates = matching(graph, goal);
    let mut arcs = Table::<u32>::default();
    for vertex in 0..graph.len() as u32 {
        let neighbours = graph.contains(vertex).then(|| graph.neighbours(vertex));
        arcs.push(neighbours.into_iter().flatten().filter_map(|other| mates[other as usize]));
    }
    let before = graph.removed();
    let mut inside = vec![false; graph.len()];
    for members in strongly_connected(&arcs).rows() {
        members.iter().for_each(|&vertex| inside[vertex as usize] = true);
        let is_matched_in = |other: u32| {
            !inside[other as usize] && mates[other as usize].is_some_and(|m| inside[m as usize])
        };
        if members.iter().all(|&v| graph.contains(v) && graph.neighbours(v).all(is_matched_in)) {
            members.iter().for_each(|&vertex| graph.spare(vertex));
        }
        members.iter().for_each(|&vertex| inside[vertex as usize] = false);
    }
    graph.removed() > before
}
