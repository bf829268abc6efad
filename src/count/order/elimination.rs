//! An order along a tree decomposition, which the minimum fill heuristic finds.

use super::Effort;
use super::hypergraph::Graph;
use crate::random::random;
use crate::table::Table;
use hashbrown::HashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Beyond this degree, a vertex is rated by its degree alone, and its elimination adds no edge. No
/// search gets through such a bag unless propagation thins it out.
const MAX_DEGREE: usize = 48;

/// The least is eliminated first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rating {
    is_late: bool,
    fill: u32,
    degree: u32,
    tie: u32,
    vertex: u32,
}

struct Elimination {
    /// These may still list eliminated vertices.
    neighbours: Vec<Vec<u32>>,
    degrees: Vec<u32>,
    edges: HashSet<[u32; 2]>,
    is_eliminated: Vec<bool>,
}

/// All vertices, root first and one subtree after the other. Those that are `late`, and any beyond
/// that list, are eliminated after the others, and so are nearer to the root.
pub(super) async fn order(
    graph: &Graph,
    is_late: &[bool],
    state: &mut u64,
    effort: &mut Effort,
) -> Vec<u32> {
    let mut elimination = Elimination {
        neighbours: graph.rows().map(<[u32]>::to_vec).collect(),
        degrees: graph.rows().map(|neighbours| neighbours.len() as u32).collect(),
        edges: HashSet::new(),
        is_eliminated: vec![false; graph.len()],
    };
    for (neighbours, vertex) in graph.rows().zip(0..) {
        elimination.edges.extend(neighbours.iter().map(|&other| edge(vertex, other)));
        effort.step(1 + neighbours.len()).await;
    }
    let (mut heap, mut latest) = (BinaryHeap::new(), vec![None; graph.len()]);
    let (mut changed, mut eliminated) = (Vec::from_iter(0..graph.len() as u32), Vec::new());
    loop {
        for &vertex in &changed {
            let (at, fill) = (vertex as usize, elimination.fill(vertex));
            let (degree, is_late) = (elimination.degrees[at], is_late.get(at) != Some(&false));
            let rating = Rating { is_late, fill, degree, tie: random(state) as u32, vertex };
            heap.push(Reverse(rating));
            latest[at] = Some(rating);
            effort.step(4 + if fill == u32::MAX { 0 } else { degree.pow(2) as usize / 4 }).await;
        }
        let is_current = |entry: &Reverse<Rating>| latest[entry.0.vertex as usize] == Some(entry.0);
        let Some(Reverse(next)) = std::iter::from_fn(|| heap.pop()).find(is_current) else { break };
        latest[next.vertex as usize] = None;
        eliminated.push(next.vertex);
        changed = elimination.eliminate(next.vertex);
    }
    preorder(graph, &eliminated)
}

fn edge(one: u32, other: u32) -> [u32; 2] {
    [one.min(other), one.max(other)]
}

fn pairs(vertices: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    (0..vertices.len())
        .flat_map(move |at| vertices[..at].iter().map(move |&v| edge(v, vertices[at])))
}

impl Elimination {
    /// The edges that the neighbours of a vertex lack to be a clique.
    fn fill(&mut self, vertex: u32) -> u32 {
        if self.degrees[vertex as usize] as usize > MAX_DEGREE {
            return u32::MAX;
        }
        let neighbours = &mut self.neighbours[vertex as usize];
        neighbours.retain(|&other| !self.is_eliminated[other as usize]);
        pairs(neighbours).filter(|pair| !self.edges.contains(pair)).count() as u32
    }

    /// Makes a clique of the neighbours of a vertex, and returns them.
    fn eliminate(&mut self, vertex: u32) -> Vec<u32> {
        self.is_eliminated[vertex as usize] = true;
        let mut neighbours = std::mem::take(&mut self.neighbours[vertex as usize]);
        neighbours.retain(|&other| !self.is_eliminated[other as usize]);
        neighbours.iter().for_each(|&other| self.degrees[other as usize] -= 1);
        if neighbours.len() <= MAX_DEGREE {
            for [one, other] in pairs(&neighbours) {
                let is_new = self.edges.insert([one, other]);
                if is_new {
                    for [from, to] in [[one, other], [other, one]] {
                        self.neighbours[from as usize].push(to);
                        self.degrees[from as usize] += 1;
                    }
                }
            }
        }
        neighbours
    }
}

/// The elimination tree in preorder. Small subtrees come first, so that a long constraint that keeps
/// them from splitting off ties them to the others only briefly.
fn preorder(graph: &Graph, eliminated: &[u32]) -> Vec<u32> {
    let top = graph.len() as u32;
    let (mut parents, mut sizes) = (vec![top; graph.len()], vec![0; graph.len()]);
    // A way from each eliminated vertex towards the root of its subtree so far.
    let mut ancestors = Vec::from_iter(0..top);
    for &vertex in eliminated {
        sizes[vertex as usize] = 1;
        for &neighbour in &graph[vertex] {
            let root = super::cost::find_root(&mut ancestors, neighbour) as usize;
            if sizes[root] > 0 && root != vertex as usize {
                (parents[root], ancestors[root]) = (vertex, vertex);
                sizes[vertex as usize] += sizes[root];
            }
        }
    }
    let mut by_size = eliminated.to_vec();
    by_size.sort_by_key(|&vertex| Reverse(sizes[vertex as usize]));
    let arcs = by_size.iter().map(|&vertex| (parents[vertex as usize], vertex));
    let children: Graph = Table::grouped(graph.len() + 1, arcs);
    let (mut order, mut stack) = (Vec::with_capacity(graph.len()), children[top].to_vec());
    while let Some(vertex) = stack.pop() {
        order.push(vertex);
        stack.extend(&children[vertex]);
    }
    order
}
