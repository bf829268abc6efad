//! Keeps daemon threads from running Python code on top of ours while the interpreter shuts down.
//!
//! Before 3.14, CPython ends such a thread by unwinding its stack, which aborts the process if that
//! passes through Rust. So an exit handler waits for those that are in a callback, and later
//! callbacks raise `SystemExit`, which ends a thread in silence.

use crate::errors::lock;
use pyo3::exceptions::PySystemExit;
use pyo3::intern;
use pyo3::prelude::*;
use std::sync::{Mutex, OnceLock};
use std::thread::{self, ThreadId};

/// The thread that shuts the interpreter down, once one does.
static CLOSER: OnceLock<ThreadId> = OnceLock::new();

/// Python's name for each thread that is in a callback, once for each callback.
static INSIDE: Mutex<Vec<u64>> = Mutex::new(Vec::new());

thread_local! {
    static IDENT: std::cell::OnceCell<u64> = const { std::cell::OnceCell::new() };
}

fn ident(py: Python<'_>) -> PyResult<u64> {
    if let Some(ident) = IDENT.with(|known| known.get().copied()) {
        return Ok(ident);
    }
    let module = py.import(intern!(py, "_thread"))?;
    let ident = module.call_method0(intern!(py, "get_ident"))?.extract()?;
    Ok(IDENT.with(|known| *known.get_or_init(|| ident)))
}

/// Runs something that may run the user's Python code.
pub fn callback<T>(py: Python<'_>, call: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    if CLOSER.get().is_some_and(|&closer| closer != thread::current().id()) {
        return Err(PySystemExit::new_err(()));
    }
    let own = ident(py)?;
    lock(&INSIDE).push(own);
    let result = call();
    let mut inside = lock(&INSIDE);
    if let Some(position) = inside.iter().rposition(|&other| other == own) {
        inside.swap_remove(position);
    }
    result
}

/// Whether the interpreter has begun to shut down.
pub fn has_begun() -> bool {
    CLOSER.get().is_some()
}

/// Refuses the callbacks of other threads from now on, and returns the threads that are in one.
#[pyfunction]
pub fn refuse_callbacks() -> Vec<u64> {
    CLOSER.get_or_init(|| thread::current().id());
    lock(&INSIDE).clone()
}
