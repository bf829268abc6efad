//! One connected component of the kernel, with the bounds that the methods share.

use super::anneal::{Annealer, Random};
use super::cliques::Cliques;
use super::crown;
use super::goal::Goal;
use super::graph::Graph;
use super::search::{Search, Step};

/// How much longer the search's turn is than the others, whose bounds soon stop improving.
const SEARCH_SHARE: usize = 4;

pub(super) struct Piece {
    /// What each vertex is called in the kernel.
    names: Vec<u32>,
    graph: Graph,
    best: Vec<u32>,
    lower: usize,
    /// Whether `lower` has taken in the bound of the linear relaxation.
    is_relaxed: bool,
    annealer: Annealer,
    cliques: Cliques,
    search: Search,
    random: Random,
}

impl Piece {
    pub fn new(names: Vec<u32>, adjacency: Vec<Vec<u32>>) -> Piece {
        let annealer = Annealer::new(&adjacency);
        let mut graph = Graph::new(adjacency);
        let mut cliques = Cliques::new(&graph);
        let (best, lower) = (annealer.cover(), cliques.bound(&mut graph));
        let (search, random) = (Search::default(), Random::new());
        Piece { names, graph, best, lower, is_relaxed: false, annealer, cliques, search, random }
    }

    pub fn lower(&self) -> usize {
        self.lower
    }

    pub fn upper(&self) -> usize {
        self.best.len()
    }

    pub fn cover(&self) -> impl Iterator<Item = u32> {
        self.best.iter().map(|&vertex| self.names[vertex as usize])
    }

    /// Gives each method one turn. The goal's size may only fall from one call to the next.
    pub fn improve(&mut self, effort: usize, goal: Goal) {
        if !self.is_relaxed {
            self.is_relaxed = true;
            let matched = crown::matching(&self.graph, goal).iter().flatten().count();
            self.lower = self.lower.max(matched.div_ceil(2));
        }
        let shares = [1, 1, SEARCH_SHARE];
        for (method, share) in [Piece::anneal, Piece::partition, Piece::branch].iter().zip(shares) {
            let end = self.graph.work.saturating_add(share * effort);
            while self.graph.work < end && self.lower < self.ceiling(goal) && !goal.is_late() {
                method(self, goal);
            }
        }
    }

    /// Only covers with fewer vertices than this are of interest.
    fn ceiling(&self, goal: Goal) -> usize {
        goal.size.map_or(self.upper(), |size| self.upper().min(size.saturating_add(1)))
    }

    fn anneal(&mut self, _: Goal) {
        self.graph.work += self.annealer.sweep(self.graph.adjacency(), &mut self.random);
        if self.annealer.covered() < self.upper() {
            self.best = self.annealer.cover();
        }
    }

    fn partition(&mut self, _: Goal) {
        self.lower = self.lower.max(self.cliques.reorder(&mut self.graph, &mut self.random));
    }

    fn branch(&mut self, goal: Goal) {
        let ceiling = self.ceiling(goal);
        match self.search.step(&mut self.graph, &mut self.cliques, ceiling) {
            Step::Found => self.best = self.graph.cover().collect(),
            Step::Continue => {}
            Step::Exhausted => self.lower = ceiling,
        }
    }
}
