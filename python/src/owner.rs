//! Ends a search in the background once nobody can use it.
//!
//! That runs no Python code: a `__del__` would swallow a `KeyboardInterrupt` that came meanwhile.

use crate::errors::lock;
use crate::search::Search;
use crate::shutdown;
use pyo3::prelude::*;
use std::sync::Mutex;

/// Held by all that can use a search in the background, which ends with the last of them.
#[pyclass(module = "lazyasp._native", frozen)]
#[derive(Default)]
pub struct Owner(Mutex<Option<Background>>);

struct Background {
    search: Py<Search>,
    /// If the search yields, the `SimpleQueue` on which its thread waits between models.
    requests: Option<Py<PyAny>>,
}

#[pymethods]
impl Owner {
    #[new]
    fn new() -> Owner {
        Owner::default()
    }

    /// Takes the search that now runs in the background, in place of any earlier one.
    fn own(&self, search: Py<Search>, requests: Option<Py<PyAny>>) {
        let _earlier = lock(&self.0).replace(Background { search, requests });
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        let Some(Background { search, requests }) = lock(&self.0).take() else { return };
        search.get().abandon();
        // While Python shuts down, the thread no longer runs.
        let (Some(requests), false) = (requests, shutdown::has_begun()) else { return };
        Python::try_attach(|py| {
            // The drop may be part of the unwinding for an exception.
            let raised = PyErr::take(py);
            let is_woken = requests.call_method1(py, "put", (py.None(),)).is_ok();
            if is_woken {
                // The `Control` outlives the handle, and its next call needs the solver back.
                search.get().await_closing(py);
            }
            if let Some(raised) = raised {
                raised.restore(py);
            }
        });
    }
}
