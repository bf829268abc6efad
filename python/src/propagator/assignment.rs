//! The assignment and its trail, as sequences of numbers.

use super::loan::{Loan, Number};
use crate::errors::failure;
use lazyasp::SolverLiteral;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList, PySlice};
use std::ops::Range;

/// The values of the solver literals. As a sequence, it has the positive ones.
#[pyclass(module = "lazyasp.propagator", frozen, sequence)]
pub struct Assignment(pub Loan);

/// The true literals, in the order in which they became so.
#[pyclass(module = "lazyasp.propagator", frozen, sequence)]
pub struct Trail(Loan);

/// An item or a slice of a sequence of `len` numbers.
fn select(
    index: &Bound<'_, PyAny>,
    len: usize,
    item: impl Fn(usize) -> PyResult<i32>,
) -> PyResult<Py<PyAny>> {
    if let Ok(slice) = index.cast::<PySlice>() {
        let range = slice.indices(len as isize)?;
        let positions = (0..range.slicelength as isize).map(|at| range.start + at * range.step);
        let items = positions.map(|at| item(at as usize)).collect::<PyResult<Vec<_>>>()?;
        return items.into_py_any(index.py());
    }
    let at: isize = index.extract()?;
    let at = if at < 0 { len.checked_add_signed(at) } else { Some(at as usize) };
    item(at.filter(|&at| at < len).ok_or_else(out_of_range)?)?.into_py_any(index.py())
}

fn out_of_range() -> PyErr {
    PyIndexError::new_err("the index is out of range")
}

fn at_level<T>(level: i64, find: impl FnOnce(usize) -> Option<T>) -> PyResult<T> {
    let found = usize::try_from(level).ok().and_then(find);
    found.ok_or_else(|| failure(format_args!("there is no decision level {level}")))
}

#[pymethods]
impl Assignment {
    /// The value of a literal, or `None` if it is free.
    fn value(&self, literal: Number) -> PyResult<Option<bool>> {
        self.0.assignment(|assignment| Ok(assignment.value(literal.within(assignment)?)))
    }

    /// Whether a literal is true.
    fn is_true(&self, literal: Number) -> PyResult<bool> {
        Ok(self.value(literal)? == Some(true))
    }

    /// Whether a literal is false.
    fn is_false(&self, literal: Number) -> PyResult<bool> {
        Ok(self.value(literal)? == Some(false))
    }

    /// Whether a literal has no value.
    fn is_free(&self, literal: Number) -> PyResult<bool> {
        Ok(self.value(literal)?.is_none())
    }

    /// Whether a literal has its value for good.
    fn is_fixed(&self, literal: Number) -> PyResult<bool> {
        Ok(self.level(literal)? == 0)
    }

    /// The decision level on which a literal got its value, or `2**32-1` if it is free.
    fn level(&self, literal: Number) -> PyResult<usize> {
        let level = self.0.assignment(|all| Ok(all.level(literal.within(all)?)))?;
        Ok(level.unwrap_or(u32::MAX as usize))
    }

    /// Whether the search has this literal.
    fn has_literal(&self, literal: i32) -> PyResult<bool> {
        let literal = SolverLiteral::from_number(literal);
        self.0.assignment(|assignment| Ok(literal.is_some_and(|l| assignment.has_literal(l))))
    }

    /// The literal that opens a decision level.
    fn decision(&self, level: i64) -> PyResult<i32> {
        self.0.assignment(|all| Ok(at_level(level, |level| all.decision(level))?.number()))
    }

    /// The current decision level.
    #[getter]
    fn decision_level(&self) -> PyResult<usize> {
        self.0.assignment(|assignment| Ok(assignment.decision_level()))
    }

    /// The last level whose decision is assumed.
    #[getter]
    fn root_level(&self) -> PyResult<usize> {
        self.0.assignment(|assignment| Ok(assignment.root_level()))
    }

    /// Whether a clause is false.
    #[getter]
    fn has_conflict(&self) -> PyResult<bool> {
        self.0.assignment(|assignment| Ok(assignment.has_conflict()))
    }

    /// Whether every literal has a value.
    #[getter]
    fn is_total(&self) -> PyResult<bool> {
        self.0.assignment(|assignment| Ok(assignment.is_total()))
    }

    /// The true literals in their order.
    #[getter]
    fn trail(&self) -> PyResult<Trail> {
        self.0.require().map(|()| Trail(self.0))
    }

    fn __len__(&self) -> PyResult<usize> {
        self.0.assignment(|assignment| Ok(assignment.variables()))
    }

    fn __getitem__(&self, index: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        select(index, self.__len__()?, |at| Ok(at as i32 + 1))
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        PyList::new(py, 1..self.__len__()? + 1)?.try_iter()
    }
}

impl Trail {
    fn positions(&self, level: i64) -> PyResult<Range<usize>> {
        self.0.assignment(|assignment| at_level(level, |level| assignment.positions(level)))
    }
}

#[pymethods]
impl Trail {
    /// The index of a level's decision.
    fn begin(&self, level: i64) -> PyResult<usize> {
        Ok(self.positions(level)?.start)
    }

    /// The index after a level's last literal.
    fn end(&self, level: i64) -> PyResult<usize> {
        Ok(self.positions(level)?.end)
    }

    fn __len__(&self) -> PyResult<usize> {
        self.0.assignment(|assignment| Ok(assignment.trail().len()))
    }

    fn __getitem__(&self, index: &Bound<'_, PyAny>) -> PyResult<Py<PyAny>> {
        select(index, self.__len__()?, |at| {
            let literal = self.0.assignment(|all| Ok(all.trail_at(at..at + 1).next()))?;
            literal.map(SolverLiteral::number).ok_or_else(out_of_range)
        })
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyIterator>> {
        let all = self.0.assignment(|all| Ok(Vec::from_iter(all.trail().map(|l| l.number()))))?;
        PyList::new(py, all)?.try_iter()
    }
}
