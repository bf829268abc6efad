//! What `propagate` and `check` get.

use super::assignment::Assignment;
use super::loan::{Loan, Number};
use crate::arguments::{Items, Truthy};
use crate::errors::raise;
use lazyasp::{Retention, SolverLiteral};
use pyo3::prelude::*;

/// The search, for the length of one call of `propagate` or `check`.
#[pyclass(module = "lazyasp.propagator", frozen)]
pub struct PropagateControl {
    pub loan: Loan,
    pub thread: usize,
}

impl PropagateControl {
    fn add(&self, clause: Vec<SolverLiteral>, tag: Truthy, lock: Truthy) -> PyResult<bool> {
        let retention = match (tag.0, lock.0) {
            (false, false) => Retention::Learnt,
            (false, true) => Retention::Locked,
            (true, false) => Retention::Tagged,
            (true, true) => Retention::TaggedAndLocked,
        };
        self.loan.control(|control| control.add_clause(&clause, retention).map_err(raise))
    }
}

#[pymethods]
impl PropagateControl {
    /// Requires one of the literals. After `False` the search has to backtrack, and the callback
    /// should return. With `tag` the clause ends with the step, and with `lock` it is not forgotten.
    #[pyo3(signature = (clause, tag = Truthy(false), lock = Truthy(false)))]
    fn add_clause(&self, clause: Items<Number>, tag: Truthy, lock: Truthy) -> PyResult<bool> {
        self.add(clause.0.into_iter().map(|literal| literal.0).collect(), tag, lock)
    }

    /// As `add_clause`, but rules out that all the literals hold.
    #[pyo3(signature = (clause, tag = Truthy(false), lock = Truthy(false)))]
    fn add_nogood(&self, clause: Items<Number>, tag: Truthy, lock: Truthy) -> PyResult<bool> {
        self.add(clause.0.into_iter().map(|literal| !literal.0).collect(), tag, lock)
    }

    /// A new literal of this thread, which ends with the step.
    fn add_literal(&self) -> PyResult<i32> {
        self.loan.control(|control| Ok(control.add_literal().number()))
    }

    /// Has `propagate` told whenever the literal becomes true.
    fn add_watch(&self, literal: Number) -> PyResult<()> {
        self.loan.control(|control| control.add_watch(literal.0).map_err(raise))
    }

    /// Ends a watch, if there is one.
    fn remove_watch(&self, literal: Number) -> PyResult<()> {
        self.loan.control(|control| control.remove_watch(literal.0).map_err(raise))
    }

    /// Whether this propagator watches the literal.
    fn has_watch(&self, literal: Number) -> PyResult<bool> {
        self.loan.control(|control| Ok(control.has_watch(literal.0)))
    }

    /// Propagates the program and the clauses. After `False` the callback should return.
    fn propagate(&self) -> PyResult<bool> {
        self.loan.control(|control| Ok(control.propagate()))
    }

    /// The assignment, which follows what is added.
    #[getter]
    fn assignment(&self) -> PyResult<Assignment> {
        self.loan.require().map(|()| Assignment(self.loan))
    }

    /// The thread whose search this is, counted from 0.
    #[getter]
    fn thread_id(&self) -> PyResult<usize> {
        self.loan.require().map(|()| self.thread)
    }
}
