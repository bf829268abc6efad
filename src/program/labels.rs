//! The costs and nodes that texts have named, so that a later text means the same by those names.

use super::atom::Literal;
use crate::symbol::{Held, Symbol};
use hashbrown::HashMap;

/// Nodes that are not natural numbers are numbered from here.
const FIRST_NAMED_NODE: u32 = 1 << 31;

#[derive(Clone, Debug, Default)]
pub(super) struct Labels {
    /// Each cost tuple, with the literal under which it has counted.
    pub costs: HashMap<Held, Literal>,
    nodes: HashMap<Held, u32>,
}

impl Labels {
    /// The node for a term. A natural number is the node with that number.
    pub fn node(&mut self, term: Symbol) -> u32 {
        if let Some(number @ 0..) = term.as_number() {
            return number.unsigned_abs();
        }
        let next = FIRST_NAMED_NODE + self.nodes.len() as u32;
        *self.nodes.entry(Held::new(term)).or_insert(next)
    }
}
