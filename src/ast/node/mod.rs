//! Untyped nodes, as the Python package hands them out: shared, mutable, and of any shape.
//!
//! A node has one value of the right sort for each field of its kind. Any node may be the child of
//! any other, itself included, so each pass over a tree runs `within_limits`. A pass holds the
//! read locks of the changed nodes on its path, and runs no code of a caller.

mod compare;
mod content;
mod extent;
mod limits;
mod print;
mod unpool;

pub use super::reading::{Item, Reading};
pub use super::table::Kind;
pub use content::Values;
pub use extent::Extent;
pub(crate) use extent::{Files, Point};
pub(crate) use limits::{Budget, Failure, within_limits};
pub use limits::{MAX_NODES, MAX_TREE_DEPTH, too_deep, too_large};
pub(crate) use print::Printed;

use crate::error::Error;
use crate::location::Location;
use crate::symbol::Held;
use content::Content;
use smol_str::SmolStr;
use std::slice;
use std::sync::Arc;

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are named after the variants of `Value`")]
pub enum Sort {
    Location,
    Number,
    Symbol,
    Text,
    Texts,
    Node,
    OptionalNode,
    Nodes,
}

/// A field of a [`Kind`] of node.
#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    /// clingo's name for it.
    pub name: &'static str,
    /// What it holds.
    pub sort: Sort,
}

/// The content of a field.
#[derive(Clone)]
#[allow(missing_docs, reason = "the types say it all")]
pub enum Value {
    Location(Extent),
    /// Also a flag, or a member of an enum.
    Number(i32),
    Symbol(Held),
    Text(SmolStr),
    Texts(Vec<String>),
    /// An optional node that is not there.
    Absent,
    Node(Node),
    Nodes(Vec<Node>),
}

impl Value {
    /// The nodes that it holds.
    #[inline]
    pub fn children(&self) -> &[Node] {
        match self {
            Value::Node(node) => slice::from_ref(node),
            Value::Nodes(nodes) => nodes,
            _ => &[],
        }
    }

    fn fits(&self, sort: Sort) -> bool {
        match self {
            Value::Location(_) => sort == Sort::Location,
            Value::Number(_) => sort == Sort::Number,
            Value::Symbol(_) => sort == Sort::Symbol,
            Value::Text(_) => sort == Sort::Text,
            Value::Texts(_) => sort == Sort::Texts,
            Value::Absent => sort == Sort::OptionalNode,
            Value::Node(_) => matches!(sort, Sort::Node | Sort::OptionalNode),
            Value::Nodes(_) => sort == Sort::Nodes,
        }
    }
}

impl From<Node> for Value {
    fn from(node: Node) -> Value {
        Value::Node(node)
    }
}

impl From<Option<Node>> for Value {
    fn from(node: Option<Node>) -> Value {
        node.map_or(Value::Absent, Value::Node)
    }
}

impl From<Vec<Node>> for Value {
    fn from(nodes: Vec<Node>) -> Value {
        Value::Nodes(nodes)
    }
}

/// A handle to a node. A clone is the same node.
#[derive(Clone)]
pub struct Node(Arc<Content>);

fn misfit(kind: Kind) -> Error {
    Error::Invalid(format!("invalid ast: these values are not those of a {}", kind.name()))
}

impl Node {
    /// A node with one value for each field.
    ///
    /// # Errors
    /// The values do not fit the fields.
    pub fn new(kind: Kind, values: Vec<Value>) -> Result<Node, Error> {
        if fit(kind, &values) { Ok(Node::from_values(kind, values)) } else { Err(misfit(kind)) }
    }

    pub(crate) fn from_values(kind: Kind, values: Vec<Value>) -> Node {
        debug_assert!(fit(kind, &values), "{kind:?}");
        Node(Content::from_list(kind, values))
    }

    pub(crate) fn from_array<const N: usize>(kind: Kind, values: [Value; N]) -> Node {
        debug_assert!(fit(kind, &values), "{kind:?}");
        Node(Content::new(kind, values))
    }

    /// What sort of node it is.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    /// One value for each field of its kind.
    #[inline]
    pub fn values(&self) -> Values<'_> {
        self.0.values()
    }

    /// Gives the field at a position another value.
    ///
    /// # Errors
    /// There is no such field, or the value does not fit it.
    pub fn set(&self, field: usize, value: Value) -> Result<(), Error> {
        if !self.kind().fields().get(field).is_some_and(|field| value.fits(field.sort)) {
            return Err(misfit(self.kind()));
        }
        self.0.values_mut()[field] = value;
        Ok(())
    }

    /// Changes the list of nodes at a position, if there is one. `edit` must not read this node.
    pub fn edit_nodes<T>(&self, field: usize, edit: impl FnOnce(&mut Vec<Node>) -> T) -> Option<T> {
        if let Value::Nodes(list) = self.0.values_mut().get_mut(field)? {
            Some(edit(list))
        } else {
            None
        }
    }

    /// Likewise for a list of texts.
    pub fn edit_texts<T>(
        &self,
        field: usize,
        edit: impl FnOnce(&mut Vec<String>) -> T,
    ) -> Option<T> {
        if let Value::Texts(list) = self.0.values_mut().get_mut(field)? {
            Some(edit(list))
        } else {
            None
        }
    }

    /// What tells this node from all others while it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Its location, if its kind has one.
    pub(crate) fn location(&self) -> Option<Location> {
        if let Value::Location(location) = &self.values()[0] {
            Some(location.location())
        } else {
            None
        }
    }

    /// A new node with the same children.
    pub fn shallow_copy(&self) -> Node {
        Node::from_values(self.kind(), self.values().to_vec())
    }

    /// A tree of new nodes, in which none is shared.
    ///
    /// # Errors
    /// [`Error::TooLarge`], if the tree is cyclic or passes a limit. So it is for all passes.
    pub fn deep_copy(&self) -> Result<Node, Error> {
        self.check_size()?;
        within_limits(|budget| self.copy(budget))
    }

    fn copy(&self, budget: Budget<'_>) -> Result<Node, Failure> {
        let budget = budget.enter()?;
        let copy = |value: &Value| match value {
            Value::Node(node) => node.copy(budget).map(Value::Node),
            Value::Nodes(nodes) => nodes
                .iter()
                .map(|node| node.copy(budget))
                .collect::<Result<_, _>>()
                .map(Value::Nodes),
            other => Ok(other.clone()),
        };
        let values = self.values().iter().map(copy).collect::<Result<_, _>>()?;
        Ok(Node::from_values(self.kind(), values))
    }

    /// All nodes of the tree, each after its children, and a shared one as often as it occurs.
    pub fn postorder(&self) -> Result<Vec<Node>, Error> {
        within_limits(|budget| {
            let mut nodes = Vec::new();
            self.traverse(budget, &mut |node| nodes.push(node.clone())).map(|()| nodes)
        })
    }

    /// Fails before a pass would fill the memory with copies of shared nodes.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        within_limits(|budget| self.traverse(budget, &mut |_| ()))
    }

    fn traverse(&self, budget: Budget<'_>, leave: &mut impl FnMut(&Node)) -> Result<(), Failure> {
        let budget = budget.enter()?;
        for child in self.values().iter().flat_map(Value::children) {
            child.traverse(budget, leave)?;
        }
        leave(self);
        Ok(())
    }
}

fn fit(kind: Kind, values: &[Value]) -> bool {
    let fields = kind.fields();
    values.len() == fields.len() && values.iter().zip(fields).all(|(v, field)| v.fits(field.sort))
}
