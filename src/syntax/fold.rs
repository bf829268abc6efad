//! Working through a tree from the leaves up, with a stack on the heap.
//!
//! A term may nest [`MAX_DEPTH`](super::MAX_DEPTH) deep, and a thread may have little stack.

use std::vec::Drain;

/// The result for the root. `child` gives the child of a node at a position, if there is one, and
/// `combine` the result for a node from those for its children. Both go from left to right.
pub(crate) fn fold<State, Node: Copy, T, E>(
    state: &mut State,
    root: Node,
    child: impl Fn(&mut State, Node, usize) -> Option<Node>,
    combine: impl Fn(&mut State, Node, Drain<'_, T>) -> Result<T, E>,
) -> Result<T, E> {
    // Each node on the path has the place in `results` where those of its children start.
    let (mut path, mut results) = (Vec::new(), Vec::new());
    let (mut node, mut start) = (root, 0);
    loop {
        if let Some(next) = child(state, node, results.len() - start) {
            path.push((node, start));
            (node, start) = (next, results.len());
            continue;
        }
        let result = combine(state, node, results.drain(start..))?;
        let Some(parent) = path.pop() else { return Ok(result) };
        results.push(result);
        (node, start) = parent;
    }
}
