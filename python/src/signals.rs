//! Lets Python's signal handlers run during a long call, and ends the call if one raises.

use crate::errors::{failure, lock};
use pyo3::prelude::*;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// What a handler has raised, until the call has ended.
#[derive(Clone, Default)]
pub struct Signals(Arc<Mutex<Option<PyErr>>>);

impl Signals {
    /// For a progress callback. Python only runs handlers on its main thread.
    pub fn poll(&self) -> ControlFlow<()> {
        let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) else {
            return ControlFlow::Continue(());
        };
        *lock(&self.0) = Some(raised);
        ControlFlow::Break(())
    }

    pub fn check(&self) -> PyResult<()> {
        lock(&self.0).take().map_or(Ok(()), Err)
    }
}

/// For work that cannot be stopped. After a signal, it runs to its end on a thread of its own.
pub fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    py.detach(move || {
        let signals = Signals::default();
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => return Err(failure("an internal error")),
                Err(RecvTimeoutError::Timeout) => _ = signals.poll(),
            }
            signals.check()?;
        }
    })
}
