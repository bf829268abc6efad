//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use crate::index::Key;
use crate::table::Table;
use std::convert::Infallible;

/// The components of a graph, each listed after all those that it can reach.
pub(crate) fn strongly_connected<V: Key, K: Key>(successors: &Table<V, K>) -> Table<V> {
    let Ok(components) = try_strongly_connected(successors, || Ok::<(), Infallible>(()));
    components
}

/// As [`strongly_connected`], unless `step` fails. That is called for each vertex and each edge.
pub(crate) fn try_strongly_connected<V: Key, K: Key, E>(
    successors: &Table<V, K>,
    mut step: impl FnMut() -> Result<(), E>,
) -> Result<Table<V>, E> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let mut components = Table::default();
    // For a vertex on `open`, the lowest height of that stack that it is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let mut open: Vec<V> = Vec::new();
    // The search path: each vertex with its own height and its next successor.
    let mut path: Vec<(usize, u32, usize)> = Vec::new();
    for root in 0..successors.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                open.push(V::from_position(vertex));
                low[vertex] = open.len() as u32;
                path.push((vertex, low[vertex], 0));
            }
            let Some((vertex, height, next)) = path.last_mut() else { break };
            step()?;
            match successors[K::from_position(*vertex)].get(*next).map(|&next| next.position()) {
                Some(successor) if low[successor] == UNSEEN => entering = Some(successor),
                Some(successor) => {
                    low[*vertex] = low[*vertex].min(low[successor]);
                    *next += 1;
                }
                None => {
                    if low[*vertex] == *height {
                        let members = open.drain(*height as usize - 1..);
                        components.push(members.inspect(|&member| low[member.position()] = DONE));
                    }
                    path.pop();
                }
            }
        }
    }
    Ok(components)
}

/// For each of `count` vertices, the row of `components` that holds it.
pub(crate) fn membership<V: Key>(components: &Table<V>, count: usize) -> Vec<u32> {
    let mut component_of = vec![0; count];
    for (index, members) in components.rows().enumerate() {
        members.iter().for_each(|&member| component_of[member.position()] = index as u32);
    }
    component_of
}
