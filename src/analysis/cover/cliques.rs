//! A lower bound from a partition into cliques: a cover spares at most one vertex of each.

use super::anneal::Random;
use super::graph::Graph;

pub(super) struct Cliques {
    /// The order in which vertices are placed.
    order: Vec<u32>,
    /// The clique of each vertex that the latest partition placed.
    cliques: Vec<Option<u32>>,
    sizes: Vec<u32>,
    /// For each clique, how many of its members are neighbours of the vertex at hand.
    hits: Vec<u32>,
}

impl Cliques {
    pub fn new(graph: &Graph) -> Cliques {
        let mut order: Vec<u32> = graph.vertices().collect();
        order.sort_by_key(|&vertex| graph.degree(vertex));
        let (cliques, hits) = (vec![None; graph.len()], vec![0; graph.len()]);
        Cliques { order, cliques, sizes: Vec::new(), hits }
    }

    /// A lower bound for the present vertices. Each joins the first clique that it can.
    pub fn bound(&mut self, graph: &mut Graph) -> usize {
        self.partition(graph, true)
    }

    /// A lower bound for all the vertices. It starts from the cliques of such a partition in a new
    /// order, which lets vertices move and in time empties some cliques (Culberson's iterated
    /// greedy colouring). Later bounds use the new order too.
    pub fn reorder(&mut self, graph: &mut Graph, random: &mut Random) -> usize {
        self.partition(graph, false);
        let keys: Vec<u32> = self.sizes.iter().map(|_| random.next()).collect();
        let key = |clique: u32| (keys[clique as usize], clique);
        self.order.sort_unstable_by_key(|&vertex| self.cliques[vertex as usize].map(key));
        self.partition(graph, false)
    }

    fn partition(&mut self, graph: &mut Graph, only_present: bool) -> usize {
        let Cliques { order, cliques, sizes, hits } = self;
        cliques.fill(None);
        sizes.clear();
        let (mut joined, mut work) = (0, order.len());
        for &vertex in order.iter().filter(|&&vertex| !only_present || graph.contains(vertex)) {
            let neighbours = &graph.adjacency()[vertex as usize];
            let nearby = neighbours.iter().filter_map(|&other| cliques[other as usize]);
            // The earliest, so that a clique whose members come in a row opens at most one.
            let mut best = sizes.len();
            for clique in nearby.clone().map(|clique| clique as usize) {
                hits[clique] += 1;
                if hits[clique] == sizes[clique] {
                    best = best.min(clique);
                }
            }
            nearby.for_each(|clique| hits[clique as usize] = 0);
            if best == sizes.len() {
                sizes.push(0);
            }
            joined += usize::from(sizes[best] > 0);
            sizes[best] += 1;
            cliques[vertex as usize] = Some(best as u32);
            work += neighbours.len();
        }
        graph.work += work;
        joined
    }
}
