//! The compiled answer sets of a `Control`, with symbols for literals and Python's integers.

use crate::arguments::{Items, Operand};
use crate::engine::Engine;
use crate::errors::raise;
use crate::numbers::literal;
use crate::search::Search;
use crate::signals::{self, aside};
use crate::symbol::Term;
use hashbrown::HashMap;
use lazyasp::{Atom, BigUint, Error, Lease, Literal, Marginals, Projection, Query, Symbol};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use std::sync::Arc;

/// Signals are looked for after so many samples.
const SAMPLES_PER_POLL: usize = 64;

/// A number of any size, which becomes an `int`.
#[derive(Default)]
pub struct Count(pub BigUint);

impl<'py> IntoPyObject<'py> for Count {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let bytes = PyBytes::new(py, &self.0.to_bytes_le());
        py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
    }
}

/// What a `Control` says about a count before the search takes its solver away.
#[pyclass(module = "lazyasp._native", frozen)]
pub struct Counter {
    projection: Option<Projection>,
    is_optimal: bool,
}

#[pymethods]
impl Counter {
    #[new]
    fn new(engine: &Engine, is_optimal: bool) -> PyResult<Counter> {
        Ok(Counter { projection: engine.call(|control| control.projection())?, is_optimal })
    }

    fn count(&self, py: Python<'_>, search: &Search) -> PyResult<Count> {
        let count = self.ask(py, search, |query, onto| match onto {
            Some(onto) => query.count_projected(onto),
            None => query.count(),
        });
        count.map(Count)
    }

    fn compile(&self, py: Python<'_>, engine: &Engine, search: &Search) -> PyResult<Compiled> {
        let atoms = engine.call(|control| control.atoms())?;
        let compiled = self.ask(py, search, |query, onto| match onto {
            Some(onto) => query.compile_projected(onto),
            None => query.compile(),
        })?;
        Ok(Compiled {
            compiled: Arc::new(compiled),
            atoms: atoms.iter().map(|entry| (entry.symbol, entry.atom)).collect(),
            _lease: engine.lease.clone(),
        })
    }
}

impl Counter {
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        search: &Search,
        question: impl FnOnce(Query<'_>, Option<Projection>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let ask = |search: &mut lazyasp::Search| {
            let query = search.query()?;
            question(if self.is_optimal { query.optimal() } else { query }, self.projection.clone())
        };
        let result = search.with(|search| Ok(py.detach(|| ask(search))))?;
        signals::check().and(result.map_err(raise))
    }
}

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Compiled {
    compiled: Arc<lazyasp::Compiled>,
    /// The atoms that were derivable at the time. A fact has none.
    atoms: HashMap<Symbol, Option<Atom>>,
    /// Keeps the symbols valid.
    _lease: Lease,
}

enum Resolved {
    Literal(Literal),
    Constant(bool),
}

impl Compiled {
    fn resolve(&self, operand: &Operand) -> PyResult<Resolved> {
        Ok(match operand {
            Operand::Number(number) => Resolved::Literal(literal(*number)?),
            Operand::Symbol(term, value) => match self.atoms.get(&term.symbol()) {
                Some(Some(atom)) => Resolved::Literal(atom.is(*value)),
                fact => Resolved::Constant(fact.is_some() == *value),
            },
        })
    }

    /// The assumptions that are open, unless one of the others is false.
    fn literals(&self, assumptions: &[Operand]) -> PyResult<Option<Vec<Literal>>> {
        let mut literals = Vec::new();
        for operand in assumptions {
            match self.resolve(operand)? {
                Resolved::Literal(literal) => literals.push(literal),
                Resolved::Constant(true) => {}
                Resolved::Constant(false) => return Ok(None),
            }
        }
        Ok(Some(literals))
    }

    /// A pass cannot be stopped, so it runs aside.
    fn pass<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&lazyasp::Compiled) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let compiled = Arc::clone(&self.compiled);
        aside(py, move || question(&compiled))?.map_err(|e| PyValueError::new_err(e.to_string()))
    }
}

fn by_symbol<T, U>(marginals: &Marginals<T>, convert: impl Fn(&T) -> U) -> Vec<(Term, U)> {
    marginals.held_symbols().map(|(held, value)| (Term(held.clone()), convert(value))).collect()
}

#[pymethods]
impl Compiled {
    fn count(&self, py: Python<'_>, assumptions: Items<Operand>) -> PyResult<Count> {
        let Some(literals) = self.literals(&assumptions.0)? else { return Ok(Count::default()) };
        self.pass(py, move |compiled| compiled.count(&literals)).map(Count)
    }

    fn marginals(
        &self,
        py: Python<'_>,
        assumptions: Items<Operand>,
    ) -> PyResult<Vec<(Term, Count)>> {
        let literals = self.literals(&assumptions.0)?;
        let is_possible = literals.is_some();
        let all =
            self.pass(py, move |compiled| compiled.marginals(&literals.unwrap_or_default()))?;
        Ok(by_symbol(
            &all,
            |count| if is_possible { Count(count.clone()) } else { Count::default() },
        ))
    }

    /// The probability of the assumptions, and that of each shown symbol given them.
    fn probabilities(
        &self,
        py: Python<'_>,
        weights: Items<(Operand, f64)>,
        assumptions: Items<Operand>,
    ) -> PyResult<(f64, Vec<(Term, f64)>)> {
        let impossible =
            || PyValueError::new_err("no answer set with a weight above 0 meets the assumptions");
        let literals = self.literals(&assumptions.0)?.ok_or_else(impossible)?;
        let mut open = Vec::new();
        for (operand, weight) in weights.0 {
            match self.resolve(&operand)? {
                Resolved::Literal(literal) => open.push((literal, weight)),
                Resolved::Constant(true) if weight == 0.0 => return Err(impossible()),
                Resolved::Constant(_) => {}
            }
        }
        let all = self.pass(py, move |compiled| compiled.probabilities(&literals, &open))?;
        Ok((*all.total(), by_symbol(&all, |&probability| probability)))
    }

    fn sample(
        &self,
        py: Python<'_>,
        number: usize,
        seed: u64,
        assumptions: Items<Operand>,
    ) -> PyResult<Vec<Vec<Term>>> {
        let Some(literals) = self.literals(&assumptions.0)? else { return Ok(Vec::new()) };
        let drawn = py.detach(|| {
            let mut answers = Vec::new();
            for answer in self.compiled.samples(&literals, seed)?.take(number) {
                answers.push(answer);
                if answers.len() % SAMPLES_PER_POLL == 0 && signals::poll().is_break() {
                    break;
                }
            }
            Ok::<_, Error>(answers)
        });
        signals::check()?;
        let answers = drawn.map_err(|error| PyValueError::new_err(error.to_string()))?;
        Ok(answers.iter().map(|a| a.held_symbols().cloned().map(Term).collect()).collect())
    }
}
