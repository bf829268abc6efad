//! The command's output, for scripts, applications and clusters.
//!
//! Writing may wait for a pipe, or call an application, so it never holds Python's lock.

use crate::model::Model;
use crate::search::{Search, Summary};
use crate::shutdown;
use lazyasp::cli::{self, LinePrinter};
use pyo3::prelude::*;

#[pyclass(module = "lazyasp._native", frozen)]
pub struct Transcript(pub cli::Transcript);

fn line_printer(print: Py<PyAny>) -> LinePrinter {
    Box::new(move |line| {
        Python::try_attach(|py| {
            if let Err(error) = shutdown::callback(py, || print.call1(py, (line,))) {
                error.write_unraisable(py, None);
            }
        });
    })
}

#[pymethods]
impl Transcript {
    #[getter]
    fn prints_names(&self, py: Python<'_>) -> bool {
        py.detach(|| self.0.prints_names())
    }

    fn start_call(&self, py: Python<'_>, search: &Search) -> PyResult<()> {
        py.detach(|| {
            search.with(|search| {
                self.0.start_search(search);
                Ok(())
            })
        })
    }

    /// `printer` gets the line of names instead of standard output.
    fn model(&self, py: Python<'_>, model: &Model, printer: Option<Py<PyAny>>) {
        py.detach(|| self.0.model(model.model.clone(), printer.map(line_printer)));
    }

    fn answer(
        &self,
        py: Python<'_>,
        names: Vec<String>,
        cost: Vec<i64>,
        number: u64,
        is_optimal: bool,
    ) {
        py.detach(|| self.0.answer(names, cost, number, is_optimal));
    }

    fn lower_bound(&self, py: Python<'_>, bound: Vec<i64>) {
        py.detach(|| self.0.lower_bound(bound));
    }

    fn count(&self, py: Python<'_>, count: u64) {
        py.detach(|| self.0.count(count));
    }

    fn end_call(&self, py: Python<'_>, summary: &Summary) {
        py.detach(|| self.0.end_search(summary.result.clone()));
    }
}
