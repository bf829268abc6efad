//! What keeps a recursive pass over a cyclic, deep or widely shared tree from crashing.
//!
//! A pass first runs on the caller's stack, which may be small, and so only to a modest depth. In
//! the rare case that this is not enough, it starts again on a thread with a stack of known size.

use super::Node;
use crate::error::Error;
use crate::syntax::MAX_DEPTH;
use std::cell::Cell;
use std::{panic, thread};

/// The deepest term that the parser takes, with room for the statement around it.
pub const MAX_TREE_DEPTH: usize = MAX_DEPTH + 24;

/// The most nodes that one pass may meet or make. A shared node counts each time.
pub const MAX_NODES: usize = 1 << 24;

const DEPTH_ON_ANY_STACK: usize = 32;

/// Pages that are never touched cost nothing, so this allows for frames without optimisation.
const LARGE_STACK: usize = 32 << 20;

/// Why a pass ended early.
pub(crate) enum Failure {
    TooDeep,
    TooLarge,
    Invalid(String),
}

impl Failure {
    #[cold]
    pub fn unexpected(found: &Node, expected: &str) -> Failure {
        Failure::at(found, &format!("expected {expected}, but found {}", found.kind().name()))
    }

    #[cold]
    pub fn at(node: &Node, cause: &str) -> Failure {
        Failure::Invalid(match node.location() {
            Some(location) => format!("{cause} at {location}"),
            None => cause.into(),
        })
    }
}

/// What a pass has left: levels below the present one, and nodes in all.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    depth: usize,
    nodes: &'a Cell<usize>,
}

impl Budget<'_> {
    /// Counts a node, and returns the budget for its children.
    #[inline]
    pub fn enter(self) -> Result<Self, Failure> {
        self.spend(1)?;
        Ok(Budget { depth: self.depth.checked_sub(1).ok_or(Failure::TooDeep)?, ..self })
    }

    #[inline]
    pub fn spend(self, nodes: usize) -> Result<(), Failure> {
        self.nodes.set(self.nodes.get().checked_sub(nodes).ok_or(Failure::TooLarge)?);
        Ok(())
    }
}

/// The error for a tree that passes [`MAX_TREE_DEPTH`].
pub fn too_deep() -> Error {
    Error::TooLarge(format!("invalid ast: the tree is cyclic, or nests over {MAX_DEPTH} deep"))
}

/// The error for a tree that passes [`MAX_NODES`].
pub fn too_large() -> Error {
    Error::TooLarge("invalid ast: the tree has over 2^24 nodes, or 256 MiB of text".into())
}

/// Runs a pass, perhaps twice, so it must have no effect but its result. The other thread is in no
/// lease: the names that a pass over a deep tree makes are kept for good.
pub(crate) fn within_limits<T: Send>(
    pass: impl Fn(Budget<'_>) -> Result<T, Failure> + Sync,
) -> Result<T, Error> {
    let run = |depth| pass(Budget { depth, nodes: &Cell::new(MAX_NODES) });
    let mut outcome = run(DEPTH_ON_ANY_STACK);
    if let Err(Failure::TooDeep) = outcome {
        on_large_stack(&mut || outcome = run(MAX_TREE_DEPTH))?;
    }
    outcome.map_err(|failure| match failure {
        Failure::TooDeep => too_deep(),
        Failure::TooLarge => too_large(),
        Failure::Invalid(cause) => Error::Invalid(format!("invalid ast: {cause}")),
    })
}

#[cold]
fn on_large_stack(work: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(LARGE_STACK).spawn_scoped(scope, work)?;
        worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
        Ok(())
    })
}
