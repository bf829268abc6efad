//! Lets Python's signal handlers run during a long call, and ends the call if one raises.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

thread_local! {
    /// What a handler has raised, until the call has ended.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// For a progress callback. Python only runs handlers on its main thread.
pub fn poll() -> ControlFlow<()> {
    let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) else {
        return ControlFlow::Continue(());
    };
    RAISED.set(Some(raised));
    ControlFlow::Break(())
}

/// Comes after each call that has polled.
pub fn check() -> PyResult<()> {
    RAISED.take().map_or(Ok(()), Err)
}

/// For work that cannot be stopped. After a signal, it runs to its end on a thread of its own.
pub fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => _ = poll(),
                Err(_) => return Err(PyRuntimeError::new_err("an internal error")),
            }
            check()?;
        }
    })
}
