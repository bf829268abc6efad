//! Arguments that take all that clingo's take.

use crate::shutdown;
use crate::symbol::Term;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

/// A flag, for which any object will do.
#[derive(Clone, Copy)]
pub struct Truthy(pub bool);

impl FromPyObject<'_, '_> for Truthy {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Truthy> {
        object.is_truthy().map(Truthy)
    }
}

/// The items of any iterable.
#[derive(Default)]
pub struct Items<T>(pub Vec<T>);

impl<'py, T: FromPyObjectOwned<'py>> FromPyObject<'_, 'py> for Items<T> {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let convert = |item: Bound<'py, PyAny>| item.extract::<T>().map_err(Into::into);
        let items = if let Ok(list) = object.cast_exact::<PyList>() {
            collect(list.iter().map(convert))
        } else if let Ok(tuple) = object.cast_exact::<PyTuple>() {
            collect(tuple.iter().map(convert))
        } else {
            shutdown::callback(object.py(), || {
                object.try_iter()?.map(|item| convert(item?)).collect()
            })
        };
        items.map(Items)
    }
}

/// Allocates only once, which collecting results would not.
#[inline]
fn collect<T>(results: impl ExactSizeIterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut items = Vec::with_capacity(results.len());
    for result in results {
        items.push(result?);
    }
    Ok(items)
}

/// A literal, as a number or as a pair of a symbol and a truth value.
pub enum Operand {
    Number(i32),
    Symbol(Term, bool),
}

impl FromPyObject<'_, '_> for Operand {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Operand> {
        if !object.is_instance_of::<PyTuple>() && !object.is_instance_of::<PyList>() {
            return object.extract().map(Operand::Number);
        }
        Ok(Operand::Symbol(object.get_item(0)?.extract()?, object.get_item(1)?.is_truthy()?))
    }
}
