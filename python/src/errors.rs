//! The library's errors as Python's, and locks that raise rather than wait.

use crate::signals;
use lazyasp::{Error, Stop};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::prelude::*;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

pub fn failure(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(cause.to_string())
}

/// What an `@` function, a propagator or a signal handler has raised stays itself.
pub fn raise(error: Error) -> PyErr {
    match error {
        Error::Function(cause) | Error::Propagator(cause) => {
            cause.downcast::<PyErr>().map_or_else(failure, |raised| *raised)
        }
        Error::Stopped(reason @ Stop::MemoryLimit) => PyMemoryError::new_err(reason.to_string()),
        other @ Error::Stopped(Stop::Callback) => {
            signals::check().err().unwrap_or_else(|| failure(other))
        }
        other => failure(other),
    }
}

/// For a lock that may be held across Python code or a long call.
#[inline]
pub fn claim<T>(mutex: &Mutex<T>) -> PyResult<MutexGuard<'_, T>> {
    mutex.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => failure("the object is in use by another call"),
        TryLockError::Poisoned(_) => failure("the object was broken by an internal error"),
    })
}

/// For a lock that is only ever held for a moment.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
