//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use crate::index::Key;
use crate::limits::{Pace, STEPS_PER_PAUSE, resume, without_pauses};
use crate::table::Table;
use std::pin::pin;

/// The components of a graph, each listed after all those that it can reach.
pub(crate) fn strongly_connected<V: Key, K: Key>(successors: &Table<V, K>) -> Table<V> {
    without_pauses(strongly_connected_pausing(successors))
}

/// As [`strongly_connected`], unless `count` fails. That is told of the vertices and edges visited.
pub(crate) fn try_strongly_connected<V: Key, K: Key, E>(
    successors: &Table<V, K>,
    mut count: impl FnMut(usize) -> Result<(), E>,
) -> Result<Table<V>, E> {
    resume(pin!(strongly_connected_pausing(successors)), || count(STEPS_PER_PAUSE))
}

/// A vertex on the search path.
struct Visit {
    vertex: usize,
    /// The height of the stack of open vertices, with this one on top.
    height: u32,
    next_successor: usize,
}

pub(super) async fn strongly_connected_pausing<V: Key, K: Key>(
    successors: &Table<V, K>,
) -> Table<V> {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let mut components = Table::default();
    // For a vertex on `open`, the lowest height of that stack that it is known to reach.
    let mut low = vec![UNSEEN; successors.len()];
    let mut open: Vec<V> = Vec::new();
    let (mut path, mut pace) = (Vec::new(), Pace::default());
    for root in 0..successors.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(vertex) = entering.take() {
                open.push(V::from_position(vertex));
                low[vertex] = open.len() as u32;
                path.push(Visit { vertex, height: low[vertex], next_successor: 0 });
                pace.step(1 + successors[K::from_position(vertex)].len()).await;
            }
            let Some(Visit { vertex, height, next_successor: next }) = path.last_mut() else {
                break;
            };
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
    components
}

/// For each of `count` vertices, the row of `components` that holds it.
pub(crate) fn membership<V: Key>(components: &Table<V>, count: usize) -> Vec<u32> {
    let mut component_of = vec![0; count];
    for (index, members) in components.rows().enumerate() {
        members.iter().for_each(|&member| component_of[member.position()] = index as u32);
    }
    component_of
}
