//! The library's `Propagator`, on the methods of a Python object.

use super::loan::{Lent, Loan};
use super::{Assignment, PropagateControl, PropagateInit};
use crate::errors::failure;
use crate::shutdown;
use lazyasp::{Propagator, PropagatorResult, SolverLiteral};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyWeakrefReference};
use std::sync::Arc;

#[derive(Clone)]
pub struct Adapter {
    /// A `Registration`, which the Python side keeps alive. A strong reference from here would
    /// hide a cycle through the `Control` from the garbage collector.
    registration: Arc<Py<PyWeakrefReference>>,
    thread: usize,
    has_init: bool,
    has_propagate: bool,
    has_undo: bool,
    has_check: bool,
    has_decide: bool,
}

fn numbers<'py>(py: Python<'py>, literals: &[SolverLiteral]) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, literals.iter().map(|literal| literal.number()))
}

/// Python makes a state for a thread that it has not started whenever that takes the GIL, at several
/// times the cost of a short callback. This keeps one for the length of a search, without the GIL.
fn with_thread_state(search: &mut (dyn FnMut() + Send)) {
    if Python::try_attach(|py| py.detach(&mut *search)).is_none() {
        search();
    }
}

impl Adapter {
    pub fn new(registration: &Bound<'_, PyAny>) -> PyResult<Adapter> {
        let has = |name: &str| registration.getattr(name).map(|method| !method.is_none());
        Ok(Adapter {
            registration: Arc::new(PyWeakrefReference::new(registration)?.unbind()),
            thread: 0,
            has_init: has("init")?,
            has_propagate: has("propagate")?,
            has_undo: has("undo")?,
            has_check: has("check")?,
            has_decide: has("decide")?,
        })
    }

    /// Runs Python code on the registration if the propagator `has_method`, with the search lent.
    #[inline]
    fn call<T: Default>(
        &self,
        has_method: bool,
        lent: &mut dyn Lent,
        call: impl for<'py> FnOnce(Python<'py>, Bound<'py, PyAny>, Loan) -> PyResult<T>,
    ) -> PropagatorResult<T> {
        if !has_method {
            return Ok(T::default());
        }
        let result = Python::try_attach(|py| {
            let registration = self.registration.bind(py).upgrade();
            let registration = registration.ok_or_else(|| failure("the propagator is gone"))?;
            shutdown::callback(py, || Loan::during(lent, |loan| call(py, registration, loan)))
        });
        Ok(result.ok_or("the interpreter is shutting down")??)
    }
}

impl Propagator for Adapter {
    fn init(&mut self, init: &mut lazyasp::PropagateInit<'_>) -> PropagatorResult {
        self.call(self.has_init, init, |_, registration, loan| {
            let symbolic_atoms = registration.getattr("symbolic_atoms")?.unbind();
            let init = PropagateInit { loan, symbolic_atoms };
            registration.call_method1("init", (init,)).map(drop)
        })
    }

    fn propagate(
        &mut self,
        control: &mut lazyasp::PropagateControl<'_>,
        changes: &[SolverLiteral],
    ) -> PropagatorResult {
        self.call(self.has_propagate, control, |py, registration, loan| {
            let arguments = (PropagateControl { loan, thread: self.thread }, numbers(py, changes)?);
            registration.call_method1(intern!(py, "propagate"), arguments).map(drop)
        })
    }

    fn undo(
        &mut self,
        mut assignment: lazyasp::Assignment<'_>,
        changes: &[SolverLiteral],
    ) -> PropagatorResult {
        self.call(self.has_undo, &mut assignment, |py, registration, loan| {
            let arguments = (self.thread, Assignment(loan), numbers(py, changes)?);
            registration.call_method1(intern!(py, "undo"), arguments).map(drop)
        })
    }

    fn check(&mut self, control: &mut lazyasp::PropagateControl<'_>) -> PropagatorResult {
        self.call(self.has_check, control, |py, registration, loan| {
            let control = PropagateControl { loan, thread: self.thread };
            registration.call_method1(intern!(py, "check"), (control,)).map(drop)
        })
    }

    fn decide(
        &mut self,
        mut assignment: lazyasp::Assignment<'_>,
        fallback: SolverLiteral,
    ) -> PropagatorResult<Option<SolverLiteral>> {
        self.call(self.has_decide, &mut assignment, |py, registration, loan| {
            let arguments = (self.thread, Assignment(loan), fallback.number());
            let wanted = registration.call_method1(intern!(py, "decide"), arguments)?;
            Ok(SolverLiteral::from_number(wanted.extract()?))
        })
    }

    /// All threads call the one object.
    fn for_thread(&self, thread: usize) -> Option<Box<dyn Propagator>> {
        Some(Box::new(Adapter { thread, ..self.clone() }))
    }

    fn enclosure(&self) -> Option<fn(&mut (dyn FnMut() + Send))> {
        (self.thread > 0).then_some(with_thread_state)
    }
}
