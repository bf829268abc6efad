//! One solve call. It has the solver until it is closed or dropped.

use crate::arguments::{Items, Operand};
use crate::engine::Engine;
use crate::errors::{claim, failure, lock, raise};
use crate::model::{Model, Origin};
use crate::numbers::{literal, numbers};
use crate::signals;
use crate::statistics::is_interrupt;
use lazyasp::{Error, Found, SolveResult, Stop};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId, sleep};
use std::time::Duration;

/// How often, and how long each time, one thread waits for another to let go of the `Control`.
const ATTEMPTS: usize = 5_000;
const PAUSE: Duration = Duration::from_millis(1);

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Search {
    engine: Py<Engine>,
    origin: Arc<Origin>,
    /// Absent once it is closed.
    search: Mutex<Option<Box<lazyasp::Search>>>,
    /// Changed only under the engine's interrupt state, so that a late stop cannot reach the next call.
    is_open: AtomicBool,
    /// Whether nobody can use it any more.
    is_abandoned: AtomicBool,
    /// The thread that has searched last.
    thread: Mutex<Option<ThreadId>>,
}

/// How a search has ended.
#[pyclass(module = "lazyasp._native", frozen)]
pub struct Summary {
    pub result: SolveResult,
    origin: Arc<Origin>,
}

#[pymethods]
impl Summary {
    /// Whether there was a model, whether the search is exhausted, and whether it was interrupted.
    #[getter]
    fn outcome(&self) -> (bool, bool, bool) {
        (self.result.models > 0, self.result.is_exhausted, is_interrupt(self.result.stop))
    }

    #[getter]
    fn core(&self) -> Vec<i32> {
        numbers(&self.result.core)
    }

    #[getter]
    fn last(&self) -> Option<Model> {
        self.result.last.clone().map(|model| Model::new(model, &self.origin))
    }
}

impl Search {
    pub fn with<T>(&self, call: impl FnOnce(&mut lazyasp::Search) -> PyResult<T>) -> PyResult<T> {
        call(claim(&self.search)?.as_mut().ok_or_else(|| failure("the search is closed"))?)
    }

    /// Makes the running step, or else the next, end the search.
    pub fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
        self.stop();
    }

    /// Waits a few seconds at most for another thread to close the search.
    pub fn await_closing(&self, py: Python<'_>) {
        if *lock(&self.thread) == Some(thread::current().id()) {
            return;
        }
        for _ in 0..ATTEMPTS {
            if !self.is_open.load(Relaxed) {
                return;
            }
            py.detach(|| sleep(PAUSE));
        }
    }

    fn take(&self) -> PyResult<Option<Box<lazyasp::Search>>> {
        let search = claim(&self.search)?.take();
        let mut state = lock(&self.engine.get().interrupt_state);
        if self.is_open.swap(false, Relaxed) {
            state.is_searching = false;
        }
        Ok(search)
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(
        engine: Bound<'_, Engine>,
        assumptions: Items<Operand>,
        context: Py<PyAny>,
    ) -> PyResult<Search> {
        let shared = engine.get();
        let assumptions = shared.literals_of(&assumptions.0)?;
        let search = shared.call(|control| control.begin_search(&assumptions))?;
        let mut state = lock(&shared.interrupt_state);
        state.is_searching = true;
        if take(&mut state.is_pending) {
            shared.interrupt.interrupt();
        }
        Ok(Search {
            engine: engine.clone().unbind(),
            origin: Arc::new(Origin::new(context)),
            search: Mutex::new(Some(Box::new(search))),
            is_open: true.into(),
            is_abandoned: false.into(),
            thread: Mutex::default(),
        })
    }

    /// Calls each propagator's `init`. This comes before all else.
    fn start_propagators(&self, py: Python<'_>) -> PyResult<()> {
        let result = self.with(|search| Ok(py.detach(|| search.start_propagators())))?;
        signals::check().and(result.map_err(raise))
    }

    /// Has the propagators undo all levels, while they can use the `Control`.
    fn end_propagators(&self) -> PyResult<()> {
        self.with(|search| search.end_propagators().map_err(raise))
    }

    /// The next model, or a lower bound as a list, or `None` at the end.
    fn next(&self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        *lock(&self.thread) = Some(thread::current().id());
        if self.is_abandoned.load(Relaxed) {
            self.with(|search| {
                search.cancel();
                Ok(())
            })?;
        }
        let found = self.with(|search| Ok(py.detach(|| search.advance())))?;
        signals::check()?;
        match found {
            Ok(Some(Found::Model(model))) => {
                Model::new(model, &self.origin).into_py_any(py).map(Some)
            }
            Ok(Some(Found::LowerBound(bound))) => bound.into_py_any(py).map(Some),
            Err(Error::Stopped(reason)) if reason != Stop::MemoryLimit => Ok(None),
            other => other.map(|_| None).map_err(raise),
        }
    }

    /// Rules out that all the literals hold.
    fn forbid(&self, nogood: Vec<i32>) -> PyResult<()> {
        let nogood = nogood.into_iter().map(literal).collect::<PyResult<Vec<_>>>()?;
        self.with(|search| search.forbid(&nogood).map_err(raise))
    }

    /// Interrupts this search and no other, from any thread.
    fn stop(&self) {
        let engine = self.engine.get();
        let _state = lock(&engine.interrupt_state);
        if self.is_open.load(Relaxed) {
            engine.interrupt.interrupt();
        }
    }

    /// Gives the solver back. A search that is cut short counts as interrupted.
    fn close(&self, py: Python<'_>, is_cut_short: bool) -> PyResult<Summary> {
        let mut search = self.take()?.ok_or_else(|| failure("the search is closed"))?;
        if is_cut_short {
            search.cancel();
        }
        let engine = self.engine.get();
        for _ in 0..ATTEMPTS {
            if let Ok(mut control) = engine.control() {
                let result = control.end_search(*search);
                return Ok(Summary { result, origin: Arc::clone(&self.origin) });
            }
            py.detach(|| sleep(PAUSE));
        }
        *lock(&engine.returned) = Some(search);
        Err(failure("the object is in use by another call"))
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        // A solver that has panicked is not given back.
        if let Ok(Some(search)) = self.take() {
            *lock(&self.engine.get().returned) = Some(search);
        }
    }
}

/// A base whose `with` block begins without running Python code, so that no signal can come
/// between a call that returns the object and the block that will clean up after it.
#[pyclass(module = "lazyasp._native", frozen, subclass)]
pub struct Scoped;

#[pymethods]
impl Scoped {
    #[new]
    #[pyo3(signature = (*_arguments))]
    fn new(_arguments: &Bound<'_, PyAny>) -> Scoped {
        Scoped
    }

    fn __enter__(slf: Bound<'_, Self>) -> Bound<'_, Self> {
        slf
    }
}
