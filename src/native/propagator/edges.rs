//! A graph whose true edges have to be acyclic.
//!
//! The vertices are kept in an order that all true edges follow. An edge against the order starts
//! a search between its ends, which finds a cycle or mends the order (Pearce and Kelly, "A Dynamic
//! Topological Sort Algorithm for Directed Acyclic Graphs"). Backtracking only removes edges, so
//! the order stays valid.

use super::contract::Propagator;
use crate::index::{Key, index_type};
use crate::native::lists::Lists;
use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Origin, Reason, Trail};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;
use index_vec::IndexVec;

index_type!(struct Vertex);
index_type!(struct EdgeId);

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

#[derive(Clone, Copy)]
struct Edge {
    /// The source and the target: where it is entered in each direction.
    ends: [Vertex; 2],
    lit: Lit,
}

/// A true edge, and the level on which it joined the graph.
struct Present {
    edge: EdgeId,
    level: u32,
}

#[derive(Default)]
pub(in crate::native) struct Edges {
    edges: IndexVec<EdgeId, Edge>,
    /// For each literal, its edges.
    switched_by: Lists<Lit, EdgeId>,
    /// The true edges that are in the order.
    present: Vec<Present>,
    /// For each direction and vertex, the present edges that leave it.
    leaving: [Lists<Vertex, EdgeId>; 2],
    rank: IndexVec<Vertex, u32>,
    /// The vertices that the search in each direction has reached, and by which edge.
    reached: [Vec<Vertex>; 2],
    reached_by: IndexVec<Vertex, Option<EdgeId>>,
    ranks: Vec<u32>,
    /// The rest of the last cycle, as false literals.
    cycle: Vec<Lit>,
    head: usize,
}

impl Edges {
    /// The graph of these edges, each from a vertex to a vertex. Vertices are numbered densely.
    pub fn new(edges: &[(u32, u32, Lit)]) -> Edges {
        let vertices = edges.iter().map(|edge| edge.0.max(edge.1) as usize + 1).max().unwrap_or(0);
        let edges = edges.iter().map(|&(from, to, lit)| Edge { ends: [from, to].map(Vertex), lit });
        let graph = Table::grouped(vertices, edges.clone().map(|edge| edge.ends.into()));
        let components = strongly_connected::<Vertex, Vertex>(&graph);
        let component = membership(&components, vertices);
        let (rank, reached_by) = (vec![0; vertices].into(), vec![None; vertices].into());
        let mut this = Edges { rank, reached_by, ..Edges::default() };
        components.items().iter().zip(0..).for_each(|(&vertex, rank)| this.rank[vertex] = rank);
        for edge in edges {
            let [from, to] = edge.ends.map(|end| component[end.position()]);
            if from == to {
                this.switched_by.push(edge.lit, this.edges.push(edge));
            }
        }
        this
    }

    /// Makes the order fit an edge. Returns false, and keeps the cycle, if there is one.
    fn make_room(&mut self, edge: EdgeId, trail: &mut Trail) -> bool {
        let [from, to] = self.edges[edge].ends;
        if self.rank[from] < self.rank[to] {
            return true;
        }
        self.reach(FORWARD, edge, trail);
        let is_acyclic = self.reached_by[from].is_none();
        if is_acyclic {
            self.reach(BACKWARD, edge, trail);
            let Edges { reached, rank, ranks, .. } = self;
            reached.iter_mut().for_each(|side| side.sort_unstable_by_key(|&v| rank[v]));
            ranks.extend(reached.iter().flatten().map(|&vertex| rank[vertex]));
            ranks.sort();
            let in_order = reached[BACKWARD].iter().chain(&reached[FORWARD]);
            in_order.zip(ranks.drain(..)).for_each(|(&vertex, new)| rank[vertex] = new);
            debug_assert!(rank[from] < rank[to]);
        } else {
            self.cycle.clear();
            let mut vertex = from;
            while let Some(by) = self.reached_by[vertex].filter(|&by| by != edge) {
                self.cycle.push(!self.edges[by].lit);
                vertex = self.edges[by].ends[FORWARD];
            }
        }
        for side in &mut self.reached {
            side.drain(..).for_each(|vertex| self.reached_by[vertex] = None);
        }
        is_acyclic
    }

    /// Goes on from an edge, breadth first, among the vertices whose rank is between its ends.
    fn reach(&mut self, direction: usize, edge: EdgeId, trail: &mut Trail) {
        let ends = self.edges[edge].ends;
        let between = self.rank[ends[1]]..=self.rank[ends[0]];
        let (reached, mut next) = (&mut self.reached[direction], 0);
        reached.push(ends[1 - direction]);
        self.reached_by[ends[1 - direction]] = Some(edge);
        while let Some(&vertex) = reached.get(next).filter(|&&vertex| vertex != ends[direction]) {
            next += 1;
            for &step in &self.leaving[direction][vertex] {
                let other = self.edges[step].ends[1 - direction];
                trail.ticks += 3;
                if between.contains(&self.rank[other]) && self.reached_by[other].is_none() {
                    self.reached_by[other] = Some(step);
                    reached.push(other);
                }
            }
        }
    }
}

impl Propagator for Edges {
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(&lit) = trail.literals().get(self.head) {
            self.head += 1;
            for at in 0..self.switched_by[lit].len() {
                let edge = self.switched_by[lit][at];
                trail.ticks += 4;
                let is_acyclic = self.make_room(edge, trail);
                if !is_acyclic {
                    return trail.imply(!lit, Reason::Propagator(Origin::Edges, 0));
                }
                self.present.push(Present { edge, level: trail.level() });
                for (leaving, end) in self.leaving.iter_mut().zip(self.edges[edge].ends) {
                    leaving.push(end, edge);
                }
            }
        }
        Ok(())
    }

    /// The graph only finds conflicts, and those are explained at once.
    fn explain(&self, _: u32, _: &Trail, reason: &mut Vec<Lit>) {
        reason.extend(&self.cycle);
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        while let Some(Present { edge, .. }) =
            self.present.pop_if(|present| present.level > trail.level())
        {
            for (leaving, end) in self.leaving.iter_mut().zip(self.edges[edge].ends) {
                leaving.truncate(end, leaving[end].len() - 1);
            }
        }
    }
}
