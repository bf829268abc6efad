//! Arguments that take all that clingo's take.

use pyo3::prelude::*;
use pyo3::types::PyList;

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
        let Ok(list) = object.cast_exact::<PyList>() else {
            let items = object.try_iter()?.map(|item| item?.extract::<T>().map_err(Into::into));
            return items.collect::<PyResult<_>>().map(Items);
        };
        let mut items = Vec::with_capacity(list.len());
        for item in list.iter() {
            items.push(item.extract::<T>().map_err(Into::into)?);
        }
        Ok(Items(items))
    }
}
