//! An order that moves a narrow front from one end of a graph to the other, by Sloan's algorithm.

use super::Effort;
use super::hypergraph::Graph;
use crate::random::random;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Ahead,
    /// Next to an ordered vertex.
    Front,
    Ordered,
}

struct Sweep<'a> {
    graph: &'a Graph,
    /// From the end, for the vertices of the connected part that is being ordered.
    distances: Vec<u32>,
    statuses: Vec<Status>,
    /// By how much the front would grow if each vertex came next.
    growths: Vec<i64>,
    inertia: i64,
    /// Each vertex with its priority, and again whenever that has risen. The older entry wins a tie.
    candidates: BinaryHeap<(i64, Reverse<u32>, u32)>,
    entries: u32,
}

/// All vertices. The next is one that is far from the end and adds little to the front, where one
/// more in the front weighs as much as `inertia` steps of distance.
pub(super) async fn order(
    graph: &Graph,
    inertia: i64,
    state: &mut u64,
    effort: &mut Effort,
) -> Vec<u32> {
    let mut sweep = Sweep {
        graph,
        distances: vec![UNREACHED; graph.len()],
        statuses: vec![Status::Ahead; graph.len()],
        growths: graph.rows().map(|neighbours| neighbours.len() as i64 + 1).collect(),
        inertia,
        candidates: BinaryHeap::new(),
        entries: 0,
    };
    let mut order = Vec::with_capacity(graph.len());
    let offset = random(state) as usize % graph.len().max(1);
    for vertex in (offset..graph.len()).chain(0..offset) {
        if sweep.statuses[vertex] == Status::Ordered {
            continue;
        }
        let start = sweep.find_start(vertex as u32, effort).await;
        sweep.enter_front(start);
        while let Some((_, _, next)) = sweep.candidates.pop() {
            if sweep.statuses[next as usize] != Status::Ordered {
                let steps = sweep.take(next);
                order.push(next);
                effort.step(steps).await;
            }
        }
    }
    order
}

impl Sweep<'_> {
    /// One of two vertices that are far apart in the part of a vertex. The other is the end.
    async fn find_start(&mut self, mut vertex: u32, effort: &mut Effort) -> u32 {
        let mut reached: Vec<u32> = Vec::new();
        for _ in 0..3 {
            reached.drain(..).for_each(|other| self.distances[other as usize] = UNREACHED);
            self.distances[vertex as usize] = 0;
            reached.push(vertex);
            let mut next = 0;
            while let Some(&current) = reached.get(next) {
                next += 1;
                for &other in &self.graph[current] {
                    if self.distances[other as usize] == UNREACHED {
                        self.distances[other as usize] = self.distances[current as usize] + 1;
                        reached.push(other);
                    }
                }
                effort.step(1 + self.graph[current].len() / 4).await;
            }
            let remoteness = |&v: &u32| (self.distances[v as usize], Reverse(self.graph[v].len()));
            vertex = reached.iter().copied().max_by_key(remoteness).unwrap_or(vertex);
        }
        vertex
    }

    /// Orders a vertex, and returns the steps that it took.
    fn take(&mut self, vertex: u32) -> usize {
        let graph = self.graph;
        let steps: usize =
            graph[vertex].iter().chain([&vertex]).map(|&v| self.enter_front(v)).sum();
        self.statuses[vertex as usize] = Status::Ordered;
        steps
    }

    fn enter_front(&mut self, vertex: u32) -> usize {
        if self.statuses[vertex as usize] != Status::Ahead {
            return 1;
        }
        self.statuses[vertex as usize] = Status::Front;
        for &other in [&vertex].into_iter().chain(&self.graph[vertex]) {
            let at = other as usize;
            if self.statuses[at] != Status::Ordered {
                self.growths[at] -= 1;
                self.entries += 1;
                let priority = i64::from(self.distances[at]) - self.inertia * self.growths[at];
                self.candidates.push((priority, Reverse(self.entries), other));
            }
        }
        2 * (1 + self.graph[vertex].len())
    }
}
