//! The values of attributes, from Python and to it.

use super::node::Ast;
use super::sequence::Children;
use crate::arguments::Items;
use crate::symbol::Term;
use lazyasp::ast::node::{Node, Sort, Value};
use lazyasp::ast::{Location, Position};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyType};
use pyo3::{IntoPyObjectExt, intern};

const MODULE: &str = "lazyasp.ast";

/// A node as an argument.
pub struct Child(pub Node);

impl FromPyObject<'_, '_> for Child {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Child> {
        Ok(Child(object.cast::<Ast>()?.get().0.clone()))
    }
}

fn position_from(object: &Bound<'_, PyAny>) -> PyResult<Position> {
    let py = object.py();
    Ok(Position {
        file: object.getattr(intern!(py, "filename"))?.cast::<PyString>()?.to_str()?.into(),
        line: object.getattr(intern!(py, "line"))?.extract()?,
        column: object.getattr(intern!(py, "column"))?.extract()?,
    })
}

/// The value for an attribute of this sort.
pub fn value_from(sort: Sort, object: &Bound<'_, PyAny>) -> PyResult<Value> {
    let py = object.py();
    Ok(match sort {
        Sort::Location => {
            let begin = position_from(&object.getattr(intern!(py, "begin"))?)?;
            let end = position_from(&object.getattr(intern!(py, "end"))?)?;
            Value::Location(Location { begin, end }.into())
        }
        Sort::Number => Value::Number(object.extract()?),
        Sort::Symbol => Value::Symbol(object.extract::<Term>()?.0),
        Sort::Text => Value::Text(object.cast::<PyString>()?.to_str()?.into()),
        Sort::Texts => Value::Texts(object.extract::<Items<String>>()?.0),
        Sort::OptionalNode if object.is_none() => Value::Absent,
        Sort::Node | Sort::OptionalNode => Value::Node(object.extract::<Child>()?.0),
        Sort::Nodes => match object.cast::<Children>().map(|children| children.get().value()) {
            Ok(nodes @ Value::Nodes(_)) => nodes,
            _ => {
                let children = object.extract::<Items<Child>>()?.0;
                Value::Nodes(children.into_iter().map(|child| child.0).collect())
            }
        },
    })
}

fn location_to<'py>(py: Python<'py>, location: &Location) -> PyResult<Bound<'py, PyAny>> {
    static POSITION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static LOCATION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let class = POSITION.import(py, MODULE, "Position")?;
    let position = |at: &Position| class.call1((&*at.file, at.line, at.column));
    let ends = (position(&location.begin)?, position(&location.end)?);
    LOCATION.import(py, MODULE, "Location")?.call1(ends)
}

/// A value as an object of its own. A list becomes a `list`.
pub fn value_to(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Location(extent) => location_to(py, &extent.location()),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Symbol(held) => Term(held).into_bound_py_any(py),
        Value::Text(text) => text.as_str().into_bound_py_any(py),
        Value::Texts(texts) => texts.into_bound_py_any(py),
        Value::Absent => Ok(py.None().into_bound(py)),
        Value::Node(node) => Ast::new(node).into_bound_py_any(py),
        Value::Nodes(nodes) => {
            nodes.into_iter().map(Ast::new).collect::<Vec<_>>().into_bound_py_any(py)
        }
    }
}

/// The attribute of a node at a position. A list becomes a live view.
pub fn attribute<'py>(owner: &Bound<'py, Ast>, field: usize) -> PyResult<Bound<'py, PyAny>> {
    static NODES: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static TEXTS: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let (py, node) = (owner.py(), &owner.get().0);
    match node.kind().fields()[field].sort {
        Sort::Nodes => NODES.import(py, MODULE, "ASTSequence")?.call1((owner, field)),
        Sort::Texts => TEXTS.import(py, MODULE, "StrSequence")?.call1((owner, field)),
        _ => {
            let value = node.values()[field].clone();
            value_to(py, value)
        }
    }
}
