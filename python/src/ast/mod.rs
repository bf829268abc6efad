//! `clingo.ast`, on the library's untyped nodes. Their table says what each kind's attributes are.
//!
//! No Python code may run while a node's values are borrowed, since it might change that node.

mod input;
mod node;
mod sequence;
mod transform;
mod values;

pub use input::{Reading, add_node, seal_nodes};
pub use node::{Ast, make_node, rebuild_tree};
pub use sequence::Children;
pub use transform::descend;

use crate::errors::raise;
use lazyasp::Error;
use pyo3::exceptions::PyRecursionError;
use pyo3::prelude::*;

/// A tree that is cyclic or too large gets the kind of `RuntimeError` that Python has for that.
fn refuse(error: Error) -> PyErr {
    match error {
        Error::TooLarge(cause) => PyRecursionError::new_err(cause),
        other => raise(other),
    }
}
