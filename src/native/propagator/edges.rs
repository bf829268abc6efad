//! A graph whose true edges have to be acyclic.
//!
//! The vertices are kept in an order that all true edges follow. An edge against the order starts
//! a search between its ends, which finds a cycle or mends the order (Pearce and Kelly, "A Dynamic
//! Topological Sort Algorithm for Directed Acyclic Graphs"). Backtracking only removes edges, so
//! the order stays valid.

use super::contract::Propagator;
use crate::native::lists::Lists;
use crate::native::literal::Lit;
use crate::native::trail::{Conflict, Origin, Reason, Trail};
use crate::structure::{membership, strongly_connected};
use crate::table::Table;

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

#[derive(Clone, Copy)]
struct Edge {
    /// The source and the target: where it is entered in each direction.
    ends: [u32; 2],
    lit: Lit,
}

#[derive(Default)]
pub(in crate::native) struct Edges {
    edges: Vec<Edge>,
    /// For each literal, its edges.
    switched_by: Lists<u32>,
    /// The true edges that are in the order, each with its level.
    present: Vec<(u32, u32)>,
    /// For each direction and vertex, the present edges that leave it.
    leaving: [Lists<u32>; 2],
    rank: Vec<u32>,
    /// The vertices that the search in each direction has reached, and by which edge.
    reached: [Vec<u32>; 2],
    reached_by: Vec<Option<u32>>,
    ranks: Vec<u32>,
    /// The rest of the last cycle, as false literals.
    cycle: Vec<Lit>,
    head: usize,
}

impl Edges {
    /// The graph of these edges, each from a vertex to a vertex. Vertices are numbered densely.
    pub fn new(edges: &[(u32, u32, Lit)]) -> Edges {
        let vertices = edges.iter().map(|edge| edge.0.max(edge.1) as usize + 1).max().unwrap_or(0);
        let graph = Table::grouped(vertices, edges.iter().map(|edge| (edge.0 as usize, edge.1)));
        let components = strongly_connected(&graph);
        let component = membership(&components, vertices);
        let mut this =
            Edges { rank: vec![0; vertices], reached_by: vec![None; vertices], ..Edges::default() };
        components.items().iter().zip(0..).for_each(|(&v, rank)| this.rank[v as usize] = rank);
        for &(from, to, lit) in edges {
            if component[from as usize] == component[to as usize] {
                this.switched_by.push(lit.code(), this.edges.len() as u32);
                this.edges.push(Edge { ends: [from, to], lit });
            }
        }
        this
    }

    /// Makes the order fit an edge. Returns false, and keeps the cycle, if there is one.
    fn make_room(&mut self, edge: u32, trail: &mut Trail) -> bool {
        let [from, to] = self.edges[edge as usize].ends;
        if self.rank[from as usize] < self.rank[to as usize] {
            return true;
        }
        self.reach(FORWARD, edge, trail);
        let is_acyclic = self.reached_by[from as usize].is_none();
        if is_acyclic {
            self.reach(BACKWARD, edge, trail);
            let Edges { reached, rank, ranks, .. } = self;
            reached.iter_mut().for_each(|side| side.sort_unstable_by_key(|&v| rank[v as usize]));
            ranks.extend(reached.iter().flatten().map(|&vertex| rank[vertex as usize]));
            ranks.sort();
            let in_order = reached[BACKWARD].iter().chain(&reached[FORWARD]);
            in_order.zip(ranks.drain(..)).for_each(|(&vertex, new)| rank[vertex as usize] = new);
        } else {
            self.cycle.clear();
            let mut vertex = from;
            while let Some(by) = self.reached_by[vertex as usize].filter(|&by| by != edge) {
                self.cycle.push(!self.edges[by as usize].lit);
                vertex = self.edges[by as usize].ends[FORWARD];
            }
        }
        for side in &mut self.reached {
            side.drain(..).for_each(|vertex| self.reached_by[vertex as usize] = None);
        }
        is_acyclic
    }

    /// Goes on from an edge, breadth first, among the vertices whose rank is between its ends.
    fn reach(&mut self, direction: usize, edge: u32, trail: &mut Trail) {
        let ends = self.edges[edge as usize].ends;
        let between = self.rank[ends[1] as usize]..=self.rank[ends[0] as usize];
        let (reached, mut next) = (&mut self.reached[direction], 0);
        reached.push(ends[1 - direction]);
        self.reached_by[ends[1 - direction] as usize] = Some(edge);
        while let Some(&vertex) = reached.get(next).filter(|&&vertex| vertex != ends[direction]) {
            next += 1;
            for &step in &self.leaving[direction][vertex as usize] {
                let other = self.edges[step as usize].ends[1 - direction];
                trail.work += 3;
                if between.contains(&self.rank[other as usize])
                    && self.reached_by[other as usize].is_none()
                {
                    self.reached_by[other as usize] = Some(step);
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
            for at in 0..self.switched_by[lit.code()].len() {
                let edge = self.switched_by[lit.code()][at];
                trail.work += 4;
                if !self.make_room(edge, trail) {
                    return trail.imply(!lit, Reason::Propagator(Origin::Edges, 0));
                }
                self.present.push((edge, trail.level()));
                for (leaving, end) in self.leaving.iter_mut().zip(self.edges[edge as usize].ends) {
                    leaving.push(end as usize, edge);
                }
            }
        }
        Ok(())
    }

    /// It only finds conflicts, and those are explained at once.
    fn explain(&self, _: u32, _: &Trail, reason: &mut Vec<Lit>) {
        reason.extend(&self.cycle);
    }

    fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        while let Some((edge, _)) = self.present.pop_if(|present| present.1 > trail.level()) {
            for (leaving, end) in self.leaving.iter_mut().zip(self.edges[edge as usize].ends) {
                leaving.truncate(end as usize, leaving[end as usize].len() - 1);
            }
        }
    }
}
