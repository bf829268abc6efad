//! The one class of all nodes.

use super::refuse;
use super::values::{attribute, value_from, value_to};
use crate::arguments::Truthy;
use crate::errors::lock;
use lazyasp::ast::node::{Kind, Node, Sort, Value};
use pyo3::basic::CompareOp;
use pyo3::exceptions::{PyAttributeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A node. Its attributes are the arguments of the function that makes its type.
///
/// Nodes are mutable, and share their children. They are compared and hashed by content, without
/// their locations.
#[pyclass(name = "AST", module = "lazyasp.ast", frozen)]
pub struct Ast(pub Node, Mutex<Option<KnownHash>>);

/// A hash holds until any node changes, since a node does not know whose child it is.
#[derive(Clone, Copy)]
struct KnownHash {
    value: u64,
    /// The value of [`CHANGES`] before it was computed.
    changes: u64,
}

/// How often a node has been changed in place.
static CHANGES: AtomicU64 = AtomicU64::new(0);

/// Comes after each change to a node that Python already has.
pub fn note_change() {
    CHANGES.fetch_add(1, Relaxed);
}

/// A node as it is pickled: its kind and its values, with the number of children for those.
type Record<'py> = (usize, Vec<Bound<'py, PyAny>>);

fn has_children(sort: Sort) -> bool {
    matches!(sort, Sort::Node | Sort::OptionalNode | Sort::Nodes)
}

fn kind_of(number: usize) -> PyResult<Kind> {
    Kind::ALL.get(number).copied().ok_or_else(|| PyValueError::new_err("no such type of node"))
}

impl Ast {
    pub fn new(node: Node) -> Ast {
        Ast(node, Mutex::new(None))
    }

    fn field(&self, name: &str) -> Option<usize> {
        self.0.kind().fields().iter().position(|field| field.name == name)
    }

    fn convert(&self, field: usize, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        value_from(self.0.kind().fields()[field].sort, object)
    }
}

#[pymethods]
impl Ast {
    /// Attributes of the node come first: `__getattr__` would cost an exception for each.
    fn __getattribute__<'py>(
        this: &Bound<'py, Self>,
        name: &Bound<'py, PyString>,
    ) -> PyResult<Bound<'py, PyAny>> {
        static ORDINARY: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, text) = (this.py(), name.to_str()?);
        if text == "ast_type" {
            return this.get().ast_type(py);
        } else if let Some(field) = this.get().field(text) {
            return attribute(this, field);
        }
        let ordinary = ORDINARY.get_or_try_init(py, || {
            py.get_type::<PyAny>().getattr("__getattribute__").map(Bound::unbind)
        })?;
        ordinary.bind(py).call1((this, name))
    }

    fn __setattr__(&self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let missing = || {
            let kind = self.0.kind().name();
            PyAttributeError::new_err(format!("a node of type {kind} has no attribute '{name}'"))
        };
        let field = self.field(name).ok_or_else(missing)?;
        self.0.set(field, self.convert(field, value)?).map_err(refuse)?;
        note_change();
        Ok(())
    }

    /// The sort of node.
    #[getter]
    fn ast_type<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        static MEMBERS: PyOnceLock<Vec<Py<PyAny>>> = PyOnceLock::new();
        let members = MEMBERS.get_or_try_init(py, || {
            let class = py.import("lazyasp.ast")?.getattr("ASTType")?;
            let member = |kind: &Kind| class.getattr(kind.name()).map(Bound::unbind);
            Kind::ALL.iter().map(member).collect::<PyResult<_>>()
        })?;
        Ok(members[self.0.kind() as usize].bind(py).clone())
    }

    /// The names of the attributes that hold nodes, or might.
    #[getter]
    fn child_keys(&self) -> Vec<&'static str> {
        let fields = self.0.kind().fields().iter();
        fields.filter(|field| has_children(field.sort)).map(|field| field.name).collect()
    }

    /// The names of all attributes.
    fn keys(&self) -> Vec<&'static str> {
        self.0.kind().fields().iter().map(|field| field.name).collect()
    }

    /// The values of all attributes.
    fn values<'py>(this: &Bound<'py, Self>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        (0..this.get().0.kind().fields().len()).map(|field| attribute(this, field)).collect()
    }

    /// The name and the value of each attribute.
    fn items<'py>(this: &Bound<'py, Self>) -> PyResult<Vec<(&'static str, Bound<'py, PyAny>)>> {
        Ok(this.get().keys().into_iter().zip(Ast::values(this)?).collect())
    }

    /// A copy with other values for some attributes, or given none, the node itself.
    #[pyo3(signature = (**kwargs))]
    fn update<'py>(
        this: &Bound<'py, Self>,
        kwargs: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, Self>> {
        let Some(changes) = kwargs.filter(|changes| !changes.is_empty()) else {
            return Ok(this.clone());
        };
        let copy = this.get().__copy__();
        for (name, value) in changes.iter() {
            if let Some(field) = copy.field(name.cast::<PyString>()?.to_str()?) {
                copy.0.set(field, copy.convert(field, &value)?).map_err(refuse)?;
            }
        }
        Bound::new(this.py(), copy)
    }

    /// One node for each choice from the pools. In a conditional literal, `other` is for the
    /// literal and `condition` for the condition. Any other node only looks at `other`.
    #[pyo3(signature = (other = Truthy(true), condition = Truthy(true)))]
    fn unpool(&self, other: Truthy, condition: Truthy) -> PyResult<Vec<Ast>> {
        Ok(self.0.unpool(other.0, condition.0).map_err(refuse)?.into_iter().map(Ast::new).collect())
    }

    fn __str__(&self) -> PyResult<String> {
        self.0.text().map_err(refuse)
    }

    /// The calls that would make the node. It is built from the leaves up, and so takes no stack.
    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let mut stack: Vec<String> = Vec::new();
        for node in self.0.postorder().map_err(refuse)? {
            let (values, mut arguments) = (node.values().to_vec(), Vec::new());
            for value in values.into_iter().rev() {
                let first = stack.len().saturating_sub(value.children().len());
                let children = stack.split_off(first).join(", ");
                arguments.push(match value {
                    Value::Node(_) => children,
                    Value::Nodes(_) => format!("[{children}]"),
                    other => value_to(py, other)?.repr()?.to_string(),
                });
            }
            arguments.reverse();
            stack.push(format!("ast.{}({})", node.kind().name(), arguments.join(", ")));
        }
        Ok(stack.concat())
    }

    fn __hash__(&self) -> PyResult<u64> {
        let (mut known, changes) = (lock(&self.1), CHANGES.load(Relaxed));
        if let Some(hash) = known.filter(|hash| hash.changes == changes) {
            return Ok(hash.value);
        }
        let value = self.0.hash().map_err(refuse)?;
        *known = Some(KnownHash { value, changes });
        Ok(value)
    }

    fn __richcmp__(&self, other: &Bound<'_, Ast>, operator: CompareOp) -> PyResult<bool> {
        Ok(operator.matches(self.0.compare(&other.get().0).map_err(refuse)?))
    }

    fn __copy__(&self) -> Ast {
        Ast::new(self.0.shallow_copy())
    }

    fn __deepcopy__(&self, memo: &Bound<'_, PyAny>) -> PyResult<Ast> {
        // A deep copy shares nothing, not even a node that it meets twice.
        _ = memo;
        self.0.deep_copy().map(Ast::new).map_err(refuse)
    }

    /// A flat list, so that the depth of a tree is nothing to `pickle`.
    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, (Vec<Record<'py>>,))> {
        let mut records = Vec::new();
        for node in self.0.postorder().map_err(refuse)? {
            let values = node.values().to_vec();
            let flat = |value: Value| match value {
                Value::Absent | Value::Node(_) | Value::Nodes(_) => {
                    value.children().len().into_bound_py_any(py)
                }
                other => value_to(py, other),
            };
            records.push((
                node.kind() as usize,
                values.into_iter().map(flat).collect::<PyResult<_>>()?,
            ));
        }
        let rebuild = py.import("lazyasp._native")?.getattr(intern!(py, "rebuild_tree"))?;
        Ok((rebuild, (records,)))
    }
}

/// The tree that was pickled as these nodes, each after its children.
#[pyfunction]
pub fn rebuild_tree(records: Vec<Record<'_>>) -> PyResult<Ast> {
    let (mut stack, broken) = (Vec::new(), || PyValueError::new_err("these nodes are no tree"));
    for (number, objects) in records {
        let (kind, mut values) = (kind_of(number)?, Vec::new());
        for (field, object) in kind.fields().iter().zip(&objects).rev() {
            if !has_children(field.sort) {
                values.push(value_from(field.sort, object)?);
                continue;
            }
            let first = stack.len().checked_sub(object.extract()?).ok_or_else(broken)?;
            let mut children: Vec<Node> = stack.split_off(first);
            values.push(if field.sort == Sort::Nodes {
                children.into()
            } else {
                children.pop().into()
            });
        }
        values.reverse();
        stack.push(Node::new(kind, values).map_err(|_| broken())?);
    }
    let [root] = <[Node; 1]>::try_from(stack).map_err(|_| broken())?;
    Ok(Ast::new(root))
}

/// A node of the type with this name, given the values of its attributes.
#[pyfunction]
#[pyo3(signature = (name, *values))]
pub fn make_node(name: &str, values: &Bound<'_, PyTuple>) -> PyResult<Ast> {
    let number = Kind::ALL.iter().position(|kind| kind.name() == name);
    let kind = kind_of(number.unwrap_or(usize::MAX))?;
    let values = kind.fields().iter().zip(values.iter());
    let values = values.map(|(field, object)| value_from(field.sort, &object));
    Node::new(kind, values.collect::<PyResult<_>>()?).map(Ast::new).map_err(refuse)
}
