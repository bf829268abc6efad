//! The part of `Transformer` that passes over the nodes for which it has no method.
//!
//! The path is kept on the heap. The methods may come back here, as deep as Python lets them.

use super::node::Ast;
use super::refuse;
use super::values::Child;
use crate::shutdown;
use lazyasp::ast::node::{Kind, MAX_NODES, MAX_TREE_DEPTH, Node, Value, too_deep, too_large};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyString, PyTuple};

/// A node whose children are being visited.
struct Frame {
    node: Node,
    /// Its values as they were, once one of them has changed.
    changed: Option<Vec<Value>>,
    /// The next child: its attribute, and its place in that.
    field: usize,
    index: usize,
}

impl Frame {
    fn new(node: Node) -> Frame {
        Frame { node, changed: None, field: 0, index: 0 }
    }

    fn next_child(&mut self) -> Option<Node> {
        let own = self.node.values();
        let values = self.changed.as_deref().unwrap_or(&own);
        loop {
            if let Some(child) = values.get(self.field)?.children().get(self.index) {
                self.index += 1;
                return Some(child.clone());
            }
            (self.field, self.index) = (self.field + 1, 0);
        }
    }

    /// Puts a node, or with `None` nothing, in the place of the latest child.
    fn replace(&mut self, replacement: Option<Node>) {
        let values = self.changed.get_or_insert_with(|| self.node.values().to_vec());
        match (&mut values[self.field], replacement) {
            // A method may have shortened the list.
            (Value::Nodes(list), Some(node)) => {
                if let Some(place) = list.get_mut(self.index - 1) {
                    *place = node;
                }
            }
            (value, replacement) => *value = replacement.into(),
        }
    }

    fn finish(self) -> PyResult<Option<Node>> {
        let kind = self.node.kind();
        self.changed.map(|values| Node::new(kind, values).map_err(refuse)).transpose()
    }
}

/// A transformer with the arguments of one visit.
struct Visitor<'a, 'py> {
    transformer: &'a Bound<'py, PyAny>,
    args: &'a Bound<'py, PyTuple>,
    kwargs: &'a Bound<'py, PyDict>,
    /// By kind, once it has been looked up.
    methods: Vec<Option<Option<Bound<'py, PyAny>>>>,
}

impl<'py> Visitor<'_, 'py> {
    fn method(&mut self, kind: Kind) -> PyResult<Option<Bound<'py, PyAny>>> {
        static NAMES: PyOnceLock<Vec<Py<PyString>>> = PyOnceLock::new();
        if let Some(known) = &self.methods[kind as usize] {
            return Ok(known.clone());
        }
        let py = self.transformer.py();
        let name = |kind: &Kind| PyString::intern(py, &format!("visit_{}", kind.name())).unbind();
        let names = NAMES.get_or_init(py, || Kind::ALL.iter().map(name).collect());
        let method = self.transformer.getattr_opt(names[kind as usize].bind(py))?;
        self.methods[kind as usize] = Some(method.clone());
        Ok(method)
    }

    fn call(
        &self,
        method: &Bound<'py, PyAny>,
        node: &Bound<'py, Ast>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if self.args.is_empty() && self.kwargs.is_empty() {
            return method.call1((node,));
        }
        let arguments: Vec<_> =
            [node.clone().into_any()].into_iter().chain(self.args.iter()).collect();
        method.call(PyTuple::new(method.py(), arguments)?, Some(self.kwargs))
    }

    /// The node with its children visited, if any has changed.
    fn descend(&mut self, root: Node) -> PyResult<Option<Node>> {
        let (py, mut path, mut frame) = (self.transformer.py(), Vec::new(), Frame::new(root));
        for _ in 0..2 * MAX_NODES {
            let Some(child) = frame.next_child() else {
                let result = frame.finish()?;
                let Some(parent) = path.pop() else { return Ok(result) };
                frame = parent;
                if result.is_some() {
                    frame.replace(result);
                }
                continue;
            };
            if let Some(method) = self.method(child.kind())? {
                let given = Bound::new(py, Ast::new(child))?;
                let result = self.call(&method, &given)?;
                if result.is_none() {
                    frame.replace(None);
                } else if !result.is(&given) {
                    frame.replace(Some(result.extract::<Child>()?.0));
                }
            } else if path.len() < MAX_TREE_DEPTH {
                path.push(std::mem::replace(&mut frame, Frame::new(child)));
            } else {
                return Err(refuse(too_deep()));
            }
        }
        Err(refuse(too_large()))
    }
}

/// Visits the children of a node, and returns the node itself or a copy with those that changed.
#[pyfunction]
pub fn descend<'py>(
    transformer: &Bound<'py, PyAny>,
    node: &Bound<'py, Ast>,
    args: &Bound<'py, PyTuple>,
    kwargs: &Bound<'py, PyDict>,
) -> PyResult<Bound<'py, Ast>> {
    let mut visitor = Visitor { transformer, args, kwargs, methods: vec![None; Kind::ALL.len()] };
    let changed = shutdown::callback(node.py(), || visitor.descend(node.get().0.clone()))?;
    changed.map_or_else(|| Ok(node.clone()), |changed| Bound::new(node.py(), Ast::new(changed)))
}
