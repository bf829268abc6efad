//! Trees from text, and into a `Control`.

use super::node::Ast;
use super::refuse;
use crate::engine::Engine;
use crate::errors::{claim, failure, raise};
use lazyasp::ast::node::{self, Item};
use lazyasp::{Control, Error, cli};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Mutex;

/// Yields the statements of a stack of texts, and for each message whether it is an error, and its
/// text.
#[pyclass(module = "lazyasp._native", frozen)]
pub struct Reading(Mutex<node::Reading>);

#[pymethods]
impl Reading {
    #[new]
    fn new() -> Reading {
        Reading(Mutex::new(node::Reading::new(cli::open)))
    }

    fn push_text(&self, name: &str, text: &[u8]) -> PyResult<()> {
        claim(&self.0)?.push_text(name, text.into()).map_err(raise)
    }

    /// Says whether the file is new.
    fn push_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<bool> {
        py.detach(|| claim(&self.0)?.push_file(&path).map_err(raise))
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let item = claim(&self.0)?.next();
        let convert = |item| match item {
            Item::Statement(node) => Ast::new(node).into_bound_py_any(py),
            Item::Message(message) => {
                (message.kind.is_error(), format!("{message}\n")).into_bound_py_any(py)
            }
        };
        item.map(convert).transpose()
    }
}

/// The interpreter stays locked, so that no other thread changes a node while it is read.
fn build(engine: &Engine, call: impl FnOnce(&mut Control) -> Result<(), Error>) -> PyResult<()> {
    let outcome = call(&mut *engine.control()?);
    let Err(Error::Grounding(errors)) = outcome else { return outcome.map_err(refuse) };
    errors.iter().for_each(|error| engine.queue.add_message(error));
    Err(failure(Error::Grounding(errors)))
}

/// Reads a statement, and adds it to the open batch of an engine.
#[pyfunction]
pub fn add_node(engine: &Bound<'_, Engine>, statement: &Bound<'_, Ast>) -> PyResult<()> {
    build(engine.get(), |control| control.add_node(&statement.get().0))
}

/// Ends the batch, which then counts as one text.
#[pyfunction]
pub fn seal_nodes(engine: &Bound<'_, Engine>) -> PyResult<()> {
    build(engine.get(), Control::seal_nodes)
}
