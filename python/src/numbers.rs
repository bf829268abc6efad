//! The numbers that Python knows literals and enum members by. The atom with index i is i + 1.

use crate::errors::failure;
use lazyasp::{Atom, External, Literal, Modifier};
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;

/// In the order of `TruthValue`.
pub const EXTERNALS: [External; 4] =
    [External::Free, External::True, External::False, External::Released];

/// In the order of `HeuristicType`.
pub const MODIFIERS: [Modifier; 6] = {
    use Modifier::*;
    [Level, Sign, Factor, Init, True, False]
};

pub fn number(literal: impl Into<Literal>) -> i32 {
    let literal = literal.into();
    (literal.atom().index() as i32 + 1) * if literal.is_positive() { 1 } else { -1 }
}

pub fn numbers(literals: &[impl Into<Literal> + Copy]) -> Vec<i32> {
    literals.iter().map(|&literal| number(literal)).collect()
}

pub fn literal(number: i32) -> PyResult<Literal> {
    let atom = (number.unsigned_abs() as usize).checked_sub(1).and_then(Atom::from_index);
    Ok(atom.ok_or_else(|| failure(format_args!("{number} is no literal")))?.is(number > 0))
}

/// What a member of an enum stands for.
pub fn meaning<T: Copy>(all: &[T], member: &Bound<'_, PyAny>) -> PyResult<T> {
    let code: usize = member.getattr(intern!(member.py(), "_value_"))?.extract()?;
    all.get(code).copied().ok_or_else(|| PyValueError::new_err("a member of another enum"))
}
