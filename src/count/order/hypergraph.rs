//! Which variables the constraints tie together.

use super::Effort;
use crate::count::formula::{ConstraintId, Role};
use crate::count::residual::Residual;
use crate::encode::{ByNode, Node};
use crate::table::Table;

/// A longer edge is no clique in a graph, but a further vertex next to its members.
pub(super) const LONGEST_CLIQUE: usize = 12;

/// An edge is only tested for being part of another if one of its vertices is in at most so many.
const MAX_SUBSUMPTION_TESTS: usize = 64;

/// For each vertex, its neighbours.
pub(super) type Graph = Table<u32, u32>;

/// The vertices are the open variables that may be decided. There is an edge for each constraint,
/// and for each true atom that lacks a derivation, but for short ones that are part of another.
#[derive(Default)]
pub(super) struct Hypergraph {
    pub variables: Vec<Node>,
    /// The vertices of each edge, sorted.
    pub edges: Table<u32, u32>,
    /// The edges of each vertex.
    pub incident: Table<u32, u32>,
    /// For each edge, the binary logarithm of the states that it can be in when it is partly decided.
    pub bits: Vec<u32>,
    /// For each vertex, the positive loops in whose rules it is.
    pub loops: Table<usize, u32>,
}

impl Hypergraph {
    pub async fn new(residual: &Residual<'_>, effort: &mut Effort) -> Hypergraph {
        let (formula, mut all) = (residual.formula, Hypergraph::default());
        let mut vertices: ByNode<Option<u32>> = vec![None; formula.roles.len()].into();
        for variable in residual.open_variables() {
            match formula.roles[variable] {
                role if role.is_decidable() => {
                    vertices[variable] = Some(all.variables.len() as u32);
                    all.variables.push(variable);
                }
                Role::Derivation(truth) => vertices[variable] = vertices[truth.node()],
                _ => {}
            }
        }
        let members = |constraint| formula.variables(constraint).filter_map(|v| vertices[v]);
        let is_live = |constraint: &ConstraintId| residual.is_live(*constraint);
        let (mut edge, mut in_loops) = (Vec::new(), Vec::new());
        for constraint in formula.constraints.indices().filter(is_live) {
            edge.extend(members(constraint));
            if let Some(id) = formula.loop_of(constraint) {
                in_loops.extend(edge.iter().map(|&vertex| (vertex, id)));
            }
            effort.step(1 + edge.len()).await;
            all.add(&mut edge, residual.states_of(constraint).next_power_of_two().ilog2());
        }
        for clause in formula.supports.rows() {
            edge.extend(clause.iter().filter_map(|lit| vertices[lit.node()]));
            all.add(&mut edge, 1);
        }
        for derivation in residual.open_variables().filter(|&v| vertices[v].is_none()) {
            let rules = formula.occurrences[derivation].iter().map(|place| place.constraint);
            edge.extend(rules.filter(is_live).flat_map(members));
            effort.step(1 + edge.len()).await;
            all.add(&mut edge, 2);
        }
        all.index();
        let mut kept = Hypergraph::default();
        for edge in 0..all.edges.len() as u32 {
            if !all.is_subsumed(edge) {
                kept.edges.push(all.edges[edge].iter().copied());
                kept.bits.push(all.bits[edge as usize]);
            }
            effort.step(4 * all.edges[edge].len()).await;
        }
        in_loops.sort_unstable();
        in_loops.dedup();
        kept.loops = Table::grouped(all.variables.len(), in_loops.iter().copied());
        kept.variables = all.variables;
        kept.index();
        kept
    }

    /// Takes the vertices out of `edge`.
    fn add(&mut self, edge: &mut Vec<u32>, bits: u32) {
        edge.sort_unstable();
        edge.dedup();
        if edge.len() > 1 {
            self.bits.push(bits.min(edge.len() as u32 - 1));
            self.edges.push(edge.iter().copied());
        }
        edge.clear();
    }

    fn index(&mut self) {
        let edges = self.edges.rows().zip(0..);
        let places = edges.flat_map(|(members, edge)| members.iter().map(move |&v| (v, edge)));
        self.incident = Table::grouped(self.variables.len(), places);
    }

    /// Whether an edge is part of a short one. Of equal edges, the last is not.
    fn is_subsumed(&self, edge: u32) -> bool {
        let members = &self.edges[edge];
        let lists = members.iter().map(|&vertex| &self.incident[vertex]);
        let others = lists.min_by_key(|list| list.len()).unwrap_or_default();
        let covers = |&other: &u32| {
            let larger = &self.edges[other];
            (larger.len(), other) > (members.len(), edge)
                && (larger.len() <= LONGEST_CLIQUE || larger.len() == members.len())
                && members.iter().all(|vertex| larger.binary_search(vertex).is_ok())
        };
        others.len() <= MAX_SUBSUMPTION_TESTS && others.iter().any(covers)
    }

    /// The graph in which vertices are next to each other if they share an edge of at most this
    /// length. It may have further vertices.
    pub async fn primal(&self, longest: usize, effort: &mut Effort) -> Graph {
        graph(&self.edges, &self.incident, longest, effort).await
    }

    /// The graph in which edges of at most this length are next to each other if they share a
    /// vertex. It may have further vertices.
    pub async fn dual(&self, longest: usize, effort: &mut Effort) -> Graph {
        let is_short = |edge: &u32| self.edges[*edge].len() <= longest;
        let (mut edges, mut incident) = (Table::default(), Table::default());
        self.incident.rows().for_each(|row| edges.push(row.iter().copied().filter(is_short)));
        for row in self.edges.rows() {
            incident.push(if row.len() <= longest { row } else { &[] }.iter().copied());
        }
        graph(&edges, &incident, usize::MAX, effort).await
    }

    /// The vertices by the first and then the last of their edges in an order of the
    /// [dual](Self::dual).
    pub fn vertices_along(&self, order: &[u32], longest: usize) -> Vec<u32> {
        let mut places = vec![0; order.len()];
        order.iter().zip(0u32..).for_each(|(&edge, place)| places[edge as usize] = place);
        let mut vertices = Vec::from_iter(0..self.variables.len() as u32);
        vertices.sort_by_cached_key(|&vertex| {
            let edges = self.incident[vertex].iter().filter(|&&e| self.edges[e].len() <= longest);
            let places = edges.map(|&edge| places[edge as usize]);
            (places.clone().min(), places.max())
        });
        vertices
    }
}

async fn graph(
    edges: &Table<u32, u32>,
    incident: &Table<u32, u32>,
    longest: usize,
    effort: &mut Effort,
) -> Graph {
    let is_hub = |members: &[u32]| members.len() > LONGEST_CLIQUE && members.len() <= longest;
    let hubs = Vec::from_iter((0..edges.len() as u32).filter(|&edge| is_hub(&edges[edge])));
    let (mut graph, mut neighbours) = (Graph::default(), Vec::new());
    for (own, vertex) in incident.rows().zip(0..) {
        for &edge in own {
            if edges[edge].len() <= LONGEST_CLIQUE {
                neighbours.extend(edges[edge].iter().filter(|&&other| other != vertex));
            } else if let Ok(hub) = hubs.binary_search(&edge) {
                neighbours.push((incident.len() + hub) as u32);
            }
        }
        effort.step(1 + neighbours.len()).await;
        neighbours.sort_unstable();
        neighbours.dedup();
        graph.push(neighbours.drain(..));
    }
    hubs.iter().for_each(|&edge| graph.push(edges[edge].iter().copied()));
    graph
}
