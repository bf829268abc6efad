//! The costs and nodes that texts have named, so that a later text means the same by those names.

use super::atom::Literal;
use super::names::Names;
use hashbrown::HashMap;

/// Nodes that are not natural numbers are numbered from here.
const FIRST_NAMED_NODE: u32 = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    /// Each cost tuple, with the literal under which it has counted.
    pub costs: HashMap<String, Literal>,
    nodes: Names,
}

impl Labels {
    /// The node for a term. A natural number is the node with that number.
    pub fn node(&mut self, term: &str) -> u32 {
        term.parse().unwrap_or_else(|_| FIRST_NAMED_NODE + self.nodes.intern(term))
    }
}
