//! The nodes of a circuit, and their literals.

use crate::index::index_type;
use index_vec::IndexVec;
use std::ops::Not;

index_type!(
    /// An input or gate, numbered in the order of creation. The first is the constant true.
    pub(crate) struct Node
);

pub(crate) type ByNode<T> = IndexVec<Node, T>;

/// A node of a circuit, or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    #[inline]
    pub fn of_node(node: Node) -> Lit {
        Lit(node.0 << 1)
    }

    #[inline]
    pub fn node(self) -> Node {
        Node(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The literal that holds when this one has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Lit {
        Lit(self.0 ^ u32::from(!value))
    }

    pub fn constant(self) -> Option<bool> {
        (self.node() == Lit::TRUE.node()).then_some(self == Lit::TRUE)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        self.is(false)
    }
}
