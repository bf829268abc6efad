//! Lends the search to Python for the length of one callback.
//!
//! Python's objects hold no reference, only the number of their loan. So one that is kept past its
//! callback, or is used on another thread, raises.

use crate::errors::failure;
use lazyasp::{Assignment, PropagateControl, PropagateInit, SolverLiteral};
use pyo3::prelude::*;
use scoped_tls_hkt::{ReborrowMut, scoped_thread_local};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// What a callback has of the search. The last two methods do nothing if it is something else.
pub trait Lent {
    fn assignment(&self) -> Assignment<'_>;

    fn as_control(&mut self, _call: &mut dyn FnMut(&mut PropagateControl<'_>)) {}

    fn as_init(&mut self, _call: &mut dyn FnMut(&mut PropagateInit<'_>)) {}
}

impl Lent for Assignment<'_> {
    fn assignment(&self) -> Assignment<'_> {
        *self
    }
}

impl Lent for PropagateControl<'_> {
    fn assignment(&self) -> Assignment<'_> {
        PropagateControl::assignment(self)
    }

    fn as_control(&mut self, call: &mut dyn FnMut(&mut PropagateControl<'_>)) {
        call(self);
    }
}

impl Lent for PropagateInit<'_> {
    fn assignment(&self) -> Assignment<'_> {
        PropagateInit::assignment(self)
    }

    fn as_init(&mut self, call: &mut dyn FnMut(&mut PropagateInit<'_>)) {
        call(self);
    }
}

/// The loan of the innermost callback on this thread.
struct Current<'a> {
    number: u64,
    lent: &'a mut dyn Lent,
}

impl<'short, 'long: 'short> ReborrowMut<'short> for Current<'long> {
    type Result = Current<'short>;

    fn reborrow_mut(&'short mut self) -> Current<'short> {
        Current { number: self.number, lent: self.lent }
    }
}

scoped_thread_local!(static mut CURRENT: for<'a> Current<'a>);

#[derive(Clone, Copy)]
pub struct Loan(u64);

impl Loan {
    /// Runs a callback, during which the loan is valid on this thread.
    #[inline]
    pub fn during<T>(lent: &mut dyn Lent, callback: impl FnOnce(Loan) -> T) -> T {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Relaxed);
        CURRENT.set(Current { number, lent }, || callback(Loan(number)))
    }

    #[inline]
    fn with<T>(self, call: impl FnOnce(&mut dyn Lent) -> Option<PyResult<T>>) -> PyResult<T> {
        let mut result = None;
        if CURRENT.is_set() {
            result = CURRENT
                .with(|Current { number, lent }| if number == self.0 { call(lent) } else { None });
        }
        result.unwrap_or_else(|| {
            Err(failure("a propagator's object is only valid in the callback that has received it"))
        })
    }

    #[inline]
    pub fn assignment<T>(self, call: impl FnOnce(Assignment<'_>) -> PyResult<T>) -> PyResult<T> {
        self.with(|lent| Some(call(lent.assignment())))
    }

    #[inline]
    pub fn control<T>(
        self,
        mut call: impl FnMut(&mut PropagateControl<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        self.with(|lent| {
            let mut result = None;
            lent.as_control(&mut |control| result = Some(call(control)));
            result
        })
    }

    pub fn init<T>(
        self,
        mut call: impl FnMut(&mut PropagateInit<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        self.with(|lent| {
            let mut result = None;
            lent.as_init(&mut |init| result = Some(call(init)));
            result
        })
    }

    /// Fails once the callback has returned.
    #[inline]
    pub fn require(self) -> PyResult<()> {
        self.with(|_| Some(Ok(())))
    }
}

/// A solver literal as an argument.
#[derive(Clone, Copy)]
pub struct Number(pub SolverLiteral);

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    #[inline]
    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Number> {
        let number = object.extract()?;
        SolverLiteral::from_number(number).map(Number).ok_or_else(|| unknown(number))
    }
}

impl Number {
    /// Fails unless the search has the literal.
    #[inline]
    pub fn within(self, assignment: Assignment<'_>) -> PyResult<SolverLiteral> {
        if assignment.has_literal(self.0) { Ok(self.0) } else { Err(unknown(self.0.number())) }
    }
}

fn unknown(number: i32) -> PyErr {
    failure(format_args!("there is no solver literal {number}"))
}
