//! Live views of the attributes that are lists.

use super::node::note_change;
use super::values::{Child, value_to};
use lazyasp::ast::node::{Node, Sort, Value};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PySlice};

/// The list at a position among the attributes of a node. It has nodes or strings.
#[pyclass(module = "lazyasp._native", frozen, subclass)]
pub struct Children {
    owner: Node,
    field: usize,
}

/// A change to a list. Indices may count from the end.
#[derive(Clone, Copy)]
enum Edit {
    Replace(isize),
    Remove(isize),
    Insert(isize),
    Clear,
}

fn position(index: isize, length: usize) -> Option<usize> {
    let position = if index < 0 { length.checked_add_signed(index)? } else { index as usize };
    if position < length { Some(position) } else { None }
}

fn out_of_range() -> PyErr {
    PyIndexError::new_err("sequence index out of range")
}

impl Edit {
    /// `None`, if the index is out of range.
    fn apply<T>(self, list: &mut Vec<T>, item: Option<T>) -> Option<()> {
        let length = list.len();
        match self {
            Edit::Replace(index) => list[position(index, length)?] = item?,
            Edit::Remove(index) => drop(list.remove(position(index, length)?)),
            Edit::Insert(index) => {
                let nearest_end = if index < 0 { 0 } else { length };
                list.insert(position(index, length).unwrap_or(nearest_end), item?);
            }
            Edit::Clear => list.clear(),
        }
        Some(())
    }
}

impl Children {
    /// A copy of the list.
    pub fn value(&self) -> Value {
        self.owner.values()[self.field].clone()
    }

    fn edit(&self, edit: Edit, item: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let outcome = if self.owner.kind().fields()[self.field].sort == Sort::Nodes {
            let item = item.map(|item| item.extract::<Child>()).transpose()?.map(|child| child.0);
            self.owner.edit_nodes(self.field, |list| edit.apply(list, item))
        } else {
            let item = item.map(|item| item.extract::<String>()).transpose()?;
            self.owner.edit_texts(self.field, |list| edit.apply(list, item))
        };
        note_change();
        outcome.flatten().ok_or_else(out_of_range)
    }

    fn item(&self, index: isize) -> Option<Value> {
        Some(match &self.owner.values()[self.field] {
            Value::Texts(texts) => {
                Value::Text(texts[position(index, texts.len())?].as_str().into())
            }
            nodes => {
                Value::Node(nodes.children()[position(index, nodes.children().len())?].clone())
            }
        })
    }
}

#[pymethods]
impl Children {
    #[new]
    fn new(owner: Child, field: usize) -> PyResult<Children> {
        match owner.0.kind().fields().get(field).map(|field| field.sort) {
            Some(Sort::Nodes | Sort::Texts) => Ok(Children { owner: owner.0, field }),
            _ => Err(PyValueError::new_err("the attribute is no list")),
        }
    }

    fn __len__(&self) -> usize {
        match &self.owner.values()[self.field] {
            Value::Texts(texts) => texts.len(),
            nodes => nodes.children().len(),
        }
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        value_to(py, self.value())?.try_iter()
    }

    fn __getitem__<'py>(
        this: &Bound<'py, Self>,
        index: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        if index.is_instance_of::<PySlice>() {
            let util = this.py().import("lazyasp.util")?;
            let slice = util.call_method1("Slice", (index,))?;
            return util.call_method1("SlicedMutableSequence", (this, slice));
        }
        value_to(this.py(), this.get().item(index.extract()?).ok_or_else(out_of_range)?)
    }

    fn __setitem__(&self, index: isize, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(Edit::Replace(index), Some(value))
    }

    fn __delitem__(&self, index: isize) -> PyResult<()> {
        self.edit(Edit::Remove(index), None)
    }

    /// Puts a value before an index, as a list does.
    fn insert(&self, index: isize, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.edit(Edit::Insert(index), Some(value))
    }

    /// Removes all values.
    fn clear(&self) -> PyResult<()> {
        self.edit(Edit::Clear, None)
    }
}
