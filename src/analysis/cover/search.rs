//! The bounded search tree: a vertex of highest degree is in the cover, or all its neighbours are.
//!
//! The path to the current node is explicit, so the search can pause and needs no recursion.

use super::cliques::Cliques;
use super::graph::Graph;

pub(super) enum Step {
    /// The graph's cover is complete, and below the ceiling.
    Found,
    Continue,
    /// No further cover is below the lowest ceiling that was given.
    Exhausted,
}

/// A vertex that was put into the cover.
struct Decision {
    vertex: u32,
    /// The number of vertices that were removed before it.
    removed: usize,
}

#[derive(Default)]
pub(super) struct Search {
    /// The decisions whose second branch is still to come.
    open: Vec<Decision>,
    at_leaf: bool,
}

impl Search {
    /// Visits one node, in search of a cover with fewer than `ceiling` vertices.
    pub fn step(&mut self, graph: &mut Graph, cliques: &mut Cliques, ceiling: usize) -> Step {
        if self.at_leaf {
            self.at_leaf = false;
            let Some(Decision { vertex, removed }) = self.open.pop() else {
                return Step::Exhausted;
            };
            graph.restore(removed);
            graph.spare(vertex);
        }
        while let Some(vertex) = graph.next_changed() {
            graph.reduce(vertex);
        }
        if graph.covered() + cliques.bound(graph) >= ceiling {
            self.at_leaf = true;
            return Step::Continue;
        }
        let Some(vertex) = graph.vertices().max_by_key(|&vertex| graph.degree(vertex)) else {
            self.at_leaf = true;
            return Step::Found;
        };
        // Otherwise only cycles are left, and on a cycle one vertex is as good as another.
        if graph.degree(vertex) > 2 {
            self.open.push(Decision { vertex, removed: graph.removed() });
        }
        graph.remove(vertex, true);
        Step::Continue
    }
}

#[cfg(test)]
mod tests {
    use super::super::anneal::Random;
    use super::*;

    /// In a whole run annealing finds small optima first, and would hide a branch that is lost.
    #[test]
    fn the_search_alone_finds_a_minimum_cover() {
        const COUNT: u32 = 13;
        let mut random = Random::new();
        for percent in (10..70).cycle().take(600) {
            let pairs = (0..COUNT).flat_map(|b| (0..b).map(move |a| (a, b)));
            let edges: Vec<(u32, u32)> = pairs.filter(|_| random.next() % 100 < percent).collect();
            let covers = |set: &u32| edges.iter().all(|(a, b)| set & (1 << a | 1 << b) != 0);
            let minimum = (0..1 << COUNT).filter(covers).map(u32::count_ones).min().unwrap();

            let mut adjacency = vec![Vec::new(); COUNT as usize];
            for &(a, b) in &edges {
                adjacency[a as usize].push(b);
                adjacency[b as usize].push(a);
            }
            let mut graph = Graph::new(adjacency);
            let (mut search, mut cliques) = (Search::default(), Cliques::new(&graph));
            let mut best: u32 = (1 << COUNT) - 1;
            loop {
                match search.step(&mut graph, &mut cliques, best.count_ones() as usize) {
                    Step::Found => best = graph.cover().map(|vertex| 1 << vertex).sum(),
                    Step::Continue => {}
                    Step::Exhausted => break,
                }
            }
            assert!(covers(&best), "{edges:?}");
            assert_eq!(best.count_ones(), minimum, "{edges:?}");
        }
    }
}
